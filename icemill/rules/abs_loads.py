"""Ice loads on a propulsor for polar classes, by ABS's Guidance Notes on Ice Loads on Azimuthing Propulsion Units."""

import math

from icemill.rules.classes import IceClass, put_ice_thickness
from icemill.rules.working import Citation, Sheet, Working

__all__ = [
    "end_area",
    "limited_force",
    "loaded_area",
    "propulsor_force",
    "side_area",
    "side_end_area",
    "steering_gear_limit",
    "strut_front_area",
    "strut_side_area",
]


# K_class, the ice pressure p in Pa, and an icebreaker's K_M.
_CLASSES = {
    "PC1": (1.2, 6.0e6, 1.0),
    "PC2": (1.2, 4.2e6, 1.0),
    "PC3": (1.2, 3.2e6, 1.13),
    "PC4": (1.1, 2.45e6, 1.13),
    "PC5": (1.1, 2.0e6, 1.13),
    "PC6": (1.1, 1.4e6, 1.25),
    "PC7": (1.0, 1.25e6, 1.25),
}
CASE_FACTORS = {"L1": 1.0, "L2": 2.0, "L3": 0.4, "T1": 0.65, "T2": 1.5, "T3": 0.26}
_TABLES = {case: f"Sec 2, 3, Table {number}" for number, case in enumerate(CASE_FACTORS, start=4)}


def _sheet(name: str, clause: str) -> Sheet:
    return Sheet(name, Citation("ABS Ice Loads on Azimuthing Propulsion Units", "2020", clause))


def loaded_area(ice_class: IceClass, area: Working | float) -> Working:
    """The loaded area, in m²: A = min(A_0, 2H²). Source: ABS (2020), Sec 2, 3.

    Args:
        ice_class: A polar class.
        area: The case's own area A_0, in m², or the working of one of the areas below.

    >>> loaded_area(ICE_CLASSES["PC3"], 58.8).value
    18.0
    """
    sheet = _sheet("Loaded area", "Sec 2, 3")
    A_0 = sheet.include(area) if isinstance(area, Working) else sheet.put("A_0", area, "m²", "projected area")
    return sheet.result("A = min(A_0, 2·H^2)", min(A_0, 2 * put_ice_thickness(sheet, ice_class) ** 2), "m²")


def propulsor_force(
    ice_class: IceClass,
    case: str,
    area: Working | float,
    *,
    diameter: float,
    depth: float,
    stern_first: bool = False,
    icebreaker: bool = False,
) -> Working:
    """The force of a load case, in N: F = K_M K_class K_loc K_LC p √A, with A the `loaded_area`.
    Source: ABS (2020), Sec 2, 3, Tables 1 to 9.

    Args:
        ice_class: A polar class.
        case: "L1" to "L3", or "T1" to "T3".
        area: The case's own area A_0, in m², or the working of one of the areas below.
        diameter, depth: The propeller's diameter, and the shaft's depth at the lower ice waterline, in m.
        stern_first, icebreaker: Whether the ship runs stern first in ice, and whether it is an icebreaker.

    >>> round(propulsor_force(ICE_CLASSES["PC7"], "L1", 4.0, diameter=4, depth=4, stern_first=True).value)
    2500000
    """
    if ice_class.name not in _CLASSES:
        raise ValueError(f"the ABS propulsor loads are for polar classes, not {ice_class.name}")
    class_factor, pressure, icebreaker_factor = _CLASSES[ice_class.name]
    sheet = _sheet(f"Propulsor load {case}", _TABLES[case])
    A = sheet.include(loaded_area(ice_class, area))
    if icebreaker:
        K_M = sheet.put("K_M", icebreaker_factor, "", "icebreaker")
    else:
        K_M = sheet.put("K_M", 1.0 if stern_first else 0.75, "", f"ship run {'stern' if stern_first else 'bow'} first")
    K_class = sheet.put("K_class", class_factor, "", ice_class.name)
    h_0 = sheet.put("h_0", depth, "m", "shaft depth at the lower ice waterline")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    deep = sheet.step("s = (h_0 − H)/(D/2)", (h_0 - put_ice_thickness(sheet, ice_class)) / (D / 2)) > 4
    K_loc = sheet.put("K_loc", 0.8 if deep else 1.0, "", "s > 4" if deep else "s ≤ 4")
    K_LC = sheet.put("K_LC", CASE_FACTORS[case], "", f"case {case}")
    p = sheet.put("p", pressure, "MPa", f"ice pressure of {ice_class.name}")
    return sheet.result("F = K_M·K_class·K_loc·K_LC·p·√(A)", K_M * K_class * K_loc * K_LC * p * math.sqrt(A), "MN")


def _cap_area(sheet: Sheet, pod_diameter: float) -> tuple[float, float]:
    D_p = sheet.put("D_p", pod_diameter, "m", "pod diameter")
    D_c = sheet.step("D_c = min(max(D_p, 0.5), 5)", min(max(D_p, 0.5), 5), "m")
    return D_c, sheet.step("A_c = 0.95·D_c − 0.1·D_c^2 − 0.2", 0.95 * D_c - 0.1 * D_c**2 - 0.2, "m²")


def end_area(*, pod_diameter: float, hub_diameter: float | None = None) -> Working:
    """L2's area A_0, in m²: A_c = 0.95 D_p − 0.1 D_p² − 0.2, with D_p held within 0.5 to 5 m.
    Source: ABS (2020), Sec 2, 3, Table 5.

    Args:
        pod_diameter: D_p, in m.
        hub_diameter: Only of a pulling unit, whose area is at most the hub's section, in m.

    >>> round(end_area(pod_diameter=2.0).value, 6)
    1.3
    """
    sheet = _sheet("Area of the unit's end", _TABLES["L2"])
    _, A_c = _cap_area(sheet, pod_diameter)
    if hub_diameter is None:
        return sheet.result("A_0 = A_c", A_c, "m²")
    d = sheet.put("d", hub_diameter, "m", "hub diameter")
    return sheet.result("A_0 = min(A_c, π·d^2/4)", min(A_c, math.pi * d**2 / 4), "m²")


def side_end_area(*, pod_diameter: float, pod_length: float) -> Working:
    """T2's area A_0, in m²: the smaller of L D_p/4 and A_c, with D_p held within 0.5 to 5 m.
    Source: ABS (2020), Sec 2, 3, Table 8.

    Args:
        pod_diameter, pod_length: D_p and L, in m.

    >>> side_end_area(pod_diameter=2.0, pod_length=2.4).value
    1.2
    """
    sheet = _sheet("Area of the side of the unit's end", _TABLES["T2"])
    D_c, A_c = _cap_area(sheet, pod_diameter)
    L = sheet.put("L", pod_length, "m", "pod length")
    return sheet.result("A_0 = min(L·D_c/4, A_c)", min(L * D_c / 4, A_c), "m²")


def strut_front_area(ice_class: IceClass, *, pod_diameter: float, strut_width: float) -> Working:
    """L3's area A_0, in m²: (D_p + W) H/2. Source: ABS (2020), Sec 2, 3, Table 6.

    Args:
        ice_class: A polar class.
        pod_diameter, strut_width: D_p and W, in m.

    >>> strut_front_area(ICE_CLASSES["PC5"], pod_diameter=3.0, strut_width=1.0).value
    4.0
    """
    sheet = _sheet("Area of the strut's front", _TABLES["L3"])
    D_p = sheet.put("D_p", pod_diameter, "m", "pod diameter")
    W = sheet.put("W", strut_width, "m", "strut width")
    sheet.note("Choice: the source prints H², which gives no area. H is taken, as in T3.")
    return sheet.result("A_0 = (D_p + W)·H/2", (D_p + W) * put_ice_thickness(sheet, ice_class) / 2, "m²")


def strut_side_area(ice_class: IceClass, *, pod_length: float, strut_length: float) -> Working:
    """T3's area A_0, in m²: (L + L_s) H/2. Source: ABS (2020), Sec 2, 3, Table 9.

    Args:
        ice_class: A polar class.
        pod_length, strut_length: L and L_s, in m.

    >>> strut_side_area(ICE_CLASSES["PC5"], pod_length=5.0, strut_length=2.0).value
    7.0
    """
    sheet = _sheet("Area of the strut's side", _TABLES["T3"])
    L = sheet.put("L", pod_length, "m", "pod length")
    L_s = sheet.put("L_s", strut_length, "m", "strut length")
    return sheet.result("A_0 = (L + L_s)·H/2", (L + L_s) * put_ice_thickness(sheet, ice_class) / 2, "m²")


def side_area(
    *, pod_diameter: float, pod_length: float, strut_length: float, strut_height: float, nozzle_area: float = 0.0
) -> Working:
    """T1's estimate of the projected side area A_0, in m²: L D_p + L_s H_s, plus a nozzle's side.
    Source: ABS (2020), Sec 2, 3, Table 7.

    Args:
        pod_diameter, pod_length, strut_length, strut_height: D_p, L, L_s and H_s, in m.
        nozzle_area: Seen from the side, in m².

    >>> side_area(pod_diameter=2.0, pod_length=5.0, strut_length=2.0, strut_height=1.5).value
    13.0
    """
    sheet = _sheet("Side area of the unit", _TABLES["T1"])
    L = sheet.put("L", pod_length, "m", "pod length")
    D_p = sheet.put("D_p", pod_diameter, "m", "pod diameter")
    L_s = sheet.put("L_s", strut_length, "m", "strut length")
    H_s = sheet.put("H_s", strut_height, "m", "strut height")
    text, area = "A_0 = L·D_p + L_s·H_s", L * D_p + L_s * H_s
    if nozzle_area:
        text, area = f"{text} + A_n", area + sheet.put("A_n", nozzle_area, "m²", "side area of the nozzle")
    return sheet.result(text, area, "m²")


def steering_gear_limit(*, motors: float, tangential_force: float, ring_radius: float) -> Working:
    """The torque that turns the steering gear, in N·m: motors × force × ring radius, times 1.3 for dynamics.
    Source: ABS (2020), Sec 2, 3.1.

    Args:
        motors: The number of steering motors.
        tangential_force: Of one at relief, in N.
        ring_radius: Of the gear ring, in m.

    >>> steering_gear_limit(motors=4, tangential_force=250e3, ring_radius=2.0).value
    2600000.0
    """
    sheet = _sheet("Torque that turns the steering gear", "Sec 2, 3.1")
    z = sheet.put("z", motors, "", "steering motors")
    F_t = sheet.put("F_t", tangential_force, "kN", "tangential force of one motor at relief")
    r = sheet.put("r", ring_radius, "m", "radius of the gear ring")
    return sheet.result("Q_gear = 1.3·z·F_t·r", 1.3 * z * F_t * r, "kN·m")


def limited_force(force: float, *, gear_limit: float, arm: float) -> Working:
    """An off-centre force, in N, no larger than what turns the steering gear. Source: ABS (2020), Sec 2, 3.1.

    Args:
        force: Without the limit, in N.
        gear_limit: The `steering_gear_limit`, in N·m.
        arm: From the force to the steering axis, in m.

    >>> limited_force(5e6, gear_limit=2.6e6, arm=2.0).value
    1300000.0
    """
    sheet = _sheet("Off-centre load, limited by the steering gear", "Sec 2, 3.1")
    F_0 = sheet.put("F_0", force, "kN", "the load without the limit")
    Q_gear = sheet.put("Q_gear", gear_limit, "kN·m", "torque that turns the steering gear")
    a = sheet.put("a", arm, "m", "from the load to the steering axis")
    return sheet.result("F = min(F_0, Q_gear/a)", min(F_0, Q_gear / a), "kN")
