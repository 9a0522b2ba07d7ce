"""A propeller in open water: its thrust and torque curves, and the speed at which it absorbs a power."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from icemill.models.constants import WATER_DENSITY
from icemill.models.numeric import TINY, Array, Numbers


class OpenWater(NamedTuple):
    """K_T and K_Q as polynomial pieces in the advance ratio J.

    Piece i starts at `starts[i]`; row i of `thrust` and `torque` has its coefficients in J − `starts[i]`, highest
    power first. The curves are known from `first_known` to `last_known`, and follow their tangents outside.
    """

    starts: Array
    thrust: Array
    torque: Array
    first_known: float
    last_known: float

    def scaled(self, thrust_factor: float = 1.0, torque_factor: float = 1.0) -> "OpenWater":
        return self._replace(thrust=self.thrust * thrust_factor, torque=self.torque * torque_factor)


@dataclass(frozen=True, eq=False)
class Propeller:
    """A propeller whose `curves` are already matched to any stated bollard figures."""

    diameter: float
    blades: int
    pitch_ratio: float
    curves: OpenWater


def _polynomial(coefficients: Numbers, x: float) -> float:
    total = 0.0
    for k in range(len(coefficients)):
        total = total * x + coefficients[k]
    return total


def coefficients_at(curves: OpenWater, advance_ratio: float) -> tuple[float, float]:
    """K_T and K_Q at an advance ratio."""
    piece = 0
    while piece + 1 < len(curves.starts) and advance_ratio >= curves.starts[piece + 1]:
        piece += 1
    offset = advance_ratio - curves.starts[piece]
    return _polynomial(curves.thrust[piece], offset), _polynomial(curves.torque[piece], offset)


def advance_ratio(inflow_speed: float, shaft_speed: float, diameter: float) -> float:
    """J = V/(nD), for a shaft speed in rad/s.

    >>> advance_ratio(4.0, 4 * math.pi, 4.0)
    0.5
    """
    return inflow_speed * (2.0 * math.pi / diameter) / max(abs(shaft_speed), TINY)


def thrust_and_torque(
    curves: OpenWater, diameter: float, shaft_speed: float, inflow_speed: float
) -> tuple[float, float]:
    """T = ρ n² D⁴ K_T(J) in N, and Q = ρ n² D⁵ K_Q(J) in N·m. Both change sign if the shaft swings backward."""
    thrust, torque = coefficients_at(curves, advance_ratio(inflow_speed, shaft_speed, diameter))
    force = WATER_DENSITY * diameter**4 / (2.0 * math.pi) ** 2 * (shaft_speed * abs(shaft_speed))
    return force * thrust, force * diameter * torque


def propeller_law_torque(speed: float, coefficient: float) -> float:
    """Q = (Q₀/ω₀²) ω|ω|, the water's torque while the ship's speed is held.

    >>> propeller_law_torque(-2.0, 10.0)
    -40.0
    """
    return coefficient * speed * abs(speed)


def bollard_speed(curves: OpenWater, diameter: float, power: float, take_off_torque: float = 0.0) -> float:
    """The shaft speed at which the propeller at V = 0, and any take-off, absorb the power."""
    coefficient = thrust_and_torque(curves, diameter, 1.0, 0.0)[1]
    if take_off_torque == 0.0:
        return math.cbrt(power / coefficient)
    return float(max(np.roots([coefficient, 0.0, take_off_torque, -power]).real))


def matched_to_bollard(
    curves: OpenWater,
    diameter: float,
    power: float,
    speed: float | None = None,
    thrust: float | None = None,
    take_off_torque: float = 0.0,
) -> OpenWater:
    """The curves with K_Q scaled to give a stated bollard speed, and then K_T to give a stated bollard thrust."""
    if speed is not None:
        wanted = power / speed - take_off_torque
        curves = curves.scaled(torque_factor=wanted / thrust_and_torque(curves, diameter, speed, 0.0)[1])
    if thrust is not None:
        speed = bollard_speed(curves, diameter, power, take_off_torque)
        curves = curves.scaled(thrust_factor=thrust / thrust_and_torque(curves, diameter, speed, 0.0)[0])
    return curves
