"""An estimate of the gas excitation from the dual (Seiliger) cycle, for an engine without the maker's figures.

Compression and expansion are polytropic. Fuel burns first at constant volume and then at constant pressure.
"""

from dataclasses import dataclass

import numpy as np

from icemill.models.constants import ATMOSPHERE
from icemill.models.diesel_crank import Floats, piston_travel
from icemill.models.diesel_gas import GasHarmonics, cycle_angles, from_cycles

POLYTROPIC_EXPONENT = 1.35
LOADS = np.linspace(0.0, 1.2, 13)


@dataclass(frozen=True)
class IdealCycle:
    """The cycle at rated load. Pressures are absolute, in Pa."""

    mean_pressure: float
    compression_ratio: float
    charge_pressure: float
    peak_pressure: float

    def __post_init__(self) -> None:
        compressed = compression_pressure(self.charge_pressure, self.compression_ratio)
        if self.peak_pressure < compressed:
            raise ValueError(
                f"the peak pressure, {self.peak_pressure / 1e5:.4g} bar, is below the {compressed / 1e5:.4g} bar of "
                "compression alone; raise it, or lower the charge pressure or the compression ratio"
            )


def compression_pressure(charge_pressure: float, compression_ratio: float) -> float:
    """The pressure at top dead centre without fuel: p_c = p₁ ε^n, with n = 1.35.

    >>> round(compression_pressure(4e5, 15) / 1e5)
    155
    """
    return float(charge_pressure * compression_ratio**POLYTROPIC_EXPONENT)


def dual_cycle_mean_pressure(charge_pressure: float, compression_ratio: float, rise: float, cut_off: float) -> float:
    """Mean indicated pressure of the dual cycle, in the unit of p₁.

        p_i = p₁ ε^n/(ε − 1) · [ α (β − 1) + (α β (1 − (β/ε)^(n−1)) − (1 − ε^(1−n)))/(n − 1) ]

    α ≥ 1 is the pressure ratio of burning at constant volume, and 1 ≤ β ≤ ε the volume ratio at constant pressure.

    >>> round(dual_cycle_mean_pressure(4e5, 15, 1.0, 1.0))
    0
    """
    epsilon, exponent = compression_ratio, POLYTROPIC_EXPONENT - 1
    expansion = rise * cut_off * (1 - (cut_off / epsilon) ** exponent)
    work = rise * (cut_off - 1) + (expansion - (1 - epsilon**-exponent)) / exponent
    return float(compression_pressure(charge_pressure, epsilon) * work / (epsilon - 1))


def from_ideal_cycle(strokes: int, rod_ratio: float, cycle: IdealCycle, highest_order: float) -> GasHarmonics:
    """Harmonics from no load to 120 %.

    *Choice:* the charge pressure falls linearly with load to one atmosphere. Fuel burns at constant volume until the
    rated ratio of peak to compression pressure is reached, and the rest at constant pressure.
    """
    firing, compression = zip(*(cylinder_pressures(strokes, rod_ratio, cycle, load) for load in LOADS), strict=True)
    return from_cycles(
        "ideal cycle (an estimate)",
        strokes,
        rod_ratio,
        LOADS * cycle.mean_pressure,
        np.array(firing),
        np.array(compression),
        highest_order,
    )


def cylinder_pressures(strokes: int, rod_ratio: float, cycle: IdealCycle, load: float) -> tuple[Floats, Floats]:
    """The pressure across the piston on `cycle_angles`, with fuel and without, at a share of the rated load."""
    charge = ATMOSPHERE + load * (cycle.charge_pressure - ATMOSPHERE)
    rise, cut_off = _burning(cycle, charge, load * cycle.mean_pressure)
    angles = cycle_angles(strokes)
    volume = 1 + (cycle.compression_ratio - 1) * piston_travel(angles, rod_ratio) / 2
    compressed = compression_pressure(charge, cycle.compression_ratio)
    valves_open = (angles > np.pi) & (angles < (strokes - 1) * np.pi)
    unfired = np.where(valves_open, charge, compressed * volume**-POLYTROPIC_EXPONENT)
    expanding = rise * compressed * np.minimum(cut_off / volume, 1) ** POLYTROPIC_EXPONENT
    # A crosshead engine has scavenge air under its piston, a trunk-piston engine the crankcase.
    under_piston = charge if strokes == 2 else ATMOSPHERE
    return np.where(angles < np.pi, expanding, unfired) - under_piston, unfired - under_piston


def _burning(cycle: IdealCycle, charge: float, mean_pressure: float) -> tuple[float, float]:
    """The pressure ratio and the cut-off ratio that give this mean indicated pressure."""
    from scipy.optimize import brentq

    epsilon = cycle.compression_ratio
    rise = cycle.peak_pressure / compression_pressure(cycle.charge_pressure, epsilon)
    at_constant_volume = 1 + mean_pressure / dual_cycle_mean_pressure(charge, epsilon, 2.0, 1.0)
    if at_constant_volume <= rise:
        return at_constant_volume, 1.0

    def shortfall(cut_off: float) -> float:
        return mean_pressure - dual_cycle_mean_pressure(charge, epsilon, rise, cut_off)

    if shortfall(epsilon) > 0:
        raise ValueError(
            f"no cycle with a peak pressure of {cycle.peak_pressure / 1e5:.4g} bar gives a mean indicated pressure of "
            f"{mean_pressure / 1e5:.4g} bar; check the power, speed, bore and stroke"
        )
    return rise, float(brentq(shortfall, 1.0, epsilon))
