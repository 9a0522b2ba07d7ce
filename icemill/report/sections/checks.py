"""The component checks: their utilisations, the strength pyramid, the fatigue spectra, and the working of each."""

from collections.abc import Iterable, Iterator

from icemill.report.document import BAD, DOUBTFUL, GOOD, QUIET, Block, Calculation, Heading, Paragraph, Row, row, table
from icemill.report.pictures import Gallery
from icemill.report.sections.workings import working_rows
from icemill.results.checks import Check, ChecksResult, in_rule_unit
from icemill.results.statuses import FAIL, NOT_CHECKED, PASS
from icemill.results.words import needs_in_words
from icemill.views.units import number

TONES = {PASS: "", FAIL: BAD, NOT_CHECKED: DOUBTFUL}


def blocks(result: ChecksResult) -> Iterator[Block]:
    gallery = Gallery(result)
    yield Heading("Utilisations")
    yield Paragraph(
        f"By {result.rule}, for {result.ice_class}: {result.count(FAIL)} failed, {result.count(PASS)} passed and "
        f"{result.count(NOT_CHECKED)} not checked. The value is what is asked of a part, the limit is what it has or "
        "allows, and the utilisation is their ratio. A check passes up to 1."
    )
    yield from utilisation_table("All checks, from the worst down", result.checks, result)
    if result.count(NOT_CHECKED) < len(result.checks):
        yield from gallery.take({"utilisations": "Utilisations"})
    if any(step.reserve for step in result.pyramid):
        yield Heading("Pyramid of strength")
        steps = (row(step.name, number(step.force, "kN"), number(step.reserve, decimals=2)) for step in result.pyramid)
        caption = "The blade force at which each part reaches its limit"
        caption += "" if all(step.reserve for step in result.pyramid) else ". A dash marks one that is not checked"
        yield from table(caption, ("Part", "Force [kN]", "Over F_ex"), steps)
        yield from gallery.take({"pyramid": "Strength of each part over the blade's"})
    if result.shafts or result.gears:
        yield Heading("Fatigue spectra")
        yield from _shafts(result)
        yield from gallery.take(
            {"shaft-fatigue": "Rule spectra on the S-N curves", "rainflow": "A transit's cycles and the rule spectra"}
        )
        yield from _gears(result)
    if sheets := _sheets(result):
        yield Heading("Working of the checks")
        yield from (_sheet(check, label) for check, label in sheets)


def utilisation_table(caption: str, checks: Iterable[Check], result: ChecksResult) -> Iterator[Block]:
    """A row to each of these checks of the result, with the sheet that holds its working."""
    labels = {id(check): label for check, label in _sheets(result)}
    rows = (
        row(
            check.name,
            in_rule_unit(check.value, check.unit),
            in_rule_unit(check.limit, check.unit),
            check.unit,
            utilisation(check.utilisation),
            check.status,
            labels.get(id(check), ""),
            tone=TONES[check.status],
        )
        for check in checks
    )
    yield from table(caption, ("Check", "Value", "Limit", "Unit", "Utilisation", "Status", "Sheet"), rows)


def _sheets(result: ChecksResult) -> list[tuple[Check, str]]:
    """The checks that have a working, part by part, each with its label."""
    worked = [check for check in result.checks if check.workings or check.status != NOT_CHECKED]
    worked.sort(key=lambda check: (check.part.casefold(), check.subject))
    return [(check, f"C{place}") for place, check in enumerate(worked, 1)]


def utilisation(share: float | None) -> str:
    """With as many digits as it takes not to show a failure as 1.000."""
    if share is None or share >= 1000:
        return number(share, digits=3)
    return next((text for places in range(3, 12) if float(text := f"{share:.{places}f}") != 1 or share <= 1), ">1")


def _sheet(check: Check, label: str) -> Calculation:
    rows: list[Row] = []
    for working in check.workings:
        clause = "" if working.citation == check.citation else f" ({working.citation})"
        rows += working_rows(working, working.name + clause)
    rows += (row(note, tone=QUIET) for note in (*check.notes, *check.advice))
    if check.status == NOT_CHECKED:
        rows.append(row(f"Not checked. {needs_in_words(check.needs)}".rstrip(), tone=DOUBTFUL))
    else:
        value, limit = (in_rule_unit(figure, check.unit) for figure in (check.value, check.limit))
        remark = f"Utilisation {utilisation(check.utilisation)}: {check.status}."
        remark += f" It passes with {check.just_passing}." if check.just_passing else ""
        sign = "≤" if check.status == PASS else ">" if (check.utilisation or 0) > 1 else "against"
        compared = f"{value} {sign} {limit} {check.unit}".rstrip()
        rows.append(row(check.criterion, compared, remark, tone=TONES[check.status] or GOOD))
    return Calculation(f"{label}. {check.name}", str(check.citation), tuple(rows))


def _shafts(result: ChecksResult) -> Iterator[Block]:
    for shaft in result.shafts:
        rows = (
            row(block, number(torque, "kN·m"), number(stress, "MPa"), number(cycles))
            for block, (torque, stress, cycles) in enumerate(
                zip(shaft.torques, shaft.stresses, shaft.cycles, strict=True), 1
            )
        )
        headings = ("Block", "Torque amplitude [kN·m]", "Stress amplitude [MPa]", "Cycles")
        yield from table(f"Rule spectrum of {shaft.name}, with a Miner sum of {shaft.damage:.3g}", headings, rows)
    damages = (
        row(shaft.name, *(number(one, digits=3) for one in (shaft.damage, counted.damage, counted.damage_per_ridge)))
        for shaft in result.shafts
        if (counted := shaft.transit)
    )
    caption = f"Miner sums by rainflow counting of the transit ({result.transit_outcome}). No rule asks for them"
    yield from table(caption, ("Shaft", "Rule life", "The transit", "One ridge"), damages)


def _gears(result: ChecksResult) -> Iterator[Block]:
    headings = ("Block", "On the propeller [kN·m]", "On the pinion [kN·m]", "Wheel cycles", "Pinion cycles")
    for gear in result.gears:
        spectrum = zip(gear.propeller_torques, gear.pinion_torques, gear.wheel_cycles, gear.pinion_cycles, strict=True)
        rows = (
            row(block, number(propeller, "kN·m"), number(pinion, "kN·m"), *map(number, cycles))
            for block, (propeller, pinion, *cycles) in enumerate(spectrum, 1)
        )
        yield from table(f"Ice torques at {gear.name}, on top of its open-water torque", headings, rows)
