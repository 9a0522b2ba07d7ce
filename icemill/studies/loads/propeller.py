"""The propeller's loads: blade forces, ice torque, thrust, and how often they come."""

import dataclasses

from icemill.cases.assembly.given import given
from icemill.cases.assembly.power import power_keys, rated_power
from icemill.cases.assembly.propeller import propeller_keys, read_propeller
from icemill.cases.assembly.rules import (
    has_controllable_pitch,
    has_diesel,
    ice_torque_keys,
    load_count_keys,
    read_load_count,
    read_max_ice_torque,
)
from icemill.cases.assembly.shaftline import take_off_torque
from icemill.cases.inputs import Inputs
from icemill.models.propeller import bollard_speed, thrust_and_torque
from icemill.models.search import highest_holding
from icemill.results.loads import RuleSpectrum
from icemill.rules.blade_forces import backward_force, forward_force
from icemill.rules.load_count import exceedance_probability, shaft_load_count
from icemill.rules.thrust import assumed_bollard_thrust, design_thrust, ice_thrust
from icemill.rules.working import Given, Working
from icemill.studies.loads.ledger import Ledger

_BACKWARD_KEYS = ("diameter", "area_ratio", "blades", "nominal_speed")
_FORWARD_KEYS = ("diameter", "hub_diameter", "area_ratio", "blades")
_SPECTRUM_LEVELS = 50


def add_propeller_loads(ledger: Ledger) -> None:
    """F_b, F_f, Q_max, the thrusts and the load counts."""
    inputs, ice_class = ledger.inputs, ledger.ice_class
    needs = ledger.lacks("propeller", *_BACKWARD_KEYS, "pitch_control")
    ledger.add("f_b", "Backward blade force", lambda: _backward_force(ledger), needs)
    ledger.add("f_f", "Forward blade force", lambda: _forward_force(ledger), ledger.lacks("propeller", *_FORWARD_KEYS))
    needs = inputs.missing(*ice_torque_keys(inputs))
    ledger.add("q_max", "Design ice torque", lambda: read_max_ice_torque(inputs), needs)
    ledger.add("t_f", "Forward ice thrust", lambda: ice_thrust(ice_class, ledger["f_f"], forward=True), after=["f_f"])
    ledger.add("t_b", "Backward ice thrust", lambda: ice_thrust(ice_class, ledger["f_b"], forward=False), after=["f_b"])
    ledger.add("t_r", "Design thrust", lambda: _design_thrust(ledger), _thrust_needs(inputs), after=["t_f", "t_b"])
    needs = inputs.missing(*load_count_keys(inputs))
    ledger.add("n_ice", "Number of ice loads on a blade", lambda: read_load_count(inputs), needs)
    ledger.add(
        "n_shaft",
        "Number of ice loads on the shaftline",
        lambda: shaft_load_count(ice_class, blade_loads=ledger["n_ice"], blades=given(inputs, "propeller.blades")),
        ledger.lacks("propeller", "blades"),
        after=["n_ice"],
    )


def rule_spectrum(ledger: Ledger, shape: float) -> RuleSpectrum | None:
    """The count of loads at or above each level. The shaftline's shape is 1, whatever the blade's."""
    if "n_ice" not in ledger.loads:
        return None
    shares = tuple(level / _SPECTRUM_LEVELS for level in range(_SPECTRUM_LEVELS + 1))

    def counts(total: float, shape: float) -> tuple[float, ...]:
        return tuple(total * exceedance_probability(share, count=total, shape=shape) for share in shares)

    shaft = counts(ledger["n_shaft"], 1.0) if "n_shaft" in ledger.loads else None
    return RuleSpectrum(shares=shares, blade=counts(ledger["n_ice"], shape), shaft=shaft)


def _backward_force(ledger: Ledger) -> Working:
    inputs = ledger.inputs
    return backward_force(
        ledger.ice_class,
        controllable_pitch=has_controllable_pitch(inputs),
        ducted=inputs.flag("propeller.ducted"),
        icebreaker=inputs.flag("rules.icebreaker"),
        **ledger.numbers("propeller", *_BACKWARD_KEYS),
    )


def _forward_force(ledger: Ledger) -> Working:
    ducted = ledger.inputs.flag("propeller.ducted")
    return forward_force(ledger.ice_class, ducted=ducted, **ledger.numbers("propeller", *_FORWARD_KEYS))


def _thrust_needs(inputs: Inputs) -> tuple[str, ...]:
    if inputs.given("propeller.bollard_thrust") or inputs.given("propeller.nominal_thrust"):
        return ()
    if inputs.given("ship.open_water_speed"):
        return inputs.missing(*propeller_keys(inputs), *power_keys(inputs))
    return ("propeller.bollard_thrust|propeller.nominal_thrust|ship.open_water_speed",)


def _design_thrust(ledger: Ledger) -> Working:
    inputs = ledger.inputs
    if inputs.given("propeller.bollard_thrust"):
        thrust = given(inputs, "propeller.bollard_thrust")
    else:
        estimate = ledger.loads["bollard_thrust"] = _estimated_bollard_thrust(ledger)
        thrust = given(inputs, "propeller.bollard_thrust", estimate.value, f"in T_r only: {estimate.formula}")
    return design_thrust(ledger.ice_class, bollard_thrust=thrust, forward=ledger["t_f"], backward=ledger["t_b"])


def _estimated_bollard_thrust(ledger: Ledger) -> Working:
    inputs, key = ledger.inputs, "propeller.nominal_thrust"
    why = "from the open-water curves, at ship.open_water_speed and rated power"
    nominal: Given = given(inputs, key, None if inputs.given(key) else _free_running_thrust(inputs), why)
    estimate = assumed_bollard_thrust(
        ledger.ice_class,
        nominal,
        controllable_pitch=has_controllable_pitch(inputs),
        ducted=inputs.flag("propeller.ducted"),
        diesel=has_diesel(inputs),
    )
    return dataclasses.replace(estimate, notes=(f"T_n is {why}.",)) if nominal.default else estimate


def _free_running_thrust(inputs: Inputs) -> float:
    """The thrust at the shaft speed that absorbs the rated power, found by bisection: SciPy would double start-up."""
    propeller, power, drawn = read_propeller(inputs), rated_power(inputs), take_off_torque(inputs)
    inflow = inputs.number("ship.open_water_speed") * (1 - inputs.number("ship.wake_fraction"))

    def within_power(speed: float) -> bool:
        return (thrust_and_torque(propeller.curves, propeller.diameter, speed, inflow)[1] + drawn) * speed <= power

    speed = highest_holding(within_power, bollard_speed(propeller.curves, propeller.diameter, power, drawn), 1e-13)
    thrust = thrust_and_torque(propeller.curves, propeller.diameter, speed, inflow)[0]
    if thrust <= 0:
        raise inputs.fault(
            "ship.open_water_speed",
            "the propeller gives no thrust at this speed and rated power; lower it, or give propeller.bollard_thrust",
        )
    return thrust
