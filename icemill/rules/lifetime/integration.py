"""TEMPORARY re-exports."""

from icemill.rules.lifetime_spectrum import Integrator as Integrator
from icemill.rules.lifetime_spectrum import size_speed_exceedance as size_speed_exceedance
from icemill.rules.lifetime_spectrum import weibull_counts as weibull_counts
