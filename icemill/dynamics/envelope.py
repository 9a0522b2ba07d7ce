"""Drives referred to propeller speed: what torque they can give, and where that balances a load."""

import math
from bisect import bisect
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from icemill.models.drive import Drive, available_torque
from icemill.models.numeric import interpolate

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
