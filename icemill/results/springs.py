"""A spring's torque in a time-domain run."""

from dataclasses import dataclass

from icemill.results.base import measured


@dataclass(frozen=True, kw_only=True)
class SpringPeaks:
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
