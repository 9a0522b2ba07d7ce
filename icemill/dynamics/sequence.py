"""The rules' milling sequence at a constant ship speed, for many starts and cases at once.

From Bureau Veritas NR584 (Sec 3, 2.6), IACS UR I3 and the Finnish-Swedish rules (6.5.3).
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from icemill.dynamics.components.bridge import steady_orders
from icemill.dynamics.components.drive import UNUSED_LAG, running
from icemill.dynamics.components.ice import REVOLUTIONS_AFTER, rule_sequence
from icemill.dynamics.components.shaft import shaft
from icemill.dynamics.components.water import propeller_law
from icemill.dynamics.plant import Plant
from icemill.dynamics.stepping.problem import Problem, steady_start
from icemill.dynamics.stepping.solver import DEFAULT_TOLERANCE, Solved, SolverName, solve
from icemill.dynamics.stepping.step_length import feedback_step, settling_time, vibration_step
from icemill.dynamics.stepping.system import Outputs, System
from icemill.models.milling import Impacts
from icemill.models.numeric import Array

SIGNALS = "mean_speed", "ice_torque", "motor_torque"
"""All that a sequence tracks beside the springs' torques, as each signal costs time."""
_WATCHED = ("mean_speed",)
# An engine settles at this share of the first step, so that its error stays below that of the runs.
_SETTLING_STEP = 0.25
# Before that it runs for so many of its slowest time constant, up to a limit in seconds.
_TIME_CONSTANTS, _LONGEST_SETTLING = 6.0, 40.0
# A tolerance this wide takes any finite answer.
_ANY_ERROR = 1e9


class Run(NamedTuple):
    """A steady start at `speed` with the propeller absorbing `torque`, and then `impacts` scaled by `q_max`.

    `phase` is the first engine's crank angle at the first impact. A second engine fires in step with it.
    """

    speed: float
    torque: float
    impacts: Impacts
    q_max: float
    phase: float = 0.0


def _system(plant: Plant, revolutions: float, overlap: int, stall_speed: float) -> System:
    components = (
        steady_orders(),
        propeller_law(plant.line),
        rule_sequence(revolutions, overlap),
        *plant.machinery,
        shaft(stall_speed),
    )
    return System(plant.line, components, plant.outputs, SIGNALS, side_by_side=True)


class Sequencer:
    """Sets up sequences `revolutions` long on one plant, for runs like the `typical` ones.

    An engine is brought to its periodic state once for each start. Every case and phase then goes on from that state,
    with the ice put off until the crank reaches its phase.
    """

    def __init__(
        self,
        plant: Plant,
        typical: Sequence[Run],
        revolutions: float,
        stall_speed: float,
        tolerance: float = DEFAULT_TOLERANCE,
        threads: int | None = None,
    ) -> None:
        self.plant, self.revolutions, self.stall_speed = plant, float(revolutions), float(stall_speed)
        self.tolerance, self.threads = tolerance, threads
        # Each engine's speed ratio and cycle. A rigid line feels no firing pulses.
        firing = [(plant.line.speed_ratios[drive.mass], drive.firing.cycle) for drive in plant.drives if drive.firing]
        self.engines = firing if plant.line.segments else []
        system = _system(plant, revolutions, 1, stall_speed)
        slowest, fastest = (pick(typical, key=lambda run: run.speed) for pick in (min, max))
        self._slow_time = _slow_time(system, typical) if self.engines else 0.0
        self._ringing_time = max(settling_time(system, run.speed, run.torque) for run in (slowest, fastest))
        self.step = _first_step(system, typical, tolerance)
        self._settled: dict[tuple[float, float], Array] = {}

    def solve(self, runs: Sequence[Run], solver: SolverName = "compiled") -> Solved:
        """Every run's peaks and ending. List runs of like duration together, as they are stepped side by side."""
        return solve(self.problem(runs), self.step, _WATCHED, self.tolerance, solver, self.threads)

    def attempt(self, runs: Sequence[Run], step: float) -> Solved:
        """The runs at this step, with their errors however large. Only a step that diverges is shortened."""
        solved = solve(self.problem(runs), step, _WATCHED, _ANY_ERROR, threads=self.threads)
        return replace(solved, tolerance=self.tolerance)

    def problem(self, runs: Sequence[Run]) -> Problem:
        """The runs from their steady starts, or from an engine's periodic ones."""
        problem = self._from_steady_start(runs, self.revolutions)
        if not self.engines:
            return problem
        self._settle(runs)
        (ratio, cycle), settled = self.engines[0], np.array([self._settled[run.speed, run.torque] for run in runs]).T
        delay = np.array([run.phase for run in runs]) % cycle / ratio
        return self._leading_in(self._resumed(problem, settled), delay, delay)

    def settled_speed(self, run: Run) -> float:
        """The mean speed that a run holds before the ice. Vibration takes power, so an engine at its limit sags."""
        if not self.engines:
            return run.speed
        self._settle([run])
        return float(self._settled[run.speed, run.torque][SIGNALS.index("mean_speed")])

    def _settle(self, runs: Sequence[Run]) -> None:
        """Run each new start with no ice: at the first step while the governor settles, and then at a shorter one."""
        new = sorted({(run.speed, run.torque) for run in runs} - self._settled.keys())
        if not new:
            return
        quiet = self._from_steady_start([Run(*start, runs[0].impacts, 0.0) for start in new], 0.0)
        # Each spell ends after the idle revolutions, clear of the angle zero at which a run's clock begins.
        end = np.full(len(new), math.tau * REVOLUTIONS_AFTER)
        slow, ringing = self._slow_time * quiet.start.speed, self._ringing_time * quiet.start.speed
        settled = self._state_at_end(self._leading_in(quiet, slow - end, -ringing - end), self.step)
        quiet = self._leading_in(self._resumed(quiet, settled), ringing - end, -end)
        self._settled.update(zip(new, self._state_at_end(quiet, _SETTLING_STEP * self.step).T, strict=True))

    def _state_at_end(self, problem: Problem, step: float) -> Array:
        """The signals, the components' states and the line's state where each run ends."""
        from icemill.dynamics.stepping.integrator import integrate

        return integrate(problem.observing(Outputs(whole_state=True)), step, threads=self.threads).final

    def _resumed(self, problem: Problem, final: Array) -> Problem:
        states, line = np.split(final[len(SIGNALS) :], [len(problem.start.states)])
        return replace(problem, start=replace(problem.start, line=line, states=states))

    def _leading_in(self, problem: Problem, lead: Array, turned: Array) -> Problem:
        """Start at the propeller angle −`lead`. At its zero, the cranks are a propeller angle `turned` past theirs."""
        orders = problem.start.orders.copy()
        orders[problem.system.orders["crank_phase"]] = np.outer([ratio for ratio, _ in self.engines], turned)
        return replace(problem, start=replace(problem.start, angle=-lead, orders=orders))

    def _from_steady_start(self, runs: Sequence[Run], revolutions: float) -> Problem:
        speed, torque, q_max = np.array([(run.speed, run.torque, run.q_max) for run in runs]).T
        factor, duration, spacing = np.array([tuple(run.impacts) for run in runs]).T
        torques = _shared_load(self.plant, speed, torque + self.plant.line.take_off_torque)
        values = running(speed, torques, torques * speed) | {"torque_coefficient": torque / speed**2}
        values |= {"impact_height": factor * q_max, "impact_duration": duration, "impact_spacing": spacing}

        overlap = max(impacts.overlap for impacts in {run.impacts for run in runs})
        system = _system(self.plant, revolutions, overlap, self.stall_speed)
        turns = self.revolutions + 2.0 * REVOLUTIONS_AFTER
        angle = (self._slow_time + self._ringing_time) * speed.max() + math.tau * turns
        return Problem(system, steady_start(system, speed, np.zeros(len(runs)), values), 2.0 * angle / self.stall_speed)


def _shared_load(plant: Plant, speeds: Array, load: Array) -> Array:
    """Each drive's torque at each start: as its rated power, but what one cannot give falls to the other."""
    distinct, places = np.unique(speeds, return_inverse=True)
    able = np.array([[envelope.torque(speed, 1.0) for speed in distinct.tolist()] for envelope in plant.envelopes])
    powers = np.array([drive.power for drive in plant.drives])
    torques = np.outer(powers / powers.sum(), load)
    excess = np.maximum(torques - able[:, places], 0.0)
    return np.asarray(torques - excess + excess[::-1])


def _slow_time(system: System, runs: Sequence[Run]) -> float:
    """How long the governor, the turbocharger and the mean speed take to settle."""
    heaviest = max(runs, key=lambda run: run.torque)
    coasting = system.line.inertia.sum() * heaviest.speed / (2.0 * heaviest.torque)
    lags = [lag for lag in system.time_constants if lag < UNUSED_LAG]
    return float(min(_TIME_CONSTANTS * max([coasting, *lags]), _LONGEST_SETTLING))


def _first_step(system: System, runs: Sequence[Run], tolerance: float) -> float:
    fastest, height = max(run.speed for run in runs), max(max(run.q_max, run.torque) for run in runs)
    steepest = max(runs, key=lambda run: run.torque / run.speed)
    steps = [vibration_step(system, fastest, height, kind, tolerance) for kind in {run.impacts for run in runs}]
    return min(feedback_step(system, steepest.speed, steepest.torque), *steps)
