"""The blade bolts and the pitch mechanism."""

from collections.abc import Iterator
from dataclasses import replace

from icemill.rules import bolts
from icemill.rules import pitch_mechanism as pitch
from icemill.rules.criteria import cite
from icemill.rules.margins import allowed_stress, factored
from icemill.rules.shaft_fatigue import shaft_size_factor
from icemill.rules.working import Given, Working
from icemill.studies.checks.joints import put_ring, tightening
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.stressed_part import spectrum_damage
from icemill.studies.checks.verdicts import Item, Outcome, at_least, at_most, just_passing

_MECHANISM = "components.pitch_mechanism"


def hub_checks(plant: Plant) -> Iterator[Item]:
    if "blade_bolts" not in plant.components.absent:
        yield Item("blade bolts", "diameter", "hub", "components.blade_bolts", _bolt_diameter, in_pyramid=True)
        yield Item("blade bolts", "pre-tension", "hub", "components.blade_bolts", _pretension)
    if plant.inputs.case.propeller.pitch_control == "controllable" or plant.inputs.given(_MECHANISM):
        name, pin = "pitch mechanism", f"{_MECHANISM}.actuating_pin"
        yield Item(name, "fitted pins", "hub", f"{_MECHANISM}.fitted_pins", _fitted_pins, in_pyramid=True)
        yield Item(name, "actuating pin", "hub", pin, _actuating_pin, in_pyramid=True)
        yield Item(name, "actuating pin under ice loads", "hub", pin, _actuating_pin_in_ice)
        yield Item(name, "actuating pin in fatigue", "hub", pin, _actuating_pin_fatigue)
        yield Item(name, "servo pressure", "hub", _MECHANISM, _servo)


def _bolt_radius(ring: Part) -> Given:
    radius = ring.number("radius", ring.propeller("hub_diameter") / 2, "the hub's radius")
    if radius >= 0.4 * ring.propeller("diameter"):
        raise ring.trail.inputs.fault(radius.key, f"found {radius:g} m; the bolts' plane must lie inside 0.8R")
    return radius


def _bolt_diameter(ring: Part) -> Outcome:
    force, diameter = ring.load("f_ex"), ring.propeller("diameter")
    radius = _bolt_radius(ring)
    moment = bolts.blade_bolt_moment(failure_load=force, diameter=diameter, bolt_radius=radius, rules=ring.rules)
    required = bolts.blade_bolt_diameter(
        failure_load=force,
        diameter=diameter,
        hub_diameter=ring.propeller("hub_diameter"),
        tightening=tightening(ring),
        **put_ring(ring),
    )
    if not ring.has("count"):
        ring.advise('A propeller cast in one piece has none: add "blade_bolts" to components.absent.')
    return at_least(ring.number("diameter"), required, moment).with_reserve(power=2)


def _pretension(ring: Part) -> Outcome:
    required = bolts.closing_pretension(
        force=ring.blade_force(),
        diameter=ring.propeller("diameter"),
        bolt_radius=_bolt_radius(ring),
        count=ring.number("count"),
        pitch_circle=ring.number("pitch_circle"),
        rules=ring.rules,
    )
    return at_least(ring.number("pretension"), required)


def _spindle_torque(part: Part) -> tuple[Working, float]:
    """Q_s, and its ratio to the spindle torque of blade failure."""
    failure = part.load("q_sex")
    torque = pitch.design_spindle_torque(ice_torque=part.load("q_smax"), failure_torque=failure, rules=part.rules)
    return torque, torque.value / failure


def _fitted_pins(pins: Part) -> Outcome:
    torque, scale = _spindle_torque(pins)
    required = bolts.shear_pin_diameter(torque=torque.value, factor=pitch.AFTER_FRICTION, **put_ring(pins))
    return at_least(pins.number("diameter"), required, torque).with_reserve(power=2, scale=scale)


def _pin_stress(pin: Part, torque: float, diameter: float) -> tuple[Working, Working]:
    """The force on the actuating pin, and its nominal stress."""
    force = pitch.actuating_force(spindle_torque=torque, arm=pin.number("arm"), rules=pin.rules)
    height = pin.number("height")
    return force, pitch.actuating_pin_stress(force=force.value, height=height, diameter=diameter, rules=pin.rules)


def _pin_against_yield(pin: Part, torque: float, safety: float, *earlier: Working) -> Outcome:
    diameter = pin.number("diameter")
    force, stress = _pin_stress(pin, torque, diameter)
    allowed = allowed_stress(cite(pin.rules, "hub"), "σ_0.2", pin.strength(), safety)
    just = just_passing(diameter, lambda trial: _pin_stress(pin, torque, trial)[1].value / allowed.value)
    return at_most(stress, allowed, *earlier, force, just=just)


def _actuating_pin(pin: Part) -> Outcome:
    torque, scale = _spindle_torque(pin)
    return _pin_against_yield(pin, torque.value, 1.0, torque).with_reserve(scale=scale)


def _actuating_pin_in_ice(pin: Part) -> Outcome:
    return _pin_against_yield(pin, pin.load("q_smax"), pin.plant.criteria.yield_safety)


def _actuating_pin_fatigue(pin: Part) -> Outcome:
    diameter = pin.number("diameter")
    outcome = _pin_fatigue(pin, diameter)
    if outcome.unit:
        pin.note("No fatigue analysis is needed while the local stress stays below this limit.")
    else:
        pin.note("Choice: the shafts' S-N curve, with the von Mises stress over √3, and the blade's spectrum.")
    return replace(outcome, just_passing=just_passing(diameter, lambda trial: _pin_fatigue(pin, trial).utilisation))


def _pin_fatigue(pin: Part, diameter: float) -> Outcome:
    """The waiver where it holds, else the Miner sum."""
    steel = {name: pin.strength(name) for name in ("yield_strength", "tensile_strength")}
    notch, rules = pin.number("stress_concentration"), pin.rules
    force, nominal = _pin_stress(pin, pin.load("q_smax"), diameter)
    local = factored("Local stress", cite(rules, "hub"), notch, "σ_vM", nominal.value, "MPa", "σ_local")
    waiver = pitch.fatigue_waiver_stress(**steel, rules=rules)
    pin.ready()
    if local.value < waiver.value:
        return at_most(local, waiver, force, nominal)
    backward, forward, loads = map(pin.load, ("q_spindle_backward", "q_spindle_forward", "n_ice"))
    pin.ready()
    amplitude = pitch.spindle_amplitude(backward=backward, forward=forward, rules=rules)
    force, nominal = _pin_stress(pin, amplitude.value, diameter)
    shape, size = pin.plant.loads.spectrum_shape, shaft_size_factor(diameter)
    workings = spectrum_damage(pin, amplitude=nominal.value, loads=loads, shape=shape, size=size)
    return Outcome(workings[-1].value, 1.0, "", "D ≤ 1", (local, amplitude, force, nominal, *workings))


def _servo(mechanism: Part) -> Outcome:
    torque, _ = _spindle_torque(mechanism)
    arm = mechanism["actuating_pin"].number("arm")
    force = pitch.actuating_force(spindle_torque=torque.value, arm=arm, rules=mechanism.rules)
    area, relief = mechanism.number("piston_area"), mechanism.number("relief_pressure")
    required = pitch.servo_pressure(force=force.value, piston_area=area, relief_pressure=relief, rules=mechanism.rules)
    return at_least(mechanism.number("design_pressure"), required, torque, force)
