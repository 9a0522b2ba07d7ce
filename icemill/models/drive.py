"""A prime mover: its torque-speed envelope, its control, and an engine's firing pulses.

The envelope is from Andryushin et al. (2022), Fig. 7, and Andryushin, Hänninen and Heideman (2013), Fig. 4.1.
"""

import math
from dataclasses import dataclass
from typing import Literal

from icemill.models.numeric import TINY, Array, Numbers, clip, sample, whole_part

Control = Literal["power", "torque", "speed"]


@dataclass(frozen=True, eq=False)
class Firing:
    """What an engine's cylinders add to its mean torque, at crankshaft speed.

    Cylinder i acts on `masses[i]`, takes an equal share of the mean torque, and is at firing top dead centre when the
    crank angle is `angles[i]`. Both tables have zero mean, and run from that dead centre over one `cycle` (2π or 4π)
    in even steps, without the end point. `gas[load, angle]` is one cylinder's torque; its two or more rows are evenly
    spaced in the whole engine's mean torque, from 0 to `highest_torque`. `reciprocating[angle]` is per (rad/s)².
    """

    masses: tuple[str, ...]
    angles: tuple[float, ...]
    cycle: float
    highest_torque: float
    gas: Array
    reciprocating: Array


@dataclass(frozen=True)
class Drive:
    """A motor, turbine or engine on the named `mass`. Speeds and torques are at its own shaft.

    Its limit is `torque_table` (rising speed, torque), else `torque_limit`, else `overtorque` times its share of the
    bollard torque; with none of these it has no limit. The governor's `gain` (N·m per rad/s) and `integral_time`
    default to a well-damped loop. A turbocharged engine takes at once only `load_step` (a share of its largest
    torque) above the torque that its air supply is following with the lag `turbocharger_lag`; a lag of 0 means none.
    """

    mass: str
    power: float
    kind: Literal["electric", "diesel", "turbine"] = "electric"
    control: Control = "power"
    response_time: float = 0.1
    overtorque: float | None = None
    torque_limit: float | None = None
    torque_table: tuple[tuple[float, float], ...] = ()
    gain: float | None = None
    integral_time: float | None = None
    turbocharger_lag: float = 0.0
    load_step: float = 1.0 / 3.0
    firing: Firing | None = None


def available_torque(speed: float, power: float, torque_limit: float) -> float:
    """Q = min(P/ω, Q_lim): constant power at speed, constant torque below it.

    >>> available_torque(10.0, 8e6, 1e6), available_torque(0.0, 8e6, 1e6)
    (800000.0, 1000000.0)
    """
    return min(power / max(speed, TINY), torque_limit)


def governor_demand(speed_error: float, gain: float, reset: float, available: float) -> float:
    """A PI governor's demand, clipped to the envelope.

    `reset` is the integral part. It follows the clipped demand with the integral time as its lag, which is exact PI
    action inside the envelope and cannot wind up outside it.

    >>> governor_demand(2.0, 100.0, 500.0, 650.0)
    650.0
    """
    return clip(reset + gain * speed_error, 0.0, available)


def governor_tuning(total_inertia: float, first_frequency: float, response_time: float) -> tuple[float, float]:
    """The gain and integral time of a critically damped speed loop on the total inertia.

    Choice: the loop's natural frequency is the least of 1.5 rad/s, a twentieth of the line's first natural
    frequency (given in Hz), and an eighth of the drive's own bandwidth.

    >>> governor_tuning(1000.0, 10.0, 0.1)
    (2500.0, 1.6)
    """
    loop = min(1.5, 2.0 * math.pi * first_frequency / 20.0, 1.0 / max(8.0 * response_time, TINY))
    return 2.0 * loop * total_inertia, 2.0 / loop


def place_in_cycle(crank_angle: float, cycle: float, steps: int) -> float:
    """The fractional index of a crank angle in a table of `steps` to the cycle.

    >>> place_in_cycle(-1.0, 4.0, 720)
    540.0
    """
    cycles = crank_angle * (1.0 / cycle)
    return (cycles - whole_part(cycles)) * steps


def between_loads(table: Numbers, place: float, load: float, rows: int, row_length: int) -> float:
    """A flattened table's value at a fractional place in a row, and a fractional row.

    >>> between_loads([0.0, 2.0, 10.0, 20.0], 0.5, 0.5, 2, 2)
    8.0
    """
    row = clip(whole_part(load), 0.0, rows - 2.0)
    lower = sample(table, place + row * row_length)
    return lower + (load - row) * (sample(table, place + (row + 1.0) * row_length) - lower)
