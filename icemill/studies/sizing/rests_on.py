"""What the torque limit to specify, the stall limit and the ridge speed rest on."""

from dataclasses import replace

from icemill.cases.assembly import passage
from icemill.cases.assembly.transit import read_governed_line, read_ship, read_transit
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.schema.case import Case
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.problem import OutOfTimeError, RunFigures
from icemill.dynamics.transit import Transit, transit_problem
from icemill.errors import ComputationError
from icemill.models.constants import STALLED
from icemill.studies.rests_on.varying import Answer, Budget, OverBudgetError, RestsOn, vary
from icemill.studies.sizing.ridges import RidgeTransits, lowest_limit, with_drives, with_overtorque
from icemill.studies.sizing.specification import steady_conditions
from icemill.studies.sizing.steady import Motor, SteadyMilling, steady_milling
from icemill.studies.transit import ridge_speed

# Work, in seconds of a usual core: of reading a changed case and each metre of its track, of reading its line again, of
# the steady balances, and of setting up a run, of each ram and of each step in it.
_CASE, _METRE, _LINE, _STEADY, _RUN, _RAM, _STEP = 2e-3, 4e-6, 0.03, 0.015, 0.6e-3, 3e-3, 0.3e-6
# Setting up is so many times the work where the start must balance the ice, or a controllable pitch.
_IN_ICE, _WITH_PITCH = 2.5, 4.0
_STALL_PRECISION = 0.004
_OF_ELASTIC_RUNS = KEY.transit.impact_case, KEY.propeller.archer_number


def sizing_rests_on(inputs: Inputs, steady: SteadyMilling, speed: float, ridges: RidgeTransits | None) -> RestsOn:
    """`speed` is the design speed. Work that one answer leaves unused goes to the next."""
    trials = _Trials(inputs.case, steady, speed, ridges)
    parts = [(trials.limit, "specified_overtorque", "1", "the limit to specify", 0.45)]
    if ridges:
        parts.append((trials.ridge_speed, "ridge_speed", "m/s", "the ridge speed", 0.15))
        parts.append((trials.stall_limit, "stall_overtorque", "1", "the stall limit", 0.3))
    tables = []
    for answer, name, unit, subject, work in parts:
        trials.budget.left += work
        try:
            tables.append(vary(inputs, answer(inputs.case), answer, {name: unit}, subject, but=_OF_ELASTIC_RUNS))
        except (OverBudgetError, ComputationError):
            tables.append(RestsOn(notes=(f"No input was varied for {subject}, as the runs are too long.",)))
    return RestsOn(sum((one.found for one in tables), ()), sum((one.notes for one in tables), ()))


class _Trials:
    """The answers of changed cases, from rigid runs at their first step. An engine gives its mean torque."""

    def __init__(self, case: Case, steady: SteadyMilling, speed: float, ridges: RidgeTransits | None) -> None:
        self.budget = Budget(0.0)
        self._case, self._steady, self._speed, self._ridges = case, steady, speed, ridges
        self._steady_needs: dict[object, float] = {}
        self._unlimited: dict[object, list[tuple[Transit, RunFigures]]] = {}
        self._transits: dict[object, Transit] = {}

    def limit(self, case: Case) -> Answer:
        inputs, propulsion = Inputs(case), self._steady.propulsion
        steady, pitch = steady_milling(inputs, propulsion), passage.read_pitch_control(inputs, propulsion)
        if (
            alike := (steady.milling._replace(build_up_time=0.0), steady.wake_fraction, pitch)
        ) not in self._steady_needs:
            self.budget.spend(_STEADY)
            needs = steady_conditions(steady, self._speed, pitch).values()
            self._steady_needs[alike] = max(need.overtorque for need in needs)
        in_ridges = (self._need(run) for _, run in self._runs_with_no_limit(case))
        return Answer({"specified_overtorque": max([self._steady_needs[alike], *in_ridges])})

    def ridge_speed(self, case: Case) -> Answer:
        run = self._run(transit := self._transit(case))
        return Answer({"ridge_speed": ridge_speed(transit, run)}, run.ending)

    def stall_limit(self, case: Case) -> Answer:
        def lowest(transit: Transit, free: RunFigures) -> float | None:
            def stalls(limit: float) -> bool:
                return self._run(with_overtorque(transit, limit)).ending == STALLED

            return None if free.ending == STALLED else lowest_limit(stalls, self._need(free), _STALL_PRECISION)

        limits = [lowest(*run) for run in self._runs_with_no_limit(case)]
        return Answer({"stall_overtorque": None if None in limits else max(filter(None, limits))})

    def _need(self, run: RunFigures) -> float:
        return run.highest["torque_under_way"] / self._steady.propulsion.bollard_torque

    def _runs_with_no_limit(self, case: Case) -> list[tuple[Transit, RunFigures]]:
        if self._ridges is None:
            return []
        if (key := _identity(case)) not in self._unlimited:
            free = replace(self._ridges, transit=self._transit(case)).with_no_limit
            self._unlimited[key] = [(transit, self._run(transit)) for transit in free]
        return self._unlimited[key]

    def _transit(self, case: Case) -> Transit:
        assert self._ridges
        if (key := _identity(case)) not in self._transits:
            own, same_drive = self._ridges.transit, case.drive == self._case.drive
            self.budget.spend(_CASE + _METRE * own.distance + (0.0 if same_drive else _LINE))
            inputs = Inputs(case.with_values({str(KEY.transit.entry_speed): f"{own.entry_speed!r} m/s"}))
            line = (
                own.propulsion if same_drive else read_governed_line(inputs, limited=bool(Motor(own.propulsion).limit))
            )
            rigid = replace(read_transit(inputs, line_and_ship=(line, read_ship(inputs))), impacts=None)
            self._transits[key] = with_drives(rigid, lambda drive: replace(drive, firing=None))
        return self._transits[key]

    def _run(self, transit: Transit) -> RunFigures:
        """One that outlasts the budget is cut short."""
        self.budget.spend(_RUN * (_WITH_PITCH if transit.pitch else _IN_ICE if transit.feed.sheet_share else 1.0))
        problem, step = transit_problem(transit)
        affordable = step * self.budget.left / _STEP
        try:
            solution = integrate(replace(problem, longest_time=min(problem.longest_time, affordable)), step)
        except OutOfTimeError:
            self.budget.left -= _STEP * min(problem.longest_time, affordable) / step
            raise OverBudgetError from None
        run = solution.figures()
        self.budget.left -= _STEP * solution.steps + _RAM * run.highest["rams"]
        return run


def _identity(case: Case) -> object:
    return repr((case.ice, case.transit, case.ship, case.drive, case.propeller))
