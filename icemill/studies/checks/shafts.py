"""Shafts: their sections and steel, and the diameters that ice and open water ask of them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from icemill.cases.assembly.propeller import PITCH_KEYS, read_pitch_ratio
from icemill.cases.assembly.rules import PROPELLER, read_material
from icemill.cases.assembly.vibration import ShaftSteel, has_stress_limits, read_feature, shaft_steel
from icemill.cases.inputs import KEY, Inputs, either
from icemill.cases.schema import Shaft, Spring
from icemill.results.checks import Dimension
from icemill.rules import shaft_strength as formulas
from icemill.rules import vibration_limits as limits
from icemill.rules.classes import CRITERIA
from icemill.rules.working import Given, Working, allowed_stress
from icemill.studies.checks.assessment import (
    Assessment,
    Margin,
    Part,
    at_least,
    at_most,
    forbidden,
    just_passing,
)
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant


def check_shafts(plant: CheckedPlant) -> None:
    table = plant.components
    for index, section in enumerate(table.shaft):
        shaft = Part(plant, section.label(), "shaft_blade_failure", COMPONENTS.shaft[index])
        if plant.feels_blade_failure(section.spring):
            shaft.check("diameter for blade failure", _blade_failure, in_pyramid=True)
            if CRITERIA[plant.rules].combined_blade_failure:
                shaft.under("shaft_combined_stress").check(
                    "combined stress at blade failure", _combined, in_pyramid=True
                )
        shaft.under("shaft_peak_torque").check("diameter for the peak torque", _diameter, _for_peak_torque)
        if _carries_rated_torque(plant, section.spring):
            shaft.under("shaft_diameter").check("diameter in open water", _diameter, _for_open_water)
    if not CRITERIA[plant.rules].keys_allowed:
        for name, key in keyways(plant).items():
            Part(plant, name, "shaft_key", key).check("keyway", _keyway)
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


def keyways(plant: CheckedPlant) -> dict[str, str | float | None]:
    """The springs and sections that have a keyway, each with the key that says so."""
    table, inputs = plant.components, Inputs(plant.inputs.case)
    features = [
        (name, plant.spring_keys(name).design_feature) for name in plant.springs if name not in table.approved_elsewhere
    ]
    features += [(shaft.label(), COMPONENTS.shaft[index].design_feature) for index, shaft in enumerate(table.shaft)]
    return {name: key for name, key in features if inputs.get(key) in limits.KEYWAYS}


def _keyway(check: Assessment, key: str | float | None) -> Margin:
    check.advise(f'{key} is "{check.get(key)}", and the rule allows no keyed shaft. Use a shrink fit or a flange.')
    return forbidden("keys")


def section_steel(check: Assessment, shaft: Shaft) -> ShaftSteel:
    """The section's own strength and design feature, and otherwise those of its spring."""
    name = check.get(shaft.spring)
    return shaft_steel(
        check,
        check.plant.spring_keys(name),
        tensile_strength=tensile_strength(check, shaft),
        alloy_steel=_is_alloy_steel(check, shaft),
        at_propeller=check.plant.at_propeller(name),
        feature_key=_feature_key(check, shaft),
    )


def _spring_keys(check: Assessment, shaft: Shaft) -> Spring:
    return check.plant.spring_keys(check.get(shaft.spring))


def _feature_key(check: Assessment, shaft: Shaft) -> str | float | None:
    return shaft.design_feature if check.given(shaft.design_feature) else _spring_keys(check, shaft).design_feature


def _is_alloy_steel(check: Assessment, shaft: Shaft) -> bool:
    grade = read_material(check, shaft.material)
    return grade.family == "alloy steel" if grade else check.get(_spring_keys(check, shaft).alloy_steel)


def tensile_strength(check: Assessment, shaft: Shaft) -> Given:
    of_spring = _spring_keys(check, shaft).tensile_strength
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
    if check.given(shaft.moment_share):
        return check.term(shaft.moment_share)
    if not check.given(shaft.position) and not check.plant.at_propeller(check.get(shaft.spring)):
        return check.lack(either(shaft.position, shaft.moment_share))
    if (position := check.term(shaft.position, 0.0, "at the aft bearing, the worst")) <= 0:
        return 1.0
    second = check.term(COMPONENTS.second_bearing)
    if position > second and check.given(COMPONENTS.third_bearing):
        return formulas.moment_share(position, second, check.term(COMPONENTS.third_bearing))
    if position > second:
        check.note("With no third bearing, the moment stays at the second bearing's 25 %.")
    return second if math.isnan(second) else formulas.moment_share(min(position, second), second, 2 * second)


def required_diameters(check: Assessment, shaft: Shaft) -> list[Working]:
    """What the section needs for the peak torque, and for blade failure and the rated torque if those reach it."""
    needed, spring = [_for_peak_torque(check, shaft)], check.get(shaft.spring)
    needed += [_for_blade_failure(check, shaft)] if check.plant.feels_blade_failure(spring) else []
    needed += [_for_open_water(check, shaft)] if _carries_rated_torque(check.plant, spring) else []
    return [formula(bore_ratio=shaft_size(check, shaft)[1]) for formula in needed]


def just_passing_diameter(outer: Given, ratio: float, utilisation: Callable[[float, float], float]) -> Dimension | None:
    """The least outer diameter around the same bore. ``utilisation`` takes a diameter and its bore ratio."""
    bore = outer * ratio
    return just_passing(outer, lambda trial: utilisation(trial, bore / trial) if trial > bore else math.inf)


def _for_blade_failure(check: Assessment, shaft: Shaft) -> Callable[..., Working]:
    return partial(
        formulas.blade_failure_diameter,
        failure_load=check.load("f_ex"),
        diameter=check.term(PROPELLER.diameter),
        yield_strength=check.strength(shaft),
        share=bending_share(check, shaft),
        rules=check.rules,
    )


def _for_peak_torque(check: Assessment, shaft: Shaft) -> Callable[..., Working]:
    return partial(
        formulas.peak_torque_diameter,
        yield_strength=check.strength(shaft),
        torque=check.torques(check.get(shaft.spring)).peak,
        stress_concentration=check.term(shaft.stress_concentration),
        rules=check.rules,
    )


def _carries_rated_torque(plant: CheckedPlant, spring: str) -> bool:
    """Whether it is a propulsion shaft, and not a crankshaft or a generator's branch."""
    is_shaft = has_stress_limits(Inputs(plant.inputs.case), plant.spring_keys(spring))
    return is_shaft and bool(plant.drives_beyond(plant.springs[spring]))


def _for_open_water(check: Assessment, shaft: Shaft) -> Callable[..., Working]:
    plant, name = check.plant, check.get(shaft.spring)
    assert plant.line is not None
    spring, drives = plant.springs[name], plant.drives_beyond(plant.springs[name])
    feature, kind = read_feature(
        check, plant.spring_keys(name), _feature_key(check, shaft), at_propeller=plant.at_propeller(name)
    )
    if not isinstance(feature, str):
        check.note("Choice: K is that of the design feature whose c_K is next at or below the stated one.")
    slips = any(stage.engine_coupling == "slip" for stage in plant.components.gear)
    smooth = slips or all(check.get(drive.kind) != "diesel" for drive in drives)
    aft, keyed = kind == "propeller shaft", plant.components.cone.keyed
    return partial(
        limits.open_water_diameter,
        power=sum(check.term(drive.power) for drive in drives),
        speed=check.term(PROPELLER.nominal_speed) * plant.line.speed_ratios[spring.source],
        tensile_strength=tensile_strength(check, shaft),
        factor=limits.diameter_factor(feature, propeller_shaft=aft, keyed_propeller=keyed),
        alloy_steel=_is_alloy_steel(check, shaft),
        propeller_shaft=aft,
        smooth_drive=smooth and kind != "thrust shaft",
    )


def _diameter(
    check: Assessment, shaft: Shaft, formula_for: Callable[[Assessment, Shaft], Callable[..., Working]]
) -> Margin:
    formula, (outer, bore_ratio) = formula_for(check, shaft), shaft_size(check, shaft)
    margin = at_least(outer, formula(bore_ratio=bore_ratio))
    if not bore_ratio:
        return margin
    just = just_passing_diameter(outer, bore_ratio, lambda trial, ratio: formula(bore_ratio=ratio).value / trial)
    return replace(margin, just_passing=just)


def _blade_failure(check: Assessment, shaft: Shaft) -> Margin:
    return _diameter(check, shaft, _for_blade_failure).with_reserve(power=3)


def _combined(check: Assessment, shaft: Shaft) -> Margin:
    size = outer, ratio = shaft_size(check, shaft)
    stress = partial(
        formulas.combined_failure_stress,
        failure_load=check.load("f_ex"),
        diameter=check.term(PROPELLER.diameter),
        pitch_ratio=check.lack(PITCH_KEYS) if check.missing(PITCH_KEYS) else read_pitch_ratio(check),
        share=bending_share(check, shaft),
        rules=check.rules,
    )
    allowed = allowed_stress(check.citation, "σ_0.2", check.strength(shaft), 1.0)
    just = just_passing_diameter(*size, lambda d, q: stress(shaft_diameter=d, bore_ratio=q).value / allowed.value)
    return at_most(stress(shaft_diameter=outer, bore_ratio=ratio), allowed, just=just).with_reserve()
