"""Runs a sweep on this machine. This process is one of the workers, which saves a process's memory."""

import logging
import threading
from collections.abc import Callable
from contextlib import closing

from icemill.studies.sweep.design import Design, Plan
from icemill.studies.sweep.rows import Row, next_batch_size, run_batch, warm_up
from icemill.studies.sweep.tally import Tally
from icemill.studies.sweep.worker import Worker, WorkerLostError

_LOG = logging.getLogger("icemill")
# A sweep that ends within this many seconds starts no process, as one takes longer than that to be ready.
_HEAD_START = 0.3
_PATIENCE = 0.2
_STARTS = 3


def run_locally(design: Design, tally: Tally, sound: Plan, workers: int, report: Callable[[], None]) -> None:
    """Run the waiting rows in so many processes. `sound` is a row that can be read, to warm the solver up with."""
    warm_up(sound)  # Compiled once here, the solver is in the cache for the others.
    helpers = [_Helper(design, tally, sound) for _ in range(min(workers, tally.total - tally.done) - 1)]
    try:
        for helper in helpers:
            helper.start()
        _work(design, tally, run_batch, report)
    finally:
        tally.close()
        for helper in helpers:
            helper.stop()
    for helper in helpers:
        if helper.error:
            raise helper.error


def _work(design: Design, tally: Tally, run: Callable[[list[Plan]], list[Row]], report: Callable[[], None]) -> None:
    size = 1
    while tally.is_open:
        if taken := tally.take(size, _PATIENCE):
            rows: list[Row] = []
            try:
                rows = run([design.plan(row) for row in taken])
            finally:
                tally.settle(taken, rows)
            size = next_batch_size(len(rows))
        report()


class _Helper(threading.Thread):
    """Feeds one worker process, and replaces it if it dies. Rows that it cannot finish go back to the others."""

    def __init__(self, design: Design, tally: Tally, sound: Plan) -> None:
        super().__init__(daemon=True)
        self.design, self.tally, self.sound = design, tally, sound
        self.error: Exception | None = None
        self._stopping = threading.Event()
        self._worker: Worker | None = None

    def run(self) -> None:
        for _ in range(_STARTS):
            if self._stopping.wait(_HEAD_START) or not self.tally.is_open:
                return
            try:
                self._feed()
            except WorkerLostError as error:
                if not self._stopping.is_set():
                    _LOG.warning("A worker process was lost (%s). The others take over its rows.", error)
            except Exception as error:
                self.error = error
                self.tally.close()

    def _feed(self) -> None:
        with closing(Worker()) as worker:
            self._worker = worker
            if not self._stopping.is_set():
                worker.call(warm_up, self.sound)
                _work(self.design, self.tally, lambda plans: worker.call(run_batch, plans), lambda: None)

    def stop(self) -> None:
        self._stopping.set()
        if self._worker:
            self._worker.process.kill()
        if self.is_alive():
            self.join()
