"""SI values in the units that people read: kN·m, rpm, kn and MW. Summaries, figures and reports all use these."""

import math
from collections.abc import Iterable
from typing import Any, TypeVar

from icemill.rules.working import UNITS

Values = TypeVar("Values")

MISSING = "–"

_PREFIXED = ("N", "N·m", "W", "Pa", "N·m/rad", "N·m·s/rad", "N/m", "J")
_SI_VALUE = {
    **{unit: size for unit, (size, _) in UNITS.items()},
    **{prefix + unit: size for unit in _PREFIXED for prefix, size in (("k", 1e3), ("M", 1e6), ("G", 1e9))},
    **dict.fromkeys(("", "m", "m²", "m³", "m⁴", "s", "kg", "Hz", "m/s", "m/s²", "rad", "rad/s", "1/s"), 1.0),
    **dict.fromkeys(("kg·m²", "kg/m³", *_PREFIXED), 1.0),
    "1/min": 1 / 60,  # of a frequency in Hz
    "mrad": 1e-3,
    "km": 1e3,
    "cm²": 1e-4,
    "ms": 1e-3,
    "min": 60.0,
    "kPa·√m": 1e3,
    "million": 1e6,
}
_USUAL = {
    "N": "kN",
    "N*m": "kN·m",
    "W": "MW",
    "Pa": "MPa",
    "rad/s": "rpm",
    "m/s": "kn",
    "rad": "°",
    "kg": "t",
    "N*m/rad": "MN·m/rad",
    "N*m*s/rad": "kN·m·s/rad",
    "N/m": "kN/m",
    "1": "",
}
_DECIMALS = {"%": 1, "°": 1, "rpm": 1, "kn": 2}


def convert(value: Values, unit: str) -> Values:
    """An SI number or array in a display unit."""
    number: Any = value
    converted: Values = number / _SI_VALUE[unit]
    return converted


def is_scaled(unit: str) -> bool:
    """Whether `convert` changes a number. It does not for an SI unit, however that is spelt."""
    return _SI_VALUE.get(unit, 1.0) != 1.0


def usual_unit(si_unit: str) -> str:
    """The display unit for an SI unit as results spell it: "N*m" gives "kN·m", and "kg*m^2" gives "kg·m²"."""
    typeset = si_unit.replace("**", "^").replace("*", "·").replace("^2", "²").replace("^3", "³").replace("^4", "⁴")
    return _USUAL.get(si_unit, typeset)


def number(value: float | None, unit: str = "", *, digits: int | None = None, decimals: int | None = None) -> str:
    """An SI value in a display unit, without the unit: four significant digits, or the unit's usual rounding."""
    if value is None or math.isnan(value):
        return MISSING
    shown = convert(value, unit)
    if math.isinf(shown):
        return "∞" if shown > 0 else "-∞"
    if decimals is None and digits is None:
        decimals = _DECIMALS.get(unit)
    return _significant(shown, digits or 4) if decimals is None else f"{shown:z.{decimals}f}"


def show(value: float | None, unit: str = "", *, digits: int | None = None, decimals: int | None = None) -> str:
    """An SI value with its display unit: ``show(1.234e6, "kN·m")`` is "1234 kN·m"."""
    text = number(value, unit, digits=digits, decimals=decimals)
    return text if text == MISSING else _with_unit(text, unit)


def show_range(low: float, high: float, unit: str, *, decimals: int | None = None) -> str:
    """Two SI values with their unit once: "52.1 to 60.3 rpm"."""
    return f"{number(low, unit, decimals=decimals)} to {show(high, unit, decimals=decimals)}"


def show_ranges(ranges: Iterable[tuple[float, float]]) -> str:
    """Ranges of shaft speed: "52.1 to 60.3 rpm and 80.0 to 84.2 rpm"."""
    return " and ".join(show_range(low, high, "rpm") for low, high in ranges)


def in_rule_unit(value: float | None, unit: str) -> str:
    """An SI value in one of the rules' units, without the unit, to four digits whatever that unit is."""
    return number(value, unit, digits=4)


def show_si(value: Any, si_unit: str = "") -> str:
    """Any value of a case in its usual unit, without trailing zeros: "4.5 m", "true", "sharp", "1, 2, 3"."""
    unit = usual_unit(si_unit)
    if value is None or isinstance(value, str):
        return MISSING if value is None else value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        return ", ".join(show_si(item, si_unit) for item in value)
    if not isinstance(value, int | float) or (isinstance(value, int) and not unit):
        return str(value)
    return _with_unit(f"{value / _SI_VALUE.get(unit, 1.0):z.6g}", unit)


def show_utilisation(share: float | None, decimals: int = 2) -> str:
    """A utilisation or a reserve, with as many more decimals as show its side of 1: "0.87", "0.998", "1.0004"."""
    if share is None or not share < 1000:
        return number(share, digits=3)
    while share != 1 and round(share, decimals) == 1:
        decimals += 1
    return f"{share:z.{decimals}f}"


def show_bound(value: float, unit: str, at_most: bool) -> str:
    """A least or a largest value to four digits, rounded to the side that meets it: "≥ 412.4 mm"."""
    shown = convert(value, unit)
    step = 10.0 ** (math.floor(math.log10(shown)) - 3) if shown > 0 else 1.0
    steps = round(shown / step, 6)
    rounded = step * (math.floor(steps) if at_most else math.ceil(steps))
    return f"{'≤' if at_most else '≥'} {rounded:.6g} {unit}".rstrip()


def _with_unit(text: str, unit: str) -> str:
    return f"{text}{unit}" if unit in ("", "°") else f"{text} {unit}"


def _significant(value: float, digits: int) -> str:
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    return f"{value:.{max(digits - 1 - exponent, 0)}f}" if -5 < exponent < 9 else scientific
