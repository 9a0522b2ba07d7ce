"""A transit's histories on one time axis, with the ridges shaded and the limits drawn."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from icemill.plots.style import ICE
from icemill.plots.transit_sheet import Curve, Run, draw_curves, draw_limits, finish_panel, new_sheet

RESISTANCES = (
    Curve("Keel", lambda h: h.keel_resistance),
    Curve("Solid layer", lambda h: h.layer_resistance),
    Curve("Water", lambda h: h.water_resistance),
)
_TORQUES = (
    Curve("Motor", lambda h: h.motor_torque),
    Curve("Ice, before impacts", lambda h: h.ice_torque),
    Curve("Hydrodynamic", lambda h: h.hydrodynamic_torque),
)
_BLADE_FORCES = (
    Curve("Backward", lambda h: h.backward_blade_force),
    Curve("Forward", lambda h: h.forward_blade_force),
)
_MOST_SPRINGS = 3
_STRIPS = 0.08  # of the top panel's height; strips above it tell whose ridge time is whose


def histories_figure(runs: Sequence[Run]) -> Figure:
    """Speeds, forces, torques, overtorque, power and the most loaded shafts."""
    springs = _spring_curves(runs)
    figure, panels = _time_sheet(runs, "Transit", [1.1, 1.2, 1.35, 1.0, 1.4, 1.2, 0.8, *([1.4] if springs else [])])
    ship, resistance, propeller, thrust, torques, overtorque, power, *shafts = panels
    _panel(ship, runs, "Ship speed", "kn", [Curve("", lambda h: h.ship_speed)])
    _panel(resistance, runs, "Resistance", "kN", RESISTANCES)
    draw_limits(propeller, runs, "Stall", "rpm", [run.result.stall_speed for run in runs])
    _panel(propeller, runs, "Propeller speed", "rpm", [Curve("Mean of the shaftline", lambda h: h.mean_speed)])
    _panel(thrust, runs, "Thrust", "kN", [Curve("Of one propeller", lambda h: h.thrust)])
    _panel(torques, runs, "Torque", "kN·m", _TORQUES)
    draw_limits(overtorque, runs, "Drive's limit", "", [run.result.overtorque_limit for run in runs])
    _panel(overtorque, runs, "Overtorque factor", "", [Curve("", lambda h: h.overtorque)])
    draw_limits(power, runs, "Rated power", "MW", [run.result.rated_power for run in runs])
    _panel(power, runs, "Power", "MW", [Curve("", lambda h: h.power)])
    for axes in shafts:
        _panel(axes, runs, "Shaft torque", "kN·m", springs)
    return figure


def blade_figure(runs: Sequence[Run]) -> Figure:
    """The angle at which the blade meets the ice, and the forces on it."""
    figure, (angle, force) = _time_sheet(runs, "Blade in ice", [1.7, 1.7])
    draw_limits(angle, runs, "Off-design below this", "°", [0.0] * len(runs))
    _panel(angle, runs, "Angle of attack", "°", [Curve("", lambda h: h.angle_of_attack)])
    _panel(force, runs, "Blade force", "kN", _BLADE_FORCES)
    return figure


def _panel(axes: Axes, runs: Sequence[Run], quantity: str, unit: str, curves: Sequence[Curve]) -> None:
    draw_curves(axes, runs, "time", unit, curves)
    finish_panel(axes, quantity, unit)


def _spring_curves(runs: Sequence[Run]) -> list[Curve]:
    """The springs with the highest peaks at propeller speed. More than one would hide the runs of an overlay."""
    loads = sorted(
        (-spring.q_peak * abs(spring.speed_ratio), name)
        for run in runs
        for name, spring in run.result.springs.items()
        if name in run.histories.spring_torques
    )
    names = list(dict.fromkeys(name for _, name in loads))
    return [_spring_curve(name) for name in names[: _MOST_SPRINGS if len(runs) == 1 else 1]]


def _spring_curve(name: str) -> Curve:
    return Curve(name, lambda h: h.spring_torques.get(name), vibrates=True)


def _time_sheet(runs: Sequence[Run], subject: str, heights: Sequence[float]) -> tuple[Figure, list[Axes]]:
    figure, panels = new_sheet(runs, subject, heights)
    panels[-1].set_xlabel("Time [s]")
    end = max(run.result.duration for run in runs)
    panels[-1].set_xlim((0, 1.01 * end) if end > 0 else (-1, 1))
    for index, run in enumerate(runs):
        spans = [(start, stop - start) for start, stop in run.scene.ridge_times.reshape(-1, 2)]
        for axes in panels:
            _shade(axes, spans, (0, 1), ICE, 1 if len(runs) == 1 else 0.6)
        if len(runs) > 1:
            strip = _STRIPS / len(runs)
            _shade(panels[0], spans, (1 + _STRIPS - strip * (index + 1), strip), run.colour, 1)
    if any(run.scene.ridge_times.size for run in runs):
        panels[0].add_artist(Rectangle((0, 0), 0, 0, color=ICE, label="Propeller in a keel"))
    return figure, panels


def _shade(axes: Axes, spans: list[tuple[float, float]], band: tuple[float, float], fill: str, alpha: float) -> None:
    low, high = band[0], sum(band)
    boxes = [[(start, low), (start + span, low), (start + span, high), (start, high)] for start, span in spans]
    shading = PolyCollection(boxes, facecolor=fill, alpha=alpha, zorder=0, transform=axes.get_xaxis_transform())
    shading.set_clip_on(False)
    axes.add_collection(shading, autolim=False)
