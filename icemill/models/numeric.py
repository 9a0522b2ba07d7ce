"""Numerical helpers of the formulas, and searches for the place where a yes-or-no answer changes.

The helpers have no branches, so that one formula serves a number, an array and a row of SIMD lanes alike. The searches
are for outcomes, which are not the continuous functions that root finders need.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = Sequence[float] | Array

# Divisors that vanish at standstill are held above this.
TINY = 1e-9


def where(condition: bool, if_true: float, if_false: float) -> float:
    """Choose between two values that are both already computed."""
    return if_true if condition else if_false


def everywhere(condition: bool) -> bool:
    """Whether a condition holds for every element, so that a formula may take a short cut."""
    return condition


def element(values: Numbers, index: float) -> float:
    """The entry at a whole-numbered index, held inside the table even if a run has diverged."""
    return values[int(min(index, len(values) - 1.0)) if index > 0.0 else 0]


def whole_part(value: float) -> float:
    """The largest whole number not above the value."""
    return value // 1.0


def clip(value: float, lowest: float, highest: float) -> float:
    """Hold a value between two bounds."""
    return min(max(value, lowest), highest)


def crest_rise(before: float, at: float, after: float) -> float:
    """How far a smooth curve's turning point lies beyond the middle of three even samples; 0 if it does not turn.

    >>> crest_rise(-25.0, -1.0, -9.0), crest_rise(0.0, 1.0, 3.0)  # the first is −x², at −5, −1 and 3
    (1.0, 0.0)
    """
    rise, fall = at - before, at - after
    turns = rise * fall > 0.0
    return where(turns, (rise - fall) * (rise - fall), 0.0) / where(turns, 8.0 * (rise + fall), 1.0)


def interpolate(x: float, knots: Numbers, values: Numbers) -> float:
    """A straight line between ascending knots, level beyond both ends. Meant for short tables.

    >>> interpolate(1.5, [1.0, 2.0, 3.0], [10.0, 20.0, 0.0])
    15.0
    """
    total = values[0]
    for k in range(1, len(knots)):
        width = knots[k] - knots[k - 1]
        if width > 0.0:
            total += (values[k] - values[k - 1]) / width * clip(x - knots[k - 1], 0.0, width)
    return total


def sample(values: Numbers, place: float) -> float:
    """A straight line between evenly spaced entries, at a fractional index.

    >>> sample([0.0, 10.0, 30.0], 1.25)
    15.0
    """
    below = whole_part(place)
    left = element(values, below)
    return left + (place - below) * (element(values, below + 1.0) - left)


def narrow(holds: Callable[[float], bool], inside: float, outside: float, width: float) -> float:
    """A value that `holds`, within `width` of one that does not. It holds at `inside`, and not at `outside`.

    >>> narrow(lambda x: x * x < 2.0, 1.0, 2.0, 0.01)
    1.4140625
    """
    while abs(outside - inside) > width:
        middle = (inside + outside) / 2.0
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside


def holds_up_to(holds: Callable[[float], bool], values: Iterable[float], width: float) -> float | None:
    """Where `holds` first fails along rising `values`, to within `width` and on its good side. None if it never does.
    It is the first value if that fails.

    >>> holds_up_to(lambda x: not 2.5 < x < 3.5, range(6), 0.1)
    2.5
    """
    last = None
    for value in values:
        if not holds(value):
            return float(value if last is None else narrow(holds, last, value, width))
        last = value
    return None


def highest_holding(holds: Callable[[float], bool], guess: float, precision: float) -> float:
    """The top of the range from 0 up in which something `holds`, on its good side.

    The `guess` is doubled until it fails, and that last step is narrowed to the share `precision` of itself.

    >>> highest_holding(lambda x: x < 5.1, 1.0, 0.1)
    5.0
    """
    low, high = 0.0, guess
    while holds(high):
        low, high = high, 2.0 * high
    return narrow(holds, low, high, precision * (high - low))
