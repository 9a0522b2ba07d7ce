"""The grammar of units: what each symbol can mean, and how symbols combine.

A value is read as the kind of quantity that is asked for, which settles what t, Hz and 1/min mean.

Metric symbols are resolved here, and every other name by Pint. Importing Pint and building its registry takes longer
than all the rest of a short command, so a case in metric units never loads it. Pint also reads several of the trade's
symbols otherwise (Nm as a yarn count, PS as petasiemens, ton as the short ton), so short symbols reach it only by name.
"""

import math
import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from icemill.cases.units.numbers import MAX_LENGTH, NUMBER, Kind, UnitError, finite, quoted, tidy, value_of
from icemill.cases.units.qualifiers import PRESSURES, datum_shift, unqualified
from icemill.models import constants


class Measure(NamedTuple):
    """A unit's size in SI, and its powers of kg, m, s and rad."""

    factor: float
    mass: float = 0
    length: float = 0
    time: float = 0
    angle: float = 0

    def times(self, other: "Measure", power: float = 1) -> "Measure":
        powers = (mine + power * theirs for mine, theirs in zip(self[1:], other[1:], strict=True))
        return Measure(self.factor * other.factor**power, *powers)

    def scaled(self, factor: float) -> "Measure":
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
    "t tonne tonnes Mg": Measure(1e3, mass=1),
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
_PINT_NAMES |= {name: name for name in ("klb", "klbf", "kpsi", "Mlb", "Mlbf", "Mpsi")}

# kN comes after kn and so wins: "KN" is a force, and only "kn" itself is the knot.
_ANY_CASE = {symbol.casefold(): symbol for symbol in (*METRIC, *_PINT_NAMES) if symbol != "Mg"}
_FORCES = "kgf|kg|kp|tf|t|[kM]?lbf|lbs|[kM]?lb|kip|daN|[kMG]?N"
_RUN_TOGETHER = [
    re.compile(rf"({_FORCES})(mm|cm|m|in|ft)(sec|s)?", re.IGNORECASE),
    re.compile(r"(in|ft)(lbf|lbs|lb|kip)(sec|s)?", re.IGNORECASE),
    re.compile(r"(m)(kp|kgf)(s)?|([kM]?N)(s)|([kM]?W)(h)"),
]
_MILLI = re.compile(r"m(W|w|Pa|N(?:m|ms)?|psi|lbf?(?:in|ft)?|(?i:watt|pascal|newton|joule)s?)")
_TONS = re.compile(r"tons?|tonf|ton_force|force_ton", re.IGNORECASE)


def spell_out(word: str) -> list[str]:
    """The symbols in one word, in their proper letter case.

    >>> spell_out("MNms"), spell_out("KW")
    (['MN', 'm', 's'], ['kW'])
    """
    if word in METRIC or word in _PINT_NAMES:
        return [word]
    if milli := _MILLI.fullmatch(word):
        mega = "M" + ("W" if milli[1] == "w" else milli[1])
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
    is_for_pint = symbol in _PINT_NAMES or len(symbol) > 3
    measure = _ask_pint(_PINT_NAMES.get(symbol) or _pint_spelling(symbol)) if is_for_pint else None
    if measure is None:
        raise UnitError(f"{quoted(symbol)} is not a known unit.")
    return measure


def _pint_spelling(symbol: str) -> str:
    """A name in lower case, but for a first letter that is a prefix: Mwatt is not mwatt, though Miles is miles."""
    name = symbol.lower()
    prefixes = [prefix for prefix, _, _ in _registry().parse_unit_name(name)]
    is_spelt_out = any(name.startswith(prefix) for prefix in prefixes)
    return symbol[0] + name[1:] if symbol[0] in "MGTPZY" and not is_spelt_out else name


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


Powers = list[tuple[str, float]]

_TOKEN = re.compile(
    r"""(?P<word>%|°|[^\W\d]+)(?P<attached>-?[1-4](?![\d.]))?
    | \ ?\^\ ?(?:(?P<power>[-+]?\d(?:[.,]\d+)?)|\((?P<bracketed>[-+]?\d(?:\.\d+|/[1-9])?)\))
    | (?P<sign>[()/])
    | [ *] | (?<=[\w)])[.-](?=[^\W\d])""",
    re.VERBOSE,
)
_REWRITES = [
    (re.compile(r"\*\*"), "^"),
    (re.compile(r"(?:^| )per ", re.IGNORECASE), "/"),
    (re.compile(r"(?:^|(?<=\()(?<!\^\())1 ?/"), "/"),
    (re.compile(r"(?:√|sqrt) ?(?:\(([a-z]+)\)|([a-z]+))"), r" \1\2^0.5"),
    (re.compile(r"r\.p\.m\.?", re.IGNORECASE), "rpm"),
    (re.compile(r"(?<=[a-z])\.$"), ""),
]


def parse_unit(unit: str, *, greedy_slash: bool = False) -> Powers:
    """The symbols of a tidied unit. With `greedy_slash`, "rad/N*m" reads as its writer meant it, rad/(N*m).

    >>> parse_unit("kgm2")
    [('kg', 1.0), ('m', 2.0)]
    """
    text = unit
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    tokens = list(_TOKEN.finditer(text))
    if (
        sum(len(token[0]) for token in tokens) != len(text)
        or not _balanced(text)
        or re.search(r"[*/] ?([*/)]|$)", text)
    ):
        raise _malformed(unit)
    tokens = [token for token in reversed(tokens) if token.lastgroup]
    return _product(tokens, unit, greedy_slash)


def _product(tokens: list[re.Match[str]], unit: str, greedy_slash: bool) -> Powers:
    """Consume tokens from the end of the list, up to a closing bracket."""
    powers: Powers = []
    direction = 1.0
    while tokens and (token := tokens.pop())["sign"] != ")":
        if token["sign"] == "/":
            direction = -1.0
            continue
        if token["sign"] == "(":
            group = _product(tokens, unit, greedy_slash)
            exponent = _exponent(tokens)
            group = [(symbol, power * exponent) for symbol, power in group]
        elif token["word"]:
            *leading, last = spell_out(token["word"])
            exponent = float(token["attached"]) if token["attached"] else _exponent(tokens)
            group = [*((symbol, 1.0) for symbol in leading), (last, exponent)]
        else:
            raise _malformed(unit)
        powers += [(symbol, power * direction) for symbol, power in group]
        if not greedy_slash:
            direction = 1.0
    return powers


def _exponent(tokens: list[re.Match[str]]) -> float:
    if not tokens or tokens[-1].lastgroup not in ("power", "bracketed"):
        return 1.0
    token = tokens.pop()
    numerator, _, denominator = (token["power"] or token["bracketed"]).partition("/")
    return float(numerator.replace(",", ".")) / float(denominator or 1)


def _balanced(text: str) -> bool:
    depth = 0
    for letter in text:
        depth += (letter == "(") - (letter == ")")
        if depth < 0:
            return False
    return depth == 0


def _malformed(unit: str) -> UnitError:
    return UnitError(f"{quoted(unit)} is not a unit. A value is one number and one unit, with no arithmetic.")


_REVOLUTION = Measure(math.tau, angle=1)
_RADIAN = Measure(1.0, angle=1)

# Other ways to write a kind: what the unit is multiplied by to give the kind's own dimensions.
_ALSO_WRITTEN = {
    Kind.SHAFT_SPEED: _REVOLUTION,  # 1/min counts revolutions
    Kind.FREQUENCY: _REVOLUTION,  # and cycles
    Kind.DAMPING: ONE.times(_RADIAN, -1),  # N*m*s
    Kind.INERTIA: _RADIAN,  # N*m*s^2/rad
    Kind.GD2: ONE.times(GRAVITY, -1),  # a weight times a diameter squared
}
_WEIGHTS = frozenset({"t", "tonne", "tonnes", "lb", "lbs", "klb", "Mlb", "pound", "pounds", "long_ton", "short_ton"})
# Older makers' tables write kg for kgf. On a force or a torque that is more likely the wrong kind of value.
_KILOGRAM_AS_WEIGHT = frozenset({Kind.INERTIA, Kind.STIFFNESS, Kind.FLEXIBILITY, Kind.DAMPING, *PRESSURES})
_MIX_UPS = {
    (Kind.SPEED, Kind.FORCE): "kn is knots, and kN kilonewtons.",
    (Kind.FORCE, Kind.SPEED): "kN is kilonewtons, and kn knots.",
    (Kind.MASS, Kind.FORCE): "A kilogram-force is kgf.",
    (Kind.TORQUE, Kind.STIFFNESS): "Say whether it is per radian or per degree, with /rad or /deg.",
    (Kind.TORQUE, Kind.LENGTH): "A nautical mile is nmi.",
    (Kind.GD2, Kind.INERTIA): "GD² is four times the inertia, and is given as gd2.",
    (Kind.FLEXIBILITY, Kind.STIFFNESS): "One over the stiffness is given as flexibility.",
    (Kind.STIFFNESS, Kind.FLEXIBILITY): "One over the flexibility is given as stiffness.",
    (Kind.SHAFT_SPEED, Kind.ANGULAR_RATE): "Say whether it counts radians, degrees or revolutions.",
}


@lru_cache(maxsize=4096)
def parse_quantity(text: str, kind: Kind) -> float:
    """The SI value of a number with its unit. Raises UnitError.

    >>> parse_quantity("130 MNm/rad", Kind.STIFFNESS)
    130000000.0
    """
    plain = tidy(text) if len(text) <= MAX_LENGTH else ""
    number = NUMBER.match(plain)
    if number is None:
        raise UnitError(f'{quoted(text)} is not {kind.noun}. Write a finite number, such as "{kind.example}".')
    value, unit = value_of(number), plain[number.end() :].strip()
    if not unit and kind.si_unit:
        raise UnitError(
            f'{plain} has no unit. Write {kind.noun} in quotes with its unit: "{plain} {kind.example_unit}".'
        )
    try:
        return finite(value * _factor(unit, kind) + datum_shift(unit, kind), text)
    except UnitError as error:
        raise UnitError(f'{quoted(text)}: {error} Write {kind.noun}, such as "{kind.example}".') from None


def unit_factor(unit: str, kind: Kind) -> float:
    """What a number in `unit` is multiplied by to give SI. Raises UnitError.

    >>> unit_factor("t", Kind.MASS), unit_factor("t", Kind.FORCE)
    (1000.0, 9806.65)
    """
    try:
        if len(unit) > MAX_LENGTH:
            raise UnitError(f"{quoted(unit)} is not a unit.")
        return _factor(tidy(unit), kind)
    except UnitError as error:
        example = f", such as {kind.example_unit}" if kind.example_unit else ""
        raise UnitError(f"{error} Give the unit of {kind.noun}{example}.") from None


def pint_unit(quantity: Any) -> tuple[float, str]:
    """The size and the name in SI of a Pint quantity's unit, from any registry. One that has none keeps its name."""
    root = (1.0 * quantity.units).to_root_units()
    powers = dict(root.unit_items())
    mass, *others = (powers.pop(base, 0) for base in ("gram", "meter", "second", "radian"))
    if powers:
        return 1.0, str(quantity.units)
    cycles = sum(power for name, power in quantity.unit_items() if name.endswith("hertz"))
    measure = Measure(root.magnitude / 1000**mass, mass, *others).times(_REVOLUTION, cycles)
    bases = "*".join(
        f"{base}^{power:g}" for base, power in zip(("kg", "m", "s", "rad"), measure[1:], strict=True) if power
    )
    return measure.factor, next((kind.si_unit for kind in Kind if _si_measure(kind)[1:] == measure[1:]), bases)


@lru_cache(maxsize=1024)
def _factor(unit: str, kind: Kind) -> float:
    unit, sign = unqualified(unit, kind)
    factor = _fit(unit, kind)
    if factor is not None:
        return sign * factor
    if not unit:
        raise UnitError("The unit is missing.")
    found = next((other for other in Kind if _fit(unit, other) is not None), None)
    if found is None:
        raise UnitError(f"{unit} is not a unit of {kind.noun}.")
    raise UnitError(f"{unit} measures {found.noun}, not {kind.noun}. {_MIX_UPS.get((found, kind), '')}".strip())


def _fit(unit: str, kind: Kind) -> float | None:
    """The factor of the first reading of `unit` that has the dimensions of `kind`."""
    wanted = _si_measure(kind)
    try:
        for measure in _readings(unit, kind):
            for form in (measure, measure.times(_ALSO_WRITTEN.get(kind, ONE))):
                if form[1:] == wanted[1:] and 0 < form.factor < math.inf:
                    return form.factor / wanted.factor
    except (OverflowError, ZeroDivisionError):
        pass
    return None


def _readings(unit: str, kind: Kind) -> Iterator[Measure]:
    weights = _WEIGHTS | {"kg"} if kind in _KILOGRAM_AS_WEIGHT else _WEIGHTS
    for greedy_slash in (False, True):
        powers = parse_unit(unit, greedy_slash=greedy_slash)
        yield _combine(powers)
        yield _combine(powers, weights)


def _combine(powers: Powers, weights: frozenset[str] = frozenset()) -> Measure:
    total = ONE
    for symbol, power in powers:
        measure = measure_of(symbol)
        total = total.times(measure.times(GRAVITY) if symbol in weights else measure, power)
    return total


@cache
def _si_measure(kind: Kind) -> Measure:
    return _combine(parse_unit(kind.si_unit))
