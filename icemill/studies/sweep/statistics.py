"""What a sweep's rows say together: chances, mean speeds, motor limits and exceedance curves."""

import numpy as np

from icemill.models.numeric import Array
from icemill.results.sweep import Exceedance, SweepRows, SweepStatistics
from icemill.studies.sweep.intervals import Sampling

_CURVE_POINTS = 80


def statistics_of(rows: SweepRows, part: slice, sampling: Sampling, stall_chance: float | None) -> SweepStatistics:
    """The statistics of some of the rows. Each run that failed widens the intervals by all that it might have been."""
    outcome = rows.outcome[part]
    total, failed, passed = len(outcome), outcome == "failed", outcome == "passed"
    stalled, beset, unknown = (int(np.sum(outcome == name)) for name in ("stalled", "beset", "failed"))

    def column(values: Array | None) -> Array:
        return np.full(total, np.nan) if values is None else values[part]

    speed, needed, limit = column(rows.mean_speed), column(rows.needed_overtorque), column(rows.stall_overtorque)
    return SweepStatistics(
        runs=total,
        passed=total - stalled - beset - unknown,
        beset=beset,
        stalled=stalled,
        failed=unknown,
        stall_chance=sampling.chance(stalled, unknown, total),
        beset_chance=None if rows.distance is None else sampling.chance(beset, unknown, total),
        mean_speed=sampling.mean(speed[passed | failed]),
        overall_mean_speed=None if rows.mean_speed is None else sampling.mean(np.where(passed | failed, speed, 0.0)),
        max_needed_overtorque=_largest(needed),
        max_q_peak=_largest(column(rows.q_peak)),
        stall_overtorque=sampling.level_exceeded(limit, stall_chance) if stall_chance else None,
        stall_torque=sampling.level_exceeded(limit * column(rows.bollard_torque), stall_chance)
        if stall_chance
        else None,
        full_power_overtorque=sampling.level_exceeded(needed, stall_chance) if stall_chance else None,
    )


def _largest(values: Array) -> float | None:
    return None if np.isnan(values).all() else float(np.nanmax(values))


def exceedance_curves(rows: SweepRows, sampling: Sampling) -> dict[str, Exceedance]:
    """The curves of the figures that the rows have. Those of Q_peak leave out runs with a rigid line."""
    curves = {}
    for name in ("needed_overtorque", "stall_overtorque", "q_peak", "unlimited_q_peak"):
        values, unit = getattr(rows, name), "N*m" if name.endswith("q_peak") else "1"
        if values is not None and unit == "N*m" and rows.q_peak is not None:
            values = values[~np.isnan(rows.q_peak) | (rows.outcome == "failed")]
        if values is not None and np.isfinite(values).any():
            curves[name] = exceedance(values, unit, sampling)
    return curves


def exceedance(values: Array, unit: str, sampling: Sampling) -> Exceedance:
    """The chance of reaching each of some of the values, chosen closer together in the tail."""
    known = np.sort(values[~np.isnan(values)])
    count = int(np.isfinite(known).sum())
    from_top = np.concatenate([np.linspace(1, count, _CURVE_POINTS), np.geomspace(1, count, _CURVE_POINTS)])
    levels = np.unique(known[count - np.rint(from_top).astype(int)])
    chance = (len(known) - np.searchsorted(known, levels)) / len(values)
    low, high = sampling.share_bounds(chance, 1.0 - len(known) / len(values))
    return Exceedance(unit=unit, levels=levels, chance=chance, low=low, high=high)
