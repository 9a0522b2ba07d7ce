"""The report's sections, one to a file. They print what results hold, and work nothing out."""

from icemill.report.document import Document, Section
from icemill.report.pictures import Gallery
from icemill.report.sections import (
    basis,
    blade,
    checks,
    choices,
    inputs,
    loads,
    modes,
    open_water,
    sizing,
    sources,
    spectrum,
    torsion,
    transit,
    verdict,
    verification,
)
from icemill.results.approval import ApprovalResult


def compose(result: ApprovalResult) -> Document:
    """The whole report. A study that was not done has no section, and is named in the verdict."""
    torsional = Gallery(result.torsion) if result.torsion else None
    steady = result.torsion.open_water if result.torsion else None
    contents = {
        "Verdict": verdict.blocks(result),
        "Basis": basis.blocks(result),
        "Inputs": inputs.blocks(result),
        "Mass-elastic system and modes": modes.blocks(result.modes) if result.modes else None,
        "Vibration in open water": open_water.blocks(steady, torsional) if steady and torsional else None,
        "Ice loads": loads.blocks(result.loads) if result.loads else None,
        "Torsional response to ice": torsion.blocks(result.torsion, torsional)
        if result.torsion and torsional
        else None,
        "Component checks": checks.blocks(result.checks) if result.checks else None,
        "Blade section": blade.blocks(result.blade) if result.blade else None,
        "Ridge transit": transit.blocks(result.transit) if result.transit else None,
        "Motor sizing": sizing.blocks(result.sizing) if result.sizing else None,
        "Thruster's load spectrum": spectrum.blocks(result.spectrum) if result.spectrum else None,
        "Modelling choices": choices.blocks(result),
        "Sources": sources.blocks(result),
        "Appendix: verification": verification.blocks(result),
    }
    return Document(
        title="Propulsion in ice: calculation report",
        subject=result.basis.case_name,
        details=basis.details(result),
        footer=basis.footer(result),
        sections=tuple(Section(title, tuple(blocks)) for title, blocks in contents.items() if blocks is not None),
    )
