"""A sweep's design: what each row sets. It depends on the case alone, never on who runs the rows or when."""

import hashlib
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import numpy as np

from icemill.cases.assembly.sweep import VariedKey, count_runs, read_ridge_field, read_varied
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.limits import MAX_RIDGES
from icemill.cases.schema.case import Case
from icemill.cases.schema.fields import SI
from icemill.errors import CaseError, Fault
from icemill.models.ice import lognormal_parameters
from icemill.models.numeric import Array
from icemill.version import __version__

# Each combination of values that are not plain numbers is read and kept as a case of its own.
MAX_VARIANTS = 2_000
# A field's first ridges are quasi-random. In many more dimensions that gains nothing, so the rest are pseudo-random.
_QUASI_RANDOM_RIDGES = 6
_CHANCE_STEPS = 2**52
_SOBOL_BITS = 30
# With less than this share of a distribution between its cut-offs, they are a slip.
_LEAST_SHARE = 1e-9


@dataclass(frozen=True)
class Plan:
    """All that is needed to run one row anywhere. Its case has read every file already."""

    row: int
    sample: int
    variant: Case
    numbers: dict[str, float]
    ridge_chances: list[float]

    def case(self) -> Case:
        """The row's own case, with its values set and its ridges laid out."""
        values = {key: number if isinstance(number, int) else SI(number) for key, number in self.numbers.items()}
        case = self.variant.with_values(values) if values else self.variant
        if not (field := read_ridge_field(Inputs(case))):
            return case
        ridges = islice(field.ridges(self._chances()), MAX_RIDGES + 1)
        tables = [{name: SI(value) for name, value in vars(ridge).items()} for ridge in ridges]
        track: dict[str, Any] = {str(KEY.ice.ridge): tables}
        if case.transit.distance is None and case.ship.length:
            track[str(KEY.transit.distance)] = SI(field.far_toe + case.ship.length)
        return case.with_values(track)

    def _chances(self) -> Iterator[float]:
        yield from self.ridge_chances
        generator = np.random.default_rng([self.variant.sweep.seed, self.sample])
        while True:
            yield from ((generator.integers(_CHANCE_STEPS, size=64) + 0.5) / _CHANCE_STEPS).tolist()


@dataclass(frozen=True, eq=False)
class Design:
    """Row r is sample r % `samples` at grid point r // `samples`. The grid's last key changes fastest.

    `columns` holds each key's value in each row, or the place of its text.
    """

    points: int
    samples: int
    grid: list[VariedKey]
    random: list[VariedKey]
    columns: dict[str, Array]
    ridge_chances: Array
    variants: dict[tuple[int, ...], Case]

    def __len__(self) -> int:
        return self.points * self.samples

    @property
    def varied(self) -> list[VariedKey]:
        return [*self.grid, *self.random]

    @property
    def is_random(self) -> bool:
        return bool(self.random or self.ridge_chances.size)

    def plan(self, row: int) -> Plan:
        varied, sample = self.varied, row % self.samples
        places = tuple(int(self.columns[one.key][row]) for one in varied if one.texts)
        numbers = {
            one.key: (int if one.whole else float)(self.columns[one.key][row]) for one in varied if not one.texts
        }
        return Plan(row, sample, self.variants[places], numbers, self.ridge_chances[sample].tolist())

    def identity(self) -> str:
        """A hash that changes with the case, with any file that it or a varied value names, and with icemill."""
        digest = hashlib.sha256(__version__.encode())
        for variant in self.variants.values():
            digest.update(variant.fingerprint().encode())
        return digest.hexdigest()


def read_design(inputs: Inputs) -> Design:
    """The design of the case's [sweep]. Every grid point meets the same samples, so points differ by the grid alone."""
    points, samples = count_runs(inputs)
    grid, random = read_varied(inputs)
    variants = _read_variants(inputs, [one for one in (*grid, *random) if one.texts])
    dimensions = len(random) + 2 * _QUASI_RANDOM_RIDGES * inputs.given(KEY.sweep.ridges)
    chances = draw_chances(samples, dimensions, inputs.read.sweep.seed if dimensions else 0)

    columns, stride = {}, points * samples
    for axis in grid:
        stride //= axis.levels
        columns[axis.key] = np.resize(np.repeat(_level_values(axis), stride), points * samples)
    columns |= {one.key: np.tile(_values_at(one, chances[:, place]), points) for place, one in enumerate(random)}
    return Design(points, samples, grid, random, columns, chances[:, len(random) :], variants)


def _read_variants(inputs: Inputs, varied: list[VariedKey]) -> dict[tuple[int, ...], Case]:
    if (count := math.prod(one.levels for one in varied)) > MAX_VARIANTS:
        found = f"the values that are not plain numbers make {count:,} combinations, and the limit is {MAX_VARIANTS:,}"
        raise inputs.fault(KEY.sweep, f"{found}. Split it into several sweeps.")
    return {
        places: inputs.case.with_values([f"{one.key}={one.texts[at]}" for one, at in zip(varied, places, strict=True)])
        for places in product(*(range(one.levels) for one in varied))
    }


def draw_chances(samples: int, dimensions: int, seed: int) -> Array:
    """The first points of a scrambled Sobol' sequence, one to a row. More samples extend fewer. None is 0 or 1."""
    if not dimensions:
        return np.empty((samples, 0))
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")
        points: Array = qmc.Sobol(dimensions, bits=_SOBOL_BITS, rng=seed).random(samples)
    points += 0.5 ** (_SOBOL_BITS + 1)
    return points


def _values_at(varied: VariedKey, chances: Array) -> Array:
    """The value that each chance stands for. For a choice among texts it is the text's place."""
    if varied.distribution == "choice":
        steps = np.cumsum(varied.weights or np.ones(varied.levels))
        return _level_values(varied)[np.searchsorted(steps / steps[-1], chances)]
    least, most = varied.parameters.get("min", -math.inf), varied.parameters.get("max", math.inf)
    if varied.whole and varied.distribution == "uniform":
        least, most = math.ceil(least), math.floor(most)
        return least + np.floor(chances * (most - least + 1))
    shape = _distribution(varied.distribution, varied.parameters)
    below, above = shape.cdf(least), shape.cdf(most)
    if not above - below > _LEAST_SHARE:
        message = f"almost none of the distribution of {varied.key} lies between its min and max; check their units"
        raise CaseError([Fault(str(KEY.sweep.random), message)])
    values: Array = np.clip(shape.ppf(below + chances * (above - below)), least, most)
    return np.rint(values) if varied.whole else values


def _level_values(varied: VariedKey) -> Array:
    """A key's listed numbers, or the places of its texts."""
    return np.array(varied.numbers or range(varied.levels), dtype=float)


def _distribution(name: str, parameters: dict[str, float]) -> Any:
    from scipy import stats

    match name, parameters:
        case "uniform", {"min": least, "max": most}:
            return stats.uniform(least, most - least)
        case "loguniform", {"min": least, "max": most}:
            return stats.loguniform(least, most)
        case "triangular", {"min": least, "mode": mode, "max": most}:
            return stats.triang((mode - least) / (most - least), least, most - least)
        case "normal", {"mean": mean, "deviation": deviation}:
            return stats.norm(mean, deviation)
        case "lognormal", {"mean": mean, "deviation": deviation}:
            median, spread = lognormal_parameters(mean, deviation)
            return stats.lognorm(spread, scale=median)
        case "exponential", {"mean": mean}:
            return stats.expon(scale=mean)
    return stats.weibull_min(parameters["shape"], scale=parameters["scale"])
