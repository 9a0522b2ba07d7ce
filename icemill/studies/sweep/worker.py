"""A worker process, and the handle on one. They exchange pickles over the worker's standard input and output.

A worker is a fresh interpreter that imports icemill alone. Unlike `multiprocessing` it neither forks nor imports the
caller's script again, so a script needs no main guard, and every system behaves alike.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

Answer = TypeVar("Answer")

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class WorkerLostError(Exception):
    """A worker could not be started, or ended before it answered."""


class Worker:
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
