"""Chooses the speeds at which to evaluate a response, so that no resonance peak falls between two of them."""

from collections.abc import Callable, Sequence

import numpy as np

from icemill.dynamics.structure.line import Line
from icemill.models.numeric import Array

EVEN_SPEEDS = 81
# A peak that falls by this share over one interval has a sample within a quarter of that share of its top.
_FLAT_TOP = 0.004
_SMALLEST_PEAK = 0.25
_MOST_ROUNDS = 10


def critical_speeds(line: Line, orders: Sequence[float], lowest: float, highest: float) -> Array:
    """The propeller speeds in this range at which a referred order meets an undamped mode."""
    speeds = np.divide.outer(line.natural_modes[0], np.asarray(orders, float)).ravel()
    return np.unique(speeds[(speeds > lowest) & (speeds < highest)])


def resolve_peaks(
    curves_at: Callable[[Array], Array], lowest: float, highest: float, seeds: Array
) -> tuple[Array, Array]:
    """Ascending speeds and the curves there: an even grid, the `seeds`, and more around each peak until it is flat.

    `curves_at(speeds)` gives a row to each curve. Peaks below a quarter of their curve's highest are left as they are.
    """
    speeds = np.concatenate([np.linspace(lowest, highest, EVEN_SPEEDS), seeds[(seeds > lowest) & (seeds < highest)]])
    speeds = np.sort(speeds)
    speeds = speeds[np.diff(speeds, prepend=0.0) > 1e-9 * highest]
    curves = curves_at(speeds)
    for _ in range(_MOST_ROUNDS):
        coarse = _beside_sharp_peaks(speeds, curves)
        if not coarse.any():
            break
        added = (speeds[:-1] + speeds[1:])[coarse] / 2
        order = np.argsort(np.concatenate([speeds, added]))
        speeds, curves = np.concatenate([speeds, added])[order], np.hstack([curves, curves_at(added)])[:, order]
    return speeds, curves


def _beside_sharp_peaks(speeds: Array, curves: Array) -> np.ndarray:
    """Which intervals to halve: those beside a peak whose top, by its curvature, may lie well inside them."""
    steps, slopes = np.diff(speeds), np.diff(curves) / np.diff(speeds)
    top = curves[:, 1:-1]
    peaks = (slopes[:, :-1] > 0) & (slopes[:, 1:] <= 0) & (top > _SMALLEST_PEAK * curves.max(axis=1, keepdims=True))
    curvature = (slopes[:, :-1] - slopes[:, 1:]) / (steps[:-1] + steps[1:])
    coarse = np.zeros(len(steps), dtype=bool)
    coarse[:-1] |= (peaks & (curvature * steps[:-1] ** 2 > _FLAT_TOP * top)).any(axis=0)
    coarse[1:] |= (peaks & (curvature * steps[1:] ** 2 > _FLAT_TOP * top)).any(axis=0)
    return coarse
