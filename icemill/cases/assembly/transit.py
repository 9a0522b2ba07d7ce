"""A case's ship, and its transit through the ice."""

from icemill.cases.assembly.ice import ice_keys, read_ice
from icemill.cases.assembly.propulsion import propulsion_keys, read_propulsion
from icemill.cases.inputs import Inputs
from icemill.cases.limits import MAX_TRACK_LENGTH
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.transit import Transit
from icemill.models.ice import IceTrack
from icemill.models.impacts import Impacts, rule_impacts
from icemill.models.ship import Hull, Ship

_SHIP_LENGTHS_WITH_NO_RIDGE = 5
_DIMENSIONS = ("length", "breadth", "draught", "entrance_angle", "entrance_length", "parallel_length")


def transit_keys(inputs: Inputs, *, limited: bool = True) -> tuple[str, ...]:
    """The keys that `read_transit` needs."""
    return (*propulsion_keys(inputs, limited=limited), *ship_keys(inputs), *ice_keys(inputs), "transit.entry_speed")


def read_transit(
    inputs: Inputs, *, limited: bool = True, line_and_ship: tuple[Propulsion, Ship] | None = None
) -> Transit:
    """``limited=False`` lifts the torque limit. ``line_and_ship`` are the case's, if they are read already."""
    if line_and_ship is None:
        inputs.require(*transit_keys(inputs, limited=limited))
    propulsion, ship = line_and_ship or (read_propulsion(inputs, limited=limited), read_ship(inputs))
    ice, milling = read_ice(inputs)
    if milling.setback > ship.hull.length:
        inputs.warn(
            f"propeller.setback: {milling.setback:g} m puts the propeller outside the ship's {ship.hull.length:g} m, "
            "so the run may end before it has milled the last keel."
        )
    impacts = _read_impacts(inputs, propulsion)
    scatter = inputs.number("transit.impact_scatter") if impacts else 0.0
    return Transit(
        propulsion=propulsion,
        ship=ship,
        ice=ice,
        milling=milling,
        entry_speed=inputs.number("transit.entry_speed"),
        distance=_read_distance(inputs, ice, ship.hull.length),
        keel_model=inputs.value("transit.keel_model"),
        keel_factor=inputs.number("transit.keel_factor"),
        power_share=_read_power_share(inputs, propulsion.rated_power),
        impacts=impacts,
        impact_scatter=scatter,
        seed=inputs.integer("transit.seed") if scatter else 0,
        longest_time=inputs.number("transit.max_duration"),
    )


def _read_impacts(inputs: Inputs, propulsion: Propulsion) -> Impacts | None:
    has_springs = bool(propulsion.line.segments)
    usual = ("elastic", "the case has a shaftline") if has_springs else ("rigid", "the case has no springs")
    if inputs.text("transit.shaftline", *usual) == "rigid":
        return None
    if not has_springs:
        message = 'found "elastic", but the case has no springs. Add them under [shaftline], or write "rigid".'
        raise inputs.fault("transit.shaftline", message)
    try:
        return rule_impacts(inputs.integer("transit.impact_case"), propulsion.propeller.blades)
    except ValueError as error:
        raise inputs.fault(
            "propeller.blades", f'{error} Set transit.shaftline = "rigid" to run without them.'
        ) from None


def _read_distance(inputs: Inputs, ice: IceTrack, length: float) -> float:
    toe = ice.far_toe
    if toe is None:
        usual = (
            _SHIP_LENGTHS_WITH_NO_RIDGE * length,
            f"{_SHIP_LENGTHS_WITH_NO_RIDGE} ship lengths, as there is no ridge",
        )
    else:
        usual = toe + length, "until the whole ship has cleared the last ridge"
    distance = inputs.number("transit.distance", *usual)
    keels = "ice.profile" if ice.profile else "ice.ridge"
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
    power = inputs.number("transit.power", rated_power, "the rated power")
    if power > rated_power * (1.0 + 1e-9):
        message = f"found {power / 1e3:g} kW; it cannot be more than the rated {rated_power / 1e3:g} kW of drive.power"
        raise inputs.fault("transit.power", message)
    return power / rated_power


def ship_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_ship` needs. Only the rubble keel model needs the waterline angle."""
    names = ["displacement", *_DIMENSIONS, "propellers", "open_water_speed|ship.resistance"]
    if inputs.case.transit.keel_model == "rubble":
        names.append("waterline_angle")
    return tuple(f"ship.{name}" for name in names)


def read_ship(inputs: Inputs) -> Ship:
    """The ship. Its hull's waterline angle is 0 if the case does not give it."""
    inputs.require(*ship_keys(inputs))
    dimensions = {name: inputs.number(f"ship.{name}") for name in _DIMENSIONS}
    table = inputs.optional_table("ship.resistance")
    return Ship(
        hull=Hull(**dimensions, waterline_angle=inputs.optional_number("ship.waterline_angle") or 0.0),
        displacement=inputs.number("ship.displacement"),
        added_mass=inputs.number("ship.added_mass"),
        propellers=inputs.integer("ship.propellers"),
        thrust_deduction=inputs.number("ship.thrust_deduction"),
        wake_fraction=inputs.number("ship.wake_fraction"),
        open_water_speed=inputs.optional_number("ship.open_water_speed"),
        resistance=tuple(zip(table["speed"], table["resistance"], strict=True)) if table else (),
    )
