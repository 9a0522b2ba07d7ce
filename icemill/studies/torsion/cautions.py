"""What a torsional analysis must say about the plant, and about how far its own figures can be trusted."""

from collections.abc import Iterator, Sequence

from icemill.dynamics.propulsion import STALL_SHARE, Propulsion
from icemill.dynamics.sequence import SPEED_SIGNAL, Sequencer
from icemill.results.display import show
from icemill.results.torsion import Convergence, CrossCheck, MatrixRun
from icemill.results.words import first_few
from icemill.studies.springs import worst_channels
from icemill.studies.torsion.evidence import most_loaded
from icemill.studies.torsion.reading import Matrix
from icemill.studies.torsion.trials import Trial

_MOST_NAMED = 8
# Firing pulses alone ripple the mean speed by a few percent.
_SAG = 0.08
# An error estimate is only an estimate, so an independent figure may differ by this many tolerances.
_LEEWAY = 2.5


def plant_warnings(runs: dict[str, MatrixRun]) -> Iterator[str]:
    """Stalls and gear hammer, with the runs that they occur in."""
    if stalled := [key for key, run in runs.items() if run.stalled]:
        yield (
            f"The propeller stalled (fell to {100 * STALL_SHARE:g} % of the bollard speed) in {_listed(stalled)}, so "
            "the drive may be too weak for this ice class. The peaks up to each stall count."
        )
    for gear in dict.fromkeys(gear for run in runs.values() for gear in run.hammering):
        keys = [key for key, run in runs.items() if gear in run.hammering]
        yield f"The torque reverses at the {gear} in {_listed(keys)}, so the teeth part and may hammer."


def sagging_starts(trials: Sequence[Trial], sequencer: Sequencer) -> Iterator[str]:
    """A warning if an engine cannot hold a starting speed even before the ice."""
    sags = {trial: 1.0 - sequencer.settled_speed(trial.run) / trial.run.speed for trial in trials}
    if keys := list(dict.fromkeys(trial.entry.key for trial, sag in sags.items() if sag > _SAG)):
        yield (
            f"Before any ice, the engine falls up to {_percent(max(sags.values()))} below the starting speed of "
            f"{_listed(keys)}: it has too little torque in reserve for what the vibration dissipates."
        )


def below_range(trials: Sequence[Trial], matrix: Matrix) -> Iterator[str]:
    """A warning if the governing peak comes at a speed where a real engine might have stopped firing."""
    spring, trial = most_loaded(trials)
    if trial.run.speed * (1.0 - trial.speed_drop) >= matrix.lowest_speed:
        return
    channel = worst_channels(trial.solved, trial.index)[spring]
    speeds, torques = trial.solved.history([SPEED_SIGNAL, channel], trial.index).values.T
    if (speed := float(speeds[abs(torques).argmax()])) < matrix.lowest_speed:
        yield (
            f"The governing peak, in {trial.entry.key}, comes at {show(speed, 'rpm')}, below the operating range's "
            f"{show(matrix.lowest_speed, 'rpm')}. The engine keeps firing there up to its torque limit, and may excite "
            "a resonance that a real one would stop before meeting. Check the limit at low speed: drive.torque_curve."
        )


def doubts(
    propulsion: Propulsion,
    trials: Sequence[Trial],
    convergence: Convergence,
    cross_checks: Sequence[CrossCheck],
    tolerance: float,
) -> Iterator[str]:
    """Each reason not to rely on the envelope."""
    if any(drive.kind == "diesel" and drive.firing is None for drive in propulsion.drives):
        yield "The peaks lack a diesel's firing pulses, and may be too low. Describe its cylinders under [engine]."
    for name, indices in propulsion.line.springs.items():
        segment = propulsion.line.segments[indices[0]]
        last = segment.curve[-1][1] / segment.speed_ratio if segment.curve else None
        if last is not None and any(trial.springs[name].q_peak > last for trial in trials):
            end = show(last, "kN·m")
            yield f"The torque in {name!r} passes its curve's last point, {end}. Its slope was continued."
    if rough := list(dict.fromkeys(trial.entry.key for trial in trials if trial.error > tolerance)):
        found = _percent(max(trial.error for trial in trials))
        yield (
            f"The peaks of {_listed(rough)} did not converge: their estimated error is up to {found}, against a "
            f"tolerance of {_percent(tolerance)}. A run on the edge of a stall, or with rattling gears, is sensitive "
            "to the smallest change."
        )
    if (change := max(map(abs, convergence.differences[-3:]))) > _LEEWAY * tolerance:
        yield f"The governing peak changes by {_percent(change)} when the step is shortened."
    for check in cross_checks:
        if check.difference > _LEEWAY * tolerance:
            yield f"SciPy's figures for {check.run} differ by up to {_percent(check.difference)}."


def _percent(share: float) -> str:
    return show(share, "%", digits=2)


def _listed(keys: list[str]) -> str:
    return ", ".join(keys) if len(keys) <= _MOST_NAMED + 1 else f"{first_few(keys, _MOST_NAMED)} runs"
