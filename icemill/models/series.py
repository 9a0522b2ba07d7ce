"""Open-water curves from a published series or from the user's points."""

import csv
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files

import numpy as np

from icemill.models.numeric import Array, Numbers
from icemill.models.propeller import OpenWater

# Where each series was tested, by the name of the argument.
B_SERIES_RANGE = {"blades": (2, 7), "area_ratio": (0.30, 1.05), "pitch_ratio": (0.5, 1.4)}
DUCTED_SERIES_RANGE = {"blades": (4, 4), "area_ratio": (0.65, 0.75), "pitch_ratio": (0.6, 1.4)}


@lru_cache(maxsize=64)
def b_series(blades: int, area_ratio: float, pitch_ratio: float) -> OpenWater:
    """The Wageningen B-series (Oosterveld and van Oossanen, 1975), valid in `B_SERIES_RANGE`.

    >>> from icemill.models.propeller import coefficients_at
    >>> [round(float(k), 6) for k in coefficients_at(b_series(4, 0.7, 1.0), 0.5)]
    [0.271033, 0.043433]
    """
    return _from_series("bseries", pitch_ratio=pitch_ratio, area_ratio=area_ratio, blades=blades)


@lru_cache(maxsize=64)
def ducted_series(pitch_ratio: float) -> OpenWater:
    """Ka 4-70 in nozzle 19A (Oosterveld, 1970), with the nozzle's thrust included. Valid in `DUCTED_SERIES_RANGE`.

    >>> from icemill.models.propeller import coefficients_at
    >>> [round(float(k), 5) for k in coefficients_at(ducted_series(1.0), 0.0)]
    [0.52568, 0.04424]
    """
    return _from_series("ka470_19a", pitch_ratio=pitch_ratio)


def tabulated(advance_ratios: Numbers, thrust_coefficients: Numbers, torque_coefficients: Numbers) -> OpenWater:
    """Shape-preserving cubics through two or more points, at rising advance ratios from 0 up."""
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
