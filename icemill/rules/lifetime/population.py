"""TEMPORARY re-exports."""

from icemill.rules.lifetime_spectrum import COUNT_FACTOR as COUNT_FACTOR
from icemill.rules.lifetime_spectrum import FEWEST_LOADS as FEWEST_LOADS
from icemill.rules.lifetime_spectrum import FORWARD_SHARE as FORWARD_SHARE
from icemill.rules.lifetime_spectrum import LOG_SIZE_DEVIATION as LOG_SIZE_DEVIATION
from icemill.rules.lifetime_spectrum import LOG_SIZE_MEAN as LOG_SIZE_MEAN
from icemill.rules.lifetime_spectrum import TOP_SPEED as TOP_SPEED
from icemill.rules.lifetime_spectrum import BladeLoads as BladeLoads
from icemill.rules.lifetime_spectrum import BodyImpacts as BodyImpacts
from icemill.rules.lifetime_spectrum import Counter as Counter
from icemill.rules.lifetime_spectrum import Curve as Curve
from icemill.rules.lifetime_spectrum import Population as Population
from icemill.rules.lifetime_spectrum import block_thickness as block_thickness
from icemill.rules.lifetime_spectrum import body_impacts as body_impacts
from icemill.rules.lifetime_spectrum import count_factor as count_factor
from icemill.rules.lifetime_spectrum import lifetime_population as lifetime_population
