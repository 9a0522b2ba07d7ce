"""The blade's static strength and fatigue."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from icemill.cases.assembly.rules import BLADE, PROPELLER, read_blade_sections, read_material, root_section_needs
from icemill.cases.inputs import either
from icemill.cases.schema import BladeStrength
from icemill.rules import blade_strength as formulas
from icemill.rules.blade_strength import RootSection
from icemill.rules.working import Given, Working, allowed_stress
from icemill.studies.checks.assessment import COMPONENTS, Assessment, Margin, Part, at_least, at_most, just_passing
from icemill.studies.checks.plant import CheckedPlant

_KEYS = COMPONENTS.blade
_MODEL_STRESSES = (_KEYS.stress_1, _KEYS.stress_2, _KEYS.stress_3, _KEYS.stress_4, _KEYS.stress_5)
# Finite-element stresses that make one fatigue cycle: a forward load case, and the backward one at the same place.
_CYCLES = ((_KEYS.stress_3, _KEYS.stress_1), (_KEYS.stress_4, _KEYS.stress_2))


def check_blade(plant: CheckedPlant) -> None:
    blade = Part(plant, "blade", "blade", _KEYS)
    blade.check("static strength", _static_strength)
    blade.check("fatigue", _fatigue)


def _root_sections(check: Assessment) -> list[RootSection]:
    check.lack(*root_section_needs(check))
    check.ready()
    reach = formulas.OUTERMOST_ROOT_SECTION * check.term(PROPELLER.diameter) / 2
    if not (sections := [section for section in read_blade_sections(check) if section.radius < reach]):
        check.lack(f"{BLADE.sections} (with a section inside 0.5R)")
    check.ready()
    return sections


def _stress(check: Assessment, section: RootSection, force: float) -> Working:
    return formulas.root_stress(
        force=force,
        diameter=check.term(PROPELLER.diameter),
        radius=section.radius,
        chord=section.chord,
        thickness=section.thickness,
        stress_factor=check.term(_KEYS.stress_factor),
        rules=check.rules,
    )


def _static_strength(check: Assessment, _: BladeStrength) -> Margin:
    allowed = formulas.allowed_blade_stress(check.load("sigma_ref2"), check.rules)
    force = check.blade_force()
    if any(map(check.given, _MODEL_STRESSES)):
        cases = {case.name for case in check.plant.loads.blade_cases}
        stresses = [check.term(key) for n, key in enumerate(_MODEL_STRESSES, 1) if str(n) in cases or check.given(key)]
        check.ready()
        return at_most(max(stresses), allowed)

    def by_beam_theory(section: RootSection) -> Margin:
        return at_most(_stress(check, section, force), allowed)

    return _worst(check, (_sized(check, section, by_beam_theory) for section in _root_sections(check)))


def _sized(check: Assessment, section: RootSection, margin_at: Callable[[RootSection], Margin]) -> Margin:
    """The margin of one row of the table, with the thickness at which that row just passes."""
    station = section.radius / (check.term(PROPELLER.diameter) / 2)
    thickness = Given(section.thickness, f"{BLADE.sections} (thickness at {station:.3g}R)")
    just = just_passing(thickness, lambda trial: margin_at(replace(section, thickness=trial)).utilisation)
    return replace(margin_at(section), just_passing=just)


def _worst(check: Assessment, margins: Iterable[Margin], *, binding: bool = True) -> Margin:
    """Thickening the worst section is not enough where others fail too, so those are named."""
    worst, *others = sorted(margins, key=lambda margin: margin.utilisation, reverse=True)
    check.advice += [f"Also {one.just_passing}." for one in others if binding and one.is_exceeded and one.just_passing]
    return worst


def _fatigue(check: Assessment, blade: BladeStrength) -> Margin:
    """The calculation where it passes, as it shows the real margin. Otherwise the rule's exemption, if that holds."""
    tested, loads, ducted = _tested_strength(check), check.load("n_ice"), check.read.propeller.ducted
    exempting = formulas.exempting_strength(
        reference_stress=check.load("sigma_ref2"), loads=loads, ducted=ducted, rules=check.rules
    )
    exempt = not check.given(blade.slope) and tested >= exempting.value
    if exempt and (root_section_needs(check) or not _knows_size_effect(check)):
        check.note("The fatigue strength exempts the blade from a fatigue calculation.")
        return at_least(tested, exempting)
    margin = _worst(check, _fatigue_margins(check, tested, loads), binding=not exempt)
    if exempt and margin.value > margin.limit:
        utilisation = margin.utilisation
        check.note(f"The rule exempts the blade, although the calculation gives a utilisation of {utilisation:.2f}.")
        return at_least(tested, exempting)
    if exempt:
        check.note(f"The rule does not ask for this calculation, as σ_exp is above {exempting.number:.4g} MPa.")
    return margin


def _tested_strength(check: Assessment) -> Given:
    grade, key = read_material(check, BLADE.material), _KEYS.fatigue_strength
    if grade is None and not check.given(key):
        return Given(check.lack(either(BLADE.material, key)))
    if grade is None or grade.fatigue_strength is None:
        return check.term(key)
    loss = grade.unprotected_loss if grade.unprotected_loss and not check.get(_KEYS.galvanic_protection) else 0.0
    return check.term(key, grade.fatigue_strength - loss, f"the rules' figure for {grade.name}")


def _size_sensitivity(check: Assessment) -> float | None:
    grade = read_material(check, BLADE.material)
    return formulas.SIZE_SENSITIVITY.get(grade.family) if grade else None


def _knows_size_effect(check: Assessment) -> bool:
    return bool(check.criteria.scatter_and_size or check.given(_KEYS.size_factor) or _size_sensitivity(check))


def _fatigue_margins(check: Assessment, tested: Given, loads: float) -> Iterator[Margin]:
    forces, cycle = (check.load("f_f"), check.load("f_b")), partial(_cycle, check, tested, loads)
    if not _knows_size_effect(check):
        check.lack(either(BLADE.material, _KEYS.size_factor))
    sections = _root_sections(check)

    def by_beam_theory(section: RootSection) -> Margin:
        forward, backward = (_stress(check, section, force) for force in forces)
        margin = cycle(section.thickness, forward.value, backward.value)
        return replace(margin, workings=(forward, backward, *margin.workings))

    if not any(map(check.given, _MODEL_STRESSES)):
        yield from (_sized(check, section, by_beam_theory) for section in sections)
        return
    for keys in _CYCLES[: 1 if check.read.propeller.ducted else 2]:
        stresses = [check.term(key) for key in keys]
        check.ready()
        yield cycle(max(section.thickness for section in sections), *stresses)


def _cycle(check: Assessment, tested: Given, loads: float, thickness: float, forward: float, backward: float) -> Margin:
    amplitude = formulas.stress_amplitude(forward, backward, check.rules)
    *reductions, strength = _fatigue_strength(check, tested, thickness)
    factor = _fatigue_factor(check, amplitude.value, strength.value, loads)
    equivalent = formulas.equivalent_stress(factor=factor.value, amplitude=amplitude.value, rules=check.rules)
    allowed = allowed_stress(check.citation, "σ_fl", strength.value, check.criteria.fatigue_safety)
    return at_most(equivalent, allowed, amplitude, *reductions, strength, factor)


def _fatigue_strength(check: Assessment, tested: Given, thickness: float) -> Iterator[Working]:
    """The reduction factors that are worked out, and last σ_fl."""
    rules, factors = check.rules, dict[str, float]()
    if check.criteria.scatter_and_size is None:
        factors["scatter"] = check.term(_KEYS.scatter_factor)
        if check.given(_KEYS.size_factor):
            factors["size"] = check.term(_KEYS.size_factor)
        else:
            sensitivity = _size_sensitivity(check) or math.nan
            yield (size := formulas.blade_size_factor(thickness=thickness, sensitivity=sensitivity, rules=rules))
            factors["size"] = size.value
    if check.given(_KEYS.mean_stress):
        stress, tensile = check.term(_KEYS.mean_stress), check.strength(BLADE, tensile=True)
        mean = formulas.blade_mean_stress_factor(mean_stress=stress, tensile_strength=tensile, rules=rules)
        yield mean
        factors["mean_stress"] = mean.value
    else:
        factors["mean_stress"] = check.term(_KEYS.mean_stress_factor)
    factors["variable_amplitude"] = check.term(_KEYS.variable_amplitude_factor)
    yield formulas.blade_fatigue_strength(tested_strength=tested, rules=rules, **factors)


def _fatigue_factor(check: Assessment, amplitude: float, strength: float, loads: float) -> Working:
    shape, rules, ducted = check.plant.loads.spectrum_shape, check.rules, check.read.propeller.ducted
    slope = check.term(_KEYS.slope) if check.given(_KEYS.slope) else None
    fewest, most = formulas.FITTED_LOAD_COUNTS
    if not fewest <= loads <= most:
        slopes = (slope, slope) if slope else formulas.TWO_SLOPES
        return formulas.miner_factor(slopes=slopes, shape=shape, loads=loads, rules=rules)
    if slope:
        return formulas.one_slope_factor(slope=slope, shape=shape, loads=loads, rules=rules)
    return formulas.two_slope_factor(amplitude=amplitude, strength=strength, loads=loads, ducted=ducted, rules=rules)
