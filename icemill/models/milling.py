"""The torque and blade forces of a propeller milling ice.

From Andryushin, Ryabushkin, Voronin and Shapkov, J. Mar. Sci. Eng. 10 (2022) 742, eq. 19 to 25.
"""

import math
from typing import NamedTuple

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


class Milling(NamedTuple):
    """A propeller's blades and the ice that they cut.

    `blade_thickness` is at 0.8R, and `strength` already counts fresh water. `keel_factor` and `sheet_factor` are K_S.
    `blade_width` is c_mean, chord over radius. `forward_factor` is K_f, 0 if unknown, and needs `tip_chord` (at
    0.95R, in m) and `hub_diameter`. The propeller lies `setback` behind the hull's leading end.
    """

    diameter: float
    pitch_ratio: float
    blade_thickness: float
    profile_factor: float = BLUNT_PROFILE
    strength: float = 2.1e6
    keel_factor: float = 1.05
    sheet_factor: float = 1.3
    build_up_time: float = 0.5
    blade_width: float = 1.0
    forward_factor: float = 0.0
    tip_chord: float = 0.0
    hub_diameter: float = 0.0
    setback: float = 0.0


def angle_of_attack(milling: Milling, radius_fraction: float, ship_speed: float, shaft_speed: float) -> float:
    """α = atan((P/D)/(πr)) − atan(V/(πrnD)), in rad. Below zero, ice strikes the back of the blade.

    >>> round(math.degrees(angle_of_attack(Milling(4.5, 0.944, 0.09), 0.8, 0.0, 15.0)), 2)
    20.59
    """
    pitch_angle = math.atan(milling.pitch_ratio / (math.pi * radius_fraction))
    blade_speed = 0.5 * radius_fraction * milling.diameter * max(shaft_speed, 1e-9)
    return pitch_angle - math.atan(ship_speed / blade_speed)


def thickness_factor(ice_thickness: float, diameter: float) -> float:
    """K_H = min(h/(0.335 D), 1). Choice: it stays linear below h = 0.17 D, where the paper stops.

    >>> thickness_factor(0.67, 4.0)
    0.5
    """
    return min(ice_thickness * (1.0 / (0.335 * diameter)), 1.0)


def milling_torque(milling: Milling, attack: float, ice_thickness: float, contact_factor: float) -> float:
    """Q = k_profile (0.22515 + 30 e^(−0.07α)) K_S K_H D^2.6 √t σ, returned in N·m.

    The formula takes α at 0.8R in degrees and σ in MPa. Choice: it gives kN·m, for which the paper prints no unit.
    It does not hold for a negative α, which counts as 0.

    >>> round(milling_torque(Milling(1.0, 1.0, 0.25, strength=2e6), 0.0, 1.0, 1.0), 2)
    30225.15
    """
    size = (
        1e-3
        * milling.profile_factor
        * math.pow(milling.diameter, 2.6)
        * math.sqrt(milling.blade_thickness)
        * milling.strength
    )
    contact = contact_factor * thickness_factor(ice_thickness, milling.diameter)
    return size * contact * (0.22515 + 30.0 * math.exp(-0.07 * math.degrees(max(attack, 0.0))))


def backward_blade_force(milling: Milling, attack: float, ice_thickness: float, contact_factor: float) -> float:
    """F⁻ = (17.6 + 19.2 e^(−0.17α)) K_S K_H D^1.6 c_mean σ in kN, returned in N.

    The formula takes α at 0.9R in degrees and σ in MPa. The copy of eq. 20 that we work from lacks the minus sign
    in the exponent; the paper's text has the force greatest at the lowest α.

    >>> round(backward_blade_force(Milling(1.0, 1.0, 0.25, strength=1e6), math.radians(10), 1.0, 1.0))
    21108
    """
    size = 1e-3 * math.pow(milling.diameter, 1.6) * milling.blade_width * milling.strength
    contact = contact_factor * thickness_factor(ice_thickness, milling.diameter)
    return size * contact * (17.6 + 19.2 * math.exp(-0.17 * math.degrees(max(attack, 0.0))))


def scale_factor(contact_length: float) -> float:
    """k_scale = 0.7853 e^(−ℓ/1.99) + 0.2146. Choice: ℓ is in m; the paper gives no unit.

    >>> round(scale_factor(1.99), 4)
    0.5035
    """
    return 0.7853 * math.exp(-contact_length / 1.99) + 0.2146


def forward_blade_force(milling: Milling, ice_thickness: float, contact_factor: float) -> float:
    """F⁺ = K_f c R σ k_scale(c) K_S h/(R (1 − r_hub)), in N, with c the chord at 0.95R.

    >>> blades = Milling(4.0, 1.0, 0.1, strength=2e6, forward_factor=0.1, tip_chord=1.99, hub_diameter=2.0)
    >>> round(forward_blade_force(blades, 1.0, 1.0) / 1e3)
    401
    """
    load = milling.forward_factor * milling.tip_chord * milling.strength * scale_factor(milling.tip_chord)
    return load / (1.0 - milling.hub_diameter / milling.diameter) * contact_factor * ice_thickness
