"""A sweep's progress: the rows that are done, those still to do, and the journal from which it resumes."""

import json
import re
import sqlite3
import threading
import zlib
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from icemill.errors import InputError
from icemill.files import make_folder
from icemill.models.numeric import Array
from icemill.studies.sweep.rows import FinishedRow

_APPLICATION = int.from_bytes(b"icem")
_MOST_WARNINGS = 20
# What differs between rows that give one kind of warning: lists of milling sequences, and numbers. A journal
# holds a warning's text alone, so its kind has to be found from that.
_PARTICULARS = re.compile(r"\b[a-z]+\d*/\d(?:, [a-z]+\d*/\d)*(?: and \d+ more runs?)?|-?\d[\d.e+-]*")


class Journal:
    """The file of finished rows, in batches under their design's identity. SQLite locks it and survives a kill."""

    def __init__(self, path: Path, identity: str, restart: bool) -> None:
        self.path, self._identity = path, identity
        make_folder(path.parent)
        with self._explained():
            self._database = sqlite3.connect(path, timeout=0.0, check_same_thread=False, isolation_level=None)
            try:
                self._claim(restart)
            except BaseException:
                self.close()
                raise

    def _claim(self, restart: bool) -> None:
        run = self._database.execute
        run("PRAGMA locking_mode = EXCLUSIVE")
        if run("SELECT 1 FROM sqlite_master").fetchone() and run("PRAGMA application_id").fetchone()[0] != _APPLICATION:
            raise sqlite3.DatabaseError("it belongs to another program")
        run("PRAGMA journal_mode = WAL")
        run("PRAGMA synchronous = NORMAL")
        run("BEGIN EXCLUSIVE")
        run(f"PRAGMA application_id = {_APPLICATION}")
        run("CREATE TABLE IF NOT EXISTS batches (identity TEXT, count INTEGER, rows BLOB)")
        if restart:
            run("DELETE FROM batches")
        if others := run("SELECT sum(count) FROM batches WHERE identity != ?", [self._identity]).fetchone()[0]:
            raise InputError(
                f"Cannot resume: {self.path} holds {others:,} finished runs, but the case, a file that it names, or "
                "icemill's version has changed since. Undo the change, choose another folder, or discard them with "
                "--restart (in Python, restart=True)."
            )
        run("COMMIT")

    def batches(self) -> Iterator[list[FinishedRow]]:
        with self._explained():
            for (packed,) in self._database.execute("SELECT rows FROM batches"):
                yield [FinishedRow(*row) for row in json.loads(zlib.decompress(packed))]

    def add(self, rows: Sequence[FinishedRow]) -> None:
        packed = zlib.compress(json.dumps(rows).encode(), 1)
        with self._explained():
            self._database.execute("INSERT INTO batches VALUES (?, ?, ?)", [self._identity, len(rows), packed])

    def close(self) -> None:
        self._database.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            if "locked" in str(error):
                raise InputError(
                    f"Another sweep is using {self.path}. Wait for it, or choose another folder."
                ) from None
            remedy = "Free some space and run it again, or choose another folder."
            raise InputError(f"Cannot keep the sweep's progress in {self.path}: {error}. {remedy}") from None
        except (sqlite3.DatabaseError, zlib.error) as error:
            raise InputError(f"Cannot resume from {self.path}: {error}. Move or delete it to start afresh.") from None


class Progress:
    """Takes in rows in any order and from any thread, as columns with NaN for no figure, and hands out the rest."""

    def __init__(self, total: int, journal: Journal | None = None) -> None:
        self.total, self.done = total, 0
        self.outcomes: Any = np.full(total, "", dtype="U9")
        self.figures: dict[str, Array] = defaultdict(lambda: np.full(total, np.nan))
        self.springs: dict[str, Array] = defaultdict(lambda: np.full(total, np.nan))
        self.failures: dict[int, str] = {}
        # Of each kind of warning: how many rows gave it, the first of those, and how that one worded it.
        self._warnings: dict[str, tuple[int, int, str]] = {}
        self._journal, self._changed, self._closed = journal, threading.Condition(), False
        for rows in journal.batches() if journal else ():
            self._enter(rows)
        self._waiting = deque(np.flatnonzero(self.outcomes == "").tolist())

    @property
    def is_open(self) -> bool:
        return self.done < self.total and not self._closed

    def take(self, count: int, patience: float = 0.0) -> list[int]:
        """Up to so many rows to run. If all are out, wait this long for some to come back."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or not self.is_open, patience)
            return [self._waiting.popleft() for _ in range(min(count, len(self._waiting)))] if self.is_open else []

    def settle(self, taken: Sequence[int], rows: Sequence[FinishedRow]) -> None:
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

    def commonest_warnings(self) -> Iterator[str]:
        """The rows' own warnings, each kind once."""
        kinds = sorted(self._warnings.values(), key=lambda kind: (-kind[0], kind[1:]))
        for count, row, text in kinds[:_MOST_WARNINGS]:
            yield f"In {count:,} of {self.total:,} runs, such as row {row}: {text}"
        if len(kinds) > _MOST_WARNINGS:
            yield f"The runs gave {len(kinds) - _MOST_WARNINGS} rarer kinds of warning. Run a row alone to see its own."

    def _enter(self, rows: Sequence[FinishedRow]) -> None:
        for row in rows:
            self.outcomes[row.number] = row.outcome
            for name, value in row.figures.items():
                self.figures[name][row.number] = value
            for name, value in row.springs.items():
                self.springs[name][row.number] = value
            if row.outcome == "failed":
                self.failures[row.number] = row.failure
            for kind, text in {_PARTICULARS.sub("", text): text for text in row.warnings}.items():
                count, first, worded = self._warnings.get(kind, (0, row.number, text))
                self._warnings[kind] = count + 1, *min((first, worded), (row.number, text))
        self.done += len(rows)
