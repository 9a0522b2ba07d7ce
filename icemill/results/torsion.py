"""What the rules' ice torsional analysis gives. A spring's torque is at its own speed; all else at the propeller's."""

from dataclasses import dataclass
from typing import Any, ClassVar

from icemill.models.numeric import Array
from icemill.results.base import Record, Result, all_but, measured, pick, view_module
from icemill.results.open_water import OpenWaterResponse
from icemill.results.time_domain import SolverRecord, SpringPeaks, by_load
from icemill.rules.working import Working

REVISION = 1
"""Counts the corrections to the dynamics after which stored torques should be computed again."""


class GovernedPeaks(SpringPeaks):
    """A spring's worst figures over several runs, and the run, starting speed and firing phase behind two of them.

    A phase is the crank angle after firing top dead centre at the first impact, and None where none was sought.
    A viscous damper has no elastic torque, so its runs are those of its total torque.
    """

    q_peak_run: str
    q_peak_speed: float = measured("rad/s")
    q_peak_phase: float | None = measured("rad")
    q_amax_run: str
    q_amax_speed: float = measured("rad/s")
    q_amax_phase: float | None = measured("rad")


class MatrixRun(Record):
    """One excitation case from one start, with each spring at its worst firing phase if that was sought.

    `start_torque` is what the propeller absorbs. A scan has no one start: each spring has its own worst, and
    `stalled`, `speed_drop` and `max_drive_torque` are the worst of any. `hammering` names the gears at which the
    torque reverses.
    """

    start: str
    case: int
    reason: str
    start_speed: float | None = measured("rad/s")
    start_torque: float | None = measured("N*m")
    stalled: bool
    speed_drop: float = measured("1")
    max_drive_torque: float = measured("N*m")
    hammering: tuple[str, ...]
    springs: dict[str, GovernedPeaks]


class Governing(Record):
    """The spring whose Q_peak is the largest when referred to the propeller, and the run that gives it."""

    spring: str
    run: str
    start_speed: float = measured("rad/s")
    phase: float | None = measured("rad")
    q_peak: float = measured("N*m")


class Convergence(Record):
    """The governing Q_peak at ever shorter steps, and each one's relative difference from the last."""

    steps: tuple[float, ...] = measured("s")
    q_peaks: tuple[float, ...] = measured("N*m")
    differences: tuple[float, ...] = measured("1")


class CrossCheck(Record):
    """One run by both solvers: its most loaded spring's Q_peak, and the largest relative difference in any figure."""

    run: str
    method: str
    spring: str
    q_peak: float = measured("N*m")
    scipy_q_peak: float = measured("N*m")
    difference: float = measured("1")


class ScanCurve(Record, eq=False):
    """One case against the starting speed. `q_peak` has a row to each spring, in the order of the result's."""

    case: int
    speeds: Array = measured("rad/s")
    q_peak: Array = measured("N*m")
    speed_drop: Array = measured("1")


class Excitation(Record, eq=False):
    """One case's ice torque against the propeller's angle. `factor` is C_q and `duration` α_i."""

    case: int
    factor: float = measured("1")
    duration: float = measured("rad")
    angle: Array = measured("rad")
    torque: Array = measured("N*m")


class RunHistory(Record, eq=False):
    """A run from its first impact, with the torques of the most loaded springs that it governs."""

    run: str
    start_speed: float = measured("rad/s")
    phase: float | None = measured("rad")
    time: Array = measured("s")
    mean_speed: Array = measured("rad/s")
    ice_torque: Array = measured("N*m")
    drive_torque: Array = measured("N*m")
    spring_torques: dict[str, Array] = measured("N*m")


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
    """The rules' two estimates that need no time-domain run: the frequency-domain method and the simplified formula.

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


@dataclass(frozen=True, kw_only=True, eq=False)
class TorsionResult(Result):
    """`runs` is the matrix, keyed as "bollard/1". `springs` is its envelope, and `rule_springs` that without the scan.

    `doubts` says why the envelope should not be relied on, and is empty if it can be. `simulations` counts the
    milling sequences that were integrated, and `solver` has the governing run's step and the worst error of any.
    `revision` is that of the dynamics that gave the result, and 0 for the first release's.
    """

    kind: ClassVar[str] = "torsion"

    ice_class: str
    q_max: float = measured("N*m")
    revolutions: float = measured("1")
    nominal_speed: float = measured("rad/s")
    bollard_speed: float = measured("rad/s")
    bollard_torque: float = measured("N*m")
    stall_speed: float = measured("rad/s")
    governing: Governing
    springs: dict[str, GovernedPeaks]
    rule_springs: dict[str, GovernedPeaks]
    runs: dict[str, MatrixRun]
    hammering: tuple[str, ...]
    phase_searched: bool
    doubts: tuple[str, ...]
    simulations: int
    solver: SolverRecord
    convergence: Convergence
    cross_checks: tuple[CrossCheck, ...]
    scan: tuple[ScanCurve, ...]
    excitation: tuple[Excitation, ...]
    histories: tuple[RunHistory, ...]
    open_water: OpenWaterResponse | None
    frequency_domain: IceResponse | None
    revision: int = 0

    def summary(self) -> dict[str, Any]:
        """Everything but the curves."""
        own = all_but(self, "scan", "excitation", "histories")
        return own | {name: own[name] and own[name].summary() for name in ("open_water", "frequency_domain")}

    def most_loaded(self, count: int) -> list[str]:
        """The names of the springs with the largest Q_peak when referred to the propeller, the largest first.

        Args:
            count: How many at most.
        """
        return by_load(self.springs)[:count]


def warnings_if_outdated(result: TorsionResult) -> tuple[str, ...]:
    """What to tell whoever relies on a stored result, if the dynamics have been corrected since."""
    if result.revision >= REVISION:
        return ()
    return (
        "The stored torsion results are from before the corrections to the propeller's, the drive's and the shafts' "
        "damping and to the starting speeds, so their torques may be too low. Run `icemill torsion` again, or leave "
        "them out.",
    )
