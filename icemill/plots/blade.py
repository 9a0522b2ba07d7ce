"""Figures of a blade section in ice: its pressure and shear, the stress in its edge, and block impacts."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.drawing import Series, legend, new_figure, overlay
from icemill.plots.style import ICE, LIMIT, look, shorten
from icemill.results.blade import BladeResult, BlockStrike
from icemill.views.units import convert

_BLUNT: dict[str, Any] = {"color": "#888888", "linewidth": 1.0, "zorder": 1.5}
_Runs = list[Series[BladeResult]]


@look()
def figures(results: Sequence[BladeResult], labels: Sequence[str]) -> dict[str, Figure]:
    """The figures by name. Several results are overlaid, one colour to each."""
    runs = [run._replace(label=f"{run.label}: " if len(results) > 1 else "") for run in overlay(results, labels, 40)]
    name = f"{shorten(results[0].basis.case_name, 60)}: " if len(results) == 1 else ""
    drawn = {"pressure": _pressure(runs, name), "edge": _edge(runs, name)}
    if any(result.impacts for result in results):
        drawn["impact"] = _impacts(runs, name)
    return drawn


def _pressure(runs: _Runs, name: str) -> Figure:
    figure, (shape, pressure, shear) = new_figure(f"{name}Ice on the leading edge", 3, height=9.5, per_row=0)
    for result, prefix, ink in runs:
        x = convert(result.shape.x, "mm")
        shape.plot(x, convert(result.shape.suction, "mm"), color=ink, label=f"{prefix}k_profile {result.k_profile:.3f}")
        shape.plot(x, convert(result.shape.pressure, "mm"), "--", color=ink)
        for side_name, style in ("suction", "-"), ("pressure", "--"):
            side, label = result.sides[side_name], f"{prefix}{side_name} side"
            pressure.plot(side.place, convert(side.pressure, "MPa"), style, color=ink, label=label)
            shear.plot(side.place, convert(side.shear, "MPa"), style, color=ink)
    _references(runs[0].result, runs[0].label, shape, pressure, shear)
    shape.set(xlabel="Distance from the leading edge [mm]", ylabel="Offset, not to scale [mm]")
    for axes, quantity in (pressure, "Pressure"), (shear, "Shear"):
        axes.set(xlabel="ζ, from the edge to the end of contact", ylabel=f"{quantity} [MPa]", xlim=(-0.01, 1.0))
        axes.set_ylim(bottom=0.0)
    legend(shape, loc="center")
    legend(pressure, loc="upper right")
    return figure


def _references(result: BladeResult, prefix: str, shape: Axes, pressure: Axes, shear: Axes) -> None:
    blunt, label = result.sides["blunt"], f"{prefix}blunt section"
    for sign in (1.0, -1.0):
        shape.plot(convert(result.shape.x, "mm"), sign * convert(result.shape.blunt, "mm"), label=label, **_BLUNT)
    shape.axvspan(0.0, convert(blunt.x[-1], "mm"), color=ICE, zorder=0, label="contact")
    pressure.plot(blunt.place, convert(blunt.pressure, "MPa"), label=label, **_BLUNT)
    pressure.plot(blunt.place, convert(blunt.published_pressure, "MPa"), "k:", label=f"{prefix}published curve")
    shear.plot(blunt.place, convert(blunt.shear, "MPa"), **_BLUNT)


def _edge(runs: _Runs, name: str) -> Figure:
    figure, (stress, thickness) = new_figure(f"{name}Strength of the edge", 2, sharex=True)
    for result, prefix, ink in runs:
        edge = result.edge
        for axes, values, unit, dashes, label in (
            (stress, edge.stress, "MPa", "-", "bending stress"),
            (stress, edge.published_stress, "MPa", ":", "under published curve"),
            (thickness, edge.thickness, "mm", "-", "section"),
            (thickness, edge.thinnest_edge, "mm", "--", "thinnest that passes"),
            (thickness, edge.required_thickness, "mm", ":", "needed locally"),
        ):
            if values is not None:
                axes.plot(convert(edge.x, "mm"), convert(values, unit), dashes, color=ink, label=prefix + label)
        if edge.limit is not None:
            stress.axhline(convert(edge.limit, "MPa"), label="0.8 σ_0.2", **LIMIT)
    stress.set(ylabel="Stress [MPa]", ylim=(0.0, 1.05 * stress.get_ylim()[1]))
    thickness.set(xlabel="Distance from the leading edge [mm]", ylabel="Thickness [mm]", xlim=(0, None), ylim=(0, None))
    legend(stress)
    legend(thickness)
    return figure


def _impacts(runs: _Runs, name: str) -> Figure:
    parts = list(dict.fromkeys(part for result, _, _ in runs for part in result.impacts))
    figure, panels = new_figure(f"{name}Impact of an ice block", len(parts), len(parts))
    for part, axes in zip(parts, panels, strict=True):
        for result, prefix, ink in runs:
            if part in result.impacts:
                _strike(axes, result.impacts[part], prefix, ink)
        axes.set(title=part.capitalize(), xlabel="Speed [kn]", ylabel="Peak force [MN]", xlim=(0, None), ylim=(0, None))
        legend(axes)
    return figure


def _strike(axes: Axes, strike: BlockStrike, prefix: str, ink: str) -> None:
    speeds = convert(strike.speeds, "kn")
    axes.plot(speeds, convert(strike.force, "MN"), color=ink, label=f"{prefix}energy balance")
    if strike.sharp_force is not None and strike.blunt_force is not None:
        sharp, blunt = convert(strike.sharp_force, "MN"), convert(strike.blunt_force, "MN")
        axes.fill_between(speeds, sharp, blunt, color=ink, alpha=0.15, lw=0, label=f"{prefix}sharp to blunt block")
    if strike.rule_force is not None:
        axes.plot(speeds, convert(strike.rule_force, "MN"), "--", color=ink, label=f"{prefix}rule F_ti")
