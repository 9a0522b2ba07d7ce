"""Loads in the mechanism of a controllable-pitch propeller."""

import math

from icemill.rules.classes import NR584, RuleSet, cite
from icemill.rules.working import Sheet, Working

__all__ = [
    "actuating_force",
    "actuating_pin_stress",
    "design_spindle_torque",
    "fatigue_waiver_stress",
    "servo_pressure",
    "spindle_amplitude",
]

AFTER_FRICTION = 0.67
"""The share of a spindle torque that reaches the mechanism. Friction in the blade bearing takes the other 0.33."""


def design_spindle_torque(*, ice_torque: float, failure_torque: float, rules: RuleSet = NR584) -> Working:
    """The design spindle torque, in N·m: Q_s = max(1.3·Q_smax, Q_sex).
    Source: NR584 Sec 3, 3.4.3; UR I3 6.4.3.

    Args:
        ice_torque, failure_torque: Q_smax and Q_sex, in N·m.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(design_spindle_torque(ice_torque=200e3, failure_torque=250e3).number)
    260
    """
    sheet = Sheet("Design spindle torque", cite(rules, "pitch_mechanism"))
    ice = sheet.put("Q_smax", ice_torque, "kN·m", "spindle torque from ice")
    failure = sheet.put("Q_sex", failure_torque, "kN·m", "spindle torque at blade failure")
    return sheet.result("Q_s = max(1.3·Q_smax, Q_sex)", max(1.3 * ice, failure), "kN·m")


def servo_spindle_torque(*, ice_torque: float, failure_torque: float, rules: RuleSet = NR584) -> Working:
    """The spindle torque that the servo must hold, in N·m: max(Q_smax, Q_sex), with no safety factor.

    *Choice:* the rule leaves Q_sex out where relief valves protect the actuator itself, and icemill never does.
    Source: NR584 Sec 3, 3.4.4; UR I3 6.4.4.

    >>> round(servo_spindle_torque(ice_torque=200e3, failure_torque=250e3).number)
    250
    """
    sheet = Sheet("Spindle torque on the servo", cite(rules, "servo"))
    ice = sheet.put("Q_smax", ice_torque, "kN·m", "spindle torque from ice")
    failure = sheet.put("Q_sex", failure_torque, "kN·m", "spindle torque at blade failure")
    if failure > ice:
        sheet.note("Choice: Q_sex counts, although the rule leaves it out where relief valves protect the actuator.")
    return sheet.result("Q = max(Q_smax, Q_sex)", max(ice, failure), "kN·m")


def spindle_amplitude(*, backward: float, forward: float, rules: RuleSet = NR584) -> Working:
    """The fatigue amplitude Q_samax, in N·m: the mean of two spindle torques' magnitudes.
    Source: NR584 Sec 3, 3.4.3; UR I3 6.4.3.

    Args:
        backward, forward: The spindle torques of those two loads, in N·m.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(spindle_amplitude(backward=200e3, forward=100e3).number)
    150
    """
    sheet = Sheet("Spindle torque amplitude", cite(rules, "pitch_mechanism"))
    astern = sheet.put("Q_sb", abs(backward), "kN·m", "spindle torque of the backward load")
    ahead = sheet.put("Q_sf", abs(forward), "kN·m", "spindle torque of the forward load")
    return sheet.result("Q_samax = (Q_sb + Q_sf)/2", (astern + ahead) / 2, "kN·m")


def actuating_force(*, spindle_torque: float, arm: float, rules: RuleSet = NR584) -> Working:
    """The force on the pin that turns a blade, in N: F = 0.67·Q/ℓ_m.
    Source: NR584 Sec 3, 3.4.3; UR I3 6.4.3.

    Args:
        spindle_torque: Q, in N·m.
        arm: ℓ_m, from the spindle axis to the pin, in m.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(actuating_force(spindle_torque=300e3, arm=0.2).number)
    1005
    """
    sheet = Sheet("Force on the actuating pin", cite(rules, "pitch_mechanism"))
    Q = sheet.put("Q", spindle_torque, "kN·m", "spindle torque")
    arm = sheet.put("ℓ_m", arm, "m", "distance from the spindle axis to the pin")
    return sheet.result("F = 0.67·Q/ℓ_m", AFTER_FRICTION * Q / arm, "kN")


def actuating_pin_stress(*, force: float, height: float, diameter: float, rules: RuleSet = NR584) -> Working:
    """The pin's von Mises stress, in Pa, of bending F·(h/2)/(π·d³/32) and shear F/(π·d²/4).
    Source: NR584 Sec 3, 3.4.3; UR I3 6.4.3.

    Args:
        force: F on the actuating pin, in N.
        height, diameter: h and d of the pin, in m.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(actuating_pin_stress(force=1e6, height=0.08, diameter=0.12).number)
    281
    """
    sheet = Sheet("Stress in the actuating pin", cite(rules, "pitch_mechanism"))
    F = sheet.put("F", force, "kN", "force on the pin")
    h = sheet.put("h", height, "mm", "height of the pin")
    d = sheet.put("d", diameter, "mm", "diameter of the pin")
    bending = sheet.step("σ = 1000·F·(h/2)/(π·d³/32)", 1000 * F * (h / 2) / (math.pi * d**3 / 32), "MPa")
    shear = sheet.step("τ = 1000·F/(π·d²/4)", 1000 * F / (math.pi * d**2 / 4), "MPa")
    return sheet.result("σ_vM = √(σ² + 3·τ²)", math.sqrt(bending**2 + 3 * shear**2), "MPa")


def servo_pressure(*, force: float, piston_area: float, relief_pressure: float, rules: RuleSet = NR584) -> Working:
    """The servo's least design pressure, in Pa: what holds one blade's actuating force,
    and at least the relief setting.
    Source: NR584 Sec 3, 3.4.4; UR I3 6.4.4.

    Args:
        force: F on the actuating pin, in N.
        piston_area: In m².
        relief_pressure: In Pa.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(servo_pressure(force=1e6, piston_area=0.1, relief_pressure=8e6).number)
    10
    """
    sheet = Sheet("Design pressure of the servo", cite(rules, "servo"))
    F = sheet.put("F", force, "kN", "force on the actuating pin")
    A = sheet.put("A", piston_area, "m²", "piston area")
    relief = sheet.put("p_relief", relief_pressure, "MPa", "relief setting")
    return sheet.result("p = max(F/(1000·A), p_relief)", max(F / (1000 * A), relief), "MPa")


def fatigue_waiver_stress(*, yield_strength: float, tensile_strength: float, rules: RuleSet = NR584) -> Working:
    """The local stress, in Pa, below which a part needs no fatigue analysis: min(σ_0.2, 0.7·σ_u).
    Source: NR584 Sec 3, 3.4.1; UR I3 6.4.1.

    Args:
        yield_strength, tensile_strength: σ_0.2 and σ_u, in Pa.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(fatigue_waiver_stress(yield_strength=700e6, tensile_strength=900e6).number)
    630
    """
    sheet = Sheet("Local stress below which fatigue is waived", cite(rules, "hub_fatigue"))
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "yield strength")
    tensile = sheet.put("σ_u", tensile_strength, "MPa", "tensile strength")
    return sheet.result("σ_waiver = min(σ_0.2, 0.7·σ_u)", min(proof, 0.7 * tensile), "MPa")
