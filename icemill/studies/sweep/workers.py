"""Shares a sweep's rows among processes on this machine, or among the workers of a Dask cluster."""

import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager, suppress
from itertools import zip_longest
from typing import Any, TypeVar

from icemill.errors import ComputationError, InputError
from icemill.studies.sweep.design import Design, Plan
from icemill.studies.sweep.progress import Progress
from icemill.studies.sweep.rows import FinishedRow, failed_row, row_in_stages, warm_up
from icemill.version import __version__

Answer = TypeVar("Answer")

_LOG = logging.getLogger("icemill")
# A batch is handed back after about this many seconds. That much work is all that a kill can undo.
_BATCH_SECONDS = 0.25
_LARGEST_BATCH = 256
# Quick rows pass through each stage together, as many as fit in this many seconds. That keeps the stage's code in the
# processor's caches, which saves a fifth of the time.
_GROUP_SECONDS = 0.05
_LARGEST_GROUP = 16
# A sweep that ends within this many seconds starts no process, as one takes longer than that to be ready.
_HEAD_START = 0.3
_PATIENCE = 0.2
_STARTS = 3
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
CONNECT_SECONDS = 10.0
# A scheduler that is silent for this long has frozen. At worst it is waited for twice, and then hung up on.
ANSWER_SECONDS = 40.0
_CLOSE_SECONDS = 5.0
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado", "tornado.application", "asyncio")
_POLL_SECONDS = 0.5
_TASKS_TO_A_THREAD = 2
# Compiling is not safe from several threads, and rows hold the interpreter's lock for most of their time anyway.
_ONE_AT_A_TIME = threading.Lock()


def run_batch(plans: Sequence[Plan]) -> list[FinishedRow]:
    """The first rows of a batch: at least one, and as many as fit in `_BATCH_SECONDS`."""
    rows: list[FinishedRow] = []
    started, count = time.perf_counter(), 1
    while group := plans[len(rows) : len(rows) + count]:
        ended = (row for stage in zip_longest(*map(row_in_stages, group)) for row in stage if row)
        found = {row.number: row for row in ended}
        rows += [found[plan.row] for plan in group]
        if (spent := time.perf_counter() - started) > _BATCH_SECONDS:
            break
        count = min(int(_GROUP_SECONDS * len(rows) / spent) + 1, _LARGEST_GROUP)
    return rows


def _next_batch_size(finished: int) -> int:
    """How many rows to send after a batch of which so many were finished. Slow rows thus go out one or two at once."""
    return min(2 * finished, _LARGEST_BATCH)


def run_locally(design: Design, progress: Progress, readable: Plan, workers: int, report: Callable[[], None]) -> None:
    """Run the waiting rows in so many processes. This is one of them, which saves a process's memory.

    `readable` is a row to warm the solver up with.
    """
    warm_up(readable)  # Compiled once here, the solver is in the cache for the others.
    feeders = [_Feeder(design, progress, readable) for _ in range(min(workers, progress.total - progress.done) - 1)]
    try:
        for feeder in feeders:
            feeder.start()
        _work(design, progress, run_batch, report)
    finally:
        progress.close()
        for feeder in feeders:
            feeder.stop()
    for feeder in feeders:
        if feeder.error:
            raise feeder.error


def _work(
    design: Design, progress: Progress, run: Callable[[list[Plan]], list[FinishedRow]], report: Callable[[], None]
) -> None:
    size = 1
    while progress.is_open:
        if taken := progress.take(size, _PATIENCE):
            rows: list[FinishedRow] = []
            try:
                rows = run([design.plan(row) for row in taken])
            finally:
                progress.settle(taken, rows)
            size = _next_batch_size(len(rows))
        report()


class _Feeder(threading.Thread):
    """Feeds one worker process, and replaces it if it dies. Rows that it cannot finish go back to the others."""

    def __init__(self, design: Design, progress: Progress, readable: Plan) -> None:
        super().__init__(daemon=True)
        self.design, self.progress, self.readable = design, progress, readable
        self.error: Exception | None = None
        self._stopping = threading.Event()
        self._worker: Worker | None = None

    def run(self) -> None:
        for _ in range(_STARTS):
            if self._stopping.wait(_HEAD_START) or not self.progress.is_open:
                return
            try:
                with closing(Worker()) as worker:
                    self._worker = worker
                    if not self._stopping.is_set():
                        worker.call(warm_up, self.readable)
                        _work(self.design, self.progress, lambda plans: worker.call(run_batch, plans), lambda: None)
            except WorkerLostError as error:
                if not self._stopping.is_set():
                    _LOG.warning("A worker process was lost (%s). The others take over its rows.", error)
            except Exception as error:
                self.error = error
                self.progress.close()

    def stop(self) -> None:
        self._stopping.set()
        if self._worker:
            self._worker.process.kill()
        if self.is_alive():
            self.join()


class WorkerLostError(Exception):
    """A worker could not be started, or ended before it answered."""


class Worker:
    """The handle on a worker process. They exchange pickles over the worker's standard input and output.

    A worker is a fresh interpreter that imports icemill alone. Unlike `multiprocessing` it neither forks nor imports
    the caller's script again, so a script needs no main guard, and every system behaves alike.
    """

    def __init__(self) -> None:
        if not sys.executable or getattr(sys, "frozen", False):
            raise WorkerLostError("this program has no Python interpreter to start")
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(str(path) or "." for path in sys.path)},
                # Ctrl-C is for the parent, which then stops its workers.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise WorkerLostError(str(error)) from error

    def call(self, function: Callable[[Any], Answer], argument: object) -> Answer:
        assert self.process.stdin and self.process.stdout
        try:
            self.process.stdin.write(pickle.dumps((function, argument)))
            self.process.stdin.flush()
            answer: Answer = pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            self.process.kill()
            raise WorkerLostError(f"it ended with code {self.process.wait()}") from error
        return answer

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                stream.close()


def serve() -> None:
    """Answer calls until the parent has gone."""
    # Whatever a library prints must not land among the answers.
    answers = os.dup(1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    with suppress(EOFError, pickle.UnpicklingError, BrokenPipeError), os.fdopen(answers, "wb") as stream:
        while True:
            function, argument = pickle.load(sys.stdin.buffer)
            stream.write(pickle.dumps(function(argument)))
            stream.flush()


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask. Install it with: pip install "icemill[cluster]"') from None
    remedy = "Start one with `dask scheduler` and give the address that it prints, such as tcp://HOST:8786."
    if not address.strip():
        raise InputError(f"The scheduler's address is empty. {remedy}")
    # In a thread that can be left behind, as Dask's timeout does not cover its wait for the scheduler's greeting.
    outcome: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def greet() -> None:
        try:
            outcome.put(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            outcome.put(error)

    threading.Thread(target=greet, daemon=True).start()
    try:
        client = outcome.get(timeout=ANSWER_SECONDS)
    except queue.Empty:
        raise ComputationError(
            f"The Dask scheduler at {address} has not answered for {ANSWER_SECONDS:g} s. Check the address, or start "
            "the scheduler again."
        ) from None
    if isinstance(client, Exception):
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {client}. {remedy}")
    return client


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client that is closed afterwards, even if its scheduler no longer answers."""
    client = connect(address)
    # Dask logs a traceback for each call that a lost scheduler leaves unanswered. The sweep's error says it once.
    usual = {logger: (logger.handlers, logger.propagate) for logger in map(logging.getLogger, _DASK_LOGGERS)}
    for logger in usual:
        logger.handlers, logger.propagate = [logging.NullHandler()], False
    try:
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=_CLOSE_SECONDS)
        for logger in usual:
            logger.handlers, logger.propagate = usual[logger]


def run_on_cluster(design: Design, progress: Progress, client: Any, report: Callable[[], None]) -> None:
    """Run the waiting rows on the client's workers. Each task carries all that it needs, so any may be lost."""
    address = client.scheduler.address
    try:
        _dispatch(design, progress, client, report)
    except ImportError as error:
        raise InputError(f"The cluster cannot import icemill ({error}). Install icemill {__version__} there.") from None
    except Exception as error:
        # A client that has lost its scheduler raises errors of many types.
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        is_frozen = isinstance(error, TimeoutError) and client.status == "running"
        fate = f"has not answered for {ANSWER_SECONDS:g} s" if is_frozen else "was lost, or refused the work"
        raise ComputationError(
            f"The Dask scheduler at {address} {fate}, with {progress.done:,} of {progress.total:,} runs done. "
            f"Start it again, with icemill {__version__} installed, or do without it."
        ) from error


def run_remotely(version: str, plans: bytes) -> list[FinishedRow]:
    """One task. The plans are opened only once the versions are known to agree."""
    if version != __version__:
        raise InputError(f"A worker has icemill {__version__}, and this is {version}. Install the same one everywhere.")
    with _ONE_AT_A_TIME:
        return run_batch(pickle.loads(plans))


def _dispatch(design: Design, progress: Progress, client: Any, report: Callable[[], None]) -> None:
    """Keeps a few batches ahead of the workers, so that neither memory nor lost work grows with the sweep."""
    pending: dict[Any, list[int]] = {}
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def submit(taken: list[int]) -> None:
        plans = pickle.dumps([design.plan(row) for row in taken])
        future = client.submit(run_remotely, __version__, plans, pure=False)
        pending[future] = taken
        future.add_done_callback(ended.put)

    size, had_workers = 1, True
    while progress.is_open:
        threads = sum(client.nthreads(callback_timeout=ANSWER_SECONDS).values())
        if had_workers and not threads:
            _LOG.warning("The scheduler has no workers. Waiting for one: start it with `dask worker ADDRESS`.")
        had_workers = threads > 0
        while len(pending) < _TASKS_TO_A_THREAD * max(threads, 1) and (taken := progress.take(size)):
            submit(taken)
        with suppress(queue.Empty):
            future = ended.get(timeout=_POLL_SECONDS)
            while True:
                taken = pending.pop(future)
                if rows := _collect(future, taken, submit):
                    progress.settle(taken, rows)
                    size = _next_batch_size(len(rows))
                future = ended.get_nowait()
        report()


def _collect(future: Any, taken: list[int], submit: Callable[[list[int]], None]) -> list[FinishedRow]:
    from distributed import KilledWorker

    try:
        return list(future.result(timeout=ANSWER_SECONDS))
    except TimeoutError:
        # If the scheduler still answers, only the worker that holds these rows has gone.
        future.client.nthreads(callback_timeout=ANSWER_SECONDS)
        submit(taken)
        return []
    except KilledWorker:
        if len(taken) == 1:
            return [failed_row(taken[0], "Every worker that took this row died.")]
    # Dask has tried these rows on several workers. Run them singly to find the one that is to blame.
    for row in taken:
        submit([row])
    return []
