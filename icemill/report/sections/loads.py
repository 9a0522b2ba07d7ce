"""The rules' design loads, and the working of each."""

from collections.abc import Iterator

from icemill.report.document import Block, Heading, Paragraph, row, table
from icemill.report.pictures import Gallery
from icemill.report.sections.workings import calculation
from icemill.results.loads import LoadsResult
from icemill.results.words import needs_in_words
from icemill.rules.working import Working
from icemill.views.units import number

_GROUPS = {"blade": "Blade load cases", "thruster": "Thruster load cases", "abs": "Propulsor load cases, by ABS"}


def blocks(result: LoadsResult) -> Iterator[Block]:
    gallery = Gallery(result)
    yield Heading("Design loads")
    rows = (row(load.name, load.symbol, _figure(load), load.unit, load.citation) for load in result.loads.values())
    caption = f"Design loads for ice class {result.designed_as}"
    yield from table(caption, ("Load", "Symbol", "Value", "Unit", "Clause"), rows)
    yield from _load_cases(result)
    yield from _fastenings(result)
    lacking = (row(load.name, load.reason or needs_in_words(load.needs)) for load in result.not_computed.values())
    yield from table("Loads that apply but were not computed", ("Load", "Why"), lacking)
    yield from gallery.take({"load-cases": "Forces of the load cases", "spectrum": "The rules' lifetime load spectra"})
    yield from gallery.rest()
    yield Heading("Working of the loads")
    yield Paragraph("Each formula takes the numbers above it, in the units shown. The result is in bold.")
    yield from (calculation(working, heading) for heading, working in result.workings())


def _figure(load: Working) -> str:
    return number(load.number) if abs(load.number) < 1e6 else f"{load.number:.3e}"


def _load_cases(result: LoadsResult) -> Iterator[Block]:
    headings = ("Case", "Force [kN]", "Area [m²]", "Pressure [MPa]", "Place", "Direction")
    for group, cases in result.cases.items():
        rows = (
            row(
                case.name,
                number(case.force, "kN"),
                number(case.area, "m²"),
                number(case.pressure, "MPa"),
                case.place,
                case.direction,
            )
            for case in cases
        )
        yield from table(_GROUPS[group], headings, rows)


def _fastenings(result: LoadsResult) -> Iterator[Block]:
    rows = (
        row(
            place.name,
            *(number(length, "m") for length in (place.position, place.height)),
            *(number(load.value, "m/s²") if load else None for load in place.workings.values()),
        )
        for place in result.fastenings
    )
    headings = ("Place", "From aft [m]", "Height [m]", "Longitudinal", "Vertical", "Transverse")
    yield from table("Accelerations for fastening, in m/s²", headings, rows)
