"""What is read from a transit's course: the scene that its figures draw, and its stop."""

import math
from typing import Any

import numpy as np

from icemill.dynamics.components.bridge import BESET_SPEED
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit
from icemill.models.numeric import Array
from icemill.results.transit import Stop, TransitHistories, TransitScene

_OUTLINE_POINTS = 4000
_ENVELOPE_POINTS = 400


def scene_of(transit: Transit, histories: TransitHistories, propeller_depth: float | None) -> TransitScene:
    ice, hull, propulsion = transit.ice, transit.ship.hull, transit.propulsion
    track = _outline_positions(transit, min(histories.position.min(), 0.0) - hull.length)
    depths = ice.keel_depth(track)
    keels = _spans(track + transit.milling.setback, depths > ice.level_thickness)
    foot = min(hull.draught / math.tan(hull.entrance_angle), hull.length)
    fastest = 1.1 * max(np.abs(histories.motor_speed).max(), propulsion.bollard_speed)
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
        ridge_times=_ridge_times(keels, histories),
        envelope_speed=speeds,
        envelope_torque=np.array([propulsion.drive_torque(speed, math.inf) for speed in speeds.tolist()]),
        keel_spells=_spells(keels, histories) if histories.ship_speed.min() < 0.0 else None,
    )


def _outline_positions(transit: Transit, first: float) -> Array:
    """Even points from `first` to the track's end, and every corner of a keel and of its solid layer."""
    ice, last = transit.ice, transit.distance
    corners = [position for position, _ in ice.profile]
    for ridge in ice.ridges:
        for depth in (0.0, ice.level_thickness, ice.consolidated_thickness, ridge.keel_depth):
            inset = min(depth, ridge.keel_depth) / math.tan(ridge.keel_angle)
            corners += [ridge.toes[0] + inset, ridge.toes[1] - inset]
    return np.unique(np.concatenate([np.linspace(first, last, _OUTLINE_POINTS), np.clip(corners, first, last)]))


def _spans(places: Array, holds: Any) -> Array:
    """A row to each stretch where something holds, with the places just before and after it."""
    edges = np.flatnonzero(np.diff(holds, prepend=False, append=False)).reshape(-1, 2)
    spans: Array = places[np.clip(edges - [1, 0], 0, len(places) - 1)]
    return spans


def _ridge_times(keels: Array, histories: TransitHistories) -> Array:
    """When the propeller first enters each keel and first gets past it, given the hull's positions then."""
    furthest = np.maximum.accumulate(histories.position)
    times = np.interp(keels, furthest, histories.time)
    reached: Array = times[(times[:, 1] > times[:, 0]) & (keels[:, 1] > furthest[0])]
    return reached


def _spells(keels: Array, histories: TransitHistories) -> Array:
    return _spans(histories.time, np.searchsorted(keels.ravel(), histories.position) % 2 == 1)


def stop_of(transit: Transit, solved: Solved, histories: TransitHistories | None) -> Stop | None:
    """From the order that first takes the power off to the ship's first rest. Backing off to ram is no such stop."""
    run = solved.solution.figures()
    if transit.ramming or run.lowest["power_setting"] > 0.0 or run.lowest["ship_speed"] > BESET_SPEED:
        return None
    if histories is None:
        history = solved.history(["position", "ship_speed", "power_setting"])
        time, (position, speed, setting) = history.time, history.values.T
    else:
        time, position, speed = histories.time, histories.position, histories.ship_speed
        setting = np.asarray(histories.power_setting)
    off = ordered = int(np.argmax(setting <= 0.0))
    while ordered > 0 and (setting[ordered - 1] > setting[ordered] or time[ordered - 1] == time[ordered]):
        ordered -= 1
    at_rest = ordered + int(np.argmax(speed[ordered:] <= BESET_SPEED))
    if at_rest == ordered or setting[off:at_rest].max(initial=0.0) > 0.0:
        return None
    return Stop(
        speed=float(speed[ordered]),
        reach=float(position[at_rest] - position[ordered]),
        time=float(time[at_rest] - time[ordered]),
    )
