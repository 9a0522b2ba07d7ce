"""What the equations of motion read and write at one instant, whichever solver runs them."""

from collections import namedtuple
from collections.abc import Iterable, MutableSequence, Sequence
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

Row = TypeVar("Row", bound=tuple[Any, ...])

# The sensors and the port that every plant has. Its drives and joints add theirs after these.
MEAN_SPEED, PROPELLER_SPEED, PROPELLER_ANGLE = range(3)
PROPELLER_PORT = 0


class Work(NamedTuple):
    """The equations read the first five of these and write the rest.

    - `sensors`: speeds, angles and twists of the line. `settings`: constants of one run.
    - `states`: the slow states. Each is a lag, τy' = forcing − y, or an integral, y' = forcing.
    - `held` and `gains`: a lag's value is held + gain × forcing, which lets one with τ = 0 answer at once.
    - `loads`: the torque at each port. `signals`: whatever else is tracked and recorded.
    - `margins`: the run ends when one falls to zero.
    """

    sensors: Sequence[float]
    settings: Sequence[float]
    states: Sequence[float]
    held: Sequence[float]
    gains: Sequence[float]
    forcing: MutableSequence[float]
    loads: MutableSequence[float]
    signals: MutableSequence[float]
    margins: MutableSequence[float]


def follow(work: Work, state: int, target: float) -> float:
    """Let a lag follow its target, and return its value."""
    work.forcing[state] = target
    return work.held[state] + work.gains[state] * target


def records(kind: type[Row], rows: Iterable[Row]) -> Sequence[Row]:
    """Named tuples of numbers as a structured array, which compiles to one type whatever its length."""
    dtype = np.dtype(list(kind.__annotations__.items()), align=True)
    return cast(Sequence[Row], np.array([tuple(row) for row in rows], dtype=dtype))


def interpreted(value: Any) -> Any:
    """The same constants in plain lists and tuples, which the interpreter reads several times faster."""
    if isinstance(value, tuple):
        return type(value)(*map(interpreted, value))
    if isinstance(value, np.ndarray) and value.dtype.names:
        row: Any = namedtuple("row", value.dtype.names)  # type: ignore[misc]
        return [row(*entry) for entry in value.tolist()]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
