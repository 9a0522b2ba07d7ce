"""The ship against the keel's outline, above its speed and resistance along the track."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from icemill.models.constants import PASSED
from icemill.plots.style import ICE, INK, thin
from icemill.plots.transit_histories import RESISTANCES
from icemill.plots.transit_sheet import Curve, Run, draw_curves, finish_panel, new_sheet

_SOLID_ICE, _ICE_EDGE, _HULL = "#9CC3DE", "#5B8DB0", "#8A8A8A"
_FREEBOARD = 0.25  # of the draught; only so that the hull reads as a ship


def track_figure(runs: Sequence[Run]) -> Figure:
    """Each ship is drawn where the ice resisted it most, or where it was beset or stalled."""
    figure, (scene, speed, forces) = new_sheet(runs, "Ship and keel", [2.2, 1.3, 1.5])
    _draw_ice(scene, runs)
    for run in runs:
        _draw_ship(scene, run, overlaid=len(runs) > 1)
        position, ink = _shown_position(run), run.colour if len(runs) > 1 else INK
        for axes in (speed, forces):
            axes.axvline(position, color=ink, linewidth=0.6, linestyle=":")
    scene.axhline(0, color=_ICE_EDGE, linewidth=0.8)
    finish_panel(scene, "Depth", "m")
    scene.invert_yaxis()
    draw_curves(speed, runs, "position", "kn", [Curve("", lambda h: h.ship_speed)])
    finish_panel(speed, "Ship speed", "kn")
    draw_curves(forces, runs, "position", "kN", RESISTANCES)
    finish_panel(forces, "Resistance", "kN")
    forces.set_xlabel("Distance along the track [m]. Speed and resistance are drawn at the ship's leading end.")
    forces.set_xlim(_extent(runs))
    return figure


def _shown_position(run: Run) -> float:
    if run.result.outcome != PASSED:
        return run.result.distance
    return float(run.histories.position[(run.histories.keel_resistance + run.histories.layer_resistance).argmax()])


def _extent(runs: Sequence[Run]) -> tuple[float, float]:
    start = min(min(0.0, _shown_position(run) - run.scene.hull_distance.max()) for run in runs)
    end = max(max(run.result.distance, run.scene.track.max()) for run in runs)
    return start - 0.01 * (end - start), end + 0.01 * (end - start)


def _draw_ice(axes: Axes, runs: Sequence[Run]) -> None:
    """Fill the first run's ice, and outline the keel of each run if they differ."""
    first = runs[0].scene
    track, solid = thin(first.track, first.solid_thickness)
    # The level ice goes on beyond the stored outline.
    start, end = _extent(runs)
    track, solid = np.r_[min(start, track[0]), track, max(end, track[-1])], np.pad(solid, 1, mode="edge")
    axes.fill_between(*thin(first.track, first.keel_depth), facecolor=ICE, edgecolor=_ICE_EDGE, label="Keel")
    axes.fill_between(track, solid, facecolor=_SOLID_ICE, linewidth=0, label="Solid layer")
    if any(not np.array_equal(run.scene.keel_depth, first.keel_depth) for run in runs):
        for run in runs:
            axes.plot(*thin(run.scene.track, run.scene.keel_depth), color=run.colour, linewidth=0.9)


def _draw_ship(axes: Axes, run: Run, *, overlaid: bool) -> None:
    scene, position = run.scene, _shown_position(run)
    ink = run.colour if overlaid else INK
    deck = -_FREEBOARD * scene.hull_depth.max()
    distance = np.r_[scene.hull_distance[0], scene.hull_distance, scene.hull_distance[-1]]
    depth = np.r_[deck, scene.hull_depth, deck]
    axes.fill(
        position - distance,
        depth,
        facecolor=(run.colour if overlaid else _HULL, 0.08 if overlaid else 0.2),
        edgecolor=ink,
    )
    where = "at peak resistance" if run.result.outcome == PASSED else "at the run's end"
    axes.add_line(Line2D([], [], color=INK, label=f"Hull {where}"))
    if scene.propeller_depth is not None:
        tips = scene.propeller_depth + scene.propeller_diameter * np.array([-0.5, 0.5])
        axes.plot([position - scene.setback] * 2, tips, color=ink, linewidth=3)
        axes.add_line(Line2D([], [], color=INK, linewidth=3, label="Propeller"))
