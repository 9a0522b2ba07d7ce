"""TEMPORARY re-exports."""

from icemill.models.diesel_excitation import SAMPLES_PER_REVOLUTION as SAMPLES_PER_REVOLUTION
from icemill.models.diesel_excitation import Complexes as Complexes
from icemill.models.diesel_excitation import GasHarmonics as GasHarmonics
from icemill.models.diesel_excitation import GasSource as GasSource
from icemill.models.diesel_excitation import cycle_angle as cycle_angle
from icemill.models.diesel_excitation import cycle_angles as cycle_angles
from icemill.models.diesel_excitation import engine_orders as engine_orders
from icemill.models.diesel_excitation import from_cycles as from_cycles
from icemill.models.diesel_excitation import from_maker as from_maker
from icemill.models.diesel_excitation import from_pressure_curves as from_pressure_curves
from icemill.models.diesel_excitation import harmonics_of as harmonics_of
from icemill.models.diesel_excitation import indicated_pressure as indicated_pressure
