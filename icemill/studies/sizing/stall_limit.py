"""The lowest torque limit with which one transit does not stall."""

from dataclasses import replace

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.solver import DEFAULT_TOLERANCE
from icemill.dynamics.transit import Transit, solve_transit
from icemill.dynamics.transit_equations import OUTCOMES
from icemill.studies.sizing.search import narrow

# The search steps down by this factor, and gives up below this overtorque.
_STEP_DOWN = 0.9
LEAST_OVERTORQUE = 0.1


def with_overtorque(transit: Transit, overtorque: float | None) -> Transit:
    """The transit with this limit, over the bollard torque, in place of its drives' own. None lifts the limit."""
    propulsion = transit.propulsion
    drives = tuple(
        replace(drive, overtorque=overtorque, torque_limit=None, torque_table=()) for drive in propulsion.drives
    )
    return replace(transit, propulsion=replace(propulsion, drives=drives))


def lowest_overtorque_without_stall(
    transit: Transit, tolerance: float = DEFAULT_TOLERANCE, precision: float = 1e-3
) -> float | None:
    """The overtorque limit from which up the transit does not stall, or None if it stalls even with no limit.

    The transit's own limit is ignored. The answer is on the safe side, by at most the share `precision`. A beset ship
    has not stalled, and a much weaker motor may be beset before it meets the ice that would stall it, so the search
    comes from above. It gives `LEAST_OVERTORQUE` if nothing stalls. Raises `ComputationError` if a run fails.
    """

    def turns(overtorque: float) -> bool:
        solution = solve_transit(with_overtorque(transit, overtorque), tolerance).solution
        return OUTCOMES[solution.ending[0]] != "stalled"

    unlimited = solve_transit(with_overtorque(transit, None), tolerance).solution
    if OUTCOMES[unlimited.ending[0]] == "stalled":
        return None
    safe = float(unlimited.highest[signal.MOTOR_TORQUE, 0]) / transit.propulsion.bollard_torque
    # The demand runs ahead of the torque, so a limit at the peak torque still clips it.
    while not turns(safe):
        safe /= _STEP_DOWN
    while (trial := safe * _STEP_DOWN) > LEAST_OVERTORQUE:
        if not turns(trial):
            return narrow(turns, safe, trial, precision * trial)
        safe = trial
    return LEAST_OVERTORQUE
