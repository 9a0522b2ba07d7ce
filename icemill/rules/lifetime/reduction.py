"""What a designer reads from a spectrum: its largest range, fatigue blocks, and where a simpler one falls short."""

import math
from typing import NamedTuple

import numpy as np

from icemill.models.numeric import Array
from icemill.models.search import highest_holding
from icemill.rules.lifetime.integration import weibull_counts
from icemill.rules.lifetime.population import Curve

# A count that is 1 in exact arithmetic must not fall below it by rounding.
ONCE = 1.0 - 1e-9
_STEPS = 4000


class Blocks(NamedTuple):
    """Load ranges in N, largest first, and the cycles of each."""

    ranges: Array
    cycles: Array


def added(first: Curve, second: Curve) -> Curve:
    return lambda levels: first(levels) + second(levels)


def straight_spectrum(largest: float, count: float) -> Curve:
    """The Weibull spectrum of shape 1, which is a straight line against the logarithm of the count."""
    return lambda levels: weibull_counts(levels, largest, count, 1.0)


def max_range(curve: Curve) -> float:
    """The largest range that is reached once in a lifetime, or 0 if there are no loads.

    >>> round(max_range(straight_spectrum(5e6, 1e9)))
    5000000
    """

    def reached(level: float) -> bool:
        return bool(curve(np.array([level]))[0] >= ONCE)

    # Bisection, as the curve steps down wherever a kind of load is cut off.
    return highest_holding(reached, 1.0, 2.0**-52)


def fatigue_blocks(curve: Curve, largest: float, blocks: int) -> Blocks:
    """Equal steps of range up to `largest`. Each block takes the top of its step, which is the safe side.

    >>> blocks = fatigue_blocks(straight_spectrum(10.0, 1e4), 10.0, 2)
    >>> blocks.ranges.tolist(), blocks.cycles.round().tolist()
    ([10.0, 5.0], [100.0, 9900.0])
    """
    edges = np.linspace(largest, 0.0, blocks + 1)
    return Blocks(edges[:-1], np.diff(curve(edges[1:]), prepend=0.0))


def equivalent_range(curve: Curve, largest: float, slope: float, cycles: float) -> float:
    """(Σ nᵢ ΔFᵢ^m/N)^(1/m): the range that does the spectrum's damage in N cycles, on an S-N line of slope m.

    The sum is the integral of the count over ΔF^m, up to `largest`. There is no fatigue limit.

    >>> round(equivalent_range(lambda levels: 8.0 + 0.0 * levels, 3.0, 3.0, 1.0), 6)
    6.0
    """
    # Fine steps at the bottom, where nearly all the loads are.
    edges = np.linspace(0.0, 1.0, _STEPS + 1) ** 2
    damage = float(curve(largest * (edges[:-1] + edges[1:]) / 2.0) @ np.diff(edges**slope))
    return largest * math.pow(damage / cycles, 1.0 / slope)


def shortfalls(curve: Curve, reference: Curve, largest: float) -> tuple[tuple[float, float], ...]:
    """The spans of range, up to `largest`, in which `reference` counts fewer loads than `curve`."""
    levels = np.linspace(0.0, largest, _STEPS + 1)
    short = np.concatenate([[False], curve(levels) * ONCE > reference(levels), [False]])
    changes = np.flatnonzero(np.diff(short)).reshape(-1, 2)
    # A single level is rounding: a drawn life has a whole number of loads, and the reference need not.
    return tuple((float(levels[first]), float(levels[after - 1])) for first, after in changes if after > first + 1)
