"""What a line's natural modes look like: their shapes, nodes and strain, and how well each is damped."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import state_space
from icemill.models.numeric import Array

# Amplitudes below this share of the largest are rounding error, as in a branch that stands still.
_STILL = 1e-9
_MOVING = 1e-5
MODES_IN_FULL = 12
# Each damped mode can cost an eigenproblem, so a large line gets only the lowest few.
_LARGE_LINE, _DAMPED_MODES_OF_LARGE_LINE = 200, 3


class Node(NamedTuple):
    """A point that stands still, at a share of the spring's flexibility from its source."""

    spring: str
    position: float


class DampedMode(NamedTuple):
    """A mode with the line's damping acting: its natural frequency in Hz, and its share of critical damping."""

    frequency: float
    ratio: float


@dataclass(frozen=True, eq=False)
class Mode:
    """An undamped mode. `shape` has each node's referred amplitude, the largest being 1 in size."""

    frequency: float
    shape: Array
    nodes: tuple[Node, ...]
    strain_shares: dict[str, float]


def natural_frequencies(line: Line) -> Array:
    """In Hz, ascending, without rigid-body motions."""
    return line.natural_modes[0] / math.tau


def undamped_modes(line: Line, count: int | None = None) -> tuple[Mode, ...]:
    """The lowest modes, or all. The ring of a viscous damper takes no part in them."""
    pairs = zip(natural_frequencies(line)[:count], line.natural_modes[1].T, strict=False)
    return tuple(_mode(line, float(frequency), shape) for frequency, shape in pairs)


@lru_cache(maxsize=16)
def damped_modes(line: Line) -> tuple[DampedMode | None, ...]:
    """What each of the lowest undamped modes becomes, from the complex eigenvalues; None if it no longer swings.

    Damping ratios of springs and masses are met at each mode's own frequency. The water's slope is left out.
    """
    count = MODES_IN_FULL if len(line.inertia) <= _LARGE_LINE else _DAMPED_MODES_OF_LARGE_LINE
    ratios = [part.damping_ratio for part in line.segments] + [part.damping_ratio for part in line.dashpots]
    frequencies = line.natural_modes[0][:count].tolist()
    if not any(ratios):
        return tuple(_counterparts(line)[:count]) if frequencies else ()
    return tuple(_counterparts(line, omega)[index] for index, omega in enumerate(frequencies))


def resonant_frequencies(line: Line) -> Array:
    """In Hz, where each mode resonates: the undamped frequency, but the damped one in a line with a viscous damper.

    Its ring has no part in an undamped mode, though the fluid drags it along, and wholly so at a low frequency.
    """
    frequencies = natural_frequencies(line)
    for index, damped in enumerate(() if line.stiffness.all() else damped_modes(line)):
        if damped:
            frequencies[index] = damped.frequency
    return frequencies


def flexibility_shares(line: Line, spring: str) -> Array:
    """Where a spring's segments begin and end, from 0 at its source to 1. Along a plain shaft, that is its length."""
    stiffness = line.stiffness[line.springs[spring]]
    reach = np.cumsum(1 / stiffness if stiffness.all() else np.ones(len(stiffness)))
    return np.concatenate([[0.0], reach / reach[-1]])


def _mode(line: Line, frequency: float, shape: Array) -> Mode:
    shape = shape / np.abs(shape).max()
    shape = np.where(np.abs(shape) < _STILL, 0.0, shape * np.sign(shape[np.argmax(np.abs(shape) > _MOVING)]))
    strain = line.stiffness * (line.incidence @ shape) ** 2
    shares = {name: float(strain[indices].sum() / strain.sum()) for name, indices in line.springs.items()}
    return Mode(frequency, shape, _nodes(line, shape), shares)


def _nodes(line: Line, shape: Array) -> tuple[Node, ...]:
    nodes, still_masses = [], set()
    for name, indices in line.springs.items():
        places = flexibility_shares(line, name)
        for step, segment in enumerate(line.segments[index] for index in indices):
            start, end = shape[segment.source], shape[segment.target]
            if segment.stiffness == 0.0 or start * end > 0.0:
                continue
            if start * end == 0.0:
                still = segment.source if start == 0.0 else segment.target
                if still in still_masses or abs(start - end) < _MOVING:
                    continue
                still_masses.add(still)
            nodes.append(Node(name, float(np.interp(step + start / (start - end), range(len(places)), places))))
    return tuple(nodes)


def _counterparts(line: Line, angular_frequency: float | None = None) -> list[DampedMode | None]:
    """Pair undamped and damped modes where each is the other's closest in shape."""
    space, shapes = state_space(line, angular_frequency), line.natural_modes[1]
    values, vectors = np.linalg.eig(space.matrix)
    swinging = values.imag > 1e-6 * line.natural_modes[0][0]
    if not swinging.any():
        return [None] * shapes.shape[1]
    values, speeds = values[swinging], space.speeds @ vectors[:, swinging]
    likeness = np.abs((shapes.T * line.inertia) @ speeds) ** 2 / (line.inertia @ np.abs(speeds) ** 2)
    return [
        DampedMode(float(abs(values[best])) / math.tau, abs(round(values[best].real / abs(values[best]), 12)))
        if likeness[:, best].argmax() == index
        else None
        for index, best in enumerate(likeness.argmax(axis=1))
    ]
