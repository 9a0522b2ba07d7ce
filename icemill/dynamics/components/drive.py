"""Motors, turbines and engines as sources of a mean torque, under power, torque or speed control."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from icemill.dynamics.propulsion import UNLIMITED, Envelope
from icemill.dynamics.stepping.component import (
    FEEDBACK_PER_STEP,
    Component,
    Instant,
    Port,
    Sensor,
    State,
    padded,
    records,
    steady_spread,
)
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import state_space
from icemill.models.drive import Drive, available_torque, governor_demand, governor_tuning
from icemill.models.numeric import TINY, Array, interpolate, where

POWER_CONTROL, TORQUE_CONTROL, SPEED_CONTROL = range(3)
_CONTROLS = {"power": POWER_CONTROL, "torque": TORQUE_CONTROL, "speed": SPEED_CONTROL}
# A maker's table meets the rated power only roughly, so nearly full power still counts as full.
_FULL_POWER_OF_TABLE = 0.98
UNUSED_LAG = 1e15
"""The time constant of a lag that a drive does not use."""


class Controller(NamedTuple):
    control: int
    power: float
    full_power: float
    gain: float
    load_step: float
    feels_vibration: bool


class Drives(NamedTuple):
    """One controller, and one row of the torque limit against speed, to a drive."""

    controllers: Sequence[Controller]
    limit_speeds: Array
    limit_torques: Array


def _equations(drives: Drives, now: Instant) -> None:
    """The orders are those of the start, and the bridge's shares scale them. A share below zero drives astern."""
    now.signal.motor_speed = now.sensor.drive_speed[0]
    now.signal.motor_torque, now.signal.power, now.signal.at_limit, now.signal.governor_load = 0.0, 0.0, 0.0, 0.0
    sense = -1.0 if now.signal.speed_share < 0.0 else 1.0
    for k in range(len(drives.controllers)):
        drive = drives.controllers[k]
        speed = now.sensor.drive_speed[k] if drive.feels_vibration else now.sensor.mean_speed
        limit = interpolate(abs(speed), drives.limit_speeds[k], drives.limit_torques[k])
        limit = min(limit, abs(now.state.air_supply[k]) + drive.load_step)
        if drive.control == POWER_CONTROL:
            power = min(abs(now.signal.power_share) * now.order.power[k], drive.power)
            demand = available_torque(abs(speed), power, limit)
        elif drive.control == TORQUE_CONTROL:
            demand = min(abs(now.signal.torque_share) * now.order.torque[k], limit)
        else:
            available = available_torque(abs(speed), drive.power, limit)
            error = sense * (now.signal.speed_share * now.order.speed - speed)
            demand = governor_demand(error, drive.gain, sense * now.state.governor_reset[k], available)
            now.signal.governor_load = max(now.signal.governor_load, demand / max(available, TINY))
        now.target.drive_torque[k] = sense * demand
        torque = now.lagged.drive_torque[k]
        now.target.governor_reset[k] = sense * demand
        now.target.air_supply[k] = torque
        now.load.drive[k] = torque
        now.signal.motor_torque += torque
        now.signal.power += torque * now.sensor.drive_speed[k]
        at_limit = where(demand >= limit, where(limit * abs(speed) < drive.full_power, 1.0, 0.0), 0.0)
        now.signal.at_limit = max(now.signal.at_limit, at_limit)


def drive_spread(line: Line, drive: Drive) -> Array:
    """An engine's cylinders share its mean torque."""
    masses = drive.firing.masses if drive.firing and line.segments else [drive.mass]
    return steady_spread(line, [line.nodes[name] for name in masses], "a drive")


def drives(line: Line, movers: Sequence[Drive], envelopes: Sequence[Envelope]) -> Component:
    """The drives. `running` gives their start."""
    total_power, controllers, reset_times = sum(drive.power for drive in movers), [], []
    for drive, envelope in zip(movers, envelopes, strict=True):
        gain, integral_time = governor_tuning(line.inertia.sum(), line.first_frequency, drive.response_time)
        own_gain = None if drive.gain is None else drive.gain * line.speed_ratios[drive.mass] ** 2
        reset_times.append((drive.integral_time or integral_time) if drive.control == "speed" else UNUSED_LAG)
        controllers.append(
            Controller(
                control=_CONTROLS[drive.control],
                power=envelope.power,
                full_power=drive.power * (_FULL_POWER_OF_TABLE if drive.torque_table else 1.0),
                gain=gain * drive.power / total_power if own_gain is None else own_gain,
                load_step=drive.load_step * max(envelope.torques) if drive.turbocharger_lag else UNLIMITED,
                feels_vibration=drive.damps_vibration or drive.kind == "diesel",
            )
        )
    spreads = [drive_spread(line, drive) for drive in movers]
    mobilities = [float(np.sum(column**2 / np.maximum(line.inertia, 1e-300))) for column in spreads]

    def feedback_step(speed: float, torque: float) -> float:
        steps = []
        for drive, controller, mobility in zip(movers, controllers, mobilities, strict=True):
            # Constant power is steepest at the lowest speed that it reaches.
            rate = (controller.gain if drive.control == "speed" else 2.0 * torque / speed) * mobility
            steps.append(FEEDBACK_PER_STEP * max(1.0 / rate, math.sqrt(drive.response_time / rate)))
        return min(steps)

    limits = padded([one.speeds for one in envelopes]), padded([one.torques for one in envelopes])
    return Component(
        _equations,
        Drives(records(Controller, controllers), *limits),
        sensors={"drive_speed": [Sensor(state_space(line).speeds[line.nodes[drive.mass]]) for drive in movers]},
        ports={"drive": [Port(column) for column in spreads]},
        states={
            "drive_torque": [State(drive.response_time) for drive in movers],
            "governor_reset": [State(time) for time in reset_times],
            "air_supply": [State(drive.turbocharger_lag or UNUSED_LAG) for drive in movers],
        },
        orders={"speed": 0.0, "power": [0.0] * len(movers), "torque": [0.0] * len(movers)},
        signals=("motor_speed", "motor_torque", "power", "at_limit", "governor_load"),
        feedback_step=feedback_step,
    )


def running(speed: Array, torques: Array, powers: Array) -> dict[str, Array]:
    """The start of drives that are steady at these torques and power settings: a row to a drive, a column to a run."""
    steady = dict.fromkeys(("drive", "drive_torque", "governor_reset", "air_supply", "torque"), torques)
    return steady | {"speed": speed, "power": powers}
