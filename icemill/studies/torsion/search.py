"""Seeks the starting speed and firing phase that are worst for each spring.

The search runs at a longer step than the one that the figures of its worst runs are then taken at.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from icemill.dynamics.sequence import Run, Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.stepping.system import Outputs
from icemill.models.constants import STALLED
from icemill.models.numeric import Array
from icemill.results.torsion import ScanCurve
from icemill.studies.torsion.matrix import MatrixEntry, Point

# The search's error is nearly the same in neighbouring runs, so it may be this many times the tolerance.
_ROUGHNESS = 5.0
# The steps to try for that, over the first. Rattling gears never converge, so the last is taken regardless.
_STEP_FACTORS = (2.0, 1.0, 0.5, 1.0 / 3.0)
# One run stands for every figure in which it comes within this share of the tolerance of the worst.
_SLACK = 0.25
# A total torque within this share of the elastic one has its worst in the same runs.
_LIKE = 0.003
# Each spring has this many surfaces to climb: peak and amplitude, of the elastic and of the total torque.
_FIGURES = 4
# In each round a surface is refined around this many hills, if their tops are within a margin of its highest.
_HILLS = 3
_FIRST_MARGIN, _MARGIN_SHRINKS = 0.06, 2.5
# Between the first rows, phase zero is probed this many rows apart for ridges of this share of the highest.
_PROBE_STRIDE, _RIDGE = 2, 0.03
# Along one column, an interval is halved while it could hide a point this share above the highest.
_HIDDEN_SHARE = 0.001


def typical_runs(entries: Sequence[MatrixEntry]) -> list[Run]:
    """Every entry from its slowest and its fastest start."""
    runs = []
    for entry in entries:
        rows = [row for row, start in enumerate(entry.starts) if start.torque > 0.0]
        runs += [entry.run((row, 0)) for row in sorted({rows[0], rows[-1]})]
    return runs


class WorstRunSearch:
    """Samples every entry's grid.

    The heights are each spring's figures, which are climbed, and then what is only noted: each spring's reversal,
    a stall, the drives' largest torque and the speed drop.
    """

    def __init__(self, sequencer: Sequencer, entries: Sequence[MatrixEntry], typical: Sequence[Run]) -> None:
        self._sequencer, self._line, self.simulations = sequencer, sequencer.plant.line, 0
        self._grids = {
            entry: GridSearch([start.torque > 0.0 for start in entry.starts], entry.phases, entry.stride)
            for entry in entries
        }
        for factor in _STEP_FACTORS:
            self._pilot = sequencer.attempt(typical, factor * sequencer.step)
            if self._pilot.errors.max() <= _ROUGHNESS * sequencer.tolerance:
                break
        self._outputs = _without_like_totals(self._pilot)
        while self._sample():
            pass

    def worst_runs(self, entry: MatrixEntry) -> list[Run]:
        """A few runs that between them give every spring's worst figures."""
        grid = self._grids[entry]
        chosen = fewest_covering(grid.heights, _SLACK * self._sequencer.tolerance)
        return sorted(entry.run(grid.points[index]) for index in chosen)

    def scan_curve(self, entry: MatrixEntry) -> ScanCurve:
        """The worst Q_peak at each speed that was tried at all the first phases."""
        rows, heights = np.array(self._grids[entry].points)[:, 0], self._grids[entry].heights
        whole = [row for row in np.unique(rows) if entry.phases == 1 or row % entry.stride == 0]
        worst = np.column_stack([heights[:, rows == row].max(axis=1) for row in whole])
        ratios = np.array(list(self._line.spring_ratios.values()))
        q_peak, speeds = worst[: len(ratios)] / ratios[:, None], np.array([entry.starts[row].speed for row in whole])
        return ScanCurve(case=entry.case, speeds=speeds, q_peak=q_peak, speed_drop=worst[-1])

    def _sample(self) -> bool:
        """One round for all entries together, which fills the lanes. False once none wants more."""
        wanted = [(entry, grid.wanted(_FIGURES * len(self._line.springs))) for entry, grid in self._grids.items()]
        runs = [entry.run(point) for entry, points in wanted for point in points]
        if not runs:
            return False
        problem = self._sequencer.problem(runs).observing(self._outputs)
        solution = integrate(problem, self._pilot.solution.step, threads=self._sequencer.threads)
        heights = self._heights(replace(self._pilot, problem=problem, solution=solution))
        for entry, points in wanted:
            self._grids[entry].add(points, heights[:, : len(points)])
            heights = heights[:, len(points) :]
        self.simulations += len(runs)
        return True

    def _heights(self, solved: Solved) -> Array:
        solution = solved.solution
        elastic, total = solved.system.elastic_channels, solved.system.total_channels
        figures = [figure[channels] for channels in (elastic, total) for figure in (solution.peak, solution.amplitude)]
        reach = np.minimum(solution.highest, -solution.lowest)[total] / np.maximum(solution.peak[total], 1e-9)
        # Teeth that part carry no torque, where a spring's would pass zero.
        figures += [np.where(reach > least, 1.0, 0.0) for least in (1e-6, -1e-6)]
        by_spring = [figure[indices].max(axis=0) for figure in figures for indices in self._line.springs.values()]
        drop = 1.0 - solution.lowest[solution.channel("mean_speed")] / solved.problem.start.speed
        drive_torque = solution.highest[solution.channel("motor_torque")]
        return np.vstack([*by_spring, solution.ending == STALLED, drive_torque, drop])


def _without_like_totals(pilot: Solved) -> Outputs:
    """The outputs, with the damping torque only where that matters. This nearly halves the work."""
    system, solution = pilot.system, pilot.solution
    elastic, total = system.elastic_channels, system.total_channels
    apart = np.any(
        [np.abs(f[total] - f[elastic]) > _LIKE * f[total] for f in (solution.peak, solution.amplitude)], (0, 2)
    )
    return system.outputs._replace(total=tuple(index for index in system.outputs.total if apart[index]))


class GridSearch:
    """Climbs many surfaces at once, on rows of starting speeds by `columns` of firing phases, which wrap around.

    The grid is sampled `stride` apart, and then ever closer. Call `wanted` and `add` in turn until `wanted` has no
    more points. Rows that are not `usable` are never asked for.
    """

    def __init__(self, usable: list[bool], columns: int, stride: int) -> None:
        self.usable, self.columns = usable, columns
        self.points: list[Point] = []
        self._heights: list[Array] = []
        self._stride, self._margin = stride, _FIRST_MARGIN

    @property
    def heights(self) -> Array:
        """A row to each surface and a column to each of the `points`."""
        return np.hstack(self._heights)

    def add(self, points: list[Point], heights: Array) -> None:
        self.points += points
        self._heights.append(heights)

    def wanted(self, surfaces: int) -> list[Point]:
        """The next points to sample, for the first so many surfaces."""
        if not self.points:
            rows, columns = range(0, len(self.usable), self._stride), range(0, self.columns, self._stride)
            probes = {(row, 0) for row in range(0, len(self.usable), _PROBE_STRIDE) if self.columns > 1}
            return sorted(point for point in {*product(rows, columns), *probes} if self.usable[point[0]])
        if self.columns == 1:
            return self._in_steep_intervals(self.heights[:surfaces])
        new = self._on_ridges(self.heights[:surfaces]) if len(self._heights) == 1 else set()
        while not new and self._stride > 1:
            tops = self._tops(self.heights[:surfaces])
            self._stride, self._margin = self._stride // 2, self._margin / _MARGIN_SHRINKS
            new = {near for top in tops for near in self._around(top)} - set(self.points)
        return sorted(new)

    def _in_steep_intervals(self, heights: Array) -> list[Point]:
        """The middle of each interval in which a curve, as steep as it is there or next door, could pass its highest.

        A run that is caught by a resonance on its way to a stall gives a saw-toothed curve, with many narrow tops.
        """
        rows = np.array(self.points)[:, 0]
        order = rows.argsort()
        rows, heights = rows[order], heights[:, order]
        gaps = np.diff(rows)
        slopes = np.pad(np.abs(np.diff(heights)) / gaps, ((0, 0), (1, 1)))
        steepest = np.maximum.reduce([slopes[:, :-2], slopes[:, 1:-1], slopes[:, 2:]])
        reach = (heights[:, :-1] + heights[:, 1:]) / 2.0 + steepest * gaps
        hiding = (reach > (1.0 + _HIDDEN_SHARE) * heights.max(axis=1, keepdims=True)).any(axis=0) & (gaps > 1)
        return [(row, 0) for row in (rows[:-1] + gaps // 2)[hiding].tolist() if self.usable[row]]

    def _on_ridges(self, heights: Array) -> set[Point]:
        """The first phases of each row in which the probes at phase zero show a ridge that the first rows missed.

        A sharp resonance of the engine is narrower than those rows are apart, but stands out at any phase.
        """
        rows, columns = np.array(self.points).T
        probed, whole = rows[columns == 0], np.unique(rows[columns > 0])
        if len(whole) < 2:
            return set()
        found = np.zeros(len(probed), dtype=bool)
        for surface in heights:
            curve, crest = surface[columns == 0], [surface[rows == row].max() for row in whole]
            excess = curve - np.interp(probed, whole, curve[np.isin(probed, whole)])
            local = (excess >= np.roll(excess, 1)) & (excess >= np.roll(excess, -1))
            reach = np.interp(probed, whole, crest) + excess
            found |= local & (excess > _RIDGE * surface.max()) & (reach > surface.max())
        return set(product(probed[found].tolist(), range(self._stride, self.columns, self._stride)))

    def _tops(self, heights: Array) -> set[Point]:
        rows, columns = np.array(self.points).T
        floor, tops = (1.0 - self._margin) * heights.max(axis=1), set()
        for _ in range(_HILLS):
            best = heights.argmax(axis=1)
            tops |= {self.points[index] for index in best[heights.max(axis=1) > floor]}
            apart = np.abs(columns - columns[best, None])
            distance = np.maximum(np.abs(rows - rows[best, None]), np.minimum(apart, self.columns - apart))
            heights = np.where(distance <= self._stride, -np.inf, heights)
        return tops

    def _around(self, top: Point) -> list[Point]:
        steps = (-self._stride, 0, self._stride)
        rows = [top[0] + step for step in steps if 0 <= top[0] + step < len(self.usable) and self.usable[top[0] + step]]
        return list(product(rows, [(top[1] + step) % self.columns for step in steps]))


def fewest_covering(heights: Array, slack: float) -> list[int]:
    """A small set of columns in which every row comes within a share `slack` of its highest, if that is above zero."""
    highest = heights.max(axis=1, keepdims=True)
    good, chosen = (heights >= (1.0 - slack) * highest)[highest[:, 0] > 0.0], []
    while len(good):
        chosen.append(int(good.sum(axis=0).argmax()))
        good = good[~good[:, chosen[-1]]]
    return sorted(chosen)
