"""What lets a reviewer trust the figures: the governing run at several steps, and chosen runs repeated with SciPy."""

from collections.abc import Sequence
from dataclasses import replace

from icemill.dynamics.sequence import Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.problem import DivergedError
from icemill.results.torsion import Convergence, CrossCheck
from icemill.studies.springs import spring_peaks
from icemill.studies.torsion.reading import GOVERNING
from icemill.studies.torsion.trials import Trial, peak_trial

_STEP_FACTORS = (2.0, 1.0, 0.5, 0.25)
# A difference in a torque smaller than this share of the line's largest is measured against that share.
_SMALL_TORQUE = 0.01


def most_loaded(trials: Sequence[Trial]) -> tuple[str, Trial]:
    """The spring whose Q_peak is the largest when referred to the propeller, and the trial that gives it."""
    worst = {name: peak_trial(trials, name) for name in trials[0].springs}
    name = max(worst, key=lambda name: worst[name].springs[name].referred_q_peak)
    return name, worst[name]


def convergence(sequencer: Sequencer, trial: Trial, spring: str) -> Convergence:
    """A spring's Q_peak at twice the trial's step, at that step, and at a half and a quarter of it."""
    problem, peaks = sequencer.problem([trial.run]), {}
    for step in (factor * trial.solved.solution.step for factor in _STEP_FACTORS):
        try:
            solved = replace(trial.solved, problem=problem, solution=integrate(problem, step))
        except DivergedError:
            if step <= trial.solved.solution.step:
                raise
        else:
            peaks[step] = spring_peaks(solved)[spring].q_peak
    finest = peaks[min(peaks)]
    differences = tuple(peak / finest - 1.0 for peak in peaks.values())
    return Convergence(steps=tuple(peaks), q_peaks=tuple(peaks.values()), differences=differences)


def cross_check(sequencer: Sequencer, trials: Sequence[Trial], key: str) -> CrossCheck:
    """Repeat a run with SciPy, at the start and phase that are worst for its most loaded spring."""
    spring, trial = most_loaded([trial for trial in trials if key in (GOVERNING, trial.entry.key)])
    solved = sequencer.solve([trial.run], "scipy")
    theirs, ours = spring_peaks(solved), trial.springs
    least = _SMALL_TORQUE * theirs[spring].referred_q_peak
    differences = [
        abs(getattr(ours[name], figure) - getattr(peaks, figure))
        / max(getattr(peaks, figure), least / peaks.speed_ratio)
        for name, peaks in theirs.items()
        for figure in ("q_peak", "q_amax", "total_q_peak", "total_q_amax")
    ]
    return CrossCheck(
        run=trial.entry.key,
        method=solved.method,
        spring=spring,
        q_peak=ours[spring].q_peak,
        scipy_q_peak=theirs[spring].q_peak,
        difference=max(differences),
    )
