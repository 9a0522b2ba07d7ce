"""The torque that the case's own ridges need: to hold the power, and to avoid a stall.

The drive's torque touches its limit as an ordered reversal takes the shaft through zero. That is no need of the ice, so
these figures read `torque_under_way`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain

from icemill.dynamics.stepping.problem import OutOfTimeError
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit, solve_transit
from icemill.models.constants import BESET, PASSED, STALLED
from icemill.models.drive import Drive
from icemill.models.numeric import TINY, narrow
from icemill.models.ship import KeelModel
from icemill.results import sizing as records
from icemill.results.sizing import LEAST_OVERTORQUE
from icemill.studies.sizing.steady import Motor, limited_to
from icemill.studies.springs import line_warnings
from icemill.studies.transit import transit_warnings
from icemill.views.units import show

# A torque that never passes its first value by this share has its peak at the start.
_AS_AT_START = 1e-3
# The search for a stall moves by this factor, up to this overtorque.
_STEP_DOWN, _GREATEST_OVERTORQUE = 0.9, 25.0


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

    @property
    def with_no_limit(self) -> list[Transit]:
        def holding_power(drive: Drive) -> Drive:
            """Under torque control the peak would only be the starting torque, which says nothing of the need."""
            return replace(drive, control="power") if drive.control == "torque" else drive

        return [with_drives(with_overtorque(transit, None), holding_power) for transit in self.rigid]

    @cached_property
    def unlimited(self) -> list[tuple[Transit, Solved]]:
        """Each rigid transit with no torque limit, and its solution. The one that needs most torque is first."""
        runs = [(transit, solve_transit(transit, self.tolerance)) for transit in self.with_no_limit]
        return sorted(runs, key=lambda run: -run[1].solution.figures().highest["torque_under_way"])

    def varied(self, strength_factor: float, speed_factor: float) -> "RidgeTransits":
        faster = replace(self.transit, entry_speed=speed_factor * self.transit.entry_speed)
        return replace(self, transit=faster).with_milling(strength=strength_factor * faster.milling.strength)

    def need(self) -> records.Need:
        transit, runs = self.transit, [solved.solution.figures() for _, solved in self.unlimited]
        torque, speed = runs[0].highest["torque_under_way"], runs[0].lowest["mean_speed"]
        if transit.orders or transit.ramming:
            # The shaft is slowest where it was ordered to be.
            speed = min(transit.propulsion.rated_power / max(torque, TINY), runs[0].highest["mean_speed"])
        off_design = any(run.highest["off_design_under_way"] > 0.0 for run in runs)
        return Motor(transit.propulsion).need(transit.entry_speed, transit.milling.strength, torque, speed, off_design)

    def needs(self) -> records.Needs:
        """Each with the place of its peak."""

        def placed(need: records.Need) -> records.Need:
            same = replace(self, transit=replace(self.transit, entry_speed=need.ship_speed))
            return replace(need, peak=peak_of(*same.with_milling(strength=need.strength).unlimited[0]))

        found = Motor(self.transit.propulsion).needs(lambda *factors: self.varied(*factors).need())
        return replace(
            found, design=placed(found.design), stronger_ice=placed(found.stronger_ice), faster=placed(found.faster)
        )

    def _stall_limit(self, unlimited: Transit, solved: Solved) -> float | None:
        """The search starts from the unlimited run's peak. A beset ship has not stalled."""
        run = solved.solution.figures()
        peak = run.highest["torque_under_way"] / unlimited.propulsion.bollard_torque
        if run.ending == STALLED:
            return None
        return lowest_limit(lambda limit: self._outcome(unlimited, limit) == STALLED, peak)

    def _outcome(self, transit: Transit, limit: float | None) -> str:
        """A motor so weak that the ship creeps until time is up leaves it beset."""
        try:
            return solve_transit(with_overtorque(transit, limit), self.tolerance).solution.figures().ending
        except OutOfTimeError:
            return BESET

    def model_runs(self) -> dict[str, records.KeelModelRun]:
        """The worse model first."""
        runs = {}
        for transit, solved in self.unlimited:
            run, limit = solved.solution.figures(), self._stall_limit(transit, solved)
            runs[str(transit.keel_model)] = records.KeelModelRun(
                outcome=run.ending,
                overtorque=run.highest["torque_under_way"] / transit.propulsion.bollard_torque,
                stall_overtorque=limit,
                outcome_at_stall_limit=self._outcome(transit, limit),
                peak=peak_of(transit, solved),
                distance=run.highest["position"],
            )
        return runs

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


def peak_of(transit: Transit, solved: Solved) -> records.Peak:
    """Where the drive's torque is largest."""
    history = solved.history(["torque_under_way", "position", "ship_speed", "in_keel"])
    torque, position, ship_speed, in_keel = history.values.T
    at = int(torque.argmax()) if torque.max() > (1.0 + _AS_AT_START) * torque[0] else 0
    among_keels = torque[in_keel > 0.0] / transit.propulsion.bollard_torque
    return records.Peak(
        time=float(history.time[at]) if at else 0.0,
        position=float(position[at]) if at else 0.0,
        ship_speed=float(ship_speed[at]),
        ice="keel" if in_keel[at] else "level ice" if transit.ice.level_thickness else "open water",
        keel_overtorque=float(among_keels.max()) if len(among_keels) else None,
    )


def with_overtorque(transit: Transit, overtorque: float | None) -> Transit:
    """The transit with this limit, over the bollard torque, in place of its drives' own. None lifts the limit."""
    return with_drives(transit, partial(limited_to, overtorque))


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
