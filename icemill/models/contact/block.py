"""An ice block that spends its kinetic energy crushing against a hub cap or a pod's side: m V²/2 = ∫ F dδ.

From Andryushin, Hänninen and Heideman (2013), eq. 6.2 and 6.3.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from icemill.models.arrays import formula
from icemill.models.contact.extrusion import peak_pressure, published_pressure
from icemill.models.numeric import Array, Numbers

__all__ = [
    "Block",
    "Impact",
    "PressureArea",
    "blunt_contact_area",
    "cap_force",
    "sharp_contact_area",
    "strike_cap",
    "strike_side",
]

ICE_DENSITY = 900.0
_DEPTHS = 3000
_RINGS = 48


@dataclass(frozen=True)
class Block:
    """A square slab of ice."""

    mass: float  #: In kg.
    thickness: float  #: In m.

    @property
    def width(self) -> float:
        """The side of the square, in m."""
        return _slab_width(self.mass, self.thickness)


@formula
def _slab_width(mass: float, thickness: float) -> float:
    return math.sqrt(mass / (ICE_DENSITY * thickness))


@dataclass(frozen=True)
class PressureArea:
    """σ_crush = p (S/1 m²)^e, on a contact of area S."""

    pressure: float  #: p, in Pa.
    exponent: float  #: e, between −1 and 0.
    highest: float = math.inf  #: The most that σ_crush reaches, in Pa.

    def force(self, area: float | Numbers) -> Array:
        """The force, in N: F = σ_crush(S) S.

        Args:
            area: S, in m².

        >>> PressureArea(2e6, -0.5).force([4.0]).tolist()
        [4000000.0]
        """
        area = np.asarray(area, float)
        return np.minimum(self.pressure * area ** (1.0 + self.exponent), self.highest * area)


class Impact(NamedTuple):
    """The end of a block's travel, at each speed."""

    force: Array  #: The peak, in N.
    penetration: Array  #: In m.


@cache
def _rings() -> tuple[Array, Array]:
    """Gauss's points in ζ, and their weights times p/p_max."""
    nodes, weights = np.polynomial.legendre.leggauss(_RINGS)
    place = (nodes + 1.0) / 2.0
    return place, published_pressure(place) * weights / 2


@formula
def cap_force(penetration: float, radius: float, strength: float) -> float:
    """The axial force, in N, of the published contact pressure on a hemispherical cap; constant once it is buried.

    Choice: ζ runs along the arc from the cap's pole to the rim of the contact, and the contact's diameter is the
    length ℓ that scales p_max.

    Args:
        penetration, radius: The depth crushed and the cap's radius, in m.
        strength: The ice's compressive strength, in Pa.
    """
    rim = 2.0 * math.asin(math.sqrt(min(penetration / radius, 1.0) / 2.0))
    place, shares = _rings()
    # A ring at the polar angle θ shows the axial area π R² sin 2θ dθ.
    rings = np.sin(2.0 * np.multiply.outer(rim, place)) @ shares
    return float(math.pi * radius**2 * rim * rings * peak_pressure(strength, 2.0 * radius * math.sin(rim)))


@formula
def blunt_contact_area(penetration: float, radius: float, block: Block) -> float:
    """The projected area where a block's flat side meets a cylinder along its axis, in m².

    Args:
        penetration, radius: The depth crushed and the cylinder's radius, in m.
        block: Of ice.
    """
    return 2.0 * _half_height(penetration, radius, block) * block.width


@formula
def sharp_contact_area(penetration: float, radius: float, block: Block) -> float:
    """The projected area where a block's upright, square corner meets a level cylinder, in m².

    The corner is twice as wide as it is crushed deep, and at most as wide as the block's diagonal.

    Args:
        penetration, radius: The depth crushed and the cylinder's radius, in m.
        block: Of ice.
    """
    beyond_diagonal = max(penetration - block.width / math.sqrt(2.0), 0.0)
    return 2.0 * (_crushed_section(penetration, radius, block) - _crushed_section(beyond_diagonal, radius, block))


def _crushed_section(depth: float, radius: float, block: Block) -> float:
    z = _half_height(depth, radius, block)
    angle = 2.0 * float(np.arcsin(z / radius))
    segment = radius**2 * (angle - math.sin(angle)) / 2.0
    return segment + 2.0 * z * max(depth - z**2 / (radius + math.sqrt(radius**2 - z**2)), 0.0)


def _half_height(penetration: float, radius: float, block: Block) -> float:
    depth = min(penetration, radius)
    return min(math.sqrt(depth * (2.0 * radius - depth)), min(block.thickness / 2.0, radius))


def _spend_energy(force: Callable[[Array], Array], full_depth: float, energy: Array) -> Impact:
    """Where the work of a force reaches each energy. The force grows with depth, and is constant past `full_depth`.

    >>> spring = _spend_energy(lambda depth: 8.0 * depth, 10.0, np.array([16.0]))
    >>> spring.force.round(3).tolist(), spring.penetration.round(3).tolist()
    ([16.0], [2.0])
    """
    depths = np.concatenate([[0.0], full_depth * np.geomspace(1e-7, 1.0, _DEPTHS)])
    forces = np.concatenate([[0.0], force(depths[1:])])
    work = np.concatenate([[0.0], np.cumsum(np.diff(depths) * (forces[:-1] + forces[1:]) / 2.0)])
    penetration = np.interp(energy, work, depths) + np.maximum(energy - work[-1], 0.0) / forces[-1]
    return Impact(np.interp(penetration, depths, forces), penetration)


def strike_cap(mass: float, speeds: Numbers, radius: float, strength: float) -> Impact:
    """The force and the penetration, at each speed, of a block that strikes a hub cap head on.
    From Andryushin, Hänninen and Heideman (2013), eq. 6.2 and 6.3.

    Args:
        mass: Of the block, in kg.
        speeds: Of impact, in m/s.
        radius: Of the cap, in m.
        strength: The ice's compressive strength, in Pa.
    """
    return _spend_energy(lambda depth: cap_force(depth, radius, strength), radius, _kinetic_energy(mass, speeds))


def strike_side(block: Block, speeds: Numbers, radius: float, law: PressureArea) -> tuple[Impact, Impact]:
    """The impacts on a pod's side of a sharp-edged block and of a blunt-edged one. The design force is their mean.
    From Andryushin, Hänninen and Heideman (2013), eq. 6.2 and 6.3.

    Choice: the source gives no geometry; the sharp block leads with a corner, and the blunt one with a flat side.

    Args:
        block: Of ice.
        speeds: Of impact, in m/s.
        radius: Of the pod, in m.
        law: Of the crushing pressure.
    """
    energy, full_depth = _kinetic_energy(block.mass, speeds), radius + block.width
    return (
        _spend_energy(lambda depth: law.force(sharp_contact_area(depth, radius, block)), full_depth, energy),
        _spend_energy(lambda depth: law.force(blunt_contact_area(depth, radius, block)), full_depth, energy),
    )


def _kinetic_energy(mass: float, speeds: Numbers) -> Array:
    return np.asarray(0.5 * mass * np.asarray(speeds, float) ** 2)
