"""The design curves, for sharp and blunt blades in sea and fresh-water ice."""

import math

import numpy as np

from icemill.models.milling import BLUNT_PROFILE, FRESH_ICE_FACTOR, SHARP_PROFILE, milling_torque
from icemill.models.numeric import Array
from icemill.results.sizing import DesignCurve
from icemill.studies.sizing.steady import JUST_PAST, SteadyMilling

_POINTS = 81
# The curves run this much further than the last of them stays on-design.
_OVERRUN = 1.15


def profile_factors(own_factor: float) -> dict[str, float]:
    """k_profile by name: blunt, sharp, and the case's own if it is neither."""
    usual = {"blunt": BLUNT_PROFILE, "sharp": SHARP_PROFILE}
    return usual if own_factor in usual.values() else usual | {"given": own_factor}


def design_curves(steady: SteadyMilling, sea_strength: float, design_speed: float) -> tuple[DesignCurve, ...]:
    """One curve to each profile and kind of ice, all over the same speeds."""
    variants = {
        (profile, ice): steady.with_milling(profile_factor=factor, strength=strength)
        for profile, factor in profile_factors(steady.milling.profile_factor).items()
        for ice, strength in (("sea", sea_strength), ("fresh", FRESH_ICE_FACTOR * sea_strength))
    }
    top = _OVERRUN * max(design_speed, *(variant.off_design_speed or steady.fastest for variant in variants.values()))
    return tuple(
        _curve(variant, *names, variant.milling == steady.milling, sea_strength, top)
        for names, variant in variants.items()
    )


def _curve(
    steady: SteadyMilling, profile: str, ice: str, is_case: bool, sea_strength: float, top: float
) -> DesignCurve:
    limit = steady.speed_limit()
    ship_speeds = _ship_speeds(top, limit.off_design_speed)
    points = [(ship_speed, steady.propeller_speed(ship_speed)) for ship_speed in ship_speeds.tolist()]
    speeds = np.array([speed for _, speed in points])
    advance_ratios = np.linspace(0.0, steady.milling.pitch_ratio, _POINTS)
    return DesignCurve(
        profile=profile,
        ice=ice,
        is_case=is_case,
        limit=limit,
        ship_speed=ship_speeds,
        overtorque=steady.propulsion.bollard_speed / speeds,
        propeller_speed=speeds,
        ice_torque=np.array([steady.ice_torque(*point) for point in points]),
        angle_of_attack=np.array([steady.attack(*point) for point in points]),
        advance_ratio=advance_ratios,
        torque_coefficient=np.array([_torque_coefficient(steady, j, sea_strength) for j in advance_ratios.tolist()]),
    )


def _ship_speeds(top: float, off_design_speed: float | None) -> Array:
    """Even steps, with more points on the steep approach to off-design, and one on either side of it."""
    even = np.linspace(0.0, top, _POINTS)
    if off_design_speed is None:
        return even
    approach = off_design_speed * (1.0 - np.linspace(0.0, 0.2, 9) ** 2)
    return np.unique(np.concatenate([even, approach, [off_design_speed + JUST_PAST]]))


def _torque_coefficient(steady: SteadyMilling, advance_ratio: float, strength: float) -> float:
    """Q_ice/(σ D^2.6 K_H), from one revolution a second in ice as thick as the diameter, where K_H is 1."""
    diameter = steady.milling.diameter
    attack = steady.attack(advance_ratio * diameter, math.tau)
    torque = milling_torque(steady.milling, attack, diameter, steady.contact_factor)
    return torque / (strength * math.pow(diameter, 2.6))
