"""The steady response of a line to harmonic torques, all referred to propeller speed.

    (K + iΩ C(Ω) − Ω² J) θ = Q          a quantity x stands for Re x exp(iΩt)

Backlash is taken as closed, and a progressive coupling as linear at its working point.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from icemill.dynamics.frequency.harmonic_solvers import solve_dense, solve_tree
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import Complex
from icemill.models.damping import archer_remainder, mass_damping, spring_damping
from icemill.models.drive import Drive, governor_tuning
from icemill.models.numeric import Array

# A loss far below any real one. It keeps a pivot off zero where an undamped branch is in resonance.
_LEAST_LOSS = 1e-9
_CACHED_VALUES = 200_000
_POINTS_TO_A_PERIOD = 16


class Feedback(NamedTuple):
    """Node torques of −`acts_on` × `slope` × (`senses` · node speeds), with a complex slope for each frequency."""

    acts_on: Array
    senses: Array
    slope: Complex


class Water(NamedTuple):
    """The propeller's mean speed and torque: one value, or one for each frequency."""

    speed: ArrayLike
    torque: ArrayLike


@dataclass(frozen=True, eq=False)
class Response:
    """`angles[node, load, frequency]` and `twists[segment, load, frequency]` for a unit torque on each loaded node.

    `stiffness` and `damping` are each segment's spring and dashpot, as [segment, frequency].
    """

    angular_frequencies: Array
    angles: Complex
    twists: Complex
    stiffness: Array
    damping: Array

    @property
    def elastic_torques(self) -> Complex:
        return self.stiffness[:, None] * self.twists

    @property
    def total_torques(self) -> Complex:
        """Elastic plus damping torque."""
        return (self.stiffness + 1j * self.angular_frequencies * self.damping)[:, None] * self.twists


def unit_response(
    line: Line,
    angular_frequencies: ArrayLike,
    loaded: Sequence[int],
    water: Water | None = None,
    feedbacks: Sequence[Feedback] = (),
    *,
    stiffness: Array | None = None,
    viscous: bool = False,
) -> Response:
    """The response to a unit torque on each of the `loaded` nodes, at each frequency above zero.

    Damping stated as a ratio is met at every frequency. With `viscous`, it is the dashpot of a time-domain run instead.
    `stiffness[segment, frequency]` replaces the line's own.
    """
    omega = np.atleast_1d(np.asarray(angular_frequencies, float))
    springs = np.outer(line.stiffness, np.ones(len(omega))) if stiffness is None else stiffness
    dashpots = _segment_dashpots(line, springs, omega, viscous)
    links = springs * (1 + 1j * _LEAST_LOSS) + 1j * omega * dashpots
    against_mean = _mass_dashpots(line, omega, viscous)
    grounds = -np.outer(line.inertia, omega**2).astype(complex)
    if water is not None:
        slope, remainder = _propeller_dashpots(line, water)
        grounds[line.propeller] += 1j * omega * slope
        against_mean[line.propeller] += remainder
    grounds += 1j * omega * against_mean

    # What does not fit the tree is a few terms of rank one: the pull toward the mean speed, and each feedback.
    pulls = [-1j * omega * against_mean, *(np.outer(one.acts_on, 1j * omega * one.slope) for one in feedbacks)]
    senses = np.array([line.inertia / line.inertia.sum(), *(one.senses for one in feedbacks)])
    torques = np.zeros((len(line.inertia), len(loaded) + len(pulls), len(omega)), complex)
    torques[list(loaded), range(len(loaded))] = 1.0
    torques[:, len(loaded) :] = np.stack(pulls, axis=1)
    if line.modal_damping > 0.0 and line.segments:
        solved = solve_dense(line, grounds, links, torques, _modal_dashpots(line), 1j * omega)
    else:
        solved = solve_tree(line, grounds, links, torques)
    return Response(omega, *_close_loops(*solved, senses), springs, dashpots)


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
        gain, integral_time = governor_tuning(line.inertia.sum(), line.first_frequency, drive.response_time)
        gain = (
            gain * drive.power / total_power if drive.gain is None else drive.gain * line.speed_ratios[drive.mass] ** 2
        )
        demand += gain * (1 + 1 / (rate * (drive.integral_time or integral_time)))
    return Feedback(driven_nodes(line, drive), _spread(line, [drive.mass]), demand / (1 + rate * drive.response_time))


def driven_nodes(line: Line, drive: Drive) -> Array:
    """The share of a drive's mean torque that each node takes."""
    return _spread(line, drive.firing.masses if drive.firing else [drive.mass])


def synthesis(harmonics: Complex, multiples: ArrayLike) -> Array:
    """Half the range of Re Σ c exp(i m x), with the terms c along the last axis and m their whole `multiples`.

    >>> round(float(synthesis(np.array([1.0, 1.0 + 0j]), [1, 2])), 2)  # (2 + 1.125)/2
    1.56
    """
    whole = np.rint(multiples).astype(int)
    whole //= np.gcd.reduce(whole)
    turns = np.outer(whole, np.linspace(0, math.tau, _POINTS_TO_A_PERIOD * whole.max(), endpoint=False))
    terms, basis = harmonics.reshape(-1, len(whole)), np.vstack([np.cos(turns), -np.sin(turns)])
    spans, stride = np.empty(len(terms)), max(_CACHED_VALUES // basis.shape[1], 1)
    for part in (slice(start, start + stride) for start in range(0, len(terms), stride)):
        waves = np.hstack([terms[part].real, terms[part].imag]) @ basis
        spans[part] = _top(waves, waves.argmax(axis=1)) - _top(waves, waves.argmin(axis=1))
    return spans.reshape(harmonics.shape[:-1]) / 2


def _top(waves: Array, places: np.ndarray) -> Array:
    """The vertex of the parabola through each row's extreme sample and its neighbours."""
    rows = np.arange(len(waves))
    before, at, after = (waves[rows, (places + step) % waves.shape[1]] for step in (-1, 0, 1))
    bend = 2 * at - before - after
    return np.asarray(at + np.divide((after - before) ** 2, 8 * bend, out=np.zeros_like(at), where=bend != 0))


def _close_loops(angles: Complex, twists: Complex, senses: Array) -> tuple[Complex, Complex]:
    """Woodbury's identity. The last loads solved for are the columns of the terms of rank one."""
    count = angles.shape[1] - len(senses)
    sensed = np.tensordot(senses, angles, 1).transpose(2, 0, 1)
    weights = np.linalg.solve(np.eye(len(senses)) + sensed[..., count:], sensed[..., :count]).transpose(1, 2, 0)
    for term, weight in enumerate(weights, count):
        angles[:, :count] -= angles[:, term, None] * weight
        twists[:, :count] -= twists[:, term, None] * weight
    return angles[:, :count], twists[:, :count]


def _segment_dashpots(line: Line, stiffness: Array, omega: Array, viscous: bool) -> Array:
    if viscous:
        return np.outer(line.segment_damping(), np.ones(len(omega)))
    constant = np.array([segment.damping for segment in line.segments])
    losses = [spring_damping(segment.damping_ratio, 1.0, 1.0) for segment in line.segments]
    return np.asarray(constant[:, None] + np.outer(losses, 1 / omega) * stiffness)


def _mass_dashpots(line: Line, omega: Array, viscous: bool) -> Array:
    dashpots = np.zeros((len(line.inertia), len(omega)))
    for one in line.dashpots if line.stiffness.any() else ():
        frequency = math.tau * (one.damping_frequency or line.first_frequency) if viscous else omega
        dashpots[one.node] += one.damping + mass_damping(one.damping_ratio, one.inertia, 1.0) * frequency
    return dashpots


def _modal_dashpots(line: Line) -> Array:
    bare = tuple(replace(segment, damping=0.0, damping_ratio=0.0) for segment in line.segments)
    return replace(line, segments=bare, dashpots=()).damping_matrix()


def _propeller_dashpots(line: Line, water: Water) -> tuple[Array, Array]:
    """The slope 2Q/ω of the propeller law, and what an Archer number adds to it against the mean speed."""
    torque_per_speed = np.asarray(np.divide(water.torque, water.speed))
    return 2 * torque_per_speed, archer_remainder(line.archer_number, 1.0, 1.0) * torque_per_speed


def _spread(line: Line, masses: Sequence[str]) -> Array:
    return np.bincount([line.nodes[mass] for mass in masses], minlength=len(line.inertia)) / len(masses)
