"""How one check is made: what it reads and lacks, its margin, and its verdict of pass, fail or "not checked".

A check is a function of an `Assessment` and of the keys of its part's table, such as ``KEY.components.shaft[0]``.
It returns a `Margin`. `Part.check` runs it, and hands on any further arguments.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, NoReturn, Self, TypeVar, TypeVarTuple

import numpy as np

from icemill.cases import schema
from icemill.cases.assembly.rules import read_material, read_term
from icemill.cases.inputs import KEY, Inputs, either
from icemill.cases.schema.keys import key_at
from icemill.errors import CaseError
from icemill.results.base import FAIL, NOT_CHECKED, PASS, Default, Setting
from icemill.results.checks import Check, Dimension
from icemill.results.loads import NotComputed
from icemill.rules.classes import CRITERIA, cite
from icemill.rules.load_cases import LoadCase
from icemill.rules.working import UNITS, Given, Working, factored
from icemill.studies.checks.plant import CheckedPlant

Metal = schema.Metal | schema.RuleBlade
_Table = TypeVar("_Table")
_Ts = TypeVarTuple("_Ts")
# So that a dimension of exactly the required size passes, whatever the last bit of its unit conversion.
_ROUND_OFF = 1 + 1e-9


class _IncompleteError(Exception):
    """A check cannot go on without what is missing."""


class IceTorques(NamedTuple):
    """A spring's Q_peak and Q_Amax, at its own speed."""

    peak: float
    amplitude: float


class Assessment(Inputs):
    """One check under way: what it has read, the keys that it `needs`, and the `obstacles` to its passing.

    A missing number reads as NaN and is added to the needs. So a check is written as if everything were there, and
    still names all that it lacks. ``clause`` is a subject of `rules.classes.cite`.
    """

    def __init__(self, plant: CheckedPlant, clause: str) -> None:
        super().__init__(plant.inputs.case)
        self.plant, self.rules, self.criteria = plant, plant.rules, CRITERIA[plant.rules]
        self.clause, self.citation = clause, cite(plant.rules, clause)
        self.needs: list[str] = []
        self.obstacles: list[str] = []
        self.loads: list[str] = []
        self.notes: list[str] = []
        self.advice: list[str] = []

    def note(self, text: str) -> None:
        self.notes.append(text)

    def advise(self, text: str) -> None:
        self.advice.append(text)

    def lack(self, *keys: object) -> float:
        """Record keys as missing, and return the NaN that stands for what they would give."""
        self.needs += map(str, keys)
        return math.nan

    def ready(self) -> None:
        """Stop here if anything is missing so far."""
        if self.needs:
            self.stop()

    def stop(self) -> NoReturn:
        raise _IncompleteError

    def term(self, key: float | None, default: float | None = None, why: str = "") -> Given:
        """`read_term`, or NaN if the key is missing or its default rests on one that is."""
        if default is None and self.missing(key):
            return Given(self.lack(key), str(key))
        if default is not None and math.isnan(default) and not self.given(key):
            return Given(default, str(key))
        return read_term(self, key, default, why)

    def load(self, name: str) -> float:
        loads, assumed = self.plant.loads, self.plant.inputs.defaults
        if name not in loads.loads:
            return self.lack_load(loads.not_computed[name])
        self.loads.append(name)
        self.defaults |= {term.key: assumed[term.key] for term in loads.loads[name].terms if term.key in assumed}
        return loads.loads[name].value

    def lack_load(self, load: NotComputed) -> float:
        """Record why a load has no value, and return the NaN that stands for it."""
        self.obstacles += [f"{load.name}: {load.reason}"] if load.reason else []
        return self.lack(*load.needs)

    def load_case(self, name: str) -> LoadCase:
        """A load case of the thruster's body. The check stops here if it has no value."""
        loads = self.plant.loads
        cases = {case.name: case for case in loads.thruster_cases}
        if name not in cases:
            self.lack_load(loads.not_computed.get(f"thruster.{name}", NotComputed(name, (str(KEY.thruster),))))
            self.stop()
        return cases[name]

    def blade_force(self) -> float:
        """max(F_b, F_f)."""
        forces = self.load("f_b"), self.load("f_f")
        return math.nan if any(map(math.isnan, forces)) else max(forces)

    def metal(self, own: Metal, otherwise: Metal) -> Metal:
        """A part's ``own`` table if it says anything of its material, else the other."""
        return own if any(map(self.given, (own.material, own.yield_strength, own.tensile_strength))) else otherwise

    def strength(self, metal: Metal, *, tensile: bool = False) -> Given:
        """The yield or tensile strength: as stated, or the named grade's."""
        key, grade = metal.tensile_strength if tensile else metal.yield_strength, read_material(self, metal.material)
        if grade is None:
            return self.term(key) if self.given(key) else Given(self.lack(either(metal.material, key)), str(key))
        return self.term(key, grade.tensile_strength if tensile else grade.yield_strength, grade.basis)

    def rated(self, key: float | None, name: str, factor: float, symbol: str, load: float, unit: str) -> "Margin":
        """The rating or size at ``key`` must reach ``factor`` times a load."""
        return at_least(self.term(key), factored(name, self.citation, factor, symbol, load, unit))

    def torques(self, spring: str, *, with_damping: bool = False) -> IceTorques:
        """From the torsional analysis. Those of a coupling or damper always include its damping torque."""
        plant = self.plant
        # A simulation is not worth running for a check that cannot use it.
        if self.needs or (torsion := plant.torsion) is None:
            self.lack(*plant.torsion_needs)
            self.obstacles += [] if self.needs else plant.failures
            return IceTorques(math.nan, math.nan)
        self.obstacles += torsion.doubts
        plant.stalled = tuple(key for key, run in torsion.runs.items() if run.stalled)
        if plant.stalled:
            self.note(f"The propeller stalled in {', '.join(plant.stalled)}. The peaks up to each stall count.")
        peaks = torsion.springs[spring]
        if with_damping or plant.springs[spring] in plant.flexible:
            self.note(f'The torques are elastic plus damping torque of "{spring}", the worst of the torsional runs.')
            return IceTorques(peaks.total_q_peak, peaks.total_q_amax)
        self.note(f'In "{spring}", Q_peak is from the run {peaks.q_peak_run}, and Q_Amax from {peaks.q_amax_run}.')
        return IceTorques(peaks.q_peak, peaks.q_amax)


@dataclass(frozen=True)
class Margin:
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

    @property
    def has_value(self) -> bool:
        """min() and max() can swallow the NaN of a missing number, so every number put in is looked at."""
        numbers = (self.value, *(term.number for working in self.workings for term in working.terms))
        return not any(map(math.isnan, numbers))

    def with_reserve(self, power: float = 1, scale: float = 1) -> "Margin":
        """For a check whose load is ``scale`` times that of blade failure, and grows with its value to this power."""
        return replace(self, reserve=scale * (self.limit / self.value) ** power if self.value else math.inf)


def at_least(actual: Given, required: Working, *earlier: Working) -> Margin:
    criterion, just = f"{required.symbol} ≤ {_last_name(actual)}", Dimension(actual.key, required.value, required.unit)
    return Margin(required.value, actual, required.unit, criterion, (*earlier, required), just)


def at_least_figure(actual: Given, required: float, unit: str) -> Margin:
    criterion = f"{required / UNITS[unit][0]:g} {unit}".rstrip() + f" ≤ {_last_name(actual)}"
    return Margin(required, actual, unit, criterion, just_passing=Dimension(actual.key, required, unit))


def at_most(found: Working | Given, allowed: Working, *earlier: Working, just: Dimension | None = None) -> Margin:
    """A stress, worked out or taken from the user's model, must stay within what is allowed."""
    if isinstance(found, Working):
        symbol, earlier = found.symbol, (*earlier, found)
    else:
        symbol, just = _last_name(found), just or Dimension(found.key, allowed.value, allowed.unit, at_most=True)
    return Margin(float(found), allowed.value, allowed.unit, f"{symbol} ≤ {allowed.symbol}", (*earlier, allowed), just)


def at_most_one(symbol: str, *workings: Working, just: Dimension | None = None) -> Margin:
    """The last of these workings is a Miner sum or another share of a limit."""
    return Margin(workings[-1].value, 1.0, "", f"{symbol} ≤ 1", workings, just)


def forbidden(what: str, count: int = 1) -> Margin:
    """For something of which the rule allows none."""
    return Margin(count, 0.0, "", f"{what} ≤ 0")


def _last_name(term: Given) -> str:
    return term.key.rpartition(".")[2]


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


@dataclass(frozen=True)
class Part(Generic[_Table]):
    """A part of the plant: its name in the results, the clause that it comes under, and the keys of its table."""

    plant: CheckedPlant
    name: str
    clause: str
    table: _Table

    def under(self, clause: str) -> Self:
        """The same part, for a check that comes under another clause."""
        return replace(self, clause=clause)

    def check(
        self,
        subject: str,
        work: Callable[[Assessment, _Table, *_Ts], Margin],
        *more: *_Ts,
        in_pyramid: bool = False,
    ) -> None:
        """Make one check, and add it to the plant's. ``in_pyramid`` says that its load is that of blade failure."""
        assessment, margin = Assessment(self.plant, self.clause), None
        try:
            with np.errstate(invalid="ignore"):
                margin = work(assessment, self.table, *more)
        except _IncompleteError:
            pass
        except CaseError:
            raise
        except (ValueError, OverflowError, ZeroDivisionError) as error:
            if not assessment.needs and not assessment.obstacles:
                raise assessment.fault(self.table, f"{subject} cannot be checked: {error}") from error
        self._record(subject, assessment, margin if margin and margin.has_value else None, in_pyramid)

    def not_described(self, subject: str, *keys: object, advice: str = "", in_pyramid: bool = False) -> None:
        assessment = Assessment(self.plant, self.clause)
        assessment.lack(*keys)
        assessment.advice += [advice] if advice else []
        self._record(subject, assessment, None, in_pyramid)

    def _record(self, subject: str, assessment: Assessment, margin: Margin | None, in_pyramid: bool) -> None:
        self.plant.inputs.include(assessment)
        plain = {key: value for key, value in assessment.used.items() if isinstance(value, str | int | float)}
        check = Check(
            part=self.name,
            subject=subject,
            citation=assessment.citation,
            status=NOT_CHECKED,
            notes=tuple(dict.fromkeys(assessment.notes)),
            advice=tuple(dict.fromkeys([*assessment.obstacles, *assessment.advice])),
            needs=tuple(dict.fromkeys(assessment.needs)),
            inputs={key: Setting(value, key_at(schema.Case, key).unit) for key, value in plain.items()},
            defaults=tuple(Default(key, one.value, one.unit, one.why) for key, one in assessment.defaults.items()),
            loads=tuple(dict.fromkeys(assessment.loads)),
        )
        check = _judged(check, margin, doubtful=bool(assessment.obstacles)) if margin else check
        self.plant.checks.append(check)
        if in_pyramid:
            self.plant.pyramid.append((check, margin.reserve if margin and not check.needs else None))


def _judged(check: Check, margin: Margin, *, doubtful: bool) -> Check:
    """A check with needs gets a value but no verdict. A ``doubtful`` one may fail, but cannot pass."""
    just = margin.just_passing
    check = replace(
        check,
        value=float(margin.value),
        unit=margin.unit,
        criterion=margin.criterion,
        workings=margin.workings,
        si_unit=UNITS[margin.unit][1],
        just_passing=replace(just, value=float(just.value)) if just and math.isfinite(just.value) else None,
    )
    if check.needs:
        return check
    status = FAIL if margin.is_exceeded else NOT_CHECKED if doubtful or not math.isfinite(margin.limit) else PASS
    utilisation = float(margin.utilisation) if margin.limit and status != NOT_CHECKED else None
    return replace(check, status=status, limit=float(margin.limit), utilisation=utilisation)
