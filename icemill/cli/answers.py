"""From a case to a study's files, and to its summary or its JSON."""

import json
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from icemill.cli.console import print_warnings, say
from icemill.files import check_writable, write_folder

if TYPE_CHECKING:
    from icemill.cases.schema import Case
    from icemill.results.base import Result
    from icemill.views.parts import Part

AnyResult = TypeVar("AnyResult", bound="Result")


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
    """Strict JSON in ASCII, or the summary."""
    if as_json:
        return json.dumps(result.to_json(), indent=2, allow_nan=False)
    from icemill.views.render import view_of

    return summary_text(view_of(result, **options))


def summary_text(view: "Part") -> str:
    """Tables are as wide as the terminal, but a file or a pipe gets each row on one line."""
    from icemill.views.render import as_text

    return as_text(view, fit_terminal=sys.stdout.isatty())


def print_files(folder: Path, names: Iterable[str]) -> None:
    """Say where the files are."""
    say(f"\nFiles in {folder}: {', '.join(names)}")


def _result_files(result: "Result") -> dict[str, bytes]:
    """The contents of a result's output folder by file name: results.h5 first, then its tables and figures."""
    from icemill.plots.catalogue import figure_files
    from icemill.results.hdf5 import result_bytes
    from icemill.results.storage import RESULTS_FILE
    from icemill.views.render import csv_files

    return {RESULTS_FILE: result_bytes(result)} | csv_files(result) | figure_files([result])
