"""Ice thrust on the propeller, and the design thrust along the shaftline."""

from icemill.rules.classes import NR584, IceClass, RuleSet
from icemill.rules.criteria import cite
from icemill.rules.working import Sheet, Working


def ice_thrust(ice_class: IceClass, blade_force: float, *, forward: bool) -> Working:
    """T_f = 1.1 F_f or T_b = 1.1 F_b, in N. Source: NR584 Sec 3, 2.5; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> round(ice_thrust(ICE_CLASSES["IA"], 500e3, forward=True).value)
    550000
    """
    side, index = ("forward", "f") if forward else ("backward", "b")
    sheet = Sheet(f"{side.capitalize()} ice thrust", ice_class.rules.cite("thrust"))
    F = sheet.put(f"F_{index}", blade_force, "kN", f"{side} blade force")
    return sheet.result(f"T_{index} = 1.1·F_{index}", 1.1 * F, "kN")


def assumed_bollard_thrust(
    ice_class: IceClass, nominal_thrust: float, *, controllable_pitch: bool, ducted: bool, diesel: bool
) -> Working:
    """The bollard thrust T in N where it is not known, from the free-running thrust T_n.

    T/T_n is 1.25 for a controllable pitch (ducted: 1.1). For a fixed pitch it is 1, or with a diesel 0.85
    (ducted: 0.75). Source: NR584 Sec 3, 2.5; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> assumed_bollard_thrust(ICE_CLASSES["IA"], 400e3, controllable_pitch=True, ducted=False, diesel=True).value
    500000.0
    """
    sheet = Sheet("Bollard thrust", ice_class.rules.cite("thrust"))
    T_n = sheet.put("T_n", nominal_thrust, "kN", "free-running thrust")
    if controllable_pitch:
        factor = 1.1 if ducted else 1.25
    elif diesel:
        factor = 0.75 if ducted else 0.85
    else:
        factor = 1.0
    return sheet.result(f"T = {factor:g}·T_n", factor * T_n, "kN")


def design_thrust(ice_class: IceClass, *, bollard_thrust: float, forward: float, backward: float) -> Working:
    """T_r = max(T + 2.2 T_f, 1.5 T_b) in N, from the two ice thrusts. Source: NR584 Sec 3, 2.5; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> round(design_thrust(ICE_CLASSES["IA"], bollard_thrust=500e3, forward=400e3, backward=600e3).value)
    1380000
    """
    sheet = Sheet("Design thrust along the shaftline", ice_class.rules.cite("thrust"))
    T = sheet.put("T", bollard_thrust, "kN", "bollard thrust")
    T_f = sheet.put("T_f", forward, "kN", "forward ice thrust")
    T_b = sheet.put("T_b", backward, "kN", "backward ice thrust")
    return sheet.result("T_r = max(T + 2.2·T_f, 1.5·T_b)", max(T + 2.2 * T_f, 1.5 * T_b), "kN")


def thrust_stress_amplitude(
    *, stress: float, design: float, forward: float, backward: float, rules: RuleSet = NR584
) -> Working:
    """σ_A = σ_r T_A/T_r in Pa, the largest amplitude in a part whose ``stress`` under the design thrust is σ_r.

    *Choice:* the rule gives the thrust's spectrum a shape and no amplitude. T_A is (T_f + T_b)/2, as for a blade.

    >>> round(thrust_stress_amplitude(stress=150e6, design=1500e3, forward=400e3, backward=600e3).number)
    50
    """
    sheet = Sheet("Stress amplitude under thrust", cite(rules, "shaftline"))
    sigma = sheet.put("σ_r", stress, "MPa", "nominal stress under the design thrust")
    T_r = sheet.put("T_r", design, "kN", "design thrust")
    T_f = sheet.put("T_f", forward, "kN", "forward ice thrust")
    T_b = sheet.put("T_b", backward, "kN", "backward ice thrust")
    sheet.note("Choice: the largest amplitude is half the range from the backward to the forward ice thrust.")
    T_A = sheet.step("T_A = (T_f + T_b)/2", (T_f + T_b) / 2, "kN")
    return sheet.result("σ_A = σ_r·T_A/T_r", sigma * T_A / T_r, "MPa")
