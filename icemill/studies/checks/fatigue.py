"""The fatigue of shafts and like parts: under the rule spectrum, and in a simulated transit."""

import math
from dataclasses import dataclass, replace

import numpy as np

from icemill.cases.assembly.transit import transit_keys
from icemill.cases.inputs import KEY
from icemill.cases.schema import ActuatingPin, Shaft, ThrustBearing
from icemill.errors import ComputationError
from icemill.models.constants import PASSED
from icemill.models.numeric import Array
from icemill.results.checks import FatigueCurve, ShaftFatigue, TransitDamage
from icemill.results.transit import TransitResult
from icemill.rules import shaft_strength as formulas
from icemill.rules.load_cycles import Cycles, count_cycles, load_blocks
from icemill.rules.shaft_strength import torsional_stress
from icemill.rules.working import Working, allowed_stress
from icemill.studies.checks.assessment import (
    Assessment,
    Margin,
    Part,
    at_most,
    at_most_one,
)
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant
from icemill.studies.checks.shafts import just_passing_diameter, shaft_size, tensile_strength
from icemill.views.words import keys_in_words


def check_shaft_fatigue(plant: CheckedPlant) -> None:
    for index, section in enumerate(plant.components.shaft):
        shaft = Part(plant, section.label(), "shaft_fatigue", COMPONENTS.shaft[index])
        shaft.check("fatigue", _fatigue)
        shaft.under("miner_sum").check("stress amplitude", _amplitude)


@dataclass(frozen=True)
class _LoadedShaft:
    """A shaft section and its spectrum, which can be tried at any diameter."""

    check: Assessment
    shaft: Shaft
    yield_strength: float
    tensile_strength: float
    mean_torque: float
    torques: Array
    cycles: Array

    def assess(self, diameter: float, bore_ratio: float) -> tuple[ShaftFatigue, list[Working]]:
        """The spectrum on each of the rule set's curves. The workings end with the Miner sum that governs."""
        check, rules, spring = self.check, self.check.rules, self.check.get(self.shaft.spring)

        def stress(torque: float, symbol: str) -> Working:
            return torsional_stress(torque=torque, diameter=diameter, bore_ratio=bore_ratio, symbol=symbol, rules=rules)

        amplitude, mean = stress(self.torques[0], "_Amax"), stress(self.mean_torque, "_m")
        strength = self._strength(diameter, mean.value)
        stresses = self.torques * amplitude.value / self.torques[0] if self.torques[0] else self.torques
        steel = {"yield_strength": self.yield_strength, "tensile_strength": self.tensile_strength}
        curves, pairs, corners = [], [], np.array([1.0, *formulas.KNEE_CYCLES, 1e10])
        for safeties in check.criteria.knee_safeties:
            curve, knees = formulas.sn_curve(**steel, fatigue_strength=strength.value, safeties=safeties, rules=rules)
            damage = formulas.miner_sum(curve=curve, amplitudes=stresses, cycles=self.cycles, rules=rules)
            at_corners = curve.strength(corners)
            curves.append(FatigueCurve(safeties=safeties, cycles=corners, stresses=at_corners, damage=damage.value))
            pairs.append((knees, damage))
        pairs.sort(key=lambda pair: pair[1].value)
        spectrum = ShaftFatigue(
            name=check.get(self.shaft.name) or spring,
            spring=spring,
            torques=self.torques,
            stresses=stresses,
            cycles=self.cycles,
            section_modulus=1 / stress(1.0, "").value,
            curves=tuple(curves),
            damage=pairs[-1][1].value,
        )
        return spectrum, [amplitude, mean, strength, *(working for pair in pairs for working in pair)]

    def _strength(self, diameter: float, mean_stress: float) -> Working:
        check, shaft = self.check, self.shaft
        goodman = formulas.shaft_mean_stress_factor(mean_stress, self.tensile_strength)
        return formulas.shaft_fatigue_strength(
            yield_strength=self.yield_strength,
            notch=check.term(shaft.notch_factor, 1 / check.term(shaft.stress_concentration), "Choice: 1/α_t"),
            size=check.term(shaft.size_factor, formulas.shaft_size_factor(diameter), "Choice: 0.35 + 0.93·d^−0.2"),
            mean_stress=check.term(shaft.mean_stress_factor, goodman, "Choice: 1 − √3·τ_m/σ_u"),
            rules=check.rules,
        )


def _fatigue(check: Assessment, shaft: Shaft) -> Margin:
    size, total, spring = shaft_size(check, shaft), check.load("n_shaft"), check.get(shaft.spring)
    proof, tensile = check.strength(shaft), tensile_strength(check, shaft)
    peak, amplitude = check.torques(spring)
    floor = _engine_amplitude(check, shaft)
    check.ready()
    if (torsion := check.plant.torsion) is None:
        check.stop()
    steady = torsion.bollard_torque / torsion.springs[spring].speed_ratio
    mean = max(peak - amplitude, min(steady, peak))
    blocks = load_blocks(total, check.get(COMPONENTS.spectrum_blocks))
    torques = floor + max(amplitude - floor, 0.0) * blocks.shares
    loaded = _LoadedShaft(check, shaft, proof, tensile, mean, torques, blocks.cycles)
    just = just_passing_diameter(*size, lambda trial, ratio: loaded.assess(trial, ratio)[0].damage)
    # Last, so that the defaults on record are those of the real diameter.
    spectrum, workings = loaded.assess(*size)
    check.plant.shafts.append(spectrum)
    check.note("Choice: Q_m is Q_peak − Q_Amax, or the bollard torque at this shaft's speed if that is more.")
    if len(spectrum.curves) > 1:
        check.note("Choice: the Miner sum is also worked out for 1.5 at each knee, and the worse governs.")
    waiver = min((working for working in workings if working.symbol == "τ(10⁸)"), key=float)
    if spectrum.stresses[0] < waiver.value:
        check.note("The rule waives the Miner sum, as the largest amplitude is below the strength at 10⁸ cycles.")
        if spectrum.damage > 1:
            return at_most(workings[0], waiver, *workings[1:3], just=just)
    return at_most_one("D", *workings, just=just)


def _engine_amplitude(check: Assessment, shaft: Shaft) -> float:
    """The torque amplitude that every ice load rides on. It is 0 but for a two-stroke with no flexible coupling."""
    plant, key = check.plant, shaft.engine_amplitude
    if not plant.direct_two_stroke and not check.given(key):
        return 0.0
    check.note("Choice: the spectrum falls from Q_Amax to the engine's own amplitude, and not to zero.")
    if check.needs and not check.given(key):
        return math.nan
    if check.given(key) or (response := plant.open_water) is None or plant.lacks_firing:
        return check.term(key)
    normal, allowed = response.conditions[0], np.ones(len(response.speeds), dtype=bool)
    for low, high in normal.barred_ranges:
        allowed &= (response.speeds <= low) | (response.speeds >= high)
    torque = normal.springs[check.get(shaft.spring)].torque
    largest = float((torque[allowed] if allowed.any() else torque).max())
    return check.term(key, largest, "the largest in open water, outside the barred ranges")


def _amplitude(check: Assessment, shaft: Shaft) -> Margin:
    """No stress of the spectrum may exceed yield."""
    size, allowed = shaft_size(check, shaft), allowed_stress(check.citation, "σ_0.2", check.strength(shaft), 1.0)
    torque = check.torques(check.get(shaft.spring)).amplitude
    notch, rules = check.term(shaft.stress_concentration), check.rules

    def stresses(diameter: float, ratio: float) -> tuple[Working, Working]:
        nominal = torsional_stress(torque=torque, diameter=diameter, bore_ratio=ratio, symbol="_Amax", rules=rules)
        return nominal, formulas.local_amplitude(nominal=nominal.value, stress_concentration=notch, rules=rules)

    nominal, local = stresses(*size)
    just = just_passing_diameter(*size, lambda trial, ratio: stresses(trial, ratio)[1].value / allowed.value)
    return at_most(local, allowed, nominal, just=just)


def spectrum_damage(
    check: Assessment,
    part: ActuatingPin | ThrustBearing,
    *,
    amplitude: float,
    loads: float,
    shape: float,
    size: float,
    mean_stress: float = 1.0,
) -> Margin:
    """The Miner sum of a part with no S-N curve of its own in the rules, for a nominal von Mises ``amplitude``."""
    steel = {"yield_strength": check.strength(part), "tensile_strength": check.strength(part, tensile=True)}
    notch, rules, safety = 1 / check.term(part.stress_concentration), check.rules, check.criteria.fatigue_safety
    strength = formulas.shaft_fatigue_strength(
        yield_strength=steel["yield_strength"], notch=notch, size=size, mean_stress=mean_stress, rules=rules
    )
    curve, knees = formulas.sn_curve(**steel, fatigue_strength=strength.value, safeties=(safety,) * 3, rules=rules)
    blocks = load_blocks(loads, check.get(COMPONENTS.spectrum_blocks), shape)
    stresses = blocks.shares * amplitude / math.sqrt(3)
    damage = formulas.miner_sum(curve=curve, amplitudes=stresses, cycles=blocks.cycles, rules=rules)
    return at_most_one("D", strength, knees, damage)


def run_transit(plant: CheckedPlant) -> TransitResult | None:
    """The case's own transit, if it has one and there is a shaft whose cycles can be counted."""
    from icemill.studies.transit import simulate_transit

    inputs = plant.inputs
    if not plant.shafts or not inputs.given(KEY.transit) or inputs.case.transit.shaftline == "rigid":
        return None
    if absent := inputs.missing(*transit_keys(inputs)):
        inputs.warn(f"No transit's cycles were counted, as it needs {keys_in_words(absent)}.")
        return None
    try:
        return simulate_transit(inputs.case, other_keel_model=False)
    except ComputationError as error:
        inputs.warn(f"No transit's cycles were counted, as it failed. {error}")
        return None


def with_transit_damage(plant: CheckedPlant, transit: TransitResult, ridges: int) -> list[ShaftFatigue]:
    """The shafts' spectra, each with the transit's rainflow damage on the same S-N curves. No rule asks for it."""
    histories = transit.histories
    if histories is None or not histories.spring_torques:
        plant.inputs.warn("No transit's cycles were counted, as it has no histories of the shafts' torques.")
        return plant.shafts
    if transit.outcome != PASSED:
        plant.inputs.warn(f"The transit ended early ({transit.outcome}), so its fatigue damage is not a whole ridge's.")
    if histories.thinned:
        plant.inputs.warn(
            "The transit was too long to keep every step, so some small cycles are missing from its fatigue damage. "
            "A shorter track keeps them all."
        )
    counted = {name: count_cycles(histories.spring_torques[name]) for name in {s.spring for s in plant.shafts}}
    return [replace(shaft, transit=_damage(shaft, counted[shaft.spring], ridges)) for shaft in plant.shafts]


def _damage(shaft: ShaftFatigue, cycles: Cycles, ridges: int) -> TransitDamage:
    stresses = cycles.amplitudes / shaft.section_modulus
    knees = (curve.stresses[1:4].tolist() for curve in shaft.curves)
    damage = max(formulas.SNCurve((top, knee, end)).damage(stresses, cycles.counts) for top, knee, end in knees)
    per_ridge = damage / ridges if ridges else None
    return TransitDamage(stresses=stresses, cycles=cycles.counts, damage=damage, damage_per_ridge=per_ridge)
