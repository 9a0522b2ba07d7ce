"""Figures of a lifetime load spectrum: exceedance against the guideline, and the fatigue blocks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.drawing import Series, legend, new_figure, overlay
from icemill.plots.style import LIMIT, colour, look, shorten
from icemill.results.spectrum import Scenario, SpectrumResult
from icemill.views.units import convert

_TITLES = {"none": "No magnification", "typical": "Typical", "worst": "Worst", "table": "Own table"}
_LOWEST_COUNT = 0.5
_FEWEST_CYCLES = 0.05


@look()
def figures(results: Sequence[SpectrumResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The figures by name. One result shows every scenario; several show the leading scenario of each."""
    if len(results) > 1:
        runs = [run._replace(label=f"{run.label} ({run.result.magnification})") for run in overlay(results, labels, 40)]
        blocks = _blocks([(label, result.chosen) for result, label, _ in runs], "Fatigue blocks")
        return {"exceedance": _overlaid(runs), "blocks": blocks}
    result, name = results[0], shorten(results[0].basis.case_name, 60)
    curves = [(_TITLES[key], scenario) for key, scenario in result.scenarios.items()]
    return {"exceedance": _scenarios(result, name), "blocks": _blocks(curves, f"{name}: Fatigue blocks")}


def _scenarios(result: SpectrumResult, name: str) -> Figure:
    title = f"{name}: Load ranges at the strut in a lifetime"
    figure, panels = new_figure(title, len(result.scenarios), height=1.0, per_row=2.8, sharex=True, sharey=True)
    for axes, (key, scenario) in zip(panels, result.scenarios.items(), strict=True):
        levels = convert(scenario.levels, "kN")
        axes.plot(levels, scenario.exceedances, color="black", linewidth=2.2, label="all loads")
        axes.plot(levels, scenario.blade_exceedances, color=colour(5), label="blade loads")
        axes.plot(levels, scenario.body_exceedances, color=colour(4), label="body impacts")
        axes.plot(levels, scenario.weibull, ":", color=colour(2), label="Weibull through the largest range")
        _guideline(axes, result, label="FSICR guideline")
        for low, high in convert(np.array(scenario.guideline_too_low), "kN"):
            axes.axvspan(low, high, color=colour(1), alpha=0.12, lw=0, label="guideline too low")
        axes.set_title(_TITLES[key])
    return _finish(figure, panels, "Ranges at or above", _LOWEST_COUNT)


def _overlaid(runs: Sequence[Series[SpectrumResult]]) -> Figure:
    figure, (axes,) = new_figure("Load ranges at the strut in a lifetime; dashed, each FSICR guideline")
    for result, label, ink in runs:
        axes.plot(convert(result.chosen.levels, "kN"), result.exceedances, color=ink, linewidth=1.6, label=label)
        _guideline(axes, result, color=ink)
    return _finish(figure, [axes], "Ranges at or above", _LOWEST_COUNT)


def _blocks(curves: Sequence[tuple[str, Scenario]], title: str) -> Figure:
    figure, (axes,) = new_figure(title)
    for index, (label, scenario) in enumerate(curves):
        edges = convert(np.concatenate([[0.0], scenario.block_ranges[::-1]]), "kN")
        axes.stairs(scenario.block_cycles[::-1], edges, color=colour(index), linewidth=1.2, label=label)
    return _finish(figure, [axes], "Cycles in the block", _FEWEST_CYCLES)


def _guideline(axes: Axes, result: SpectrumResult, **style: Any) -> None:
    axes.plot([0.0, convert(result.guideline.maximum, "kN")], [result.guideline.total_loads, 1.0], **LIMIT | style)


def _finish(figure: Figure, panels: Sequence[Axes], counted: str, lowest: float) -> Figure:
    for axes in panels:
        axes.set_ylabel(counted)
        legend(axes, loc="upper right")
    panels[-1].set(yscale="log", xlabel="Load range [kN]", xlim=(0.0, None), ylim=(lowest, 3.0 * panels[-1].dataLim.y1))
    return figure
