"""The ice along a ship's track. Depths are below the waterline."""

import math
from dataclasses import dataclass

import numpy as np

from icemill.models.numeric import Array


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
