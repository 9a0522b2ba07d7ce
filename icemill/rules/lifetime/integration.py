"""The whole spectrum in closed form, by integrating the distributions of the loads."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from icemill.models.numeric import Array
from icemill.rules.lifetime.magnification import Magnification, blade_load_range
from icemill.rules.lifetime.population import LOG_SIZE_DEVIATION, LOG_SIZE_MEAN, BladeLoads, Curve, Population
from icemill.rules.load_count import exceedance_probability


@dataclass(frozen=True)
class Integrator:
    """The expected number of ranges at or above any level."""

    population: Population

    def blade_ranges(self, magnification: Magnification) -> Curve:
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
