"""The blade and what holds it: its static strength and fatigue, its bolts, and the pitch mechanism."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from icemill.cases.assembly.rules import BLADE, PROPELLER, read_blade_sections, read_material, root_section_needs
from icemill.cases.inputs import either
from icemill.cases.schema import ActuatingPin, BladeBolts, BladeStrength, Pins, PitchMechanism
from icemill.cases.schema.propeller import Propeller
from icemill.rules import blade_strength as formulas
from icemill.rules import fittings
from icemill.rules import pitch_mechanism as pitch
from icemill.rules.blade_strength import RootSection
from icemill.rules.shaft_strength import shaft_size_factor
from icemill.rules.working import Given, Working, allowed_stress, factored
from icemill.studies.checks.assessment import Assessment, Margin, Part, at_least, at_most, just_passing
from icemill.studies.checks.fatigue import spectrum_damage
from icemill.studies.checks.fittings import ring_terms, tightening
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant
from icemill.views.units import show_utilisation

_KEYS = COMPONENTS.blade
_MODEL_STRESSES = (_KEYS.stress_1, _KEYS.stress_2, _KEYS.stress_3, _KEYS.stress_4, _KEYS.stress_5)
# Finite-element stresses that make one fatigue cycle: a forward load case, and the backward one at the same place.
_CYCLES = ((_KEYS.stress_3, _KEYS.stress_1), (_KEYS.stress_4, _KEYS.stress_2))


def check_blade(plant: CheckedPlant) -> None:
    Part(plant, "blade", "blade_strength", _KEYS).check("static strength", _static_strength)
    Part(plant, "blade", "blade_fatigue", _KEYS).check("fatigue", _fatigue)
    if plant.rules.polar:
        Part(plant, "propeller", "immersion", PROPELLER).check("immersion", _immersion)


def _immersion(check: Assessment, propeller: Propeller) -> Margin:
    """The depth's default is the very limit, so only a stated one can pass."""
    radius = factored("Least depth of the shaft", check.citation, 0.5, "D", check.term(propeller.diameter), "m")
    check.note("The propeller must be fully submerged at the lower ice waterline.")
    return at_least(check.term(propeller.depth), radius)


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
        utilisation = show_utilisation(margin.utilisation)
        check.note(f"The rule exempts the blade, although the calculation gives a utilisation of {utilisation}.")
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
    if not check.rules.polar and not check.given(key):
        check.note("Choice: the FSICR tabulates no σ_exp, so that of UR I3 Table 15 is used.")
    return check.term(key, grade.fatigue_strength - loss, f"the polar rules' figure for {grade.name}")


def _size_sensitivity(check: Assessment) -> float | None:
    grade = read_material(check, BLADE.material)
    return formulas.SIZE_SENSITIVITY.get(grade.family) if grade else None


def _takes_usual_product(check: Assessment) -> bool:
    """Whether the rule's figure for γ_ε1·γ_ε2 stands in, as the case gives neither."""
    return bool(check.criteria.scatter_and_size) and not any(
        map(check.given, (_KEYS.scatter_factor, _KEYS.size_factor))
    )


def _knows_size_effect(check: Assessment) -> bool:
    return bool(_takes_usual_product(check) or check.given(_KEYS.size_factor) or _size_sensitivity(check))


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
    if not _takes_usual_product(check):
        if not rules.polar and not all(map(check.given, (_KEYS.scatter_factor, _KEYS.size_factor))):
            check.note("Choice: of γ_ε1 and γ_ε2, the one that the case leaves out is that of the polar rules.")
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


def check_hub(plant: CheckedPlant) -> None:
    if "blade_bolts" not in plant.components.absent:
        bolts = Part(plant, "blade bolts", "blade_bolts", COMPONENTS.blade_bolts)
        bolts.check("diameter", _bolt_diameter, in_pyramid=True)
        bolts.check("pre-tension", _pretension)
    name, mechanism = "pitch mechanism", COMPONENTS.pitch_mechanism
    if plant.inputs.case.propeller.pitch_control == "controllable" or plant.inputs.given(mechanism):
        Part(plant, name, "pitch_mechanism", mechanism.fitted_pins).check("fitted pins", _fitted_pins, in_pyramid=True)
        pin = Part(plant, name, "pitch_mechanism", mechanism.actuating_pin)
        pin.check("actuating pin", _pin_at_blade_failure, in_pyramid=True)
        pin.under("hub_fatigue").check("actuating pin under ice loads", _pin_in_ice)
        pin.under("hub_fatigue").check("actuating pin in fatigue", _pin_fatigue)
        Part(plant, name, "servo", mechanism).check("servo pressure", _servo)


def _bolt_radius(check: Assessment, bolts: BladeBolts) -> Given:
    radius = check.term(bolts.radius, check.term(PROPELLER.hub_diameter) / 2, "the hub's radius")
    if radius >= 0.4 * check.term(PROPELLER.diameter):
        raise check.fault(bolts.radius, f"found {radius:g} m; the bolts' plane must lie inside 0.8R")
    return radius


def _bolt_diameter(check: Assessment, bolts: BladeBolts) -> Margin:
    force, diameter, radius = check.load("f_ex"), check.term(PROPELLER.diameter), _bolt_radius(check, bolts)
    moment = fittings.blade_bolt_moment(failure_load=force, diameter=diameter, bolt_radius=radius, rules=check.rules)
    required = fittings.blade_bolt_diameter(
        failure_load=force,
        diameter=diameter,
        hub_diameter=check.term(PROPELLER.hub_diameter),
        tightening=tightening(check, bolts),
        **ring_terms(check, bolts),
    )
    if not check.given(bolts.count):
        check.advise('A propeller cast in one piece has none: add "blade_bolts" to components.absent.')
    return at_least(check.term(bolts.diameter), required, moment).with_reserve(power=2)


def _pretension(check: Assessment, bolts: BladeBolts) -> Margin:
    required = fittings.closing_pretension(
        force=check.blade_force(),
        diameter=check.term(PROPELLER.diameter),
        bolt_radius=_bolt_radius(check, bolts),
        count=check.term(bolts.count),
        pitch_circle=check.term(bolts.pitch_circle),
        rules=check.rules,
    )
    return at_least(check.term(bolts.pretension), required)


def _spindle_torque(check: Assessment) -> tuple[Working, float]:
    """Q_s, and its ratio to the spindle torque of blade failure."""
    failure = check.load("q_sex")
    torque = pitch.design_spindle_torque(ice_torque=check.load("q_smax"), failure_torque=failure, rules=check.rules)
    return torque, torque.value / failure


def _fitted_pins(check: Assessment, pins: Pins) -> Margin:
    torque, scale = _spindle_torque(check)
    ring = ring_terms(check, pins)
    required = fittings.shear_pin_diameter(
        torque=torque.value, factor=pitch.AFTER_FRICTION, subject=check.clause, **ring
    )
    return at_least(check.term(pins.diameter), required, torque).with_reserve(power=2, scale=scale)


def _pin_stress(check: Assessment, pin: ActuatingPin, torque: float, diameter: float) -> tuple[Working, Working]:
    force = pitch.actuating_force(spindle_torque=torque, arm=check.term(pin.arm), rules=check.rules)
    height = check.term(pin.height)
    return force, pitch.actuating_pin_stress(force=force.value, height=height, diameter=diameter, rules=check.rules)


def _pin_against_yield(check: Assessment, pin: ActuatingPin, torque: float, safety: float, *earlier: Working) -> Margin:
    diameter = check.term(pin.diameter)
    force, stress = _pin_stress(check, pin, torque, diameter)
    allowed = allowed_stress(check.citation, "σ_0.2", check.strength(pin), safety)
    just = just_passing(diameter, lambda trial: _pin_stress(check, pin, torque, trial)[1].value / allowed.value)
    return at_most(stress, allowed, *earlier, force, just=just)


def _pin_at_blade_failure(check: Assessment, pin: ActuatingPin) -> Margin:
    torque, scale = _spindle_torque(check)
    return _pin_against_yield(check, pin, torque.value, 1.0, torque).with_reserve(scale=scale)


def _pin_in_ice(check: Assessment, pin: ActuatingPin) -> Margin:
    return _pin_against_yield(check, pin, check.load("q_smax"), check.criteria.yield_safety)


def _pin_fatigue(check: Assessment, pin: ActuatingPin) -> Margin:
    """The waiver where it holds, else the Miner sum."""
    size, rules = check.term(pin.diameter), check.rules
    proof, tensile = check.strength(pin), check.strength(pin, tensile=True)
    notch, torque = check.term(pin.stress_concentration), check.load("q_smax")

    def margin_at(diameter: float) -> Margin:
        force, nominal = _pin_stress(check, pin, torque, diameter)
        local = factored("Local stress", check.citation, notch, "σ_vM", nominal.value, "MPa", "σ_local")
        waiver = pitch.fatigue_waiver_stress(yield_strength=proof, tensile_strength=tensile, rules=rules)
        check.ready()
        if local.value < waiver.value:
            return at_most(local, waiver, force, nominal)
        backward, forward, loads = map(check.load, ("q_spindle_backward", "q_spindle_forward", "n_ice"))
        check.ready()
        amplitude = pitch.spindle_amplitude(backward=backward, forward=forward, rules=rules)
        force, nominal = _pin_stress(check, pin, amplitude.value, diameter)
        shape, size_factor = check.plant.loads.spectrum_shape, shaft_size_factor(diameter)
        damage = spectrum_damage(check, pin, amplitude=nominal.value, loads=loads, shape=shape, size=size_factor)
        return replace(damage, workings=(local, amplitude, force, nominal, *damage.workings))

    margin = margin_at(size)
    if margin.unit:
        check.note("No fatigue analysis is needed while the local stress stays below this limit.")
    else:
        check.note("Choice: the shafts' S-N curve, with the von Mises stress over √3, and the blade's spectrum.")
    return replace(margin, just_passing=just_passing(size, lambda trial: margin_at(trial).utilisation))


def _servo(check: Assessment, mechanism: PitchMechanism) -> Margin:
    ice, failure, arm = check.load("q_smax"), check.load("q_sex"), check.term(mechanism.actuating_pin.arm)
    torque = pitch.servo_spindle_torque(ice_torque=ice, failure_torque=failure, rules=check.rules)
    force = pitch.actuating_force(spindle_torque=torque.value, arm=arm, rules=check.rules)
    area, relief = check.term(mechanism.piston_area), check.term(mechanism.relief_pressure)
    required = pitch.servo_pressure(force=force.value, piston_area=area, relief_pressure=relief, rules=check.rules)
    return at_least(check.term(mechanism.design_pressure), required, torque, force)
