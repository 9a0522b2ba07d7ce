"""Steady vibration in open water: shaft stresses against τ_C and τ_T, and the loads of couplings and gears."""

import math
from itertools import product

import numpy as np

from icemill.cases.assembly.vibration import ShaftSteel, has_stress_limits
from icemill.cases.inputs import Inputs, key_of
from icemill.cases.schema import Shaft, Spring
from icemill.models.constants import RPM
from icemill.models.numeric import Array
from icemill.results.open_water import Condition, OpenWaterResponse, ShaftStress
from icemill.rules import vibration_limits as limits
from icemill.rules.shaft_strength import torsional_stress
from icemill.rules.working import Working
from icemill.studies.checks.assessment import Assessment, Margin, Part, at_least, at_most
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant
from icemill.studies.checks.shafts import just_passing_diameter, section_steel, shaft_size
from icemill.views.units import show_ranges
from icemill.views.words import shaft_label

_UNITS = {"torque": "kN·m", "heat": "kW"}


def check_open_water(plant: CheckedPlant) -> None:
    """It also puts on record the speeds that must be barred."""
    inputs = Inputs(plant.inputs.case)
    for index, shaft in enumerate(plant.components.shaft):
        if has_stress_limits(inputs, plant.spring_keys(shaft.spring)):
            Part(plant, shaft.label(), "vibration", COMPONENTS.shaft[index]).check("open-water stress", _section_stress)
    for name in plant.springs:
        spring = Part(plant, name, "maker", keys := plant.spring_keys(name))
        if inputs.given(keys.tensile_strength):
            _check_as_modelled(plant, name)
        maker = {"torque": keys.permissible_vibratory_torque, "heat": keys.permissible_heat_loss}
        is_due = plant.springs[name] in plant.flexible and name not in plant.components.approved_elsewhere
        if is_due and not any(map(inputs.given, maker.values())):
            spring.not_described("open-water torque and heat", *maker.values(), advice="Give those that the maker has.")
        for quantity, key in maker.items():
            if inputs.given(key):
                spring.check(f"open-water {quantity}", _coupling_load, name, quantity, key)
                if plant.has_diesel:
                    misfiring = spring.under("misfiring_overload")
                    misfiring.check(f"{quantity} while misfiring", _misfiring_load, name, quantity, key)
    _record_chatter(plant)


def steady_response(check: Assessment) -> OpenWaterResponse:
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
    (outer, bore_ratio), steel = shaft_size(check, shaft), section_steel(check, shaft)
    response, spring = steady_response(check), check.get(shaft.spring)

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
    response, first, found = steady_response(check), records[0], [record.stress for record in records]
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
            check.note(f"Running {condition.name}, τ_C is exceeded: bar {show_ranges(tuple(ranges))}.")
    _, condition, column = _worst(response, steel, diameter, stresses)
    check.note(f"The worst running is: {condition.name}.")
    return limits.stress_limit(*steel, diameter, speed=speeds[column], rated_speed=nominal)


def _curves(response: OpenWaterResponse, name: str, quantity: str, *, misfiring: bool) -> list[Array]:
    """A coupling's torque or heat over the speeds, at each pitch."""
    loads = [one.couplings[name] for one in response.conditions if one.misfiring == misfiring]
    return [load.heat if quantity == "heat" else load.torque for load in loads]


def _coupling_load(check: Assessment, _: Spring, name: str, quantity: str, key: float | None) -> Margin:
    largest = np.max(_curves(steady_response(check), name, quantity, misfiring=False))
    check.note("The largest at any speed, with every cylinder firing.")
    return at_least(check.term(key), limits.coupling_load(quantity, largest, _UNITS[quantity]))


def _misfiring_load(check: Assessment, _: Spring, name: str, quantity: str, key: float | None) -> Margin:
    """The maker's limit holds at every speed that the case does not bar."""
    response, limit, plant = steady_response(check), check.term(key), check.plant
    speeds, curves = response.speeds, _curves(response, name, quantity, misfiring=True)
    ranges = limits.merge_ranges(
        one
        for curve in curves
        for one in limits.barred_ranges(speeds, curve, np.full_like(curve, limit), response.nominal_speed)
    )
    free = ~limits.is_barred(speeds, stated_ranges(check, misfiring=True))
    largest = float(np.max(curves, axis=0)[free].max(initial=0.0))
    margin = at_least(limit, limits.coupling_load(quantity, largest, _UNITS[quantity], "outside the barred ranges"))
    if ranges:
        plant.record_overload(name, ranges, misfiring=True)
        if margin.is_exceeded:
            check.advise(f"Or bar {show_to_bar(ranges)} while misfiring.")
        else:
            check.note(f"The limit is exceeded only where the case bars it, within {show_ranges(ranges)}.")
        if ranges[-1][1] > limits.HIGHEST_BARRED_RATIO * response.nominal_speed:
            check.note("Choice: the rule's ban on such an overload above 80 % of nominal speed is for normal running.")
    return margin


def stated_ranges(check: Assessment, *, misfiring: bool) -> list[limits.SpeedRange]:
    """What the case bars. A range that is barred in normal running is so while misfiring too."""
    return limits.merge_ranges(
        (check.term(key_of(barred).lowest_speed), check.term(key_of(barred).highest_speed))
        for barred in check.get(COMPONENTS.barred_range)
        if misfiring or not barred.misfiring
    )


def show_to_bar(ranges: list[limits.SpeedRange]) -> str:
    """Rounded outward, so that a case that copies the figures covers the ranges."""
    step = RPM / 10
    return show_ranges(
        (step * math.floor(low / step + 1e-9), step * math.ceil(high / step - 1e-9)) for low, high in ranges
    )


def _record_chatter(plant: CheckedPlant) -> None:
    """The speeds at which a gear's torque reverses. *Choice:* only at full pitch, in a gear that carries power."""
    if not plant.meshes or not plant.has_diesel or (response := plant.open_water) is None:
        return
    assert plant.line is not None
    loaded = {take_off.mass for take_off in plant.line.take_offs}
    gears = [gear for gear in plant.line.gears if plant.drives_beyond(gear) or plant.beyond(gear) & loaded]
    for condition, gear in product(response.conditions, gears):
        if not condition.zero_pitch and (ranges := condition.gear_hammer.get(gear.name)):
            plant.record_overload(gear.name, ranges, misfiring=condition.misfiring)
