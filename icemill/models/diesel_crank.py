"""TEMPORARY re-exports."""

from icemill.models.diesel_excitation import crank_lever as crank_lever
from icemill.models.diesel_excitation import mean_tangential_pressure as mean_tangential_pressure
from icemill.models.diesel_excitation import piston_acceleration as piston_acceleration
from icemill.models.diesel_excitation import piston_travel as piston_travel
from icemill.models.diesel_excitation import reciprocating_torque as reciprocating_torque
