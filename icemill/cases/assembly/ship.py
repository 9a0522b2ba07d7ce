"""The ship of a case."""

from icemill.cases.inputs import Inputs
from icemill.models.ship import Hull, Ship

_DIMENSIONS = ("length", "breadth", "draught", "entrance_angle", "entrance_length", "parallel_length")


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
