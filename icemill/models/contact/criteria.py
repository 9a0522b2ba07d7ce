"""What a blade must meet: the strength of its edge, its fatigue limit, and its width against cavitation.

The edge is a tapered cantilever under the ice pressure. Choice: a strip of unit width is loaded on one side only,
whichever is worse, and is held at the end of the contact.
"""

import math
from dataclasses import dataclass

import numpy as np

from icemill.models.constants import ATMOSPHERE, GRAVITY, WATER_DENSITY
from icemill.models.contact.extrusion import Contact, Flow, Profile, solve_profile
from icemill.models.contact.section import Section
from icemill.models.numeric import Array

STATIC_SHARE = 0.8
# The least proof strength that Andryushin et al. (2022) ask of a sharp edge is 550 to 600 MPa.
SHARP_EDGE_STRENGTH = 550e6
# The thinnest passing edge is sought between these ratios of thickness to chord.
THICKNESS_RANGE = (0.002, 0.5)

BLUNT_WIDTH_FACTOR = 0.95
# A sharp profile allows 10 to 15 % less blade area; this is the safe end.
SHARP_AREA_SAVING = 0.10
# Of water at its freezing point.
VAPOUR_PRESSURE = 611.0


@dataclass(frozen=True)
class Bending:
    """Thickness (m), moment (N·m for each metre of edge) and stress (Pa) at distances `x` from the edge."""

    x: Array
    thickness: Array
    moment: Array
    stress: Array


def static_limit(proof_strength: float) -> float:
    """0.8 σ_0.2, the stress allowed in a steel blade (Andryushin et al. 2022, eq. 29).

    >>> static_limit(600e6)
    480000000.0
    """
    return STATIC_SHARE * proof_strength


def cantilever_moment(x: Array, pressure: Array) -> Array:
    """M(x) = ∫₀ˣ p(ξ)(x − ξ) dξ, exact for a pressure that is straight between the points.

    >>> cantilever_moment(np.array([0.0, 1.0, 2.0]), np.array([3.0, 3.0, 3.0])).tolist()
    [0.0, 1.5, 6.0]
    """
    step, near, far = np.diff(x), pressure[:-1], pressure[1:]
    force = np.concatenate([[0.0], np.cumsum(step * (near + far) / 2.0)])
    return np.concatenate([[0.0], np.cumsum(force[:-1] * step + step**2 * (2.0 * near + far) / 6.0)])


def bending_stress(moment: Array, thickness: Array) -> Array:
    """σ = 6 M/t², in a strip of unit width.

    >>> bending_stress(np.array([100.0]), np.array([0.5])).tolist()
    [2400.0]
    """
    return 6.0 * moment / thickness**2


def required_thickness(moment: Array, limit: float) -> Array:
    """The thickness at which each moment gives the stress `limit`."""
    return np.sqrt(bending_stress(moment, np.ones_like(moment)) / limit)


def bend_edge(section: Section, contact: Contact, profile: Profile, *, published: bool = False) -> Bending:
    """The stress along the edge, under its own pressure or the `published` curve.

    The very tip is left out, as moment and thickness both vanish there.
    """
    stations = contact.stations[1:]

    def moment(flow: Flow) -> Array:
        return cantilever_moment(flow.x, flow.published if published else flow.pressure)[-len(stations) :]

    worse = np.maximum(moment(profile.suction), moment(profile.pressure))
    thickness = section.thickness_at(stations)
    return Bending(section.chord * stations, thickness, worse, bending_stress(worse, thickness))


def thinnest_section(section: Section, contact: Contact, limit: float) -> Section | None:
    """The thinnest section of this shape and chord whose edge stays within `limit`, or None if none does.

    The pressure is solved again for each trial, as it depends on the shape.
    """
    from scipy.optimize import brentq

    def excess(log_thickness: float) -> float:
        trial = section.with_thickness(math.exp(log_thickness))
        return math.log(bend_edge(trial, contact, solve_profile(trial, contact)).stress.max() / limit)

    thin, thick = (math.log(ratio * section.chord) for ratio in THICKNESS_RANGE)
    if excess(thick) > 0.0:
        return None
    return section.with_thickness(math.exp(brentq(excess, thin, thick, xtol=1e-7) if excess(thin) > 0.0 else thin))


@dataclass(frozen=True)
class FatigueFactors:
    """The factors of the Russian Register's procedure, all of them the user's.

    In the source's symbols: T_ice, k, m, ψ, ε, K_mean, k_var, k_surf and σ_d (Pa, in sea water at 5·10⁷ cycles).
    """

    time_in_ice: float
    position_factor: float
    slope: float
    spectrum_factor: float
    thickness_factor: float
    mean_stress_factor: float
    scatter_factor: float
    surface_factor: float
    strength: float


def stress_amplitude(backward: float, forward: float) -> float:
    """|σ_backward − σ_forward|/2, of signed stresses at one point.

    >>> stress_amplitude(300e6, -100e6)
    200000000.0
    """
    return abs(backward - forward) / 2.0


def fatigue_limit(factors: FatigueFactors, revolutions_per_second: float) -> float:
    """(T_ice n/k)^(±1/m) ψ ε K_mean k_var k_surf σ_d, the stress amplitude allowed, with n the bollard speed.

    Choice: the exponent is printed as +1/m, by which more time in ice would raise the limit. The lower result of
    the two signs is taken. Choice: n is in rev/s.

    >>> fatigue_limit(FatigueFactors(0.5, 1.0, 2.0, 1.0, 1.0, 1.0, 1.0, 1.0, 100e6), 8.0)
    50000000.0
    """
    exposure = factors.time_in_ice * revolutions_per_second / factors.position_factor
    life: float = min(exposure, 1.0 / exposure) ** (1.0 / factors.slope)
    material = factors.thickness_factor * factors.mean_stress_factor * factors.scatter_factor * factors.surface_factor
    return life * factors.spectrum_factor * material * factors.strength


def cavitation_number(tip_depth: float, revolutions_per_second: float, diameter: float) -> float:
    """σ_cav = (p_atm + ρ g h − p_v)/(ρ n² D²/2), at the depth h of the upper blade tip.

    Choice: the reference speed is nD, as a propeller at bollard has no speed of advance.

    >>> round(cavitation_number(3.0, 2.0, 5.0), 3)
    2.554
    """
    pressure = ATMOSPHERE + WATER_DENSITY * GRAVITY * tip_depth - VAPOUR_PRESSURE
    return pressure / (0.5 * WATER_DENSITY * (revolutions_per_second * diameter) ** 2)


def least_relative_chord(width_factor: float, loading: float, cavitation_number: float) -> float:
    """k_C F(K_T)/σ_cav: the relative chord at 0.8R that keeps the bollard thrust. `loading` is the user's F(K_T).

    >>> least_relative_chord(0.95, 0.8, 2.0)
    0.38
    """
    return width_factor * loading / cavitation_number
