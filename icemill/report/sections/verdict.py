"""The opening page: the governing figures, and all that failed, was not checked or was warned about."""

from collections import defaultdict
from collections.abc import Iterator

from icemill.report.document import BAD, DOUBTFUL, GOOD, QUIET, Banner, Block, Heading, Paragraph, facts, row, table
from icemill.report.sections.checks import utilisation_table
from icemill.report.sections.sizing import margin_in_words
from icemill.report.sections.transit import outcome_in_words
from icemill.results.approval import FAILED, LACKS_INPUTS, NOT_CHECKED, STUDIES, WARNING, ApprovalResult
from icemill.results.display import number, show
from icemill.results.open_water import show_ranges
from icemill.results.sizing import SizingResult
from icemill.results.torsion import TorsionResult

NO_APPROVAL = (
    "icemill has no class approval. Its formulas have not been checked against the societies' printed texts. "
    "This report is a calculation for the society to review, and its verdict is not the society's."
)
_MOST_SPRINGS = _MOST_CHECKS = 5
_BANNERS = {"fail": ("Fails", BAD), "incomplete": ("Incomplete", DOUBTFUL), "pass": ("Passes", GOOD)}


def blocks(result: ApprovalResult) -> Iterator[Block]:
    title, tone = _BANNERS[result.verdict]
    yield Banner(title, tally(result), tone)
    yield Paragraph(NO_APPROVAL, QUIET)
    yield from facts(headlines(result))
    if result.torsion:
        yield from _governing_torques(result.torsion)
    if result.checks:
        made = [check for check in result.checks.checks if check.status != NOT_CHECKED]
        yield from utilisation_table("The worst utilisations", made[:_MOST_CHECKS])
    yield from _findings(result, FAILED, "Failed", ("Check", "Finding"), BAD)
    yield from _not_done(result)
    yield from _findings(result, NOT_CHECKED, "Not checked", ("Item", "Why"))
    if result.checks and result.checks.left_out:
        yield Paragraph(f"The case leaves out these parts, which no check covers. {'; '.join(result.checks.left_out)}.")
    if warnings := result.found(WARNING):
        yield Heading("Warnings")
        yield from table("", ("From", "Warning"), (row(one.subject, one.text) for one in warnings))


def tally(result: ApprovalResult) -> str:
    """The counts behind the verdict."""
    failed, unchecked, warned = (len(result.found(status)) for status in (FAILED, NOT_CHECKED, WARNING))
    counts = (
        f"Failed: {failed}. Not checked: {unchecked}. Studies not done: {len(result.not_done)}. Warnings: {warned}."
    )
    broken = [f" {STUDIES[name]}: {one.reason}." for name, one in result.not_done.items() if one.reason != LACKS_INPUTS]
    return counts + "".join(broken)


def headlines(result: ApprovalResult) -> Iterator[tuple[str, str]]:
    """The figures that a reader looks for first."""
    if loads := result.loads:
        designed = "" if loads.designed_as == loads.ice_class else f", designed as {loads.designed_as}"
        yield "Ice class", f"{loads.ice_class}{designed}, by {loads.rule}"
        yield "Design ice torque Q_max", show(loads.value("q_max"), "kN·m")
    if result.modes:
        yield "First natural frequency", show(result.modes.modes[0].frequency, "Hz")
    if result.torsion:
        yield from _torsion_headlines(result.torsion)
    if result.sizing:
        yield from _sizing_headlines(result.sizing)
    if result.transit:
        yield "Ridge transit", outcome_in_words(result.transit)
    if spectrum := result.spectrum:
        yield (
            "Thruster's largest load range",
            f"{show(spectrum.max_range, 'kN')}, magnification: {spectrum.magnification}",
        )


def _torsion_headlines(result: TorsionResult) -> Iterator[tuple[str, str]]:
    worst = result.governing
    where = f"in {worst.spring}, run {worst.run} from {show(worst.start_speed, 'rpm')}"
    yield "Governing Q_peak", f"{show(worst.q_peak, 'kN·m')} {where}"
    steady = result.open_water
    if steady and any(shaft.utilisation is not None for shaft in steady.conditions[0].stresses):
        ranges = (f"{one.name}: {show_ranges(one.barred_ranges) or 'none'}" for one in steady.conditions)
        yield "Barred speed ranges", "; ".join(ranges) + (" (not all shafts were checked)" if steady.unchecked else "")


def _sizing_headlines(result: SizingResult) -> Iterator[tuple[str, str]]:
    if result.ridges:
        yield "Motor's margin in the ridges", margin_in_words(result, result.ridges.needs.design)
    yield "Motor's margin in steady milling", margin_in_words(result, result.steady.design)


def _governing_torques(result: TorsionResult) -> Iterator[Block]:
    springs = {name: result.springs[name] for name in result.most_loaded(_MOST_SPRINGS)}
    rows = (
        row(name, number(one.q_peak, "kN·m"), one.q_peak_run, number(one.q_amax, "kN·m"), one.q_amax_run)
        for name, one in springs.items()
    )
    caption = "Governing torques in ice, in the most loaded springs, each at its own speed"
    yield from table(caption, ("Spring", "Q_peak [kN·m]", "In run", "Q_Amax [kN·m]", "In run"), rows)


def _findings(
    result: ApprovalResult, status: str, title: str, headings: tuple[str, str], tone: str = ""
) -> Iterator[Block]:
    """Those with the same text share a row."""
    subjects = defaultdict(list)
    for finding in result.found(status):
        subjects[finding.text].append(finding.subject)
    if subjects:
        yield Heading(title)
        yield from table("", headings, (row("; ".join(names), text, tone=tone) for text, names in subjects.items()))


def _not_done(result: ApprovalResult) -> Iterator[Block]:
    rows = [
        row(STUDIES[name], one.reason, one.why, tone="" if one.reason == LACKS_INPUTS else BAD)
        for name, one in result.not_done.items()
    ]
    if rows:
        yield Heading("Studies not done")
        yield from table("", ("Study", "Reason", "Detail"), rows)
