"""Steady milling at rated power: the overtorque against ship speed, and the speed that a motor permits.

A slower propeller meets the ice at a worse angle, so the balance can fold: past some ship speed its highest solution
vanishes, and the overtorque jumps to a solution at which the blade is off-design.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from icemill.dynamics.propulsion import Propulsion
from icemill.errors import ComputationError
from icemill.models.milling import TORQUE_RADIUS, Milling, angle_of_attack, milling_torque
from icemill.models.search import holds_up_to
from icemill.results.sizing import Need, Needs, SpeedLimit
from icemill.studies.sizing.needs import Motor

# In m/s. Speeds are found to within the first, and the second steps across what was found.
SPEED_PRECISION, JUST_PAST = 1e-6, 1e-5
# A change of the propeller's speed by this share over that step is a jump.
JUMP = 0.01
_SEARCH_POINTS = 40


@dataclass(frozen=True, eq=False)
class SteadyMilling:
    """A propeller that mills ice of one thickness without end. `contact_factor` is K_S."""

    propulsion: Propulsion
    milling: Milling
    thickness: float
    contact_factor: float
    wake_fraction: float = 0.0

    def with_milling(self, **changes: float) -> "SteadyMilling":
        return replace(self, milling=self.milling._replace(**changes))

    def attack(self, ship_speed: float, speed: float) -> float:
        return angle_of_attack(self.milling, TORQUE_RADIUS, ship_speed, speed)

    def ice_torque(self, ship_speed: float, speed: float) -> float:
        return milling_torque(self.milling, self.attack(ship_speed, speed), self.thickness, self.contact_factor)

    def inflow(self, ship_speed: float) -> float:
        return ship_speed * (1.0 - self.wake_fraction)

    def propeller_speed(self, ship_speed: float) -> float:
        """The highest ω at which P/ω balances water, take-offs and ice, with no torque limit."""
        power = self.propulsion.rated_power
        speed = self.propulsion.steady_speed(
            self.inflow(ship_speed), lambda speed: power / speed, lambda speed: self.ice_torque(ship_speed, speed)
        )
        if speed is None:
            raise ComputationError("Rated power cannot turn the propeller. Check drive.power and ice.strength.")
        return speed

    def need(self, ship_speed: float) -> Need:
        speed = self.propeller_speed(ship_speed)
        torque, off_design = self.propulsion.rated_power / speed, self.attack(ship_speed, speed) < 0.0
        return Motor(self.propulsion).need(ship_speed, self.milling.strength, torque, speed, off_design)

    def needs(self, ship_speed: float) -> Needs:
        def need_at(strength_factor: float, speed_factor: float) -> Need:
            return self.with_milling(strength=strength_factor * self.milling.strength).need(speed_factor * ship_speed)

        return Motor(self.propulsion).needs(need_at)

    @property
    def fastest(self) -> float:
        """A ship speed beyond any that this propeller gives: three times its pitch speed at bollard."""
        return 3.0 * self.milling.pitch_ratio * self.milling.diameter * self.propulsion.bollard_speed / math.tau

    @cached_property
    def off_design_speed(self) -> float | None:
        """The last ship speed before the angle of attack turns negative."""
        return holds_up_to(
            lambda ship_speed: self.attack(ship_speed, self.propeller_speed(ship_speed)) >= 0.0,
            np.linspace(0.0, self.fastest, _SEARCH_POINTS).tolist(),
            SPEED_PRECISION,
        )

    def jumps_past(self, ship_speed: float) -> bool:
        return self.propeller_speed(ship_speed + JUST_PAST) < (1.0 - JUMP) * self.propeller_speed(ship_speed)

    def speed_limit(self) -> SpeedLimit:
        """The lowest ship speed at which the motor reaches its limit. The search ends where off-design begins."""
        motor, end = Motor(self.propulsion), self.off_design_speed

        def within_limit(ship_speed: float) -> bool:
            speed = self.propeller_speed(ship_speed)
            margin = motor.margin(self.propulsion.rated_power / speed, speed)
            return margin is None or margin > 0.0

        last = self.fastest if end is None else end
        found = holds_up_to(within_limit, np.linspace(0.0, last, _SEARCH_POINTS).tolist(), SPEED_PRECISION)
        at_fold = found is None and not within_limit(last + JUST_PAST)
        return SpeedLimit(
            permissible_speed=last if at_fold else found,
            off_design_speed=end,
            at_fold=at_fold and self.jumps_past(last),
        )
