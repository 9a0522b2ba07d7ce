"""Solves a problem to a tolerance with either solver, and estimates the error from a second, coarser run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from icemill.dynamics.stepping.problem import DivergedError, History, Problem, Solution
from icemill.dynamics.stepping.system import System
from icemill.errors import ComputationError
from icemill.models.numeric import Array

SolverName = Literal["compiled", "scipy"]
DEFAULT_TOLERANCE = 0.002
SHORTEST_STEP = 1e-6
# The step is never refined to less than this share of the first one tried.
_FINEST_SHARE = 1.0 / 32.0
# SciPy's tolerance on each step, as a share of ours on the peaks.
_SCIPY_SHARE = 1e-5
# Errors in a torque smaller than this share of the line's largest are measured against that share.
_SMALL_TORQUE = 0.01


@dataclass(frozen=True, eq=False)
class Solved:
    """A solution, with the estimated relative error of each run's worst peak."""

    problem: Problem
    solution: Solution
    errors: Array
    solver: SolverName
    tolerance: float

    @property
    def system(self) -> System:
        return self.problem.system

    @property
    def method(self) -> str:
        if self.solver == "scipy":
            from icemill.dynamics.stepping.reference import METHOD

            return f"solve_ivp {METHOD}, rtol {self.tolerance * _SCIPY_SHARE:.0e}"
        return "exact modal step with a first-order hold"

    def history(self, channels: Sequence[int | str], run: int = 0) -> History:
        """One run again, at the same accuracy, keeping these channels and named signals.

        A crest lies between two samples. The nearer one is given its value, so that a history holds the run's peaks.
        """
        rows = [self.solution.channel(one) if isinstance(one, str) else one for one in channels]
        alone = replace(self.problem, start=self.problem.start.select([run]))
        again = _run(alone, self.solver, self.solution.step, self.tolerance, rows)
        history = again.history
        assert history is not None
        for column, channel in zip(history.values.T, rows, strict=True):
            column[[column.argmin(), column.argmax()]] = again.lowest[channel, 0], again.highest[channel, 0]
        return history


def solve(
    problem: Problem,
    step: float,
    watched: Sequence[str],
    tolerance: float = DEFAULT_TOLERANCE,
    solver: SolverName = "compiled",
    threads: int | None = None,
) -> Solved:
    """Refine the step from `step` until the outputs' peaks, and the `watched` signals' extremes, meet the tolerance.

    A response that will not converge, as rattling teeth may not, is returned with its larger error.
    """
    if step < SHORTEST_STEP:
        raise ComputationError(
            f"The plant needs a step of {step:.1e} s, and the shortest is {SHORTEST_STEP:g} s. Check for a very small "
            "inertia at the propeller, at a drive, or beside a gear with backlash."
        )
    if solver == "scipy":
        coarse, fine = _run(problem, solver, step, 10.0 * tolerance), _run(problem, solver, 0.75 * step, tolerance)
        return Solved(problem, fine, difference(problem.system, watched, coarse, fine), solver, tolerance)

    def attempt(step: float) -> Solution | None:
        try:
            return _run(problem, solver, step, tolerance, threads=threads)
        except DivergedError:
            return None

    finest, rough = step * _FINEST_SHARE, attempt(2.0 * step)
    while True:
        solution, errors = attempt(step), np.full(len(problem.start), math.inf)
        if solution and rough:
            # The error falls with the square of the step.
            errors = difference(problem.system, watched, rough, solution) / ((rough.step / step) ** 2 - 1.0)
        if errors.max() <= tolerance or step < 1.5 * finest:
            break
        shrink = min(max(1.2 * math.sqrt(errors.max() / tolerance), 1.5), 3.0)
        rough, step = solution, max(step / shrink, finest)
    if solution is None or not np.isfinite(errors).all():
        raise DivergedError
    return Solved(problem, solution, errors, solver, tolerance)


def _run(
    problem: Problem,
    solver: SolverName,
    step: float,
    tolerance: float,
    record: Sequence[int] = (),
    threads: int | None = None,
) -> Solution:
    if solver == "scipy":
        from icemill.dynamics.stepping.reference import integrate_with_scipy

        return integrate_with_scipy(problem, step, max(tolerance * _SCIPY_SHARE, 1e-12), record)
    from icemill.dynamics.stepping.integrator import integrate

    return integrate(problem, step, record, threads)


def difference(system: System, watched: Sequence[str], coarse: Solution, fine: Solution) -> Array:
    """For each run, the largest relative change in a watched extreme, or in an output's peak or amplitude."""
    rows, outputs = list(map(fine.channel, watched)), slice(system.first_output, None)
    least = _SMALL_TORQUE * fine.peak[outputs].max(axis=0, initial=0.0)
    pairs = [
        (coarse.lowest[rows] - fine.lowest[rows], fine.peak[rows]),
        (coarse.highest[rows] - fine.highest[rows], fine.peak[rows]),
        (coarse.peak[outputs] - fine.peak[outputs], np.maximum(fine.peak[outputs], least)),
        (coarse.amplitude[outputs] - fine.amplitude[outputs], np.maximum(fine.amplitude[outputs], least)),
    ]
    changes: Array = np.vstack([np.abs(change) / np.maximum(size, 1e-9) for change, size in pairs]).max(axis=0)
    return changes
