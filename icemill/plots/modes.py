"""Figures of a line's modes: the mass-elastic system, the mode shapes, and the Campbell diagram."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.legends import shared_legend
from icemill.plots.modes_campbell import draw_campbell
from icemill.plots.modes_layout import Layout, lay_out
from icemill.plots.modes_system import draw_system
from icemill.plots.style import DASHES, colour, new_panels, shorten, styled
from icemill.results.modes import ModeShape, ModesResult
from icemill.views.units import show

_MOST_SHAPES = 6
_MOST_TICKS = 24


@styled
def figures(results: Sequence[ModesResult], labels: Sequence[str]) -> dict[str, Figure]:
    """Several results share the shapes and the Campbell diagram, and each has its own drawing."""
    drawn = {}
    for index, (result, label) in enumerate(zip(results, labels, strict=True), 1):
        name = "mass-elastic" if len(results) == 1 else f"mass-elastic-{index}"
        drawn[name] = draw_system(result, f"Mass-elastic system: {shorten(label, 70)}")
    drawn["mode-shapes"] = _shapes(results, labels)
    if campbell := next((result.campbell for result in results if result.campbell), None):
        drawn["campbell"] = draw_campbell(campbell, results, labels)
    return drawn


def _shapes(results: Sequence[ModesResult], labels: Sequence[str]) -> Figure:
    count = min(max(len(result.modes) for result in results), _MOST_SHAPES)
    columns = 1 if count < 4 else 2
    rows = -(-count // columns)
    title = "Mode shapes, as amplitudes referred to propeller speed"
    figure, panels = new_panels(count, columns, title=title, size=(9.0, 2.0 + 1.8 * rows), sharex=True)
    layouts = [lay_out(result) for result in results]
    for index, axes in enumerate(panels):
        modes = [result.modes[index] if index < len(result.modes) else None for result in results]
        for run, (result, layout, mode) in enumerate(zip(results, layouts, modes, strict=True)):
            if mode is not None:
                _draw_shape(axes, result, layout, mode, _lane_styles(layout, run, labels))
        frequencies = ", ".join(show(mode.frequency, "Hz") for mode in modes if mode)
        per_minute = f", {show(modes[0].frequency, '1/min', decimals=1)}" if len(modes) == 1 and modes[0] else ""
        axes.set(
            title=shorten(f"Mode {index + 1}: {frequencies}{per_minute}", 56), ylim=(-1.12, 1.12), yticks=[-1, 0, 1]
        )
        axes.axhline(0, color="#666666", linewidth=0.6, zorder=1)
        axes.tick_params(axis="x", labelbottom=index >= count - columns, labelrotation=90, labelsize=7)
    _name_masses(panels[0], layouts[0])
    shared_legend(figure, panels)
    return figure


def _lane_styles(layout: Layout, run: int, labels: Sequence[str]) -> list[dict[str, Any]]:
    styles = []
    for lane, end in enumerate(layout.ends):
        name = "main line" if lane == 0 else f"branch to {shorten(end, 24)}" if lane < 7 else "other branches"
        ink, label = (colour(min(lane, 7)), name) if len(labels) == 1 else (colour(run), shorten(labels[run], 48))
        styles.append({"color": ink, "linestyle": DASHES[lane % 4], "label": label})
    return styles


def _draw_shape(axes: Axes, result: ModesResult, layout: Layout, mode: ModeShape, styles: list[dict[str, Any]]) -> None:
    amplitudes = dict(zip((mass.name for mass in result.masses), mode.amplitudes.tolist(), strict=True))
    rings = {link.outer for link in layout.links if getattr(link.row, "stiffness", None) == 0}
    curves: list[list[tuple[float, float]]] = [[] for _ in styles]
    masses: list[list[tuple[float, float]]] = [[] for _ in styles]
    masses[0].append((0.0, amplitudes[result.propeller]))
    nodes = []
    for link in (link for link in layout.links if link.outer not in rings):
        row, lane = link.row, layout.lane[link.outer]
        start, end = layout.place[row.source], layout.place[row.target]
        shares, values = mode.along.get(row.name, np.array([[0, 1], [amplitudes[row.source], amplitudes[row.target]]]))
        curves[lane] += sorted(zip(start + shares * (end - start), values, strict=True), reverse=True)
        masses[lane].append((layout.place[link.outer], amplitudes[link.outer]))
        nodes += [start + node.position * (end - start) for node in mode.nodes if node.spring == row.name]
    for curve, points, style in zip(curves, masses, styles, strict=True):
        if curve:
            axes.plot(*zip(*curve, strict=True), **style)
            axes.plot(*zip(*points, strict=True), ".", color=style["color"], markersize=5)
    axes.plot(nodes, [0] * len(nodes), "o", color="black", markerfacecolor="white", markersize=5, label="node")


def _name_masses(axes: Axes, layout: Layout) -> None:
    """Name the masses of the main line along the shared axis."""
    names = [name for name, lane in layout.lane.items() if lane == 0]
    names = names[:: -(-round(layout.length + 1) // _MOST_TICKS)]
    axes.set_xlim(-layout.length - 0.4, 0.4)
    axes.set_xticks([layout.place[name] for name in names], [shorten(name, 20) for name in names])
