"""A study's files and its two streams: answers go to stdout; warnings, progress and errors to stderr."""

import codecs
import io
import json
import logging
import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

from icemill.errors import InputError
from icemill.files import check_writable, write_folder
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
    **options: Any,
) -> AnyResult:
    """Load the case, run the study, write its files, and print its JSON, or its summary with the view's ``options``."""
    from icemill.cases.inputs import Inputs
    from icemill.cases.load import load_case

    loaded = load_case(case, settings or ())
    if folder is not None:
        check_writable(folder)
    try:
        result = study(loaded)
    except Exception:
        # An implausible value is often the cause.
        print_warnings(Inputs(loaded).warnings)
        raise
    deliver(result, folder, as_json, **options)
    return result


def deliver(result: "Result", folder: Path | None, as_json: bool, **options: Any) -> None:
    """All that can fail is done before the first file is replaced, so a failure leaves earlier runs untouched."""
    answer, files = answer_text(result, as_json, **options), {}
    if folder is not None:
        write_folder(folder, files := _result_files(result))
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
