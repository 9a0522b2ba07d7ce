"""Rule milling sequences on a 12-mass line, beside SciPy and openTorsion, with peak torques within 0.1 %.

Each solver gets the loosest setting that meets that accuracy. Run it as `python -m benchmarks.sequences`.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import opentorsion

from benchmarks import lines
from benchmarks.peers import Timed, best_time, fastest_solve_ivp, one_core, worst_error
from icemill.dynamics.components.ice import REVOLUTIONS_AFTER
from icemill.dynamics.sequence import Run, Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.problem import Problem
from icemill.models.milling import milling_sequence
from icemill.models.numeric import Array
from icemill.models.shaftline import Shaftline

ACCURACY = 0.001
STEPS = [8e-3 / 2 ** (k / 4) for k in range(40)]
BATCH_SPEEDS = 64
# SciPy is too slow for the whole batch. It solves every so-manyth run, which gives each rule case its share.
PEER_STRIDE = 33


def converged_peaks(problem: Problem) -> Array:
    return integrate(problem, 5e-5).peak[problem.system.first_output :]


def compiled(problem: Problem, converged: Array) -> Timed:
    """One core's time for each run, at the longest step that meets the accuracy in every run of the batch."""
    for step in STEPS:
        if (error := worst_error(integrate(problem, step).peak[problem.system.first_output :], converged)) <= ACCURACY:
            break
    seconds = best_time(lambda: integrate(problem, step, threads=1), 10) / len(problem.start)
    return Timed(f"step {step * 1e3:.2f} ms", seconds, error)


def report(name: str, timed: Timed) -> None:
    print(f"{name}, {timed.setting}: {timed.seconds * 1e3:.4g} ms a sequence, worst error {timed.error:.3%}")


def against_scipy() -> Timed:
    problem = lines.problem(lines.shaftline(12), BATCH_SPEEDS)
    frequencies = problem.system.line.natural_modes[0] / math.tau
    print(f"12 masses, modes from {frequencies[0]:.1f} to {frequencies[-1]:.0f} Hz, {len(problem.start)} sequences")
    converged = converged_peaks(problem)
    report("icemill", ours := compiled(problem, converged))
    batch = lines.plant(lines.shaftline(12)), lines.runs(BATCH_SPEEDS), lines.REVOLUTIONS, lines.STALL_SPEED
    whole = best_time(lambda: Sequencer(*batch, ACCURACY, threads=1).solve(batch[1])) / len(problem.start)
    print(f"icemill, choosing its own step and estimating its error: {whole * 1e3:.4g} ms a sequence")

    sample = np.arange(0, len(problem.start), PEER_STRIDE)
    sampled = replace(problem, start=problem.start.select(sample))
    peer, bare = fastest_solve_ivp(sampled, converged[:, sample], ACCURACY, 5e-4)
    report("solve_ivp", peer)
    print(f"=> {peer.seconds / ours.seconds:.0f} times (target 1000); {peer.seconds / whole:.0f} with our own step")
    report("solve_ivp, if its equations cost nothing", bare)
    print(f"=> {bare.seconds / ours.seconds:.0f} times\n")
    return ours


def against_dsim() -> None:
    """Impacts too light to change the speed, with no water and no control, make the sequence a linear problem."""
    line = lines.shaftline(12)
    runs = [run._replace(torque=1e-9, q_max=1e-2) for run in lines.runs(BATCH_SPEEDS)]
    plant = lines.plant(line, "torque", damping_torques=True)
    problem = lines.sequence_problem(plant, runs)
    # dsim gives the elastic plus damping torque alone.
    problem = problem.observing(plant.outputs._replace(elastic=()))
    converged = converged_peaks(problem)
    report("icemill, linear", ours := compiled(problem, converged))

    def errors(step: float) -> Iterator[float]:
        return (worst_error(dsim(line, run, step)[0], peaks) for run, peaks in zip(runs, converged.T, strict=True))

    step = next(step for step in STEPS if all(error <= ACCURACY for error in errors(step)))
    seconds = min(np.mean([dsim(line, run, step)[1] for run in runs]) for _ in range(3))
    error = max(errors(step))
    report("dsim", Timed(f"step {step * 1e3:.2f} ms", seconds, error))
    print(f"=> {seconds / ours.seconds:.0f} times (target 50)\n")


def dsim(line: Shaftline, run: Run, step: float) -> tuple[Array, float]:
    """The peak torques, and the time in `dsim` alone: building its excitation is not counted."""
    disks = [opentorsion.Disk(node, I=mass.inertia) for node, mass in enumerate(line.masses)]
    shafts = [opentorsion.Shaft(n, n + 1, k=s.stiffness, c=s.damping, I=0) for n, s in enumerate(line.springs)]
    times = np.arange(0.0, math.tau * (lines.REVOLUTIONS + REVOLUTIONS_AFTER) / run.speed, step)
    shape = run.impacts.duration, run.impacts.spacing, run.impacts.overlap, lines.REVOLUTIONS
    ice = np.array([milling_sequence(angle, *shape) for angle in (run.speed * times).tolist()])
    excitation = opentorsion.TransientExcitation(len(disks), times)
    excitation.add_transient(len(disks) - 1, -run.impacts.factor * run.q_max * ice)
    assembly, began = opentorsion.Assembly(shafts, disk_elements=disks), time.perf_counter()
    peaks = np.abs(assembly.dsim(excitation)[0]).max(axis=1)
    return peaks, time.perf_counter() - began


def more_masses(twelve: Timed) -> None:
    for name, line in (
        ("the same shaft in ten times as many pieces", lines.shaftline(120)),
        ("ten times as many masses of the same size", lines.shaftline(120, shaft_inertia=47e3)),
    ):
        problem = lines.problem(line, BATCH_SPEEDS)
        report(f"120 masses, {name}", timed := compiled(problem, converged_peaks(problem)))
        print(f"=> {timed.seconds / twelve.seconds:.1f} times the time of 12 (target: 30 at most)\n")


def main() -> None:
    with one_core():
        twelve = against_scipy()
        against_dsim()
        more_masses(twelve)


if __name__ == "__main__":
    main()
