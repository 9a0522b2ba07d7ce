"""Strength of shafts: blade failure, peak torque and fatigue. The FSICR's classes take its own safety factors.

Inside the formulas forces are in kN, torques in kN·m, stresses in MPa, and shaft diameters in mm. q is the bore over
the outer diameter. Fatigue stresses are nominal shear amplitudes.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from icemill.models.numeric import Array
from icemill.rules.blade_strength import put_failure_load
from icemill.rules.classes import CRITERIA, FSICR, NR584, Knees, RuleSet, cite
from icemill.rules.vibration_limits import size_factor
from icemill.rules.working import Sheet, Working

__all__ = [
    "SNCurve",
    "blade_failure_diameter",
    "combined_failure_stress",
    "local_amplitude",
    "miner_sum",
    "moment_share",
    "peak_torque_diameter",
    "shaft_fatigue_strength",
    "shaft_mean_stress_factor",
    "shaft_size_factor",
    "sn_curve",
    "thrust_stress_amplitude",
    "torsional_stress",
]


def moment_share(position: float, second_bearing: float, third_bearing: float) -> float:
    """The share of the blade failure moment that is left forward of the aft bearing, from 1 to 0.
    It falls linearly to 25 % at the second bearing and to nothing at the third.
    Source: NR584 Sec 3, 3.6.3 a); UR I3 6.5.2.1.

    Args:
        position, second_bearing, third_bearing: Of the section and those bearings, forward of the aft one, in m.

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
    """The least diameter at the aft bearing, in m: d = 160·∛(F_ex·D/(σ_0.2·(1 − q⁴))).
    Further forward, the `moment_share` goes under the root.
    Source: NR584 Sec 3, 3.6.3 a); UR I3 6.5.2.1.

    Args:
        failure_load: F_ex, in N.
        diameter: Of the propeller, in m.
        yield_strength: σ_0.2, in Pa.
        bore_ratio, share: q, the bore over the outer diameter, and the `moment_share` at the section.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(blade_failure_diameter(failure_load=2e6, diameter=4.0, yield_strength=1000e6).number)
    320
    """
    sheet = Sheet("Shaft diameter for blade failure", cite(rules, "shaft_blade_failure"))
    F, D = put_failure_load(sheet, failure_load, diameter)
    b = sheet.put("b", share, "", "share of the bending moment at this section")
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "yield strength")
    q = sheet.put("q", bore_ratio, "", "bore over outer diameter")
    return sheet.result("d = 160·∛(b·F_ex·D/(σ_0.2·(1 − q⁴)))", 160 * math.cbrt(b * F * D / (proof * (1 - q**4))), "mm")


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
    """The von Mises stress of blade failure, in Pa: axial, bending and torsional loads together, as the FSICR asks.

    *Choice:* the FSICR gives no formula. The whole of F_ex pulls on the shaft and bends it with the arm 0.4·D, as in
    NR584. Besides, its part in the propeller's plane, at the pitch angle φ of 0.8R, twists the shaft.
    Source: FSICR 6.6.4.1.

    Args:
        failure_load: F_ex, in N.
        diameter, shaft_diameter: D of the propeller and d of the shaft, in m.
        pitch_ratio: P/D.
        bore_ratio, share: q, the bore over the outer diameter, and the `moment_share` at the section.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(combined_failure_stress(failure_load=2e6, diameter=4.0, pitch_ratio=1.0, shaft_diameter=0.5).number)
    284
    """
    sheet = Sheet("Combined shaft stress at blade failure", cite(rules, "shaft_combined_stress"))
    F, D = put_failure_load(sheet, failure_load, diameter)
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
    """The least diameter for the peak torque, in m: d = 210·∛(Q_peak·S·α_t/(σ_0.2·(1 − q⁴))).

    S is 1.5 for a plain shaft, and 1 at a notch, which never needs less than the plain shaft.
    *Choice:* the FSICR's S = 1.3 holds at a notch as well.
    Source: NR584 Sec 3, 3.6.3 b); UR I3 6.5.2.2.

    Args:
        torque: Q_peak, in N·m.
        yield_strength: σ_0.2, in Pa.
        bore_ratio, stress_concentration: q, the bore over the outer diameter, and α_t in torsion.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(peak_torque_diameter(torque=1.6e6, yield_strength=300e6).number)
    420
    """
    criteria = CRITERIA[rules]
    sheet = Sheet("Shaft diameter for the peak torque", cite(rules, "shaft_peak_torque"))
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
    """The nominal shear stress, in Pa: τ = 16·Q/(π·d³·(1 − q⁴)).
    Source: NR584 Sec 3, 3.6.3 c) and d); UR I3 6.5.2.3 and 6.5.2.4.

    Args:
        torque: Q, in N·m.
        diameter: Of the shaft, in m.
        bore_ratio: q, the bore over the outer diameter.
        symbol: A subscript for Q and τ in the working.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(torsional_stress(torque=1e6, diameter=0.4).number, 1)
    79.6
    """
    sheet = Sheet("Nominal shear stress", cite(rules, "shaft_fatigue"))
    Q = sheet.put(f"Q{symbol}", torque, "kN·m", "torque")
    d = sheet.put("d", diameter, "mm", "shaft diameter")
    q = sheet.put("q", bore_ratio, "", "bore over outer diameter")
    formula = f"τ{symbol} = 16·10⁶·Q{symbol}/(π·d³·(1 − q⁴))"
    return sheet.result(formula, 16e6 * Q / (math.pi * d**3 * (1 - q**4)), "MPa")


KNEE_CYCLES = (1e4, 3e6, 1e9)
WAIVER_CYCLES = 1e8
_FIRST_REVERSAL = 0.5
_LEAST_MEAN_STRESS_FACTOR = 0.01


@dataclass(frozen=True)
class SNCurve:
    """The torsional S-N curve of steel: three knees, joined by straight lines in log-log.

    *Choice:* the curve is flat below 10⁴ cycles, so a higher stress breaks the part at its first reversal. It keeps its
    last slope past 10⁹ cycles; if that slope is flat, lower stresses do no damage.
    Source: NR584 Sec 3, 3.6.3 c) and d); UR I3 6.5.2.3 and 6.5.2.4.

    >>> curve = SNCurve((100e6, 50e6, 40e6))
    >>> round(float(curve.strength(1e8)) / 1e6, 2), round(float(curve.life(50e6)))
    (43.7, 3000000)
    """

    stresses: Knees  #: The amplitudes allowed at 10⁴, 3·10⁶ and 10⁹ cycles, in Pa.

    def strength(self, cycles: ArrayLike) -> Array:
        """The amplitude that is borne for so many cycles, in Pa.

        Args:
            cycles: Numbers of cycles.
        """
        n, knees, s = np.log(np.asarray(cycles, float)), np.log(KNEE_CYCLES), np.log(self.stresses)
        beyond = np.maximum(n - knees[2], 0) * (s[2] - s[1]) / (knees[2] - knees[1])
        return np.asarray(np.exp(np.interp(n, knees, s) + beyond))

    def life(self, amplitude: ArrayLike) -> Array:
        """The number of cycles that are borne at each amplitude.

        Args:
            amplitude: In Pa.
        """
        stress = np.asarray(amplitude, float)
        top, knee, _ = self.stresses
        life = np.where(stress > knee, self._life_on(0, stress), self._life_on(1, stress))
        return np.where(stress > top, _FIRST_REVERSAL, life)

    def damage(self, amplitudes: ArrayLike, cycles: ArrayLike) -> float:
        """Miner's sum Σ nᵢ/Nᵢ, dimensionless.

        Args:
            amplitudes: In Pa.
            cycles: nᵢ at each.
        """
        return float(np.sum(np.asarray(cycles, float) / self.life(amplitudes)))

    def _life_on(self, line: int, stress: Array) -> Array:
        high, low = self.stresses[line : line + 2]
        if high == low:
            return np.full_like(stress, math.inf)
        slope = math.log(KNEE_CYCLES[line + 1] / KNEE_CYCLES[line]) / math.log(high / low)
        with np.errstate(divide="ignore", over="ignore", under="ignore"):
            return np.asarray(KNEE_CYCLES[line] * (high / stress) ** slope)


def shaft_size_factor(diameter: float) -> float:
    """The default size factor, 0.35 + 0.93·d^−0.2 with d in mm, and at most 1.

    *Choice:* the ice rules give none. This is c_D of IACS UR M68, which is 1 for a test bar of 6 mm.

    Args:
        diameter: Of the shaft, in m.

    >>> round(shaft_size_factor(0.5), 3)
    0.618
    """
    return min(1.0, size_factor(diameter))


def shaft_mean_stress_factor(mean_stress: float, tensile_strength: float) -> float:
    """The default mean-stress factor, 1 − √3·abs(τ_m)/σ_u.

    *Choice:* the ice rules give none. This is Goodman's line in shear. It stops at 0.01, where any shaft has failed.

    Args:
        mean_stress, tensile_strength: τ_m and σ_u, in Pa.

    >>> round(shaft_mean_stress_factor(50e6, 600e6), 3)
    0.856
    """
    return max(_LEAST_MEAN_STRESS_FACTOR, 1 - math.sqrt(3) * abs(mean_stress) / tensile_strength)


def shaft_fatigue_strength(
    *, yield_strength: float, notch: float = 1.0, size: float = 1.0, mean_stress: float = 1.0, rules: RuleSet = NR584
) -> Working:
    """The fatigue strength, in Pa: τ_F = (0.436·σ_0.2 + 77)/√3 for a polished bar, times three factors, each at most 1.
    Source: NR584 Sec 3, 3.6.3 c) and d); UR I3 6.5.2.3 and 6.5.2.4.

    Args:
        yield_strength: σ_0.2, in Pa.
        notch, size, mean_stress: The factors for a notch, for size and for mean stress.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(shaft_fatigue_strength(yield_strength=300e6).number, 1)
    120.0
    """
    sheet = Sheet("Fatigue strength in torsion", cite(rules, "shaft_fatigue"))
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "yield strength")
    k_n = sheet.put("k_n", notch, "", "notch factor")
    k_d = sheet.put("k_d", size, "", "size factor")
    k_m = sheet.put("k_m", mean_stress, "", "mean-stress factor")
    polished = sheet.step("τ_F0 = (0.436·σ_0.2 + 77)/√3", (0.436 * proof + 77) / math.sqrt(3), "MPa")
    return sheet.result("τ_F = k_n·k_d·k_m·τ_F0", k_n * k_d * k_m * polished, "MPa")


def sn_curve(
    *, yield_strength: float, tensile_strength: float, fatigue_strength: float, safeties: Knees, rules: RuleSet = NR584
) -> tuple[SNCurve, Working]:
    """The design S-N curve, and the working of its knees, which ends in the strength at 10⁸ cycles, in Pa.

        10⁴: min(σ_0.2, 0.7·σ_u)/√3/S₁          3·10⁶: τ_F/S₂          10⁹: τ_F/S₃

    S is 1.25, 1.6, 1.8. *Choice:* NR584 also names a safety factor of 1.5 on fatigue without relating it to those, so a
    curve with 1.5 at each knee must be satisfied too. No knee is taken higher than the one before it.
    Source: NR584 Sec 3, 3.6.3 c) and d); UR I3 6.5.2.3 and 6.5.2.4.

    Args:
        yield_strength, tensile_strength, fatigue_strength: σ_0.2, σ_u and τ_F, in Pa.
        safeties: S₁, S₂ and S₃.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> steel = dict(yield_strength=300e6, tensile_strength=600e6, fatigue_strength=72e6)
    >>> [round(knee / 1e6) for knee in sn_curve(**steel, safeties=(1.25, 1.6, 1.8))[0].stresses]
    [139, 45, 40]
    """
    S1, S2, S3 = safeties
    sheet = Sheet(f"S-N curve with safety factors {S1}, {S2}, {S3}", cite(rules, "shaft_fatigue"))
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "yield strength")
    tensile = sheet.put("σ_u", tensile_strength, "MPa", "tensile strength")
    tau_F = sheet.put("τ_F", fatigue_strength, "MPa", "fatigue strength")
    first = sheet.step(f"τ(10⁴) = min(σ_0.2, 0.7·σ_u)/√3/{S1}", min(proof, 0.7 * tensile) / math.sqrt(3) / S1, "MPa")
    second = sheet.step(f"τ(3·10⁶) = min(τ_F/{S2}, τ(10⁴))", min(tau_F / S2, first), "MPa")
    third = sheet.step(f"τ(10⁹) = min(τ_F/{S3}, τ(3·10⁶))", min(tau_F / S3, second), "MPa")
    curve = SNCurve((first * 1e6, second * 1e6, third * 1e6))
    formula = "τ(10⁸) = τ(3·10⁶)·(τ(10⁹)/τ(3·10⁶))^0.6036"
    return curve, sheet.result(formula, float(curve.strength(WAIVER_CYCLES)) / 1e6, "MPa")


def miner_sum(*, curve: SNCurve, amplitudes: Array, cycles: Array, rules: RuleSet = NR584) -> Working:
    """D = Σ nᵢ/Nᵢ over the blocks of a spectrum, which must not pass 1. The working lists the blocks that do harm.
    Source: NR584 Sec 3, 3.2.1; UR I3 6.2.

    Args:
        curve: The S-N curve, which gives Nᵢ.
        amplitudes: Of each block, in Pa.
        cycles: nᵢ of each block.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> miner_sum(curve=SNCurve((100e6, 50e6, 40e6)), amplitudes=np.array([100e6]), cycles=np.array([2500.0])).value
    0.25
    """
    sheet = Sheet("Miner sum", cite(rules, "miner_sum"))
    lives, total = curve.life(amplitudes), curve.damage(amplitudes, cycles)
    for block, (stress, count, life) in enumerate(zip(amplitudes, cycles, lives, strict=True), start=1):
        if count / life > 1e-6 * total:
            sheet.step(f"D{block} = n/N({stress / 1e6:.4g} MPa) = {count:.4g}/{life:.4g}", count / life)
    if amplitudes.max() > curve.stresses[0]:
        sheet.note("Choice: the S-N curve is flat below 10⁴ cycles, so a stress above it fails at its first reversal.")
    return sheet.result("D = Σ nᵢ/Nᵢ", total)


def local_amplitude(*, nominal: float, stress_concentration: float, rules: RuleSet = NR584) -> Working:
    """The von Mises stress of the largest amplitude at a notch, in Pa: σ_A = √3·α_t·τ_Amax. It must not pass yield.
    Source: NR584 Sec 3, 3.2.1; UR I3 6.2.

    Args:
        nominal: τ_Amax, in Pa.
        stress_concentration: α_t, in torsion.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(local_amplitude(nominal=100e6, stress_concentration=2).number, 1)
    346.4
    """
    sheet = Sheet("Largest local stress amplitude", cite(rules, "miner_sum"))
    tau = sheet.put("τ_Amax", nominal, "MPa", "largest nominal amplitude")
    notch = sheet.put("α_t", stress_concentration, "", "stress concentration in torsion")
    return sheet.result("σ_A = √3·α_t·τ_Amax", math.sqrt(3) * notch * tau, "MPa")


def thrust_stress_amplitude(
    *, stress: float, design: float, forward: float, backward: float, rules: RuleSet = NR584
) -> Working:
    """The largest stress amplitude in a part that carries the thrust, in Pa: σ_A = σ_r T_A/T_r.

    *Choice:* the rule gives the thrust's spectrum a shape and no amplitude. T_A is (T_f + T_b)/2, as for a blade.
    Source: NR584 Sec 3, 3.6.2; UR I3 6.5.

    Args:
        stress: σ_r under the design thrust, in Pa.
        design, forward, backward: The design thrust T_r, and the ice thrusts T_f and T_b, in N.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(thrust_stress_amplitude(stress=150e6, design=1500e3, forward=400e3, backward=600e3).number)
    50
    """
    sheet = Sheet("Stress amplitude under thrust", cite(rules, "load_blocks"))
    sigma = sheet.put("σ_r", stress, "MPa", "nominal stress under the design thrust")
    T_r = sheet.put("T_r", design, "kN", "design thrust")
    T_f = sheet.put("T_f", forward, "kN", "forward ice thrust")
    T_b = sheet.put("T_b", backward, "kN", "backward ice thrust")
    sheet.note("Choice: the largest amplitude is half the range from the backward to the forward ice thrust.")
    T_A = sheet.step("T_A = (T_f + T_b)/2", (T_f + T_b) / 2, "kN")
    return sheet.result("σ_A = σ_r·T_A/T_r", sigma * T_A / T_r, "MPa")
