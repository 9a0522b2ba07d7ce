"""What a thruster's lifetime spectrum shows: its load ranges beside the guideline's, and the fatigue blocks."""

import math

from icemill.results.spectrum import Scenario, SpectrumResult
from icemill.views.parts import BREAK, Fact, Figure, Paragraph, Parts, Title, only
from icemill.views.tables import REPORT, SUMMARY, Column, Row, Table, Tone, csv_table, decimals, digits, named
from icemill.views.units import show, show_range

_MOST_SPANS = 3
_MOST_ABREAST, _FEWEST_ROWS = 4, 12
_ABOUT = (
    "The number of load ranges at the strut that reach each level in the ship's life, for each assumption about how "
    "the structure magnifies blade loads. The guideline is the FSICR's."
)

_SCENARIO = Column("Magnification", "name", csv="magnification")
_LARGEST = Column("Largest", "max_range", "kN", brief=decimals(0), csv="max range [N]")
_EQUIVALENT = Column("Equivalent", "equivalent_range", "kN", brief=decimals(0), csv="equivalent range [N]")
_DAMAGE = Column("Relative damage", "damage_ratio", "", digits(3), csv="damage over guideline")


def view(result: SpectrumResult) -> Parts:
    yield Title(result.basis.case_name), only(REPORT, Paragraph(_ABOUT))
    method = result.method if result.seed is None else f"Monte Carlo with seed {result.seed}"
    yield (
        f"{_count(result.total_loads)} loads in a lifetime, by {method}: {_count(result.blade_loads)} on the blades "
        f"and {_count(result.body_impacts)} on the body."
    )
    yield f"Largest range {_force(result.max_range)}, with magnification: {result.magnification}."
    if result.block_thickness is not None:
        thickness = show(result.block_thickness, "m", decimals=2)
        yield f"Ice blocks are {thickness} thick and strike with up to {_force(result.body_max_range)}."
    yield only(
        REPORT,
        Fact("Largest forward blade force", show(result.forward_force, "kN")),
        Fact("Largest backward blade force", show(result.backward_force, "kN")),
        Fact("Largest body impact", show(result.body_max_range, "kN")),
    )
    yield _scenarios(result)
    yield f"Equivalent ranges are for {_count(result.equivalent_cycles)} cycles at an S-N slope of {result.slope:g}."
    yield BREAK
    for name, scenario in result.scenarios.items():
        title = "No magnification" if name == "none" else name.capitalize()
        yield only(SUMMARY, f"{title}: {_verdict(scenario, result.guideline.maximum)}"), _curves(name, scenario)
    yield Figure("exceedance", "Lifetime spectra beside the guideline's"), Figure("blocks", "Fatigue blocks")
    yield only(REPORT, _fatigue_blocks(result))


def _scenarios(result: SpectrumResult) -> Parts:
    scenarios, guideline = named(result.scenarios), result.guideline
    ruled = Row(guideline, name="(guideline)", max_range=guideline.maximum, blade_max_range=None, damage_ratio=1.0)
    too_low = [", ".join(show_range(a, b, "kN") for a, b in one.guideline_too_low) or "nowhere" for one in scenarios]
    blades = Column("From blades", "blade_max_range", "kN", brief=decimals(0))
    yield Table(
        "Load ranges, and the fatigue damage over the guideline's",
        [*scenarios, ruled],
        (_SCENARIO, _LARGEST, blades, _EQUIVALENT, _DAMAGE, Column("Guideline too low at", too_low, outputs=REPORT)),
        tone=lambda scenario: Tone.STRONG if scenario.name == result.magnification else "",
    )
    curve = Column("S-N slope", lambda _: result.slope), Column("equivalent cycles", lambda _: result.equivalent_cycles)
    yield csv_table("scenarios", scenarios, (_SCENARIO, _LARGEST, _EQUIVALENT, *curve, _DAMAGE))


def _verdict(scenario: Scenario, maximum: float) -> str:
    if not scenario.guideline_too_low:
        return "the guideline covers the whole spectrum."
    spans = [show_range(low, high, "kN", decimals=0) for low, high in scenario.guideline_too_low]
    more = f" and in {len(spans) - _MOST_SPANS} more spans" if len(spans) > _MOST_SPANS else ""
    verdict = f"the guideline is too low from {' and from '.join(spans[:_MOST_SPANS])}{more}."
    if scenario.advised_maximum > maximum:
        verdict += f" Raise its maximum to {_force(scenario.advised_maximum)} to cover the blade loads."
    return verdict


def _curves(name: str, scenario: Scenario) -> Parts:
    counts = (
        Column("range", scenario.levels, "N"),
        Column("all loads", scenario.exceedances),
        Column("blade loads", scenario.blade_exceedances),
        Column("body impacts", scenario.body_exceedances),
        Column("Weibull through max range", scenario.weibull),
        Column("guideline", scenario.guideline),
    )
    yield csv_table(f"exceedance-{name}", (), counts), csv_table(f"blocks-{name}", (), _blocks(scenario, slice(None)))


def _blocks(scenario: Scenario, rows: slice) -> tuple[Column, Column]:
    return (
        Column("Range", scenario.block_ranges[rows], "kN", csv="range [N]"),
        Column("Cycles", scenario.block_cycles[rows], "", lambda cycles, _: f"{cycles:.3e}", csv="cycles"),
    )


def _fatigue_blocks(result: SpectrumResult) -> Table:
    """Set in several runs side by side, as there are a hundred by default."""
    numbers = range(1, len(result.chosen.block_ranges) + 1)
    height = max(math.ceil(len(numbers) / _MOST_ABREAST), _FEWEST_ROWS)
    runs = [slice(start, start + height) for start in range(0, len(numbers), height)]
    columns = [column for run in runs for column in (Column("Block", numbers[run]), *_blocks(result.chosen, run))]
    return Table(f"Fatigue blocks, with magnification: {result.magnification}", (), columns)


def _force(force: float) -> str:
    return show(force, "kN", decimals=0)


def _count(count: float) -> str:
    return f"{count:.3g}".replace("e+0", "e").replace("e+", "e")
