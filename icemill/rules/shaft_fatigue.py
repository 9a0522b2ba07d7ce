"""The torsional S-N curve of steel, and Miner's rule. Source: NR584 Sec 3, 3.6.

Stresses are nominal shear amplitudes, in Pa outside a formula and MPa inside one.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from icemill.rules.classes import NR584, RuleSet
from icemill.rules.criteria import Knees, cite
from icemill.rules.load_blocks import Floats
from icemill.rules.vibration_limits import size_factor
from icemill.rules.working import Sheet, Working

KNEE_CYCLES = (1e4, 3e6, 1e9)
WAIVER_CYCLES = 1e8
_FIRST_REVERSAL = 0.5
_LEAST_MEAN_STRESS_FACTOR = 0.01


@dataclass(frozen=True)
class SNCurve:
    """The stress amplitudes allowed at 10⁴, 3·10⁶ and 10⁹ cycles, joined by straight lines in log-log.

    *Choice:* the curve is flat below 10⁴ cycles, so a higher stress breaks the part at its first reversal.
    It keeps its last slope past 10⁹ cycles; if that slope is flat, lower stresses do no damage.

    >>> curve = SNCurve((100e6, 50e6, 40e6))
    >>> round(float(curve.strength(1e8)) / 1e6, 2), round(float(curve.life(50e6)))
    (43.7, 3000000)
    """

    stresses: Knees

    def strength(self, cycles: ArrayLike) -> Floats:
        """The amplitude that is borne for so many cycles."""
        n, knees, s = np.log(np.asarray(cycles, float)), np.log(KNEE_CYCLES), np.log(self.stresses)
        beyond = np.maximum(n - knees[2], 0) * (s[2] - s[1]) / (knees[2] - knees[1])
        return np.asarray(np.exp(np.interp(n, knees, s) + beyond))

    def life(self, amplitude: ArrayLike) -> Floats:
        """The cycles that are borne at an amplitude."""
        stress = np.asarray(amplitude, float)
        top, knee, _ = self.stresses
        life = np.where(stress > knee, self._life_on(0, stress), self._life_on(1, stress))
        return np.where(stress > top, _FIRST_REVERSAL, life)

    def damage(self, amplitudes: ArrayLike, cycles: ArrayLike) -> float:
        """Miner's sum Σ nᵢ/Nᵢ."""
        return float(np.sum(np.asarray(cycles, float) / self.life(amplitudes)))

    def _life_on(self, line: int, stress: Floats) -> Floats:
        high, low = self.stresses[line : line + 2]
        if high == low:
            return np.full_like(stress, math.inf)
        slope = math.log(KNEE_CYCLES[line + 1] / KNEE_CYCLES[line]) / math.log(high / low)
        with np.errstate(divide="ignore", over="ignore", under="ignore"):
            return np.asarray(KNEE_CYCLES[line] * (high / stress) ** slope)


def shaft_size_factor(diameter: float) -> float:
    """The default size factor, 0.35 + 0.93·d^−0.2 with d in mm, and at most 1.

    *Choice:* the ice rules give none. This is c_D of IACS UR M68, which is 1 for a test bar of 6 mm.

    >>> round(shaft_size_factor(0.5), 3)
    0.618
    """
    return min(1.0, size_factor(diameter))


def shaft_mean_stress_factor(mean_stress: float, tensile_strength: float) -> float:
    """The default mean-stress factor, 1 − √3·|τ_m|/σ_u.

    *Choice:* the ice rules give none. This is Goodman's line in shear. It stops at 0.01, where any shaft has failed.

    >>> round(shaft_mean_stress_factor(50e6, 600e6), 3)
    0.856
    """
    return max(_LEAST_MEAN_STRESS_FACTOR, 1 - math.sqrt(3) * abs(mean_stress) / tensile_strength)


def shaft_fatigue_strength(
    *, yield_strength: float, notch: float = 1.0, size: float = 1.0, mean_stress: float = 1.0, rules: RuleSet = NR584
) -> Working:
    """τ_F = (0.436·σ_0.2 + 77)/√3 for a polished bar, times the notch, size and mean-stress factors, each at most 1.

    >>> round(shaft_fatigue_strength(yield_strength=300e6).number, 1)
    120.0
    """
    sheet = Sheet("Fatigue strength in torsion", cite(rules, "shaftline"))
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "yield strength")
    k_n = sheet.put("k_n", notch, "", "notch factor")
    k_d = sheet.put("k_d", size, "", "size factor")
    k_m = sheet.put("k_m", mean_stress, "", "mean-stress factor")
    polished = sheet.step("τ_F0 = (0.436·σ_0.2 + 77)/√3", (0.436 * proof + 77) / math.sqrt(3), "MPa")
    return sheet.result("τ_F = k_n·k_d·k_m·τ_F0", k_n * k_d * k_m * polished, "MPa")


def sn_curve(
    *, yield_strength: float, tensile_strength: float, fatigue_strength: float, safeties: Knees, rules: RuleSet = NR584
) -> tuple[SNCurve, Working]:
    """The design curve, and the working of its knees, which ends in the strength at 10⁸ cycles.

        10⁴: min(σ_0.2, 0.7·σ_u)/√3/S₁          3·10⁶: τ_F/S₂          10⁹: τ_F/S₃

    S is 1.25, 1.6, 1.8. *Choice:* NR584 also names a safety factor of 1.5 on fatigue without relating it to those,
    so a curve with 1.5 at each knee must be satisfied too. No knee is taken higher than the one before it.

    >>> steel = dict(yield_strength=300e6, tensile_strength=600e6, fatigue_strength=72e6)
    >>> [round(knee / 1e6) for knee in sn_curve(**steel, safeties=(1.25, 1.6, 1.8))[0].stresses]
    [139, 45, 40]
    """
    S1, S2, S3 = safeties
    sheet = Sheet(f"S-N curve with safety factors {S1}, {S2}, {S3}", cite(rules, "shaftline"))
    proof = sheet.put("σ_0.2", yield_strength, "MPa", "yield strength")
    tensile = sheet.put("σ_u", tensile_strength, "MPa", "tensile strength")
    tau_F = sheet.put("τ_F", fatigue_strength, "MPa", "fatigue strength")
    first = sheet.step(f"τ(10⁴) = min(σ_0.2, 0.7·σ_u)/√3/{S1}", min(proof, 0.7 * tensile) / math.sqrt(3) / S1, "MPa")
    second = sheet.step(f"τ(3·10⁶) = min(τ_F/{S2}, τ(10⁴))", min(tau_F / S2, first), "MPa")
    third = sheet.step(f"τ(10⁹) = min(τ_F/{S3}, τ(3·10⁶))", min(tau_F / S3, second), "MPa")
    curve = SNCurve((first * 1e6, second * 1e6, third * 1e6))
    formula = "τ(10⁸) = τ(3·10⁶)·(τ(10⁹)/τ(3·10⁶))^0.6036"
    return curve, sheet.result(formula, float(curve.strength(WAIVER_CYCLES)) / 1e6, "MPa")


def miner_sum(*, curve: SNCurve, amplitudes: Floats, cycles: Floats, rules: RuleSet = NR584) -> Working:
    """D = Σ nᵢ/Nᵢ over the blocks of a spectrum, which must not pass 1. The working lists the blocks that do harm.

    >>> miner_sum(curve=SNCurve((100e6, 50e6, 40e6)), amplitudes=np.array([100e6]), cycles=np.array([2500.0])).value
    0.25
    """
    sheet = Sheet("Miner sum", cite(rules, "shaftline"))
    lives, total = curve.life(amplitudes), curve.damage(amplitudes, cycles)
    for block, (stress, count, life) in enumerate(zip(amplitudes, cycles, lives, strict=True), start=1):
        if count / life > 1e-6 * total:
            sheet.step(f"D{block} = n/N({stress / 1e6:.4g} MPa) = {count:.4g}/{life:.4g}", count / life)
    if amplitudes.max() > curve.stresses[0]:
        sheet.note("Choice: the S-N curve is flat below 10⁴ cycles, so a stress above it fails at its first reversal.")
    return sheet.result("D = Σ nᵢ/Nᵢ", total)


def local_amplitude(*, nominal: float, stress_concentration: float, rules: RuleSet = NR584) -> Working:
    """σ_A = √3·α_t·τ_Amax, the von Mises stress of the largest amplitude at a notch. It must not pass yield.

    >>> round(local_amplitude(nominal=100e6, stress_concentration=2).number, 1)
    346.4
    """
    sheet = Sheet("Largest local stress amplitude", cite(rules, "shaftline"))
    tau = sheet.put("τ_Amax", nominal, "MPa", "largest nominal amplitude")
    notch = sheet.put("α_t", stress_concentration, "", "stress concentration in torsion")
    return sheet.result("σ_A = √3·α_t·τ_Amax", math.sqrt(3) * notch * tau, "MPa")
