"""Figures for the bridge: the outcome against keel depth and entry speed, and the speed in level ice."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from icemill.models.constants import BESET, PASSED, STALLED
from icemill.plots.legends import legend
from icemill.plots.style import colour, new_figure, shorten
from icemill.results.sizing import TORQUE_LIMITED, EntrySpeeds, OperatingChart, SizingResult
from icemill.views.units import convert, show

_FILLS = {PASSED: "#8FD3BC", TORQUE_LIMITED: "#F3CF7A", BESET: "#C5CED6", STALLED: "#D55E00"}
_MEANINGS = {PASSED: "Passed", TORQUE_LIMITED: "Passed, torque-limited", BESET: "Beset", STALLED: "Stalled"}
_LEVEL_MARKS = {TORQUE_LIMITED: ("s", "Torque-limited"), STALLED: ("X", "The propeller stalls at this speed")}
_HATCH, _INK = "////", "#222222"


def chart_figure(results: Sequence[SizingResult], labels: Sequence[str]) -> Figure:
    """One row of panels to a result, and one column to a keel model."""
    charts = [(result, result.chart, label) for result, label in zip(results, labels, strict=True) if result.chart]
    models = list(dict.fromkeys(row.keel_model for _, chart, _ in charts for row in chart.rows))
    title = f"Operating chart: {shorten(charts[0][2], 70)}" if len(results) == 1 else "Operating charts"
    figure, panels = new_figure(len(charts), len(models), title=title, size=(10.0, 1.2 + 4.4 * len(charts)))
    places = ((*entry, model) for entry in charts for model in models)
    for axes, (result, chart, label, model) in zip(panels, places, strict=True):
        rows = [row for row in chart.rows if row.keel_model == model]
        if not rows:
            axes.set_axis_off()
            continue
        _draw_chart(axes, chart, rows)
        limit = (
            "no torque limit" if result.overtorque_limit is None else f"overtorque limit {result.overtorque_limit:.2f}"
        )
        heading = f"{model.capitalize()} keel model, {limit}"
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
    axes.set(
        xlabel=f"Keel depth [m], with sides at {show(chart.keel_angle, '°', decimals=0)}",
        ylabel=f"Entry speed, {show(chart.run_up, 'm', decimals=0)} before the keel [kn]",
        xlim=(width / 2.0, depths[-1] + width / 2.0),
        ylim=(0.0, convert(top, "kn")),
    )


def level_ice_figure(results: Sequence[SizingResult], labels: Sequence[str]) -> Figure:
    """Steady speed against thickness, marked where the motor or the blade sets it."""
    title = f"Steady speed in level ice: {shorten(labels[0], 55)}" if len(results) == 1 else "Steady speed in level ice"
    figure, (axes,) = new_figure(title=title)
    for index, (result, label) in enumerate(zip(results, labels, strict=True)):
        if (level := result.level_ice) is None:
            continue
        speeds, states = convert(level.ship_speed, "kn"), np.array(level.state)
        axes.plot(level.thickness, speeds, color=colour(index), label=shorten(label, 70) if len(results) > 1 else "")
        marks = [(states == state, *mark) for state, mark in _LEVEL_MARKS.items()]
        for chosen, marker, meaning in [*marks, (level.off_design, "^", "Off-design: not permissible")]:
            if chosen.any():
                axes.plot(level.thickness[chosen], speeds[chosen], marker, color=_INK, markersize=4, label=meaning)
    axes.set(xlabel="Ice thickness [m]", ylabel="Ship speed [kn]", xlim=(0, None), ylim=(0, None))
    legend(axes, loc="upper right")
    return figure
