"""The step of the linear equations, exact in each mode's frequency, damping, static answer and resonant build-up.

Under loads that vary linearly within a step (a first-order hold), a mode z' = λz + bu can be carried as
w₊ = e^(λh) w + p b u, with z = w + q b u, which needs no load from the end of the step. Straight lines between samples
weaken a swing by (Ωh)²/12. Taking p = h e^(λh) undoes that at the mode's own frequency, and q then keeps its static
answer exact. Modes are stored in real pairs: the two parts of one that oscillates, two that do not, or the line's
angle and speed.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from icemill.dynamics.stepping.system import Wiring
from icemill.dynamics.structure.state_space import Complex
from icemill.models.numeric import Array

# The loop multiplies this many matrix rows at a time.
ROW_BLOCK = 4


class Stepper(NamedTuple):
    """The loop's matrices. `sensing` and `observing` act on the carried modes followed by the loads.

    A row of `blocks` is one pair's 2×2 step. `pushing` adds the loads to that step, and `leading` is what the present
    loads add to the carried modes to give the true ones. The components' states step in the same way, by `decays`,
    `pushes` and `gains`.
    """

    step: float
    blocks: Array
    pushing: Array
    leading: Array
    sensing: Array
    observing: Array
    smooth: Array
    decays: Array
    pushes: Array
    gains: Array


@dataclass(frozen=True, eq=False)
class Discrete:
    """A stepper, and the matrix from the line's state to its true modes. The propeller's angle adds to the first."""

    stepper: Stepper
    to_modes: Array


def discretise(wiring: Wiring, lags: Array, step: float) -> Discrete:
    """The stepper for a step. A mode above half the sampling rate, or dead within a step, answers statically."""
    values, vectors, inverse = wiring.space.modes
    inputs = inverse @ wiring.space.loading @ wiring.spreading
    readout = np.vstack([wiring.sensing, wiring.observing]) @ vectors
    angular = np.concatenate([wiring.angular, np.zeros(len(wiring.observing))])
    # The propeller's angle is Θ + Σ v z/λ, where Θ is driven by the mean motion and the loads alone.
    angle_parts = (wiring.space.speeds[wiring.line.propeller] @ vectors)[1:] / values[1:]
    readout[:, 1:] += np.outer(angular, angle_parts)
    angle_input, speed_input = -(angle_parts @ inputs[1:]).real, inputs[0].real

    elastic = np.arange(1, len(values))
    static = (np.abs(values[elastic].imag) * step > math.pi) | (values[elastic].real * step < -math.tau)
    dropped, kept = elastic[static], elastic[~static]
    swinging, creeping = kept[values[kept].imag > 0.0], kept[values[kept].imag == 0.0]

    def paired(rigid: Array, modal: Complex, conjugate: float = 1.0) -> Array:
        """Rows for the angle and the speed, then for each swinging mode's two parts, then for the creeping modes."""
        swings = np.stack([modal[swinging].real, conjugate * modal[swinging].imag], axis=1)
        spare = np.zeros((len(creeping) % 2, modal.shape[1]))
        return np.vstack([rigid, swings.reshape(-1, modal.shape[1]), modal[creeping].real, spare])

    turns = np.exp(values * step)
    rigid_pushing = step * np.array([step * speed_input + angle_input, speed_input])
    rigid_leading = step * np.array([step * speed_input / 12.0 + angle_input / 2.0, speed_input / 2.0])
    leading = paired(rigid_leading, step * _static_lead(values * step)[:, None] * inputs)
    # A swinging mode stands for its conjugate too.
    weights = np.where(values.imag > 0.0, 2.0, 1.0)[:, None]
    from_modes = paired(np.array([angular, readout[:, 0].real]), weights * readout.T, conjugate=-1.0).T
    from_loads = from_modes @ leading - (readout[:, dropped] @ (inputs[dropped] / values[dropped, None])).real
    from_loads[len(wiring.sensing) :] += wiring.passing
    reading = np.hstack([from_modes, from_loads])

    stepper = Stepper(
        step,
        _blocks(turns[swinging], turns[creeping].real, step),
        _whole_blocks(paired(rigid_pushing, step * turns[:, None] * inputs)),
        _whole_blocks(leading),
        _whole_blocks(reading[: len(wiring.sensing)]),
        _whole_blocks(reading[len(wiring.sensing) :]),
        wiring.smooth,
        *_state_coefficients(lags, step),
    )
    return Discrete(stepper, paired(np.array([-(angle_parts @ inverse[1:]).real, inverse[0].real]), inverse))


def _static_lead(x: Complex) -> Complex:
    """q/h = eˣ/(eˣ − 1) − 1/x for x = λh, without cancellation near zero."""
    small = np.abs(x) < 1e-3
    safe = np.where(small, 1.0, x)
    return np.where(small, 0.5 + x / 12.0, np.exp(safe) / np.expm1(safe) - 1.0 / safe)


def _blocks(turns: Complex, decays: Array, step: float) -> Array:
    rotations = np.column_stack([turns.real, -turns.imag, turns.imag, turns.real])
    diagonals = np.zeros(((len(decays) + 1) // 2, 4))
    diagonals[:, 0], diagonals[: len(decays) // 2, 3] = decays[0::2], decays[1::2]
    return np.vstack([[1.0, step, 0.0, 1.0], rotations, diagonals])


def _state_coefficients(lags: Array, step: float) -> tuple[Array, Array, Array]:
    """A lag is the mode λ = −1/τ with b = 1/τ, and an integral the mode λ = 0 with b = 1."""
    x = -step / np.maximum(lags, 1e-12 * step)
    scale = np.where(np.isinf(lags), step, -x)
    return np.exp(x), scale * np.exp(x), scale * _static_lead(x.astype(complex)).real


def _whole_blocks(matrix: Array) -> Array:
    return np.ascontiguousarray(np.vstack([matrix, np.zeros((-len(matrix) % ROW_BLOCK, matrix.shape[1]))]))
