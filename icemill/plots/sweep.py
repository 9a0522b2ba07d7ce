"""A sweep's figures: its chances and exceedance curves, what matters most, its grid and its runs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.drawing import bar_places, legend, name_rows, new_figure, overlay
from icemill.plots.style import COLOURS, LIMIT, colour, look, shorten
from icemill.results.base import Setting
from icemill.results.sweep import Estimate, GridPoint, SweepResult
from icemill.views.sweep import TITLES
from icemill.views.units import convert, show_si, usual_unit

_MOST_INPUTS = 8
_OUTCOMES = {
    "passed": colour(0),
    "completed": colour(0),
    "beset": colour(4),
    "stalled": colour(1),
    "failed": colour(7),
    "ended": colour(2),
}
_MARKERS = {"beset": "s", "stalled": "X"}
_BELOW: dict[str, Any] = {"loc": "outside lower center", "frameon": False}
_MOST_DOTS = 3_000
_MOST_COLUMNS = 4
_ALONG_GRID = {
    "stall_chance": ("Chance of a stall", "%"),
    "beset_chance": ("Chance of being beset", "%"),
    "mean_speed": ("Mean speed if passed", "kn"),
    "ridge_speed": ("Mean ridge speed", "kn"),
    "rams": ("Mean number of rams", ""),
    "max_needed_overtorque": ("Largest overtorque needed", ""),
    "stall_overtorque": ("Motor limit against a stall", ""),
    "max_q_peak": ("Largest Q_peak", "kN·m"),
}


@look()
def figures(results: Sequence[SweepResult], labels: Sequence[str]) -> dict[str, Figure]:
    """Several sweeps overlay their outcomes and curves. The other figures are drawn for one sweep alone."""
    drawn = {"outcomes": _outcomes(results, labels), "exceedance": _exceedance(results, labels)}
    if len(results) == 1:
        drawn |= {"influence": _influence(results[0]), "grid": _grid(results[0]), "runs": _each_run(results[0])}
    return {name: figure for name, figure in drawn.items() if figure is not None}


def _title(results: Sequence[SweepResult], subject: str) -> str:
    return f"{shorten(results[0].basis.case_name, 50)}: {subject}" if len(results) == 1 else subject.capitalize()


def _bars(axes: Axes, places: Sequence[float], estimates: Sequence[Estimate], **style: Any) -> None:
    value, low, high = (100.0 * np.array([getattr(one, end) for one in estimates]) for end in ("value", "low", "high"))
    axes.barh(places, value, **style)
    axes.hlines(places, low, high, color="black", linewidth=1.0)


def _outcomes(results: Sequence[SweepResult], labels: Sequence[str]) -> Figure:
    figure, (axes,) = new_figure(_title(results, "outcomes"), per_row=0.6 * len(results))
    has_transits = any(result.study == "transit" for result in results)
    has_ended = any(result.statistics.ended for result in results)
    names = ("passed", *("ended",) * has_ended, *("beset",) * has_transits, "stalled", "failed")
    for index, (result, label, ink) in enumerate(overlay(results, labels, 50)):
        found, (places, height) = result.statistics, bar_places(range(len(names)), index, len(results))
        shares = [getattr(found, name) / found.runs for name in names]
        intervals = {"stalled": found.stall_chance, "beset": found.beset_chance}
        estimates = [intervals.get(name) or Estimate(*[share] * 3) for name, share in zip(names, shares, strict=True)]
        style = {"color": [_OUTCOMES[name] for name in names]} if len(results) == 1 else {"color": ink, "label": label}
        _bars(axes, places, estimates, height=height, **style)
        for place, name, estimate in zip(places, names, estimates, strict=True):
            axes.text(100.0 * estimate.high + 1.0, place, f"{getattr(found, name):,}", va="center", size=8)
    name_rows(axes, ["passed" if results[0].study == "transit" else "completed", *names[1:]], margin=0.5)
    axes.set(xlim=(0.0, 108.0), xlabel="Share of the runs [%]; lines are intervals")
    legend(axes, loc="lower right")
    return figure


def _limit_leaves_q_peak_alone(result: SweepResult) -> bool:
    given, unlimited = result.rows.q_peak, result.rows.unlimited_q_peak
    return given is None or unlimited is None or np.array_equal(given, unlimited, equal_nan=True)


def _exceedance(results: Sequence[SweepResult], labels: Sequence[str]) -> Figure | None:
    names = list(dict.fromkeys(name for result in results for name in result.exceedance))
    if "unlimited_q_peak" in names and all(map(_limit_leaves_q_peak_alone, results)):
        names.remove("unlimited_q_peak")
    if not names:
        return None
    figure, panels = new_figure(_title(results, "exceedance"), len(names), min(len(names), 2), sharey=True)
    for axes, name in zip(panels, names, strict=True):
        for result, label, ink in overlay(results, labels, 40):
            if curve := result.exceedance.get(name):
                unit = usual_unit(curve.unit)
                levels, marker = convert(curve.levels, unit), "o" if len(curve.levels) < 10 else ""
                axes.step(levels, curve.chance, color=ink, marker=marker, label=label)
                axes.fill_between(levels, curve.low, curve.high, step="pre", color=ink, alpha=0.2, lw=0)
                axes.set_xlabel(f"{TITLES[name]} [{unit}]" if unit else TITLES[name])
        if name.endswith("overtorque") and (chance := results[0].stated_stall_chance):
            axes.axhline(chance, **LIMIT)
    least = min(curve.chance.min() for result in results for curve in result.exceedance.values())
    panels[0].set(yscale="log", ylim=(min(least / 2.0, 0.08), 1.2))
    for axes in panels[::2]:
        axes.set_ylabel("Chance of reaching it" if results[0].samples else "Share of the runs that reach it")
    if len(results) > 1:
        legend(panels[0], loc="lower left")
    return figure


def _influence(result: SweepResult) -> Figure | None:
    responses = {name: shares for name, shares in result.influence.items() if len(shares) > 1}
    if not responses:
        return None
    title, shown = _title([result], "what matters most"), min(len(result.causes()), _MOST_INPUTS)
    figure, panels = new_figure(title, len(responses), height=0.9, per_row=0.5 + 0.22 * shown, sharex=True)
    for axes, (response, shares) in zip(panels, responses.items(), strict=True):
        _bars(axes, range(shown), list(shares.values())[:shown], color=colour(5))
        name_rows(axes, [shorten(name, 40) for name in list(shares)[:shown]])
        axes.set_title(TITLES[response], loc="left")
    panels[-1].set(xlim=(0.0, 100.0), xlabel="Share of the variance that the input explains alone [%]")
    return figure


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


def _grid(result: SweepResult) -> Figure | None:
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
    figure, panels = new_figure(_title([result], "along the grid"), len(names), min(len(names), 2))
    for axes, name in zip(panels, names, strict=True):
        for index, points in enumerate(lines.values()):
            x, unit = _for_axis(Setting([point.values[along] for point in points], units[along]))
            order, dashes = (np.arange(len(x)), "") if x.dtype.kind == "U" else (np.argsort(x), "-")
            ends = np.array([_ends(getattr(point.statistics, name)) for point in points])[order]
            value, low, high = convert(np.where(np.isfinite(ends), ends, np.nan), _ALONG_GRID[name][1]).T
            axes.plot(x[order], value, color=colour(index), marker="o", markersize=3, ls=dashes)
            axes.vlines(x[order], low, high, color=colour(index), alpha=0.5)
            axes.set(xlabel=_labelled(along, unit), ylabel=_labelled(*_ALONG_GRID[name]), xmargin=_margin(x))
    if len(lines) > 1:
        figure.legend(panels[0].lines, [shorten(label, 60) for label in lines], ncols=2, **_BELOW)
    return figure


def _ends(figure: Estimate | float | None) -> tuple[float, float, float]:
    if isinstance(figure, Estimate):
        return figure.value, figure.low, figure.high
    return math.nan if figure is None else figure, math.nan, math.nan


def _each_run(result: SweepResult) -> Figure | None:
    """Each run as a dot, against the inputs that matter most. A large sweep is thinned, outcome by outcome."""
    rows, causes, columns = result.rows, result.causes(), result.rows.columns()
    responses = [name for name in ("needed_overtorque", "mean_speed", "ridge_speed", "q_peak") if name in columns]
    if not responses or not causes:
        return None
    weight = {key: max((shares[key].value for shares in result.influence.values()), default=0.0) for key in causes}
    keys = sorted(causes, key=lambda key: -weight[key])[:_MOST_COLUMNS]
    pairs = list(product(responses, keys))
    figure, panels = new_figure(_title([result], "the runs"), len(pairs), len(keys), sharex="col", sharey="row")
    dots = {name: np.flatnonzero(rows.outcome == name) for name in _OUTCOMES if name != "failed"}
    dots = {name: np.random.default_rng(0).permutation(at)[:_MOST_DOTS] for name, at in dots.items() if len(at)}
    for axes, (response, key) in zip(panels, pairs, strict=True):
        (x, x_unit), (y, y_unit) = _for_axis(causes[key]), _for_axis(columns[response])
        for name, at in dots.items():
            marker, size = _MARKERS.get(name, "o"), 5.0 if len(y) < 200 or len(at) < 20 else 2.5
            axes.plot(x[at], y[at], ls="", marker=marker, markersize=size, color=_OUTCOMES[name], alpha=0.7)
        axes.set(xlabel=_labelled(key, x_unit), ylabel=_labelled(TITLES[response], y_unit), xmargin=_margin(x))
        axes.label_outer()
    figure.legend(panels[0].lines, list(dots), ncols=len(dots), markerscale=1.5, **_BELOW)
    return figure
