"""What a thruster's body and steering gear must offer. Source: NR584 Sec 2, 5 and 6; FSICR 6.6.5."""

import math

from icemill.rules.classes import NR584, RuleSet
from icemill.rules.criteria import cite
from icemill.rules.lifetime.magnification import first_order_share
from icemill.rules.scantlings import material_factor
from icemill.rules.working import Sheet, Working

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

    >>> round(resonance_nearness(frequency=20, blades=4, lowest_speed=math.tau, highest_speed=2 * math.tau).value, 3)
    0.5
    """
    sheet = Sheet("Nearness to resonance", cite(rules, "thruster"))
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
    """C_DM·C_q1·max(F_b, F_f), the load under which a body that does not keep its vibration margin is checked.

    >>> round(resonant_load(force=1e6, magnification=5, blades=4).number)
    1800
    """
    sheet = Sheet("Resonant load on the body", cite(rules, "thruster"))
    F = sheet.put("F", force, "kN", "the larger of F_b and F_f")
    C_DM = sheet.put("C_DM", magnification, "", "dynamic magnification")
    C_q1 = sheet.put("C_q1", first_order_share(round(blades)), "", "first blade order's share of the load")
    return sheet.result("F_res = C_DM·C_q1·F", C_DM * C_q1 * F, "kN")


def primary_member_limit(
    *, yield_strength: float, tensile_strength: float, crash_stop: bool = False, mesh: str = "coarse"
) -> Working:
    """0.55·min(R_eH, 0.7·R_m, 450) MPa; times 1.25 for a crash stop, and 1.53 on a fine mesh or 1.34 beside a weld.

    >>> round(primary_member_limit(yield_strength=235e6, tensile_strength=400e6).number, 2)
    129.25
    """
    sheet = Sheet("Allowed stress in a primary member", cite(NR584, "scantlings"))
    proof = sheet.put("R_eH", yield_strength, "MPa", "yield strength")
    tensile = sheet.put("R_m", tensile_strength, "MPa", "tensile strength")
    factor = _put_allowances(sheet, crash_stop, mesh)
    allowed = factor * 0.55 * min(proof, 0.7 * tensile, 450)
    return sheet.result("σ_allowed = c_load·c_mesh·0.55·min(R_eH, 0.7·R_m, 450)", allowed, "MPa")


def hull_support_limit(*, yield_strength: float, crash_stop_or_ice: bool = False, mesh: str = "coarse") -> Working:
    """65/k MPa; times 1.25 for a crash stop or ice loads, and 1.53 on a fine mesh or 1.34 beside a weld.

    >>> round(hull_support_limit(yield_strength=355e6, crash_stop_or_ice=True).number, 1)
    112.8
    """
    sheet = Sheet("Allowed stress in a hull support", cite(NR584, "scantlings"))
    sheet.put("R_eH", yield_strength, "MPa", "yield strength")
    k = sheet.step("k = material factor at R_eH", material_factor(yield_strength))
    factor = _put_allowances(sheet, crash_stop_or_ice, mesh)
    return sheet.result("σ_allowed = c_load·c_mesh·65/k", factor * 65 / k, "MPa")


def _put_allowances(sheet: Sheet, exceptional: bool, mesh: str) -> float:
    load = sheet.put("c_load", CRASH_STOP_FACTOR if exceptional else 1.0, "", "allowance for the kind of load")
    return load * sheet.put("c_mesh", MESH_FACTORS[mesh], "", f"allowance for the mesh: {mesh}")
