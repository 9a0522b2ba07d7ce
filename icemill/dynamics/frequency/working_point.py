"""A line under a steady load: each segment's torque and stiffness, and the speeds at which it resonates."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from icemill.dynamics.frequency.harmonic import driven_nodes
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.modes import resonant_frequencies
from icemill.models.drive import Drive
from icemill.models.numeric import Array

_SPEEDS = 201


def mean_torques(line: Line, drives: Sequence[Drive], propeller_torque: Array) -> Array:
    """The steady torque of each segment (rows) at each propeller torque. Drives share the load as their rated power."""
    fed = np.average([driven_nodes(line, drive) for drive in drives], axis=0, weights=[drive.power for drive in drives])
    torques = np.outer(fed, propeller_torque + line.take_off_torque)
    for node, torque in line.take_offs.items():
        torques[node] -= torque
    return line.transmission @ torques


def working_stiffness(line: Line, drives: Sequence[Drive], propeller_torque: Array) -> Array:
    """Of each segment (rows) at each propeller torque. A progressive coupling has its curve's slope at its own load."""
    stiffness = np.outer(line.stiffness, np.ones(len(propeller_torque)))
    loads = np.abs(mean_torques(line, drives, propeller_torque))
    for row, segment in enumerate(line.segments):
        if segment.curve:
            twists, torques = np.transpose(segment.curve)
            slopes = np.diff(torques) / np.diff(twists)
            stiffness[row] = slopes[np.searchsorted(torques[1:-1], loads[row], side="right")]
    return stiffness


def torque_before_ice(propulsion: Propulsion, speeds: Array) -> Array:
    """What the propeller absorbs: on the bollard curve, or all that the drives can spare where that is less."""
    spare = np.array([propulsion.drive_torque(speed) for speed in speeds.tolist()]) - propulsion.line.take_off_torque
    return np.asarray(np.clip(spare, 0.0, propulsion.open_water(1.0, 0.0)[1] * speeds**2))


def resonances(propulsion: Propulsion, order: float, highest: float) -> list[tuple[float, int]]:
    """Each propeller speed up to `highest` at which a referred order meets a mode, ascending, with the mode's number.

    The line carries `torque_before_ice`, so a mode of a progressive coupling may be met at more than one speed.
    """
    line, speeds = propulsion.line, np.linspace(0.0, highest, _SPEEDS)
    stiffness = working_stiffness(line, propulsion.drives, torque_before_ice(propulsion, speeds))
    distinct, places = np.unique(stiffness, axis=1, return_inverse=True)
    frequencies = np.array([resonant_frequencies(_with_stiffness(line, column)) for column in distinct.T])
    critical = math.tau * frequencies[places.ravel()] / order
    passed = speeds[:, None] >= critical
    rows, modes = np.nonzero(passed[1:] & ~passed[:-1])
    return sorted(zip(np.maximum(critical[rows + 1, modes], speeds[rows]).tolist(), (modes + 1).tolist(), strict=True))


def _with_stiffness(line: Line, stiffness: Array) -> Line:
    if np.array_equal(stiffness, line.stiffness):
        return line
    pairs = zip(line.segments, stiffness.tolist(), strict=True)
    return replace(line, segments=tuple(replace(segment, stiffness=value) for segment, value in pairs))
