"""The [sweep] table."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from icemill.cases.limits import MAX_RIDGES, MAX_TRACK_LENGTH
from icemill.cases.schema import si
from icemill.cases.schema.fields import Choice, Reader, Words, is_number, listed, with_unit
from icemill.cases.schema.keys import Key, first_spelling, key_at, keys_of, spellings_of
from icemill.cases.schema.table import REQUIRED, Table, key, subtable
from icemill.cases.schema.types import Entries, Fraction, Held, Integer, Many, Maybe, Number
from icemill.cases.schema.writing import plain_value
from icemill.errors import Fault

MAX_RUNS = 1_000_000
MAX_VARIED_KEYS = 50
# Half of what a track may hold, as a random field can have many more ridges than its mean.
MAX_MEAN_RIDGES = MAX_RIDGES // 2

# What each distribution needs. All but a choice may also be cut off at `min` and `max`.
PARAMETERS = {
    "uniform": ("min", "max"),
    "loguniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "normal": ("mean", "deviation"),
    "lognormal": ("mean", "deviation"),
    "exponential": ("mean",),
    "weibull": ("scale", "shape"),
    "choice": ("values",),
}


class AsWritten(Reader):
    """A value of another key. It is held as the text that ``--set`` would take, as only that key can read it."""

    allowed = "a value of the varied key"

    def read(self, value: Any) -> str:
        return value.strip() if isinstance(value, str) else _toml(value)


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(name)} = {_toml(item)}" for name, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return str(value) if is_number(value) else json.dumps(value, ensure_ascii=False, default=str)


Written = Annotated[Held[str], AsWritten()]
Study = Annotated[
    Held[Literal["transit", "torsion"]], Choice(also={"transit": ["run"], "torsion": ["sequence", "milling"]})
]
Distribution = Annotated[Held[str], Choice(*PARAMETERS, also={"normal": ["gaussian"]})]


class _DottedName(Words):
    def read(self, value: Any) -> str:
        return first_spelling(super().read(value))


class _Varying(Table):
    """What the entries that vary a key share."""

    varied: Annotated[Held[str], _DottedName()] = key("The key to vary, as `--set` names it.", REQUIRED, alias="key")

    @classmethod
    def _with_units(cls, data: dict[str, Any]) -> dict[str, Any]:
        try:
            varied = key_at(cls._case, first_spelling(str(data.get("key"))))
        except KeyError:  # the sweep reports an unknown key, as it does a file's
            return data
        written = [name for name, key in keys_of(cls).items() if isinstance(key.reader, AsWritten)]
        return data | {name: _in_units_of(varied, data[name]) for name in written if name in data}


def _in_units_of(varied: Key, value: Any) -> Any:
    """A value from Python as a file would give it to this key."""
    if isinstance(value, list):
        return [_in_units_of(varied, item) for item in value]
    if isinstance(value, Mapping) and varied.table:
        keys = spellings_of(varied.table)
        return {name: _in_units_of(keys[name], item) if name in keys else item for name, item in value.items()}
    return plain_value(varied, value) if isinstance(value, Table) else with_unit(value, varied.unit)


class GridAxis(_Varying):
    """One key of a grid, with its values or an evenly spaced range. Every combination of the keys is run."""

    values: Many[Written] = key("Its values, written as that key takes them.", (), max_length=MAX_RUNS)
    first: Maybe[Written] = key("The first value of a range.", alias="from")
    last: Maybe[Written] = key("The last value of a range.", alias="to")
    count: Maybe[Integer] = key("Number of values in the range, with both ends.", ge=2)

    def faults(self) -> Iterator[Fault]:
        parts = {"from": self.has("first"), "to": self.has("last"), "count": self.has("count")}
        if self.values and any(parts.values()):
            yield Fault("values", "found values and a range together; give either values, or from, to and count")
        elif any(parts.values()):
            yield from (Fault.missing(name, "a range needs from, to and count") for name in parts if not parts[name])
        elif not self.values:
            yield Fault("values", "missing or empty; give a list of values, or from, to and count")


class RandomKey(_Varying):
    """One key that is drawn at random, independently of the others."""

    distribution: Distribution = key("The shape of its distribution.", REQUIRED)
    min: Maybe[Written] = key("The least value. It cuts off a distribution that has no ends of its own.")
    max: Maybe[Written] = key("The greatest value. It cuts off a distribution that has no ends of its own.")
    mean: Maybe[Written] = key("Mean of a normal, lognormal or exponential distribution, before it is cut off.")
    deviation: Maybe[Written] = key("Standard deviation of a normal or lognormal distribution, before it is cut off.")
    mode: Maybe[Written] = key("The likeliest value of a triangular distribution.")
    scale: Maybe[Written] = key("Scale of a Weibull distribution.")
    shape: Maybe[Number] = key("Shape of a Weibull distribution.", gt=0)
    values: Many[Written] = key("The values of a choice.", (), max_length=MAX_RUNS)
    weights: Many[Number] = key("Relative chance of each of `values`. By default they are equal.", ())

    def faults(self) -> Iterator[Fault]:
        if not (needed := PARAMETERS.get(self.distribution)):
            return
        optional = ("weights",) if self.distribution == "choice" else ("min", "max")
        needs = f'the distribution "{self.distribution}" takes {listed(needed)}'
        yield from (Fault.missing(name, f"{needs}") for name in needed if not self.has(name))
        unused = self.model_fields_set - {"varied", "distribution", *needed, *optional}
        yield from (Fault(name, f"it has no effect, as {needs}; take it out") for name in sorted(unused))
        if self.has("values") and not self.values:
            yield Fault("values", "it must not be empty")
        if self.weights and len(self.weights) != len(self.values):
            yield Fault("weights", f"found {len(self.weights)} for {len(self.values)} values; give one to each")
        elif self.weights and (min(self.weights) < 0 or not sum(self.weights)):
            yield Fault("weights", "none may be negative, and one must be more than 0")


class RandomRidges(Table):
    """A random field of ridges along a route, new in each sample. It replaces the ridges or profile of `ice`."""

    length: Maybe[si.Length] = key("Length of the route over which ridges lie.", gt=0, le=0.9 * MAX_TRACK_LENGTH)
    mean_spacing: Maybe[si.Length] = key("Mean distance from one keel's middle to the next.", gt=0)
    spacing_deviation: Maybe[si.Length] = key(
        "Standard deviation of lognormal spacings. Without it, spacings are exponential.", ge=0
    )
    min_depth: Maybe[si.Length] = key("The shallowest keel that the statistics count as a ridge.", ge=0)
    mean_depth: Maybe[si.Length] = key("Mean keel depth of the ridges.", gt=0)
    max_depth: Maybe[si.Length] = key("The deepest keel.", gt=0)
    keel_angle: Maybe[si.Angle] = key("Slope of the keels' sides to the horizontal.", gt=0, lt=math.pi / 2)
    bottom_width: si.Length = key("Width of the keels' flat bottoms.", 0.0, ge=0)

    def faults(self) -> Iterator[Fault]:
        least, mean, most = self.min_depth, self.mean_depth, self.max_depth
        if least is not None and mean and most and not (least < mean < most or least == mean == most):
            between = f"min_depth ({least:g} m) and max_depth ({most:g} m)"
            yield Fault("mean_depth", f"found {mean:g} m; it must lie between {between}")
        if self.length and self.mean_spacing and (count := self.length / self.mean_spacing) > MAX_MEAN_RIDGES:
            found = f"it puts {count:,.0f} ridges on the route, and the limit is {MAX_MEAN_RIDGES:,}"
            yield Fault("mean_spacing", f"{found}; widen it or shorten the route")


Ridges = RandomRidges  # its name in pickles from the first release


class Sweep(Table):
    """A parameter grid or Monte Carlo study, or both: each point of the grid then meets the same samples."""

    study: Study = key("What each run is: a ridge transit, or the rules' milling sequences.", "transit")
    samples: Maybe[Integer] = key(
        f"Number of random samples. Times the points of a grid, at most {MAX_RUNS:,} runs.", ge=1
    )
    seed: Integer = key("Seed of the random samples.", 0, ge=0, lt=2**63)
    confidence: Fraction = key("Confidence level of the intervals.", 0.95, ge=0.5, lt=1)
    stall_chance: Maybe[Fraction] = key(
        "The chance of a stall for which to find the motor's limit. Each run then takes about ten times as long.",
        gt=0,
        lt=1,
    )
    grid: Entries[GridAxis] = key("The keys of the grid.", (), max_length=MAX_VARIED_KEYS)
    random: Entries[RandomKey] = key("The keys that are drawn at random.", (), max_length=MAX_VARIED_KEYS)
    ridges: RandomRidges = subtable(RandomRidges)
