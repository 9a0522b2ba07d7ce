"""How long does a thruster last? The lifetime spectrum of load ranges at its strut."""

import bisect
import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from icemill.cases.assembly import rules as assembly
from icemill.cases.assembly.rules import PROPELLER
from icemill.cases.inputs import KEY, Inputs, either
from icemill.cases.schema import Case, Figures
from icemill.results.spectrum import Guideline, Scenario, SpectrumResult
from icemill.rules import lifetime_spectrum as lifetime
from icemill.rules.lifetime_spectrum import SCENARIOS, Curve, Magnification, Population, Sampler
from icemill.rules.load_cycles import spectrum_shape
from icemill.studies.basis import basis_of
from icemill.studies.loads.propeller import LoadTable
from icemill.studies.loads.thruster import add_thruster_cases, read_end_cap_radius
from icemill.views.words import keys_in_words

Progress = Callable[[int, int], None]

_SPECTRUM, _THRUSTER = KEY.spectrum, KEY.thruster
_LEVELS = 201
_IMPACT_CASES = ("T1a", "T1c", "T2a")
_RIDGE_CASE = "T4a"


def lifetime_spectrum(case: Case, *, progress: Progress | None = None) -> SpectrumResult:
    """The spectrum for each scenario of magnification, beside the FSICR guideline's.

    Args:
        case: With an ice class, a propeller and a thruster.
        progress: Called as ``progress(done, total)`` with the number of loads that the Monte Carlo method has drawn.

    Returns:
        How often each load range is exceeded in the ship's life, with its equivalent range and fatigue blocks, in N.

    Raises:
        CaseError: If the case lacks a key that the spectrum needs, or has a value that it cannot use.
    """
    inputs = Inputs(case)
    population = _population(inputs)
    tables, chosen = _magnifications(inputs)
    guideline = _guideline(inputs, population)
    spectrum = inputs.read.spectrum
    seed = None if spectrum.method == "integration" else spectrum.seed
    counter = lifetime.Integrator(population) if seed is None else _sampler(population, seed, tables.values(), progress)
    body = counter.body_ranges()
    scenarios = {
        name: _scenario(inputs, population, guideline, counter.blade_ranges(table), body)
        for name, table in tables.items()
    }
    return SpectrumResult(
        basis=basis_of(inputs),
        warnings=inputs.warnings,
        method=spectrum.method,
        seed=seed,
        magnification=chosen,
        total_loads=population.total,
        blade_loads=population.blade_loads,
        body_impacts=population.body.count,
        forward_force=population.forward.largest,
        backward_force=population.backward.largest,
        block_thickness=population.body.block_thickness or None,
        body_max_range=lifetime.max_range(body),
        slope=spectrum.slope,
        equivalent_cycles=spectrum.equivalent_cycles,
        guideline=guideline,
        scenarios=scenarios,
    )


def _population(inputs: Inputs) -> Population:
    pulls = inputs.case.propeller.pulling
    keys: list[object] = [KEY.rules.ice_class, *assembly.FORWARD_FORCE_KEYS]
    keys += (PROPELLER.nominal_speed, PROPELLER.pitch_control)
    keys += () if inputs.given(_SPECTRUM.total_loads) else assembly.load_count_keys(inputs)
    keys += () if pulls else (either(_THRUSTER.pod_diameter, _THRUSTER.end_cap_radius),)
    if inputs.given(_SPECTRUM.hits_per_block):
        keys += () if pulls else (_THRUSTER.pod_diameter,)
        keys += (_THRUSTER.nozzle_diameter,) if inputs.case.propeller.ducted else ()
    inputs.require(*keys)
    ice_class, ducted = assembly.read_ice_class(inputs), inputs.read.propeller.ducted
    blades, factor, total = inputs.need(PROPELLER.blades), _count_factor(inputs), inputs.read.spectrum.total_loads
    blade_loads = blades * assembly.read_load_count(inputs).value if total is None else total / factor
    forward, backward = assembly.read_forward_force(inputs, ice_class), assembly.read_backward_force(inputs, ice_class)
    # A block strikes the hub, or the pod's end if the unit pushes.
    radius = inputs.need(PROPELLER.hub_diameter) / 2 if inputs.read.propeller.pulling else read_end_cap_radius(inputs)
    try:
        return lifetime.lifetime_population(
            ice_class,
            blades=blades,
            blade_loads=blade_loads,
            total_loads=total or factor * blade_loads,
            forward_force=forward.value,
            backward_force=backward.value,
            shape=spectrum_shape(ducted=ducted),
            radius=radius,
        )
    except ValueError as error:
        raise inputs.fault(_SPECTRUM.count_factor, f"found {factor:.10g}, with which {error}") from None


def _count_factor(inputs: Inputs) -> float:
    if (hits := inputs.read.spectrum.hits_per_block) is None:
        return inputs.read.spectrum.count_factor

    def disc(key: float | None) -> float:
        return math.pi / 4 * inputs.need(key) ** 2

    struck = disc(PROPELLER.hub_diameter if inputs.read.propeller.pulling else _THRUSTER.pod_diameter)
    if inputs.read.propeller.ducted:
        if (ring := disc(nozzle := _THRUSTER.nozzle_diameter) - disc(PROPELLER.diameter)) <= 0.0:
            raise inputs.fault(nozzle, f"found {inputs.need(nozzle):g} m; it must be more than propeller.diameter")
        struck += ring
    swept = disc(PROPELLER.diameter) - disc(PROPELLER.hub_diameter)
    return inputs.need(_SPECTRUM.count_factor, lifetime.count_factor(struck, swept, hits), "1 + A₁/(n_b A₂)")


def _magnifications(inputs: Inputs) -> tuple[dict[str, Magnification], str]:
    """The report's three tables and any of the user's, and the name of the one that leads the result."""
    if (table := inputs.read.spectrum.table) is None:
        if (chosen := inputs.need(_SPECTRUM.magnification, "typical", "a resonance at 70 % power")) == "table":
            inputs.require(_SPECTRUM.table)
        return dict(SCENARIOS), chosen
    with inputs.blaming(_SPECTRUM.table):
        own = _own_table(table)
    return {**SCENARIOS, "table": own}, inputs.need(_SPECTRUM.magnification, "table", "as the case has one")


def _own_table(table: Figures) -> Magnification:
    power, factors = table["power"], table["magnification"]
    if not math.isclose(power[-1], 1.0):
        raise ValueError(f'its last band reaches {100 * power[-1]:g} % power; it must reach "100 %", or 1')
    if "forward" in table or "backward" in table:
        if None in (*table.get("forward", (None,)), *table.get("backward", (None,))):
            raise ValueError("give the forward and the backward share in every row, or leave both columns out")
        return Magnification(power, table["forward"], table["backward"], factors)
    standard, edges = SCENARIOS["none"], [round(edge, 9) for edge in power]
    if odd := [edge for edge in edges if edge not in standard.power]:
        raise ValueError(
            f"a band ends at {100 * odd[0]:g} % power, but the report's shares of the loads come in steps of 10 %; "
            "end each band on such a step, or add forward and backward shares of your own"
        )
    return replace(standard, factors=tuple(factors[bisect.bisect_left(edges, band)] for band in standard.power))


def _sampler(population: Population, seed: int, tables: Iterable[Magnification], progress: Progress | None) -> Sampler:
    done, total = 0, lifetime.loads_to_draw(population, tables)

    def advance(drawn: int) -> None:
        nonlocal done
        done += drawn
        if progress:
            progress(done, total)

    return Sampler(population, seed, advance)


def _guideline(inputs: Inputs, population: Population) -> Guideline:
    """The FSICR guideline has shape 1, 1.2 Z N_ice loads, and the larger longitudinal force as its maximum."""
    impact, ridge = _longitudinal_forces(inputs)
    maximum, count = max(impact, ridge or 0.0), lifetime.COUNT_FACTOR * population.blade_loads
    return Guideline(
        total_loads=count,
        maximum=maximum,
        impact_force=impact,
        ridge_force=ridge,
        equivalent_range=_equivalent(inputs, lifetime.straight_spectrum(maximum, count), maximum),
    )


def _longitudinal_forces(inputs: Inputs) -> tuple[float, float | None]:
    """The rules' largest F_ti along the shaft, and their F_tr."""
    loads = LoadTable(inputs, assembly.read_ice_class(inputs))
    if loads.ice_class.rules.polar:
        inputs.warn(
            f"The spectrum's method and the guideline were made for Baltic classes, not {loads.ice_class.name}: "
            "blocks keep the Baltic sizes in plan, and strike at no more than 12 kn."
        )
    forces = {case.name: case.force for case in add_thruster_cases(loads)}
    for name in (*_IMPACT_CASES, _RIDGE_CASE):
        if lacking := loads.not_computed.get(f"thruster.{name}"):
            keys = keys_in_words(lacking.needs)
            inputs.warn(f"The guideline's maximum leaves out load case {name}, and may be higher. Give {keys}.")
    return max(forces.get(name, 0.0) for name in _IMPACT_CASES), forces.get(_RIDGE_CASE)


def _scenario(inputs: Inputs, population: Population, guideline: Guideline, blades: Curve, body: Curve) -> Scenario:
    together = lifetime.added(blades, body)
    reference = lifetime.straight_spectrum(guideline.maximum, guideline.total_loads)
    largest, from_blades = lifetime.max_range(together), lifetime.max_range(blades)
    levels = np.linspace(0.0, largest, _LEVELS)
    blocks = lifetime.fatigue_blocks(together, largest, inputs.read.spectrum.blocks)
    equivalent = _equivalent(inputs, together, largest)
    return Scenario(
        levels=levels,
        exceedances=np.minimum(together(levels), population.total),  # the parts may round to more than the whole
        blade_exceedances=blades(levels),
        body_exceedances=body(levels),
        weibull=lifetime.straight_spectrum(largest, population.total)(levels),
        guideline=reference(levels),
        max_range=largest,
        blade_max_range=from_blades,
        equivalent_range=equivalent,
        damage_ratio=(equivalent / guideline.equivalent_range) ** inputs.read.spectrum.slope,
        block_ranges=blocks.ranges,
        block_cycles=blocks.cycles,
        guideline_too_low=lifetime.shortfalls(together, reference, largest),
        advised_maximum=max(guideline.maximum, from_blades),
    )


def _equivalent(inputs: Inputs, curve: Curve, largest: float) -> float:
    return lifetime.equivalent_range(curve, largest, inputs.read.spectrum.slope, inputs.read.spectrum.equivalent_cycles)
