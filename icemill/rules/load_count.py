"""TEMPORARY re-exports."""

from icemill.rules.load_cycles import exceedance_probability as exceedance_probability
from icemill.rules.load_cycles import load_count as load_count
from icemill.rules.load_cycles import position_matters as position_matters
from icemill.rules.load_cycles import shaft_load_count as shaft_load_count
from icemill.rules.load_cycles import spectrum_shape as spectrum_shape
