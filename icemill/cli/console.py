"""The two streams: answers go to standard output; warnings, progress and errors go to standard error."""

import codecs
import io
import logging
import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from icemill.errors import InputError
from icemill.views.words import legible

_SPELLINGS = {
    **{"·": "*", "×": "x", "−": "-", "–": "-", "—": "-", "─": "-", "°": " deg", "²": "^2", "³": "^3", "⁴": "^4"},
    **{"≤": "<=", "≥": ">=", "±": "+/-", "→": "->", "√": "sqrt ", "∞": "inf", "µ": "u", "’": "'", "“": '"', "”": '"'},
}


def say(text: str = "") -> None:
    """Print part of the answer, as plain text."""
    try:
        print(legible(text), flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        _abandon(sys.stdout)
        raise InputError(f"Cannot write the standard output: {error.strerror}. Send it somewhere else.") from error


def tell(text: str) -> None:
    """Print a warning, a note on progress or an error, as plain text. The work goes on if nobody is listening."""
    try:
        print(legible(text), file=sys.stderr, flush=True)
    except OSError:
        _abandon(sys.stderr)


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning on standard error."""
    for warning in warnings:
        tell(f"Warning: {warning}")


def _abandon(stream: TextIO) -> None:
    """Send the rest of a stream to nowhere. Python would try it again as it exits, and then exit with 120."""
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


@contextmanager
def prepared_console() -> Iterator[None]:
    """Spell out what the console cannot encode, and show the INFO records of the ``icemill`` logger."""
    codecs.register_error("icemill.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="icemill.spell")
    logger, handler = logging.getLogger("icemill"), _Teller()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yield ``advance(done, total)``. It draws a bar on a terminal, and elsewhere prints a line at each tenth."""
    if not sys.stderr.isatty():
        yield _progress_lines(description)
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(description), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _progress_lines(description: str) -> Callable[[int, int], None]:
    tenths_told = 0

    def advance(done: int, total: int) -> None:
        nonlocal tenths_told
        tenths = 10 * done // max(total, 1)
        if tenths > tenths_told:
            tenths_told = tenths
            tell(f"{description}: {done} of {total}")

    return advance


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower()
    return _SPELLINGS.get(character) or character.encode("ascii", "backslashreplace").decode()
