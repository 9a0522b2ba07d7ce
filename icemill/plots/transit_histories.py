"""A transit's histories on one time axis, with the ridges shaded and the limits drawn."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.transit_shafts import spring_panel, springs_by_load
from icemill.plots.transit_sheet import Curve, Run, draw_curves, draw_limits, finish_panel, mark_extreme, time_sheet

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
_MEAN_SPEED = Curve("Mean of the shaftline", lambda h: h.mean_speed)


def histories_figure(runs: Sequence[Run]) -> Figure:
    """Speeds, forces, torques, overtorque, power and the most loaded shaft."""
    springs = springs_by_load(runs)[:1]
    figure, panels = time_sheet(runs, "Transit", [1.1, 1.2, 1.35, 1.0, 1.4, 1.2, 0.8, *[1.4 for _ in springs]])
    ship, resistance, propeller, thrust, torques, overtorque, power, *shafts = panels
    _marked_panel(ship, runs, "Ship speed", "kn", Curve("", lambda h: h.ship_speed), "Lowest")
    _panel(resistance, runs, "Resistance", "kN", RESISTANCES)
    draw_limits(propeller, runs, "Stall", "rpm", [run.result.stall_speed for run in runs])
    _marked_panel(propeller, runs, "Propeller speed", "rpm", _MEAN_SPEED, "Lowest")
    _panel(thrust, runs, "Thrust", "kN", [Curve("Of one propeller", lambda h: h.thrust)])
    _panel(torques, runs, "Torque", "kN·m", _TORQUES)
    draw_limits(overtorque, runs, "Drive's limit", "", [run.result.overtorque_limit for run in runs])
    _marked_panel(overtorque, runs, "Overtorque factor", "", Curve("", lambda h: h.overtorque), "Peak")
    draw_limits(power, runs, "Rated power", "MW", [run.result.rated_power for run in runs])
    _panel(power, runs, "Power", "MW", [Curve("", lambda h: h.power)])
    for axes, name in zip(shafts, springs, strict=True):
        spring_panel(axes, runs, name)
    return figure


def blade_figure(runs: Sequence[Run]) -> Figure:
    """The angle at which the blade meets the ice, and the forces on it."""
    figure, (angle, force) = time_sheet(runs, "Blade in ice", [1.7, 1.7])
    draw_limits(angle, runs, "Off-design below this", "°", [0.0] * len(runs))
    _panel(angle, runs, "Angle of attack", "°", [Curve("", lambda h: h.angle_of_attack)])
    _panel(force, runs, "Blade force", "kN", _BLADE_FORCES)
    return figure


def _panel(axes: Axes, runs: Sequence[Run], quantity: str, unit: str, curves: Sequence[Curve]) -> None:
    draw_curves(axes, runs, "time", unit, curves)
    finish_panel(axes, quantity, unit)


def _marked_panel(axes: Axes, runs: Sequence[Run], quantity: str, unit: str, curve: Curve, extreme: str) -> None:
    draw_curves(axes, runs, "time", unit, [curve])
    mark_extreme(axes, runs, extreme, unit, curve, lowest=extreme == "Lowest")
    finish_panel(axes, quantity, unit)
