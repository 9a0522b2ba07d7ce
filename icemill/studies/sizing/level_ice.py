"""The speed that a ship makes in level ice at rated power, under the case's method, with either end leading."""

from dataclasses import dataclass, replace

import numpy as np

from icemill.cases.assembly import passage
from icemill.cases.assembly.transit import read_governed_line
from icemill.cases.inputs import Inputs
from icemill.dynamics.components.hull import Surge, ship_surge
from icemill.dynamics.steady import Running, SteadyState, steady_state
from icemill.models.constants import BESET, STALLED
from icemill.models.milling import TORQUE_RADIUS, angle_of_attack
from icemill.models.numeric import holds_up_to, interpolate
from icemill.models.passage import Feed
from icemill.models.ship import Ship, level_ice_resistance
from icemill.results.sizing import TORQUE_LIMITED, LevelIce
from icemill.studies.sizing.steady import JUMP, JUST_PAST, SPEED_PRECISION, Motor, SteadyMilling

FULL_POWER, SPEED_LIMITED = "full power", "speed-limited"
_THICKEST, _THICKNESS_PRECISION = 10.0, 1e-3
_POINTS, _SEARCH_POINTS = 31, 25
_ROUND_OFF = 1e-6


@dataclass(frozen=True, eq=False)
class _ShipInIce:
    """A ship that makes steady way in ice of one thickness. `fastest` is beyond any speed that it can make."""

    running: Running
    surge: Surge
    fastest: float
    layer_factor: float = 1.0
    thickness: float = 0.0

    def in_ice(self, thickness: float) -> "_ShipInIce":
        return replace(self, thickness=thickness)

    def propeller(self, ship_speed: float) -> SteadyState:
        """At rest if the drive cannot turn it."""
        state = steady_state(self.running, ship_speed, self.thickness)
        return state._replace(speed=0.0, thrust=0.0) if state.stalled else state

    def accelerates(self, ship_speed: float) -> bool:
        surge = self.surge
        water = interpolate(ship_speed, surge.drag_speeds, surge.drag_coefficients) * ship_speed**2
        ice = self.layer_factor * level_ice_resistance(surge.hull, self.thickness, ship_speed)
        return surge.thrust_factor * self.propeller(ship_speed).thrust > water + ice

    def ship_speed(self) -> float:
        """The first balance that a ship meets as it gathers way from rest."""
        found = holds_up_to(self.accelerates, np.linspace(0.0, self.fastest, _SEARCH_POINTS).tolist(), SPEED_PRECISION)
        return self.fastest if found is None else found

    def state(self, ship_speed: float) -> str:
        propulsion, speed = self.running.propulsion, self.propeller(ship_speed).speed
        if self.propeller(ship_speed + JUST_PAST).speed <= (1.0 - JUMP) * speed:
            return STALLED
        if ship_speed == 0.0:
            return BESET
        if speed >= propulsion.max_speed:
            return SPEED_LIMITED
        margin = Motor(propulsion).margin(propulsion.rated_power / speed, speed)
        return TORQUE_LIMITED if margin is not None and margin < -_ROUND_OFF else FULL_POWER

    def off_design(self, ship_speed: float) -> bool:
        state = self.propeller(ship_speed)
        blades = self.running.milling._replace(pitch_ratio=state.pitch_ratio)
        return state.ice_torque > 0.0 and angle_of_attack(blades, TORQUE_RADIUS, ship_speed, state.speed) < 0.0


def open_water_speed(steady: SteadyMilling, ship: Ship) -> float:
    """The ship's stated speed, or the one at which its resistance table balances the thrust."""
    running = Running(steady.propulsion, steady.milling, Feed(), ship.wake_fraction)
    afloat = _ShipInIce(running, ship_surge(ship, steady.propulsion), steady.fastest)
    return ship.open_water_speed or afloat.ship_speed()


def level_ice_speeds(inputs: Inputs, steady: SteadyMilling, ship: Ship) -> tuple[LevelIce, LevelIce]:
    """In the case's direction, and in the other."""
    propulsion = read_governed_line(inputs, limited=steady.motor.limit is not None, steady=True)
    feed, pitch = passage.read_feed(inputs), passage.read_pitch_control(inputs, propulsion)
    running = Running(propulsion, steady.milling, feed, ship.wake_fraction, pitch=pitch)
    curves: dict[object, LevelIce] = {}

    def going(direction: str) -> LevelIce:
        leading, stated = passage.facing(inputs, ship, direction)[0], passage.read_capability(inputs, direction)
        factor = passage.read_layer_factor(inputs, leading, running, direction)
        if (alike := (leading.hull, factor)) not in curves:
            curves[alike] = _curve(_ShipInIce(running, ship_surge(leading, propulsion), steady.fastest, factor))
        curve = replace(curves[alike], direction=direction)
        if stated is None:
            return curve
        return replace(curve, stated_thickness=stated.thickness, stated_speed=stated.speed, resistance_factor=factor)

    own = passage.read_direction(inputs, ship)
    return going(own), going("ahead" if own == "astern" else "astern")


def _curve(ship: _ShipInIce) -> LevelIce:
    """From open water to the ice in which the ship cannot get under way."""
    limit = holds_up_to(
        lambda thickness: ship.in_ice(thickness).accelerates(0.0),
        np.linspace(0.0, _THICKEST, _SEARCH_POINTS).tolist(),
        _THICKNESS_PRECISION,
    )
    thicknesses = np.linspace(0.0, _THICKEST if limit is None else limit + _THICKNESS_PRECISION, _POINTS)
    points = [(each, each.ship_speed()) for each in map(ship.in_ice, thicknesses.tolist())]
    return LevelIce(
        thickness=thicknesses,
        ship_speed=np.array([speed for _, speed in points]),
        propeller_speed=np.array([each.propeller(speed).speed for each, speed in points]),
        state=tuple(each.state(speed) for each, speed in points),
        off_design=np.array([each.off_design(speed) for each, speed in points]),
        limiting_thickness=limit,
    )
