"""TEMPORARY re-exports."""

from icemill.rules.hull_loads import CITATION as CITATION
from icemill.rules.hull_loads import HULL_FACTORS as HULL_FACTORS
from icemill.rules.hull_loads import STEEPEST_ICEBREAKING_STEM as STEEPEST_ICEBREAKING_STEM
from icemill.rules.hull_loads import BowPart as BowPart
from icemill.rules.hull_loads import HullFactors as HullFactors
from icemill.rules.hull_loads import fit_bow_shape as fit_bow_shape
from icemill.rules.hull_loads import icebreaking_bow_force as icebreaking_bow_force
from icemill.rules.hull_loads import is_icebreaking_bow as is_icebreaking_bow
from icemill.rules.hull_loads import ramming_force as ramming_force
from icemill.rules.hull_loads import vertical_sided_bow_force as vertical_sided_bow_force
