"""The ``icemill`` program: run one command, and turn whatever goes wrong into a message and an exit code."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from icemill.cli.console import prepared_console, tell
from icemill.cli.interrupts import INTERRUPTED, leave_interrupted, stop_promptly_on_ctrl_c
from icemill.errors import IcemillError, InputError

BAD_INPUT = 2
COMPUTATION_FAILED = 3
READER_GONE = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, by default on the program's own arguments, and return its exit code."""
    if arguments is None:
        stop_promptly_on_ctrl_c()
        _collect_garbage_less_often()
    with prepared_console():
        try:
            code = _run(list(sys.argv[1:] if arguments is None else arguments))
        except (Exception, KeyboardInterrupt) as error:
            code = _explain(error)
        if code == INTERRUPTED:
            if arguments is None:
                leave_interrupted()
            tell("Interrupted.")
        return code


def _collect_garbage_less_often() -> None:
    """Searching the libraries' many lasting objects, as they load and again at exit, takes a fifth of a run."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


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
