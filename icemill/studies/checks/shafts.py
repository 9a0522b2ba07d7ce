"""Shaft diameters, for blade failure and for the peak torque."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from icemill.cases.assembly.propeller import PITCH_KEYS, read_pitch_ratio
from icemill.cases.assembly.rules import PROPELLER
from icemill.cases.inputs import KEY, either
from icemill.cases.schema import Shaft
from icemill.results.checks import Dimension
from icemill.rules import shaft_strength
from icemill.rules.classes import CRITERIA
from icemill.rules.working import Given, Working, allowed_stress
from icemill.studies.checks.assessment import COMPONENTS, Assessment, Margin, Part, at_least, at_most, just_passing
from icemill.studies.checks.plant import CheckedPlant


def check_shafts(plant: CheckedPlant) -> None:
    table = plant.components
    for index, section in enumerate(table.shaft):
        shaft = Part(plant, section.label(), "shaftline", COMPONENTS.shaft[index])
        if plant.feels_blade_failure(section.spring):
            shaft.check("diameter for blade failure", _blade_failure, in_pyramid=True)
            if CRITERIA[plant.rules].combined_blade_failure:
                shaft.check("combined stress at blade failure", _combined, in_pyramid=True)
        shaft.check("diameter for the peak torque", _peak_torque)
    if not plant.springs:
        shafts = Part(plant, "shafts", "shaftline", COMPONENTS)
        shafts.not_described("strength and fatigue", KEY.shaftline.spring, COMPONENTS.shaft, in_pyramid=True)
    covered = {*table.approved_elsewhere, *(shaft.spring for shaft in table.shaft), *(c.spring for c in table.coupling)}
    for name, spring in plant.springs.items():
        if name not in covered:
            tables = (COMPONENTS.shaft, COMPONENTS.coupling) if spring.role == "shaft" else (COMPONENTS.coupling,)
            advice = f'Add a [[{tables[0]}]] with spring = "{name}", or list it in approved_elsewhere.'
            Part(plant, name, "shaftline", COMPONENTS).not_described(
                "strength and fatigue", either(*tables), advice=advice, in_pyramid=plant.feels_blade_failure(name)
            )


def tensile_strength(check: Assessment, shaft: Shaft) -> Given:
    """The section's own, or else the one that its spring states."""
    of_spring = check.plant.spring_keys(check.get(shaft.spring)).tensile_strength
    own = check.given(shaft.tensile_strength) or check.given(shaft.material) or not check.given(of_spring)
    return check.strength(shaft, tensile=True) if own else check.term(of_spring)


def shaft_size(check: Assessment, shaft: Shaft) -> tuple[Given, float]:
    """The outer diameter, and the bore over it. What the section leaves out is the spring's, at its weakest."""
    sized = [section for section in check.plant.springs[check.get(shaft.spring)].sections if section.section_modulus]
    why = "the spring's, at its weakest"
    weakest = min(sized, key=lambda section: section.section_modulus or 0.0, default=None)
    outer = check.term(shaft.outer_diameter, weakest.outer_diameter if weakest else None, why)
    inner = check.term(shaft.inner_diameter, *((weakest.inner_diameter, "the spring's") if weakest else (0.0, "solid")))
    if inner >= outer:
        raise check.fault(
            outer.key if inner.default else inner.key,
            f"the bore of {inner * 1e3:g} mm must be less than the outer diameter of {outer * 1e3:g} mm",
        )
    return outer, inner / outer if inner else 0.0


def bending_share(check: Assessment, shaft: Shaft) -> float:
    """The share of the blade failure moment at a section."""
    if check.given(shaft.moment_share):
        return check.term(shaft.moment_share)
    if not check.given(shaft.position) and not check.plant.at_propeller(check.get(shaft.spring)):
        return check.lack(either(shaft.position, shaft.moment_share))
    if (position := check.term(shaft.position, 0.0, "at the aft bearing, the worst")) <= 0:
        return 1.0
    second = check.term(COMPONENTS.second_bearing)
    if position > second and check.given(COMPONENTS.third_bearing):
        return shaft_strength.moment_share(position, second, check.term(COMPONENTS.third_bearing))
    if position > second:
        check.note("With no third bearing, the moment stays at the second bearing's 25 %.")
    return second if math.isnan(second) else shaft_strength.moment_share(min(position, second), second, 2 * second)


def required_diameters(check: Assessment, shaft: Shaft) -> list[Working]:
    """What the section needs for the peak torque, and for blade failure if that reaches it."""
    formulas = [_for_peak_torque(check, shaft)]
    formulas += [_for_blade_failure(check, shaft)] if check.plant.feels_blade_failure(check.get(shaft.spring)) else []
    return [formula(bore_ratio=shaft_size(check, shaft)[1]) for formula in formulas]


def just_passing_diameter(outer: Given, ratio: float, utilisation: Callable[[float, float], float]) -> Dimension | None:
    """The least outer diameter around the same bore. ``utilisation`` takes a diameter and its bore ratio."""
    bore = outer * ratio
    return just_passing(outer, lambda trial: utilisation(trial, bore / trial) if trial > bore else math.inf)


def _for_blade_failure(check: Assessment, shaft: Shaft) -> Callable[..., Working]:
    return partial(
        shaft_strength.blade_failure_diameter,
        failure_load=check.load("f_ex"),
        diameter=check.term(PROPELLER.diameter),
        yield_strength=check.strength(shaft),
        share=bending_share(check, shaft),
        rules=check.rules,
    )


def _for_peak_torque(check: Assessment, shaft: Shaft) -> Callable[..., Working]:
    return partial(
        shaft_strength.peak_torque_diameter,
        yield_strength=check.strength(shaft),
        torque=check.torques(check.get(shaft.spring)).peak,
        stress_concentration=check.term(shaft.stress_concentration),
        rules=check.rules,
    )


def _diameter(check: Assessment, shaft: Shaft, formula: Callable[..., Working]) -> Margin:
    outer, bore_ratio = shaft_size(check, shaft)
    margin = at_least(outer, formula(bore_ratio=bore_ratio))
    if not bore_ratio:
        return margin
    just = just_passing_diameter(outer, bore_ratio, lambda trial, ratio: formula(bore_ratio=ratio).value / trial)
    return replace(margin, just_passing=just)


def _blade_failure(check: Assessment, shaft: Shaft) -> Margin:
    return _diameter(check, shaft, _for_blade_failure(check, shaft)).with_reserve(power=3)


def _peak_torque(check: Assessment, shaft: Shaft) -> Margin:
    return _diameter(check, shaft, _for_peak_torque(check, shaft))


def _combined(check: Assessment, shaft: Shaft) -> Margin:
    size = outer, ratio = shaft_size(check, shaft)
    stress = partial(
        shaft_strength.combined_failure_stress,
        failure_load=check.load("f_ex"),
        diameter=check.term(PROPELLER.diameter),
        pitch_ratio=check.lack(PITCH_KEYS) if check.missing(PITCH_KEYS) else read_pitch_ratio(check),
        share=bending_share(check, shaft),
        rules=check.rules,
    )
    allowed = allowed_stress(check.citation, "σ_0.2", check.strength(shaft), 1.0)
    just = just_passing_diameter(*size, lambda d, q: stress(shaft_diameter=d, bore_ratio=q).value / allowed.value)
    return at_most(stress(shaft_diameter=outer, bore_ratio=ratio), allowed, just=just).with_reserve()
