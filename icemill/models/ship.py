"""A ship in surge, and its resistance in solid ice."""

import math
from dataclasses import dataclass
from typing import NamedTuple


class Hull(NamedTuple):
    """Main dimensions. The entrance is the end that leads: the stern, going stern first. Angles are in rad.

    Only the rubble keel model uses `waterline_angle`; it is 0 where unknown.
    """

    length: float
    breadth: float
    draught: float
    entrance_angle: float
    entrance_length: float
    parallel_length: float
    waterline_angle: float = 0.0


@dataclass(frozen=True)
class Ship:
    """A hull with identical, equally loaded propellers. `added_mass` is a share of the displacement.

    Its open-water resistance is the table `resistance` of (rising speed, force), else c_w V² with c_w such that
    rated power holds `open_water_speed`.
    """

    hull: Hull
    displacement: float
    added_mass: float
    propellers: int
    thrust_deduction: float
    wake_fraction: float = 0.0
    open_water_speed: float | None = None
    resistance: tuple[tuple[float, float], ...] = ()


def level_ice_resistance(hull: Hull, thickness: float, speed: float) -> float:
    """R = C₁ + C₂V in N, from Riska, Wilhelmson, Englund and Leiviskä (1997).

    In kN, with φ in degrees:
    C₁ = 0.23 B L_p h/(2T/B + 1) + (1 + 0.021φ)(4.58 B h² + 1.47 L_e h² + 0.29 B L_e h),
    C₂ = (1 + 0.063φ)(18.9 h^1.5 + 0.67 B h) + 1.55 h (1 + 1.2 T/B) B²/√L.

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
