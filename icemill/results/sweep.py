"""What a sweep gives: one row to a run, and what the rows say together."""

from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from icemill.models.numeric import Array
from icemill.results.base import Record, Result, Setting, measured, pick, unit_of
from icemill.results.transit import KEEL_TIME_NOTE

_MOST_FAILURES_IN_JSON = 100


class Estimate(Record, kw_only=False):
    """A figure and the ends of its confidence interval."""

    value: float
    low: float
    high: float


class SweepRows(Record, eq=False):
    """One entry to a run, NaN where a run has no such figure. A figure that no run has is None.

    `inputs` holds each varied key's values. `outcome` is passed, beset, stalled, ended or failed; milling sequences
    that did not stall are completed. `overtorque`, `q_peak` and `springs` are what the given motor delivered, which its
    limit may have clipped. `needed_overtorque` and `unlimited_q_peak` are those of the same run with no limit, and
    `stall_overtorque` is the lowest limit that avoids a stall. The overtorques are infinite if no limit does.
    Q_peak is referred to the propeller, but that of each of `springs` is at its own speed. The need leaves out ordered
    reversals, and the other figures are as a `TransitResult` has them.
    """

    inputs: dict[str, Setting]
    outcome: NDArray[np.str_]
    ridges: Array | None = measured("1", default=None)
    deepest_keel: Array | None = measured("m", default=None)
    duration: Array | None = measured("s", default=None)
    distance: Array | None = measured("m", default=None)
    mean_speed: Array | None = measured("m/s", default=None)
    min_ship_speed: Array | None = measured("m/s", default=None)
    propeller_speed_drop: Array | None = measured("1", default=None)
    overtorque: Array | None = measured("1", default=None)
    needed_overtorque: Array | None = measured("1", default=None)
    stall_overtorque: Array | None = measured("1", default=None)
    bollard_torque: Array | None = measured("N*m", default=None)
    time_at_limit: Array | None = measured("s", default=None)
    time_off_design: Array | None = measured("s", default=None)
    max_ice_torque: Array | None = measured("N*m", default=None)
    q_peak: Array | None = measured("N*m", default=None)
    unlimited_q_peak: Array | None = measured("N*m", default=None)
    error_estimate: Array | None = measured("1", default=None)
    springs: dict[str, Array] = measured("N*m", default_factory=dict)
    ridge_speed: Array | None = measured("m/s", default=None)
    time_in_keel: Array | None = measured("s", default=None)
    rams: Array | None = measured("1", default=None)
    final_ship_speed: Array | None = measured("m/s", default=None)
    min_pitch_ratio: Array | None = measured("1", default=None)

    def causes(self, random_ridges: bool) -> dict[str, Setting]:
        """The varied keys, and with `random_ridges` the columns that describe each run's field."""
        of_field = ("deepest_keel", "ridges") if random_ridges else ()
        return {name: column for name, column in self.columns().items() if name in (*self.inputs, *of_field)}

    def columns(self) -> dict[str, Setting]:
        """Every column by name, with its unit: the varied keys, the outcome, the figures, then the springs."""
        own = {item.name: Setting(getattr(self, item.name), unit_of(item)) for item in fields(self)}
        figures = {name: column for name, column in own.items() if isinstance(column.value, np.ndarray)}
        return self.inputs | figures | {f"q_peak of {name}": Setting(q, "N*m") for name, q in self.springs.items()}


class SweepStatistics(Record):
    """Chances are shares of all runs, and each failed run widens the intervals. `passed` counts completed sequences.

    `mean_speed` is over the runs that passed or `ended`; in `overall_mean_speed` the beset and stalled ones count as 0.
    `stall_overtorque`, `stall_torque` and `full_power_overtorque` are for the stated chance: the motor limit that
    stalls no more often, as a factor and at propeller speed, and the limit that is reached no more often. The means of
    `ridge_speed`, `time_in_keel` and `rams` are over the runs that crossed the keels.
    """

    runs: int
    passed: int
    beset: int
    stalled: int
    failed: int
    stall_chance: Estimate = measured("1")
    beset_chance: Estimate | None = measured("1")
    mean_speed: Estimate | None = measured("m/s")
    overall_mean_speed: Estimate | None = measured("m/s")
    max_needed_overtorque: float | None = measured("1")
    max_q_peak: float | None = measured("N*m")
    stall_overtorque: Estimate | None = measured("1")
    stall_torque: Estimate | None = measured("N*m")
    full_power_overtorque: Estimate | None = measured("1")
    ended: int = 0
    ridge_speed: Estimate | None = measured("m/s", default=None)
    time_in_keel: Estimate | None = measured("s", default=None)
    rams: Estimate | None = measured("1", default=None)


class GridPoint(Record):
    """The values of the grid's keys at one point, in SI, and the statistics of its samples."""

    values: dict[str, Any]
    statistics: SweepStatistics


class Exceedance(Record, eq=False):
    """The `chance` that a run reaches each of `levels`, which are in `unit`, with its interval."""

    unit: str
    levels: Array
    chance: Array = measured("1")
    low: Array = measured("1")
    high: Array = measured("1")


class Failure(Record, kw_only=False):
    """A run that gave no answer."""

    row: int
    reason: str


@dataclass(frozen=True, kw_only=True, eq=False)
class SweepResult(Result):
    """`statistics`, `exceedance` and `influence` are over all rows, and `grid` has the statistics point by point.

    `samples` is None for a grid alone. `influence` maps a response to the share of its variance that each input
    explains, largest first.
    """

    kind: ClassVar[str] = "sweep"

    study: str
    samples: int | None
    grid_keys: tuple[str, ...]
    confidence: float = measured("1")
    stated_stall_chance: float | None = measured("1")
    rows: SweepRows
    failures: tuple[Failure, ...]
    statistics: SweepStatistics
    grid: tuple[GridPoint, ...]
    exceedance: dict[str, Exceedance]
    influence: dict[str, dict[str, Estimate]] = measured("1")

    @property
    def notes(self) -> tuple[str, ...]:
        """What the figures rest on."""
        return () if self.rows.time_in_keel is None else (KEEL_TIME_NOTE,)

    def causes(self) -> dict[str, Setting]:
        """What `influence` ranks: by name, the column in SI of each varied key, and of random ridge fields' figures."""
        return self.rows.causes(any(key.startswith("sweep.ridges") for key in self.basis.case))

    def summary(self) -> dict[str, Any]:
        """Everything but the rows."""
        return {
            **vars(self.statistics),
            **pick(self, "study", "samples", "confidence", "stated_stall_chance", "exceedance", "influence", "notes"),
            "grid": [{"values": point.values, **vars(point.statistics)} for point in self.grid],
            "failures": self.failures[:_MOST_FAILURES_IN_JSON],
        }
