"""What each unit symbol can mean.

Metric symbols are resolved here, and every other name by Pint. Importing Pint and building its registry takes longer
than all the rest of a short command, so a case in metric units never loads it. Pint also reads several of the trade's
symbols otherwise (Nm as a yarn count, PS as petasiemens, ton as the short ton), so short symbols reach it only by name.
"""

import math
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from icemill.cases.units.figures import UnitError, quoted
from icemill.models import constants


class Measure(NamedTuple):
    """A unit's size in SI, and its powers of kg, m, s and rad."""

    factor: float
    mass: float = 0
    length: float = 0
    time: float = 0
    angle: float = 0

    def times(self, other: "Measure", power: float = 1) -> "Measure":
        """This unit multiplied by a power of another."""
        powers = (mine + power * theirs for mine, theirs in zip(self[1:], other[1:], strict=True))
        return Measure(self.factor * other.factor**power, *powers)

    def scaled(self, factor: float) -> "Measure":
        """A unit `factor` times as large."""
        return self._replace(factor=self.factor * factor)


ONE = Measure(1.0)
GRAVITY = Measure(constants.GRAVITY, length=1, time=-2)
_PREFIXES = {"n": 1e-9, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "c": 1e-2, "d": 0.1, "h": 1e2, "k": 1e3, "M": 1e6, "G": 1e9}
_PREFIXED = [
    ("m", "μumcdk", Measure(1.0, length=1)),
    ("s", "μum", Measure(1.0, time=1)),
    ("rad", "nμum", Measure(1.0, angle=1)),
    ("Hz", "k", Measure(math.tau, time=-1, angle=1)),
    ("N", "kMG", Measure(1.0, 1, 1, -2)),
    ("Pa", "hkMG", Measure(1.0, 1, -1, -2)),
    ("bar", "mk", Measure(1e5, 1, -1, -2)),
    ("J", "kMG", Measure(1.0, 1, 2, -2)),
    ("W", "kMG", Measure(1.0, 1, 2, -3)),
]
_UNPREFIXED = {
    "% percent pct": Measure(0.01),
    "metre metres meter meters": Measure(1.0, length=1),
    "radian radians": Measure(1.0, angle=1),
    "kg": Measure(1.0, mass=1),
    "g": Measure(1e-3, mass=1),
    "t tonne tonnes": Measure(1e3, mass=1),
    "L": Measure(1e-3, length=3),
    "sec second seconds": Measure(1.0, time=1),
    "min": Measure(60.0, time=1),
    "h hr hrs hour hours": Measure(3600.0, time=1),
    "d day days": Measure(86400.0, time=1),
    "yr year years": Measure(365.25 * 86400, time=1),
    "° deg degree degrees": Measure(math.pi / 180, angle=1),
    "r rev revs U cycle cycles": Measure(math.tau, angle=1),
    "rpm cpm vpm": Measure(constants.RPM, time=-1, angle=1),
    "rps cps hertz": Measure(math.tau, time=-1, angle=1),
    "kn kt kts knot knots": Measure(constants.KNOT, length=1, time=-1),
    "daN": Measure(10.0, 1, 1, -2),
    "kgf kp": Measure(constants.GRAVITY, 1, 1, -2),
    "tf Mp": Measure(1e3 * constants.GRAVITY, 1, 1, -2),
    "PS CV": Measure(75 * constants.GRAVITY, 1, 2, -3),
}
METRIC = {symbol: measure for symbols, measure in _UNPREFIXED.items() for symbol in symbols.split()} | {
    prefix + symbol: measure.scaled(_PREFIXES.get(prefix, 1.0))
    for symbol, prefixes, measure in _PREFIXED
    for prefix in ("", *prefixes)
}
_PINT_NAMES = {name: name for name in ("in", "ft", "yd", "nmi", "mph", "kph", "lb", "lbf", "kip", "psi", "ksi", "atm")}
_PINT_NAMES |= {"feet": "ft", "inch": "in", "inches": "in"}
_PINT_NAMES |= {"lbs": "lb", "lbm": "lb", "hp": "hp", "bhp": "hp", "shp": "hp", "fps": "ft/s", "Msi": "Mpsi"}

# kN comes after kn and so wins: "KN" is a force, and only "kn" itself is the knot.
_ANY_CASE = {symbol.casefold(): symbol for symbol in (*METRIC, *_PINT_NAMES)}
_FORCES = "kgf|kg|kp|tf|t|lbf|lbs|lb|kip|daN|[kMG]?N"
_RUN_TOGETHER = [
    re.compile(rf"({_FORCES})(mm|cm|m|in|ft)(sec|s)?", re.IGNORECASE),
    re.compile(r"(in|ft)(lbf|lbs|lb|kip)(sec|s)?", re.IGNORECASE),
    re.compile(r"(m)(kp|kgf)(s)?|([kM]?N)(s)|([kM]?W)(h)"),
]
_MILLI = re.compile(r"m(W|w|Pa|N(?:m|ms)?)")
_TONS = re.compile(r"tons?|tonf|ton_force|force_ton", re.IGNORECASE)


def spell_out(word: str) -> list[str]:
    """The symbols in one word, in their proper letter case.

    >>> spell_out("MNms"), spell_out("KW")
    (['MN', 'm', 's'], ['kW'])
    """
    if word in METRIC or word in _PINT_NAMES:
        return [word]
    if milli := _MILLI.fullmatch(word):
        mega = "M" + milli[1].replace("w", "W")
        raise UnitError(f"the small m in {word} means milli, a thousandth. For mega, write {mega}.")
    if _TONS.fullmatch(word):
        raise UnitError(f"{word} may be metric, long or short. Write t (tf as a force), long_ton or short_ton.")
    if word.casefold() in _ANY_CASE:
        return [_ANY_CASE[word.casefold()]]
    for pattern in _RUN_TOGETHER:
        if parts := pattern.fullmatch(word):
            return [_ANY_CASE.get(part.casefold(), part) for part in parts.groups() if part]
    return [word]


def is_everyday(word: str) -> bool:
    """Whether a word is made of the symbols listed here. It tells a unit from prose without loading Pint."""
    try:
        return all(symbol in METRIC or symbol in _PINT_NAMES for symbol in spell_out(word))
    except UnitError:
        return False


@lru_cache(maxsize=256)
def measure_of(symbol: str) -> Measure:
    """What one symbol from `spell_out` stands for."""
    if symbol in METRIC:
        return METRIC[symbol]
    measure = _ask_pint(_PINT_NAMES.get(symbol, symbol.lower())) if symbol in _PINT_NAMES or len(symbol) > 3 else None
    if measure is None:
        raise UnitError(f"{quoted(symbol)} is not a known unit.")
    return measure


def _ask_pint(name: str) -> Measure | None:
    import pint

    try:
        quantity = _registry().Quantity(1.0, name).to_base_units()
    except (pint.PintError, ValueError, AssertionError):
        return None
    powers = dict(quantity.unit_items())
    if name.endswith("hertz"):
        powers["radian"], quantity = 1, quantity * math.tau
    known = [powers.pop(base, 0) for base in ("kilogram", "meter", "second", "radian")]
    return Measure(float(quantity.magnitude), *known) if any(known) and not powers else None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(system="mks")
