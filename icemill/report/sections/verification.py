"""Why the numbers can be trusted: this case's own convergence, and the suite on this installation."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from icemill.report.document import BAD, STRONG, Block, Heading, Paragraph, Row, Table, row, table
from icemill.results.approval import ApprovalResult
from icemill.results.solver import SolverRecord
from icemill.results.statuses import FAIL, PASS
from icemill.results.torsion import TorsionResult
from icemill.results.verification import Comparison, VerificationResult
from icemill.views.units import number, show, show_si

_EVIDENCE = {
    "mathematics": "Verified against mathematics",
    "publication": "Compared with published calculations",
    "measurement": "Compared with measurements",
}


def blocks(result: ApprovalResult) -> Iterator[Block]:
    runs = {"Milling sequences": result.torsion, "Ridge transit": result.transit}
    if solvers := {name: study.solver for name, study in runs.items() if study}:
        yield Heading("Accuracy of this case's runs")
        yield from _solvers(solvers)
    if result.torsion:
        yield from _convergence(result.torsion)
    yield Heading("Verification of this installation")
    if result.verification:
        yield from _suite(result.verification)
    else:
        yield Paragraph(f"The suite gave no result. {result.not_done['verification'].why}", BAD)


def _solvers(solvers: dict[str, SolverRecord]) -> Iterator[Block]:
    rows = (
        row(
            name,
            f"{one.name}: {one.method}",
            number(one.step, "ms"),
            number(one.error_estimate, "%", digits=2),
            number(one.tolerance, "%", digits=2),
            "met" if one.error_estimate <= one.tolerance else "not met",
            tone="" if one.error_estimate <= one.tolerance else BAD,
        )
        for name, one in solvers.items()
    )
    headings = ("Study", "Solver", "Step [ms]", "Estimated error [%]", "Tolerance [%]", "Status")
    yield from table("The estimated error of the worst peak, from a second run with a longer step", headings, rows)


def _convergence(result: TorsionResult) -> Iterator[Block]:
    found, worst = result.convergence, result.governing
    rows = (
        row(
            show(step, "ms"),
            number(peak, "kN·m", digits=7),
            number(difference, "%", decimals=4),
            "the step used" if step == result.solver.step else "",
            tone=STRONG if step == result.solver.step else "",
        )
        for step, peak, difference in zip(found.steps, found.q_peaks, found.differences, strict=True)
    )
    caption = f"Convergence of the governing run, {worst.run}: Q_peak in {worst.spring}"
    yield from table(caption, ("Step", "Q_peak [kN·m]", "Difference from the finest [%]", "Remark"), rows)
    checks = (
        row(
            one.run,
            one.spring,
            one.method,
            *(number(peak, "kN·m", digits=7) for peak in (one.q_peak, one.scipy_q_peak)),
            number(one.difference, "%", decimals=4),
        )
        for one in result.cross_checks
    )
    headings = ("Run", "Spring", "Method", "Q_peak [kN·m]", "By SciPy [kN·m]", "Largest difference [%]")
    yield from table("Runs repeated with SciPy", headings, checks)


def _suite(result: VerificationResult) -> Iterator[Block]:
    installation = ", ".join(f"{name} {version}" for name, version in result.installation.items())
    outcome = "Every comparison is within its tolerance." if result.passed else "Not every comparison is in tolerance."
    yield Paragraph(
        f"The suite of icemill verify was run together with this report, on {installation}. {outcome} It shows that "
        "the equations are solved correctly. Only the comparisons with measurements say anything of real ships.",
        "" if result.passed else BAD,
    )
    headings = ("Comparison", "Expected", "Computed", "Error [%]", "Tolerance [%]", "Status")
    numeric = (False, True, True, True, True, False)
    for evidence in dict.fromkeys(one.evidence for one in result.comparisons):
        rows = tuple(_comparisons(one for one in result.comparisons if one.evidence == evidence))
        yield Table(_EVIDENCE[evidence], headings, rows, numeric, (54, 17, 17, 12, 14, 8))


def _comparisons(comparisons: Iterable[Comparison]) -> Iterator[Row]:
    """Each run of those that share a source, under that source."""
    for source, alike in groupby(comparisons, lambda one: one.source):
        yield row(f"Expected from: {source}", tone=STRONG)
        for one in alike:
            yield row(
                one.name,
                *(show_si(value, one.unit) for value in (one.expected, one.computed)),
                number(one.error, "%", decimals=4),
                number(one.tolerance, "%", digits=2),
                PASS if one.passed else FAIL,
                tone="" if one.passed else BAD,
            )
