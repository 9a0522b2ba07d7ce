"""A thruster's body, its scantlings and its steering gear."""

from dataclasses import replace

from icemill.cases.assembly.rules import PROPELLER, read_rule_bollard_speed
from icemill.cases.inputs import KEY, either
from icemill.cases.schema import GlobalMode, Panel, Plate, SteeringGear, Stiffener, Stress, ThrusterBody
from icemill.results.checks import Dimension
from icemill.rules import thruster_strength as formulas
from icemill.rules.classes import ICE_CLASSES
from icemill.rules.working import Given, Working, allowed_stress, factored
from icemill.studies.checks.assessment import Assessment, Margin, Part, at_least, at_least_figure, at_most, at_most_one
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant
from icemill.views.units import in_rule_unit

_BODY, _STEERING = COMPONENTS.thruster, COMPONENTS.steering
# Each with the clause on the body's stress under it.
_ICE_LOADS = {"ice": "thruster_stress", "blade failure": "thruster_blade_failure"}


def check_body(plant: CheckedPlant) -> None:
    """The vibration margin, the finite-element stresses and the slewing bearing."""
    if not plant.has_thruster:
        return
    body, unit = plant.components.thruster, Part(plant, "thruster", "thruster", _BODY)
    for index, mode in enumerate(body.mode):
        Part(plant, mode.name, "thruster_vibration", _BODY.mode[index]).check("vibration margin", _vibration)
    if not body.mode:
        unit.under("thruster_vibration").not_described("vibration margin", _BODY.mode)
    for index, entry in enumerate(body.stress):
        if entry.member == "hull support":
            clause = "hull_support_in_ice" if entry.load in _ICE_LOADS else "hull_support"
        else:
            clause = _ICE_LOADS.get(entry.load, "primary_member")
        member = Part(plant, entry.name, clause, _BODY.stress[index])
        member.check(f"stress under {entry.load} load", _stress, in_pyramid=entry.load == "blade failure")
    for load, clause in _ICE_LOADS.items():
        if not any(entry.member == "body" and entry.load == load for entry in body.stress):
            advice = f'Add a stress with load = "{load}", from your finite-element model.'
            unit.under(clause).not_described(
                f"stress under {load} load", _BODY.stress, advice=advice, in_pyramid=load != "ice"
            )
    if plant.inputs.case.propeller.azimuthing:
        Part(plant, "slewing bearing", "thruster_connections", _BODY).check("capacity", _slewing)


def _half_power_speed(check: Assessment) -> Given:
    if check.given(_BODY.half_power_speed):
        return check.term(_BODY.half_power_speed)
    check.ready()
    speed = formulas.half_power_speed(read_rule_bollard_speed(check))
    return check.term(_BODY.half_power_speed, speed, "Choice: ∛0.5 of the bollard speed")


def _vibration(check: Assessment, mode: GlobalMode) -> Margin:
    frequency, blades, highest = map(check.term, (mode.frequency, PROPELLER.blades, PROPELLER.nominal_speed))
    if (lowest := _half_power_speed(check)) > highest:
        raise check.fault(lowest.key, "it is above propeller.nominal_speed; give the propeller's own speed")
    nearness = formulas.resonance_nearness(
        frequency=frequency, blades=blades, lowest_speed=lowest, highest_speed=highest, rules=check.rules
    )
    check.ready()
    if nearness.value >= 1:
        force, magnification = check.blade_force(), check.term(mode.magnification)
        load = formulas.resonant_load(force=force, magnification=magnification, blades=blades, rules=check.rules)
        if check.given(mode.resonant_stress):
            check.note("The margin is not kept, so the body is checked under the resonant load.")
            allowed = allowed_stress(check.citation, "σ_0.2", check.strength(_BODY), formulas.NOMINAL_SAFETY)
            return at_most(check.term(mode.resonant_stress), allowed, nearness, load)
        shown = in_rule_unit(load.value, "kN")
        check.advise(f"Or give {mode.resonant_stress}, the body's stress under a resonant load of {shown} kN.")
    clear = formulas.clear_frequencies(blades=blades, lowest_speed=lowest, highest_speed=highest)
    nearest = min(clear, key=lambda edge: abs(edge - frequency))
    return at_most_one("u", nearness, just=Dimension(frequency.key, nearest, "Hz", at_most=nearest == clear[0]))


def _stress(check: Assessment, entry: Stress) -> Margin:
    steel, load = check.metal(entry, _BODY), check.get(entry.load)
    if check.get(entry.member) == "hull support":
        proof, mesh = check.strength(steel), check.get(entry.mesh)
        allowed = formulas.hull_support_limit(yield_strength=proof, crash_stop_or_ice=load != "normal", mesh=mesh)
        allowed = replace(allowed, citation=check.citation)
        if load in _ICE_LOADS and mesh != "coarse":
            check.note(
                "Choice: the fine mesh's factor of Sec 2, 1.7.4 is allowed in ice, where Sec 6, 3.1.4 names none."
            )
    elif load in _ICE_LOADS:
        peak = load == "blade failure" or check.get(entry.concentration)
        safety = formulas.PEAK_SAFETY if peak else formulas.NOMINAL_SAFETY
        allowed = allowed_stress(check.citation, "σ_0.2", check.strength(steel), safety)
    else:
        proof, tensile, mesh = check.strength(steel), check.strength(steel, tensile=True), check.get(entry.mesh)
        allowed = formulas.primary_member_limit(
            yield_strength=proof, tensile_strength=tensile, crash_stop=load == "crash stop", mesh=mesh
        )
    margin = at_most(check.term(entry.stress), allowed)
    return margin.with_reserve() if load == "blade failure" else margin


def _slewing(check: Assessment, body: ThrusterBody) -> Margin:
    loads = check.plant.loads
    unknown = [check.lack_load(load) for name, load in loads.not_computed.items() if name.startswith("thruster.")]
    capacity = check.term(body.slewing_capacity)
    if unknown or not loads.thruster_cases:
        check.stop()
    largest = max(loads.thruster_cases, key=lambda case: case.force)
    check.note(f"The largest load on the body is that of case {largest.name}.")
    required = factored("Slewing bearing and bolts", check.citation, formulas.SLEWING_SAFETY, "F", largest.force, "kN")
    return at_least(capacity, required, largest.working)


def check_scantlings(plant: CheckedPlant) -> None:
    """The requirements are NR584's. Under the FSICR they apply only to what the case gives."""
    body, unit = plant.components.thruster, Part(plant, "thruster", "scantlings", _BODY)
    for index, panel in enumerate(body.plate):
        plate = Part(plant, panel.name, "plating", _BODY.plate[index])
        plate.check("thickness", _thickness)
        plate.under("steel_grade").check("steel grade", _grade)
        if panel.web_thickness:
            plate.under("webs").check("internal webs", _webs)
    for index, beam in enumerate(body.stiffener):
        stiffener = Part(plant, beam.name, "stiffener_modulus", _BODY.stiffener[index])
        stiffener.check("section modulus", _modulus)
        stiffener.under("stiffener_web").check("web thickness", _stiffener_web)
    if plant.has_thruster and plant.rules.polar:
        if not body.plate:
            unit.not_described("plating", _BODY.plate)
        if not body.stiffener and "stiffener" not in plant.components.absent:
            advice = 'If there are none, add "stiffener" to components.absent.'
            unit.not_described("stiffeners", _BODY.stiffener, advice=advice)


def _pressure(check: Assessment, panel: Panel) -> float:
    name, loads = check.get(panel.load_case), check.plant.loads
    if name is None:
        stated = check.given(panel.pressure)
        return check.term(panel.pressure) if stated else check.lack(either(panel.pressure, panel.load_case))
    if absent := loads.not_computed.get(f"thruster.{name[:2]}a"):
        return check.lack_load(absent)
    pressures = {case.name: case.pressure for case in loads.thruster_cases if case.pressure}
    if name not in pressures:
        known = ", ".join(pressures) or "none"
        raise check.fault(
            panel.load_case, f'found "{name}"; the load cases of this unit that have a pressure are {known}'
        )
    check.note(f"P is the mean pressure of load case {name}. The local ice pressure can be higher.")
    return pressures[name]


def _plating(check: Assessment, plate: Plate) -> Working:
    pressure, spacing = _pressure(check, plate), check.term(plate.spacing)
    if check.given(plate.radius):
        return formulas.curved_plate_thickness(pressure=pressure, spacing=spacing, radius=check.term(plate.radius))
    of_ship = check.given(KEY.ship.draught) and not check.given(_BODY.draught)
    return formulas.flat_plate_thickness(
        pressure=pressure,
        spacing=spacing,
        span=check.term(plate.span),
        draught=check.term(KEY.ship.draught if of_ship else _BODY.draught),
        yield_strength=check.strength(check.metal(plate, _BODY)),
    )


def _thickness(check: Assessment, plate: Plate) -> Margin:
    return at_least(check.term(plate.thickness), _plating(check, plate))


def _webs(check: Assessment, plate: Plate) -> Margin:
    plating = _plating(check, plate)
    return at_least(check.term(plate.web_thickness), formulas.web_plate_thickness(plating.value), plating)


def _grade(check: Assessment, plate: Plate) -> Margin:
    thickness, grade = check.term(plate.thickness), check.get(plate.grade)
    high_tensile = round(check.strength(check.metal(plate, _BODY)), 0) > formulas.MILD_STEEL
    check.lack(*check.missing(plate.grade))
    check.ready()
    grades = formulas.HIGH_TENSILE_GRADES if high_tensile else formulas.MILD_GRADES
    if grade not in grades:
        steel = "high-tensile" if high_tensile else "mild"
        raise check.fault(plate.grade, f'found "{grade}"; {steel} steel is {", ".join(grades)}')
    least = formulas.least_grade(thickness, high_tensile=high_tensile)
    tell = check.advise if thickness > grades[grade] else check.note
    tell(f"The lowest grade for this thickness is {least}." if least else "The rule names no grade above 50 mm.")
    just = Dimension(thickness.key, grades[grade], "mm", at_most=True)
    return Margin(thickness, grades[grade], "mm", f"thickness ≤ the most for grade {grade}", just_passing=just)


def _beam(check: Assessment, stiffener: Stiffener) -> dict[str, float]:
    spacing, span, pressure = check.term(stiffener.spacing), check.term(stiffener.span), _pressure(check, stiffener)
    proof = check.strength(check.metal(stiffener, _BODY))
    return {"spacing": spacing, "span": span, "pressure": pressure, "yield_strength": proof}


def _modulus(check: Assessment, stiffener: Stiffener) -> Margin:
    required = formulas.stiffener_modulus(ends=check.get(stiffener.ends), **_beam(check, stiffener))
    return at_least(check.term(stiffener.modulus), required)


def _stiffener_web(check: Assessment, stiffener: Stiffener) -> Margin:
    height, ends = check.term(stiffener.web_height), check.get(stiffener.ends)
    required = formulas.stiffener_web_thickness(web_height=height, ends=ends, **_beam(check, stiffener))
    return at_least(check.term(stiffener.web_thickness), required)


def check_steering(plant: CheckedPlant) -> None:
    """The requirements are NR584's. Under the FSICR they apply only if the case gives a steering gear."""
    required = plant.rules.polar and plant.inputs.case.propeller.azimuthing
    if not required and not plant.inputs.given(_STEERING):
        return
    gear = Part(plant, "steering gear", "steering", _STEERING)

    def rated(subject: str, clause: str, key: float | None, least: float, unit: str) -> None:
        gear.under(clause).check(subject, lambda check, _: at_least_figure(check.term(key), least, unit))

    rated("rate of turn", "steering_rate", _STEERING.rate, formulas.STEERING_RATE, "°/s")
    rated(
        "rate on the alternative supply",
        "steering_rate",
        _STEERING.alternative_rate,
        formulas.ALTERNATIVE_STEERING_RATE,
        "°/s",
    )
    if required:
        gear.under("steering_brakes").check("brakes", _steering_brakes)
    if plant.components.steering.kind == "hydraulic":
        gear.under("steering_pressure").check("design pressure", _hydraulic_pressure, _STEERING.design_pressure)
        gear.under("steering_relief").check("relief setting", _hydraulic_pressure, _STEERING.relief_pressure)
        gear.under("steering_relief").check("relief setting within the design pressure", _relief_within_design)
        if (rate := ICE_CLASSES[plant.loads.designed_as].steering_relief_speed) is not None:
            rated("relief flow", "steering_relief_flow", _STEERING.relief_rate, rate, "°/s")
    elif plant.components.steering.kind == "electric":
        rated("overload", "steering_overload", _STEERING.overload, formulas.STEERING_OVERLOAD, "%")
        rated("overload time", "steering_overload", _STEERING.overload_time, formulas.STEERING_OVERLOAD_TIME, "s")
    else:
        gear.not_described("drive", _STEERING.kind)


def _steering_brakes(check: Assessment, gear: SteeringGear) -> Margin:
    check.note("Choice: the peak steering torque that the brakes must hold is the design torque in ice.")
    return check.rated(gear.brake_torque, "Brake torque", 1.0, "Q_steering", check.load("steering_torque"), "kN·m")


def _hydraulic_pressure(check: Assessment, gear: SteeringGear, key: float | None) -> Margin:
    working = check.term(gear.working_pressure)
    return check.rated(key, "Hydraulic pressure", formulas.STEERING_PRESSURE_MARGIN, "p_working", working, "MPa")


def _relief_within_design(check: Assessment, gear: SteeringGear) -> Margin:
    design = factored(
        "Highest relief setting", check.citation, 1, "p_design", check.term(gear.design_pressure), "MPa", "p_max"
    )
    return at_most(check.term(gear.relief_pressure), design)
