"""A propeller in open water: its curves from a series or from points, its thrust and torque, and its bollard speed."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from icemill.models.arrays import array_form, formula, one_by_one
from icemill.models.constants import WATER_DENSITY
from icemill.models.numeric import TINY, Array, Numbers, everywhere

__all__ = [
    "OpenWater",
    "Propeller",
    "advance_ratio",
    "b_series",
    "bollard_speed",
    "coefficients_at",
    "ducted_series",
    "matched_to_bollard",
    "propeller_law_torque",
    "tabulated",
    "thrust_and_torque",
]

# Where each series was tested, by the name of the argument.
B_SERIES_RANGE = {"blades": (2, 7), "area_ratio": (0.30, 1.05), "pitch_ratio": (0.5, 1.4)}
DUCTED_SERIES_RANGE = {"blades": (4, 4), "area_ratio": (0.65, 0.75), "pitch_ratio": (0.6, 1.4)}


class OpenWater(NamedTuple):
    """K_T and K_Q as polynomial pieces in the advance ratio J. All are dimensionless."""

    starts: Array  #: The advance ratio at which each piece starts.
    thrust: Array  #: A row to each piece, of K_T's coefficients of powers of (J − start), the highest first.
    torque: Array  #: Likewise, of K_Q's coefficients.
    first_known: float  #: The advance ratio below which the curves follow their tangents.
    last_known: float  #: The advance ratio above which they do.

    def scaled(self, thrust_factor: float = 1.0, torque_factor: float = 1.0) -> "OpenWater":
        """The same curves, multiplied.

        Args:
            thrust_factor, torque_factor: On K_T and on K_Q.
        """
        return self._replace(thrust=self.thrust * thrust_factor, torque=self.torque * torque_factor)


@dataclass(frozen=True, eq=False)
class Propeller:
    """A propeller in open water."""

    diameter: float  #: In m.
    blades: int  #: How many.
    pitch_ratio: float  #: P/D.
    curves: OpenWater  #: Already matched to any stated bollard figures.
    area_ratio: float = 0.7  #: The expanded area ratio, which shapes the other three quadrants.
    ducted: bool = False  #: Whether it has a nozzle.
    four_quadrant: Array | None = None  #: Its own C_T and C_Q round the circle, dimensionless, if they are known.


@array_form(lambda rows, x: np.polynomial.polynomial.polyval(x, np.moveaxis(rows, -1, 0)[::-1], tensor=False))
def _polynomial(coefficients: Numbers, x: float) -> float:
    total = 0.0
    for k in range(len(coefficients)):
        total = total * x + coefficients[k]
    return total


@array_form(lambda starts, x: np.searchsorted(starts[1:], x, side="right"))
def _piece(starts: Numbers, x: float) -> int:
    piece = 0
    while piece + 1 < len(starts) and x >= starts[piece + 1]:
        piece += 1
    return piece


@formula
def coefficients_at(curves: OpenWater, advance_ratio: float) -> tuple[float, float]:
    """The coefficients K_T and K_Q, read from the open-water curves.

    Args:
        curves: Of the propeller.
        advance_ratio: J, dimensionless.
    """
    piece = _piece(curves.starts, advance_ratio)
    offset = advance_ratio - curves.starts[piece]
    return float(_polynomial(curves.thrust[piece], offset)), float(_polynomial(curves.torque[piece], offset))


@formula
def advance_ratio(inflow_speed: float, shaft_speed: float, diameter: float) -> float:
    """The advance ratio J = V/(nD).

    Args:
        inflow_speed: V, in m/s.
        shaft_speed: 2πn, in rad/s.
        diameter: D, in m.

    >>> advance_ratio(4.0, 4 * math.pi, 4.0)
    0.5
    """
    return inflow_speed * (2.0 * math.pi / diameter) / max(abs(shaft_speed), TINY)


@formula
def thrust_and_torque(
    curves: OpenWater, diameter: float, shaft_speed: float, inflow_speed: float
) -> tuple[float, float]:
    """T = ρ n² D⁴ K_T(J) in N, and Q = ρ n² D⁵ K_Q(J) in N·m. Both change sign if the shaft swings backward.

    Args:
        curves: Of the propeller.
        diameter: D, in m.
        shaft_speed: 2πn, in rad/s.
        inflow_speed: In m/s.
    """
    thrust, torque = coefficients_at(curves, advance_ratio(inflow_speed, shaft_speed, diameter))
    force = WATER_DENSITY * diameter**4 / (2.0 * math.pi) ** 2 * (shaft_speed * abs(shaft_speed))
    return force * thrust, force * diameter * torque


@formula
def propeller_law_torque(speed: float, coefficient: float) -> float:
    """The water's torque while the ship's speed is held, in N·m: Q = (Q₀/ω₀²) ω|ω|.

    Args:
        speed: ω, in rad/s.
        coefficient: Q₀/ω₀², in N·m per (rad/s)².

    >>> propeller_law_torque(-2.0, 10.0)
    -40.0
    """
    return coefficient * speed * abs(speed)


@formula
def bollard_speed(curves: OpenWater, diameter: float, power: float, take_off_torque: float = 0.0) -> float:
    """The shaft speed, in rad/s, at which the propeller at V = 0, and any take-off, absorb the power.

    Args:
        curves: Of the propeller.
        diameter: In m.
        power: In W.
        take_off_torque: Referred to propeller speed, in N·m.
    """
    coefficient = thrust_and_torque(curves, diameter, 1.0, 0.0)[1]
    if everywhere(take_off_torque == 0.0):
        return math.cbrt(power / coefficient)
    return _cubic_root(coefficient, take_off_torque, power)


@one_by_one
def _cubic_root(coefficient: float, torque: float, power: float) -> float:
    return float(np.roots([coefficient, 0.0, torque, -power]).real.max())


def matched_to_bollard(
    curves: OpenWater,
    diameter: float,
    power: float,
    speed: float | None = None,
    thrust: float | None = None,
    take_off_torque: float = 0.0,
) -> OpenWater:
    """The curves with K_Q scaled to give a stated bollard speed, and then K_T to give a stated bollard thrust.

    Args:
        curves: Of the propeller.
        diameter: In m.
        power: In W.
        speed: At bollard, in rad/s; None leaves K_Q as it is.
        thrust: At bollard, in N; None leaves K_T as it is.
        take_off_torque: Referred to propeller speed, in N·m.
    """
    if speed is not None:
        wanted = power / speed - take_off_torque
        curves = curves.scaled(torque_factor=wanted / thrust_and_torque(curves, diameter, speed, 0.0)[1])
    if thrust is not None:
        speed = bollard_speed(curves, diameter, power, take_off_torque)
        curves = curves.scaled(thrust_factor=thrust / thrust_and_torque(curves, diameter, speed, 0.0)[0])
    return curves


@lru_cache(maxsize=64)
def b_series(blades: int, area_ratio: float, pitch_ratio: float) -> OpenWater:
    """The open-water curves of the Wageningen B-series, from Oosterveld and van Oossanen (1975).

    Args:
        blades: How many, from 2 to 7.
        area_ratio: A_E/A_0, from 0.30 to 1.05.
        pitch_ratio: P/D, from 0.5 to 1.4.

    >>> [round(k, 6) for k in coefficients_at(b_series(4, 0.7, 1.0), 0.5)]
    [0.271033, 0.043433]
    """
    return _from_series("bseries", pitch_ratio=pitch_ratio, area_ratio=area_ratio, blades=blades)


@lru_cache(maxsize=64)
def ducted_series(pitch_ratio: float) -> OpenWater:
    """The open-water curves of Ka 4-70 in nozzle 19A, with the nozzle's thrust included, from Oosterveld (1970).

    Args:
        pitch_ratio: P/D, from 0.6 to 1.4.

    >>> [round(k, 5) for k in coefficients_at(ducted_series(1.0), 0.0)]
    [0.52568, 0.04424]
    """
    return _from_series("ka470_19a", pitch_ratio=pitch_ratio)


def tabulated(advance_ratios: Numbers, thrust_coefficients: Numbers, torque_coefficients: Numbers) -> OpenWater:
    """Open-water curves as shape-preserving cubics through two or more points.

    Args:
        advance_ratios: J, rising from 0 up.
        thrust_coefficients, torque_coefficients: K_T and K_Q at each.
    """
    from scipy.interpolate import PchipInterpolator

    knots = np.asarray(advance_ratios, dtype=float)
    thrust, torque = (
        PchipInterpolator(knots, np.asarray(k, float)) for k in (thrust_coefficients, torque_coefficients)
    )
    zeros = thrust.roots(extrapolate=False)
    last = float(min([knots[-1], *zeros[zeros > knots[0]]]))
    kept = knots[:-1] < last
    return _with_tangents(knots[:-1][kept], thrust.c.T[kept], torque.c.T[kept], last)


@cache
def _terms(name: str) -> Sequence[dict[str, float]]:
    lines = (files("icemill.models") / "data" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(lines)]


def _from_series(name: str, **geometry: float) -> OpenWater:
    both = _terms(f"{name}_kt"), _terms(f"{name}_kq")
    degree = int(max(term["j_power"] for terms in both for term in terms))
    thrust, torque = np.zeros((2, 1, degree + 1))
    for row, terms in zip((thrust[0], torque[0]), both, strict=True):
        for term in terms:
            factors = [value ** term[f"{key}_power"] for key, value in geometry.items()]
            row[degree - int(term["j_power"])] += term["coefficient"] * np.prod(factors)
    zeros = [float(root.real) for root in np.roots(thrust[0]) if root.imag == 0.0 and root.real > 0.0]
    if not zeros:
        raise ValueError("The series gives no point of zero thrust this far outside its range.")
    return _with_tangents(np.zeros(1), thrust, torque, min(zeros))


def _with_tangents(starts: Array, thrust: Array, torque: Array, last: float) -> OpenWater:
    """Add a straight piece past the last known point, and one from J = 0 if the first lies above it."""
    first = float(starts[0])
    if min(thrust[0, -1], torque[0, -1]) <= 0.0:
        raise ValueError("Thrust and torque must both be positive at the lowest advance ratio.")

    def extended(pieces: Array) -> Array:
        before, after = np.zeros((2, pieces.shape[1]))
        before[-2:] = pieces[0, -2], pieces[0, -1] - first * pieces[0, -2]
        after[-2:] = np.polyval(np.polyder(pieces[-1]), last - starts[-1]), np.polyval(pieces[-1], last - starts[-1])
        return np.vstack([before, pieces, after] if first > 0.0 else [pieces, after])

    every_start = np.concatenate([[0.0] if first > 0.0 else [], starts, [last]])
    return OpenWater(every_start, extended(thrust), extended(torque), first, last)
