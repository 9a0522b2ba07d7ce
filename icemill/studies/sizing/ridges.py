"""The torque that the case's own ridges need, and what becomes of the ship at each entry speed and keel depth."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import chain, groupby, pairwise

import numpy as np

from icemill.cases.inputs import KEY, Inputs
from icemill.dynamics.stepping.problem import OutOfTimeError, RunFigures
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit, solve_transit
from icemill.models.constants import BESET, PASSED, STALLED
from icemill.models.drive import Drive
from icemill.models.ice import Ridge
from icemill.models.milling import Impacts, endless_train, rule_impacts
from icemill.models.numeric import narrow
from icemill.models.ship import KeelModel
from icemill.results import sizing as records
from icemill.rules.thruster_loads import transit_steering_torque
from icemill.studies.sizing.steady import Motor, profile_factors
from icemill.studies.springs import line_warnings, spring_peaks
from icemill.studies.transit import transit_warnings
from icemill.views.units import show

_ANGLES_TO_AN_IMPACT = 720
# Entry speeds are tried in so many even steps, and a step across a change is halved so many times.
_STEPS, _HALVINGS, _CHART_HALVINGS = 12, 8, 4
_CHART_DEPTHS = 15
_CHART_DEPTH_FACTOR, _USUAL_DEEPEST_CHART = 3.0, 30.0
_PROFILE_KEEL_ANGLE = math.radians(25.0)
# Only the outcome of these runs is used. Their first step is the usual one; this spares refining it for the peaks.
_OUTCOME_TOLERANCE = 0.02
# The search for a stall moves by this factor, between these overtorques.
_STEP_DOWN = 0.9
LEAST_OVERTORQUE, _GREATEST_OVERTORQUE = 0.1, 25.0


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

        def holding_power(drive: Drive) -> Drive:
            """Under torque control the peak would only be the starting torque, which says nothing of the need."""
            return replace(drive, control="power") if drive.control == "torque" else drive

        transits = [with_drives(with_overtorque(transit, None), holding_power) for transit in self.rigid]
        runs = [(transit, solve_transit(transit, self.tolerance)) for transit in transits]
        return sorted(runs, key=lambda run: -run[1].solution.figures().highest["motor_torque"])

    def need(self, strength_factor: float = 1.0, speed_factor: float = 1.0) -> records.Need:
        strength, entry_speed = strength_factor * self.transit.milling.strength, speed_factor * self.transit.entry_speed
        varied = replace(self, transit=replace(self.transit, entry_speed=entry_speed)).with_milling(strength=strength)
        runs = [solved.solution.figures() for _, solved in varied.unlimited]
        torque, speed = runs[0].highest["motor_torque"], runs[0].lowest["mean_speed"]
        off_design = any(run.highest["off_design"] > 0.0 for run in runs)
        return Motor(self.transit.propulsion).need(entry_speed, strength, torque, speed, off_design)

    def sizing(self, top_speed: float) -> records.RidgeSizing:
        """`top_speed` is the highest entry speed to try."""
        motor, bollard_torque = Motor(self.transit.propulsion), self.transit.propulsion.bollard_torque
        runs = {
            str(transit.keel_model): self._model_run(transit, solved.solution.figures())
            for transit, solved in self.unlimited
        }
        limits = [run.stall_overtorque for run in runs.values() if run.stall_overtorque is not None]
        stall = max(limits) if len(limits) == len(runs) else None
        return records.RidgeSizing(
            keel_model=next(iter(runs)),
            needs=motor.needs(self.need),
            keel_models=runs,
            stall_overtorque=stall,
            stall_torque=None if stall is None else stall * bollard_torque,
            stall_motor_torques=None if stall is None else motor.own_torques(stall * bollard_torque),
            entry_speeds=tuple(_entry_speeds(transit, top_speed) for transit in self.rigid),
        )

    def _model_run(self, unlimited: Transit, run: RunFigures) -> records.KeelModelRun:
        """The search for the stall limit starts from the unlimited run's peak. A beset ship has not stalled."""

        def outcome_under(limit: float | None) -> str:
            return solve_transit(with_overtorque(unlimited, limit), self.tolerance).solution.figures().ending

        peak = run.highest["motor_torque"] / unlimited.propulsion.bollard_torque
        limit = None if run.ending == STALLED else lowest_limit(lambda limit: outcome_under(limit) == STALLED, peak)
        return records.KeelModelRun(
            outcome=run.ending, overtorque=peak, stall_overtorque=limit, outcome_at_stall_limit=outcome_under(limit)
        )

    def warnings(self, said: tuple[str, ...]) -> Iterator[str]:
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


def with_overtorque(transit: Transit, overtorque: float | None) -> Transit:
    """The transit with this limit, over the bollard torque, in place of its drives' own. None lifts the limit."""
    return with_drives(transit, lambda drive: replace(drive, overtorque=overtorque, torque_limit=None, torque_table=()))


def with_drives(transit: Transit, change: Callable[[Drive], Drive]) -> Transit:
    drives = tuple(map(change, transit.propulsion.drives))
    return replace(transit, propulsion=replace(transit.propulsion, drives=drives))


def lowest_limit(stalls: Callable[[float], bool], enough: float, precision: float = 1e-3) -> float | None:
    """The overtorque from which up nothing `stalls`, or None if every limit does. `enough` is likely not to.

    The answer was seen not to stall, and is too high by at most the share `precision`. A much weaker motor may be
    beset before it meets the ice that would stall it, so the search comes from above. It ends at `LEAST_OVERTORQUE`.
    """
    safe = max(enough, LEAST_OVERTORQUE)
    while stalls(safe):
        safe /= _STEP_DOWN
        if safe > _GREATEST_OVERTORQUE:
            return None
    while safe > LEAST_OVERTORQUE:
        trial = max(safe * _STEP_DOWN, LEAST_OVERTORQUE)
        if stalls(trial):
            return narrow(lambda overtorque: not stalls(overtorque), safe, trial, precision * trial)
        safe = trial
    return safe


def _run_warnings(transit: Transit, solved: Solved) -> Iterator[str]:
    if (run := solved.solution.figures()).ending != PASSED:
        reached = show(run.highest["position"], "m", decimals=1)
        yield f"The transit ends {run.ending} after {reached}, so the ice beyond is not counted."
    yield from transit_warnings(transit, solved)
    yield from line_warnings(solved)


def run_each_profile(
    inputs: Inputs, ridges: RidgeTransits
) -> tuple[dict[str, records.ProfileRun], records.Steering | None]:
    """The case's transit as `simulate_transit` runs it with each blade profile, and its own steering torque."""
    own_factor, runs, steering = ridges.transit.milling.profile_factor, {}, None
    for name, factor in profile_factors(own_factor).items():
        variant = ridges.with_milling(profile_factor=factor)
        solved = solve_transit(variant.transit, ridges.tolerance)
        runs[name] = _profile_run(variant, solved)
        if factor == own_factor:
            steering = _steering(inputs, variant.transit, solved.solution.figures().highest)
            for warning in (*transit_warnings(variant.transit, solved), *line_warnings(solved)):
                inputs.warn(f"In the case's own transit: {warning}")
    return runs, steering


def _profile_run(ridges: RidgeTransits, solved: Solved) -> records.ProfileRun:
    run = solved.solution.figures()
    highest, integral, duration = run.highest, run.integral, run.duration
    return records.ProfileRun(
        profile_factor=ridges.transit.milling.profile_factor,
        outcome=run.ending,
        ice_torque=highest["ice_torque"],
        motor_torque=highest["motor_torque"],
        mean_thrust=integral["thrust"] / duration if duration else highest["thrust"],
        ridge_thrust=integral["thrust_in_keel"] / integral["in_keel"] if integral["in_keel"] else None,
        duration=duration,
        q_peak=max((spring.referred_q_peak for spring in spring_peaks(solved).values()), default=None),
        required_overtorque=ridges.need().overtorque,
    )


def _steering(inputs: Inputs, transit: Transit, highest: dict[str, float]) -> records.Steering | None:
    """A rigid run has no blade impacts, so its smooth ice torque is raised by the crest of the rules' impacts."""
    if (arm := inputs.read.thruster.steering_arm) is None:
        return None
    try:
        impacts = rule_impacts(inputs.read.transit.impact_case, transit.propulsion.propeller.blades)
    except ValueError as error:
        inputs.warn(f"There is no steering torque, as it needs the blade impacts. {error}")
        return None
    ice_torque = highest["impact_torque"] * (1.0 if transit.impacts else _crest(impacts))
    ice_force = max(highest["backward_blade_force"], highest["forward_blade_force"])
    diameter = transit.milling.diameter
    working = transit_steering_torque(ice_torque=ice_torque, ice_force=ice_force, arm=arm, diameter=diameter)
    return records.Steering(torque=working.value, ice_torque=ice_torque, ice_force=ice_force)


def _crest(impacts: Impacts) -> float:
    """The largest value of the endless train over its mean."""
    angles, even = np.linspace(0.0, impacts.spacing, _ANGLES_TO_AN_IMPACT + 1).tolist(), np.ones(1)
    train = (endless_train(angle, impacts.duration, impacts.spacing, impacts.overlap, even) for angle in angles)
    return float(max(train)) / impacts.mean


def _entry_speeds(transit: Transit, top: float, halvings: int = _HALVINGS) -> records.EntrySpeeds:
    """The bands of entry speed from rest to `top`. Too slow is beset and too fast stalls, so no order is assumed.

    A band narrower than a step may hide between two that are alike.
    """
    # Choice: an engine gives its mean torque. Its pulses only ripple a rigid line's speed, and need far more steps.
    transit = with_drives(transit, lambda drive: replace(drive, firing=None))

    @cache
    def outcome_at(entry_speed: float) -> tuple[str, bool]:
        return _outcome(replace(transit, entry_speed=entry_speed))

    def between(low: float, high: float, halvings: int) -> Iterator[float]:
        if halvings and outcome_at(low) != outcome_at(high):
            middle = (low + high) / 2.0
            yield from (*between(low, middle, halvings - 1), middle, *between(middle, high, halvings - 1))

    steps = np.linspace(0.0, top, _STEPS + 1).tolist()
    tried = sorted([*steps, *(speed for pair in pairwise(steps) for speed in between(pair[0], pair[1], halvings))])
    alike = [(key, list(speeds)) for key, speeds in groupby(tried, outcome_at)]
    bands = tuple(records.Band(lowest=run[0], highest=run[-1], outcome=key[0], off_design=key[1]) for key, run in alike)
    clearing = (
        band.lowest for band in bands if band.outcome in (PASSED, records.TORQUE_LIMITED) and not band.off_design
    )
    return records.EntrySpeeds(
        keel_model=transit.keel_model,
        keel_depth=transit.ice.deepest_keel,
        least_entry_speed=next(clearing, None),
        bands=bands,
    )


def operating_chart(inputs: Inputs, transits: Sequence[Transit], top: float) -> records.OperatingChart:
    """The bands for one ridge at many depths, under each transit's keel model. Its near toe stays in one place."""
    ice, length = transits[0].ice, transits[0].ship.hull.length
    if ice.ridges:
        deepest = max(ice.ridges, key=lambda ridge: ridge.keel_depth)
        usual_angle, bottom_width = (deepest.keel_angle, "the deepest ridge's"), deepest.bottom_width
        first_toe = min(ridge.toes[0] for ridge in ice.ridges)
    else:
        usual_angle, bottom_width = (_PROFILE_KEEL_ANGLE, "a usual slope, as the keel is a measured profile"), 0.0
        first_deep = next(index for index, (_, measured) in enumerate(ice.profile) if measured > 0.0)
        first_toe = ice.profile[max(first_deep - 1, 0)][0]
    usual_depth = min(_CHART_DEPTH_FACTOR * ice.deepest_keel, max(ice.deepest_keel, _USUAL_DEEPEST_CHART))
    usual_run_up = min(max(first_toe, 0.0), length)
    max_depth = inputs.need(KEY.sizing.max_keel_depth, usual_depth, "three times the deepest keel, up to 30 m")
    angle = inputs.need(KEY.sizing.keel_angle, *usual_angle)
    run_up = inputs.need(KEY.sizing.run_up, usual_run_up, "the distance to the first keel, up to one ship length")

    def row(transit: Transit, depth: float) -> records.EntrySpeeds:
        ridge = Ridge(run_up + depth / math.tan(angle) + bottom_width / 2.0, depth, angle, bottom_width)
        alone = replace(transit, ice=replace(ice, ridges=(ridge,), profile=()), distance=ridge.toes[1] + length)
        return _entry_speeds(alone, top, _CHART_HALVINGS)

    depths = (max_depth * np.arange(1, _CHART_DEPTHS + 1) / _CHART_DEPTHS).tolist()
    rows = tuple(row(transit, depth) for transit in transits for depth in depths)
    return records.OperatingChart(run_up=run_up, keel_angle=angle, rows=rows)


def _outcome(transit: Transit) -> tuple[str, bool]:
    """The outcome, and whether a ship that got through was off-design. One that creeps until time is up is beset."""
    try:
        run = solve_transit(transit, _OUTCOME_TOLERANCE).solution.figures()
    except OutOfTimeError:
        return BESET, False
    if run.ending != PASSED:
        return run.ending, False
    return records.TORQUE_LIMITED if run.highest["at_limit"] > 0.0 else PASSED, run.highest["off_design"] > 0.0
