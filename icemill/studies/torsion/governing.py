"""The runs that govern each spring, solved to the tolerance: their envelope, their histories and their accuracy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from icemill.dynamics.sequence import Run, Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.problem import DivergedError
from icemill.dynamics.stepping.solver import Solved
from icemill.models.constants import STALLED
from icemill.results.time_domain import SpringPeaks
from icemill.results.torsion import Convergence, CrossCheck, GovernedPeaks, MatrixRun, RunHistory
from icemill.studies.springs import hammering_gears, spring_peaks, worst_channels
from icemill.studies.torsion.matrix import GOVERNING, SCAN, MatrixEntry

_MOST_HISTORIES, _MOST_SPRINGS_SHOWN = 3, 3
_STEP_FACTORS = (2.0, 1.0, 0.5, 0.25)
# A difference in a torque smaller than this share of the line's largest is measured against that share.
_SMALL_TORQUE = 0.01


@dataclass(frozen=True, eq=False)
class SolvedRun:
    """One `run` of an `entry`, which is column `index` of `solved`."""

    entry: MatrixEntry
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
        return max(1.0 - self.solved.solution.figures(self.index).lowest["mean_speed"] / self.run.speed, 0.0)


def solve_runs(sequencer: Sequencer, chosen: dict[MatrixEntry, list[Run]]) -> list[SolvedRun]:
    """The runs, in the matrix's order. Only those that miss the tolerance at the first step are solved again."""
    batch = [(entry, run) for entry, runs in chosen.items() for run in runs]
    batch.sort(key=lambda pair: (pair[0].case, pair[1].speed))
    solved = sequencer.attempt([run for _, run in batch], sequencer.step)
    found = [SolvedRun(entry, run, solved, index) for index, (entry, run) in enumerate(batch)]
    if rough := [one for one in found if one.error > sequencer.tolerance]:
        solved = sequencer.solve([one.run for one in rough])
        found = [one for one in found if one.error <= sequencer.tolerance]
        found += [SolvedRun(one.entry, one.run, solved, index) for index, one in enumerate(rough)]
    places = {entry: place for place, entry in enumerate(chosen)}
    return sorted(found, key=lambda one: places[one.entry])


def governing_runs(runs: Sequence[SolvedRun]) -> list[tuple[str, SolvedRun]]:
    """Each spring and the run that gives its Q_peak, from the largest Q_peak at propeller speed down."""
    pairs = [(name, _peak_run(runs, name)) for name in runs[0].springs]
    return sorted(pairs, key=lambda pair: -_rounded(pair[1].springs[pair[0]].referred_q_peak))


def envelope(runs: Sequence[SolvedRun]) -> dict[str, GovernedPeaks]:
    """Each spring's worst figures in any of these runs."""
    return {name: _worst(runs, name) for name in runs[0].springs}


def matrix_run(entry: MatrixEntry, runs: Sequence[SolvedRun]) -> MatrixRun:
    """An entry's record, from its own runs."""
    own, start = [one for one in runs if one.entry is entry], entry.starts[0]
    return MatrixRun(
        start=entry.start,
        case=entry.case,
        reason=start.reason,
        start_speed=None if entry.start == SCAN else start.speed,
        start_torque=None if entry.start == SCAN else start.torque,
        stalled=any(one.stalled for one in own),
        speed_drop=max(one.speed_drop for one in own),
        max_drive_torque=max(one.solved.solution.figures(one.index).highest["motor_torque"] for one in own),
        hammering=tuple(dict.fromkeys(gear for one in own for gear in hammering_gears(one.solved, one.index))),
        springs=envelope(own),
    )


def governing_histories(governing: list[tuple[str, SolvedRun]]) -> tuple[RunHistory, ...]:
    """Those of the first of the `governing_runs`. Each entry of the matrix is shown once."""
    shown: dict[SolvedRun, list[str]] = {}
    for name, run in governing:
        if run.springs[name].q_peak > 0.0 and (run in shown or all(one.entry is not run.entry for one in shown)):
            shown.setdefault(run, []).append(name)
    return tuple(_history(run, names[:_MOST_SPRINGS_SHOWN]) for run, names in list(shown.items())[:_MOST_HISTORIES])


def convergence(sequencer: Sequencer, governing: SolvedRun, spring: str) -> Convergence:
    """A spring's Q_peak at twice the run's step, at that step, and at a half and a quarter of it."""
    problem, peaks = sequencer.problem([governing.run]), {}
    for step in (factor * governing.solved.solution.step for factor in _STEP_FACTORS):
        try:
            solved = replace(governing.solved, problem=problem, solution=integrate(problem, step))
        except DivergedError:
            if step <= governing.solved.solution.step:
                raise
        else:
            peaks[step] = spring_peaks(solved)[spring].q_peak
    finest = peaks[min(peaks)]
    differences = tuple(peak / finest - 1.0 for peak in peaks.values())
    return Convergence(steps=tuple(peaks), q_peaks=tuple(peaks.values()), differences=differences)


def cross_check(sequencer: Sequencer, runs: Sequence[SolvedRun], key: str) -> CrossCheck:
    """Repeat a run with SciPy, at the start and phase that are worst for its most loaded spring."""
    spring, worst = governing_runs([one for one in runs if key in (GOVERNING, one.entry.key)])[0]
    solved = sequencer.solve([worst.run], "scipy")
    theirs, ours = spring_peaks(solved), worst.springs
    least = _SMALL_TORQUE * theirs[spring].referred_q_peak
    differences = [
        abs(getattr(ours[name], figure) - getattr(peaks, figure))
        / max(getattr(peaks, figure), least / peaks.speed_ratio)
        for name, peaks in theirs.items()
        for figure in ("q_peak", "q_amax", "total_q_peak", "total_q_amax")
    ]
    return CrossCheck(
        run=worst.entry.key,
        method=solved.method,
        spring=spring,
        q_peak=ours[spring].q_peak,
        scipy_q_peak=theirs[spring].q_peak,
        difference=max(differences),
    )


def _rounded(torque: float) -> float:
    """To nine digits. Twin branches tie, as do starts that coincide, and round-off must not choose between them."""
    return float(f"{torque:.8e}")


def _peak_run(runs: Sequence[SolvedRun], spring: str) -> SolvedRun:
    """The first run that gives a spring's Q_peak, or a viscous damper's largest total torque."""
    return max(runs, key=lambda one: _rounded(one.springs[spring].q_peak or one.springs[spring].total_q_peak))


def _worst(runs: Sequence[SolvedRun], name: str) -> GovernedPeaks:
    peak = _peak_run(runs, name)
    swing = max(runs, key=lambda one: _rounded(one.springs[name].q_amax or one.springs[name].total_q_amax))
    figures = [one.springs[name] for one in runs]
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


def _history(one: SolvedRun, springs: list[str]) -> RunHistory:
    channels = worst_channels(one.solved, one.index)
    wanted: list[int | str] = ["mean_speed", "ice_torque", "motor_torque", *(channels[name] for name in springs)]
    history = one.solved.history(wanted, one.index)
    speed, ice, drive, *torques = history.values.T.copy()
    return RunHistory(
        run=one.entry.key,
        start_speed=one.run.speed,
        phase=one.phase,
        time=history.time.copy(),
        mean_speed=speed,
        ice_torque=ice,
        drive_torque=drive,
        spring_torques={name: q / one.springs[name].speed_ratio for name, q in zip(springs, torques, strict=True)},
    )
