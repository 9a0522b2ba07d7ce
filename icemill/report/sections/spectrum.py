"""A thruster's lifetime load ranges, beside the guideline's."""

import math
from collections.abc import Iterator
from itertools import chain, zip_longest

from icemill.report.document import STRONG, Block, Paragraph, facts, row, table
from icemill.report.pictures import Gallery
from icemill.results.spectrum import SpectrumResult
from icemill.views.units import number, show, show_range

_MOST_RUNS, _SHORTEST_RUN = 4, 12


def blocks(result: SpectrumResult) -> Iterator[Block]:
    yield Paragraph(
        "The number of load ranges at the strut that reach each level in the ship's life, for each assumption about "
        "how the structure magnifies blade loads. The guideline is the FSICR's."
    )
    parts = f"{result.blade_loads:.4g} on the blades and {result.body_impacts:.4g} on the body"
    yield from facts(
        [
            ("Method", result.method if result.seed is None else f"{result.method}, with seed {result.seed}"),
            ("Loads in a lifetime", f"{result.total_loads:.4g}: {parts}"),
            ("Largest forward blade force", show(result.forward_force, "kN")),
            ("Largest backward blade force", show(result.backward_force, "kN")),
            ("Largest body impact", show(result.body_max_range, "kN")),
            ("Thickness of the blocks", show(result.block_thickness, "m")),
        ]
    )
    yield from _scenarios(result)
    gallery = Gallery(result)
    yield from gallery.take({"exceedance": "Lifetime spectra beside the guideline's", "blocks": "Fatigue blocks"})
    yield from _fatigue_blocks(result)
    yield from gallery.rest()


def _fatigue_blocks(result: SpectrumResult) -> Iterator[Block]:
    """Set in several runs side by side, as there are a hundred by default."""
    spectrum = zip(result.chosen.block_ranges, result.chosen.block_cycles, strict=True)
    entries = [(block, number(size, "kN"), f"{cycles:.3e}") for block, (size, cycles) in enumerate(spectrum, 1)]
    height = max(math.ceil(len(entries) / _MOST_RUNS), _SHORTEST_RUN)
    runs = [entries[start : start + height] for start in range(0, len(entries), height)]
    rows = (row(*chain(*line)) for line in zip_longest(*runs, fillvalue=("", "", "")))
    caption = f"Fatigue blocks, with magnification: {result.magnification}"
    yield from table(caption, ("Block", "Range [kN]", "Cycles") * len(runs), rows)


def _scenarios(result: SpectrumResult) -> Iterator[Block]:
    rows = [
        row(
            name,
            *(number(force, "kN") for force in (one.max_range, one.blade_max_range, one.equivalent_range)),
            number(one.damage_ratio, digits=3),
            ", ".join(show_range(low, high, "kN") for low, high in one.guideline_too_low) or "nowhere",
            tone=STRONG if name == result.magnification else "",
        )
        for name, one in result.scenarios.items()
    ]
    guideline = result.guideline
    rows.append(
        row("(guideline)", number(guideline.maximum, "kN"), None, number(guideline.equivalent_range, "kN"), None, "")
    )
    ranges = ("Largest [kN]", "From blades [kN]", "Equivalent [kN]")
    caption = (
        f"Load ranges. The equivalent one is for {result.equivalent_cycles:.3g} cycles at a slope of {result.slope:g}"
    )
    yield from table(caption, ("Magnification", *ranges, "Damage over guideline's", "Guideline too low at"), rows)
