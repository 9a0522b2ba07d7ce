"""Load cycles for fatigue: the rules' number of ice loads, their spectrum and its blocks, and a history's cycles."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from icemill.models.numeric import Array
from icemill.rules.classes import IceClass, put_ice_thickness
from icemill.rules.working import Sheet, Working

__all__ = [
    "Blocks",
    "Cycles",
    "count_cycles",
    "exceedance_probability",
    "load_blocks",
    "load_count",
    "shaft_load_count",
    "spectrum_shape",
]

_POSITION_FACTORS = {"centre": 1.0, "wing": 2.0, "bow": 3.0}
_LEADING_FACTOR = 3.0


def load_count(
    ice_class: IceClass,
    *,
    diameter: float,
    nominal_speed: float,
    depth: float,
    position: str | None,
    pulling: bool = False,
    azimuthing: bool = False,
    stern_first: bool = False,
    icebreaker: bool = False,
) -> Working:
    """The number of ice loads on one blade in the ship's life: N_ice = k₁ k₂ k₃ N_class n_n.

    *Choice:* the polar rules have no k₁ for a bow propeller; it takes the FSICR's 3.
    Source: NR584 Sec 3, 2.3.9; UR I3 5.3.9; FSICR 6.5.1.9.

    Args:
        ice_class: One of `ICE_CLASSES`.
        diameter, depth: The propeller's diameter, and the shaft's depth at the lower ice waterline, in m.
        nominal_speed: Of the propeller, in rad/s.
        position: "centre", "wing" or "bow". A propeller that meets the ice first needs none.
        pulling, azimuthing: Whether the propeller is a pulling one, and whether its unit turns.
        stern_first: Whether the ship runs stern first in ice.
        icebreaker: Whether the ship is one. A polar icebreaker has three times as many.

    >>> round(load_count(ICE_CLASSES["IA"], diameter=4, nominal_speed=2 * math.tau, depth=3.5, position="centre").value)
    9600000
    """
    rules = ice_class.rules
    sheet = Sheet("Number of ice loads on a blade", rules.cite("load_count"))
    k_1 = _position_factor(sheet, ice_class, position, pulling=pulling, stern_first=stern_first)
    k_2 = _submersion_factor(sheet, ice_class, diameter, depth)
    k_3 = sheet.put("k_3", 1.2 if azimuthing else 1.0, "", "azimuthing unit" if azimuthing else "fixed unit")
    N_class = sheet.put("N_class", ice_class.reference_loads, "", f"reference number of {ice_class.name}")
    n_n = sheet.put("n_n", nominal_speed, "rev/s", "nominal speed")
    text, count = "k_1·k_2·k_3·N_class·n_n", k_1 * k_2 * k_3 * N_class * n_n
    if icebreaker and rules.icebreaker_count_factor != 1:
        text, count = f"k_IB·{text}", count * sheet.put("k_IB", rules.icebreaker_count_factor, "", "icebreaker")
    return sheet.result(f"N_ice = {text}", count)


def position_matters(ice_class: IceClass, *, pulling: bool, stern_first: bool) -> bool:
    """Whether k₁ depends on where the propeller sits, which it does not for one that meets the ice first.

    >>> position_matters(ICE_CLASSES["IA"], pulling=False, stern_first=True)
    False
    """
    return not (pulling or (stern_first and ice_class.rules.leading_counts_as_pulling))


def _position_factor(
    sheet: Sheet, ice_class: IceClass, position: str | None, *, pulling: bool, stern_first: bool
) -> float:
    if not position_matters(ice_class, pulling=pulling, stern_first=stern_first):
        return sheet.put("k_1", _LEADING_FACTOR, "", "pulling propeller" if pulling else "ship run stern first")
    if position not in _POSITION_FACTORS:
        raise ValueError(f"position is {position!r}; it must be one of {', '.join(_POSITION_FACTORS)}")
    if position == "bow" and not ice_class.rules.leading_counts_as_pulling:
        sheet.note("Choice: the polar rules have no k_1 for a bow propeller, so it takes the FSICR's.")
    return sheet.put("k_1", _POSITION_FACTORS[position], "", f"{position} propeller")


def _submersion_factor(sheet: Sheet, ice_class: IceClass, diameter: float, depth: float) -> float:
    H = put_ice_thickness(sheet, ice_class)
    D = sheet.put("D", diameter, "m", "propeller diameter")
    h_0 = sheet.put("h_0", depth, "m", "shaft depth at the lower ice waterline")
    f = sheet.step("f = (h_0 − H)/(D/2) − 1", (h_0 - H) / (D / 2) - 1)
    if f < 0:
        return sheet.step("k_2 = 0.8 − f", 0.8 - f)
    if f <= 1:
        return sheet.step("k_2 = 0.8 − 0.4·f", 0.8 - 0.4 * f)
    if f <= 2.5:
        return sheet.step("k_2 = 0.6 − 0.2·f", 0.6 - 0.2 * f)
    return sheet.step("k_2 = 0.1", 0.1)


def shaft_load_count(ice_class: IceClass, *, blade_loads: float, blades: float) -> Working:
    """The number of ice loads on a part that feels every blade, Z N_ice.
    Source: NR584 Sec 3, 2.3.9; UR I3 5.3.9; FSICR 6.5.1.9.

    Args:
        ice_class: One of `ICE_CLASSES`.
        blade_loads, blades: The number of ice loads on a blade, N_ice, and the number of blades Z.

    >>> shaft_load_count(ICE_CLASSES["IA"], blade_loads=1e7, blades=4).value
    40000000.0
    """
    sheet = Sheet("Number of ice loads on the shaftline", ice_class.rules.cite("load_count"))
    Z = sheet.put("Z", blades, "", "blades")
    return sheet.result("N_shaft = Z·N_ice", Z * sheet.put("N_ice", blade_loads, "", "loads on a blade"))


def spectrum_shape(*, ducted: bool) -> float:
    """The Weibull shape k of a blade's loads: 0.75 for an open propeller, 1 for a ducted one.
    Source: NR584 Sec 3, 2.3.8; UR I3 5.3.8; FSICR 6.5.1.8.

    Args:
        ducted: Whether the propeller is ducted.

    >>> spectrum_shape(ducted=False)
    0.75
    """
    return 1.0 if ducted else 0.75


def exceedance_probability(share: float, *, count: float, shape: float) -> float:
    """The chance that a load reaches F: exp(−(F/F_max)^k ln N_ice).
    Source: NR584 Sec 3, 2.3.8; UR I3 5.3.8; FSICR 6.5.1.8.

    Args:
        share: F/F_max, from 0 to 1.
        count, shape: N_ice, and the spectrum's Weibull shape k.

    >>> round(exceedance_probability(0.5, count=1e6, shape=1.0), 9)
    0.001
    """
    return math.exp(-math.pow(share, shape) * math.log(count))


FEWEST_BLOCKS = 10


@dataclass(frozen=True)
class Blocks:
    """A load spectrum, cut into blocks for Miner's rule."""

    shares: Array  #: Each block's load as a share of the largest, falling.
    cycles: Array  #: Its number of cycles.


def load_blocks(total: float, blocks: int = FEWEST_BLOCKS, shape: float = 1.0) -> Blocks:
    """A lifetime spectrum in blocks, each of which takes its highest load.

        share of block i = 1 − (i − 1)/m        cycles = Nᵢ − Nᵢ₋₁        Nᵢ = total^(1 − (1 − i/m)^k),  N₀ = 0

    Misprint: NR584 shows the exponent of Nᵢ as a factor. Source: NR584 Sec 3, 3.6.2; IACS UR I3 eq. 61.

    Args:
        total: The number of loads.
        blocks: m, at least 10.
        shape: The Weibull shape k. Shafting and thrust always take 1.

    >>> load_blocks(1e10).cycles[:3].round().tolist()
    [10.0, 90.0, 900.0]
    """
    if blocks < FEWEST_BLOCKS or total <= 1:
        raise ValueError(f"a spectrum needs at least 10 blocks and more than one load, not {blocks} and {total:g}")
    edges = np.linspace(1.0, 0.0, blocks + 1)
    return Blocks(shares=edges[:-1], cycles=np.diff(total ** (1 - edges[1:] ** shape), prepend=0.0))


def share_at(cycles: float, total: float) -> float:
    """w(N) = 1 − log N/log(total), the share of the largest load that is reached N times. It is 0 past the total.

    >>> round(share_at(1e6, 1e8), 6)
    0.25
    """
    return max(0.0, float(1 - np.log(cycles) / np.log(total)))


@dataclass(frozen=True)
class Cycles:
    """The cycles of a history, from the largest down."""

    amplitudes: Array  #: Half of each one's range, in the history's unit.
    means: Array  #: In the same unit.
    counts: Array  #: 1, or 0.5 for a half-cycle.


def count_cycles(history: ArrayLike) -> Cycles:
    """A history's cycles by rainflow, in its own unit. What is left unclosed at its ends is kept as half-cycles.
    Source: ASTM E1049.

    Args:
        history: Loads in order of time, in any unit.

    >>> cycles = count_cycles([0, 10, 4, 6, 2])
    >>> cycles.amplitudes.tolist(), cycles.counts.tolist()
    ([5.0, 4.0, 1.0], [0.5, 0.5, 1.0])
    """
    import rainflow

    points = _turning_points(np.asarray(history, float))
    rows = np.array([row[:3] for row in rainflow.extract_cycles(points)]).reshape(-1, 3)
    ranges, means, counts = rows[np.argsort(-rows[:, 0], kind="stable")].T
    return Cycles(ranges / 2, means, counts)


def _turning_points(history: Array) -> list[float]:
    """Thin the history with NumPy first, as the package walks it in Python."""
    if not np.isfinite(history).all():
        raise ValueError("a history with values that are not finite has no cycles to count")
    moving = history[np.diff(history, prepend=np.nan) != 0]
    if moving.size < 2:
        return []
    turns = np.flatnonzero(np.diff(np.diff(moving) > 0)) + 1
    # The last point is repeated because older releases of the package lose the half-cycle of a two-point series.
    return [float(point) for point in moving[np.r_[0, turns, -1, -1]]]
