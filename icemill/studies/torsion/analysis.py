"""Runs a case's matrix of milling sequences: the runs that govern each spring, their envelope and their accuracy."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.plant import assemble
from icemill.dynamics.propulsion import STALL_SHARE
from icemill.dynamics.sequence import Run, Sequencer
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.problem import DivergedError
from icemill.dynamics.stepping.solver import Solved
from icemill.models.constants import STALLED
from icemill.models.milling import milling_sequence
from icemill.results import torsion
from icemill.results.time_domain import SpringPeaks
from icemill.studies import springs as readings
from icemill.studies.basis import basis_of
from icemill.studies.ice_response import ice_response
from icemill.studies.open_water import open_water_response
from icemill.studies.springs import hammering_gears, percent, solver_record, spring_peaks, worst_channels
from icemill.studies.torsion.light_damping import (
    LIGHT_RATIO,
    TRIED_RATIO,
    light_modes,
    strongest_in,
    with_tried_damping,
)
from icemill.studies.torsion.matrix import GOVERNING, SCAN, MatrixEntry, RunMatrix, read_matrix
from icemill.studies.torsion.search import WorstRunSearch, typical_runs
from icemill.views.units import show
from icemill.views.words import first_few

_log = logging.getLogger(__name__)

_POINTS_TO_A_TURN = 240
_MOST_NAMED = 8
# Firing pulses alone ripple the mean speed by a few percent.
_SAG = 0.08
# An error estimate is only an estimate, so an independent figure may differ by this many tolerances.
_LEEWAY = 2.5
_MOST_HISTORIES, _MOST_SPRINGS_SHOWN = 3, 3
# A peak rests on a mode if more damping in that mode takes this share off it.
_RESTS_ON = 0.02
_STEP_FACTORS = (2.0, 1.0, 0.5, 0.25)
# A difference in a torque smaller than this share of the line's largest is measured against that share.
_SMALL_TORQUE = 0.01


@dataclass(frozen=True, eq=False)
class _SolvedRun:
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


def analyse_torsion(
    case: Case, *, histories: bool = True, vibration: bool = True, threads: int | None = None
) -> torsion.TorsionResult:
    """Find every spring's worst torque under the rules' ice milling sequences, and the steady vibration beside it.

    Args:
        case: With an ice class, a propeller, a drive and a shaftline that has at least one spring.
        histories: Whether to keep the histories of the governing runs.
        vibration: Whether to add the steady vibration in open water and the rules' frequency-domain method.
        threads: How many to step the runs on. By default, one to each core.

    Returns:
        Each run's peaks and their envelope. Torques are in N·m at each spring's own speed, and speeds in rad/s at
        the propeller.

    Raises:
        CaseError: If a key is missing or the plant cannot start a run. It names the key and the remedy.
        ComputationError: If a run diverges.
    """
    return gather_torsion(Inputs(case), histories=histories, vibration=vibration, threads=threads)


def gather_torsion(
    inputs: Inputs, *, histories: bool = True, vibration: bool = True, threads: int | None = None
) -> torsion.TorsionResult:
    """`analyse_torsion` for another study, whose `inputs` then hold the defaults and warnings of both."""
    matrix = read_matrix(inputs)
    propulsion, entries, revolutions = matrix.propulsion, matrix.entries, matrix.revolutions
    plant, typical = assemble(propulsion.line, propulsion.drives, propulsion.envelopes), typical_runs(entries)
    sequencer = Sequencer(plant, typical, revolutions, propulsion.stall_speed, matrix.tolerance, threads)
    _log.debug("Running the milling sequences")
    search = WorstRunSearch(sequencer, entries, typical)
    solved = _solve_runs(sequencer, {entry: search.worst_runs(entry) for entry in entries})
    runs, by_load = {entry.key: _matrix_run(entry, solved) for entry in entries}, _governing_runs(solved)
    spring, governing = by_load[0]
    steps = _convergence(sequencer, governing, spring)
    cross_checks = tuple(_cross_check(sequencer, solved, key) for key in matrix.cross_checks)
    doubts = tuple(_reasons_for_doubt(matrix, solved, steps, cross_checks))
    below_range = _peak_below_range(spring, governing, matrix.lowest_speed * any(one.firing for one in plant.drives))
    inputs.warn(*_stalls_and_hammer(runs), *_sagging_starts(solved, sequencer), *below_range, *doubts)
    inputs.warn(*_lightly_damped_peaks(sequencer, typical, solved))

    return torsion.TorsionResult(
        ice_class=matrix.ice_class,
        q_max=matrix.q_max,
        nominal_speed=matrix.nominal_speed,
        revolutions=revolutions,
        bollard_speed=propulsion.bollard_speed,
        bollard_torque=propulsion.bollard_torque,
        stall_speed=propulsion.stall_speed,
        governing=torsion.Governing(
            spring=spring,
            run=governing.entry.key,
            start_speed=governing.run.speed,
            phase=governing.phase,
            q_peak=governing.springs[spring].q_peak,
        ),
        springs=_envelope(solved),
        rule_springs=_envelope([one for one in solved if one.entry.start != SCAN]),
        runs=runs,
        hammering=tuple(dict.fromkeys(gear for run in runs.values() for gear in run.hammering)),
        phase_searched=governing.phase is not None,
        doubts=doubts,
        simulations=search.simulations,
        solver=replace(solver_record(governing.solved), error_estimate=max(one.error for one in solved)),
        convergence=steps,
        cross_checks=cross_checks,
        scan=tuple(search.scan_curve(entry) for entry in entries if entry.start == SCAN),
        excitation=tuple(_excitation(entry, revolutions) for entry in entries if entry.start == "nominal"),
        histories=_governing_histories(by_load) if histories else (),
        open_water=open_water_response(inputs) if vibration else None,
        frequency_domain=ice_response(inputs) if vibration else None,
        revision=torsion.REVISION,
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _excitation(entry: MatrixEntry, revolutions: float) -> torsion.Excitation:
    impacts = entry.impacts
    angles = np.linspace(0.0, math.tau * revolutions, round(_POINTS_TO_A_TURN * revolutions) + 1)
    shape = milling_sequence(angles, impacts.duration, impacts.spacing, impacts.overlap, revolutions)
    torque = impacts.factor * entry.q_max * shape
    return torsion.Excitation(
        case=entry.case, factor=impacts.factor, duration=impacts.duration, angle=angles, torque=torque
    )


def _stalls_and_hammer(runs: dict[str, torsion.MatrixRun]) -> Iterator[str]:
    if stalled := [key for key, run in runs.items() if run.stalled]:
        yield (
            f"The propeller stalled (fell to {100 * STALL_SHARE:g} % of the bollard speed) in {_listed(stalled)}, so "
            "the drive may be too weak for this ice class. The peaks up to each stall count."
        )
    for gear in dict.fromkeys(gear for run in runs.values() for gear in run.hammering):
        keys = [key for key, run in runs.items() if gear in run.hammering]
        yield f"The torque reverses at the {gear} in {_listed(keys)}, so the teeth part and may hammer."


def _sagging_starts(runs: Sequence[_SolvedRun], sequencer: Sequencer) -> Iterator[str]:
    """A warning if an engine cannot hold a starting speed even before the ice."""
    sags = {one: 1.0 - sequencer.settled_speed(one.run) / one.run.speed for one in runs}
    if keys := list(dict.fromkeys(one.entry.key for one, sag in sags.items() if sag > _SAG)):
        yield (
            f"Before any ice, the engine falls up to {percent(max(sags.values()))} below the starting speed of "
            f"{_listed(keys)}: it has too little torque in reserve for what the vibration dissipates."
        )


def _peak_below_range(spring: str, governing: _SolvedRun, lowest_speed: float) -> Iterator[str]:
    """A warning if the governing peak comes at a speed where a real engine might have stopped firing."""
    if governing.run.speed * (1.0 - governing.speed_drop) >= lowest_speed:
        return
    channel = worst_channels(governing.solved, governing.index)[spring]
    speeds, torques = governing.solved.history(["mean_speed", channel], governing.index).values.T
    if (speed := float(speeds[abs(torques).argmax()])) < lowest_speed:
        yield (
            f"The governing peak, in {governing.entry.key}, comes at {show(speed, 'rpm')}, below the operating range's "
            f"{show(lowest_speed, 'rpm')}. The engine keeps firing there up to its torque limit, and may excite "
            "a resonance that a real one would stop before meeting. Check the limit at low speed: drive.torque_curve."
        )


def _lightly_damped_peaks(sequencer: Sequencer, typical: Sequence[Run], runs: Sequence[_SolvedRun]) -> Iterator[str]:
    """A warning if any spring's Q_peak rests on a mode with hardly any damping, with the most loaded one's figures."""
    plant, by_load = sequencer.plant, _governing_runs(runs)
    if not (modes := light_modes(plant, by_load[0][1].run)):
        return
    damped = assemble(with_tried_damping(plant.line, modes), plant.drives, plant.envelopes, False)
    again = Sequencer(
        damped, typical, sequencer.revolutions, sequencer.stall_speed, sequencer.tolerance, sequencer.threads
    )
    solved = again.attempt([one.run for one in runs], min(one.solved.solution.step for one in runs))
    peaks = [spring_peaks(solved, index) for index in range(len(runs))]
    tried = {name: max(one[name].q_peak for one in peaks) for name, _ in by_load}
    resting = [
        (name, one) for name, one in by_load if tried[name] < (1.0 - _RESTS_ON - one.error) * one.springs[name].q_peak
    ]
    if not resting:
        return
    (name, one), others = resting[0], [f'"{name}"' for name, _ in resting[1:]]
    channel = worst_channels(one.solved, one.index)[name]
    mode = strongest_in(one.solved.history([channel], one.index), modes)
    yield (
        f'The Q_peak of "{name}", {show(one.springs[name].q_peak, "kN·m")}, rests on the mode at '
        f"{show(mode.frequency / math.tau, 'Hz')}, whose damping is {show(mode.ratio, '%', decimals=2)} of critical. "
        f"With {100 * TRIED_RATIO:g} % in each mode that has under {100 * LIGHT_RATIO:g} %, "
        f"the same runs give {show(tried[name], 'kN·m')}. "
        + f"That also lowers the peaks of {first_few(others, _MOST_SPRINGS_SHOWN)}. " * bool(others)
        + "Give the masses and shafts their makers' damping, or the line a modal_damping."
    )


def _reasons_for_doubt(
    matrix: RunMatrix,
    runs: Sequence[_SolvedRun],
    steps: torsion.Convergence,
    cross_checks: Sequence[torsion.CrossCheck],
) -> Iterator[str]:
    propulsion, tolerance = matrix.propulsion, matrix.tolerance
    if any(drive.kind == "diesel" and drive.firing is None for drive in propulsion.drives):
        yield "The peaks lack a diesel's firing pulses, and may be too low. Describe its cylinders under [engine]."
    for name, indices in propulsion.line.springs.items():
        peak = max(one.springs[name].referred_q_peak for one in runs)
        yield from readings.past_curve(propulsion.line.segments[indices[0]], peak)
    if rough := list(dict.fromkeys(one.entry.key for one in runs if one.error > tolerance)):
        found = percent(max(one.error for one in runs))
        yield readings.not_converged(f"The peaks of {_listed(rough)}", f"up to {found}", tolerance)
    if (change := max(map(abs, steps.differences[-3:]))) > _LEEWAY * tolerance:
        yield f"The governing peak changes by {percent(change)} when the step is shortened."
    for check in cross_checks:
        if check.difference > _LEEWAY * tolerance:
            yield f"SciPy's figures for {check.run} differ by up to {percent(check.difference)}."


def _listed(keys: list[str]) -> str:
    return ", ".join(keys) if len(keys) <= _MOST_NAMED + 1 else f"{first_few(keys, _MOST_NAMED)} runs"


def _solve_runs(sequencer: Sequencer, chosen: dict[MatrixEntry, list[Run]]) -> list[_SolvedRun]:
    """The runs, in the matrix's order. Only those that miss the tolerance at the first step are solved again."""
    batch = [(entry, run) for entry, runs in chosen.items() for run in runs]
    batch.sort(key=lambda pair: (pair[0].case, pair[1].speed))
    solved = sequencer.attempt([run for _, run in batch], sequencer.step)
    found = [_SolvedRun(entry, run, solved, index) for index, (entry, run) in enumerate(batch)]
    if rough := [one for one in found if one.error > sequencer.tolerance]:
        solved = sequencer.solve([one.run for one in rough])
        found = [one for one in found if one.error <= sequencer.tolerance]
        found += [_SolvedRun(one.entry, one.run, solved, index) for index, one in enumerate(rough)]
    places = {entry: place for place, entry in enumerate(chosen)}
    return sorted(found, key=lambda one: places[one.entry])


def _governing_runs(runs: Sequence[_SolvedRun]) -> list[tuple[str, _SolvedRun]]:
    """Each spring and the run that gives its Q_peak, from the largest Q_peak at propeller speed down."""
    pairs = [(name, _peak_run(runs, name)) for name in runs[0].springs]
    return sorted(pairs, key=lambda pair: -_rounded(pair[1].springs[pair[0]].referred_q_peak))


def _envelope(runs: Sequence[_SolvedRun]) -> dict[str, torsion.GovernedPeaks]:
    return {name: _worst(runs, name) for name in runs[0].springs}


def _matrix_run(entry: MatrixEntry, runs: Sequence[_SolvedRun]) -> torsion.MatrixRun:
    own, start = [one for one in runs if one.entry is entry], entry.starts[0]
    return torsion.MatrixRun(
        start=entry.start,
        case=entry.case,
        reason=start.reason,
        start_speed=None if entry.start == SCAN else start.speed,
        start_torque=None if entry.start == SCAN else start.torque,
        stalled=any(one.stalled for one in own),
        speed_drop=max(one.speed_drop for one in own),
        max_drive_torque=max(one.solved.solution.figures(one.index).highest["motor_torque"] for one in own),
        hammering=tuple(dict.fromkeys(gear for one in own for gear in hammering_gears(one.solved, one.index))),
        springs=_envelope(own),
    )


def _governing_histories(governing: list[tuple[str, _SolvedRun]]) -> tuple[torsion.RunHistory, ...]:
    """Those of the first of the `_governing_runs`. Each entry of the matrix is shown once."""
    shown: dict[_SolvedRun, list[str]] = {}
    for name, run in governing:
        if run.springs[name].q_peak > 0.0 and (run in shown or all(one.entry is not run.entry for one in shown)):
            shown.setdefault(run, []).append(name)
    return tuple(_history(run, names[:_MOST_SPRINGS_SHOWN]) for run, names in list(shown.items())[:_MOST_HISTORIES])


def _convergence(sequencer: Sequencer, governing: _SolvedRun, spring: str) -> torsion.Convergence:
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
    differences = tuple(peak / peaks[min(peaks)] - 1.0 for peak in peaks.values())
    return torsion.Convergence(steps=tuple(peaks), q_peaks=tuple(peaks.values()), differences=differences)


def _cross_check(sequencer: Sequencer, runs: Sequence[_SolvedRun], key: str) -> torsion.CrossCheck:
    """Repeat a run with SciPy, at the start and phase that are worst for its most loaded spring."""
    spring, worst = _governing_runs([one for one in runs if key in (GOVERNING, one.entry.key)])[0]
    _log.debug("Repeating %s with SciPy", worst.entry.key)
    solved = sequencer.solve([worst.run], "scipy")
    theirs, ours = spring_peaks(solved), worst.springs
    least = _SMALL_TORQUE * theirs[spring].referred_q_peak
    differences = [
        abs(getattr(ours[name], figure) - getattr(peaks, figure))
        / max(getattr(peaks, figure), least / peaks.speed_ratio)
        for name, peaks in theirs.items()
        for figure in ("q_peak", "q_amax", "total_q_peak", "total_q_amax")
    ]
    return torsion.CrossCheck(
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


def _peak_run(runs: Sequence[_SolvedRun], spring: str) -> _SolvedRun:
    """The first run that gives a spring's Q_peak, or a viscous damper's largest total torque."""
    return max(runs, key=lambda one: _rounded(one.springs[spring].q_peak or one.springs[spring].total_q_peak))


def _worst(runs: Sequence[_SolvedRun], name: str) -> torsion.GovernedPeaks:
    peak = _peak_run(runs, name)
    swing = max(runs, key=lambda one: _rounded(one.springs[name].q_amax or one.springs[name].total_q_amax))
    figures = [one.springs[name] for one in runs]
    return torsion.GovernedPeaks(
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


def _history(one: _SolvedRun, springs: list[str]) -> torsion.RunHistory:
    channels = worst_channels(one.solved, one.index)
    wanted: list[int | str] = ["mean_speed", "ice_torque", "motor_torque", *(channels[name] for name in springs)]
    history = one.solved.history(wanted, one.index)
    speed, ice, drive, *torques = history.values.T.copy()
    return torsion.RunHistory(
        run=one.entry.key,
        start_speed=one.run.speed,
        phase=one.phase,
        time=history.time.copy(),
        mean_speed=speed,
        ice_torque=ice,
        drive_torque=drive,
        spring_torques={name: q / one.springs[name].speed_ratio for name, q in zip(springs, torques, strict=True)},
    )
