"""The shafts' torques. Each has its own panel, as neighbours carry much the same torque and would hide each other."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.transit_sheet import Curve, Run, draw_curves, finish_panel, mark_extreme, time_sheet

_MOST_SPRINGS = 4
# The close-up shows so many turns of the propeller, at bollard speed, on each side of the peak.
_TURNS = 3


def shafts_figure(runs: Sequence[Run]) -> Figure | None:
    """The blade impacts and the most loaded shafts, close up around Q_peak. None if no run has shaft torques."""
    springs = springs_by_load(runs)[:_MOST_SPRINGS]
    if not springs or not any(run.result.duration > 0 for run in runs):
        return None
    window = _around_peak(runs, springs[0])
    figure, (impacts, *shafts) = time_sheet(runs, "Shafts around Q_peak", [1.3] * (1 + len(springs)), window)
    seen = [_within(run, *window) for run in runs]
    draw_curves(impacts, seen, "time", "kN·m", [Curve("With blade impacts", lambda h: h.impact_torque, vibrates=True)])
    finish_panel(impacts, "Ice torque", "kN·m")
    for axes, name in zip(shafts, springs, strict=True):
        spring_panel(axes, runs, name, seen)
    return figure


def springs_by_load(runs: Sequence[Run]) -> list[str]:
    """The springs' names, from the highest peak at propeller speed down."""
    loads = sorted(
        (-spring.referred_q_peak, name)
        for run in runs
        for name, spring in run.result.springs.items()
        if name in run.histories.spring_torques
    )
    return list(dict.fromkeys(name for _, name in loads))


def spring_panel(axes: Axes, runs: Sequence[Run], name: str, seen: Sequence[Run] = ()) -> None:
    """A spring's torque at its own speed, over the whole runs or their `seen` parts. Q_peak is the whole run's."""
    curve = Curve(name, lambda h: h.spring_torques.get(name), vibrates=True)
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
    return replace(run, histories=cut)
