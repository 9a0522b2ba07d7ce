"""A sweep's row that is a ridge transit."""

import math
from dataclasses import replace

from icemill.cases.assembly.transit import read_transit
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics import transit_signals as signal
from icemill.dynamics.stepping.solver import Solved, solve
from icemill.dynamics.transit import WATCHED, Transit, outcome_of, solve_transit, transit_problem
from icemill.models.outcomes import STALLED
from icemill.results.transit import TransitResult
from icemill.studies.sizing.stall_limit import with_overtorque
from icemill.studies.springs import line_warnings, spring_peaks
from icemill.studies.sweep.needs import Demand, needed_figures
from icemill.studies.sweep.rows import Measured, Measuring
from icemill.studies.sweep.vessel import read_vessel
from icemill.studies.transit import simulate_transit
from icemill.studies.transit.cautions import transit_warnings

_WARM_UP_DISTANCE = 1.0  # m
_OFF_DESIGN_NEED = (
    "With no torque limit the blade is off-design, where the milling formula does not hold. The overtorque that such a "
    "run needs may be higher than is given."
)


def read(inputs: Inputs) -> tuple[Transit, float, str]:
    return read_transit(inputs), inputs.number("transit.tolerance"), inputs.text("transit.solver")


def warm_up(inputs: Inputs) -> None:
    solve_transit(replace(read_transit(inputs), distance=_WARM_UP_DISTANCE))


def in_full(case: Case) -> TransitResult:
    return simulate_transit(case)


def measure(inputs: Inputs) -> Measuring:
    transit = read_transit(inputs, vessel=read_vessel(inputs))
    tolerance, solver = inputs.number("transit.tolerance"), inputs.value("transit.solver")
    yield
    problem, step = transit_problem(transit, tolerance)
    yield
    solved = solve(problem, step, WATCHED, tolerance, solver)
    yield
    for warning in (*transit_warnings(transit, solved), *line_warnings(solved)):
        inputs.warn(warning)

    def under(limit: float | None) -> Demand:
        changed = with_overtorque(transit, limit)
        again = solve_transit(changed, tolerance, solver)
        if limit is None and again.solution.integral[signal.OFF_DESIGN, 0] > 0.0:
            inputs.warn(_OFF_DESIGN_NEED)
        return _demand(changed, again)

    solution, demand = solved.solution, _demand(transit, solved)
    figures = _figures(transit, solved) | {"overtorque": demand.overtorque, "q_peak": demand.q_peak}
    figures |= needed_figures(inputs, demand, solution.highest[signal.AT_LIMIT, 0] > 0.0, under)
    springs = {name: peaks.q_peak for name, peaks in spring_peaks(solved).items()} if transit.impacts else {}
    return Measured(outcome_of(solution), figures, springs)


def _demand(transit: Transit, solved: Solved) -> Demand:
    springs = spring_peaks(solved).values() if transit.impacts else ()
    return Demand(
        stalled=outcome_of(solved.solution) == STALLED,
        overtorque=float(solved.solution.highest[signal.MOTOR_TORQUE, 0]) / transit.propulsion.bollard_torque,
        q_peak=max((spring.referred_q_peak for spring in springs), default=math.nan),
    )


def _figures(transit: Transit, solved: Solved) -> dict[str, float]:
    solution, ice = solved.solution, transit.ice
    lowest, highest, integral = (part[:, 0].tolist() for part in (solution.lowest, solution.highest, solution.integral))
    duration, distance = float(solution.duration[0]), highest[signal.POSITION]
    depths = [ridge.keel_depth for ridge in ice.ridges] + [depth for _, depth in ice.profile]
    return {
        "ridges": len(ice.ridges),
        "deepest_keel": max(depths, default=0.0),
        "duration": duration,
        "distance": distance,
        "mean_speed": distance / duration if duration else 0.0,
        "min_ship_speed": lowest[signal.SHIP_SPEED],
        "propeller_speed_drop": max(1.0 - lowest[signal.MEAN_SPEED] / float(solved.problem.start.speed[0]), 0.0),
        "time_at_limit": integral[signal.AT_LIMIT],
        "time_off_design": integral[signal.OFF_DESIGN],
        "max_ice_torque": highest[signal.ICE_TORQUE],
        "bollard_torque": transit.propulsion.bollard_torque,
        "error_estimate": float(solved.errors.max()),
    }
