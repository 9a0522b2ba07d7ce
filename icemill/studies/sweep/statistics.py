"""What a sweep's rows say together: chances, motor limits, exceedance curves and the inputs that matter most."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from icemill.models.numeric import Array
from icemill.results.sweep import Estimate, Exceedance, SweepRows, SweepStatistics

_CURVE_POINTS = 80
FEWEST_SAMPLES = 32
# An outcome that fewer samples have, or lack, says nothing of its causes.
_FEWEST_EVENTS = 5
_GROUPS = 16
_MOST_CLASSES = 50
# Of a normal input's straight effect, less than this over the number of classes lies inside them.
_HIDDEN_IN_CLASSES = 0.5
# A response that varies by less than this share of its size shows only the solver's error.
_NOISE = 2e-4
# A failed run's speed is unknown, and not 0.
_NOT_STOPPED = "passed", "ended", "failed"


@dataclass(frozen=True)
class Sampling:
    """The number of independent `samples` behind the rows, or None for a grid alone, which has no sampling error.

    The intervals are those of independent random samples. Quasi-random ones are usually closer to the truth than that.
    A run with no answer counts both ways.
    """

    samples: int | None
    confidence: float

    @property
    def tail(self) -> float:
        return (1.0 - self.confidence) / 2.0

    def share_bounds(self, share: ArrayLike, unknown: float) -> tuple[Array, Array]:
        """Clopper and Pearson's (1934) interval: from the `share` alone, up to it with all the `unknown` share."""
        least = np.asarray(share, dtype=float)
        most = np.minimum(least + unknown, 1.0)
        if self.samples is None:
            return least, most
        n = self.samples
        low = np.where(least > 0.0, special.betaincinv(n * least, n * (1.0 - least) + 1.0, self.tail), 0.0)
        high = np.where(most < 1.0, special.betaincinv(n * most + 1.0, n * (1.0 - most), 1.0 - self.tail), 1.0)
        return low, high

    def chance(self, count: int, unknown: int, total: int) -> Estimate:
        """The share of all runs that were seen to end in some way."""
        low, high = self.share_bounds(count / total, unknown / total)
        return Estimate(count / total, float(low), float(high))

    def mean(self, values: Array) -> Estimate | None:
        """The mean of values that cannot be negative, with Student's interval.

        An unknown value, NaN, counts as 0 for the interval's low end and as the largest one seen for its high end.
        """
        known = values[~np.isnan(values)]
        if not len(known):
            return None
        least, most = (np.nan_to_num(values, nan=bound) for bound in (0.0, known.max()))
        low, high = least.mean() - self._half_width(least), most.mean() + self._half_width(most)
        return Estimate(float(known.mean()), max(float(low), 0.0), float(high))

    def _half_width(self, values: Array) -> float:
        if self.samples is None:
            return 0.0
        n = min(self.samples, len(values))
        return float(special.stdtrit(n - 1, 1.0 - self.tail) * values.std(ddof=1)) / n**0.5 if n > 1 else math.inf

    def level_exceeded(self, values: Array, chance: float) -> Estimate:
        """The lowest level that at most this share of the values exceed, between two order statistics.

        An unknown value counts as infinite, but as 0 for the low end. With too few samples the high end is infinite.
        """
        most, least = (np.sort(np.where(np.isnan(values), bound, values)) for bound in (math.inf, 0.0))
        low = high = 1.0 - chance
        if self.samples is not None:
            below = special.bdtr(np.arange(self.samples + 1), self.samples, 1.0 - chance)
            low = int(np.searchsorted(below, self.tail, side="right")) / self.samples
            high = (int(np.searchsorted(below, 1.0 - self.tail)) + 1) / self.samples
        return Estimate(_at_share(most, 1.0 - chance), _at_share(least, low), _at_share(most, high))

    def samples_to_bound(self, chance: float) -> int:
        """The fewest samples with which the level exceeded with this chance has a high end."""
        return math.ceil(math.log(self.tail) / math.log1p(-chance))


def _at_share(ordered: Array, share: float) -> float:
    """The first of these rising values with at least this share at or below it."""
    rank = math.ceil(share * len(ordered) - 1e-9)
    return 0.0 if rank < 1 else math.inf if rank > len(ordered) else float(ordered[rank - 1])


def statistics_of(rows: SweepRows, part: slice, sampling: Sampling, stall_chance: float | None) -> SweepStatistics:
    """The statistics of some of the rows. Each run that failed widens the intervals by all that it might have been."""
    outcome = rows.outcome[part]
    total, failed, not_stopped = len(outcome), outcome == "failed", np.isin(outcome, _NOT_STOPPED)
    stalled, beset, ended, unknown = (int(np.sum(outcome == name)) for name in ("stalled", "beset", "ended", "failed"))

    def column(values: Array | None) -> Array:
        return np.full(total, np.nan) if values is None else values[part]

    def exceeded(values: Array) -> Estimate | None:
        return sampling.level_exceeded(values, stall_chance) if stall_chance else None

    def across_keels(values: Array | None) -> Estimate | None:
        return sampling.mean(column(values)[~np.isnan(column(rows.ridge_speed)) | failed])

    speed, needed, limit = column(rows.mean_speed), column(rows.needed_overtorque), column(rows.stall_overtorque)
    return SweepStatistics(
        runs=total,
        passed=total - stalled - beset - ended - unknown,
        ended=ended,
        beset=beset,
        stalled=stalled,
        failed=unknown,
        stall_chance=sampling.chance(stalled, unknown, total),
        beset_chance=None if rows.distance is None else sampling.chance(beset, unknown, total),
        mean_speed=sampling.mean(speed[not_stopped]),
        overall_mean_speed=None if rows.mean_speed is None else sampling.mean(np.where(not_stopped, speed, 0.0)),
        max_needed_overtorque=_largest(needed),
        max_q_peak=_largest(column(rows.q_peak)),
        stall_overtorque=exceeded(limit),
        stall_torque=exceeded(limit * column(rows.bollard_torque)),
        full_power_overtorque=exceeded(needed),
        ridge_speed=across_keels(rows.ridge_speed),
        time_in_keel=across_keels(rows.time_in_keel),
        rams=across_keels(rows.rams),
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


def influences(rows: SweepRows, inputs: Mapping[str, Any], sampling: Sampling) -> dict[str, dict[str, Estimate]]:
    """For each response that varies, each input's share, largest first. Empty if there are too few samples.

    It is the share of the variance that the input explains by itself: the first-order Sobol' index, estimated as a
    correlation ratio over classes of the input. That finds curved and stepped effects too, and costs no further runs.
    """
    samples = sampling.samples
    if samples is not None and samples < FEWEST_SAMPLES:
        return {}
    groups = np.arange(len(rows.outcome)) % (samples or 1) * _GROUPS // (samples or 1)
    classes = {name: _classes(values, samples) for name, values in inputs.items()}
    found = {}
    for response, values in _responses(rows, 1 if samples is None else _FEWEST_EVENTS):
        kept = np.isfinite(values)
        if kept.sum() > 1 and np.ptp(values[kept]) > _NOISE * np.abs(values[kept]).max():
            shares = {name: _share(values[kept], of[kept], groups[kept], sampling) for name, of in classes.items()}
            found[response] = dict(sorted(shares.items(), key=lambda item: -item[1].value))
    return found


def _responses(rows: SweepRows, fewest_events: int) -> Iterator[tuple[str, Array]]:
    failed = rows.outcome == "failed"
    for name in ("needed_overtorque", "stall_overtorque", "q_peak"):
        if (values := getattr(rows, name)) is not None and np.isfinite(values).any():
            # Leaving out the runs that no motor suffices for would credit their causes to other inputs.
            yield name, np.minimum(values, values[np.isfinite(values)].max())
    if rows.mean_speed is not None:
        yield "overall_mean_speed", np.where(np.isin(rows.outcome, _NOT_STOPPED), rows.mean_speed, 0.0)
    if rows.ridge_speed is not None:
        yield "ridge_speed", np.where(np.isin(rows.outcome, ("beset", "stalled")), 0.0, rows.ridge_speed)
    for name in ("stalled", "beset", "failed"):
        events = np.where(failed & (name != "failed"), np.nan, rows.outcome == name)
        if min(np.sum(events == 0.0), np.sum(events == 1.0)) >= fewest_events:
            yield name, events


def _classes(values: Any, samples: int | None) -> Any:
    """Each row's class: its own value if the input has few, else one of some ranges with equally many rows."""
    levels, places = np.unique(values, return_inverse=True)
    count = min(round(2.0 * len(values) ** (1 / 3)), _MOST_CLASSES)
    if samples is None or len(levels) <= count or values.dtype.kind == "U":
        return places
    return np.searchsorted(np.quantile(places, np.arange(1, count) / count), places)


def _share(values: Array, classes: Any, groups: Any, sampling: Sampling) -> Estimate:
    """The index. Its interval comes from leaving out each group of samples in turn (the jackknife)."""
    centred, size = values - values.mean(), int(classes.max()) + 1
    powers = (None, centred, centred**2)
    if sampling.samples is None:
        exact = _explained(np.array([np.bincount(classes, power, size) for power in powers]), unbiased=False)
        return Estimate(exact, exact, exact)
    cells = groups * size + classes
    sums = np.array([np.bincount(cells, power, _GROUPS * size) for power in powers]).reshape(3, _GROUPS, size)
    whole = sums.sum(axis=1)
    without = np.array([_explained(whole - sums[:, group]) for group in range(_GROUPS)])
    half = float(special.stdtrit(_GROUPS - 1, 1.0 - sampling.tail) * without.std()) * (_GROUPS - 1) ** 0.5
    share = max(_explained(whole), 0.0)
    # Quasi-random samples explain less by chance than Kelley allows for, and classes hide the trend inside them.
    most = _explained(whole, unbiased=False) * (1.0 + _HIDDEN_IN_CLASSES / size)
    return Estimate(share, max(share - half, 0.0), min(most + half, 1.0))


def _explained(sums: Array, unbiased: bool = True) -> float:
    """1 − variance within classes / all variance, from each class's count, sum and sum of squares.

    Counting the degrees of freedom (Kelley's ε²) takes out what a class explains by chance.
    """
    counts, totals, squares = sums[:, sums[0] > 0]
    runs, classes = counts.sum(), len(counts)
    overall = squares.sum() - totals.sum() ** 2 / max(runs, 1.0)
    if overall <= 1e-12 * squares.sum() or (unbiased and runs <= classes):
        return 0.0
    within = max(squares.sum() - (totals**2 / counts).sum(), 0.0)
    return float(1.0 - within / overall * ((runs - 1) / (runs - classes) if unbiased else 1.0))
