"""Finds peaks that rest on a mode with less damping than any real shaftline has, and tries them with more."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from icemill.dynamics.frequency.response import control_feedback
from icemill.dynamics.plant import Plant
from icemill.dynamics.sequence import Run
from icemill.dynamics.stepping.problem import History
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import Complex, state_space
from icemill.models.numeric import Array
from icemill.models.shaftline import archer_remainder

LIGHT_RATIO, TRIED_RATIO = 0.002, 0.005


class LightMode(NamedTuple):
    """Its angular frequency, its damping ratio, and its node speeds, scaled to a unit of modal inertia."""

    frequency: float
    ratio: float
    shape: Array


def light_modes(plant: Plant, run: Run) -> list[LightMode]:
    """The modes with less than `LIGHT_RATIO` at a run's start, counting the water and the drives' control."""
    line, space = plant.line, state_space(plant.line)
    values, vectors, inverse = space.modes
    swinging = values.imag > 0.0
    values, speeds, inputs = values[swinging], space.speeds @ vectors[:, swinging], inverse[swinging] @ space.loading
    frequencies = np.abs(values)
    # Each slope moves an eigenvalue, to first order, by how the mode feels its torque and shows in the speed it reads.
    decay = -values.real + sum(
        (slope * (inputs @ acts_on) * (senses @ speeds)).real
        for acts_on, senses, slope in _slopes(plant, run, frequencies)
    )
    ratios = np.maximum(decay / frequencies, 0.0)
    light = np.flatnonzero(ratios < LIGHT_RATIO)
    return [LightMode(float(frequencies[k]), float(ratios[k]), _real_shape(line, speeds[:, k])) for k in light]


def with_tried_damping(line: Line, modes: list[LightMode]) -> Line:
    """The line with each of these modes raised to `TRIED_RATIO`."""
    momenta = np.array([line.inertia * mode.shape for mode in modes])
    dashpots = np.array([2.0 * (TRIED_RATIO - mode.ratio) * mode.frequency for mode in modes])
    return replace(line, added_damping=(momenta.T * dashpots) @ momenta)


def strongest_in(history: History, modes: list[LightMode]) -> LightMode:
    """The mode at whose frequency the history's one channel swings most."""
    time, torque = history.time, history.values[:, 0]
    swing = (torque - torque.mean()) * np.hanning(len(time))
    sampled = [mode for mode in modes if mode.frequency * np.median(np.diff(time)) < np.pi] or modes
    return max(sampled, key=lambda mode: abs(np.trapezoid(swing * np.exp(1j * mode.frequency * time), time)))


def _slopes(plant: Plant, run: Run, frequencies: Array) -> Iterator[tuple[Array, Array, Complex]]:
    line, power = plant.line, sum(drive.power for drive in plant.drives)
    water = 2.0 * run.torque / run.speed * line.water_damps + archer_remainder(
        line.archer_number, run.torque, run.speed
    )
    propeller = np.eye(len(line.inertia))[line.propeller]
    yield propeller, propeller, np.full(len(frequencies), complex(water))
    for drive in plant.drives:
        if drive.damps_vibration or drive.kind == "diesel":
            yield control_feedback(line, drive, power, frequencies, run.speed, run.torque * drive.power / power)


def _real_shape(line: Line, speeds: Complex) -> Array:
    """The masses of a lightly damped mode swing nearly in phase. Damping along this shape adds no steady drag."""
    shape = (speeds / np.sqrt(line.inertia @ speeds**2)).real
    return np.asarray(shape - line.inertia @ shape / line.inertia.sum())
