"""The steady response of a line to harmonic torques, all referred to propeller speed.

    (K + iΩ C(Ω) − Ω² J) θ = Q          a quantity x stands for Re x exp(iΩt)

Backlash is taken as closed, and a progressive coupling as linear at its working point. Damping that is stated
as a ratio is met at every frequency. Frequency is the last axis of every array.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import Complex
from icemill.models.drive import Drive, governor_tuning
from icemill.models.numeric import Array
from icemill.models.shaftline import archer_remainder, mass_damping, spring_damping

# A loss far below any real one. It keeps a pivot off zero where an undamped branch is in resonance.
_LEAST_LOSS = 1e-9
_DENSE_VALUES = 2_000_000


class Feedback(NamedTuple):
    """Node torques of −`acts_on` × `slope` × (`senses` · node speeds), with a complex slope for each frequency."""

    acts_on: Array
    senses: Array
    slope: Complex


class Water(NamedTuple):
    """The propeller's mean speed and torque: one value, or one for each frequency."""

    speed: ArrayLike
    torque: ArrayLike


class Response(NamedTuple):
    """`angles[node, load, frequency]` and `twists[segment, load, frequency]` for a unit torque on each loaded node.

    `stiffness` and `damping` are each segment's spring and dashpot, as [segment, frequency].
    """

    angles: Complex
    twists: Complex
    stiffness: Array
    damping: Array

    @property
    def elastic_torques(self) -> Complex:
        return self.stiffness[:, None] * self.twists


def unit_response(
    line: Line,
    angular_frequencies: ArrayLike,
    loaded: Sequence[int],
    water: Water | None = None,
    feedbacks: Sequence[Feedback] = (),
    stiffness: Array | None = None,
) -> Response:
    """The response to a unit torque on each of the `loaded` nodes, at each frequency above zero.

    `stiffness[segment, frequency]` replaces the line's own.
    """
    omega = np.atleast_1d(np.asarray(angular_frequencies, float))
    springs = np.outer(line.stiffness, np.ones(len(omega))) if stiffness is None else stiffness
    dashpots, against_mean = _dashpots(line, springs, omega)
    links = springs * (1 + 1j * _LEAST_LOSS) + 1j * omega * dashpots
    grounds = -np.outer(line.inertia, omega**2).astype(complex)
    if water is not None:
        # The propeller law has the slope 2Q/ω. What an Archer number adds to that acts against the mean speed.
        torque_per_speed = np.divide(water.torque, water.speed)
        if line.water_damps:
            grounds[line.propeller] += 2j * omega * torque_per_speed
        against_mean[line.propeller] += archer_remainder(line.archer_number, 1.0, 1.0) * torque_per_speed
    grounds += 1j * omega * against_mean

    # What does not fit the tree is a few terms of rank one: the pull toward the mean speed, and each feedback.
    pulls = [-1j * omega * against_mean, *(np.outer(one.acts_on, 1j * omega * one.slope) for one in feedbacks)]
    senses = np.array([line.inertia / line.inertia.sum(), *(one.senses for one in feedbacks)])
    torques = np.zeros((len(line.inertia), len(loaded) + len(pulls), len(omega)), complex)
    torques[list(loaded), range(len(loaded))] = 1.0
    torques[:, len(loaded) :] = np.stack(pulls, axis=1)
    if line.modal_damping > 0.0 and line.segments:
        solved = _solve_dense(line, grounds, links, torques, omega)
    else:
        solved = _solve_tree(line, grounds, links, torques)
    return Response(*_close_loops(*solved, senses), springs, dashpots)


def control_feedback(
    line: Line, drive: Drive, total_power: float, angular_frequencies: ArrayLike, speed: ArrayLike, torque: ArrayLike
) -> Feedback:
    """How a drive inside its envelope answers a swing in its speed, about its referred mean speed and torque.

    slope = (Q/ω for power control, K_p (1 + 1/(iΩ T_i)) for a governor, 0 for torque control)/(1 + iΩτ)
    """
    rate = 1j * np.atleast_1d(np.asarray(angular_frequencies, float))
    demand = np.zeros_like(rate)
    if drive.control == "power":
        demand += np.divide(torque, speed)
    elif drive.control == "speed":
        tuned, integral_time = governor_tuning(line.inertia.sum(), line.first_frequency, drive.response_time)
        ratio = line.speed_ratios[drive.mass]
        gain = tuned * drive.power / total_power if drive.gain is None else drive.gain * ratio**2
        demand += gain * (1 + 1 / (rate * (drive.integral_time or integral_time)))
    return Feedback(driven_nodes(line, drive), _spread(line, [drive.mass]), demand / (1 + rate * drive.response_time))


def driven_nodes(line: Line, drive: Drive) -> Array:
    """The share of a drive's mean torque that each node takes."""
    return _spread(line, drive.firing.masses if drive.firing else [drive.mass])


def _spread(line: Line, masses: Sequence[str]) -> Array:
    return np.bincount([line.nodes[mass] for mass in masses], minlength=len(line.inertia)) / len(masses)


def _dashpots(line: Line, stiffness: Array, omega: Array) -> tuple[Array, Array]:
    """Those across each segment, and those between each node and the mean speed."""
    constant = np.array([segment.damping for segment in line.segments])
    losses = [spring_damping(segment.damping_ratio, 1.0, 1.0) for segment in line.segments]
    at_nodes = np.zeros((len(line.inertia), len(omega)))
    for one in line.dashpots if line.stiffness.any() else ():
        at_nodes[one.node] += one.damping + mass_damping(one.damping_ratio, one.inertia, 1.0) * omega
    return constant[:, None] + np.outer(losses, 1 / omega) * stiffness, at_nodes


def _solve_tree(line: Line, grounds: Complex, links: Complex, torques: Complex) -> tuple[Complex, Complex]:
    """Node angles and segment twists, by folding each branch into its parent: the work grows as the number of nodes.

    `grounds[node]` and `links[segment]` are dynamic stiffnesses, and `torques[node, case]` the loads. Twists are
    found directly, so a very stiff spring loses no digits to the difference of two angles.
    """
    walk = _outward(line)
    grounds, torques = grounds.copy(), torques.copy()
    pivots = np.empty_like(links)
    for segment, parent, child in reversed(walk):
        pivots[segment] = 1 / (grounds[child] + links[segment])
        passed = links[segment] * pivots[segment]
        grounds[parent] += passed * grounds[child]
        torques[parent] += passed * torques[child]
    angles, twists = np.empty_like(torques), np.empty((len(links), *torques.shape[1:]), complex)
    angles[line.propeller] = torques[line.propeller] / grounds[line.propeller]
    for segment, parent, child in walk:
        lead = (torques[child] - grounds[child] * angles[parent]) * pivots[segment]
        angles[child] = angles[parent] + lead
        twists[segment] = lead if line.segments[segment].source == child else -lead
    return angles, twists


def _solve_dense(
    line: Line, grounds: Complex, links: Complex, torques: Complex, omega: Array
) -> tuple[Complex, Complex]:
    """As `_solve_tree`, with the modal damping, which joins every node to every other."""
    bare = tuple(replace(segment, damping=0.0, damping_ratio=0.0) for segment in line.segments)
    modal_dashpots = replace(line, segments=bare, dashpots=()).damping_matrix()
    size = len(grounds)
    sources, targets = [s.source for s in line.segments], [s.target for s in line.segments]
    diagonal = grounds + np.abs(line.incidence.T) @ links
    angles, stride = np.empty_like(torques), max(_DENSE_VALUES // size**2, 1)
    for part in (slice(start, start + stride) for start in range(0, len(omega), stride)):
        matrices = 1j * omega[part, None, None] * modal_dashpots
        matrices[:, range(size), range(size)] += diagonal[:, part].T
        matrices[:, sources, targets] -= links[:, part].T
        matrices[:, targets, sources] -= links[:, part].T
        angles[..., part] = np.linalg.solve(matrices, torques[..., part].transpose(2, 0, 1)).transpose(1, 2, 0)
    return angles, angles[sources] - angles[targets]


def _outward(line: Line) -> list[tuple[int, int, int]]:
    """Each segment with its inner and outer node, in an order that leads away from the propeller."""
    touching: list[list[tuple[int, int]]] = [[] for _ in line.inertia]
    for index, segment in enumerate(line.segments):
        touching[segment.source].append((index, segment.target))
        touching[segment.target].append((index, segment.source))
    walk = [(-1, -1, line.propeller)]
    for arrived_by, _, node in walk:
        walk += [(index, node, other) for index, other in touching[node] if index != arrived_by]
    return walk[1:]


def _close_loops(angles: Complex, twists: Complex, senses: Array) -> tuple[Complex, Complex]:
    """Woodbury's identity. The last loads solved for are the columns of the terms of rank one."""
    count = angles.shape[1] - len(senses)
    sensed = np.tensordot(senses, angles, 1).transpose(2, 0, 1)
    weights = np.linalg.solve(np.eye(len(senses)) + sensed[..., count:], sensed[..., :count]).transpose(1, 2, 0)
    for term, weight in enumerate(weights, count):
        angles[:, :count] -= angles[:, term, None] * weight
        twists[:, :count] -= twists[:, term, None] * weight
    return angles[:, :count], twists[:, :count]
