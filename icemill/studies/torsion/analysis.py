"""Runs a case's whole matrix of milling sequences and gathers its answer."""

from dataclasses import replace

from icemill.cases.build.propulsion import propulsion_keys, read_propulsion
from icemill.cases.build.rules import ice_torque_keys, read_ice_class, read_max_ice_torque
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.plant import assemble
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.sequence import Run, Sequencer
from icemill.models.impacts import RULE_BLADE_COUNTS
from icemill.results.torsion import Governing, TorsionResult
from icemill.studies.basis import basis_of
from icemill.studies.springs import solver_record
from icemill.studies.torsion import cautions, curves, evidence
from icemill.studies.torsion.matrix import SCAN, Entry, build_matrix
from icemill.studies.torsion.survey import Survey
from icemill.studies.torsion.trials import envelope, matrix_run, solve_trials

# N_Q = 2 H_ice, in revolutions for H_ice in metres.
_REVOLUTIONS_PER_METRE = 2.0


def analyse_torsion(case: Case, *, histories: bool = True) -> TorsionResult:
    """Find every spring's worst torque under the rules' ice milling sequences, and the steady vibration beside it.

    ``histories=False`` leaves out the governing runs' histories. Raises `CaseError` for bad input and
    `ComputationError` if a run fails.
    """
    return gather_torsion(Inputs(case), histories=histories)


def torsion_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `gather_torsion` needs."""
    line = (key for key in propulsion_keys(inputs) if key != "transit.inertia")
    return (*ice_torque_keys(inputs), "propeller.nominal_speed", *line, "shaftline.mass", "shaftline.spring")


def gather_torsion(inputs: Inputs, *, histories: bool = True) -> TorsionResult:
    """`analyse_torsion` for another study, whose `inputs` then hold the defaults and warnings of both."""
    propulsion = _read_plant(inputs)
    ice_class, q_max = read_ice_class(inputs), read_max_ice_torque(inputs).value
    revolutions, tolerance = _REVOLUTIONS_PER_METRE * ice_class.ice_thickness, inputs.number("torsion.tolerance")
    entries = build_matrix(inputs, propulsion, q_max, _lowest_speed(inputs, propulsion))
    repeated = evidence.read_cross_checks(inputs, entries)

    plant, typical = assemble(propulsion.line, propulsion.drives, propulsion.envelopes), _typical_runs(entries)
    sequencer = Sequencer(plant, typical, revolutions, propulsion.stall_speed, tolerance)
    survey = Survey(sequencer, entries, typical)
    trials = solve_trials(sequencer, {entry: survey.worst_runs(entry) for entry in entries})
    runs = {entry.key: matrix_run(entry, trials) for entry in entries}
    spring, governing = evidence.most_loaded(trials)
    convergence = evidence.convergence(sequencer, governing, spring)
    cross_checks = tuple(evidence.cross_check(sequencer, trials, key) for key in repeated)
    doubts = tuple(cautions.doubts(propulsion, trials, convergence, cross_checks, tolerance))
    for warning in (*cautions.plant_warnings(runs), *doubts):
        inputs.warn(warning)

    worst_error = max(float(trial.solved.errors[trial.index]) for trial in trials)
    return TorsionResult(
        ice_class=ice_class.name,
        q_max=q_max,
        revolutions=revolutions,
        nominal_speed=inputs.number("propeller.nominal_speed"),
        bollard_speed=propulsion.bollard_speed,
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
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _read_plant(inputs: Inputs) -> Propulsion:
    inputs.require(*torsion_keys(inputs))
    if (blades := inputs.integer("propeller.blades")) not in RULE_BLADE_COUNTS:
        raise inputs.fault(
            "propeller.blades",
            f"found {blades}, but the rules give the ice milling sequence for 3 to 6 blades only. Agree an excitation "
            "with the class society; `icemill modes` and `icemill loads` work for any number of blades.",
        )
    propulsion = read_propulsion(inputs)
    if not propulsion.line.stiffness.any():
        raise inputs.fault("shaftline.spring", "none has a stiffness, so nothing twists; give at least one shaft")
    return propulsion


def _lowest_speed(inputs: Inputs, propulsion: Propulsion) -> float:
    """Choice: a motor can hold any speed unless the case says otherwise, but an engine only its operating range."""
    key = "torsion.vibration.lowest_speed"
    if inputs.given(key) or any(drive.kind == "diesel" for drive in propulsion.drives):
        return inputs.number(key, inputs.number("propeller.nominal_speed") / 5, "a fifth of the nominal speed")
    return 0.0


def _typical_runs(entries: list[Entry]) -> list[Run]:
    """Every entry from its slowest and its fastest start."""
    runs = []
    for entry in entries:
        rows = [row for row, usable in enumerate(entry.lattice.usable) if usable]
        runs += [entry.run((row, 0)) for row in sorted({rows[0], rows[-1]})]
    return runs
