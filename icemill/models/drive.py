"""A prime mover: its torque-speed envelope, its control, and an engine's firing pulses.

The envelope is from Andryushin et al. (2022), Fig. 7, and Andryushin, Hänninen and Heideman (2013), Fig. 4.1.
"""

import math
from dataclasses import dataclass
from typing import Literal

from icemill.models.arrays import formula
from icemill.models.numeric import TINY, Array, Numbers, clip, sample, whole_part

__all__ = ["Drive", "Firing", "available_torque", "governor_demand", "governor_tuning"]

Control = Literal["power", "torque", "speed"]


@dataclass(frozen=True, eq=False)
class Firing:
    """What an engine's cylinders add to its mean torque, at crankshaft speed. They share that torque equally.

    Both tables have zero mean, and run from firing top dead centre over one cycle in even steps, without the end point.
    """

    masses: tuple[str, ...]  #: The name of the mass that each cylinder acts on.
    angles: tuple[float, ...]  #: The crank angle of each cylinder's firing top dead centre, in rad.
    cycle: float  #: 2π or 4π rad.
    highest_torque: float  #: The whole engine's mean torque at the last row of `gas`, in N·m.
    gas: Array  #: One cylinder's torque in N·m, by load and angle. Its two or more rows are evenly spaced from no load.
    reciprocating: Array  #: One cylinder's reciprocating-mass torque by angle, in N·m per (rad/s)².


@dataclass(frozen=True)
class Drive:
    """A motor, turbine or engine. Speeds and torques are at its own shaft.

    Its limit is `torque_table`, else `torque_limit`, else `overtorque`; with none of these it has no limit.
    """

    mass: str  #: The name of the mass that it drives.
    power: float  #: Rated, in W.
    kind: Literal["electric", "diesel", "turbine"] = "electric"  #: Of prime mover.
    control: Control = "power"  #: What it holds constant.
    response_time: float = 0.1  #: The lag of its torque, in s.
    overtorque: float | None = None  #: The limit over its share of the bollard torque.
    torque_limit: float | None = None  #: In N·m.
    torque_table: tuple[tuple[float, float], ...] = ()  #: Points of (rising speed in rad/s, torque in N·m).
    gain: float | None = None  #: The governor's, in N·m per rad/s; that of a well-damped loop if None.
    integral_time: float | None = None  #: The governor's, in s; likewise.
    turbocharger_lag: float = 0.0  #: With which the air supply follows the torque, in s; 0 for none.
    #: The share of its largest torque that it takes at once, above what the air supply has reached.
    load_step: float = 1.0 / 3.0
    firing: Firing | None = None  #: An engine's pulses, if they are modelled.
    damps_vibration: bool = False  #: Whether a motor's or turbine's control reads its own speed, not the line's mean.


@formula
def available_torque(speed: float, power: float, torque_limit: float) -> float:
    """The torque, in N·m: Q = min(P/ω, Q_lim), constant power at speed and constant torque below it.
    From Andryushin et al. (2022), Fig. 7.

    Args:
        speed: ω, in rad/s.
        power: P, in W.
        torque_limit: Q_lim, in N·m.

    >>> available_torque(10.0, 8e6, 1e6), available_torque(0.0, 8e6, 1e6)
    (800000.0, 1000000.0)
    """
    return min(power / max(speed, TINY), torque_limit)


@formula
def governor_demand(speed_error: float, gain: float, reset: float, available: float) -> float:
    """The torque that a PI governor demands, in N·m, clipped to the envelope.

    Args:
        speed_error: The ordered speed less the actual one, in rad/s.
        gain: In N·m per rad/s.
        reset: The integral part, in N·m. It follows the clipped demand with the integral time as its lag, which is
            exact PI action inside the envelope and cannot wind up outside it.
        available: The envelope's torque, in N·m.

    >>> governor_demand(2.0, 100.0, 500.0, 650.0)
    650.0
    """
    return clip(reset + gain * speed_error, 0.0, available)


@formula
def governor_tuning(total_inertia: float, first_frequency: float, response_time: float) -> tuple[float, float]:
    """The gain in N·m per rad/s, and the integral time in s, of a critically damped speed loop on the total inertia.

    Choice: the loop's natural frequency is the least of 1.5 rad/s, a twentieth of the line's first natural frequency,
    and an eighth of the drive's own bandwidth.

    Args:
        total_inertia: In kg·m².
        first_frequency: In Hz.
        response_time: Of the drive, in s.

    >>> governor_tuning(1000.0, 10.0, 0.1)
    (2500.0, 1.6)
    """
    loop = min(min(1.5, 2.0 * math.pi * first_frequency / 20.0), 1.0 / max(8.0 * response_time, TINY))
    return 2.0 * loop * total_inertia, 2.0 / loop


@formula
def place_in_cycle(crank_angle: float, cycle: float, steps: int) -> float:
    """The fractional index of a crank angle in a table of `steps` to the cycle.

    >>> place_in_cycle(-1.0, 4.0, 720)
    540.0
    """
    cycles = crank_angle * (1.0 / cycle)
    return (cycles - whole_part(cycles)) * steps


@formula
def between_loads(table: Numbers, place: float, load: float, rows: int, row_length: int) -> float:
    """A flattened table's value at a fractional place in a row, and a fractional row.

    >>> between_loads([0.0, 2.0, 10.0, 20.0], 0.5, 0.5, 2, 2)
    8.0
    """
    row = clip(whole_part(load), 0.0, rows - 2.0)
    lower = sample(table, place + row * row_length)
    return lower + (load - row) * (sample(table, place + (row + 1.0) * row_length) - lower)
