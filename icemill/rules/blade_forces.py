"""The largest ice forces on one propeller blade in the ship's life, and the spindle torque that they give."""

import math

from icemill.rules.classes import IceClass
from icemill.rules.working import Sheet, Working


def is_large(sheet: Sheet, ice_class: IceClass, diameter: float, limit: float) -> bool:
    """Whether the large-diameter formula applies. At the limit itself NR584 says yes and the FSICR no."""
    at_limit = math.isclose(diameter, limit, rel_tol=1e-12)
    large = ice_class.rules.large_at_limit if at_limit else diameter > limit
    relation = "=" if at_limit else ">" if large else "<"
    sheet.note(f"D {relation} D_limit: the formula for a {'large' if large else 'small'} propeller applies.")
    return large


def hub_factor(sheet: Sheet, diameter: float, hub_diameter: float) -> float:
    """Put b = 1 − d/D on the sheet."""
    if hub_diameter >= diameter:
        raise ValueError(f"the hub's diameter, {hub_diameter:g} m, must be less than the propeller's, {diameter:g} m")
    return sheet.step("b = 1 − d/D", 1 - sheet.put("d", hub_diameter, "m", "hub diameter") / diameter)


def area_per_blade(sheet: Sheet, area_ratio: float, blades: float) -> float:
    """Put e = EAR/Z on the sheet."""
    EAR = sheet.put("EAR", area_ratio, "", "expanded area ratio")
    return sheet.step("e = EAR/Z", EAR / sheet.put("Z", blades, "", "blades"))


def backward_force(
    ice_class: IceClass,
    *,
    diameter: float,
    area_ratio: float,
    blades: float,
    nominal_speed: float,
    controllable_pitch: bool,
    ducted: bool = False,
    icebreaker: bool = False,
) -> Working:
    """F_b in N, the force that bends a blade backwards. ``nominal_speed`` is in rad/s.

    F_b = k S_ice (nD)^0.7 e^0.3 times D² for a small propeller, or H^1.4 D (ducted: D^0.6) for a large one.
    A polar icebreaker's is 1.1 times larger. Source: NR584 Sec 3, 2.3.1 and 2.3.4; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> shape = dict(diameter=5.9, area_ratio=0.74, blades=4, controllable_pitch=False)
    >>> round(backward_force(ICE_CLASSES["PC3"], nominal_speed=14.137, **shape).value / 1e3)
    2285
    """
    rules = ice_class.rules
    sheet = Sheet("Backward blade force", rules.cite("backward_force_ducted" if ducted else "backward_force_open"))
    H = sheet.put("H", ice_class.ice_thickness, "m", f"ice thickness of {ice_class.name}")
    S_ice = sheet.put("S_ice", ice_class.strength_index, "", "ice strength index")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    n_n = sheet.put("n_n", nominal_speed, "rev/s", "nominal speed")
    n = sheet.step("n = n_n", n_n, "rev/s") if controllable_pitch else sheet.step("n = 0.85·n_n", 0.85 * n_n, "rev/s")
    e = area_per_blade(sheet, area_ratio, blades)
    limit_text, limit = ("4·H", 4 * H) if ducted else ("0.85·H^1.4", 0.85 * H**1.4)
    k: float
    if is_large(sheet, ice_class, D, sheet.step(f"D_limit = {limit_text}", limit, "m")):
        k, size_text, size = (66, "H^1.4·D^0.6", H**1.4 * D**0.6) if ducted else (23, "H^1.4·D", H**1.4 * D)
    else:
        k, size_text, size = 9.5 if ducted else 27, "D^2", D**2
    text, force = f"{k}·S_ice·(n·D)^0.7·e^0.3·{size_text}", k * S_ice * (n * D) ** 0.7 * e**0.3 * size
    if icebreaker and rules.icebreaker_force_factor != 1:
        text, force = f"k_IB·{text}", force * sheet.put("k_IB", rules.icebreaker_force_factor, "", "icebreaker")
    return sheet.result(f"F_b = {text}", force, "kN")


def forward_force(
    ice_class: IceClass, *, diameter: float, hub_diameter: float, area_ratio: float, blades: float, ducted: bool = False
) -> Working:
    """F_f in N, the force that bends a blade forwards.

    F_f = 250 e D² up to D = 2H/b, then 500 H e D/b. Source: NR584 Sec 3, 2.3.2 and 2.3.5; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> round(forward_force(ICE_CLASSES["PC3"], diameter=4, hub_diameter=1, area_ratio=0.6, blades=4).value)
    600000
    """
    subject = "forward_force_ducted" if ducted else "forward_force_open"
    sheet = Sheet("Forward blade force", ice_class.rules.cite(subject))
    H = sheet.put("H", ice_class.ice_thickness, "m", f"ice thickness of {ice_class.name}")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    b = hub_factor(sheet, D, hub_diameter)
    e = area_per_blade(sheet, area_ratio, blades)
    if is_large(sheet, ice_class, D, sheet.step("D_limit = 2·H/b", 2 * H / b, "m")):
        return sheet.result("F_f = 500·H·e·D/b", 500 * H * e * D / b, "kN")
    return sheet.result("F_f = 250·e·D^2", 250 * e * D**2, "kN")


def spindle_torque(
    ice_class: IceClass, *, backward: float, forward: float, chord: float, from_load_cases: float | None = None
) -> Working:
    """Q_smax in N·m: the largest spindle torque of the blade load cases, and at least 0.25 max(F_b, F_f) c_0.7.

    ``chord`` is at 0.7R. Without ``from_load_cases`` the result is that lower limit. Source: NR584 Sec 3, 2.3.7; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> spindle_torque(ICE_CLASSES["IA"], backward=800e3, forward=600e3, chord=2.0).value
    400000.0
    """
    name = "Lower limit of the spindle torque" if from_load_cases is None else "Blade spindle torque"
    sheet = Sheet(name, ice_class.rules.cite("spindle_torque"))
    F_b = sheet.put("F_b", backward, "kN", "backward blade force")
    F_f = sheet.put("F_f", forward, "kN", "forward blade force")
    least = 0.25 * max(F_b, F_f) * sheet.put("c_0.7", chord, "m", "chord at 0.7R")
    text = "0.25·max(F_b, F_f)·c_0.7"
    if from_load_cases is None:
        sheet.note("The blade load cases may give more.")
        return sheet.result(f"Q_least = {text}", least, "kN·m")
    sheet.step(f"Q_least = {text}", least, "kN·m")
    Q_cases = sheet.put("Q_cases", from_load_cases, "kN·m", "largest of the blade load cases")
    return sheet.result("Q_smax = max(Q_cases, Q_least)", max(Q_cases, least), "kN·m")
