"""TEMPORARY re-exports."""

from icemill.rules.working import allowed_stress as allowed_stress
from icemill.rules.working import factored as factored
