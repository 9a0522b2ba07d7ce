"""Plating and stiffeners of a thruster's body. Source: NR584 Sec 2.

In the formulas pressures are in kN/m², spacings and spans in m, stresses in MPa, and thicknesses in mm.
"""

import math

import numpy as np

from icemill.rules.classes import NR584
from icemill.rules.criteria import cite
from icemill.rules.working import Sheet, Working

MILD_STEEL = 235e6
_MATERIAL_FACTORS = {MILD_STEEL: 1.00, 315e6: 0.78, 355e6: 0.72, 390e6: 0.68}

# The thickest plate of each grade, in m.
MILD_GRADES = {"A": 0.020, "B": 0.025, "D": 0.040, "E": 0.050}
HIGH_TENSILE_GRADES = {"AH": 0.025, "DH": 0.040, "EH": 0.050}

# f_b for bending and f_s for shear.
END_FACTORS = {"fixed": (12.0, 0.7), "simply supported": (8.0, 0.5)}

_CITATION = cite(NR584, "scantlings")


def material_factor(yield_strength: float) -> float:
    """k: 1.00, 0.78, 0.72, 0.68 at R_eH = 235, 315, 355, 390 MPa, interpolated. Stronger steel earns no more.

    >>> round(material_factor(335e6), 3)
    0.75
    """
    if round(yield_strength) < MILD_STEEL:
        raise ValueError(f"the rule's material factor starts at 235 MPa, and the steel has {yield_strength / 1e6:g}")
    return float(np.interp(yield_strength, list(_MATERIAL_FACTORS), list(_MATERIAL_FACTORS.values())))


def flat_plate_thickness(
    *, pressure: float, spacing: float, span: float, draught: float, yield_strength: float
) -> Working:
    """t = 5.5·s·β·√(k·(T + P/10)) + 2.5, to the nearest half millimetre, for a panel whose shorter side is s.

    β = √(1.1 − 0.5·(s/ℓ)²), and at most 1 if ℓ/s > 2.5. *Choice:* NR584 prints the 2.5 under the root. The usual
    formula for rudder plating has it outside, which is also the safe side.

    >>> flat_plate_thickness(pressure=900e3, spacing=0.5, span=2.0, draught=10, yield_strength=235e6).number
    30.0
    """
    if spacing > span:
        raise ValueError(f"a panel's spacing of {spacing:g} m is its shorter side, but its span is {span:g} m")
    sheet = Sheet("Flat plating", _CITATION)
    P, s = _put_load(sheet, pressure, spacing)
    length = sheet.put("ℓ", span, "m", "longer side of the panel")
    T = sheet.put("T", draught, "m", "draught")
    sheet.put("R_eH", yield_strength, "MPa", "yield strength")
    k = sheet.step("k = material factor at R_eH", material_factor(yield_strength))
    beta = sheet.step("β = √(1.1 − 0.5·(s/ℓ)²)", math.sqrt(1.1 - 0.5 * (s / length) ** 2))
    if round(length / s, 9) > 2.5:
        beta = sheet.step("β = min(β, 1), as ℓ/s > 2.5", min(beta, 1.0))
    sheet.note("Choice: the 2.5 mm stands outside the root; NR584 prints it inside.")
    exact = sheet.step("t₀ = 5.5·s·β·√(k·(T + P/10)) + 2.5", 5.5 * s * beta * math.sqrt(k * (T + P / 10)) + 2.5, "mm")
    return _rounded(sheet, exact)


def curved_plate_thickness(*, pressure: float, spacing: float, radius: float) -> Working:
    """t = 0.645·(P·s)^0.4·R_p^0.6 + 3, to the nearest half millimetre.

    >>> curved_plate_thickness(pressure=2048e3, spacing=0.5, radius=1.0).number
    13.5
    """
    sheet = Sheet("Curved plating", _CITATION)
    P, s = _put_load(sheet, pressure, spacing)
    R = sheet.put("R_p", radius, "m", "radius of the plate")
    return _rounded(sheet, sheet.step("t₀ = 0.645·(P·s)^0.4·R_p^0.6 + 3", 0.645 * (P * s) ** 0.4 * R**0.6 + 3, "mm"))


def web_plate_thickness(plating: float) -> Working:
    """An internal web's thickness: 0.7 of the required plating, at least 8 mm, to the nearest half millimetre.

    >>> web_plate_thickness(0.020).number
    14.0
    """
    sheet = Sheet("Internal webs", _CITATION)
    t = sheet.put("t_p", plating, "mm", "required plating")
    return _rounded(sheet, sheet.step("t₀ = max(0.7·t_p, 8)", max(0.7 * t, 8), "mm"))


def stiffener_modulus(
    *, pressure: float, spacing: float, span: float, yield_strength: float, ends: str = "fixed"
) -> Working:
    """Z = 1200·P·s·ℓ²/(0.9·f_b·R_eH) in cm³; f_b is 12 for fixed ends and 8 for simply supported ones.

    >>> round(stiffener_modulus(pressure=423e3, spacing=0.5, span=2.0, yield_strength=235e6).number)
    400
    """
    sheet = Sheet("Section modulus of a stiffener", _CITATION)
    P, s = _put_load(sheet, pressure, spacing)
    length = sheet.put("ℓ", span, "m", "span")
    proof = sheet.put("R_eH", yield_strength, "MPa", "yield strength")
    f_b = sheet.put("f_b", END_FACTORS[ends][0], "", f"{ends} ends")
    return sheet.result("Z = 1200·P·s·ℓ²/(0.9·f_b·R_eH)", 1200 * P * s * length**2 / (0.9 * f_b * proof), "cm³")


def stiffener_web_thickness(
    *, pressure: float, spacing: float, span: float, web_height: float, yield_strength: float, ends: str = "fixed"
) -> Working:
    """t_w = 1000·√3·f_s·P·s·ℓ/(0.9·h_w·R_eH) + 2, kept within 6.5 to 9.5 mm; f_s is 0.7 for fixed ends, else 0.5.

    >>> stiffener_web_thickness(pressure=50e3, spacing=0.5, span=2.0, web_height=0.2, yield_strength=235e6).number
    6.5
    """
    sheet = Sheet("Web of a stiffener", _CITATION)
    P, s = _put_load(sheet, pressure, spacing)
    length = sheet.put("ℓ", span, "m", "span")
    h = sheet.put("h_w", web_height, "mm", "height of the web")
    proof = sheet.put("R_eH", yield_strength, "MPa", "yield strength")
    f_s = sheet.put("f_s", END_FACTORS[ends][1], "", f"{ends} ends")
    shear = 1000 * math.sqrt(3) * f_s * P * s * length / (0.9 * h * proof) + 2
    sheet.step("t₀ = 1000·√3·f_s·P·s·ℓ/(0.9·h_w·R_eH) + 2", shear, "mm")
    if shear > 9.5:
        sheet.note(f"The rule asks for no more than 9.5 mm, although shear alone would need {shear:.1f} mm.")
    return sheet.result("t_w = t₀, kept within 6.5 to 9.5", min(max(shear, 6.5), 9.5), "mm")


def least_grade(thickness: float, *, high_tensile: bool) -> str | None:
    """The lowest steel grade allowed for a plate. Above 50 mm the rule names none.

    >>> least_grade(0.022, high_tensile=False), least_grade(0.022, high_tensile=True)
    ('B', 'AH')
    """
    grades = HIGH_TENSILE_GRADES if high_tensile else MILD_GRADES
    return next((grade for grade, thickest in grades.items() if round(thickness, 9) <= thickest), None)


def _put_load(sheet: Sheet, pressure: float, spacing: float) -> tuple[float, float]:
    return sheet.put("P", pressure, "kN/m²", "design pressure"), sheet.put("s", spacing, "m", "spacing")


def _rounded(sheet: Sheet, thickness: float) -> Working:
    return sheet.result("t = t₀ to the nearest 0.5 mm", math.floor(round(2 * thickness, 9) + 0.5) / 2, "mm")
