"""What becomes of the ship at each entry speed: in the case's own ridges, and in one ridge at many depths."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from icemill.cases.inputs import KEY, Inputs
from icemill.dynamics.stepping.problem import OutOfTimeError
from icemill.dynamics.transit import Transit, solve_transit
from icemill.models.constants import BESET, PASSED, STALLED
from icemill.models.ice import Ridge
from icemill.results import sizing as records
from icemill.studies.sizing.ridges import with_drives
from icemill.studies.transit import ridge_speed

# Entry speeds are tried in so many even steps, and a step across a change is halved so many times.
_STEPS, _HALVINGS, _CHART_HALVINGS = 12, 8, 4
_CHART_DEPTHS = 15
_CHART_DEPTH_FACTOR, _USUAL_DEEPEST_CHART = 3.0, 30.0
_PROFILE_KEEL_ANGLE = math.radians(25.0)
# The peaks of these runs are not used. Their first step is the usual one; this spares refining it.
_OUTCOME_TOLERANCE = 0.02


class _Fate(NamedTuple):
    outcome: str
    off_design: bool = False
    time_in_keel: float | None = None
    rams: int | None = None


def entry_speeds(transit: Transit, top: float, halvings: int = _HALVINGS) -> records.EntrySpeeds:
    """The bands of entry speed from rest to `top`. Too slow is beset and too fast stalls, so no order is assumed.

    A band narrower than a step may hide between two that are alike.
    """
    # Choice: an engine gives its mean torque. Its pulses only ripple a rigid line's speed, and need far more steps.
    transit = with_drives(transit, lambda drive: replace(drive, firing=None))

    @cache
    def fate_at(entry_speed: float) -> _Fate:
        return _fate(replace(transit, entry_speed=entry_speed))

    def outcome_at(entry_speed: float) -> tuple[str, bool]:
        return fate_at(entry_speed).outcome, fate_at(entry_speed).off_design

    def between(low: float, high: float, halvings: int) -> Iterator[float]:
        if halvings and outcome_at(low) != outcome_at(high):
            middle = (low + high) / 2.0
            yield from (*between(low, middle, halvings - 1), middle, *between(middle, high, halvings - 1))

    def band(speeds: list[float]) -> records.Band:
        fates = list(map(fate_at, speeds))
        times = [fate.time_in_keel for fate in fates if fate.time_in_keel is not None]
        return records.Band(
            lowest=speeds[0],
            highest=speeds[-1],
            outcome=fates[0].outcome,
            off_design=fates[0].off_design,
            shortest_time_in_keel=min(times, default=None),
            longest_time_in_keel=max(times, default=None),
            most_rams=max((fate.rams for fate in fates if fate.rams is not None), default=None),
        )

    steps = np.linspace(0.0, top, _STEPS + 1).tolist()
    tried = sorted([*steps, *(speed for pair in pairwise(steps) for speed in between(pair[0], pair[1], halvings))])
    bands = tuple(band(list(speeds)) for _, speeds in groupby(tried, outcome_at))
    clearing = (one.lowest for one in bands if one.outcome in (PASSED, records.TORQUE_LIMITED) and not one.off_design)
    return records.EntrySpeeds(
        keel_model=transit.keel_model,
        keel_depth=transit.ice.deepest_keel,
        least_entry_speed=next(clearing, None),
        bands=bands,
    )


def operating_chart(inputs: Inputs, transits: Sequence[Transit], top: float) -> records.OperatingChart:
    """The bands for one ridge at many depths, under each transit's keel model. Its near toe stays in one place.

    The case's orders and duration belong to its own track, and are left out. Its ramming is kept.
    """
    ice, length = transits[0].ice, transits[0].ship.hull.length
    if ice.ridges:
        deepest = max(ice.ridges, key=lambda ridge: ridge.keel_depth)
        usual_angle, bottom_width = (deepest.keel_angle, "the deepest ridge's"), deepest.bottom_width
    else:
        usual_angle, bottom_width = (_PROFILE_KEEL_ANGLE, "a usual slope, as the keel is a measured profile"), 0.0
    usual_depth = min(_CHART_DEPTH_FACTOR * ice.deepest_keel, max(ice.deepest_keel, _USUAL_DEEPEST_CHART))
    usual_run_up = min(max(ice.keel_toes[0], 0.0), length)
    max_depth = inputs.need(KEY.sizing.max_keel_depth, usual_depth, "three times the deepest keel, up to 30 m")
    angle = inputs.need(KEY.sizing.keel_angle, *usual_angle)
    run_up = inputs.need(KEY.sizing.run_up, usual_run_up, "the distance to the first keel, up to one ship length")

    def row(transit: Transit, depth: float) -> records.EntrySpeeds:
        ridge = Ridge(run_up + depth / math.tan(angle) + bottom_width / 2.0, depth, angle, bottom_width)
        alone = replace(transit, ice=replace(ice, ridges=(ridge,), profile=()), distance=ridge.toes[1] + length)
        return entry_speeds(replace(alone, orders=(), duration=None), top, _CHART_HALVINGS)

    depths = (max_depth * np.arange(1, _CHART_DEPTHS + 1) / _CHART_DEPTHS).tolist()
    rows = tuple(row(transit, depth) for transit in transits for depth in depths)
    return records.OperatingChart(run_up=run_up, keel_angle=angle, rows=rows)


def _fate(transit: Transit) -> _Fate:
    """A ship that creeps until time is up is beset. What an ordered reversal does to drive and blade is left out."""
    try:
        run = solve_transit(transit, _OUTCOME_TOLERANCE).solution.figures()
    except OutOfTimeError:
        return _Fate(BESET)
    if run.ending in (BESET, STALLED):
        return _Fate(run.ending)
    return _Fate(
        outcome=records.TORQUE_LIMITED if run.ending == PASSED and run.highest["limit_under_way"] else run.ending,
        off_design=run.highest["off_design_under_way"] > 0.0,
        time_in_keel=run.integral["among_keels"] if ridge_speed(transit, run) else None,
        rams=round(run.highest["rams"]) if transit.ramming else None,
    )
