"""What becomes of the ship at each entry speed. Too slow is beset and too fast stalls, so no order is assumed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise

import numpy as np

from icemill.cases.inputs import KEY, Inputs
from icemill.dynamics import transit_signals as signal
from icemill.dynamics.stepping.problem import OutOfTimeError
from icemill.dynamics.transit import Transit, outcome_of, solve_transit
from icemill.models.constants import BESET, PASSED
from icemill.models.ice import Ridge
from icemill.results.sizing import TORQUE_LIMITED, Band, EntrySpeeds, OperatingChart
from icemill.studies.sizing.motor import with_drives

# Entry speeds are tried in so many even steps, and a step across a change is halved so many times.
_STEPS, _HALVINGS, _CHART_HALVINGS = 12, 8, 4
_CHART_DEPTHS = 15
_CHART_DEPTH_FACTOR, _USUAL_DEEPEST_CHART = 3.0, 30.0
_PROFILE_KEEL_ANGLE = math.radians(25.0)
# Only the outcome of these runs is used. Their first step is the usual one; this spares refining it for the peaks.
_OUTCOME_TOLERANCE = 0.02


def entry_speeds(transit: Transit, top: float, halvings: int = _HALVINGS) -> EntrySpeeds:
    """The bands of entry speed from rest to `top`. One narrower than a step may hide between two that are alike."""
    # Choice: an engine gives its mean torque. Its pulses only ripple a rigid line's speed, and need far more steps.
    transit = with_drives(transit, lambda drive: replace(drive, firing=None))

    @cache
    def outcome_at(entry_speed: float) -> tuple[str, bool]:
        return _outcome(replace(transit, entry_speed=entry_speed))

    def between(low: float, high: float, halvings: int) -> Iterator[float]:
        if halvings and outcome_at(low) != outcome_at(high):
            middle = (low + high) / 2.0
            yield from (*between(low, middle, halvings - 1), middle, *between(middle, high, halvings - 1))

    steps = np.linspace(0.0, top, _STEPS + 1).tolist()
    tried = sorted([*steps, *(speed for pair in pairwise(steps) for speed in between(pair[0], pair[1], halvings))])
    alike = [(key, list(speeds)) for key, speeds in groupby(tried, outcome_at)]
    bands = tuple(Band(lowest=run[0], highest=run[-1], outcome=key[0], off_design=key[1]) for key, run in alike)
    clearing = (band.lowest for band in bands if band.outcome in (PASSED, TORQUE_LIMITED) and not band.off_design)
    return EntrySpeeds(
        keel_model=transit.keel_model,
        keel_depth=transit.ice.deepest_keel,
        least_entry_speed=next(clearing, None),
        bands=bands,
    )


def operating_chart(inputs: Inputs, transits: Sequence[Transit], top: float) -> OperatingChart:
    """The bands for one ridge at many depths, under each transit's keel model. Its near toe stays in one place."""
    ice, length = transits[0].ice, transits[0].ship.hull.length
    if ice.ridges:
        deepest = max(ice.ridges, key=lambda ridge: ridge.keel_depth)
        usual_angle, bottom_width = (deepest.keel_angle, "the deepest ridge's"), deepest.bottom_width
        first_toe = min(ridge.toes[0] for ridge in ice.ridges)
    else:
        usual_angle, bottom_width = (_PROFILE_KEEL_ANGLE, "a usual slope, as the keel is a measured profile"), 0.0
        first_deep = next(index for index, (_, measured) in enumerate(ice.profile) if measured > 0.0)
        first_toe = ice.profile[max(first_deep - 1, 0)][0]
    usual_depth = min(_CHART_DEPTH_FACTOR * ice.deepest_keel, max(ice.deepest_keel, _USUAL_DEEPEST_CHART))
    usual_run_up = min(max(first_toe, 0.0), length)
    max_depth = inputs.need(KEY.sizing.max_keel_depth, usual_depth, "three times the deepest keel, up to 30 m")
    angle = inputs.need(KEY.sizing.keel_angle, *usual_angle)
    run_up = inputs.need(KEY.sizing.run_up, usual_run_up, "the distance to the first keel, up to one ship length")

    def row(transit: Transit, depth: float) -> EntrySpeeds:
        ridge = Ridge(run_up + depth / math.tan(angle) + bottom_width / 2.0, depth, angle, bottom_width)
        alone = replace(transit, ice=replace(ice, ridges=(ridge,), profile=()), distance=ridge.toes[1] + length)
        return entry_speeds(alone, top, _CHART_HALVINGS)

    depths = (max_depth * np.arange(1, _CHART_DEPTHS + 1) / _CHART_DEPTHS).tolist()
    rows = tuple(row(transit, depth) for transit in transits for depth in depths)
    return OperatingChart(run_up=run_up, keel_angle=angle, rows=rows)


def _outcome(transit: Transit) -> tuple[str, bool]:
    """The outcome, and whether a ship that got through was off-design. One that creeps until time is up is beset."""
    try:
        solution = solve_transit(transit, _OUTCOME_TOLERANCE).solution
    except OutOfTimeError:
        return BESET, False
    outcome = outcome_of(solution)
    if outcome != PASSED:
        return outcome, False
    at_limit, off_design = (bool(solution.highest[flag, 0] > 0.0) for flag in (signal.AT_LIMIT, signal.OFF_DESIGN))
    return TORQUE_LIMITED if at_limit else PASSED, off_design
