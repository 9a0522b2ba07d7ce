"""The usual ways to state damping, each turned into a damping ratio ζ or a torque."""

import math

from icemill.models.numeric import TINY

# The Archer number that the propeller law supplies by its own slope, 2Q/ω.
PROPELLER_LAW_ARCHER_NUMBER = 60.0 / math.pi


def ratio_from_decrement(logarithmic_decrement: float) -> float:
    """ζ = δ/√(4π² + δ²).

    >>> round(ratio_from_decrement(0.1), 5)
    0.01591
    """
    return logarithmic_decrement / math.hypot(2.0 * math.pi, logarithmic_decrement)


def ratio_from_magnifier(magnifier: float) -> float:
    """ζ = 1/(2M).

    >>> ratio_from_magnifier(25.0)
    0.02
    """
    return 0.5 / magnifier


def ratio_from_relative_damping(relative_damping: float) -> float:
    """ζ = ψ/(4π), with ψ a coupling's energy lost in a cycle over its stored energy.

    >>> round(ratio_from_relative_damping(1.13), 4)
    0.0899
    """
    return relative_damping / (4.0 * math.pi)


def spring_damping(ratio: float, stiffness: float, angular_frequency: float) -> float:
    """c = 2ζk/Ω in N·m·s/rad: the dashpot that loses as much as the spring does at Ω."""
    return 2.0 * ratio * stiffness / angular_frequency


def mass_damping(ratio: float, inertia: float, angular_frequency: float) -> float:
    """c = 2ζJΩ in N·m·s/rad."""
    return 2.0 * ratio * inertia * angular_frequency


def archer_remainder(archer_number: float, hydrodynamic_torque: float, speed: float) -> float:
    """The part of Archer's c = aQ/rpm that the propeller law does not already supply, in N·m·s/rad.

    >>> round(archer_remainder(30.0, 500e3, 2 * math.pi * 2))  # (30 − 19.1) × 500 kN·m / 120 rpm
    45423
    """
    excess = max(archer_number / PROPELLER_LAW_ARCHER_NUMBER - 1.0, 0.0)
    return excess * 2.0 * abs(hydrodynamic_torque) / max(abs(speed), TINY)
