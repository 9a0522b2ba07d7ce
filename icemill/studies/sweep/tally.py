"""Gathers rows as they come, in any order and from any thread, and hands out those that are still to do."""

import re
import threading
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from icemill.models.numeric import Array
from icemill.studies.sweep.journal import Journal
from icemill.studies.sweep.rows import Row

# What differs between rows that give one kind of warning: lists of milling sequences, and numbers.
_PARTICULARS = re.compile(r"\b[a-z]+\d*/\d(?:, [a-z]+\d*/\d)*(?: and \d+ more runs?)?|-?\d[\d.e+-]*")


@dataclass
class Remark:
    """A warning that `count` rows gave but for its particulars, as the first of those rows worded it."""

    count: int
    row: int
    text: str


class Tally:
    """The rows so far, as columns with NaN where a row has no figure."""

    def __init__(self, total: int, journal: Journal | None = None) -> None:
        self.total, self.done = total, 0
        self.outcomes: Any = np.full(total, "", dtype="U9")
        self.figures: dict[str, Array] = defaultdict(lambda: np.full(total, np.nan))
        self.springs: dict[str, Array] = defaultdict(lambda: np.full(total, np.nan))
        self.failures: dict[int, str] = {}
        self.remarks: dict[str, Remark] = {}
        self._journal, self._changed, self._closed = journal, threading.Condition(), False
        for rows in journal.batches() if journal else ():
            self._enter(rows)
        self._waiting = deque(np.flatnonzero(self.outcomes == "").tolist())

    @property
    def is_open(self) -> bool:
        """Whether rows are still wanted."""
        return self.done < self.total and not self._closed

    def take(self, count: int, patience: float = 0.0) -> list[int]:
        """Up to so many rows to run. If all are out, wait this long for some to come back."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or not self.is_open, patience)
            return [self._waiting.popleft() for _ in range(min(count, len(self._waiting)))] if self.is_open else []

    def settle(self, taken: Sequence[int], rows: Sequence[Row]) -> None:
        """Record the rows that were finished, which are the first of those taken, and take back the others."""
        with self._changed:
            if self._closed:
                return
            if self._journal and rows:
                self._journal.add(rows)
            self._enter(rows)
            self._waiting.extendleft(reversed(taken[len(rows) :]))
            self._changed.notify_all()

    def close(self) -> None:
        """Hand out and accept no more."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _enter(self, rows: Sequence[Row]) -> None:
        for row in rows:
            self.outcomes[row.number] = row.outcome
            for name, value in row.figures.items():
                self.figures[name][row.number] = value
            for name, value in row.springs.items():
                self.springs[name][row.number] = value
            if row.outcome == "failed":
                self.failures[row.number] = row.failure
            for pattern, text in {_PARTICULARS.sub("", text): text for text in row.warnings}.items():
                remark = self.remarks.setdefault(pattern, Remark(0, row.number, text))
                remark.count += 1
                if row.number < remark.row:
                    remark.row, remark.text = row.number, text
        self.done += len(rows)
