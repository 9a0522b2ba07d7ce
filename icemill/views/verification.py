"""Why the numbers can be trusted: the suite on this installation, and the accuracy of a case's own runs."""

from operator import attrgetter

from icemill.results.time_domain import SolverRecord
from icemill.results.torsion import TorsionResult
from icemill.results.verification import Comparison, VerificationResult
from icemill.views.parts import BREAK, Paragraph, Parts, only
from icemill.views.tables import REPORT, SUMMARY, Column, Table, Tone, csv_table, decimals, digits, field_columns
from icemill.views.units import show, show_si

_EVIDENCE = {
    "mathematics": "Verified against mathematics",
    "publication": "Compared with published calculations",
    "measurement": "Compared with measurements",
}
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
    yield only(SUMMARY, BREAK, outcome, installation)
    yield csv_table("verification", result.comparisons, (*field_columns(Comparison), _ERROR, _STATUS))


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
