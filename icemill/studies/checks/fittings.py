"""The propeller's cone or flange, and the connections and flanges along the line, with their bolts, pins and fits."""

from typing import Any

from icemill.cases.assembly.rules import BLADE, PROPELLER, read_material
from icemill.cases.inputs import KEY, either
from icemill.cases.schema import Bolts, Cone, Connection, Fit, Flange, Pins, PropellerFlange, Shaft
from icemill.results.checks import Dimension
from icemill.rules import fittings
from icemill.rules.working import Given, factored
from icemill.studies.checks.assessment import Assessment, Margin, Metal, Part, at_least, at_most, forbidden
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant
from icemill.studies.checks.shafts import bending_share, required_diameters, shaft_size

_AnyFlange = Flange | PropellerFlange
_CONNECTION_CLAUSES = {
    "shrink fit": "shaft_fit",
    "fitted bolts": "shaft_flange",
    "pins": "shaft_flange",
    "splines": "spline",
    "gear wheel": "gear_fit",
}


def check_fittings(plant: CheckedPlant) -> None:
    _check_propeller_fitting(plant)
    for index, entry in enumerate(plant.components.connection):
        keys, clause = COMPONENTS.connection[index], _CONNECTION_CLAUSES[entry.kind]
        Part(plant, entry.name, clause, keys).check("hold on the peak torque", _connection)
        if entry.kind == "gear wheel":
            Part(plant, entry.name, clause, keys.fit).check("hub stress", _hub_stress, fittings.GEAR_HUB_SHARE)
    springs = {shaft.label(): shaft.spring for shaft in plant.components.shaft}
    for index, described in enumerate(plant.components.flange):
        flange = Part(plant, described.name, "shaft_flange", COMPONENTS.flange[index])
        thickness, fillet = fittings.SHAFT_FLANGE_SHARES
        flange.check("thickness", _of_required_diameter, "thickness", flange.table.thickness, thickness)
        flange.check("fillet", _fillet, fillet)
        usual = plant.feels_blade_failure(springs[described.shaft])
        if plant.inputs.need(flange.table.carries_thrust, usual, "true up to the first gear or flexible coupling"):
            flange.check("bolts", _flange_bolts, in_pyramid=True)


def _check_propeller_fitting(plant: CheckedPlant) -> None:
    cone, keys = Part(plant, "propeller cone", "propeller_fit", COMPONENTS.cone), COMPONENTS.propeller_flange
    if plant.inputs.given(keys):
        flange = Part(plant, "propeller flange", "propeller_flange", keys)
        thickness, fillet = fittings.PROPELLER_FLANGE_SHARES
        flange.check("thickness", _of_required_diameter, "thickness", keys.thickness, thickness)
        flange.check("fillet", _of_required_diameter, "fillet radius", keys.fillet_radius, fillet)
        Part(plant, flange.name, flange.clause, keys.pins).check(
            "shear pins", _pins, fittings.PROPELLER_PIN_SAFETY, None
        )
        Part(plant, flange.name, flange.clause, keys.bolts).check("bolts", _bolts, in_pyramid=True)
    elif plant.components.cone.keyed:
        cone.under("propeller_key").check("key", _key)
    elif plant.inputs.given(cone.table):
        cone.check("contact pressure", _grip, fittings.CONE_SAFETY, None)
        cone.under("propeller_fit_stress").check("hub stress", _hub_stress, fittings.PROPELLER_HUB_SHARE)
    else:
        Part(plant, "propeller", "hub", cone.table).not_described("fitting on the shaft", either(cone.table, keys))


def _propeller_spring(check: Assessment) -> str:
    if not (name := next(filter(check.plant.at_propeller, check.plant.springs), "")):
        check.lack(f"{KEY.shaftline.spring} (one that ends at the propeller)")
    return name


def _key(check: Assessment, cone: Cone) -> Margin:
    if check.get(cone.keyed) and not check.criteria.keys_allowed:
        check.advise("The rule does not allow a keyed propeller. Use a keyless cone or a flange.")
        return forbidden("keys")
    return _capacity(check, cone, _propeller_spring(check), check.criteria.yield_safety)


def _connection(check: Assessment, joint: Connection) -> Margin:
    spring, safety = check.get(joint.spring), fittings.CONNECTION_SAFETIES[check.get(joint.kind)]
    if check.given(joint.fit) and not check.given(joint.torque_capacity):
        return _grip(check, joint.fit, safety, spring)
    if check.given(joint.pins) and not check.given(joint.torque_capacity):
        return _pins(check, joint.pins, safety, spring)
    return _capacity(check, joint, spring, safety)


def _capacity(check: Assessment, joint: Cone | Connection, spring: str, safety: float) -> Margin:
    return check.rated(joint.torque_capacity, "Torque capacity", safety, "Q_peak", check.torques(spring).peak, "kN·m")


def _hub_metal(check: Assessment, fit: Fit) -> Metal:
    """A propeller's hub is of the blades' metal, unless its cone says otherwise."""
    return check.metal(fit, BLADE) if fit is COMPONENTS.cone else fit


def _grip(check: Assessment, fit: Fit, safety: float, spring: str | None) -> Margin:
    """The contact pressure that keeps a fit from slipping. With no ``spring``, it is the propeller's fit."""
    spring = _propeller_spring(check) if spring is None else spring
    required = fittings.fit_pressure(
        diameter=check.term(fit.diameter),
        length=check.term(fit.length),
        friction=_friction(check, fit),
        torque=check.torques(spring).peak,
        safety=safety,
        rules=check.rules,
        subject=check.clause,
    )
    return at_least(check.term(fit.pressure), required)


def _friction(check: Assessment, fit: Fit) -> Given:
    if check.given(fit.friction):
        return check.term(fit.friction)
    grade = read_material(check, _hub_metal(check, fit).material)
    bronze = grade is None or grade.family in ("bronze", "cast iron")
    why = f"the rules' figure for steel on {'bronze' if bronze else 'steel'}"
    why += "" if grade and grade.family != "cast iron" else ", the lower of the two"
    return check.term(fit.friction, fittings.fit_friction(bronze=bronze, glycerine=check.get(fit.glycerine)), why)


def _hub_stress(check: Assessment, fit: Fit, share: float) -> Margin:
    """The stress that a fit leaves in its hub, against a ``share`` of yield, or that for cast iron."""
    least = None if check.given(fit.largest_pressure) else check.term(fit.pressure)
    pressure = check.term(fit.largest_pressure, least, "the pressure at 0 °C")
    inner, outer = check.term(fit.diameter), check.term(fit.hub_diameter)
    rules, clause, hub = check.rules, check.clause, _hub_metal(check, fit)
    stress = fittings.hub_stress(pressure=pressure, diameter=inner, outer_diameter=outer, rules=rules, subject=clause)
    grade = read_material(check, hub.material)
    brittle = grade is not None and grade.family == "cast iron"
    share, strength = fittings.CAST_IRON_HUB_SHARE if brittle else share, check.strength(hub, tensile=brittle)
    allowed = fittings.allowed_hub_stress(share=share, strength=strength, rules=rules, subject=clause)
    just = Dimension(pressure.key, pressure * allowed.value / stress.value, "MPa", at_most=True)
    return at_most(stress, allowed, just=just)


def ring_terms(check: Assessment, ring: Pins) -> dict[str, Any]:
    count, circle = check.term(ring.count), check.term(ring.pitch_circle)
    return {"count": count, "pitch_circle": circle, "yield_strength": check.strength(ring), "rules": check.rules}


def tightening(check: Assessment, bolts: Bolts) -> Given:
    """The tightening factor α."""
    key = bolts.tightening
    return Given(fittings.TIGHTENING_FACTORS[check.get(key)], str(key), default=not check.given(key))


def _pins(check: Assessment, pins: Pins, safety: float, spring: str | None) -> Margin:
    spring = _propeller_spring(check) if spring is None else spring
    ring, torque = ring_terms(check, pins), check.torques(spring).peak
    diameter = check.term(pins.diameter)
    return at_least(diameter, fittings.shear_pin_diameter(torque=torque, factor=safety, subject=check.clause, **ring))


def _bolts(check: Assessment, bolts: Bolts, share: float = 1.0) -> Margin:
    required = fittings.flange_bolt_diameter(
        failure_load=check.load("f_ex"),
        diameter=check.term(PROPELLER.diameter),
        tightening=tightening(check, bolts),
        moment_share=share,
        subject=check.clause,
        **ring_terms(check, bolts),
    )
    return at_least(check.term(bolts.diameter), required).with_reserve(power=2)


def _shafts_of(check: Assessment, flange: _AnyFlange) -> list[Shaft]:
    """The section that a flange names. A propeller flange that names none has all those next to the propeller."""
    plant, name = check.plant, check.get(flange.shaft)
    found = [
        COMPONENTS.shaft[index]
        for index, shaft in enumerate(plant.components.shaft)
        if (shaft.label() == name if name else plant.at_propeller(shaft.spring))
    ]
    if not found:
        check.lack(f"{COMPONENTS.shaft} (one next to the propeller)")
    check.ready()
    return found


def _of_required_diameter(check: Assessment, flange: _AnyFlange, name: str, key: float | None, share: float) -> Margin:
    diameters = [required for shaft in _shafts_of(check, flange) for required in required_diameters(check, shaft)]
    required = factored(f"Flange {name}", check.citation, share, "d", max(diameters, key=float).value, "mm")
    return at_least(check.term(key), required, *diameters)


def _fillet(check: Assessment, flange: Flange, share: float) -> Margin:
    diameter, _ = shaft_size(check, *_shafts_of(check, flange))
    return check.rated(flange.fillet_radius, "Flange fillet radius", share, "d", diameter, "mm")


def _flange_bolts(check: Assessment, flange: Flange) -> Margin:
    (shaft,) = _shafts_of(check, flange)
    bent = check.plant.feels_blade_failure(check.get(shaft.spring))
    return _bolts(check, flange.bolts, bending_share(check, shaft) if bent else 0.0)
