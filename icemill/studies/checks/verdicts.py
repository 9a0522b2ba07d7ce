"""Runs one check, and turns its outcome into a pass, a failure or "not checked"."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import key_at
from icemill.errors import CaseError
from icemill.results.base import Default, Setting
from icemill.results.checks import Check, Dimension
from icemill.results.statuses import FAIL, NOT_CHECKED, PASS
from icemill.rules.criteria import cite
from icemill.rules.working import UNITS, Given, Working
from icemill.studies.checks.part import IncompleteError, Part, Trail
from icemill.studies.checks.plant import Plant

# So that a dimension of exactly the required size passes, whatever the last bit of its unit conversion.
_ROUND_OFF = 1 + 1e-9


@dataclass(frozen=True)
class Outcome:
    """What is asked of a part and what it offers, in SI.

    ``reserve`` is the multiple of F_ex at which the part would reach its limit, for those that blade failure loads.
    """

    value: float
    limit: float
    unit: str
    criterion: str
    workings: tuple[Working, ...] = ()
    just_passing: Dimension | None = None
    reserve: float | None = None

    @property
    def utilisation(self) -> float:
        return self.value / self.limit

    @property
    def is_exceeded(self) -> bool:
        return self.value > self.limit * _ROUND_OFF

    def with_reserve(self, power: float = 1, scale: float = 1) -> "Outcome":
        """For a check whose load is ``scale`` times that of blade failure, and grows with its value to this power."""
        return replace(self, reserve=scale * (self.limit / self.value) ** power if self.value else math.inf)


@dataclass(frozen=True)
class Item:
    """A check to run: ``work`` on the table at ``path``. ``clause`` is a subject of `rules.criteria.cite`."""

    part: str
    subject: str
    clause: str
    path: str
    work: Callable[[Part], Outcome]
    in_pyramid: bool = False


def at_least(actual: Given, required: Working, *earlier: Working) -> Outcome:
    """A dimension or rating of the case must reach what is required."""
    criterion = f"{required.symbol} ≤ {_last_name(actual.key)}"
    just = Dimension(actual.key, required.value, required.unit)
    return Outcome(required.value, actual, required.unit, criterion, (*earlier, required), just)


def at_least_figure(actual: Given, required: float, unit: str) -> Outcome:
    """A rating of the case must reach a figure that the rule states."""
    criterion = f"{required / UNITS[unit][0]:g} {unit}".rstrip() + f" ≤ {_last_name(actual.key)}"
    return Outcome(required, actual, unit, criterion, just_passing=Dimension(actual.key, required, unit))


def at_most(found: Working | Given, allowed: Working, *earlier: Working, just: Dimension | None = None) -> Outcome:
    """A stress, worked out or taken from the user's model, must stay within what is allowed."""
    if isinstance(found, Working):
        symbol, earlier = found.symbol, (*earlier, found)
    else:
        symbol, just = _last_name(found.key), just or Dimension(found.key, allowed.value, allowed.unit, at_most=True)
    criterion = f"{symbol} ≤ {allowed.symbol}"
    return Outcome(float(found), allowed.value, allowed.unit, criterion, (*earlier, allowed), just)


def just_passing(
    size: Given, utilisation: Callable[[float], float], *, unit: str = "mm", at_most: bool = False
) -> Dimension | None:
    """The least size at which a utilisation that falls with it is at most 1; ``at_most``, the largest if it rises.

    None if that is not within a factor of 64.
    """
    from scipy.optimize import brentq

    def resized(gain: float) -> float:
        return size * math.exp(-gain if at_most else gain)

    def excess(gain: float) -> float:
        return math.log(min(max(utilisation(resized(gain)), 1e-30), 1e30))

    reach, tolerance = math.log(64), 1e-8
    if not excess(-reach) > 0 >= excess(reach):
        return None
    return Dimension(size.key, resized(brentq(excess, -reach, reach, xtol=tolerance) + 2 * tolerance), unit, at_most)


def lacking(*keys: str, note: str = "") -> Callable[[Part], Outcome]:
    """The work of a check on a part that the case does not describe."""

    def work(part: Part) -> Outcome:
        part.need(*keys)
        part.trail.advice += [note] if note else []
        raise IncompleteError

    return work


def run_check(plant: Plant, item: Item) -> tuple[Check, float | None]:
    """The check, and its reserve against blade failure if it has one."""
    trail = Trail(Inputs(plant.inputs.case))
    outcome = _attempt(Part(plant, item.path, trail), item)
    plant.inputs.used |= trail.inputs.used
    plant.inputs.defaults |= trail.inputs.defaults
    check = Check(
        part=item.part,
        subject=item.subject,
        citation=cite(plant.rules, item.clause),
        status=NOT_CHECKED,
        notes=tuple(dict.fromkeys(trail.notes)),
        advice=tuple(dict.fromkeys([*trail.obstacles, *trail.advice])),
        needs=tuple(dict.fromkeys(trail.needs)),
        inputs=_settings(trail.inputs),
        defaults=tuple(Default(key, a.value, a.unit, a.why) for key, a in trail.inputs.defaults.items()),
        loads=tuple(dict.fromkeys(trail.loads)),
    )
    if outcome is None or not _has_value(outcome):
        return check, None
    check = _with_value(check, outcome)
    if check.needs:
        return check, None
    if outcome.is_exceeded:
        status = FAIL
    else:
        status = PASS if not trail.obstacles and math.isfinite(outcome.limit) else NOT_CHECKED
    utilisation = float(outcome.utilisation) if outcome.limit and status != NOT_CHECKED else None
    return replace(check, status=status, limit=float(outcome.limit), utilisation=utilisation), outcome.reserve


def _attempt(part: Part, item: Item) -> Outcome | None:
    try:
        with np.errstate(invalid="ignore"):
            return item.work(part)
    except IncompleteError:
        return None
    except CaseError:
        raise
    except (ValueError, OverflowError, ZeroDivisionError) as error:
        if part.trail.needs or part.trail.obstacles:
            return None
        raise part.trail.inputs.fault(item.path, f"{item.subject} cannot be checked: {error}") from error


def _has_value(outcome: Outcome) -> bool:
    """min() and max() can swallow the NaN of a missing number, so every number put in is looked at."""
    numbers = [outcome.value, *(term.number for working in outcome.workings for term in working.terms)]
    return not any(map(math.isnan, numbers))


def _with_value(check: Check, outcome: Outcome) -> Check:
    just = outcome.just_passing
    return replace(
        check,
        value=float(outcome.value),
        unit=outcome.unit,
        si_unit=UNITS[outcome.unit][1],
        criterion=outcome.criterion,
        workings=outcome.workings,
        just_passing=replace(just, value=float(just.value)) if just and math.isfinite(just.value) else None,
    )


def _settings(inputs: Inputs) -> dict[str, Setting]:
    plain = {key: value for key, value in inputs.used.items() if isinstance(value, str | int | float)}
    return {key: Setting(value, key_at(Case, key).unit) for key, value in plain.items()}


def _last_name(key: str) -> str:
    return key.rpartition(".")[2]
