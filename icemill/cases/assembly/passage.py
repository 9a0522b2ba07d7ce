"""What a case's method, direction and orders make of its transit."""

from dataclasses import replace
from typing import NamedTuple, TypeVar

from icemill.cases import schema
from icemill.cases.assembly.shaftline import points
from icemill.cases.inputs import KEY, Inputs, key_of
from icemill.dynamics.components.hull import IceResistance, ship_surge
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.steady import Running, steady_state
from icemill.models.constants import KNOT
from icemill.models.numeric import interpolate
from icemill.models.passage import Feed, Order, PitchControl, Ramming
from icemill.models.ship import KeelModel, Ship, level_ice_resistance

T = TypeVar("T")

USUAL_CALIBRATION = 0.4, 2.5
_RUN_UP_LENGTHS = 2


class Method(NamedTuple):
    """The defaults that `transit.method` sets."""

    keel_model: KeelModel
    sheet_milling: float
    feed_speed: float
    flushing: float


METHODS = {"fleet": Method("rubble", 0.0, 2.0 * KNOT, 0.25), "paper": Method("pressure", 1.0, 0.0, 0.0)}


def _by_method(inputs: Inputs, key: T | None, default: T) -> T:
    return inputs.need(key, default, f"the {inputs.read.transit.method} method")


def read_keel_model(inputs: Inputs) -> KeelModel:
    return _by_method(inputs, KEY.transit.keel_model, METHODS[inputs.case.transit.method].keel_model)


def read_feed(inputs: Inputs) -> Feed:
    usual = METHODS[inputs.case.transit.method]
    sheet = _by_method(inputs, KEY.ice.sheet_milling, usual.sheet_milling)
    return Feed(sheet, inputs.read.ice.keel_milling, _by_method(inputs, KEY.ice.feed_speed, usual.feed_speed))


def read_direction(inputs: Inputs, ship: Ship) -> str:
    if inputs.read.propeller.setback > ship.hull.length / 2.0:
        return inputs.need(KEY.transit.direction, "ahead", "the propeller is over half a length from the leading end")
    return inputs.need(KEY.transit.direction, "astern", "the propeller is near the leading end")


def facing(inputs: Inputs, ship: Ship, direction: str) -> tuple[Ship, float]:
    """The ship with the entrance of the end that leads, and how far behind that end the propeller lies."""
    hull, setback = ship.hull, inputs.read.propeller.setback
    from_stern = min(setback, hull.length - setback)
    if direction == "astern":
        return ship, from_stern
    bow = inputs.read.ship.bow
    own = {"entrance_angle": bow.entrance_angle, "waterline_angle": bow.waterline_angle}
    own |= {"entrance_length": bow.entrance_length, "parallel_length": bow.parallel_length}
    hull = hull._replace(**{name: value for name, value in own.items() if value is not None})
    return replace(ship, hull=hull), hull.length - from_stern


def read_pitch_control(inputs: Inputs, propulsion: Propulsion) -> PitchControl | None:
    """None for a fixed pitch, which is all that the `paper` method knows."""
    propeller = inputs.read.propeller
    if propeller.pitch_control != "controllable" or inputs.read.transit.method == "paper":
        return None
    combinator = [
        (power / propulsion.rated_power, speed) for power, speed in points(propeller.combinator, "power", "speed")
    ]
    if not combinator:
        why = "the speed at which the propeller absorbs the rated power at bollard"
        combinator = [(1.0, inputs.need(KEY.propeller.nominal_speed, propulsion.bollard_speed, why))]
    if min(speed for _, speed in combinator) <= 2.0 * propulsion.stall_speed:
        raise inputs.fault(
            KEY.propeller.combinator, "at a speed this low the shaft has stalled; start at the idling speed"
        )
    least_attack, idle = propeller.least_angle_of_attack, inputs.read.torsion.vibration.zero_pitch_torque
    return PitchControl(tuple(combinator), propeller.pitch_rate, least_attack, idle)


def read_capability(inputs: Inputs, direction: str) -> schema.IceCapability | None:
    """The stated capability that holds in this direction."""
    ship = inputs.read.ship
    tables = [ship.bow.ice_capability] * (direction == "ahead") + [ship.ice_capability]
    return next((table for table in tables if table.has("thickness")), None)


def read_layer_factor(inputs: Inputs, ship: Ship, running: Running, direction: str) -> float:
    """The factor on the solid layer's resistance that makes the stated capability steady at rated power."""
    if (capability := read_capability(inputs, direction)) is None:
        return 1.0
    key, thickness, speed = key_of(capability), capability.thickness or 0.0, capability.speed or 0.0
    state, surge = (
        steady_state(running._replace(power_share=1.0), speed, thickness),
        ship_surge(ship, running.propulsion),
    )
    spare = (
        surge.thrust_factor * state.thrust - interpolate(speed, surge.drag_speeds, surge.drag_coefficients) * speed**2
    )
    stated = f"{speed / KNOT:.3g} kn in {thickness:g} m of ice"
    if state.stalled:
        remedy = "Check the capability and the drive's torque limit, or lower ice.sheet_milling."
        raise inputs.fault(key, f"the propeller stalls in milling at {stated}. {remedy}")
    if spare <= 0.0:
        remedy = "Check the capability, ship.open_water_speed and the drive's highest speed."
        raise inputs.fault(
            key, f"the ship cannot make {stated}, as the water alone takes all its thrust there. {remedy}"
        )
    factor = float(spare / level_ice_resistance(ship.hull, thickness, speed))
    if not USUAL_CALIBRATION[0] <= factor <= USUAL_CALIBRATION[1]:
        inputs.warn(
            f"{key}: {stated} needs {factor:.2g} times the formula's resistance in level ice, where "
            f"{USUAL_CALIBRATION[0]:g} to {USUAL_CALIBRATION[1]:g} is usual. Check it, the power and the hull's angles."
        )
    return factor


def read_resistance(inputs: Inputs, ship: Ship, running: Running, direction: str, in_channel: bool) -> IceResistance:
    """``in_channel`` says whether the ship may back, and so meet its own channel."""
    leading = ship.propellers if direction == "astern" else inputs.read.ship.bow_propellers
    return IceResistance(
        layer_factor=read_layer_factor(inputs, ship, running, direction),
        channel_factor=(inputs.read if in_channel else inputs.case).transit.channel_factor,
        flushing=_by_method(inputs, KEY.transit.flushing, METHODS[inputs.case.transit.method].flushing),
        leading=leading,
    )


def read_orders(inputs: Inputs) -> tuple[Order, ...]:
    """The orders, which must let the run end."""
    table = inputs.read.transit
    orders = tuple(Order(one.power, one.time, one.position) for one in table.order)
    for index, (order, following) in enumerate(zip(orders, [*orders[1:], None], strict=False)):
        waits_for_ever = following is None or (order.power == 0.0 and following.position is not None)
        if order.power <= 0.0 and waits_for_ever and table.duration is None:
            remedy = "Give transit.duration, or follow it with an order ahead at a time."
            raise inputs.fault(KEY.transit.order[index].power, f"after this order the run might never end. {remedy}")
    return orders


def read_ramming(inputs: Inputs, ship: Ship) -> Ramming | None:
    if not inputs.given(KEY.transit.ramming) or inputs.read.transit.ramming.allowed is False:
        return None
    table = inputs.read.transit.ramming
    run_up = inputs.need(key_of(table).run_up, _RUN_UP_LENGTHS * ship.hull.length, f"{_RUN_UP_LENGTHS} ship lengths")
    return Ramming(run_up, table.most, table.speed)
