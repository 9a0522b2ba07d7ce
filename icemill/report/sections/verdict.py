"""The opening page: the governing figures, and all that failed, was not checked or was warned about."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from icemill.models.outcomes import BESET, PASSED, STALLED
from icemill.report.document import BAD, DOUBTFUL, GOOD, QUIET, Banner, Block, Heading, Paragraph, Row, row, table
from icemill.report.sections.checks import utilisation_table
from icemill.report.sections.open_water import without_limit
from icemill.report.sections.sizing import margin_in_words
from icemill.report.sections.transit import outcome_in_words
from icemill.results.approval import FAILED, LOAD, NOT_ASKED, STUDIES, WARNING, ApprovalResult, Finding
from icemill.results.open_water import OpenWaterResponse, show_ranges
from icemill.results.sizing import Need, SizingResult
from icemill.results.statuses import FAIL, INCOMPLETE, NOT_CHECKED, PASS
from icemill.results.torsion import TorsionResult
from icemill.views.units import number, show

NO_APPROVAL = (
    "icemill has no class approval. Its formulas have not been checked against the societies' printed texts. "
    "This report is a calculation for the society to review, and its verdict is not the society's."
)
_MOST_SPRINGS = _MOST_CHECKS = 5
_BANNERS = {
    FAIL: ("Fails", "At least one requirement is not met.", BAD),
    INCOMPLETE: ("Incomplete", "This is not a pass: nothing has failed, but not everything was checked.", DOUBTFUL),
    PASS: ("Passes", "Every check that icemill has for this plant was made, and is met.", GOOD),
}


def blocks(result: ApprovalResult) -> Iterator[Block]:
    title, meaning, tone = _BANNERS[result.verdict]
    if result.verdict == PASS and result.warnings:
        title += ", with warnings"
    yield Banner(title, f"{meaning}\n{tally(result)}", BAD if result.broken else tone)
    yield Paragraph(NO_APPROVAL, QUIET)
    yield from table("", (), headlines(result))
    if result.torsion:
        yield from _governing_torques(result.torsion)
    if result.checks:
        made = [check for check in result.checks.checks if check.status != NOT_CHECKED]
        yield from utilisation_table("The worst utilisations", made[:_MOST_CHECKS], result.checks)
    gaps = (
        row(STUDIES[name], one.reason, one.why, tone=BAD if name in result.broken else "")
        for name, one in result.gaps.items()
    )
    warnings = (row(one.subject, one.text) for one in result.found(WARNING))
    lists = {
        "Failed": table("", ("Check", "Finding"), _grouped(result.found(FAILED), BAD)),
        "Studies not done": table("", ("Study", "Reason", "Detail"), gaps),
        "Warnings": table("", ("From", "Warning"), warnings),
        "Not checked": table("", ("Item", "Why"), _not_checked(result)),
        "Outside this report": table("", ("Item", "Why"), _outside(result)),
    }
    for heading, tables in lists.items():
        if tables:
            yield Heading(heading)
            yield from tables


def tally(result: ApprovalResult) -> str:
    """The counts behind the verdict."""
    failed, unchecked, warned = (len(result.found(status)) for status in (FAILED, NOT_CHECKED, WARNING))
    counts = f"Failed: {failed}. Not checked: {unchecked}. Studies not done: {len(result.gaps)}. Warnings: {warned}."
    return counts + "".join(f" {STUDIES[name]}: {one.reason}." for name, one in result.broken.items())


def headlines(result: ApprovalResult) -> Iterator[Row]:
    """The figures that a reader looks for first, each beside its name."""
    if loads := result.loads:
        designed = "" if loads.designed_as == loads.ice_class else f", designed as {loads.designed_as}"
        yield row("Ice class", f"{loads.ice_class}{designed}, by {loads.rule}")
        yield row("Design ice torque Q_max", show(q_max, "kN·m") if (q_max := loads.value("q_max")) else "not computed")
    if result.modes and result.modes.modes:
        yield row("First natural frequency", show(result.modes.modes[0].frequency, "Hz"))
    if result.torsion:
        yield from _torsion_headlines(result.torsion)
    if result.torsion and result.torsion.open_water:
        yield from _barred_ranges(result, result.torsion.open_water)
    if result.sizing:
        yield from _sizing_headlines(result.sizing)
    if transit := result.transit:
        through = transit.outcome == PASSED == (transit.other_keel_model or transit).outcome
        yield row("Ridge transit", outcome_in_words(transit), tone="" if through else DOUBTFUL)
    if spectrum := result.spectrum:
        largest = f"{show(spectrum.max_range, 'kN')}, magnification: {spectrum.magnification}"
        yield row("Thruster's largest load range", largest)


def _torsion_headlines(result: TorsionResult) -> Iterator[Row]:
    worst = result.governing
    where = f"in {worst.spring}, run {worst.run} from {show(worst.start_speed, 'rpm')}"
    doubt = "; not to be relied on" if result.doubts else ""
    yield row("Governing Q_peak", f"{show(worst.q_peak, 'kN·m')} {where}{doubt}", tone=doubt and BAD)
    steadily = result.frequency_domain.springs.get(worst.spring) if result.frequency_domain else None
    if steadily and steadily.q_peak > worst.q_peak:
        higher = f"{show(steadily.q_peak, 'kN·m')} at a steady {show(steadily.speed, 'rpm')}"
        yield row("By the frequency domain", f"{higher}; the checks use the time domain's lower figure")


def _barred_ranges(result: ApprovalResult, response: OpenWaterResponse) -> Iterator[Row]:
    """The component checks know more sections than the torsional analysis, so their ranges lead."""
    ranges = {one.name: one.barred_ranges for one in response.conditions}
    if result.checks and result.checks.barred_ranges:
        ranges[response.conditions[0].name] = result.checks.barred_ranges
    barred = "; ".join(f"{name}: {show_ranges(speeds)}" for name, speeds in ranges.items() if speeds)
    if barred or any(shaft.utilisation is not None for shaft in response.conditions[0].stresses):
        partly = " (not all shafts were checked)" if result.unjudged_shafts else ""
        yield row("Speed ranges to be barred", (barred or "none") + partly, tone=barred and DOUBTFUL)


def _sizing_headlines(result: SizingResult) -> Iterator[Row]:
    if ridges := result.ridges:
        stops = " or ".join(sorted({run.outcome for run in ridges.keel_models.values()} & {BESET, STALLED}))
        caveat = stops and f". This covers only the ice before the ship is {stops}"
        yield _margin(result, "the ridges", ridges.needs.design, caveat)
    yield _margin(result, "steady milling", result.steady.design)


def _margin(result: SizingResult, where: str, need: Need, caveat: str = "") -> Row:
    tone = DOUBTFUL if caveat or need.off_design or (need.margin or 0) < 0 else ""
    return row(f"Motor's margin in {where}", margin_in_words(result, need) + caveat, tone=tone)


def _governing_torques(result: TorsionResult) -> Iterator[Block]:
    springs = {name: result.springs[name] for name in result.most_loaded(_MOST_SPRINGS)}
    geared = any(one.speed_ratio != 1 for one in springs.values())
    rows = (
        row(
            name,
            f"{one.speed_ratio:.4g}" if geared else None,
            *(number(one.q_peak, "kN·m"), one.q_peak_run, number(one.q_amax, "kN·m"), one.q_amax_run),
        )
        for name, one in springs.items()
    )
    caption = "Governing torques in ice"
    if geared:
        caption += ", each at its spring's own speed, in the order of Q_peak times the speed ratio"
    yield from table(caption, ("Spring", "Speed ratio", "Q_peak [kN·m]", "In run", "Q_Amax [kN·m]", "In run"), rows)


def _grouped(findings: Iterable[Finding], tone: str = "") -> Iterator[Row]:
    """Those with the same text share a row."""
    subjects = defaultdict(list)
    for finding in findings:
        subjects[finding.text].append(finding.subject)
    return (row(";\n".join(names), text, tone=tone) for text, names in subjects.items())


def _not_checked(result: ApprovalResult) -> Iterator[Row]:
    findings = result.found(NOT_CHECKED)
    lacking = {LOAD + load.name for load in result.loads.not_computed.values()} if result.loads else set()
    yield from _grouped(one for one in findings if one.subject not in lacking)
    if loads := [one.subject.removeprefix(LOAD) for one in findings if one.subject in lacking]:
        yield row("loads not computed", f"{'; '.join(loads)}. What each one needs is listed under “Ice loads”.")


def _outside(result: ApprovalResult) -> Iterator[Row]:
    for entry in result.checks.left_out if result.checks else ():
        part, _, why = entry.rpartition(": ")
        yield row(part, f"The case declares it {why}.")
    if result.torsion and result.torsion.open_water and (names := without_limit(result.torsion.open_water)):
        yield row("Open-water stress", f"It is computed, but held to no limit, in: {names}.")
    for name, one in result.not_done.items():
        if one.reason == NOT_ASKED:
            yield row(STUDIES[name], f"Neither the rules nor the case ask for it. {one.why}")
