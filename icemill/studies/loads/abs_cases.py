"""ABS's load cases on a polar ship's propulsor, and the limit that its steering gear sets."""

import dataclasses
import math
from collections.abc import Iterator

from icemill.cases.assembly.given import given
from icemill.cases.assembly.rules import read_depth
from icemill.rules import abs_loads
from icemill.rules.load_case import LoadCase, load_case
from icemill.rules.working import Working
from icemill.studies.loads.ledger import Ledger
from icemill.studies.loads.thruster import AXIAL, BODY_KEYS, LATERAL, estimated_side_area, side_area_needs


def add_abs_cases(ledger: Ledger) -> tuple[LoadCase, ...]:
    """The cases L1 to T3 that apply to the unit."""
    if ledger.inputs.flag("propeller.azimuthing"):
        needs = ledger.lacks("thruster", "steering_motors", "steering_force", "steering_ring_radius")
        ledger.add("steering_gear_limit", "Torque that turns the steering gear", lambda: _gear_limit(ledger), needs)
    return (*_longitudinal(ledger), *_transverse(ledger))


def _gear_limit(ledger: Ledger) -> Working:
    return abs_loads.steering_gear_limit(
        motors=given(ledger.inputs, "thruster.steering_motors"),
        tangential_force=given(ledger.inputs, "thruster.steering_force"),
        ring_radius=given(ledger.inputs, "thruster.steering_ring_radius"),
    )


def _ready(ledger: Ledger, name: str, *thruster_keys: str, needs: tuple[str, ...] = ()) -> bool:
    lacking = (*ledger.lacks("propeller", "diameter"), *ledger.lacks("thruster", *thruster_keys), *needs)
    return ledger.ready(f"abs.{name}", f"ABS load {name}", lacking)


def _case(
    ledger: Ledger, name: str, area: Working | float, place: str, direction: str, spread: float | None = None
) -> LoadCase:
    inputs = ledger.inputs
    working = abs_loads.propulsor_force(
        ledger.ice_class,
        name.split()[0],
        area,
        diameter=given(inputs, "propeller.diameter"),
        depth=read_depth(inputs),
        stern_first=inputs.flag("rules.stern_first"),
        icebreaker=inputs.flag("rules.icebreaker"),
    )
    loaded = spread or abs_loads.loaded_area(ledger.ice_class, area).value
    return load_case(name, working, loaded, place=place, direction=direction)


def _angled(ledger: Ledger, direction: str) -> str:
    return f"{direction}, {math.degrees(ledger.inputs.number('thruster.load_angle')):.3g}° below horizontal"


def _on_nozzle(ledger: Ledger, case: LoadCase, width_key: str) -> Iterator[LoadCase]:
    """The same force on a nozzle, over no more than a quarter of its ring."""
    inputs = ledger.inputs
    if not inputs.flag("propeller.ducted"):
        return
    name, area = f"{case.name.split()[0]} nozzle", None
    if ledger.ready(f"area.{name}", f"Area of ABS load {name}", ledger.lacks("thruster", "nozzle_diameter", width_key)):
        quarter = math.pi / 4 * math.prod(ledger.numbers("thruster", "nozzle_diameter", width_key).values())
        area = min(quarter, case.area or quarter)
    yield load_case(
        name, case.working, area, place="nozzle's bottom or side, over 90° at most", direction=case.direction
    )


def _longitudinal(ledger: Ledger) -> Iterator[LoadCase]:
    inputs = ledger.inputs
    pulling, both_ways = inputs.flag("propeller.pulling"), inputs.flag("thruster.pushes_and_pulls")
    pushes = both_ways or not pulling
    if (pushes or inputs.flag("propeller.ducted")) and _ready(ledger, "L1", "frontal_area"):
        yield _case(ledger, "L1", given(inputs, "thruster.frontal_area"), "frontal area", AXIAL)
    ends = {"L2": pulling, "L2 reverse": not pulling} if both_ways else {"L2": pulling}
    cases = [case for name, hub in ends.items() for case in _end(ledger, name, hub=hub)]
    yield from cases
    if cases:
        yield from _on_nozzle(ledger, max(cases, key=lambda case: case.force), "nozzle_thickness")
    if pushes and _ready(ledger, "L3", "pod_diameter", "strut_width"):
        area = abs_loads.strut_front_area(ledger.ice_class, **ledger.numbers("thruster", "pod_diameter", "strut_width"))
        yield _case(ledger, "L3", area, "front of strut and pod", _angled(ledger, AXIAL))


def _end(ledger: Ledger, name: str, *, hub: bool) -> Iterator[LoadCase]:
    hub_keys = ("hub_diameter",) if hub else ()
    if _ready(ledger, name, "pod_diameter", needs=ledger.lacks("propeller", *hub_keys)):
        area = abs_loads.end_area(
            **ledger.numbers("thruster", "pod_diameter"), **ledger.numbers("propeller", *hub_keys)
        )
        yield _case(ledger, name, area, "hub" if hub else "end cap", AXIAL)


def _saturated_side(ledger: Ledger) -> Working | None:
    """The side area without a nozzle of unknown size, where pod and strut alone reach the most that counts."""
    if not side_area_needs(ledger) or ledger.lacks("thruster", *BODY_KEYS):
        return None
    side = abs_loads.side_area(**ledger.numbers("thruster", *BODY_KEYS))
    if abs_loads.loaded_area(ledger.ice_class, side).value >= side.value:
        return None
    return dataclasses.replace(side, notes=("The nozzle is left out, as pod and strut alone exceed 2·H².",))


def _transverse(ledger: Ledger) -> Iterator[LoadCase]:
    inputs, ice_class = ledger.inputs, ledger.ice_class
    saturated = _saturated_side(ledger)
    if _ready(ledger, "T1", "pod_length", needs=() if saturated else side_area_needs(ledger)):
        key = "thruster.side_area"
        side = given(inputs, key) if inputs.given(key) else saturated or estimated_side_area(ledger)
        spread = inputs.number("thruster.pod_length") * ice_class.ice_thickness
        place = f"unit's length, from the hull down to {ice_class.ice_thickness:g} m"
        yield _case(ledger, "T1", side, place, LATERAL, spread)
    if _ready(ledger, "T2", "pod_diameter", "pod_length"):
        area = abs_loads.side_end_area(**ledger.numbers("thruster", "pod_diameter", "pod_length"))
        yield (case := _case(ledger, "T2", area, "side of the pod's end", LATERAL))
        yield from _limited(ledger, case)
        yield from _on_nozzle(ledger, case, "nozzle_length")
    if _ready(ledger, "T3", "pod_length", "strut_length"):
        area = abs_loads.strut_side_area(ice_class, **ledger.numbers("thruster", "pod_length", "strut_length"))
        yield _case(ledger, "T3", area, "side of strut and pod", _angled(ledger, LATERAL))


def _limited(ledger: Ledger, case: LoadCase) -> Iterator[LoadCase]:
    name, needs = f"{case.name} limited", ledger.lacks("thruster", "off_centre_arm")
    if "steering_gear_limit" in ledger.loads and ledger.ready(f"limit.{case.name}", f"ABS load {name}", needs):
        arm = given(ledger.inputs, "thruster.off_centre_arm")
        working = abs_loads.limited_force(case.force, gear_limit=ledger["steering_gear_limit"], arm=arm)
        working = dataclasses.replace(working, notes=(f"F_0 is load {case.name}.",))
        yield load_case(name, working, case.area, place=case.place, direction=case.direction)
