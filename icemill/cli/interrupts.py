"""Makes Ctrl-C prompt even where Python cannot act on it: in the compiler, in linear algebra, in the typesetter."""

import os
import signal
import socket
import sys
import threading
import time
from typing import Any, NoReturn

from icemill.cli.console import tell

INTERRUPTED = 130
_GRACE = 0.4  # s in which the program may stop in good order
_SHOW_CURSOR = b"\x1b[?25h"
_LEAVING = threading.Lock()


def stop_promptly_on_ctrl_c() -> None:
    """From now on, end the process if it is still there soon after Ctrl-C. Files are written to survive that."""
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=(heard,), daemon=True).start()
    sys.unraisablehook = _report_unraisable


def leave_interrupted() -> NoReturn:
    """End the process without taking the interpreter down piece by piece, which is slow once the compiler is loaded."""
    with _LEAVING:
        try:
            if sys.stderr.isatty():  # a progress bar hides the cursor
                os.write(2, _SHOW_CURSOR)
            tell("Interrupted.")
        finally:
            os._exit(INTERRUPTED)


def _watch(signals: socket.socket) -> None:
    while signal.SIGINT not in signals.recv(64):
        pass
    time.sleep(_GRACE)
    leave_interrupted()


def _report_unraisable(unraisable: Any) -> None:
    """Ctrl-C in a callback from C is lost with a traceback. The watcher still acts on it."""
    if unraisable.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(unraisable)
