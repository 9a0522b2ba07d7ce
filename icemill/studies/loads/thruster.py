"""The thruster body's impact and ridge load cases, and its steering torque."""

import dataclasses
import math
from collections.abc import Iterator

from icemill.cases.assembly.given import given
from icemill.cases.inputs import Inputs
from icemill.rules import thruster_loads
from icemill.rules.abs_loads import side_area
from icemill.rules.load_case import LoadCase, half_case, load_case
from icemill.rules.steering import steering_torque
from icemill.rules.working import Given, Working
from icemill.studies.loads.ledger import Ledger

BODY_KEYS = ("pod_diameter", "pod_length", "strut_length", "strut_height")
NOZZLE_KEYS = ("nozzle_diameter", "nozzle_length")
AXIAL, LATERAL = "along the shaft", "across the unit"
_END_SPEED_NOTE = (
    "Choice: the leading end takes the main-direction speed and the other the reversing speed, as in the FSICR. "
    "NR584's tables and its note disagree."
)


def has_thruster(inputs: Inputs) -> bool:
    """Whether the propeller sits on a pod or thruster, azimuthing or fixed."""
    return inputs.given("thruster") or inputs.flag("propeller.azimuthing")


def add_steering_torque(ledger: Ledger) -> None:
    """The steering torque in ice of an azimuthing unit."""
    inputs = ledger.inputs
    if not (inputs.flag("propeller.azimuthing") or inputs.given("thruster.steering_arm")):
        return
    if ledger.ready("steering_torque", "Steering torque in ice", ledger.lacks("thruster", "steering_arm"), ["q_max"]):
        arm, diameter = given(inputs, "thruster.steering_arm"), given(inputs, "propeller.diameter")
        ledger.loads["steering_torque"] = steering_torque(ice_torque=ledger["q_max"], arm=arm, diameter=diameter)


def add_thruster_cases(ledger: Ledger) -> tuple[LoadCase, ...]:
    """The cases T1a to T5b that apply to the unit."""
    inputs = ledger.inputs
    if inputs.given("thruster.ice_speed"):
        inputs.warn("thruster.ice_speed replaces the rules' impact and ridge speeds. It needs the society's agreement.")
    if not inputs.flag("propeller.azimuthing") and inputs.given("thruster.steering_arm"):
        inputs.warn(
            "propeller.azimuthing is false, although thruster.steering_arm is given. "
            "If the unit turns, set it: it has 20 % more ice loads, and load case T5b."
        )
    cases = (*_end_impacts(ledger), *_side_impacts(ledger), *_ridge_ahead(ledger), *_ridge_abeam(ledger))
    return tuple(sorted(cases, key=lambda case: case.name))


def _ready(ledger: Ledger, names: str, needs: tuple[str, ...]) -> bool:
    return ledger.ready(f"thruster.{names.split()[0]}", f"Thruster load {names}", needs)


def _speed(inputs: Inputs, tabulated: float) -> float:
    return given(inputs, "thruster.ice_speed") if inputs.given("thruster.ice_speed") else tabulated


def _radius(inputs: Inputs, key: str) -> Given:
    return Given(inputs.number(key) / 2, key)


def _impact(
    ledger: Ledger, name: str, place: str, direction: str, speed: float, note: str = "", **contact: float
) -> LoadCase:
    working = thruster_loads.impact_force(ledger.ice_class, speed=_speed(ledger.inputs, speed), **contact)
    notes = [*working.notes, note]
    if "radius" in contact:
        notes.append("Choice: the pressure acts on π·R_c².")
    area = contact.get("area") or math.pi * contact["radius"] ** 2
    working = dataclasses.replace(working, notes=tuple(filter(None, notes)))
    return load_case(name, working, area, place=place, direction=direction)


def _end_impacts(ledger: Ledger) -> Iterator[LoadCase]:
    inputs, ice_class = ledger.inputs, ledger.ice_class
    pulling = inputs.flag("propeller.pulling")
    note = _END_SPEED_NOTE if ice_class.rules.polar and not inputs.given("thruster.ice_speed") else ""
    cap_keys = "thruster.pod_diameter|thruster.end_cap_radius|thruster.end_cap_area"
    if _ready(ledger, "T1a and T1b", inputs.missing(cap_keys)):
        speed = thruster_loads.end_impact_speed(ice_class, leading=not pulling)
        yield (cap := _impact(ledger, "T1a", "end cap", AXIAL, speed, note, **_end_cap(inputs)))
        yield half_case("T1b", cap)
    if inputs.flag("propeller.ducted") and _ready(ledger, "T1c", ledger.lacks("thruster", "nozzle_thickness")):
        height = ice_class.rules.nozzle_contact_share * ice_class.ice_thickness
        area = Given(inputs.number("thruster.nozzle_thickness") * height, "thruster.nozzle_thickness")
        basis = f"A is the nozzle's thickness times {height:.4g} m of ice."
        yield _impact(ledger, "T1c", "nozzle's edge", AXIAL, ice_class.impact_speed_main, basis, area=area)
    if _ready(ledger, "T2a and T2b", ledger.lacks("propeller", "hub_diameter")):
        speed = thruster_loads.end_impact_speed(ice_class, leading=pulling)
        yield (
            hub := _impact(ledger, "T2a", "hub", AXIAL, speed, note, radius=_radius(inputs, "propeller.hub_diameter"))
        )
        yield half_case("T2b", hub)


def _end_cap(inputs: Inputs) -> dict[str, float]:
    if inputs.given("thruster.end_cap_area"):
        return {"area": given(inputs, "thruster.end_cap_area")}
    key = "thruster.end_cap_radius"
    hemisphere = None if inputs.given(key) else inputs.number("thruster.pod_diameter") / 2
    return {"radius": given(inputs, key, hemisphere, "the pod's radius")}


def _side_impacts(ledger: Ledger) -> Iterator[LoadCase]:
    inputs = ledger.inputs
    stern_first, ducted = inputs.flag("rules.stern_first"), inputs.flag("propeller.ducted")
    position = () if stern_first or inputs.given("thruster.ice_speed") else ledger.lacks("propeller", "position")
    speed = thruster_loads.side_impact_speed(
        ledger.ice_class, position=inputs.optional_text("propeller.position") or "wing", stern_first=stern_first
    )
    off_centre = "T3b pod" if ducted else "T3b"
    if _ready(ledger, f"T3a and {off_centre}", (*ledger.lacks("thruster", "pod_diameter"), *position)):
        radius = _radius(inputs, "thruster.pod_diameter")
        yield _impact(ledger, "T3a", "pod's side", LATERAL, speed, radius=radius)
        yield _impact(ledger, off_centre, "pod's side, off centre", LATERAL, speed, radius=radius)
    if ducted and _ready(ledger, "T3b", (*ledger.lacks("thruster", "nozzle_length"), *position)):
        note = "Choice: R_c is half the nozzle's length."
        radius = _radius(inputs, "thruster.nozzle_length")
        yield _impact(ledger, "T3b", "nozzle's side, off centre", LATERAL, speed, note, radius=radius)


def _ridge(ledger: Ledger, name: str, place: str, area: float, *, lateral: bool) -> LoadCase:
    inputs = ledger.inputs
    stern_first = inputs.flag("rules.stern_first")
    if not stern_first and inputs.case.propeller.position == "bow":
        inputs.warn(
            "propeller.position: a bow unit meets a ridge first, yet takes the rules' lower ridge speeds for a ship "
            "run bow first. Set rules.stern_first for the thruster-first speeds."
        )
    speed = thruster_loads.ridge_speed(ledger.ice_class, thruster_first=stern_first, lateral=lateral)
    working = thruster_loads.ridge_force(ledger.ice_class, speed=_speed(inputs, speed), area=area)
    return load_case(name, working, area, place=place, direction=LATERAL if lateral else AXIAL)


def _ridge_ahead(ledger: Ledger) -> Iterator[LoadCase]:
    inputs = ledger.inputs
    if not _ready(ledger, "T4a and T4b", ledger.lacks("thruster", "frontal_area")):
        return
    height, ridge = _body_height(inputs) + (inputs.case.thruster.strut_height or 0), ledger.ice_class.ridge_thickness
    if height > ridge:
        inputs.warn(
            f"thruster: the unit is {height:.3g} m tall and the design ridge {ridge:g} m thick. A stated area "
            "is used whole, on the safe side; the rule counts only the part that lies within the ridge."
        )
    yield (whole := _ridge(ledger, "T4a", "frontal area", given(inputs, "thruster.frontal_area"), lateral=False))
    yield half_case("T4b", whole)


def _ridge_abeam(ledger: Ledger) -> Iterator[LoadCase]:
    inputs = ledger.inputs
    symmetric = inputs.flag("propeller.ducted") or not inputs.flag("propeller.pulling")
    if not (symmetric or inputs.flag("propeller.azimuthing")):
        return
    if _ready(ledger, "T5a and T5b" if symmetric else "T5b", side_area_needs(ledger)):
        whole = _ridge(ledger, "T5a", "side area", _side_area_in_ridge(ledger), lateral=True)
        if symmetric:
            yield whole
        yield half_case("T5b", whole)


def _body_height(inputs: Inputs) -> float:
    thruster = inputs.case.thruster
    return max(thruster.pod_diameter or 0, (inputs.case.propeller.ducted and thruster.nozzle_diameter) or 0)


def side_area_needs(ledger: Ledger) -> tuple[str, ...]:
    """The keys that the unit's side area lacks."""
    if ledger.inputs.given("thruster.side_area"):
        return ()
    return ledger.lacks("thruster", *BODY_KEYS, *(NOZZLE_KEYS if ledger.inputs.flag("propeller.ducted") else ()))


def estimated_side_area(ledger: Ledger, tallest: float = math.inf) -> Working:
    """The side area of pod, strut and nozzle, with the strut cut so that the whole is no taller than ``tallest``."""
    inputs = ledger.inputs
    body: dict[str, float] = dict(ledger.numbers("thruster", *BODY_KEYS))
    body["strut_height"] = min(body["strut_height"], max(0.0, tallest - _body_height(inputs)))
    if inputs.flag("propeller.ducted"):
        body["nozzle_area"] = math.prod(ledger.numbers("thruster", *NOZZLE_KEYS).values())
    return side_area(**body)


def _side_area_in_ridge(ledger: Ledger) -> Given:
    inputs, key = ledger.inputs, "thruster.side_area"
    if inputs.given(key):
        return given(inputs, key)
    estimate = estimated_side_area(ledger, ledger.ice_class.ridge_thickness)
    return given(inputs, key, estimate.value, f"{estimate.formula.partition(' = ')[2]}, no taller than the ridge")
