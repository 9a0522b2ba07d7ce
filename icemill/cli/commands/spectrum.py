"""``icemill spectrum``: a thruster's lifetime load spectrum."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, run_study
from icemill.cli.console import progress
from icemill.cli.text import Table, table
from icemill.views.units import number, show, show_range

if TYPE_CHECKING:
    from icemill.cases.schema.case import Case
    from icemill.results.spectrum import Scenario, SpectrumResult

_MOST_SPANS = 3


def command(case: CaseArgument, settings: SetOption = None, out: OutOption = None, as_json: JsonOption = False) -> None:
    """Find a thruster's lifetime spectrum of load ranges at the strut.

    Compares it with the FSICR guideline, and gives fatigue blocks and a damage-equivalent range.
    """
    run_study("spectrum", _study, summarise, case, settings, out, as_json)


def _study(case: "Case") -> "SpectrumResult":
    from icemill.studies.spectrum import lifetime_spectrum

    if case.spectrum.method == "integration":
        return lifetime_spectrum(case)
    with progress("Loads drawn") as advance:
        return lifetime_spectrum(case, progress=advance)


def summarise(result: "SpectrumResult") -> Iterator[str | Table]:
    """The loads, each scenario beside the guideline, and where the guideline is too low."""
    yield result.basis.case_name
    method = result.method if result.seed is None else f"Monte Carlo with seed {result.seed}"
    yield (
        f"{_count(result.total_loads)} loads in a lifetime, by {method}: {_count(result.blade_loads)} on the blades "
        f"and {_count(result.body_impacts)} on the body."
    )
    yield f"Largest range {_force(result.max_range)}, with magnification: {result.magnification}."
    if result.block_thickness is not None:
        thickness = show(result.block_thickness, "m", decimals=2)
        yield f"Ice blocks are {thickness} thick and strike with up to {_force(result.body_max_range)}."
    yield ""
    yield _scenarios(result)
    yield f"Equivalent ranges are for {_count(result.equivalent_cycles)} cycles at an S-N slope of {result.slope:g}.\n"
    for name, scenario in result.scenarios.items():
        title = "No magnification" if name == "none" else name.capitalize()
        yield f"{title}: {_verdict(scenario, result.guideline.maximum)}"


def _scenarios(result: "SpectrumResult") -> Table:
    def kilonewtons(*forces: float | None) -> list[str]:
        return [number(force, "kN", decimals=0) for force in forces]

    rows = [
        (name, *kilonewtons(s.max_range, s.blade_max_range, s.equivalent_range), number(s.damage_ratio, digits=3))
        for name, s in result.scenarios.items()
    ]
    guideline = result.guideline
    rows.append(("(guideline)", *kilonewtons(guideline.maximum, None, guideline.equivalent_range), "1.00"))
    return table(("Magnification", "Largest [kN]", "From blades [kN]", "Equivalent [kN]", "Relative damage"), rows)


def _verdict(scenario: "Scenario", maximum: float) -> str:
    if not scenario.guideline_too_low:
        return "the guideline covers the whole spectrum."
    spans = [show_range(low, high, "kN", decimals=0) for low, high in scenario.guideline_too_low]
    more = f" and in {len(spans) - _MOST_SPANS} more spans" if len(spans) > _MOST_SPANS else ""
    verdict = f"the guideline is too low from {' and from '.join(spans[:_MOST_SPANS])}{more}."
    if scenario.advised_maximum > maximum:
        verdict += f" Raise its maximum to {_force(scenario.advised_maximum)} to cover the blade loads."
    return verdict


def _force(force: float) -> str:
    return show(force, "kN", decimals=0)


def _count(count: float) -> str:
    return f"{count:.3g}".replace("e+0", "e").replace("e+", "e")
