"""An ice block that spends its kinetic energy crushing against a hub cap or a pod's side: m V²/2 = ∫ F dδ.

From Andryushin, Hänninen and Heideman (2013), eq. 6.2 and 6.3.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from icemill.models.contact.extrusion import peak_pressure, published_pressure
from icemill.models.numeric import Array

ICE_DENSITY = 900.0
_DEPTHS = 3000
_RINGS = 48


@dataclass(frozen=True)
class Block:
    """A square slab of ice: its mass in kg and its thickness in m."""

    mass: float
    thickness: float

    @property
    def width(self) -> float:
        return math.sqrt(self.mass / (ICE_DENSITY * self.thickness))


@dataclass(frozen=True)
class PressureArea:
    """σ_crush = `pressure` (S/1 m²)^`exponent`, at most `highest`. The exponent lies between −1 and 0."""

    pressure: float
    exponent: float
    highest: float = math.inf

    def force(self, area: Array) -> Array:
        """F = σ_crush(S) S.

        >>> PressureArea(2e6, -0.5).force(np.array([4.0])).tolist()
        [4000000.0]
        """
        return np.minimum(self.pressure * area ** (1.0 + self.exponent), self.highest * area)


class Impact(NamedTuple):
    """The peak force in N and the penetration in m, at each speed."""

    force: Array
    penetration: Array


def cap_force(penetration: Array, radius: float, strength: float) -> Array:
    """The axial part of the published contact pressure on a hemispherical cap. It is constant once the cap is buried.

    Choice: ζ runs along the arc from the cap's pole to the rim of the contact, and the contact's diameter is the
    length ℓ that scales p_max.
    """
    rim = 2.0 * np.arcsin(np.sqrt(np.minimum(penetration / radius, 1.0) / 2.0))
    nodes, weights = np.polynomial.legendre.leggauss(_RINGS)
    place = (nodes + 1.0) / 2.0
    # A ring at the polar angle θ shows the axial area π R² sin 2θ dθ.
    area = math.pi * radius**2 * rim * (np.sin(2.0 * np.outer(rim, place)) @ (published_pressure(place) * weights / 2))
    return np.asarray(area * [peak_pressure(strength, 2.0 * radius * math.sin(angle)) for angle in rim])


def blunt_contact_area(penetration: Array, radius: float, block: Block) -> Array:
    """The projected area where a block's flat side meets a cylinder along its axis."""
    return 2.0 * _half_height(penetration, radius, block) * block.width


def sharp_contact_area(penetration: Array, radius: float, block: Block) -> Array:
    """The projected area where a block's upright, square corner meets a level cylinder.

    The corner is twice as wide as it is crushed deep, and at most as wide as the block's diagonal.
    """

    def crushed_section(depth: Array) -> Array:
        z = _half_height(depth, radius, block)
        segment = radius**2 * _segment(2.0 * np.arcsin(z / radius))
        return np.asarray(segment + 2.0 * z * np.maximum(depth - z**2 / (radius + np.sqrt(radius**2 - z**2)), 0.0))

    beyond_diagonal = np.maximum(penetration - block.width / math.sqrt(2.0), 0.0)
    return 2.0 * (crushed_section(penetration) - crushed_section(beyond_diagonal))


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


def strike_cap(mass: float, speeds: Array, radius: float, strength: float) -> Impact:
    """A block against a hub cap, head on."""
    return _spend_energy(lambda depth: cap_force(depth, radius, strength), radius, _kinetic_energy(mass, speeds))


def strike_side(block: Block, speeds: Array, radius: float, law: PressureArea) -> tuple[Impact, Impact]:
    """A sharp-edged and a blunt-edged block against a pod's side. The design force is the mean of the two.

    Choice: the source gives no geometry; the sharp block leads with a corner, and the blunt one with a flat side.
    """
    energy, full_depth = _kinetic_energy(block.mass, speeds), radius + block.width
    return (
        _spend_energy(lambda depth: law.force(sharp_contact_area(depth, radius, block)), full_depth, energy),
        _spend_energy(lambda depth: law.force(blunt_contact_area(depth, radius, block)), full_depth, energy),
    )


def _kinetic_energy(mass: float, speeds: Array) -> Array:
    """m V²/2."""
    return 0.5 * mass * speeds**2


def _half_height(penetration: Array, radius: float, block: Block) -> Array:
    depth = np.minimum(penetration, radius)
    return np.minimum(np.sqrt(depth * (2.0 * radius - depth)), min(block.thickness / 2.0, radius))


def _segment(angle: Array) -> Array:
    """The area of a unit circle's segment."""
    return (angle - np.sin(angle)) / 2.0
