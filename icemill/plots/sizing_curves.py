"""The design curves. One result shows each profile in each kind of ice; an overlay shows each case's own curve."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from icemill.plots.legends import legend
from icemill.plots.style import INK, LIMIT, colour, new_figure, shorten
from icemill.results.sizing import DesignCurve, SizingResult
from icemill.views.units import convert, show

_SEA: dict[str, Any] = {"linewidth": 1.6}
_FRESH: dict[str, Any] = {"linewidth": 1.6, "linestyle": (0, (3, 2.5))}
# From SI to kN·m/(MPa·m^2.6), the units of the milling formula.
_COEFFICIENT_SCALE = 1e3


def curves_figure(results: Sequence[SizingResult], labels: Sequence[str]) -> Figure:
    """Overtorque against ship speed and propeller speed, and the ice torque coefficient against advance ratio."""
    alone = len(results) == 1
    title = f"Steady milling at rated power: {shorten(labels[0], 60)}" if alone else "Steady milling at rated power"
    figure, (by_ship, by_shaft, coefficient, key) = new_figure(2, 2, title=title, size=(10.0, 7.4))
    pairs = zip(results, labels, strict=True)
    shown = [(one, label, curve) for one, label in pairs for curve in one.curves if alone or curve.is_case]
    for index, (result, label, curve) in enumerate(shown):
        ink = colour(index)
        # A sharp blade in fresh ice has the very curve of a blunt one in sea ice, and dashes let both show.
        line: dict[str, Any] = {"color": ink} | (_FRESH if alone and curve.ice == "fresh" else _SEA)
        _draw_curve(by_ship, by_shaft, curve, line)
        coefficient.plot(curve.advance_ratio, _COEFFICIENT_SCALE * curve.torque_coefficient, **line)
        name = _name(curve) if alone else shorten(label, 42)
        key.add_line(Line2D([], [], label=name + _permissible(curve), **line))
        if curve.is_case:
            _mark_case(by_ship, by_shaft, result, ink, LIMIT["color"] if alone else ink)
    by_ship.set(xlabel="Ship speed [kn]", ylabel="Overtorque", xlim=(0, None))
    by_shaft.set(xlabel="Propeller speed [rpm]", ylabel="Overtorque", ylim=by_ship.get_ylim())
    coefficient.set(
        xlabel="Advance ratio V/(nD), up to the start of off-design",
        ylabel="Q_ice/(σ D^2.6 K_H) [kN·m/(MPa·m^2.6)]\nwith σ of sea ice",
        xlim=(0, None),
        ylim=(0, None),
    )
    _finish_key(key, results)
    return figure


def _name(curve: DesignCurve) -> str:
    return f"{curve.profile.capitalize()} blade, {curve.ice} ice{' (this case)' if curve.is_case else ''}"


def _permissible(curve: DesignCurve) -> str:
    speed = curve.limit.permissible_speed
    if speed is None:
        off_design = curve.limit.off_design_speed
        return "" if off_design is None else f": off-design from {show(off_design, 'kn')}"
    return f": permissible to {show(speed, 'kn')}" if speed else ": no permissible speed"


def _draw_curve(by_ship: Axes, by_shaft: Axes, curve: DesignCurve, line: dict[str, Any]) -> None:
    """The off-design stretch is dotted, and starts at the last point before it so that a jump shows."""
    ink = line["color"]
    count = int(np.argmax(np.append(curve.angle_of_attack, -1.0) < 0.0))
    for axes, x in ((by_ship, convert(curve.ship_speed, "kn")), (by_shaft, convert(curve.propeller_speed, "rpm"))):
        axes.plot(x[:count], curve.overtorque[:count], **line)
        axes.plot(x[count - 1 :], curve.overtorque[count - 1 :], color=ink, linestyle=":")
    # At constant power all curves lie on one hyperbola, so a mark shows where each begins.
    by_shaft.plot(convert(curve.propeller_speed[0], "rpm"), curve.overtorque[0], "s", color=ink, markersize=4, zorder=4)


def _mark_case(by_ship: Axes, by_shaft: Axes, result: SizingResult, ink: str, limit_ink: str) -> None:
    design = result.steady.design
    for axes, x in ((by_ship, convert(design.ship_speed, "kn")), (by_shaft, convert(design.propeller_speed, "rpm"))):
        axes.plot(x, design.overtorque, "o", color=ink, markerfacecolor="white", markeredgewidth=1.5, zorder=5)
        if result.overtorque_limit is not None:
            axes.axhline(result.overtorque_limit, **LIMIT).set_color(limit_ink)


def _finish_key(key: Axes, results: Sequence[SizingResult]) -> None:
    key.add_line(Line2D([], [], color=INK, linestyle=":", label="Off-design: never permissible"))
    if any(result.overtorque_limit is not None for result in results):
        key.add_line(Line2D([], [], label="The motor's limit", **LIMIT))
    key.add_line(Line2D([], [], color=INK, linestyle="", marker="o", markerfacecolor="white", label="Design speed"))
    key.add_line(Line2D([], [], color=INK, linestyle="", marker="s", markersize=4, label="Ship at rest"))
    key.set_axis_off()
    first = results[0]
    title = f"Ice {show(first.thickness, 'm', digits=3)} thick, {first.contact} contact" if len(results) == 1 else None
    if len(results) == 1:
        key.add_line(Line2D([], [], linestyle="", label="Sharp in fresh ice lies on blunt in sea ice: 0.8 × 1.25 = 1."))
    legend(key, loc="center left", fontsize=9, title=title, alignment="left", labelspacing=0.7)
