"""Finds where a yes-or-no answer changes. Root finders need a continuous function, and an outcome is not one."""

from collections.abc import Callable, Iterable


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
