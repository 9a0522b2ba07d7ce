"""What the component checks show: utilisations, remedies, the strength pyramid, fatigue, and the working of each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from icemill.errors import InputError
from icemill.results.base import FAIL, NOT_CHECKED, PASS
from icemill.results.checks import Check, ChecksResult
from icemill.rules.working import UNITS
from icemill.views.common import TONES, UTILISATION, default_in_words, working_rows
from icemill.views.parts import BREAK, Bullets, Calculation, Figure, Heading, Parts, Title, only
from icemill.views.tables import REPORT, SUMMARY, Column, Table, TextRow, Tone, csv_table, digits, points
from icemill.views.units import in_rule_unit, show_ranges, show_si, show_utilisation
from icemill.views.words import needs_in_words

_NAME = Column("Check", "name", csv="check")
_STATUS = Column("Status", "status", brief=lambda status, _: "FAIL" if status == FAIL else status, csv="status")
_FIGURES = (
    Column("Value", "value", attrgetter("unit"), in_rule_unit, csv="value"),
    Column("Limit", "limit", attrgetter("unit"), in_rule_unit, csv="limit"),
)
_UNIT = Column("Unit", "unit")
_IN_CSV = (
    *(_NAME, _STATUS, UTILISATION, *_FIGURES),
    Column("unit", "si_unit"),
    Column("criterion", "criterion"),
    Column("clause", lambda check: str(check.citation)),
    Column("just passing: key", "just_passing.key"),
    Column("just passing: value", "just_passing.value"),
    Column("just passing: unit", lambda check: check.just_passing and UNITS[check.just_passing.unit][1]),
    Column("needs", lambda check: ", ".join(check.needs)),
    Column("defaults", lambda check: "; ".join(f"{d.key} = {show_si(d.value, d.unit)}" for d in check.defaults)),
    Column("notes", lambda check: " ".join((*check.advice, *check.notes))),
)
_SHAFT_BLOCKS = (
    Column("Torque amplitude", "torques", "kN·m", csv="torque amplitude [N*m]"),
    Column("Stress amplitude", "stresses", "MPa", csv="stress amplitude [Pa]"),
    Column("Cycles", "cycles", csv="cycles"),
)
_GEAR_BLOCKS = (
    Column("On the propeller", "propeller_torques", "kN·m", csv="ice torque on propeller [N*m]"),
    Column("On the pinion", "pinion_torques", "kN·m", csv="ice torque on pinion [N*m]"),
    Column("Wheel cycles", "wheel_cycles", csv="wheel cycles"),
    Column("Pinion cycles", "pinion_cycles", csv="pinion cycles"),
)

# What the rules require and icemill does not do, and where they require it.
NOT_COVERED = {
    "a finite-element analysis of the blade, for final approval": "FSICR 6.6.2.1; UR I3 6.3.1; NR584 Sec 3, 3.3.1",
    "the stern tube bearings under F_ex": "FSICR 6.6.4; UR I3 6.5.9",
    "material toughness": "FSICR 6.4; UR I3 3; NR584 Sec 1, 2.1.2",
    "gear tooth strength": "UR I3 6.5.5.2; NR584 Sec 3, 3.6.5 e)",
    "crankshaft limits": "UR I3 6.5.8; KR Pt 5, Ch 4, 201",
    "shaft seals": "FSICR 6.6.4; UR I3 6.5.10; NR584 Sec 3, 3.6.9",
    "the buckling of a thruster's hull supports": "NR584 Sec 2, 1.7.6 and Sec 6, 3.1.4",
}


def view(result: ChecksResult, *, explain: str | None = None) -> Parts:
    """The verdict, the checks from the worst down, and fatigue. The summary gives the working of those to explain."""
    made = [check for check in result.checks if check.status != NOT_CHECKED]
    yield Title(f"{result.basis.case_name}: {result.ice_class}, {result.rule}"), Heading("Utilisations")
    yield only(REPORT, f"By {result.rule}, for {result.ice_class}."), _verdict(result)
    yield only(
        REPORT,
        "The value is what is asked of a part, the limit is what it has or allows, and the utilisation is their ratio. "
        "A check passes up to 1.",
        utilisation_table("All checks, from the worst down", result.checks, result),
        Figure("utilisations", "Utilisations") if made else (),
        _pyramid(result),
    )
    yield Table("", made, (UTILISATION, replace(_STATUS, label=""), _NAME, *_FIGURES, _UNIT), outputs=SUMMARY)
    yield csv_table("checks", result.checks, _IN_CSV)
    yield only(
        SUMMARY,
        Bullets("To pass:", [_remedy(check) for check in made if check.status == FAIL]),
        Bullets("Not checked:", list(_gaps([check for check in result.checks if check.status == NOT_CHECKED]))),
        (BREAK, f"Left out by the case: {'; '.join(result.left_out)}.") if result.left_out else (),
        (BREAK, f"The rules also ask for these, which icemill does not do: {'; '.join(NOT_COVERED)}."),
    )
    if result.shafts or result.gears:
        yield Heading("Fatigue spectra"), _fatigue(result)
    if sheets := _sheet_labels(result):
        yield Heading("Working of the checks"), only(REPORT, (_sheet(check, label) for check, label in sheets))
    if explain is not None:
        yield _explained(result, explain)
    elif defaults := len(result.basis.defaults):
        hint = "--explain all gives each check's clause, working and defaults."
        yield only(SUMMARY, BREAK, f"This relies on {defaults} defaults. {hint}")


def utilisation_table(caption: str, checks: Sequence[Check], result: ChecksResult) -> Table:
    """A row to each of these checks of the result, with the sheet that holds its working."""
    labels = {id(check): label for check, label in _sheet_labels(result)}
    columns = _NAME, *_FIGURES, _UNIT, UTILISATION, _STATUS, Column("Sheet", lambda check: labels.get(id(check), ""))
    return Table(caption, checks, columns, tone=lambda check: TONES[check.status])


def _verdict(result: ChecksResult) -> Parts:
    """With what a reader of the verdict alone must not miss."""
    counts = f"{result.count(FAIL)} failed, {result.count(PASS)} passed, {result.count(NOT_CHECKED)} not checked"
    yield f"{result.verdict.upper()}: {counts}."
    if result.barred_ranges:
        yield f"For vibration in open water, {show_ranges(result.barred_ranges)} must be barred."
    if result.misfiring_ranges:
        yield f"While a cylinder misfires, {show_ranges(result.misfiring_ranges)} must be barred."
    if result.stalled:
        yield f"The propeller stalled in {len(result.stalled)} of the torsional runs: the drive may be too weak."


def _remedy(check: Check) -> str:
    remedy = [f"{check.just_passing}."] if check.just_passing else []
    return f"{check.name}: {' '.join([*remedy, *check.advice]) or 'see --explain.'}"


def _gaps(unchecked: list[Check]) -> Iterator[str]:
    """Part by part: what is not checked, then the keys that it needs, each only the first time."""
    named: set[str] = set()
    for part in dict.fromkeys(check.part for check in unchecked):
        checks = [check for check in unchecked if check.part == part]
        needs = dict.fromkeys(key for check in checks for key in check.needs)
        advice = dict.fromkeys(text for check in checks for text in check.advice)
        lines = [f"{part}: {'; '.join(check.subject for check in checks)}"]
        if new := [key for key in needs if key not in named]:
            lines.append(f"needs {_by_table(new)}" + ("; and keys named above" if len(new) < len(needs) else ""))
        elif needs and not advice:
            lines.append("needs keys named above")
        yield "\n".join([*lines, *advice])
        named.update(needs)


def _by_table(needs: Sequence[str]) -> str:
    """Keys under their tables, as in "[propeller] diameter, blades"."""
    tables: dict[str, list[str]] = {}
    for need in needs:
        heading = need.split("|")[0].partition(" ")[0].rpartition(".")[0]
        names = [key.removeprefix(f"{heading}.") for key in need.split("|")]
        tables.setdefault(heading, []).append(" or ".join(names))
    return "; ".join(f"[{heading}] {', '.join(names)}" for heading, names in tables.items())


def _pyramid(result: ChecksResult) -> Parts:
    if any(step.reserve for step in result.pyramid):
        caption = "The blade force at which each part reaches its limit"
        caption += "" if all(step.reserve for step in result.pyramid) else ". A dash marks one that is not checked"
        reserve = Column("Over F_ex", "reserve", form=lambda share, _: show_utilisation(share))
        columns = Column("Part", "name"), Column("Force", "force", "kN"), reserve
        yield Heading("Pyramid of strength"), Table(caption, result.pyramid, columns)
        yield Figure("pyramid", "Strength of each part over the blade's")


def _fatigue(result: ChecksResult) -> Parts:
    captions = [f"Rule spectrum of {shaft.name}, with a Miner sum of {shaft.damage:.3g}" for shaft in result.shafts]
    yield _spectra("shaft", result.shafts, captions, _SHAFT_BLOCKS), _rainflow(result)
    yield Figure("shaft-fatigue", "Rule spectra on the S-N curves")
    yield Figure("rainflow", "A transit's cycles and the rule spectra")
    captions = [f"Ice torques at {gear.name}, on top of its open-water torque" for gear in result.gears]
    yield _spectra("gear", result.gears, captions, _GEAR_BLOCKS)


def _spectra(kind: str, parts: Sequence[object], captions: list[str], columns: Sequence[Column]) -> Parts:
    """The load blocks: a table to each part in the report, and one CSV file for all."""
    blocks = [points(part, *(str(column.source) for column in columns)) for part in parts]
    for caption, rows in zip(captions, blocks, strict=True):
        yield Table(caption, rows, (Column("Block", "number"), *columns), outputs=REPORT)
    yield csv_table(f"{kind}-spectra", [row for rows in blocks for row in rows], (Column(kind, "name"), *columns))


def _rainflow(result: ChecksResult) -> Table:
    def damage(span: str, source: str) -> Column:
        return Column(f"Damage, {span}", source, "", digits(3), brief=lambda share, _: f"{share:.2g}")

    of_transit = damage("the transit", "transit.damage")
    of_ridge = damage("one ridge", "transit.damage_per_ridge")
    columns = (
        Column("Shaft", "name"),
        damage("rule life", "damage"),
        *((replace(of_transit, outputs=REPORT), of_ridge) if result.ridges else (of_transit,)),
        Column("τ_Amax, rule", lambda shaft: shaft.stresses.max(initial=0.0), "MPa"),
        Column("τ_Amax, transit", lambda shaft: shaft.transit.stresses.max(initial=0.0), "MPa"),
    )
    caption = f"Fatigue by rainflow, beyond the rules (outcome of the transit: {result.transit_outcome}):"
    return Table(caption, [shaft for shaft in result.shafts if shaft.transit], columns, titled=True)


def _sheet_labels(result: ChecksResult) -> list[tuple[Check, str]]:
    """The checks that have a working, part by part, each with its label."""
    worked = [check for check in result.checks if check.workings or check.status != NOT_CHECKED]
    worked.sort(key=lambda check: (check.part.casefold(), check.subject))
    return [(check, f"C{place}") for place, check in enumerate(worked, 1)]


def _compared(check: Check, sign: str) -> str:
    value, limit = in_rule_unit(check.value, check.unit), in_rule_unit(check.limit, check.unit)
    return f"{value} {sign} {limit} {check.unit}".rstrip()


def _sheet(check: Check, label: str) -> Calculation:
    rows: list[TextRow] = []
    for working in check.workings:
        clause = "" if working.citation == check.citation else f" ({working.citation})"
        rows += working_rows(working, working.name + clause)
    rows += (TextRow((note,), Tone.QUIET) for note in (*check.notes, *check.advice))
    if check.status == NOT_CHECKED:
        rows.append(TextRow((f"Not checked. {needs_in_words(check.needs)}".rstrip(),), Tone.DOUBTFUL))
    else:
        remark = f"Utilisation {show_utilisation(check.utilisation, 3)}: {check.status}."
        remark += f" It passes with {check.just_passing}." if check.just_passing else ""
        sign = "≤" if check.status == PASS else ">" if (check.utilisation or 0) > 1 else "against"
        rows.append(TextRow((check.criterion, _compared(check, sign), remark), TONES[check.status] or Tone.GOOD))
    return Calculation(f"{label}. {check.name}", str(check.citation), tuple(rows))


def _explained(result: ChecksResult, text: str) -> Parts:
    chosen = [check for check in result.checks if text == "all" or text.casefold() in check.name.casefold()]
    if not chosen:
        parts = ", ".join(dict.fromkeys(check.part for check in result.checks))
        raise InputError(f'--explain: no check has "{text}" in its name. The parts are {parts}.')
    for check in chosen:
        lines = [line for working in check.workings for line in str(working).splitlines()]
        lines += (*check.notes, *check.advice, *(f"Default: {default_in_words(one)}" for one in check.defaults))
        if check.needs:
            lines.append(f"Needs {_by_table(check.needs)}")
        lines.append(f"{check.criterion}: {_compared(check, 'against')}, {check.status}")
        if check.just_passing:
            lines.append(f"Just passing: {check.just_passing}")
        yield Bullets(f"{check.name} ({check.citation})", lines)
