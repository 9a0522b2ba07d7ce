"""The rules' milling sequence at a constant ship speed, for many starts and cases at once.

From Bureau Veritas NR584 (Sec 3, 2.6), IACS UR I3 and the Finnish-Swedish rules (6.5.3).
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from icemill.dynamics.machinery import Machinery, propeller_damping_torque, run_machinery
from icemill.dynamics.plant import Plant
from icemill.dynamics.problem import Problem, steady_start
from icemill.dynamics.solver import DEFAULT_TOLERANCE, Solved, SolverName, solve
from icemill.dynamics.step_length import feedback_step, settling_time, vibration_step
from icemill.dynamics.work import MEAN_SPEED, PROPELLER_ANGLE, PROPELLER_PORT, PROPELLER_SPEED, Work
from icemill.models.impacts import Impacts, milling_sequence
from icemill.models.propeller import propeller_law_torque

COMPLETED, STALLED = range(2)
# The first channels of a solution: the mean speed, the ice torque and the drives' torque.
SPEED_SIGNAL, ICE_SIGNAL, DRIVE_SIGNAL = SIGNALS = range(3)
REVOLUTIONS_AFTER = 2.0
# A run's own settings, counted from its first.
_WATER, _HEIGHT, _DURATION, _SPACING = range(4)


class Run(NamedTuple):
    """A steady start at `speed` with the propeller absorbing `torque`, and then `impacts` scaled by `q_max`.

    `phase` is an engine's crank angle at the first impact.
    """

    speed: float
    torque: float
    impacts: Impacts
    q_max: float
    phase: float = 0.0


class SequenceConstants(NamedTuple):
    machinery: Machinery
    revolutions: float
    overlap: int
    stall_speed: float
    setting: int


def sequence_equations(constants: SequenceConstants, work: Work) -> None:
    angle, first = work.sensors[PROPELLER_ANGLE], constants.setting
    duration, spacing = work.settings[first + _DURATION], work.settings[first + _SPACING]
    shape = milling_sequence(angle, duration, spacing, constants.overlap, constants.revolutions)
    ice = work.settings[first + _HEIGHT] * shape
    water = propeller_law_torque(work.sensors[PROPELLER_SPEED], work.settings[first + _WATER])
    work.loads[PROPELLER_PORT] = water + ice + propeller_damping_torque(constants.machinery, water, work)
    work.signals[DRIVE_SIGNAL] = run_machinery(constants.machinery, work)[0]
    work.signals[SPEED_SIGNAL] = work.sensors[MEAN_SPEED]
    work.signals[ICE_SIGNAL] = ice
    work.margins[COMPLETED] = math.tau * (constants.revolutions + REVOLUTIONS_AFTER) - angle
    work.margins[STALLED] = work.sensors[MEAN_SPEED] - constants.stall_speed


def sequence_problem(
    plant: Plant, runs: Sequence[Run], revolutions: float, stall_speed: float, tolerance: float = DEFAULT_TOLERANCE
) -> tuple[Problem, float]:
    """The problem for a sequence `revolutions` long, and the first step to try. Drives share load as rated power."""
    speed, torque, q_max, phase = np.array([(run.speed, run.torque, run.q_max, run.phase) for run in runs]).T
    factor, duration, spacing = np.array([tuple(run.impacts) for run in runs]).T
    rated = np.array([drive.power for drive in plant.drives])
    torques = np.outer(rated / rated.sum(), torque + plant.line.take_off_torque)
    lead_in = settling_time(plant, speed.max(), torque[speed.argmax()])
    start = steady_start(plant, speed, torques, torques * speed, phase, -lead_in * speed)

    kinds = {run.impacts for run in runs}
    overlap = max(impacts.overlap for impacts in kinds)
    constants = SequenceConstants(plant.machinery, float(revolutions), overlap, float(stall_speed), len(start.settings))
    start = replace(start, settings=np.vstack([start.settings, torque / speed**2, factor * q_max, duration, spacing]))
    longest_time = 2.0 * (lead_in + math.tau * (revolutions + REVOLUTIONS_AFTER) / stall_speed)
    problem = Problem(plant, sequence_equations, constants, len(SIGNALS), 2, plant.lags, start, longest_time, True)

    steepest = (torque / speed).argmax()
    steps = [vibration_step(plant, speed.max(), max(q_max.max(), torque.max()), kind, tolerance) for kind in kinds]
    return problem, min(feedback_step(plant, speed[steepest], torque[steepest]), *steps)


def solve_sequences(
    plant: Plant,
    runs: Sequence[Run],
    revolutions: float,
    stall_speed: float,
    tolerance: float = DEFAULT_TOLERANCE,
    solver: SolverName = "compiled",
    threads: int | None = None,
) -> Solved:
    """Every run's peaks and ending. List runs of like duration together, as they are stepped side by side."""
    problem, step = sequence_problem(plant, runs, revolutions, stall_speed, tolerance)
    return solve(problem, step, [SPEED_SIGNAL], tolerance, solver, threads)
