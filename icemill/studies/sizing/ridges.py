"""The torque that the case's own ridges need, under the worse keel model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.stepping.problem import Solution
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit, outcome_of, solve_transit
from icemill.models.keel import KeelModel
from icemill.models.outcomes import PASSED
from icemill.results.display import show
from icemill.results.sizing import KeelModelRun, Need, RidgeSizing
from icemill.studies.sizing.entry import entry_speeds
from icemill.studies.sizing.needs import Motor
from icemill.studies.sizing.stall_limit import lowest_overtorque_without_stall, with_overtorque
from icemill.studies.springs import line_warnings
from icemill.studies.transit.cautions import transit_warnings


@dataclass(frozen=True, eq=False)
class Ridges:
    """The case's transit with the given motor, to be run rigid under each of `keel_models`."""

    transit: Transit
    keel_models: tuple[KeelModel, ...]
    tolerance: float

    def with_milling(self, **changes: float) -> "Ridges":
        return replace(self, transit=replace(self.transit, milling=self.transit.milling._replace(**changes)))

    @cached_property
    def rigid(self) -> list[Transit]:
        return [replace(self.transit, impacts=None, keel_model=model) for model in self.keel_models]

    @cached_property
    def unlimited(self) -> list[tuple[Transit, Solved]]:
        """Each rigid transit with no torque limit, and its solution. The one that needs most torque is first."""
        transits = [_holding_power(with_overtorque(transit, None)) for transit in self.rigid]
        runs = [(transit, solve_transit(transit, self.tolerance)) for transit in transits]
        return sorted(runs, key=lambda run: -_peak_torque(run[1].solution))

    def need(self, strength_factor: float = 1.0, speed_factor: float = 1.0) -> Need:
        strength, entry_speed = strength_factor * self.transit.milling.strength, speed_factor * self.transit.entry_speed
        varied = replace(self, transit=replace(self.transit, entry_speed=entry_speed)).with_milling(strength=strength)
        solutions = [solved.solution for _, solved in varied.unlimited]
        return Motor(self.transit.propulsion).need(
            entry_speed,
            strength,
            _peak_torque(solutions[0]),
            float(solutions[0].lowest[signal.MEAN_SPEED, 0]),
            any(solution.highest[signal.OFF_DESIGN, 0] > 0.0 for solution in solutions),
        )

    def sizing(self, top_speed: float) -> RidgeSizing:
        """`top_speed` is the highest entry speed to try."""
        motor, bollard_torque = Motor(self.transit.propulsion), self.transit.propulsion.bollard_torque
        runs = {str(transit.keel_model): self._model_run(transit, solved) for transit, solved in self.unlimited}
        limits = [run.stall_overtorque for run in runs.values() if run.stall_overtorque is not None]
        stall = max(limits) if len(limits) == len(runs) else None
        return RidgeSizing(
            keel_model=next(iter(runs)),
            needs=motor.needs(self.need),
            keel_models=runs,
            stall_overtorque=stall,
            stall_torque=None if stall is None else stall * bollard_torque,
            stall_motor_torques=None if stall is None else motor.own_torques(stall * bollard_torque),
            entry_speeds=tuple(entry_speeds(transit, top_speed) for transit in self.rigid),
        )

    def _model_run(self, unlimited: Transit, solved: Solved) -> KeelModelRun:
        limit = lowest_overtorque_without_stall(unlimited, self.tolerance)
        at_limit = solve_transit(with_overtorque(unlimited, limit), self.tolerance).solution
        return KeelModelRun(
            outcome=outcome_of(solved.solution),
            overtorque=_peak_torque(solved.solution) / unlimited.propulsion.bollard_torque,
            stall_overtorque=limit,
            outcome_at_stall_limit=outcome_of(at_limit),
        )

    def warnings(self, said: tuple[str, ...] = ()) -> Iterator[str]:
        """A run's caution is left out if one of those already `said` ends with the same words."""
        transit = self.transit
        if any(drive.control == "torque" for drive in transit.propulsion.drives):
            yield "A drive that holds its torque cannot hold its power, so the torque needed is for power control."
        if transit.power_share < 1.0:
            power = show(transit.power_share * transit.propulsion.rated_power, "MW")
            yield f"The transits are at transit.power, {power}. The steady figures are at rated power."
        found = {run.keel_model: list(_run_warnings(run, solved)) for run, solved in self.unlimited}
        for warning in dict.fromkeys(chain(*found.values())):
            models = " or ".join(model for model, warnings in found.items() if warning in warnings)
            if not any(earlier.endswith(warning) for earlier in said):
                yield f"With no torque limit and the {models} keel model: {warning}"


def _run_warnings(transit: Transit, solved: Solved) -> Iterator[str]:
    if (outcome := outcome_of(solved.solution)) != PASSED:
        reached = show(solved.solution.highest[signal.POSITION, 0], "m", decimals=1)
        yield f"The transit ends {outcome} after {reached}, so the ice beyond is not counted."
    yield from transit_warnings(transit, solved)
    yield from line_warnings(solved)


def _peak_torque(solution: Solution) -> float:
    return float(solution.highest[signal.MOTOR_TORQUE, 0])


def _holding_power(transit: Transit) -> Transit:
    """Under torque control the peak would only be the starting torque, which says nothing of the need."""
    propulsion = transit.propulsion
    drives = tuple(replace(one, control="power") if one.control == "torque" else one for one in propulsion.drives)
    return replace(transit, propulsion=replace(propulsion, drives=drives))
