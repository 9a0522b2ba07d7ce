"""Words that the trade adds to a unit to say from where it counts: °CA, deg BTDC, barg, psia, % of critical."""

import re

from icemill.cases.units.numbers import Kind, UnitError
from icemill.models.constants import ATMOSPHERE

PRESSURES = frozenset({Kind.PRESSURE, Kind.GAUGE_PRESSURE, Kind.ABSOLUTE_PRESSURE})

_CRANK = r"(?:cad?|crank(?: ?angle)?)"
_CRANK_ANGLE = re.compile(
    rf"(?:{_CRANK} ?)?(?:(?P<unit>°|deg(?:rees?)?|grad(?= ?kw)|rad)\.?[ _]?(?:\(?(?:{_CRANK}|kw)\)?)?)?[ ,_]*"
    r"\(?(?:(?:a|after |from |n\.? ?|nach |(?P<before>b|before |v\.? ?|vor ))(?:tdcf?|z?ot))?\)?",
    re.IGNORECASE,
)
_PRESSURE_UNIT = r"(?:bar|psi|pa|/cm\^?2)"
_GAUGE, _ABSOLUTE = r"gauge|gage|rel(?:ative)?", r"abs(?:olute?)?"
_DATUM = re.compile(rf"(.*{_PRESSURE_UNIT})[ ,_-]*\(?(?:{_GAUGE}|{_ABSOLUTE}|[agü])\.?\)?", re.IGNORECASE)
_SAYS_GAUGE, _SAYS_ABSOLUTE = (
    re.compile(rf"(?:(?<![a-z])p?(?:{words})|{_PRESSURE_UNIT}[\W_]{{0,4}}[{letters}])(?![a-z])", re.IGNORECASE)
    for words, letters in ((_GAUGE, "gü"), (_ABSOLUTE, "a"))
)
_OF_CRITICAL = re.compile(r"(%|percent) ?\(?(?:of )?(?:cr|crit|critical)\.?(?: damping)?\)?", re.IGNORECASE)


def unqualified(unit: str, kind: Kind) -> tuple[str, float]:
    """A tidied unit without such words, and -1 if it counts backward, else 1. Raises UnitError.

    >>> unqualified("°CA BTDC", Kind.ANGLE), unqualified("bar(g)", Kind.PRESSURE)
    (('deg', -1.0), ('bar', 1.0))
    """
    if kind is Kind.ANGLE and re.search(r"\w", unit) and (angle := _CRANK_ANGLE.fullmatch(unit)):
        return "rad" if (angle["unit"] or "").casefold() == "rad" else "deg", -1.0 if angle["before"] else 1.0
    if kind in PRESSURES and (pressure := _DATUM.fullmatch(unit)):
        if kind is Kind.PRESSURE and _SAYS_ABSOLUTE.search(unit):
            raise UnitError(f"{unit} counts from a vacuum, which this value does not.")
        return pressure[1], 1.0
    return "%" if kind is Kind.FRACTION and _OF_CRITICAL.fullmatch(unit) else unit, 1.0


def datum_shift(text: str, kind: Kind) -> float:
    """What is added to a pressure whose unit or heading says that it counts from another zero than `kind`, in Pa."""
    if kind is Kind.GAUGE_PRESSURE and _SAYS_ABSOLUTE.search(text):
        return -ATMOSPHERE
    return ATMOSPHERE if kind is Kind.ABSOLUTE_PRESSURE and _SAYS_GAUGE.search(text) else 0.0
