"""The steady vibration of a line in open water. Curves run over the propeller speeds of `OpenWaterResponse.speeds`."""

from typing import Any

from icemill.models.numeric import Array
from icemill.results.base import Record, all_but, measured, pick, view_module

SpeedRanges = tuple[tuple[float, float], ...]
STATUSES = ("no limit", "within τ_C", "barred range", "above τ_C at service speed", "above τ_T")


class ShaftStress(Record):
    """The vibratory shear stress in a spring, or in one diameter of a stepped shaft, against τ_C and τ_T.

    The limits are None where none apply, and τ_T is NaN above 80 % of nominal speed. `utilisation` is the largest
    stress over τ_C. `status` is one of `STATUSES`.
    """

    spring: str
    diameter: float = measured("m")
    stress: Array = measured("Pa")
    peak: float = measured("Pa")
    peak_speed: float = measured("rad/s")
    counted_strength: float | None = measured("Pa", default=None)
    form_factor: float | None = None
    continuous_limit: Array | None = measured("Pa", default=None)
    transient_limit: Array | None = measured("Pa", default=None)
    utilisation: float | None = None
    utilisation_speed: float | None = measured("rad/s", default=None)
    barred_ranges: SpeedRanges = measured("rad/s", default=())
    status: str = "no limit"

    @property
    def severity(self) -> int:
        """Higher is worse."""
        return STATUSES.index(self.status)


class CouplingLoad(Record):
    """A flexible coupling's or damper's elastic plus damping torque and its heat, against the maker's limits."""

    torque: Array = measured("N*m")
    heat: Array = measured("W")
    peak_torque: float = measured("N*m")
    peak_heat: float = measured("W")
    permissible_torque: float | None = measured("N*m")
    permissible_heat: float | None = measured("W")
    overloaded_ranges: SpeedRanges = measured("rad/s")


class SpringVibration(Record):
    """The amplitude of a spring's elastic torque, at its own speed, in its worst segment.

    `misfiring_cylinder` is the one that loads it most at the speed of its peak.
    """

    torque: Array = measured("N*m")
    peak: float = measured("N*m")
    peak_speed: float = measured("rad/s")
    speed_ratio: float
    misfiring_cylinder: str | None


class Condition(Record):
    """One way of running. `gear_hammer` has the speeds at which a gear's vibratory torque passes its mean torque."""

    name: str
    misfiring: bool
    zero_pitch: bool
    springs: dict[str, SpringVibration]
    stresses: tuple[ShaftStress, ...]
    couplings: dict[str, CouplingLoad]
    barred_ranges: SpeedRanges = measured("rad/s")
    gear_hammer: dict[str, SpeedRanges] = measured("rad/s")


class OrderCurves(Record):
    """The orders that strain a spring most in normal running: `torques[k]` is the amplitude of `names[k]` alone."""

    names: tuple[str, ...]
    torques: Array = measured("N*m")


class OpenWaterResponse(Record):
    """The first of `conditions` is normal running. `excitation` says where each engine's harmonics came from.

    `unchecked` names the shafts that lack a diameter or a strength. They have no part in the barred ranges.
    """

    speeds: Array = measured("rad/s")
    nominal_speed: float = measured("rad/s")
    conditions: tuple[Condition, ...]
    orders: dict[str, OrderCurves]
    excitation: dict[str, str]
    unchecked: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """For JSON: the peaks and ranges of each condition, without the curves."""
        conditions = {condition.name: _condition_summary(condition) for condition in self.conditions}
        return {"speed_range": self.speeds[[0, -1]], **pick(self, "excitation", "unchecked"), "conditions": conditions}

    def tables(self) -> dict[str, dict[str, Any]]:
        """For CSV: each condition's curves."""
        return dict(view_module("render").as_tables(view_module("open_water").view(self)))


def failing_statuses(condition: Condition) -> tuple[str, ...]:
    """The statuses of a shaft's stress that fail. Choice: a misfiring engine may be held to some speeds."""
    return ("above τ_T",) if condition.misfiring else ("above τ_T", "above τ_C at service speed")


def _condition_summary(condition: Condition) -> dict[str, Any]:
    stress_keys = "spring", "diameter", "peak", "peak_speed", "utilisation", "utilisation_speed"
    return {
        **pick(condition, "barred_ranges", "gear_hammer"),
        "springs": {n: pick(one, "peak", "peak_speed", "misfiring_cylinder") for n, one in condition.springs.items()},
        "stresses": [pick(shaft, *stress_keys, "barred_ranges", "status") for shaft in condition.stresses],
        "couplings": {name: all_but(one, "torque", "heat") for name, one in condition.couplings.items()},
    }
