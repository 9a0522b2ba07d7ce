"""TEMPORARY re-exports."""

from icemill.rules.hull_loads import longitudinal_acceleration as longitudinal_acceleration
from icemill.rules.hull_loads import transverse_acceleration as transverse_acceleration
from icemill.rules.hull_loads import vertical_acceleration as vertical_acceleration
