"""Timing, and SciPy's `solve_ivp` at its fastest for a given accuracy. Shared by the solver benchmarks."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from icemill.dynamics.stepping.problem import Problem
from icemill.dynamics.stepping.reference import FirstOrderForm, terminal
from icemill.models.numeric import Array

METHODS = ("LSODA", "Radau", "BDF", "DOP853", "RK45", "RK23")
TOLERANCES = tuple(10 ** (-k / 2) for k in range(3, 19))
PATIENCE = 4


class Timed(NamedTuple):
    setting: str
    seconds: float
    error: float


class _TooSlowError(Exception):
    pass


@contextmanager
def one_core() -> Iterator[None]:
    """Keep this process to one core, where the system can."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def best_time(job: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several runs, in s."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        job()
        times.append(time.perf_counter() - began)
    return min(times)


def worst_error(peaks: Array, converged: Array) -> float:
    return float(np.abs(peaks / converged - 1.0).max())


class ScipyRun:
    """One run under `solve_ivp`, with the least work that gives the peak torques: one event, and no other signal."""

    def __init__(self, problem: Problem, run: int, method: str, rtol: float, spacing: float) -> None:
        self.form, self.method = FirstOrderForm(problem, run), method
        self.times = np.arange(0.0, min(problem.longest_time, 100.0), spacing)
        self.options = {"rtol": rtol, "atol": rtol * self.form.scale}
        if method in ("Radau", "BDF"):
            self.options["jac"] = self.form.linear_jacobian

    def peaks(self, rates: Callable | None = None, margin: Callable | None = None) -> Array:
        form, ending = self.form, terminal(margin or self.form.margin)
        span = self.times[[0, -1]]
        found = solve_ivp(
            rates or form.rates, span, form.initial, self.method, self.times, events=ending, **self.options
        )
        return np.abs(form.system.wiring.observing @ found.y[: form.size]).max(axis=1)

    def peaks_by(self, deadline: float) -> Array:
        def margin(now: float, y: Array) -> float:
            if time.perf_counter() > deadline:
                raise _TooSlowError
            return self.form.margin(now, y)

        return self.peaks(margin=margin)

    def overhead(self) -> float:
        """SciPy's own time: the run again, with the equations' answers read from a list. No compiler could beat it."""
        rates, margins = [], []
        peaks = self.peaks(_noting(self.form.rates, rates), _noting(self.form.margin, margins))
        assert np.array_equal(self.peaks(_replaying(rates), _replaying(margins)), peaks)
        return best_time(lambda: self.peaks(_replaying(rates), _replaying(margins)), 2)


def _noting(function: Callable, answers: list) -> Callable:
    def noted(now: float, y: Array) -> object:
        answers.append(copy(answer := function(now, y)))
        return answer

    return noted


def _replaying(answers: list) -> Callable:
    answer = iter(answers).__next__
    return lambda now, y: answer()


def fastest_solve_ivp(problem: Problem, converged: Array, accuracy: float, spacing: float) -> tuple[Timed, Timed]:
    """The fastest method's time for each run, at its loosest tolerance that meets the accuracy.

    The second time is that of the method that would be fastest if the equations cost nothing.
    """
    count, none = len(problem.start), Timed("none", 100.0, np.inf)
    whole, bare = [none], [none]
    for method in METHODS:
        for rtol in TOLERANCES:
            runs = [ScipyRun(problem, run, method, rtol, spacing) for run in range(count)]
            deadline, error = time.perf_counter() + PATIENCE * count * min(one.seconds for one in whole), 0.0
            try:
                for run, expected in zip(runs, converged.T, strict=True):
                    if not (error := max(worst_error(run.peaks_by(deadline), expected), error)) <= accuracy:
                        break
            except _TooSlowError:
                print(f"  {method:7} {PATIENCE} times slower than the best before it is accurate enough")
                break
            if error <= accuracy:
                setting = f"{method}, rtol {rtol:.1e}"
                whole.append(Timed(setting, sum(best_time(run.peaks, 2) for run in runs) / count, error))
                bare.append(Timed(setting, sum(run.overhead() for run in runs) / count, error))
                print(f"  {setting}: {whole[-1].seconds:.3f} s ({bare[-1].seconds:.3f} s in SciPy), error {error:.3%}")
                break
    return min(whole, key=lambda one: one.seconds), min(bare, key=lambda one: one.seconds)
