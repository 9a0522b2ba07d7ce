"""What a thruster's body and steering gear must offer: vibration margin, stresses, plating and stiffeners.

Inside the formulas pressures are in kN/m², spacings and spans in m, stresses in MPa, and thicknesses in mm.
"""

import math

import numpy as np

from icemill.rules.classes import NR584, RuleSet, cite
from icemill.rules.thruster_loads import first_order_share
from icemill.rules.working import Sheet, Working

__all__ = [
    "curved_plate_thickness",
    "flat_plate_thickness",
    "hull_support_limit",
    "least_grade",
    "material_factor",
    "primary_member_limit",
    "resonance_nearness",
    "resonant_load",
    "stiffener_modulus",
    "stiffener_web_thickness",
    "web_plate_thickness",
]

NOMINAL_SAFETY = 1.3
PEAK_SAFETY = 1.0
"""On yield: at a stress concentration, and under blade failure."""
SLEWING_SAFETY = 1.3

STEERING_RATE = math.radians(2.3)
ALTERNATIVE_STEERING_RATE = math.radians(0.5)
STEERING_PRESSURE_MARGIN = 1.25
STEERING_OVERLOAD = 1.6
STEERING_OVERLOAD_TIME = 60.0

CRASH_STOP_FACTOR = 1.25
MESH_FACTORS = {"coarse": 1.0, "fine": 1.53, "fine beside a weld": 1.34}


def half_power_speed(full_power_speed: float) -> float:
    """The speed at which a propeller takes half its power. *Choice:* power goes with the cube of speed.

    >>> round(half_power_speed(100.0), 1)
    79.4
    """
    return full_power_speed * math.cbrt(0.5)


def resonance_nearness(
    *, frequency: float, blades: float, lowest_speed: float, highest_speed: float, rules: RuleSet = NR584
) -> Working:
    """How near the first blade order comes to a global natural frequency: below 1 it stays over 20 % away.

    The order must stay under 0.8·f or over 1.2·f at every speed above half power. The 20 % is NR584's figure.
    Source: NR584 Sec 6, 2.5.1; FSICR 6.6.5.5.

    Args:
        frequency: f, in Hz.
        blades: The number of blades Z.
        lowest_speed, highest_speed: The propeller's at half power, and its highest, in rad/s.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(resonance_nearness(frequency=20, blades=4, lowest_speed=math.tau, highest_speed=2 * math.tau).value, 3)
    0.5
    """
    sheet = Sheet("Nearness to resonance", cite(rules, "thruster_vibration"))
    f = sheet.put("f", frequency, "Hz", "global natural frequency")
    Z = sheet.put("Z", blades, "", "blades")
    low = sheet.put("n_low", lowest_speed, "rev/s", "speed at half power")
    high = sheet.put("n_high", highest_speed, "rev/s", "highest speed")
    if not rules.polar:
        sheet.note("The margin of 20 % is NR584's figure.")
    return sheet.result("u = min(Z·n_high/(0.8·f), 1.2·f/(Z·n_low))", min(Z * high / (0.8 * f), 1.2 * f / (Z * low)))


def clear_frequencies(*, blades: float, lowest_speed: float, highest_speed: float) -> tuple[float, float]:
    """The natural frequencies, in Hz, between which `resonance_nearness` is above 1.

    >>> [round(f, 2) for f in clear_frequencies(blades=4, lowest_speed=3 * math.tau, highest_speed=4 * math.tau)]
    [10.0, 20.0]
    """
    return blades * lowest_speed / math.tau / 1.2, blades * highest_speed / math.tau / 0.8


def resonant_load(*, force: float, magnification: float, blades: float, rules: RuleSet = NR584) -> Working:
    """The load, in N, under which a body that does not keep its vibration margin is checked: C_DM·C_q1·max(F_b, F_f).
    Source: NR584 Sec 6, 2.5.1 and FSICR 6.6.5.5 for the check; Winter Navigation Research Board report 96 for the load.

    Args:
        force: The larger of F_b and F_f, in N.
        magnification, blades: C_DM, and the number of blades Z.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(resonant_load(force=1e6, magnification=5, blades=4).number)
    1800
    """
    sheet = Sheet("Resonant load on the body", cite(rules, "thruster_vibration"))
    F = sheet.put("F", force, "kN", "the larger of F_b and F_f")
    C_DM = sheet.put("C_DM", magnification, "", "dynamic magnification")
    C_q1 = sheet.put("C_q1", first_order_share(round(blades)), "", "first blade order's share of the load")
    return sheet.result("F_res = C_DM·C_q1·F", C_DM * C_q1 * F, "kN")


def primary_member_limit(
    *, yield_strength: float, tensile_strength: float, crash_stop: bool = False, mesh: str = "coarse"
) -> Working:
    """The stress allowed in a primary member, in Pa: 0.55·min(R_eH, 0.7·R_m, 450) MPa.
    Source: NR584 Sec 2, 1.6.3 and 1.6.4.

    Args:
        yield_strength, tensile_strength: R_eH and R_m, in Pa.
        crash_stop: Whether the load is a crash stop's, which is allowed 1.25 times as much.
        mesh: Of the finite elements: "coarse", "fine" (times 1.53) or "fine beside a weld" (times 1.34).

    >>> round(primary_member_limit(yield_strength=235e6, tensile_strength=400e6).number, 2)
    129.25
    """
    sheet = Sheet("Allowed stress in a primary member", NR584.cite("primary_member"))
    proof = sheet.put("R_eH", yield_strength, "MPa", "yield strength")
    tensile = sheet.put("R_m", tensile_strength, "MPa", "tensile strength")
    factor = _put_allowances(sheet, crash_stop, mesh)
    allowed = factor * 0.55 * min(proof, 0.7 * tensile, 450)
    return sheet.result("σ_allowed = c_load·c_mesh·0.55·min(R_eH, 0.7·R_m, 450)", allowed, "MPa")


def hull_support_limit(*, yield_strength: float, crash_stop_or_ice: bool = False, mesh: str = "coarse") -> Working:
    """The stress allowed in a hull support, in Pa: 65/k MPa.
    Source: NR584 Sec 2, 1.7.4 and 1.7.5; Sec 6, 3.1.4 for ice, which names no factor for a fine mesh.

    Args:
        yield_strength: R_eH, in Pa.
        crash_stop_or_ice: Whether the load is one of those, which are allowed 1.25 times as much.
        mesh: Of the finite elements: "coarse", "fine" (times 1.53) or "fine beside a weld" (times 1.34).

    >>> round(hull_support_limit(yield_strength=355e6, crash_stop_or_ice=True).number, 1)
    112.8
    """
    sheet = Sheet("Allowed stress in a hull support", NR584.cite("hull_support"))
    k = _put_material_factor(sheet, yield_strength)
    factor = _put_allowances(sheet, crash_stop_or_ice, mesh)
    return sheet.result("σ_allowed = c_load·c_mesh·65/k", factor * 65 / k, "MPa")


def _put_allowances(sheet: Sheet, exceptional: bool, mesh: str) -> float:
    load = sheet.put("c_load", CRASH_STOP_FACTOR if exceptional else 1.0, "", "allowance for the kind of load")
    return load * sheet.put("c_mesh", MESH_FACTORS[mesh], "", f"allowance for the mesh: {mesh}")


MILD_STEEL = 235e6
_MATERIAL_FACTORS = {MILD_STEEL: 1.00, 315e6: 0.78, 355e6: 0.72, 390e6: 0.68}

# The thickest plate of each grade, in m.
MILD_GRADES = {"A": 0.020, "B": 0.025, "D": 0.040, "E": 0.050}
HIGH_TENSILE_GRADES = {"AH": 0.025, "DH": 0.040, "EH": 0.050}

# f_b for bending and f_s for shear.
END_FACTORS = {"fixed": (12.0, 0.7), "simply supported": (8.0, 0.5)}


def material_factor(yield_strength: float) -> float:
    """The factor k: 1.00, 0.78, 0.72, 0.68 at R_eH = 235, 315, 355, 390 MPa, interpolated.
    Stronger steel earns no more. Source: NR584 Sec 2, Symbols.

    Args:
        yield_strength: R_eH, in Pa.

    >>> round(material_factor(335e6), 3)
    0.75
    """
    if round(yield_strength) < MILD_STEEL:
        raise ValueError(f"the rule's material factor starts at 235 MPa, and the steel has {yield_strength / 1e6:g}")
    return float(np.interp(yield_strength, list(_MATERIAL_FACTORS), list(_MATERIAL_FACTORS.values())))


def flat_plate_thickness(
    *, pressure: float, spacing: float, span: float, draught: float, yield_strength: float
) -> Working:
    """The least thickness, in m: t = 5.5·s·β·√(k·(T + P/10)) + 2.5, to the nearest half millimetre.

    β = √(1.1 − 0.5·(s/ℓ)²), and at most 1 if ℓ/s > 2.5. *Choice:* NR584 prints the 2.5 under the root. The usual
    formula for rudder plating has it outside, which is also the safe side.
    Source: NR584 Sec 2, 1.4.1.

    Args:
        pressure, yield_strength: The design pressure P, and R_eH, in Pa.
        spacing, span, draught: The panel's shorter side s and its longer side ℓ, and the draught T, in m.

    >>> flat_plate_thickness(pressure=900e3, spacing=0.5, span=2.0, draught=10, yield_strength=235e6).number
    30.0
    """
    if spacing > span:
        raise ValueError(f"a panel's spacing of {spacing:g} m is its shorter side, but its span is {span:g} m")
    sheet = Sheet("Flat plating", NR584.cite("plating"))
    P, s = _put_load(sheet, pressure, spacing)
    length = sheet.put("ℓ", span, "m", "longer side of the panel")
    T = sheet.put("T", draught, "m", "draught")
    k = _put_material_factor(sheet, yield_strength)
    beta = sheet.step("β = √(1.1 − 0.5·(s/ℓ)²)", math.sqrt(1.1 - 0.5 * (s / length) ** 2))
    if round(length / s, 9) > 2.5:
        beta = sheet.step("β = min(β, 1), as ℓ/s > 2.5", min(beta, 1.0))
    sheet.note("Choice: the 2.5 mm stands outside the root; NR584 prints it inside.")
    exact = sheet.step("t₀ = 5.5·s·β·√(k·(T + P/10)) + 2.5", 5.5 * s * beta * math.sqrt(k * (T + P / 10)) + 2.5, "mm")
    return _rounded(sheet, exact)


def curved_plate_thickness(*, pressure: float, spacing: float, radius: float) -> Working:
    """The least thickness, in m: t = 0.645·(P·s)^0.4·R_p^0.6 + 3, to the nearest half millimetre.
    Source: NR584 Sec 2, 1.4.1.

    Args:
        pressure: The design pressure P, in Pa.
        spacing, radius: s, and R_p of the plate, in m.

    >>> curved_plate_thickness(pressure=2048e3, spacing=0.5, radius=1.0).number
    13.5
    """
    sheet = Sheet("Curved plating", NR584.cite("plating"))
    P, s = _put_load(sheet, pressure, spacing)
    R = sheet.put("R_p", radius, "m", "radius of the plate")
    return _rounded(sheet, sheet.step("t₀ = 0.645·(P·s)^0.4·R_p^0.6 + 3", 0.645 * (P * s) ** 0.4 * R**0.6 + 3, "mm"))


def web_plate_thickness(plating: float) -> Working:
    """An internal web's thickness, in m: 0.7 of the plating, at least 8 mm, to the nearest half millimetre.
    Source: NR584 Sec 2, 1.4.2.

    Args:
        plating: Its required thickness, in m.

    >>> web_plate_thickness(0.020).number
    14.0
    """
    sheet = Sheet("Internal webs", NR584.cite("webs"))
    t = sheet.put("t_p", plating, "mm", "required plating")
    return _rounded(sheet, sheet.step("t₀ = max(0.7·t_p, 8)", max(0.7 * t, 8), "mm"))


def stiffener_modulus(
    *, pressure: float, spacing: float, span: float, yield_strength: float, ends: str = "fixed"
) -> Working:
    """A stiffener's section modulus, in m³. The rule's Z = 1200·P·s·ℓ²/(0.9·f_b·R_eH) gives cm³.
    Source: NR584 Sec 2, 1.5.1.

    Args:
        pressure, yield_strength: The design pressure P, and R_eH, in Pa.
        spacing, span: s and ℓ, in m.
        ends: "fixed", with f_b = 12, or "simply supported", with 8.

    >>> round(stiffener_modulus(pressure=423e3, spacing=0.5, span=2.0, yield_strength=235e6).number)
    400
    """
    sheet = Sheet("Section modulus of a stiffener", NR584.cite("stiffener_modulus"))
    P, s = _put_load(sheet, pressure, spacing)
    length = sheet.put("ℓ", span, "m", "span")
    proof = sheet.put("R_eH", yield_strength, "MPa", "yield strength")
    f_b = sheet.put("f_b", END_FACTORS[ends][0], "", f"{ends} ends")
    return sheet.result("Z = 1200·P·s·ℓ²/(0.9·f_b·R_eH)", 1200 * P * s * length**2 / (0.9 * f_b * proof), "cm³")


def stiffener_web_thickness(
    *, pressure: float, spacing: float, span: float, web_height: float, yield_strength: float, ends: str = "fixed"
) -> Working:
    """The least thickness, in m: t_w = 1000·√3·f_s·P·s·ℓ/(0.9·h_w·R_eH) + 2, kept within 6.5 to 9.5 mm.
    Source: NR584 Sec 2, 1.5.2.

    Args:
        pressure, yield_strength: The design pressure P, and R_eH, in Pa.
        spacing, span, web_height: s, ℓ and h_w, in m.
        ends: "fixed", with f_s = 0.7, or "simply supported", with 0.5.

    >>> stiffener_web_thickness(pressure=50e3, spacing=0.5, span=2.0, web_height=0.2, yield_strength=235e6).number
    6.5
    """
    sheet = Sheet("Web of a stiffener", NR584.cite("stiffener_web"))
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
    """The lowest steel grade allowed for a plate; None above 50 mm, where the rule names none.
    Source: NR584 Sec 1, 2.1.3.

    Args:
        thickness: In m.
        high_tensile: Whether the steel is stronger than mild steel.

    >>> least_grade(0.022, high_tensile=False), least_grade(0.022, high_tensile=True)
    ('B', 'AH')
    """
    grades = HIGH_TENSILE_GRADES if high_tensile else MILD_GRADES
    return next((grade for grade, thickest in grades.items() if round(thickness, 9) <= thickest), None)


def _put_material_factor(sheet: Sheet, yield_strength: float) -> float:
    sheet.put("R_eH", yield_strength, "MPa", "yield strength")
    return sheet.step("k = material factor at R_eH", material_factor(yield_strength))


def _put_load(sheet: Sheet, pressure: float, spacing: float) -> tuple[float, float]:
    return sheet.put("P", pressure, "kN/m²", "design pressure"), sheet.put("s", spacing, "m", "spacing")


def _rounded(sheet: Sheet, thickness: float) -> Working:
    return sheet.result("t = t₀ to the nearest 0.5 mm", math.floor(round(2 * thickness, 9) + 0.5) / 2, "mm")
