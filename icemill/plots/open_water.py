"""Figures of the steady vibration in open water, against propeller speed."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.speed_panels import MOST_PANELS, finish_panels, most_loaded, speed_panels
from icemill.plots.style import DASHES, LIMIT, colour, shorten, styled
from icemill.results.open_water import Condition, OpenWaterResponse, ShaftStress
from icemill.views.units import convert
from icemill.views.words import shaft_label


@styled
def open_water_figures(responses: Sequence[OpenWaterResponse], labels: Sequence[str]) -> dict[str, Figure]:
    """Stresses against their limits, torques order by order, and coupling loads. Limits are the first response's."""
    normal = responses[0].conditions[0]
    figures = {"open-water-orders": _orders(responses, labels)}
    if normal.stresses:
        figures["open-water-stress"] = _stresses(responses, labels)
    if normal.couplings:
        figures["open-water-couplings"] = _couplings(responses, labels)
    return figures


def _curves(
    responses: Sequence[OpenWaterResponse], labels: Sequence[str]
) -> Iterator[tuple[OpenWaterResponse, Condition, dict[str, Any]]]:
    """Each condition of each response, with the style of its line."""
    for run, (response, label) in enumerate(zip(responses, labels, strict=True)):
        for index, condition in enumerate(response.conditions):
            alone = {"color": colour(index), "label": condition.name, "zorder": 3 - index / 10}
            overlaid = {
                "color": colour(run),
                "linestyle": DASHES[index],
                "label": f"{shorten(label, 36)}: {condition.name}",
            }
            yield response, condition, alone if len(responses) == 1 else overlaid


def _stresses(responses: Sequence[OpenWaterResponse], labels: Sequence[str]) -> Figure:
    normal = responses[0].conditions[0]
    # Shafts with limits come first; of the others, as of a crankshaft's throws, only the worst is shown.
    limited = sorted((s for s in normal.stresses if s.utilisation is not None), key=lambda s: -(s.utilisation or 0.0))
    others = sorted((s for s in normal.stresses if s.utilisation is None), key=lambda s: -s.peak)
    shafts = (limited + others[: 1 if limited else None])[:MOST_PANELS]
    figure, panels = speed_panels([shaft_label(shaft, normal) for shaft in shafts], "Vibratory stress in open water")
    for axes, shaft in zip(panels, shafts, strict=True):
        for response, condition, style in _curves(responses, labels):
            for same in (s for s in condition.stresses if (s.spring, s.diameter) == (shaft.spring, shaft.diameter)):
                axes.plot(convert(response.speeds, "rpm"), convert(same.stress, "MPa"), **style)
        _limits(axes, responses[0], shaft)
        axes.set_ylabel("Stress amplitude [MPa]")
    return finish_panels(figure, panels)


def _limits(axes: Axes, response: OpenWaterResponse, shaft: ShaftStress) -> None:
    if shaft.continuous_limit is None or shaft.transient_limit is None:
        return
    speeds = convert(response.speeds, "rpm")
    axes.plot(speeds, convert(shaft.continuous_limit, "MPa"), label="τ_C, continuous", **LIMIT)
    if np.isfinite(shaft.transient_limit).sum() > 1:
        axes.plot(speeds, convert(shaft.transient_limit, "MPa"), ":", label="τ_T, passing", color=LIMIT["color"])
    shaded: list[tuple[float, float]] = []
    for index, condition in enumerate(response.conditions):
        for ends in (ends for ends in condition.barred_ranges if not _within(ends, shaded)):
            low, high = np.clip(convert(np.array(ends), "rpm"), speeds[0], speeds[-1])
            axes.axvspan(low, high, color=colour(index), alpha=0.12, linewidth=0, label=f"barred: {condition.name}")
            shaded.append(ends)


def _within(ends: tuple[float, float], ranges: list[tuple[float, float]]) -> bool:
    """Whether a range would add nothing visible to one of these."""
    return any(ends[0] > 0.995 * low and ends[1] < 1.005 * high for low, high in ranges)


def _orders(responses: Sequence[OpenWaterResponse], labels: Sequence[str]) -> Figure:
    first = responses[0]
    loads = {name: spring.peak * spring.speed_ratio for name, spring in first.conditions[0].springs.items()}
    names = most_loaded(loads, 4)
    figure, panels = speed_panels(names, "Vibratory torque in open water, normal running")
    colours: dict[str, int] = {}
    for axes, name in zip(panels, names, strict=True):
        for run, (response, label) in enumerate(zip(responses, labels, strict=True)):
            if spring := response.conditions[0].springs.get(name):
                ink, text = ("black", "all orders") if len(responses) == 1 else (colour(run), shorten(label, 48))
                axes.plot(convert(response.speeds, "rpm"), convert(spring.torque, "kN·m"), color=ink, label=text)
        orders = first.orders[name]
        for order, torque in zip(orders.names, orders.torques, strict=True) if len(responses) == 1 else ():
            count = colours.setdefault(order, len(colours))
            style: dict[str, Any] = {
                "color": colour(count % 6),
                "linestyle": DASHES[count // 6 % 4],
                "linewidth": 0.9,
                "label": order,
            }
            axes.plot(convert(first.speeds, "rpm"), convert(torque, "kN·m"), **style)
        axes.set_ylabel("Torque amplitude [kN·m]")
    return finish_panels(figure, panels)


def _couplings(responses: Sequence[OpenWaterResponse], labels: Sequence[str]) -> Figure:
    couplings = dict(list(responses[0].conditions[0].couplings.items())[:MOST_PANELS])
    titles = [name for name in couplings for _ in range(2)]
    figure, panels = speed_panels(titles, "Couplings and dampers in open water")
    for (name, first), left, right in zip(couplings.items(), panels[::2], panels[1::2], strict=True):
        for response, condition, style in _curves(responses, labels):
            if load := condition.couplings.get(name):
                left.plot(convert(response.speeds, "rpm"), convert(load.torque, "kN·m"), **style)
                right.plot(convert(response.speeds, "rpm"), convert(load.heat, "kW"), **style)
        for axes, limit, unit in ((left, first.permissible_torque, "kN·m"), (right, first.permissible_heat, "kW")):
            axes.set_ylabel(f"{'Heat' if axes is right else 'Torque amplitude'} [{unit}]")
            if limit is not None:
                axes.axhline(convert(limit, unit), label="maker's limit", **LIMIT)
    return finish_panels(figure, panels)
