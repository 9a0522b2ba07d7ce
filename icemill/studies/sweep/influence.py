"""Which inputs matter most: the share of a response's variance that each explains by itself.

This is the first-order Sobol' index, estimated from the rows at hand as a correlation ratio over classes of the input.
It finds curved and stepped effects as well as straight ones, and costs no further runs.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy import special

from icemill.models.numeric import Array
from icemill.results.sweep import Estimate, SweepRows
from icemill.studies.sweep.intervals import Sampling

FEWEST_SAMPLES = 32
# An outcome that fewer samples have, or lack, says nothing of its causes.
_FEWEST_EVENTS = 5
_GROUPS = 16
_MOST_CLASSES = 50
# Of a normal input's straight effect, less than this over the number of classes lies inside them.
_HIDDEN_IN_CLASSES = 0.5
# A response that varies by less than this share of its size shows only the solver's error.
_NOISE = 2e-4


def influences(rows: SweepRows, inputs: Mapping[str, Any], sampling: Sampling) -> dict[str, dict[str, Estimate]]:
    """For each response that varies, each input's share, largest first. Empty if there are too few samples."""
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
        yield "overall_mean_speed", np.where((rows.outcome == "passed") | failed, rows.mean_speed, 0.0)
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
