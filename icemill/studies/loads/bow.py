"""A polar ship's bow forces, and the accelerations for fastening its equipment."""

import dataclasses
import math
from collections.abc import Iterator

from icemill.cases.assembly.given import given
from icemill.cases.inputs import Inputs
from icemill.results.loads import Fastening
from icemill.rules import bow_forces
from icemill.rules.accelerations import longitudinal_acceleration, transverse_acceleration, vertical_acceleration
from icemill.rules.bow_forces import BowPart
from icemill.rules.working import Given
from icemill.studies.loads.ledger import Ledger

_GLANCING, _RAMMING = "Glancing force on the bow", "Vertical force on the bow"


def add_bow_loads(ledger: Ledger) -> tuple[Fastening, ...]:
    """F_NB and F_VB; then the accelerations at the waterline's ends and middle, and at each piece of equipment."""
    _add_glancing_force(ledger)
    _add_ramming_force(ledger)
    if "f_nb" not in ledger.loads and "f_vb" not in ledger.loads:
        ledger.ready("fastenings", "Accelerations for fastening", after=["f_nb", "f_vb"])
        return ()
    return tuple(_fastening(ledger, *place) for place in _places(ledger.inputs))


def _add_glancing_force(ledger: Ledger) -> None:
    inputs, ice_class = ledger.inputs, ledger.ice_class
    needs = (*ledger.lacks("ship", "displacement", "length"), *ledger.lacks("hull", "stem_angle", "bow_parts"))
    if not ledger.ready("f_nb", _GLANCING, needs):
        return
    parts, bulb = _bow_parts(inputs), inputs.flag("hull.bulb")
    if not bulb and bow_forces.is_icebreaking_bow(inputs.number("hull.stem_angle"), parts):
        ship = ledger.numbers("ship", "displacement", "length")
        brackish = inputs.flag("hull.brackish")
        ledger.loads["f_nb"] = bow_forces.icebreaking_bow_force(ice_class, parts, brackish=brackish, **ship)
    elif bow_forces.HULL_FACTORS[ice_class.name].crushing_vertical is None:
        ledger.refuse("f_nb", _GLANCING, "the rule covers a vertical-sided or bulbous bow only in PC6 and PC7")
    else:
        displacement = given(inputs, "ship.displacement")
        ledger.loads["f_nb"] = bow_forces.vertical_sided_bow_force(
            ice_class, parts, displacement=displacement, bulb=bulb
        )


def _bow_parts(inputs: Inputs) -> list[BowPart]:
    key, length = "hull.bow_parts", inputs.number("ship.length")
    table = inputs.table(key)
    for position in table["position"]:
        if not length / 2 <= position <= length:
            raise inputs.fault(
                key, f"found a position of {position:g} m; measure from aft, so {length / 2:g} to {length:g} m"
            )
    rows = zip(table["position"], table["waterline_angle"], table["frame_angle"], strict=True)
    return [BowPart(*(Given(value, key) for value in row)) for row in rows]


def _add_ramming_force(ledger: Ledger) -> None:
    inputs = ledger.inputs
    shape_keys = () if inputs.given("hull.bow_points") else ("hull.bow_shape|hull.bow_points", "hull.bow_length")
    ship, hull = ("displacement", "breadth"), ("waterplane_area", "stem_angle")
    needs = (*ledger.lacks("ship", "length", *ship), *ledger.lacks("hull", *hull), *inputs.missing(*shape_keys))
    if (inputs.case.hull.stem_angle or 0) >= bow_forces.STEEPEST_ICEBREAKING_STEM:
        ledger.refuse("f_vb", _RAMMING, "the formula is for a stem that rides up on the ice, at under 80°")
    elif ledger.ready("f_vb", _RAMMING, needs):
        fitted = inputs.given("hull.bow_points")
        shape = _fitted_shape(inputs) if fitted else ledger.numbers("hull", "bow_shape", "bow_length")
        numbers = ledger.numbers("ship", *ship) | ledger.numbers("hull", *hull) | shape
        force = bow_forces.ramming_force(ledger.ice_class, brackish=inputs.flag("hull.brackish"), **numbers)
        notes = ("c_eb and L_B are fitted to two points of the waterline.",) if fitted else ()
        ledger.loads["f_vb"] = dataclasses.replace(force, notes=notes)


def _fitted_shape(inputs: Inputs) -> dict[str, Given]:
    key, length, breadth = "hull.bow_points", inputs.number("ship.length"), inputs.number("ship.breadth")
    table = inputs.table(key)
    aft, fore = sorted(zip(table["position"], table["half_breadth"], strict=True))
    if not (aft[0] < fore[0] < length and 0 < fore[1] < aft[1] <= breadth / 2):
        raise inputs.fault(
            key,
            f"the points must lie aft of the stem at {length:g} m, with half-breadths that narrow towards it "
            f"from at most {breadth / 2:g} m",
        )
    try:
        exponent, bow_length = bow_forces.fit_bow_shape(fore, aft, length=length, breadth=breadth)
    except OverflowError:
        exponent, bow_length = 0.0, math.inf
    if exponent > 1 + 1e-9 or bow_length > length:
        raise inputs.fault(
            key,
            f"they give c_eb = {exponent:.3g} and a bow {bow_length:.3g} m long, but c_eb must be 0 to 1 and the bow "
            "shorter than the ship; choose other points, or give hull.bow_shape and hull.bow_length",
        )
    return {"bow_shape": Given(exponent, key), "bow_length": Given(bow_length, key)}


def _places(inputs: Inputs) -> Iterator[tuple[str, float, float]]:
    length = inputs.number("ship.length")
    yield from (("aft end", 0.0, 0.0), ("amidships", length / 2, 0.0), ("fore end", length, 0.0))
    for index in range(inputs.count("hull.equipment")):
        entry = f"hull.equipment.{index}"
        position = given(inputs, f"{entry}.position")
        if position > length:
            raise inputs.fault(position.key, f"found {position:g} m; it must be within ship.length, {length:g} m")
        yield inputs.text(f"{entry}.name"), position, given(inputs, f"{entry}.height")


def _fastening(ledger: Ledger, name: str, position: float, height: float) -> Fastening:
    inputs = ledger.inputs
    usual = inputs.flag("rules.icebreaker") or inputs.flag("rules.stern_first")
    astern = inputs.flag("hull.breaks_ice_astern", usual, "as icebreakers and ships run stern first do")
    ship = ledger.numbers("ship", "displacement", "length")
    longitudinal = vertical = transverse = None
    if "f_vb" in ledger.loads:
        stem = given(inputs, "hull.stem_angle")
        longitudinal = longitudinal_acceleration(force=ledger["f_vb"], stem_angle=stem, height=height, **ship)
        vertical = vertical_acceleration(force=ledger["f_vb"], position=position, astern=astern, **ship)
    if "f_nb" in ledger.loads:
        transverse = transverse_acceleration(force=ledger["f_nb"], position=position, astern=astern, **ship)
    return Fastening(
        name=name,
        position=float(position),
        height=float(height),
        longitudinal=longitudinal,
        vertical=vertical,
        transverse=transverse,
    )
