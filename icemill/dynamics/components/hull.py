"""The ship in surge, under its thrust and the resistance of water, solid ice and keels."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from icemill.dynamics.components.ice import Track, ice_at
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.stepping.component import INTEGRAL, Component, Instant, State, under_way
from icemill.errors import CaseError, Fault
from icemill.models.constants import BESET, PASSED
from icemill.models.numeric import Array, interpolate, sample
from icemill.models.ship import Hull, Ship, keel_resistance, level_ice_resistance

BESET_SPEED = 0.01
# A ship that starts from rest has this long, in s, to gather way.
GETTING_UNDER_WAY = 30.0
# The ship moves no further than this in one step, in m, so that it meets every change in the ice.
_LONGEST_ADVANCE = 0.1


class Surge(NamedTuple):
    """The ship. Its open-water resistance over V² is the curve `drag_speeds`, `drag_coefficients`."""

    hull: Hull
    mass: float
    thrust_factor: float
    inflow_factor: float
    drag_speeds: Array
    drag_coefficients: Array


class Passage(NamedTuple):
    ship: Surge
    track: Track
    end: float


class Log(NamedTuple):
    end: float


def _surge(passage: Passage, now: Instant) -> None:
    """While an engine settles, the ship is held."""
    ship, track, position, speed = passage.ship, passage.track, now.state.position, now.state.ship_speed
    water = interpolate(speed, ship.drag_speeds, ship.drag_coefficients) * speed * speed
    layer = level_ice_resistance(ship.hull, ice_at(track, position)[0], speed)
    keel = keel_resistance(sample(track.keel, (position - track.origin) * track.per_metre), speed, track.keel_exponent)
    acceleration = (ship.thrust_factor * now.signal.thrust - water - layer - keel) / ship.mass
    moving = under_way(now.sensor.propeller_angle)
    now.rate.ship_speed, now.rate.position = moving * acceleration, moving * speed

    now.margin.passed = passage.end - position
    now.margin.beset = max(speed - BESET_SPEED, min(acceleration, GETTING_UNDER_WAY - now.time))
    now.signal.position, now.signal.ship_speed = position, speed
    now.signal.water_resistance, now.signal.layer_resistance, now.signal.keel_resistance = water, layer, keel


def _note_where(log: Log, now: Instant) -> None:
    come, to_go = now.state.position, log.end - now.state.position
    now.signal.at_limit_come, now.signal.at_limit_to_go = now.signal.at_limit * come, now.signal.at_limit * to_go
    now.signal.off_design_come = now.signal.off_design * come
    now.signal.off_design_to_go = now.signal.off_design * to_go


def hull(ship: Surge, track: Track, entry_speed: float, distance: float) -> Component:
    """A ship that enters at position 0, and has passed at `distance`."""
    return Component(
        _surge,
        Passage(ship, track, float(distance)),
        states={"ship_speed": State(INTEGRAL, entry_speed), "position": State(INTEGRAL)},
        signals=("position", "ship_speed", "water_resistance", "layer_resistance", "keel_resistance"),
        endings=(PASSED, BESET),
        feedback_step=lambda speed, torque: _LONGEST_ADVANCE / max(entry_speed, 4.0),
    )


def ship_log(distance: float) -> Component:
    """While a condition holds: how far the ship has come, and has still to go. Their peaks bound where it held."""
    signals = "at_limit_come", "at_limit_to_go", "off_design_come", "off_design_to_go"
    return Component(_note_where, Log(float(distance)), signals=signals)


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
