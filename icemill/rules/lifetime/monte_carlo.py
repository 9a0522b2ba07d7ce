"""The spectrum as report 96 finds it, by drawing every load of a lifetime.

Loads are drawn a batch at a time and only counted into bins, so memory does not depend on their number.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from icemill.models.numeric import Array
from icemill.rules.lifetime.magnification import Magnification, blade_load_range
from icemill.rules.lifetime.population import LOG_SIZE_DEVIATION, LOG_SIZE_MEAN, BladeLoads, Curve, Population

BATCH = 1 << 17
BINS = 1 << 14
# The bins reach a block this many deviations large; about one in 10¹⁹ is larger.
_LARGEST_SIZE = math.exp(LOG_SIZE_MEAN + 9.0 * LOG_SIZE_DEVIATION)
_BIN_EDGES = np.linspace(0.0, 1.0, BINS + 1)
_FORWARD, _BACKWARD, _BODY = range(3)


class Sampler:
    """The ranges of one simulated life. The same seed gives the same life.

    Scenarios with the same shares of power see the same loads. `advance` is told how many were just drawn.
    """

    def __init__(self, population: Population, seed: int, advance: Callable[[int], None] = lambda _: None) -> None:
        self._population, self._seed, self._advance = population, seed, advance
        self._drawn: dict[tuple[int, tuple[float, ...]], list[Array]] = {}

    def blade_ranges(self, magnification: Magnification) -> Curve:
        population = self._population
        directions = (
            (_FORWARD, population.forward, magnification.forward),
            (_BACKWARD, population.backward, magnification.backward),
        )
        bands = [
            (counts, blade_load_range(loads.largest, factor, population.blades))
            for stream, loads, shares in directions
            for counts, factor in zip(self._bands(stream, loads, shares), magnification.factors, strict=True)
        ]
        return lambda levels: np.sum([_look_up(counts, levels / top) for counts, top in bands], axis=0)

    def body_ranges(self) -> Curve:
        body, random = self._population.body, self._random(_BODY)

        def draw(size: int) -> Array:
            sides = np.exp(random.normal(LOG_SIZE_MEAN, LOG_SIZE_DEVIATION, size))
            return (sides * random.random(size) / _LARGEST_SIZE) ** body.exponent

        counts = self._count(draw, round(body.count))
        return lambda levels: _look_up(counts, levels / (body.reference * _LARGEST_SIZE**body.exponent))

    def _bands(self, stream: int, loads: BladeLoads, shares: tuple[float, ...]) -> list[Array]:
        """For each band of power, the counts of one direction's loads, by their share of its largest."""
        if (stream, shares) not in self._drawn:
            random = self._random(stream)

            def draw(size: int) -> Array:
                return (random.standard_exponential(size) / math.log(loads.count)) ** (1.0 / loads.shape)

            in_band = random.multinomial(round(loads.count), np.array(shares) / sum(shares))
            self._drawn[stream, shares] = [self._count(draw, int(count)) for count in in_band]
        return self._drawn[stream, shares]

    def _count(self, draw: Callable[[int], Array], total: int) -> Array:
        """How many of `total` draws lie at or above each bin edge. A draw above 1 is cut off there."""
        bins = np.zeros(BINS + 1, dtype=np.int64)
        for start in range(0, total, BATCH):
            size = min(BATCH, total - start)
            bins += np.bincount(np.minimum(draw(size) * BINS, BINS).astype(np.intp), minlength=BINS + 1)
            self._advance(size)
        return bins[::-1].cumsum()[::-1].astype(float)

    def _random(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self._seed, stream])


def loads_to_draw(population: Population, tables: Iterable[Magnification]) -> int:
    """How many loads a `Sampler` draws for these scenarios."""
    forward, backward = map(set, zip(*((table.forward, table.backward) for table in tables), strict=True))
    counts = len(forward) * round(population.forward.count), len(backward) * round(population.backward.count)
    return sum(counts) + round(population.body.count)


def _look_up(counts: Array, shares: Array) -> Array:
    return np.asarray(np.interp(shares, _BIN_EDGES, counts, right=0.0))
