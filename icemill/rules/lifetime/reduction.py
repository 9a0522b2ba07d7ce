"""TEMPORARY re-exports."""

from icemill.rules.lifetime_spectrum import ONCE as ONCE
from icemill.rules.lifetime_spectrum import Blocks as Blocks
from icemill.rules.lifetime_spectrum import added as added
from icemill.rules.lifetime_spectrum import equivalent_range as equivalent_range
from icemill.rules.lifetime_spectrum import fatigue_blocks as fatigue_blocks
from icemill.rules.lifetime_spectrum import max_range as max_range
from icemill.rules.lifetime_spectrum import shortfalls as shortfalls
from icemill.rules.lifetime_spectrum import straight_spectrum as straight_spectrum
