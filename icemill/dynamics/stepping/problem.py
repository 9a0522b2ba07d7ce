"""An initial-value problem on a plant, and its solution: what every solver takes and gives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from icemill.dynamics import machinery as parts
from icemill.dynamics.plant import Plant
from icemill.dynamics.stepping.work import PROPELLER_PORT, Work
from icemill.errors import ComputationError
from icemill.models.numeric import Array

Equations: TypeAlias = Callable[[Any, Work], None]
# Stands for an integral among the time constants of the slow states.
INTEGRAL = math.inf


@dataclass(frozen=True, eq=False)
class Start:
    """One column to a run: the line's state and speed, its angle, the loads in balance, slow states and settings.

    A run whose angle starts below zero is settling: its time, peaks and history begin where the angle reaches zero.
    """

    line: Array
    speed: Array
    angle: Array
    loads: Array
    states: Array
    settings: Array

    def __len__(self) -> int:
        return len(self.angle)

    def select(self, runs: Sequence[int] | NDArray[np.intp]) -> "Start":
        return Start(*(part[..., runs] for part in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Problem:
    """Runs that share a plant and `equations(constants, work)`, which write so many `signals` and `margins`.

    A solution's channels are the signals, then the plant's outputs. `lags` covers the plant's slow states and then
    the problem's own. `side_by_side` says that the equations are free of branches, and can be stepped in SIMD lanes.
    """

    plant: Plant
    equations: Equations
    constants: tuple[Any, ...]
    signals: int
    margins: int
    lags: Array
    start: Start
    longest_time: float
    side_by_side: bool = False

    @property
    def channels(self) -> int:
        return self.signals + len(self.plant.observing)


@dataclass(frozen=True, eq=False)
class History:
    """`values[sample, k]` is the k-th of the recorded channels."""

    time: Array
    values: Array
    thinned: bool


@dataclass(frozen=True, eq=False)
class Solution:
    """One column to a run. `ending` is the margin that ended it, and `integral` the signals' integrals over time."""

    ending: NDArray[np.intp]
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


class DivergedError(ComputationError):
    """The state stopped being finite."""

    def __init__(self, message: str = "") -> None:
        advice = "Check the inertias, the drive's response_time and the governor's gain."
        super().__init__(message or f"The run diverged, so there is no result. {advice}")


class OutOfTimeError(ComputationError):
    """A run reached the longest simulated time without ending."""


def steady_start(plant: Plant, speed: Array, torques: Array, powers: Array, phase: Array, angle: Array) -> Start:
    """Runs at one `speed` throughout, with springs twisted by the drives' `torques` (one row to a drive).

    `powers` are the drives' power settings, and `phase` an engine's crank angle where the propeller's is zero.
    """
    machinery, line = plant.machinery, plant.line
    loads = np.zeros((plant.ports.shape[1], len(speed)))
    states, settings = np.repeat(torques, parts.AIR + 1, axis=0), []
    for drive, torque, power in zip(np.asarray(machinery.drives), torques, powers, strict=True):
        loads[drive["port"]] = torque
        settings += [speed, power, torque, phase]
    if machinery.take_off_port:
        loads[machinery.take_off_port] = machinery.take_off_torque
    loads[PROPELLER_PORT] = torques.sum(axis=0) - machinery.take_off_torque

    carried = line.transmission @ plant.ports @ loads
    twists = carried / np.where(line.stiffness > 0.0, line.stiffness, math.inf)[:, None]
    for row, (index, joint) in enumerate(zip(plant.joints, np.asarray(machinery.joints), strict=True)):
        size, torque_knots = np.abs(carried[index]), machinery.joint_torques[row]
        strained = np.interp(size, torque_knots, machinery.joint_twists[row])
        strained += np.maximum(size - torque_knots[-1], 0.0) / joint["last_slope"]
        twists[index] = np.sign(carried[index]) * (strained + joint["backlash"] / 2.0)
        loads[joint["port"]] = carried[index] - joint["stiffness"] * twists[index]
    state = plant.space.from_twists @ twists + np.outer(plant.space.turning, speed)
    return Start(state, speed, angle, loads, states, np.array(settings))
