"""TEMPORARY re-exports."""

from icemill.models.constants import BESET as BESET
from icemill.models.constants import OUTCOMES as OUTCOMES
from icemill.models.constants import PASSED as PASSED
from icemill.models.constants import STALLED as STALLED
