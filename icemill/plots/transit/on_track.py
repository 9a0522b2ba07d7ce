"""The ship against the keel, with its speed and resistance along the track, and each ram."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.models.constants import PASSED
from icemill.plots.drawing import add_key
from icemill.plots.style import ICE, INK, thin
from icemill.plots.transit.sheet import (
    RESISTANCES,
    SHIP_SPEED,
    Run,
    draw_panel,
    finish_panel,
    new_sheet,
)
from icemill.views.units import convert

_SOLID_ICE, _ICE_EDGE, _HULL = "#9CC3DE", "#5B8DB0", "#8A8A8A"
_FREEBOARD = 0.25  # of the draught; only so that the hull reads as a ship
_SLIP = 0.1  # m
_NUMBER_ROOM = 0.03  # of the axis; a ram that is closer to the last numbered one has no number


def track(runs: Sequence[Run]) -> Figure:
    """Each ship is drawn where the ice resisted it most, or else at its furthest point."""
    figure, (scene, speed, forces) = new_sheet(runs, "Ship and keel", [2.2, 1.3, 1.5])
    _draw_ice(scene, runs)
    for run in runs:
        _draw_ship(scene, run, overlaid=len(runs) > 1)
        for axes in (speed, forces):
            axes.axvline(_shown_position(run), color=run.ink, linewidth=0.6, linestyle=":")
    scene.axhline(0, color=_ICE_EDGE, linewidth=0.8)
    finish_panel(scene, "Depth", "m")
    scene.invert_yaxis()
    for run in runs:
        _mark_rams(speed, run, numbered=len(runs) == 1)
    draw_panel(speed, runs, "Ship speed", "kn", SHIP_SPEED, against="position")
    draw_panel(forces, runs, "Resistance", "kN", *RESISTANCES, against="position")
    forces.set_xlabel("Distance along the track [m]. Speed and resistance are drawn at the ship's leading end.")
    forces.set_xlim(_extent(runs))
    return figure


def _mark_rams(axes: Axes, run: Run, *, numbered: bool) -> None:
    """Mark where each ram strikes the unbroken ice, at the speed that it has there."""
    if not run.result.rams:
        return
    position, speed = run.histories.position, convert(run.histories.ship_speed, "kn")
    behind = position < np.maximum.accumulate(position)
    edges = np.flatnonzero(np.diff(behind, prepend=False))
    # A ship that all but stops may slip back a little, which is no ram.
    strikes = [end for start, end in zip(edges[::2], edges[1::2], strict=False) if np.ptp(position[start:end]) > _SLIP]
    style: dict[str, Any] = {"marker": "v", "linestyle": "", "markersize": 5, "zorder": 6}
    axes.plot(position[strikes], speed[strikes], color=run.ink, **style)
    add_key(axes, "A ram strikes", color=INK, **style)
    start, end = _extent([run])
    last = -math.inf
    for count, strike in enumerate(strikes if numbered else (), 1):
        if position[strike] - last > _NUMBER_ROOM * (end - start):
            last = position[strike]
            axes.annotate(str(count), (last, speed[strike]), (3, 3), textcoords="offset points", fontsize=8)


def _shown_position(run: Run) -> float:
    if run.result.outcome != PASSED:
        return run.result.distance
    return float(run.histories.position[(run.histories.keel_resistance + run.histories.layer_resistance).argmax()])


def _extent(runs: Sequence[Run]) -> tuple[float, float]:
    """All that the ships reached, each hull, and every keel."""
    start = min(min(run.histories.position.min(), _shown_position(run) - run.scene.hull_distance.max()) for run in runs)
    end = max(run.scene.track[run.scene.keel_depth > 0.0].max(initial=run.result.distance) for run in runs)
    return start - 0.01 * (end - start), end + 0.01 * (end - start)


def _draw_ice(axes: Axes, runs: Sequence[Run]) -> None:
    """Fill the first run's ice, and outline the keel of each run if they differ."""
    first = runs[0].scene
    along, solid = thin(first.track, first.solid_thickness)
    # The level ice goes on beyond the stored outline.
    start, end = _extent(runs)
    along, solid = np.r_[min(start, along[0]), along, max(end, along[-1])], np.pad(solid, 1, mode="edge")
    if first.keel_depth.any():
        axes.fill_between(*thin(first.track, first.keel_depth), facecolor=ICE, edgecolor=_ICE_EDGE, label="Keel")
    if solid.any():
        axes.fill_between(along, solid, facecolor=_SOLID_ICE, linewidth=0, label="Solid layer")
    depths = ((np.interp(run.scene.track, first.track, first.keel_depth), run.scene.keel_depth) for run in runs)
    if not all(np.allclose(*pair, atol=0.01) for pair in depths):
        for run in runs:
            axes.plot(*thin(run.scene.track, run.scene.keel_depth), color=run.colour, linewidth=0.9)


def _draw_ship(axes: Axes, run: Run, *, overlaid: bool) -> None:
    scene, position = run.scene, _shown_position(run)
    deck, fill = -_FREEBOARD * scene.hull_depth.max(), (run.colour, 0.08) if overlaid else (_HULL, 0.2)
    distance, depth = np.pad(scene.hull_distance, 1, mode="edge"), np.r_[deck, scene.hull_depth, deck]
    axes.fill(position - distance, depth, facecolor=fill, edgecolor=run.ink)
    add_key(axes, "Hull at peak resistance" if run.result.outcome == PASSED else "Hull at its furthest", color=INK)
    if scene.propeller_depth is not None:
        tips = scene.propeller_depth + scene.propeller_diameter * np.array([-0.5, 0.5])
        axes.plot([position - scene.setback] * 2, tips, color=run.ink, linewidth=3)
        add_key(axes, "Propeller", color=INK, linewidth=3)
