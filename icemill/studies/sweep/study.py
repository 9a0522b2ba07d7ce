"""A sweep from start to end: check it, run what is still to do, and _result the answer."""

import logging
import math
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import numpy as np

from icemill.cases.assembly.sweep import read_ridge_field
from icemill.cases.inputs import KEY, Assumed, Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.stepping.integrator import available_cores
from icemill.errors import InputError
from icemill.results.base import Result, Setting
from icemill.results.sweep import Failure, GridPoint, SweepResult, SweepRows, SweepStatistics
from icemill.studies.basis import basis_of
from icemill.studies.sweep.design import Design, Plan, read_design
from icemill.studies.sweep.progress import Journal, Progress
from icemill.studies.sweep.rows import read_row
from icemill.studies.sweep.statistics import Sampling, exceedance_curves, influences, statistics_of
from icemill.studies.sweep.workers import connect, run_locally, run_on_cluster
from icemill.studies.transit import simulate_transit
from icemill.views.units import show

_LOG = logging.getLogger("icemill")
MAX_WORKERS = 512
_ROWS_TO_READ = 8
_ROWS_TO_TRY = 200
MOST_GRID_POINTS = 2_000
_MOST_ROW_WARNINGS = 20


def run_sweep(
    case: Case,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    restart: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> SweepResult:
    """Run the grid or Monte Carlo study of the case's [sweep].

    Args:
        case: A case with a [sweep] table.
        workers: The number of processes, by default one to a core. A script needs no main guard.
        scheduler: The address of a Dask scheduler, whose workers then run the rows.
        journal: A file in which finished rows are kept, and from which a later call resumes.
        restart: Whether to discard the rows that the journal holds.
        progress: Called as ``progress(done, total)`` as rows finish.

    Returns:
        Every row's figures in SI, and their statistics. A run that fails is a row that says why.

    Raises:
        InputError: For bad input, and if the journal is that of another case.
        ComputationError: If the Dask scheduler is lost.
    """
    _check_workers(workers, scheduler)
    inputs = Inputs(case)
    design = read_design(inputs)
    readable = _try_reading(inputs, design)
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(closing(connect(scheduler)))
        kept = None if journal is None else Journal(Path(journal), design.identity(), restart)
        state = Progress(len(design), kept and stack.enter_context(closing(kept)))

        def report() -> None:
            if progress:
                progress(state.done, state.total)

        if state.done:
            _LOG.info("Resuming: %d of %d runs are done.", state.done, state.total)
        if client is not None:
            run_on_cluster(design, state, client, report)
        elif state.is_open:
            run_locally(design, state, readable, workers or available_cores(), report)
        report()
    return _result(inputs, design, state)


def case_of_row(case: Case, row: int) -> Case:
    """The case that one row of the sweep runs, with its values set and its ridges laid out. Rows count from 0."""
    design = read_design(Inputs(case))
    if not 0 <= row < len(design):
        raise InputError(f"There is no row {row}. The sweep's rows are 0 to {len(design) - 1}.")
    return design.plan(row).case()


def rerun_row(case: Case, row: int) -> Result:
    """Run one row of a sweep by itself, with its histories.

    Args:
        case: The case of the whole sweep.
        row: The row's number, counted from 0.

    Returns:
        A `TransitResult`, or a `TorsionResult` if the sweep's study is "torsion".

    Raises:
        InputError: If there is no such row, or its case is faulty.
        ComputationError: If the run fails.
    """
    from icemill.studies.torsion import analyse_torsion

    return (simulate_transit if case.sweep.study == "transit" else analyse_torsion)(case_of_row(case, row))


def _check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("Found both workers and a scheduler. A cluster has its own workers, so give only one of them.")
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"Found {workers} workers. Give 1 to {MAX_WORKERS}, or leave it out to use every core.")


def _try_reading(inputs: Inputs, design: Design) -> Plan:
    """A row that can be read. If none that is tried can, the fault is the whole case's, and the first is raised."""
    if inputs.given(KEY.sweep.ridges) and inputs.read.sweep.study != "transit":
        raise inputs.fault(KEY.sweep.ridges, 'milling sequences meet no ridges; take it out, or set study = "transit"')
    read: list[tuple[Plan, Inputs]] = []
    errors = []
    scattered = np.random.default_rng(0).choice(len(design), min(len(design), _ROWS_TO_TRY), replace=False)
    for row in dict.fromkeys([0, *scattered.tolist()]):
        plan = design.plan(row)
        try:
            trial = Inputs(plan.case())
            read_ridge_field(trial)  # for its defaults, and the keys that it reads
            read_row(trial)
            read.append((plan, trial))
        except InputError as error:
            errors.append(error)
        if len(read) == _ROWS_TO_READ:
            break
    if not read:
        raise errors[0]
    trials = [trial for _, trial in read]
    _add_defaults(inputs, trials)
    _warn_of_unread_keys(inputs, design, trials)
    return read[0][0]


def _add_defaults(inputs: Inputs, trials: list[Inputs]) -> None:
    for trial in trials:
        for key, taken in trial.defaults.items():
            if inputs.defaults.setdefault(key, taken) != taken:
                inputs.defaults[key] = Assumed("differs by row", "", taken.why)


def _warn_of_unread_keys(inputs: Inputs, design: Design, trials: list[Inputs]) -> None:
    def stem(key: str) -> tuple[str, ...]:
        return tuple(key.split(".")[:2])

    # Files that fill [shaftline] are read with the case, so those keys are never asked for.
    read = {stem(key) for trial in trials for key in trial.used}
    for varied in design.varied:
        is_table = any(found[: len(stem(varied.key))] == stem(varied.key) for found in read)
        if not is_table and not (varied.texts and varied.key.startswith(str(KEY.shaftline))):
            inputs.warn(
                f"{varied.key} is varied, but the {inputs.read.sweep.study} runs that were checked never read it."
            )


def _result(inputs: Inputs, design: Design, progress: Progress) -> SweepResult:
    sampling = Sampling(design.samples if design.is_random else None, inputs.read.sweep.confidence)
    study, stall_chance = inputs.read.sweep.study, inputs.read.sweep.stall_chance
    rows = _rows(design, progress)
    statistics = statistics_of(rows, slice(None), sampling, stall_chance)
    causes = {name: column.value for name, column in rows.causes(inputs.given(KEY.sweep.ridges)).items()}
    inputs.warn(*_warnings(design, progress, rows, statistics), *_sample_warnings(sampling, stall_chance))
    inputs.warn(*_row_warnings(progress))
    return SweepResult(
        study=study,
        samples=sampling.samples,
        grid_keys=tuple(axis.key for axis in design.grid),
        confidence=sampling.confidence,
        stated_stall_chance=stall_chance,
        rows=rows,
        failures=tuple(Failure(*item) for item in sorted(progress.failures.items())),
        statistics=statistics,
        grid=tuple(_grid_points(design, rows, sampling, stall_chance)),
        exceedance=exceedance_curves(rows, sampling),
        influence=influences(rows, causes, sampling),
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _rows(design: Design, progress: Progress) -> SweepRows:
    inputs = {}
    for varied in design.varied:
        values = design.columns[varied.key]
        if varied.texts:
            inputs[varied.key] = Setting(np.array(varied.texts)[values.astype(np.intp)])
        else:
            inputs[varied.key] = Setting(values.astype(np.int64) if varied.whole else values, varied.unit)
    figures: dict[str, Any] = {name: values for name, values in progress.figures.items() if not np.isnan(values).all()}
    return SweepRows(
        inputs=inputs, outcome=progress.outcomes, springs=dict(sorted(progress.springs.items())), **figures
    )


def _grid_points(
    design: Design, rows: SweepRows, sampling: Sampling, stall_chance: float | None
) -> Iterator[GridPoint]:
    if design.grid and design.points <= MOST_GRID_POINTS:
        for first in range(0, len(design), design.samples):
            yield GridPoint(
                values={axis.key: rows.inputs[axis.key].value[first].item() for axis in design.grid},
                statistics=statistics_of(rows, slice(first, first + design.samples), sampling, stall_chance),
            )


def _warnings(design: Design, progress: Progress, rows: SweepRows, statistics: SweepStatistics) -> Iterator[str]:
    of_all = f"of {statistics.runs:,} runs"
    if progress.failures:
        first = min(progress.failures)
        yield (
            f"{statistics.failed:,} {of_all} failed. Each widens the intervals by all that it might have been. "
            f"The first is row {first}: {progress.failures[first]}"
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


def _sample_warnings(sampling: Sampling, stall_chance: float | None) -> Iterator[str]:
    fewest = sampling.samples_to_bound(stall_chance) if stall_chance else 0
    if (sampling.samples or math.inf) < fewest:
        yield (
            f"{sampling.samples} samples are too few to bound the motor limit for a chance of a stall of "
            f"{show(stall_chance, '%', digits=2)}, so it may be too low. Raise sweep.samples to at least {fewest:,}."
        )


def _row_warnings(progress: Progress) -> Iterator[str]:
    """The rows' own warnings, the commonest first."""
    kinds = sorted(progress.warnings.values(), key=lambda kind: (-kind.count, kind.row, kind.text))
    for kind in kinds[:_MOST_ROW_WARNINGS]:
        yield f"In {kind.count:,} of {progress.total:,} runs, such as row {kind.row}: {kind.text}"
    if len(kinds) > _MOST_ROW_WARNINGS:
        yield f"The runs gave {len(kinds) - _MOST_ROW_WARNINGS} rarer kinds of warning. Run a row alone to see its own."
