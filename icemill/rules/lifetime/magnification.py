"""TEMPORARY re-exports."""

from icemill.rules.lifetime_spectrum import SCENARIOS as SCENARIOS
from icemill.rules.lifetime_spectrum import SHARE_TOLERANCE as SHARE_TOLERANCE
from icemill.rules.lifetime_spectrum import Magnification as Magnification
from icemill.rules.lifetime_spectrum import blade_load_range as blade_load_range
from icemill.rules.thruster_loads import first_order_share as first_order_share
