"""The peak torque along the line, and against the speed that a run starts from."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.models.numeric import Array
from icemill.plots.legends import shared_legend
from icemill.plots.speed_panels import finish_panels, most_loaded, speed_panels
from icemill.plots.style import colour, new_figure, shorten
from icemill.results.torsion import GovernedPeaks, ScanCurve, TorsionResult
from icemill.views.units import convert

_MOST_ROWS, _MOST_PANELS = 40, 4
_MARK: dict[str, Any] = {"linestyle": "none", "zorder": 3}


def line_figure(results: dict[str, TorsionResult]) -> Figure:
    """Q_peak and Q_Amax of each spring. They are referred to the propeller, so that a gear makes no step."""
    # A viscous damper has no elastic torque to draw.
    chosen = {name for one in results.values() for name in one.most_loaded(_MOST_ROWS) if one.springs[name].q_peak}
    names = list(dict.fromkeys(name for result in results.values() for name in result.springs if name in chosen))
    geared = any(spring.speed_ratio != 1 for result in results.values() for spring in result.springs.values())
    title = "Torque along the line" + ", referred to the propeller" * geared
    figure, panels = new_figure(
        1, 2, title=title, size=(9.0, 2.4 + 0.22 * len(names)), sharey=True, width_ratios=[3, 2]
    )
    height = 0.7 / len(results)
    for index, (label, result) in enumerate(results.items()):
        places = np.arange(len(names)) + (index - (len(results) - 1) / 2) * height
        shade, name = (colour(index), shorten(label, 48)) if len(results) > 1 else (colour(5), "Time domain")
        for axes, figure_name in zip(panels, ("q_peak", "q_amax"), strict=True):
            bars = axes.barh(places, _referred(result.springs, names, figure_name), height, color=shade)
            for bar in bars:
                bar.set_label(name)
            if result.scan:
                ruled = _referred(result.rule_springs, names, figure_name)
                axes.plot(ruled, places, marker="|", color="black", label="Rules' starts alone", markersize=8, **_MARK)
    if len(results) == 1:
        _other_methods(panels[0], next(iter(results.values())), names)
    panels[0].set_yticks(range(len(names)), [shorten(name, 32) for name in names])
    panels[0].set_ylim(len(names) - 0.4, -0.6)
    for axes, quantity in zip(panels, ("Q_peak", "Q_Amax"), strict=True):
        axes.set_xlabel(f"{quantity} [kN·m]")
        axes.set_xlim(left=0)
        axes.grid(axis="y", visible=False)
    shared_legend(figure, panels)
    return figure


def scan_figure(results: dict[str, TorsionResult]) -> Figure:
    """The most loaded springs: each case of one result, or the worst case of each of several."""
    first = next(iter(results.values()))
    names = most_loaded({name: one.referred_q_peak for name, one in first.springs.items()}, _MOST_PANELS)
    figure, panels = speed_panels(names, "Peak torque against the starting speed")
    for axes, name in zip(panels, names, strict=True):
        axes.set_ylabel("Q_peak [kN·m]")
        axes.margins(x=0.02)
        if axes.get_xlabel():
            axes.set_xlabel("Starting speed of the propeller [rpm]")
        if len(results) == 1:
            _each_case(axes, first, name)
            continue
        for index, (label, result) in enumerate(results.items()):
            if name in result.springs:
                speeds = np.unique(np.concatenate([curve.speeds for curve in result.scan]))
                peaks = [np.interp(speeds, curve.speeds, _row(result, curve, name)) for curve in result.scan]
                axes.plot(convert(speeds, "rpm"), np.max(peaks, axis=0), color=colour(index), label=shorten(label, 48))
    return finish_panels(figure, panels)


def _referred(springs: dict[str, GovernedPeaks], names: Sequence[str], figure_name: str) -> Array:
    values = [getattr(one, figure_name) * one.speed_ratio if (one := springs.get(name)) else np.nan for name in names]
    return convert(np.array(values), "kN·m")


def _other_methods(axes: Axes, result: TorsionResult, names: Sequence[str]) -> None:
    if (response := result.frequency_domain) is None:
        return
    springs = {place: response.springs[name] for place, name in enumerate(names) if name in response.springs}
    simplified = "Simplified formula" + ("" if response.simplified_allowed else " (not allowed)")
    for field, label, marker, shade in (("q_peak", "Frequency domain", "D", 1), ("simplified", simplified, "o", 2)):
        values = np.array([getattr(spring, field) * spring.speed_ratio for spring in springs.values()])
        axes.plot(
            convert(values, "kN·m"),
            list(springs),
            marker=marker,
            color=colour(shade),
            label=label,
            markersize=5,
            **_MARK,
        )


def _row(result: TorsionResult, curve: ScanCurve, name: str) -> Array:
    row: Array = curve.q_peak[list(result.springs).index(name)]
    return convert(row, "kN·m")


def _each_case(axes: Axes, result: TorsionResult, name: str) -> None:
    for curve in result.scan:
        label = f"Case {curve.case}"
        axes.plot(convert(curve.speeds, "rpm"), _row(result, curve, name), color=colour(curve.case - 1), label=label)
    axes.plot([], [], marker="o", color="grey", label="Rules' starts", markersize=4, **_MARK)
    for run in result.runs.values():
        if run.start_speed is not None:
            point = convert(run.start_speed, "rpm"), convert(run.springs[name].q_peak, "kN·m")
            axes.plot(*point, marker="o", color=colour(run.case - 1), markersize=4, **_MARK)
    worst = result.springs[name]
    point = convert(worst.q_peak_speed, "rpm"), convert(worst.q_peak, "kN·m")
    axes.plot(*point, marker="*", color="black", label="Envelope", markersize=9, **_MARK)
