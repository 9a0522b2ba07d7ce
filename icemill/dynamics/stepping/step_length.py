"""Time scales from the excitation and the modes that answer it: the first step, and an engine's settling."""

import math

import numpy as np

from icemill.dynamics.stepping.component import Tones
from icemill.dynamics.stepping.system import PROPELLER_PORT, PROPELLER_SPEED, System
from icemill.models.milling import Impacts

_STEPS_TO_AN_IMPACT = 32
_FOLLOWED_PHASE_PER_STEP = 2.0
# A changing speed sweeps through a resonance too fast to build it up beyond this damping ratio's magnification.
_LEAST_DAMPING_RATIO = 0.02


def feedback_step(system: System, speed: float, torque: float) -> float:
    """The longest step at which every component's loads stay stable and accurate."""
    return float(min(component.feedback_step(speed, torque) for component in system.components))


def vibration_step(system: System, speed: float, torque: float, impacts: Impacts, tolerance: float) -> float:
    """The longest step that resolves blade impacts as high as `torque`, firing pulses, and the modes that they ring.

    Sampling a swing of frequency Ω misses its crest by up to (Ωh)²/8 of its amplitude.
    """
    wiring, line, firing = system.wiring, system.line, _tones(system, speed)
    blades = _impact_tones(system, impacts, speed, torque)
    values, vectors, inverse = wiring.space.modes
    swinging = values.imag > 0.0
    frequencies, inputs = np.abs(values[swinging]), inverse[swinging] @ wiring.space.loading
    # Any harmonic near or above a mode can meet it as the speed falls.
    pushes = sum(
        np.abs(inputs @ tone.spread)
        * np.where(tone.frequencies >= 0.8 * frequencies[:, None], tone.amplitudes, 0.0).max(axis=1)
        for tone in (blades, *firing)
    )
    decay = np.maximum(-values[swinging].real, _LEAST_DAMPING_RATIO * frequencies)
    swings = np.abs(wiring.observing @ vectors[:, swinging]) * pushes / decay
    sizes = np.maximum(swings.sum(axis=1, keepdims=True), 0.01 * torque)
    carried = np.abs(line.transmission @ wiring.spreading).max(axis=1)
    sizes[: len(carried), 0] += torque * carried
    shares = (swings[: len(carried)] / sizes[: len(carried)]).max(axis=0, initial=0.0)
    # A fast mode that answers statically at both steps escapes the error estimate. So one that could show in Q_Amax is
    # followed, judged against the impacts' static swing in case the run meets no resonance.
    struck = np.abs(line.transmission @ blades.spread)[:, None]
    shows = (swings[: len(carried)] > tolerance * np.maximum(struck * torque, 0.01 * sizes.max())).any(axis=0)
    followed = np.min(_FOLLOWED_PHASE_PER_STEP / frequencies[shows], initial=math.inf)

    shares = np.concatenate([shares, *(tone.amplitudes / max(torque, tone.amplitudes.max()) for tone in firing)])
    frequencies = np.concatenate([frequencies, *(tone.frequencies for tone in firing)])
    felt = shares > tolerance
    phases = np.minimum(np.sqrt(16.0 * tolerance / shares[felt]), 1.0)
    longest = min(followed, impacts.duration / speed / _STEPS_TO_AN_IMPACT)
    return float(np.min(phases / frequencies[felt], initial=longest))


def settling_time(system: System, speed: float, torque: float, impacts: Impacts | None = None) -> float:
    """How long firing or `impacts` go on before a run: until the start's ringing falls below 1 %, within 3 to 30 s."""
    if not (tones := _tones(system, speed) + ([_impact_tones(system, impacts, speed, torque)] if impacts else [])):
        return 0.0
    wiring = system.wiring
    water = np.outer(wiring.space.loading @ wiring.spreading[:, PROPELLER_PORT], wiring.sensing[PROPELLER_SPEED])
    values = np.linalg.eigvals(wiring.space.matrix + 2.0 * torque / speed * water * system.line.water_damps)
    highest = max(tone.frequencies[tone.amplitudes >= 0.01 * tone.amplitudes.max()][-1] for tone in tones)
    decay = np.min(-values.real[(values.imag > 0.0) & (values.imag < highest)], initial=math.inf)
    return float(np.clip(math.log(100.0) / max(decay, 1e-9), 3.0, 30.0))


def _tones(system: System, speed: float) -> list[Tones]:
    return [tones for component in system.components for tones in component.tones(speed)]


def _impact_tones(system: System, impacts: Impacts, speed: float, height: float) -> Tones:
    """An upper bound on a half-sine train's harmonics, which fall with the square of their order."""
    orders = np.arange(1, 200) * math.tau / impacts.spacing
    bound = 2.0 * impacts.mean / np.maximum((orders * impacts.duration / math.pi) ** 2 - 1.0, 1.0)
    return Tones(system.wiring.spreading[:, PROPELLER_PORT], orders * speed, height * np.minimum(bound, 0.5))
