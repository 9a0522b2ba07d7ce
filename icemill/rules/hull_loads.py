"""The ice forces on a polar ship's bow, and the accelerations that the fastenings of its equipment must stand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from icemill.rules.classes import NR584, IceClass, RuleSet
from icemill.rules.working import Sheet, Working

__all__ = [
    "BowPart",
    "fit_bow_shape",
    "icebreaking_bow_force",
    "is_icebreaking_bow",
    "longitudinal_acceleration",
    "ramming_force",
    "transverse_acceleration",
    "vertical_acceleration",
    "vertical_sided_bow_force",
]

STEEPEST_ICEBREAKING_STEM = math.radians(80)
_LEAST_ICEBREAKING_FRAME = math.radians(10)


@dataclass(frozen=True)
class HullFactors:
    """A polar class's factors: crushing C_C and C_CV, flexural C_F in the open sea and in brackish water, and C_L."""

    crushing: float
    flexural: float
    flexural_brackish: float
    longitudinal: float
    crushing_vertical: float | None = None


HULL_FACTORS = {
    "PC1": HullFactors(17.69, 68.60, 76.92, 7.46),
    "PC2": HullFactors(9.89, 46.80, 54.45, 5.46),
    "PC3": HullFactors(6.06, 21.17, 25.64, 4.17),
    "PC4": HullFactors(4.50, 13.48, 17.05, 3.15),
    "PC5": HullFactors(3.10, 9.00, 11.94, 2.50),
    "PC6": HullFactors(2.40, 5.49, 8.70, 2.37, 3.43),
    "PC7": HullFactors(1.80, 4.06, 6.69, 1.81, 2.60),
}


@dataclass(frozen=True)
class BowPart:
    """One of the bow's four equal parts."""

    position: float  #: x of its middle, from aft, in m.
    waterline_angle: float  #: α there, in rad.
    frame_angle: float  #: The normal frame angle θ there, in rad.


def _factors(ice_class: IceClass) -> HullFactors:
    if ice_class.name not in HULL_FACTORS:
        raise ValueError(f"the bow forces are for polar classes, not {ice_class.name}")
    return HULL_FACTORS[ice_class.name]


def _displacement(sheet: Sheet, displacement: float, least: int) -> float:
    return sheet.step(f"Δ_r = max(Δ, {least})", max(sheet.put("Δ", displacement, "t", "displacement"), least), "t")


def _flexural_factor(sheet: Sheet, factors: HullFactors, brackish: bool) -> float:
    value, water = (factors.flexural_brackish, "brackish water") if brackish else (factors.flexural, "open sea")
    if brackish:
        sheet.note("The factor for brackish water is NR584's (Sec 3, Tab 10). UR I2 has that of the open sea alone.")
    return sheet.put("C_F", value, "", f"flexural factor, {water}")


def is_icebreaking_bow(stem_angle: float, parts: Sequence[BowPart]) -> bool:
    """Whether γ is under 80°, and the foremost part's normal frame angle θ over 10°. Source: NR584 Sec 3, 2.7.1.

    Args:
        stem_angle: γ, in rad.
        parts: The bow's four parts.

    >>> is_icebreaking_bow(math.radians(25), [BowPart(95.0, math.radians(35), math.radians(50))])
    True
    """
    foremost = max(parts, key=lambda part: part.position)
    return stem_angle < STEEPEST_ICEBREAKING_STEM and foremost.frame_angle > _LEAST_ICEBREAKING_FRAME


def icebreaking_bow_force(
    ice_class: IceClass, parts: Sequence[BowPart], *, displacement: float, length: float, brackish: bool = False
) -> Working:
    """The largest force on the parts of an icebreaking bow, in N: F_NB = 12.02 c C_C Δ^0.64, with Δ at least 5000 t.

    c = min((0.097 − 0.68 (0.85 − x/L)²) α/√θ, 99.81 C_F/(C_C Δ^0.64 sin θ), 0.6), and 0.6 at θ = 0.
    Source: NR584 Sec 3, 2.7.5 and 2.7.6; UR I2.3.2.1.

    Args:
        ice_class: A polar class.
        parts: The bow's four parts.
        displacement: Δ, in kg.
        length: L of the ship, in m.
        brackish: Whether the water is brackish.

    >>> part = BowPart(85.0, math.radians(30), math.radians(36))
    >>> round(icebreaking_bow_force(ICE_CLASSES["PC3"], [part], displacement=10e6, length=100).value / 1e3)
    12827
    """
    factors = _factors(ice_class)
    sheet = Sheet("Glancing force on the bow", ice_class.rules.cite("glancing_force"))
    mass = _displacement(sheet, displacement, 5000)
    L = sheet.put("L", length, "m", "length")
    C_C = sheet.put("C_C", factors.crushing, "", f"crushing factor of {ice_class.name}")
    C_F = _flexural_factor(sheet, factors, brackish)
    shapes = {}
    for i, part in enumerate(parts, start=1):
        x = sheet.put(f"x_{i}", part.position, "m", f"middle of part {i}, from aft")
        alpha = sheet.put(f"α_{i}", part.waterline_angle, "°", "its waterline angle")
        theta = sheet.put(f"θ_{i}", part.frame_angle, "°", "its normal frame angle")
        text, shape = "0.6", 0.6
        if theta > 0:
            crushing = (0.097 - 0.68 * (0.85 - x / L) ** 2) * alpha / math.sqrt(theta)
            bending = 99.81 * C_F / (C_C * mass**0.64 * math.sin(part.frame_angle))
            text = f"min((0.097 − 0.68·(0.85 − x_{i}/L)^2)·α_{i}/√(θ_{i}), 99.81·C_F/(C_C·Δ_r^0.64·sin(θ_{i})), 0.6)"
            shape = min(crushing, bending, 0.6)
        shapes[f"c_{i}"] = sheet.step(f"c_{i} = {text}", shape)
    force = 12.02 * max(shapes.values()) * C_C * mass**0.64
    return sheet.result(f"F_NB = 12.02·max({', '.join(shapes)})·C_C·Δ_r^0.64", force, "kN")


def vertical_sided_bow_force(
    ice_class: IceClass, parts: Sequence[BowPart], *, displacement: float, bulb: bool = False
) -> Working:
    """The force on a vertical-sided or bulbous bow, in N: F_NB = 38.90 (α/30) C_CV Δ^0.47, with Δ at least 5000 t.
    Source: NR584 Sec 3, 2.7.5 and 2.7.6; UR I2.3.2.1.

    Args:
        ice_class: PC6 or PC7.
        parts: The bow's four parts, whose largest α is taken.
        displacement: Δ, in kg.
        bulb: Whether it has one. A bulb takes the icebreaking bow's force with c = 0.6, if that is larger.

    >>> part = BowPart(95.0, math.radians(30), 0.0)
    >>> round(vertical_sided_bow_force(ICE_CLASSES["PC7"], [part], displacement=10e6).value / 1e3)
    7672
    """
    factors = _factors(ice_class)
    if factors.crushing_vertical is None:
        raise ValueError(f"the rule gives no force on a vertical-sided or bulbous bow of {ice_class.name}")
    sheet = Sheet("Glancing force on the bow", ice_class.rules.cite("glancing_force"))
    mass = _displacement(sheet, displacement, 5000)
    alpha = sheet.put("α", max(part.waterline_angle for part in parts), "°", "largest waterline angle")
    C_CV = sheet.put("C_CV", factors.crushing_vertical, "", f"crushing factor of {ice_class.name}, vertical sides")
    text, force = "38.90·(α/30)·C_CV·Δ_r^0.47", 38.90 * (alpha / 30) * C_CV * mass**0.47
    if bulb:
        C_C = sheet.put("C_C", factors.crushing, "", f"crushing factor of {ice_class.name}")
        text, force = f"max({text}, 12.02·0.6·C_C·Δ_r^0.64)", max(force, 12.02 * 0.6 * C_C * mass**0.64)
    return sheet.result(f"F_NB = {text}", force, "kN")


def fit_bow_shape(
    first: tuple[float, float], second: tuple[float, float], *, length: float, breadth: float
) -> tuple[float, float]:
    """The bow's shape exponent c_eb, and its length L_B in m, from two points of its waterline.
    c_eb = ln(y₂/y₁)/ln((L − x₂)/(L − x₁)) and L_B = (L − x₂)(2 y₂/B)^(−1/c_eb). Source: NR584 Sec 3, 2.7.7.

    Args:
        first, second: Each point's x from aft and its half-breadth y, in m.
        length, breadth: L and B of the ship, in m.

    >>> [round(value, 6) for value in fit_bow_shape((96.0, 4.0), (84.0, 8.0), length=100, breadth=20)]
    [0.5, 25.0]
    """
    (x_1, y_1), (x_2, y_2) = first, second
    c_eb = math.log(y_2 / y_1) / math.log((length - x_2) / (length - x_1))
    return c_eb, (length - x_2) * (2 * y_2 / breadth) ** (-1 / c_eb)


def ramming_force(
    ice_class: IceClass,
    *,
    displacement: float,
    breadth: float,
    waterplane_area: float,
    stem_angle: float,
    bow_length: float,
    bow_shape: float,
    brackish: bool = False,
) -> Working:
    """The vertical force on the bow, in N: F_VB = min(1.505 K_f^0.15 (10 A_wp)^0.35 (sin γ)^0.2 √Δ C_L, 1200 C_F).

    K_f = (B/(L_B^c_eb (1 + c_eb)))^0.9/(tan γ)^(0.9 (1 + c_eb)), and Δ is at least 10 000 t.
    Source: NR584 Sec 3, 2.7.7; UR I2.13.2.1.

    Args:
        ice_class: A polar class.
        displacement: Δ, in kg.
        breadth, bow_length: B of the ship and L_B of its bow, in m.
        waterplane_area: A_wp, in m².
        stem_angle: γ, in rad.
        bow_shape: c_eb, from 0 (flat) to 1 (wedge).
        brackish: Whether the water is brackish.

    >>> bow = dict(breadth=20, waterplane_area=1500, stem_angle=math.radians(25), bow_length=25, bow_shape=0.5)
    >>> round(ramming_force(ICE_CLASSES["PC7"], displacement=10e6, **bow).number)
    4872
    """
    factors = _factors(ice_class)
    sheet = Sheet("Vertical force on the bow", ice_class.rules.cite("ramming_force"))
    mass = _displacement(sheet, displacement, 10000)
    B = sheet.put("B", breadth, "m", "breadth")
    L_B = sheet.put("L_B", bow_length, "m", "bow length")
    c_eb = sheet.put("c_eb", bow_shape, "", "bow shape exponent")
    A_wp = sheet.put("A_wp", waterplane_area, "m²", "waterplane area")
    sheet.put("γ", stem_angle, "°", "stem angle")
    C_L = sheet.put("C_L", factors.longitudinal, "", f"longitudinal strength factor of {ice_class.name}")
    C_F = _flexural_factor(sheet, factors, brackish)
    K_f = (B / (L_B**c_eb * (1 + c_eb))) ** 0.9 / math.tan(stem_angle) ** (0.9 * (1 + c_eb))
    sheet.step("K_f = (B/(L_B^c_eb·(1 + c_eb)))^0.9/tan(γ)^(0.9·(1 + c_eb))", K_f)
    force = 1.505 * K_f**0.15 * (10 * A_wp) ** 0.35 * math.sin(stem_angle) ** 0.2 * math.sqrt(mass) * C_L
    F_ram = sheet.step("F_ram = 1.505·K_f^0.15·(10·A_wp)^0.35·sin(γ)^0.2·√(Δ_r)·C_L", force, "kN")
    return sheet.result("F_VB = min(F_ram, 1200·C_F)", min(F_ram, 1200 * C_F), "kN")


def longitudinal_acceleration(
    *, force: float, displacement: float, stem_angle: float, height: float, length: float, rules: RuleSet = NR584
) -> Working:
    """The acceleration, in m/s²: a_l = (F_VB/Δ)(1.1 tan(γ + 10°) + 7 z/L). Source: NR584 Sec 3, 3.7.2; UR I3 8.2.

    Args:
        force: F_VB, in N.
        displacement: Δ, in kg.
        stem_angle: γ, in rad, below 80°.
        height, length: z above or below the waterline, and L of the ship, in m.
        rules: The rule book to cite.

    >>> ship = dict(displacement=10e6, stem_angle=math.radians(35), length=100)
    >>> round(longitudinal_acceleration(force=20e6, height=10, **ship).value, 6)
    3.6
    """
    if stem_angle >= STEEPEST_ICEBREAKING_STEM:
        raise ValueError(f"the stem angle is {math.degrees(stem_angle):g}°; the formula holds below 80°")
    sheet = Sheet("Longitudinal acceleration", rules.cite("longitudinal_acceleration"))
    F_VB = sheet.put("F_VB", force, "kN", "vertical force on the bow")
    mass = sheet.put("Δ", displacement, "t", "displacement")
    gamma = sheet.put("γ", stem_angle, "°", "stem angle")
    z = sheet.put("z", height, "m", "distance from the waterline")
    L = sheet.put("L", length, "m", "length")
    acceleration = F_VB / mass * (1.1 * math.tan(math.radians(gamma + 10)) + 7 * abs(z) / L)
    return sheet.result("a_l = (F_VB/Δ)·(1.1·tan(γ + 10) + 7·abs(z)/L)", acceleration, "m/s²")


def vertical_acceleration(
    *, force: float, displacement: float, position: float, length: float, astern: bool = False, rules: RuleSet = NR584
) -> Working:
    """The acceleration, in m/s²: a_v = 2.5 F_x F_VB/Δ. F_x is 1.3 forward, 0.2 amidships and 0.4 aft.
    Source: NR584 Sec 3, 3.7.3; UR I3 8.3.

    Args:
        force: F_VB, in N.
        displacement: Δ, in kg.
        position, length: The place from aft, and L of the ship, in m.
        astern: Whether the ship breaks ice astern, and so takes the forward value aft as well.
        rules: The rule book to cite.

    >>> round(vertical_acceleration(force=20e6, displacement=10e6, position=50, length=100).value, 6)
    1.0
    """
    sheet = Sheet("Vertical acceleration", rules.cite("vertical_acceleration"))
    F_VB = sheet.put("F_VB", force, "kN", "vertical force on the bow")
    mass = sheet.put("Δ", displacement, "t", "displacement")
    F_x = _position_factor(sheet, position, length, aft=1.3 if astern else 0.4, amidships=0.2, forward=1.3)
    return sheet.result("a_v = 2.5·F_x·F_VB/Δ", 2.5 * F_x * F_VB / mass, "m/s²")


def transverse_acceleration(
    *, force: float, displacement: float, position: float, length: float, astern: bool = False, rules: RuleSet = NR584
) -> Working:
    """The acceleration, in m/s²: a_t = 3 F_x F_NB/Δ. F_x is 1.5 forward, 0.25 amidships and 0.5 aft.
    Source: NR584 Sec 3, 3.7.4; UR I3 8.4.

    Args:
        force: F_NB, in N.
        displacement: Δ, in kg.
        position, length: The place from aft, and L of the ship, in m.
        astern: Whether the ship breaks ice astern, and so takes the forward value aft as well.
        rules: The rule book to cite.

    >>> transverse_acceleration(force=10e6, displacement=10e6, position=0, length=100).value
    1.5
    """
    sheet = Sheet("Transverse acceleration", rules.cite("transverse_acceleration"))
    F_NB = sheet.put("F_NB", force, "kN", "glancing force on the bow")
    mass = sheet.put("Δ", displacement, "t", "displacement")
    F_x = _position_factor(sheet, position, length, aft=1.5 if astern else 0.5, amidships=0.25, forward=1.5)
    return sheet.result("a_t = 3·F_x·F_NB/Δ", 3 * F_x * F_NB / mass, "m/s²")


def _position_factor(
    sheet: Sheet, position: float, length: float, *, aft: float, amidships: float, forward: float
) -> float:
    x = sheet.put("x", position, "m", "distance from aft")
    L = sheet.put("L", length, "m", "length")
    end = forward if x > L / 2 else aft
    text = f"F_x = {amidships} + ({end} − {amidships})·abs(2·x/L − 1)"
    return sheet.step(text, amidships + (end - amidships) * abs(2 * x / L - 1))
