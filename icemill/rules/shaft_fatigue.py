"""TEMPORARY re-exports."""

from icemill.rules.shaft_strength import KNEE_CYCLES as KNEE_CYCLES
from icemill.rules.shaft_strength import WAIVER_CYCLES as WAIVER_CYCLES
from icemill.rules.shaft_strength import SNCurve as SNCurve
from icemill.rules.shaft_strength import local_amplitude as local_amplitude
from icemill.rules.shaft_strength import miner_sum as miner_sum
from icemill.rules.shaft_strength import shaft_fatigue_strength as shaft_fatigue_strength
from icemill.rules.shaft_strength import shaft_mean_stress_factor as shaft_mean_stress_factor
from icemill.rules.shaft_strength import shaft_size_factor as shaft_size_factor
from icemill.rules.shaft_strength import sn_curve as sn_curve
