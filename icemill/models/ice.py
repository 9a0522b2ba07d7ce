"""The ice along a ship's track, and random fields of ridges. Depths are below the waterline."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from icemill.models.numeric import Array

# Below this |λ|, the cut-off exponential is uniform to within round-off.
_FLAT = 1e-6


@dataclass(frozen=True)
class Ridge:
    """A trapezoidal keel centred on `position`, with flanks at `keel_angle` (rad) to the horizontal."""

    position: float
    keel_depth: float
    keel_angle: float
    bottom_width: float = 0.0

    @property
    def toes(self) -> tuple[float, float]:
        """Where the keel begins and ends."""
        half_width = self.bottom_width / 2.0 + self.keel_depth / math.tan(self.keel_angle)
        return self.position - half_width, self.position + half_width

    def depth(self, positions: Array) -> Array:
        """H = clip(keel_depth − (|x − position| − bottom_width/2) tan(keel_angle), 0, keel_depth)."""
        rise = (np.abs(positions - self.position) - self.bottom_width / 2.0) * math.tan(self.keel_angle)
        return np.clip(self.keel_depth - rise, 0.0, self.keel_depth)


@dataclass(frozen=True)
class IceTrack:
    """Level ice with ridges, or with a measured `profile` of (rising position, depth) and no keel beyond its ends."""

    level_thickness: float
    consolidated_thickness: float
    ridges: tuple[Ridge, ...] = ()
    profile: tuple[tuple[float, float], ...] = ()

    def keel_depth(self, positions: Array) -> Array:
        """H at rising positions. Where ridges overlap, the deeper counts."""
        depths = np.zeros_like(positions)
        if self.profile:
            knots, measured = np.array(self.profile).T
            depths = np.interp(positions, knots, measured, left=0.0, right=0.0)
        for ridge in self.ridges:
            under = slice(*np.searchsorted(positions, ridge.toes))
            depths[under] = np.maximum(depths[under], ridge.depth(positions[under]))
        return depths

    def solid_thicknesses(self, keel_depths: Array) -> Array:
        """`solid_thickness` for many depths at once."""
        return np.clip(keel_depths, self.level_thickness, max(self.level_thickness, self.consolidated_thickness))

    @property
    def deepest_keel(self) -> float:
        """The greatest depth of any ridge or of the profile, in m; 0 in level ice."""
        return max([ridge.keel_depth for ridge in self.ridges] + [depth for _, depth in self.profile], default=0.0)

    @property
    def far_toe(self) -> float | None:
        """Where the last keel ends, if there is one."""
        toes = [ridge.toes[1] for ridge in self.ridges]
        deep = [index for index, (_, depth) in enumerate(self.profile) if depth > 0.0]
        if deep:
            toes.append(self.profile[min(deep[-1] + 1, len(self.profile) - 1)][0])
        return max(toes, default=None)


def solid_thickness(keel_depth: float, level_thickness: float, consolidated_thickness: float) -> float:
    """h = max(level, min(consolidated, H)): the layer that the hull breaks and the propeller mills.

    >>> solid_thickness(5.0, 0.4, 2.0), solid_thickness(0.0, 0.4, 2.0)
    (2.0, 0.4)
    """
    return max(level_thickness, min(consolidated_thickness, keel_depth))


@dataclass(frozen=True)
class RidgeField:
    """The statistics of the ridges whose middles lie along `length`. Depths and spacings are independent."""

    length: float
    mean_spacing: float
    spacing_deviation: float | None
    min_depth: float
    mean_depth: float
    max_depth: float
    keel_angle: float
    bottom_width: float = 0.0

    @property
    def margin(self) -> float:
        """Half the width of the widest keel. The route begins this far ahead, so the ship never starts in one."""
        return Ridge(0.0, self.max_depth, self.keel_angle, self.bottom_width).toes[1]

    @property
    def far_toe(self) -> float:
        """No keel reaches past this."""
        return self.length + 2.0 * self.margin

    def ridges(self, chances: Iterator[float]) -> Iterator[Ridge]:
        """One field, from an endless supply of chances: a spacing, a depth, the next spacing, and so on."""
        along = 0.0
        while (along := along + ridge_spacing(next(chances), self.mean_spacing, self.spacing_deviation)) <= self.length:
            depth = keel_depth(next(chances), self.min_depth, self.mean_depth, self.max_depth)
            yield Ridge(self.margin + along, depth, self.keel_angle, self.bottom_width)


def lognormal_parameters(mean: float, deviation: float) -> tuple[float, float]:
    """The median and the logarithm's standard deviation s: s² = ln(1 + (deviation/mean)²), median = mean e^(−s²/2).

    >>> [round(value, 4) for value in lognormal_parameters(1.0, 1.0)]
    [0.7071, 0.8326]
    """
    variance = math.log1p((deviation / mean) ** 2)
    return mean * math.exp(-variance / 2.0), math.sqrt(variance)


def ridge_spacing(chance: float, mean: float, deviation: float | None = None) -> float:
    """The spacing in m that this share of spacings falls below.

    Exponential, −mean ln(1 − chance), as for ridges placed independently (Hibler, Weeks and Mock, 1972). With a
    standard deviation it is lognormal (Wadhams and Davy, 1986). We have not checked either paper.

    >>> round(ridge_spacing(0.5, 200.0), 1), round(ridge_spacing(0.5, 200.0, 200.0), 1)
    (138.6, 141.4)
    """
    if deviation is None:
        return -mean * math.log1p(-chance)
    median, spread = lognormal_parameters(mean, deviation)
    return median * math.exp(spread * NormalDist().inv_cdf(chance))


def keel_depth(chance: float, least: float, mean: float, most: float) -> float:
    """The depth in m that this share of keels falls below, for a density ∝ e^(−λx) in x = (H − least)/(most − least).

    Keel depths above a threshold are exponential (Wadhams and Davy, 1986, not checked). Choice: the distribution is
    cut off at `most`, and λ is fitted so that the mean after the cut is `mean`.

    >>> round(keel_depth(0.25, 4.0, 8.0, 12.0), 6), round(keel_depth(0.5, 0.0, 1.0, 100.0), 4)
    (6.0, 0.6931)
    """
    span = most - least
    if span == 0.0:
        return mean
    if mean - least > span / 2.0:
        return least + most - keel_depth(1.0 - chance, least, least + most - mean, most)
    rate = _rate_for_mean((mean - least) / span)
    return least + span * (chance if rate < _FLAT else -math.log1p(chance * math.expm1(-rate)) / rate)


@lru_cache(maxsize=64)
def _rate_for_mean(mean: float) -> float:
    """The λ at which 1/λ − 1/(e^λ − 1) is this mean, of at most a half."""
    from scipy.optimize import brentq

    def excess(rate: float) -> float:
        return 1.0 / rate + math.exp(-rate) / math.expm1(-rate) - mean

    return 0.0 if excess(_FLAT) <= 0.0 else float(brentq(excess, _FLAT, 2.0 / mean))
