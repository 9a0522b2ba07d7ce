"""TEMPORARY re-exports."""

from icemill.rules.load_cycles import Cycles as Cycles
from icemill.rules.load_cycles import count_cycles as count_cycles
