"""The rules' two estimates of the peak torque in ice that need no time-domain run."""

from typing import Any

from icemill.models.numeric import Array
from icemill.results.base import Record, all_but, measured, pick, view_module
from icemill.rules.working import Working


class SpringIceResponse(Record):
    """One spring's torques at its own speed, in its worst segment. `curves[case − 1]` is the peak torque by speed.

    `q_peak` comes in `case` at the propeller speed `speed`. It is the sum of `engine_torque` (Q_emax),
    `vibratory_torque` (that of open water), `mean_ice_torque` and `ice_amplitude` (of both orders).
    `working` is the simplified formula's.
    """

    q_peak: float = measured("N*m")
    case: int
    speed: float = measured("rad/s")
    engine_torque: float = measured("N*m")
    vibratory_torque: float = measured("N*m")
    mean_ice_torque: float = measured("N*m")
    ice_amplitude: float = measured("N*m")
    curves: Array = measured("N*m")
    speed_ratio: float
    simplified: float = measured("N*m")
    working: Working

    @property
    def referred_q_peak(self) -> float:
        """`q_peak` at propeller speed, where springs on either side of a gear compare."""
        return self.q_peak * self.speed_ratio


class IceResponse(Record):
    """The frequency-domain method and the simplified formula.

    `resonances` are the propeller speeds in `resonance_band` at which the first blade order meets a mode.
    """

    speeds: Array = measured("rad/s")
    nominal_speed: float = measured("rad/s")
    springs: dict[str, SpringIceResponse]
    resonance_band: tuple[float, float] = measured("rad/s")
    resonances: tuple[float, ...] = measured("rad/s")
    simplified_allowed: bool
    simplified_reason: str

    @property
    def simplified_verdict(self) -> str:
        """Whether the rules allow the simplified formula here, and why."""
        verdict = "allow" if self.simplified_allowed else "do not allow"
        return f"The rules {verdict} the simplified formula here: {self.simplified_reason}."

    def summary(self) -> dict[str, Any]:
        """For JSON: everything but the curves and the working."""
        springs = {name: all_but(spring, "curves", "working") for name, spring in self.springs.items()}
        verdict = pick(self, "simplified_allowed", "simplified_reason", "resonance_band", "resonances")
        return {"springs": springs} | verdict

    def tables(self) -> dict[str, dict[str, Any]]:
        """For CSV: each spring's peak torque against speed, case by case."""
        return dict(view_module("render").as_tables(view_module("torsion").frequency_domain_curves(self)))
