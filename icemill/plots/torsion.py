"""Figures of a torsional analysis, or of several overlaid: ice in the time and frequency domains, and open water."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from icemill.models.numeric import Array
from icemill.plots.drawing import Series, add_key, bar_places, legend, name_rows, new_figure, overlay, shared_legend
from icemill.plots.style import DASHES, LIMIT, colour, look, shorten, thin
from icemill.results.open_water import Condition, OpenWaterResponse, ShaftStress
from icemill.results.torsion import GovernedPeaks, IceResponse, RunHistory, SpringIceResponse, TorsionResult
from icemill.views.units import convert, show
from icemill.views.words import shaft_label

# Torques that stay within this share of their peak of each other would be drawn over each other.
_ALIKE = 0.03
# Loads this close are those of twin branches.
_TWINS = 1e-4
_MOST_ROWS, _MOST_SPRINGS, _MOST_PANELS = 40, 4, 6
_MARK: dict[str, Any] = {"linestyle": "none", "zorder": 3}

_Runs = Sequence[Series[TorsionResult]]
_Responses = Sequence[Series[OpenWaterResponse]]


@look()
def figures(results: Sequence[TorsionResult], labels: Sequence[str]) -> dict[str, Figure]:
    distinct = [label if labels.count(label) == 1 else f"{label} ({k})" for k, label in enumerate(labels, 1)]
    runs = overlay(results, distinct)
    drawn = {"excitation": _excitation(runs)}
    if recorded := [run for run in runs if run.result.histories]:
        drawn["histories"] = _histories(recorded)
    drawn["peak-torque"] = _along_line(runs)
    if scanned := [run for run in runs if run.result.scan]:
        drawn["scan"] = _scan(scanned)
    if in_ice := [Series(one.frequency_domain, label, ink) for one, label, ink in runs if one.frequency_domain]:
        drawn["ice-frequency-domain"] = _frequency_domain(in_ice)
    if in_water := [Series(one.open_water, label, ink) for one, label, ink in runs if one.open_water]:
        drawn["open-water-orders"], normal = _orders(in_water), in_water[0].result.conditions[0]
        if normal.stresses:
            drawn["open-water-stress"] = _stresses(in_water)
        if normal.couplings:
            drawn["open-water-couplings"] = _couplings(in_water)
    return drawn


def _is_geared(runs: _Runs) -> bool:
    return any(spring.speed_ratio != 1 for run in runs for spring in run.result.springs.values())


def _excitation(runs: _Runs) -> Figure:
    figure, panels = new_figure("Ice torque on the propeller", 4, 2, height=5.4, per_row=0, sharex=True, sharey=True)
    for result, label, ink in runs:
        name = label if len(runs) > 1 else "Ice torque"
        for axes, case in zip(panels, result.excitation, strict=True):
            axes.plot(case.angle / math.tau, convert(case.torque, "kN·m"), linewidth=1.0, color=ink, label=name)
            shape = f": C_q = {case.factor:g}, α_i = {show(case.duration, '°', decimals=0)}"
            axes.set(title=f"Case {case.case}{shape if len(runs) == 1 else ''}", xmargin=0)
            if len(runs) == 1:
                axes.axhline(convert(result.q_max, "kN·m"), label=f"Q_max = {show(result.q_max, 'kN·m')}", **LIMIT)
    for left, bottom in zip(panels[::2], panels[2:], strict=True):
        left.set(ylabel="Torque [kN·m]", ylim=(0, None))
        bottom.set_xlabel("Revolutions since the first impact")
    return shared_legend(figure, panels)


def _histories(runs: _Runs) -> Figure:
    """A column to each governing run of one result, or each result's first overlaid."""
    first = runs[0].result
    count = len(first.histories) if len(runs) == 1 else 1
    grid: dict[str, Any] = {"sharex": "col", "sharey": "row", "height_ratios": [2, 1.2, 1]}
    figure, panels = new_figure("Governing runs", 3 * count, count, height=7.4, per_row=0, **grid)
    columns = [panels[column::count] for column in range(count)]
    for run in runs if len(runs) > 1 else ():
        _overlaid_run(panels, *run)
    for column, history in zip(columns, first.histories, strict=False):
        if len(runs) == 1:
            _one_run(column, history, first)
        column[-1].set(xlabel="Time since the first impact [s]", xlim=(0, None))
        box = legend(column[0], loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1, alignment="left")
        if box and len(runs) == 1:
            box.set_title(_describe(history), FontProperties(weight="bold", size=8))
    springs, loads, speed = columns[0]
    springs.set_ylabel(f"Spring torque{', referred' * _is_geared(runs)} [kN·m]")
    loads.set_ylabel("At the propeller [kN·m]")
    speed.set(ylabel="Mean speed [rpm]", ylim=(0, None))
    return shared_legend(figure, [loads])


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
        label, depth = "\n≈ ".join(names), 3 - index / 10
        _draw_history(springs, history, referred, "kN·m", color=colour(index), label=label, zorder=depth)
    _draw_history(loads, history, history.ice_torque, "kN·m", color=colour(5), label="Ice torque")
    _draw_history(loads, history, history.drive_torque, "kN·m", color=colour(6), label="Drive's mean torque")
    _draw_history(speed, history, history.mean_speed, "rpm", color=colour(6))


def _overlaid_run(column: list[Axes], result: TorsionResult, label: str, ink: str) -> None:
    history, spring = result.histories[0], result.governing.spring
    name = f"{label}: {shorten(spring, 32)}, {_describe(history)}"
    referred = history.spring_torques[spring] * result.springs[spring].speed_ratio
    _draw_history(column[0], history, referred, "kN·m", color=ink, label=name, alpha=0.8)
    _draw_history(column[1], history, history.ice_torque, "kN·m", color=ink, label="Ice torque", alpha=0.4)
    _draw_history(column[1], history, history.drive_torque, "kN·m", color=ink, label="Drive's mean torque")
    _draw_history(column[2], history, history.mean_speed, "rpm", color=ink)


def _draw_history(axes: Axes, history: RunHistory, values: Array, unit: str, **style: Any) -> None:
    axes.plot(*thin(history.time, convert(values, unit)), linewidth=0.9, **style)
    axes.margins(x=0)


def _describe(history: RunHistory) -> str:
    phase = "" if history.phase is None else f", phase {show(history.phase, '°', decimals=0)}"
    return f"{history.run} from {show(history.start_speed, 'rpm')}{phase}"


def _along_line(runs: _Runs) -> Figure:
    """Q_peak and Q_Amax of each spring. They are referred to the propeller, so that a gear makes no step."""
    # A viscous damper has no elastic torque to draw.
    chosen = {name for one, _, _ in runs for name in one.most_loaded(_MOST_ROWS) if one.springs[name].q_peak}
    names = list(dict.fromkeys(name for run in runs for name in run.result.springs if name in chosen))
    title = "Torque along the line" + ", referred to the propeller" * _is_geared(runs)
    figure, panels = new_figure(title, 2, 2, per_row=0.22 * len(names), sharey=True, width_ratios=[3, 2])
    for axes, quantity in zip(panels, ("Q_peak", "Q_Amax"), strict=True):
        for index, (result, label, ink) in enumerate(runs):
            places, height = bar_places(range(len(names)), index, len(runs), room=0.7)
            fill, name = (ink, label) if len(runs) > 1 else (colour(5), "Time domain")
            lengths = _referred(result.springs, names, quantity.lower())
            axes.barh(places, lengths, height, color=fill, label=[name] * len(names))
            if result.scan:
                ruled = _referred(result.rule_springs, names, quantity.lower())
                axes.plot(ruled, places, marker="|", color="black", label="Rules' starts alone", markersize=8, **_MARK)
        if len(runs) == 1 and quantity == "Q_peak" and (response := runs[0].result.frequency_domain):
            _other_methods(axes, response, names)
        name_rows(axes, [shorten(name, 32) for name in names])
        axes.set(xlabel=f"{quantity} [kN·m]", xlim=(0, None))
    return shared_legend(figure, panels)


def _scan(runs: _Runs) -> Figure:
    """The most loaded springs: each case of one result, or the worst case of each of several."""
    names = _most_loaded({name: one.referred_q_peak for name, one in runs[0].result.springs.items()})
    figure, panels = _speed_panels(names, "Peak torque against the starting speed", "Starting speed of the propeller")
    for axes, name in zip(panels, names, strict=True):
        axes.set(ylabel="Q_peak [kN·m]", xmargin=0.02)
        for result, label, ink in (run for run in runs if name in run.result.springs):
            row = list(result.springs).index(name)
            if len(runs) == 1:
                _each_case(axes, result, name, row)
            else:
                speeds = np.unique(np.concatenate([curve.speeds for curve in result.scan]))
                peaks = [np.interp(speeds, curve.speeds, curve.q_peak[row]) for curve in result.scan]
                _against_speed(axes, speeds, np.max(peaks, axis=0), color=ink, label=label)
    return _finish_panels(figure, panels)


def _referred(springs: Mapping[str, GovernedPeaks | SpringIceResponse], names: Sequence[str], field: str) -> Array:
    values = [getattr(one, field) * one.speed_ratio if (one := springs.get(name)) else np.nan for name in names]
    return convert(np.array(values), "kN·m")


def _other_methods(axes: Axes, response: IceResponse, names: Sequence[str]) -> None:
    methods = ("q_peak", "Frequency domain", "D", colour(1)), ("simplified", _simplified(response), "o", colour(2))
    for field, label, marker, ink in methods:
        torques = _referred(response.springs, names, field)
        axes.plot(torques, range(len(names)), marker=marker, color=ink, label=label, markersize=5, **_MARK)


def _simplified(response: IceResponse) -> str:
    return "Simplified formula" + ("" if response.simplified_allowed else " (not allowed)")


def _each_case(axes: Axes, result: TorsionResult, name: str, row: int) -> None:
    for curve in result.scan:
        _against_speed(axes, curve.speeds, curve.q_peak[row], color=colour(curve.case - 1), label=f"Case {curve.case}")
    start = {"marker": "o", "markersize": 4, **_MARK}
    add_key(axes, "Rules' starts", color="grey", **start)
    for run in result.runs.values():
        if run.start_speed is not None:
            _against_speed(axes, run.start_speed, run.springs[name].q_peak, color=colour(run.case - 1), **start)
    peak = result.springs[name].q_peak_speed, result.springs[name].q_peak
    _against_speed(axes, *peak, marker="*", color="black", label="Envelope", markersize=9, **_MARK)


def _frequency_domain(runs: Sequence[Series[IceResponse]]) -> Figure:
    """The most loaded springs in ice: each milling case of one response, or the worst case of each of several."""
    names = _most_loaded({name: spring.referred_q_peak for name, spring in runs[0].result.springs.items()})
    figure, panels = _speed_panels(names, "Peak torque in ice by the frequency-domain method")
    for axes, name in zip(panels, names, strict=True):
        axes.set_ylabel("Peak torque [kN·m]")
        for response, label, ink in (run for run in runs if name in run.result.springs):
            spring = response.springs[name]
            if len(runs) == 1:
                for index, curve in enumerate(spring.curves):
                    _against_speed(axes, response.speeds, curve, color=colour(index), label=f"Case {index + 1}")
                axes.axhline(convert(spring.simplified, "kN·m"), label=_simplified(response), **LIMIT)
            else:
                _against_speed(axes, response.speeds, spring.curves.max(axis=0), color=ink, label=label)
    return _finish_panels(figure, panels)


def _conditions(runs: _Responses) -> Iterator[tuple[Array, Condition, dict[str, Any]]]:
    """Each condition of each response in open water, with its speeds and the style of its line."""
    for response, label, ink in runs:
        for index, condition in enumerate(response.conditions):
            alone = {"color": colour(index), "label": condition.name, "zorder": 3 - index / 10}
            overlaid = {"color": ink, "linestyle": DASHES[index], "label": f"{shorten(label, 36)}: {condition.name}"}
            yield response.speeds, condition, alone if len(runs) == 1 else overlaid


def _stresses(runs: _Responses) -> Figure:
    """Stresses in open water against their limits, which are the first response's."""
    normal = runs[0].result.conditions[0]
    # Shafts with limits come first; of the others, as of a crankshaft's throws, only the worst is shown.
    limited = sorted((s for s in normal.stresses if s.utilisation is not None), key=lambda s: -(s.utilisation or 0.0))
    others = sorted((s for s in normal.stresses if s.utilisation is None), key=lambda s: -s.peak)
    shafts = (limited + others[: 1 if limited else None])[:_MOST_PANELS]
    figure, panels = _speed_panels([shaft_label(shaft, normal) for shaft in shafts], "Vibratory stress in open water")
    for axes, shaft in zip(panels, shafts, strict=True):
        for speeds, condition, style in _conditions(runs):
            for same in (s for s in condition.stresses if (s.spring, s.diameter) == (shaft.spring, shaft.diameter)):
                _against_speed(axes, speeds, same.stress, "MPa", **style)
        _stress_limits(axes, runs[0].result, shaft)
        axes.set_ylabel("Stress amplitude [MPa]")
    return _finish_panels(figure, panels)


def _stress_limits(axes: Axes, response: OpenWaterResponse, shaft: ShaftStress) -> None:
    if shaft.continuous_limit is None or shaft.transient_limit is None:
        return
    speeds = convert(response.speeds, "rpm")
    axes.plot(speeds, convert(shaft.continuous_limit, "MPa"), label="τ_C, continuous", **LIMIT)
    if np.isfinite(shaft.transient_limit).sum() > 1:
        axes.plot(speeds, convert(shaft.transient_limit, "MPa"), ":", label="τ_T, passing", color=LIMIT["color"])
    shaded: list[tuple[float, float]] = []
    for index, condition in enumerate(response.conditions):
        for ends in condition.barred_ranges:
            if any(ends[0] > 0.995 * start and ends[1] < 1.005 * stop for start, stop in shaded):
                continue  # It would add nothing visible.
            low, high = np.clip(convert(np.array(ends), "rpm"), speeds[0], speeds[-1])
            axes.axvspan(low, high, color=colour(index), alpha=0.12, linewidth=0, label=f"barred: {condition.name}")
            shaded.append(ends)


def _orders(runs: _Responses) -> Figure:
    """Torques in open water, and one response's order by order."""
    first = runs[0].result
    names = _most_loaded({name: one.peak * one.speed_ratio for name, one in first.conditions[0].springs.items()})
    figure, panels = _speed_panels(names, "Vibratory torque in open water, normal running")
    seen: dict[str, int] = {}
    for axes, name in zip(panels, names, strict=True):
        for response, label, ink in runs if len(runs) > 1 else [Series(first, "all orders", "black")]:
            if spring := response.conditions[0].springs.get(name):
                _against_speed(axes, response.speeds, spring.torque, color=ink, label=label)
        orders = first.orders[name]
        for order, torque in zip(orders.names, orders.torques, strict=True) if len(runs) == 1 else ():
            count = seen.setdefault(order, len(seen))
            ink, dashes = colour(count % 6), DASHES[count // 6 % 4]
            _against_speed(axes, first.speeds, torque, color=ink, linestyle=dashes, linewidth=0.9, label=order)
        axes.set_ylabel("Torque amplitude [kN·m]")
    return _finish_panels(figure, panels)


def _couplings(runs: _Responses) -> Figure:
    """Each coupling's torque and heat in open water, against the first response's limits."""
    couplings = dict(list(runs[0].result.conditions[0].couplings.items())[:_MOST_PANELS])
    titles = [name for name in couplings for _ in range(2)]
    figure, panels = _speed_panels(titles, "Couplings and dampers in open water")
    for (name, first), left, right in zip(couplings.items(), panels[::2], panels[1::2], strict=True):
        for speeds, condition, style in _conditions(runs):
            if load := condition.couplings.get(name):
                _against_speed(left, speeds, load.torque, **style)
                _against_speed(right, speeds, load.heat, "kW", **style)
        for axes, limit, unit in ((left, first.permissible_torque, "kN·m"), (right, first.permissible_heat, "kW")):
            axes.set_ylabel(f"{'Heat' if axes is right else 'Torque amplitude'} [{unit}]")
            if limit is not None:
                axes.axhline(convert(limit, unit), label="maker's limit", **LIMIT)
    return _finish_panels(figure, panels)


def _speed_panels(titles: Sequence[str], title: str, speed: str = "Propeller speed") -> tuple[Figure, list[Axes]]:
    """One panel to each part of the line, two abreast."""
    columns = min(len(titles), 2)
    figure, panels = new_figure(title, len(titles), columns, height=1.3, per_row=2.2 if len(titles) > 2 else 2.9)
    for axes, text in zip(panels, titles, strict=True):
        axes.set(title=shorten(text, 48), xmargin=0, xlabel=f"{speed} [rpm]" if axes in panels[-columns:] else "")
    return figure, panels


def _against_speed(axes: Axes, speeds: Array | float, values: Array | float, unit: str = "kN·m", **style: Any) -> None:
    axes.plot(convert(speeds, "rpm"), convert(values, unit), **style)


def _finish_panels(figure: Figure, panels: Sequence[Axes]) -> Figure:
    for axes in panels:
        axes.set_ylim(0, 1.08 * axes.dataLim.y1 or 1.0)
    return shared_legend(figure, panels)


def _most_loaded(loads: Mapping[str, float]) -> list[str]:
    """The names with the largest loads, in their own order. Of twins, only the first is given."""
    distinct: dict[str, float] = {}
    for name, load in loads.items():
        if not any(math.isclose(load, other, rel_tol=_TWINS) for other in distinct.values()):
            distinct[name] = load
    chosen = sorted(distinct, key=lambda name: -loads[name])[:_MOST_SPRINGS]
    return [name for name in distinct if name in chosen]
