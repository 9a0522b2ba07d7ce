"""Shows that a command is at work, whatever it is doing: a thread says what that is, and for how long."""

import threading
import time
from collections.abc import Callable

# In seconds. Python's own start comes on top of the first.
DELAY = 1.2
_REDRAW = 0.5
_BETWEEN_LINES = 1.8
# A log of a long run gets a line each time the run has grown by this share, which is about 60 lines in an hour.
_GROWTH = 0.1


class Heartbeat:
    """On a terminal it is one line that is drawn over, and wiped for other text. Elsewhere it adds lines."""

    def __init__(self, write: Callable[[str], None]) -> None:
        self._write = write
        self._lock = threading.Lock()
        self._stopped = threading.Event()
        self._stage, self._drawn = "Starting", 0

    def start(self, *, on_terminal: bool) -> None:
        self._stopped = threading.Event()
        threading.Thread(target=self._beat, args=(self._stopped, on_terminal), daemon=True).start()

    def show(self, stage: str) -> None:
        """Name what is being done from now on."""
        self._stage = stage

    def interject(self, text: str) -> None:
        """Write other text to the same stream."""
        with self._lock:
            wipe = f"\r{' ' * self._drawn}\r" if self._drawn else ""
            self._drawn = 0
            if wipe or text:
                self._write(wipe + text)

    def stop(self) -> None:
        self._stopped.set()
        self.interject("")

    def _beat(self, stopped: threading.Event, on_terminal: bool) -> None:
        started, pause = time.monotonic(), DELAY
        while not stopped.wait(pause):
            spent = time.monotonic() - started
            line = f"{self._stage} ... {duration(spent)}"
            with self._lock:
                if stopped.is_set():
                    return
                # A carriage return and spaces, as the older Windows console knows no escape codes.
                self._write(f"\r{line.ljust(self._drawn)}" if on_terminal else f"{line}\n")
                self._drawn = len(line) * on_terminal
            pause = _REDRAW if on_terminal else max(_BETWEEN_LINES, _GROWTH * spent)


def duration(seconds: float) -> str:
    """A time in words.

    >>> duration(59.7), duration(754)
    ('1 min 0 s', '12 min 34 s')
    """
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"
