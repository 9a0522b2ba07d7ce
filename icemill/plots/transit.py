"""Figures of a ridge transit, or of several overlaid.

All share one page: a title, the key to the runs, and stacked panels with legends beside them. One run's quantities
differ in colour. In an overlay, colour marks the run and the line's dashes mark the quantity. Margins are fixed, as
automatic layout would draw every figure twice.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from icemill.models.constants import BESET, PASSED, STALLED
from icemill.plots.drawing import add_key, legend, legend_of
from icemill.plots.style import ICE, INK, LIMIT, colour, look, shorten, thin
from icemill.results.transit import TransitHistories, TransitResult, TransitScene
from icemill.views.transit import outcome_label
from icemill.views.units import convert, show

_WIDTH, _LEFT, _RIGHT, _BOTTOM, _GAP, _TITLE, _KEY_ROW = 10.0, 0.9, 2.0, 0.55, 0.2, 0.5, 0.19  # inches
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
_STRIPS = 0.08  # of the top panel's height; strips above it tell whose ridge time is whose
_BARE_LEGEND: dict[str, Any] = {"loc": "upper left", "borderaxespad": 0, "frameon": False}
_LEGEND_CHARACTERS = 24
_MOST_EXTREMES = 3  # more would not fit beside a panel
_MOST_SPRINGS = 4
# The close-up shows so many turns of the propeller, at bollard speed, on each side of the peak.
_TURNS = 3
_SOLID_ICE, _ICE_EDGE, _HULL = "#9CC3DE", "#5B8DB0", "#8A8A8A"
_FREEBOARD = 0.25  # of the draught; only so that the hull reads as a ship
_HULL_SHOWN = {PASSED: "at peak resistance", BESET: "at the run's end", STALLED: "at the run's end"}
_PATH_MARKS = {"Start": "o", "Peak torque": "^", "End": "s"}


class Run(NamedTuple):
    """A result that has histories, and how it is marked: `ink` is its `colour` in an overlay, and else dark."""

    result: TransitResult
    histories: TransitHistories
    scene: TransitScene
    label: str
    colour: str
    ink: str


class Curve(NamedTuple):
    """One quantity of a panel: a history by its name, or a spring's torque. One that vibrates is drawn finer."""

    label: str
    history: str
    vibrates: bool = False

    def values(self, run: Run) -> Any:
        """In SI, or None for a run that lacks it."""
        values = getattr(run.histories, self.history)
        return values.get(self.label) if isinstance(values, dict) else values


_RESISTANCES = (
    Curve("Keel", "keel_resistance"),
    Curve("Solid layer", "layer_resistance"),
    Curve("Water", "water_resistance"),
)
_TORQUES = (
    Curve("Motor", "motor_torque"),
    Curve("Ice, before impacts", "ice_torque"),
    Curve("Hydrodynamic", "hydrodynamic_torque"),
)
_BLADE_FORCES = Curve("Backward", "backward_blade_force"), Curve("Forward", "forward_blade_force")
_SHIP_SPEED = Curve("", "ship_speed")


@look()
def figures(results: Sequence[TransitResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The histories, the shafts close up, the blade's loads, the ship against the keel, and the drive's envelope.

    A result that was made without histories has nothing to draw.
    """
    runs = [
        Run(result, result.histories, result.scene, label, colour(index), colour(index))
        for index, (result, label) in enumerate(zip(results, labels, strict=True))
        if result.histories is not None and result.scene is not None
    ]
    if not runs:
        return {}
    if len(runs) == 1:
        runs = [runs[0]._replace(ink=INK)]
    drawers = {"histories": _histories, "shafts": _shafts, "blade": _blade, "track": _track, "envelope": _envelope}
    return {name: figure for name, draw in drawers.items() if (figure := draw(runs)) is not None}


def _new_sheet(runs: Sequence[Run], subject: str, heights: Sequence[float]) -> tuple[Figure, list[Axes]]:
    """A figure with panels of these heights in inches, on one horizontal axis."""
    top = _TITLE + (_KEY_ROW * len(runs) + 0.1 if len(runs) > 1 else 0)
    height, left = top + sum(heights) + _GAP * (len(heights) - 1) + _BOTTOM, _LEFT / _WIDTH
    figure = Figure(figsize=(_WIDTH, height))
    margins = {"left": left, "right": 1 - _RIGHT / _WIDTH, "top": 1 - top / height, "bottom": _BOTTOM / height}
    grid = margins | {"hspace": _GAP * len(heights) / sum(heights), "height_ratios": heights}
    panels = list(figure.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw=grid).flat)
    if len(runs) == 1:
        subject += f": {shorten(runs[0].label, 78 - len(subject))} ({outcome_label(runs[0].result)})"
    else:
        lines = [Line2D([], [], color=run.colour, linewidth=3) for run in runs]
        labels = [f"{shorten(run.label, 110)} ({outcome_label(run.result)})" for run in runs]
        legend_of(figure, lines, labels, bbox_to_anchor=(left, 1 - 0.4 / height), **_BARE_LEGEND)
    figure.suptitle(subject, x=left, y=1 - 0.15 / height, ha="left")
    return figure, panels


def _time_sheet(
    runs: Sequence[Run], subject: str, heights: Sequence[float], window: tuple[float, float] | None = None
) -> tuple[Figure, list[Axes]]:
    """A sheet over the runs' whole time, or a `window` of it, with the propeller's spells in a keel shaded."""
    figure, panels = _new_sheet(runs, subject, heights)
    panels[-1].set_xlabel("Time [s]")
    end = max(run.result.duration for run in runs)
    window = window or ((0, 1.01 * end) if end > 0 else (-1, 1))
    panels[-1].set_xlim(window)
    for index, run in enumerate(runs):
        spans = [(start, stop - start) for start, stop in run.scene.ridge_times.reshape(-1, 2).clip(*window)]
        for axes in panels:
            _shade(axes, spans, (0, 1), ICE, 1 if len(runs) == 1 else 0.6)
        if len(runs) > 1:
            strip = _STRIPS / len(runs)
            _shade(panels[0], spans, (1 + _STRIPS - strip * (index + 1), strip), run.colour, 1)
    if any(run.scene.ridge_times.size for run in runs):
        panels[0].add_artist(Rectangle((0, 0), 0, 0, color=ICE, label="Propeller in a keel"))
    return figure, panels


def _panel(
    axes: Axes, runs: Sequence[Run], quantity: str, unit: str, *curves: Curve, against: str = "time", extreme: str = ""
) -> None:
    """A whole panel of curves, with the ``extreme`` of the first marked if one is named."""
    _draw_curves(axes, runs, against, unit, curves)
    if extreme:
        _mark_extreme(axes, runs, extreme, unit, curves[0])
    _finish_panel(axes, quantity, unit)


def _draw_curves(axes: Axes, runs: Sequence[Run], against: str, unit: str, curves: Sequence[Curve]) -> None:
    """Draw each run's curves against its history named ``against``, in a display unit. The first lies on top."""
    alone = len(runs) == 1
    drawn = [curve for curve in curves if any(curve.values(run) is not None for run in runs)]
    for index, curve in enumerate(drawn):
        style: dict[str, Any] = {"color": colour(index)} if alone else {"color": INK, "linestyle": _DASHES[index]}
        if curve.label:
            add_key(axes, shorten(curve.label, _LEGEND_CHARACTERS), **style)
        style |= {"linewidth": 0.6, "alpha": 1 if alone else 0.6} if curve.vibrates else {}
        for run in runs:
            if (values := curve.values(run)) is not None:
                x, y = thin(getattr(run.histories, against), convert(values, unit))
                own = style if alone else style | {"color": run.colour}
                axes.plot(x, y, zorder=3 - index / len(drawn), marker="o" if x[0] == x[-1] else "", **own)


def _draw_limits(axes: Axes, runs: Sequence[Run], label: str, unit: str, limits: Sequence[float | None]) -> None:
    """Draw the runs' limits as level lines: one if they agree, else each in its run's colour."""
    shared = len(set(limits)) == 1
    if any(limit is not None for limit in limits):
        add_key(axes, label, **LIMIT)
    for run, limit in zip(runs[:1] if shared else runs, limits, strict=False):
        if limit is not None:
            axes.update_datalim([(0, convert(limit, unit))], updatex=False)
            axes.axhline(convert(limit, unit), **(LIMIT if shared else LIMIT | {"color": run.colour}))


def _mark_extreme(axes: Axes, runs: Sequence[Run], label: str, unit: str, curve: Curve) -> None:
    """Ring each run's "Lowest" value, or else that of greatest magnitude. The legend has it, clear of the curves."""
    for run in runs:
        if (values := curve.values(run)) is not None and len(values) > 1:
            sizes = values if label == "Lowest" else np.abs(values)
            index = sizes.argmin() if label == "Lowest" else sizes.argmax()
            value = show(sizes[index], unit, decimals=None if unit else 2)
            named = f"{label} {value}" if len(runs) <= _MOST_EXTREMES else ""
            point = run.histories.time[index], convert(values[index], unit)
            axes.plot(*point, "o", color=run.ink, markerfacecolor="none", markersize=6, zorder=6, label=named)


def _finish_panel(axes: Axes, quantity: str, unit: str) -> None:
    axes.update_datalim([(0, 0)], updatex=False)
    axes.margins(x=0, y=0.07)
    inches = axes.bbox.height / axes.figure.dpi
    axes.yaxis.set_major_locator(MaxNLocator(round(3 + 2 * inches), steps=[1, 2, 5, 10], min_n_ticks=3))
    axes.set_ylabel(f"{quantity} [{unit}]" if unit else quantity)
    axes.yaxis.set_label_coords(-0.075, 0.5)
    legend(axes, bbox_to_anchor=(1.01, 1), **_BARE_LEGEND)


def _shade(axes: Axes, spans: list[tuple[float, float]], band: tuple[float, float], fill: str, alpha: float) -> None:
    low, high = band[0], sum(band)
    boxes = [[(start, low), (start + span, low), (start + span, high), (start, high)] for start, span in spans]
    shading = PolyCollection(boxes, facecolor=fill, alpha=alpha, zorder=0, transform=axes.get_xaxis_transform())
    shading.set_clip_on(False)
    axes.add_collection(shading, autolim=False)


def _histories(runs: Sequence[Run]) -> Figure:
    springs = _springs_by_load(runs)[:1]
    figure, panels = _time_sheet(runs, "Transit", [1.1, 1.2, 1.35, 1.0, 1.4, 1.2, 0.8, *[1.4 for _ in springs]])
    ship, resistance, propeller, thrust, torques, overtorque, power, *shafts = panels
    _panel(ship, runs, "Ship speed", "kn", _SHIP_SPEED, extreme="Lowest")
    _panel(resistance, runs, "Resistance", "kN", *_RESISTANCES)
    _draw_limits(propeller, runs, "Stall", "rpm", [run.result.stall_speed for run in runs])
    _panel(propeller, runs, "Propeller speed", "rpm", Curve("Mean of the shaftline", "mean_speed"), extreme="Lowest")
    _panel(thrust, runs, "Thrust", "kN", Curve("Of one propeller", "thrust"))
    _panel(torques, runs, "Torque", "kN·m", *_TORQUES)
    _draw_limits(overtorque, runs, "Drive's limit", "", [run.result.overtorque_limit for run in runs])
    _panel(overtorque, runs, "Overtorque factor", "", Curve("", "overtorque"), extreme="Peak")
    _draw_limits(power, runs, "Rated power", "MW", [run.result.rated_power for run in runs])
    _panel(power, runs, "Power", "MW", Curve("", "power"))
    for axes, name in zip(shafts, springs, strict=True):
        _spring_panel(axes, runs, name)
    return figure


def _blade(runs: Sequence[Run]) -> Figure:
    figure, (angle, force) = _time_sheet(runs, "Blade in ice", [1.7, 1.7])
    _draw_limits(angle, runs, "Off-design below this", "°", [0.0] * len(runs))
    _panel(angle, runs, "Angle of attack", "°", Curve("", "angle_of_attack"))
    _panel(force, runs, "Blade force", "kN", *_BLADE_FORCES)
    return figure


def _shafts(runs: Sequence[Run]) -> Figure | None:
    """The blade impacts and the most loaded shafts, close up around Q_peak. None if no run has shaft torques."""
    springs = _springs_by_load(runs)[:_MOST_SPRINGS]
    if not springs or not any(run.result.duration > 0 for run in runs):
        return None
    window = _around_peak(runs, springs[0])
    figure, (impacts, *shafts) = _time_sheet(runs, "Shafts around Q_peak", [1.3] * (1 + len(springs)), window)
    seen = [_within(run, *window) for run in runs]
    _panel(impacts, seen, "Ice torque", "kN·m", Curve("With blade impacts", "impact_torque", vibrates=True))
    for axes, name in zip(shafts, springs, strict=True):
        _spring_panel(axes, runs, name, seen)
    return figure


def _springs_by_load(runs: Sequence[Run]) -> list[str]:
    """The springs' names, from the highest peak at propeller speed down."""
    loads = sorted(
        (-spring.referred_q_peak, name)
        for run in runs
        for name, spring in run.result.springs.items()
        if name in run.histories.spring_torques
    )
    return list(dict.fromkeys(name for _, name in loads))


def _spring_panel(axes: Axes, runs: Sequence[Run], name: str, seen: Sequence[Run] = ()) -> None:
    """A spring's torque at its own speed, over the whole runs or their `seen` parts. Q_peak is the whole run's."""
    curve = Curve(name, "spring_torques", vibrates=True)
    _draw_curves(axes, seen or runs, "time", "kN·m", [curve])
    _mark_extreme(axes, runs, "Q_peak", "kN·m", curve)
    _finish_panel(axes, "Shaft torque", "kN·m")


def _around_peak(runs: Sequence[Run], name: str) -> tuple[float, float]:
    """A stretch of time that holds this spring's peak in every run."""
    kept = [run.histories for run in runs if name in run.histories.spring_torques]
    times = [float(one.time[np.abs(one.spring_torques[name]).argmax()]) for one in kept]
    margin = _TURNS * math.tau / min(run.result.bollard_speed for run in runs)
    return max(min(times) - margin, 0.0), min(max(times) + margin, max(run.result.duration for run in runs))


def _within(run: Run, start: float, end: float) -> Run:
    """The run with the histories of this figure cut to a stretch of time, so that thinning leaves their detail."""
    whole = run.histories
    first, last = np.searchsorted(whole.time, (start, end))
    part = slice(max(first - 1, 0), last + 1)
    springs = {name: torque[part] for name, torque in whole.spring_torques.items()}
    cut = replace(whole, time=whole.time[part], impact_torque=whole.impact_torque[part], spring_torques=springs)
    return run._replace(histories=cut)


def _track(runs: Sequence[Run]) -> Figure:
    """Each ship is drawn where the ice resisted it most, or where it was beset, stalled or left."""
    figure, (scene, speed, forces) = _new_sheet(runs, "Ship and keel", [2.2, 1.3, 1.5])
    _draw_ice(scene, runs)
    for run in runs:
        _draw_ship(scene, run, overlaid=len(runs) > 1)
        for axes in (speed, forces):
            axes.axvline(_shown_position(run), color=run.ink, linewidth=0.6, linestyle=":")
    scene.axhline(0, color=_ICE_EDGE, linewidth=0.8)
    _finish_panel(scene, "Depth", "m")
    scene.invert_yaxis()
    _panel(speed, runs, "Ship speed", "kn", _SHIP_SPEED, against="position")
    _panel(forces, runs, "Resistance", "kN", *_RESISTANCES, against="position")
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
    deck, fill = -_FREEBOARD * scene.hull_depth.max(), (run.colour, 0.08) if overlaid else (_HULL, 0.2)
    distance, depth = np.pad(scene.hull_distance, 1, mode="edge"), np.r_[deck, scene.hull_depth, deck]
    axes.fill(position - distance, depth, facecolor=fill, edgecolor=run.ink)
    add_key(axes, f"Hull {_HULL_SHOWN.get(run.result.outcome, 'where it was left')}", color=INK)
    if scene.propeller_depth is not None:
        tips = scene.propeller_depth + scene.propeller_diameter * np.array([-0.5, 0.5])
        axes.plot([position - scene.setback] * 2, tips, color=run.ink, linewidth=3)
        add_key(axes, "Propeller", color=INK, linewidth=3)


def _envelope(runs: Sequence[Run]) -> Figure:
    """Motor torque against motor speed, both referred to the propeller."""
    figure, (axes,) = _new_sheet(runs, "Drive envelope", [4.2])
    widest = max(runs, key=lambda run: run.scene.envelope_speed.max())
    shared = all(_same_envelope(run, widest) for run in runs)
    add_key(axes, "Available torque", **LIMIT)
    add_key(axes, "Operating path", color=runs[0].colour if len(runs) == 1 else INK)
    for run in [widest] if shared else runs:
        ink = LIMIT["color"] if shared else run.colour
        speed, torque = convert(run.scene.envelope_speed, "rpm"), convert(run.scene.envelope_torque, "kN·m")
        axes.fill_between(speed, torque, facecolor=ink, alpha=0.05, linewidth=0)
        axes.plot(speed, torque, zorder=4, **LIMIT)[0].set_color(ink)
        bollard = convert(run.result.bollard_speed, "rpm"), convert(run.result.bollard_torque, "kN·m")
        _mark(axes, "Bollard pull", "X", bollard, ink)
    for run in runs:
        _draw_path(axes, run)
    _finish_panel(axes, "Motor torque at propeller speed", "kN·m")
    axes.set_xlabel("Motor speed, referred to the propeller [rpm]")
    axes.set_xlim(0, 1.03 * axes.dataLim.xmax)
    # Without a torque limit the envelope rises without bound towards standstill.
    highest = max(max(run.result.max_motor_torque, run.result.bollard_torque) for run in runs)
    axes.set_ylim(min(0.0, axes.dataLim.ymin), 1.08 * min(axes.dataLim.ymax, 2.5 * convert(highest, "kN·m")))
    return figure


def _same_envelope(run: Run, wider: Run) -> bool:
    """Whether two envelopes would be drawn as one line. Each is sampled up to its own run's highest speed."""
    torque = np.interp(run.scene.envelope_speed, wider.scene.envelope_speed, wider.scene.envelope_torque)
    same_bollard = run.result.bollard_torque == wider.result.bollard_torque
    return same_bollard and np.allclose(run.scene.envelope_torque, torque, rtol=5e-3)


def _draw_path(axes: Axes, run: Run) -> None:
    speed, torque = convert(run.histories.motor_speed, "rpm"), convert(run.histories.motor_torque, "kN·m")
    samples = np.arange(len(speed))
    kept = np.union1d(thin(samples, speed, 1200)[0], thin(samples, torque, 1200)[0])
    axes.plot(speed[kept], torque[kept], color=run.colour, linewidth=0.9, alpha=0.75)
    for (label, marker), index in zip(_PATH_MARKS.items(), (0, int(torque.argmax()), -1), strict=True):
        _mark(axes, label, marker, (speed[index], torque[index]), run.colour)


def _mark(axes: Axes, label: str, marker: str, point: tuple[float, float], ink: str) -> None:
    axes.plot(*point, marker, markersize=7, markerfacecolor="white", markeredgecolor=ink, markeredgewidth=1.3, zorder=5)
    add_key(axes, label, linestyle="", marker=marker, markerfacecolor="white", color=INK)
