"""A propeller with its drives and line, and the steady states of the three together."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from icemill.dynamics.envelope import Envelope, highest_balance, refer_envelopes
from icemill.dynamics.structure.line import Line
from icemill.models.drive import Drive
from icemill.models.propeller import Propeller, bollard_speed, thrust_and_torque

# A propeller has stalled at this share of its bollard speed.
STALL_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Propulsion:
    """One propulsion line. Torques are the drives' sum, referred to the propeller, with any take-off's share in it."""

    propeller: Propeller
    drives: tuple[Drive, ...]
    line: Line

    @property
    def rated_power(self) -> float:
        return sum(drive.power for drive in self.drives)

    @cached_property
    def bollard_speed(self) -> float:
        propeller = self.propeller
        return bollard_speed(propeller.curves, propeller.diameter, self.rated_power, self.line.take_off_torque)

    @property
    def bollard_torque(self) -> float:
        return self.rated_power / self.bollard_speed

    @property
    def stall_speed(self) -> float:
        return STALL_SHARE * self.bollard_speed

    @cached_property
    def envelopes(self) -> list[Envelope]:
        return refer_envelopes(self.drives, self.line.speed_ratios, self.bollard_torque)

    def drive_torque(self, speed: float, power_share: float = 1.0) -> float:
        """min(P₀/ω, Q_lim), where P₀ is a share of the rated power."""
        return sum(envelope.torque(speed, power_share) for envelope in self.envelopes)

    def open_water(self, speed: float, inflow_speed: float) -> tuple[float, float]:
        """The propeller's thrust and torque."""
        return thrust_and_torque(self.propeller.curves, self.propeller.diameter, speed, inflow_speed)

    def steady_speed(
        self,
        inflow_speed: float,
        drive_torque: Callable[[float], float],
        ice_torque: Callable[[float], float] = lambda speed: 0.0,
    ) -> float | None:
        """The highest shaft speed at which the drive balances water, take-offs and ice, or None if there is none."""
        take_off = self.line.take_off_torque

        def surplus_in_water(speed: float) -> float:
            return drive_torque(speed) - take_off - self.open_water(speed, inflow_speed)[1]

        top = 1.05 * self.bollard_speed
        while surplus_in_water(top) >= 0.0:
            top *= 1.1
        return highest_balance(lambda speed: surplus_in_water(speed) - ice_torque(speed), top)
