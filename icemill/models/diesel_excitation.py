"""One diesel cylinder's excitation: the slider-crank, and the harmonics of tangential pressure against load.

    p_t(θ) = p_t0 + Re Σ c_ν exp(i ν θ)

θ is the crank angle after firing top dead centre and ν the order, in cycles to a revolution. A term a cos νθ + b sin νθ
has c_ν = a − i b. The slider-crank's formulas follow from its geometry, with no series expansion.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from icemill.models.arrays import formula
from icemill.models.constants import ATMOSPHERE
from icemill.models.numeric import Array

__all__ = [
    "GasHarmonics",
    "IdealCycle",
    "compression_pressure",
    "crank_lever",
    "dual_cycle_mean_pressure",
    "engine_orders",
    "from_ideal_cycle",
    "from_maker",
    "from_pressure_curves",
    "mean_tangential_pressure",
    "piston_acceleration",
    "piston_travel",
    "reciprocating_torque",
]

Complexes = NDArray[np.complex128]
GasSource = Literal["maker's harmonics", "cylinder pressure curve", "ideal cycle (an estimate)"]

SAMPLES_PER_REVOLUTION = 2880
# In degrees from firing top dead centre. A peak further off means that the curve's zero lies elsewhere.
_LATEST_PEAK = 45.0

POLYTROPIC_EXPONENT = 1.35
LOADS = np.linspace(0.0, 1.2, 13)


@formula
def piston_travel(angle: float, rod_ratio: float) -> float:
    """The piston's distance from top dead centre, over the crank radius: x = 1 − cos θ + (1 − √(1 − λ² sin²θ))/λ.

    Args:
        angle: θ, from top dead centre, in rad.
        rod_ratio: λ, crank radius over rod length, below 1.

    >>> piston_travel([0, np.pi], 0.25).round(12).tolist()
    [0.0, 2.0]
    """
    sine = np.sin(angle)
    # This form of the rod's term has no 0/0 for an endless rod.
    rod = rod_ratio * sine**2 / (1 + np.sqrt(1 - (rod_ratio * sine) ** 2))
    return float(1 - np.cos(angle) + rod)


@formula
def crank_lever(angle: float, rod_ratio: float) -> float:
    """The crank pin's tangential force over the piston's force: x′ = dx/dθ = sin θ (1 + λ cos θ/√(1 − λ² sin²θ)).

    Args:
        angle: θ, from top dead centre, in rad.
        rod_ratio: λ, crank radius over rod length, below 1.

    >>> crank_lever(np.pi / 2, 0.25)
    1.0
    """
    sine, cosine = np.sin(angle), np.cos(angle)
    return float(sine * (1 + rod_ratio * cosine / np.sqrt(1 - (rod_ratio * sine) ** 2)))


@formula
def piston_acceleration(angle: float, rod_ratio: float) -> float:
    """The piston's acceleration over r ω², for a crank of radius r at constant speed ω:
    x″ = cos θ + λ (cos 2θ + λ² sin⁴θ)/(1 − λ² sin²θ)^1.5.

    Args:
        angle: θ, from top dead centre, in rad.
        rod_ratio: λ, crank radius over rod length, below 1.

    >>> piston_acceleration(0.0, 0.25)
    1.25
    """
    sine = np.sin(angle)
    rod = (np.cos(2 * angle) + rod_ratio**2 * sine**4) / (1 - (rod_ratio * sine) ** 2) ** 1.5
    return float(np.cos(angle) + rod_ratio * rod)


@formula
def reciprocating_torque(angle: float, rod_ratio: float) -> float:
    """The torque of a reciprocating mass m over m r² ω², on a crank of radius r at constant speed ω: −x′ x″.

    Args:
        angle: θ, from top dead centre, in rad.
        rod_ratio: λ, crank radius over rod length, below 1.

    >>> round(reciprocating_torque(np.pi / 4, 0.0), 12)
    -0.5
    """
    return -crank_lever(angle, rod_ratio) * piston_acceleration(angle, rod_ratio)


@formula
def mean_tangential_pressure(mean_pressure: float, strokes: int) -> float:
    """The tangential pressure's mean over a cycle, in Pa: p_t0 = 2 p_i/(π s), from the work that the cycle does.

    Args:
        mean_pressure: p_i, the mean indicated (or effective) pressure, in Pa.
        strokes: s, 2 or 4.

    >>> round(mean_tangential_pressure(2e6, 2))
    636620
    """
    return 2 * mean_pressure / (np.pi * strokes)


@dataclass(frozen=True, eq=False)
class GasHarmonics:
    """Harmonics of tangential pressure against load."""

    source: GasSource  #: Where they come from.
    orders: Array  #: ν, in cycles to a revolution.
    mean_pressures: Array  #: Two or more mean indicated pressures, ascending, in Pa.
    firing: Complexes  #: c_ν in Pa, a row to each mean pressure and a column to each order.
    compression: Complexes  #: Likewise, of a cylinder that gets no fuel while the engine runs at that row's load.

    def __post_init__(self) -> None:
        if len(self.mean_pressures) < 2 or np.any(np.diff(self.mean_pressures) <= 0):
            found = ", ".join(f"{pressure / 1e5:.4g}" for pressure in self.mean_pressures)
            raise ValueError(f"two or more different mean indicated pressures are needed, but found {found} bar")

    def at(self, mean_pressure: ArrayLike, *, misfiring: bool = False) -> Complexes:
        """c_ν in Pa at any load, with the orders along a new last axis. It is linear between rows, and beyond them.

        Args:
            mean_pressure: The mean indicated pressure, in Pa.
            misfiring: Whether the cylinder gets no fuel.
        """
        loads, rows = self.mean_pressures, self.compression if misfiring else self.firing
        wanted = np.asarray(mean_pressure, float)
        below = np.clip(np.searchsorted(loads, wanted) - 1, 0, len(loads) - 2)
        share = ((wanted - loads[below]) / (loads[below + 1] - loads[below]))[..., np.newaxis]
        return np.asarray((1 - share) * rows[below] + share * rows[below + 1])


def cycle_angle(strokes: int) -> float:
    """The crank angle of one working cycle, in rad."""
    if strokes not in (2, 4):
        raise ValueError(f"an engine has 2 or 4 strokes, not {strokes}")
    return np.pi * strokes


def engine_orders(strokes: int, highest: float) -> Array:
    """The orders, in cycles to a revolution: whole ones for a two-stroke engine, and half ones too for a four-stroke.

    Args:
        strokes: 2 or 4.
        highest: The last order wanted.

    >>> engine_orders(4, 2).tolist()
    [0.5, 1.0, 1.5, 2.0]
    """
    lowest = 2 * np.pi / cycle_angle(strokes)
    return lowest * np.arange(1.0, np.floor(highest / lowest + 1e-9) + 1)


def cycle_angles(strokes: int) -> Array:
    """The even grid of crank angles on which a cycle is analysed, from firing top dead centre."""
    return np.linspace(0, cycle_angle(strokes), SAMPLES_PER_REVOLUTION * strokes // 2, endpoint=False)


def harmonics_of(samples: Array, strokes: int, orders: Array) -> Complexes:
    """c_ν of a quantity sampled evenly over one cycle, along the last axis."""
    bins = np.rint(orders * strokes / 2).astype(int)
    return np.asarray(2 * np.fft.rfft(samples)[..., bins] / samples.shape[-1])


def from_maker(
    strokes: int, mean_pressures: Sequence[float], orders: Sequence[float], harmonics: Sequence[complex]
) -> GasHarmonics:
    """Harmonics from a maker's list, in which each entry is one order at one mean indicated pressure.

    Choice: a misfiring cylinder has the harmonics of zero mean indicated pressure. Where the list has none, they are
    extrapolated, and only their sine parts kept: compression alone is symmetric about top dead centre.

    Args:
        strokes: 2 or 4.
        mean_pressures, harmonics: Each entry's mean indicated pressure and c_ν, in Pa.
        orders: Of each entry, in cycles to a revolution.
    """
    loads, rows = np.unique(mean_pressures, return_inverse=True)
    listed, columns = np.unique(orders, return_inverse=True)
    for order in listed:
        if not np.isclose(engine_orders(strokes, order + 1), order).any():
            allowed = "1, 2, 3" if strokes == 2 else "0.5, 1, 1.5"
            raise ValueError(f"a {strokes}-stroke engine has the orders {allowed} and so on, not {order:g}")
    counts = np.zeros((len(loads), len(listed)), int)
    np.add.at(counts, (rows, columns), 1)
    for row, column in np.argwhere(counts != 1):
        fault = "is missing" if counts[row, column] == 0 else "is given more than once"
        raise ValueError(
            f"order {listed[column]:g} {fault} at {loads[row] / 1e5:.4g} bar; give every order once at every pressure"
        )
    firing = np.zeros(counts.shape, complex)
    firing[rows, columns] = harmonics
    unloaded = GasHarmonics("maker's harmonics", listed, loads, firing, firing).at(0.0)
    if loads[0] != 0:
        unloaded = unloaded - unloaded.real
    return GasHarmonics("maker's harmonics", listed, loads, firing, np.tile(unloaded, (len(loads), 1)))


def from_pressure_curves(
    strokes: int, rod_ratio: float, curves: Sequence[tuple[ArrayLike, ArrayLike]], highest_order: float
) -> GasHarmonics:
    """Harmonics from measured cylinder pressures. Each curve's mean indicated pressure is worked out from it.

    Choice: without fuel, the pressure after top dead centre mirrors that before it. That also serves as zero load below
    the lowest curve.

    Args:
        strokes: 2 or 4.
        rod_ratio: Crank radius over rod length.
        curves: Each is one cycle at one load: (crank angles in rad, pressures across the piston in Pa).
        highest_order: The last order wanted.
    """
    firing = np.array([_resample(angles, pressures, strokes) for angles, pressures in curves])
    loads = indicated_pressure(firing, strokes, rod_ratio)
    firing, loads = firing[np.argsort(loads)], np.sort(loads)
    if loads[-1] <= 1e-3 * np.ptp(firing) or loads[0] < -0.02 * np.ptp(firing):
        raise ValueError(
            f"a pressure curve does no work (mean indicated pressure {loads[0] / 1e5:.3g} bar); "
            "count the crank angle from firing top dead centre, in the direction of rotation"
        )
    for peak in np.degrees(cycle_angles(strokes)[firing.argmax(axis=1)]):
        if _LATEST_PEAK < peak < 180 * strokes - _LATEST_PEAK:
            raise ValueError(
                f"a pressure curve peaks at {peak:.0f}°; count the crank angle from firing top dead centre"
            )
    index = np.arange(firing.shape[1])
    compression = firing[:, np.maximum(index, len(index) - index) % len(index)]
    if loads[0] > 0.01 * loads[-1]:
        loads = np.concatenate([[0.0], loads])
        firing, compression = np.vstack([compression[:1], firing]), np.vstack([compression[:1], compression])
    return from_cycles("cylinder pressure curve", strokes, rod_ratio, loads, firing, compression, highest_order)


def from_cycles(
    source: GasSource,
    strokes: int,
    rod_ratio: float,
    mean_pressures: Array,
    firing: Array,
    compression: Array,
    highest_order: float,
) -> GasHarmonics:
    """From cylinder pressures on `cycle_angles`, a row to each load, through the slider-crank: p_t = p x′."""
    orders = engine_orders(strokes, highest_order)
    lever = crank_lever(cycle_angles(strokes), rod_ratio)
    fired, unfired = (harmonics_of(pressure * lever, strokes, orders) for pressure in (firing, compression))
    return GasHarmonics(source, orders, mean_pressures, fired, unfired)


def indicated_pressure(pressure: Array, strokes: int, rod_ratio: float) -> Array:
    """∮ p dV over the swept volume, for cylinder pressures on `cycle_angles` along the last axis."""
    tangential = pressure * crank_lever(cycle_angles(strokes), rod_ratio)
    return np.asarray(tangential.mean(axis=-1) / mean_tangential_pressure(1.0, strokes))


def _resample(angles: ArrayLike, pressures: ArrayLike, strokes: int) -> Array:
    from scipy.interpolate import PchipInterpolator

    cycle = cycle_angle(strokes)
    given, first = np.unique(np.asarray(angles, float), return_index=True)
    values = np.asarray(pressures, float)[first]
    if len(given) != np.size(angles):
        raise ValueError("a pressure curve gives a crank angle twice; tell curves of different loads apart")
    span = given[-1] - given[0]
    if not 0.9 * cycle <= span <= cycle * (1 + 1e-6):
        raise ValueError(
            f"a pressure curve spans {np.degrees(span):.4g}°, but the cycle of a {strokes}-stroke engine is "
            f"{np.degrees(cycle):.0f}°; give one whole cycle"
        )
    if span > cycle * (1 - 1e-6):
        given, values = given[:-1], values[:-1]
    # Straight lines between coarse points would cut the peak and thin the high orders.
    curve = PchipInterpolator(np.concatenate([given - cycle, given, given + cycle]), np.tile(values, 3))
    return np.asarray(curve(given[0] + (cycle_angles(strokes) - given[0]) % cycle))


@dataclass(frozen=True)
class IdealCycle:
    """The dual (Seiliger) cycle at rated load, for an engine without the maker's figures.

    Compression and expansion are polytropic. Fuel burns first at constant volume and then at constant pressure.
    """

    mean_pressure: float  #: The mean indicated pressure, in Pa.
    compression_ratio: float  #: ε, of volumes.
    charge_pressure: float  #: Absolute, in Pa.
    peak_pressure: float  #: Absolute, in Pa.

    def __post_init__(self) -> None:
        compressed = compression_pressure(self.charge_pressure, self.compression_ratio)
        if self.peak_pressure < compressed:
            raise ValueError(
                f"the peak pressure, {self.peak_pressure / 1e5:.4g} bar, is below the {compressed / 1e5:.4g} bar of "
                "compression alone; raise it, or lower the charge pressure or the compression ratio"
            )


@formula
def compression_pressure(charge_pressure: float, compression_ratio: float) -> float:
    """The pressure at top dead centre without fuel, in Pa: p_c = p₁ ε^n, with n = 1.35.

    Args:
        charge_pressure: p₁, absolute, in Pa.
        compression_ratio: ε, of volumes.

    >>> round(compression_pressure(4e5, 15) / 1e5)
    155
    """
    return float(charge_pressure * compression_ratio**POLYTROPIC_EXPONENT)


@formula
def dual_cycle_mean_pressure(charge_pressure: float, compression_ratio: float, rise: float, cut_off: float) -> float:
    """The mean indicated pressure of the dual cycle, in Pa:
    p_i = p₁ ε^n/(ε − 1) · [α (β − 1) + (α β (1 − (β/ε)^(n−1)) − (1 − ε^(1−n)))/(n − 1)].

    Args:
        charge_pressure: p₁, absolute, in Pa.
        compression_ratio: ε, of volumes.
        rise: α ≥ 1, the pressure ratio of burning at constant volume.
        cut_off: β, from 1 to ε, the volume ratio of burning at constant pressure.

    >>> round(dual_cycle_mean_pressure(4e5, 15, 1.0, 1.0))
    0
    """
    epsilon, exponent = compression_ratio, POLYTROPIC_EXPONENT - 1
    expansion = rise * cut_off * (1 - (cut_off / epsilon) ** exponent)
    work = rise * (cut_off - 1) + (expansion - (1 - epsilon**-exponent)) / exponent
    return float(compression_pressure(charge_pressure, epsilon) * work / (epsilon - 1))


def from_ideal_cycle(strokes: int, rod_ratio: float, cycle: IdealCycle, highest_order: float) -> GasHarmonics:
    """Harmonics from no load to 120 %.

    Choice: the charge pressure falls linearly with load to one atmosphere. Fuel burns at constant volume until the
    rated ratio of peak to compression pressure is reached, and the rest at constant pressure.

    Args:
        strokes: 2 or 4.
        rod_ratio: Crank radius over rod length.
        cycle: At rated load.
        highest_order: The last order wanted.
    """
    pressures = [cylinder_pressures(strokes, rod_ratio, cycle, load) for load in LOADS]
    firing, compression = map(np.array, zip(*pressures, strict=True))
    loads = LOADS * cycle.mean_pressure
    return from_cycles("ideal cycle (an estimate)", strokes, rod_ratio, loads, firing, compression, highest_order)


def cylinder_pressures(strokes: int, rod_ratio: float, cycle: IdealCycle, load: float) -> tuple[Array, Array]:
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
