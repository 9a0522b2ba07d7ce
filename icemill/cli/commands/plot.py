"""``icemill plot``: figures from stored results."""

import os
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from icemill.cli.common import print_files
from icemill.errors import InputError
from icemill.files import check_writable, write_folder


class FileFormat(StrEnum):
    PNG = "png"
    SVG = "svg"
    PDF = "pdf"


def command(
    paths: Annotated[
        list[Path], typer.Argument(metavar="RESULTS", help="Results files, or folders that hold a results.h5.")
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="The folder for the figures. By default NAME-plot or overlay-plot."),
    ] = None,
    file_format: Annotated[
        FileFormat, typer.Option("--format", case_sensitive=False, help="The figures' file format.")
    ] = FileFormat.PNG,
    labels: Annotated[
        list[str] | None,
        typer.Option("--label", metavar="TEXT", help="A result's label, once for each. By default, what differs."),
    ] = None,
) -> None:
    """Draw figures from stored results, overlaid if there are several."""
    from icemill.plots.catalogue import figure_files
    from icemill.plots.labels import run_labels
    from icemill.results.storage import RESULTS_FILE, load_result

    results = [load_result(path) for path in paths]
    names = [_name(path, RESULTS_FILE) for path in paths]
    folder = out or Path(f"{names[0] if len(names) == 1 else 'overlay'}-plot")
    check_writable(folder)
    files = figure_files(results, labels or run_labels(results, names), file_format.value)
    if not files:
        raise InputError(f"{paths[0]} holds {results[0].kind} results, which have nothing to draw.")
    beside_a_result = (folder / RESULTS_FILE).exists()
    write_folder(folder, files, supersedes=lambda name: name.endswith(f".{file_format}") and not beside_a_result)
    print_files(folder, files)


def _name(path: Path, usual_file: str) -> str:
    """What the user calls a result: its file's name, or its folder's if the file has the usual name."""
    full = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps the name that the user gave it)
    if full.name == usual_file:
        return full.parent.name
    return full.name if full.is_dir() else full.stem
