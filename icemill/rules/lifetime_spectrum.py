"""The lifetime spectrum of load ranges at a thruster's strut.

Source: Winter Navigation Research Board report 96 (VTT, 2017), called report 96 below.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from icemill.models.contact.block import ICE_DENSITY
from icemill.models.numeric import Array, highest_holding
from icemill.rules.classes import IceClass
from icemill.rules.load_cycles import exceedance_probability
from icemill.rules.thruster_loads import first_order_share, impact_force

__all__ = [
    "SCENARIOS",
    "BladeLoads",
    "Blocks",
    "BodyImpacts",
    "Integrator",
    "Magnification",
    "Population",
    "blade_load_range",
    "count_factor",
    "equivalent_range",
    "fatigue_blocks",
    "lifetime_population",
    "max_range",
]

# Thirds typed as 33.3 % pass; a missing 1 % does not.
SHARE_TOLERANCE = 0.002


@dataclass(frozen=True)
class Magnification:
    """How much of a blade's load the thruster's body feels, by the power at which the load comes."""

    power: tuple[float, ...]  #: The top of each band, as a share of full power.
    forward: tuple[float, ...]  #: Each band's share of the forward loads.
    backward: tuple[float, ...]  #: Its share of the backward loads.
    factors: tuple[float, ...]  #: Its dynamic magnification C_DM.

    def __post_init__(self) -> None:
        for direction, shares in (("forward", self.forward), ("backward", self.backward)):
            if min(shares) < 0.0:
                raise ValueError(f"a share of {direction} loads is {100 * min(shares):g} %; none may be negative")
            if not math.isclose(sum(shares), 1.0, abs_tol=SHARE_TOLERANCE):
                raise ValueError(
                    f"the shares of {direction} loads add up to {100 * sum(shares):g} %; make them add up to 100 %"
                )
        if min(self.factors) <= 0.0:
            raise ValueError(f"a magnification is {min(self.factors):g}; each must be above 0, and 1 means none")


_POWER = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_FORWARD = (0.0, 0.02, 0.02, 0.02, 0.02, 0.02, 0.1, 0.2, 0.3, 0.3)
_BACKWARD = (0.0, 0.3, 0.3, 0.2, 0.1, 0.02, 0.02, 0.02, 0.02, 0.02)
_RESONANT_FACTOR = 5.0


def _resonant_at(power: float | None) -> Magnification:
    factors = tuple(_RESONANT_FACTOR if band == power else 1.0 for band in _POWER)
    return Magnification(_POWER, _FORWARD, _BACKWARD, factors)


SCENARIOS: Mapping[str, Magnification] = {
    "none": _resonant_at(None),
    "typical": _resonant_at(0.7),
    "worst": _resonant_at(1.0),
}


def blade_load_range(load: float, magnification: float, blades: int) -> float:
    """The range that the body feels from a blade load, in N: 2 C_DM C_q1 F. Source: report 96, 3.2.4 and 3.4.

    Args:
        load: F, in N.
        magnification, blades: C_DM, and the number of blades Z.

    >>> blade_load_range(1000.0, 5.0, 3)
    3750.0
    """
    return 2.0 * magnification * first_order_share(blades) * load


COUNT_FACTOR = 1.2
FORWARD_SHARE = 0.8
TOP_SPEED = 12 * 1852 / 3600
# ln(ℓ/m) of a block's side is normal (Tuovinen 1979).
LOG_SIZE_MEAN = -0.563
LOG_SIZE_DEVIATION = 0.358
# With fewer, "exceeded once" lies in the body of a distribution and not in its tail.
FEWEST_LOADS = 100.0

Curve: TypeAlias = Callable[[Array], Array]
"""The number of ranges at or above each level, given in N."""


@dataclass(frozen=True)
class BladeLoads:
    """The blade loads in one direction, on a Weibull spectrum."""

    count: float  #: How many there are.
    largest: float  #: Where the spectrum is cut off, in N.
    shape: float  #: The spectrum's Weibull shape k.


@dataclass(frozen=True)
class BodyImpacts:
    """The blocks that strike the body. One of side ℓ at speed v gives F₁ (ℓ v/(1 m × 12 kn))^p."""

    count: float  #: How many there are.
    block_thickness: float  #: In m.
    reference: float  #: F₁, in N.
    exponent: float  #: p.


@dataclass(frozen=True)
class Population:
    """Every load of a thruster's life."""

    blades: int  #: The number of blades Z.
    forward: BladeLoads  #: The forward blade loads.
    backward: BladeLoads  #: The backward ones.
    body: BodyImpacts  #: The impacts on the body.

    @property
    def blade_loads(self) -> float:
        """Z N_ice."""
        return self.forward.count + self.backward.count

    @property
    def total(self) -> float:
        """N_t."""
        return self.blade_loads + self.body.count


class Counter(Protocol):
    """A way to count a population's ranges: by integration, or by drawing every load."""

    def blade_ranges(self, magnification: Magnification) -> Curve: ...

    def body_ranges(self) -> Curve: ...


def count_factor(struck_area: float, swept_area: float, hits_per_block: float) -> float:
    """C_nice = 1 + A₁/(n_b A₂): all loads over blade loads.

    *Choice:* the equation is rebuilt from the report's definitions. Source: report 96, 3.1.

    Args:
        struck_area, swept_area: A₁, on which ice strikes the body, and A₂, which the blades sweep, in m².
        hits_per_block: The number n_b of blade loads from one block.

    >>> count_factor(2.0, 10.0, 2.0)
    1.1
    """
    return 1.0 + struck_area / (hits_per_block * swept_area)


def block_thickness(design_mass: float, impacts: float) -> float:
    """The h in m for which one block in `impacts` has ρ ℓ² h ≥ m_ice.

    >>> round(block_thickness(8670.0, 3e8), 2)
    0.47
    """
    largest_side = math.exp(LOG_SIZE_MEAN - LOG_SIZE_DEVIATION * NormalDist().inv_cdf(1.0 / impacts))
    return design_mass / (ICE_DENSITY * largest_side**2)


def body_impacts(ice_class: IceClass, count: float, radius: float) -> BodyImpacts:
    """Blocks that strike a hub or pod of the given radius, each with the rules' F_ti for its own mass and speed."""
    if count == 0.0:
        return BodyImpacts(0.0, 0.0, 1.0, 1.0)
    thickness = block_thickness(ice_class.block_mass, count)
    # F_ti is a power of m v², so any block acts as the design block at the speed that has the same energy.
    speed = TOP_SPEED * math.sqrt(ICE_DENSITY * thickness / ice_class.block_mass)
    force, doubled = (impact_force(ice_class, speed=v, radius=radius).value for v in (speed, 2.0 * speed))
    return BodyImpacts(count, thickness, force, math.log2(doubled / force))


def lifetime_population(
    ice_class: IceClass,
    *,
    blades: int,
    blade_loads: float,
    total_loads: float,
    forward_force: float,
    backward_force: float,
    shape: float,
    radius: float,
) -> Population:
    """Every load of a life: N_t split into 0.8 Z N_ice forward loads, 0.2 Z N_ice backward ones, and body impacts.
    Source: report 96, 3.1 to 3.3.

    Args:
        ice_class: One of `ICE_CLASSES`.
        blades: The number of blades Z.
        blade_loads, total_loads: The number of ice loads on all blades, Z·N_ice, and that of all loads, N_t.
        forward_force, backward_force: F_f and F_b, in N.
        shape: The spectrum's Weibull shape k.
        radius: Of the hub, or of a pushing unit's pod, in m.
    """
    impacts = total_loads - blade_loads
    if min(blade_loads, impacts or math.inf) < FEWEST_LOADS:
        raise ValueError(
            f"{blade_loads:.3g} blade loads and {impacts:.3g} body impacts are too few for a lifetime spectrum; "
            f"each must be at least {FEWEST_LOADS:g}"
        )
    return Population(
        blades=blades,
        forward=BladeLoads(FORWARD_SHARE * blade_loads, forward_force, shape),
        backward=BladeLoads(blade_loads - FORWARD_SHARE * blade_loads, backward_force, shape),
        body=body_impacts(ice_class, impacts, radius),
    )


@dataclass(frozen=True)
class Integrator:
    """The whole spectrum in closed form, by integrating the distributions of the loads."""

    population: Population  #: Every load of the thruster's life.

    def blade_ranges(self, magnification: Magnification) -> Curve:
        """The blade loads' spectrum: a function for the expected number of ranges at or above each level in N.

        Args:
            magnification: One of `SCENARIOS`, or a table of the user's own.
        """
        population = self.population
        weights: defaultdict[tuple[BladeLoads, float], float] = defaultdict(float)
        for loads, shares in (population.forward, magnification.forward), (population.backward, magnification.backward):
            for share, factor in zip(shares, magnification.factors, strict=True):
                weights[loads, blade_load_range(loads.largest, factor, population.blades)] += share / sum(shares)

        def curve(levels: Array) -> Array:
            parts = [w * weibull_counts(levels, top, loads.count, loads.shape) for (loads, top), w in weights.items()]
            return np.asarray(np.sum(parts, axis=0))

        return curve

    def body_ranges(self) -> Curve:
        """The body impacts' spectrum: a function for the expected number of ranges at or above each level in N."""
        body = self.population.body

        def curve(levels: Array) -> Array:
            sizes = (levels / body.reference) ** (1.0 / body.exponent)
            return np.array([body.count * size_speed_exceedance(size) for size in sizes.tolist()])

        return curve


def weibull_counts(levels: Array, largest: float, count: float, shape: float) -> Array:
    """The rules' spectrum as counts. It is cut off: one load stands at `largest`, and none above.

    >>> weibull_counts(np.array([0.0, 5.0, 10.0, 11.0]), 10.0, 1e6, 1.0).round(6).tolist()
    [1000000.0, 1000.0, 1.0, 0.0]
    """
    shares = (levels / largest).tolist()
    return np.array([count * exceedance_probability(s, count=count, shape=shape) if s <= 1.0 else 0.0 for s in shares])


def size_speed_exceedance(x: float) -> float:
    """P(ℓ u ≥ x) for a log-normal block side ℓ in m, and u uniform on 0 to 1.

    It is the mean of max(1 − x/ℓ, 0), which is Φ(d) − x e^(σ²/2 − μ) Φ(d − σ) with d = (μ − ln x)/σ.

    >>> size_speed_exceedance(0.0), round(size_speed_exceedance(0.1), 4)
    (1.0, 0.8128)
    """
    if x <= 0.0:
        return 1.0
    mu, sigma = LOG_SIZE_MEAN, LOG_SIZE_DEVIATION
    d = (mu - math.log(x)) / sigma
    return max(_normal_below(d) - x * math.exp(sigma**2 / 2.0 - mu) * _normal_below(d - sigma), 0.0)


def _normal_below(z: float) -> float:
    """Φ by erfc, which keeps its digits far into the lower tail."""
    return 0.5 * math.erfc(-z / math.sqrt(2.0))


BATCH = 1 << 17
BINS = 1 << 14
# The bins reach a block this many deviations large; about one in 10¹⁹ is larger.
_LARGEST_SIZE = math.exp(LOG_SIZE_MEAN + 9.0 * LOG_SIZE_DEVIATION)
_BIN_EDGES = np.linspace(0.0, 1.0, BINS + 1)
_FORWARD_STREAM, _BACKWARD_STREAM, _BODY_STREAM = range(3)


class Sampler:
    """The ranges of one simulated life. The same seed gives the same life.

    Report 96 finds its spectrum so. Loads are drawn a batch at a time and only counted into bins, so memory is bounded.
    Scenarios with the same shares of power see the same loads. `advance` is told how many were just drawn.
    """

    def __init__(self, population: Population, seed: int, advance: Callable[[int], None] = lambda _: None) -> None:
        self._population, self._seed, self._advance = population, seed, advance
        self._drawn: dict[tuple[int, tuple[float, ...]], list[Array]] = {}

    def blade_ranges(self, magnification: Magnification) -> Curve:
        population = self._population
        directions = (
            (_FORWARD_STREAM, population.forward, magnification.forward),
            (_BACKWARD_STREAM, population.backward, magnification.backward),
        )
        bands = [
            (counts, blade_load_range(loads.largest, factor, population.blades))
            for stream, loads, shares in directions
            for counts, factor in zip(self._bands(stream, loads, shares), magnification.factors, strict=True)
        ]
        return lambda levels: np.sum([_look_up(counts, levels / top) for counts, top in bands], axis=0)

    def body_ranges(self) -> Curve:
        body, random = self._population.body, self._random(_BODY_STREAM)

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


# A count that is 1 in exact arithmetic must not fall below it by rounding.
ONCE = 1.0 - 1e-9
_STEPS = 4000


class Blocks(NamedTuple):
    """A spectrum of load ranges, cut into blocks."""

    ranges: Array  #: In N, largest first.
    cycles: Array  #: The number of each.


def added(first: Curve, second: Curve) -> Curve:
    return lambda levels: first(levels) + second(levels)


def straight_spectrum(largest: float, count: float) -> Curve:
    """The Weibull spectrum of shape 1, which is a straight line against the logarithm of the count."""
    return lambda levels: weibull_counts(levels, largest, count, 1.0)


def max_range(curve: Curve) -> float:
    """The largest range that is reached once in a lifetime, in N; 0 if there are no loads.

    Args:
        curve: The number of ranges at or above each level in N.

    >>> round(max_range(straight_spectrum(5e6, 1e9)))
    5000000
    """
    # Bisection, as the curve steps down wherever a kind of load is cut off.
    return highest_holding(lambda level: bool(curve(np.array([level]))[0] >= ONCE), 1.0, 2.0**-52)


def fatigue_blocks(curve: Curve, largest: float, blocks: int) -> Blocks:
    """Blocks in equal steps of range. Each takes the top of its step, which is the safe side.
    Source: the blocks of UR I3 6.5.

    Args:
        curve: The number of ranges at or above each level in N.
        largest: The `max_range`, in N.
        blocks: How many to make.

    >>> blocks = fatigue_blocks(straight_spectrum(10.0, 1e4), 10.0, 2)
    >>> blocks.ranges.tolist(), blocks.cycles.round().tolist()
    ([10.0, 5.0], [100.0, 9900.0])
    """
    edges = np.linspace(largest, 0.0, blocks + 1)
    return Blocks(edges[:-1], np.diff(curve(edges[1:]), prepend=0.0))


def equivalent_range(curve: Curve, largest: float, slope: float, cycles: float) -> float:
    """The range, in N, that does the spectrum's damage in a given number of cycles: (Σ nᵢ ΔFᵢ^m/N)^(1/m).
    The sum is the integral of the count over ΔF^m. There is no fatigue limit. Source: Miner's rule.

    Args:
        curve: The number of ranges at or above each level in N.
        largest: The `max_range`, in N.
        slope, cycles: m of the S-N line, and N.

    >>> round(equivalent_range(lambda levels: 8.0 + 0.0 * levels, 3.0, 3.0, 1.0), 6)
    6.0
    """
    # Fine steps at the bottom, where nearly all the loads are.
    edges = np.linspace(0.0, 1.0, _STEPS + 1) ** 2
    damage = float(curve(largest * (edges[:-1] + edges[1:]) / 2.0) @ np.diff(edges**slope))
    return largest * math.pow(damage / cycles, 1.0 / slope)


def shortfalls(curve: Curve, reference: Curve, largest: float) -> tuple[tuple[float, float], ...]:
    """The spans of range, up to `largest`, in which `reference` counts fewer loads than `curve`."""
    levels = np.linspace(0.0, largest, _STEPS + 1)
    short = np.concatenate([[False], curve(levels) * ONCE > reference(levels), [False]])
    changes = np.flatnonzero(np.diff(short)).reshape(-1, 2)
    # A single level is rounding: a drawn life has a whole number of loads, and the reference need not.
    return tuple((float(levels[first]), float(levels[after - 1])) for first, after in changes if after > first + 1)
