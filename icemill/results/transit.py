"""What a ridge transit gives. Torques and shaft speeds are referred to the propeller unless they are a spring's."""

from dataclasses import dataclass
from typing import Any, ClassVar

from icemill.models.numeric import Array
from icemill.results.base import Record, Result, all_but, measured
from icemill.results.rests_on import Dependence
from icemill.results.time_domain import SolverRecord, SpringPeaks

KEEL_TIME_NOTE = "No timed passage through a ridge is known, so the time in a keel is an estimate of its order only."


class TransitHistories(Record, eq=False):
    """Samples at the times `time`. If `thinned`, they are unevenly spaced and keep each stretch's extremes.

    Thrust, torques, power and forces are one propeller's; the resistances are the ship's. `propeller_speed` is the
    propeller's own and `mean_speed` the line's. `ice_torque` is before blade impacts and `impact_torque` with them.
    Speeds, thrust and torques are positive going along the track, and so are resistances that oppose that motion.
    `power_setting` is a signed share of the rated power.
    """

    time: Array = measured("s")
    position: Array = measured("m")
    ship_speed: Array = measured("m/s")
    propeller_speed: Array = measured("rad/s")
    mean_speed: Array = measured("rad/s")
    motor_speed: Array = measured("rad/s")
    thrust: Array = measured("N")
    water_resistance: Array = measured("N")
    layer_resistance: Array = measured("N")
    keel_resistance: Array = measured("N")
    hydrodynamic_torque: Array = measured("N*m")
    ice_torque: Array = measured("N*m")
    impact_torque: Array = measured("N*m")
    motor_torque: Array = measured("N*m")
    power: Array = measured("W")
    overtorque: Array = measured("1")
    angle_of_attack: Array = measured("rad")
    backward_blade_force: Array = measured("N")
    forward_blade_force: Array | None = measured("N")
    spring_torques: dict[str, Array] = measured("N*m")
    thinned: bool
    power_setting: Array | None = measured("1", default=None)
    pitch_ratio: Array | None = measured("1", default=None)


class TransitScene(Record, eq=False):
    """The ice, hull and drive envelope of a run, for drawing.

    The keel and the solid layer are outlines over `track`. The hull's outline runs back from its leading end. The
    propeller is `setback` behind that end. `ridge_times` has a (start, end) row to each keel that it reached. If the
    ship backed, `keel_spells` has one to each time that it was in a keel.
    """

    track: Array = measured("m")
    keel_depth: Array = measured("m")
    solid_thickness: Array = measured("m")
    hull_distance: Array = measured("m")
    hull_depth: Array = measured("m")
    setback: float = measured("m")
    propeller_diameter: float = measured("m")
    propeller_depth: float | None = measured("m")
    propellers: int
    ridge_times: Array = measured("s")
    envelope_speed: Array = measured("rad/s")
    envelope_torque: Array = measured("N*m")
    keel_spells: Array | None = measured("s", default=None)


class Stop(Record):
    """An ordered stop: the ship's `speed` at the order, and its `reach` and `time` from there to rest."""

    speed: float = measured("m/s")
    reach: float = measured("m")
    time: float = measured("s")


class OtherKeelModel(Record):
    """The same transit under the keel model that the case did not choose."""

    keel_model: str
    outcome: str
    distance: float = measured("m")
    min_ship_speed: float = measured("m/s")
    overtorque: float = measured("1")


@dataclass(frozen=True, kw_only=True, eq=False)
class TransitResult(Result):
    """A transit's `outcome` (passed, beset, stalled or ended), its peaks, and its histories if they were kept.

    Speed drops are fractions of the start. They and the lowest speeds are those before any ordered stop or reversal.
    Propeller speeds are the line's mean. Peak torques are the largest either way. `q_peak` is the largest spring
    torque referred to the propeller, None for a rigid line. Limits are None for a drive that has none. The `mean_`
    figures are time averages over the run, and the `ridge_` ones over the time that the propeller was in a keel.

    `distance` is the furthest point. `ridge_speed` is the mean from the first keel's toe to the last's, if the ship got
    there. `resistance_factor` is that on the level ice's resistance, if a capability was stated.
    `level_ice_overtorque` is what steady, full milling of the level ice would need at the run's highest speed, where
    the run itself mills less. `overtorque_under_way` leaves out ordered stops and reversals, and `peak_in_reverse` says
    whether the motor's peak torque was negative.

    `notes` say what has no evidence. `rests_on` has the uncertain inputs that move the
    answer most, if they were asked for, and `rests_on_notes` name any that were not tried.
    """

    kind: ClassVar[str] = "transit"

    outcome: str
    keel_model: str
    shaftline: str
    duration: float = measured("s")
    distance: float = measured("m")
    entry_speed: float = measured("m/s")
    min_ship_speed: float = measured("m/s")
    ship_speed_drop: float = measured("1")
    start_propeller_speed: float = measured("rad/s")
    min_propeller_speed: float = measured("rad/s")
    propeller_speed_drop: float = measured("1")
    stall_speed: float = measured("rad/s")
    bollard_speed: float = measured("rad/s")
    bollard_torque: float = measured("N*m")
    rated_power: float = measured("W")
    torque_limit: float | None = measured("N*m")
    overtorque_limit: float | None = measured("1")
    overtorque: float = measured("1")
    max_motor_torque: float = measured("N*m")
    max_ice_torque: float = measured("N*m")
    max_impact_torque: float = measured("N*m")
    max_backward_blade_force: float = measured("N")
    max_forward_blade_force: float | None = measured("N")
    mean_thrust: float = measured("N")
    ridge_thrust: float | None = measured("N")
    time_at_limit: float = measured("s")
    time_off_design: float = measured("s")
    min_angle_of_attack: float | None = measured("rad")
    q_peak: float | None = measured("N*m")
    springs: dict[str, SpringPeaks]
    solver: SolverRecord
    other_keel_model: OtherKeelModel | None
    histories: TransitHistories | None
    scene: TransitScene | None
    method: str = "paper"
    direction: str = "astern"
    final_ship_speed: float | None = measured("m/s", default=None)
    ridge_speed: float | None = measured("m/s", default=None)
    time_in_keel: float | None = measured("s", default=None)
    rams: int | None = None
    resistance_factor: float | None = measured("1", default=None)
    max_speed: float | None = measured("rad/s", default=None)
    time_at_max_speed: float = measured("s", default=0.0)
    min_pitch_ratio: float | None = measured("1", default=None)
    level_ice_overtorque: float | None = measured("1", default=None)
    overtorque_under_way: float | None = measured("1", default=None)
    peak_in_reverse: bool = False
    stop: Stop | None = None
    notes: tuple[str, ...] = ()
    rests_on: tuple[Dependence, ...] = ()
    rests_on_notes: tuple[str, ...] = ()

    def summary(self) -> dict[str, Any]:
        """Everything but the histories and the scene."""
        return all_but(self, "histories", "scene")
