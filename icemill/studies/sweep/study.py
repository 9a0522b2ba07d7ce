"""A sweep from start to end: check it, run what is still to do, and gather the answer."""

import logging
import os
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.stepping.integrator import available_cores
from icemill.errors import InputError
from icemill.results.base import Result
from icemill.results.sweep import SweepResult
from icemill.studies.sweep.cluster import connect, run_on_cluster
from icemill.studies.sweep.design import read_design
from icemill.studies.sweep.gathering import gather
from icemill.studies.sweep.journal import Journal
from icemill.studies.sweep.local import run_locally
from icemill.studies.sweep.rows import subject_of
from icemill.studies.sweep.tally import Tally
from icemill.studies.sweep.trial import try_reading

_LOG = logging.getLogger("icemill")
MAX_WORKERS = 512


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

    It uses ``workers`` processes, by default one to a core, or the Dask cluster at the address ``scheduler``. A script
    needs no main guard. Finished rows are kept in the file ``journal``, if one is named, and a later call resumes
    from it unless ``restart`` is set. ``progress(done, total)`` is called as rows finish.

    Raises `InputError` for bad input, and if the journal is that of another case. A run that fails raises nothing.
    """
    _check_workers(workers, scheduler)
    inputs = Inputs(case)
    design = read_design(inputs)
    sound = try_reading(inputs, design)
    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(closing(connect(scheduler)))
        kept = (
            None
            if journal is None
            else stack.enter_context(closing(Journal(Path(journal), design.identity(), restart)))
        )
        tally = Tally(len(design), kept)

        def report() -> None:
            if progress:
                progress(tally.done, tally.total)

        if tally.done:
            _LOG.info("Resuming: %d of %d runs are done.", tally.done, tally.total)
        if client is not None:
            run_on_cluster(design, tally, client, report)
        elif tally.is_open:
            run_locally(design, tally, sound, workers or available_cores(), report)
        report()
    return gather(inputs, design, tally)


def case_of_row(case: Case, row: int) -> Case:
    """The case that one row of the sweep runs, with its values set and its ridges laid out. Rows count from 0."""
    design = read_design(Inputs(case))
    if not 0 <= row < len(design):
        raise InputError(f"There is no row {row}. The sweep's rows are 0 to {len(design) - 1}.")
    return design.plan(row).case()


def rerun_row(case: Case, row: int) -> Result:
    """One row of the sweep by itself, as the result of a transit or a torsional analysis with its histories."""
    return subject_of(case).in_full(case_of_row(case, row))


def _check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("Found both workers and a scheduler. A cluster has its own workers, so give only one of them.")
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"Found {workers} workers. Give 1 to {MAX_WORKERS}, or leave it out to use every core.")
