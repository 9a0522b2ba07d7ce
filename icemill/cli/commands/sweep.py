"""``icemill sweep``: parameter grids and Monte Carlo studies."""

import importlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, default_folder, run_study
from icemill.cli.console import progress, tell
from icemill.cli.sweep_text import summarise
from icemill.cli.text import Table
from icemill.errors import ComputationError, InputError

if TYPE_CHECKING:
    from icemill.cases.schema.case import Case
    from icemill.results.base import Result
    from icemill.results.sweep import SweepResult

JOURNAL = "progress.sqlite"


def command(
    case: CaseArgument,
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="The number of processes. By default, one to a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead, such as tcp://HOST:8786.")
    ] = None,
    restart: Annotated[
        bool, typer.Option("--restart", help="Discard an unfinished sweep in the folder instead of resuming it.")
    ] = False,
    row: Annotated[
        int | None, typer.Option(metavar="N", help="Run only this row, with its full histories, into DIR/row-N.")
    ] = None,
) -> None:
    """Run a grid or Monte Carlo study of transits or milling sequences.

    The case's [sweep] says what varies; `icemill sweep kara-sea` is an example. Tells the chances of a stall and of
    being beset, the mean speed, the torque needed and which inputs matter most. If it is stopped, the same command
    resumes it.
    """
    folder = out if as_json else out or default_folder(case, "sweep")
    if row is not None:
        row_folder = folder and folder / f"row-{row}"
        run_study(
            "sweep", lambda loaded: _row(loaded, row, folder), _summarise_row, case, settings, row_folder, as_json
        )
        return
    journal = folder and folder / JOURNAL

    def sweep(loaded: "Case") -> "SweepResult":
        from icemill.studies.sweep import run_sweep

        with progress("Runs") as advance:
            return run_sweep(
                loaded, workers=workers, scheduler=scheduler, journal=journal, restart=restart, progress=advance
            )

    try:
        result = run_study("sweep", sweep, summarise, case, settings, out, as_json)
    except KeyboardInterrupt:
        if journal and journal.exists():
            tell(f"The finished runs are kept in {journal}. Run the same command again to resume.")
        raise
    if journal:
        with suppress(OSError):
            journal.unlink()
    if result.statistics.failed == result.statistics.runs:
        raise ComputationError(f"Every run failed. The first one's reason: {result.failures[0].reason}")


def _row(case: "Case", row: int, folder: Path | None) -> "Result":
    from icemill.results.storage import RESULTS_FILE, load_result
    from icemill.studies.sweep import rerun_row

    if folder and (folder / RESULTS_FILE).exists():
        stored = load_result(folder / RESULTS_FILE)
        if stored.kind == "sweep" and stored.basis.case_hash != case.fingerprint():
            raise InputError(
                f"The sweep in {folder} was made from another case, so this would not be its row {row}. "
                "Give the same case and --set options as then, or another folder with --out."
            )
    return rerun_row(case, row)


def _summarise_row(result: Any) -> Iterable[str | Table]:
    """As the study's own command would."""
    own = importlib.import_module(f"{__package__}.{'run' if result.kind == 'transit' else result.kind}")
    lines: Iterable[str | Table] = own.summarise(result)
    return lines
