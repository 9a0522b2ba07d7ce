"""The rules' excitation, and the histories of the runs that govern."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from icemill.models.numeric import Array
from icemill.plots.legends import legend, shared_legend
from icemill.plots.style import LIMIT, colour, new_figure, shorten, thin
from icemill.results.torsion import RunHistory, TorsionResult
from icemill.views.units import convert, show

# Torques that stay within this share of their peak of each other would be drawn over each other.
_ALIKE = 0.03


def excitation_figure(results: dict[str, TorsionResult]) -> Figure:
    """Each case's ice torque against the propeller's angle."""
    figure, panels = new_figure(2, 2, title="Ice torque on the propeller", size=(9.0, 5.4), sharex=True, sharey=True)
    for index, (label, result) in enumerate(results.items()):
        for axes, case in zip(panels, result.excitation, strict=True):
            name = shorten(label, 48) if len(results) > 1 else "Ice torque"
            axes.plot(
                case.angle / math.tau, convert(case.torque, "kN·m"), linewidth=1.0, color=colour(index), label=name
            )
            shape = f": C_q = {case.factor:g}, α_i = {show(case.duration, '°', decimals=0)}"
            axes.set_title(f"Case {case.case}{shape if len(results) == 1 else ''}")
            if len(results) == 1:
                axes.axhline(convert(result.q_max, "kN·m"), label=f"Q_max = {show(result.q_max, 'kN·m')}", **LIMIT)
            axes.margins(x=0)
    panels[0].set_ylim(bottom=0)
    for axes in panels[::2]:
        axes.set_ylabel("Torque [kN·m]")
    for axes in panels[2:]:
        axes.set_xlabel("Revolutions since the first impact")
    shared_legend(figure, panels)
    return figure


def histories_figure(results: dict[str, TorsionResult]) -> Figure:
    """A column to each governing run of one result, or each result's first overlaid."""
    first = next(iter(results.values()))
    count = len(first.histories) if len(results) == 1 else 1
    figure, panels = new_figure(
        3, count, title="Governing runs", size=(9.0, 7.4), sharex="col", sharey="row", height_ratios=[2, 1.2, 1]
    )
    columns = [panels[column::count] for column in range(count)]
    if len(results) == 1:
        for column, history in zip(columns, first.histories, strict=True):
            _one_run(column, history, first)
    else:
        for index, (label, result) in enumerate(results.items()):
            _overlaid_run(panels, result, label, colour(index))
    geared = any(spring.speed_ratio != 1 for result in results.values() for spring in result.springs.values())
    quantities = f"Spring torque{', referred' * geared} [kN·m]", "At the propeller [kN·m]", "Mean speed [rpm]"
    for axes, quantity in zip(columns[0], quantities, strict=True):
        axes.set_ylabel(quantity)
    for column in columns:
        column[-1].set_xlabel("Time since the first impact [s]")
        column[-1].set_xlim(left=0)
        legend(column[0], loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1, alignment="left")
    columns[0][-1].set_ylim(bottom=0)
    for column, history in zip(columns, first.histories, strict=False):
        if len(results) == 1 and (box := column[0].get_legend()):
            box.set_title(_describe(history), FontProperties(weight="bold", size=8))
    shared_legend(figure, [columns[0][1]])
    return figure


def _one_run(column: list[Axes], history: RunHistory, result: TorsionResult) -> None:
    springs, loads, speed = column
    lines: list[tuple[Array, list[str]]] = []
    for name, torque in history.spring_torques.items():
        referred = torque * result.springs[name].speed_ratio
        alike = [names for drawn, names in lines if abs(drawn - referred).max() < _ALIKE * abs(drawn).max()]
        if alike:
            alike[0].append(shorten(name, 32))
        else:
            lines.append((referred, [shorten(name, 32)]))
    for index, (referred, names) in enumerate(lines):
        _draw(springs, history, referred, "kN·m", color=colour(index), label="\n≈ ".join(names), zorder=3 - index / 10)
    _draw(loads, history, history.ice_torque, "kN·m", color=colour(5), label="Ice torque")
    _draw(loads, history, history.drive_torque, "kN·m", color=colour(6), label="Drive's mean torque")
    _draw(speed, history, history.mean_speed, "rpm", color=colour(6))


def _overlaid_run(column: list[Axes], result: TorsionResult, label: str, shade: str) -> None:
    history, spring = result.histories[0], result.governing.spring
    name = f"{shorten(label, 48)}: {shorten(spring, 32)}, {_describe(history)}"
    referred = history.spring_torques[spring] * result.springs[spring].speed_ratio
    _draw(column[0], history, referred, "kN·m", color=shade, label=name, alpha=0.8)
    _draw(column[1], history, history.ice_torque, "kN·m", color=shade, label="Ice torque", alpha=0.4)
    _draw(column[1], history, history.drive_torque, "kN·m", color=shade, label="Drive's mean torque")
    _draw(column[2], history, history.mean_speed, "rpm", color=shade)


def _draw(axes: Axes, history: RunHistory, values: Array, unit: str, **style: Any) -> None:
    axes.plot(*thin(history.time, convert(values, unit)), linewidth=0.9, **style)
    axes.margins(x=0)


def _describe(history: RunHistory) -> str:
    phase = "" if history.phase is None else f", phase {show(history.phase, '°', decimals=0)}"
    return f"{history.run} from {show(history.start_speed, 'rpm')}{phase}"
