"""Finds where each spring's worst runs lie, at a longer step than the one that their figures are then taken at."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from icemill.dynamics.plant import Plant
from icemill.dynamics.sequence import DRIVE_SIGNAL, SPEED_SIGNAL, STALLED, Run, Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.solver import Solved
from icemill.models.numeric import Array
from icemill.results.torsion import ScanCurve
from icemill.studies.springs import segment_channels
from icemill.studies.torsion.lattice import fewest_covering
from icemill.studies.torsion.matrix import Entry

# The survey's error is nearly the same in neighbouring runs, so it may be this many times the tolerance.
_ROUGHNESS = 5.0
# The steps to try for that, over the first. Rattling gears never converge, so the last is taken regardless.
_STEP_FACTORS = (2.0, 1.0, 0.5, 1.0 / 3.0)
# One run stands for every figure in which it comes within this share of the tolerance of the worst.
_SLACK = 0.25
# A total torque within this share of the elastic one has its worst in the same runs.
_LIKE = 0.003
# Each spring has this many surfaces to climb: peak and amplitude, of the elastic and of the total torque.
_FIGURES = 4


class Survey:
    """Samples every entry's lattice.

    The heights are each spring's figures, which are climbed, and then what is only noted: each spring's reversal,
    a stall, the drives' largest torque and the speed drop.
    """

    def __init__(self, sequencer: Sequencer, entries: Sequence[Entry], typical: Sequence[Run]) -> None:
        self._sequencer, self.simulations = sequencer, 0
        self._springs = list(sequencer.plant.line.springs.values())
        for factor in _STEP_FACTORS:
            self._pilot = sequencer.attempt(typical, factor * sequencer.step)
            if self._pilot.errors.max() <= _ROUGHNESS * sequencer.tolerance:
                break
        self._plant = _without_like_totals(self._pilot)
        while self._sample(entries):
            pass

    def worst_runs(self, entry: Entry) -> list[Run]:
        """A few runs that between them give every spring's worst figures."""
        chosen = fewest_covering(entry.lattice.heights, _SLACK * self._sequencer.tolerance)
        return sorted(entry.run(entry.lattice.points[index]) for index in chosen)

    def scan_curve(self, entry: Entry) -> ScanCurve:
        """The worst Q_peak at each speed that was tried at all the first phases."""
        lattice, heights = entry.lattice, entry.lattice.heights
        rows = np.array(lattice.points)[:, 0]
        whole = [row for row in np.unique(rows) if lattice.columns == 1 or row % lattice.first_stride == 0]
        worst = np.column_stack([heights[:, rows == row].max(axis=1) for row in whole])
        ratios = np.array([self._sequencer.plant.line.segments[indices[0]].speed_ratio for indices in self._springs])
        speeds = np.array([entry.starts[row].speed for row in whole])
        return ScanCurve(
            case=entry.case, speeds=speeds, q_peak=worst[: len(ratios)] / ratios[:, None], speed_drop=worst[-1]
        )

    def _sample(self, entries: Sequence[Entry]) -> bool:
        """One round for all entries together, which fills the lanes. False once none wants more."""
        wanted = [(entry, entry.lattice.wanted(_FIGURES * len(self._springs))) for entry in entries]
        runs = [entry.run(point) for entry, points in wanted for point in points]
        if not runs:
            return False
        problem = replace(self._sequencer.problem(runs), plant=self._plant)
        solution = integrate(problem, self._pilot.solution.step, threads=self._sequencer.threads)
        heights = self._heights(replace(self._pilot, problem=problem, solution=solution))
        for entry, points in wanted:
            entry.lattice.add(points, heights[:, : len(points)])
            heights = heights[:, len(points) :]
        self.simulations += len(runs)
        return True

    def _heights(self, solved: Solved) -> Array:
        solution = solved.solution
        elastic, total = segment_channels(solved)
        figures = [figure[channels] for channels in (elastic, total) for figure in (solution.peak, solution.amplitude)]
        reach = np.minimum(solution.highest, -solution.lowest)[total] / np.maximum(solution.peak[total], 1e-9)
        # Teeth that part carry no torque, where a spring's would pass zero.
        figures += [np.where(reach > least, 1.0, 0.0) for least in (1e-6, -1e-6)]
        by_spring = [figure[indices].max(axis=0) for figure in figures for indices in self._springs]
        drop = 1.0 - solution.lowest[SPEED_SIGNAL] / solved.problem.start.speed
        return np.vstack([*by_spring, solution.ending == STALLED, solution.highest[DRIVE_SIGNAL], drop])


def _without_like_totals(pilot: Solved) -> Plant:
    """The plant, observing the damping torque only where that matters. This nearly halves the work."""
    plant, solution, (elastic, total) = pilot.problem.plant, pilot.solution, segment_channels(pilot)
    apart = np.any(
        [np.abs(f[total] - f[elastic]) > _LIKE * f[total] for f in (solution.peak, solution.amplitude)], (0, 2)
    )
    damped = tuple(index for index in plant.damped if apart[index])
    kept = np.array([*elastic, *(total[index] for index in damped)]) - pilot.problem.signals
    return replace(plant, observing=plant.observing[kept], passing=plant.passing[kept], damped=damped)
