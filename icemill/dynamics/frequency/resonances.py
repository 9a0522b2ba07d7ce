"""Where a line resonates under its steady load, and the speeds at which to sample a response so as to miss no peak."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from icemill.dynamics.frequency.response import driven_nodes
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.modes import resonant_frequencies
from icemill.models.drive import Drive
from icemill.models.numeric import Array

# Evenly spaced speeds: those at which a coupling's stiffness is taken, and the first at which a response is.
_LOAD_SPEEDS, _RESPONSE_SPEEDS = 201, 81
# A peak that falls by this share over one interval has a sample within a quarter of that share of its top.
_FLAT_TOP = 0.004
_SMALLEST_PEAK = 0.25
_MOST_ROUNDS = 10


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


def spare_torque(propulsion: Propulsion, speed: float) -> float:
    """What the drives can give the propeller within their rated power, after the take-offs."""
    return propulsion.drive_torque(speed) - propulsion.line.take_off_torque


def torque_before_ice(propulsion: Propulsion, speed: float) -> float:
    """What the propeller absorbs: on the bollard curve, or all that the drives can spare where that is less."""
    return max(min(propulsion.open_water(speed, 0.0)[1], spare_torque(propulsion, speed)), 0.0)


def resonances(propulsion: Propulsion, order: float, highest: float) -> list[tuple[float, int]]:
    """Each propeller speed up to `highest` at which a referred order meets a mode, ascending, with the mode's number.

    The line carries `torque_before_ice`, so a mode of a progressive coupling may be met at more than one speed.
    """
    line, speeds = propulsion.line, np.linspace(0.0, highest, _LOAD_SPEEDS)
    progressive = any(segment.curve for segment in line.segments)
    loads = [torque_before_ice(propulsion, speed) if progressive else 0.0 for speed in speeds.tolist()]
    stiffness = working_stiffness(line, propulsion.drives, np.array(loads))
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


def critical_speeds(line: Line, orders: Sequence[float]) -> Array:
    """The propeller speeds at which these referred orders meet the undamped modes."""
    return np.ravel(line.natural_modes[0][:, None] / np.asarray(orders, float))


def resolve_peaks(
    curves_at: Callable[[Array], Array], lowest: float, highest: float, seeds: Array
) -> tuple[Array, Array]:
    """Ascending speeds and the curves there: an even grid, the `seeds`, and more around each peak until it is flat.

    `curves_at(speeds)` gives a row to each curve. Peaks below a quarter of their curve's highest are left as they are.
    """
    speeds = np.union1d(np.linspace(lowest, highest, _RESPONSE_SPEEDS), seeds[(seeds > lowest) & (seeds < highest)])
    speeds = speeds[np.diff(speeds, prepend=0.0) > 1e-9 * highest]
    curves = curves_at(speeds)
    for _ in range(_MOST_ROUNDS):
        coarse = _beside_sharp_peaks(speeds, curves)
        if not coarse.any():
            break
        added = (speeds[:-1] + speeds[1:])[coarse] / 2
        order = np.argsort(np.concatenate([speeds, added]))
        speeds, curves = np.concatenate([speeds, added])[order], np.hstack([curves, curves_at(added)])[:, order]
    return speeds, curves


def _beside_sharp_peaks(speeds: Array, curves: Array) -> np.ndarray:
    """Which intervals to halve: those beside a peak whose top, by its curvature, may lie well inside them."""
    steps, slopes = np.diff(speeds), np.diff(curves) / np.diff(speeds)
    top = curves[:, 1:-1]
    peaks = (slopes[:, :-1] > 0) & (slopes[:, 1:] <= 0) & (top > _SMALLEST_PEAK * curves.max(axis=1, keepdims=True))
    curvature = (slopes[:, :-1] - slopes[:, 1:]) / (steps[:-1] + steps[1:])
    coarse = np.zeros(len(steps), dtype=bool)
    coarse[:-1] |= (peaks & (curvature * steps[:-1] ** 2 > _FLAT_TOP * top)).any(axis=0)
    coarse[1:] |= (peaks & (curvature * steps[1:] ** 2 > _FLAT_TOP * top)).any(axis=0)
    return coarse
