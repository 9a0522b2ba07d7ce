"""What a transit must say about itself: a drive at its limit, and formulas used outside their range."""

from collections.abc import Iterator

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit
from icemill.models.milling import THINNEST_PUBLISHED
from icemill.results.display import number, show

# Under torque control the power may pass the rated one by this factor before it is worth a warning.
_POWER_MARGIN = 1.02


def transit_warnings(transit: Transit, solved: Solved) -> Iterator[str]:
    solution, propulsion = solved.solution, transit.propulsion
    lowest, highest, integral = solution.lowest[:, 0], solution.highest[:, 0], solution.integral[:, 0]

    def spell(flag: int, come: int, to_go: int) -> str:
        first, last = max(transit.distance - highest[to_go], 0.0), highest[come]
        where = f"between {number(first, 'm', decimals=1)} and {show(last, 'm', decimals=1)}"
        return f"for {show(integral[flag], 's', digits=3)}, {where}"

    if solution.duration[0] == 0.0:
        yield "The run ended as it began, so its figures are not those of a transit."
        return
    if integral[signal.AT_LIMIT] > 0.0:
        limited = spell(signal.AT_LIMIT, signal.AT_LIMIT_COME, signal.AT_LIMIT_TO_GO)
        yield f"The drive sat at its torque limit {limited}."
    if highest[signal.OFF_DESIGN] > 0.0:
        yield (
            f"The blade was off-design {spell(signal.OFF_DESIGN, signal.OFF_DESIGN_COME, signal.OFF_DESIGN_TO_GO)}: "
            f"its angle of attack fell to {show(lowest[signal.ATTACK_IN_ICE], '°', decimals=1)}, so ice struck its "
            "back. The milling formula does not hold there and took the angle as 0; real loads may be higher."
        )
    curves = propulsion.propeller.curves
    if highest[signal.ADVANCE_RATIO] > curves.last_known:
        yield (
            f"The advance ratio passed {curves.last_known:.2f}, where the thrust falls to zero or the open-water "
            "curves end. Thrust and torque followed their tangents from there."
        )
    if highest[signal.TORQUE_IN_THIN_ICE] >= highest[signal.ICE_TORQUE] > 0.0:
        thinnest = show(THINNEST_PUBLISHED * transit.milling.diameter, "m", digits=2)
        yield (
            f"The peak ice torque came in ice thinner than {thinnest} ({THINNEST_PUBLISHED} of the diameter), below "
            "the milling formula's range. It was taken as proportional to the thickness there."
        )
    table = transit.ship.resistance
    if table and highest[signal.SHIP_SPEED] > table[-1][0] * (1.0 + 1e-6):
        yield (
            f"The ship's speed passed the last point of ship.resistance, {show(table[-1][0], 'kn')}. "
            "The resistance grew with the square of the speed from there."
        )
    held = any(drive.control == "torque" for drive in propulsion.drives)
    if held and highest[signal.POWER] > _POWER_MARGIN * propulsion.rated_power:
        yield (
            f"Holding the starting torque took {show(highest[signal.POWER], 'MW')}, more than the rated "
            f"{show(propulsion.rated_power, 'MW')}."
        )
