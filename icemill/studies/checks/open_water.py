"""Steady vibration in open water: shaft stresses against τ_C and τ_T, barred speed ranges, and coupling loads."""

import numpy as np

from icemill.cases.assembly.rules import read_material
from icemill.cases.assembly.vibration import ShaftSteel, has_stress_limits, shaft_steel
from icemill.cases.inputs import Inputs, key_of
from icemill.cases.schema import Components, Shaft, Spring
from icemill.models.numeric import Array
from icemill.results.open_water import Condition, OpenWaterResponse, ShaftStress
from icemill.rules import vibration_limits as limits
from icemill.rules.shaft_strength import torsional_stress
from icemill.rules.working import Working
from icemill.studies.checks.assessment import Assessment, Margin, Part, at_least, at_most, at_most_one
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant
from icemill.studies.checks.shafts import just_passing_diameter, shaft_size, tensile_strength
from icemill.views.units import show_ranges
from icemill.views.words import shaft_label


def check_open_water(plant: CheckedPlant) -> None:
    """The barred ranges come last, as they gather what the shafts' checks have found."""
    inputs = Inputs(plant.inputs.case)
    for index, shaft in enumerate(plant.components.shaft):
        if has_stress_limits(inputs, plant.spring_keys(shaft.spring)):
            Part(plant, shaft.label(), "vibration", COMPONENTS.shaft[index]).check("open-water stress", _section_stress)
    for name in plant.springs:
        spring = Part(plant, name, "maker", keys := plant.spring_keys(name))
        if inputs.given(keys.tensile_strength):
            _check_as_modelled(plant, name)
        for quantity, key in (("torque", keys.permissible_vibratory_torque), ("heat", keys.permissible_heat_loss)):
            if inputs.given(key):
                spring.check(f"open-water {quantity}", _coupling_load, name, quantity, key)
    for misfiring, running in ((False, "normal running"), (True, "misfiring")):
        if plant.to_bar[misfiring]:
            Part(plant, "barred speed range", "vibration", COMPONENTS).check(running, _barred, misfiring)


def _response(check: Assessment) -> OpenWaterResponse:
    plant = check.plant
    check.lack(*plant.open_water_needs)
    check.ready()
    if plant.open_water is None:
        check.obstacles += plant.failures
        check.stop()
    if plant.lacks_firing:
        check.obstacles.append("It lacks a diesel's firing pulses. Describe its cylinders under [engine].")
    return plant.open_water


def _section_stress(check: Assessment, shaft: Shaft) -> Margin:
    (outer, bore_ratio), steel = shaft_size(check, shaft), _steel(check, shaft)
    response, spring = _response(check), check.get(shaft.spring)

    def stresses(diameter: float, ratio: float) -> list[Array]:
        per_torque = torsional_stress(torque=1.0, diameter=diameter, bore_ratio=ratio).value
        return [condition.springs[spring].torque * per_torque for condition in response.conditions]

    def utilisation(diameter: float, ratio: float) -> float:
        return _worst(response, steel, diameter, stresses(diameter, ratio))[0]

    found = stresses(outer, bore_ratio)
    _, condition, column = _worst(response, steel, outer, found)
    torque = condition.springs[spring].torque[column]
    stress = torsional_stress(torque=torque, diameter=outer, bore_ratio=bore_ratio, symbol="_v", rules=check.rules)
    allowed = _hardest_limit(check, response, steel, outer, found)
    return at_most(stress, allowed, just=just_passing_diameter(outer, bore_ratio, utilisation))


def _steel(check: Assessment, shaft: Shaft) -> ShaftSteel:
    """The section's own strength and design feature, and otherwise those of its spring."""
    name, grade = check.get(shaft.spring), read_material(check, shaft.material)
    spring = check.plant.spring_keys(name)
    return shaft_steel(
        check,
        spring,
        tensile_strength=tensile_strength(check, shaft),
        alloy_steel=grade.family == "alloy steel" if grade else check.get(spring.alloy_steel),
        at_propeller=check.plant.at_propeller(name),
        feature_key=shaft.design_feature if check.given(shaft.design_feature) else spring.design_feature,
    )


def _check_as_modelled(plant: CheckedPlant, name: str) -> None:
    """A spring that states its own strength: if no section stands for it, or if it is overstressed as it stands."""
    if (response := plant.open_water) is None:
        return
    described = any(shaft.spring == name for shaft in plant.components.shaft)
    for records in zip(*(condition.stresses for condition in response.conditions), strict=True):
        within = all(record.status == "within τ_C" for record in records)
        if records[0].spring == name and records[0].form_factor and not (described and within):
            shaft = Part(plant, shaft_label(records[0], response.conditions[0]), "vibration", plant.spring_keys(name))
            shaft.check("open-water stress, as modelled", _spring_stress, records)


def _spring_stress(check: Assessment, spring: Spring, records: tuple[ShaftStress, ...]) -> Margin:
    response, first, found = _response(check), records[0], [record.stress for record in records]
    assert first.counted_strength and first.form_factor
    check.term(spring.tensile_strength)
    steel = ShaftSteel(first.counted_strength, first.form_factor)
    allowed = _hardest_limit(check, response, steel, first.diameter, found)
    stress = _worst(response, steel, first.diameter, found)[0] * allowed.value
    if stress > allowed.value:
        check.advise(f"Change the diameter, steel or design feature of {spring}, or the line's tuning.")
    return Margin(stress, allowed.value, "MPa", f"τ_v ≤ {allowed.symbol}", (allowed,))


def _worst(
    response: OpenWaterResponse, steel: ShaftSteel, diameter: float, stresses: list[Array]
) -> tuple[float, Condition, int]:
    """The largest utilisation, its condition, and the index of its speed. ``stresses`` has a curve to a condition."""
    ratios = response.speeds / response.nominal_speed
    shares = [
        np.nan_to_num(stress / limits.highest_stress(*steel, diameter, ratios, misfiring=condition.misfiring))
        for condition, stress in zip(response.conditions, stresses, strict=True)
    ]
    row, column = np.unravel_index(np.argmax(shares), np.shape(shares))
    return float(shares[row][column]), response.conditions[row], int(column)


def _hardest_limit(
    check: Assessment, response: OpenWaterResponse, steel: ShaftSteel, diameter: float, stresses: list[Array]
) -> Working:
    """The limit where it is hardest to keep. The speeds that must be barred are put on record."""
    speeds, nominal = response.speeds, response.nominal_speed
    continuous = limits.continuous_limit(*steel, diameter, speeds / nominal)
    for condition, stress in zip(response.conditions, stresses, strict=True):
        if ranges := limits.barred_ranges(speeds, stress, continuous, nominal):
            check.plant.to_bar[condition.misfiring] += ranges
            check.note(f"Running {condition.name}, τ_C is passed: bar {show_ranges(tuple(ranges))}.")
    _, condition, column = _worst(response, steel, diameter, stresses)
    check.note(f"The worst running is: {condition.name}.")
    return limits.stress_limit(*steel, diameter, speed=speeds[column], rated_speed=nominal)


def _coupling_load(check: Assessment, _: Spring, name: str, quantity: str, key: float | None) -> Margin:
    loads = [condition.couplings[name] for condition in _response(check).conditions if not condition.misfiring]
    check.note("The largest at any speed, with every cylinder firing.")
    largest = max(load.peak_heat if quantity == "heat" else load.peak_torque for load in loads)
    return at_least(check.term(key), limits.coupling_load(quantity, largest, "kW" if quantity == "heat" else "kN·m"))


def _barred(check: Assessment, table: Components, misfiring: bool) -> Margin:
    """Each range that the stresses call for must lie inside one that the case bars."""
    response, required = _response(check), limits.merge_ranges(check.plant.to_bar[misfiring])
    stated = limits.merge_ranges(
        (check.term(key_of(barred).lowest_speed), check.term(key_of(barred).highest_speed))
        for barred in check.get(table.barred_range)
        if misfiring or not barred.misfiring
    )
    shown = show_ranges(tuple(required))
    if not misfiring:
        reach = limits.barred_reach(max(high for _, high in (*required, *stated)), response.nominal_speed)
        if reach.value > 1:
            check.advise(f"The stresses call for barring {shown}, and no range may reach above 80 % of nominal speed.")
            return at_most_one("u", reach)
    remedy = f"Bar {shown} of propeller speed, with [[{table.barred_range}]]{' and misfiring = true' * misfiring}."
    if not stated:
        check.advise(remedy)
        check.lack(table.barred_range)
        check.stop()
    cover = max((min((limits.barred_cover(one, bar) for bar in stated), key=float) for one in required), key=float)
    if cover.value > 1:
        check.advise(remedy)
    return at_most_one("u", cover)
