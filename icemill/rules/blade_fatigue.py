"""TEMPORARY re-exports."""

from icemill.rules.blade_strength import FITTED_LOAD_COUNTS as FITTED_LOAD_COUNTS
from icemill.rules.blade_strength import MEAN_STRESS_FACTOR as MEAN_STRESS_FACTOR
from icemill.rules.blade_strength import SCATTER_FACTOR as SCATTER_FACTOR
from icemill.rules.blade_strength import SIZE_SENSITIVITY as SIZE_SENSITIVITY
from icemill.rules.blade_strength import TWO_SLOPES as TWO_SLOPES
from icemill.rules.blade_strength import VARIABLE_AMPLITUDE_FACTOR as VARIABLE_AMPLITUDE_FACTOR
from icemill.rules.blade_strength import blade_fatigue_strength as blade_fatigue_strength
from icemill.rules.blade_strength import blade_mean_stress_factor as blade_mean_stress_factor
from icemill.rules.blade_strength import blade_size_factor as blade_size_factor
from icemill.rules.blade_strength import equivalent_stress as equivalent_stress
from icemill.rules.blade_strength import exempting_strength as exempting_strength
from icemill.rules.blade_strength import miner_factor as miner_factor
from icemill.rules.blade_strength import one_slope_factor as one_slope_factor
from icemill.rules.blade_strength import stress_amplitude as stress_amplitude
from icemill.rules.blade_strength import two_slope_factor as two_slope_factor
