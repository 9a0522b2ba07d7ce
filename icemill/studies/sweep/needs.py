"""The torque that a run needed, which is not what it got if its drive reached the limit or stalled."""

import math
from collections.abc import Callable
from typing import NamedTuple

from icemill.cases.inputs import Inputs
from icemill.errors import ComputationError
from icemill.studies.sizing.stall_limit import lowest_limit

_PRECISION = 0.005


class Demand(NamedTuple):
    """What one run asked of its drive and its shafts. `q_peak` is NaN for a rigid line."""

    stalled: bool
    overtorque: float
    q_peak: float


def needed_figures(
    inputs: Inputs, given: Demand, clipped: bool, under: Callable[[float | None], Demand]
) -> dict[str, float]:
    """The figures that do not depend on the given motor. `under` runs the row with another limit, or with none.

    They are infinite if the propeller stalls whatever the limit, and left out if a further run fails.
    """
    figures: dict[str, float] = {}
    try:
        free = under(None) if clipped or given.stalled else given
        needed = math.inf if free.stalled else free.overtorque
        figures |= {"needed_overtorque": needed, "unlimited_q_peak": free.q_peak}
        if inputs.given("sweep.stall_chance"):
            lowest = None if free.stalled else lowest_limit(lambda limit: under(limit).stalled, needed, _PRECISION)
            figures["stall_overtorque"] = lowest or math.inf
    except ComputationError as error:
        inputs.warn(f"The torque that the run needed is unknown, as a run with another torque limit failed. {error}")
    return figures
