"""What the steady figures must say about themselves."""

from collections.abc import Iterator

from icemill.models.milling import THINNEST_PUBLISHED
from icemill.models.propeller import advance_ratio
from icemill.results.display import show
from icemill.results.sizing import Need, SpeedLimit
from icemill.studies.sizing.steady import SteadyMilling


def steady_warnings(steady: SteadyMilling, design: Need, limit: SpeedLimit) -> Iterator[str]:
    propulsion, diameter = steady.propulsion, steady.milling.diameter
    if design.off_design and limit.off_design_speed is not None:
        yield (
            f"Steady milling at the design speed, {show(design.ship_speed, 'kn')}, is off-design: ice strikes the back "
            "of the blade, and the steady overtorque is no basis for a motor. The milling formula holds up to "
            f"{show(limit.off_design_speed, 'kn')}, which needs an overtorque of "
            f"{steady.need(limit.off_design_speed).overtorque:.3f}. Set sizing.speed below that speed."
        )
    if design.propeller_speed <= propulsion.stall_speed:
        yield f"In steady milling the propeller all but stops, at {show(design.propeller_speed, 'rpm')}."
    if 0.0 < steady.thickness < THINNEST_PUBLISHED * diameter:
        yield (
            f"ice.consolidated_thickness is below {show(THINNEST_PUBLISHED * diameter, 'm', digits=2)} "
            f"({THINNEST_PUBLISHED} of the diameter), where the milling formula's range ends. The steady ice torque "
            "was taken as proportional to the thickness."
        )
    last_known = propulsion.propeller.curves.last_known
    advance = advance_ratio(steady.inflow(design.ship_speed), design.propeller_speed, diameter)
    if advance > last_known and not design.off_design:
        yield (
            f"In steady milling the advance ratio passes {last_known:.2f}, where the thrust falls to zero or the "
            "open-water curves end. The torque followed its tangent from there."
        )
