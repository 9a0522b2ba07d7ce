"""Figures of motor sizing: the design curves, and for the bridge the operating chart and the speed in level ice."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from icemill.models.constants import BESET, PASSED, STALLED
from icemill.plots.drawing import add_key, legend, new_figure, overlay
from icemill.plots.style import INK, LIMIT, colour, look, shorten
from icemill.results.sizing import TORQUE_LIMITED, DesignCurve, EntrySpeeds, LevelIce, OperatingChart, SizingResult
from icemill.views.units import convert, show

_SEA: dict[str, Any] = {"linewidth": 1.6}
_FRESH: dict[str, Any] = {"linewidth": 1.6, "linestyle": (0, (3, 2.5))}
# From SI to kN·m/(MPa·m^2.6), the units of the milling formula.
_COEFFICIENT_SCALE = 1e3
_FILLS = {PASSED: "#8FD3BC", TORQUE_LIMITED: "#F3CF7A", BESET: "#C5CED6", STALLED: "#D55E00"}
_MEANINGS = {PASSED: "Passed", TORQUE_LIMITED: "Passed, torque-limited", BESET: "Beset", STALLED: "Stalled"}
_LEVEL_MARKS = {
    TORQUE_LIMITED: ("s", "Torque-limited"),
    STALLED: ("X", "The propeller stalls at this speed"),
    "speed-limited": ("_", "At the highest shaft speed"),
}
_HATCH, _INK = "////", "#222222"


@look()
def figures(results: Sequence[SizingResult], labels: Sequence[str]) -> dict[str, Figure]:
    drawn = {"design-curves": _design_curves(results, labels)}
    if any(result.chart for result in results):
        drawn["operating-chart"] = _chart(results, labels)
    if any(result.level_ice for result in results):
        drawn["level-ice"] = _level_ice(results, labels)
    return drawn


def _design_curves(results: Sequence[SizingResult], labels: Sequence[str]) -> Figure:
    """Overtorque against ship speed and propeller speed, and the ice torque coefficient against advance ratio."""
    alone = len(results) == 1
    title = "Steady milling at rated power" + f": {shorten(labels[0], 60)}" * alone
    figure, (by_ship, by_shaft, coefficient, key) = new_figure(title, 4, 2, width=10.0, height=7.4, per_row=0)
    runs = overlay(results, labels, 42)
    shown = [(one, label, curve) for one, label, _ in runs for curve in one.curves if alone or curve.is_case]
    for index, (result, label, curve) in enumerate(shown):
        ink = colour(index)
        # A sharp blade in fresh ice has the very curve of a blunt one in sea ice, and dashes let both show.
        line: dict[str, Any] = {"color": ink} | (_FRESH if alone and curve.ice == "fresh" else _SEA)
        _draw_curve(by_ship, by_shaft, curve, line)
        coefficient.plot(curve.advance_ratio, _COEFFICIENT_SCALE * curve.torque_coefficient, **line)
        name = f"{curve.profile.capitalize()} blade, {curve.ice} ice{' (this case)' * curve.is_case}"
        add_key(key, (name if alone else label) + _permissible(curve), **line)
        if curve.is_case:
            _mark_case(by_ship, by_shaft, result, ink, LIMIT["color"] if alone else ink)
    by_ship.set(xlabel="Ship speed [kn]", ylabel="Overtorque", xlim=(0, None))
    by_shaft.set(xlabel="Propeller speed [rpm]", ylabel="Overtorque", ylim=by_ship.get_ylim())
    coefficient.set(xlabel="Advance ratio V/(nD), up to the start of off-design", xlim=(0, None))
    coefficient.set(ylabel="Q_ice/(σ D^2.6 K_H) [kN·m/(MPa·m^2.6)]\nwith σ of sea ice", ylim=(0, None))
    add_key(key, "Off-design: never permissible", color=INK, linestyle=":")
    if any(result.overtorque_limit is not None for result in results):
        add_key(key, "The motor's limit", **LIMIT)
    add_key(key, "Design speed", color=INK, linestyle="", marker="o", markerfacecolor="white")
    add_key(key, "Ship at rest", color=INK, linestyle="", marker="s", markersize=4)
    key.set_axis_off()
    heading = None
    if alone:
        heading = f"Ice {show(results[0].thickness, 'm', digits=3)} thick, {results[0].contact} contact"
        add_key(key, "Sharp in fresh ice lies on blunt in sea ice: 0.8 × 1.25 = 1.", linestyle="")
    legend(key, loc="center left", fontsize=9, title=heading, alignment="left", labelspacing=0.7)
    return figure


def _permissible(curve: DesignCurve) -> str:
    speed = curve.limit.permissible_speed
    if speed is None:
        off_design = curve.limit.off_design_speed
        return "" if off_design is None else f": off-design from {show(off_design, 'kn')}"
    return f": permissible to {show(speed, 'kn')}" if speed else ": no permissible speed"


def _draw_curve(by_ship: Axes, by_shaft: Axes, curve: DesignCurve, line: dict[str, Any]) -> None:
    """The off-design stretch is dotted, and starts at the last point before it so that a jump shows."""
    ink = line["color"]
    count = int(np.argmax(np.append(curve.angle_of_attack, -1.0) < 0.0))
    for axes, x in ((by_ship, convert(curve.ship_speed, "kn")), (by_shaft, convert(curve.propeller_speed, "rpm"))):
        axes.plot(x[:count], curve.overtorque[:count], **line)
        axes.plot(x[count - 1 :], curve.overtorque[count - 1 :], color=ink, linestyle=":")
    # At constant power all curves lie on one hyperbola, so a mark shows where each begins.
    by_shaft.plot(convert(curve.propeller_speed[0], "rpm"), curve.overtorque[0], "s", color=ink, markersize=4, zorder=4)


def _mark_case(by_ship: Axes, by_shaft: Axes, result: SizingResult, ink: str, limit_ink: str) -> None:
    design = result.steady.design
    for axes, x in ((by_ship, convert(design.ship_speed, "kn")), (by_shaft, convert(design.propeller_speed, "rpm"))):
        axes.plot(x, design.overtorque, "o", color=ink, markerfacecolor="white", markeredgewidth=1.5, zorder=5)
        if result.overtorque_limit is not None:
            axes.axhline(result.overtorque_limit, **LIMIT).set_color(limit_ink)


def _chart(results: Sequence[SizingResult], labels: Sequence[str]) -> Figure:
    """One row of panels to a result and keel model: the outcomes, and the time in the keel."""
    charts = [(result, result.chart, label) for result, label in zip(results, labels, strict=True) if result.chart]
    title = f"Operating chart: {shorten(charts[0][2], 70)}" if len(results) == 1 else "Operating charts"
    places = [(*one, model) for one in charts for model in dict.fromkeys(row.keel_model for row in one[1].rows)]
    figure, panels = new_figure(title, 2 * len(places), 2, width=10.0, height=1.2, per_row=4.0)
    for axes, beside, (result, chart, label, model) in zip(panels[::2], panels[1::2], places, strict=True):
        rows = [row for row in chart.rows if row.keel_model == model]
        _draw_chart(axes, chart, rows)
        _draw_times(beside, rows)
        beside.set(xlim=axes.get_xlim(), xlabel=axes.get_xlabel())
        limit = result.overtorque_limit
        motor = "no torque limit" if limit is None else f"overtorque limit {limit:.2f}"
        heading = f"{model.capitalize()} keel model, {motor}"
        axes.set_title(heading if len(results) == 1 else f"{shorten(label, 55)}\n{heading}")
    entries = [
        *(Patch(facecolor=fill, label=_MEANINGS[outcome]) for outcome, fill in _FILLS.items()),
        Patch(facecolor="white", edgecolor=_INK, hatch=_HATCH, linewidth=0, label="Off-design: not permissible"),
        Line2D([], [], color=_INK, marker="o", markersize=3, label="Least entry speed"),
    ]
    figure.legend(handles=entries, loc="outside lower center", ncols=len(entries))
    return figure


def _draw_chart(axes: Axes, chart: OperatingChart, rows: Sequence[EntrySpeeds]) -> None:
    """Each depth is a column of bands, which meet halfway between the speeds that were run."""
    width, top = rows[0].keel_depth, rows[0].bands[-1].highest
    boxes: dict[tuple[str, bool], list[Rectangle]] = {}
    for row in rows:
        edges = [0.0, *((below.highest + above.lowest) / 2.0 for below, above in pairwise(row.bands)), top]
        for band, (low, high) in zip(row.bands, pairwise(convert(np.array(edges), "kn")), strict=True):
            box = Rectangle((row.keel_depth - width / 2.0, low), width, high - low)
            boxes.setdefault((band.outcome, band.off_design), []).append(box)
    for (outcome, off_design), group in boxes.items():
        hatch = _HATCH if off_design else None
        axes.add_collection(PatchCollection(group, facecolor=_FILLS[outcome], edgecolor=_INK, hatch=hatch, linewidth=0))
    least = np.array([row.least_entry_speed for row in rows], dtype=float)
    depths = [row.keel_depth for row in rows]
    axes.plot(depths, convert(least, "kn"), color=_INK, marker="o", markersize=3, clip_on=False, zorder=4)
    axes.set_axisbelow(False)
    axes.grid(color="white", alpha=0.6)
    axes.set_xlabel(f"Keel depth [m], with sides at {show(chart.keel_angle, '°', decimals=0)}")
    axes.set_ylabel(f"Entry speed, {show(chart.run_up, 'm', decimals=0)} before the keel [kn]")
    axes.set(xlim=(width / 2.0, depths[-1] + width / 2.0), ylim=(0.0, convert(top, "kn")))


def _draw_times(axes: Axes, rows: Sequence[EntrySpeeds]) -> None:
    """The span over the entry speeds that get through on-design, with the most rams written above it."""
    timed = [[band for band in row.bands if band.longest_time_in_keel and not band.off_design] for row in rows]
    if not any(timed):
        axes.set_axis_off()
        return
    depths = [row.keel_depth for row in rows]
    longest = [max((band.longest_time_in_keel or 0.0 for band in bands), default=np.nan) for bands in timed]
    shortest = [min((band.shortest_time_in_keel or 0.0 for band in bands), default=np.nan) for bands in timed]
    axes.fill_between(depths, shortest, longest, color=_FILLS[PASSED], linewidth=0)
    axes.plot(depths, longest, color=_INK, marker="o", markersize=3, label="Longest")
    axes.plot(depths, shortest, color=_INK, marker="o", markersize=3, linestyle="--", label="Shortest")
    rams = [max((band.most_rams or 0 for band in bands), default=0) for bands in timed]
    for depth, time, count in zip(depths, longest, rams, strict=True):
        if count:
            axes.annotate(str(count), (depth, time), (0, 5), textcoords="offset points", ha="center", size=8)
    axes.set(title="Time in the keel: an estimate of its order", ylabel="From toe to toe [s]")
    axes.set_ylim(0.0, 1.35 * np.nanmax(longest))
    heading = "Over the permissible entry speeds" + "\nNumbers are the most rams" * any(rams)
    legend(axes, loc="upper left", title=heading, alignment="left")


def _level_ice(results: Sequence[SizingResult], labels: Sequence[str]) -> Figure:
    """Steady speed against thickness, marked where the motor or the blade sets it."""
    figure, (axes,) = new_figure("Steady speed in level ice" + f": {shorten(labels[0], 55)}" * (len(results) == 1))
    for result, label, ink in overlay(results, labels, 60):
        for level, way, dashes in _ways(result.level_ice_curves):
            name = ", ".join(filter(None, (label * (len(results) > 1), way)))
            _draw_level_ice(axes, level, color=ink, linestyle=dashes, label=name)
    axes.set(xlabel="Ice thickness [m]", ylabel="Ship speed [kn]", xlim=(0, None), ylim=(0, None))
    legend(axes, loc="upper right")
    return figure


def _ways(curves: Sequence[LevelIce]) -> list[tuple[LevelIce, str, str]]:
    """Each curve with its name and dashes. Where the case does not tell the ends apart, one stands for both."""
    if len(curves) == 2 and np.array_equal(curves[0].ship_speed, curves[1].ship_speed):
        return [(curves[0], "Ahead and astern", "-")]
    return [
        (curve, (curve.direction or "").capitalize(), "--" if curve.direction == "ahead" else "-") for curve in curves
    ]


def _draw_level_ice(axes: Axes, level: LevelIce, **line: Any) -> None:
    speeds, states = convert(level.ship_speed, "kn"), np.array(level.state)
    axes.plot(level.thickness, speeds, **line)
    marks = [(states == state, *mark) for state, mark in _LEVEL_MARKS.items()]
    for chosen, marker, meaning in [*marks, (level.off_design, "^", "Off-design: not permissible")]:
        if chosen.any():
            axes.plot(level.thickness[chosen], speeds[chosen], marker, color=_INK, markersize=4, label=meaning)
    if level.stated_thickness is not None and level.stated_speed is not None:
        stated = level.stated_thickness, convert(level.stated_speed, "kn")
        axes.plot(*stated, "*", color=LIMIT["color"], markersize=12, zorder=5, label="Stated capability, as calibrated")
