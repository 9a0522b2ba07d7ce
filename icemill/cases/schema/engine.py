"""TEMPORARY."""

from icemill.cases.schema.drive import CYCLE_KEYS as CYCLE_KEYS
from icemill.cases.schema.drive import FIRING_KEYS as FIRING_KEYS
from icemill.cases.schema.drive import GAS_KEYS as GAS_KEYS
