"""The paths of a transit: the drive's on its envelope, and the propeller's through the four quadrants."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.models.numeric import Array
from icemill.plots.drawing import add_key
from icemill.plots.style import INK, LIMIT, thin
from icemill.plots.transit.sheet import Run, finish_panel, has_pitch, new_sheet
from icemill.views.units import convert

_PATH_MARKS = {"Start": "o", "Peak torque": "^", "End": "s"}
# Each one's name, and whether it lies to the right and on top.
_QUADRANTS = (
    ("1: ship and shaft forward", True, True),
    ("2: ship forward, shaft in reverse", True, False),
    ("3: ship backing, shaft in reverse", False, False),
    ("4: ship backing, shaft forward", False, True),
)


def envelope(runs: Sequence[Run]) -> Figure:
    """Motor torque against motor speed, both referred to the propeller."""
    figure, (axes,) = new_sheet(runs, "Drive envelope", [4.2])
    widest = max(runs, key=lambda run: run.scene.envelope_speed.max())
    shared = all(_same_envelope(run, widest) for run in runs)
    reverses = any(run.reverses and run.histories.motor_torque.min() < 0.0 for run in runs)
    add_key(axes, "Available torque", **LIMIT)
    add_key(axes, "Operating path", color=runs[0].colour if len(runs) == 1 else INK)
    for run in [widest] if shared else runs:
        ink = LIMIT["color"] if shared else run.colour
        speed, torque = convert(run.scene.envelope_speed, "rpm"), convert(run.scene.envelope_torque, "kN·m")
        if reverses:
            speed, torque = np.r_[-speed[::-1], speed], np.r_[torque[::-1], torque]
        for sign in (1, -1) if reverses else (1,):
            axes.fill_between(speed, sign * torque, facecolor=ink, alpha=0.05, linewidth=0)
            axes.plot(speed, sign * torque, zorder=4, **LIMIT)[0].set_color(ink)
        bollard = convert(run.result.bollard_speed, "rpm"), convert(run.result.bollard_torque, "kN·m")
        _mark(axes, "Bollard pull", "X", bollard, ink)
    for run in runs:
        speed, torque = convert(run.histories.motor_speed, "rpm"), convert(run.histories.motor_torque, "kN·m")
        _draw_path(axes, run, speed, torque)
    finish_panel(axes, "Motor torque at propeller speed", "kN·m")
    axes.set_xlabel("Motor speed, referred to the propeller [rpm]")
    axes.set_xlim(1.03 * min(axes.dataLim.xmin, 0.0), 1.03 * axes.dataLim.xmax)
    # Without a torque limit the envelope rises without bound towards standstill.
    highest = max(max(run.result.max_motor_torque, run.result.bollard_torque) for run in runs)
    top = 1.08 * min(axes.dataLim.ymax, 2.5 * convert(highest, "kN·m"))
    axes.set_ylim(-top if reverses else min(0.0, axes.dataLim.ymin), top)
    return figure


def _same_envelope(run: Run, wider: Run) -> bool:
    """Whether two envelopes would be drawn as one line. Each is sampled up to its own run's highest speed."""
    torque = np.interp(run.scene.envelope_speed, wider.scene.envelope_speed, wider.scene.envelope_torque)
    same_bollard = run.result.bollard_torque == wider.result.bollard_torque
    return same_bollard and np.allclose(run.scene.envelope_torque, torque, rtol=5e-3)


def quadrants(runs: Sequence[Run]) -> Figure | None:
    """The shaft's speed, any controlled pitch, and the thrust against the ship's speed. None if nothing reverses."""
    kept = [run.histories for run in runs if run.reverses]
    if not any(np.min(np.r_[one.ship_speed, one.mean_speed, one.pitch_ratio]) < 0.0 for one in kept):
        return None
    panels = [("Propeller speed", "rpm", "mean_speed"), ("Thrust of one propeller", "kN", "thrust")]
    panels[1:1] = [("Pitch ratio", "", "pitch_ratio")] * has_pitch(runs)
    figure, sheet = new_sheet(runs, "Four quadrants", [3.2, *[1.9] * (len(panels) - 1)])
    for axes, (quantity, unit, name) in zip(sheet, panels, strict=True):
        for run in runs:
            if (values := getattr(run.histories, name)) is not None:
                _draw_path(axes, run, convert(run.histories.ship_speed, "kn"), convert(values, unit))
        finish_panel(axes, quantity, unit)
        axes.axvline(0.0, color=INK, linewidth=0.5, zorder=1)
        axes.axhline(0.0, color=INK, linewidth=0.5, zorder=1)
    for axes in sheet[1:]:
        axes.get_legend().remove()  # type: ignore[union-attr]
    ship, shaft = (max(map(abs, limits)) for limits in (sheet[0].dataLim.intervalx, sheet[0].dataLim.intervaly))
    sheet[0].set(xlim=(-1.08 * ship, 1.08 * ship), ylim=(-1.25 * shaft, 1.25 * shaft))
    for label, right, top in _QUADRANTS:
        corner: dict[str, Any] = {"ha": "right" if right else "left", "va": "top" if top else "bottom"}
        sheet[0].text(0.01 + 0.98 * right, 0.01 + 0.98 * top, label, transform=sheet[0].transAxes, size=8, **corner)
    sheet[-1].set_xlabel("Ship speed along the track [kn]")
    return figure


def _draw_path(axes: Axes, run: Run, x: Array, y: Array) -> None:
    samples = np.arange(len(x))
    kept = np.union1d(thin(samples, x, 2400)[0], thin(samples, y, 2400)[0])
    axes.plot(x[kept], y[kept], color=run.colour, linewidth=0.9, alpha=0.75)
    peak = int(np.abs(run.histories.motor_torque).argmax())
    for (label, marker), index in zip(_PATH_MARKS.items(), (0, peak, -1), strict=True):
        _mark(axes, label, marker, (x[index], y[index]), run.colour)


def _mark(axes: Axes, label: str, marker: str, point: tuple[float, float], ink: str) -> None:
    axes.plot(*point, marker, markersize=7, markerfacecolor="white", markeredgecolor=ink, markeredgewidth=1.3, zorder=5)
    add_key(axes, label, linestyle="", marker=marker, markerfacecolor="white", color=INK)
