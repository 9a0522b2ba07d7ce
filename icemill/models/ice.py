"""The ice along a ship's track, and random fields of ridges. Depths are below the waterline."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from icemill.models.arrays import formula, one_by_one
from icemill.models.numeric import Array, Numbers, where

__all__ = ["IceTrack", "Ridge", "RidgeField", "keel_depth", "ridge_spacing", "solid_thickness"]

# Below this |λ|, the cut-off exponential is uniform to within round-off.
_FLAT = 1e-6
_normal_quantile = one_by_one(NormalDist().inv_cdf)


@dataclass(frozen=True)
class Ridge:
    """A trapezoidal keel."""

    position: float  #: Of its middle along the track, in m.
    keel_depth: float  #: In m.
    keel_angle: float  #: Of its flanks to the horizontal, in rad.
    bottom_width: float = 0.0  #: In m.

    @property
    def toes(self) -> tuple[float, float]:
        """Where the keel begins and ends, in m."""
        half_width = self.bottom_width / 2.0 + self.keel_depth / math.tan(self.keel_angle)
        return self.position - half_width, self.position + half_width

    def depth(self, positions: float | Numbers) -> Array:
        """The depth, in m: H = clip(keel_depth − (abs(x − position) − bottom_width/2) tan(keel_angle), 0, keel_depth).

        Args:
            positions: x, in m.
        """
        rise = (np.abs(np.subtract(positions, self.position)) - self.bottom_width / 2.0) * math.tan(self.keel_angle)
        return np.clip(self.keel_depth - rise, 0.0, self.keel_depth)


@dataclass(frozen=True)
class IceTrack:
    """Level ice with ridges, or with a measured keel."""

    level_thickness: float  #: In m.
    consolidated_thickness: float  #: Of the solid layer over a keel, in m.
    ridges: tuple[Ridge, ...] = ()  #: In any order.
    #: Measured points of (rising position, depth) in m, with no keel beyond their ends.
    profile: tuple[tuple[float, float], ...] = ()

    def keel_depth(self, positions: Numbers) -> Array:
        """The depth H at each position, in m. Where ridges overlap, the deeper counts.

        Args:
            positions: Rising, in m.
        """
        positions = np.asarray(positions, float)
        depths = np.zeros_like(positions)
        if self.profile:
            knots, measured = np.array(self.profile).T
            depths = np.interp(positions, knots, measured, left=0.0, right=0.0)
        for ridge in self.ridges:
            under = slice(*np.searchsorted(positions, ridge.toes))
            depths[under] = np.maximum(depths[under], ridge.depth(positions[under]))
        return depths

    def solid_thicknesses(self, keel_depths: Numbers) -> Array:
        """The `solid_thickness` over each keel depth in this ice, in m.

        Args:
            keel_depths: In m.
        """
        return solid_thickness(keel_depths, self.level_thickness, self.consolidated_thickness)

    @property
    def deepest_keel(self) -> float:
        """The greatest depth of any ridge or of the profile, in m; 0 in level ice."""
        return max([ridge.keel_depth for ridge in self.ridges] + [depth for _, depth in self.profile], default=0.0)

    @property
    def keel_toes(self) -> tuple[float, float]:
        """Where the first keel begins and the last ends, in m; both 0 with none. A survey's level ice is no keel."""
        toes = [toe for ridge in self.ridges for toe in ridge.toes]
        if deep := [index for index, (_, depth) in enumerate(self.profile) if depth > self.level_thickness]:
            toes += self.profile[max(deep[0] - 1, 0)][0], self.profile[min(deep[-1] + 1, len(self.profile) - 1)][0]
        return min(toes, default=0.0), max(toes, default=0.0)

    @property
    def far_toe(self) -> float | None:
        """Where the last keel ends, in m, if there is one."""
        toes = [ridge.toes[1] for ridge in self.ridges]
        deep = [index for index, (_, depth) in enumerate(self.profile) if depth > 0.0]
        if deep:
            toes.append(self.profile[min(deep[-1] + 1, len(self.profile) - 1)][0])
        return max(toes, default=None)


@formula
def solid_thickness(keel_depth: float, level_thickness: float, consolidated_thickness: float) -> float:
    """The layer that the hull breaks and the propeller mills, in m: h = max(level, min(consolidated, H)).

    Args:
        keel_depth, level_thickness, consolidated_thickness: H and the two thicknesses, in m.

    >>> solid_thickness(5.0, 0.4, 2.0), solid_thickness(0.0, 0.4, 2.0)
    (2.0, 0.4)
    """
    return max(level_thickness, min(consolidated_thickness, keel_depth))


@dataclass(frozen=True)
class RidgeField:
    """The statistics of the ridges along a route. Depths and spacings are independent."""

    length: float  #: Along which their middles lie, in m.
    mean_spacing: float  #: In m.
    spacing_deviation: float | None  #: The standard deviation of lognormal spacings, in m; None for exponential ones.
    min_depth: float  #: In m.
    mean_depth: float  #: In m.
    max_depth: float  #: In m.
    keel_angle: float  #: Of the flanks to the horizontal, in rad.
    bottom_width: float = 0.0  #: In m.

    @property
    def margin(self) -> float:
        """Half the widest keel, in m. The route begins this far ahead, so the ship never starts in one."""
        return Ridge(0.0, self.max_depth, self.keel_angle, self.bottom_width).toes[1]

    @property
    def far_toe(self) -> float:
        """No keel reaches past this, in m."""
        return self.length + 2.0 * self.margin

    def ridges(self, chances: Iterator[float]) -> Iterator[Ridge]:
        """The ridges of one field, in order along the route.

        Args:
            chances: An endless supply from 0 to 1: for a spacing, a depth, the next spacing, and so on.
        """
        along = 0.0
        while (along := along + ridge_spacing(next(chances), self.mean_spacing, self.spacing_deviation)) <= self.length:
            depth = keel_depth(next(chances), self.min_depth, self.mean_depth, self.max_depth)
            yield Ridge(self.margin + along, depth, self.keel_angle, self.bottom_width)


@formula
def lognormal_parameters(mean: float, deviation: float) -> tuple[float, float]:
    """The median and the logarithm's standard deviation s: s² = ln(1 + (deviation/mean)²), median = mean e^(−s²/2).

    >>> [round(value, 4) for value in lognormal_parameters(1.0, 1.0)]
    [0.7071, 0.8326]
    """
    variance = math.log1p((deviation / mean) ** 2)
    return mean * math.exp(-variance / 2.0), math.sqrt(variance)


@formula
def ridge_spacing(chance: float, mean: float, deviation: float | None = None) -> float:
    """The spacing that a share of spacings falls below, in m.

    Exponential, −mean ln(1 − chance), as for ridges placed independently, from Hibler, Weeks and Mock (1972). With a
    standard deviation it is lognormal, from Wadhams and Davy (1986). We have not checked either paper.

    Args:
        chance: The share, between 0 and 1.
        mean, deviation: The mean spacing and its standard deviation, in m.

    >>> round(ridge_spacing(0.5, 200.0), 1), round(ridge_spacing(0.5, 200.0, 200.0), 1)
    (138.6, 141.4)
    """
    if deviation is None:
        return -mean * math.log1p(-chance)
    median, spread = lognormal_parameters(mean, deviation)
    return median * math.exp(spread * _normal_quantile(chance))


@formula
def keel_depth(chance: float, least: float, mean: float, most: float) -> float:
    """The depth, in m, that a share of keels falls below, for a density ∝ e^(−λx) in x = (H − least)/(most − least).

    Keel depths above a threshold are exponential, from Wadhams and Davy (1986), not checked. Choice: the distribution
    is cut off at `most`, and λ is fitted so that the mean after the cut is `mean`.

    Args:
        chance: The share, between 0 and 1.
        least, mean, most: The shallowest keel, the mean and the deepest, in m.

    >>> round(keel_depth(0.25, 4.0, 8.0, 12.0), 6), round(keel_depth(0.5, 0.0, 1.0, 100.0), 4)
    (6.0, 0.6931)
    """
    span = most - least
    # A mean past the middle needs a negative λ, whose distribution is the mirror image of that with a positive one.
    mirrored, alike = mean - least > span / 2.0, span == 0.0
    chance, excess = where(mirrored, 1.0 - chance, chance), where(mirrored, least + most - mean, mean) - least
    rate = _rate_for_mean(where(alike, 0.5, excess) / where(alike, 1.0, span))
    share = where(rate < _FLAT, chance, -math.log1p(chance * math.expm1(-rate)) / max(rate, _FLAT))
    return where(alike, mean, where(mirrored, least + most - (least + span * share), least + span * share))


@one_by_one
@lru_cache(maxsize=64)
def _rate_for_mean(mean: float) -> float:
    """The λ at which 1/λ − 1/(e^λ − 1) is this mean, of at most a half."""
    from scipy.optimize import brentq

    def excess(rate: float) -> float:
        return 1.0 / rate + math.exp(-rate) / math.expm1(-rate) - mean

    return 0.0 if excess(_FLAT) <= 0.0 else float(brentq(excess, _FLAT, 2.0 / mean))
