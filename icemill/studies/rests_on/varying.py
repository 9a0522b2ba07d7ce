"""Varies the uncertain inputs one at a time, and keeps the few that move each quantity most."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import as_si, key_at
from icemill.errors import CaseError, ComputationError
from icemill.results.rests_on import Dependence
from icemill.studies.rests_on.ranges import UNCERTAIN, Uncertain

MOST_TO_A_QUANTITY = 3
# An input that moves a quantity by less than this share is not worth a row.
_LEAST_MOVE = 0.01


class Answer(NamedTuple):
    """A case's quantities by name, in SI, and the outcome of the run that gave them, if one did."""

    values: Mapping[str, float | None]
    outcome: str = ""


class RestsOn(NamedTuple):
    """The inputs that matter most, and a sentence on each set of those that were not tried."""

    found: tuple[Dependence, ...] = ()
    notes: tuple[str, ...] = ()


class OverBudgetError(Exception):
    """The work allowed is used up."""


@dataclass
class Budget:
    """The work that is `left`, in seconds of a usual core.

    It is reckoned from counts and not read from a clock, so that every machine gives the same table.
    """

    left: float

    def spend(self, work: float) -> None:
        """Take this much before doing it."""
        if work > self.left:
            raise OverBudgetError
        self.left -= work


def vary(
    inputs: Inputs,
    own: Answer,
    answer: Callable[[Case], Answer],
    units: Mapping[str, str],
    subject: str,
    *,
    but: Collection[object] = (),
) -> RestsOn:
    """What these quantities rest on, among the uncertain inputs that a study has read.

    Args:
        inputs: The study's, once it has read all that it needs.
        own: The answer for the case as it is.
        answer: Gives that of a changed case. It may raise `OverBudgetError`.
        units: The SI unit of each quantity, by its name in the JSON.
        subject: The quantities in words, for the notes.
        but: Keys that cannot matter to them.
    """
    found: list[Dependence] = []
    untried: dict[str, list[str]] = {"to save time": [], "as one end of the range has no answer": []}
    no_time, no_answer = untried.values()
    for uncertain in (one for one in UNCERTAIN if one.bears_on(inputs) and one.key not in but):
        key = str(uncertain.key)
        value = inputs.used[key]
        try:
            answers = {
                one: own if one == value else answer(inputs.case.with_values({key: as_si(one)}))
                for one in uncertain.around(value)
            }
        except OverBudgetError:
            no_time.append(key)
        except (CaseError, ComputationError):
            no_answer.append(key)
        else:
            found += (_dependence(name, unit, uncertain, value, own, answers) for name, unit in units.items())
    notes = (f"Not varied for {subject}, {why}: {', '.join(keys)}." for why, keys in untried.items() if keys)
    return RestsOn(tuple(one for name in units for one in _foremost(found, name)), tuple(notes))


def _dependence(
    quantity: str, unit: str, uncertain: Uncertain, value: float, own: Answer, answers: Mapping[float, Answer]
) -> Dependence:
    """Among more than two values, the ends are those that give the least and the most."""
    by_size = sorted(answers, key=lambda one: answers[one].values[quantity] or 0.0)
    low, high = sorted((by_size[0], by_size[-1]))
    return Dependence(
        quantity=quantity,
        key=str(uncertain.key),
        low=low,
        high=high,
        at_low=answers[low].values[quantity],
        at_high=answers[high].values[quantity],
        value=value,
        at_value=own.values[quantity],
        outcome=own.outcome,
        outcome_low=answers[low].outcome,
        outcome_high=answers[high].outcome,
        key_unit=key_at(Case, str(uncertain.key)).unit,
        quantity_unit=unit,
        why=uncertain.why,
    )


def _foremost(found: list[Dependence], quantity: str) -> Iterator[Dependence]:
    moving = (one for one in found if one.quantity == quantity and _move(one) >= _LEAST_MOVE)
    yield from sorted(moving, key=_move, reverse=True)[:MOST_TO_A_QUANTITY]


def _move(one: Dependence) -> float:
    """The spread over the largest size. Nothing moves a quantity more than to take it away, or to give it."""
    values = [value for value in (one.at_low, one.at_value, one.at_high) if value is not None]
    if len(values) < 3:
        return math.inf if values else 0.0
    return (max(values) - min(values)) / (max(map(abs, values)) or 1.0)
