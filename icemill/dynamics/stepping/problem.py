"""An initial-value problem on a system, and its solution: what every solver takes and gives."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from icemill.dynamics.stepping.system import PROPELLER_PORT, Outputs, System
from icemill.errors import ComputationError
from icemill.models.numeric import Array

MAX_STEPS = 1_000_000_000


@dataclass(frozen=True, eq=False)
class Start:
    """One column to a run: the line's state and speed, its angle, the loads in balance, the states and the orders.

    A run whose angle starts below zero is settling: its time, peaks and history begin where the angle reaches zero.
    """

    line: Array
    speed: Array
    angle: Array
    loads: Array
    states: Array
    orders: Array

    def __len__(self) -> int:
        return len(self.angle)

    def select(self, runs: Sequence[int] | NDArray[np.intp]) -> "Start":
        return Start(*(part[..., runs] for part in vars(self).values()))


def steady_start(system: System, speed: Array, angle: Array, values: Mapping[str, ArrayLike]) -> Start:
    """Runs at one `speed` throughout, with the springs twisted by the loads, which the propeller holds in balance.

    `values` are those of ports, states, orders and settings, by name, with a row to each entry of a list. Any other
    starts as its component declares.
    """
    line, wiring, runs = system.line, system.wiring, len(speed)
    ports, left = wiring.ports.entries, dict(values)
    loads = {name: left.pop(name) for name in values if name in wiring.ports}
    states = {name: left.pop(name) for name in values if name in system.states}
    torques = wiring.ports.table([port.start for port in ports], runs, loads)
    torques[PROPELLER_PORT] = wiring.spreading.sum(axis=0) @ torques
    carried = line.transmission @ wiring.spreading @ torques
    twists = carried / np.where(line.stiffness > 0.0, line.stiffness, np.inf)[:, None]
    for row, port in enumerate(ports):
        if port.steady_twist:
            twists[port.segment] = port.steady_twist(carried[port.segment])
            torques[row] = carried[port.segment] - line.stiffness[port.segment] * twists[port.segment]
    return Start(
        line=wiring.space.from_twists @ twists + np.outer(wiring.space.turning, speed),
        speed=speed,
        angle=angle,
        loads=torques,
        states=system.states.table([state.start for state in system.states.entries], runs, states),
        orders=system.orders.table(system.orders.entries, runs, left),
    )


class Phase(NamedTuple):
    """A part of a run, which begins by changing these `orders`. It lasts so many seconds, or else to the run's end."""

    orders: Mapping[str, ArrayLike] = {}
    duration: float | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """Runs of one system, each from its own start. One that outlasts its `phases` has the ending "ended".

    At each ending, `hand_over` is given the run's figures and those of its orders that are not lists. It returns the
    orders that lift that ending and begin a new phase, or None to let the run end. The compiled solver meets a phase's
    duration exactly, and hands over at the end of the step in which an ending is met.
    """

    system: System
    start: Start
    longest_time: float
    phases: Iterable[Phase] | None = None
    hand_over: "Callable[[RunFigures, Mapping[str, float]], Mapping[str, float] | None] | None" = None

    def observing(self, outputs: Outputs) -> "Problem":
        return replace(self, system=replace(self.system, outputs=outputs))


@dataclass(frozen=True, eq=False)
class History:
    """`values[sample, k]` is the k-th of the recorded channels."""

    time: Array
    values: Array
    thinned: bool


class RunFigures(NamedTuple):
    """How one run ended, and each signal's extremes, last value and integral over time, by name."""

    ending: str
    duration: float
    lowest: dict[str, float]
    highest: dict[str, float]
    final: dict[str, float]
    integral: dict[str, float]

    def peak(self, signal: str) -> float:
        """The largest magnitude."""
        return max(self.highest[signal], -self.lowest[signal])

    @staticmethod
    def of(signals: Sequence[str], ending: str, duration: float, *channels: Array) -> "RunFigures":
        return RunFigures(
            ending, float(duration), *(dict(zip(signals, one.tolist(), strict=False)) for one in channels)
        )


@dataclass(frozen=True, eq=False)
class Solution:
    """One column to a run, and one row to a channel. The first are the `signals`, which alone have an `integral`."""

    signals: tuple[str, ...]
    ending: NDArray[np.str_]
    duration: Array
    lowest: Array
    highest: Array
    final: Array
    integral: Array
    step: float
    steps: int
    history: History | None = None

    @property
    def peak(self) -> Array:
        """Each channel's largest magnitude."""
        return np.maximum(self.highest, -self.lowest)

    @property
    def amplitude(self) -> Array:
        """Half of each channel's range."""
        return (self.highest - self.lowest) / 2.0

    def channel(self, signal: str) -> int:
        return self.signals.index(signal)

    def figures(self, run: int = 0) -> RunFigures:
        parts = (part[:, run] for part in (self.lowest, self.highest, self.final, self.integral))
        return RunFigures.of(self.signals, str(self.ending[run]), self.duration[run], *parts)


class DivergedError(ComputationError):
    """The state stopped being finite."""

    def __init__(self, message: str = "") -> None:
        advice = "Check the inertias, the drive's response_time and the governor's gain."
        super().__init__(message or f"The run diverged, so there is no result. {advice}")


class OutOfTimeError(ComputationError):
    """A run reached the longest simulated time without ending. `orders` are those that it then had, but for lists."""

    def __init__(self, longest_time: float, orders: Mapping[str, float] = {}) -> None:
        super().__init__(longest_time, orders)
        self.longest_time, self.orders = longest_time, orders

    def __str__(self) -> str:
        return f"A run had not ended after {self.longest_time:g} s."


def check_steps(duration: float, step: float) -> None:
    """Refuse a run that is known to last at least so long, if that takes too many steps."""
    if duration > MAX_STEPS * step:
        raise ComputationError(
            f"A run of at least {duration:.3g} s in steps of {step:.1e} s is past the limit of {MAX_STEPS:,} steps. "
            "Shorten it, or check for a tiny inertia at the propeller, at a drive, or beside a gear with backlash."
        )
