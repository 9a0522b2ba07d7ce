"""Makes Ctrl-C prompt even where Python cannot act on it: in the compiler, in linear algebra, in the typesetter."""

import os
import signal
import socket
import sys
import threading
import time

from icemill.cli.console import tell

INTERRUPTED = 130
_GRACE = 0.5  # s in which the program may stop in good order
_SHOW_CURSOR = "\x1b[?25h"
_announced = threading.Event()


def announce_interruption() -> None:
    """Say that the program was stopped."""
    _announced.set()
    tell("Interrupted.")


def stop_promptly_on_ctrl_c() -> None:
    """From now on, end the process if it is still there soon after Ctrl-C. Files are written to survive that."""
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=(heard,), daemon=True).start()


def _watch(signals: socket.socket) -> None:
    while signal.SIGINT not in signals.recv(64):
        pass
    time.sleep(_GRACE)
    try:
        if sys.stderr.isatty():  # a progress bar hides the cursor
            os.write(2, _SHOW_CURSOR.encode())
        if not _announced.is_set():
            announce_interruption()
    finally:
        os._exit(INTERRUPTED)
