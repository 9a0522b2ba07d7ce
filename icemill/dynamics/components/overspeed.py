"""The highest shaft speed: near it the drives give no more torque than holds it."""

from typing import NamedTuple

from icemill.dynamics.components.water import InWake, water_loads
from icemill.dynamics.propulsion import UNLIMITED, Propulsion
from icemill.dynamics.stepping.component import Component, Instant

# The shaft closes on its highest speed with this time constant, in s, and counts as there within this share of it.
_CLOSING_TIME, _REACHED = 0.25, 0.995


class Limiter(NamedTuple):
    water: InWake
    max_speed: float
    gain: float
    take_off_torque: float
    drives: int


def _limit(limiter: Limiter, now: Instant) -> None:
    """It reads the load at the mean speed, so that it neither damps nor excites the line's vibration."""
    speed, kept = now.sensor.mean_speed, 1.0
    sense = -1.0 if speed < 0.0 else 1.0
    driving, room = sense * now.signal.motor_torque, limiter.gain * (limiter.max_speed - abs(speed))
    if limiter.max_speed < UNLIMITED and driving > room:
        water = water_loads(limiter.water, speed, now.state.ship_speed, now.signal.pitch_ratio)[1]
        allowed = max(sense * (water + now.signal.ice_torque) + limiter.take_off_torque + room, 0.0)
        kept = allowed / driving if driving > allowed else 1.0
    for k in range(limiter.drives):
        now.load.drive[k] *= kept
        if kept < 1.0:
            # A governor follows the torque that is given, so that it does not wind up.
            now.target.governor_reset[k] = now.load.drive[k]
    now.signal.motor_torque *= kept
    now.signal.power *= kept
    now.signal.at_limit = now.signal.at_limit if kept == 1.0 else 0.0
    now.signal.at_max_speed = 1.0 if abs(speed) > _REACHED * limiter.max_speed else 0.0


def overspeed_limiter(propulsion: Propulsion, water: InWake) -> Component:
    """It stands between the drives and an engine's cylinders, which fire at the torque that it leaves."""
    line = propulsion.line
    numbers = propulsion.max_speed, line.inertia.sum() / _CLOSING_TIME, line.take_off_torque
    limiter = Limiter._make([water, *map(float, numbers), len(propulsion.drives)])
    return Component(_limit, limiter, signals=("at_max_speed",))
