"""What motor sizing gives. Torques and shaft speeds are referred to the propeller unless they are a motor's."""

from dataclasses import dataclass
from typing import Any, ClassVar

from numpy.typing import NDArray

from icemill.models.numeric import Array
from icemill.results.base import Record, Result, all_but, measured
from icemill.results.rests_on import Dependence

# Passed, but with the drive at its limit for some of the way.
TORQUE_LIMITED = "torque-limited"
RIDGES, STEADY, PITCH_CONTROLLED = "ridges", "steady milling", "steady milling under pitch control"
"""The conditions that may govern a motor."""
LEAST_OVERTORQUE = 0.1
"""The search for a stall ends here."""


class Peak(Record):
    """Where a transit's torque is largest. `position` is the leading end's, and a `time` of 0 is the start.

    `ice` is what the propeller is in: "keel", "level ice" or "open water". `keel_overtorque` is the largest with the
    propeller in a keel, or None if it never is.
    """

    time: float = measured("s")
    position: float = measured("m")
    ship_speed: float = measured("m/s")
    ice: str
    keel_overtorque: float | None = measured("1")


class Need(Record):
    """The torque that holds the power in one condition. `motor_torques` has it at each drive's own shaft.

    `margin` is the given motor's limit over this torque, less 1. It is None with no limit, and where the blade is
    `off_design` and the motor seems to suffice: the real load may then be higher. Only a transit has a `peak`.
    """

    ship_speed: float = measured("m/s")
    strength: float = measured("Pa")
    overtorque: float = measured("1")
    torque: float = measured("N*m")
    motor_torques: dict[str, float] = measured("N*m")
    propeller_speed: float = measured("rad/s")
    off_design: bool
    margin: float | None = measured("1")
    peak: Peak | None = None


class Specification(Record):
    """The torque limit to specify: the largest of the `conditions`' needs, which is that of the `governing` one.

    Where the design speed is off-design, steady milling counts at the highest speed that is not. `margin` is the given
    motor's least in any condition. `at_least` says that the real need may be higher: a blade was off-design, or the
    ship was stopped before the end of the ice.
    """

    overtorque: float = measured("1")
    torque: float = measured("N*m")
    motor_torques: dict[str, float] = measured("N*m")
    governing: str
    margin: float | None = measured("1")
    at_least: bool
    conditions: dict[str, Need]


class Duty(Record):
    """The load on the drives over the case's rigid transit, with a torque limit of `overtorque_limit`.

    `within_rating` is None with no `overload_time`, and where the ship was stopped before the rating was passed.
    """

    outcome: str
    duration: float = measured("s")
    overtorque_limit: float = measured("1")
    rated_torque: float = measured("N*m")
    rms_torque: float = measured("N*m")
    time_above_rated: float = measured("s")
    overload_time: float | None = measured("s")
    within_rating: bool | None


class Needs(Record):
    """The need as the case stands, in 10 % stronger ice, and at 10 % more speed.

    From `limiting_strength` up the given motor has no margin. It is None with no limit, or beyond ten times the case's.
    """

    design: Need
    stronger_ice: Need
    faster: Need
    limiting_strength: float | None = measured("Pa")


class SpeedLimit(Record):
    """The speeds of steady milling at which the motor reaches its limit, and at which the blade goes off-design.

    `permissible_speed` is 0 if the motor is at its limit at rest, and None if it never is or has none.
    `at_fold` says that the overtorque jumps past the limit there, as the propeller's speed collapses.
    """

    permissible_speed: float | None = measured("m/s")
    off_design_speed: float | None = measured("m/s")
    at_fold: bool


class DesignCurve(Record, eq=False):
    """Steady milling at rated power against ship speed, for one `profile` in one kind of `ice`.

    `torque_coefficient` is Q_ice/(σ D^2.6 K_H) at each `advance_ratio`, V/(nD). Its σ is the sea ice's on every curve.
    """

    profile: str
    ice: str
    is_case: bool
    limit: SpeedLimit
    ship_speed: Array = measured("m/s")
    overtorque: Array = measured("1")
    propeller_speed: Array = measured("rad/s")
    ice_torque: Array = measured("N*m")
    angle_of_attack: Array = measured("rad")
    advance_ratio: Array = measured("1")
    torque_coefficient: Array = measured("m^0.4")


class KeelModelRun(Record):
    """The rigid transit under one keel model: with no torque limit, and the lowest limit that avoids a stall.

    A ship that does not stall may still be beset, and `outcome_at_stall_limit` tells.
    """

    outcome: str
    overtorque: float = measured("1")
    stall_overtorque: float | None = measured("1")
    outcome_at_stall_limit: str
    peak: Peak | None = None
    distance: float | None = measured("m", default=None)


class Band(Record):
    """Entry speeds that share an outcome. Both ends were run. Only a ship that gets through is marked `off_design`.

    The times in the keel, from toe to toe, and the rams are over the speeds that were run, where the ship got through.
    """

    lowest: float = measured("m/s")
    highest: float = measured("m/s")
    outcome: str
    off_design: bool
    shortest_time_in_keel: float | None = measured("s", default=None)
    longest_time_in_keel: float | None = measured("s", default=None)
    most_rams: int | None = None


class EntrySpeeds(Record):
    """What becomes of the ship at each entry speed, and the least that clears the ice with the blade on-design."""

    keel_model: str
    keel_depth: float = measured("m")
    least_entry_speed: float | None = measured("m/s")
    bands: tuple[Band, ...]


class RidgeSizing(Record):
    """The case's own ridges. `keel_model` is the worse one, and `needs` are under the worse in each condition.

    The stall figures are the lowest limit that avoids a stall under every keel model; None if none does. A model in
    `compared_only` counts in none of these. `ridge_speed`, `time_in_keel` and `rams` are those of the `duty`'s transit.
    """

    keel_model: str
    needs: Needs
    keel_models: dict[str, KeelModelRun]
    stall_overtorque: float | None = measured("1")
    stall_torque: float | None = measured("N*m")
    stall_motor_torques: dict[str, float] | None = measured("N*m")
    entry_speeds: tuple[EntrySpeeds, ...]
    compared_only: tuple[str, ...] = ()
    ridge_speed: float | None = measured("m/s", default=None)
    time_in_keel: float | None = measured("s", default=None)
    rams: int | None = None

    @property
    def governing_runs(self) -> dict[str, KeelModelRun]:
        return {model: run for model, run in self.keel_models.items() if model not in self.compared_only}


class OperatingChart(Record):
    """One ridge at many depths, under each governing keel model. The entry speed is that `run_up` before its toe."""

    run_up: float = measured("m")
    keel_angle: float = measured("rad")
    rows: tuple[EntrySpeeds, ...]


class LevelIce(Record, eq=False):
    """The speed that the ship gathers from rest in level ice, and the `state` in which it ends.

    Where that is "stalled", the speed is the one at which the propeller's speed collapses. A stated capability gives
    the `resistance_factor`.
    """

    thickness: Array = measured("m")
    ship_speed: Array = measured("m/s")
    propeller_speed: Array = measured("rad/s")
    state: tuple[str, ...]
    off_design: NDArray[Any]
    limiting_thickness: float | None = measured("m")
    direction: str | None = None
    stated_thickness: float | None = measured("m", default=None)
    stated_speed: float | None = measured("m/s", default=None)
    resistance_factor: float | None = measured("1", default=None)


class ProfileRun(Record):
    """The case's transit with one blade profile. Torques are peaks, and thrusts are means over time.

    `peak` is where the motor's torque is largest.
    """

    profile_factor: float = measured("1")
    outcome: str
    ice_torque: float = measured("N*m")
    motor_torque: float = measured("N*m")
    mean_thrust: float = measured("N")
    ridge_thrust: float | None = measured("N")
    duration: float = measured("s")
    q_peak: float | None = measured("N*m")
    required_overtorque: float = measured("1")
    peak: Peak | None = None

    @property
    def met_ice(self) -> bool:
        """Whether the propeller milled a keel, without which the profile has no say."""
        return self.ridge_thrust is not None and self.ice_torque > 0.0


class Steering(Record):
    """The steering torque, and the transit's peaks that it comes from. `ice_torque` includes the blade impacts."""

    torque: float = measured("N*m")
    ice_torque: float = measured("N*m")
    ice_force: float = measured("N")


@dataclass(frozen=True, kw_only=True, eq=False)
class SizingResult(Result):
    """The torque that a motor needs, and the speeds that the given one permits.

    A part that the case has no data for is None or empty. `speed_ratios` are each drive's speed over the propeller's.
    `level_ice` is for the case's direction, and `level_ice_other_way` for the other end leading.
    """

    kind: ClassVar[str] = "sizing"

    rated_power: float = measured("W")
    bollard_speed: float = measured("rad/s")
    bollard_torque: float = measured("N*m")
    speed_ratios: dict[str, float] = measured("1")
    torque_limit: float | None = measured("N*m")
    overtorque_limit: float | None = measured("1")
    contact: str
    thickness: float = measured("m")
    steady: Needs
    speed_limit: SpeedLimit
    curves: tuple[DesignCurve, ...]
    level_ice: LevelIce | None = None
    ridges: RidgeSizing | None = None
    chart: OperatingChart | None = None
    profiles: dict[str, ProfileRun] | None = None
    steering: Steering | None = None
    specification: Specification | None = None
    duty: Duty | None = None
    level_ice_other_way: LevelIce | None = None
    method: str = "paper"
    notes: tuple[str, ...] = ()
    rests_on: tuple[Dependence, ...] = ()
    rests_on_notes: tuple[str, ...] = ()

    @property
    def geared_drives(self) -> list[str]:
        """The drives whose own torque is not that at the propeller: all, unless there is one and it is direct."""
        return [] if list(self.speed_ratios.values()) == [1.0] else list(self.speed_ratios)

    @property
    def steady_overtorque(self) -> float:
        return self.steady.design.overtorque

    @property
    def permissible_speed(self) -> float | None:
        return self.speed_limit.permissible_speed

    @property
    def required_overtorque(self) -> float | None:
        return self.ridges.needs.design.overtorque if self.ridges else None

    @property
    def level_ice_curves(self) -> list[LevelIce]:
        return [curve for curve in (self.level_ice, self.level_ice_other_way) if curve]

    def summary(self) -> dict[str, Any]:
        """The answers first, then every part but the chart and the points of the design curves."""
        limit = self.specification
        answers = {
            "specified_overtorque": limit and limit.overtorque,
            "specified_torque": limit and limit.torque,
            "governing_condition": limit and limit.governing,
            "margin": limit and limit.margin,
            "steady_overtorque": self.steady_overtorque,
            "design_speed": self.steady.design.ship_speed,
            "permissible_speed": self.permissible_speed,
            "required_overtorque": self.required_overtorque,
            "required_torque": self.ridges.needs.design.torque if self.ridges else None,
            "stall_overtorque": self.ridges.stall_overtorque if self.ridges else None,
            "steering_torque": self.steering.torque if self.steering else None,
        }
        limits = [{"profile": curve.profile, "ice": curve.ice, **vars(curve.limit)} for curve in self.curves]
        profiles = {name: vars(run) | {"met_ice": run.met_ice} for name, run in (self.profiles or {}).items()}
        return answers | all_but(self, "chart") | {"curves": limits, "profiles": profiles or None}
