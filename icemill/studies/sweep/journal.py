"""The file of finished rows, from which a sweep resumes. SQLite keeps it whole through a kill, and locks it."""

import json
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from icemill.errors import InputError
from icemill.results.files import make_folder
from icemill.studies.sweep.rows import Row

_RESTART = "--restart (in Python, restart=True)"
_APPLICATION = int.from_bytes(b"icem")


class Journal:
    """Batches of rows, each written whole or not at all, under the identity of the design that they belong to."""

    def __init__(self, path: Path, identity: str, restart: bool) -> None:
        self.path = path
        make_folder(path.parent)
        with self._explained():
            self._database = sqlite3.connect(path, timeout=0.0, check_same_thread=False, isolation_level=None)
            try:
                self._claim(identity, restart)
            except BaseException:
                self.close()
                raise

    def _claim(self, identity: str, restart: bool) -> None:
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
        if others := run("SELECT sum(count) FROM batches WHERE identity != ?", [identity]).fetchone()[0]:
            raise InputError(
                f"Cannot resume: {self.path} holds {others:,} finished runs, but the case, a file that it names, or "
                f"icemill's version has changed since. Undo the change, choose another folder, or discard them with "
                f"{_RESTART}."
            )
        run("COMMIT")
        self._identity = identity

    def batches(self) -> Iterator[list[Row]]:
        with self._explained():
            for (packed,) in self._database.execute("SELECT rows FROM batches"):
                yield [Row(*row) for row in json.loads(zlib.decompress(packed))]

    def add(self, rows: Sequence[Row]) -> None:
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
