"""Strength of a blade: the load that bends it plastically, which all behind it must survive; root stress; fatigue."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from icemill.rules.classes import CRITERIA, NR584, IceClass, RuleSet, cite
from icemill.rules.load_cycles import load_blocks
from icemill.rules.materials import Family
from icemill.rules.propeller_loads import area_per_blade
from icemill.rules.working import Sheet, Working

__all__ = [
    "RootSection",
    "allowed_blade_stress",
    "blade_fatigue_strength",
    "blade_mean_stress_factor",
    "blade_size_factor",
    "design_stress",
    "equivalent_stress",
    "exempting_strength",
    "failure_load",
    "failure_spindle_torque",
    "failure_stress",
    "miner_factor",
    "one_slope_factor",
    "root_stress",
    "section_failure_load",
    "stress_amplitude",
    "two_slope_factor",
]


@dataclass(frozen=True)
class RootSection:
    """A cylindrical section of the blade, outside the root fillet."""

    radius: float  #: r, in m.
    chord: float  #: c, in m.
    thickness: float  #: t, in m.


def failure_stress(ice_class: IceClass, *, yield_strength: float, tensile_strength: float) -> Working:
    """The reference stress for blade failure, in Pa: σ_ref1 = 0.6 σ_0.2 + 0.4 σ_u.
    Source: NR584 Sec 3, 2.4.1; UR I3 5.4.1; FSICR 6.5.4.1.

    Args:
        ice_class: One of `ICE_CLASSES`.
        yield_strength, tensile_strength: σ_0.2 and σ_u, the minima that the drawing specifies, in Pa.

    >>> failure_stress(ICE_CLASSES["IA"], yield_strength=250e6, tensile_strength=600e6).number
    390.0
    """
    sheet = Sheet("Reference stress for blade failure", ice_class.rules.cite("blade_failure"))
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "proof stress")
    tensile = sheet.put("σ_u", tensile_strength, "MPa", "tensile strength")
    return sheet.result("σ_ref1 = 0.6·σ_0.2 + 0.4·σ_u", 0.6 * proof + 0.4 * tensile, "MPa")


def design_stress(ice_class: IceClass, *, yield_strength: float, tensile_strength: float) -> Working:
    """The reference stress that limits the blade's stress, in Pa: σ_ref2 = min(0.7 σ_u, σ_ref1).
    Source: NR584 Sec 3, 3.3.2; UR I3 6.3.2; FSICR 6.6.2.2.

    Args:
        ice_class: One of `ICE_CLASSES`.
        yield_strength, tensile_strength: σ_0.2 and σ_u, the minima that the drawing specifies, in Pa.

    >>> design_stress(ICE_CLASSES["IA"], yield_strength=550e6, tensile_strength=750e6).number
    525.0
    """
    first = failure_stress(ice_class, yield_strength=yield_strength, tensile_strength=tensile_strength)
    sheet = Sheet("Reference stress for blade strength", ice_class.rules.cite("blade_strength"))
    reference = sheet.include(first)
    tensile = sheet.put("σ_u", tensile_strength, "MPa", "tensile strength")
    return sheet.result("σ_ref2 = min(0.7·σ_u, σ_ref1)", min(0.7 * tensile, reference), "MPa")


def section_failure_load(ice_class: IceClass, section: RootSection, *, diameter: float, stress: float) -> Working:
    """The force at 0.8R that fails one section, in N: F_ex = 300 c t² σ_ref1/(0.8 D − 2r).
    Source: NR584 Sec 3, 2.4.1; UR I3 5.4.1; FSICR 6.5.4.1.

    Args:
        ice_class: One of `ICE_CLASSES`.
        section: Inside 0.8R.
        diameter: Of the propeller, in m.
        stress: σ_ref1, in Pa.

    >>> round(section_failure_load(ICE_CLASSES["IA"], RootSection(1.0, 1.5, 0.2), diameter=5, stress=400e6).value)
    3600000
    """
    sheet = Sheet("Blade failure load", ice_class.rules.cite("blade_failure"))
    D = sheet.put("D", diameter, "m", "propeller diameter")
    r = sheet.put("r", section.radius, "m", "radius of the section")
    c = sheet.put("c", section.chord, "m", "its chord")
    t = sheet.put("t", section.thickness, "m", "its thickness")
    reference = sheet.put("σ_ref1", stress, "MPa", "reference stress")
    if r >= 0.4 * D:
        raise ValueError(f"a section at {r:g} m is not inside 0.8R = {0.4 * D:g} m, where the failure load acts")
    return sheet.result("F_ex = 300·c·t^2·σ_ref1/(0.8·D − 2·r)", 300 * c * t**2 * reference / (0.8 * D - 2 * r), "kN")


def failure_load(ice_class: IceClass, sections: Iterable[RootSection], *, diameter: float, stress: float) -> Working:
    """The blade's F_ex, in N: the least `section_failure_load` from the root to 0.5R, or the FSICR's at the root.
    Source: NR584 Sec 3, 2.4.1; UR I3 5.4.1; FSICR 6.5.4.1.

    Args:
        ice_class: One of `ICE_CLASSES`.
        sections: In any order. The innermost is the root.
        diameter: Of the propeller, in m.
        stress: σ_ref1, in Pa.

    >>> sections = [RootSection(1.0, 1.5, 0.2), RootSection(1.25, 1.5, 0.1)]
    >>> round(failure_load(ICE_CLASSES["PC5"], sections, diameter=5, stress=400e6).value)
    1200000
    """
    root, *others = sorted(sections, key=lambda section: section.radius)
    outermost = ice_class.rules.outermost_failure_section
    reach = 0.0 if outermost is None else outermost * diameter / 2 * (1 + 1e-9)
    counted = [root, *(section for section in others if section.radius <= reach)]
    loads = [section_failure_load(ice_class, section, diameter=diameter, stress=stress) for section in counted]
    if outermost is None:
        note = "The root section decides."
    else:
        note = f"The weakest of the sections given from the root to {outermost:g}R ({len(counted)} in all)."
    return dataclasses.replace(min(loads, key=float), notes=(note,))


def put_failure_load(sheet: Sheet, force: float, diameter: float) -> tuple[float, float]:
    return sheet.put("F_ex", force, "kN", "blade failure load"), sheet.put("D", diameter, "m", "propeller diameter")


def failure_spindle_torque(
    ice_class: IceClass, *, force: float, leading_chord: float, trailing_chord: float, area_ratio: float, blades: float
) -> Working:
    """The spindle torque at blade failure, in N·m: Q_sex = max(c_LE, 0.8 c_TE) max(0.3, 0.7 (1 − (4e)³)) F_ex.
    Source: NR584 Sec 3, 2.4.2; UR I3 5.4.2; FSICR 6.5.4.2.

    Args:
        ice_class: One of `ICE_CLASSES`.
        force: F_ex, in N.
        leading_chord, trailing_chord: c_LE and c_TE, the parts ahead of the spindle axis and behind it at 0.8R, in m.
        area_ratio, blades: The expanded area ratio EAR, and the number of blades Z.

    >>> chords = dict(leading_chord=1.0, trailing_chord=1.0)
    >>> round(failure_spindle_torque(ICE_CLASSES["IA"], force=1e6, area_ratio=0.5, blades=4, **chords).value)
    612500
    """
    sheet = Sheet("Spindle torque at blade failure", ice_class.rules.cite("failure_spindle_torque"))
    F_ex = sheet.put("F_ex", force, "kN", "blade failure load")
    c_LE = sheet.put("c_LE", leading_chord, "m", "leading part of the chord at 0.8R")
    c_TE = sheet.put("c_TE", trailing_chord, "m", "trailing part of the chord at 0.8R")
    e = area_per_blade(sheet, area_ratio, blades)
    C_spex = sheet.step("C_spex = max(0.3, 0.7·(1 − (4·e)^3))", max(0.3, 0.7 * (1 - (4 * e) ** 3)))
    return sheet.result("Q_sex = max(c_LE, 0.8·c_TE)·C_spex·F_ex", max(c_LE, 0.8 * c_TE) * C_spex * F_ex, "kN·m")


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
    """The stress at a root section, in Pa: σ = C₁·M/(100·c·t²) with M = (0.75 − r/R)·R·F, in MPa, kN·m and m.
    Source: NR584 Sec 3, 3.3.1; UR I3 6.3.1; FSICR 6.6.2.1.

    Args:
        force: F on the blade, in N.
        diameter, radius, chord, thickness: D of the propeller, and r, c and t of a section inside 0.5R, in m.
        stress_factor: C₁, the actual stress over the beam stress.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(root_stress(force=1e6, diameter=4.0, radius=0.7, chord=1.0, thickness=0.2).number)
    320
    """
    if radius >= OUTERMOST_ROOT_SECTION * diameter / 2:
        raise ValueError(f"the root stress formula holds inside 0.5R, not at {2 * radius / diameter:.3g}R")
    sheet = Sheet("Blade root stress", cite(rules, "blade_stress"))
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
    """The limit on a blade's stress under the design ice loads, in Pa: σ_ref2/1.3.
    Source: NR584 Sec 3, 3.3.2; UR I3 6.3.2; FSICR 6.6.2.2.

    Args:
        reference_stress: σ_ref2, in Pa.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(allowed_blade_stress(390e6, NR584).number)
    300
    """
    sheet = Sheet("Allowed blade stress", cite(rules, "blade_strength"))
    reference = sheet.put("σ_ref2", reference_stress, "MPa", "reference stress")
    return sheet.result("σ_allowed = σ_ref2/1.3", reference / 1.3, "MPa")


SCATTER_FACTOR = 0.85
VARIABLE_AMPLITUDE_FACTOR = 0.75
MEAN_STRESS_FACTOR = 0.75
SIZE_SENSITIVITY: dict[Family, float] = {"bronze": 0.10, "stainless steel": 0.05}

FITTED_LOAD_COUNTS = (5e6, 1e8)
TWO_SLOPES = (4.5, 10.0)
_REFERENCE_CYCLES = 1e8
_MINER_BLOCKS = 1000

# By whether the propeller is ducted.
_EXEMPTION = {False: (0.00328, 1.0076, 2.101), True: (0.00223, 1.0071, 2.471)}
_TWO_SLOPE_FIT = {False: (0.000747, 0.0645, -0.0565, 2.22), True: (0.000534, 0.0533, -0.0459, 2.584)}


def exempting_strength(*, reference_stress: float, loads: float, ducted: bool, rules: RuleSet = NR584) -> Working:
    """The σ_exp, in Pa, from which a blade with a two-slope S-N curve needs no fatigue check:
    B₁·σ_ref2^B₂·(log N_ice)^B₃.
    Source: NR584 Sec 3, 3.3.3; UR I3 6.3.3.1; FSICR 6.6.2.3.

    Args:
        reference_stress: σ_ref2, in Pa.
        loads: The number of ice loads on a blade, N_ice.
        ducted: Whether the propeller is ducted.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(exempting_strength(reference_stress=383e6, loads=1e7, ducted=False).number, 1)
    78.4
    """
    sheet = Sheet("Fatigue strength that exempts the blade", cite(rules, "blade_fatigue_exemption"))
    reference = sheet.put("σ_ref2", reference_stress, "MPa", "reference stress")
    N = sheet.put("N_ice", loads, "", "ice loads on a blade")
    B1, B2, B3 = _EXEMPTION[ducted]
    formula = f"σ_exempt = {B1}·σ_ref2^{B2}·(log N_ice)^{B3}"
    return sheet.result(formula, B1 * reference**B2 * math.log10(N) ** B3, "MPa")


def stress_amplitude(forward: float, backward: float, rules: RuleSet = NR584) -> Working:
    """σ_A, in Pa: half the range between the stresses of a forward and a backward load.
    Source: NR584 Sec 3, 3.3.4; UR I3 6.3.3.2; FSICR 6.6.2.3.

    Args:
        forward, backward: The magnitudes of those stresses, in Pa.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(stress_amplitude(200e6, 300e6).number)
    250
    """
    sheet = Sheet("Blade stress amplitude", cite(rules, "blade_fatigue_stress"))
    ahead = sheet.put("σ_f", forward, "MPa", "stress under the forward load")
    astern = sheet.put("σ_b", backward, "MPa", "stress under the backward load, of the other sign")
    return sheet.result("σ_A = (σ_f + σ_b)/2", (ahead + astern) / 2, "MPa")


def blade_size_factor(*, thickness: float, sensitivity: float, rules: RuleSet = NR584) -> Working:
    """The size factor γ_ε2 = 1 − a·ln(t/0.025).

    *Choice:* a section thinner than the 25 mm test bar earns no credit.
    Source: NR584 Sec 3, 3.3.5; UR I3 6.3.3.3.

    Args:
        thickness: t, in m.
        sensitivity: The factor a: 0.10 for bronze and brass, 0.05 for stainless steel.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(blade_size_factor(thickness=0.25, sensitivity=0.1).value, 4)
    0.7697
    """
    sheet = Sheet("Size factor", cite(rules, "blade_fatigue_factors"))
    t = sheet.put("t", thickness, "m", "thickness at the point considered")
    a = sheet.put("a", sensitivity, "", "the material's sensitivity to size")
    return sheet.result("γ_ε2 = min(1, 1 − a·ln(t/0.025))", min(1, 1 - a * math.log(t / 0.025)))


def blade_mean_stress_factor(*, mean_stress: float, tensile_strength: float, rules: RuleSet = NR584) -> Working:
    """The mean stress factor γ_m = 1 − (1.4·σ_mean/σ_u)^0.75.
    Source: NR584 Sec 3, 3.3.5; UR I3 6.3.3.3.

    Args:
        mean_stress, tensile_strength: σ_mean and σ_u, in Pa. The first is below σ_u/1.4.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(blade_mean_stress_factor(mean_stress=50e6, tensile_strength=590e6).value, 4)
    0.7978
    """
    if not 0 <= 1.4 * mean_stress < tensile_strength:
        raise ValueError(f"a mean stress of {mean_stress / 1e6:g} MPa must lie between 0 and σ_u/1.4")
    sheet = Sheet("Mean stress factor", cite(rules, "blade_fatigue_factors"))
    mean = sheet.put("σ_mean", mean_stress, "MPa", "mean stress")
    tensile = sheet.put("σ_u", tensile_strength, "MPa", "tensile strength")
    return sheet.result("γ_m = 1 − (1.4·σ_mean/σ_u)^0.75", 1 - (1.4 * mean / tensile) ** 0.75)


def blade_fatigue_strength(
    *,
    tested_strength: float,
    size: float | None = None,
    scatter: float | None = None,
    variable_amplitude: float = VARIABLE_AMPLITUDE_FACTOR,
    mean_stress: float = MEAN_STRESS_FACTOR,
    rules: RuleSet = NR584,
) -> Working:
    """The characteristic fatigue strength, in Pa: σ_fl = γ_ε1·γ_ε2·γ_v·γ_m·σ_exp.
    Source: NR584 Sec 3, 3.3.5; UR I3 6.3.3.3; FSICR 6.6.2.4.

    Args:
        tested_strength: σ_exp at 10⁸ cycles in sea water, in Pa.
        size, scatter: The factors γ_ε2 and γ_ε1, by default 1 and 0.85. With neither, the FSICR's product is 0.67.
        variable_amplitude, mean_stress: The factors γ_v and γ_m.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(blade_fatigue_strength(tested_strength=120e6, size=0.8).number, 1)
    45.9
    """
    sheet = Sheet("Characteristic fatigue strength", cite(rules, "blade_fatigue"))
    tested = sheet.put("σ_exp", tested_strength, "MPa", "mean fatigue strength at 10⁸ cycles in sea water")
    if size is None and scatter is None and (usual := CRITERIA[rules].scatter_and_size):
        both = sheet.put("γ_ε", usual, "", "scatter and size, where neither is known")
    else:
        product = sheet.put("γ_ε1", scatter or SCATTER_FACTOR, "", "scatter") * sheet.put("γ_ε2", size or 1, "", "size")
        both = sheet.step("γ_ε = γ_ε1·γ_ε2", product)
    varying = sheet.put("γ_v", variable_amplitude, "", "variable amplitude")
    mean = sheet.put("γ_m", mean_stress, "", "mean stress")
    return sheet.result("σ_fl = γ_ε·γ_v·γ_m·σ_exp", both * varying * mean * tested, "MPa")


def two_slope_factor(
    *, amplitude: float, strength: float, loads: float, ducted: bool, rules: RuleSet = NR584
) -> Working:
    """The fatigue factor ρ = C₁·σ_A^C₂·σ_fl^C₃·(log N_ice)^C₄ in MPa, for slopes 4.5 and 10.
    Source: NR584 Sec 3, 3.3.4; UR I3 6.3.3.2; FSICR 6.6.2.3.

    Args:
        amplitude, strength: The largest stress amplitude σ_A, and σ_fl, in Pa.
        loads: The number of ice loads on a blade, N_ice, from 5·10⁶ to 10⁸.
        ducted: Whether the propeller is ducted.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(two_slope_factor(amplitude=250e6, strength=45e6, loads=1e7, ducted=False).value, 4)
    0.0647
    """
    sheet = Sheet("Fatigue factor, two slopes", cite(rules, "blade_fatigue_stress"))
    A = sheet.put("σ_A", amplitude, "MPa", "largest stress amplitude")
    fl = sheet.put("σ_fl", strength, "MPa", "characteristic fatigue strength")
    N = sheet.put("N_ice", loads, "", "ice loads on a blade")
    C1, C2, C3, C4 = _TWO_SLOPE_FIT[ducted]
    return sheet.result(f"ρ = {C1}·σ_A^{C2}·σ_fl^({C3})·(log N_ice)^{C4}", C1 * A**C2 * fl**C3 * math.log10(N) ** C4)


def one_slope_factor(*, slope: float, shape: float, loads: float, rules: RuleSet = NR584) -> Working:
    """The fatigue factor ρ = (Γ(1 + m/k)·N_ice/10⁸)^(1/m)·(ln N_ice)^(−1/k).
    Source: NR584 Sec 3, 3.3.4; UR I3 6.3.3.2; FSICR 6.6.2.3.

    Args:
        slope, shape: m of the S-N curve, and the spectrum's Weibull shape k.
        loads: The number of ice loads on a blade, N_ice, from 5·10⁶ to 10⁸.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(one_slope_factor(slope=10, shape=1, loads=1e8).value, 4)
    0.2459
    """
    sheet = Sheet("Fatigue factor, one slope", cite(rules, "blade_fatigue_stress"))
    m = sheet.put("m", slope, "", "slope of the S-N curve")
    k = sheet.put("k", shape, "", "shape of the spectrum")
    N = sheet.put("N_ice", loads, "", "ice loads on a blade")
    G = sheet.step("G = Γ(1 + m/k)", math.gamma(1 + m / k))
    if math.isclose(m / k, 10):
        sheet.note("Misprint: NR584's table of Γ is wrong at m/k = 10. The function itself is used.")
    rho = (G * N / _REFERENCE_CYCLES) ** (1 / m) * math.log(N) ** (-1 / k)
    return sheet.result("ρ = (G·N_ice/10⁸)^(1/m)·(ln N_ice)^(−1/k)", rho)


def miner_factor(
    *, slopes: tuple[float, float] = TWO_SLOPES, shape: float, loads: float, rules: RuleSet = NR584
) -> Working:
    """The factor ρ by Miner's rule: the strength at 10⁸ cycles, over σ_A, at which the spectrum does a damage of 1.

    *Choice:* this stands in for the rules' formulas outside 5·10⁶ ≤ N_ice ≤ 10⁸. It takes 1000 blocks.
    Source: the spectrum and S-N curve of NR584 Sec 3, 3.3.4, whose Note 1 holds the two ways equivalent.

    Args:
        slopes: Of the S-N curve, before and after 10⁸ cycles.
        shape, loads: The spectrum's Weibull shape k, and the number of ice loads on a blade, N_ice.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(miner_factor(shape=0.75, loads=1e7).value, 3)
    0.064
    """
    from scipy.optimize import brentq

    sheet = Sheet("Fatigue factor, by Miner's rule", cite(rules, "blade_fatigue_stress"))
    first = sheet.put("m₁", slopes[0], "", "slope of the S-N curve up to 10⁸ cycles")
    second = sheet.put("m₂", slopes[1], "", "slope beyond")
    k = sheet.put("k", shape, "", "shape of the spectrum")
    spectrum = load_blocks(sheet.put("N_ice", loads, "", "ice loads on a blade"), _MINER_BLOCKS, k)
    sheet.note(
        "Choice: N_ice is outside the range of the rule's formula for ρ, 5·10⁶ to 10⁸, so the spectrum is summed in "
        f"{_MINER_BLOCKS} blocks, of nᵢ cycles at the share wᵢ of σ_A."
    )

    def log_damage(log_rho: float) -> float:
        ratio = spectrum.shares / math.exp(log_rho)
        return math.log(spectrum.cycles @ ratio ** np.where(ratio >= 1, first, second) / _REFERENCE_CYCLES)

    return sheet.result("ρ = the root of Σ nᵢ·(wᵢ/ρ)^m/10⁸ − 1", math.exp(brentq(log_damage, -20, 5)))


def equivalent_stress(*, factor: float, amplitude: float, rules: RuleSet = NR584) -> Working:
    """The amplitude that does the spectrum's damage in 10⁸ cycles, in Pa: σ_fat = ρ·σ_A.
    Source: NR584 Sec 3, 3.3.4; UR I3 6.3.3.2; FSICR 6.6.2.3.

    Args:
        factor: ρ.
        amplitude: The largest stress amplitude σ_A, in Pa.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(equivalent_stress(factor=0.1, amplitude=250e6).number)
    25
    """
    sheet = Sheet("Equivalent fatigue stress", cite(rules, "blade_fatigue_stress"))
    rho = sheet.put("ρ", factor, "", "fatigue factor")
    return sheet.result("σ_fat = ρ·σ_A", rho * sheet.put("σ_A", amplitude, "MPa", "largest stress amplitude"), "MPa")
