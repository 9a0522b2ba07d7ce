"""Reads a value as the kind of quantity that is asked for, which settles what t, Hz and 1/min mean."""

import math
from collections.abc import Iterator
from functools import cache, lru_cache

from icemill.cases.units.figures import MAX_LENGTH, NUMBER, UnitError, finite, quoted, tidy, value_of
from icemill.cases.units.grammar import Powers, parse_unit
from icemill.cases.units.kinds import Kind
from icemill.cases.units.symbols import GRAVITY, ONE, Measure, measure_of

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
_WEIGHTS = frozenset({"t", "tonne", "tonnes", "lb", "lbs", "pound", "pounds", "long_ton", "short_ton"})
# Older makers' tables write kg for kgf. On a force or a torque that is more likely the wrong kind of value.
_KILOGRAM_AS_WEIGHT = frozenset({Kind.INERTIA, Kind.STIFFNESS, Kind.FLEXIBILITY, Kind.DAMPING, Kind.PRESSURE})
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
        return finite(value * _factor(unit, kind), text)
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


@lru_cache(maxsize=1024)
def _factor(unit: str, kind: Kind) -> float:
    factor = _fit(unit, kind)
    if factor is not None:
        return factor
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
