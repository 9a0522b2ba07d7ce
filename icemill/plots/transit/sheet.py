"""The page that a transit's figures share: a title, the key to the runs, and stacked panels with legends beside them.

One run's quantities differ in colour. In an overlay, colour marks the run and the line's dashes mark the quantity.
Margins are fixed, as automatic layout would draw every figure twice.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from icemill.plots.drawing import add_key, legend, legend_of
from icemill.plots.style import ICE, INK, LIMIT, colour, shorten, thin
from icemill.results.transit import TransitHistories, TransitResult, TransitScene
from icemill.views.transit import outcome_label
from icemill.views.units import convert, show

_WIDTH, _LEFT, _RIGHT, _BOTTOM, _GAP, _TITLE, _KEY_ROW = 10.0, 0.9, 2.0, 0.55, 0.2, 0.5, 0.19  # inches
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
_STRIPS = 0.08  # of the top panel's height; strips above it tell whose ridge time is whose
_BARE_LEGEND: dict[str, Any] = {"loc": "upper left", "borderaxespad": 0, "frameon": False}
_LEGEND_CHARACTERS = 24
_MOST_EXTREMES = 3  # more would not fit beside a panel


class Run(NamedTuple):
    """A result that has histories, and how it is marked: `ink` is its `colour` in an overlay, and else dark."""

    result: TransitResult
    histories: TransitHistories
    scene: TransitScene
    label: str
    colour: str
    ink: str

    @property
    def reverses(self) -> bool:
        """Whether the power was ever ordered off or astern."""
        setting = self.histories.power_setting
        return setting is not None and bool(setting.min() <= 0.0)

    @property
    def in_keel(self) -> Any:
        """A (start, end) row to each spell of the propeller in a keel."""
        return (self.scene.ridge_times if self.scene.keel_spells is None else self.scene.keel_spells).reshape(-1, 2)


class Curve(NamedTuple):
    """One quantity of a panel: a history by its name, or a spring's torque. One that vibrates is drawn finer.

    If `milling` is True or False, it is drawn only while the blades mill ice, or only while they do not.
    """

    label: str
    history: str
    vibrates: bool = False
    milling: bool | None = None

    def values(self, run: Run) -> Any:
        """In SI, or None for a run that lacks it."""
        values = getattr(run.histories, self.history)
        if self.milling is not None:
            shown = (run.histories.backward_blade_force > 0.0) == self.milling
            return np.where(shown, values, np.nan) if shown.any() else None
        return values.get(self.label) if isinstance(values, dict) else values


RESISTANCES = (
    Curve("Keel", "keel_resistance"),
    Curve("Solid layer", "layer_resistance"),
    Curve("Water", "water_resistance"),
)
SHIP_SPEED, PITCH = Curve("", "ship_speed"), Curve("", "pitch_ratio")


def has_pitch(runs: Sequence[Run]) -> bool:
    """Whether any run's pitch is controlled."""
    return any(run.result.min_pitch_ratio is not None for run in runs)


def new_sheet(runs: Sequence[Run], subject: str, heights: Sequence[float]) -> tuple[Figure, list[Axes]]:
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
        spans = [(start, stop - start) for start, stop in run.in_keel.clip(*window)]
        for axes in panels:
            _shade(axes, spans, (0, 1), ICE, 1 if len(runs) == 1 else 0.6)
        if len(runs) > 1:
            strip = _STRIPS / len(runs)
            _shade(panels[0], spans, (1 + _STRIPS - strip * (index + 1), strip), run.colour, 1)
    if any(run.in_keel.size for run in runs):
        panels[0].add_artist(Rectangle((0, 0), 0, 0, color=ICE, label="Propeller in a keel"))
    return figure, panels


def draw_panel(
    axes: Axes, runs: Sequence[Run], quantity: str, unit: str, *curves: Curve, against: str = "time", extreme: str = ""
) -> None:
    """A whole panel of curves, with the ``extreme`` of the first marked if one is named."""
    draw_curves(axes, runs, against, unit, curves)
    if extreme:
        mark_extreme(axes, runs, extreme, unit, curves[0])
    finish_panel(axes, quantity, unit)


def draw_curves(axes: Axes, runs: Sequence[Run], against: str, unit: str, curves: Sequence[Curve]) -> None:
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
                axes.plot(x, y, zorder=3 - index / len(drawn), marker="o" if x.min() == x.max() else "", **own)


def draw_limits(axes: Axes, runs: Sequence[Run], label: str, unit: str, limits: Sequence[float | None]) -> None:
    """Draw the runs' limits as level lines: one if they agree, else each in its run's colour."""
    shared = len(set(limits)) == 1
    if any(limit is not None for limit in limits):
        add_key(axes, label, **LIMIT)
    for run, limit in zip(runs[:1] if shared else runs, limits, strict=False):
        if limit is not None:
            axes.update_datalim([(0, convert(limit, unit))], updatex=False)
            axes.axhline(convert(limit, unit), **(LIMIT if shared else LIMIT | {"color": run.colour}))


def mark_extreme(axes: Axes, runs: Sequence[Run], label: str, unit: str, curve: Curve) -> None:
    """Ring each run's "Lowest" or "Furthest" value, or else that of greatest magnitude. The legend has it.

    The lowest speed of a run that was ordered to stop says nothing of the ice, and is left out.
    """
    for run in (run for run in runs if label != "Lowest" or not run.reverses):
        if (values := curve.values(run)) is not None and len(values) > 1:
            sizes = values if label in ("Lowest", "Furthest") else np.abs(values)
            index = sizes.argmin() if label == "Lowest" else sizes.argmax()
            value = show(sizes[index], unit, decimals=None if unit else 2)
            named = f"{label} {value}" if len(runs) <= _MOST_EXTREMES else ""
            point = run.histories.time[index], convert(values[index], unit)
            axes.plot(*point, "o", color=run.ink, markerfacecolor="none", markersize=6, zorder=6, label=named)


def finish_panel(axes: Axes, quantity: str, unit: str) -> None:
    axes.update_datalim([(0, 0)], updatex=False)
    axes.margins(x=0, y=0.07)
    if axes.dataLim.ymin < -0.05 * axes.dataLim.height:
        axes.axhline(0.0, color=INK, linewidth=0.5, zorder=1)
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
