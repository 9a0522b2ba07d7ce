"""A diesel's cylinders: the gas and inertia torques that they add to its mean torque."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from icemill.dynamics.components.drive import drive_spread
from icemill.dynamics.stepping.component import Component, Instant, Port, Sensor, Tones, padded, records, spread
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import state_space
from icemill.models.drive import Drive, between_loads, place_in_cycle
from icemill.models.numeric import Array, sample


class Crankshaft(NamedTuple):
    """One engine, which is the drive of this number. Its cylinders follow on from `first_cylinder`."""

    drive: int
    first_cylinder: int
    cylinders: int
    speed_ratio: float
    cycle: float
    angle_steps: int
    load_rows: int
    rows_per_torque: float


class Engines(NamedTuple):
    """The tables of torque have one row to an engine. They are referred, and each cycle ends with its first point."""

    crankshafts: Sequence[Crankshaft]
    firing_angles: Array
    gas_torques: Array
    reciprocating_torques: Array


def _equations(engines: Engines, now: Instant) -> None:
    for k in range(len(engines.crankshafts)):
        engine = engines.crankshafts[k]
        speed, load = now.sensor.drive_speed[engine.drive], now.load.drive[engine.drive] * engine.rows_per_torque
        crank_angle = engine.speed_ratio * now.sensor.crank_angle[k] + now.setting.crank_phase[k]
        for cylinder in range(engine.first_cylinder, engine.first_cylinder + engine.cylinders):
            place = place_in_cycle(crank_angle - engines.firing_angles[cylinder], engine.cycle, engine.angle_steps)
            gas = between_loads(engines.gas_torques[k], place, load, engine.load_rows, engine.angle_steps + 1)
            now.load.cylinder[cylinder] = gas + speed * speed * sample(engines.reciprocating_torques[k], place)


def engines(line: Line, drives: Sequence[Drive]) -> Component:
    """The cylinders of those drives that have any. A rigid line feels no firing pulses.

    The setting `crank_phase` is an engine's crank angle where the propeller's is zero.
    """
    firings = {k: drive.firing for k, drive in enumerate(drives) if drive.firing and line.segments}
    crankshafts, sensors, gas, reciprocating = [], [], [], []
    ports: list[Port] = []
    for k, firing in firings.items():
        ratio, (rows, steps) = line.speed_ratios[drives[k].mass], firing.gas.shape
        per_torque = (rows - 1) / (firing.highest_torque * ratio)
        crankshafts.append(Crankshaft(k, len(ports), len(firing.masses), ratio, firing.cycle, steps, rows, per_torque))
        ports += [Port(spread(line, [line.nodes[name]], "a cylinder")) for name in firing.masses]
        sensors.append(Sensor(line.transmission @ drive_spread(line, drives[k]) @ state_space(line).twists, True))
        gas.append(np.hstack([firing.gas, firing.gas[:, :1]]).ravel() * ratio)
        reciprocating.append(np.append(firing.reciprocating, firing.reciprocating[0]) * ratio**3)

    def tones(speed: float) -> list[Tones]:
        found = []
        for engine, firing in zip(crankshafts, firings.values(), strict=True):
            crank_speed = speed * engine.speed_ratio
            pulse = (firing.gas[-1] + crank_speed**2 * firing.reciprocating) * engine.speed_ratio
            amplitudes = 2.0 * np.abs(np.fft.rfft(pulse))[1:] / len(pulse)
            frequencies = np.arange(1, len(amplitudes) + 1) * crank_speed * math.tau / firing.cycle
            own = ports[engine.first_cylinder : engine.first_cylinder + engine.cylinders]
            found += [Tones(port.spread, frequencies, amplitudes) for port in own]
        return found

    angles = np.array([angle for firing in firings.values() for angle in firing.angles], dtype=float)
    return Component(
        _equations,
        Engines(records(Crankshaft, crankshafts), angles, padded(gas), padded(reciprocating)),
        sensors={"crank_angle": sensors},
        ports={"cylinder": ports},
        settings={"crank_phase": [0.0] * len(firings)},
        tones=tones,
    )
