"""TEMPORARY re-exports."""

from icemill.rules.minimum_power import SampleShip as SampleShip
from icemill.rules.minimum_power import sample_ships as sample_ships
