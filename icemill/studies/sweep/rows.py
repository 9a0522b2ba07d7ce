"""Runs rows, wherever they are sent. A row that fails comes back as a row that says why."""

import importlib
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, Protocol, cast

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.errors import CaseError, IcemillError
from icemill.results.base import Result
from icemill.studies.sweep.design import Plan

# A batch is handed back after about this many seconds. That much work is all that a kill can undo.
BATCH_SECONDS = 0.25
_LARGEST_BATCH = 256


class Measured(NamedTuple):
    """A run's outcome, its figures by their names in `SweepRows`, and each spring's Q_peak."""

    outcome: str
    figures: dict[str, float]
    springs: dict[str, float]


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

    def measure(self, inputs: Inputs) -> Measured: ...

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
    rows, deadline = [], time.monotonic() + BATCH_SECONDS
    for plan in plans:
        rows.append(run_row(plan))
        if time.monotonic() > deadline:
            break
    return rows


def next_batch_size(finished: int) -> int:
    """How many rows to send after a batch of which so many were finished. Slow rows thus go out one or two at once."""
    return min(2 * finished, _LARGEST_BATCH)


def run_row(plan: Plan) -> Row:
    try:
        inputs = Inputs(plan.case())
        return Row(plan.row, *subject_of(inputs.case).measure(inputs), warnings=inputs.warnings)
    except (ImportError, SystemError):
        raise  # A broken installation, or Ctrl-C in compiled code. Neither is the row's doing.
    except CaseError as error:
        return failed_row(plan.row, "; ".join(map(str, error.faults)))
    except IcemillError as error:
        return failed_row(plan.row, str(error))
    except Exception as error:
        return failed_row(plan.row, f"icemill failed unexpectedly ({type(error).__name__}: {error}).")


def failed_row(number: int, reason: str) -> Row:
    return Row(number, "failed", {}, {}, failure=reason)
