"""Bolts, shear pins, cones, shrink fits and flanges.

Inside the formulas forces are in kN, torques in kN·m, stresses in MPa, lengths in m, and the resulting diameters in mm.
"""

import math

from icemill.rules.blade_strength import put_failure_load
from icemill.rules.classes import NR584, RuleSet, cite
from icemill.rules.working import Sheet, Working

__all__ = [
    "TIGHTENING_FACTORS",
    "allowed_hub_stress",
    "blade_bolt_diameter",
    "blade_bolt_moment",
    "closing_pretension",
    "fit_friction",
    "fit_pressure",
    "flange_bolt_diameter",
    "hub_stress",
    "shear_pin_diameter",
]

TIGHTENING_FACTORS = {"torque": 1.6, "elongation": 1.3, "angle": 1.2, "stretching": 1.1}
"""α, by how the bolts are tightened. Stretching means stretching combined with other means."""


def blade_bolt_moment(*, failure_load: float, diameter: float, bolt_radius: float, rules: RuleSet = NR584) -> Working:
    """The moment on the blade bolts' plane, in N·m: M = F_ex·(0.4·D − r_bolt).
    Source: NR584 Sec 3, 3.4.2; UR I3 6.4.2.

    Args:
        failure_load: F_ex, in N.
        diameter, bolt_radius: D of the propeller, and r_bolt of the bolts' plane, in m.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(blade_bolt_moment(failure_load=2e6, diameter=4.0, bolt_radius=0.6).number)
    2000
    """
    sheet = Sheet("Moment on the blade bolts", cite(rules, "blade_bolts"))
    F, D = put_failure_load(sheet, failure_load, diameter)
    r = sheet.put("r_bolt", bolt_radius, "m", "radius of the bolts' plane")
    return sheet.result("M_bolt = F_ex·(0.4·D − r_bolt)", F * (0.4 * D - r), "kN·m")


def blade_bolt_diameter(
    *,
    failure_load: float,
    diameter: float,
    hub_diameter: float,
    tightening: float,
    yield_strength: float,
    count: float,
    pitch_circle: float,
    rules: RuleSet = NR584,
) -> Working:
    """The least shank or thread core that outlasts the blade, in m: d_b = 41·√(F_ex·(0.8·D − d)·α/(σ_0.2·z·PCD)).
    Source: NR584 Sec 3, 3.4.2; UR I3 6.4.2.

    Args:
        failure_load: F_ex, in N.
        diameter, hub_diameter: Of the propeller and its hub, in m.
        tightening, count: The factor α from `TIGHTENING_FACTORS`, and z, the number of bolts.
        yield_strength: σ_0.2, in Pa.
        pitch_circle: Their PCD, in m.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> bolts = dict(tightening=1.6, yield_strength=640e6, count=8, pitch_circle=0.5)
    >>> round(blade_bolt_diameter(failure_load=2e6, diameter=4.0, hub_diameter=1.2, **bolts).number, 1)
    64.8
    """
    sheet = Sheet("Blade bolt diameter", cite(rules, "blade_bolts"))
    F, D = put_failure_load(sheet, failure_load, diameter)
    d = sheet.put("d", hub_diameter, "m", "hub diameter")
    alpha = sheet.put("α", tightening, "", "tightening factor")
    proof, z, PCD = _put_ring(sheet, yield_strength, count, pitch_circle)
    required = 41 * math.sqrt(F * (0.8 * D - d) * alpha / (proof * z * PCD))
    return sheet.result("d_b = 41·√(F_ex·(0.8·D − d)·α/(σ_0.2·z·PCD))", required, "mm")


def closing_pretension(
    *, force: float, diameter: float, bolt_radius: float, count: float, pitch_circle: float, rules: RuleSet = NR584
) -> Working:
    """The pre-tension of each blade bolt that keeps the joint closed under max(F_b, F_f), in N: 4·M/(z·PCD).

    *Choice:* the rule gives no formula. The force acts at 0.8R, as F_ex does, and a closed joint bends about the middle
    of the bolt circle. The whole of the worst bolt's share is taken to relieve the joint.
    Source: NR584 Sec 3, 3.4.2; UR I3 6.4.2.

    Args:
        force: The larger of F_b and F_f, in N.
        diameter, bolt_radius: D of the propeller, and r_bolt of the bolts' plane, in m.
        count: z, the number of bolts.
        pitch_circle: Their PCD, in m.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(closing_pretension(force=1e6, diameter=4.0, bolt_radius=0.6, count=8, pitch_circle=0.5).number)
    1000
    """
    sheet = Sheet("Blade bolt pre-tension", cite(rules, "blade_bolts"))
    F = sheet.put("F", force, "kN", "the larger of F_b and F_f")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    r = sheet.put("r_bolt", bolt_radius, "m", "radius of the bolts' plane")
    z = sheet.put("z", count, "", "number of bolts")
    PCD = sheet.put("PCD", pitch_circle, "m", "pitch circle diameter")
    M = sheet.step("M = F·(0.4·D − r_bolt)", F * (0.4 * D - r), "kN·m")
    sheet.note("Choice: the force acts at 0.8R, and the closed joint bends about the middle of the bolt circle.")
    return sheet.result("F_V = 4·M/(z·PCD)", 4 * M / (z * PCD), "kN")


def flange_bolt_diameter(
    *,
    failure_load: float,
    diameter: float,
    tightening: float,
    yield_strength: float,
    count: float,
    pitch_circle: float,
    moment_share: float = 1.0,
    rules: RuleSet = NR584,
    subject: str = "propeller_flange",
) -> Working:
    """The least diameter of the propeller flange's bolts, in m: d_b = 41·√(F_ex·(0.8·D/PCD + 1)·α/(σ_0.2·z)).

    *Choice:* the rule gives no formula for the bolts of other flanges, which must not yield under a backward F_ex.
    They take this one, with less bending.
    Source: NR584 Sec 3, 3.5.3; UR I3 6.5.1.3.

    Args:
        failure_load: F_ex, in N.
        diameter: Of the propeller, in m.
        tightening, count: The factor α from `TIGHTENING_FACTORS`, and z, the number of bolts.
        yield_strength: σ_0.2, in Pa.
        pitch_circle: Their PCD, in m.
        moment_share: Of the blade's bending moment that reaches the flange. It scales the term 0.8·D/PCD.
        rules, subject: `NR584`, `UR_I3` or `FSICR`, and the subject whose clause is cited.

    >>> bolts = dict(tightening=1.6, yield_strength=640e6, count=10, pitch_circle=0.8)
    >>> round(flange_bolt_diameter(failure_load=2e6, diameter=4.0, **bolts).number, 1)
    64.8
    """
    sheet = Sheet("Flange bolt diameter", cite(rules, subject))
    F, D = put_failure_load(sheet, failure_load, diameter)
    b = sheet.put("b", moment_share, "", "share of the blade's bending moment at the flange")
    alpha = sheet.put("α", tightening, "", "tightening factor")
    proof, z, PCD = _put_ring(sheet, yield_strength, count, pitch_circle)
    if b != 1:
        sheet.note("Choice: the propeller flange's formula, with the bending moment that is left at this flange.")
    required = 41 * math.sqrt(F * (b * 0.8 * D / PCD + 1) * alpha / (proof * z))
    return sheet.result("d_b = 41·√(F_ex·(b·0.8·D/PCD + 1)·α/(σ_0.2·z))", required, "mm")


def shear_pin_diameter(
    *,
    torque: float,
    factor: float,
    yield_strength: float,
    count: float,
    pitch_circle: float,
    rules: RuleSet = NR584,
    subject: str = "propeller_flange",
) -> Working:
    """The least diameter of pins or fitted bolts that carry a torque in shear, in m: d_p = 66·√(f·Q/(PCD·z·σ_0.2)).

    *Choice:* fitted bolts, for which the rule gives only a safety factor, take the same formula.
    Source: NR584 Sec 3, 3.5.3; UR I3 6.5.1.3.

    Args:
        torque: Q, in N·m.
        factor: f: 0.67 on Q_s for a blade, 1.3 on Q_peak for the propeller flange, else the connection's safety factor.
        yield_strength: σ_0.2, in Pa.
        count: z, the number of pins.
        pitch_circle: Their PCD, in m.
        rules, subject: `NR584`, `UR_I3` or `FSICR`, and the subject whose clause is cited.

    >>> round(shear_pin_diameter(torque=1e6, factor=1.3, yield_strength=650e6, count=4, pitch_circle=0.5).number)
    66
    """
    sheet = Sheet("Shear pin diameter", cite(rules, subject))
    Q = sheet.put("Q", torque, "kN·m", "torque")
    f = sheet.put("f", factor, "", "factor on the torque")
    proof, z, PCD = _put_ring(sheet, yield_strength, count, pitch_circle)
    if factor == CONNECTION_SAFETIES["fitted bolts"]:
        sheet.note("Choice: fitted bolts take the formula of shear pins, with their own safety factor.")
    return sheet.result("d_p = 66·√(f·Q/(PCD·z·σ_0.2))", 66 * math.sqrt(f * Q / (PCD * z * proof)), "mm")


def _put_ring(sheet: Sheet, yield_strength: float, count: float, pitch_circle: float) -> tuple[float, float, float]:
    return (
        sheet.put("σ_0.2", yield_strength, "MPa", "yield strength"),
        sheet.put("z", count, "", "number of bolts or pins"),
        sheet.put("PCD", pitch_circle, "m", "pitch circle diameter"),
    )


CONE_SAFETY = 2.0
PROPELLER_PIN_SAFETY = 1.3
CONNECTION_SAFETIES = {"shrink fit": 1.8, "fitted bolts": 1.9, "pins": 1.5, "splines": 1.5, "gear wheel": 1.8}
"""On Q_peak, by kind of connection. A gear wheel means its fit on the shaft."""

# The largest stress in a shrunk-on hub, as a share of its strength.
PROPELLER_HUB_SHARE = 0.7
CAST_IRON_HUB_SHARE = 0.3
GEAR_HUB_SHARE = 0.8

# A flange's least thickness and fillet radius, as shares of a shaft diameter.
PROPELLER_FLANGE_SHARES = (0.25, 0.10)
SHAFT_FLANGE_SHARES = (0.20, 0.08)


def fit_friction(*, bronze: bool, glycerine: bool) -> float:
    """The coefficient of friction μ in a fit.
    Source: NR584 Sec 3, 3.5.1; UR I3 6.5.1.1.

    Args:
        bronze: Whether it is steel on bronze, with 0.13, and not steel on steel, with 0.15.
        glycerine: Whether it is mounted with glycerine, which adds 0.04.

    >>> round(fit_friction(bronze=True, glycerine=True), 2)
    0.17
    """
    return (0.13 if bronze else 0.15) + (0.04 if glycerine else 0.0)


def fit_pressure(
    *,
    torque: float,
    safety: float,
    friction: float,
    diameter: float,
    length: float,
    rules: RuleSet = NR584,
    subject: str = "propeller_fit",
) -> Working:
    """The contact pressure at 0 °C that stops a fit slipping, in Pa:
    p₀ = 2·S·Q_peak/(π·μ·D_s²·L·10³), in MPa, kN·m and m.
    Source: NR584 Sec 3, 3.5.1; UR I3 6.5.1.1.

    Args:
        torque: Q_peak, in N·m.
        safety, friction: The safety factor S, and the coefficient μ.
        diameter, length: The fit's mean diameter D_s, and its length L in contact, in m.
        rules, subject: `NR584`, `UR_I3` or `FSICR`, and the subject whose clause is cited.

    >>> round(fit_pressure(torque=1e6, safety=2, friction=0.13, diameter=0.5, length=1.0).number, 1)
    39.2
    """
    sheet = Sheet("Contact pressure against slipping", cite(rules, subject))
    Q = sheet.put("Q_peak", torque, "kN·m", "peak torque")
    S = sheet.put("S", safety, "", "safety factor")
    mu = sheet.put("μ", friction, "", "coefficient of friction")
    D = sheet.put("D_s", diameter, "m", "mean diameter of the fit")
    L = sheet.put("L", length, "m", "length in contact")
    return sheet.result("p₀ = 2·S·Q_peak/(π·μ·D_s²·L·10³)", 2 * S * Q / (math.pi * mu * D**2 * L * 1e3), "MPa")


def hub_stress(
    *,
    pressure: float,
    diameter: float,
    outer_diameter: float,
    rules: RuleSet = NR584,
    subject: str = "propeller_fit_stress",
) -> Working:
    """The von Mises stress, in Pa, at the bore of a hub whose diameters have the ratio K: σ = p·√(3·K⁴ + 1)/(K² − 1).

    *Choice:* the rule limits this stress and gives no formula for it. This is Lamé's thick cylinder with open ends.
    Source: NR584 Sec 3, 3.5.1.

    Args:
        pressure: The largest contact pressure p, in Pa.
        diameter, outer_diameter: The fit's mean diameter and the hub's outer one, in m.
        rules, subject: `NR584`, `UR_I3` or `FSICR`, and the subject whose clause is cited.

    >>> round(hub_stress(pressure=60e6, diameter=0.5, outer_diameter=1.0).number)
    140
    """
    if outer_diameter <= diameter:
        raise ValueError(f"a hub of {outer_diameter:g} m must be wider than its bore of {diameter:g} m")
    sheet = Sheet("Stress in the hub", cite(rules, subject))
    p = sheet.put("p", pressure, "MPa", "largest contact pressure")
    inner = sheet.put("D_s", diameter, "m", "mean diameter of the fit")
    K = sheet.step("K = D_o/D_s", sheet.put("D_o", outer_diameter, "m", "outer diameter of the hub") / inner)
    sheet.note("Choice: the hub is taken as a thick cylinder (Lamé), and the stress is von Mises's at its bore.")
    return sheet.result("σ = p·√(3·K⁴ + 1)/(K² − 1)", p * math.sqrt(3 * K**4 + 1) / (K**2 - 1), "MPa")


def allowed_hub_stress(
    *, share: float, strength: float, rules: RuleSet = NR584, subject: str = "propeller_fit_stress"
) -> Working:
    """The stress allowed in a shrunk-on hub, in Pa: a share of its strength.
    Source: NR584 Sec 3, 3.5.1.

    Args:
        share: 0.7 for a propeller, 0.8 for a gear wheel, 0.3 for cast iron.
        strength: σ_0.2, or σ_u of cast iron, in Pa.
        rules, subject: `NR584`, `UR_I3` or `FSICR`, and the subject whose clause is cited.

    >>> round(allowed_hub_stress(share=PROPELLER_HUB_SHARE, strength=245e6).number, 1)
    171.5
    """
    sheet = Sheet("Allowed stress in the hub", cite(rules, subject))
    symbol, meaning = ("σ_u", "tensile strength") if share == CAST_IRON_HUB_SHARE else ("σ_0.2", "yield strength")
    return sheet.result(f"σ_allowed = {share}·{symbol}", share * sheet.put(symbol, strength, "MPa", meaning), "MPa")
