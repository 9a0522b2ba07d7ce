"""Seeks the highest point of many surfaces at once, on a lattice of starting speeds by firing phases."""

from itertools import product

import numpy as np

from icemill.models.numeric import Array

Point = tuple[int, int]

# In each round a surface is refined around this many hills, if their tops are within a margin of its highest.
_HILLS = 3
_FIRST_MARGIN, _MARGIN_SHRINKS = 0.06, 2.5
# Between the first rows, phase zero is probed this many rows apart for ridges of this share of the highest.
_PROBE_STRIDE, _RIDGE = 2, 0.03
# Along one column, an interval is halved while it could hide a point this share above the highest.
_HIDDEN_SHARE = 0.001


class Lattice:
    """`rows` speeds by `columns` phases, which wrap around. It is sampled `stride` apart, and then ever closer.

    Call `wanted` and `add` in turn until `wanted` has no more points. Rows not in `usable` are never asked for.
    """

    def __init__(self, usable: list[bool], columns: int, stride: int) -> None:
        self.usable, self.columns, self.first_stride = usable, columns, stride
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
        columns = [(top[1] + step) % self.columns for step in steps]
        return list(product(rows, columns))


def fewest_covering(heights: Array, slack: float) -> list[int]:
    """A small set of columns in which every row comes within a share `slack` of its highest, if that is above zero."""
    highest = heights.max(axis=1, keepdims=True)
    good, chosen = (heights >= (1.0 - slack) * highest)[highest[:, 0] > 0.0], []
    while len(good):
        chosen.append(int(good.sum(axis=0).argmax()))
        good = good[~good[:, chosen[-1]]]
    return sorted(chosen)
