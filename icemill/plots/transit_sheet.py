"""The page that all transit figures share: a title, the key to the runs, and stacked panels with legends beside them.

One run's quantities differ in colour. In an overlay, colour marks the run and the line's dashes mark the quantity.
Margins are fixed, as automatic layout would draw every figure twice.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from icemill.models.numeric import Array
from icemill.plots.legends import legend, legend_of
from icemill.plots.style import ICE, INK, LIMIT, colour, shorten, thin
from icemill.results.transit import TransitHistories, TransitResult, TransitScene
from icemill.views.units import convert, show

_WIDTH, _LEFT, _RIGHT, _BOTTOM, _GAP, _TITLE, _KEY_ROW = 10.0, 0.9, 2.0, 0.55, 0.2, 0.5, 0.19  # inches
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
_STRIPS = 0.08  # of the top panel's height; strips above it tell whose ridge time is whose
_LEGEND_CHARACTERS = 24
_MOST_EXTREMES = 3  # more would not fit beside a panel


@dataclass(frozen=True)
class Run:
    """A result that has histories, and how it is marked in an overlay."""

    result: TransitResult
    histories: TransitHistories
    scene: TransitScene
    label: str
    colour: str


@dataclass(frozen=True)
class Curve:
    """One quantity of a panel. ``values`` gives None for a run that lacks it."""

    label: str
    values: Callable[[TransitHistories], Array | None]
    vibrates: bool = False


def new_sheet(runs: Sequence[Run], subject: str, heights: Sequence[float]) -> tuple[Figure, list[Axes]]:
    """A figure with panels of these heights in inches, on one horizontal axis."""
    top = _TITLE + (_KEY_ROW * len(runs) + 0.1 if len(runs) > 1 else 0)
    height = top + sum(heights) + _GAP * (len(heights) - 1) + _BOTTOM
    figure = Figure(figsize=(_WIDTH, height))
    margins = {
        "left": _LEFT / _WIDTH,
        "right": 1 - _RIGHT / _WIDTH,
        "top": 1 - top / height,
        "bottom": _BOTTOM / height,
    }
    grid = margins | {"hspace": _GAP * len(heights) / sum(heights), "height_ratios": heights}
    panels = list(figure.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw=grid).flat)
    figure.suptitle(_title(runs, subject), x=_LEFT / _WIDTH, y=1 - 0.15 / height, ha="left")
    if len(runs) > 1:
        _key_to_runs(figure, runs, (_LEFT / _WIDTH, 1 - 0.4 / height))
    return figure, panels


def time_sheet(
    runs: Sequence[Run], subject: str, heights: Sequence[float], window: tuple[float, float] | None = None
) -> tuple[Figure, list[Axes]]:
    """A sheet over the runs' whole time, or a `window` of it, with the propeller's spells in a keel shaded."""
    figure, panels = new_sheet(runs, subject, heights)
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


def draw_curves(axes: Axes, runs: Sequence[Run], against: str, unit: str, curves: Sequence[Curve]) -> None:
    """Draw each run's curves against its history named ``against``, in a display unit. The first lies on top."""
    drawn = [curve for curve in curves if any(curve.values(run.histories) is not None for run in runs)]
    for index, curve in enumerate(drawn):
        style = {"color": colour(index)} if len(runs) == 1 else {"color": INK, "linestyle": _DASHES[index]}
        if curve.label:
            axes.add_line(Line2D([], [], label=shorten(curve.label, _LEGEND_CHARACTERS), **style))
        for run in runs:
            if (values := curve.values(run.histories)) is not None:
                x, y = thin(getattr(run.histories, against), values)
                own = style | _weight(curve, len(runs)) | ({"color": run.colour} if len(runs) > 1 else {})
                axes.plot(
                    x, convert(y, unit), zorder=3 - index / len(drawn), marker="o" if x[0] == x[-1] else "", **own
                )


def draw_limits(axes: Axes, runs: Sequence[Run], label: str, unit: str, limits: Sequence[float | None]) -> None:
    """Draw the runs' limits as level lines: one if they agree, else each in its run's colour."""
    shared = len(set(limits)) == 1
    if any(limit is not None for limit in limits):
        axes.add_line(Line2D([], [], label=label, **LIMIT))
    for run, limit in zip(runs[:1] if shared else runs, limits, strict=False):
        if limit is not None:
            axes.update_datalim([(0, convert(limit, unit))], updatex=False)
            axes.axhline(convert(limit, unit), **(LIMIT if shared else LIMIT | {"color": run.colour}))


def mark_extreme(axes: Axes, runs: Sequence[Run], label: str, unit: str, curve: Curve, *, lowest: bool = False) -> None:
    """Ring each run's lowest value, or that of greatest magnitude. Its figure is in the legend, clear of the curves."""
    for run in runs:
        if (values := curve.values(run.histories)) is not None and len(values) > 1:
            index = values.argmin() if lowest else np.abs(values).argmax()
            ink = run.colour if len(runs) > 1 else INK
            figure = show(values[index] if lowest else abs(values[index]), unit, decimals=None if unit else 2)
            named = f"{label} {figure}" if len(runs) <= _MOST_EXTREMES else ""
            point = run.histories.time[index], convert(values[index], unit)
            axes.plot(*point, "o", color=ink, markerfacecolor="none", markersize=6, zorder=6, label=named)


def finish_panel(axes: Axes, quantity: str, unit: str) -> None:
    """Label a panel, and put its legend in the right margin."""
    axes.update_datalim([(0, 0)], updatex=False)
    axes.margins(x=0, y=0.07)
    inches = axes.bbox.height / axes.figure.dpi
    axes.yaxis.set_major_locator(MaxNLocator(round(3 + 2 * inches), steps=[1, 2, 5, 10], min_n_ticks=3))
    axes.set_ylabel(f"{quantity} [{unit}]" if unit else quantity)
    axes.yaxis.set_label_coords(-0.075, 0.5)
    legend(axes, loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0, frameon=False)


def _weight(curve: Curve, run_count: int) -> dict[str, Any]:
    return {"linewidth": 0.6, "alpha": 1 if run_count == 1 else 0.6} if curve.vibrates else {}


def _title(runs: Sequence[Run], subject: str) -> str:
    if len(runs) > 1:
        return subject
    return f"{subject}: {shorten(runs[0].label, 78 - len(subject))} ({runs[0].result.outcome})"


def _key_to_runs(figure: Figure, runs: Sequence[Run], corner: tuple[float, float]) -> None:
    lines = [Line2D([], [], color=run.colour, linewidth=3) for run in runs]
    labels = [f"{shorten(run.label, 110)} ({run.result.outcome})" for run in runs]
    legend_of(figure, lines, labels, loc="upper left", bbox_to_anchor=corner, borderaxespad=0, frameon=False)


def _shade(axes: Axes, spans: list[tuple[float, float]], band: tuple[float, float], fill: str, alpha: float) -> None:
    low, high = band[0], sum(band)
    boxes = [[(start, low), (start + span, low), (start + span, high), (start, high)] for start, span in spans]
    shading = PolyCollection(boxes, facecolor=fill, alpha=alpha, zorder=0, transform=axes.get_xaxis_transform())
    shading.set_clip_on(False)
    axes.add_collection(shading, autolim=False)
