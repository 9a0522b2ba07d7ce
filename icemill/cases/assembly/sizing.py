"""What motor sizing reads from a case. Each part is read only if the case has what it needs."""

import math
from dataclasses import dataclass

from icemill.cases.assembly.ice import milling_keys
from icemill.cases.assembly.propulsion import drive_keys, propulsion_keys
from icemill.cases.assembly.transit import read_transit, transit_keys
from icemill.cases.inputs import Inputs
from icemill.dynamics.transit import Transit
from icemill.models.ice import IceTrack, Ridge

# Andryushin, Hänninen and Heideman (2013), section 4.3.
DESIGN_SPEED_SHARE = 0.6
_ENTRY_SPEED = "transit.entry_speed"
_PROFILE_KEEL_ANGLE = math.radians(25.0)
_CHART_DEPTH_FACTOR, _USUAL_DEEPEST_CHART = 3.0, 30.0


@dataclass(frozen=True)
class ChartKeel:
    """The one ridge of the operating chart, whose near toe stays `run_up` from the start whatever its depth."""

    max_depth: float
    angle: float
    bottom_width: float
    run_up: float

    def ridge(self, depth: float) -> Ridge:
        middle = self.run_up + depth / math.tan(self.angle) + self.bottom_width / 2.0
        return Ridge(middle, depth, self.angle, self.bottom_width)


def has_torque_limit(inputs: Inputs) -> bool:
    """Whether every drive has one."""
    return not inputs.missing(*drive_keys(inputs, limited=True))


def steady_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys without which there is no result at all."""
    speed = "sizing.speed|ship.open_water_speed|ship.resistance"
    line = propulsion_keys(inputs, limited=False, steady=True)
    return (*line, *milling_keys(inputs), "ice.consolidated_thickness", speed)


def read_design_speed(inputs: Inputs, open_water_speed: float | None) -> float:
    if open_water_speed is None:
        return inputs.number("sizing.speed")
    why = f"{DESIGN_SPEED_SHARE} of the open-water speed"
    return inputs.number("sizing.speed", DESIGN_SPEED_SHARE * open_water_speed, why)


def missing_for_transit(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_sizing_transit` needs and the case lacks."""
    return inputs.missing(*(key for key in transit_keys(inputs, limited=False) if key != _ENTRY_SPEED))


def read_sizing_transit(inputs: Inputs, design_speed: float) -> Transit:
    """The case's transit. It needs no torque limit, and with no entry speed it starts at the design speed."""
    limited = has_torque_limit(inputs)
    if inputs.given(_ENTRY_SPEED):
        return read_transit(inputs, limited=limited)
    completed = Inputs(inputs.case.with_values({_ENTRY_SPEED: f"{design_speed!r} m/s"}))
    transit = read_transit(completed, limited=limited)
    inputs.used |= completed.used
    inputs.defaults |= completed.defaults
    inputs.number(_ENTRY_SPEED, design_speed, "the design speed")
    for warning in completed.warnings:
        inputs.warn(warning)
    return transit


def deepest_keel(ice: IceTrack) -> float:
    return max([ridge.keel_depth for ridge in ice.ridges] + [depth for _, depth in ice.profile], default=0.0)


def read_chart_keel(inputs: Inputs, transit: Transit) -> ChartKeel:
    ice, depth = transit.ice, deepest_keel(transit.ice)
    if ice.ridges:
        deepest = max(ice.ridges, key=lambda ridge: ridge.keel_depth)
        angle, bottom_width = (deepest.keel_angle, "the deepest ridge's"), deepest.bottom_width
        first_toe = min(ridge.toes[0] for ridge in ice.ridges)
    else:
        angle, bottom_width = (_PROFILE_KEEL_ANGLE, "a usual slope, as the keel is a measured profile"), 0.0
        first_deep = next(index for index, (_, measured) in enumerate(ice.profile) if measured > 0.0)
        first_toe = ice.profile[max(first_deep - 1, 0)][0]
    usual_depth = min(_CHART_DEPTH_FACTOR * depth, max(depth, _USUAL_DEEPEST_CHART))
    run_up = min(max(first_toe, 0.0), transit.ship.hull.length)
    return ChartKeel(
        max_depth=inputs.number("sizing.max_keel_depth", usual_depth, "three times the deepest keel, up to 30 m"),
        angle=inputs.number("sizing.keel_angle", *angle),
        bottom_width=bottom_width,
        run_up=inputs.number("sizing.run_up", run_up, "the distance to the first keel, up to one ship length"),
    )
