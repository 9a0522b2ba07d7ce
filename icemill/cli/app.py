"""The commands and their arguments. Each imports its study when it runs, so that the help loads no library."""

import json
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

import icemill
from icemill.cli import console
from icemill.cli.console import deliver, output_folder, progress, run_study, say, show_stage, summary_text, tell
from icemill.errors import ComputationError, InputError
from icemill.files import check_run, check_writable, make_folder, write_folder

if TYPE_CHECKING:
    from icemill import ApprovalResult, Case, ChecksResult, Result, SpectrumResult, SweepResult

JOURNAL = "progress.sqlite"

CaseName = Annotated[
    str, Argument(metavar="CASE", help="A case file, or the name of a packaged example.", show_default=False)
]
Settings = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="KEY=VALUE", help='Override or add a key, as in --set "transit.entry_speed=4 kn". Repeatable.'
    ),
]
Out = Annotated[
    Path | None, Option("--out", metavar="DIR", help="The folder for the files. By default it is named CASE-COMMAND.")
]
AsJson = Annotated[
    bool, Option("--json", help="Print one JSON object in SI units. Files are written only if --out is given.")
]
NoRestsOn = Annotated[
    bool, Option("--no-rests-on", help="Leave out the table of the uncertain inputs that move the answer most.")
]

COMMANDS: dict[str, Callable[..., None]] = {}
"""By name, in the order in which the help lists them."""


def build_app(arguments: Sequence[str] = ()) -> typer.Typer:
    """The application. If ``arguments`` start with a command, it has only that one, which is quicker."""
    # Plain help, as importing Rich would double the time that --help takes.
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_options)
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        app.command(name, short_help=(COMMANDS[name].__doc__ or "").partition("\n")[0])(COMMANDS[name])
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"icemill {icemill.__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Ship propulsion in ice: ridge transits, motor sizing, and shaftline torsional vibration.

    To start, try `icemill run icebreaker`. `icemill COMMAND --help` describes a command.
    """


def command(function: Callable[..., None]) -> Callable[..., None]:
    """Make a function the command of its name."""
    COMMANDS[function.__name__] = function
    return function


@command
def example(
    name: Annotated[str | None, Argument(metavar="NAME", help="The example to copy.", show_default=False)] = None,
    out: Annotated[Path, Option("--out", metavar="PATH", help="A folder, or a file name that ends in .toml.")] = Path(),
) -> None:
    """List the example cases, or copy one out to edit.

    An existing file is never overwritten.
    """
    from icemill.cases.examples import copy_example, example_path, list_examples
    from icemill.views.tables import Column, Table

    if name is None:
        examples = list_examples()
        say(summary_text(Table("", list(examples), (Column("Example", str), Column("Description", examples.get)))))
        say("\n`icemill example NAME` copies one here to edit. Any command also takes an example's name as its CASE.")
        return
    target = out if out.suffix.lower() == ".toml" else out / example_path(name).name
    make_folder(target.parent)
    say(f"Wrote {copy_example(name, target)}. Its comments say which values are published and which are assumed.")


@command
def run(
    case: CaseName,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
    solver: Annotated[
        Literal["compiled", "scipy"] | None,
        Option(case_sensitive=False, help="Sets transit.solver. scipy is a slow, independent cross-check."),
    ] = None,
    no_rests_on: NoRestsOn = False,
) -> None:
    """Simulate the ship's transit through the ridges.

    Tells whether it passes, how far ship and propeller slow down, the overtorque needed, and each shaft's peak torque.
    """
    chosen = [*(settings or ()), *([f"transit.solver={solver}"] if solver else ())]
    folder = output_folder("run", case, out, as_json)
    study = partial(icemill.simulate_transit, histories=folder is not None, rests_on=not no_rests_on)
    run_study(study, case, chosen, folder, as_json)


@command
def modes(case: CaseName, settings: Settings = None, out: Out = None, as_json: AsJson = False) -> None:
    """Find the shaftline's natural frequencies and mode shapes.

    Also draws the mass-elastic system, and a Campbell diagram with the blade and engine orders.
    """
    run_study(icemill.find_modes, case, settings, output_folder("modes", case, out, as_json), as_json)


@command
def torsion(
    case: CaseName,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
    cross_check: Annotated[
        list[str] | None,
        Option(metavar="RUN", help='Repeat a run, such as bollard/1 or "governing", with SciPy. Repeatable.'),
    ] = None,
) -> None:
    """Find each shaft's peak torque and amplitude under the class rules' ice milling sequences.

    Runs every case from every start, and adds the frequency-domain method and the vibration in open water.
    """
    chosen = [*(settings or ()), *([f"torsion.cross_check={json.dumps(cross_check)}"] if cross_check else ())]
    folder = output_folder("torsion", case, out, as_json)
    study = partial(icemill.analyse_torsion, histories=folder is not None)
    run_study(study, case, chosen, folder, as_json, tables=["envelope.csv", "runs.csv"])


@command
def size(
    case: CaseName, settings: Settings = None, out: Out = None, as_json: AsJson = False, no_rests_on: NoRestsOn = False
) -> None:
    """Size the motor for ice, and find the speeds that it permits.

    Tells the torque limit to specify, what governs it, the given motor's margin, and how fast to enter a ridge.
    """
    folder = output_folder("size", case, out, as_json)
    run_study(
        partial(icemill.size_motor, chart=folder is not None, rests_on=not no_rests_on), case, settings, folder, as_json
    )


@command
def sweep(
    case: CaseName,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
    workers: Annotated[
        int | None, Option(metavar="N", help="The number of processes. By default, one to a core.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead, such as tcp://HOST:8786.")
    ] = None,
    restart: Annotated[
        bool, Option("--restart", help="Discard an unfinished sweep in the folder instead of resuming it.")
    ] = False,
    row: Annotated[
        int | None, Option(metavar="N", help="Run only this row, with its full histories, into DIR/row-N.")
    ] = None,
) -> None:
    """Run a grid or Monte Carlo study of transits or milling sequences.

    The case's [sweep] says what varies; `icemill sweep kara-sea` is an example. Tells the chances of a stall and of
    being beset, the mean speed, the torque needed and which inputs matter most. If it is stopped, the same command
    resumes it.
    """
    folder = output_folder("sweep", case, out, as_json)
    if row is not None:
        rerun = partial(_rerun_row, row=row, folder=folder)
        run_study(rerun, case, settings, folder and folder / f"row-{row}", as_json, also_read=_results_files(folder))
        return
    journal = folder and folder / JOURNAL

    def study(loaded: "Case") -> "SweepResult":
        with progress("Runs") as advance:
            return icemill.run_sweep(
                loaded, workers=workers, scheduler=scheduler, journal=journal, restart=restart, progress=advance
            )

    try:
        result = run_study(study, case, settings, folder, as_json, tables=["rows.csv"])
    except KeyboardInterrupt:
        if journal and journal.exists():
            tell(_how_to_resume(journal))
        raise
    except ComputationError as error:
        raise ComputationError(f"{error}\n{_how_to_resume(journal)}") from error
    if journal:
        with suppress(OSError):
            journal.unlink()
    if result.statistics.failed == result.statistics.runs:
        raise ComputationError(f"Every run failed. The first one's reason: {result.failures[0].reason}")


def _how_to_resume(journal: Path | None) -> str:
    if journal is None:
        return "No runs were kept. With --out, a sweep that is stopped can be resumed."
    if not journal.exists():
        return "No run was started. Once that is mended, run the same command again."
    return f"The finished runs are kept in {journal}. Run the same command again to resume."


def _rerun_row(case: "Case", row: int, folder: Path | None) -> "Result":
    from icemill.results.storage import RESULTS_FILE

    if folder and (folder / RESULTS_FILE).exists():
        stored = icemill.load_result(folder)
        if stored.kind == "sweep" and stored.basis.case_hash != case.fingerprint():
            raise InputError(
                f"The sweep in {folder} was made from another case, so this would not be its row {row}. "
                "Give the same case and --set options as then, or another folder with --out."
            )
    return icemill.rerun_row(case, row)


@command
def loads(
    case: CaseName,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
    all_classes: Annotated[
        bool, Option("--all-classes", help="Also show the main loads in every ice class, for choosing one.")
    ] = False,
    working: Annotated[bool, Option("--working", help="Also print each formula, with the numbers put in.")] = False,
) -> None:
    """Work out the class rules' design loads.

    Gives the loads on blades, shaftline, thruster and bow, and writes the load cases as CSV for a finite-element model.
    """
    study = partial(icemill.design_loads, all_classes=all_classes)
    run_study(study, case, settings, output_folder("loads", case, out, as_json), as_json, working=working)


@command
def check(
    case: CaseName,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
    torsion: Annotated[
        Path | None,
        Option(metavar="RESULTS", help="Take Q_peak and Q_Amax from stored `icemill torsion` results of this case."),
    ] = None,
    rainflow: Annotated[
        bool, Option(help="Simulate the case's transit, and count each shaft's fatigue cycles.")
    ] = True,
    explain: Annotated[
        str | None, Option(metavar="TEXT", help='Print the working of the checks whose name has this text, or "all".')
    ] = None,
    strict: Annotated[bool, Option("--strict", help='Exit with 1 also if a check is "not checked".')] = False,
) -> None:
    """Check blades, hub, shafts, couplings, gears and thruster against the ice class.

    Prints the worst utilisation first. Exits with 1 if a check fails. One that lacks inputs is "not checked",
    and the verdict is then INCOMPLETE, which is not a pass.
    """
    from icemill.results.base import FAIL, NOT_CHECKED

    def study(loaded: "Case") -> "ChecksResult":
        stored: Any = None if torsion is None else icemill.load_result(torsion)
        return icemill.check_components(loaded, torsion=stored, rainflow=rainflow)

    folder, also_read = output_folder("check", case, out, as_json), _results_files(torsion)
    result = run_study(study, case, settings, folder, as_json, also_read=also_read, explain=explain)
    if result.count(FAIL):
        raise typer.Exit(1)
    if unchecked := result.count(NOT_CHECKED):
        # Last and on standard error, so that it is seen after a long list, and beside JSON too.
        tell(f"INCOMPLETE, which is not a pass: {unchecked} of {len(result.checks)} checks are not checked.")
    if result.failures:
        raise typer.Exit(3)
    if strict and unchecked:
        raise typer.Exit(1)


@command
def blade(case: CaseName, settings: Settings = None, out: Out = None, as_json: AsJson = False) -> None:
    """Find a blade section's ice pressure, k_profile and edge strength.

    Also gives the force of an ice block on the hub or the pod. The exit code is 1 if a check fails.
    """
    if run_study(icemill.analyse_blade, case, settings, output_folder("blade", case, out, as_json), as_json).failed:
        raise typer.Exit(1)


@command
def spectrum(case: CaseName, settings: Settings = None, out: Out = None, as_json: AsJson = False) -> None:
    """Find a thruster's lifetime spectrum of load ranges at the strut.

    Compares it with the FSICR guideline, and gives fatigue blocks and a damage-equivalent range.
    """

    def study(loaded: "Case") -> "SpectrumResult":
        if loaded.spectrum.method == "integration":
            return icemill.lifetime_spectrum(loaded)
        with progress("Loads drawn") as advance:
            return icemill.lifetime_spectrum(loaded, progress=advance)

    run_study(study, case, settings, output_folder("spectrum", case, out, as_json), as_json)


@command
def report(case: CaseName, settings: Settings = None, out: Out = None, as_json: AsJson = False) -> None:
    """Write the approval report, as a PDF and as one HTML file.

    Runs every study that the case has inputs for, and the verification suite. Exits with 1 if a check fails.
    CASE may also be the results.h5 of an earlier report, which is then set again without computing anything.
    """
    show_stage("Reading the case")
    source = _stored_report(case, settings) if case.lower().endswith(".h5") else icemill.load_case(case, settings or ())

    from icemill.report.writing import HTML_FILE, PDF_FILE, approval_of, write_files

    folder = output_folder("report", case, out, as_json)
    stored_in = Path(case) if isinstance(source, icemill.ApprovalResult) else None
    result = approval_of(source) if folder is None else write_files(source, folder, stored_in)
    say(console.answer_text(result, as_json))
    console.print_warnings(result.warnings)
    if folder is not None and not as_json:
        say(f"\nReport: {folder / PDF_FILE} and {folder / HTML_FILE}")
    raise typer.Exit(_report_exit_code(result))


def _stored_report(path: str, settings: list[str] | None) -> "ApprovalResult":
    if settings:
        raise InputError(f"--set cannot change the stored results in {path}. Give the case file instead.")
    stored = icemill.load_result(path)
    if not isinstance(stored, icemill.ApprovalResult):
        raise InputError(f"{path} holds {stored.kind} results, not a report's. Give the case file instead.")
    return stored


def _report_exit_code(result: "ApprovalResult") -> int:
    """A study that was refused or failed outranks a failed check, as the verdict may then lack worse news."""
    from icemill.results.approval import BAD_INPUT, NO_ANSWER, STUDIES
    from icemill.results.base import FAIL

    for reason, code in ((BAD_INPUT, 2), (NO_ANSWER, 3)):
        broken = [f"Error: {STUDIES[name]}: {one.why}" for name, one in result.not_done.items() if one.reason == reason]
        if broken:
            tell("\n".join(broken))
            return code
    return int(result.verdict == FAIL)


@command
def plot(
    paths: Annotated[list[Path], Argument(metavar="RESULTS", help="Results files, or folders that hold a results.h5.")],
    out: Annotated[
        Path | None,
        Option("--out", metavar="DIR", help="The folder for the figures. By default NAME-plot or overlay-plot."),
    ] = None,
    file_format: Annotated[
        Literal["png", "svg", "pdf"], Option("--format", case_sensitive=False, help="The figures' file format.")
    ] = "png",
    labels: Annotated[
        list[str] | None,
        Option("--label", metavar="TEXT", help="A result's label, once for each. By default, what differs."),
    ] = None,
) -> None:
    """Draw figures from stored results, overlaid if there are several."""
    show_stage("Drawing the figures")
    from icemill.plots.catalogue import figure_files, run_labels
    from icemill.results.storage import RESULTS_FILE

    results = [icemill.load_result(path) for path in paths]
    names = [_result_name(path, RESULTS_FILE) for path in paths]
    folder = out or Path(f"{names[0] if len(names) == 1 else 'overlay'}-plot")
    check_writable(folder)
    files = figure_files(results, labels or run_labels(results, names), file_format)
    if not files:
        raise InputError(f"{paths[0]} holds {results[0].kind} results, which have nothing to draw.")
    beside_a_result = (folder / RESULTS_FILE).exists()
    write_folder(
        folder,
        files,
        supersedes=lambda name: name.endswith(f".{file_format}") and not beside_a_result,
        inputs=_results_files(*paths),
    )
    console.print_files(folder, files)


def _results_files(*paths: Path | None) -> list[Path]:
    """The files that `load_result` may read for these."""
    from icemill.results.storage import RESULTS_FILE

    return [file for path in paths if path for file in (path, path / RESULTS_FILE)]


def _result_name(path: Path, usual_file: str) -> str:
    """What the user calls a result: its file's name, or its folder's if the file has the usual name."""
    full = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps the name that the user gave it)
    if full.name == usual_file:
        return full.parent.name
    return full.name if full.is_dir() else full.stem


@command
def verify(
    out: Annotated[Path | None, Option(metavar="DIR", help="Also write the results to this folder.")] = None,
    as_json: AsJson = False,
) -> None:
    """Check this installation against known answers.

    Prints each expected and computed value, and exits with 1 if any is out of tolerance.
    """
    if out is not None:
        check_run(out, (), ())
    show_stage("Comparing with known answers")
    deliver(result := icemill.verify(), out, as_json)
    if not result.passed:
        raise typer.Exit(1)
