"""Values as people write them ("130 MNm/rad", "4,5 m") to SI floats."""

from icemill.cases.units.numbers import Kind, UnitError, parse_number
from icemill.cases.units.quantities import parse_quantity, pint_unit, unit_factor

__all__ = ["Kind", "UnitError", "parse_number", "parse_quantity", "pint_unit", "unit_factor"]
