"""Runs a case's whole matrix of milling sequences and gathers its answer."""

from dataclasses import replace

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.plant import assemble
from icemill.dynamics.sequence import Run, Sequencer
from icemill.results.torsion import Governing, TorsionResult
from icemill.studies.basis import basis_of
from icemill.studies.ice_response import ice_response
from icemill.studies.open_water import open_water_response
from icemill.studies.springs import solver_record
from icemill.studies.torsion import cautions, curves, evidence
from icemill.studies.torsion.matrix import SCAN, Entry
from icemill.studies.torsion.reading import read_matrix
from icemill.studies.torsion.survey import Survey
from icemill.studies.torsion.trials import envelope, matrix_run, solve_trials


def analyse_torsion(
    case: Case, *, histories: bool = True, vibration: bool = True, threads: int | None = None
) -> TorsionResult:
    """Find every spring's worst torque under the rules' ice milling sequences, and the steady vibration beside it.

    ``histories=False`` leaves out the governing runs' histories, and ``vibration=False`` the open-water and
    frequency-domain responses. ``threads`` defaults to all cores. Raises `CaseError` for bad input and
    `ComputationError` if a run fails.
    """
    return gather_torsion(Inputs(case), histories=histories, vibration=vibration, threads=threads)


def gather_torsion(
    inputs: Inputs, *, histories: bool = True, vibration: bool = True, threads: int | None = None
) -> TorsionResult:
    """`analyse_torsion` for another study, whose `inputs` then hold the defaults and warnings of both."""
    matrix = read_matrix(inputs)
    propulsion, entries, revolutions = matrix.propulsion, matrix.entries, matrix.revolutions
    plant, typical = assemble(propulsion.line, propulsion.drives, propulsion.envelopes), _typical_runs(entries)
    sequencer = Sequencer(plant, typical, revolutions, propulsion.stall_speed, matrix.tolerance, threads)
    survey = Survey(sequencer, entries, typical)
    trials = solve_trials(sequencer, {entry: survey.worst_runs(entry) for entry in entries})
    runs = {entry.key: matrix_run(entry, trials) for entry in entries}
    spring, governing = evidence.most_loaded(trials)
    convergence = evidence.convergence(sequencer, governing, spring)
    cross_checks = tuple(evidence.cross_check(sequencer, trials, key) for key in matrix.cross_checks)
    doubts = tuple(cautions.doubts(propulsion, trials, convergence, cross_checks, matrix.tolerance))
    for warning in (
        *cautions.plant_warnings(runs),
        *cautions.sagging_starts(trials, sequencer),
        *cautions.below_range(trials, matrix),
        *doubts,
    ):
        inputs.warn(warning)

    worst_error = max(trial.error for trial in trials)
    return TorsionResult(
        ice_class=matrix.ice_class,
        q_max=matrix.q_max,
        revolutions=revolutions,
        nominal_speed=inputs.number("propeller.nominal_speed"),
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
        springs=envelope(trials),
        rule_springs=envelope([trial for trial in trials if trial.entry.start != SCAN]),
        runs=runs,
        hammering=tuple(dict.fromkeys(gear for run in runs.values() for gear in run.hammering)),
        phase_searched=governing.phase is not None,
        doubts=doubts,
        simulations=survey.simulations,
        solver=replace(solver_record(governing.solved), error_estimate=worst_error),
        convergence=convergence,
        cross_checks=cross_checks,
        scan=tuple(survey.scan_curve(entry) for entry in entries if entry.start == SCAN),
        excitation=tuple(curves.excitation(entry, revolutions) for entry in entries if entry.start == "nominal"),
        histories=curves.governing_histories(trials) if histories else (),
        open_water=open_water_response(inputs) if vibration else None,
        frequency_domain=ice_response(inputs) if vibration else None,
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _typical_runs(entries: list[Entry]) -> list[Run]:
    """Every entry from its slowest and its fastest start."""
    runs = []
    for entry in entries:
        rows = [row for row, usable in enumerate(entry.lattice.usable) if usable]
        runs += [entry.run((row, 0)) for row in sorted({rows[0], rows[-1]})]
    return runs
