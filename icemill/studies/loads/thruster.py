"""The loads on a thruster's body: the rules' impact and ridge cases, its steering torque, and ABS's cases."""

import math
from collections.abc import Iterator
from dataclasses import replace

from icemill.cases.assembly.rules import PROPELLER, read_depth, read_term, read_terms
from icemill.cases.inputs import KEY, Inputs, Keys, either
from icemill.rules import abs_loads, thruster_loads
from icemill.rules.load_cases import LoadCase, half_case, load_case
from icemill.rules.working import Given, Working
from icemill.studies.loads.propeller import LoadTable

_UNIT = KEY.thruster
_BODY_KEYS = (_UNIT.pod_diameter, _UNIT.pod_length, _UNIT.strut_length, _UNIT.strut_height)
_NOZZLE_KEYS = (_UNIT.nozzle_diameter, _UNIT.nozzle_length)
_AXIAL, _LATERAL = "along the shaft", "across the unit"
_END_SPEED_NOTE = (
    "Choice: the leading end takes the main-direction speed and the other the reversing speed, as in the FSICR's "
    "tables. The rules' texts and tables disagree."
)


def add_steering_torque(loads: LoadTable) -> None:
    inputs, arm = loads.inputs, _UNIT.steering_arm
    turns = inputs.read.propeller.azimuthing or inputs.given(arm)
    if turns and loads.ready("steering_torque", "Steering torque in ice", arm, after=["q_max"]):
        loads["steering_torque"] = thruster_loads.steering_torque(
            ice_torque=loads["q_max"], arm=read_term(inputs, arm), diameter=read_term(inputs, PROPELLER.diameter)
        )


def add_thruster_cases(loads: LoadTable) -> tuple[LoadCase, ...]:
    """The cases T1a to T5b that apply to the unit."""
    inputs = loads.inputs
    if inputs.given(_UNIT.ice_speed):
        inputs.warn("thruster.ice_speed replaces the rules' impact and ridge speeds. It needs the society's agreement.")
    if not inputs.read.propeller.azimuthing and inputs.given(_UNIT.steering_arm):
        inputs.warn(
            "propeller.azimuthing is false, although thruster.steering_arm is given. "
            "If the unit turns, set it: it has 20 % more ice loads, and load case T5b."
        )
    cases = (*_end_impacts(loads), *_side_impacts(loads), *_ridge_ahead(loads), *_ridge_abeam(loads))
    return tuple(sorted(cases, key=lambda case: case.name))


def read_end_cap_radius(inputs: Inputs) -> Given:
    hemisphere = None if inputs.given(_UNIT.end_cap_radius) else inputs.need(_UNIT.pod_diameter) / 2
    return read_term(inputs, _UNIT.end_cap_radius, hemisphere, "the pod's radius")


def _ready(loads: LoadTable, names: str, *keys: object) -> bool:
    return loads.ready(f"thruster.{names.split()[0]}", f"Thruster load {names}", *keys)


def _speed(inputs: Inputs, tabulated: float) -> float:
    return read_term(inputs, _UNIT.ice_speed) if inputs.given(_UNIT.ice_speed) else tabulated


def _half(inputs: Inputs, key: float | None) -> Given:
    return Given(inputs.need(key) / 2, str(key))


def _impact(
    loads: LoadTable, name: str, place: str, direction: str, speed: float, note: str = "", **contact: float
) -> LoadCase:
    radius, area, speed = contact.get("radius"), contact.get("area"), _speed(loads.inputs, speed)
    working = thruster_loads.impact_force(loads.ice_class, speed=speed, radius=radius, area=area, end_cap=name == "T1a")
    notes = (*working.notes, note, "" if area else "Choice: the pressure acts on π·R_c².")
    area = area or math.pi * contact["radius"] ** 2
    return load_case(name, replace(working, notes=tuple(filter(None, notes))), area, place=place, direction=direction)


def _end_impacts(loads: LoadTable) -> Iterator[LoadCase]:
    inputs, ice_class, pulling = loads.inputs, loads.ice_class, loads.inputs.read.propeller.pulling
    note = "" if inputs.given(_UNIT.ice_speed) else _END_SPEED_NOTE
    if _ready(loads, "T1a and T1b", either(_UNIT.pod_diameter, _UNIT.end_cap_radius, _UNIT.end_cap_area)):
        speed, flat = thruster_loads.end_impact_speed(ice_class, leading=not pulling), inputs.given(_UNIT.end_cap_area)
        contact = {"area": read_term(inputs, _UNIT.end_cap_area)} if flat else {"radius": read_end_cap_radius(inputs)}
        yield (cap := _impact(loads, "T1a", "end cap", _AXIAL, speed, note, **contact))
        yield half_case("T1b", cap)
    if inputs.read.propeller.ducted and _ready(loads, "T1c", _UNIT.nozzle_thickness):
        height = ice_class.rules.nozzle_contact_share * ice_class.ice_thickness
        area = Given(inputs.need(_UNIT.nozzle_thickness) * height, str(_UNIT.nozzle_thickness))
        basis = f"A is the nozzle's thickness times {height:.4g} m of ice."
        yield _impact(loads, "T1c", "nozzle's edge", _AXIAL, ice_class.impact_speed_main, basis, area=area)
    if _ready(loads, "T2a and T2b", PROPELLER.hub_diameter):
        speed = thruster_loads.end_impact_speed(ice_class, leading=pulling)
        yield (hub := _impact(loads, "T2a", "hub", _AXIAL, speed, note, radius=_half(inputs, PROPELLER.hub_diameter)))
        yield half_case("T2b", hub)


def _side_impacts(loads: LoadTable) -> Iterator[LoadCase]:
    inputs, propeller = loads.inputs, loads.inputs.read.propeller
    stern_first, ducted, position = inputs.read.rules.stern_first, propeller.ducted, propeller.position
    speed_keys = () if stern_first or inputs.given(_UNIT.ice_speed) else (PROPELLER.position,)
    speed = thruster_loads.side_impact_speed(loads.ice_class, position=position or "wing", stern_first=stern_first)
    off_centre = "T3b pod" if ducted else "T3b"
    if _ready(loads, f"T3a and {off_centre}", _UNIT.pod_diameter, *speed_keys):
        radius = _half(inputs, _UNIT.pod_diameter)
        yield _impact(loads, "T3a", "pod's side", _LATERAL, speed, radius=radius)
        yield _impact(loads, off_centre, "pod's side, off centre", _LATERAL, speed, radius=radius)
    if ducted and _ready(loads, "T3b", _UNIT.nozzle_length, *speed_keys):
        note, radius = "Choice: R_c is half the nozzle's length.", _half(inputs, _UNIT.nozzle_length)
        yield _impact(loads, "T3b", "nozzle's side, off centre", _LATERAL, speed, note, radius=radius)


def _ridge(loads: LoadTable, name: str, place: str, area: float, *, lateral: bool) -> LoadCase:
    inputs, position = loads.inputs, loads.inputs.case.propeller.position
    thruster_first = inputs.read.rules.stern_first or position == "bow"
    speed = thruster_loads.ridge_speed(loads.ice_class, thruster_first=thruster_first, lateral=lateral)
    working = thruster_loads.ridge_force(loads.ice_class, speed=_speed(inputs, speed), area=area)
    if not (thruster_first or position or inputs.given(_UNIT.ice_speed)):
        working = replace(working, notes=("With no propeller.position, the unit is taken to be aft.",))
    return load_case(name, working, area, place=place, direction=_LATERAL if lateral else _AXIAL)


def _ridge_ahead(loads: LoadTable) -> Iterator[LoadCase]:
    inputs = loads.inputs
    if not _ready(loads, "T4a and T4b", _UNIT.frontal_area):
        return
    height, ridge = _body_height(inputs) + (inputs.case.thruster.strut_height or 0), loads.ice_class.ridge_thickness
    if height > ridge:
        inputs.warn(
            f"thruster: the unit is {height:.3g} m tall and the design ridge {ridge:g} m thick. A stated area "
            "is used whole, on the safe side; the rule counts only the part that lies within the ridge."
        )
    yield (whole := _ridge(loads, "T4a", "frontal area", read_term(inputs, _UNIT.frontal_area), lateral=False))
    yield half_case("T4b", whole)


def _ridge_abeam(loads: LoadTable) -> Iterator[LoadCase]:
    inputs, propeller = loads.inputs, loads.inputs.read.propeller
    symmetric = propeller.ducted or not propeller.pulling
    names = "T5a and T5b" if symmetric else "T5b"
    if not (symmetric or propeller.azimuthing) or not _ready(loads, names, *_side_area_keys(inputs)):
        return
    if inputs.given(_UNIT.side_area):
        area = read_term(inputs, _UNIT.side_area)
    else:
        estimate = _estimated_side_area(inputs, loads.ice_class.ridge_thickness)
        why = f"{estimate.formula.partition(' = ')[2]}, no taller than the ridge"
        area = read_term(inputs, _UNIT.side_area, estimate.value, why)
    whole = _ridge(loads, "T5a", "side area", area, lateral=True)
    if symmetric:
        yield whole
    yield half_case("T5b", whole)


def _body_height(inputs: Inputs) -> float:
    thruster = inputs.case.thruster
    return max(thruster.pod_diameter or 0, (inputs.case.propeller.ducted and thruster.nozzle_diameter) or 0)


def _side_area_keys(inputs: Inputs) -> Keys:
    if inputs.given(_UNIT.side_area):
        return ()
    return (*_BODY_KEYS, *_NOZZLE_KEYS) if inputs.read.propeller.ducted else _BODY_KEYS


def _estimated_side_area(inputs: Inputs, tallest: float = math.inf) -> Working:
    """The side area of pod, strut and nozzle, with the strut cut so that the whole is no taller than ``tallest``."""
    body: dict[str, float] = dict(read_terms(inputs, *_BODY_KEYS))
    body["strut_height"] = min(body["strut_height"], max(0.0, tallest - _body_height(inputs)))
    if inputs.read.propeller.ducted:
        body["nozzle_area"] = math.prod(read_terms(inputs, *_NOZZLE_KEYS).values())
    return abs_loads.side_area(**body)


def add_abs_cases(loads: LoadTable) -> tuple[LoadCase, ...]:
    """ABS's cases L1 to T3 that apply to a polar ship's unit, and the limit that its steering gear sets."""
    inputs, gear = loads.inputs, (_UNIT.steering_motors, _UNIT.steering_force, _UNIT.steering_ring_radius)
    turns, rules = inputs.read.propeller.azimuthing, inputs.read.rules
    if inputs.case.propeller.position == "bow" and not (rules.stern_first or rules.icebreaker):
        inputs.warn(
            "propeller.position: ABS's loads take K_M = 0.75 for a ship run bow first, although no hull shelters a "
            "unit at the bow. Set rules.stern_first for K_M = 1."
        )
    if turns and loads.ready("steering_gear_limit", "Torque that turns the steering gear", *gear):
        motors, force, radius = read_terms(inputs, *gear).values()
        limit = abs_loads.steering_gear_limit(motors=motors, tangential_force=force, ring_radius=radius)
        loads["steering_gear_limit"] = limit
    return (*_abs_longitudinal(loads), *_abs_transverse(loads))


def _abs_ready(loads: LoadTable, name: str, *keys: object) -> bool:
    return loads.ready(f"abs.{name}", f"ABS load {name}", PROPELLER.diameter, *keys)


def _abs_case(
    loads: LoadTable, name: str, area: Working | float, place: str, direction: str, spread: float | None = None
) -> LoadCase:
    inputs = loads.inputs
    working = abs_loads.propulsor_force(
        loads.ice_class,
        name.split()[0],
        area,
        diameter=read_term(inputs, PROPELLER.diameter),
        depth=read_depth(inputs),
        stern_first=inputs.read.rules.stern_first,
        icebreaker=inputs.read.rules.icebreaker,
    )
    loaded = spread or abs_loads.loaded_area(loads.ice_class, area).value
    return load_case(name, working, loaded, place=place, direction=direction)


def _angled(inputs: Inputs, direction: str) -> str:
    return f"{direction}, {math.degrees(inputs.read.thruster.load_angle):.3g}° below horizontal"


def _on_nozzle_edge(loads: LoadTable, end: LoadCase) -> LoadCase:
    """L2's force on a nozzle, over no more than a quarter of its ring."""
    name, keys, area = "L2 nozzle", (_UNIT.nozzle_diameter, _UNIT.nozzle_thickness), None
    if loads.ready(f"area.{name}", f"Area of ABS load {name}", *keys):
        quarter = math.pi / 4 * math.prod(read_terms(loads.inputs, *keys).values())
        area = min(quarter, end.area or quarter)
    return load_case(name, end.working, area, place="nozzle's bottom or side, over 90° at most", direction=_AXIAL)


def _abs_longitudinal(loads: LoadTable) -> Iterator[LoadCase]:
    inputs = loads.inputs
    pulling, both_ways = inputs.read.propeller.pulling, inputs.read.thruster.pushes_and_pulls
    pushes = both_ways or not pulling
    if (pushes or inputs.read.propeller.ducted) and _abs_ready(loads, "L1", _UNIT.frontal_area):
        yield _abs_case(loads, "L1", read_term(inputs, _UNIT.frontal_area), "frontal area", _AXIAL)
    ends = []
    for name, on_hub in ({"L2": pulling, "L2 reverse": not pulling} if both_ways else {"L2": pulling}).items():
        keys = (_UNIT.pod_diameter, PROPELLER.hub_diameter) if on_hub else (_UNIT.pod_diameter,)
        if _abs_ready(loads, name, *keys):
            area = abs_loads.end_area(**read_terms(inputs, *keys))
            ends.append(_abs_case(loads, name, area, "hub" if on_hub else "end cap", _AXIAL))
    yield from ends
    if ends and inputs.read.propeller.ducted:
        yield _on_nozzle_edge(loads, max(ends, key=lambda case: case.force))
    if pushes and _abs_ready(loads, "L3", _UNIT.pod_diameter, _UNIT.strut_width):
        area = abs_loads.strut_front_area(loads.ice_class, **read_terms(inputs, _UNIT.pod_diameter, _UNIT.strut_width))
        yield _abs_case(loads, "L3", area, "front of strut and pod", _angled(inputs, _AXIAL))


def _saturated_side(loads: LoadTable) -> Working | None:
    """The side area without a nozzle of unknown size, where pod and strut alone reach the most that counts."""
    inputs = loads.inputs
    if not inputs.missing(*_side_area_keys(inputs)) or inputs.missing(*_BODY_KEYS):
        return None
    side = abs_loads.side_area(**read_terms(inputs, *_BODY_KEYS))
    if abs_loads.loaded_area(loads.ice_class, side).value >= side.value:
        return None
    return replace(side, notes=("The nozzle is left out, as pod and strut alone exceed 2·H².",))


def _abs_transverse(loads: LoadTable) -> Iterator[LoadCase]:
    inputs, ice_class, saturated = loads.inputs, loads.ice_class, _saturated_side(loads)
    if _abs_ready(loads, "T1", _UNIT.pod_length, *(() if saturated else _side_area_keys(inputs))):
        stated = inputs.given(_UNIT.side_area)
        side = read_term(inputs, _UNIT.side_area) if stated else saturated or _estimated_side_area(inputs)
        place = f"unit's length, from the hull down to {ice_class.ice_thickness:g} m"
        yield _abs_case(loads, "T1", side, place, _LATERAL, inputs.need(_UNIT.pod_length) * ice_class.ice_thickness)
    if _abs_ready(loads, "T2", _UNIT.pod_diameter, _UNIT.pod_length):
        area = abs_loads.side_end_area(**read_terms(inputs, _UNIT.pod_diameter, _UNIT.pod_length))
        yield (case := _abs_case(loads, "T2", area, "side of the pod's end", _LATERAL))
        if "steering_gear_limit" in loads and loads.ready("limit.T2", "ABS load T2 limited", _UNIT.off_centre_arm):
            arm = read_term(inputs, _UNIT.off_centre_arm)
            limited = abs_loads.limited_force(case.force, gear_limit=loads["steering_gear_limit"], arm=arm)
            limited = replace(limited, notes=("F_0 is load T2.",))
            yield load_case("T2 limited", limited, case.area, place=case.place, direction=case.direction)
        if inputs.read.propeller.ducted:
            yield replace(case, name="T2 nozzle", place="nozzle's side")
    if _abs_ready(loads, "T3", _UNIT.pod_length, _UNIT.strut_length):
        area = abs_loads.strut_side_area(ice_class, **read_terms(inputs, _UNIT.pod_length, _UNIT.strut_length))
        yield _abs_case(loads, "T3", area, "side of strut and pod", _angled(inputs, _LATERAL))
