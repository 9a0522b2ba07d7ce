"""A propeller at any shaft speed and inflow, of either sign, and at any setting of a controllable pitch.

The tested propellers are those of Roddy, Hess and Faller (2006). Choice: the rules that carry them over to any other
propeller and to other pitches are our own.
"""

import csv
import math
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from icemill.models.arrays import formula
from icemill.models.constants import WATER_DENSITY
from icemill.models.numeric import Array, Numbers, clip, sample, whole_part
from icemill.models.propeller import OpenWater, Propeller, b_series, coefficients_at, ducted_series, tabulated

__all__ = ["Quadrants", "advance_angle", "four_quadrant_loads", "quadrant_coefficients", "quadrants_of"]

ANGLES = np.linspace(-math.pi, math.pi, 1441)
"""The advance angles β at which C_T and C_Q are tabulated."""
_STEPS = len(ANGLES) - 1
_SECTION = 0.7 * math.pi
# The propeller's own curve is blended into the series over these angles, past zero thrust and below bollard.
_BLEND_AHEAD, _BLEND_ASTERN = math.radians(30.0), math.radians(10.0)
_LEAST_TESTED_PITCH = 0.5
_PITCHES = 81


class Quadrants(NamedTuple):
    """C_T and C_Q at each of `ANGLES`, in rows that run evenly from the design pitch astern to the same ahead."""

    thrust: Array  #: C_T, dimensionless, row after row.
    torque: Array  #: C_Q, dimensionless, likewise.
    rows: int  #: Two, both alike, for a fixed pitch.


@formula
def advance_angle(inflow_speed: float, shaft_speed: float, diameter: float) -> float:
    """β = atan2(V, 0.7πnD), in rad: 0 at bollard, π/2 for a locked shaft going ahead, and π at bollard astern.

    Args:
        inflow_speed: V, in m/s.
        shaft_speed: 2πn, in rad/s.
        diameter: D, in m.
    """
    return math.atan2(inflow_speed, 0.35 * shaft_speed * diameter)


@formula
def quadrant_coefficients(quadrants: Quadrants, angle: float, pitch_share: float = 1.0) -> tuple[float, float]:
    """C_T and C_Q, which are dimensionless.

    Args:
        quadrants: The propeller's.
        angle: β, from −π to π, in rad.
        pitch_share: The pitch over the design pitch, from −1 to 1.
    """
    level = 0.5 * (pitch_share + 1.0) * (quadrants.rows - 1.0)
    row = clip(whole_part(level), 0.0, quadrants.rows - 2.0)
    lower = (angle + math.pi) * (_STEPS / math.tau) + row * (_STEPS + 1.0)
    upper, weight = lower + _STEPS + 1.0, level - row
    thrust = (1.0 - weight) * sample(quadrants.thrust, lower) + weight * sample(quadrants.thrust, upper)
    torque = (1.0 - weight) * sample(quadrants.torque, lower) + weight * sample(quadrants.torque, upper)
    return float(thrust), float(torque)


@formula
def four_quadrant_loads(
    quadrants: Quadrants, diameter: float, shaft_speed: float, inflow_speed: float, pitch_share: float = 1.0
) -> tuple[float, float]:
    """T = C_T (ρ/2)(V² + (0.7πnD)²) πD²/4 in N, and Q, the same with C_Q D, in N·m.

    Args:
        quadrants: The propeller's.
        diameter: D, in m.
        shaft_speed: 2πn, in rad/s.
        inflow_speed: V, in m/s.
        pitch_share: The pitch over the design pitch, from −1 to 1.
    """
    thrust, torque = quadrant_coefficients(quadrants, advance_angle(inflow_speed, shaft_speed, diameter), pitch_share)
    blade_speed = 0.35 * shaft_speed * diameter
    force = WATER_DENSITY * math.pi / 8.0 * diameter**2 * (inflow_speed**2 + blade_speed**2)
    return force * thrust, force * diameter * torque


def tested_series(pitch_ratio: float, area_ratio: float) -> Array:
    """C_T and C_Q at `ANGLES`, a row each, between the tested four-bladed propellers of the B-series.

    S = B4-70(p) + g sin²β [B4-A(1.0) − B4-70(1.0)], with g = 1 for thrust and p for torque.
    The pitch ratio p is held within 0.5 to 1.4, and the area ratio A within 0.4 to 1.
    """
    tested, pitch = _four_bladed(), clip(pitch_ratio, _LEAST_TESTED_PITCH, 1.4)
    by_pitch = _between({p: rows for (a, p), rows in tested.items() if a == 0.7}, pitch)
    by_area = _between({a: rows for (a, p), rows in tested.items() if p == 1.0}, area_ratio)
    return np.asarray(by_pitch + np.array([[1.0], [pitch]]) * np.sin(ANGLES) ** 2 * (by_area - tested[0.7, 1.0]))


def zero_thrust(curves: OpenWater) -> float:
    """The advance ratio up to which a propeller's own curves hold. A table that ends sooner follows its tangent."""
    slope, thrust = curves.thrust[-1, -2:].tolist()
    return curves.last_known - thrust / slope if thrust > 1e-9 and slope < 0.0 else curves.last_known


def joined(curves: OpenWater, series: Array) -> Array:
    """The propeller's own curves up to zero thrust, blended at both ends into a series scaled to them at bollard."""
    last, nudge = math.atan(zero_thrust(curves) / _SECTION), 1e-6

    def own(angles: Array) -> Array:
        advance = _SECTION * np.tan(angles)
        return np.asarray(np.array(coefficients_at(curves, advance)) / (math.pi / 8.0 * (advance**2 + _SECTION**2)))

    ends = own(np.array([0.0, nudge, last - nudge, last]))
    scaled = series * (ends[:, 0] / series[:, _STEPS // 2])[:, None]
    spacing = ANGLES[1] - ANGLES[0]
    beside = np.array([np.interp([-spacing, spacing, last - spacing, last + spacing], ANGLES, row) for row in scaled])
    gap = ends[:, 3] - [np.interp(last, ANGLES, row) for row in scaled]
    first_slope, last_slope = (np.diff(ends)[:, ::2] / nudge - np.diff(beside)[:, ::2] / (2.0 * spacing)).T

    u, v = np.clip((ANGLES - last) / _BLEND_AHEAD, 0.0, 1.0), np.clip(-ANGLES / _BLEND_ASTERN, 0.0, 1.0)
    ahead = (1.0 - u) ** 2 * (np.outer(gap, 1.0 + 2.0 * u) + np.outer(last_slope, _BLEND_AHEAD * u))
    whole = scaled + ahead * (last < ANGLES) - np.outer(first_slope, _BLEND_ASTERN * v * (1.0 - v) ** 2)
    usual = (ANGLES >= 0.0) & (last >= ANGLES)
    whole[:, usual] = own(ANGLES[usual])
    return np.asarray(whole)


def quadrants_of(propeller: Propeller, zero_pitch_torque: float | None = None) -> Quadrants:
    """A propeller's coefficients in all four quadrants.

    Args:
        propeller: Its own curves hold from bollard to zero thrust.
        zero_pitch_torque: For a controllable pitch, the share of the bollard torque that is left at zero pitch.
    """
    return _quadrants(_ByValue(propeller), zero_pitch_torque)


class _ByValue:
    """Makes like propellers one key, as each row of a sweep may read its own."""

    def __init__(self, propeller: Propeller) -> None:
        self.propeller = propeller
        parts = (*propeller.curves, propeller.four_quadrant)
        shape = propeller.blades, propeller.pitch_ratio, propeller.area_ratio, propeller.ducted
        self.key = (*shape, *(part.tobytes() if isinstance(part, np.ndarray) else part for part in parts))

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByValue) and self.key == other.key


@lru_cache(maxsize=8)
def _quadrants(wrapped: _ByValue, zero_pitch_torque: float | None) -> Quadrants:
    one = wrapped.propeller
    measured = one.four_quadrant
    design = joined(one.curves, tested_series(one.pitch_ratio, one.area_ratio) if measured is None else measured)
    if zero_pitch_torque is None:
        return Quadrants(np.tile(design[0], 2), np.tile(design[1], 2), 2)

    def series_at(pitch: float) -> Array:
        curves = ducted_series(pitch) if one.ducted else b_series(one.blades, one.area_ratio, pitch)
        return joined(curves, tested_series(pitch, one.area_ratio))

    return _at_every_pitch(design, one.pitch_ratio, series_at, zero_pitch_torque)


def _at_every_pitch(
    design: Array, pitch_ratio: float, series_at: Callable[[float], Array], zero_pitch_torque: float
) -> Quadrants:
    """The `design` curves at every pitch. `series_at` gives those of the standard series at a pitch ratio.

    Down to P/D 0.5 they are the series', scaled as at the design pitch; what the propeller differs by from the series
    fades out on the way. Astern they are the same mirrored, with a fifth less thrust at bollard. Between, the thrust is
    linear on each side of zero pitch, and the torque a parabola through `zero_pitch_torque` of the bollard torque.
    """
    least, standard, squared = min(_LEAST_TESTED_PITCH, pitch_ratio), series_at(pitch_ratio), np.cos(ANGLES) ** 2
    scale = (design[:, _STEPS // 2] / standard[:, _STEPS // 2])[:, None]

    def ahead(pitch: float) -> Array:
        own_share = (pitch - least) / (pitch_ratio - least) if pitch_ratio > least else 1.0
        return np.asarray(scale * series_at(pitch) + own_share * (design - scale * standard))

    def mirrored(rows: Array) -> Array:
        return np.array([-rows[0, ::-1] * (1.0 - 0.2 * squared), rows[1, ::-1]])

    forward = ahead(least)
    backward = mirrored(forward)
    idle = (forward[0] - forward[0, ::-1]) / 2.0, zero_pitch_torque * design[1, _STEPS // 2] * squared

    def between(x: float) -> Array:
        thrust = idle[0] + abs(x) * ((forward if x > 0.0 else backward)[0] - idle[0])
        odd, even = (forward[1] - backward[1]) / 2.0, (forward[1] + backward[1]) / 2.0 - idle[1]
        return np.array([thrust, idle[1] + x * odd + x * x * even])

    sizes = np.linspace(0.0, pitch_ratio, _PITCHES // 2 + 1).tolist()
    upper = [ahead(pitch) if pitch >= least else between(pitch / least) for pitch in sizes]
    lower = [mirrored(rows) if p >= least else between(-p / least) for p, rows in zip(sizes, upper, strict=True)]
    thrust, torque = np.stack([*lower[:0:-1], *upper], axis=1)
    return Quadrants(thrust.ravel(), torque.ravel(), _PITCHES)


def measured_series(angles: Numbers, thrust: Numbers, torque: Numbers) -> Array:
    """A user's C_T and C_Q round the whole circle, at `ANGLES`."""
    from scipy.interpolate import PchipInterpolator

    turned, first = np.unique(np.round(np.mod(angles, math.tau), 9) % round(math.tau, 9), return_index=True)
    knots = np.concatenate([turned + turns * math.tau for turns in (-2, -1, 0, 1)])
    return np.array([PchipInterpolator(knots, np.tile(np.asarray(c)[first], 4))(ANGLES) for c in (thrust, torque)])


def first_quadrant(series: Array) -> OpenWater:
    """K_T and K_Q from C_T and C_Q, at every degree from bollard to 60°."""
    kept = slice(_STEPS // 2, _STEPS * 2 // 3 + 1, 4)
    advance = _SECTION * np.tan(ANGLES[kept] - ANGLES[kept][0])
    return tabulated(advance, *(series[:, kept] * math.pi / 8.0 * (advance**2 + _SECTION**2)))


@cache
def _four_bladed() -> dict[tuple[float, float], Array]:
    """The Fourier series summed, by area ratio and pitch ratio."""
    text = (files("icemill.models") / "data" / "bseries_four_quadrant.csv").read_text(encoding="utf-8")
    waves = cache(lambda k: np.array([np.cos(k * ANGLES), np.sin(k * ANGLES)]))
    summed: dict[tuple[float, float], Array] = {}
    for row in (row for row in csv.DictReader(text.splitlines()) if row["blades"] == "4"):
        terms = np.array([[row[f"{c}_{wave}"] for wave in ("cos", "sin")] for c in ("ct", "cq")], dtype=float)
        key = float(row["area_ratio"]), float(row["pitch_ratio"])
        summed[key] = summed.get(key, 0.0) + terms @ waves(int(row["k"]))
    return summed


def _between(tables: dict[float, Array], value: float) -> Array:
    knots = sorted(tables)
    weights = (np.interp(value, knots, unit) for unit in np.eye(len(knots)))
    return np.asarray(sum(weight * tables[knot] for weight, knot in zip(weights, knots, strict=True) if weight))
