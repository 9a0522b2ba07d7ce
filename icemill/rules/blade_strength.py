"""Static strength of a blade's root. Source: NR584 Sec 3, 3.3; the FSICR is the same."""

from icemill.rules.classes import NR584, RuleSet
from icemill.rules.criteria import cite
from icemill.rules.working import Sheet, Working

ROOT_STRESS_FACTOR = 1.6
OUTERMOST_ROOT_SECTION = 0.5


def root_stress(
    *,
    force: float,
    diameter: float,
    radius: float,
    chord: float,
    thickness: float,
    stress_factor: float = ROOT_STRESS_FACTOR,
    rules: RuleSet = NR584,
) -> Working:
    """σ = C₁·M/(100·c·t²) with M = (0.75 − r/R)·R·F, in MPa, kN·m and m. It holds for r/R < 0.5.

    >>> round(root_stress(force=1e6, diameter=4.0, radius=0.7, chord=1.0, thickness=0.2).number)
    320
    """
    if radius >= OUTERMOST_ROOT_SECTION * diameter / 2:
        raise ValueError(f"the root stress formula holds inside 0.5R, not at {2 * radius / diameter:.3g}R")
    sheet = Sheet("Blade root stress", cite(rules, "blade"))
    F = sheet.put("F", force, "kN", "blade force")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    r = sheet.put("r", radius, "m", "radius of the section")
    c = sheet.put("c", chord, "m", "chord")
    t = sheet.put("t", thickness, "m", "thickness")
    C1 = sheet.put("C₁", stress_factor, "", "actual stress over beam stress")
    R = sheet.step("R = D/2", D / 2, "m")
    M = sheet.step("M = (0.75 − r/R)·R·F", (0.75 - r / R) * R * F, "kN·m")
    return sheet.result("σ = C₁·M/(100·c·t²)", C1 * M / (100 * c * t**2), "MPa")


def allowed_blade_stress(reference_stress: float, rules: RuleSet = NR584) -> Working:
    """σ_ref2/1.3, the limit on a blade's stress under the design ice loads.

    >>> round(allowed_blade_stress(390e6, NR584).number)
    300
    """
    sheet = Sheet("Allowed blade stress", cite(rules, "blade"))
    reference = sheet.put("σ_ref2", reference_stress, "MPa", "reference stress")
    return sheet.result("σ_allowed = σ_ref2/1.3", reference / 1.3, "MPa")
