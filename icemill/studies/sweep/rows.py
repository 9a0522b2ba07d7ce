"""Runs rows, wherever they are sent. A row that fails comes back as a row that says why."""

import importlib
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple, Protocol, TypeAlias, cast

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.errors import CaseError, IcemillError
from icemill.results.base import Result
from icemill.studies.sweep.design import Plan

# A batch is handed back after about this many seconds. That much work is all that a kill can undo.
BATCH_SECONDS = 0.25
_LARGEST_BATCH = 256
# Quick rows pass through each stage together, as many as fit in this many seconds. That keeps the stage's code in the
# processor's caches, which saves a fifth of the time.
_GROUP_SECONDS = 0.05
_LARGEST_GROUP = 16


class Measured(NamedTuple):
    """A run's outcome, its figures by their names in `SweepRows`, and each spring's Q_peak."""

    outcome: str
    figures: dict[str, float]
    springs: dict[str, float]


Measuring: TypeAlias = Generator[None, None, Measured]


class Row(NamedTuple):
    number: int
    outcome: str
    figures: dict[str, float]
    springs: dict[str, float]
    warnings: Sequence[str] = ()
    failure: str = ""


class Subject(Protocol):
    """What a sweep needs of the study that it drives."""

    def read(self, inputs: Inputs) -> object:
        """Read the case without solving it."""

    def warm_up(self, inputs: Inputs) -> None:
        """Solve just enough to compile the solver, or to load it."""

    def measure(self, inputs: Inputs) -> Measuring:
        """Run the row, pausing between its stages."""

    def in_full(self, case: Case) -> Result:
        """The study's own result, with histories."""


def subject_of(case: Case) -> Subject:
    return cast(Subject, importlib.import_module(f"{__package__}.{case.sweep.study}_rows"))


def warm_up(plan: Plan) -> None:
    """Make the solver ready in this process. If the row fails, that is recorded when its turn comes."""
    with suppress(IcemillError, ArithmeticError, ValueError):
        subject_of(plan.variant).warm_up(Inputs(plan.case()))


def run_batch(plans: Sequence[Plan]) -> list[Row]:
    """The first rows of a batch: at least one, and as many as fit in `BATCH_SECONDS`."""
    rows: list[Row] = []
    started, count = time.perf_counter(), 1
    while group := plans[len(rows) : len(rows) + count]:
        rows += _run_together(group)
        if (spent := time.perf_counter() - started) > BATCH_SECONDS:
            break
        count = min(int(_GROUP_SECONDS * len(rows) / spent) + 1, _LARGEST_GROUP)
    return rows


def next_batch_size(finished: int) -> int:
    """How many rows to send after a batch of which so many were finished. Slow rows thus go out one or two at once."""
    return min(2 * finished, _LARGEST_BATCH)


def _run_together(plans: Sequence[Plan]) -> list[Row]:
    ended = (row for stage in zip_longest(*map(row_in_stages, plans)) for row in stage if row)
    found = {row.number: row for row in ended}
    return [found[plan.row] for plan in plans]


def row_in_stages(plan: Plan) -> Iterator[Row | None]:
    """None after each stage, and at last the row."""
    try:
        inputs = Inputs(plan.case())
        yield None
        measured = yield from subject_of(inputs.case).measure(inputs)
        yield None
        yield Row(plan.row, *measured, warnings=inputs.warnings)
    except (ImportError, SystemError):
        raise  # A broken installation, or Ctrl-C in compiled code. Neither is the row's doing.
    except CaseError as error:
        yield failed_row(plan.row, "; ".join(map(str, error.faults)))
    except IcemillError as error:
        yield failed_row(plan.row, str(error))
    except Exception as error:
        yield failed_row(plan.row, f"icemill failed unexpectedly ({type(error).__name__}: {error}).")


def failed_row(number: int, reason: str) -> Row:
    return Row(number, "failed", {}, {}, failure=reason)
