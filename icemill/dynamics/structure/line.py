"""A shaftline referred to propeller speed: nodes joined by segments, with its matrices and undamped modes.

`refer` makes one. It takes the gears out, and subdivides the shafts that have inertia of their own.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from icemill.errors import CaseError, Fault
from icemill.models.numeric import Array
from icemill.models.shaftline import Gear, Section, Shaftline, Spring, mass_damping, spring_damping

# A mode "strains" a spring that holds this share of its strain energy.
_STRAINED_SHARE = 0.1
# Lumping lowers a frequency by (wave number × segment length)²/24: by 0.06 % at most, up to this many Hz.
RESOLVED_FREQUENCY = 100.0
_SEGMENT_PHASE = 0.12
MAX_NODES, MAX_FREQUENCY_SPAN = 1000, 1e10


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
    role: str = "shaft"

    @property
    def is_linear(self) -> bool:
        return self.backlash == 0.0 and not self.curve

    @property
    def ratio_by_mode(self) -> float:
        """Its damping ratio if that is met in every mode of a run. Else it is 0, and the ratio makes a dashpot."""
        return self.damping_ratio * (self.role == "shaft" and self.is_linear and not self.damping_frequency)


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

    `meshes` gives, for each gear, the segment whose torque stands for the load on its teeth. `added_damping` is a
    matrix that only runs feel, to try what more damping would do.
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
    water_damps: bool = True
    added_damping: Array | None = None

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
    def spring_ratios(self) -> dict[str, float]:
        """Each spring's speed over the propeller's."""
        return {segment.spring: segment.speed_ratio for segment in self.segments}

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
        """Each segment's dashpot, with its ratio met at this frequency. Without one, that of a run."""
        damping = np.array([segment.damping for segment in self.segments])
        for index, segment in enumerate(self.segments):
            if segment.damping_ratio and segment.stiffness and (angular_frequency or not segment.ratio_by_mode):
                frequency = angular_frequency or self.damping_frequencies[segment.spring]
                damping[index] += spring_damping(segment.damping_ratio, segment.stiffness, frequency)
        return damping

    def damping_matrix(self, angular_frequency: float | None = None) -> Array:
        """C, without the water's slope. It is not symmetric, as a mass's damping acts against the mean speed.

        Damping ratios are met at the given frequency. Without one this is a run's C, in which each mode meets those
        of masses and shafts at its own frequency.
        """
        matrix: Array = self.incidence.T @ (self.segment_damping(angular_frequency)[:, None] * self.incidence)
        by_mode = np.zeros(len(self.inertia))
        for dashpot in self.dashpots if self.stiffness.any() else ():
            damping, per_frequency = dashpot.damping, mass_damping(dashpot.damping_ratio, dashpot.inertia, 1.0)
            # The ring of a viscous damper has no part in any mode.
            if angular_frequency or dashpot.damping_frequency or self._is_ring(dashpot.node):
                hertz = dashpot.damping_frequency or self.first_frequency
                damping += per_frequency * (angular_frequency or math.tau * hertz)
            else:
                by_mode[dashpot.node] += per_frequency
            matrix[dashpot.node] -= damping * self.inertia / self.inertia.sum()
            matrix[dashpot.node, dashpot.node] += damping
        if not angular_frequency and (by_mode.any() or self._losses_by_mode.any()):
            matrix += self._damping_by_mode(by_mode)
        if self.modal_damping > 0.0:
            frequencies, shapes = self.natural_modes
            momenta = self.inertia[:, None] * shapes
            matrix += (momenta * 2.0 * self.modal_damping * frequencies) @ momenta.T
        return matrix if self.added_damping is None else matrix + self.added_damping

    @cached_property
    def damping_torques(self) -> Array:
        """Takes node speeds to each segment's damping torque in a run: 2ζk/Ω times each mode's rate of twist."""
        torques: Array = self.segment_damping()[:, None] * self.incidence
        if self._losses_by_mode.any():
            frequencies, shapes = self.natural_modes
            twists = self._losses_by_mode[:, None] * (self.incidence @ shapes)
            torques += (twists / frequencies) @ (shapes.T * self.inertia)
        return torques

    @cached_property
    def _losses_by_mode(self) -> Array:
        """Each segment's 2ζk, where that holds in every mode."""
        return np.array([spring_damping(one.ratio_by_mode, one.stiffness, 1.0) for one in self.segments])

    def _damping_by_mode(self, masses: Array) -> Array:
        """The part of C that comes from each node's 2ζJ and each segment's 2ζk.

        Between two modes Ω is the geometric mean of theirs. So the matrix can only take energy out, and the modes of
        twin branches are damped alike however they are mixed.
        """
        frequencies, shapes = self.natural_modes
        swings, twists = shapes * np.sqrt(frequencies), self.incidence @ shapes / np.sqrt(frequencies)
        modal = (swings.T * masses) @ swings + (twists.T * self._losses_by_mode) @ twists
        momenta = self.inertia[:, None] * shapes
        return np.asarray(momenta @ modal @ momenta.T)

    def _is_ring(self, node: int) -> bool:
        return not self.stiffness.all() and bool(self.transmission[self.stiffness == 0.0, node].any())

    @cached_property
    def damping_frequencies(self) -> dict[str, float]:
        """The angular frequency at which a spring's damping ratio holds in a run, where it makes a dashpot.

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


@lru_cache(maxsize=16)
def refer(shaftline: Shaftline) -> Line:
    """The line at propeller speed. Inertia, stiffness and damping scale with the square of the speed ratio."""
    ratios, nodes = shaftline.speed_ratios, _node_numbers(shaftline)
    inertia = [0.0] * (max(nodes.values()) + 1)
    _check_size(len(inertia), shaftline)
    dashpots = []
    for mass in shaftline.masses:
        node, square = nodes[mass.name], ratios[mass.name] ** 2
        inertia[node] += mass.inertia * square
        if mass.damping or mass.damping_ratio:
            referred = mass.inertia * square, mass.damping * square
            dashpots.append(Dashpot(node, *referred, mass.damping_ratio, mass.damping_frequency))

    segments = []
    for spring in shaftline.springs:
        segments += _subdivide(spring, nodes, ratios[spring.source], inertia)
    meshes = _add_meshes(shaftline, nodes, segments)

    take_offs: dict[int, float] = {}
    for take_off in shaftline.take_offs:
        node = nodes[take_off.mass]
        take_offs[node] = take_offs.get(node, 0.0) + take_off.torque * ratios[take_off.mass]
    line = Line(
        inertia=np.array(inertia),
        nodes=nodes,
        speed_ratios=ratios,
        propeller=nodes[shaftline.propeller],
        segments=tuple(segments),
        dashpots=tuple(dashpots),
        meshes=meshes,
        take_offs=take_offs,
        modal_damping=shaftline.modal_damping,
        archer_number=shaftline.archer_number,
        water_damps=shaftline.water_damps,
    )
    _check_inertia(line)
    return line


def _node_numbers(shaftline: Shaftline) -> dict[str, int]:
    groups = {mass.name: mass.name for mass in shaftline.masses}
    for gear in shaftline.gears:
        if gear.mesh_stiffness is None:
            kept, merged = groups[gear.source], groups[gear.target]
            groups = {name: kept if group == merged else group for name, group in groups.items()}
    numbers = {group: number for number, group in enumerate(dict.fromkeys(groups.values()))}
    return {name: numbers[group] for name, group in groups.items()}


def _segment_count(section: Section) -> int:
    if section.inertia == 0.0:
        return 1
    phase = math.tau * RESOLVED_FREQUENCY * math.sqrt(section.inertia / section.stiffness)
    return math.ceil(phase / _SEGMENT_PHASE)


def _subdivide(spring: Spring, nodes: dict[str, int], ratio: float, inertia: list[float]) -> list[Segment]:
    """The spring's segments. Its inner nodes and its own inertia are added to `inertia`."""
    counts = [(section, _segment_count(section)) for section in spring.sections]
    pieces = [(section, count) for section, count in counts for _ in range(count)]
    inner = range(len(inertia), len(inertia) + len(pieces) - 1)
    inertia += [0.0] * len(inner)
    segments, chain = [], [nodes[spring.source], *inner, nodes[spring.target]]
    for (section, count), ends in zip(pieces, pairwise(chain), strict=True):
        for node in ends:
            inertia[node] += section.inertia * ratio**2 / count / 2.0
        stiffness = section.stiffness * count
        # Dashpots in proportion to stiffness act, in series, as the one across the spring's ends.
        damping = spring.damping * (stiffness / spring.stiffness if spring.stiffness else len(pieces))
        segments.append(
            Segment(
                spring.name,
                *ends,
                stiffness=stiffness * ratio**2,
                speed_ratio=ratio,
                damping=damping * ratio**2,
                damping_ratio=spring.damping_ratio,
                damping_frequency=spring.damping_frequency,
                section_modulus=section.section_modulus,
                curve=tuple((twist / ratio, torque * ratio) for twist, torque in spring.curve),
                role=spring.role,
            )
        )
    return segments


def _add_meshes(shaftline: Shaftline, nodes: dict[str, int], segments: list[Segment]) -> dict[str, int]:
    """Add elastic meshes and backlash to `segments`. Returns the segment that carries each gear's load."""
    meshes = {}
    for number, gear in enumerate(shaftline.gears):
        ratio = shaftline.speed_ratios[gear.source]
        if gear.mesh_stiffness is not None:
            meshes[gear.name] = len(segments)
            ends, stiffness = (nodes[gear.source], nodes[gear.target]), gear.mesh_stiffness * ratio**2
            segments.append(Segment(gear.name, *ends, stiffness, ratio, backlash=gear.backlash / ratio))
            continue
        alone, index = max(_segments_beside(gear, shaftline, segments), key=lambda pair: pair[0], default=(False, -1))
        if gear.backlash > 0.0 and not alone:
            remedy = "neither wheel sits alone on one shaft that could take it. Give the gear a mesh_stiffness."
            raise CaseError([Fault(f"shaftline.gear.{number}.backlash", remedy)])
        if index >= 0:
            meshes[gear.name] = index
            segments[index] = replace(segments[index], backlash=segments[index].backlash + gear.backlash / ratio)
    return meshes


def _segments_beside(gear: Gear, shaftline: Shaftline, segments: list[Segment]) -> Iterator[tuple[bool, int]]:
    """The segments on a gear's wheels, the lighter wheel's first, and whether each is all that loads its wheel."""
    ratios = shaftline.speed_ratios
    referred = {mass.name: mass.inertia * ratios[mass.name] ** 2 for mass in shaftline.masses}
    loaded = {shaftline.drive, shaftline.propeller, *(take_off.mass for take_off in shaftline.take_offs)}
    for wheel in sorted((gear.source, gear.target), key=referred.__getitem__):
        shafts = [spring for spring in shaftline.springs if wheel in (spring.source, spring.target)]
        gears = [other for other in shaftline.gears if wheel in (other.source, other.target)]
        for shaft in shafts:
            own = [index for index, segment in enumerate(segments) if segment.spring == shaft.name]
            if shaft.role != "damper":
                yield len(shafts) == len(gears) == 1 and wheel not in loaded, own[0 if shaft.source == wheel else -1]


def _check_size(lumped: int, shaftline: Shaftline) -> None:
    count = lumped + sum(sum(map(_segment_count, spring.sections)) - 1 for spring in shaftline.springs)
    if count > MAX_NODES:
        found = f"subdividing the shafts gives {count} masses, and the limit is {MAX_NODES}"
        raise CaseError([Fault("shaftline.spring", f"{found}. Check each shaft's length, shear_modulus and density.")])


def _check_inertia(line: Line) -> None:
    """Every part of the line between viscous dampers needs some inertia, or its motion is undefined."""
    parts = np.arange(len(line.inertia))
    for segment in line.segments:
        if segment.stiffness > 0.0:
            parts[parts == parts[segment.target]] = parts[segment.source]
    for name, node in line.nodes.items():
        if not line.inertia[parts == parts[node]].any():
            message = f"{name!r} has no inertia, and no stiffness joins it to a mass that has. Give it an inertia."
            raise CaseError([Fault("shaftline.mass", message)])
