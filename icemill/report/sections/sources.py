"""The rules and publications that these results draw on."""

from collections.abc import Iterator

from icemill.report.document import Block, Bullets, Paragraph
from icemill.report.sections.choices import Applies, given, in_keels, milled, workings
from icemill.results.approval import ApprovalResult


def _cited(name: str) -> Applies:
    def applies(result: ApprovalResult) -> bool:
        checks = result.checks.checks if result.checks else ()
        citations = [*(working.citation for working in workings(result)), *(check.citation for check in checks)]
        return any(name in str(citation) for citation in citations)

    return applies


def _series(*, ducted: bool) -> Applies:
    def applies(result: ApprovalResult) -> bool:
        own_curves = any(key.startswith("propeller.open_water") for key in result.basis.case)
        used = milled(result) or (result.torsion is not None and given(result, "propeller.bollard_speed") is None)
        return used and not own_curves and bool(given(result, "propeller.ducted")) == ducted

    return applies


_SOURCES: tuple[tuple[Applies, str], ...] = (
    (_cited("NR584"), "Bureau Veritas, NR584 R02 (2026), which follows IACS UR I3 Rev.2."),
    (lambda r: r.spectrum or _cited("FSICR")(r), "Finnish-Swedish Ice Class Rules (FSICR), 2021."),
    (_cited("ABS"), "ABS, Guidance Notes on Ice Loads on Azimuthing Propulsion Units, 2020."),
    (
        lambda r: (r.torsion and r.torsion.open_water) or (r.checks and r.checks.shafts),
        "IACS UR M68, as the Korean Register's rules give it: vibratory stresses in shafts, and the size factor.",
    ),
    (lambda r: r.checks and r.checks.gears, "IACS UR M56: application factors of gears."),
    (lambda r: r.checks and r.checks.transit_outcome, "ASTM E1049: rainflow counting."),
    (
        lambda r: milled(r) or r.blade,
        "Andryushin, Ryabushkin, Voronin and Shapkov, J. Mar. Sci. Eng. 10 (2022) 742: ice milling, blade contact "
        "and keel pressure.",
    ),
    (
        lambda r: milled(r) or r.blade,
        "Andryushin, Hänninen and Heideman, POAC 2013: overtorque, steering torque and block impacts.",
    ),
    (lambda r: in_keels(r) or (r.sizing and r.sizing.level_ice), "Riska et al. (1997): resistance in level ice."),
    (in_keels, "Malmberg (1983): resistance of a keel's rubble."),
    (_series(ducted=False), "Oosterveld and van Oossanen (1975): the Wageningen B-series."),
    (_series(ducted=True), "Oosterveld (1970): the Ka 4-70 propeller in nozzle 19A."),
    (lambda r: r.blade, "Brockett (1966): the NACA 66 (TMB modified) thickness form."),
    (
        lambda r: r.spectrum,
        "Winter Navigation Research Board, report 96 (VTT, 2017): lifetime loads, with block sizes by Tuovinen (1979).",
    ),
)


def blocks(result: ApprovalResult) -> Iterator[Block]:
    sources = tuple(source for applies, source in _SOURCES if applies(result))
    if not sources:
        yield Paragraph("These results draw on no rule or publication. The appendix names its own sources.")
        return
    yield Paragraph(
        "Formulas and figures are credited to these sources, but have not been checked against the printed originals. "
        "Confirm them against the editions in the contract. The appendix names its own sources."
    )
    yield Bullets(sources)
