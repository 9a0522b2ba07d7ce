"""A case's ship, and its transit through the ice."""

from dataclasses import replace

from icemill.cases.assembly import passage
from icemill.cases.assembly.ice import milling_keys, read_milling, read_track, track_keys
from icemill.cases.assembly.propulsion import propulsion_keys, read_propulsion
from icemill.cases.assembly.shaftline import drive_tables, points
from icemill.cases.inputs import KEY, Inputs, Keys, either
from icemill.cases.limits import MAX_TRACK_LENGTH
from icemill.dynamics.propulsion import UNLIMITED, Propulsion
from icemill.dynamics.steady import Running
from icemill.dynamics.transit import Transit
from icemill.models.constants import DEGREE
from icemill.models.ice import IceTrack
from icemill.models.milling import Impacts, rule_impacts
from icemill.models.ship import Hull, Ship

_LENGTHS_WITH_NO_RIDGE = 5
_MAX_SPEED_SHARE = 1.05
_USUAL_WATERLINE_ANGLE = 35 * DEGREE
_SHIP = KEY.ship
_HULL = (_SHIP.length, _SHIP.breadth, _SHIP.draught, _SHIP.entrance_angle, _SHIP.entrance_length, _SHIP.parallel_length)


def transit_keys(inputs: Inputs, *, limited: bool = True) -> Keys:
    """The keys that `read_transit` needs."""
    return (*propulsion_keys(inputs, limited=limited), *ship_keys(inputs), *_ice_keys(inputs), KEY.transit.entry_speed)


def _ice_keys(inputs: Inputs) -> Keys:
    return (*track_keys(inputs), *milling_keys(inputs))


def read_transit(
    inputs: Inputs, *, limited: bool = True, line_and_ship: tuple[Propulsion, Ship] | None = None
) -> Transit:
    """``limited=False`` lifts the torque limit. ``line_and_ship`` are the case's, if they are read already."""
    inputs.require(*(_ice_keys(inputs) if line_and_ship else transit_keys(inputs, limited=limited)))
    propulsion, ship = line_and_ship or (read_governed_line(inputs, limited=limited), read_ship(inputs))
    table, ice, milling = inputs.read.transit, read_track(inputs), read_milling(inputs)
    if milling.setback > ship.hull.length:
        inputs.warn(
            f"propeller.setback: {milling.setback:g} m puts the propeller outside the ship's {ship.hull.length:g} m, "
            "so the run may end before it has milled the last keel."
        )
    direction = passage.read_direction(inputs, ship)
    ship, setback = passage.facing(inputs, ship, direction)
    milling, feed = milling._replace(setback=setback), passage.read_feed(inputs)
    running = Running(
        propulsion, milling, feed, ship.wake_fraction, pitch=passage.read_pitch_control(inputs, propulsion)
    )
    orders, ramming = passage.read_orders(inputs), passage.read_ramming(inputs, ship)
    manoeuvres, impacts = bool(orders or ramming), _read_impacts(inputs, propulsion)
    scatter = table.impact_scatter if impacts else 0.0
    return Transit(
        propulsion=propulsion,
        ship=ship,
        ice=ice,
        milling=milling,
        entry_speed=inputs.need(KEY.transit.entry_speed),
        distance=_read_distance(inputs, ice, ship.hull.length),
        keel_model=passage.read_keel_model(inputs),
        keel_factor=table.keel_factor,
        power_share=_read_power_share(inputs, propulsion.rated_power),
        impacts=impacts,
        impact_scatter=scatter,
        seed=table.seed if scatter else 0,
        longest_time=table.max_duration,
        method=table.method,
        direction=direction,
        feed=feed,
        resistance=passage.read_resistance(inputs, ship, running, direction, manoeuvres),
        orders=orders,
        reversal_time=(inputs.read if manoeuvres else inputs.case).drive.reversal_time,
        ramming=ramming,
        duration=table.duration,
        pitch=running.pitch,
    )


def read_governed_line(inputs: Inputs, *, limited: bool = True, steady: bool = False) -> Propulsion:
    """`read_propulsion`, with the highest speed that its drives allow in a transit."""
    propulsion, speeds = read_propulsion(inputs, limited=limited, steady=steady), []
    for keys, drive in zip(drive_tables(inputs), propulsion.drives, strict=True):
        ratio, nominal = propulsion.line.speed_ratios.get(drive.mass, 1.0), inputs.case.propeller.nominal_speed
        if nominal or inputs.given(keys.max_speed):
            usual = nominal and _MAX_SPEED_SHARE * nominal * ratio
            speeds.append(inputs.need(keys.max_speed, usual, "105 % of the nominal speed") / ratio)
            if speeds[-1] <= 2.0 * propulsion.stall_speed:
                found = "at this speed the propeller has all but stalled"
                raise inputs.fault(keys.max_speed, f"{found}. Give it at the drive's own shaft, and check its unit.")
    return replace(propulsion, max_speed=min(speeds, default=UNLIMITED))


def _read_impacts(inputs: Inputs, propulsion: Propulsion) -> Impacts | None:
    has_springs = bool(propulsion.line.segments)
    usual = ("elastic", "the case has a shaftline") if has_springs else ("rigid", "the case has no springs")
    if inputs.need(KEY.transit.shaftline, *usual) == "rigid":
        return None
    if not has_springs:
        message = 'found "elastic", but the case has no springs. Add them under [shaftline], or write "rigid".'
        raise inputs.fault(KEY.transit.shaftline, message)
    try:
        return rule_impacts(inputs.read.transit.impact_case, propulsion.propeller.blades)
    except ValueError as error:
        remedy = 'Set transit.shaftline = "rigid" to run without them.'
        raise inputs.fault(KEY.propeller.blades, f"{error} {remedy}") from None


def _read_distance(inputs: Inputs, ice: IceTrack, length: float) -> float:
    toe = ice.far_toe
    if toe is None:
        usual = _LENGTHS_WITH_NO_RIDGE * length, f"{_LENGTHS_WITH_NO_RIDGE} ship lengths, as there is no ridge"
    else:
        usual = toe + length, "until the whole ship has cleared the last ridge"
    distance = inputs.need(KEY.transit.distance, *usual)
    keels = KEY.ice.profile if ice.profile else KEY.ice.ridge
    if distance <= 0.0:
        message = f"the last keel ends at {toe:g} m, so the ship starts clear of it at 0 m. Move it ahead of the start."
        raise inputs.fault(keels, message)
    if distance > MAX_TRACK_LENGTH + length:
        found = f"the track is {distance / 1e3:.4g} km long, and the limit is {MAX_TRACK_LENGTH / 1e3:g} km"
        raise inputs.fault(keels, f"{found}. Check the positions, the keel angles and ship.length.")
    if toe is not None and distance < toe + length:
        inputs.warn(f"transit.distance ends the run at {distance:g} m, before the ship clears the last keel.")
    return distance


def _read_power_share(inputs: Inputs, rated_power: float) -> float:
    power = inputs.need(KEY.transit.power, rated_power, "the rated power")
    if power > rated_power * (1.0 + 1e-9):
        message = f"found {power / 1e3:g} kW; it cannot be more than the rated {rated_power / 1e3:g} kW of drive.power"
        raise inputs.fault(KEY.transit.power, message)
    return power / rated_power


def ship_keys(inputs: Inputs) -> Keys:
    """The keys that `read_ship` needs."""
    return (_SHIP.displacement, *_HULL, _SHIP.propellers, either(_SHIP.open_water_speed, _SHIP.resistance))


def read_ship(inputs: Inputs) -> Ship:
    """The ship, with the entrance that [ship] describes."""
    inputs.require(*ship_keys(inputs))
    ship = inputs.read.ship
    return Ship(
        hull=Hull._make([*map(inputs.need, _HULL), inputs.need(_SHIP.waterline_angle, _USUAL_WATERLINE_ANGLE)]),
        displacement=inputs.need(_SHIP.displacement),
        added_mass=ship.added_mass,
        propellers=inputs.need(_SHIP.propellers),
        thrust_deduction=ship.thrust_deduction,
        wake_fraction=ship.wake_fraction,
        open_water_speed=ship.open_water_speed,
        resistance=points(ship.resistance, "speed", "resistance"),
    )
