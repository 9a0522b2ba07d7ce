"""Figures of the component checks: utilisations, the pyramid of strength, and shaft fatigue."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from icemill.plots.drawing import bar_places, legend, name_rows, new_figure, overlay
from icemill.plots.style import LIMIT, colour, look, shorten
from icemill.results.base import FAIL, NOT_CHECKED
from icemill.results.checks import ChecksResult, ShaftFatigue, TransitDamage
from icemill.views.units import convert, show_utilisation

_MOST_BARS = 40
_LONGEST_BAR = 2.0
_MOST_PANELS = 8

# A bar's length, the text at its end, and whether it fails.
Bar = tuple[float, str, bool]
# Draws one result's shaft in a colour. The text starts each of its labels.
Panel = Callable[[Axes, ShaftFatigue, str, str], None]


@look()
def figures(results: Sequence[ChecksResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The figures by name. Several results stand side by side in each."""
    drawn = {"utilisations": _utilisations(results)}
    if any(step.reserve for result in results for step in result.pyramid):
        drawn["pyramid"] = _pyramid(results)
    if any(shafts := [{shaft.name: shaft for shaft in result.shafts} for result in results]):
        drawn["shaft-fatigue"] = _shaft_panels(shafts, "Rule spectrum on the S-N curve", _on_curve)
    if any(counted := [{name: shaft for name, shaft in row.items() if shaft.transit} for row in shafts]):
        drawn["rainflow"] = _shaft_panels(counted, "One transit's cycles beside the rule spectrum", _beside_rule)
    for figure in drawn.values() if len(results) > 1 else ():
        runs = overlay(results, labels, 120)
        texts = [f"{number}: {run.label}" for number, run in enumerate(runs, start=1)]
        figure.set_figheight(figure.get_figheight() + 0.2 * len(runs))
        figure.legend([Patch(color=run.colour) for run in runs], texts, loc="outside lower center")
    return drawn


def _utilisations(results: Sequence[ChecksResult]) -> Figure:
    rows = [{one.name: _bar(one.utilisation, one.status, one.status == FAIL) for one in run.checks} for run in results]
    made = (check for result in results for check in result.checks if check.status != NOT_CHECKED)
    names = list(dict.fromkeys(check.name for check in sorted(made, key=lambda check: check.rank)))
    figure, axes = _bars(names[:_MOST_BARS], rows, "Utilisations", _LONGEST_BAR)
    axes.set(title=_scope(results, len(names)), xlabel="Utilisation (passes up to 1)")
    return figure


def _scope(results: Sequence[ChecksResult], checked: int) -> str:
    """What the bars cover, and how many checks have none."""
    shown = f"The worst {_MOST_BARS} of {checked} checked" if checked > _MOST_BARS else f"{checked} checked"
    if len(results) > 1:
        counts = (f"{result.count(NOT_CHECKED)} in result {place}" for place, result in enumerate(results, 1))
        return f"{shown}. Not checked: {', '.join(counts)}"
    (result,) = results
    return f"{result.verdict.upper()}. {shown}: {result.count(FAIL)} failed. {result.count(NOT_CHECKED)} not checked"


def _pyramid(results: Sequence[ChecksResult]) -> Figure:
    rows = [{one.name: _bar(one.reserve, NOT_CHECKED, (one.reserve or 1) < 1) for one in r.pyramid} for r in results]
    names = list(dict.fromkeys(name for row in rows for name in row))
    figure, axes = _bars(names[:_MOST_BARS], rows, "Pyramid of strength", 2 * _LONGEST_BAR)
    axes.set_xlabel("Blade force at which the part yields, over F_ex (at least 1)")
    return figure


def _bar(value: float | None, otherwise: str, fails: bool) -> Bar:
    return value or 0.0, otherwise if value is None else show_utilisation(value), fails


def _bars(names: list[str], rows: list[dict[str, Bar]], title: str, longest: float) -> tuple[Figure, Axes]:
    figure, (axes,) = new_figure(title, height=1.5, per_row=len(names) * (0.08 + 0.14 * len(rows)))
    reach, backing = 1.0, {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
    for index, row in enumerate(rows):
        bars = [row.get(name, (0.0, "", False)) for name in names]
        lengths = [min(value, longest) for value, _, _ in bars]
        fills = [colour(1 if fails and len(rows) == 1 else index) for _, _, fails in bars]
        places, height = bar_places(range(len(names)), index, len(rows))
        drawn = axes.barh(places, lengths, height, color=fills)
        axes.bar_label(drawn, [text for _, text, _ in bars], padding=3, fontsize=7.5, bbox=backing)
        reach = max([reach, *lengths])
    axes.axvline(1.0, zorder=2, **LIMIT)
    axes.set_xlim(0, 1.12 * reach)
    name_rows(axes, [shorten(name, 60) for name in names], fontsize=8)
    return figure, axes


def _shaft_panels(shafts: list[dict[str, ShaftFatigue]], title: str, draw: Panel) -> Figure:
    """One panel to a shaft, for the most damaged ones."""
    worst_first = sorted((shaft for row in shafts for shaft in row.values()), key=lambda shaft: -shaft.damage)
    names = list(dict.fromkeys(shaft.name for shaft in worst_first))
    title += f" (the worst {_MOST_PANELS} of {len(names)} shafts)" if len(names) > _MOST_PANELS else ""
    figure, panels = new_figure(title, min(len(names), _MOST_PANELS), min(len(names), 2), height=1.0, per_row=3.1)
    for axes, name in zip(panels, names, strict=False):
        for index, row in enumerate(shafts):
            if name in row:
                draw(axes, row[name], colour(index), f"{index + 1}: " if len(shafts) > 1 else "")
        axes.set(title=shorten(name, 50), xscale="log", xlabel="Cycles at or above", ylabel="Shear amplitude [MPa]")
        axes.set_ylim(0, (1.15 + 0.15 * len(shafts)) * axes.get_ylim()[1])
        legend(axes, loc="upper right", fontsize=7.5)
    return figure


def _steps(axes: Axes, load: ShaftFatigue | TransitDamage, label: str, **style: Any) -> None:
    counts = np.cumsum(load.cycles)
    x, y = np.r_[min(1.0, counts[0]), counts, counts[-1]], convert(np.r_[load.stresses[0], load.stresses, 0.0], "MPa")
    axes.plot(x, y, drawstyle="steps-pre", label=f"{label} Miner sum {load.damage:.2g}", **style)


def _on_curve(axes: Axes, shaft: ShaftFatigue, ink: str, prefix: str) -> None:
    _steps(axes, shaft, f"{prefix}rule spectrum,", color=ink)
    for curve, dashes in zip(shaft.curves, ("--", ":"), strict=False):
        # The curve is straight in log-log, so it bends on this linear stress axis.
        cycles = np.unique(np.r_[np.geomspace(curve.cycles[0], curve.cycles[-1], 120), curve.cycles])
        stresses = np.exp(np.interp(np.log(cycles), np.log(curve.cycles), np.log(curve.stresses)))
        safeties = "/".join(f"{safety:g}" for safety in dict.fromkeys(curve.safeties))
        label = "" if prefix else f"S-N curve, safety {safeties} (sum {curve.damage:.2g})"
        axes.plot(cycles, convert(stresses, "MPa"), dashes, color=ink if prefix else LIMIT["color"], label=label)


def _beside_rule(axes: Axes, shaft: ShaftFatigue, ink: str, prefix: str) -> None:
    _steps(axes, shaft, f"{prefix}rule, whole life:", color=ink)
    if shaft.transit and shaft.transit.cycles.size:
        style = {"color": ink, "linestyle": "--"} if prefix else {"color": colour(1)}
        _steps(axes, shaft.transit, f"{prefix}one transit:", **style)
