"""The water at the propeller: by its open-water curves, or by the propeller law where the ship's speed is held."""

import math
from functools import partial
from typing import NamedTuple

from icemill.dynamics.stepping.component import FEEDBACK_PER_STEP, Component, Instant
from icemill.dynamics.structure.line import Line
from icemill.models.propeller import OpenWater, Propeller, advance_ratio, propeller_law_torque, thrust_and_torque
from icemill.models.shaftline import archer_remainder


class InWake(NamedTuple):
    curves: OpenWater
    diameter: float
    inflow_factor: float
    archer_number: float


class PropellerLaw(NamedTuple):
    archer_number: float


def _by_curves(water: InWake, now: Instant) -> None:
    speed, inflow = now.sensor.propeller_speed, now.state.ship_speed * water.inflow_factor
    now.signal.thrust, torque = thrust_and_torque(water.curves, water.diameter, speed, inflow)
    now.signal.hydrodynamic_torque = torque
    now.signal.advance_ratio = advance_ratio(inflow, speed, water.diameter)
    now.load.propeller += torque + _damping_torque(water.archer_number, torque, speed, now.sensor.mean_speed)


def _by_law(water: PropellerLaw, now: Instant) -> None:
    speed = now.sensor.propeller_speed
    torque = propeller_law_torque(speed, now.setting.torque_coefficient)
    now.load.propeller += torque + _damping_torque(water.archer_number, torque, speed, now.sensor.mean_speed)


def _damping_torque(archer_number: float, torque: float, speed: float, mean_speed: float) -> float:
    """The damping that an Archer number adds, which follows the operating point."""
    return archer_remainder(archer_number, torque, speed) * (speed - mean_speed) if archer_number > 0.0 else 0.0


def open_water(line: Line, propeller: Propeller, wake_fraction: float) -> Component:
    """The thrust and torque at the ship's speed."""
    constants = InWake(propeller.curves, float(propeller.diameter), 1.0 - wake_fraction, float(line.archer_number))
    signals = "thrust", "hydrodynamic_torque", "advance_ratio"
    return Component(_by_curves, constants, signals=signals, feedback_step=partial(_feedback_step, line))


def propeller_law(line: Line) -> Component:
    """A torque of the setting `torque_coefficient` times the square of the speed."""
    constants, step = PropellerLaw(float(line.archer_number)), partial(_feedback_step, line)
    return Component(_by_law, constants, settings={"torque_coefficient": 0.0}, feedback_step=step)


def _feedback_step(line: Line, speed: float, torque: float) -> float:
    archer = max(line.archer_number * math.pi / 60.0, 1.0)
    return float(FEEDBACK_PER_STEP * line.inertia[line.propeller] * speed / (2.0 * archer * torque))
