"""Runs that were solved to the tolerance, and the worst figures among several."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from icemill.dynamics.sequence import DRIVE_SIGNAL, SPEED_SIGNAL, STALLED, Run, Sequencer
from icemill.dynamics.stepping.solver import Solved
from icemill.results.springs import SpringPeaks
from icemill.results.torsion import GovernedPeaks, MatrixRun
from icemill.studies.springs import hammering_gears, spring_peaks
from icemill.studies.torsion.matrix import SCAN, Entry


@dataclass(frozen=True, eq=False)
class Trial:
    """One `run` of an `entry`, which is column `index` of `solved`."""

    entry: Entry
    run: Run
    solved: Solved
    index: int

    @cached_property
    def springs(self) -> dict[str, SpringPeaks]:
        return spring_peaks(self.solved, self.index)

    @property
    def phase(self) -> float | None:
        return self.run.phase if self.entry.cycle else None

    @property
    def error(self) -> float:
        return float(self.solved.errors[self.index])

    @property
    def stalled(self) -> bool:
        return bool(self.solved.solution.ending[self.index] == STALLED)

    @property
    def speed_drop(self) -> float:
        return max(1.0 - float(self.solved.solution.lowest[SPEED_SIGNAL, self.index]) / self.run.speed, 0.0)


def solve_trials(sequencer: Sequencer, chosen: dict[Entry, list[Run]]) -> list[Trial]:
    """The trials, in the matrix's order. Only those that miss the tolerance at the first step are solved again."""
    batch = [(entry, run) for entry, runs in chosen.items() for run in runs]
    batch.sort(key=lambda pair: (pair[0].case, pair[1].speed))
    solved = sequencer.attempt([run for _, run in batch], sequencer.step)
    trials = [Trial(entry, run, solved, index) for index, (entry, run) in enumerate(batch)]
    if rough := [trial for trial in trials if trial.error > sequencer.tolerance]:
        solved = sequencer.solve([trial.run for trial in rough])
        trials = [trial for trial in trials if trial.error <= sequencer.tolerance]
        trials += [Trial(trial.entry, trial.run, solved, index) for index, trial in enumerate(rough)]
    places = {entry: place for place, entry in enumerate(chosen)}
    return sorted(trials, key=lambda trial: places[trial.entry])


def peak_trial(trials: Sequence[Trial], spring: str) -> Trial:
    """The first trial that gives a spring's Q_peak, or a viscous damper's largest total torque."""
    return max(trials, key=lambda trial: trial.springs[spring].q_peak or trial.springs[spring].total_q_peak)


def envelope(trials: Sequence[Trial]) -> dict[str, GovernedPeaks]:
    """Each spring's worst figures in any of these trials."""
    return {name: _worst(trials, name) for name in trials[0].springs}


def matrix_run(entry: Entry, trials: Sequence[Trial]) -> MatrixRun:
    """An entry's record, from its own trials."""
    own, start = [trial for trial in trials if trial.entry is entry], entry.starts[0]
    return MatrixRun(
        start=entry.start,
        case=entry.case,
        reason=start.reason,
        start_speed=None if entry.start == SCAN else start.speed,
        start_torque=None if entry.start == SCAN else start.torque,
        stalled=any(trial.stalled for trial in own),
        speed_drop=max(trial.speed_drop for trial in own),
        max_drive_torque=max(float(trial.solved.solution.highest[DRIVE_SIGNAL, trial.index]) for trial in own),
        hammering=tuple(dict.fromkeys(gear for trial in own for gear in hammering_gears(trial.solved, trial.index))),
        springs=envelope(own),
    )


def _worst(trials: Sequence[Trial], name: str) -> GovernedPeaks:
    peak = peak_trial(trials, name)
    swing = max(trials, key=lambda trial: trial.springs[name].q_amax or trial.springs[name].total_q_amax)
    figures = [trial.springs[name] for trial in trials]
    return GovernedPeaks(
        q_peak=peak.springs[name].q_peak,
        q_amax=swing.springs[name].q_amax,
        total_q_peak=max(one.total_q_peak for one in figures),
        total_q_amax=max(one.total_q_amax for one in figures),
        shear_stress=max((one.shear_stress for one in figures if one.shear_stress is not None), default=None),
        speed_ratio=figures[0].speed_ratio,
        reverses=any(one.reverses for one in figures),
        q_peak_run=peak.entry.key,
        q_peak_speed=peak.run.speed,
        q_peak_phase=peak.phase,
        q_amax_run=swing.entry.key,
        q_amax_speed=swing.run.speed,
        q_amax_phase=swing.phase,
    )
