"""Timing, and SciPy's `solve_ivp` at its fastest for a given accuracy. Shared by the solver benchmarks."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp

from icemill.dynamics.problem import Problem
from icemill.dynamics.reference import FirstOrderForm, terminal
from icemill.models.numeric import Array

METHODS = ("LSODA", "Radau", "BDF", "DOP853", "RK45", "RK23")
TOLERANCES = tuple(10 ** (-k / 2) for k in range(3, 19))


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


def scipy_peaks(problem: Problem, run: int, method: str, rtol: float, spacing: float, deadline: float) -> Array:
    """One run's peak spring torques. SciPy does the least work that gives them: one event, and no other signal."""
    form = FirstOrderForm(problem, run)

    def ending(_: float, y: Array) -> float:
        if time.perf_counter() > deadline:
            raise _TooSlowError
        return min(form.evaluate(y).margins)

    horizon = min(problem.longest_time, 100.0)
    times = np.arange(0.0, horizon, spacing)
    accuracy = {"rtol": rtol, "atol": rtol * form.scale}
    if method in ("Radau", "BDF"):
        accuracy["jac"] = form.linear_jacobian
    found = solve_ivp(form.rates, times[[0, -1]], form.initial, method, times, events=terminal(ending), **accuracy)
    return np.abs(problem.plant.observing @ found.y[: form.size]).max(axis=1)


def fastest_solve_ivp(problem: Problem, converged: Array, accuracy: float, spacing: float) -> Timed:
    """The time for all runs of the fastest method, each at its loosest tolerance that meets the accuracy."""
    best = Timed("none", 300.0, np.inf)
    for method in METHODS:
        for rtol in TOLERANCES:
            began, error = time.perf_counter(), 0.0
            try:
                for run in range(len(problem.start)):
                    peaks = scipy_peaks(problem, run, method, rtol, spacing, began + 1.5 * best.seconds)
                    if not (error := max(worst_error(peaks, converged[:, run]), error)) <= accuracy:
                        break
            except _TooSlowError:
                print(f"  {method:7} slower than the best before it is accurate enough")
                break
            if error <= accuracy:
                found = Timed(f"{method}, rtol {rtol:.1e}", time.perf_counter() - began, error)
                print(f"  {method:7} rtol {rtol:.1e}: {found.seconds:.3f} s, error {error:.3%}")
                best = min(best, found, key=lambda timed: timed.seconds)
                break
    return best
