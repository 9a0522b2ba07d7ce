"""Finds where a yes-or-no answer changes. Root finders need a continuous function, and an outcome is not one."""

from collections.abc import Callable


def narrow(holds: Callable[[float], bool], inside: float, outside: float, width: float) -> float:
    """A value that `holds`, within `width` of one that does not. It holds at `inside`, and not at `outside`.

    >>> narrow(lambda x: x * x < 2.0, 1.0, 2.0, 0.01)
    1.4140625
    """
    while abs(outside - inside) > width:
        middle = (inside + outside) / 2.0
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside
