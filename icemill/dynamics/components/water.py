"""The water at the propeller: by its open-water curves, or by the propeller law where the ship's speed is held."""

import math
from functools import partial
from typing import NamedTuple

from icemill.dynamics.propulsion import Propulsion, on_own_curves
from icemill.dynamics.stepping.component import FEEDBACK_PER_STEP, Component, Instant
from icemill.dynamics.structure.line import Line
from icemill.models.four_quadrants import Quadrants, four_quadrant_loads, quadrants_of
from icemill.models.passage import PitchControl
from icemill.models.propeller import OpenWater, advance_ratio, propeller_law_torque, thrust_and_torque
from icemill.models.shaftline import archer_remainder


class InWake(NamedTuple):
    """The propeller's own `curves` hold up to the advance ratio of `zero_thrust`."""

    curves: OpenWater
    quadrants: Quadrants
    zero_thrust: float
    diameter: float
    design_pitch: float
    inflow_factor: float
    archer_number: float
    damps: bool


class PropellerLaw(NamedTuple):
    archer_number: float
    damps: bool


def water_loads(water: InWake, speed: float, ship_speed: float, pitch_ratio: float) -> tuple[float, float]:
    """The thrust and the torque."""
    inflow, pitch_share = ship_speed * water.inflow_factor, pitch_ratio / water.design_pitch
    if on_own_curves(water.zero_thrust, water.diameter, speed, inflow, pitch_share):
        return thrust_and_torque(water.curves, water.diameter, speed, inflow)
    return four_quadrant_loads(water.quadrants, water.diameter, speed, inflow, pitch_share)


def _by_curves(water: InWake, now: Instant) -> None:
    """Where the propeller has a damping of its own, that is the water's, so the torque follows the mean speed."""
    speed = now.sensor.propeller_speed if water.damps else now.sensor.mean_speed
    now.signal.thrust, torque = water_loads(water, speed, now.state.ship_speed, now.signal.pitch_ratio)
    now.signal.hydrodynamic_torque = torque
    now.signal.advance_ratio = advance_ratio(now.state.ship_speed * water.inflow_factor, speed, water.diameter)
    now.load.propeller += torque + _damping_torque(water.archer_number, torque, speed, now.sensor.mean_speed)


def _by_law(water: PropellerLaw, now: Instant) -> None:
    speed = now.sensor.propeller_speed if water.damps else now.sensor.mean_speed
    torque = propeller_law_torque(speed, now.setting.torque_coefficient)
    now.load.propeller += torque + _damping_torque(water.archer_number, torque, speed, now.sensor.mean_speed)


def _damping_torque(archer_number: float, torque: float, speed: float, mean_speed: float) -> float:
    """The damping that an Archer number adds, which follows the operating point."""
    return archer_remainder(archer_number, torque, speed) * (speed - mean_speed) if archer_number > 0.0 else 0.0


def in_wake(propulsion: Propulsion, wake_fraction: float, pitch: PitchControl | None) -> InWake:
    propeller, line = propulsion.propeller, propulsion.line
    numbers = propulsion.zero_thrust, propeller.diameter, propeller.pitch_ratio, 1.0 - wake_fraction, line.archer_number
    quadrants = quadrants_of(propeller, pitch.zero_pitch_torque if pitch else None)
    return InWake._make([propeller.curves, quadrants, *map(float, numbers), line.water_damps])


def open_water(line: Line, water: InWake) -> Component:
    """The thrust and torque at the ship's speed, in all four quadrants."""
    signals = "thrust", "hydrodynamic_torque", "advance_ratio"
    # A rigid line has no Archer number.
    constants = water._replace(archer_number=float(line.archer_number))
    return Component(_by_curves, constants, signals=signals, feedback_step=partial(_feedback_step, line))


def propeller_law(line: Line) -> Component:
    """A torque of the setting `torque_coefficient` times the square of the speed."""
    constants, step = PropellerLaw(float(line.archer_number), line.water_damps), partial(_feedback_step, line)
    return Component(_by_law, constants, settings={"torque_coefficient": 0.0}, feedback_step=step)


def _feedback_step(line: Line, speed: float, torque: float) -> float:
    archer = max(line.archer_number * math.pi / 60.0, 1.0)
    return float(FEEDBACK_PER_STEP * line.inertia[line.propeller] * speed / (2.0 * archer * torque))
