"""Runs a sweep on a Dask cluster. Each task carries all that it needs, so any worker may be lost at any time."""

import logging
import pickle
import queue
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from icemill.errors import ComputationError, InputError
from icemill.studies.sweep.design import Design
from icemill.studies.sweep.rows import Row, failed_row, next_batch_size, run_batch
from icemill.studies.sweep.tally import Tally
from icemill.version import __version__

_LOG = logging.getLogger("icemill")
CONNECT_SECONDS = 10.0
_POLL_SECONDS = 0.5
_TASKS_TO_A_THREAD = 2
# Compiling is not safe from several threads, and rows hold the interpreter's lock for most of their time anyway.
_ONE_AT_A_TIME = threading.Lock()


def connect(address: str) -> Any:
    """A client of the scheduler at this address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask. Install it with: pip install "icemill[cluster]"') from None
    remedy = "Start one with `dask scheduler` and give the address that it prints, such as tcp://HOST:8786."
    if not address.strip():
        raise InputError(f"The scheduler's address is empty. {remedy}")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}. {remedy}") from None


def run_on_cluster(design: Design, tally: Tally, client: Any, report: Callable[[], None]) -> None:
    """Run the waiting rows on the client's workers, however many come and go."""
    try:
        _Dispatcher(design, tally, client).run(report)
    except ImportError as error:
        raise InputError(f"The cluster cannot import icemill ({error}). Install icemill {__version__} there.") from None
    except (OSError, CancelledError) as error:
        raise ComputationError(
            f"The Dask scheduler was lost, or refused the work ({error}). See that it runs and has icemill "
            f"{__version__}, then run the sweep again."
        ) from error


def run_remotely(version: str, plans: bytes) -> list[Row]:
    """One task. The plans are opened only once the versions are known to agree."""
    if version != __version__:
        raise InputError(f"A worker has icemill {__version__}, and this is {version}. Install the same one everywhere.")
    with _ONE_AT_A_TIME:
        return run_batch(pickle.loads(plans))


class _Dispatcher:
    """Keeps a few batches ahead of the workers, so that neither memory nor lost work grows with the sweep."""

    def __init__(self, design: Design, tally: Tally, client: Any) -> None:
        self.design, self.tally, self.client = design, tally, client
        self.pending: dict[Any, list[int]] = {}
        self.ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.size = 1

    def run(self, report: Callable[[], None]) -> None:
        had_workers = True
        while self.tally.is_open:
            threads = sum(self.client.nthreads().values())
            if had_workers and not threads:
                _LOG.warning("The scheduler has no workers. Waiting for one: start it with `dask worker ADDRESS`.")
            had_workers = threads > 0
            while len(self.pending) < _TASKS_TO_A_THREAD * max(threads, 1) and (taken := self.tally.take(self.size)):
                self._submit(taken)
            with suppress(queue.Empty):
                future = self.ended.get(timeout=_POLL_SECONDS)
                while True:
                    self._collect(future, self.pending.pop(future))
                    future = self.ended.get_nowait()
            report()

    def _submit(self, taken: list[int]) -> None:
        plans = pickle.dumps([self.design.plan(row) for row in taken])
        future = self.client.submit(run_remotely, __version__, plans, pure=False)
        self.pending[future] = taken
        future.add_done_callback(self.ended.put)

    def _collect(self, future: Any, taken: list[int]) -> None:
        from distributed import KilledWorker

        try:
            rows = future.result()
        except KilledWorker:
            # Dask has tried these rows on several workers. Run them singly to find the one that is to blame.
            if len(taken) > 1:
                for row in taken:
                    self._submit([row])
                return
            rows = [failed_row(taken[0], "Every worker that took this row died.")]
        self.tally.settle(taken, rows)
        self.size = next_batch_size(len(rows))
