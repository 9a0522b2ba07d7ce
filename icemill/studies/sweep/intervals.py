"""Estimates with confidence intervals, in which a run with no answer counts both ways."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from icemill.models.numeric import Array
from icemill.results.sweep import Estimate


@dataclass(frozen=True)
class Sampling:
    """The number of independent `samples` behind the rows, or None for a grid alone, which has no sampling error.

    The intervals are those of independent random samples. Quasi-random ones are usually closer to the truth than that.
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
        unknown = np.isnan(values)
        most, least = (np.sort(np.where(unknown, bound, values)) for bound in (math.inf, 0.0))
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
