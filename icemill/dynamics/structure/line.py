"""A shaftline referred to propeller speed: nodes joined by segments, with its matrices and undamped modes."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from icemill.errors import CaseError, Fault
from icemill.models.damping import mass_damping, spring_damping
from icemill.models.numeric import Array

# A mode "strains" a spring that holds this share of its strain energy.
_STRAINED_SHARE = 0.1
MAX_FREQUENCY_SPAN = 1e10


@dataclass(frozen=True)
class Segment:
    """A referred spring between two nodes: all or part of the named `spring`, or of an elastic mesh.

    Its referred torque over `speed_ratio` is its own torque, and that over `section_modulus` its shear stress.
    """

    spring: str
    source: int
    target: int
    stiffness: float
    speed_ratio: float
    damping: float = 0.0
    damping_ratio: float = 0.0
    damping_frequency: float | None = None
    section_modulus: float | None = None
    backlash: float = 0.0
    curve: tuple[tuple[float, float], ...] = ()

    @property
    def is_linear(self) -> bool:
        return self.backlash == 0.0 and not self.curve


@dataclass(frozen=True)
class Dashpot:
    """One mass's referred damping against the mean speed, as a constant and as a ratio on its own inertia."""

    node: int
    inertia: float
    damping: float
    damping_ratio: float
    damping_frequency: float | None


@dataclass(frozen=True, eq=False)
class Line:
    """`nodes` gives each named mass's index; masses in mesh share one, and a subdivided shaft adds unnamed ones.

    `meshes` gives, for each gear, the segment whose torque stands for the load on its teeth.
    """

    inertia: Array
    nodes: dict[str, int]
    speed_ratios: dict[str, float]
    propeller: int = 0
    segments: tuple[Segment, ...] = ()
    dashpots: tuple[Dashpot, ...] = ()
    meshes: dict[str, int] = field(default_factory=dict)
    take_offs: dict[int, float] = field(default_factory=dict)
    modal_damping: float = 0.0
    archer_number: float = 0.0

    @cached_property
    def rigid(self) -> "Line":
        """The same line as one mass."""
        take_offs = {0: self.take_off_torque} if self.take_offs else {}
        inertia, nodes = np.array([self.inertia.sum()]), dict.fromkeys(self.nodes, 0)
        return Line(inertia, nodes, self.speed_ratios, take_offs=take_offs)

    @property
    def take_off_torque(self) -> float:
        return sum(self.take_offs.values())

    @cached_property
    def springs(self) -> dict[str, list[int]]:
        """The indices of each spring's segments, from its source to its target."""
        indices: dict[str, list[int]] = {}
        for index, segment in enumerate(self.segments):
            indices.setdefault(segment.spring, []).append(index)
        return indices

    @cached_property
    def incidence(self) -> Array:
        """Takes node angles to segment twists."""
        matrix = np.zeros((len(self.segments), len(self.inertia)))
        for row, segment in zip(matrix, self.segments, strict=True):
            row[[segment.source, segment.target]] = 1.0, -1.0
        return matrix

    @cached_property
    def stiffness(self) -> Array:
        """Of each segment."""
        return np.array([segment.stiffness for segment in self.segments])

    @cached_property
    def stiffness_matrix(self) -> Array:
        return self.incidence.T @ (self.stiffness[:, None] * self.incidence)

    @cached_property
    def transmission(self) -> Array:
        """Takes node torques that are in balance to the torque that each segment carries."""
        others = np.arange(len(self.inertia)) != self.propeller
        matrix = np.zeros_like(self.incidence)
        matrix[:, others] = np.rint(np.linalg.inv(self.incidence[:, others].T))
        return matrix

    @cached_property
    def natural_modes(self) -> tuple[Array, Array]:
        """The undamped angular frequencies, ascending, and their mass-normalised shapes in columns.

        Rigid-body motions are left out: the whole line's, and that of each ring held only by a viscous damper.
        """
        heavy, k = self.inertia > 0.0, self.stiffness_matrix
        spread = np.eye(len(heavy))[:, heavy] / np.sqrt(self.inertia[heavy])
        if not heavy.all():
            spread[~heavy] = -np.linalg.solve(k[np.ix_(~heavy, ~heavy)], k[~heavy] @ spread)
        # The eigenvalues would be the squares of these, and a near-rigid spring would drown the lowest in rounding.
        _, frequencies, shapes = np.linalg.svd(np.sqrt(self.stiffness)[:, None] * (self.incidence @ spread))
        elastic = int(heavy.sum()) - 1 - int(np.sum(self.stiffness == 0.0))
        if elastic and not frequencies[0] < MAX_FREQUENCY_SPAN * frequencies[elastic - 1]:
            found = f"its natural frequencies span more than the limit of {MAX_FREQUENCY_SPAN:g} times"
            remedy = (
                "Check the extreme values. Write 0 for a negligible inertia, and make one mass of two joined rigidly."
            )
            raise CaseError([Fault("shaftline", f"{found}. {remedy}")])
        return frequencies[:elastic][::-1], spread @ shapes[:elastic][::-1].T

    @property
    def first_frequency(self) -> float:
        """In Hz; infinite for a rigid line."""
        return float(min(self.natural_modes[0], default=math.inf)) / math.tau

    def segment_damping(self, angular_frequency: float | None = None) -> Array:
        """Each segment's dashpot. Damping ratios are met at the given frequency, or else at each spring's own."""
        damping = np.array([segment.damping for segment in self.segments])
        for index, segment in enumerate(self.segments):
            if segment.damping_ratio > 0.0 and segment.stiffness > 0.0:
                frequency = angular_frequency or self.damping_frequencies[segment.spring]
                damping[index] += spring_damping(segment.damping_ratio, segment.stiffness, frequency)
        return damping

    def damping_matrix(self, angular_frequency: float | None = None) -> Array:
        """C, without the water's slope. It is not symmetric, as a mass's damping acts against the mean speed."""
        matrix: Array = self.incidence.T @ (self.segment_damping(angular_frequency)[:, None] * self.incidence)
        for dashpot in self.dashpots if self.stiffness.any() else ():
            frequency = angular_frequency or math.tau * (dashpot.damping_frequency or self.first_frequency)
            damping = dashpot.damping + mass_damping(dashpot.damping_ratio, dashpot.inertia, frequency)
            matrix[dashpot.node] -= damping * self.inertia / self.inertia.sum()
            matrix[dashpot.node, dashpot.node] += damping
        if self.modal_damping > 0.0:
            frequencies, shapes = self.natural_modes
            momenta = self.inertia[:, None] * shapes
            matrix += (momenta * 2.0 * self.modal_damping * frequencies) @ momenta.T
        return matrix

    @cached_property
    def damping_frequencies(self) -> dict[str, float]:
        """The angular frequency at which each spring's damping ratio holds in the time domain.

        It is the stated one, else that of the lowest mode that strains the spring, else that which strains it most.
        """
        frequencies, shapes = self.natural_modes
        energies = self.stiffness[:, None] * (self.incidence @ shapes) ** 2 / frequencies**2
        chosen = {}
        for name, indices in self.springs.items():
            shares, stated = energies[indices].sum(axis=0), self.segments[indices[0]].damping_frequency
            mode = np.argmax(np.minimum(shares, _STRAINED_SHARE))
            chosen[name] = math.tau * stated if stated else float(frequencies[mode])
        return chosen
