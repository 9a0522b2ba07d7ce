"""``icemill loads``: the class rules' design loads."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, run_study
from icemill.cli.text import Table, table
from icemill.views.units import number, show, show_si

if TYPE_CHECKING:
    from icemill.results.loads import LoadsResult
    from icemill.rules.working import Working

_GROUPS = {"blade": "Blade load cases", "thruster": "Thruster load cases", "abs": "ABS propulsor load cases"}


def command(
    case: CaseArgument,
    settings: SetOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    all_classes: Annotated[
        bool, typer.Option("--all-classes", help="Also show the main loads in every ice class, for choosing one.")
    ] = False,
    working: Annotated[
        bool, typer.Option("--working", help="Also print each formula, with the numbers put in.")
    ] = False,
) -> None:
    """Work out the class rules' design loads.

    Gives the loads on blades, shaftline, thruster and bow, and writes the load cases as CSV for a finite-element model.
    """
    from icemill.studies.loads import design_loads

    run_study(
        "loads",
        lambda loaded: design_loads(loaded, all_classes=all_classes),
        lambda result: summarise(result, working=working),
        case,
        settings,
        out,
        as_json,
    )


def summarise(result: "LoadsResult", *, working: bool = False) -> Iterator[str | Table]:
    """The loads, the load cases, and then what is missing and what was assumed."""
    yield result.basis.case_name
    designed = "" if result.designed_as == result.ice_class else f", with the plant designed as {result.designed_as}"
    yield f"Ice class {result.ice_class}{designed}, by {result.rule}.\n"
    rows = [(load.name, load.symbol, *_amount(load), _source(result, load)) for load in result.loads.values()]
    yield table(("Load", "Symbol", "Value", "Unit", "Clause"), rows)
    for part in (*_load_cases(result), *_fastenings(result), *_classes(result)):
        yield ""
        yield part
    if working:
        yield from (f"\n{heading}\n{load}" if heading else f"\n{load}" for heading, load in result.workings())
    yield from _not_computed(result)
    if result.basis.defaults:
        yield "\nDefaults relied on"
        for default in result.basis.defaults:
            yield f"  {default.key} = {show_si(default.value, default.unit)}" + (default.why and f" ({default.why})")


def _amount(load: "Working") -> tuple[str, str]:
    if not load.unit:
        return number(load.value / 1e6), "million"
    unit = "kN" if load.si_unit == "N" else load.unit
    return number(load.value, unit), unit


def _source(result: "LoadsResult", load: "Working") -> str:
    return str(load.citation).removeprefix(f"{result.rule}, ")


def _load_cases(result: "LoadsResult") -> Iterator[Table]:
    headings = ("Case", "Force [kN]", "Area [m²]", "Pressure [MPa]", "Place", "Direction")
    for group, cases in result.cases.items():
        rows = [
            (
                case.name,
                number(case.force, "kN", decimals=0),
                number(case.area, "m²", decimals=3),
                number(case.pressure, "MPa", decimals=3),
                case.place,
                case.direction,
            )
            for case in cases
        ]
        if rows:
            yield table(headings, rows, _GROUPS[group])


def _fastenings(result: "LoadsResult") -> Iterator[Table]:
    rows = [
        (
            place.name,
            *(show(length, "m", decimals=1) for length in (place.position, place.height)),
            *(number(load.value if load else None, "m/s²", decimals=2) for load in place.workings.values()),
        )
        for place in result.fastenings
    ]
    if rows:
        headings = ("Place", "From aft", "Height", "Longitudinal", "Vertical", "Transverse")
        yield table(headings, rows, "Accelerations for fastening [m/s²]")


def _classes(result: "LoadsResult") -> Iterator[Table]:
    from icemill.results.loads import CLASS_COLUMNS

    shown = [column for column in CLASS_COLUMNS if any(getattr(row, column.field) for row in result.classes)]
    rows = [
        (row.label, *(number(column.of(row), decimals=column.decimals) for column in shown)) for row in result.classes
    ]
    if rows:
        yield table(("Class", *(column.heading for column in shown)), rows, "The same line in every ice class")


def _not_computed(result: "LoadsResult") -> Iterator[str]:
    names_by_lack = defaultdict(list)
    for load in result.not_computed.values():
        names_by_lack[load.why].append(load.name)
    if names_by_lack:
        yield "\nNot computed"
    for why, names in names_by_lack.items():
        yield f"  {'; '.join(names)}\n      {why}"
