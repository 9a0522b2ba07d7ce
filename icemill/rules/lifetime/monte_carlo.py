"""TEMPORARY re-exports."""

from icemill.rules.lifetime_spectrum import BATCH as BATCH
from icemill.rules.lifetime_spectrum import BINS as BINS
from icemill.rules.lifetime_spectrum import Sampler as Sampler
from icemill.rules.lifetime_spectrum import loads_to_draw as loads_to_draw
