"""A blade's edge as a tapered cantilever under the ice pressure.

Choice: a strip of unit width is loaded on one side only, whichever is worse, and is held at the end of the contact.
"""

import math
from dataclasses import dataclass

import numpy as np

from icemill.models.contact.extrusion import Contact, Flow
from icemill.models.contact.profile import Profile, solve_profile
from icemill.models.contact.section import Section
from icemill.models.numeric import Array

STATIC_SHARE = 0.8
# The least proof strength that Andryushin et al. (2022) ask of a sharp edge is 550 to 600 MPa.
SHARP_EDGE_STRENGTH = 550e6
# The thinnest passing edge is sought between these ratios of thickness to chord.
THICKNESS_RANGE = (0.002, 0.5)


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
