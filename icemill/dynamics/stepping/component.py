"""What a component is: equations, their constants, and the names that they read and write at one instant.

::

    class Brake(NamedTuple):
        torque: float

    def _equations(brake: Brake, now: Instant) -> None:
        now.load.brake = brake.torque * clip(now.time - 1.0, 0.0, 1.0)

    Component(_equations, Brake(5e4), ports={"brake": Port(-spread(line, [node], "a brake"))})

A name that is declared as a list is read with an index, as in ``now.load.drive[k]``. The list's length may differ
from plant to plant without a new compilation. Torques, speeds and angles are referred to the propeller.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeVar, cast

import numpy as np

from icemill.dynamics.structure.line import Line
from icemill.errors import CaseError, Fault
from icemill.models.numeric import Array, Numbers

Row = TypeVar("Row", bound=tuple[Any, ...])

INTEGRAL = math.inf
"""Stands for an integral among the time constants of the states."""
FEEDBACK_PER_STEP = 0.1
"""A load's feedback on the line is predicted, not solved for, so a step is at most this share of its time constant."""


class Instant(Protocol):
    """All that equations may read and write. They run in the order of their list, and may read what any declares.

    The line itself gives the sensors `mean_speed`, `propeller_speed` and `propeller_angle`, and the port `propeller`,
    to which each component adds the torque with which it brakes the propeller.
    """

    time: float
    """Since the run began, in s. It stays 0 while the line's vibration settles."""
    under_way: float
    """1 once the run has begun, and 0 before."""
    sensor: Any
    """Speeds, angles and twists of the line."""
    order: Any
    """What the run is told at present. A phase may change it."""
    setting: Any
    """Constants that differ between the runs of one batch."""
    state: Any
    """The value of each integral and lag."""
    rate: Any
    """Write an integral's rate of change here."""
    target: Any
    """Write what a lag follows here: τy' = target − y."""
    lagged: Any
    """A lag's value once its target is written, which lets one with τ = 0 answer at once."""
    load: Any
    """Write the torque at a port here."""
    signal: Any
    """Write a signal here. Later components may read it, and the run may track it."""
    margin: Any
    """Write how far the run is from an ending here. It ends when that falls to zero."""


class Sensor(NamedTuple):
    """Reads `row` times the line's state, plus the propeller's angle if it is `angular`."""

    row: Array
    angular: bool = False


class Port(NamedTuple):
    """Spreads a torque over the nodes. `start` is that torque in the steady start.

    A load across a `segment` counts in that segment's own torque: in the elastic one too, unless it is `damping`.
    One that makes the segment nonlinear gives the `steady_twist` at which that carries a torque.
    """

    spread: Array
    start: float = 0.0
    segment: int | None = None
    damping: bool = False
    steady_twist: Callable[[Array], Array] | None = None


class State(NamedTuple):
    """A lag with this time constant in s, or an `INTEGRAL`, and its value at the start."""

    time_constant: float
    start: float = 0.0


class Tones(NamedTuple):
    """The harmonics of a load that is spread over the nodes so."""

    spread: Array
    frequencies: Array
    amplitudes: Array


class Profile(NamedTuple):
    """What equations read `along` an integral or the "time": `values` that are `spacing` apart, from `origin` on."""

    along: str
    origin: float
    spacing: float
    values: Array


@dataclass(frozen=True, eq=False)
class Component:
    """One part of the plant or of its surroundings. `orders` and `settings` are given with their first values.

    `equations(constants, now)` may use what Numba compiles without allocating: numbers, named tuples, arrays, `math`,
    and functions that do the same. It cannot return early, nor hand `now` on. With no branch on a run's own values,
    it can be stepped in SIMD lanes.

    `feedback_step(speed, torque)` is the longest step at which its loads stay stable and accurate at that working
    point, and `tones(speed)` are the harmonics with which it rings the line. Both help to choose the first step.
    `profiles()` are those that may have a feature so narrow that an adaptive solver would step over it.
    """

    equations: Callable[[Any, Instant], None]
    constants: tuple[Any, ...]
    sensors: Mapping[str, Sensor | list[Sensor]] = field(default_factory=dict)
    ports: Mapping[str, Port | list[Port]] = field(default_factory=dict)
    states: Mapping[str, State | list[State]] = field(default_factory=dict)
    orders: Mapping[str, float | list[float]] = field(default_factory=dict)
    settings: Mapping[str, float | list[float]] = field(default_factory=dict)
    signals: tuple[str, ...] = ()
    endings: tuple[str, ...] = ()
    feedback_step: Callable[[float, float], float] = lambda speed, torque: math.inf
    tones: Callable[[float], list[Tones]] = lambda speed: []
    profiles: Callable[[], list[Profile]] = lambda: []


def spread(line: Line, nodes: Sequence[int], role: str) -> Array:
    """A unit torque shared equally among nodes, which must have inertia to take it."""
    for name, node in line.nodes.items():
        if node in nodes and line.inertia[node] == 0.0:
            raise CaseError([Fault("shaftline.mass", f"{name!r} is {role}, so it needs an inertia above zero.")])
    return np.bincount(nodes, minlength=len(line.inertia)) / len(nodes)


def steady_spread(line: Line, nodes: Sequence[int], role: str) -> Array:
    """The same for a torque that does not average out, so that springs must carry it to the propeller."""
    column = spread(line, nodes, role)
    for index in np.flatnonzero((line.transmission @ column != 0.0) & (line.stiffness == 0.0)):
        name = line.segments[index].spring
        message = f"{name!r} has no stiffness, but must carry the torque of {role}. Give it a stiffness."
        raise CaseError([Fault("shaftline.spring", message)])
    return column


def records(kind: type[Row], rows: Sequence[Row]) -> Sequence[Row]:
    """Named tuples of numbers as a structured array, which compiles to one type whatever its length."""
    dtype = np.dtype(list(kind.__annotations__.items()), align=True)
    return cast(Sequence[Row], np.array([tuple(row) for row in rows], dtype=dtype))


def padded(rows: Sequence[Numbers]) -> Array:
    """Rows of any length as one table, each filled out with its last entry."""
    table = np.zeros((len(rows), max(map(len, rows), default=1)))
    for filled, row in zip(table, rows, strict=True):
        filled[: len(row)], filled[len(row) :] = row, row[-1]
    return table
