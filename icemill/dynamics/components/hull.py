"""The ship in surge, under its thrust and the resistance of water, solid ice and keels."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from icemill.dynamics.components.bridge import BESET_SPEED, GETTING_UNDER_WAY
from icemill.dynamics.components.ice import Track, ice_at, ice_profiles
from icemill.dynamics.propulsion import UNLIMITED, Propulsion
from icemill.dynamics.stepping.component import INTEGRAL, Component, Instant, Profile, State
from icemill.errors import CaseError, Fault
from icemill.models.constants import BESET, PASSED
from icemill.models.numeric import Array, clip, interpolate, sample
from icemill.models.passage import flushing_speed
from icemill.models.ship import Hull, Ship, keel_resistance, level_ice_resistance

# Ice that holds a ship brings its last motion to rest with this time constant, in s.
_HOLDING_TIME = 0.1
# The ship moves no further than this in one step, in m, so that it meets every change in the ice.
_LONGEST_ADVANCE = 0.1
# K_T/K_Q of a usual propeller, which is near enough for choosing a step.
_THRUST_OVER_TORQUE = 6.0


class Surge(NamedTuple):
    """The ship. Its open-water resistance over V² is the curve `drag_speeds`, `drag_coefficients`."""

    hull: Hull
    mass: float
    thrust_factor: float
    inflow_factor: float
    drag_speeds: Array
    drag_coefficients: Array


class IceResistance(NamedTuple):
    """The factors on the solid layer's resistance, and on all of the ice's in a broken channel.

    `flushing` is c, and `leading` the number of propellers that flush the keel.
    """

    layer_factor: float = 1.0
    channel_factor: float = 0.1
    flushing: float = 0.0
    leading: float = 0.0


class Passage(NamedTuple):
    ship: Surge
    track: Track
    ice: IceResistance
    diameter: float
    end: float


class Log(NamedTuple):
    track: Track
    end: float


def _surge(passage: Passage, now: Instant) -> None:
    """While the line's vibration settles, the ship is held."""
    ship, track, ice = passage.ship, passage.track, passage.ice
    position, speed, size = now.state.position, now.state.ship_speed, abs(now.state.ship_speed)
    place, thrust = (position - track.origin) * track.per_metre, now.signal.thrust
    water = interpolate(size, ship.drag_speeds, ship.drag_coefficients) * speed * size
    layer = ice.layer_factor * level_ice_resistance(ship.hull, ice_at(track, position)[0], size)
    keel = sample(track.keel, place)
    keel = keel_resistance(keel, size, track.keel_exponent) if keel > 0.0 else 0.0
    broken = ice.channel_factor * (layer + keel)
    if now.signal.in_channel > 0.0:
        layer, keel = ice.channel_factor * layer, ice.channel_factor * keel
    elif keel > 0.0 and thrust > 0.0 and ice.flushing * ice.leading > 0.0:
        rubble = sample(track.rubble, place)
        flushed = flushing_speed(ice.flushing, ice.leading, passage.diameter, thrust, ship.hull.breadth, rubble)
        keel *= 1.0 - flushed / speed if speed > flushed else 0.0
    push = ship.thrust_factor * thrust - water
    ahead, astern = (push - layer - keel) / ship.mass, (push + broken) / ship.mass

    if now.order.manoeuvring > 0.0:
        # Ice opposes the motion, and holds a ship at rest for as long as the thrust is less than it.
        acceleration = clip(-speed / _HOLDING_TIME, min(ahead, astern), astern)
        moving_off = ahead if now.order.lever > 0.0 else -astern
        now.margin.beset = max(max(size - BESET_SPEED, moving_off), now.order.held_by - now.time)
    else:
        acceleration, least = ahead, BESET_SPEED if now.signal.in_channel > 0.0 else now.order.least_speed
        now.margin.beset = max(speed - least, min(acceleration, GETTING_UNDER_WAY - now.time))
    now.rate.ship_speed, now.rate.position = now.under_way * acceleration, now.under_way * speed
    now.margin.passed = passage.end - position
    now.signal.position, now.signal.ship_speed = position, speed
    sense = -1.0 if speed < 0.0 else 1.0
    now.signal.water_resistance = water
    now.signal.layer_resistance, now.signal.keel_resistance = sense * layer, sense * keel


def _note(log: Log, now: Instant) -> None:
    come, to_go, speed = now.state.position, log.end - now.state.position, now.state.ship_speed
    now.signal.off_design_come = now.signal.off_design * come
    now.signal.off_design_to_go = now.signal.off_design * to_go
    now.signal.among_keels = 1.0 if log.track.near_toe <= max(come, now.order.furthest) < log.track.far_toe else 0.0
    now.signal.backing_in_ice = 1.0 if speed < -BESET_SPEED and now.signal.layer_resistance != 0.0 else 0.0
    now.signal.torque_under_way = now.signal.motor_torque * (1.0 - now.order.manoeuvring)
    now.signal.limit_under_way = now.signal.at_limit * (1.0 - now.order.manoeuvring)
    now.signal.limit_under_way_come = now.signal.limit_under_way * come
    now.signal.limit_under_way_to_go = now.signal.limit_under_way * to_go
    now.signal.off_design_under_way = now.signal.off_design * (1.0 - now.order.manoeuvring)
    now.signal.first_ship_speed = UNLIMITED if now.order.has_reversed > 0.0 else speed
    now.signal.first_shaft_speed = UNLIMITED if now.order.has_reversed > 0.0 else now.sensor.mean_speed


def hull(passage: Passage, entry_speed: float) -> Component:
    """A ship that enters at position 0, and has passed at the passage's end."""
    ship, track, ice = passage.ship, passage.track, passage.ice

    def feedback_step(speed: float, torque: float) -> float:
        """A flushed keel's resistance rises steeply from nothing, above the speed at which its rubble is cleared."""
        longest = _LONGEST_ADVANCE / max(entry_speed, 4.0)
        if ice.flushing * ice.leading == 0.0 or not track.keel.any():
            return longest
        thrust = _THRUST_OVER_TORQUE * torque / passage.diameter
        creeping = flushing_speed(
            ice.flushing, ice.leading, passage.diameter, thrust, ship.hull.breadth, track.rubble.max()
        )
        return min(
            longest, 0.25 * ship.mass * creeping / keel_resistance(track.keel.max(), creeping, track.keel_exponent)
        )

    return Component(
        _surge,
        passage,
        states={"ship_speed": State(INTEGRAL, entry_speed), "position": State(INTEGRAL)},
        signals=("position", "ship_speed", "water_resistance", "layer_resistance", "keel_resistance"),
        endings=(PASSED, BESET),
        feedback_step=feedback_step,
        profiles=lambda: [
            *ice_profiles(track, 0.0),
            Profile("position", track.origin, 1 / track.per_metre, track.keel),
        ],
    )


def ship_log(track: Track, distance: float) -> Component:
    """Signals of which only an extreme or the integral is used.

    While a condition holds, `_come` and `_to_go` are how far the ship has come and has still to go, so their peaks
    bound where it held. The `first_` speeds are those before any stop or reversal, which `_under_way` leaves out.
    """
    where = (
        "limit_under_way_come",
        "limit_under_way_to_go",
        "off_design_come",
        "off_design_to_go",
        "among_keels",
        "backing_in_ice",
    )
    signals = (
        *where,
        "torque_under_way",
        "limit_under_way",
        "off_design_under_way",
        "first_ship_speed",
        "first_shaft_speed",
    )
    return Component(_note, Log(track, float(distance)), signals=signals)


@lru_cache(maxsize=2)
def ship_surge(ship: Ship, propulsion: Propulsion) -> Surge:
    """The ship's mass and drag. With no resistance table, the drag balances the thrust at the open-water speed."""
    thrust_factor, inflow_factor = ship.propellers * (1.0 - ship.thrust_deduction), 1.0 - ship.wake_fraction
    resistance = [(speed, force) for speed, force in ship.resistance if speed > 0.0]
    if not resistance and ship.open_water_speed:
        inflow = ship.open_water_speed * inflow_factor
        shaft_speed = propulsion.steady_speed(inflow, lambda speed: propulsion.rated_power / speed)
        thrust = propulsion.open_water(shaft_speed, inflow)[0] if shaft_speed else 0.0
        if thrust <= 0.0:
            message = "the propeller gives no thrust at this speed under rated power. Check it, and the pitch_ratio."
            raise CaseError([Fault("ship.open_water_speed", message)])
        resistance = [(ship.open_water_speed, thrust_factor * thrust)]
    speeds, forces = np.array(resistance, dtype=float).T.copy()
    mass = ship.displacement * (1.0 + ship.added_mass)
    return Surge(Hull(*map(float, ship.hull)), mass, thrust_factor, inflow_factor, speeds, forces / speeds**2)
