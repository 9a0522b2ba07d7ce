"""What becomes of the ship at each entry speed. Too slow is beset and too fast stalls, so no order is assumed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise

import numpy as np

from icemill.cases.assembly.sizing import ChartKeel, deepest_keel
from icemill.dynamics import transit_signals as signal
from icemill.dynamics.stepping.problem import OutOfTimeError
from icemill.dynamics.transit import Transit, outcome_of, solve_transit
from icemill.models.outcomes import BESET, PASSED
from icemill.results.sizing import TORQUE_LIMITED, Band, EntrySpeeds, OperatingChart
from icemill.studies.sizing.motor import with_drives

# Entry speeds are tried in so many even steps, and a step across a change is halved so many times.
_STEPS, _HALVINGS, _CHART_HALVINGS = 12, 8, 4
_CHART_DEPTHS = 15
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
        keel_depth=deepest_keel(transit.ice),
        least_entry_speed=next(clearing, None),
        bands=bands,
    )


def operating_chart(transits: Sequence[Transit], keel: ChartKeel, top: float) -> OperatingChart:
    """The bands for one ridge at many depths, under the keel model of each transit."""
    depths = (keel.max_depth * np.arange(1, _CHART_DEPTHS + 1) / _CHART_DEPTHS).tolist()
    alone = (_through_one_ridge(transit, keel, depth) for transit in transits for depth in depths)
    rows = tuple(entry_speeds(transit, top, _CHART_HALVINGS) for transit in alone)
    return OperatingChart(run_up=keel.run_up, keel_angle=keel.angle, rows=rows)


def _through_one_ridge(transit: Transit, keel: ChartKeel, depth: float) -> Transit:
    ridge = keel.ridge(depth)
    ice = replace(transit.ice, ridges=(ridge,), profile=())
    return replace(transit, ice=ice, distance=ridge.toes[1] + transit.ship.hull.length)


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
