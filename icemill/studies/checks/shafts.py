"""Shaft diameters, for blade failure and for the peak torque."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from icemill.cases.assembly.propeller import PITCH_KEYS, read_pitch_ratio
from icemill.models.shaftline import Spring
from icemill.results.checks import Dimension
from icemill.rules import shaft_strength as strength
from icemill.rules.criteria import cite
from icemill.rules.margins import allowed_stress
from icemill.rules.working import Given, Working
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.verdicts import Item, Outcome, at_least, at_most, just_passing, lacking


def shaft_checks(plant: Plant) -> Iterator[Item]:
    for index, shaft in enumerate(plant.components.shaft):
        name, path = shaft.label(), f"components.shaft.{index}"
        if plant.feels_blade_failure(plant.springs[shaft.spring]):
            yield Item(name, "diameter for blade failure", "shaftline", path, _blade_failure, in_pyramid=True)
            if plant.criteria.combined_blade_failure:
                yield Item(name, "combined stress at blade failure", "shaftline", path, _combined, in_pyramid=True)
        yield Item(name, "diameter for the peak torque", "shaftline", path, _peak_torque)
    yield from _undescribed(plant)


def _undescribed(plant: Plant) -> Iterator[Item]:
    if not plant.springs:
        work = lacking("shaftline.spring", "components.shaft")
        yield Item("shafts", "strength and fatigue", "shaftline", "components", work, in_pyramid=True)
    table = plant.components
    covered = {*table.approved_elsewhere, *(shaft.spring for shaft in table.shaft), *(c.spring for c in table.coupling)}
    for name, spring in plant.springs.items():
        if name not in covered:
            kind = "shaft" if spring.role == "shaft" else "coupling"
            work = lacking(
                "components.shaft|components.coupling" if kind == "shaft" else "components.coupling",
                note=f'Add a [[components.{kind}]] with spring = "{name}", or list it in approved_elsewhere.',
            )
            yield Item(name, "strength and fatigue", "shaftline", "components", work, plant.feels_blade_failure(spring))


def spring_of(shaft: Part) -> Spring:
    return shaft.plant.springs[shaft.value("spring")]


def spring_table(shaft: Part) -> Part:
    return shaft.at(f"shaftline.spring.{list(shaft.plant.springs).index(spring_of(shaft).name)}")


def tensile_strength(shaft: Part) -> Given:
    """The section's own, or else the one that its spring states."""
    spring = spring_table(shaft)
    stated = shaft.has("tensile_strength") or shaft.has("material") or not spring.has("tensile_strength")
    return shaft.strength("tensile_strength") if stated else spring.number("tensile_strength")


def shaft_size(shaft: Part) -> tuple[Given, float]:
    """The outer diameter, and the bore over it. What the section leaves out is the spring's, at its weakest."""
    sized = [section for section in spring_of(shaft).sections if section.section_modulus]
    weakest = min(sized, key=lambda section: section.section_modulus or 0.0, default=None)
    outer = shaft.number("outer_diameter", weakest.outer_diameter if weakest else None, "the spring's, at its weakest")
    inner = shaft.number("inner_diameter", *((weakest.inner_diameter, "the spring's") if weakest else (0.0, "solid")))
    if inner >= outer:
        raise shaft.trail.inputs.fault(
            outer.key if inner.default else inner.key,
            f"the bore of {inner * 1e3:g} mm must be less than the outer diameter of {outer * 1e3:g} mm",
        )
    return outer, inner / outer if inner else 0.0


def bending_share(shaft: Part) -> float:
    """The share of the blade failure moment at a section."""
    if shaft.has("moment_share"):
        return shaft.number("moment_share")
    if not shaft.has("position") and not shaft.plant.at_propeller(spring_of(shaft)):
        return shaft.need(f"{shaft.key('position')}|{shaft.key('moment_share')}")
    position, bearings = shaft.number("position", 0.0, "at the aft bearing, the worst"), shaft.at("components")
    if position <= 0:
        return 1.0
    second = bearings.number("second_bearing")
    if position > second and bearings.has("third_bearing"):
        return strength.moment_share(position, second, bearings.number("third_bearing"))
    if position > second:
        shaft.note("With no third bearing, the moment stays at the second bearing's 25 %.")
    return second if math.isnan(second) else strength.moment_share(min(position, second), second, 2 * second)


def required_diameters(shaft: Part) -> list[Working]:
    """What the section needs for the peak torque, and for blade failure if that reaches it."""
    formulas = [_for_peak_torque(shaft)]
    formulas += [_for_blade_failure(shaft)] if shaft.plant.feels_blade_failure(spring_of(shaft)) else []
    return [formula(bore_ratio=shaft_size(shaft)[1]) for formula in formulas]


def just_passing_diameter(shaft: Part, utilisation: Callable[[float, float], float]) -> Dimension | None:
    """The least outer diameter around the same bore. ``utilisation`` takes a diameter and its bore ratio."""
    outer, bore_ratio = shaft_size(shaft)
    bore = outer * bore_ratio
    return just_passing(outer, lambda trial: utilisation(trial, bore / trial) if trial > bore else math.inf)


def _for_blade_failure(shaft: Part) -> Callable[..., Working]:
    return partial(
        strength.blade_failure_diameter,
        failure_load=shaft.load("f_ex"),
        diameter=shaft.propeller("diameter"),
        yield_strength=shaft.strength(),
        share=bending_share(shaft),
        rules=shaft.rules,
    )


def _for_peak_torque(shaft: Part) -> Callable[..., Working]:
    proof, (torque, _) = shaft.strength(), shaft.torques(shaft.value("spring"))
    notch, rules = shaft.number("stress_concentration"), shaft.rules
    return partial(
        strength.peak_torque_diameter, torque=torque, yield_strength=proof, stress_concentration=notch, rules=rules
    )


def _diameter(shaft: Part, formula: Callable[..., Working]) -> Outcome:
    outer, bore_ratio = shaft_size(shaft)
    outcome = at_least(outer, formula(bore_ratio=bore_ratio))
    if not bore_ratio:
        return outcome
    just = just_passing_diameter(shaft, lambda trial, ratio: formula(bore_ratio=ratio).value / trial)
    return replace(outcome, just_passing=just)


def _blade_failure(shaft: Part) -> Outcome:
    return _diameter(shaft, _for_blade_failure(shaft)).with_reserve(power=3)


def _peak_torque(shaft: Part) -> Outcome:
    return _diameter(shaft, _for_peak_torque(shaft))


def _combined(shaft: Part) -> Outcome:
    outer, bore_ratio = shaft_size(shaft)
    inputs = shaft.trail.inputs
    stress = partial(
        strength.combined_failure_stress,
        failure_load=shaft.load("f_ex"),
        diameter=shaft.propeller("diameter"),
        pitch_ratio=shaft.need(PITCH_KEYS) if inputs.missing(PITCH_KEYS) else read_pitch_ratio(inputs),
        share=bending_share(shaft),
        rules=shaft.rules,
    )
    allowed = allowed_stress(cite(shaft.rules, "shaftline"), "σ_0.2", shaft.strength(), 1.0)
    just = just_passing_diameter(shaft, lambda d, q: stress(shaft_diameter=d, bore_ratio=q).value / allowed.value)
    return at_most(stress(shaft_diameter=outer, bore_ratio=bore_ratio), allowed, just=just).with_reserve()
