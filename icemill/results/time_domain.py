"""What every run in the time domain gives: its springs' peak torques, and how it was computed."""

from collections.abc import Mapping

from icemill.results.base import Record, measured


class SpringPeaks(Record):
    """One spring's torque over a run, at its own speed, in its worst segment.

    `q_peak` is the largest magnitude of the elastic torque and `q_amax` half its range. The `total_` pair adds the
    damping torque, for couplings, dampers and gears. `speed_ratio` is the spring's speed over the propeller's.
    """

    q_peak: float = measured("N*m")
    q_amax: float = measured("N*m")
    total_q_peak: float = measured("N*m")
    total_q_amax: float = measured("N*m")
    shear_stress: float | None = measured("Pa")
    speed_ratio: float = measured("1")
    reverses: bool

    @property
    def referred_q_peak(self) -> float:
        """`q_peak` at propeller speed, where springs on either side of a gear compare."""
        return self.q_peak * self.speed_ratio


def by_load(springs: Mapping[str, SpringPeaks]) -> list[str]:
    """The springs' names, from the largest Q_peak at propeller speed down."""
    return sorted(springs, key=lambda name: -springs[name].referred_q_peak)


class SolverRecord(Record):
    """The solver (`compiled` or `scipy`), its method and step, and its accuracy.

    `error_estimate` is the estimated relative error of the worst peak, from a second and coarser run.
    """

    name: str
    method: str
    step: float = measured("s")
    steps: int
    tolerance: float = measured("1")
    error_estimate: float = measured("1")
