"""Keeps a history in bounded memory. One that grows too long is thinned, and keeps every stretch's extremes."""

from collections.abc import Sequence

import numpy as np

from icemill.dynamics.stepping.problem import History
from icemill.models.numeric import Array

MAX_STORED_VALUES = 8_000_000


class Recorder:
    """Collects the chosen channels of one run, a stretch at a time."""

    def __init__(self, channels: Sequence[int], most_values: int = MAX_STORED_VALUES) -> None:
        self._channels = list(channels)
        self._most_rows = max(most_values // (1 + len(channels)), 16 * len(channels))
        self._blocks: list[Array] = []
        self._rows = 0
        self._stretch = 0.0

    def add(self, time: Array, values: Array) -> None:
        """Add samples of all channels. A time of zero starts the history anew, as a settling run's does."""
        block = np.column_stack([time, values[:, self._channels]])
        if (time <= 0.0).any():
            self._blocks, self._rows, block = [], 0, block[np.flatnonzero(time <= 0.0)[-1] :]
        self._blocks.append(_extremes(block, self._stretch) if self._stretch else block)
        self._rows += len(self._blocks[-1])
        if self._rows > self._most_rows:
            stored = np.concatenate(self._blocks)
            # A stretch keeps two rows to a channel at most, so this leaves no more than half of the limit.
            self._stretch = stored[-1, 0] * 2.0 * (2 * len(self._channels) + 1) / self._most_rows
            self._blocks = [_extremes(stored, self._stretch)]
            self._rows = len(self._blocks[0])

    def finish(self, duration: float, final: Array) -> History:
        """The history, cut at the run's end and closed with the channels' `final` values."""
        stored = np.concatenate([np.empty((0, 1 + len(self._channels))), *self._blocks])
        stored = np.vstack([stored[: np.searchsorted(stored[:, 0], duration)], [duration, *final[self._channels]]])
        return History(stored[:, 0], stored[:, 1:], thinned=self._stretch > 0.0)


def _extremes(block: Array, stretch: float) -> Array:
    """The rows that begin a stretch of time, or hold a channel's least or greatest value in it."""
    starts = np.flatnonzero(np.diff(block[:, 0] // stretch, prepend=-1.0))
    lengths, rows = np.diff(starts, append=len(block)), np.arange(len(block))
    kept = np.zeros(len(block), dtype=bool)
    kept[starts] = True
    for column in block.T[1:]:
        for extreme in (np.minimum, np.maximum):
            reached = column == np.repeat(extreme.reduceat(column, starts), lengths)
            kept[np.minimum.reduceat(np.where(reached, rows, len(block) - 1), starts)] = True
    return block[kept]
