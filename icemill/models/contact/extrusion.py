"""The pressure of ice on a blade's edge, and k_profile. From Andryushin et al. (2022), eq. 1 to 18.

Crushed ice flows back along each side, and fills a channel of height h = h_min + κ s, where s is the arc length from
the edge. With β the surface's slope to the chord and y = ℓ_ice sin 70°:

    dp/ds = −(a/sin β)(12 y/h³ + 6 cos β/h²)        τ = (a/sin β)(6 y/h² + 4 cos β/h)

The surface is cut into straight panels, on each of which both equations integrate exactly.
Choice: the paper's channel widens along the chord, and this one along the arc.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from icemill.models.arrays import formula
from icemill.models.constants import MEGAPASCAL
from icemill.models.contact.section import Section, Surface, blunt_section
from icemill.models.milling import scale_factor
from icemill.models.numeric import Array

__all__ = ["Contact", "Flow", "Profile", "crushed_zone_length", "peak_pressure", "published_pressure", "solve_profile"]

CRUSHED_ZONE = 0.005
PUBLISHED_CRUSHED_ZONES = (0.003, 0.010)

CHANNEL_HEIGHT = 0.005
CONTACT_FRACTION = 0.2
PANELS = 400
CRUSHING_ANGLE = math.radians(70.0)

# Sharp over blunt for the paper's own sections (Andryushin et al. 2022).
PUBLISHED_RATIOS = {"suction": 0.78, "pressure": 0.61, "total": 0.76}
# Choice: beyond these, a shape is far from both of those that the calibration rests on.
CALIBRATED_FACTORS = (0.6, 1.3)
FLATTEST_SLOPE_SHARE = 0.5


@formula
def peak_pressure(strength: float, contact_length: float) -> float:
    """The peak, in Pa: p_max = 15 σ^0.6 k_scale(ℓ) with both in MPa, from Andryushin et al. (2022), eq. 2.

    Args:
        strength: σ, the ice's compressive strength, in Pa.
        contact_length: ℓ, in m.

    >>> round(peak_pressure(1e6, 0.0) / 1e6, 2)
    15.0
    """
    return 15.0 * MEGAPASCAL * math.pow(strength / MEGAPASCAL, 0.6) * scale_factor(contact_length)


@formula
def published_pressure(place: float) -> float:
    """The pressure over its peak: p/p_max = 0.66854 e^(−ζ/0.027) + 0.33147 e^(−ζ/0.497).
    From Andryushin, Hänninen and Heideman (2013), eq. 6.1.

    Args:
        place: ζ, from 0 at the edge to 1 at the end of contact.

    >>> [round(published_pressure(place), 3) for place in (0.0, 1.0)]
    [1.0, 0.044]
    """
    return float(0.66854 * np.exp(-place / 0.027) + 0.33147 * np.exp(-place / 0.497))


@formula
def crushed_zone_length(fracture_toughness: float, tensile_strength: float) -> float:
    """The length, in m: ℓ_ice = 0.17 (K_IC/σ_t)², from Andryushin et al. (2022), eq. 10.

    Args:
        fracture_toughness: K_IC, in N/m^1.5; the paper has 100 to 120 kN/m^1.5.
        tensile_strength: σ_t, in Pa; the paper has 0.4 to 0.8 MPa.

    >>> round(crushed_zone_length(100e3, 0.5e6), 4)
    0.0068
    """
    return 0.17 * (fracture_toughness / tensile_strength) ** 2


@dataclass(frozen=True)
class Contact:
    """How ice meets the edge."""

    peak_pressure: float  #: p_max, in Pa.
    crushed_zone: float = CRUSHED_ZONE  #: ℓ_ice, in m.
    channel_height: float = CHANNEL_HEIGHT  #: h_min, in m.
    #: The share of the chord under ice. Choice: the paper's reaches mid-chord, where the equations diverge.
    chord_fraction: float = CONTACT_FRACTION
    #: μ in τ = μ p over the crushed zone. If None, the channel's own shear holds there too.
    friction: float | None = None
    panels: int = PANELS  #: How many a side is cut into.

    @property
    def inflow_height(self) -> float:
        """y = ℓ_ice sin 70°, in m."""
        return self.crushed_zone * math.sin(CRUSHING_ANGLE)

    @property
    def stations(self) -> Array:
        """The panels' ends as fractions of the chord, close together at the edge where the pressure falls fastest."""
        return self.chord_fraction * np.linspace(0.0, 1.0, self.panels + 1) ** 3


class Path(NamedTuple):
    """The panels under the ice: `x` and `arc` at their ends in m, and sin β and cos β of each."""

    x: Array
    arc: Array
    sine: Array
    cosine: Array


@dataclass(frozen=True)
class Flow:
    """The solution on one side, at the panels' ends."""

    x: Array  #: Along the chord from the edge, in m.
    arc: Array  #: s, along the surface, in m.
    pressure: Array  #: p, in Pa.
    shear: Array  #: τ, in Pa.
    widening: float  #: κ, dimensionless.
    least_slope: float  #: The smallest sin β.
    pressure_resistance: float  #: ∫ p sin β ds, in N for each metre of edge.
    shear_resistance: float  #: ∫ τ cos β ds, in N for each metre of edge.

    @property
    def resistance(self) -> float:
        """Both parts together, in N for each metre of edge."""
        return self.pressure_resistance + self.shear_resistance

    @property
    def place(self) -> Array:
        """ζ, the arc length over that of the whole contact."""
        return self.arc / float(self.arc[-1])

    @property
    def published(self) -> Array:
        """The published pressure at the same places, in Pa."""
        return float(self.pressure[0]) * published_pressure(self.place)


def trace(surface: Surface, chord: float, contact: Contact, name: str) -> Path:
    """Cut the part of a surface that touches ice into panels. Refuses one with sin β ≤ 0 there."""
    x, y = chord * contact.stations, chord * surface.at(contact.stations)
    falling = np.flatnonzero(np.diff(y) <= 0.0)
    if falling.size:
        raise ValueError(
            f"the {name} side stops rising from the chord line at {x[falling[0]] / chord:.1%} of the chord, inside "
            f"the contact (the first {contact.chord_fraction:.0%}), and the extrusion model needs sin β > 0 there; "
            "check the offsets, or shorten the contact"
        )
    if y[0] > 0.0:
        flat_nose = np.linspace(0.0, y[0], contact.panels // 4, endpoint=False)
        x, y = np.concatenate([0.0 * flat_nose, x]), np.concatenate([flat_nose, y])
    lengths = np.hypot(np.diff(x), np.diff(y))
    return Path(x, np.concatenate([[0.0], lengths.cumsum()]), np.diff(y) / lengths, np.diff(x) / lengths)


def solve_flow(path: Path, contact: Contact, viscosity: float) -> Flow:
    """The pressure that falls from p_max at the edge to 0 at the end of contact, for a viscosity constant a in Pa·m."""
    from scipy.optimize import brentq

    def excess(log_opening: float) -> float:
        drops = _pressure_drops(path, contact, viscosity, _widening_for(log_opening, path, contact))
        return math.log(drops.sum() / contact.peak_pressure)

    # The whole drop falls steadily from infinity to zero as the channel opens, so there is exactly one κ.
    return _flow(path, contact, viscosity, _widening_for(brentq(excess, -25.0, 60.0, xtol=1e-13), path, contact))


def _flow(path: Path, contact: Contact, viscosity: float, widening: float) -> Flow:
    drops = _pressure_drops(path, contact, viscosity, widening)
    pressure = contact.peak_pressure - np.concatenate([[0.0], drops.cumsum()])
    lengths, mean_pressure = np.diff(path.arc), _panel_means(pressure)
    shear = _mean_shear(path, contact, viscosity, widening)
    if contact.friction is not None:
        crushed = np.clip((contact.crushed_zone - path.arc[:-1]) / lengths, 0.0, 1.0)
        shear += crushed * (contact.friction * mean_pressure - shear)
    return Flow(
        x=path.x,
        arc=path.arc,
        pressure=pressure,
        shear=np.interp(path.arc, _panel_means(path.arc), shear),
        widening=widening,
        least_slope=float(path.sine.min()),
        pressure_resistance=float(mean_pressure @ (path.sine * lengths)),
        shear_resistance=float(shear @ (path.cosine * lengths)),
    )


def misfit(flow: Flow) -> float:
    """The root-mean-square distance of p/p_max from the published curve, over ζ."""
    return math.sqrt(np.trapezoid(((flow.pressure - flow.published) / flow.pressure[0]) ** 2, flow.place))


def fit_viscosity(path: Path, contact: Contact) -> float:
    """Choice: the paper withholds a. This is the one that brings a path's pressure nearest to the published curve."""
    from scipy.optimize import minimize_scalar

    def viscosity(log_opening: float) -> float:
        # Searching over the channel's opening, from which a follows directly, saves a root search at each trial.
        drop = _pressure_drops(path, contact, 1.0, _widening_for(log_opening, path, contact)).sum()
        return contact.peak_pressure / float(drop)

    def distance(log_opening: float) -> float:
        return misfit(_flow(path, contact, viscosity(log_opening), _widening_for(log_opening, path, contact)))

    return viscosity(minimize_scalar(distance, bounds=(0.0, 12.0), method="bounded", options={"xatol": 1e-7}).x)


def _widening_for(log_opening: float, path: Path, contact: Contact) -> float:
    """κ for a given logarithm of the channel's last height over its first."""
    return contact.channel_height * math.expm1(log_opening) / float(path.arc[-1])


def _pressure_drops(path: Path, contact: Contact, viscosity: float, widening: float) -> Array:
    h = contact.channel_height + widening * path.arc
    mean_inverse_square = 1.0 / (h[:-1] * h[1:])
    mean_inverse_cube = _panel_means(h) * mean_inverse_square**2
    gradient = 12.0 * contact.inflow_height * mean_inverse_cube + 6.0 * path.cosine * mean_inverse_square
    return np.asarray(viscosity / path.sine * gradient * np.diff(path.arc))


def _mean_shear(path: Path, contact: Contact, viscosity: float, widening: float) -> Array:
    h = contact.channel_height + widening * path.arc
    growth = np.diff(h) / h[:-1]
    mean_inverse = np.divide(np.log1p(growth), growth, out=np.ones_like(growth), where=growth != 0.0) / h[:-1]
    shear = 6.0 * contact.inflow_height / (h[:-1] * h[1:]) + 4.0 * path.cosine * mean_inverse
    return np.asarray(viscosity / path.sine * shear)


def _panel_means(values: Array) -> Array:
    return 0.5 * (values[:-1] + values[1:])


@dataclass(frozen=True)
class Profile:
    """A section's resistance in ice, against that of the blunt section with the same chord and thickness."""

    suction: Flow  #: The flow on the section's back.
    pressure: Flow  #: That on its face.
    blunt: Flow  #: That on one side of its blunt twin.
    viscosity: float  #: The constant a, fitted on the twin, in Pa·m.

    @property
    def flat_sides(self) -> tuple[str, ...]:
        """The sides so flat somewhere that a/sin β overstates their resistance."""
        flattest = FLATTEST_SLOPE_SHARE * self.blunt.least_slope
        sides = {"suction": self.suction, "pressure": self.pressure}
        return tuple(name for name, flow in sides.items() if flow.least_slope < flattest)

    @property
    def factor(self) -> float:
        """k_profile. It does not depend on the ice's strength, as the fitted a is proportional to p_max."""
        return (self.suction.resistance + self.pressure.resistance) / (2.0 * self.blunt.resistance)


def solve_profile(section: Section, contact: Contact) -> Profile:
    """The extrusion model's flows round an edge at zero attack, whose `factor` is k_profile.
    From Andryushin et al. (2022), eq. 1 to 18.

    Args:
        section: Of the blade.
        contact: How ice meets it.

    >>> from icemill.models.contact.section import sharp_section
    >>> round(solve_profile(sharp_section(1.7, 0.09), Contact(20e6)).factor, 2)
    0.76
    """
    blunt = trace(blunt_section(section.chord, section.thickness).suction, section.chord, contact, "blunt")
    viscosity = fit_viscosity(blunt, contact)
    return Profile(
        suction=solve_flow(trace(section.suction, section.chord, contact, "suction"), contact, viscosity),
        pressure=solve_flow(trace(section.pressure, section.chord, contact, "pressure"), contact, viscosity),
        blunt=solve_flow(blunt, contact, viscosity),
        viscosity=viscosity,
    )
