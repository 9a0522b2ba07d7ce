"""TEMPORARY"""

from icemill.dynamics.frequency.resonances import critical_speeds as critical_speeds
from icemill.dynamics.frequency.resonances import resolve_peaks as resolve_peaks
