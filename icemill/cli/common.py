"""What the commands share: their arguments, and the flow from a case to a study, its files and its summary."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from icemill.cli.console import say, tell
from icemill.cli.text import Table, print_summary
from icemill.files import check_writable, write_folder
from icemill.results.base import Result
from icemill.results.plain import plain

if TYPE_CHECKING:
    from icemill.cases.schema.case import Case

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help="A case file, or the name of a packaged example.", show_default=False)
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help='Override or add a key, as in --set "transit.entry_speed=4 kn". Repeatable.'
    ),
]
OutOption = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="The folder for the files. By default it is named CASE-COMMAND."),
]
JsonOption = Annotated[
    bool, typer.Option("--json", help="Print one JSON object in SI units. Files are written only if --out is given.")
]

AnyResult = TypeVar("AnyResult", bound=Result)


def run_study(
    command: str,
    study: Callable[["Case"], AnyResult],
    summarise: Callable[[AnyResult], Iterable[str | Table]],
    case: str,
    settings: Sequence[str] | None,
    out: Path | None,
    as_json: bool,
) -> AnyResult:
    """Load the case, run the study, write its files, and print its summary or its JSON.

    Everything that can fail is done before the first file is replaced, so a failed run leaves earlier ones untouched.
    """
    from icemill.cases.load import load_case

    loaded = load_case(case, settings or ())
    folder = out if as_json else out or default_folder(case, command)
    if folder is not None:
        check_writable(folder)
    with doubts_on_failure(loaded):
        result = study(loaded)
    answer = [json_text(result.to_json())] if as_json else list(summarise(result))
    files = {} if folder is None else result_files(result)
    if folder is not None:
        write_folder(folder, files)
    print_summary(answer)
    print_warnings(result.warnings)
    if folder is not None and not as_json:
        print_files(folder, files)
    return result


@contextmanager
def doubts_on_failure(case: "Case") -> Iterator[None]:
    """If a study fails, print the warnings about its case, as an implausible value is often the cause."""
    from icemill.cases.inputs import Inputs

    try:
        yield
    except Exception:
        print_warnings(Inputs(case).warnings)
        raise


def default_folder(case: str, command: str) -> Path:
    """A folder in the current one, named for the case and the command."""
    return Path(f"{Path(case).stem}-{command}")


def result_files(result: Result) -> dict[str, bytes]:
    """The contents of a result's output folder by file name: results.h5 first, then its tables and figures."""
    from icemill.plots.catalogue import figure_files
    from icemill.results.csv_export import csv_bytes
    from icemill.results.storage import RESULTS_FILE, result_bytes

    tables = {f"{stem}.csv": csv_bytes(columns) for stem, columns in result.tables().items()}
    return {RESULTS_FILE: result_bytes(result)} | tables | figure_files([result])


def json_text(content: Mapping[str, Any]) -> str:
    """Strict JSON in ASCII, with null for a number that is not finite."""
    return json.dumps(plain(content), indent=2, allow_nan=False)


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning on standard error."""
    for warning in warnings:
        tell(f"Warning: {warning}")


def print_files(folder: Path, names: Iterable[str]) -> None:
    """Say where the files are."""
    say(f"\nFiles in {folder}: {', '.join(names)}")
