"""A study's files and its two streams: answers go to stdout; warnings, progress and errors to stderr."""

import codecs
import errno
import io
import json
import logging
import os
import sys
import time
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

from icemill.cli.heartbeat import Heartbeat, duration
from icemill.errors import InputError
from icemill.files import check_run, write_folder
from icemill.views.words import legible

if TYPE_CHECKING:
    from icemill.cases.schema import Case
    from icemill.results.base import Result
    from icemill.views.parts import Part

AnyResult = TypeVar("AnyResult", bound="Result")

_SPELLINGS = {
    **{"·": "*", "×": "x", "−": "-", "–": "-", "—": "-", "─": "-", "°": " deg", "²": "^2", "³": "^3", "⁴": "^4"},
    **{"≤": "<=", "≥": ">=", "±": "+/-", "→": "->", "√": "sqrt ", "∞": "inf", "µ": "u", "’": "'", "“": '"', "”": '"'},
}


def output_folder(command: str, case: str, out: Path | None, as_json: bool) -> Path | None:
    """The folder asked for. Without one, JSON writes no files, and a summary names one for the case and the command."""
    return out if as_json else out or Path(f"{Path(case).stem}-{command}")


def run_study(
    study: Callable[["Case"], AnyResult],
    case: str,
    settings: Sequence[str] | None,
    folder: Path | None,
    as_json: bool,
    *,
    also_read: Collection[Path] = (),
    tables: Sequence[str] = (),
    **options: Any,
) -> AnyResult:
    """Load the case, run the study, write its files, and print its JSON, or its summary with the view's ``options``.

    The study reads the files ``also_read`` beside the case's. A slow one names the ``tables`` that it is sure to write,
    so that a clash with an input is refused at once.
    """
    show_stage("Reading the case")
    from icemill.cases.inputs import Inputs
    from icemill.cases.load import files_read, load_case

    loaded = load_case(case, settings or ())
    if folder is not None:
        from icemill.results.storage import RESULTS_FILE

        check_run(folder, [RESULTS_FILE, *tables], [*files_read(loaded), *also_read])
    show_stage("Calculating")
    try:
        result = study(loaded)
    except Exception:
        # An implausible value is often the cause.
        print_warnings(Inputs(loaded).warnings)
        raise
    # Asked again, as a sweep reads more files as it goes.
    deliver(result, folder, as_json, [*files_read(loaded), *also_read], **options)
    return result


def deliver(
    result: "Result", folder: Path | None, as_json: bool, inputs: Collection[Path] = (), **options: Any
) -> None:
    """All that can fail is done before the first file is replaced, so a failure leaves earlier runs untouched."""
    answer, files = answer_text(result, as_json, **options), {}
    if folder is not None:
        show_stage("Writing the tables and figures")
        write_folder(folder, files := _result_files(result), inputs=inputs)
    say(answer)
    print_warnings(result.warnings)
    if folder is not None and not as_json:
        print_files(folder, files)


def answer_text(result: "Result", as_json: bool, **options: Any) -> str:
    if as_json:
        return json.dumps(result.to_json(), indent=2, allow_nan=False)
    from icemill.views.render import view_of

    return summary_text(view_of(result, **options))


def summary_text(view: "Part") -> str:
    """Tables are as wide as the terminal, but a file or a pipe gets each row on one line."""
    from icemill.views.render import as_text

    return as_text(view, fit_terminal=sys.stdout.isatty())


def print_files(folder: Path, names: Iterable[str]) -> None:
    say(f"\nFiles in {folder}: {', '.join(names)}")


def _result_files(result: "Result") -> dict[str, bytes]:
    """The contents of a result's output folder by file name: results.h5 first, then its tables and figures."""
    from icemill.plots.catalogue import figure_files
    from icemill.results.hdf5 import result_bytes
    from icemill.results.storage import RESULTS_FILE
    from icemill.views.render import csv_files

    return {RESULTS_FILE: result_bytes(result)} | csv_files(result) | figure_files([result])


def say(text: str = "") -> None:
    """Print part of the answer, as plain text."""
    _HEARTBEAT.stop()
    try:
        print(legible(text), flush=True)
    except OSError as error:
        is_closed = is_closed_pipe(error)
        abandon(sys.stdout)
        if is_closed:
            raise BrokenPipeError from error
        raise InputError(f"Cannot write the standard output: {error.strerror}. Send it somewhere else.") from error


def is_closed_pipe(error: BaseException | None) -> bool:
    """Whether this comes of printing to a program that has ended, which Windows calls an invalid argument."""
    if isinstance(error, OSError) and error.errno == errno.EINVAL and sys.platform == "win32":
        return error.filename is None and not sys.stdout.isatty()
    return isinstance(error, BrokenPipeError)


def tell(text: str) -> None:
    """Print a warning, a note on progress or an error, as plain text. The work goes on if nobody is listening."""
    _HEARTBEAT.interject(f"{legible(text)}\n")


def _write_to_stderr(text: str) -> None:
    try:
        print(text, end="", file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)


_HEARTBEAT = Heartbeat(_write_to_stderr)
show_stage = _HEARTBEAT.show


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}")


def abandon(stream: TextIO) -> None:
    """Send the rest of a stream to nowhere. Python would try it again as it exits, and then exit with 120."""
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


@contextmanager
def prepared_console(*, heartbeat: bool = False) -> Iterator[None]:
    """Spell out what the console cannot encode, and show the records of the ``icemill`` logger.

    One at DEBUG only names the stage that the ``heartbeat`` shows. Any other is printed.
    """
    codecs.register_error("icemill.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="icemill.spell")
    logger, handler = logging.getLogger("icemill"), _Teller()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    if heartbeat:
        _HEARTBEAT.start(on_terminal=sys.stderr.isatty())
    try:
        yield
    finally:
        _HEARTBEAT.stop()
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yield ``advance(done, total)``, which the heartbeat shows. Off a terminal it also prints each tenth."""
    print_tenths = None if sys.stderr.isatty() else _progress_lines(description)
    first: tuple[float, int] | None = None

    def advance(done: int, total: int) -> None:
        nonlocal first
        # From the first count, which leaves out the time to compile and the runs that were resumed.
        since, done_then = first = first or (time.monotonic(), done)
        left = (time.monotonic() - since) * (total - done) / (done - done_then) if done > done_then else 0
        show_stage(f"{description}: {done} of {total}" + f", about {duration(left)} left" * (left > 1))
        if print_tenths:
            print_tenths(done, total)

    yield advance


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
        (tell if record.levelno > logging.DEBUG else show_stage)(record.getMessage())


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower()
    return _SPELLINGS.get(character) or character.encode("ascii", "backslashreplace").decode()
