"""Turns a finished tally into the sweep's result."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from icemill.cases.inputs import Inputs
from icemill.results.base import Setting
from icemill.results.display import show
from icemill.results.sweep import Failure, GridPoint, SweepResult, SweepRows, SweepStatistics
from icemill.studies.basis import basis_of
from icemill.studies.sweep.design import Design
from icemill.studies.sweep.influence import influences
from icemill.studies.sweep.intervals import Sampling
from icemill.studies.sweep.statistics import exceedance_curves, statistics_of
from icemill.studies.sweep.tally import Tally

MOST_GRID_POINTS = 2_000
_MOST_REMARKS = 20


def gather(inputs: Inputs, design: Design, tally: Tally) -> SweepResult:
    sampling = Sampling(design.samples if design.is_random else None, inputs.number("sweep.confidence"))
    study, stall_chance = inputs.text("sweep.study"), inputs.optional_number("sweep.stall_chance")
    rows = _rows(design, tally)
    statistics = statistics_of(rows, slice(None), sampling, stall_chance)
    causes = {name: column.value for name, column in rows.causes(inputs.given("sweep.ridges")).items()}
    for warning in (
        *_cautions(design, tally, rows, statistics),
        *_sample_cautions(sampling, stall_chance),
        *_remarks(tally),
    ):
        inputs.warn(warning)
    return SweepResult(
        study=study,
        samples=sampling.samples,
        grid_keys=tuple(axis.key for axis in design.grid),
        confidence=sampling.confidence,
        stated_stall_chance=stall_chance,
        rows=rows,
        failures=tuple(Failure(*item) for item in sorted(tally.failures.items())),
        statistics=statistics,
        grid=tuple(_grid_points(design, rows, sampling, stall_chance)),
        exceedance=exceedance_curves(rows, sampling),
        influence=influences(rows, causes, sampling),
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _rows(design: Design, tally: Tally) -> SweepRows:
    inputs = {}
    for varied in design.varied:
        values = design.columns[varied.key]
        if varied.texts:
            inputs[varied.key] = Setting(np.array(varied.texts)[values.astype(np.intp)])
        else:
            inputs[varied.key] = Setting(values.astype(np.int64) if varied.whole else values, varied.unit)
    figures: dict[str, Any] = {name: values for name, values in tally.figures.items() if not np.isnan(values).all()}
    return SweepRows(inputs=inputs, outcome=tally.outcomes, springs=dict(sorted(tally.springs.items())), **figures)


def _grid_points(
    design: Design, rows: SweepRows, sampling: Sampling, stall_chance: float | None
) -> Iterator[GridPoint]:
    if design.grid and design.points <= MOST_GRID_POINTS:
        for first in range(0, len(design), design.samples):
            yield GridPoint(
                values={axis.key: rows.inputs[axis.key].value[first].item() for axis in design.grid},
                statistics=statistics_of(rows, slice(first, first + design.samples), sampling, stall_chance),
            )


def _cautions(design: Design, tally: Tally, rows: SweepRows, statistics: SweepStatistics) -> Iterator[str]:
    of_all = f"of {statistics.runs:,} runs"
    if tally.failures:
        first = min(tally.failures)
        yield (
            f"{statistics.failed:,} {of_all} failed. Each widens the intervals by all that it might have been. "
            f"The first is row {first}: {tally.failures[first]}"
        )
    if rows.needed_overtorque is not None and (hopeless := int(np.isinf(rows.needed_overtorque).sum())):
        yield f"{hopeless:,} {of_all} stall even with no torque limit, so they need infinite overtorque."
    if statistics.stalled and rows.q_peak is not None:
        yield (
            f"{statistics.stalled:,} {of_all} were cut short by a stall, and their Q_peak ends there. "
            "unlimited_q_peak is that of a motor with no torque limit."
        )
    if design.points > MOST_GRID_POINTS:
        yield f"The grid has over {MOST_GRID_POINTS:,} points, so it has no statistics point by point. See the rows."


def _sample_cautions(sampling: Sampling, stall_chance: float | None) -> Iterator[str]:
    fewest = sampling.samples_to_bound(stall_chance) if stall_chance else 0
    if (sampling.samples or math.inf) < fewest:
        yield (
            f"{sampling.samples} samples are too few to bound the motor limit for a chance of a stall of "
            f"{show(stall_chance, '%', digits=2)}, so it may be too low. Raise sweep.samples to at least {fewest:,}."
        )


def _remarks(tally: Tally) -> Iterator[str]:
    """The rows' own warnings, the commonest first."""
    remarks = sorted(tally.remarks.values(), key=lambda remark: (-remark.count, remark.row, remark.text))
    for remark in remarks[:_MOST_REMARKS]:
        yield f"In {remark.count:,} of {tally.total:,} runs, such as row {remark.row}: {remark.text}"
    if len(remarks) > _MOST_REMARKS:
        yield f"The runs gave {len(remarks) - _MOST_REMARKS} rarer kinds of warning. Run a row alone to see its own."
