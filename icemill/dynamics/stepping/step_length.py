"""Time scales from the excitation and the modes that answer it: the first step, and an engine's settling."""

import math
from typing import NamedTuple

import numpy as np

from icemill.dynamics import machinery as parts
from icemill.dynamics.plant import Plant
from icemill.dynamics.stepping.work import PROPELLER_PORT, PROPELLER_SPEED
from icemill.models.impacts import Impacts
from icemill.models.numeric import Array

_STEPS_TO_AN_IMPACT = 32
# The loads' feedback on the line is predicted, not solved for, so a step must be short against it.
_FEEDBACK_PER_STEP = 0.1
_JOINT_PHASE_PER_STEP = 0.2
_FOLLOWED_PHASE_PER_STEP = 2.0
# A changing speed sweeps through a resonance too fast to build it up beyond this damping ratio's magnification.
_LEAST_DAMPING_RATIO = 0.02


class _Tones(NamedTuple):
    """The harmonics of one port's load."""

    port: int
    frequencies: Array
    amplitudes: Array


def feedback_step(plant: Plant, speed: float, torque: float) -> float:
    """The longest step at which the water, the drives' control and the joints stay stable and accurate."""
    line, machinery = plant.line, plant.machinery
    archer = max(machinery.archer_number * math.pi / 60.0, 1.0)
    steps = [_FEEDBACK_PER_STEP * line.inertia[line.propeller] * speed / (2.0 * archer * torque)]
    for drive, row in zip(plant.drives, np.asarray(machinery.drives), strict=True):
        # Constant power is steepest at the lowest speed that it reaches.
        slope = row["gain"] if row["control"] == parts.SPEED_CONTROL else 2.0 * torque / speed
        rate = slope * np.sum(plant.ports[:, row["port"]] ** 2 / np.maximum(line.inertia, 1e-300))
        steps.append(_FEEDBACK_PER_STEP * max(1.0 / rate, math.sqrt(drive.response_time / rate)))
    for k, (index, joint) in enumerate(zip(plant.joints, np.asarray(machinery.joints), strict=True)):
        segment, twists = line.segments[index], np.diff(machinery.joint_twists[k])
        slopes = np.diff(machinery.joint_torques[k])[twists > 0.0] / twists[twists > 0.0]
        mobility = 1.0 / line.inertia[segment.source] + 1.0 / line.inertia[segment.target]
        steps.append(_JOINT_PHASE_PER_STEP / math.sqrt(max(slopes.max(), segment.stiffness) * mobility))
        if segment.backlash > 0.0 and joint["damping"] > 0.0:
            steps.append(_JOINT_PHASE_PER_STEP / (joint["damping"] * mobility))
    return float(min(steps))


def vibration_step(plant: Plant, speed: float, torque: float, impacts: Impacts, tolerance: float) -> float:
    """The longest step that resolves blade impacts as high as `torque`, firing pulses, and the modes that they ring.

    Sampling a swing of frequency Ω misses its crest by up to (Ωh)²/8 of its amplitude.
    """
    tones = [_impact_tones(impacts, speed, torque), *_firing_tones(plant, speed)]
    values, vectors, inverse = plant.space.modes
    swinging = values.imag > 0.0
    frequencies = np.abs(values[swinging])
    inputs = np.abs(inverse[swinging] @ plant.space.loading @ plant.ports)
    # Any harmonic near or above a mode can meet it as the speed falls.
    pushes = sum(
        inputs[:, tone.port]
        * np.where(tone.frequencies >= 0.8 * frequencies[:, None], tone.amplitudes, 0.0).max(axis=1)
        for tone in tones
    )
    decay = np.maximum(-values[swinging].real, _LEAST_DAMPING_RATIO * frequencies)
    swings = np.abs(plant.observing @ vectors[:, swinging]) * pushes / decay
    sizes = np.maximum(swings.sum(axis=1, keepdims=True), 0.01 * torque)
    carried = np.abs(plant.line.transmission @ plant.ports).max(axis=1)
    sizes[: len(carried), 0] += torque * carried
    shares = (swings[: len(carried)] / sizes[: len(carried)]).max(axis=0, initial=0.0)
    # A fast mode that answers statically at both steps escapes the error estimate. So one that could show in Q_Amax is
    # followed, judged against the impacts' static swing in case the run meets no resonance.
    struck = np.abs(plant.line.transmission @ plant.ports[:, PROPELLER_PORT])[:, None]
    shows = (swings[: len(carried)] > tolerance * np.maximum(struck * torque, 0.01 * sizes.max())).any(axis=0)
    followed = np.min(_FOLLOWED_PHASE_PER_STEP / frequencies[shows], initial=math.inf)

    shares = np.concatenate([shares, *(tone.amplitudes / max(torque, tone.amplitudes.max()) for tone in tones[1:])])
    frequencies = np.concatenate([frequencies, *(tone.frequencies for tone in tones[1:])])
    felt = shares > tolerance
    phases = np.minimum(np.sqrt(16.0 * tolerance / shares[felt]), 1.0)
    longest = min(followed, impacts.duration / speed / _STEPS_TO_AN_IMPACT)
    return float(np.min(phases / frequencies[felt], initial=longest))


def settling_time(plant: Plant, speed: float, torque: float) -> float:
    """How long an engine runs before the ice: until the start's ringing falls below 1 %, within 3 to 30 s."""
    if not any(row["cylinders"] for row in np.asarray(plant.machinery.drives)):
        return 0.0
    water = np.outer(plant.space.loading @ plant.ports[:, PROPELLER_PORT], plant.sensing[PROPELLER_SPEED])
    values = np.linalg.eigvals(plant.space.matrix + 2.0 * torque / speed * water)
    highest = max(
        tone.frequencies[tone.amplitudes >= 0.01 * tone.amplitudes.max()][-1] for tone in _firing_tones(plant, speed)
    )
    decay = np.min(-values.real[(values.imag > 0.0) & (values.imag < highest)], initial=math.inf)
    return float(np.clip(math.log(100.0) / max(decay, 1e-9), 3.0, 30.0))


def _impact_tones(impacts: Impacts, speed: float, height: float) -> _Tones:
    """An upper bound on a half-sine train's harmonics, which fall with the square of their order."""
    orders = np.arange(1, 200) * math.tau / impacts.spacing
    bound = 2.0 * impacts.mean / np.maximum((orders * impacts.duration / math.pi) ** 2 - 1.0, 1.0)
    return _Tones(PROPELLER_PORT, orders * speed, height * np.minimum(bound, 0.5))


def _firing_tones(plant: Plant, speed: float) -> list[_Tones]:
    tones = []
    for drive, row in zip(plant.drives, np.asarray(plant.machinery.drives), strict=True):
        if drive.firing and row["cylinders"]:
            crank_speed = speed * row["speed_ratio"]
            pulse = (drive.firing.gas[-1] + crank_speed**2 * drive.firing.reciprocating) * row["speed_ratio"]
            amplitudes = 2.0 * np.abs(np.fft.rfft(pulse))[1:] / len(pulse)
            frequencies = np.arange(1, len(amplitudes) + 1) * crank_speed * math.tau / drive.firing.cycle
            tones += [_Tones(row["port"] + 1 + k, frequencies, amplitudes) for k in range(row["cylinders"])]
    return tones
