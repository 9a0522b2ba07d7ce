"""Static strength of shafts. Source: NR584 Sec 3, 3.6, with the FSICR's safety factors for its classes.

In the formulas forces are in kN, torques in kN·m, stresses in MPa, and shaft diameters in mm.
q is the bore over the outer diameter.
"""

import math

import numpy as np

from icemill.rules.classes import FSICR, NR584, RuleSet
from icemill.rules.criteria import CRITERIA, cite
from icemill.rules.working import Sheet, Working


def moment_share(position: float, second_bearing: float, third_bearing: float) -> float:
    """The share of the blade failure moment left at a distance forward of the aft bearing.

    It falls linearly to 25 % at the second bearing and to nothing at the third.

    >>> moment_share(3.0, second_bearing=6.0, third_bearing=10.0)
    0.625
    """
    return float(np.interp(position, (0.0, second_bearing, third_bearing), (1.0, 0.25, 0.0)))


def blade_failure_diameter(
    *,
    failure_load: float,
    diameter: float,
    yield_strength: float,
    bore_ratio: float = 0.0,
    share: float = 1.0,
    rules: RuleSet = NR584,
) -> Working:
    """d = 160·∛(F_ex·D/(σ_0.2·(1 − q⁴))) at the aft bearing; further forward, with the `moment_share` under the root.

    >>> round(blade_failure_diameter(failure_load=2e6, diameter=4.0, yield_strength=1000e6).number)
    320
    """
    sheet = Sheet("Shaft diameter for blade failure", cite(rules, "shaftline"))
    F = sheet.put("F_ex", failure_load, "kN", "blade failure load")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    b = sheet.put("b", share, "", "share of the bending moment at this section")
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "yield strength")
    q = sheet.put("q", bore_ratio, "", "bore over outer diameter")
    required = 160 * math.cbrt(b * F * D / (proof * (1 - q**4)))
    return sheet.result("d = 160·∛(b·F_ex·D/(σ_0.2·(1 − q⁴)))", required, "mm")


def combined_failure_stress(
    *,
    failure_load: float,
    diameter: float,
    pitch_ratio: float,
    shaft_diameter: float,
    bore_ratio: float = 0.0,
    share: float = 1.0,
    rules: RuleSet = FSICR,
) -> Working:
    """The von Mises stress of blade failure, with axial, bending and torsional loads together, as the FSICR asks.

    *Choice:* the FSICR gives no formula. The whole of F_ex pulls on the shaft and bends it with the arm 0.4·D, as in
    NR584. Besides, its part in the propeller's plane, at the pitch angle φ of 0.8R, twists the shaft.

    >>> round(combined_failure_stress(failure_load=2e6, diameter=4.0, pitch_ratio=1.0, shaft_diameter=0.5).number)
    284
    """
    sheet = Sheet("Combined shaft stress at blade failure", cite(rules, "shaftline"))
    F = sheet.put("F_ex", failure_load, "kN", "blade failure load")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    pitch = sheet.put("P/D", pitch_ratio, "", "pitch ratio")
    b = sheet.put("b", share, "", "share of the bending moment at this section")
    d = sheet.put("d", shaft_diameter, "mm", "shaft diameter")
    q = sheet.put("q", bore_ratio, "", "bore over outer diameter")
    phi = math.radians(sheet.step("φ = atan((P/D)/(0.8·π))", math.degrees(math.atan(pitch / (0.8 * math.pi))), "°"))
    W = sheet.step("W = π·d³·(1 − q⁴)/32000", math.pi * d**3 * (1 - q**4) / 32000, "cm³")
    axial = sheet.step("σ_a = 4000·F_ex/(π·d²·(1 − q²))", 4000 * F / (math.pi * d**2 * (1 - q**2)), "MPa")
    bending = sheet.step("σ_b = 400·b·F_ex·D/W", 400 * b * F * D / W, "MPa")
    shear = sheet.step("τ = 200·F_ex·D·sin φ/W", 200 * F * D * math.sin(phi) / W, "MPa")
    sheet.note("Choice: all of F_ex pulls and bends the shaft, and its part in the propeller's plane twists it too.")
    return sheet.result("σ_vM = √((σ_a + σ_b)² + 3·τ²)", math.sqrt((axial + bending) ** 2 + 3 * shear**2), "MPa")


def peak_torque_diameter(
    *,
    torque: float,
    yield_strength: float,
    bore_ratio: float = 0.0,
    stress_concentration: float = 1.0,
    rules: RuleSet = NR584,
) -> Working:
    """d = 210·∛(Q_peak·S·α_t/(σ_0.2·(1 − q⁴))).

    S is 1.5 for a plain shaft, and 1 at a notch, which never needs less than the plain shaft.
    *Choice:* the FSICR's S = 1.3 holds at a notch as well.

    >>> round(peak_torque_diameter(torque=1.6e6, yield_strength=300e6).number)
    420
    """
    criteria = CRITERIA[rules]
    sheet = Sheet("Shaft diameter for the peak torque", cite(rules, "shaftline"))
    Q = sheet.put("Q_peak", torque, "kN·m", "peak torque")
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "yield strength")
    q = sheet.put("q", bore_ratio, "", "bore over outer diameter")
    notch = sheet.put("α_t", stress_concentration, "", "stress concentration in torsion")
    plain, notched = criteria.yield_safety, criteria.notch_safety
    factor = sheet.step(f"S·α = max({plain}, {notched}·α_t)", max(plain, notched * notch))
    if notched > 1 and notch > 1:
        sheet.note(f"Choice: the safety factor of {notched} on yield holds at a notch too.")
    required = 210 * math.cbrt(Q * factor / (proof * (1 - q**4)))
    return sheet.result("d = 210·∛(Q_peak·S·α/(σ_0.2·(1 − q⁴)))", required, "mm")


def torsional_stress(
    *, torque: float, diameter: float, bore_ratio: float = 0.0, symbol: str = "", rules: RuleSet = NR584
) -> Working:
    """τ = 16·Q/(π·d³·(1 − q⁴)), the nominal shear stress. ``symbol`` is a subscript for Q and τ in the working.

    >>> round(torsional_stress(torque=1e6, diameter=0.4).number, 1)
    79.6
    """
    sheet = Sheet("Nominal shear stress", cite(rules, "shaftline"))
    Q = sheet.put(f"Q{symbol}", torque, "kN·m", "torque")
    d = sheet.put("d", diameter, "mm", "shaft diameter")
    q = sheet.put("q", bore_ratio, "", "bore over outer diameter")
    formula = f"τ{symbol} = 16·10⁶·Q{symbol}/(π·d³·(1 − q⁴))"
    return sheet.result(formula, 16e6 * Q / (math.pi * d**3 * (1 - q**4)), "MPa")
