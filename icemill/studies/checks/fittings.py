"""The propeller's cone or flange, and the connections and flanges along the line."""

from collections.abc import Iterator
from functools import partial

from icemill.rules import fittings
from icemill.rules.bolts import flange_bolt_diameter, shear_pin_diameter
from icemill.rules.criteria import cite
from icemill.rules.margins import factored
from icemill.studies.checks.joints import grip, hub_strength, put_ring, tightening
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.shafts import bending_share, required_diameters, shaft_size, spring_of
from icemill.studies.checks.verdicts import Item, Outcome, at_least, lacking

_CONE, _FLANGE = "components.cone", "components.propeller_flange"


def fitting_checks(plant: Plant) -> Iterator[Item]:
    if plant.inputs.given(_FLANGE):
        yield from _propeller_flange(plant)
    elif plant.components.cone.keyed:
        yield Item("propeller cone", "key", "hub", _CONE, _key)
    elif plant.inputs.given(_CONE):
        yield Item("propeller cone", "contact pressure", "hub", _CONE, _cone_grip)
        yield Item("propeller cone", "hub stress", "hub", _CONE, _cone_hub)
    else:
        yield Item("propeller", "fitting on the shaft", "hub", _CONE, lacking(f"{_CONE}|{_FLANGE}"))
    yield from _connections(plant)
    yield from _flanges(plant)


def _propeller_spring(part: Part) -> str:
    """The spring that carries the propeller."""
    found = [name for name, spring in part.plant.springs.items() if part.plant.at_propeller(spring)]
    if not found:
        part.need("shaftline.spring (one that ends at the propeller)")
    return found[0] if found else ""


def _cone_grip(cone: Part) -> Outcome:
    return grip(cone, cone.metal("rules.blade"), _propeller_spring(cone), fittings.CONE_SAFETY, "hub")


def _cone_hub(cone: Part) -> Outcome:
    return hub_strength(cone, cone.metal("rules.blade"), fittings.PROPELLER_HUB_SHARE, "hub")


def _key(cone: Part) -> Outcome:
    cone.value("keyed")
    if not cone.plant.criteria.keys_allowed:
        cone.advise("The rule does not allow a keyed propeller. Use a keyless cone or a flange.")
        return Outcome(1.0, 0.0, "", "keys ≤ 0")
    return _capacity(cone, _propeller_spring(cone), cone.plant.criteria.yield_safety, "hub")


def _capacity(joint: Part, spring: str, safety: float, clause: str) -> Outcome:
    torque, _ = joint.torques(spring)
    required = factored("Torque capacity", cite(joint.rules, clause), safety, "Q_peak", torque, "kN·m")
    return at_least(joint.number("torque_capacity"), required)


def _propeller_flange(plant: Plant) -> Iterator[Item]:
    name, (thickness, fillet) = "propeller flange", fittings.PROPELLER_FLANGE_SHARES
    yield Item(name, "thickness", "hub", _FLANGE, partial(_of_required_diameter, "thickness", thickness, "hub"))
    yield Item(name, "fillet", "hub", _FLANGE, partial(_of_required_diameter, "fillet_radius", fillet, "hub"))
    yield Item(name, "shear pins", "hub", f"{_FLANGE}.pins", _propeller_pins)
    yield Item(name, "bolts", "hub", f"{_FLANGE}.bolts", partial(_bolts, share=1.0, clause="hub"), in_pyramid=True)


def _propeller_pins(pins: Part) -> Outcome:
    return _pins(pins, _propeller_spring(pins), fittings.PROPELLER_PIN_SAFETY, "hub")


def _pins(pins: Part, spring: str, safety: float, clause: str) -> Outcome:
    ring = put_ring(pins)
    torque, _ = pins.torques(spring)
    return at_least(pins.number("diameter"), shear_pin_diameter(torque=torque, factor=safety, subject=clause, **ring))


def _bolts(ring: Part, share: float, clause: str) -> Outcome:
    required = flange_bolt_diameter(
        failure_load=ring.load("f_ex"),
        diameter=ring.propeller("diameter"),
        tightening=tightening(ring),
        moment_share=share,
        subject=clause,
        **put_ring(ring),
    )
    return at_least(ring.number("diameter"), required).with_reserve(power=2)


def _shafts_of(flange: Part) -> list[Part]:
    """The section that a flange names. A propeller flange that names none has all those next to the propeller."""
    plant, name = flange.plant, flange.value("shaft")
    found = [
        flange.at(f"components.shaft.{index}")
        for index, shaft in enumerate(plant.components.shaft)
        if (shaft.label() == name if name else plant.at_propeller(plant.springs[shaft.spring]))
    ]
    flange.need(*([] if found else ["components.shaft (one next to the propeller)"]))
    flange.ready()
    return found


def _of_required_diameter(name: str, share: float, clause: str, flange: Part) -> Outcome:
    diameters = [required for shaft in _shafts_of(flange) for required in required_diameters(shaft)]
    largest = max(diameters, key=float)
    required = factored(f"Flange {name.replace('_', ' ')}", cite(flange.rules, clause), share, "d", largest.value, "mm")
    return at_least(flange.number(name), required, *diameters)


def _connections(plant: Plant) -> Iterator[Item]:
    for index, joint in enumerate(plant.components.connection):
        path = f"components.connection.{index}"
        yield Item(joint.name, "hold on the peak torque", "shaftline", path, _connection)
        if joint.kind == "gear wheel":
            yield Item(joint.name, "hub stress", "shaftline", f"{path}.fit", _wheel_hub)


def _connection(joint: Part) -> Outcome:
    spring, kind = joint.value("spring"), joint.value("kind")
    safety = fittings.CONNECTION_SAFETIES[kind]
    if joint.has("fit") and not joint.has("torque_capacity"):
        return grip(joint["fit"], joint["fit"], spring, safety, "shaftline")
    if joint.has("pins") and not joint.has("torque_capacity"):
        return _pins(joint["pins"], spring, safety, "shaftline")
    return _capacity(joint, spring, safety, "shaftline")


def _wheel_hub(fit: Part) -> Outcome:
    return hub_strength(fit, fit, fittings.GEAR_HUB_SHARE, "shaftline")


def _flanges(plant: Plant) -> Iterator[Item]:
    springs = {shaft.label(): plant.springs[shaft.spring] for shaft in plant.components.shaft}
    thickness = partial(_of_required_diameter, "thickness", fittings.SHAFT_FLANGE_SHARES[0], "shaftline")
    for index, flange in enumerate(plant.components.flange):
        path = f"components.flange.{index}"
        yield Item(flange.name, "thickness", "shaftline", path, thickness)
        yield Item(flange.name, "fillet", "shaftline", path, _fillet)
        usual = plant.feels_blade_failure(springs[flange.shaft])
        if plant.inputs.flag(f"{path}.carries_thrust", usual, "true up to the first gear or flexible coupling"):
            yield Item(flange.name, "bolts", "shaftline", path, _flange_bolts, in_pyramid=True)


def _fillet(flange: Part) -> Outcome:
    diameter, _ = shaft_size(_shafts_of(flange)[0])
    share = fittings.SHAFT_FLANGE_SHARES[1]
    required = factored("Flange fillet radius", cite(flange.rules, "shaftline"), share, "d", diameter, "mm")
    return at_least(flange.number("fillet_radius"), required)


def _flange_bolts(flange: Part) -> Outcome:
    (shaft,) = _shafts_of(flange)
    share = bending_share(shaft) if flange.plant.feels_blade_failure(spring_of(shaft)) else 0.0
    return _bolts(flange["bolts"], share, "shaftline")
