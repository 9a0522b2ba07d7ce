"""The blade's static strength and fatigue."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from icemill.cases.assembly.rule_blade import SECTIONS, read_blade_sections, root_section_needs
from icemill.rules import blade_fatigue as fatigue
from icemill.rules.blade_failure import RootSection
from icemill.rules.blade_strength import OUTERMOST_ROOT_SECTION, allowed_blade_stress, root_stress
from icemill.rules.criteria import cite
from icemill.rules.margins import allowed_stress
from icemill.rules.working import Given, Working
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.verdicts import Item, Outcome, at_least, at_most, just_passing

# Finite-element stresses that make one fatigue cycle: a forward load case, and the backward one at the same place.
_CYCLES = (("stress_3", "stress_1"), ("stress_4", "stress_2"))


def blade_checks(plant: Plant) -> Iterator[Item]:
    yield Item("blade", "static strength", "blade", "components.blade", _static_strength)
    yield Item("blade", "fatigue", "blade", "components.blade", _fatigue)


def _has_model_stresses(blade: Part) -> bool:
    return any(blade.has(f"stress_{case}") for case in range(1, 6))


def _root_sections(blade: Part) -> list[RootSection]:
    blade.need(*root_section_needs(blade.trail.inputs))
    blade.ready()
    reach = OUTERMOST_ROOT_SECTION * blade.propeller("diameter") / 2
    sections = [section for section in read_blade_sections(blade.trail.inputs) if section.radius < reach]
    blade.need(*([] if sections else [f"{SECTIONS} (with a section inside 0.5R)"]))
    blade.ready()
    return sections


def _stress(blade: Part, section: RootSection, force: float, thickness: float) -> Working:
    return root_stress(
        force=force,
        diameter=blade.propeller("diameter"),
        radius=section.radius,
        chord=section.chord,
        thickness=thickness,
        stress_factor=blade.number("stress_factor"),
        rules=blade.rules,
    )


def _static_strength(blade: Part) -> Outcome:
    allowed = allowed_blade_stress(blade.load("sigma_ref2"), blade.rules)
    if _has_model_stresses(blade):
        blade.blade_force()
        applying = {case.name for case in blade.plant.loads.blade_cases}
        stresses = [blade.number(f"stress_{n}") for n in "12345" if n in applying or blade.has(f"stress_{n}")]
        blade.ready()
        return at_most(max(stresses), allowed)
    force = blade.blade_force()

    def at_thickness(section: RootSection, thickness: float) -> Outcome:
        return at_most(_stress(blade, section, force, thickness), allowed)

    return _worst(blade, _each_section(blade, _root_sections(blade), at_thickness))


def _each_section(
    blade: Part, sections: list[RootSection], work: Callable[[RootSection, float], Outcome]
) -> Iterator[Outcome]:
    """The outcome of each row of the table, with the thickness at which that row just passes."""
    radius = blade.propeller("diameter") / 2
    for section in sections:
        at_thickness = partial(work, section)
        thickness = Given(section.thickness, f"{SECTIONS} (thickness at {section.radius / radius:.3g}R)")
        just = just_passing(thickness, partial(_utilisation, at_thickness))
        yield replace(at_thickness(section.thickness), just_passing=just)


def _worst(blade: Part, outcomes: Iterable[Outcome], *, binding: bool = True) -> Outcome:
    """Thickening the worst section is not enough where others fail too, so those are named."""
    worst, *others = sorted(outcomes, key=lambda found: found.utilisation, reverse=True)
    for other in others:
        if binding and other.is_exceeded and other.just_passing:
            blade.advise(f"Also {other.just_passing}.")
    return worst


def _fatigue(blade: Part) -> Outcome:
    """The calculation where it passes, as it shows the real margin. Otherwise the rule's exemption, if that holds."""
    tested, loads = _tested_strength(blade), blade.load("n_ice")
    ducted = blade.at("propeller").value("ducted")
    exempting = fatigue.exempting_strength(
        reference_stress=blade.load("sigma_ref2"), loads=loads, ducted=ducted, rules=blade.rules
    )
    exempt = not blade.has("slope") and tested >= exempting.value
    if exempt and (root_section_needs(blade.trail.inputs) or not _knows_size_effect(blade)):
        blade.note("The fatigue strength exempts the blade from a fatigue calculation.")
        return at_least(tested, exempting)
    outcome = _worst(blade, _fatigue_outcomes(blade, tested, loads), binding=not exempt)
    if exempt and outcome.value > outcome.limit:
        utilisation = outcome.utilisation
        blade.note(f"The rule exempts the blade, although the calculation gives a utilisation of {utilisation:.2f}.")
        return at_least(tested, exempting)
    if exempt:
        blade.note(f"The rule does not ask for this calculation, as σ_exp is above {exempting.number:.4g} MPa.")
    return outcome


def _tested_strength(blade: Part) -> Given:
    grade = blade.at("rules.blade").grade()
    if grade is None and not blade.has("fatigue_strength"):
        return Given(blade.need(f"rules.blade.material|{blade.key('fatigue_strength')}"))
    if grade is None or grade.fatigue_strength is None:
        return blade.number("fatigue_strength")
    loss = grade.unprotected_loss if grade.unprotected_loss and not blade.value("galvanic_protection") else 0.0
    return blade.number("fatigue_strength", grade.fatigue_strength - loss, f"the rules' figure for {grade.name}")


def _size_sensitivity(blade: Part) -> float | None:
    grade = blade.at("rules.blade").grade()
    return fatigue.SIZE_SENSITIVITY.get(grade.family) if grade else None


def _knows_size_effect(blade: Part) -> bool:
    return bool(blade.plant.criteria.scatter_and_size or blade.has("size_factor") or _size_sensitivity(blade))


def _fatigue_outcomes(blade: Part, tested: Given, loads: float) -> Iterator[Outcome]:
    forward, backward = blade.load("f_f"), blade.load("f_b")
    blade.need(*([] if _knows_size_effect(blade) else [f"rules.blade.material|{blade.key('size_factor')}"]))
    sections = _root_sections(blade)
    if _has_model_stresses(blade):
        thickest = max(section.thickness for section in sections)
        for cycle in _CYCLES[: 1 if blade.at("propeller").value("ducted") else 2]:
            ahead, astern = map(blade.number, cycle)
            blade.ready()
            yield _cycle(blade, tested, loads, thickest, ahead, astern)
        return
    yield from _each_section(blade, sections, partial(_section_cycle, blade, tested, loads, (forward, backward)))


def _utilisation(outcome_at: Callable[[float], Outcome], thickness: float) -> float:
    return outcome_at(thickness).utilisation


def _section_cycle(
    blade: Part, tested: Given, loads: float, forces: tuple[float, float], section: RootSection, thickness: float
) -> Outcome:
    ahead, astern = (_stress(blade, section, force, thickness) for force in forces)
    outcome = _cycle(blade, tested, loads, thickness, ahead.value, astern.value)
    return replace(outcome, workings=(ahead, astern, *outcome.workings))


def _cycle(blade: Part, tested: Given, loads: float, thickness: float, forward: float, backward: float) -> Outcome:
    amplitude = fatigue.stress_amplitude(forward, backward, blade.rules)
    *reductions, strength = _fatigue_strength(blade, tested, thickness)
    factor = _fatigue_factor(blade, amplitude.value, strength.value, loads)
    equivalent = fatigue.equivalent_stress(factor=factor.value, amplitude=amplitude.value, rules=blade.rules)
    allowed = allowed_stress(cite(blade.rules, "blade"), "σ_fl", strength.value, blade.plant.criteria.fatigue_safety)
    return at_most(equivalent, allowed, amplitude, *reductions, strength, factor)


def _fatigue_strength(blade: Part, tested: Given, thickness: float) -> Iterator[Working]:
    """The reduction factors that are worked out, and last σ_fl."""
    factors: dict[str, float] = {}
    if blade.plant.criteria.scatter_and_size is None:
        factors["scatter"] = blade.number("scatter_factor")
        if blade.has("size_factor"):
            factors["size"] = blade.number("size_factor")
        else:
            sensitivity = _size_sensitivity(blade) or math.nan
            yield (size := fatigue.blade_size_factor(thickness=thickness, sensitivity=sensitivity, rules=blade.rules))
            factors["size"] = size.value
    if blade.has("mean_stress"):
        stress, tensile = blade.number("mean_stress"), blade.at("rules.blade").strength("tensile_strength")
        yield (
            mean := fatigue.blade_mean_stress_factor(mean_stress=stress, tensile_strength=tensile, rules=blade.rules)
        )
        factors["mean_stress"] = mean.value
    else:
        factors["mean_stress"] = blade.number("mean_stress_factor")
    varying = blade.number("variable_amplitude_factor")
    yield fatigue.blade_fatigue_strength(
        tested_strength=tested, variable_amplitude=varying, rules=blade.rules, **factors
    )


def _fatigue_factor(blade: Part, amplitude: float, strength: float, loads: float) -> Working:
    shape, rules = blade.plant.loads.spectrum_shape, blade.rules
    slope = blade.number("slope") if blade.has("slope") else None
    fewest, most = fatigue.FITTED_LOAD_COUNTS
    if not fewest <= loads <= most:
        slopes = (slope, slope) if slope else fatigue.TWO_SLOPES
        return fatigue.miner_factor(slopes=slopes, shape=shape, loads=loads, rules=rules)
    if slope:
        return fatigue.one_slope_factor(slope=slope, shape=shape, loads=loads, rules=rules)
    ducted = blade.at("propeller").value("ducted")
    return fatigue.two_slope_factor(amplitude=amplitude, strength=strength, loads=loads, ducted=ducted, rules=rules)
