"""What a transit's overtorque, progress and Q_peak rest on."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from icemill.cases.assembly.transit import read_ship, read_transit
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.problem import OutOfTimeError
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit, transit_problem
from icemill.errors import ComputationError
from icemill.models.constants import PASSED
from icemill.studies.rests_on.varying import Answer, Budget, OverBudgetError, RestsOn, vary
from icemill.studies.springs import spring_peaks

_BUDGET = 0.7
# The work of setting up a run, of tabulating a metre of keel, of reading an engine, and of a step: on any
# line, and more for each of its segments. Like the budget, they are in seconds of a usual core.
_SETTING_UP, _METRE, _ENGINE, _STEP, _SEGMENT = 4e-3, 4e-6, 0.015, 0.25e-6, 0.04e-6
# If fewer elastic runs than this fit the budget, the step grows: to at most so many first steps, and so much error.
_WANTED_RUNS, _COARSEST, _COARSE_ERROR = 24, 2.0, 0.005
_UNITS = {"overtorque": "1", "ridge_speed": "m/s", "final_ship_speed": "m/s", "distance": "m", "q_peak": "N*m"}
_OF_ELASTIC_RUNS = KEY.transit.impact_case, KEY.propeller.archer_number

Figures = Callable[[Transit, Solved], dict[str, float | None]]


def transit_rests_on(inputs: Inputs, transit: Transit, solved: Solved, figures: Figures) -> RestsOn:
    """Rigid runs give the overtorque and the ship's progress, and elastic ones Q_peak.

    `figures` reads the first two from a run. Progress is the ridge speed, or else how far the ship gets, or else its
    last speed.
    """
    own, idle = figures(transit, solved), tuple(_of_no_effect(transit))
    passed = solved.solution.figures().ending == PASSED
    progress = "ridge_speed" if own["ridge_speed"] else "final_ship_speed" if passed else "distance"
    budget = Budget(_BUDGET / 2.0 if transit.impacts else _BUDGET)
    runs = _Runs(inputs.case, transit, solved, figures, budget)
    try:
        units = {name: _UNITS[name] for name in ("overtorque", progress)}
        subject = "overtorque and " + progress.replace("_", " ")
        rigid = vary(inputs, runs.rigid(inputs.case), runs.rigid, units, subject, but=(*idle, *_OF_ELASTIC_RUNS))
    except (OverBudgetError, ComputationError):
        return RestsOn(notes=("No input was varied, as the run is too long to repeat quickly.",))
    if not transit.impacts:
        return rigid
    budget.left += _BUDGET / 2.0
    elastic = vary(inputs, _q_peak(solved), runs.elastic, {"q_peak": _UNITS["q_peak"]}, "Q_peak", but=idle)
    return RestsOn(rigid.found + elastic.found, rigid.notes + elastic.notes)


def _of_no_effect(transit: Transit) -> Iterator[object]:
    ice = transit.ice
    if not ice.far_toe:
        yield from (KEY.transit.keel_factor, KEY.ice.keel_milling, KEY.ice.keel_contact_factor)
    if not ice.far_toe or transit.keel_model != "rubble":
        yield KEY.ship.waterline_angle
    if not ice.far_toe or not transit.resistance.leading:
        yield KEY.transit.flushing
    if not ice.level_thickness:
        yield KEY.ice.sheet_milling
    if not ice.level_thickness or not transit.feed.sheet_share:
        yield KEY.ice.sheet_contact_factor
    if not ice.far_toe and not ice.level_thickness:
        yield from (KEY.ice.strength, KEY.ice.build_up_time, KEY.ice.feed_speed)
        yield from (KEY.transit.channel_factor, KEY.transit.impact_case)


def _peak(solved: Solved) -> float:
    return max(spring.referred_q_peak for spring in spring_peaks(solved).values())


def _q_peak(solved: Solved) -> Answer:
    return Answer({"q_peak": _peak(solved)}, solved.solution.figures().ending)


class _Runs:
    """Runs changed cases once each, at a step that is refined as far as the case's own had to be."""

    def __init__(self, case: Case, transit: Transit, solved: Solved, figures: Figures, budget: Budget) -> None:
        self._case, self._transit, self._solved, self._figures, self._budget = case, transit, solved, figures, budget
        first_step = transit_problem(transit, solved.tolerance)[1]
        self._refined = min(solved.solution.step / first_step, 1.0) if solved.solver == "compiled" else 1.0

    def rigid(self, case: Case) -> Answer:
        transit = replace(self._read(case), impacts=None, impact_scatter=0.0)
        solved = self._run(transit, 1.0 if self._transit.impacts else self._refined)
        return Answer(self._figures(transit, solved), solved.solution.figures().ending)

    def elastic(self, case: Case) -> Answer:
        return _q_peak(self._run(self._read(case), self._elastic_share))

    @cached_property
    def _elastic_share(self) -> float:
        """Where runs are long, a coarser step, if that gives the case's own Q_peak closely enough."""
        own = self._solved
        work = own.solution.steps * (_STEP + _SEGMENT * len(own.system.line.segments))
        share = min(self._refined * _WANTED_RUNS * work / _BUDGET, _COARSEST)
        while share > 1.5 * self._refined:
            with suppress(ComputationError):
                if abs(_peak(self._run(self._transit, share)) / _peak(own) - 1.0) < _COARSE_ERROR:
                    return share
            share /= 2.0
        return self._refined

    def _read(self, case: Case) -> Transit:
        """An engine is slow to read, so the line is kept unless its drive or its damping has changed."""
        inputs, before, propulsion = Inputs(case), self._case, self._transit.propulsion
        new_track = len({(one.transit.keel_factor, one.ship.waterline_angle) for one in (case, before)}) > 1
        self._budget.spend(_SETTING_UP + new_track * _METRE * self._transit.distance)
        if (case.drive, case.propeller.archer_number) == (before.drive, before.propeller.archer_number):
            return read_transit(inputs, line_and_ship=(propulsion, read_ship(inputs)))
        self._budget.spend(_ENGINE * sum(drive.kind == "diesel" for drive in propulsion.drives))
        return read_transit(inputs)

    def _run(self, transit: Transit, share: float) -> Solved:
        """At this share of its first step. One that would outlast the budget is not begun, or else is cut short."""
        problem, step = transit_problem(transit, self._solved.tolerance)
        step *= share
        work = _STEP + _SEGMENT * len(problem.system.line.segments)
        affordable = step * self._budget.left / work
        if affordable < self._solved.solution.duration[0]:
            raise OverBudgetError
        try:
            solution = integrate(replace(problem, longest_time=min(problem.longest_time, affordable)), step)
        except OutOfTimeError:
            self._budget.left -= work * min(problem.longest_time, affordable) / step
            if affordable < problem.longest_time:
                raise OverBudgetError from None
            raise
        self._budget.left -= work * solution.steps
        return replace(self._solved, problem=problem, solution=solution, solver="compiled")
