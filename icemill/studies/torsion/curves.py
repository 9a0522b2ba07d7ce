"""What the figures draw: the excitation, and the histories of the governing runs."""

import math
from collections.abc import Sequence

import numpy as np

from icemill.dynamics.sequence import DRIVE_SIGNAL, ICE_SIGNAL, SPEED_SIGNAL
from icemill.models.impacts import milling_sequence
from icemill.results.torsion import Excitation, RunHistory
from icemill.studies.springs import worst_channels
from icemill.studies.torsion.matrix import Entry
from icemill.studies.torsion.trials import Trial, peak_trial

_POINTS_TO_A_TURN = 240
_MOST_RUNS, _MOST_SPRINGS = 3, 3


def excitation(entry: Entry, revolutions: float) -> Excitation:
    """The ice torque of an entry's case over the whole sequence."""
    impacts = entry.impacts
    angles = np.linspace(0.0, math.tau * revolutions, round(_POINTS_TO_A_TURN * revolutions) + 1)
    shape = [
        milling_sequence(at, impacts.duration, impacts.spacing, impacts.overlap, revolutions) for at in angles.tolist()
    ]
    torque = impacts.factor * entry.q_max * np.array(shape)
    return Excitation(case=entry.case, factor=impacts.factor, duration=impacts.duration, angle=angles, torque=torque)


def governing_histories(trials: Sequence[Trial]) -> tuple[RunHistory, ...]:
    """The runs that govern the most loaded springs, in order of load. Each entry of the matrix is shown once."""
    worst = {name: peak_trial(trials, name) for name in trials[0].springs}
    loads = {name: trial.springs[name].referred_q_peak for name, trial in worst.items()}
    governed: dict[Trial, list[str]] = {}
    for name in sorted((name for name in loads if loads[name] > 0.0), key=lambda name: -loads[name]):
        if worst[name] in governed or all(trial.entry is not worst[name].entry for trial in governed):
            governed.setdefault(worst[name], []).append(name)
    return tuple(_history(trial, names[:_MOST_SPRINGS]) for trial, names in list(governed.items())[:_MOST_RUNS])


def _history(trial: Trial, springs: list[str]) -> RunHistory:
    channels = worst_channels(trial.solved, trial.index)
    history = trial.solved.history(
        [SPEED_SIGNAL, ICE_SIGNAL, DRIVE_SIGNAL, *map(channels.__getitem__, springs)], trial.index
    )
    speed, ice, drive, *torques = history.values.T.copy()
    return RunHistory(
        run=trial.entry.key,
        start_speed=trial.run.speed,
        phase=trial.phase,
        time=history.time.copy(),
        mean_speed=speed,
        ice_torque=ice,
        drive_torque=drive,
        spring_torques={name: q / trial.springs[name].speed_ratio for name, q in zip(springs, torques, strict=True)},
    )
