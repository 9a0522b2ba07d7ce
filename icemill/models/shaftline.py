"""A shaftline: a tree of masses, springs and gears, its damping, and its joints that are not linear.

Every value is at its own part's speed. The formulas are definitions, and those of a shaft in elastic torsion.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from icemill.models.arrays import formula
from icemill.models.numeric import TINY, Numbers, clip, interpolate, where

__all__ = [
    "Gear",
    "Mass",
    "Section",
    "Shaftline",
    "Spring",
    "TakeOff",
    "archer_remainder",
    "contact_damping_torque",
    "curve_torque",
    "mass_damping",
    "polar_moment",
    "ratio_from_decrement",
    "ratio_from_magnifier",
    "ratio_from_relative_damping",
    "round_section",
    "spring_damping",
    "twist_in_contact",
]

# The Archer number that the propeller law supplies by its own slope, 2Q/ω.
PROPELLER_LAW_ARCHER_NUMBER = 60.0 / math.pi


@dataclass(frozen=True)
class Mass:
    """A lumped inertia. Its damping resists only its departure from the line's mean speed."""

    name: str  #: By which springs and gears refer to it.
    inertia: float  #: J, in kg·m².
    damping: float = 0.0  #: In N·m·s/rad.
    damping_ratio: float = 0.0  #: ζ, which adds c = 2ζJΩ.
    damping_frequency: float | None = None  #: Ω/2π, in Hz; each mode's own if None.


@dataclass(frozen=True)
class Section:
    """One uniform length of a spring."""

    stiffness: float  #: In N·m/rad.
    inertia: float = 0.0  #: Spread along it, in kg·m².
    outer_diameter: float | None = None  #: In m, if known.
    inner_diameter: float = 0.0  #: In m.

    @property
    def section_modulus(self) -> float | None:
        """Torque over surface shear stress, in m³, where the diameter is known."""
        if self.outer_diameter is None:
            return None
        return polar_moment(self.outer_diameter, self.inner_diameter) / (self.outer_diameter / 2.0)


@dataclass(frozen=True)
class Spring:
    """A shaft, coupling or damper between two masses."""

    name: str  #: As results show it.
    source: str  #: The name of the mass at one end.
    target: str  #: That of the mass at the other.
    sections: tuple[Section, ...]  #: In series. A viscous damper is one section of zero stiffness.
    damping: float = 0.0  #: In N·m·s/rad.
    damping_ratio: float = 0.0  #: ζ, which adds c = 2ζk/Ω.
    #: Ω/2π, in Hz. If None, each mode's own for a shaft, and else that of the lowest mode that strains the spring.
    damping_frequency: float | None = None
    #: A progressive coupling's rising (twist in rad, torque in N·m) from (0, 0), the same both ways.
    #: Its one section then holds the stiffness at the working point, which the modes and the frequency domain use.
    curve: tuple[tuple[float, float], ...] = ()
    role: Literal["shaft", "coupling", "damper"] = "shaft"  #: What kind of part it is.

    @property
    def stiffness(self) -> float:
        """Of all sections in series, in N·m/rad."""
        if any(section.stiffness == 0.0 for section in self.sections):
            return 0.0
        return 1.0 / sum(1.0 / section.stiffness for section in self.sections)

    @property
    def inertia(self) -> float:
        """Of all sections, in kg·m²."""
        return sum(section.inertia for section in self.sections)


@dataclass(frozen=True)
class Gear:
    """A mesh between two masses."""

    source: str  #: The name of one wheel.
    target: str  #: That of the other.
    ratio: float  #: The speed of `source` over that of `target`.
    #: The whole free angle at `source`, in rad. A rigid mesh has it in the shaft of the lighter wheel.
    backlash: float = 0.0
    mesh_stiffness: float | None = None  #: At `source`, in N·m/rad; None for a rigid mesh.

    @property
    def name(self) -> str:
        return f"mesh {self.source} – {self.target}"


@dataclass(frozen=True)
class TakeOff:
    """A generator or pump that draws a constant torque."""

    mass: str  #: The name of the mass that drives it.
    torque: float  #: In N·m.


@dataclass(frozen=True)
class Shaftline:
    """The whole tree."""

    masses: tuple[Mass, ...]  #: The propeller's inertia includes its entrained water.
    springs: tuple[Spring, ...]  #: With the gears, they join every mass and make no loop.
    gears: tuple[Gear, ...]  #: The meshes.
    drive: str  #: The name of the driven mass.
    propeller: str  #: The name of the propeller's mass.
    take_offs: tuple[TakeOff, ...] = ()  #: Generators and pumps.
    modal_damping: float = 0.0  #: A damping ratio added to every elastic mode.
    archer_number: float = 0.0  #: Of the propeller; 0 adds no damping.
    water_damps: bool = True  #: Whether the water torque's slope damps the propeller, beside any damping of its own.

    @cached_property
    def speed_ratios(self) -> dict[str, float]:
        """Each mass's speed over the propeller's."""
        links = [(spring.source, spring.target, 1.0) for spring in self.springs]
        links += [(gear.source, gear.target, gear.ratio) for gear in self.gears]
        neighbours: dict[str, list[tuple[str, float]]] = {mass.name: [] for mass in self.masses}
        for source, target, ratio in links:
            neighbours[source].append((target, 1.0 / ratio))
            neighbours[target].append((source, ratio))
        ratios = {self.propeller: 1.0}
        reached = [self.propeller]
        for name in reached:
            for other, factor in neighbours[name]:
                if other not in ratios:
                    ratios[other] = ratios[name] * factor
                    reached.append(other)
        if len(ratios) != len(self.masses) or len(links) != len(self.masses) - 1:
            raise ValueError("A shaftline must be one tree: every mass joined to the propeller, and no loop.")
        return ratios

    @property
    def total_inertia(self) -> float:
        """Of every mass and shaft, referred to propeller speed, in kg·m²."""
        ratios = self.speed_ratios
        lumped = sum(mass.inertia * ratios[mass.name] ** 2 for mass in self.masses)
        return lumped + sum(spring.inertia * ratios[spring.source] ** 2 for spring in self.springs)

    @property
    def take_off_torque(self) -> float:
        """What all power take-offs draw, referred to propeller speed, in N·m."""
        return sum(take_off.torque * self.speed_ratios[take_off.mass] for take_off in self.take_offs)

    def joined_to_propeller(self, *, without: Collection[Spring | Gear]) -> set[str]:
        """The names of the masses that stay joined to the propeller when some joints are cut.

        Args:
            without: The springs and gears that are cut.
        """
        joints: list[Spring | Gear] = [*self.springs, *self.gears]
        ends = [{joint.source, joint.target} for joint in joints if joint not in without]
        reached = {self.propeller}
        while further := {mass for pair in ends if pair & reached for mass in pair - reached}:
            reached |= further
        return reached


@formula
def polar_moment(outer_diameter: float, inner_diameter: float = 0.0) -> float:
    """The polar second moment of area, in m⁴: I_p = π (d_o⁴ − d_i⁴)/32.

    Args:
        outer_diameter, inner_diameter: d_o and d_i, in m.

    >>> round(polar_moment(0.5, 0.175), 6)
    0.006044
    """
    return math.pi * (outer_diameter**4 - inner_diameter**4) / 32.0


def round_section(
    length: float, outer_diameter: float, inner_diameter: float, shear_modulus: float, density: float
) -> Section:
    """A spring's section that is a plain or hollow shaft, with k = G I_p/L and the inertia ρ I_p L.

    Args:
        length, outer_diameter, inner_diameter: L and the two diameters, in m.
        shear_modulus: G, in Pa.
        density: ρ, in kg/m³.

    >>> round(round_section(10.0, 0.5, 0.0, 80e9, 7850.0).stiffness / 1e6, 2)
    49.09
    """
    moment = polar_moment(outer_diameter, inner_diameter)
    return Section(shear_modulus * moment / length, density * moment * length, outer_diameter, inner_diameter)


@formula
def ratio_from_decrement(logarithmic_decrement: float) -> float:
    """The damping ratio ζ = δ/√(4π² + δ²).

    Args:
        logarithmic_decrement: δ, dimensionless.

    >>> round(ratio_from_decrement(0.1), 5)
    0.01591
    """
    return logarithmic_decrement / math.hypot(2.0 * math.pi, logarithmic_decrement)


@formula
def ratio_from_magnifier(magnifier: float) -> float:
    """The damping ratio ζ = 1/(2M).

    Args:
        magnifier: M, the dynamic magnifier at resonance, dimensionless.

    >>> ratio_from_magnifier(25.0)
    0.02
    """
    return 0.5 / magnifier


@formula
def ratio_from_relative_damping(relative_damping: float) -> float:
    """The damping ratio ζ = ψ/(4π).

    Args:
        relative_damping: ψ, a coupling's energy lost in a cycle over its stored energy.

    >>> round(ratio_from_relative_damping(1.13), 4)
    0.0899
    """
    return relative_damping / (4.0 * math.pi)


@formula
def spring_damping(ratio: float, stiffness: float, angular_frequency: float) -> float:
    """The dashpot that loses as much as the spring does at Ω, in N·m·s/rad: c = 2ζk/Ω.

    Args:
        ratio: ζ, dimensionless.
        stiffness: k, in N·m/rad.
        angular_frequency: Ω, in rad/s.
    """
    return 2.0 * ratio * stiffness / angular_frequency


@formula
def mass_damping(ratio: float, inertia: float, angular_frequency: float) -> float:
    """The damping, in N·m·s/rad: c = 2ζJΩ.

    Args:
        ratio: ζ, dimensionless.
        inertia: J, in kg·m².
        angular_frequency: Ω, in rad/s.
    """
    return 2.0 * ratio * inertia * angular_frequency


@formula
def archer_remainder(archer_number: float, hydrodynamic_torque: float, speed: float) -> float:
    """The part of Archer's c = aQ/rpm that the propeller law does not already supply, in N·m·s/rad.

    Args:
        archer_number: a, dimensionless.
        hydrodynamic_torque: Q, in N·m.
        speed: Of the propeller, in rad/s.

    >>> round(archer_remainder(30.0, 500e3, 2 * math.pi * 2))  # (30 − 19.1) × 500 kN·m / 120 rpm
    45423
    """
    excess = max(archer_number / PROPELLER_LAW_ARCHER_NUMBER - 1.0, 0.0)
    return excess * 2.0 * abs(hydrodynamic_torque) / max(abs(speed), TINY)


@formula
def twist_in_contact(twist: float, backlash: float) -> float:
    """The twist that strains the teeth, in rad: what is left once the free angle, half of it each way, is taken up.

    Args:
        twist, backlash: The twist across the mesh, and the whole free angle, in rad.

    >>> twist_in_contact(0.25, 1.0), twist_in_contact(-0.75, 1.0)
    (0.0, -0.25)
    """
    return twist - clip(twist, -0.5 * backlash, 0.5 * backlash)


@formula
def curve_torque(twist: float, twists: Numbers, torques: Numbers, last_slope: float) -> float:
    """The torque, in N·m, on a curve that is the same both ways, and goes on at its last slope.

    Args:
        twist: In rad.
        twists: The curve's points, rising from 0, in rad.
        torques: At those points, in N·m.
        last_slope: Past the last point, in N·m/rad.

    >>> curve_torque(-3.0, [0.0, 1.0, 2.0], [0.0, 10.0, 40.0], 30.0)
    -70.0
    """
    size = abs(twist)
    torque = interpolate(size, twists, torques) + last_slope * max(size - twists[len(twists) - 1], 0.0)
    return where(twist < 0.0, -torque, torque)


@formula
def contact_damping_torque(elastic_torque: float, dashpot_torque: float) -> float:
    """The damping torque between teeth, in N·m. Held within the elastic torque, it never pulls and never jumps.

    Args:
        elastic_torque, dashpot_torque: The teeth's elastic torque, and what a linear dashpot would give, in N·m.

    >>> contact_damping_torque(5.0, -8.0), contact_damping_torque(0.0, 8.0)
    (-5.0, 0.0)
    """
    return clip(dashpot_torque, -abs(elastic_torque), abs(elastic_torque))
