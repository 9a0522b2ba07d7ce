"""``icemill check``: the class rules' component checks."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, run_study
from icemill.cli.console import tell
from icemill.cli.text import Table, table
from icemill.errors import InputError
from icemill.results.statuses import FAIL, NOT_CHECKED, PASS
from icemill.views.units import MISSING, number, show_si

if TYPE_CHECKING:
    from icemill.cases.schema.case import Case
    from icemill.results.checks import Check, ChecksResult

StoredTorsion = Annotated[
    Path | None,
    typer.Option(
        "--torsion",
        metavar="RESULTS",
        help="Take Q_peak and Q_Amax from stored `icemill torsion` results of this case.",
    ),
]
Rainflow = Annotated[bool, typer.Option(help="Simulate the case's transit, and count each shaft's fatigue cycles.")]
Explain = Annotated[
    str | None, typer.Option(metavar="TEXT", help='Print the working of the checks whose name has this text, or "all".')
]
Strict = Annotated[bool, typer.Option("--strict", help='Exit with 1 also if a check is "not checked".')]


def command(
    case: CaseArgument,
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    torsion: StoredTorsion = None,
    rainflow: Rainflow = True,
    explain: Explain = None,
    strict: Strict = False,
) -> None:
    """Check blades, hub, shafts, couplings, gears and thruster against the ice class.

    Prints the worst utilisation first. Exits with 1 if a check fails. One that lacks inputs is "not checked",
    and the verdict is then INCOMPLETE, which is not a pass.
    """

    def study(loaded: "Case") -> "ChecksResult":
        from icemill.results.storage import load_result
        from icemill.studies.checks import check_components

        stored: Any = None if torsion is None else load_result(torsion)
        return check_components(loaded, torsion=stored, rainflow=rainflow)

    result = run_study("check", study, partial(summarise, explain=explain), case, settings, out, as_json)
    if result.count(FAIL):
        raise typer.Exit(1)
    if unchecked := result.count(NOT_CHECKED):
        # Last and on standard error, so that it is seen after a long list, and beside JSON too.
        tell(f"INCOMPLETE, which is not a pass: {unchecked} of {len(result.checks)} checks are not checked.")
    if result.failures:
        raise typer.Exit(3)
    if strict and unchecked:
        raise typer.Exit(1)


def summarise(result: "ChecksResult", explain: str | None = None) -> Iterator[str | Table]:
    """The verdict, the checks from the worst down, what is not checked, and the shafts' fatigue."""

    yield f"{result.basis.case_name}: {result.ice_class}, {result.rule}"
    counts = f"{result.count(FAIL)} failed, {result.count(PASS)} passed, {result.count(NOT_CHECKED)} not checked"
    yield f"{result.verdict.upper()}: {counts}."
    yield from _provisos(result)
    if done := [check for check in result.checks if check.status != NOT_CHECKED]:
        yield ""
        yield table(("Utilisation", "", "Check", "Value", "Limit", "Unit"), map(_row, done))
    yield from _remedies([check for check in done if check.status == FAIL])
    yield from _gaps([check for check in result.checks if check.status == NOT_CHECKED])
    if result.left_out:
        yield f"\nLeft out by the case: {'; '.join(result.left_out)}."
    yield from _transit_damage(result)
    if explain is not None:
        yield from _workings(result, explain)
    elif defaults := len(result.basis.defaults):
        yield f"\nThis relies on {defaults} defaults. --explain all gives each check's clause, working and defaults."


def _provisos(result: "ChecksResult") -> Iterator[str]:
    """What a reader of the verdict alone must not miss."""
    from icemill.results.open_water import show_ranges

    if result.barred_ranges:
        yield f"A shaft passes τ_C in open water: {show_ranges(result.barred_ranges)} must be barred."
    if result.stalled:
        yield f"The propeller stalled in {len(result.stalled)} of the torsional runs: the drive may be too weak."


def _row(check: "Check") -> tuple[str, ...]:
    from icemill.results.checks import in_rule_unit

    utilisation = check.utilisation
    # More digits where rounding would show a failure as 1.00.
    digits = 4 if utilisation and 1 < utilisation < 1.005 else 2
    shown = (
        MISSING if utilisation is None else f"{utilisation:.{digits}f}" if utilisation < 1e3 else f"{utilisation:.2g}"
    )
    value, limit = (in_rule_unit(figure, check.unit) for figure in (check.value, check.limit))
    return shown, "FAIL" if check.status == FAIL else check.status, check.name, value, limit, check.unit


def _remedies(failed: list["Check"]) -> Iterator[str]:
    if failed:
        yield "\nTo pass:"
    for check in failed:
        remedy = [f"{check.just_passing}."] if check.just_passing else []
        yield f"  {check.name}: {' '.join([*remedy, *check.advice]) or 'see --explain.'}"


def _gaps(unchecked: list["Check"]) -> Iterator[str]:
    """Part by part: what is not checked, then the keys that it needs, each only the first time."""
    if unchecked:
        yield "\nNot checked:"
    named: set[str] = set()
    for part in dict.fromkeys(check.part for check in unchecked):
        checks = [check for check in unchecked if check.part == part]
        needs = dict.fromkeys(key for check in checks for key in check.needs)
        advice = dict.fromkeys(text for check in checks for text in check.advice)
        yield f"  {part}: {'; '.join(check.subject for check in checks)}"
        if new := [key for key in needs if key not in named]:
            yield f"      needs {_by_table(new)}" + ("; and keys named above" if len(new) < len(needs) else "")
        elif needs and not advice:
            yield "      needs keys named above"
        yield from (f"      {text}" for text in advice)
        named.update(needs)


def _by_table(needs: list[str]) -> str:
    """Keys under their tables, as in "[propeller] diameter, blades"."""
    tables: dict[str, list[str]] = {}
    for need in needs:
        heading = need.split("|")[0].partition(" ")[0].rpartition(".")[0]
        names = [key.removeprefix(f"{heading}.") for key in need.split("|")]
        tables.setdefault(heading, []).append(" or ".join(names))
    return "; ".join(f"[{heading}] {', '.join(names)}" for heading, names in tables.items())


def _transit_damage(result: "ChecksResult") -> Iterator[str | Table]:
    rows = []
    for shaft in result.shafts:
        if transit := shaft.transit:
            damage = transit.damage if transit.damage_per_ridge is None else transit.damage_per_ridge
            amplitudes = (number(stresses.max(initial=0.0), "MPa") for stresses in (shaft.stresses, transit.stresses))
            rows.append((shaft.name, f"{shaft.damage:.2g}", f"{damage:.2g}", *amplitudes))
    if rows:
        span = "one ridge" if result.ridges else "the transit"
        yield f"\nFatigue by rainflow, beyond the rules (outcome of the transit: {result.transit_outcome}):"
        headings = ("Shaft", "Damage, rule life", f"Damage, {span}", "τ_Amax, rule [MPa]", "τ_Amax, transit [MPa]")
        yield table(headings, rows)


def _workings(result: "ChecksResult", text: str) -> Iterator[str]:
    from icemill.results.checks import in_rule_unit

    chosen = [check for check in result.checks if text == "all" or text.casefold() in check.name.casefold()]
    if not chosen:
        parts = ", ".join(dict.fromkeys(check.part for check in result.checks))
        raise InputError(f'--explain: no check has "{text}" in its name. The parts are {parts}.')
    for check in chosen:
        yield f"\n{check.name} ({check.citation})"
        yield from (f"  {line}" for working in check.workings for line in str(working).splitlines())
        yield from (f"  {note}" for note in (*check.notes, *check.advice))
        for one in check.defaults:
            yield f"  Default: {one.key} = {show_si(one.value, one.unit)}" + (one.why and f" ({one.why})")
        if check.needs:
            yield f"  Needs {_by_table(list(check.needs))}"
        value, limit = (in_rule_unit(figure, check.unit) for figure in (check.value, check.limit))
        yield f"  {check.criterion}: {value} against {limit} {check.unit}".rstrip() + f", {check.status}"
        if check.just_passing:
            yield f"  Just passing: {check.just_passing}"
