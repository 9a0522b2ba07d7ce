"""A sweep from start to end: check it, run what is still to do, and gather the answer."""

import logging
import math
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import numpy as np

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
from icemill.studies.sweep.workers import connected, run_locally, run_on_cluster
from icemill.studies.transit import simulate_transit
from icemill.views.units import show

_LOG = logging.getLogger("icemill")
MAX_WORKERS = 512
_ROWS_TO_READ = 8
_ROWS_TO_TRY = 200
MOST_GRID_POINTS = 2_000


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
        ComputationError: If the Dask scheduler is lost, or stops answering.
    """
    if workers is not None and scheduler is not None:
        raise InputError("Found both workers and a scheduler. A cluster has its own workers, so give only one of them.")
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"Found {workers} workers. Give 1 to {MAX_WORKERS}, or leave it out to use every core.")
    inputs = Inputs(case)
    design = read_design(inputs)
    readable = _try_reading(inputs, design)
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(connected(scheduler))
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
    """The case that one row of the sweep runs, with its values set and its ridges laid out.

    Args:
        case: The case of the whole sweep.
        row: The row's number, counted from 0.
    """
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


def _try_reading(inputs: Inputs, design: Design) -> Plan:
    """A row that can be read. If none that is tried can, the fault is the whole case's, and the first is raised."""
    if inputs.given(KEY.sweep.ridges) and inputs.read.sweep.study != "transit":
        raise inputs.fault(KEY.sweep.ridges, 'milling sequences meet no ridges; take it out, or set study = "transit"')
    trials: dict[int, Inputs] = {}
    errors = []
    scattered = np.random.default_rng(0).choice(len(design), min(len(design), _ROWS_TO_TRY), replace=False)
    for row in dict.fromkeys([0, *scattered.tolist()]):
        try:
            trials[row] = read_row(design.plan(row))
        except InputError as error:
            errors.append(error)
        if len(trials) == _ROWS_TO_READ:
            break
    if not trials:
        raise errors[0]
    for key, taken in (item for trial in trials.values() for item in trial.defaults.items()):
        if inputs.defaults.setdefault(key, taken) != taken:
            inputs.defaults[key] = Assumed("differs by row", "", taken.why)
    used = {key for trial in trials.values() for key in trial.used}
    for varied in design.varied:
        stem = varied.key.split(".")[:2]
        is_read = any(key.split(".")[: len(stem)] == stem for key in used)
        # Files that fill [shaftline] are read with the case, so those keys are never asked for.
        if not is_read and not (varied.texts and stem[0] == str(KEY.shaftline)):
            runs = f"the {inputs.read.sweep.study} runs that were checked"
            inputs.warn(f"{varied.key} is varied, but {runs} never read it.")
    return design.plan(next(iter(trials)))


def _result(inputs: Inputs, design: Design, progress: Progress) -> SweepResult:
    sampling = Sampling(design.samples if design.is_random else None, inputs.read.sweep.confidence)
    study, stall_chance = inputs.read.sweep.study, inputs.read.sweep.stall_chance
    rows = _rows(design, progress)
    statistics = statistics_of(rows, slice(None), sampling, stall_chance)
    causes = {name: column.value for name, column in rows.causes(inputs.given(KEY.sweep.ridges)).items()}
    inputs.warn(*_warnings(design, progress, rows, statistics), *_few_samples(sampling, stall_chance))
    inputs.warn(*progress.commonest_warnings())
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
    springs = dict(sorted(progress.springs.items()))
    return SweepRows(inputs=inputs, outcome=progress.outcomes, springs=springs, **figures)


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


def _few_samples(sampling: Sampling, stall_chance: float | None) -> Iterator[str]:
    fewest = sampling.samples_to_bound(stall_chance) if stall_chance else 0
    if (sampling.samples or math.inf) < fewest:
        yield (
            f"{sampling.samples} samples are too few to bound the motor limit for a chance of a stall of "
            f"{show(stall_chance, '%', digits=2)}, so it may be too low. Raise sweep.samples to at least {fewest:,}."
        )
