"""The lowest torque limit with which a run does not stall."""

from collections.abc import Callable
from dataclasses import replace

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.transit import Transit, outcome_of, solve_transit
from icemill.models.outcomes import STALLED
from icemill.models.search import narrow

# The search moves by this factor, between these overtorques.
_STEP_DOWN = 0.9
LEAST_OVERTORQUE, _GREATEST_OVERTORQUE = 0.1, 25.0


def limited_to(propulsion: Propulsion, overtorque: float | None) -> Propulsion:
    """The line with this limit, over the bollard torque, in place of its drives' own. None lifts the limit."""
    drives = (replace(drive, overtorque=overtorque, torque_limit=None, torque_table=()) for drive in propulsion.drives)
    return replace(propulsion, drives=tuple(drives))


def with_overtorque(transit: Transit, overtorque: float | None) -> Transit:
    """The transit with its line `limited_to` this overtorque."""
    return replace(transit, propulsion=limited_to(transit.propulsion, overtorque))


def lowest_limit(stalls: Callable[[float], bool], enough: float, precision: float = 1e-3) -> float | None:
    """The overtorque from which up nothing `stalls`, or None if every limit does. `enough` is likely not to.

    The answer was seen not to stall, and is too high by at most the share `precision`. A much weaker motor may be
    beset before it meets the ice that would stall it, so the search comes from above. It ends at `LEAST_OVERTORQUE`.
    """
    safe = max(enough, LEAST_OVERTORQUE)
    while stalls(safe):
        safe /= _STEP_DOWN
        if safe > _GREATEST_OVERTORQUE:
            return None
    while safe > LEAST_OVERTORQUE:
        trial = max(safe * _STEP_DOWN, LEAST_OVERTORQUE)
        if stalls(trial):
            return narrow(lambda overtorque: not stalls(overtorque), safe, trial, precision * trial)
        safe = trial
    return safe


def lowest_overtorque_without_stall(transit: Transit, tolerance: float) -> float | None:
    """`lowest_limit` for a transit, whose own limit is ignored. None if it stalls even with no limit.

    A beset ship has not stalled. Raises `ComputationError` if a run fails.
    """

    def stalls(overtorque: float) -> bool:
        solution = solve_transit(with_overtorque(transit, overtorque), tolerance).solution
        return outcome_of(solution) == STALLED

    unlimited = solve_transit(with_overtorque(transit, None), tolerance).solution
    if outcome_of(unlimited) == STALLED:
        return None
    peak = float(unlimited.highest[signal.MOTOR_TORQUE, 0])
    return lowest_limit(stalls, peak / transit.propulsion.bollard_torque)
