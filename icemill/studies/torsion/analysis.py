"""Runs a case's whole matrix of milling sequences, and says what a user must know about the answer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.plant import assemble
from icemill.dynamics.propulsion import STALL_SHARE
from icemill.dynamics.sequence import Sequencer
from icemill.models.milling import milling_sequence
from icemill.results.torsion import Convergence, CrossCheck, Excitation, Governing, MatrixRun, TorsionResult
from icemill.studies.basis import basis_of
from icemill.studies.ice_response import ice_response
from icemill.studies.open_water import open_water_response
from icemill.studies.springs import solver_record, worst_channels
from icemill.studies.torsion.governing import (
    SolvedRun,
    convergence,
    cross_check,
    envelope,
    governing_histories,
    governing_runs,
    matrix_run,
    solve_runs,
)
from icemill.studies.torsion.matrix import SCAN, MatrixEntry, RunMatrix, read_matrix
from icemill.studies.torsion.search import WorstRunSearch, typical_runs
from icemill.views.units import show
from icemill.views.words import first_few

_POINTS_TO_A_TURN = 240
_MOST_NAMED = 8
# Firing pulses alone ripple the mean speed by a few percent.
_SAG = 0.08
# An error estimate is only an estimate, so an independent figure may differ by this many tolerances.
_LEEWAY = 2.5


def analyse_torsion(
    case: Case, *, histories: bool = True, vibration: bool = True, threads: int | None = None
) -> TorsionResult:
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
) -> TorsionResult:
    """`analyse_torsion` for another study, whose `inputs` then hold the defaults and warnings of both."""
    matrix = read_matrix(inputs)
    propulsion, entries, revolutions = matrix.propulsion, matrix.entries, matrix.revolutions
    plant, typical = assemble(propulsion.line, propulsion.drives, propulsion.envelopes), typical_runs(entries)
    sequencer = Sequencer(plant, typical, revolutions, propulsion.stall_speed, matrix.tolerance, threads)
    search = WorstRunSearch(sequencer, entries, typical)
    solved = solve_runs(sequencer, {entry: search.worst_runs(entry) for entry in entries})
    runs, by_load = {entry.key: matrix_run(entry, solved) for entry in entries}, governing_runs(solved)
    spring, governing = by_load[0]
    steps = convergence(sequencer, governing, spring)
    cross_checks = tuple(cross_check(sequencer, solved, key) for key in matrix.cross_checks)
    doubts = tuple(_reasons_for_doubt(matrix, solved, steps, cross_checks))
    below_range = _peak_below_range(spring, governing, matrix.lowest_speed)
    inputs.warn(*_stalls_and_hammer(runs), *_sagging_starts(solved, sequencer), *below_range, *doubts)

    return TorsionResult(
        ice_class=matrix.ice_class,
        q_max=matrix.q_max,
        revolutions=revolutions,
        nominal_speed=matrix.nominal_speed,
        bollard_speed=propulsion.bollard_speed,
        bollard_torque=propulsion.bollard_torque,
        stall_speed=propulsion.stall_speed,
        governing=Governing(
            spring=spring,
            run=governing.entry.key,
            start_speed=governing.run.speed,
            phase=governing.phase,
            q_peak=governing.springs[spring].q_peak,
        ),
        springs=envelope(solved),
        rule_springs=envelope([one for one in solved if one.entry.start != SCAN]),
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
        histories=governing_histories(by_load) if histories else (),
        open_water=open_water_response(inputs) if vibration else None,
        frequency_domain=ice_response(inputs) if vibration else None,
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _excitation(entry: MatrixEntry, revolutions: float) -> Excitation:
    """The ice torque of an entry's case over the whole sequence."""
    impacts = entry.impacts
    angles = np.linspace(0.0, math.tau * revolutions, round(_POINTS_TO_A_TURN * revolutions) + 1)
    shape = milling_sequence(angles, impacts.duration, impacts.spacing, impacts.overlap, revolutions)
    torque = impacts.factor * entry.q_max * shape
    return Excitation(case=entry.case, factor=impacts.factor, duration=impacts.duration, angle=angles, torque=torque)


def _stalls_and_hammer(runs: dict[str, MatrixRun]) -> Iterator[str]:
    if stalled := [key for key, run in runs.items() if run.stalled]:
        yield (
            f"The propeller stalled (fell to {100 * STALL_SHARE:g} % of the bollard speed) in {_listed(stalled)}, so "
            "the drive may be too weak for this ice class. The peaks up to each stall count."
        )
    for gear in dict.fromkeys(gear for run in runs.values() for gear in run.hammering):
        keys = [key for key, run in runs.items() if gear in run.hammering]
        yield f"The torque reverses at the {gear} in {_listed(keys)}, so the teeth part and may hammer."


def _sagging_starts(runs: Sequence[SolvedRun], sequencer: Sequencer) -> Iterator[str]:
    """A warning if an engine cannot hold a starting speed even before the ice."""
    sags = {one: 1.0 - sequencer.settled_speed(one.run) / one.run.speed for one in runs}
    if keys := list(dict.fromkeys(one.entry.key for one, sag in sags.items() if sag > _SAG)):
        yield (
            f"Before any ice, the engine falls up to {_percent(max(sags.values()))} below the starting speed of "
            f"{_listed(keys)}: it has too little torque in reserve for what the vibration dissipates."
        )


def _peak_below_range(spring: str, governing: SolvedRun, lowest_speed: float) -> Iterator[str]:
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


def _reasons_for_doubt(
    matrix: RunMatrix, runs: Sequence[SolvedRun], steps: Convergence, cross_checks: Sequence[CrossCheck]
) -> Iterator[str]:
    """Each reason not to rely on the envelope."""
    propulsion, tolerance = matrix.propulsion, matrix.tolerance
    if any(drive.kind == "diesel" and drive.firing is None for drive in propulsion.drives):
        yield "The peaks lack a diesel's firing pulses, and may be too low. Describe its cylinders under [engine]."
    for name, indices in propulsion.line.springs.items():
        segment = propulsion.line.segments[indices[0]]
        last = segment.curve[-1][1] / segment.speed_ratio if segment.curve else None
        if last is not None and any(one.springs[name].q_peak > last for one in runs):
            end = show(last, "kN·m")
            yield f"The torque in {name!r} passes its curve's last point, {end}. Its slope was continued."
    if rough := list(dict.fromkeys(one.entry.key for one in runs if one.error > tolerance)):
        found = _percent(max(one.error for one in runs))
        yield (
            f"The peaks of {_listed(rough)} did not converge: their estimated error is up to {found}, against a "
            f"tolerance of {_percent(tolerance)}. A run on the edge of a stall, or with rattling gears, is sensitive "
            "to the smallest change."
        )
    if (change := max(map(abs, steps.differences[-3:]))) > _LEEWAY * tolerance:
        yield f"The governing peak changes by {_percent(change)} when the step is shortened."
    for check in cross_checks:
        if check.difference > _LEEWAY * tolerance:
            yield f"SciPy's figures for {check.run} differ by up to {_percent(check.difference)}."


def _percent(share: float) -> str:
    return show(share, "%", digits=2)


def _listed(keys: list[str]) -> str:
    return ", ".join(keys) if len(keys) <= _MOST_NAMED + 1 else f"{first_few(keys, _MOST_NAMED)} runs"
