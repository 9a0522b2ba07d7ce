"""Cycles of a load history, counted by rainflow (ASTM E1049) with the `rainflow` package."""

from dataclasses import dataclass

import numpy as np
import rainflow
from numpy.typing import ArrayLike

from icemill.rules.load_blocks import Floats


@dataclass(frozen=True)
class Cycles:
    """Each cycle's amplitude (half its range), mean and count, from the largest down. A half-cycle counts 0.5."""

    amplitudes: Floats
    means: Floats
    counts: Floats


def count_cycles(history: ArrayLike) -> Cycles:
    """Every cycle of a history. What is left unclosed at its ends is kept as half-cycles.

    >>> cycles = count_cycles([0, 10, 4, 6, 2])
    >>> cycles.amplitudes.tolist(), cycles.counts.tolist()
    ([5.0, 4.0, 1.0], [0.5, 0.5, 1.0])
    """
    points = _turning_points(np.asarray(history, float))
    rows = np.array([row[:3] for row in rainflow.extract_cycles(points)]).reshape(-1, 3)
    ranges, means, counts = rows[np.argsort(-rows[:, 0], kind="stable")].T
    return Cycles(ranges / 2, means, counts)


def _turning_points(history: Floats) -> list[float]:
    """Thin the history with NumPy first, as the package walks it in Python."""
    if not np.isfinite(history).all():
        raise ValueError("a history with values that are not finite has no cycles to count")
    moving = history[np.diff(history, prepend=np.nan) != 0]
    if moving.size < 2:
        return []
    turns = np.flatnonzero(np.diff(np.diff(moving) > 0)) + 1
    # The last point is repeated because older releases of the package lose the half-cycle of a two-point series.
    return [float(point) for point in moving[np.r_[0, turns, -1, -1]]]
