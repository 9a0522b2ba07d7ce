"""The ``icemill`` program: run one command, and turn whatever goes wrong into a message and an exit code."""

import atexit
import gc
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NoReturn

from icemill.cli.console import abandon, is_closed_pipe, prepared_console, tell
from icemill.errors import IcemillError, InputError

BAD_INPUT = 2
COMPUTATION_FAILED = 3
INTERRUPTED = 130
READER_GONE = 141

_GRACE = 0.4  # s in which the program may stop in good order
_LEAVING = threading.Lock()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, by default on the program's own arguments, and return its exit code."""
    if arguments is None:
        _stop_promptly_on_ctrl_c()
        # Searching the libraries' many lasting objects, as they load and again at exit, takes a fifth of a run.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    with prepared_console(heartbeat=arguments is None):
        try:
            code = _run(_as_meant(list(sys.argv[1:] if arguments is None else arguments)))
        except (Exception, KeyboardInterrupt) as error:
            code = _explain(error)
        if code == INTERRUPTED:
            if arguments is None:
                _leave_interrupted()
            tell("Interrupted.")
        return code


def _as_meant(arguments: list[str]) -> list[str]:
    """cmd.exe passes on a comment and single quotes, which other shells act on."""
    for place, (before, word) in enumerate(pairwise(arguments), 1):
        if word == "#" and before != "--label":
            return arguments[:place]
        if before == "--set" and word.startswith("'"):
            raise InputError(
                f"Found --set {word}. cmd.exe does not take single quotes. Write double ones, and none inside them, "
                'as in --set "transit.entry_speed=4 kn".'
            )
    return arguments


def _run(arguments: list[str]) -> int:
    from icemill.cli.app import build_app

    try:
        build_app(arguments)(arguments or ["--help"], prog_name="icemill")
    except SystemExit as stop:
        # Typer exits with 1 on a closed pipe, which here would mean that a check failed.
        if isinstance(stop.__context__, BrokenPipeError):
            return READER_GONE
        return int(stop.code or 0)
    return 0


def _explain(error: BaseException) -> int:
    if _was_interrupted(error):
        return INTERRUPTED
    if is_closed_pipe(error):
        abandon(sys.stdout)
        return READER_GONE
    if isinstance(error, IcemillError):
        tell(f"Error: {error}")
        return BAD_INPUT if isinstance(error, InputError) else COMPUTATION_FAILED
    if os.environ.get("ICEMILL_DEBUG"):
        raise error
    if isinstance(error, MemoryError):
        tell("Error: the machine ran out of memory. Shorten the run, or store fewer samples.")
    elif isinstance(error, OSError):
        tell(f"Error: {error}")
    else:
        tell(
            f"Error: icemill failed unexpectedly ({type(error).__name__}: {error}).\n"
            "This is a bug. Run it again with the environment variable ICEMILL_DEBUG=1 to see where, and report that."
        )
    return COMPUTATION_FAILED


def _was_interrupted(error: BaseException | None) -> bool:
    """Ctrl-C in compiled code or in an import can arrive wrapped in another exception."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _stop_promptly_on_ctrl_c() -> None:
    """From now on, end the process if it is still there soon after Ctrl-C. Files are written to survive that.

    Python cannot act on Ctrl-C in the compiler, in linear algebra or in the typesetter.
    """
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=(heard,), daemon=True).start()
    sys.unraisablehook = _report_unraisable


def _leave_interrupted() -> NoReturn:
    """End the process without taking the interpreter down piece by piece, which is slow once the compiler is loaded."""
    with _LEAVING:
        try:
            tell("Interrupted.")
        finally:
            os._exit(INTERRUPTED)


def _watch(signals: socket.socket) -> None:
    while signal.SIGINT not in signals.recv(64):
        pass
    time.sleep(_GRACE)
    _leave_interrupted()


def _report_unraisable(unraisable: Any) -> None:
    """Ctrl-C in a callback from C is lost with a traceback. The watcher still acts on it."""
    if unraisable.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(unraisable)
