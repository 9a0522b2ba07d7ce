"""What all studies of a case show together: the verdict, the basis and the inputs, and the report's sections."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import Any

from icemill.models.constants import BESET, PASSED, STALLED
from icemill.results.approval import FAILED, LOAD, NOT_ASKED, STUDIES, WARNING, ApprovalResult, Finding
from icemill.results.base import FAIL, INCOMPLETE, NOT_CHECKED, PASS
from icemill.results.open_water import OpenWaterResponse
from icemill.results.sizing import SizingResult
from icemill.results.torsion import TorsionResult
from icemill.views import checks, choices, open_water, tables, verification
from icemill.views.common import SPRING
from icemill.views.parts import BREAK, Banner, Bullets, Cover, Fact, Heading, Paragraph, Parts, Section, Title, only
from icemill.views.render import view_of
from icemill.views.sizing import headline, margin_in_words, need_tone
from icemill.views.tables import CSV, REPORT, SUMMARY, Column, Row, Table, TextRow, TextTable, Tone, csv_table
from icemill.views.torsion import AMAX, PEAK
from icemill.views.units import convert, show, show_ranges, show_si
from icemill.views.words import first_few

NO_APPROVAL = (
    "icemill has no class approval. This report is a calculation for the society to review, and its verdict is not the "
    "society's. The rule formulas were read against copies, not the publishers' own, of the FSICR (2021), IACS UR I3 "
    "Rev.2 Corr.1, NR584 R02, ABS's guidance (2020) and the Korean Register's Part 5 (2025), which stands for UR M68. "
    "Not confirmed: a gear's equivalent torque and application factors, a coupling's fatigue ratings, a thruster's "
    "flat plating, the least barred range, a hollow shaft's K_h, the area of ABS's case L3, the strengths of bolts, "
    "irons and 13Cr6Ni, and in the lifetime spectrum C_nice and the FSICR's guideline."
)
_BANNERS = {
    FAIL: ("Fails", "At least one requirement is not met.", Tone.BAD),
    INCOMPLETE: (
        "Incomplete",
        "This is not a pass: nothing has failed, but not everything was checked.",
        Tone.DOUBTFUL,
    ),
    PASS: ("Passes", "Every check that icemill has for this plant was made, and is met.", Tone.GOOD),
}
_SECTIONS = {
    "modes": "Mass-elastic system and modes",
    "loads": "Ice loads",
    "torsion": "Torsional response to ice",
    **{name: STUDIES[name] for name in ("checks", "blade", "transit", "sizing", "spectrum")},
}
_PROJECT = {
    "title": "Project",
    "vessel": "Vessel",
    "client": "Client",
    "society": "Class society",
    "document": "Document",
    "revision": "Revision",
    "date": "Date",
    "author": "Prepared by",
    "company": "Company",
    "checked_by": "Checked by",
    "notes": "Notes",
}
_MOST_SPRINGS = _MOST_CHECKS = 5
_MOST_UNCHECKED = 6
_HASH_IN_FOOTER = 12

_ENTRY = re.compile(r"(.*?\.\d+)\.(.+)")
_MOST_VALUES = 40
_INPUT_HEADINGS, _INPUT_WIDTHS = ("Key", "Source", "Value", "Meaning"), (37.0, 9.0, 20.0, 56.0)
_LONGEST_BESIDE_A_MEANING = 40
# They stand in the basis, or set up a study that is no part of the report.
_ELSEWHERE = ("format", "name", "project", "sweep")


def view(result: ApprovalResult) -> Parts:
    """The summary is the verdict. In the report, a study that was not done has no section, and the verdict names it."""
    yield only(SUMMARY, _summary(result)), only(REPORT, _report(result)), only(CSV, _files(result))


def _summary(result: ApprovalResult) -> Parts:
    yield Title(result.basis.case_name), f"{result.verdict.upper()}. {_counts(result)}", _headlines(result)
    yield Bullets("Failed:", [f"{finding.subject}: {finding.text}" for finding in result.found(FAILED)])
    if unchecked := first_few([finding.subject for finding in result.found(NOT_CHECKED)], _MOST_UNCHECKED, "; ", "; "):
        yield BREAK, f"Not checked: {unchecked}. The report names what each needs."
    yield Bullets("Not done:", [f"{STUDIES[name]} ({one.reason}): {one.why}" for name, one in result.gaps.items()])


def _report(result: ApprovalResult) -> Parts:
    basis, details = result.basis, _labelled(result, "title", "vessel", "document", "revision", "date")
    program = f"icemill {basis.version}, case {basis.case_hash[:_HASH_IN_FOOTER]}"
    footer = " · ".join((program, *_labelled(result, "revision", "document")))
    yield Cover("Propulsion in ice: calculation report", basis.case_name, details, footer)
    yield Section("Verdict", _verdict(result)), Section("Basis", _basis(result)), Section("Inputs", _inputs(result))
    for name, title in _SECTIONS.items():
        if study := result.done.get(name):
            yield Section(title, view_of(study), study)
        if name == "modes" and result.torsion and result.torsion.open_water:
            yield Section("Vibration in open water", open_water.view(result.torsion.open_water), result.torsion)
    yield Section("Modelling choices", choices.choices(result)), Section("Sources", choices.sources(result))
    yield Section("Appendix: verification", _appendix(result), result.verification)


def _files(result: ApprovalResult) -> Parts:
    gaps = [Finding(one.reason, STUDIES[name], one.why) for name, one in result.gaps.items()]
    yield csv_table("findings", [*gaps, *result.findings], tables.field_columns(Finding), even_empty=True)
    settings = [Row(one, key=key, default=False) for key, one in result.basis.case.items()]
    settings += (Row(one, default=True) for one in result.basis.defaults)
    # A row to each value, and to each entry of a list of them.
    rows = [Row(one, value=x) for one in settings for x in (one.value if isinstance(one.value, tuple) else [one.value])]
    columns = [Column(name, name) for name in ("key", "value", "unit", "default")]
    yield csv_table("inputs", rows, columns, even_empty=True)
    if result.checks:
        yield checks.view(result.checks)


def _verdict(result: ApprovalResult) -> Parts:
    """The opening page: the governing figures, and all that failed, was not checked or was warned about."""
    title, meaning, tone = _BANNERS[result.verdict]
    if result.verdict == PASS and result.warnings:
        title += ", with warnings"
    yield Banner(title, f"{meaning}\n{_counts(result)}", Tone.BAD if result.broken else tone)
    yield Paragraph(NO_APPROVAL, Tone.QUIET), _headlines(result)
    if result.torsion:
        yield _governing_torques(result.torsion)
    if result.checks:
        made = [check for check in result.checks.checks if check.status != NOT_CHECKED]
        yield checks.utilisation_table("The worst utilisations", made[:_MOST_CHECKS], result.checks)
    tones = dict.fromkeys(result.broken, Tone.BAD)
    gaps = [(STUDIES[name], one.reason, one.why, tones.get(name, "")) for name, one in result.gaps.items()]
    yield _listed("Failed", ("Check", "Finding"), [(*row, Tone.BAD) for row in _grouped(result.found(FAILED))])
    yield _listed("Studies not done", ("Study", "Reason", "Detail"), gaps)
    yield _listed("Warnings", ("From", "Warning"), [(one.subject, one.text) for one in result.found(WARNING)])
    yield _listed("Not checked", ("Item", "Why"), list(_not_checked(result)))
    yield _listed("Outside this report", ("Item", "Why"), list(_outside(result)))
    yield _listed(
        "Required by the rules, and not done by icemill", ("Item", "Clause"), list(checks.NOT_COVERED.items())
    )


def _listed(heading: str, labels: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> Parts:
    """Rows of words under a heading, if there are any. A word beyond the labelled ones is the row's tone."""
    if rows:
        columns = [Column(label, itemgetter(place)) for place, label in enumerate(labels)]
        yield Heading(heading), Table("", rows, columns, tone=lambda row: "".join(row[len(labels) :]))


def _counts(result: ApprovalResult) -> str:
    failed, unchecked, warned = (len(result.found(status)) for status in (FAILED, NOT_CHECKED, WARNING))
    counts = f"Failed: {failed}. Not checked: {unchecked}. Studies not done: {len(result.gaps)}. Warnings: {warned}."
    return counts + "".join(f" {STUDIES[name]}: {one.reason}." for name, one in result.broken.items())


def _headlines(result: ApprovalResult) -> Parts:
    if loads := result.loads:
        designed = "" if loads.designed_as == loads.ice_class else f", designed as {loads.designed_as}"
        yield Fact("Ice class", f"{loads.ice_class}{designed}, by {loads.rule}")
        q_max = loads.value("q_max")
        yield Fact("Design ice torque Q_max", show(q_max, "kN·m") if q_max else "not computed")
    if result.modes and result.modes.modes:
        yield Fact("First natural frequency", show(result.modes.modes[0].frequency, "Hz"))
    if result.torsion:
        yield _torsion_headlines(result.torsion)
    if result.torsion and result.torsion.open_water:
        yield _barred_ranges(result, result.torsion.open_water)
    if result.sizing:
        yield headline(result.sizing), _margins(result.sizing)
    if result.transit:
        runs = result.governing_transits
        fates = (f"{r.outcome} after {show(r.distance, 'm', decimals=1)} ({r.keel_model} keel model)" for r in runs)
        tone = "" if all(run.outcome == PASSED for run in runs) else Tone.DOUBTFUL
        yield Fact("Ridge transit", "; ".join(fates), tone)
    if spectrum := result.spectrum:
        largest = f"{show(spectrum.max_range, 'kN')}, magnification: {spectrum.magnification}"
        yield Fact("Thruster's largest load range", largest)


def _torsion_headlines(result: TorsionResult) -> Parts:
    worst = result.governing
    where = f"in {worst.spring}, run {worst.run} from {show(worst.start_speed, 'rpm')}"
    doubt = "; not to be relied on" if result.doubts else ""
    yield Fact("Governing Q_peak", f"{show(worst.q_peak, 'kN·m')} {where}{doubt}", doubt and Tone.BAD)
    steadily = result.frequency_domain.springs.get(worst.spring) if result.frequency_domain else None
    if steadily and steadily.q_peak > worst.q_peak:
        higher = f"{show(steadily.q_peak, 'kN·m')} at a steady {show(steadily.speed, 'rpm')}"
        yield Fact("By the frequency domain", f"{higher}; the checks use the time domain's lower figure")


def _barred_ranges(result: ApprovalResult, response: OpenWaterResponse) -> Parts:
    """The component checks know more sections, and count couplings and gears, so their ranges lead."""
    ranges = {one.name: one.barred_ranges for one in response.conditions}
    if result.checks and result.checks.barred_ranges:
        ranges[response.conditions[0].name] = result.checks.barred_ranges
    if result.checks and result.checks.misfiring_ranges:
        misfiring = [one.name for one in response.conditions if one.misfiring]
        ranges |= dict.fromkeys(misfiring, ()) | {misfiring[0]: result.checks.misfiring_ranges}
    barred = "; ".join(f"{name}: {show_ranges(speeds)}" for name, speeds in ranges.items() if speeds)
    if barred or any(shaft.utilisation is not None for shaft in response.conditions[0].stresses):
        partly = " (not all shafts were checked)" if result.unjudged_shafts else ""
        yield Fact("Speed ranges to be barred", (barred or "none") + partly, barred and Tone.DOUBTFUL)


def _margins(result: SizingResult) -> Parts:
    if ridges := result.ridges:
        stops = " or ".join(sorted({run.outcome for run in ridges.governing_runs.values()} & {BESET, STALLED}))
        caveat, need = stops and f". This covers only the ice before the ship is {stops}", ridges.needs.design
        tone = Tone.DOUBTFUL if caveat else need_tone(need)
        yield Fact("Motor's margin in the ridges", margin_in_words(result, need) + caveat, tone)
    steady = result.steady.design
    yield Fact("Motor's margin in steady milling", margin_in_words(result, steady), need_tone(steady))


def _governing_torques(result: TorsionResult) -> Table:
    springs = [Row(result.springs[name], name=name) for name in result.most_loaded(_MOST_SPRINGS)]
    geared = any(one.speed_ratio != 1 for one in springs)
    ratio = Column("Speed ratio", [f"{one.speed_ratio:.4g}" for one in springs] if geared else None)
    order = ", each at its spring's own speed, in the order of Q_peak times the speed ratio" * geared
    columns = SPRING, ratio, PEAK.torque, PEAK.run, AMAX.torque, AMAX.run
    return Table(f"Governing torques in ice{order}", springs, columns)


def _grouped(findings: Iterable[Finding]) -> list[tuple[str, str]]:
    """Those with the same text share a row."""
    subjects = defaultdict(list)
    for finding in findings:
        subjects[finding.text].append(finding.subject)
    return [(";\n".join(names), text) for text, names in subjects.items()]


def _not_checked(result: ApprovalResult) -> Iterator[tuple[str, str]]:
    findings = result.found(NOT_CHECKED)
    lacking = {LOAD + load.name for load in result.loads.not_computed.values()} if result.loads else set()
    yield from _grouped(one for one in findings if one.subject not in lacking)
    if loads := [one.subject.removeprefix(LOAD) for one in findings if one.subject in lacking]:
        yield "loads not computed", f"{'; '.join(loads)}. What each one needs is listed under “Ice loads”."


def _outside(result: ApprovalResult) -> Iterator[tuple[str, str]]:
    for entry in result.checks.left_out if result.checks else ():
        part, _, why = entry.rpartition(": ")
        yield part, f"The case declares it {why}."
    if result.torsion and result.torsion.open_water and (names := open_water.without_limit(result.torsion.open_water)):
        yield "Open-water stress", f"It is computed, but held to no limit, in: {names}."
    for name, one in result.not_done.items():
        if one.reason == NOT_ASKED:
            yield STUDIES[name], f"Neither the rules nor the case ask for it. {one.why}"


def _basis(result: ApprovalResult) -> Parts:
    """What identifies the calculation: the project, the rules, icemill's version and the case's hash."""
    yield (Fact(label, _project(result, key)) for key, label in _PROJECT.items())
    yield Fact("Case", result.basis.case_name)
    if result.loads:
        yield Fact("Ice class", result.loads.ice_class), Fact("Rule and edition", result.loads.rule)
    yield Fact("Studies", "; ".join(STUDIES[name] for name in result.done))
    yield Fact("Program", f"icemill {result.basis.version}"), Fact("Hash of the resolved case", result.basis.case_hash)
    if not _labelled(result, *_PROJECT):
        yield Paragraph(
            "The case names no project or revision. What a [project] table gives would be printed here.", Tone.QUIET
        )
    yield (
        "The hash covers the case's values in SI units, those read from its tables included. Each number in this "
        "report is taken from results.h5, which was written with it. Shaft speeds are the propeller's, and a spring's "
        "torque is at that spring's own speed, unless stated otherwise."
    )


def _labelled(result: ApprovalResult, *keys: str) -> tuple[str, ...]:
    return tuple(f"{_PROJECT[key]}: {text}" for key in keys if (text := _project(result, key)))


def _project(result: ApprovalResult, key: str) -> str:
    setting = result.basis.case.get(f"project.{key}")
    return str(setting.value) if setting else ""


def _inputs(result: ApprovalResult) -> Parts:
    """Every value of the case, and every default that a study relied on."""
    yield (
        "Values are named by their keys in the case file. A row marked “default” is not in the case: icemill took "
        "that value, and a result relies on it. inputs.csv has all values in SI units, in full."
    )
    by_table = defaultdict(list)
    for row in (*_settings(result), *_defaults(result)):
        by_table[row.cells[0].partition(".")[0].replace("_", " ")].append(row)
    for name, rows in by_table.items():
        yield TextTable(f"Inputs: {name}", _INPUT_HEADINGS, tuple(rows), (False,) * len(_INPUT_WIDTHS), _INPUT_WIDTHS)


def _settings(result: ApprovalResult) -> Iterator[TextRow]:
    """A row to each key, but only one to each entry of a list such as the masses."""
    entries = defaultdict(list)
    for key, setting in result.basis.case.items():
        if key.partition(".")[0] in _ELSEWHERE:
            continue
        value = _input_in_words(key, setting.value, setting.unit)
        if entry := _ENTRY.fullmatch(key):
            entries[entry[1]].append(f"{entry[2]} = {value}")
        elif len(value) > _LONGEST_BESIDE_A_MEANING or not result.meanings.get(key):
            yield TextRow((key, "given", value))
        else:
            yield TextRow((key, "given", value, result.meanings[key]))
    for key, values in entries.items():
        yield TextRow((key, "given", "; ".join(sorted(values, key=lambda value: not value.startswith("name = ")))))


def _defaults(result: ApprovalResult) -> Iterator[TextRow]:
    for one in result.basis.defaults:
        why = one.why and f"Default: {one.why.removeprefix('Choice: ')}"
        meaning = ". ".join(filter(None, (result.meanings.get(one.key), why)))
        yield TextRow((one.key, "default", _input_in_words(one.key, one.value, one.unit), meaning), Tone.MARKED)


def _input_in_words(key: str, value: Any, unit: str) -> str:
    """In the usual unit, but a steering rate is not in rpm, a bearing's life in seconds, or a damper's heat in MW."""
    if isinstance(value, tuple) and len(value) > _MOST_VALUES:
        return f"{show_si(value[:_MOST_VALUES], unit)}, … ({len(value)} values)"
    if isinstance(value, float) and unit == "rad/s" and key.endswith("rate"):
        return f"{convert(value, '°'):.6g} °/s"
    if isinstance(value, float) and unit == "s" and key.endswith("life"):
        return f"{convert(value, 'h'):.6g} h"
    if isinstance(value, float) and unit == "W" and value < 1e6:
        return f"{convert(value, 'kW'):.6g} kW"
    return show_si(value, unit)


def _appendix(result: ApprovalResult) -> Parts:
    runs = {"Milling sequences": result.torsion, "Ridge transit": result.transit}
    if solvers := {name: study.solver for name, study in runs.items() if study}:
        yield Heading("Accuracy of this case's runs"), verification.solver_table(solvers)
    if result.torsion:
        yield verification.convergence(result.torsion)
    yield Heading("Verification of this installation")
    if result.verification:
        yield verification.view(result.verification)
    else:
        yield Paragraph(f"The suite gave no result. {result.not_done['verification'].why}", Tone.BAD)
