"""A transit's histories, and the ice, hull and envelope that its figures draw beside them."""

import math
from dataclasses import fields
from typing import Any

import numpy as np

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit
from icemill.models.numeric import Array
from icemill.results.transit import TransitHistories, TransitScene
from icemill.studies.springs import worst_channels

_SIGNALS: dict[str, int] = {
    item.name: getattr(signal, item.name.upper())
    for item in fields(TransitHistories)
    if hasattr(signal, item.name.upper())
}
_OUTLINE_POINTS = 4000
_ENVELOPE_POINTS = 400


def record_histories(transit: Transit, solved: Solved) -> TransitHistories:
    """Run the transit once more at its final step, now that each spring's worst segment is known."""
    springs, segments = worst_channels(solved), solved.problem.plant.line.segments
    history = solved.history([*_SIGNALS.values(), *springs.values()])
    columns = list(history.values.T.copy())
    named: dict[str, Any] = dict(zip(_SIGNALS, columns, strict=False))
    if not transit.milling.forward_factor:
        named["forward_blade_force"] = None
    torques = zip(springs.items(), columns[len(_SIGNALS) :], strict=True)
    return TransitHistories(
        time=history.time.copy(),
        overtorque=named["motor_torque"] / transit.propulsion.bollard_torque,
        spring_torques={name: torque / segments[k - signal.COUNT].speed_ratio for (name, k), torque in torques},
        thinned=history.thinned,
        **named,
    )


def set_scene(transit: Transit, histories: TransitHistories, propeller_depth: float | None) -> TransitScene:
    ice, hull, propulsion = transit.ice, transit.ship.hull, transit.propulsion
    track = _outline_positions(transit)
    depths = ice.keel_depth(track)
    foot = min(hull.draught / math.tan(hull.entrance_angle), hull.length)
    fastest = 1.1 * max(histories.motor_speed.max(), propulsion.bollard_speed)
    speeds = np.linspace(0.0, fastest, _ENVELOPE_POINTS)
    return TransitScene(
        track=track,
        keel_depth=depths,
        solid_thickness=ice.solid_thicknesses(depths),
        hull_distance=np.array([0.0, foot, hull.length]),
        hull_depth=np.minimum(np.array([0.0, foot, hull.length]) * math.tan(hull.entrance_angle), hull.draught),
        setback=transit.milling.setback,
        propeller_diameter=propulsion.propeller.diameter,
        propeller_depth=propeller_depth,
        propellers=transit.ship.propellers,
        ridge_times=_ridge_times(track + transit.milling.setback, depths > ice.level_thickness, histories),
        envelope_speed=speeds,
        envelope_torque=np.array([propulsion.drive_torque(speed, math.inf) for speed in speeds.tolist()]),
    )


def _outline_positions(transit: Transit) -> Array:
    """Even points along the whole track, and every corner of a keel and of its solid layer."""
    ice, first, last = transit.ice, -transit.ship.hull.length, transit.distance
    corners = [position for position, _ in ice.profile]
    for ridge in ice.ridges:
        for depth in (0.0, ice.level_thickness, ice.consolidated_thickness, ridge.keel_depth):
            inset = min(depth, ridge.keel_depth) / math.tan(ridge.keel_angle)
            corners += [ridge.toes[0] + inset, ridge.toes[1] - inset]
    return np.unique(np.concatenate([np.linspace(first, last, _OUTLINE_POINTS), np.clip(corners, first, last)]))


def _ridge_times(positions: Array, in_keel: Any, histories: TransitHistories) -> Array:
    """When each spell of the propeller in a keel begins and ends, given the hull's position at each outline point."""
    edges = np.flatnonzero(np.diff(in_keel, prepend=False, append=False)).reshape(-1, 2)
    spans = positions[np.clip(edges - [1, 0], 0, len(positions) - 1)]
    times = np.interp(spans, histories.position, histories.time)
    reached: Array = times[times[:, 1] > times[:, 0]]
    return reached
