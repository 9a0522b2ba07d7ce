"""The path that the motor's speed and torque took, on the drive's envelope."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from icemill.plots.style import INK, LIMIT, thin
from icemill.plots.transit_sheet import Run, finish_panel, new_sheet
from icemill.views.units import convert

_MARKS = {"Start": "o", "Peak torque": "^", "End": "s"}


def envelope_figure(runs: Sequence[Run]) -> Figure:
    """Motor torque against motor speed, both referred to the propeller."""
    figure, (axes,) = new_sheet(runs, "Drive envelope", [4.2])
    widest = max(runs, key=lambda run: run.scene.envelope_speed.max())
    shared = all(_same_envelope(run, widest) for run in runs)
    axes.add_line(Line2D([], [], label="Available torque", **LIMIT))
    axes.add_line(Line2D([], [], label="Operating path", color=runs[0].colour if len(runs) == 1 else INK))
    for run in [widest] if shared else runs:
        _draw_envelope(axes, run, LIMIT["color"] if shared else run.colour)
    for run in runs:
        _draw_path(axes, run)
    finish_panel(axes, "Motor torque at propeller speed", "kN·m")
    axes.set_xlabel("Motor speed, referred to the propeller [rpm]")
    axes.set_xlim(0, 1.03 * axes.dataLim.xmax)
    # Without a torque limit the envelope rises without bound towards standstill.
    highest = max(max(run.result.max_motor_torque, run.result.bollard_torque) for run in runs)
    axes.set_ylim(min(0.0, axes.dataLim.ymin), 1.08 * min(axes.dataLim.ymax, 2.5 * convert(highest, "kN·m")))
    return figure


def _same_envelope(run: Run, wider: Run) -> bool:
    """Whether two envelopes would be drawn as one line. Each is sampled up to its own run's highest speed."""
    torque = np.interp(run.scene.envelope_speed, wider.scene.envelope_speed, wider.scene.envelope_torque)
    same_bollard = run.result.bollard_torque == wider.result.bollard_torque
    return same_bollard and np.allclose(run.scene.envelope_torque, torque, rtol=5e-3)


def _draw_envelope(axes: Axes, run: Run, ink: str) -> None:
    speed, torque = convert(run.scene.envelope_speed, "rpm"), convert(run.scene.envelope_torque, "kN·m")
    axes.fill_between(speed, torque, facecolor=ink, alpha=0.05, linewidth=0)
    axes.plot(speed, torque, zorder=4, **LIMIT)[0].set_color(ink)
    bollard = convert(run.result.bollard_speed, "rpm"), convert(run.result.bollard_torque, "kN·m")
    _mark(axes, "Bollard pull", "X", bollard, ink)


def _draw_path(axes: Axes, run: Run) -> None:
    speed, torque = convert(run.histories.motor_speed, "rpm"), convert(run.histories.motor_torque, "kN·m")
    samples = np.arange(len(speed))
    kept = np.union1d(thin(samples, speed, 1200)[0], thin(samples, torque, 1200)[0])
    axes.plot(speed[kept], torque[kept], color=run.colour, linewidth=0.9, alpha=0.75)
    for (label, marker), index in zip(_MARKS.items(), (0, int(torque.argmax()), -1), strict=True):
        _mark(axes, label, marker, (speed[index], torque[index]), run.colour)


def _mark(axes: Axes, label: str, marker: str, point: tuple[float, float], ink: str) -> None:
    axes.plot(*point, marker, markersize=7, markerfacecolor="white", markeredgecolor=ink, markeredgewidth=1.3, zorder=5)
    axes.add_line(Line2D([], [], linestyle="", marker=marker, markerfacecolor="white", color=INK, label=label))
