"""Reads some rows before any is run, so that a fault of the whole case is an error and not a table of failed runs."""

import numpy as np

from icemill.cases.assembly.sweep import read_ridge_field
from icemill.cases.inputs import Assumed, Inputs
from icemill.errors import InputError
from icemill.studies.sweep.design import Design, Plan
from icemill.studies.sweep.rows import subject_of

_ROWS_TO_READ = 8
_ROWS_TO_TRY = 200


def try_reading(inputs: Inputs, design: Design) -> Plan:
    """A row that can be read. Adds the rows' defaults to `inputs`, and raises the first fault if no row tried can."""
    if inputs.given("sweep.ridges") and inputs.text("sweep.study") != "transit":
        raise inputs.fault("sweep.ridges", 'milling sequences meet no ridges; take it out, or set study = "transit"')
    read: list[tuple[Plan, Inputs]] = []
    errors = []
    for row in _rows_to_try(len(design)):
        plan = design.plan(row)
        try:
            trial = Inputs(plan.case())
            read_ridge_field(trial)  # for its defaults, and the keys that it reads
            subject_of(trial.case).read(trial)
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


def _rows_to_try(total: int) -> list[int]:
    """The first row, then others scattered over the grid and the samples."""
    scattered = np.random.default_rng(0).choice(total, min(total, _ROWS_TO_TRY), replace=False)
    return list(dict.fromkeys([0, *scattered.tolist()]))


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
        if not is_table and not (varied.texts and varied.key.startswith("shaftline")):
            inputs.warn(
                f"{varied.key} is varied, but the {inputs.text('sweep.study')} runs that were checked never read it."
            )
