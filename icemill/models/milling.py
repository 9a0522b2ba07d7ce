"""A propeller milling ice: its torque and blade forces, and the blade impacts that the torque comes in.

Torque and forces are from Andryushin et al. (2022), eq. 19 to 25. The impacts are half-sine pulses in the propeller's
own angle, in the four cases of Bureau Veritas NR584 (Sec 3, 2.6), IACS UR I3 and the Finnish-Swedish rules (6.5.3).
"""

import math
from typing import NamedTuple

import numpy as np

from icemill.models.arrays import formula
from icemill.models.numeric import Array, Numbers, clip, element, where, whole_part

__all__ = [
    "Impacts",
    "Milling",
    "angle_of_attack",
    "backward_blade_force",
    "endless_train",
    "forward_blade_force",
    "milling_sequence",
    "milling_torque",
    "rule_impacts",
    "scale_factor",
    "thickness_factor",
]

BLUNT_PROFILE = 1.0
SHARP_PROFILE = 0.8
# Andryushin, Hänninen and Heideman (2013), section 2.
FRESH_ICE_FACTOR = 1.25
KEEL_FACTOR_RANGE = (1.0, 1.1)
SHEET_FACTOR_RANGE = (1.25, 1.4)
# The paper gives K_H only for ice thicker than this share of the diameter.
THINNEST_PUBLISHED = 0.17
TORQUE_RADIUS = 0.8
FORCE_RADIUS = 0.9

RULE_BLADE_COUNTS = (3, 4, 5, 6)
RULE_CASES = (1, 2, 3, 4)
# So many random strengths are drawn, and a longer run repeats them.
_STRENGTHS = 65536
# Each case's C_q, its impacts to a blade, and α_i in degrees for each of the blade counts.
_CASES = {
    1: (0.75, 1, (90, 90, 72, 60)),
    2: (1.0, 1, (135, 135, 135, 135)),
    3: (0.5, 2, (45, 45, 36, 30)),
    4: (0.5, 1, (45, 45, 36, 30)),
}


class Milling(NamedTuple):
    """A propeller's blades and the ice that they cut."""

    diameter: float  #: D, in m.
    pitch_ratio: float  #: P/D.
    blade_thickness: float  #: t at 0.8R, in m.
    profile_factor: float = BLUNT_PROFILE  #: k_profile: 1 for a blunt section, and 0.8 for a sharp one.
    strength: float = 2.1e6  #: σ, the ice's compressive strength with any allowance for fresh water, in Pa.
    keel_factor: float = 1.05  #: K_S in a ridge, dimensionless.
    sheet_factor: float = 1.3  #: K_S in level ice, dimensionless.
    build_up_time: float = 0.5  #: The lag of the ice torque, in s.
    blade_width: float = 1.0  #: c_mean, chord over radius.
    forward_factor: float = 0.0  #: K_f, dimensionless; 0 if unknown. It needs the next two.
    tip_chord: float = 0.0  #: At 0.95R, in m.
    hub_diameter: float = 0.0  #: In m.
    setback: float = 0.0  #: Of the propeller behind the hull's leading end, in m.


@formula
def angle_of_attack(milling: Milling, radius_fraction: float, ship_speed: float, shaft_speed: float) -> float:
    """The angle of attack, in rad: α = atan((P/D)/(πr)) − atan(V/(πrnD)), from Andryushin et al. (2022), eq. 19.
    Below zero, ice strikes the back of the blade.

    Args:
        milling: The blades.
        radius_fraction: r, as a share of the tip radius.
        ship_speed: V, in m/s.
        shaft_speed: 2πn, in rad/s.

    >>> round(math.degrees(angle_of_attack(Milling(4.5, 0.944, 0.09), 0.8, 0.0, 15.0)), 2)
    20.59
    """
    pitch_angle = math.atan(milling.pitch_ratio / (math.pi * radius_fraction))
    blade_speed = 0.5 * radius_fraction * milling.diameter * max(shaft_speed, 1e-9)
    return pitch_angle - math.atan(ship_speed / blade_speed)


@formula
def thickness_factor(ice_thickness: float, diameter: float) -> float:
    """The factor K_H = min(h/(0.335 D), 1), from Andryushin et al. (2022), eq. 24.

    Choice: it stays linear below h = 0.17 D, where the paper stops.

    Args:
        ice_thickness, diameter: h and D, in m.

    >>> thickness_factor(0.67, 4.0)
    0.5
    """
    return min(ice_thickness * (1.0 / (0.335 * diameter)), 1.0)


@formula
def milling_torque(milling: Milling, attack: float, ice_thickness: float, contact_factor: float) -> float:
    """The ice torque, in N·m, from Andryushin et al. (2022), eq. 22.

    Q = k_profile (0.22515 + 30 e^(−0.07α)) K_S K_H D^2.6 √t σ. As printed, α is in degrees and σ in MPa.
    Choice: it then gives kN·m, for which the paper prints no unit.

    Args:
        milling: The blades and the ice.
        attack: α at 0.8R, in rad. The formula does not hold for a negative one, which counts as 0.
        ice_thickness: In m.
        contact_factor: K_S, dimensionless.

    >>> round(milling_torque(Milling(1.0, 1.0, 0.25, strength=2e6), 0.0, 1.0, 1.0), 2)
    30225.15
    """
    size = 1e-3 * milling.profile_factor * math.pow(milling.diameter, 2.6) * math.sqrt(milling.blade_thickness)
    contact = contact_factor * thickness_factor(ice_thickness, milling.diameter)
    return size * milling.strength * contact * (0.22515 + 30.0 * math.exp(-0.07 * math.degrees(max(attack, 0.0))))


@formula
def backward_blade_force(milling: Milling, attack: float, ice_thickness: float, contact_factor: float) -> float:
    """The force on one blade, in N, from Andryushin et al. (2022), eq. 20.

    F⁻ = (17.6 + 19.2 e^(−0.17α)) K_S K_H D^1.6 c_mean σ. As printed, it is in kN, with α in degrees and σ in MPa.
    Our copy lacks the minus sign in the exponent; the paper's text has the force greatest at the lowest α.

    Args:
        milling: The blades and the ice.
        attack: α at 0.9R, in rad. A negative one counts as 0.
        ice_thickness: In m.
        contact_factor: K_S, dimensionless.

    >>> round(backward_blade_force(Milling(1.0, 1.0, 0.25, strength=1e6), math.radians(10), 1.0, 1.0))
    21108
    """
    size = 1e-3 * math.pow(milling.diameter, 1.6) * milling.blade_width * milling.strength
    contact = contact_factor * thickness_factor(ice_thickness, milling.diameter)
    return size * contact * (17.6 + 19.2 * math.exp(-0.17 * math.degrees(max(attack, 0.0))))


@formula
def scale_factor(contact_length: float) -> float:
    """The factor k_scale = 0.7853 e^(−ℓ/1.99) + 0.2146, from Andryushin et al. (2022), eq. 3.

    Args:
        contact_length: ℓ, in m. That unit is a Choice; the paper gives none.

    >>> round(scale_factor(1.99), 4)
    0.5035
    """
    return 0.7853 * math.exp(-contact_length / 1.99) + 0.2146


@formula
def forward_blade_force(milling: Milling, ice_thickness: float, contact_factor: float) -> float:
    """The force on one blade, in N: F⁺ = K_f c R σ k_scale(c) K_S h/(R (1 − r_hub)).
    From Andryushin et al. (2022), eq. 21.

    Args:
        milling: The blades and the ice; c is the chord at 0.95R.
        ice_thickness: h, in m.
        contact_factor: K_S, dimensionless.

    >>> blades = Milling(4.0, 1.0, 0.1, strength=2e6, forward_factor=0.1, tip_chord=1.99, hub_diameter=2.0)
    >>> round(forward_blade_force(blades, 1.0, 1.0) / 1e3)
    401
    """
    load = milling.forward_factor * milling.tip_chord * milling.strength * scale_factor(milling.tip_chord)
    return load / (1.0 - milling.hub_diameter / milling.diameter) * contact_factor * ice_thickness


class Impacts(NamedTuple):
    """A train of half-sines."""

    factor: float  #: C_q, their height over the design ice torque.
    duration: float  #: α_i, the angle that each lasts, in rad.
    spacing: float  #: From the start of one to that of the next, in rad.

    @property
    def overlap(self) -> int:
        """The most impacts that act at once."""
        return math.ceil(self.duration / self.spacing - 1e-9)

    @property
    def mean(self) -> float:
        """The mean of an endless train of unit height."""
        return 2.0 / math.pi * self.duration / self.spacing


def rule_impacts(case: int, blades: int) -> Impacts:
    """The train of impacts of a rule case, from Bureau Veritas NR584, Sec 3, 2.6.

    Args:
        case, blades: The case, from 1 to 4, and the number of blades, from 3 to 6.

    >>> round(rule_impacts(1, 4).mean * 0.75, 3)
    0.477
    """
    if blades not in RULE_BLADE_COUNTS:
        raise ValueError(f"The rules give blade impacts for 3 to 6 blades, not {blades}.")
    factor, per_blade, durations = _CASES[case]
    return Impacts(factor, math.radians(durations[RULE_BLADE_COUNTS.index(blades)]), math.tau / (blades * per_blade))


@formula
def half_sine(angle: float, duration: float) -> float:
    """sin(πφ/α_i) for an angle φ ≥ 0 since the impact began, and 0 once it is over."""
    return math.sin(math.pi * clip(angle * (1.0 / duration), 0.0, 1.0)) * where(angle < duration, 1.0, 0.0)


@formula
def endless_train(angle: float, duration: float, spacing: float, overlap: int, strengths: Numbers) -> float:
    """The sum of all impacts under way, over the height of an impact of strength 1.

    Args:
        angle, duration, spacing: The propeller's angle, and the impacts' duration and spacing, in rad.
        overlap: One whole number, no less than the most impacts that act at once.
        strengths: A factor on each impact in turn. The list repeats.

    >>> round(endless_train(0.5, 3.0, 2.0, 2, [1.0]), 6)
    1.0
    """
    latest = whole_part(angle * (1.0 / spacing))
    total = 0.0
    for earlier in range(overlap):
        impact = latest - earlier
        strength = element(strengths, impact - len(strengths) * whole_part(impact * (1.0 / len(strengths))))
        total += strength * half_sine(angle - impact * spacing, duration)
    return total


@formula
def milling_sequence(angle: float, duration: float, spacing: float, overlap: int, revolutions: float) -> float:
    """The rules' torque over one impact's height: impacts from angle 0, ramped over the first and last revolution.

    Args:
        angle, duration, spacing: The propeller's angle, and the impacts' duration and spacing, in rad.
        overlap: One whole number, no less than the most impacts that act at once.
        revolutions: How many the sequence lasts.

    >>> milling_sequence(math.pi / 4, math.pi / 2, math.pi / 2, 1, 4.0)
    0.125
    """
    latest = whole_part(angle * (1.0 / spacing))
    total = 0.0
    for earlier in range(overlap):
        impact = latest - earlier
        total += where(impact < 0.0, 0.0, half_sine(angle - impact * spacing, duration))
    turns = angle * (1.0 / math.tau)
    return total * clip(min(turns, revolutions - turns), 0.0, 1.0)


def random_strengths(scatter: float, seed: int) -> Array:
    """Impact strengths of mean 1 and standard deviation `scatter`. Choice: log-normal, so that none is negative."""
    if scatter == 0.0:
        return np.ones(1)
    variance = math.log1p(scatter**2)
    return np.random.default_rng(seed).lognormal(-variance / 2.0, math.sqrt(variance), _STRENGTHS)
