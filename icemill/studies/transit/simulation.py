"""Runs a case's transit and gathers its answer."""

from dataclasses import replace

from icemill.cases.assembly.transit import read_transit
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics import transit_signals as signal
from icemill.dynamics.envelope import largest_torque
from icemill.dynamics.stepping.problem import OutOfTimeError
from icemill.dynamics.transit import Transit, outcome_of, solve_transit
from icemill.errors import ComputationError
from icemill.models.keel import KeelModel
from icemill.results.transit import OtherKeelModel, TransitResult
from icemill.studies.basis import basis_of
from icemill.studies.springs import line_warnings, solver_record, spring_peaks
from icemill.studies.transit.cautions import transit_warnings
from icemill.studies.transit.histories import record_histories, set_scene


def simulate_transit(case: Case, *, histories: bool = True, other_keel_model: bool = True) -> TransitResult:
    """Take the ship through the case's ice, with hull, propeller, drive and shaftline as one system.

    ``histories=False`` keeps only the peaks. ``other_keel_model=False`` skips the second run, under the keel model
    that the case did not choose. Raises `CaseError` for bad input and `ComputationError` if the run fails.
    """
    inputs = Inputs(case)
    transit, tolerance = read_transit(inputs), inputs.number("transit.tolerance")
    try:
        solved = solve_transit(transit, tolerance, inputs.value("transit.solver"))
    except OutOfTimeError as error:
        longest = f"transit.max_duration, {transit.longest_time:g} s"
        raise ComputationError(
            f"The ship was still under way after {longest}. Raise it, or shorten the track."
        ) from error
    for warning in (*transit_warnings(transit, solved), *line_warnings(solved)):
        inputs.warn(warning)
    other = _under_other_keel_model(inputs, transit, tolerance) if other_keel_model else None

    propulsion, solution, springs = transit.propulsion, solved.solution, spring_peaks(solved)
    lowest, highest, integral = (part[:, 0].tolist() for part in (solution.lowest, solution.highest, solution.integral))
    duration, start_speed = float(solution.duration[0]), float(solved.problem.start.speed[0])
    limit, in_keel = largest_torque(propulsion.envelopes), integral[signal.IN_KEEL]
    recorded = record_histories(transit, solved) if histories else None
    return TransitResult(
        outcome=outcome_of(solution),
        keel_model=transit.keel_model,
        shaftline="elastic" if transit.impacts else "rigid",
        duration=duration,
        distance=highest[signal.POSITION],
        entry_speed=transit.entry_speed,
        min_ship_speed=lowest[signal.SHIP_SPEED],
        ship_speed_drop=_drop(transit.entry_speed, lowest[signal.SHIP_SPEED]),
        start_propeller_speed=start_speed,
        min_propeller_speed=lowest[signal.MEAN_SPEED],
        propeller_speed_drop=_drop(start_speed, lowest[signal.MEAN_SPEED]),
        stall_speed=propulsion.stall_speed,
        bollard_speed=propulsion.bollard_speed,
        bollard_torque=propulsion.bollard_torque,
        rated_power=propulsion.rated_power,
        torque_limit=limit,
        overtorque_limit=None if limit is None else limit / propulsion.bollard_torque,
        overtorque=highest[signal.MOTOR_TORQUE] / propulsion.bollard_torque,
        max_motor_torque=highest[signal.MOTOR_TORQUE],
        max_ice_torque=highest[signal.ICE_TORQUE],
        max_impact_torque=highest[signal.IMPACT_TORQUE],
        max_backward_blade_force=highest[signal.BACKWARD_BLADE_FORCE],
        max_forward_blade_force=highest[signal.FORWARD_BLADE_FORCE] if transit.milling.forward_factor else None,
        mean_thrust=integral[signal.THRUST] / duration if duration else highest[signal.THRUST],
        ridge_thrust=integral[signal.THRUST_IN_KEEL] / in_keel if in_keel else None,
        time_at_limit=integral[signal.AT_LIMIT],
        time_off_design=integral[signal.OFF_DESIGN],
        min_angle_of_attack=lowest[signal.ATTACK_IN_ICE] if highest[signal.ICE_TORQUE] > 0.0 else None,
        q_peak=max((spring.referred_q_peak for spring in springs.values()), default=None),
        springs=springs,
        solver=solver_record(solved),
        other_keel_model=other,
        histories=recorded,
        scene=set_scene(transit, recorded, inputs.optional_number("propeller.depth")) if recorded else None,
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _drop(start: float, lowest: float) -> float:
    return max(1.0 - lowest / start, 0.0) if start > 0.0 else 0.0


def _under_other_keel_model(inputs: Inputs, transit: Transit, tolerance: float) -> OtherKeelModel | None:
    model: KeelModel = "rubble" if transit.keel_model == "pressure" else "pressure"
    if transit.ice.far_toe is None:
        return None
    if model == "rubble" and not inputs.given("ship.waterline_angle"):
        inputs.warn(
            "The keel's resistance is uncertain. Give ship.waterline_angle to see the rubble model's outcome too."
        )
        return None
    try:
        solution = solve_transit(replace(transit, keel_model=model), tolerance).solution
    except ComputationError as error:
        inputs.warn(f"The {model} keel model gave no outcome. {error}")
        return None
    return OtherKeelModel(
        keel_model=model,
        outcome=outcome_of(solution),
        distance=float(solution.highest[signal.POSITION, 0]),
        min_ship_speed=float(solution.lowest[signal.SHIP_SPEED, 0]),
        overtorque=float(solution.highest[signal.MOTOR_TORQUE, 0]) / transit.propulsion.bollard_torque,
    )
