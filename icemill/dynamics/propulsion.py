"""A propeller with its drives and line: what torque the drives can give, and the steady states of the three."""

import math
from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from icemill.dynamics.structure.line import Line
from icemill.models.drive import Drive, available_torque
from icemill.models.four_quadrants import four_quadrant_loads, quadrants_of, zero_thrust
from icemill.models.numeric import interpolate
from icemill.models.passage import PitchControl
from icemill.models.propeller import Propeller, bollard_speed, thrust_and_torque

# A propeller has stalled at this share of its bollard speed.
STALL_SHARE = 0.05
# Stands for "no limit" where infinity would turn a product into NaN.
UNLIMITED = 1e150
_SEARCH_STEPS = 50


@dataclass(frozen=True)
class Envelope:
    """The lesser of `power`/ω and the torque curve `speeds`, `torques`. A maker's table alone limits its drive."""

    rated_power: float
    power: float
    speeds: tuple[float, ...]
    torques: tuple[float, ...]

    def torque(self, speed: float, power_share: float = math.inf) -> float:
        """The torque at a speed, with the power held to a share of the rated one."""
        power = min(self.power, power_share * self.rated_power)
        above = bisect(self.speeds, speed)  # a maker's table may be long
        near = slice(max(above - 1, 0), above + 1)
        return available_torque(speed, power, interpolate(speed, self.speeds[near], self.torques[near]))


def refer_envelopes(drives: Sequence[Drive], speed_ratios: dict[str, float], bollard_torque: float) -> list[Envelope]:
    """Each drive's envelope at propeller speed. Drives share the bollard torque as they share the rated power."""
    total_power = sum(drive.power for drive in drives)
    envelopes = []
    for drive in drives:
        ratio = speed_ratios[drive.mass]
        if drive.torque_table:
            speeds, torques = zip(*((n / ratio, q * ratio) for n, q in drive.torque_table), strict=True)
            envelopes.append(Envelope(drive.power, UNLIMITED, speeds, torques))
            continue
        limit = UNLIMITED
        if drive.torque_limit is not None:
            limit = drive.torque_limit * ratio
        elif drive.overtorque is not None:
            limit = drive.overtorque * bollard_torque * drive.power / total_power
        envelopes.append(Envelope(drive.power, drive.power, (0.0,), (limit,)))
    return envelopes


def largest_torque(envelopes: Sequence[Envelope]) -> float | None:
    """The most that the drives give together at any speed, or None if they have no limit."""
    speeds = {speed for envelope in envelopes for speed in envelope.speeds}
    if any(max(envelope.torques) >= UNLIMITED for envelope in envelopes):
        return None
    return max(sum(envelope.torque(speed) for envelope in envelopes) for speed in speeds)


def highest_balance(surplus: Callable[[float], float], top: float) -> float | None:
    """The highest speed below `top` at which a torque surplus, negative from `top` up, is zero. None if it never is."""
    from scipy.optimize import brentq, minimize_scalar

    speeds = [top * (1.0 - k / _SEARCH_STEPS) for k in range(_SEARCH_STEPS)] + [top * 1e-6]
    found = [surplus(top)]
    for k in range(1, len(speeds)):
        found.append(surplus(speeds[k]))
        if found[k] >= 0.0:
            return float(brentq(surplus, speeds[k], speeds[k - 1], rtol=1e-14))
        # A hump that just reaches zero can hide between two samples.
        if k >= 2 and found[k] < found[k - 1] >= found[k - 2]:
            hump = minimize_scalar(lambda speed: -surplus(speed), bounds=(speeds[k], speeds[k - 2]))
            if hump.fun <= 0.0:
                return float(brentq(surplus, hump.x, speeds[k - 2], rtol=1e-14))
    return None


def on_own_curves(zero_thrust: float, diameter: float, speed: float, inflow_speed: float, pitch_share: float) -> bool:
    """Whether a propeller works between bollard and the advance ratio of zero thrust, at its design pitch."""
    return pitch_share > 1.0 - 1e-9 and 0.0 <= math.tau * inflow_speed <= zero_thrust * speed * diameter


@dataclass(frozen=True, eq=False)
class Propulsion:
    """One propulsion line. Torques are the drives' sum, referred to the propeller, with any take-off's share in it."""

    propeller: Propeller
    drives: tuple[Drive, ...]
    line: Line
    max_speed: float = UNLIMITED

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

    @cached_property
    def zero_thrust(self) -> float:
        return zero_thrust(self.propeller.curves)

    def open_water(
        self, speed: float, inflow_speed: float, pitch: PitchControl | None = None, pitch_share: float = 1.0
    ) -> tuple[float, float]:
        """The propeller's thrust and torque. A controllable `pitch` may be set at a share of its design pitch."""
        curves, diameter = self.propeller.curves, self.propeller.diameter
        if on_own_curves(self.zero_thrust, diameter, speed, inflow_speed, pitch_share):
            return thrust_and_torque(curves, diameter, speed, inflow_speed)
        quadrants = quadrants_of(self.propeller, pitch.zero_pitch_torque if pitch else None)
        return four_quadrant_loads(quadrants, diameter, speed, inflow_speed, pitch_share)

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
