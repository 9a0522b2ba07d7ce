"""How long does a thruster last? The lifetime spectrum of load ranges at its strut."""

from collections.abc import Callable, Iterable

import numpy as np

from icemill.cases.assembly.lifetime import read_population, read_scenarios
from icemill.cases.assembly.rules import read_ice_class
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.results.spectrum import Guideline, Scenario, SpectrumResult
from icemill.results.words import keys_in_words
from icemill.rules.lifetime.integration import Integrator
from icemill.rules.lifetime.magnification import Magnification
from icemill.rules.lifetime.monte_carlo import Sampler, loads_to_draw
from icemill.rules.lifetime.population import COUNT_FACTOR, Counter, Curve, Population
from icemill.rules.lifetime.reduction import (
    added,
    equivalent_range,
    fatigue_blocks,
    max_range,
    shortfalls,
    straight_spectrum,
)
from icemill.studies.basis import basis_of
from icemill.studies.loads.ledger import Ledger
from icemill.studies.loads.thruster import add_thruster_cases

Progress = Callable[[int, int], None]

_LEVELS = 201
_IMPACT_CASES = ("T1a", "T1c", "T2a")
_RIDGE_CASE = "T4a"


def lifetime_spectrum(case: Case, *, progress: Progress | None = None) -> SpectrumResult:
    """The spectrum for each scenario of magnification, beside the FSICR guideline's.

    The Monte Carlo method tells ``progress(done, total)`` how many loads it has drawn. Raises CaseError.
    """
    inputs = Inputs(case)
    population = read_population(inputs)
    tables, chosen = read_scenarios(inputs)
    guideline = _guideline(inputs, population)
    method = inputs.text("spectrum.method")
    seed = None if method == "integration" else inputs.integer("spectrum.seed")
    counter = Integrator(population) if seed is None else _sampler(population, seed, tables.values(), progress)
    body = counter.body_ranges()
    scenarios = {
        name: _scenario(inputs, population, guideline, counter.blade_ranges(table), body)
        for name, table in tables.items()
    }
    return SpectrumResult(
        basis=basis_of(inputs),
        warnings=inputs.warnings,
        method=method,
        seed=seed,
        magnification=chosen,
        total_loads=population.total,
        blade_loads=population.blade_loads,
        body_impacts=population.body.count,
        forward_force=population.forward.largest,
        backward_force=population.backward.largest,
        block_thickness=population.body.block_thickness or None,
        body_max_range=max_range(body),
        slope=inputs.number("spectrum.slope"),
        equivalent_cycles=inputs.number("spectrum.equivalent_cycles"),
        guideline=guideline,
        scenarios=scenarios,
    )


def _sampler(population: Population, seed: int, tables: Iterable[Magnification], progress: Progress | None) -> Counter:
    done, total = 0, loads_to_draw(population, tables)

    def advance(drawn: int) -> None:
        nonlocal done
        done += drawn
        if progress:
            progress(done, total)

    return Sampler(population, seed, advance)


def _guideline(inputs: Inputs, population: Population) -> Guideline:
    """The FSICR guideline has shape 1, 1.2 Z N_ice loads, and the larger longitudinal force as its maximum."""
    impact, ridge = _longitudinal_forces(inputs)
    maximum, count = max(impact, ridge or 0.0), COUNT_FACTOR * population.blade_loads
    return Guideline(
        total_loads=count,
        maximum=maximum,
        impact_force=impact,
        ridge_force=ridge,
        equivalent_range=_equivalent(inputs, straight_spectrum(maximum, count), maximum),
    )


def _longitudinal_forces(inputs: Inputs) -> tuple[float, float | None]:
    """The rules' largest F_ti along the shaft, and their F_tr."""
    ledger = Ledger(inputs, read_ice_class(inputs))
    if ledger.ice_class.rules.polar:
        inputs.warn(
            f"The spectrum's method and the guideline were made for Baltic classes, not {ledger.ice_class.name}: "
            "blocks keep the Baltic sizes in plan, and strike at no more than 12 kn."
        )
    forces = {case.name: case.force for case in add_thruster_cases(ledger)}
    for name in (*_IMPACT_CASES, _RIDGE_CASE):
        if lacking := ledger.not_computed.get(f"thruster.{name}"):
            keys = keys_in_words(lacking.needs)
            inputs.warn(f"The guideline's maximum leaves out load case {name}, and may be higher. Give {keys}.")
    return max(forces.get(name, 0.0) for name in _IMPACT_CASES), forces.get(_RIDGE_CASE)


def _scenario(inputs: Inputs, population: Population, guideline: Guideline, blades: Curve, body: Curve) -> Scenario:
    together, reference = added(blades, body), straight_spectrum(guideline.maximum, guideline.total_loads)
    largest, from_blades = max_range(together), max_range(blades)
    levels = np.linspace(0.0, largest, _LEVELS)
    blocks = fatigue_blocks(together, largest, inputs.integer("spectrum.blocks"))
    equivalent = _equivalent(inputs, together, largest)
    return Scenario(
        levels=levels,
        exceedances=np.minimum(together(levels), population.total),  # the parts may round to more than the whole
        blade_exceedances=blades(levels),
        body_exceedances=body(levels),
        weibull=straight_spectrum(largest, population.total)(levels),
        guideline=reference(levels),
        max_range=largest,
        blade_max_range=from_blades,
        equivalent_range=equivalent,
        damage_ratio=(equivalent / guideline.equivalent_range) ** inputs.number("spectrum.slope"),
        block_ranges=blocks.ranges,
        block_cycles=blocks.cycles,
        guideline_too_low=shortfalls(together, reference, largest),
        advised_maximum=max(guideline.maximum, from_blades),
    )


def _equivalent(inputs: Inputs, curve: Curve, largest: float) -> float:
    return equivalent_range(
        curve, largest, inputs.number("spectrum.slope"), inputs.number("spectrum.equivalent_cycles")
    )
