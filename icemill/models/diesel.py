"""A diesel engine as a source of torque: its cylinders, when each fires, and their harmonics at a load and a speed.

Everything here is at the engine's own speed. Harmonics follow the convention of `diesel_excitation`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from icemill.models import diesel_excitation as excitation
from icemill.models.arrays import formula
from icemill.models.diesel_excitation import Complexes, GasHarmonics, cycle_angle, mean_tangential_pressure
from icemill.models.drive import Firing
from icemill.models.numeric import Array

__all__ = ["Cylinder", "Engine", "even_firing_angles", "in_line", "in_vee", "mean_effective_pressure"]

# Straight lines between the points of a table then thin the highest order by less than 0.1 %.
POINTS_PER_PERIOD = 64
TABULATED_LOADS = 25


@dataclass(frozen=True)
class Cylinder:
    """One cylinder of an engine."""

    name: str  #: Its number, after any bank's letter.
    mass: str  #: The name of the mass that is its crank throw.
    firing_angle: float  #: The crank angle of its firing top dead centre, in rad.


@dataclass(frozen=True, eq=False)
class Engine:
    """An engine whose cylinders are alike."""

    name: str  #: As results show it.
    strokes: int  #: 2 or 4.
    bore: float  #: In m.
    stroke: float  #: In m.
    rod_ratio: float  #: Crank radius over rod length.
    reciprocating_mass: float  #: Of one cylinder, in kg.
    cylinders: tuple[Cylinder, ...]  #: From `in_line` or `in_vee`.
    gas: GasHarmonics  #: One cylinder's harmonics.
    #: Mean indicated less mean effective pressure, in Pa. Choice: it is the same at every load.
    friction_pressure: float = 0.0

    @property
    def orders(self) -> Array:
        return self.gas.orders

    def mean_indicated_pressure(self, torque: ArrayLike) -> Array:
        """The mean indicated pressure of each cylinder, in Pa.

        Args:
            torque: The mean that the engine delivers, in N·m.
        """
        torque = np.asarray(torque, float)
        effective = mean_effective_pressure(torque, self.bore, self.stroke, self.strokes, len(self.cylinders))
        return effective + self.friction_pressure

    def gas_harmonics(self, mean_pressure: ArrayLike, *, misfiring: bool = False) -> Complexes:
        """One cylinder's gas torque: complex amplitudes in N·m, with the orders along a new last axis.

        Args:
            mean_pressure: The mean indicated pressure, in Pa.
            misfiring: Whether the cylinder gets no fuel.
        """
        return _torque_per_pressure(self.bore, self.stroke) * self.gas.at(mean_pressure, misfiring=misfiring)

    @cached_property
    def inertia_harmonics(self) -> Complexes:
        """One cylinder's reciprocating-mass torque over the square of the speed, in kg·m²."""
        torque = excitation.reciprocating_torque(excitation.cycle_angles(self.strokes), self.rod_ratio)
        harmonics = excitation.harmonics_of(torque, self.strokes, self.orders)
        return self.reciprocating_mass * (self.stroke / 2) ** 2 * harmonics

    def cylinder_harmonics(self, mean_pressure: ArrayLike, speed: ArrayLike, *, misfiring: bool = False) -> Complexes:
        """One cylinder's gas and reciprocating-mass torque against its own crank angle, in N·m, as in `gas_harmonics`.

        Args:
            mean_pressure: The mean indicated pressure, in Pa.
            speed: Of the crankshaft, in rad/s.
            misfiring: Whether the cylinder gets no fuel.
        """
        inertia = np.multiply.outer(np.asarray(speed, float) ** 2, self.inertia_harmonics)
        return np.asarray(self.gas_harmonics(mean_pressure, misfiring=misfiring) + inertia)

    @cached_property
    def phases(self) -> Complexes:
        return firing_phases(self.orders, self.cylinders)


def firing_phases(orders: Array, cylinders: Sequence[Cylinder]) -> Complexes:
    """The factor that shifts each order (rows) of each cylinder (columns) to the engine's crank angle."""
    return np.asarray(np.exp(-1j * np.outer(orders, [cylinder.firing_angle for cylinder in cylinders])))


def firing_of(engine: Engine, highest_torque: float) -> Firing:
    """The same harmonics as tables over the cycle, for a time-domain run with mean torques up to `highest_torque`."""
    cycle = cycle_angle(engine.strokes)
    points = round(POINTS_PER_PERIOD * engine.orders[-1] * engine.strokes / 2)
    turns = np.exp(1j * np.outer(engine.orders, np.linspace(0, cycle, points, endpoint=False)))
    loads = engine.mean_indicated_pressure(np.linspace(0, highest_torque, TABULATED_LOADS))
    return Firing(
        masses=tuple(cylinder.mass for cylinder in engine.cylinders),
        angles=tuple(cylinder.firing_angle % cycle for cylinder in engine.cylinders),
        cycle=cycle,
        highest_torque=highest_torque,
        gas=(engine.gas_harmonics(loads) @ turns).real.copy(),
        reciprocating=(engine.inertia_harmonics @ turns).real.copy(),
    )


def _torque_per_pressure(bore: float, stroke: float) -> float:
    """Piston area times crank radius, in m³: what turns tangential pressure into torque.

    >>> round(_torque_per_pressure(0.5, 2.0), 4)
    0.1963
    """
    return np.pi * bore**2 / 4 * stroke / 2


@formula
def mean_effective_pressure(torque: float, bore: float, stroke: float, strokes: int, cylinders: int) -> float:
    """The mean effective pressure, in Pa: p_e = π s Q/(z V_h), with V_h a cylinder's swept volume.

    Args:
        torque: Q, the engine's mean, in N·m.
        bore, stroke: In m.
        strokes, cylinders: s, 2 or 4, and the number of cylinders z.

    >>> round(mean_effective_pressure(750e3, 0.5, 2.0, 2, 6) / 1e5, 6)
    20.0
    """
    return torque / (cylinders * _torque_per_pressure(bore, stroke) * mean_tangential_pressure(1.0, strokes))


def even_firing_angles(firing_order: Sequence[int], strokes: int) -> tuple[float, ...]:
    """The firing angles of cylinders 1, 2, … of one bank, at equal intervals, in rad.

    Args:
        firing_order: Their numbers, from 1.
        strokes: 2 or 4.

    >>> np.degrees(even_firing_angles([1, 3, 4, 2], 4)).tolist()
    [0.0, 540.0, 180.0, 360.0]
    """
    count = len(firing_order)
    if sorted(firing_order) != list(range(1, count + 1)):
        found = "-".join(map(str, firing_order))
        raise ValueError(f"a firing order names each cylinder from 1 to {count} once, but found {found}")
    return tuple(list(firing_order).index(number) * cycle_angle(strokes) / count for number in range(1, count + 1))


def in_line(throws: Sequence[str], firing_angles: Sequence[float]) -> tuple[Cylinder, ...]:
    """One bank: cylinders 1, 2, …

    Args:
        throws: The name of the mass that each acts on.
        firing_angles: Of each, in rad.
    """
    pairs = zip(throws, firing_angles, strict=True)
    return tuple(Cylinder(str(number), mass, angle) for number, (mass, angle) in enumerate(pairs, 1))


def in_vee(throws: Sequence[str], firing_angles: Sequence[float], bank_delay: float) -> tuple[Cylinder, ...]:
    """Two banks on the same throws: cylinders A1, A2, … and then B1, B2, …

    Args:
        throws: The name of the mass that each pair acts on.
        firing_angles, bank_delay: Bank A's angles, and the delay from each A cylinder to its B cylinder, in rad.
    """
    return tuple(
        Cylinder(bank + cylinder.name, cylinder.mass, cylinder.firing_angle + delay)
        for bank, delay in (("A", 0.0), ("B", bank_delay))
        for cylinder in in_line(throws, firing_angles)
    )
