"""The blade's own section in ice: its profile factor, the strength of its edge, and block impacts."""

from collections.abc import Iterator

from icemill.report.document import Block, Paragraph, facts, row, table
from icemill.report.pictures import Gallery
from icemill.report.sections.checks import TONES, utilisation
from icemill.report.sections.workings import calculation
from icemill.results.blade import BladeResult
from icemill.views.units import number, show, usual_unit


def blocks(result: BladeResult) -> Iterator[Block]:
    yield Paragraph("The ice class does not ask for this study. Its model ranks edge shapes, and predicts no torque.")
    yield from facts(
        [
            (
                "Section",
                f"{result.section}, {show(result.thickness, 'mm')} thick on a chord of {show(result.chord, 'm')}",
            ),
            ("Peak ice pressure", show(result.peak_pressure, "MPa")),
            ("k_profile", number(result.k_profile, decimals=3)),
            ("Largest stress in the edge", show(result.edge.peak_stress, "MPa")),
            ("Thinnest section that passes", show(result.edge.thinnest, "mm")),
        ]
    )
    rows = (
        row(
            check.name,
            check.clause,
            *(show(figure, usual_unit(check.si_unit)) for figure in (check.value, check.limit)),
            utilisation(check.utilisation),
            check.status,
            tone=TONES[check.status],
        )
        for check in result.checks
    )
    yield from table("Checks of the section", ("Check", "Source", "Value", "Limit", "Utilisation", "Status"), rows)
    yield from (calculation(working) for check in result.checks for working in check.workings)
    captions = {
        "pressure": "The section, and the ice's pressure and shear on it",
        "edge": "Strength of the leading edge",
        "impact": "Force of an ice block",
    }
    yield from Gallery(result).take(captions)
