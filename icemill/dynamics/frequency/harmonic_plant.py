"""TEMPORARY"""

from icemill.dynamics.frequency.vibration import ExcitedLine as HarmonicPlant
from icemill.dynamics.frequency.vibration import Vibration as Vibration
from icemill.dynamics.frequency.vibration import steady_vibration as steady_vibration

__all__ = ["HarmonicPlant"]
