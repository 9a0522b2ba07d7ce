"""Solves a line's dynamic stiffness at many frequencies at once. Frequency is the last axis of every array."""

import numpy as np

from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import Complex

_DENSE_VALUES = 2_000_000


def solve_tree(line: Line, grounds: Complex, links: Complex, torques: Complex) -> tuple[Complex, Complex]:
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


def solve_dense(
    line: Line, grounds: Complex, links: Complex, torques: Complex, dashpots: np.ndarray, rates: Complex
) -> tuple[Complex, Complex]:
    """As `solve_tree`, with `rates` times a full matrix of `dashpots` added, as modal damping needs."""
    size = len(grounds)
    sources, targets = [s.source for s in line.segments], [s.target for s in line.segments]
    diagonal = grounds + np.abs(line.incidence.T) @ links
    angles, stride = np.empty_like(torques), max(_DENSE_VALUES // size**2, 1)
    for part in (slice(start, start + stride) for start in range(0, len(rates), stride)):
        matrices = rates[part, None, None] * dashpots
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
