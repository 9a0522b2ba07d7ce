"""A transit's figures against time: its histories, its orders, the blade's loads, and the shafts close up."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.transit.sheet import (
    PITCH,
    RESISTANCES,
    SHIP_SPEED,
    Curve,
    Run,
    draw_curves,
    draw_limits,
    draw_panel,
    finish_panel,
    has_pitch,
    mark_extreme,
    time_sheet,
)
from icemill.views.transit import varies

_MOST_SPRINGS = 4
# The close-up shows so many turns of the propeller, at bollard speed, on each side of the peak.
_TURNS = 3
_TORQUES = (
    Curve("Motor", "motor_torque"),
    Curve("Ice, before impacts", "ice_torque"),
    Curve("Hydrodynamic", "hydrodynamic_torque"),
)
_ANGLES = Curve("Milling", "angle_of_attack", milling=True), Curve("Not milling", "angle_of_attack", milling=False)
_BLADE_FORCES = Curve("Backward", "backward_blade_force"), Curve("Forward", "forward_blade_force")


def histories(runs: Sequence[Run]) -> Figure:
    springs = _springs_by_load(runs)[:1]
    heights = [1.1, 1.2, 1.35, 1.0, 1.4, 1.2, 0.8, *[0.9] * has_pitch(runs), *[1.4 for _ in springs]]
    figure, (ship, resistance, propeller, thrust, torques, overtorque, power, *rest) = time_sheet(
        runs, "Transit", heights
    )
    draw_panel(ship, runs, "Ship speed", "kn", SHIP_SPEED, extreme="Lowest")
    draw_panel(resistance, runs, "Resistance", "kN", *RESISTANCES)
    draw_limits(propeller, runs, "Stall", "rpm", [run.result.stall_speed for run in runs])
    draw_panel(
        propeller, runs, "Propeller speed", "rpm", Curve("Mean of the shaftline", "mean_speed"), extreme="Lowest"
    )
    draw_panel(thrust, runs, "Thrust", "kN", Curve("Of one propeller", "thrust"))
    draw_panel(torques, runs, "Torque", "kN·m", *_TORQUES)
    draw_limits(overtorque, runs, "Drive's limit", "", [run.result.overtorque_limit for run in runs])
    if any(run.histories.overtorque.min() < 0.0 and run.reverses for run in runs):
        limits = [run.result.overtorque_limit and -run.result.overtorque_limit for run in runs]
        draw_limits(overtorque, runs, "Drive's limit", "", limits)
    draw_panel(overtorque, runs, "Overtorque factor", "", Curve("", "overtorque"), extreme="Peak")
    draw_limits(power, runs, "Rated power", "MW", [run.result.rated_power for run in runs])
    draw_panel(power, runs, "Power", "MW", Curve("", "power"))
    if has_pitch(runs):
        draw_panel(rest.pop(0), runs, "Pitch ratio", "", PITCH)
    for axes, name in zip(rest, springs, strict=True):
        _spring_panel(axes, runs, name)
    return figure


def orders(runs: Sequence[Run]) -> Figure | None:
    """The power setting, and how shaft, pitch and ship follow it. None if no run changes it."""
    if not any(varies(run.histories.power_setting) for run in runs):
        return None
    figure, (setting, shaft, *pitch, speed, position) = time_sheet(runs, "Orders", [1.25] * (4 + has_pitch(runs)))
    draw_panel(setting, runs, "Power setting", "%", Curve("Of the rated power", "power_setting"))
    draw_panel(shaft, runs, "Propeller speed", "rpm", Curve("", "mean_speed"))
    for axes in pitch:
        draw_panel(axes, runs, "Pitch ratio", "", PITCH)
    draw_panel(speed, runs, "Ship speed", "kn", SHIP_SPEED)
    draw_panel(position, runs, "Position", "m", Curve("", "position"), extreme="Furthest")
    return figure


def blade(runs: Sequence[Run]) -> Figure:
    figure, (angle, force) = time_sheet(runs, "Blade in ice", [1.7, 1.7])
    draw_limits(angle, runs, "Off-design below this", "°", [0.0] * len(runs))
    draw_panel(angle, runs, "Angle of attack", "°", *_ANGLES)
    draw_panel(force, runs, "Blade force", "kN", *_BLADE_FORCES)
    return figure


def shafts(runs: Sequence[Run]) -> Figure | None:
    """The blade impacts and the most loaded shafts, close up around Q_peak. None if no run has shaft torques."""
    springs = _springs_by_load(runs)[:_MOST_SPRINGS]
    if not springs or not any(run.result.duration > 0 for run in runs):
        return None
    window = _around_peak(runs, springs[0])
    figure, (impacts, *rest) = time_sheet(runs, "Shafts around Q_peak", [1.3] * (1 + len(springs)), window)
    seen = [_within(run, *window) for run in runs]
    draw_panel(impacts, seen, "Ice torque", "kN·m", Curve("With blade impacts", "impact_torque", vibrates=True))
    for axes, name in zip(rest, springs, strict=True):
        _spring_panel(axes, runs, name, seen)
    return figure


def _springs_by_load(runs: Sequence[Run]) -> list[str]:
    """The springs' names, from the highest peak at propeller speed down."""
    loads = sorted(
        (-spring.referred_q_peak, name)
        for run in runs
        for name, spring in run.result.springs.items()
        if name in run.histories.spring_torques
    )
    return list(dict.fromkeys(name for _, name in loads))


def _spring_panel(axes: Axes, runs: Sequence[Run], name: str, seen: Sequence[Run] = ()) -> None:
    """A spring's torque at its own speed, over the whole runs or their `seen` parts. Q_peak is the whole run's."""
    curve = Curve(name, "spring_torques", vibrates=True)
    draw_curves(axes, seen or runs, "time", "kN·m", [curve])
    mark_extreme(axes, runs, "Q_peak", "kN·m", curve)
    finish_panel(axes, "Shaft torque", "kN·m")


def _around_peak(runs: Sequence[Run], name: str) -> tuple[float, float]:
    """A stretch of time that holds this spring's peak in every run."""
    kept = [run.histories for run in runs if name in run.histories.spring_torques]
    times = [float(one.time[np.abs(one.spring_torques[name]).argmax()]) for one in kept]
    margin = _TURNS * math.tau / min(run.result.bollard_speed for run in runs)
    return max(min(times) - margin, 0.0), min(max(times) + margin, max(run.result.duration for run in runs))


def _within(run: Run, start: float, end: float) -> Run:
    """The run with the histories of this figure cut to a stretch of time, so that thinning leaves their detail."""
    whole = run.histories
    first, last = np.searchsorted(whole.time, (start, end))
    part = slice(max(first - 1, 0), last + 1)
    springs = {name: torque[part] for name, torque in whole.spring_torques.items()}
    cut = replace(whole, time=whole.time[part], impact_torque=whole.impact_torque[part], spring_torques=springs)
    return run._replace(histories=cut)
