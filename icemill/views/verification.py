"""Why the numbers can be trusted: the suite on this installation, and the accuracy of a case's own runs."""

from operator import attrgetter

from icemill.results.time_domain import SolverRecord
from icemill.results.torsion import TorsionResult
from icemill.results.verification import Comparison, VerificationResult
from icemill.views.parts import BREAK, Figure, Paragraph, Parts, only
from icemill.views.tables import CSV, REPORT, SUMMARY, Column, Table, Tone, csv_table, decimals, digits, field_columns
from icemill.views.units import show, show_si

_EVIDENCE = {
    "mathematics": "Verified against mathematics",
    "publication": "Compared with published calculations",
    "measurement": "Compared with measurements",
}
GROUP_NAMES = {"all": "All", "trial": "Trials", "stated": "Stated capabilities", "astern": "All astern"}
_TOLERANCE = Column("Tolerance", "tolerance", "%", digits(2))
_ERROR = Column("Error", "error", "%", decimals(4), csv="error")
_STATUS = Column("Status", "passed", form=lambda passed, _: "ok" if passed else "FAILED", csv="passed")
_COMPARISONS = (
    Column("Comparison", "name"),
    Column("Expected", "expected", attrgetter("unit"), show_si),
    Column("Computed", "computed", attrgetter("unit"), show_si),
    *(_ERROR, _TOLERANCE, _STATUS),
)


def view(result: VerificationResult) -> Parts:
    """Each comparison by its kind of evidence, then the outcome."""
    count, failed = len(result.comparisons), sum(not one.passed for one in result.comparisons)
    outcome = f"{failed} of {count} comparisons are out of tolerance." if failed else f"All {count} comparisons agree."
    installation = ", ".join(f"{name} {version}" for name, version in result.installation.items())
    meaning = (
        f"The suite of icemill verify was run together with this report, on {installation}. {outcome} It shows that "
        "the equations are solved correctly. Only the comparisons with measurements say anything of real ships."
    )
    yield only(REPORT, Paragraph(meaning, Tone.BAD if failed else ""))
    for evidence, caption in _EVIDENCE.items():
        yield Table(
            caption,
            [one for one in result.comparisons if one.evidence == evidence],
            _COMPARISONS,
            titled=True,
            tone=lambda one: "" if one.passed else Tone.BAD,
            group=lambda one: f"Expected from: {one.source}",
            widths=(54, 17, 17, 12, 14, 10),
        )
    if result.fleet:
        yield _fleet(result)
    yield only(SUMMARY, BREAK, outcome, installation)
    yield csv_table("verification", result.comparisons, (*field_columns(Comparison), _ERROR, _STATUS))


def _fleet(result: VerificationResult) -> Parts:
    """The report has the errors and the figure, and leaves each ship's row to `icemill verify`."""

    def speed(method: str) -> Column:
        return Column(f"{method.capitalize()} method", lambda one: one.speeds[method], "kn", decimals(1))

    points = (
        *(Column("Ship", "ship"), Column("Direction", "direction"), Column("Standing", "standing")),
        *(Column("Ice", "thickness", "m", decimals(2)), Column("Published", "published", "kn", decimals(1))),
        *map(speed, result.fleet[0].speeds),
        *(Column(name.capitalize(), name, outputs=CSV) for name in ("assumed", "source", "note")),
    )
    rows = sorted(result.fleet, key=lambda point: point.standing != "trial")
    caption = "Real ships in level ice: published speeds, and icemill's with no calibration"
    yield Table(caption, rows, points, file="fleet", outputs=SUMMARY | CSV, titled=True)
    errors = (
        *(Column("Method", "method"), Column("Against", lambda one: GROUP_NAMES[one.group].lower())),
        Column("Speeds", "points"),
        *(Column("Mean error", "mean", "kn", decimals(2)), Column("Rms error", "rms", "kn", decimals(2))),
        Column("Standstills", "stopped"),
    )
    yield Table(
        "icemill's speed in level ice, less real ships' published speed", result.fleet_errors, errors, titled=True
    )
    yield Figure("fleet", "Speeds in level ice: icemill's, with no calibration, against the published ones")
    yield BREAK, "A stated capability is often a contract's minimum, and all hull angles are assumed."
    yield "Give ship.ice_capability to calibrate a ship of your own."
    yield "No timed passage through a ridge is known to us, so a time in a keel is an estimate of its order."


def solver_table(solvers: dict[str, SolverRecord]) -> Table:
    """Each study's estimated error against its tolerance."""

    def met(solver: SolverRecord) -> bool:
        return solver.error_estimate <= solver.tolerance

    columns = (
        Column("Study", list(solvers)),
        Column("Solver", lambda solver: f"{solver.name}: {solver.method}"),
        Column("Step", "step", "ms"),
        Column("Estimated error", "error_estimate", "%", digits(2)),
        _TOLERANCE,
        Column("Status", lambda solver: "met" if met(solver) else "not met"),
    )
    caption = "The estimated error of the worst peak, from a second run with a longer step"
    return Table(caption, list(solvers.values()), columns, tone=lambda solver: "" if met(solver) else Tone.BAD)


def convergence(result: TorsionResult) -> Parts:
    """The governing run at ever shorter steps, and the runs that were repeated with SciPy."""
    found, worst, used = result.convergence, result.governing, result.solver.step
    steps = (
        Column("Step", lambda step: show(step, "ms")),
        Column("Q_peak", found.q_peaks, "kN·m", digits(7)),
        Column("Difference from the finest", found.differences, "%", decimals(4)),
        Column("Remark", lambda step: "the step used" if step == used else ""),
    )
    caption = f"Convergence of the governing run, {worst.run}: Q_peak in {worst.spring}"
    yield Table(caption, found.steps, steps, tone=lambda step: Tone.STRONG if step == used else "")
    repeats = (
        *(Column("Run", "run"), Column("Spring", "spring"), Column("Method", "method")),
        Column("Q_peak", "q_peak", "kN·m", digits(7)),
        Column("By SciPy", "scipy_q_peak", "kN·m", digits(7)),
        Column("Largest difference", "difference", "%", decimals(4)),
    )
    yield Table("Runs repeated with SciPy", result.cross_checks, repeats)
