"""What the rules ask of the hull: a polar ship's bow forces and accelerations, and a Baltic ship's minimum power."""

import math
from collections.abc import Iterator
from dataclasses import replace

from icemill.cases import schema
from icemill.cases.assembly.rules import PROPELLER, has_controllable_pitch, read_stated_class, read_term, read_terms
from icemill.cases.assembly.shaftline import power_keys, rated_power
from icemill.cases.inputs import KEY, Inputs, either
from icemill.results.loads import Fastening
from icemill.rules import hull_loads, minimum_power
from icemill.rules.working import Given
from icemill.studies.loads.propeller import LoadTable

_SHIP, _HULL = KEY.ship, KEY.hull


def add_bow_loads(loads: LoadTable) -> tuple[Fastening, ...]:
    """F_NB and F_VB; then the accelerations at the waterline's ends and middle, and at each piece of equipment."""
    _add_glancing_force(loads)
    _add_ramming_force(loads)
    if "f_nb" not in loads and "f_vb" not in loads:
        loads.ready("fastenings", "Accelerations for fastening", after=["f_nb", "f_vb"])
        return ()
    return tuple(_fastening(loads, *place) for place in _places(loads.inputs))


def _add_glancing_force(loads: LoadTable) -> None:
    inputs, ice_class, name = loads.inputs, loads.ice_class, "Glancing force on the bow"
    if not loads.ready("f_nb", name, _SHIP.displacement, _SHIP.length, _HULL.stem_angle, _HULL.bow_parts):
        return
    parts, bulb = _bow_parts(inputs), inputs.read.hull.bulb
    if not bulb and hull_loads.is_icebreaking_bow(inputs.need(_HULL.stem_angle), parts):
        ship = read_terms(inputs, _SHIP.displacement, _SHIP.length)
        loads["f_nb"] = hull_loads.icebreaking_bow_force(ice_class, parts, brackish=inputs.read.hull.brackish, **ship)
    elif hull_loads.HULL_FACTORS[ice_class.name].crushing_vertical is None:
        loads.refuse("f_nb", name, "the rule covers a vertical-sided or bulbous bow only in PC6 and PC7")
    else:
        displacement = read_term(inputs, _SHIP.displacement)
        loads["f_nb"] = hull_loads.vertical_sided_bow_force(ice_class, parts, displacement=displacement, bulb=bulb)


def _bow_parts(inputs: Inputs) -> list[hull_loads.BowPart]:
    key, length, table = str(_HULL.bow_parts), inputs.need(_SHIP.length), inputs.need(_HULL.bow_parts)
    for position in table["position"]:
        if not length / 2 <= position <= length:
            message = f"found a position of {position:g} m; measure from aft, so {length / 2:g} to {length:g} m"
            raise inputs.fault(key, message)
    rows = zip(table["position"], table["waterline_angle"], table["frame_angle"], strict=True)
    return [hull_loads.BowPart(*(Given(value, key) for value in row)) for row in rows]


def _add_ramming_force(loads: LoadTable) -> None:
    inputs, name, fitted = loads.inputs, "Vertical force on the bow", loads.inputs.given(_HULL.bow_points)
    keys = (_SHIP.displacement, _SHIP.breadth, _HULL.waterplane_area, _HULL.stem_angle)
    shape_keys = () if fitted else (either(_HULL.bow_shape, _HULL.bow_points), _HULL.bow_length)
    if (inputs.case.hull.stem_angle or 0) >= hull_loads.STEEPEST_ICEBREAKING_STEM:
        loads.refuse("f_vb", name, "the formula is for a stem that rides up on the ice, at under 80°")
    elif loads.ready("f_vb", name, _SHIP.length, *keys, *shape_keys):
        shape = _fitted_shape(inputs) if fitted else read_terms(inputs, _HULL.bow_shape, _HULL.bow_length)
        terms = read_terms(inputs, *keys) | shape
        force = hull_loads.ramming_force(loads.ice_class, brackish=inputs.read.hull.brackish, **terms)
        notes = ("c_eb and L_B are fitted to two points of the waterline.",) if fitted else ()
        loads["f_vb"] = replace(force, notes=(*force.notes, *notes))


def _fitted_shape(inputs: Inputs) -> dict[str, Given]:
    length, breadth = inputs.need(_SHIP.length), inputs.need(_SHIP.breadth)
    key, table = str(_HULL.bow_points), inputs.need(_HULL.bow_points)
    aft, fore = sorted(zip(table["position"], table["half_breadth"], strict=True))
    if not (aft[0] < fore[0] < length and 0 < fore[1] < aft[1] <= breadth / 2):
        raise inputs.fault(
            key,
            f"the points must lie aft of the stem at {length:g} m, with half-breadths that narrow towards it "
            f"from at most {breadth / 2:g} m",
        )
    try:
        exponent, bow_length = hull_loads.fit_bow_shape(fore, aft, length=length, breadth=breadth)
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
    length = inputs.need(_SHIP.length)
    yield from (("aft end", 0.0, 0.0), ("amidships", length / 2, 0.0), ("fore end", length, 0.0))
    for index, equipment in enumerate(inputs.read.hull.equipment):
        position = read_term(inputs, _HULL.equipment[index].position)
        if position > length:
            raise inputs.fault(position.key, f"found {position:g} m; it must be within ship.length, {length:g} m")
        yield equipment.name, position, read_term(inputs, _HULL.equipment[index].height)


def _fastening(loads: LoadTable, name: str, position: float, height: float) -> Fastening:
    inputs = loads.inputs
    usual = inputs.read.rules.icebreaker or inputs.read.rules.stern_first
    astern = inputs.need(_HULL.breaks_ice_astern, usual, "as icebreakers and ships run stern first do")
    ship, rules = read_terms(inputs, _SHIP.displacement, _SHIP.length), loads.ice_class.rules
    along = up = across = None
    if "f_vb" in loads:
        stem = read_term(inputs, _HULL.stem_angle)
        along = hull_loads.longitudinal_acceleration(
            force=loads["f_vb"], stem_angle=stem, height=height, rules=rules, **ship
        )
        up = hull_loads.vertical_acceleration(
            force=loads["f_vb"], position=position, astern=astern, rules=rules, **ship
        )
    if "f_nb" in loads:
        across = hull_loads.transverse_acceleration(
            force=loads["f_nb"], position=position, astern=astern, rules=rules, **ship
        )
    return Fastening(
        name=name, position=float(position), height=float(height), longitudinal=along, vertical=up, transverse=across
    )


def add_minimum_power(loads: LoadTable) -> None:
    """The channel resistances and the power. They keep the ship's own class, even if its plant is designed as IA."""
    inputs, ice_class, name = loads.inputs, read_stated_class(loads.inputs), "Minimum power of the ship"
    _add_resistance(loads, "upper", _SHIP, _HULL)
    _add_resistance(loads, "lower", _HULL.lower, _HULL.lower)
    if (inputs.case.ship.propellers or 0) > minimum_power.MOST_PROPELLERS:
        loads.refuse("minimum_power", name, "the rule covers ships with one to three propellers")
        return
    pitch_control = () if inputs.case.drive.kind == "electric" else (PROPELLER.pitch_control,)
    waterlines = ("r_ch_upper", "r_ch_lower") if inputs.given(_HULL.lower) else ("r_ch_upper",)
    if not loads.ready("minimum_power", name, _SHIP.propellers, PROPELLER.diameter, *pitch_control, after=waterlines):
        return
    diameter, propellers = read_term(inputs, PROPELLER.diameter), inputs.need(_SHIP.propellers)
    flexible = inputs.read.drive.kind == "electric" or has_controllable_pitch(inputs)
    least = minimum_power.minimum_power(
        ice_class, [loads[one] for one in waterlines], diameter=diameter, propellers=propellers, flexible_drive=flexible
    )
    if not inputs.given(_HULL.lower):
        note = "The minimum power is that of the upper ice waterline alone. The lower one may need more"
        inputs.warn(f"{note}: give hull.lower.")
        least = replace(least, notes=(f"{note}.",))
    loads["minimum_power"] = least
    if not inputs.missing(*power_keys(inputs)) and (installed := rated_power(inputs) * propellers) < least.value:
        inputs.warn(
            f"drive.power: the ship's {installed / 1e3:.0f} kW is less than the {least.value / 1e3:.0f} kW "
            f"that {ice_class.name} requires."
        )


def _add_resistance(loads: LoadTable, which: str, body: schema.Ship | schema.LowerWaterline, bow: schema.Bow) -> None:
    inputs, ice_class = loads.inputs, read_stated_class(loads.inputs)
    keys = [body.draught, body.parallel_length, bow.bow_waterplane_area, bow.bow_rake, bow.waterline_angle]
    bulb = {}
    if minimum_power.has_consolidated_layer(ice_class):
        bulb = {"stem_angle": Given(math.pi / 2, str(_HULL.bulb))} if inputs.read.hull.bulb else {}
        keys += [bow.bow_length] if bulb else [bow.bow_length, bow.stem_angle]
    load, name = f"r_ch_{which}", f"Channel resistance at the {which} ice waterline"
    if loads.ready(load, name, _SHIP.length, _SHIP.breadth, *keys):
        waterline = minimum_power.Waterline(**read_terms(inputs, *keys), **bulb)
        ship = read_terms(inputs, _SHIP.length, _SHIP.breadth)
        loads[load] = replace(minimum_power.channel_resistance(ice_class, waterline, **ship), name=name)
