"""The ship's steady speed in level ice, at rated power and within the given motor's envelope."""

from dataclasses import dataclass, replace

import numpy as np

from icemill.dynamics.transit import ship_surge
from icemill.dynamics.transit_equations import Surge
from icemill.models.constants import BESET, STALLED
from icemill.models.numeric import holds_up_to, interpolate
from icemill.models.ship import Ship, level_ice_resistance
from icemill.results.sizing import TORQUE_LIMITED, LevelIce
from icemill.studies.sizing.motor import Motor
from icemill.studies.sizing.steady import JUMP, JUST_PAST, SPEED_PRECISION, SteadyMilling

FULL_POWER = "full power"
_THICKEST, _THICKNESS_PRECISION = 10.0, 1e-3
_POINTS, _SEARCH_POINTS = 31, 25


@dataclass(frozen=True, eq=False)
class _ShipInIce:
    """A ship that makes steady way in ice of one thickness."""

    steady: SteadyMilling
    surge: Surge

    def in_ice(self, thickness: float) -> "_ShipInIce":
        return replace(self, steady=replace(self.steady, thickness=thickness))

    def propeller_speed(self, ship_speed: float) -> float:
        """0 if the drive cannot turn the propeller."""
        steady, propulsion = self.steady, self.steady.propulsion
        speed = propulsion.steady_speed(
            steady.inflow(ship_speed), propulsion.drive_torque, lambda speed: steady.ice_torque(ship_speed, speed)
        )
        return speed if speed is not None and speed > propulsion.stall_speed else 0.0

    def accelerates(self, ship_speed: float) -> bool:
        steady, surge, speed = self.steady, self.surge, self.propeller_speed(ship_speed)
        thrust = steady.propulsion.open_water(speed, steady.inflow(ship_speed))[0] if speed else 0.0
        water = interpolate(ship_speed, surge.drag_speeds, surge.drag_coefficients) * ship_speed**2
        return surge.thrust_factor * thrust > water + level_ice_resistance(surge.hull, steady.thickness, ship_speed)

    def ship_speed(self) -> float:
        """The first balance that a ship meets as it gathers way from rest."""
        fastest = self.steady.fastest
        found = holds_up_to(self.accelerates, np.linspace(0.0, fastest, _SEARCH_POINTS).tolist(), SPEED_PRECISION)
        return fastest if found is None else found

    def state(self, ship_speed: float) -> str:
        propulsion, speed = self.steady.propulsion, self.propeller_speed(ship_speed)
        if self.propeller_speed(ship_speed + JUST_PAST) <= (1.0 - JUMP) * speed:
            return STALLED
        if ship_speed == 0.0:
            return BESET
        margin = Motor(propulsion).margin(propulsion.rated_power / speed, speed)
        return TORQUE_LIMITED if margin is not None and margin < 0.0 else FULL_POWER


def _ship_in_ice(steady: SteadyMilling, ship: Ship) -> _ShipInIce:
    return _ShipInIce(replace(steady, contact_factor=steady.milling.sheet_factor), ship_surge(ship, steady.propulsion))


def open_water_speed(steady: SteadyMilling, ship: Ship) -> float:
    """The ship's stated speed, or the one at which its resistance table balances the thrust."""
    return ship.open_water_speed or _ship_in_ice(steady, ship).in_ice(0.0).ship_speed()


def level_ice_speeds(steady: SteadyMilling, ship: Ship) -> LevelIce:
    """From open water to the ice in which the ship cannot get under way."""
    under_way = _ship_in_ice(steady, ship)
    limit = holds_up_to(
        lambda thickness: under_way.in_ice(thickness).accelerates(0.0),
        np.linspace(0.0, _THICKEST, _SEARCH_POINTS).tolist(),
        _THICKNESS_PRECISION,
    )
    thicknesses = np.linspace(0.0, _THICKEST if limit is None else limit + _THICKNESS_PRECISION, _POINTS)
    points = [(each, each.ship_speed()) for each in map(under_way.in_ice, thicknesses.tolist())]
    speeds = [each.propeller_speed(ship_speed) for each, ship_speed in points]
    attacks = [steady.attack(ship_speed, speed) for (_, ship_speed), speed in zip(points, speeds, strict=True)]
    return LevelIce(
        thickness=thicknesses,
        ship_speed=np.array([ship_speed for _, ship_speed in points]),
        propeller_speed=np.array(speeds),
        state=tuple(each.state(ship_speed) for each, ship_speed in points),
        off_design=(np.array(attacks) < 0.0) & (thicknesses > 0.0),
        limiting_thickness=limit,
    )
