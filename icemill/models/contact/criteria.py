"""What a blade must meet: the strength of its edge, its fatigue limit, and its width against cavitation.

The edge is a tapered cantilever under the ice pressure. Choice: a strip of unit width is loaded on one side only,
whichever is worse, and is held at the end of the contact.
"""

import math
from dataclasses import dataclass

import numpy as np

from icemill.models.arrays import formula
from icemill.models.constants import ATMOSPHERE, GRAVITY, WATER_DENSITY
from icemill.models.contact.extrusion import Contact, Flow, Profile, solve_profile
from icemill.models.contact.section import Section
from icemill.models.numeric import Array, Numbers

__all__ = [
    "Bending",
    "FatigueFactors",
    "bend_edge",
    "bending_stress",
    "cantilever_moment",
    "cavitation_number",
    "fatigue_limit",
    "least_relative_chord",
    "required_thickness",
    "static_limit",
    "stress_amplitude",
    "thinnest_section",
]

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
    """The bending of an edge."""

    x: Array  #: Distances from the edge, in m.
    thickness: Array  #: At each, in m.
    moment: Array  #: In N·m for each metre of edge.
    stress: Array  #: In Pa.


@formula
def static_limit(proof_strength: float) -> float:
    """The stress allowed in a steel blade, in Pa: 0.8 σ_0.2, from Andryushin et al. (2022), eq. 29.

    Args:
        proof_strength: σ_0.2, in Pa.

    >>> static_limit(600e6)
    480000000.0
    """
    return STATIC_SHARE * proof_strength


def cantilever_moment(x: Numbers, pressure: Numbers) -> Array:
    """The moment at each point, in N·m for each metre of edge:
    M(x) = ∫₀ˣ p(ξ)(x − ξ) dξ, exact for a pressure that is straight between the points.

    Args:
        x: Rising from 0 at the free end, in m.
        pressure: p at each, in Pa.

    >>> cantilever_moment([0.0, 1.0, 2.0], [3.0, 3.0, 3.0]).tolist()
    [0.0, 1.5, 6.0]
    """
    step, near, far = np.diff(x), np.asarray(pressure[:-1]), np.asarray(pressure[1:])
    force = np.concatenate([[0.0], np.cumsum(step * (near + far) / 2.0)])
    return np.concatenate([[0.0], np.cumsum(force[:-1] * step + step**2 * (2.0 * near + far) / 6.0)])


@formula
def bending_stress(moment: float, thickness: float) -> float:
    """The stress in a strip of unit width, in Pa: σ = 6 M/t².

    Args:
        moment: M, in N·m for each metre of edge.
        thickness: t, in m.

    >>> bending_stress(100.0, 0.5)
    2400.0
    """
    return 6.0 * moment / thickness**2


@formula
def required_thickness(moment: float, limit: float) -> float:
    """The thickness that a strip of unit width needs, in m: t = √(6 M/σ).

    Args:
        moment: M, in N·m for each metre of edge.
        limit: σ, the stress allowed, in Pa.
    """
    return math.sqrt(bending_stress(moment, 1.0) / limit)


def bend_edge(section: Section, contact: Contact, profile: Profile, *, published: bool = False) -> Bending:
    """The bending along the contact. The very tip is left out, as moment and thickness both vanish there.

    Args:
        section: Of the blade.
        contact: How ice meets it.
        profile: From `solve_profile`, for those two.
        published: Whether to load it with the published curve, in place of its own pressure.
    """
    stations = contact.stations[1:]

    def moment(flow: Flow) -> Array:
        return cantilever_moment(flow.x, flow.published if published else flow.pressure)[-len(stations) :]

    worse = np.maximum(moment(profile.suction), moment(profile.pressure))
    thickness = section.thickness_at(stations)
    return Bending(section.chord * stations, thickness, worse, bending_stress(worse, thickness))


def thinnest_section(section: Section, contact: Contact, limit: float) -> Section | None:
    """The thinnest section whose edge meets a limit, or None if none does.
    The pressure depends on the shape, so each trial solves it again.

    Args:
        section: Whose shape and chord are kept.
        contact: How ice meets it.
        limit: The stress allowed, in Pa.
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
    """The factors of the Russian Register's procedure, all of them the user's. Only the last has a unit."""

    time_in_ice: float  #: T_ice, the share of the time that the propeller is in ice.
    position_factor: float  #: k, for the propeller's place on the ship.
    slope: float  #: m, of the fatigue curve.
    spectrum_factor: float  #: ψ.
    thickness_factor: float  #: ε.
    mean_stress_factor: float  #: K_mean.
    scatter_factor: float  #: k_var.
    surface_factor: float  #: k_surf.
    strength: float  #: σ_d, in sea water at 5·10⁷ cycles, in Pa.


@formula
def stress_amplitude(backward: float, forward: float) -> float:
    """Half the range between two signed stresses at one point, in Pa, from Andryushin et al. (2022), eq. 31.

    Args:
        backward, forward: Under the backward and the forward blade force, in Pa.

    >>> stress_amplitude(300e6, -100e6)
    200000000.0
    """
    return abs(backward - forward) / 2.0


@formula
def fatigue_limit(factors: FatigueFactors, revolutions_per_second: float) -> float:
    """The stress amplitude allowed, in Pa, from Andryushin et al. (2022), eq. 30.

    It is (T_ice n/k)^(±1/m) ψ ε K_mean k_var k_surf σ_d. Choice: the exponent is printed as +1/m,
    by which more time in ice would raise the limit. The lower result of the two signs is taken. Choice: n is in rev/s.

    Args:
        factors: The procedure's.
        revolutions_per_second: n, the bollard speed, in 1/s.

    >>> fatigue_limit(FatigueFactors(0.5, 1.0, 2.0, 1.0, 1.0, 1.0, 1.0, 1.0, 100e6), 8.0)
    50000000.0
    """
    exposure = factors.time_in_ice * revolutions_per_second / factors.position_factor
    life: float = min(exposure, 1.0 / exposure) ** (1.0 / factors.slope)
    material = factors.thickness_factor * factors.mean_stress_factor * factors.scatter_factor * factors.surface_factor
    return life * factors.spectrum_factor * material * factors.strength


@formula
def cavitation_number(tip_depth: float, revolutions_per_second: float, diameter: float) -> float:
    """The cavitation number σ_cav = (p_atm + ρ g h − p_v)/(ρ n² D²/2).

    Choice: the reference speed is nD, as a propeller at bollard has no speed of advance.

    Args:
        tip_depth, diameter: h of the upper blade tip, and D, in m.
        revolutions_per_second: n, in 1/s.

    >>> round(cavitation_number(3.0, 2.0, 5.0), 3)
    2.554
    """
    pressure = ATMOSPHERE + WATER_DENSITY * GRAVITY * tip_depth - VAPOUR_PRESSURE
    return pressure / (0.5 * WATER_DENSITY * (revolutions_per_second * diameter) ** 2)


@formula
def least_relative_chord(width_factor: float, loading: float, cavitation_number: float) -> float:
    """The relative chord at 0.8R that keeps the bollard thrust, dimensionless: k_C F(K_T)/σ_cav.
    From Andryushin, Hänninen and Heideman (2013), eq. 3.1.

    Args:
        width_factor, loading, cavitation_number: k_C, the user's F(K_T), and σ_cav, all dimensionless.

    >>> least_relative_chord(0.95, 0.8, 2.0)
    0.38
    """
    return width_factor * loading / cavitation_number
