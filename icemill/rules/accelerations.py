"""The accelerations that the fastenings of a polar ship's equipment must stand. Source: NR584 Sec 3, 2.7 and 3.7."""

import math

from icemill.rules.bow_forces import CITATION, STEEPEST_ICEBREAKING_STEM
from icemill.rules.working import Sheet, Working


def longitudinal_acceleration(
    *, force: float, displacement: float, stem_angle: float, height: float, length: float
) -> Working:
    """a_l = (F_VB/Δ)(1.1 tan(γ + 10°) + 7 z/L) in m/s², for γ < 80°. ``height`` is z, above or below the waterline.

    >>> ship = dict(displacement=10e6, stem_angle=math.radians(35), length=100)
    >>> round(longitudinal_acceleration(force=20e6, height=10, **ship).value, 6)
    3.6
    """
    if stem_angle >= STEEPEST_ICEBREAKING_STEM:
        raise ValueError(f"the stem angle is {math.degrees(stem_angle):g}°; the formula holds below 80°")
    sheet = Sheet("Longitudinal acceleration", CITATION)
    F_VB = sheet.put("F_VB", force, "kN", "vertical force on the bow")
    mass = sheet.put("Δ", displacement, "t", "displacement")
    gamma = sheet.put("γ", stem_angle, "°", "stem angle")
    z = sheet.put("z", height, "m", "distance from the waterline")
    L = sheet.put("L", length, "m", "length")
    acceleration = F_VB / mass * (1.1 * math.tan(math.radians(gamma + 10)) + 7 * abs(z) / L)
    return sheet.result("a_l = (F_VB/Δ)·(1.1·tan(γ + 10) + 7·abs(z)/L)", acceleration, "m/s²")


def vertical_acceleration(
    *, force: float, displacement: float, position: float, length: float, astern: bool = False
) -> Working:
    """a_v = 2.5 F_x F_VB/Δ in m/s², at ``position`` from aft. F_x is 1.3 forward, 0.2 amidships and 0.4 aft.

    A ship that breaks ice ``astern`` takes the forward value aft as well.

    >>> round(vertical_acceleration(force=20e6, displacement=10e6, position=50, length=100).value, 6)
    1.0
    """
    sheet = Sheet("Vertical acceleration", CITATION)
    F_VB = sheet.put("F_VB", force, "kN", "vertical force on the bow")
    mass = sheet.put("Δ", displacement, "t", "displacement")
    F_x = _position_factor(sheet, position, length, aft=1.3 if astern else 0.4, amidships=0.2, forward=1.3)
    return sheet.result("a_v = 2.5·F_x·F_VB/Δ", 2.5 * F_x * F_VB / mass, "m/s²")


def transverse_acceleration(
    *, force: float, displacement: float, position: float, length: float, astern: bool = False
) -> Working:
    """a_t = 3 F_x F_NB/Δ in m/s², at ``position`` from aft. F_x is 1.5 forward, 0.25 amidships and 0.5 aft.

    A ship that breaks ice ``astern`` takes the forward value aft as well.

    >>> transverse_acceleration(force=10e6, displacement=10e6, position=0, length=100).value
    1.5
    """
    sheet = Sheet("Transverse acceleration", CITATION)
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
