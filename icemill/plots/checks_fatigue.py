"""Each shaft's load spectrum on its S-N curve, and a transit's rainflow cycles beside it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.models.numeric import Array
from icemill.plots.legends import legend, name_results
from icemill.plots.style import colour, new_panels, shorten
from icemill.results.checks import ChecksResult, ShaftFatigue
from icemill.views.units import convert

_MOST_PANELS = 8

# Draws one result's shaft in a colour. The text starts each of its labels.
Panel = Callable[[Axes, ShaftFatigue, str, str], None]


def fatigue_figures(results: Sequence[ChecksResult], labels: Sequence[str]) -> dict[str, Figure]:
    """One panel to a shaft, for the most damaged ones."""
    shafts = [{shaft.name: shaft for shaft in result.shafts} for result in results]
    counted = [{name: shaft for name, shaft in row.items() if shaft.transit} for row in shafts]
    drawn = {}
    if any(shafts):
        drawn["shaft-fatigue"] = _panels(shafts, labels, "Rule spectrum on the S-N curve", _on_curve)
    if any(counted):
        drawn["rainflow"] = _panels(counted, labels, "One transit's cycles beside the rule spectrum", _beside_rule)
    return drawn


def _panels(shafts: list[dict[str, ShaftFatigue]], labels: Sequence[str], title: str, draw: Panel) -> Figure:
    worst_first = sorted((shaft for row in shafts for shaft in row.values()), key=lambda shaft: -shaft.damage)
    names = list(dict.fromkeys(shaft.name for shaft in worst_first))
    title += f" (the worst {_MOST_PANELS} of {len(names)} shafts)" if len(names) > _MOST_PANELS else ""
    names = names[:_MOST_PANELS]
    rows, columns = -(-len(names) // 2), min(len(names), 2)
    figure, panels = new_panels(len(names), columns, title=title, size=(9.0, 1.0 + 3.1 * rows))
    for axes, name in zip(panels, names, strict=True):
        for index, row in enumerate(shafts):
            if name in row:
                draw(axes, row[name], colour(index), f"{index + 1}: " if len(shafts) > 1 else "")
        axes.set(title=shorten(name, 50), xscale="log", xlabel="Cycles at or above", ylabel="Shear amplitude [MPa]")
        axes.set_ylim(0, (1.15 + 0.15 * len(shafts)) * axes.get_ylim()[1])
        legend(axes, loc="upper right", fontsize=7.5)
    name_results(figure, labels)
    return figure


def _steps(axes: Axes, cycles: Array, stresses: Array, **style: Any) -> None:
    counts = np.cumsum(cycles)
    start = min(1.0, counts[0])
    x, y = np.r_[start, counts, counts[-1]], convert(np.r_[stresses[0], stresses, 0.0], "MPa")
    axes.plot(x, y, drawstyle="steps-pre", **style)


def _on_curve(axes: Axes, shaft: ShaftFatigue, shade: str, prefix: str) -> None:
    _steps(
        axes, shaft.cycles, shaft.stresses, color=shade, label=f"{prefix}rule spectrum, Miner sum {shaft.damage:.2g}"
    )
    for curve, dashes in zip(shaft.curves, ("--", ":"), strict=False):
        # The curve is straight in log-log, so it bends on this linear stress axis.
        cycles = np.unique(np.r_[np.geomspace(curve.cycles[0], curve.cycles[-1], 120), curve.cycles])
        stresses = np.exp(np.interp(np.log(cycles), np.log(curve.cycles), np.log(curve.stresses)))
        safeties = "/".join(f"{safety:g}" for safety in dict.fromkeys(curve.safeties))
        label = "" if prefix else f"S-N curve, safety {safeties} (sum {curve.damage:.2g})"
        axes.plot(cycles, convert(stresses, "MPa"), dashes, color=shade if prefix else "#444444", label=label)


def _beside_rule(axes: Axes, shaft: ShaftFatigue, shade: str, prefix: str) -> None:
    _steps(
        axes, shaft.cycles, shaft.stresses, color=shade, label=f"{prefix}rule, whole life: Miner sum {shaft.damage:.2g}"
    )
    if (transit := shaft.transit) and transit.cycles.size:
        style = {"color": shade, "linestyle": "--"} if prefix else {"color": colour(1)}
        _steps(
            axes,
            transit.cycles,
            transit.stresses,
            label=f"{prefix}one transit: Miner sum {transit.damage:.2g}",
            **style,
        )
