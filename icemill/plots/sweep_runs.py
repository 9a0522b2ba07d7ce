"""A sweep's responses against its inputs: along the grid, and run by run."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from icemill.plots.style import COLOURS, colour, new_figure, new_panels, shorten
from icemill.results.base import Setting
from icemill.results.sweep import TITLES, Estimate, GridPoint, SweepResult
from icemill.views.units import convert, show_si, usual_unit

OUTCOME_COLOURS = {
    "passed": COLOURS[0],
    "completed": COLOURS[0],
    "beset": COLOURS[4],
    "stalled": COLOURS[1],
    "failed": COLOURS[7],
}
_MARKERS = {"beset": "s", "stalled": "X"}
_MOST_DOTS = 3_000
_MOST_INPUTS = 4
_ALONG_GRID = {
    "stall_chance": ("Chance of a stall", "%"),
    "beset_chance": ("Chance of being beset", "%"),
    "mean_speed": ("Mean speed if passed", "kn"),
    "max_needed_overtorque": ("Largest overtorque needed", ""),
    "stall_overtorque": ("Motor limit against a stall", ""),
    "max_q_peak": ("Largest Q_peak", "kN·m"),
}


def _labelled(name: str, unit: str) -> str:
    return f"{shorten(name, 32)} [{unit}]" if unit else shorten(name, 32)


def _for_axis(column: Setting) -> tuple[Any, str]:
    """A column's values and unit as people read them. Texts become short labels, numbered if those are alike."""
    values = np.asarray(column.value)
    if values.dtype.kind == "U":
        texts, places = np.unique(values, return_inverse=True)
        short = [shorten(text, 14) for text in texts.tolist()]
        return np.array(short if len(set(short)) == len(short) else [f"#{k}" for k in range(len(short))])[places], ""
    try:
        return convert(values, usual_unit(column.unit)), usual_unit(column.unit)
    except KeyError:  # a unit that has no usual form
        return values, column.unit


def _margin(x: Any) -> float:
    return 0.25 if x.dtype.kind == "U" else 0.05


def grid_figure(result: SweepResult) -> Figure | None:
    """The statistics along the grid's longest key, with a line to each combination of the others if they are few."""
    if len(result.grid) < 2:
        return None
    along = max(result.grid_keys, key=lambda key: len({point.values[key] for point in result.grid}))
    units = {key: column.unit for key, column in result.rows.inputs.items()}
    lines: dict[str, list[GridPoint]] = defaultdict(list)
    for point in result.grid:
        others = (f"{key} = {show_si(value, units[key])}" for key, value in point.values.items() if key != along)
        lines[", ".join(others)].append(point)
    names = [name for name in _ALONG_GRID if any(getattr(point.statistics, name) is not None for point in result.grid)]
    names = [name for name in names if result.samples or not name.endswith("chance")]
    if len(lines) > len(COLOURS) or not names:
        return None
    title = f"{shorten(result.basis.case_name, 50)}: along the grid"
    figure, panels = new_panels(len(names), min(len(names), 2), title=title)
    for axes, name in zip(panels, names, strict=True):
        for index, points in enumerate(lines.values()):
            x, unit = _for_axis(Setting([point.values[along] for point in points], units[along]))
            order = np.arange(len(x)) if x.dtype.kind == "U" else np.argsort(x)
            ends = np.array([_ends(getattr(point.statistics, name)) for point in points])[order]
            value, low, high = convert(np.where(np.isfinite(ends), ends, np.nan), _ALONG_GRID[name][1]).T
            axes.plot(
                x[order], value, color=colour(index), marker="o", markersize=3, ls="" if x.dtype.kind == "U" else "-"
            )
            axes.vlines(x[order], low, high, color=colour(index), alpha=0.5)
            axes.set(xlabel=_labelled(along, unit), ylabel=_labelled(*_ALONG_GRID[name]), xmargin=_margin(x))
    if len(lines) > 1:
        names = [shorten(label, 60) for label in lines]
        figure.legend(panels[0].lines, names, loc="outside lower center", ncols=2, frameon=False)
    return figure


def _ends(figure: Estimate | float | None) -> tuple[float, float, float]:
    if isinstance(figure, Estimate):
        return figure.value, figure.low, figure.high
    return math.nan if figure is None else figure, math.nan, math.nan


def runs_figure(result: SweepResult) -> Figure | None:
    """Each run as a dot, against the inputs that matter most. A large sweep is thinned, outcome by outcome."""
    rows, causes, columns = result.rows, result.causes(), result.rows.columns()
    responses = [name for name in ("needed_overtorque", "mean_speed", "q_peak") if name in columns]
    if not responses or not causes:
        return None
    weight = {key: max((shares[key].value for shares in result.influence.values()), default=0.0) for key in causes}
    keys = sorted(causes, key=lambda key: -weight[key])[:_MOST_INPUTS]
    title = f"{shorten(result.basis.case_name, 50)}: the runs"
    figure, panels = new_figure(len(responses), len(keys), title=title, sharex="col", sharey="row")
    dots = {name: np.flatnonzero(rows.outcome == name) for name in OUTCOME_COLOURS if name != "failed"}
    dots = {name: np.random.default_rng(0).permutation(at)[:_MOST_DOTS] for name, at in dots.items() if len(at)}
    for place, axes in enumerate(panels):
        response, key = responses[place // len(keys)], keys[place % len(keys)]
        (x, x_unit), (y, y_unit) = _for_axis(causes[key]), _for_axis(columns[response])
        for name, at in dots.items():
            marker, size = _MARKERS.get(name, "o"), 5.0 if len(y) < 200 or len(at) < 20 else 2.5
            axes.plot(x[at], y[at], ls="", marker=marker, markersize=size, color=OUTCOME_COLOURS[name], alpha=0.7)
        axes.set(xlabel=_labelled(key, x_unit), ylabel=_labelled(TITLES[response], y_unit), xmargin=_margin(x))
        axes.label_outer()
    figure.legend(
        panels[0].lines, list(dots), loc="outside lower center", ncols=len(dots), frameon=False, markerscale=1.5
    )
    return figure
