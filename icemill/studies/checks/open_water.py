"""Steady vibration in open water: shaft stresses against τ_C and τ_T, barred speed ranges, and coupling loads."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from icemill.cases.assembly.vibration import ShaftSteel, has_stress_limits, shaft_steel
from icemill.cases.inputs import Inputs
from icemill.models.numeric import Array
from icemill.results.open_water import Condition, OpenWaterResponse, ShaftStress, shaft_label, show_ranges
from icemill.rules import vibration_limits as limits
from icemill.rules.shaft_strength import torsional_stress
from icemill.rules.working import Working
from icemill.studies.checks.part import IncompleteError, Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.shafts import just_passing_diameter, shaft_size, spring_of, spring_table, tensile_strength
from icemill.studies.checks.verdicts import Item, Outcome, at_least, at_most

_BARRED = "components.barred_range"
_MAKERS_LIMITS = {
    "torque": ("permissible_vibratory_torque", "peak_torque", "kN·m"),
    "heat": ("permissible_heat_loss", "peak_heat", "kW"),
}


def open_water_checks(plant: Plant) -> Iterator[Item]:
    """The barred ranges come last, as they gather what the shafts' checks have found."""
    names, inputs = list(plant.springs), Inputs(plant.inputs.case)
    for index, shaft in enumerate(plant.components.shaft):
        if has_stress_limits(inputs, names.index(shaft.spring)):
            yield Item(shaft.label(), "open-water stress", "vibration", f"components.shaft.{index}", _section_stress)
    for index, name in enumerate(names):
        path = f"shaftline.spring.{index}"
        if inputs.given(f"{path}.tensile_strength"):
            yield from _as_modelled(plant, name, path)
        for quantity, (key, *_) in _MAKERS_LIMITS.items():
            if inputs.given(f"{path}.{key}"):
                yield Item(name, f"open-water {quantity}", "maker", path, partial(_coupling_load, name, quantity))
    for misfiring, running in ((False, "normal running"), (True, "misfiring")):
        if plant.to_bar[misfiring]:
            yield Item("barred speed range", running, "vibration", "components", partial(_barred, misfiring))


def _response(part: Part) -> OpenWaterResponse:
    plant = part.plant
    part.need(*plant.open_water_needs)
    part.ready()
    if plant.open_water is None:
        part.trail.obstacles += plant.failures
        raise IncompleteError
    if plant.lacks_firing:
        part.trail.obstacles.append("It lacks a diesel's firing pulses. Describe its cylinders under [engine].")
    return plant.open_water


def _section_stress(shaft: Part) -> Outcome:
    (outer, bore_ratio), steel = shaft_size(shaft), _steel(shaft)
    response, spring = _response(shaft), spring_of(shaft).name

    def stresses(diameter: float, ratio: float) -> list[Array]:
        per_torque = torsional_stress(torque=1.0, diameter=diameter, bore_ratio=ratio).value
        return [condition.springs[spring].torque * per_torque for condition in response.conditions]

    def utilisation(diameter: float, ratio: float) -> float:
        return _worst(response, steel, diameter, stresses(diameter, ratio))[0]

    found = stresses(outer, bore_ratio)
    _, condition, column = _worst(response, steel, outer, found)
    torque = condition.springs[spring].torque[column]
    stress = torsional_stress(torque=torque, diameter=outer, bore_ratio=bore_ratio, symbol="_v", rules=shaft.rules)
    allowed = _judge(shaft, response, steel, outer, found)
    return at_most(stress, allowed, just=just_passing_diameter(shaft, utilisation))


def _steel(shaft: Part) -> ShaftSteel:
    """The section's own strength and design feature, and otherwise those of its spring."""
    spring, grade, strength = spring_table(shaft), shaft.grade(), tensile_strength(shaft)
    return shaft_steel(
        shaft.trail.inputs,
        spring.path,
        tensile_strength=strength,
        alloy_steel=grade.family == "alloy steel" if grade else spring.value("alloy_steel"),
        at_propeller=shaft.plant.at_propeller(spring_of(shaft)),
        feature_key=(shaft if shaft.has("design_feature") else spring).key("design_feature"),
    )


def _as_modelled(plant: Plant, name: str, path: str) -> Iterator[Item]:
    """A spring that states its own strength: if no section stands for it, or if it is overstressed as it stands."""
    if (response := plant.open_water) is None:
        return
    described = any(shaft.spring == name for shaft in plant.components.shaft)
    for records in zip(*(condition.stresses for condition in response.conditions), strict=True):
        within = all(record.status == "within τ_C" for record in records)
        if records[0].spring == name and records[0].form_factor and not (described and within):
            label = shaft_label(records[0], response.conditions[0])
            yield Item(label, "open-water stress, as modelled", "vibration", path, partial(_spring_stress, records))


def _spring_stress(records: tuple[ShaftStress, ...], spring: Part) -> Outcome:
    response, first, found = _response(spring), records[0], [record.stress for record in records]
    assert first.counted_strength and first.form_factor
    spring.number("tensile_strength")
    steel = ShaftSteel(first.counted_strength, first.form_factor)
    allowed = _judge(spring, response, steel, first.diameter, found)
    stress = _worst(response, steel, first.diameter, found)[0] * allowed.value
    if stress > allowed.value:
        spring.advise(f"Change the diameter, steel or design feature of {spring.path}, or the line's tuning.")
    return Outcome(stress, allowed.value, "MPa", f"τ_v ≤ {allowed.symbol}", (allowed,))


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


def _judge(
    part: Part, response: OpenWaterResponse, steel: ShaftSteel, diameter: float, stresses: list[Array]
) -> Working:
    """The limit where it is hardest to keep. The speeds that must be barred are put on record."""
    speeds, nominal = response.speeds, response.nominal_speed
    continuous = limits.continuous_limit(*steel, diameter, speeds / nominal)
    for condition, stress in zip(response.conditions, stresses, strict=True):
        if ranges := limits.barred_ranges(speeds, stress, continuous, nominal):
            part.plant.to_bar[condition.misfiring] += ranges
            part.note(f"Running {condition.name}, τ_C is passed: bar {show_ranges(tuple(ranges))}.")
    _, condition, column = _worst(response, steel, diameter, stresses)
    part.note(f"The worst running is: {condition.name}.")
    return limits.stress_limit(*steel, diameter, speed=speeds[column], rated_speed=nominal)


def _coupling_load(name: str, quantity: str, spring: Part) -> Outcome:
    key, field, unit = _MAKERS_LIMITS[quantity]
    conditions = [condition for condition in _response(spring).conditions if not condition.misfiring]
    largest = max(getattr(condition.couplings[name], field) for condition in conditions)
    spring.note("The largest at any speed, with every cylinder firing.")
    return at_least(spring.number(key), limits.coupling_load(quantity, largest, unit))


def _barred(misfiring: bool, table: Part) -> Outcome:
    """Each range that the stresses call for must lie inside one that the case bars."""
    response, required = _response(table), limits.merge_ranges(table.plant.to_bar[misfiring])
    entries = [table.at(f"{_BARRED}.{index}") for index in range(len(table.plant.components.barred_range))]
    stated = limits.merge_ranges(
        (entry.number("lowest_speed"), entry.number("highest_speed"))
        for entry in entries
        if misfiring or not entry.value("misfiring")
    )
    shown = show_ranges(tuple(required))
    if not misfiring:
        reach = limits.barred_reach(max(high for _, high in (*required, *stated)), response.nominal_speed)
        if reach.value > 1:
            table.advise(f"The stresses call for barring {shown}, and no range may reach above 80 % of nominal speed.")
            return Outcome(reach.value, 1.0, "", "u ≤ 1", (reach,))
    remedy = f"Bar {shown} of propeller speed, with [[{_BARRED}]]{' and misfiring = true' * misfiring}."
    if not stated:
        table.advise(remedy)
        table.need(_BARRED)
        raise IncompleteError
    cover = max((min((limits.barred_cover(one, given) for given in stated), key=float) for one in required), key=float)
    if cover.value > 1:
        table.advise(remedy)
    return Outcome(cover.value, 1.0, "", "u ≤ 1", (cover,))
