"""Figures of a lifetime load spectrum: exceedance against the guideline, and the fatigue blocks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.models.numeric import Array
from icemill.plots.legends import legend
from icemill.plots.style import LIMIT, colour, new_figure, shorten, styled
from icemill.results.spectrum import Scenario, SpectrumResult
from icemill.views.units import convert

_TITLES = {"none": "No magnification", "typical": "Typical", "worst": "Worst", "table": "Own table"}
_LABEL_LENGTH = 40
_LOWEST_COUNT = 0.5
_FEWEST_CYCLES = 0.05


@styled
def figures(results: Sequence[SpectrumResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The figures by name. One result shows every scenario; several show the leading scenario of each."""
    if len(results) > 1:
        named = [
            f"{shorten(label, _LABEL_LENGTH)} ({r.magnification})" for r, label in zip(results, labels, strict=True)
        ]
        curves = [(label, result.chosen) for result, label in zip(results, named, strict=True)]
        return {"exceedance": _overlay(results, named), "blocks": _blocks(curves, "Fatigue blocks")}
    result = results[0]
    name = shorten(result.basis.case_name, 60)
    curves = [(_TITLES[key], scenario) for key, scenario in result.scenarios.items()]
    return {"exceedance": _scenarios(result, name), "blocks": _blocks(curves, f"{name}: Fatigue blocks")}


def _scenarios(result: SpectrumResult, name: str) -> Figure:
    count = len(result.scenarios)
    title = f"{name}: Load ranges at the strut in a lifetime"
    figure, panels = new_figure(count, title=title, size=(9.0, 1.0 + 2.8 * count), sharex=True, sharey=True)
    for axes, (key, scenario) in zip(panels, result.scenarios.items(), strict=True):
        _curve(axes, scenario, scenario.exceedances, "all loads", color="black", linewidth=2.2)
        _curve(axes, scenario, scenario.blade_exceedances, "blade loads", color=colour(5))
        _curve(axes, scenario, scenario.body_exceedances, "body impacts", color=colour(4))
        _curve(axes, scenario, scenario.weibull, "Weibull through the largest range", color=colour(2), linestyle=":")
        _guideline(axes, result, "FSICR guideline", **LIMIT)
        for low, high in scenario.guideline_too_low:
            span = convert(low, "kN"), convert(high, "kN")
            axes.axvspan(*span, color=colour(1), alpha=0.12, lw=0, label="guideline too low")
        axes.set(title=_TITLES[key], ylabel="Ranges at or above")
        legend(axes, loc="upper right")
    _frame(panels[-1])
    return figure


def _overlay(results: Sequence[SpectrumResult], labels: Sequence[str]) -> Figure:
    figure, (axes,) = new_figure(title="Load ranges at the strut in a lifetime; dashed, each FSICR guideline")
    for index, (result, label) in enumerate(zip(results, labels, strict=True)):
        _curve(axes, result.chosen, result.exceedances, label, color=colour(index), linewidth=1.6)
        _guideline(axes, result, "", **(LIMIT | {"color": colour(index)}))
    axes.set_ylabel("Ranges at or above")
    _frame(axes)
    legend(axes, loc="upper right")
    return figure


def _blocks(curves: Sequence[tuple[str, Scenario]], title: str) -> Figure:
    figure, (axes,) = new_figure(title=title)
    for index, (label, scenario) in enumerate(curves):
        edges = convert(np.concatenate([[0.0], scenario.block_ranges[::-1]]), "kN")
        axes.stairs(scenario.block_cycles[::-1], edges, color=colour(index), linewidth=1.2, label=label)
    axes.set_ylabel("Cycles in the block")
    _frame(axes, _FEWEST_CYCLES)
    legend(axes, loc="upper right")
    return figure


def _curve(axes: Axes, scenario: Scenario, counts: Array, label: str, **style: object) -> None:
    axes.plot(convert(scenario.levels, "kN"), counts, label=label)[0].set(**style)


def _guideline(axes: Axes, result: SpectrumResult, label: str, **style: object) -> None:
    ends = [0.0, convert(result.guideline.maximum, "kN")]
    axes.plot(ends, [result.guideline.total_loads, 1.0], label=label)[0].set(**style)


def _frame(axes: Axes, lowest: float = _LOWEST_COUNT) -> None:
    highest = axes.dataLim.y1
    axes.set(yscale="log", xlabel="Load range [kN]", xlim=(0.0, None), ylim=(lowest, 3.0 * highest))
