"""A ship in surge, and its resistance in solid ice and in a ridge's keel.

A keel's resistance is tabulated along the track, in a time proportional to its length, for the hull's leading end at
each point. Ice before the first point is not counted, so start one ship length early.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from icemill.models.arrays import formula
from icemill.models.numeric import Array, Numbers, everywhere

__all__ = ["Hull", "Ship", "keel_resistance", "level_ice_resistance", "pressure_keel", "rubble_keel"]

KeelModel = Literal["pressure", "rubble"]
SPEED_EXPONENTS: dict[KeelModel, float] = {"pressure": 0.66, "rubble": 0.0}


class Hull(NamedTuple):
    """Main dimensions. The entrance is the end that leads: the stern, going stern first."""

    length: float  #: L, in m.
    breadth: float  #: B, in m.
    draught: float  #: T, in m.
    entrance_angle: float  #: φ, the slope of the leading end to the horizontal, in rad.
    entrance_length: float  #: L_e, in m.
    parallel_length: float  #: L_p, in m.
    #: α, the half angle of the waterline there, in rad; 0 if unknown. Only `rubble_keel` uses it.
    waterline_angle: float = 0.0


@dataclass(frozen=True)
class Ship:
    """A hull with identical, equally loaded propellers."""

    hull: Hull  #: Its main dimensions.
    displacement: float  #: In kg.
    added_mass: float  #: As a share of the displacement.
    propellers: int  #: How many.
    thrust_deduction: float  #: t, dimensionless.
    wake_fraction: float = 0.0  #: w, dimensionless.
    #: At rated power, in m/s. It fixes c_w in the resistance c_w V², where there is no table.
    open_water_speed: float | None = None
    resistance: tuple[tuple[float, float], ...] = ()  #: In open water, as points of (rising speed in m/s, force in N).


@formula
def level_ice_resistance(hull: Hull, thickness: float, speed: float) -> float:
    """The resistance R = C₁ + C₂V, in N, from Riska et al. (1997). As printed, in kN and with φ in degrees:

        C₁ = 0.23 B L_p h/(2T/B + 1) + (1 + 0.021φ)(4.58 B h² + 1.47 L_e h² + 0.29 B L_e h)

        C₂ = (1 + 0.063φ)(18.9 h^1.5 + 0.67 B h) + 1.55 h (1 + 1.2 T/B) B²/√L

    Args:
        hull: Its main dimensions.
        thickness: h, in m.
        speed: V, in m/s.

    >>> uikku = Hull(150.0, 21.3, 9.5, math.radians(30), 39.0, 65.0)
    >>> round(level_ice_resistance(uikku, 0.77, 0.2) / 1e3, -1)
    610.0
    """
    b, t, h = hull.breadth, hull.draught, thickness
    phi, entrance = math.degrees(hull.entrance_angle), hull.entrance_length
    breaking = (1.0 + 0.021 * phi) * ((4.58 * b + 1.47 * entrance) * h + 0.29 * b * entrance)
    c1 = h * (0.23 * b * hull.parallel_length / (2.0 * t / b + 1.0) + breaking)
    clearing = 1.55 * (1.0 + 1.2 * t / b) * b * b / math.sqrt(hull.length)
    c2 = h * ((1.0 + 0.063 * phi) * (18.9 * math.sqrt(h) + 0.67 * b) + clearing)
    return 1e3 * (c1 + c2 * speed)


@formula
def keel_resistance(tabulated: float, speed: float, speed_exponent: float) -> float:
    """The resistance, in N: R = R₁ V^n, from Andryushin et al. (2022), eq. 28.

    Args:
        tabulated: R₁, in N at 1 m/s, from `pressure_keel` or `rubble_keel`.
        speed: V, in m/s.
        speed_exponent: n: 0.66 for the first of those, and 0 for the second.

    >>> round(keel_resistance(1e6, 2.0, 0.66))
    1580083
    """
    if everywhere(tabulated == 0.0):
        return 0.0
    return tabulated * math.pow(max(speed, 0.0), speed_exponent)


def pressure_keel(hull: Hull, depths: Numbers, solid: Numbers, spacing: float) -> Array:
    """The resistance at each point, in N at 1 m/s, from Andryushin et al. (2022), eq. 28.

    R/V^0.66 = ∫ [χ B (p tan φ + τ) + 2τ max(min(H, z) − h, 0)] dξ, where p = 0.0149 H + 0.0394 MPa,
    τ = 0.0017 H + 0.0044 MPa, z = min(ξ tan φ, T), and χ is 1 where the sloping face lies in rubble.
    Choice: a wedge stands in for the hull, V is in m/s, and H is the local depth.

    Args:
        hull: Its main dimensions.
        depths, solid: The keel's depth H and the solid thickness h at evenly spaced points, in m.
        spacing: Of the points, in m.
    """
    depths, solid, slope = np.asarray(depths, float), np.asarray(solid, float), math.tan(hull.entrance_angle)
    cells = np.flatnonzero(np.minimum(depths, hull.draught) > solid)
    pressure, shear = 14.9e3 * depths[cells] + 39.4e3, 1.7e3 * depths[cells] + 4.4e3
    face = hull.breadth * (pressure * slope + shear) * spacing
    sides = 2.0 * shear * slope * spacing**2

    # As the hull passes a cell of rubble, the face's load switches on and off, and the sides' load ramps up and holds
    # until the far end clears it. Summing those steps and ramps replaces an integral at every position.
    length = hull.length / spacing
    enters = np.minimum(solid[cells] / (slope * spacing), length)
    leaves = np.minimum(np.minimum(depths[cells], hull.draught) / (slope * spacing), length)
    total = np.zeros(len(depths) + math.ceil(length) + 3)
    _scatter(total, cells + (enters + 1.0), sides)
    _scatter(total, cells + (leaves + 1.0), -sides)
    total.cumsum(out=total)
    _scatter(total, cells + (enters + 0.5), face)
    _scatter(total, cells + (leaves + 0.5), -face)
    _scatter(total, cells.astype(float) + (length + 0.5), sides * (enters - leaves))
    total.cumsum(out=total)
    # Long sums leave round-off where the hull is clear of rubble.
    reach, following = math.ceil(length) + 1, np.append(cells, len(total))[1:]
    for last in np.flatnonzero(following - cells > reach):
        total[cells[last] + reach : following[last]] = 0.0
    return np.maximum(total[: len(depths)], 0.0)


def rubble_keel(hull: Hull, depths: Numbers, solid: Numbers, spacing: float) -> Array:
    """The resistance at each point, in N, from Malmberg (1983), whose constants we have not checked against the paper.

    With r = max(H − h, 0) and ψ = atan(tan φ/sin α), R is the mean over the entrance (a Choice) of
    7500 T r (B/2 + r tan ψ cos α)(0.15 cos α + sin ψ sin α), plus 172 T ∫ [0.27 r + max(r/T − 0.5, 0) B] dξ over the
    parallel body.

    Args:
        hull: Its main dimensions, with the waterline angle.
        depths, solid: The keel's depth H and the solid thickness h at evenly spaced points, in m.
        spacing: Of the points, in m.
    """
    b, t, alpha = hull.breadth, hull.draught, hull.waterline_angle
    psi = math.atan(math.tan(hull.entrance_angle) / math.sin(alpha))
    r = np.maximum(np.subtract(depths, solid), 0.0)
    wedge = 0.15 * math.cos(alpha) + math.sin(psi) * math.sin(alpha)
    entrance = 7500.0 * t * r * (b / 2.0 + r * math.tan(psi) * math.cos(alpha)) * wedge
    body = 172.0 * t * (0.27 * r + np.maximum(r / t - 0.5, 0.0) * b)
    shoulder = hull.entrance_length / spacing
    body_end = shoulder + hull.parallel_length / spacing
    return _window(entrance, 0.0, shoulder) / shoulder + _window(body, shoulder, body_end) * spacing


def _scatter(total: Array, places: Array, weights: Array) -> None:
    """Add each weight to the two entries around its fractional index."""
    below = places.astype(np.intp)
    upper = weights * (places - below)
    np.add.at(total, below, weights - upper)
    np.add.at(total[1:], below, upper)


def _window(values: Array, nearest: float, farthest: float) -> Array:
    """At each index, the integral of the values from `nearest` to `farthest` indices behind it."""
    running = np.cumsum(values) - values / 2.0
    indices = np.arange(len(values), dtype=float)
    return np.interp(indices - nearest, indices, running) - np.interp(indices - farthest, indices, running)
