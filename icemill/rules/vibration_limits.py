"""What open water asks of propulsion shafts: their diameter, their vibratory stresses, and barred speed ranges.

Source: IACS UR M68, as Part 5 of the Korean Register's rules (KR) gives it. Stresses are in Pa and diameters in m.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from icemill.models.numeric import Array
from icemill.rules.classes import NR584, cite
from icemill.rules.working import Sheet, Working

__all__ = [
    "FORM_FACTORS",
    "barred_ranges",
    "continuous_limit",
    "counted_strength",
    "highest_stress",
    "least_barred_range",
    "open_water_diameter",
    "size_factor",
    "transient_limit",
]

SpeedRange = tuple[float, float]

CITATION = cite(NR584, "vibration")
BARRING = cite(NR584, "barred_range")
MAKERS_LIMIT = cite(NR584, "maker")

HIGHEST_SPEED_RATIO = 1.05
HIGHEST_BARRED_RATIO = 0.8

FORM_FACTORS = {
    "flange": 1.0,
    "shrink fit": 1.0,
    "tapered keyway": 0.60,
    "cylindrical keyway": 0.45,
    "radial hole": 0.50,
    "slot": 0.30,
    "thrust collar": 0.85,
    "propeller end": 0.55,
    "stern tube": 0.80,
}
"""c_K, by the shaft's design feature."""

DIAMETER_FACTORS = {
    "flange": 1.0,
    "shrink fit": 1.0,
    "tapered keyway": 1.10,
    "cylindrical keyway": 1.10,
    "radial hole": 1.10,
    "slot": 1.20,
    "thrust collar": 1.10,
    "propeller end": 1.22,
    "stern tube": 1.15,
}
"""K of the least diameter, by the same features."""
KEYED_PROPELLER_FACTOR = 1.26

PROPELLER_SHAFT_FEATURES = ("propeller end", "stern tube")
KEYWAYS = ("tapered keyway", "cylindrical keyway")


def diameter_factor(feature: str | float, *, propeller_shaft: bool, keyed_propeller: bool = False) -> float:
    """K for a design feature. *Choice:* a c_K in its place stands for the feature with the next c_K at or below it.

    >>> diameter_factor("tapered keyway", propeller_shaft=True), diameter_factor(0.7, propeller_shaft=False)
    (1.26, 1.1)
    """
    if not isinstance(feature, str):
        alike = {
            c_K: name for name, c_K in FORM_FACTORS.items() if (name in PROPELLER_SHAFT_FEATURES) == propeller_shaft
        }
        feature = alike[max((c_K for c_K in alike if c_K <= feature), default=min(alike))]
    keyed = (propeller_shaft and feature in KEYWAYS) or (keyed_propeller and feature == "propeller end")
    return KEYED_PROPELLER_FACTOR if keyed else DIAMETER_FACTORS[feature]


def open_water_diameter(
    *,
    power: float,
    speed: float,
    tensile_strength: float,
    factor: float = 1.0,
    bore_ratio: float = 0.0,
    alloy_steel: bool = False,
    propeller_shaft: bool = False,
    smooth_drive: bool = False,
) -> Working:
    """The least diameter for the rated torque, in m: d = F·K·∛(P/n·560/((σ_u + 160)·(1 − q⁴))), in mm, kW, rpm and MPa.
    A bore of up to 0.4 of the diameter is not counted. Source: KR Pt 5, Ch 3, 203 to 205.

    Args:
        power: P through the shaft at the continuous rating, in W.
        speed: The shaft's own n there, in rad/s.
        tensile_strength: σ_u, in Pa. It counts up to 760 MPa, or 800 in alloy steel, and 600 in a propeller shaft.
        factor, bore_ratio: K for the design feature, and q, the bore over the outer diameter.
        alloy_steel, propeller_shaft: Whether the shaft is of alloy steel, and whether it is a propeller shaft.
        smooth_drive: Whether a motor, a turbine or a slip coupling drives it, which lowers an intermediate shaft's F
            from 100 to 95.

    >>> round(open_water_diameter(power=8e6, speed=125 * math.tau / 60, tensile_strength=400e6).number)
    400
    """
    sheet = Sheet("Shaft diameter in open water", cite(NR584, "shaft_diameter"))
    P, n = sheet.put("P", power, "kW", "rated power through the shaft"), sheet.put("n", speed, "rpm", "its rated speed")
    tensile = sheet.put("σ_u", tensile_strength, "MPa", "tensile strength")
    F = sheet.put("F", 95 if smooth_drive and not propeller_shaft else 100, "", "factor for the kind of plant")
    K = sheet.put("K", factor, "", "factor for the design feature")
    q = sheet.put("q", bore_ratio, "", "bore over outer diameter")
    most = 600 if propeller_shaft else 800 if alloy_steel else 760
    T = sheet.step(f"T = min(σ_u, {most})", min(tensile, most), "MPa")
    if round(q, 9) > 0.4:
        hollow = sheet.step("K_h = ∛(1/(1 − q⁴))", math.cbrt(1 / (1 - q**4)))
    else:
        hollow = sheet.step("K_h = 1 for q ≤ 0.4", 1.0)
    return sheet.result("d = F·K·K_h·∛(P/n·560/(T + 160))", F * K * hollow * math.cbrt(P / n * 560 / (T + 160)), "mm")


def counted_strength(tensile_strength: float, *, alloy_steel: bool, propeller_shaft: bool) -> float:
    """The tensile strength that may be used, in Pa:
    at most 600 MPa, or 800 MPa for alloy steel outside a propeller shaft. Source: KR Pt 5, Ch 4, 202.1(1).

    Args:
        tensile_strength: σ_u, in Pa.
        alloy_steel, propeller_shaft: Whether the shaft is of alloy steel, and whether it is a propeller shaft.

    >>> counted_strength(900e6, alloy_steel=True, propeller_shaft=False) / 1e6
    800.0
    """
    return min(tensile_strength, 800e6 if alloy_steel and not propeller_shaft else 600e6)


def size_factor(diameter: float) -> float:
    """The size factor c_D = 0.35 + 0.93 d^−0.2, with d in mm inside the formula. Source: KR Pt 5, Ch 4, 202.1(1).

    Args:
        diameter: Of the shaft, in m.

    >>> round(size_factor(0.5), 3)
    0.618
    """
    return 0.35 + 0.93 * float((diameter * 1e3) ** -0.2)


def continuous_limit(strength: float, form_factor: float, diameter: float, speed_ratio: ArrayLike) -> Array:
    """The stress amplitude τ_C allowed in continuous running, in Pa. There is no limit (NaN) above λ = 1.05.

        τ_C = (σ_u + 160)/18 · c_K · (0.35 + 0.93 d^−0.2) · (3 − 2λ², or 1.38 for 0.9 ≤ λ ≤ 1.05)

    Inside the formula, stresses are in MPa and d in mm. Source: KR Pt 5, Ch 4, 202.1(1).

    Args:
        strength: σ_u, the `counted_strength`, in Pa.
        form_factor, speed_ratio: c_K from `FORM_FACTORS`, and λ, speed over rated speed.
        diameter: Of the shaft, in m.

    >>> round(float(continuous_limit(600e6, 1.0, 0.5, 1.0)) / 1e6, 2)
    36.03
    """
    ratio = np.asarray(speed_ratio, float)
    speed_factor = np.where(ratio < 0.9, 3 - 2 * ratio**2, 1.38)
    limit = (strength + 160e6) / 18 * form_factor * size_factor(diameter) * speed_factor
    return np.where(ratio <= HIGHEST_SPEED_RATIO + 1e-9, limit, np.nan)


def transient_limit(strength: float, form_factor: float, diameter: float, speed_ratio: ArrayLike) -> Array:
    """The stress amplitude allowed while passing through a barred range, in Pa: τ_T = 1.7 τ_C/√c_K.
    It is NaN above λ = 0.8, where no range may be barred. Source: KR Pt 5, Ch 4, 202.1(2).

    Args:
        strength: σ_u, the `counted_strength`, in Pa.
        form_factor, speed_ratio: c_K from `FORM_FACTORS`, and λ, speed over rated speed.
        diameter: Of the shaft, in m.

    >>> round(float(transient_limit(600e6, 1.0, 0.5, 0.5)) / 1e6, 1)
    111.0
    """
    limit = 1.7 * continuous_limit(strength, form_factor, diameter, speed_ratio) / np.sqrt(form_factor)
    return np.where(np.asarray(speed_ratio, float) <= HIGHEST_BARRED_RATIO + 1e-9, limit, np.nan)


def highest_stress(
    strength: float, form_factor: float, diameter: float, speed_ratio: ArrayLike, *, misfiring: bool = False
) -> Array:
    """The stress amplitude, in Pa, that no barred range makes allowable: τ_T up to λ = 0.8, and τ_C above.
    Source: KR Pt 5, Ch 4, 202.1.

    Args:
        strength: σ_u, the `counted_strength`, in Pa.
        form_factor, speed_ratio: c_K from `FORM_FACTORS`, and λ, speed over rated speed.
        diameter: Of the shaft, in m.
        misfiring: *Choice:* a misfiring engine may be kept from any speed, so it has no limit (NaN) above λ = 0.8.

    >>> (highest_stress(600e6, 1.0, 0.5, [0.5, 1.0]) / 1e6).round().tolist()
    [111.0, 36.0]
    """
    shaft = strength, form_factor, diameter, speed_ratio
    return transient_limit(*shaft) if misfiring else np.fmax(transient_limit(*shaft), continuous_limit(*shaft))


def stress_limit(strength: float, form_factor: float, diameter: float, *, speed: float, rated_speed: float) -> Working:
    """The working of `highest_stress` at one speed.

    >>> limit = stress_limit(600e6, 1.0, 0.5, speed=5.0, rated_speed=10.0)
    >>> limit.symbol, round(limit.number)
    ('τ_T', 111)
    """
    sheet = Sheet("Permissible vibratory stress", CITATION)
    sheet.put("σ_u", strength, "MPa", "tensile strength, as far as it counts")
    sheet.put("c_K", form_factor, "", "factor for the design feature")
    sheet.put("d", diameter, "mm", "shaft diameter")
    n, n_n = sheet.put("n", speed, "rpm", "propeller speed"), sheet.put("n_n", rated_speed, "rpm", "nominal speed")
    shaft = strength, form_factor, diameter, sheet.step("λ = n/n_n", n / n_n)
    sheet.step("c_D = 0.35 + 0.93·d^−0.2", size_factor(diameter))
    formula = f"τ_C = (σ_u + 160)/18·c_K·c_D·{'(3 − 2·λ^2)' if n / n_n < 0.9 else 1.38}"
    continuous, transient = float(continuous_limit(*shaft)) / 1e6, float(transient_limit(*shaft)) / 1e6
    if np.isnan(transient):
        return sheet.result(formula, continuous, "MPa")
    sheet.step(formula, continuous, "MPa")
    return sheet.result("τ_T = 1.7·τ_C/√(c_K)", transient, "MPa")


def coupling_load(quantity: str, largest: float, unit: str, where: str = "over the speed range") -> Working:
    """A coupling's or damper's largest vibratory torque or heat, as the rating that it needs.

    >>> coupling_load("heat", 2e3, "kW").number
    2.0
    """
    sheet = Sheet(f"Vibratory {quantity} in open water", MAKERS_LIMIT)
    return sheet.result("required = largest", sheet.put("largest", largest, unit, where), unit)


def barred_reach(highest_speed: float, rated_speed: float) -> Working:
    """u = n_high/(0.8 n_n). A barred range is allowed in normal running only up to u = 1.

    >>> barred_reach(6.0, 10.0).value
    0.75
    """
    sheet = Sheet("Reach of the barred ranges", BARRING)
    high = sheet.put("n_high", highest_speed, "rpm", "highest barred speed")
    rated = sheet.put("n_n", rated_speed, "rpm", "nominal speed")
    return sheet.result(f"u = n_high/({HIGHEST_BARRED_RATIO}·n_n)", round(high / HIGHEST_BARRED_RATIO / rated, 12))


def barred_cover(required: SpeedRange, stated: SpeedRange) -> Working:
    """u = max(b_low/n_low, n_high/b_high), which is at most 1 where the stated range b covers the required one.

    >>> round(barred_cover((5.0, 6.0), (4.0, 7.5)).value, 6)
    0.8
    """
    sheet = Sheet("Cover of a barred range", BARRING)
    low, high = (sheet.put(f"n_{end}", n, "rpm", "required") for end, n in zip(("low", "high"), required, strict=True))
    start, stop = (sheet.put(f"b_{end}", n, "rpm", "barred") for end, n in zip(("low", "high"), stated, strict=True))
    return sheet.result("u = max(b_low/n_low, n_high/b_high)", max(start / low, high / stop))


def highest_free_speed(barred: Iterable[SpeedRange], lowest_speed: float, rated_speed: float) -> Working:
    """The top of what the barred ranges leave of the speeds from the lowest to the rated. It is 0 if they leave none.

    >>> highest_free_speed([(5.0, 6.0), (8.0, 11.0)], 2.0, 10.0).value
    8.0
    """
    sheet = Sheet("Highest speed that is not barred", cite(NR584, "safe_navigation"))
    lowest = sheet.put("n_low", lowest_speed, "rpm", "lowest speed of the plant")
    free = sheet.put("n_n", rated_speed, "rpm", "nominal speed")
    for low, high in merge_ranges(barred):
        start, stop = sheet.put("b_low", low, "rpm", "barred from"), sheet.put("b_high", high, "rpm", "barred up to")
        if start <= free <= stop * (1 + 1e-9):
            free = start if start > lowest * (1 + 1e-9) else 0.0
    return sheet.result("n_free = the highest from n_low to n_n outside every b", free, "rpm")


def is_barred(speeds: Array, barred: Iterable[SpeedRange]) -> NDArray[np.bool_]:
    """Whether each speed lies in one of the ranges, their ends included."""
    inside = np.zeros(len(speeds), dtype=bool)
    for low, high in barred:
        inside |= (speeds >= low * (1 - 1e-9)) & (speeds <= high * (1 + 1e-9))
    return inside


def least_barred_range(critical_speed: float, rated_speed: float) -> SpeedRange:
    """The ends of the narrowest range that may be barred, in rad/s: 16 n_c/(18 − λ_c) ≤ n ≤ (18 − λ_c) n_c/16.
    Source: KR Pt 5, Ch 4, 206.1(1).

    Args:
        critical_speed, rated_speed: n_c and the rated speed, whose ratio is λ_c, in rad/s.

    >>> [round(speed, 2) for speed in least_barred_range(50, 100)]
    [45.71, 54.69]
    """
    widening = (18 - critical_speed / rated_speed) / 16
    return critical_speed / widening, critical_speed * widening


def exceeded_ranges(speeds: Array, amplitude: Array, limit: Array) -> list[SpeedRange]:
    """Where an amplitude exceeds its limit, with straight lines between the ascending speeds."""
    excess = amplitude - limit
    over = excess > 0
    starts = np.flatnonzero(over & ~np.r_[False, over[:-1]])
    ends = np.flatnonzero(over & ~np.r_[over[1:], False])
    return [
        (_crossing(speeds, excess, start, start - 1), _crossing(speeds, excess, end, end + 1))
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
    ]


def barred_ranges(speeds: Array, amplitude: Array, limit: Array, rated_speed: float) -> list[SpeedRange]:
    """The lower and upper speed, in rad/s, of each range where an amplitude exceeds its limit,
    widened to the `least_barred_range` around each peak. Source: KR Pt 5, Ch 4, 206.1.

    Args:
        speeds, rated_speed: Ascending speeds, and the rated one, in rad/s.
        amplitude, limit: At each speed and in one unit, such as a stress and τ_C in Pa.
    """
    ranges, over = exceeded_ranges(speeds, amplitude, limit), amplitude > limit
    peaks = 1 + np.flatnonzero(over[1:-1] & (amplitude[1:-1] > amplitude[:-2]) & (amplitude[1:-1] >= amplitude[2:]))
    return merge_ranges(ranges + [least_barred_range(float(speeds[peak]), rated_speed) for peak in peaks])


def merge_ranges(ranges: Iterable[SpeedRange]) -> list[SpeedRange]:
    """Join ranges that overlap.

    >>> merge_ranges([(5, 6), (1, 3), (2, 4)])
    [(1, 4), (5, 6)]
    """
    merged: list[SpeedRange] = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged


def _crossing(speeds: Array, excess: Array, inside: int, outside: int) -> float:
    if not 0 <= outside < len(speeds) or np.isnan(excess[outside]):
        return float(speeds[inside])
    return float(np.interp(0.0, excess[[outside, inside]], speeds[[outside, inside]]))
