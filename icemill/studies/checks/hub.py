"""The blade bolts and the pitch mechanism."""

from dataclasses import replace

from icemill.cases.assembly.rules import PROPELLER
from icemill.cases.schema import ActuatingPin, BladeBolts, Pins, PitchMechanism
from icemill.rules import fittings
from icemill.rules import pitch_mechanism as pitch
from icemill.rules.shaft_strength import shaft_size_factor
from icemill.rules.working import Given, Working, allowed_stress, factored
from icemill.studies.checks.assessment import COMPONENTS, Assessment, Margin, Part, at_least, at_most, just_passing
from icemill.studies.checks.fatigue import spectrum_damage
from icemill.studies.checks.fittings import ring_terms, tightening
from icemill.studies.checks.plant import CheckedPlant


def check_hub(plant: CheckedPlant) -> None:
    if "blade_bolts" not in plant.components.absent:
        bolts = Part(plant, "blade bolts", "hub", COMPONENTS.blade_bolts)
        bolts.check("diameter", _bolt_diameter, in_pyramid=True)
        bolts.check("pre-tension", _pretension)
    name, mechanism = "pitch mechanism", COMPONENTS.pitch_mechanism
    if plant.inputs.case.propeller.pitch_control == "controllable" or plant.inputs.given(mechanism):
        Part(plant, name, "hub", mechanism.fitted_pins).check("fitted pins", _fitted_pins, in_pyramid=True)
        pin = Part(plant, name, "hub", mechanism.actuating_pin)
        pin.check("actuating pin", _pin_at_blade_failure, in_pyramid=True)
        pin.check("actuating pin under ice loads", _pin_in_ice)
        pin.check("actuating pin in fatigue", _pin_fatigue)
        Part(plant, name, "hub", mechanism).check("servo pressure", _servo)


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
    required = fittings.shear_pin_diameter(torque=torque.value, factor=pitch.AFTER_FRICTION, **ring_terms(check, pins))
    return at_least(check.term(pins.diameter), required, torque).with_reserve(power=2, scale=scale)


def _pin_stress(check: Assessment, pin: ActuatingPin, torque: float, diameter: float) -> tuple[Working, Working]:
    """The force on the actuating pin, and its nominal stress."""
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
    (torque, _), arm = _spindle_torque(check), check.term(mechanism.actuating_pin.arm)
    force = pitch.actuating_force(spindle_torque=torque.value, arm=arm, rules=check.rules)
    area, relief = check.term(mechanism.piston_area), check.term(mechanism.relief_pressure)
    required = pitch.servo_pressure(force=force.value, piston_area=area, relief_pressure=relief, rules=check.rules)
    return at_least(check.term(mechanism.design_pressure), required, torque, force)
