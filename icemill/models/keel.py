"""TEMPORARY re-exports."""

from icemill.models.ship import SPEED_EXPONENTS as SPEED_EXPONENTS
from icemill.models.ship import KeelModel as KeelModel
from icemill.models.ship import keel_resistance as keel_resistance
from icemill.models.ship import pressure_keel as pressure_keel
from icemill.models.ship import rubble_keel as rubble_keel
