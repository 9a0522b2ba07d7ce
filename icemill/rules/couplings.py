"""TEMPORARY re-exports."""

from icemill.rules.transmission import BEARING_LIFE as BEARING_LIFE
from icemill.rules.transmission import CLUTCH_DYNAMIC_SHARE as CLUTCH_DYNAMIC_SHARE
from icemill.rules.transmission import CLUTCH_SAFETY as CLUTCH_SAFETY
from icemill.rules.transmission import COUPLING_PEAK_CYCLES as COUPLING_PEAK_CYCLES
from icemill.rules.transmission import COUPLING_VIBRATION_CYCLES as COUPLING_VIBRATION_CYCLES
from icemill.rules.transmission import coupling_rating as coupling_rating
from icemill.rules.transmission import coupling_single_peak as coupling_single_peak
