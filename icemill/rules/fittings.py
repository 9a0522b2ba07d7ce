"""Cones, shrink fits and flanges. Source: NR584 Sec 3, 3.4 to 3.6."""

import math

from icemill.rules.classes import NR584, RuleSet
from icemill.rules.criteria import cite
from icemill.rules.working import Sheet, Working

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
    """μ: 0.15 for steel on steel, 0.13 for steel on bronze, and 0.04 more where the fit is mounted with glycerine.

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
    subject: str = "hub",
) -> Working:
    """p₀ = 2·S·Q_peak/(π·μ·D_s²·L·10³), the contact pressure at 0 °C that stops a fit slipping, in MPa, kN·m and m.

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
    *, pressure: float, diameter: float, outer_diameter: float, rules: RuleSet = NR584, subject: str = "hub"
) -> Working:
    """σ = p·√(3·K⁴ + 1)/(K² − 1), the von Mises stress at the bore of a hub whose diameters have the ratio K.

    *Choice:* the rule limits this stress and gives no formula for it. This is Lamé's thick cylinder with open ends.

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


def allowed_hub_stress(*, share: float, strength: float, rules: RuleSet = NR584, subject: str = "hub") -> Working:
    """A share of the hub's strength: 0.7 of yield for a propeller, 0.8 for a gear wheel, 0.3 of σ_u for cast iron.

    >>> round(allowed_hub_stress(share=PROPELLER_HUB_SHARE, strength=245e6).number, 1)
    171.5
    """
    sheet = Sheet("Allowed stress in the hub", cite(rules, subject))
    symbol, meaning = ("σ_u", "tensile strength") if share == CAST_IRON_HUB_SHARE else ("σ_0.2", "yield strength")
    return sheet.result(f"σ_allowed = {share}·{symbol}", share * sheet.put(symbol, strength, "MPa", meaning), "MPa")
