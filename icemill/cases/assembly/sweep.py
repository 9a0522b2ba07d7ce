"""What a sweep varies: the values of a grid's keys, and the distributions of the random ones."""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from icemill.cases import schema
from icemill.cases.inputs import KEY, Inputs, key_of
from icemill.cases.schema.fields import Choice, Unit, WholeNumber, listed, shown
from icemill.cases.schema.keys import Key, bound_text, key_at
from icemill.cases.schema.sweep import MAX_RUNS, PARAMETERS
from icemill.cases.units import Kind
from icemill.errors import CaseError, Fault
from icemill.models.ice import RidgeField

_FIELD = KEY.sweep.ridges
_SET_BY_FIELD = (str(KEY.ice.ridge), str(KEY.ice.profile))


@dataclass(frozen=True)
class VariedKey:
    """One varied key. It takes `numbers` in SI, or `texts` as ``--set`` takes them, or follows a `distribution`."""

    key: str
    unit: str = ""
    whole: bool = False
    numbers: tuple[float, ...] = ()
    texts: tuple[str, ...] = ()
    weights: tuple[float, ...] = ()
    distribution: str = ""
    parameters: dict[str, float] = field(default_factory=dict)

    @property
    def levels(self) -> int:
        return len(self.numbers or self.texts)


def count_runs(inputs: Inputs) -> tuple[int, int]:
    """The grid's points and the samples at each. A sweep past the limit is refused before anything is built."""
    sweep = inputs.case.sweep
    is_random = bool(sweep.random) or inputs.given(_FIELD)
    if not is_random and not sweep.grid:
        remedy = "add [[sweep.grid]], [[sweep.random]] or [sweep.ridges]. `icemill example kara-sea` shows how"
        raise inputs.fault(KEY.sweep, f"nothing is varied; {remedy}")
    if not is_random and sweep.samples is not None:
        inputs.warn("sweep.samples has no effect, as nothing is random.")
    points = math.prod(axis.count or len(axis.values) for axis in sweep.grid)
    samples = inputs.need(KEY.sweep.samples) if is_random else 1
    if points * samples > MAX_RUNS:
        remedy = "Take fewer samples or a coarser grid, or split it into several sweeps."
        raise inputs.fault(KEY.sweep, f"it has {points * samples:,} runs, and the limit is {MAX_RUNS:,}. {remedy}")
    return points, samples


def read_varied(inputs: Inputs) -> tuple[list[VariedKey], list[VariedKey]]:
    """The keys of the grid and the random keys. The faults of all entries are raised together."""
    sweep = inputs.case.sweep
    varied: list[VariedKey] = []
    faults: list[Fault] = []
    entries: tuple[schema.GridAxis | schema.RandomKey, ...] = (*sweep.grid, *sweep.random)
    for entry, reading in zip(entries, (*inputs.read.sweep.grid, *inputs.read.sweep.random), strict=True):
        try:
            key = _varied_key(inputs, entry.varied, [one.key for one in varied])
            varied.append(_read_axis(entry, key) if isinstance(entry, schema.GridAxis) else _read_random(entry, key))
        except CaseError as error:
            faults += [Fault(f"{key_of(reading)}.{fault.key}", fault.message) for fault in error.faults]
    if faults:
        raise CaseError(faults, inputs.case.source)
    return varied[: len(sweep.grid)], varied[len(sweep.grid) :]


def read_ridge_field(inputs: Inputs) -> RidgeField | None:
    if not inputs.given(_FIELD):
        return None
    depths = _FIELD.min_depth, _FIELD.mean_depth, _FIELD.max_depth
    keys = _FIELD.length, _FIELD.mean_spacing, *depths, _FIELD.keel_angle
    inputs.require(*keys)
    length, spacing, least, mean, most, angle = map(inputs.need, keys)
    table = inputs.get(_FIELD)
    return RidgeField(length, spacing, table.spacing_deviation, least, mean, most, angle, table.bottom_width)


def _refusal(name: str, message: str) -> CaseError:
    return CaseError([Fault(name, message)])


def _varied_key(inputs: Inputs, dotted: str, earlier: list[str]) -> Key:
    try:
        known = key_at(schema.Case, dotted)
    except KeyError as error:
        raise _refusal("key", f"found {shown(dotted)}; {error.args[0]}") from None
    if dotted in earlier:
        raise _refusal("key", f"{dotted} is varied twice; take one of the entries out")
    if dotted.split(".")[0] == "sweep" and not dotted.startswith(f"{_FIELD}."):
        raise _refusal("key", f"found {shown(dotted)}; of the sweep's own keys, only those of {_FIELD} can be varied")
    if dotted.startswith(str(_FIELD)) and not inputs.given(_FIELD):
        raise _refusal("key", f"found {shown(dotted)}, but the case has no [{_FIELD}]; add that table")
    if inputs.given(_FIELD) and ".".join(dotted.split(".")[:2]) in _SET_BY_FIELD:
        raise _refusal("key", f"{dotted} has no effect, as [{_FIELD}] replaces the ridges; vary one of its keys")
    return known


def _read_axis(axis: schema.GridAxis, known: Key) -> VariedKey:
    if axis.values:
        return _read_levels(axis.varied, known, axis.values)
    assert axis.first is not None and axis.last is not None and axis.count
    read = _number_reader(axis.varied, known, "from")
    ends = [read("from", axis.first), read("to", axis.last)]
    _check_bounds(axis.varied, known, zip(("from", "to"), ends, strict=True))
    numbers, whole = np.linspace(ends[0], ends[1], axis.count), isinstance(known.reader, WholeNumber)
    if whole and (ends[1] - ends[0]) % (axis.count - 1):
        raise _refusal("count", f"found {axis.count}, which gives fractions, but {axis.varied} is a whole number")
    return VariedKey(axis.varied, known.unit, whole, numbers=tuple(numbers.tolist()))


def _read_levels(dotted: str, known: Key, texts: tuple[str, ...], **more: Any) -> VariedKey:
    if not isinstance(known.reader, Unit | WholeNumber) or any(text[:1] in "[" for text in texts):
        return VariedKey(dotted, texts=texts, **more)
    read = _number_reader(dotted, known, "values")
    numbers = {f"values.{index}": read(f"values.{index}", text) for index, text in enumerate(texts)}
    _check_bounds(dotted, known, numbers.items())
    return VariedKey(dotted, known.unit, isinstance(known.reader, WholeNumber), tuple(numbers.values()), **more)


def _read_random(entry: schema.RandomKey, known: Key) -> VariedKey:
    if entry.distribution == "choice":
        return _read_levels(entry.varied, known, entry.values, weights=entry.weights, distribution="choice")
    read = _number_reader(entry.varied, known, "distribution", fractions=True)
    written = {name: getattr(entry, name) for name in ("min", "max", *PARAMETERS[entry.distribution])}
    numbers = {name: read(name, text) if isinstance(text, str) else text for name, text in written.items()}
    parameters = {name: value for name, value in numbers.items() if value is not None}
    _check_parameters(entry, parameters)
    ends = [(name, parameters[name]) for name in ("min", "max") if name in parameters]
    _check_bounds(entry.varied, known, ends, touching=True)
    whole = isinstance(known.reader, WholeNumber)
    return VariedKey(entry.varied, known.unit, whole, distribution=entry.distribution, parameters=parameters)


def _check_parameters(entry: schema.RandomKey, parameters: dict[str, float]) -> None:
    positive = {"normal": ("deviation",), "loguniform": ("min",), "uniform": (), "triangular": ()}
    for name in positive.get(entry.distribution, PARAMETERS[entry.distribution]):
        if parameters[name] <= 0.0:
            raise _refusal(name, f"found {getattr(entry, name)}; it must be more than 0")
    least, most = parameters.get("min", -math.inf), parameters.get("max", math.inf)
    if least >= most:
        raise _refusal("max", f"found {entry.max}; it must be more than min, {entry.min}")
    if not least <= parameters.get("mode", least) <= most:
        raise _refusal("mode", f"found {entry.mode}; it must lie between {listed([entry.min, entry.max])}")


def _number_reader(dotted: str, known: Key, asking: str, fractions: bool = False) -> Callable[[str, str], float]:
    """Reads text as a number of this key. With `fractions`, a whole number's mean or deviation need not be whole."""
    reader = known.reader
    if (isinstance(reader, Choice) and reader.or_number) or (fractions and isinstance(reader, WholeNumber)):
        reader = Unit(Kind.NUMBER)
    if not isinstance(reader, Unit | WholeNumber):
        remedy = 'distribution = "choice" and a list of values' if fractions else "a list of values"
        raise _refusal(asking, f"{dotted} is not a number, but {known.allowed()}; give {remedy}")

    def read(name: str, text: str) -> float:
        try:
            return reader.read(_plain_number(text))
        except ValueError as error:
            raise _refusal(name, f"found {shown(_plain_number(text))} for {dotted}; {error}") from None

    return read


def _plain_number(text: str) -> float | str:
    try:
        return int(text) if text.lstrip("-").isdecimal() else float(text)
    except ValueError:
        return text


def _check_bounds(dotted: str, known: Key, values: Iterable[tuple[str, float]], touching: bool = False) -> None:
    """Refuse values that the key would. A distribution's end may touch a bound, as it is never drawn."""
    for place, value in values:
        for name, limit in known.bounds.items():
            if not getattr(operator, name)(value, limit) and not (touching and value == limit):
                found = f"{value:g} {known.unit}".strip()
                raise _refusal(place, f"found {found}; {dotted} must be {bound_text(name, limit, known)}")
