"""The torque that the case's own ridges need, under the worse keel model and with each blade profile."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.stepping.problem import Solution
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit, outcome_of, solve_transit
from icemill.models.constants import PASSED, STALLED
from icemill.models.milling import Impacts, endless_train
from icemill.models.ship import KeelModel
from icemill.results.sizing import KeelModelRun, Need, ProfileRun, RidgeSizing, Steering
from icemill.rules.thruster_loads import transit_steering_torque
from icemill.studies.sizing.entry_speeds import entry_speeds
from icemill.studies.sizing.motor import Motor, lowest_limit, peak_motor_torque, with_drives, with_overtorque
from icemill.studies.springs import line_warnings, spring_peaks
from icemill.studies.transit.cautions import transit_warnings
from icemill.views.units import show

_ANGLES_TO_AN_IMPACT = 720


@dataclass(frozen=True, eq=False)
class RidgeTransits:
    """The case's transit with the given motor, to be run rigid under each of `keel_models`."""

    transit: Transit
    keel_models: tuple[KeelModel, ...]
    tolerance: float

    def with_milling(self, **changes: float) -> "RidgeTransits":
        return replace(self, transit=replace(self.transit, milling=self.transit.milling._replace(**changes)))

    @cached_property
    def rigid(self) -> list[Transit]:
        return [replace(self.transit, impacts=None, keel_model=model) for model in self.keel_models]

    @cached_property
    def unlimited(self) -> list[tuple[Transit, Solved]]:
        """Each rigid transit with no torque limit, and its solution. The one that needs most torque is first."""
        transits = [_holding_power(with_overtorque(transit, None)) for transit in self.rigid]
        runs = [(transit, solve_transit(transit, self.tolerance)) for transit in transits]
        return sorted(runs, key=lambda run: -peak_motor_torque(run[1].solution))

    def need(self, strength_factor: float = 1.0, speed_factor: float = 1.0) -> Need:
        strength, entry_speed = strength_factor * self.transit.milling.strength, speed_factor * self.transit.entry_speed
        varied = replace(self, transit=replace(self.transit, entry_speed=entry_speed)).with_milling(strength=strength)
        solutions = [solved.solution for _, solved in varied.unlimited]
        return Motor(self.transit.propulsion).need(
            entry_speed,
            strength,
            peak_motor_torque(solutions[0]),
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
        """The search for the stall limit starts from the unlimited run's peak. A beset ship has not stalled."""

        def outcome_under(limit: float | None) -> str:
            return outcome_of(solve_transit(with_overtorque(unlimited, limit), self.tolerance).solution)

        outcome = outcome_of(solved.solution)
        peak = peak_motor_torque(solved.solution) / unlimited.propulsion.bollard_torque
        limit = None if outcome == STALLED else lowest_limit(lambda limit: outcome_under(limit) == STALLED, peak)
        return KeelModelRun(
            outcome=outcome, overtorque=peak, stall_overtorque=limit, outcome_at_stall_limit=outcome_under(limit)
        )

    def warnings(self, said: tuple[str, ...] = ()) -> Iterator[str]:
        """A run's warning is left out if one of those already `said` ends with the same words."""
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


def _holding_power(transit: Transit) -> Transit:
    """Under torque control the peak would only be the starting torque, which says nothing of the need."""
    return with_drives(transit, lambda drive: replace(drive, control="power") if drive.control == "torque" else drive)


def profile_run(ridges: RidgeTransits, solved: Solved) -> ProfileRun:
    """The figures of one profile, from the solution of its `ridges.transit`."""
    solution, duration = solved.solution, float(solved.solution.duration[0])
    highest, integral = solution.highest[:, 0].tolist(), solution.integral[:, 0].tolist()
    in_keel = integral[signal.IN_KEEL]
    return ProfileRun(
        profile_factor=ridges.transit.milling.profile_factor,
        outcome=outcome_of(solution),
        ice_torque=highest[signal.ICE_TORQUE],
        motor_torque=highest[signal.MOTOR_TORQUE],
        mean_thrust=integral[signal.THRUST] / duration if duration else highest[signal.THRUST],
        ridge_thrust=integral[signal.THRUST_IN_KEEL] / in_keel if in_keel else None,
        duration=duration,
        q_peak=max((spring.referred_q_peak for spring in spring_peaks(solved).values()), default=None),
        required_overtorque=ridges.need().overtorque,
    )


def steering(transit: Transit, solution: Solution, arm: float, impacts: Impacts) -> Steering:
    """A rigid run has no blade impacts, so its smooth ice torque is raised by the crest of `impacts`."""
    highest = solution.highest[:, 0].tolist()
    ice_torque = highest[signal.IMPACT_TORQUE] * (1.0 if transit.impacts else _crest(impacts))
    ice_force = max(highest[signal.BACKWARD_BLADE_FORCE], highest[signal.FORWARD_BLADE_FORCE])
    diameter = transit.milling.diameter
    working = transit_steering_torque(ice_torque=ice_torque, ice_force=ice_force, arm=arm, diameter=diameter)
    return Steering(torque=working.value, ice_torque=ice_torque, ice_force=ice_force)


def _crest(impacts: Impacts) -> float:
    """The largest value of the endless train over its mean."""
    angles, even = np.linspace(0.0, impacts.spacing, _ANGLES_TO_AN_IMPACT + 1).tolist(), np.ones(1)
    train = (endless_train(angle, impacts.duration, impacts.spacing, impacts.overlap, even) for angle in angles)
    return float(max(train)) / impacts.mean
