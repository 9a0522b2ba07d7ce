"""TEMPORARY re-exports."""

from icemill.models.diesel_excitation import LOADS as LOADS
from icemill.models.diesel_excitation import POLYTROPIC_EXPONENT as POLYTROPIC_EXPONENT
from icemill.models.diesel_excitation import IdealCycle as IdealCycle
from icemill.models.diesel_excitation import compression_pressure as compression_pressure
from icemill.models.diesel_excitation import cylinder_pressures as cylinder_pressures
from icemill.models.diesel_excitation import dual_cycle_mean_pressure as dual_cycle_mean_pressure
from icemill.models.diesel_excitation import from_ideal_cycle as from_ideal_cycle
