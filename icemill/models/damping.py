"""TEMPORARY re-exports."""

from icemill.models.shaftline import PROPELLER_LAW_ARCHER_NUMBER as PROPELLER_LAW_ARCHER_NUMBER
from icemill.models.shaftline import archer_remainder as archer_remainder
from icemill.models.shaftline import mass_damping as mass_damping
from icemill.models.shaftline import ratio_from_decrement as ratio_from_decrement
from icemill.models.shaftline import ratio_from_magnifier as ratio_from_magnifier
from icemill.models.shaftline import ratio_from_relative_damping as ratio_from_relative_damping
from icemill.models.shaftline import spring_damping as spring_damping
