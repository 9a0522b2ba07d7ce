"""The slider-crank: how a piston moves, and the torque that it puts on its crank.

The crank angle θ is counted from top dead centre, and the rod ratio λ is crank radius over rod length.
The formulas follow from the geometry, with no series expansion.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def piston_travel(angle: ArrayLike, rod_ratio: float) -> Floats:
    """The piston's distance from top dead centre, in crank radii.

        x = 1 − cos θ + (1 − √(1 − λ² sin²θ))/λ          θ in rad, 0 ≤ λ < 1

    >>> piston_travel([0, np.pi], 0.25).round(12).tolist()
    [0.0, 2.0]
    """
    sine = np.sin(np.asarray(angle, float))
    # This form of the rod's term has no 0/0 for an endless rod.
    rod = rod_ratio * sine**2 / (1 + np.sqrt(1 - (rod_ratio * sine) ** 2))
    return np.asarray(1 - np.cos(np.asarray(angle, float)) + rod)


def crank_lever(angle: ArrayLike, rod_ratio: float) -> Floats:
    """Tangential force at the crank pin over the force on the piston; also dx/dθ.

        x′ = sin θ (1 + λ cos θ/√(1 − λ² sin²θ))          θ in rad, 0 ≤ λ < 1

    >>> float(crank_lever(np.pi / 2, 0.25))
    1.0
    """
    sine, cosine = np.sin(np.asarray(angle, float)), np.cos(np.asarray(angle, float))
    return np.asarray(sine * (1 + rod_ratio * cosine / np.sqrt(1 - (rod_ratio * sine) ** 2)))


def piston_acceleration(angle: ArrayLike, rod_ratio: float) -> Floats:
    """The piston's acceleration at constant crank speed ω, over r ω².

        x″ = cos θ + λ (cos 2θ + λ² sin⁴θ)/(1 − λ² sin²θ)^1.5          θ in rad, 0 ≤ λ < 1

    >>> float(piston_acceleration(0.0, 0.25))
    1.25
    """
    theta = np.asarray(angle, float)
    sine = np.sin(theta)
    rod = (np.cos(2 * theta) + rod_ratio**2 * sine**4) / (1 - (rod_ratio * sine) ** 2) ** 1.5
    return np.asarray(np.cos(theta) + rod_ratio * rod)


def reciprocating_torque(angle: ArrayLike, rod_ratio: float) -> Floats:
    """The torque of a reciprocating mass m on a crank of radius r at constant speed ω, over m r² ω².

        Q/(m r² ω²) = −x′ x″          θ in rad, 0 ≤ λ < 1

    >>> round(float(reciprocating_torque(np.pi / 4, 0.0)), 12)
    -0.5
    """
    return -crank_lever(angle, rod_ratio) * piston_acceleration(angle, rod_ratio)


def mean_tangential_pressure(mean_pressure: ArrayLike, strokes: int) -> Floats:
    """The mean of the tangential pressure over a cycle, from the work that the cycle does.

        p_t0 = 2 p_i/(π s)          p_i the mean indicated (or effective) pressure in Pa, s = 2 or 4 strokes

    >>> round(float(mean_tangential_pressure(2e6, 2)))
    636620
    """
    return np.asarray(2 * np.asarray(mean_pressure, float) / (np.pi * strokes))
