"""Shaft fatigue under the rule spectrum."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from icemill.models.numeric import Array
from icemill.results.checks import FatigueCurve, ShaftFatigue
from icemill.rules import shaft_fatigue as fatigue
from icemill.rules.criteria import cite
from icemill.rules.load_blocks import load_blocks
from icemill.rules.margins import allowed_stress
from icemill.rules.shaft_strength import torsional_stress
from icemill.rules.working import Working
from icemill.studies.checks.engine import engine_amplitude
from icemill.studies.checks.part import IncompleteError, Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.shafts import just_passing_diameter, shaft_size, spring_of, tensile_strength
from icemill.studies.checks.verdicts import Item, Outcome, at_most


def fatigue_checks(plant: Plant) -> Iterator[Item]:
    for index, shaft in enumerate(plant.components.shaft):
        yield Item(shaft.label(), "fatigue", "shaftline", f"components.shaft.{index}", _fatigue)
        yield Item(shaft.label(), "stress amplitude", "shaftline", f"components.shaft.{index}", _amplitude)


@dataclass(frozen=True)
class _Section:
    """A shaft section and its spectrum, which can be tried at any diameter."""

    shaft: Part
    bore_ratio: float
    yield_strength: float
    tensile_strength: float
    mean_torque: float
    torques: Array
    cycles: Array

    def stress(self, torque: float, diameter: float, symbol: str) -> Working:
        rules = self.shaft.rules
        return torsional_stress(
            torque=torque, diameter=diameter, bore_ratio=self.bore_ratio, symbol=symbol, rules=rules
        )

    def assess(self, diameter: float) -> tuple[ShaftFatigue, list[Working]]:
        """The spectrum on each of the rule set's curves. The workings end with the Miner sum that governs."""
        shaft, rules = self.shaft, self.shaft.rules
        amplitude, mean = self.stress(self.torques[0], diameter, "_Amax"), self.stress(self.mean_torque, diameter, "_m")
        strength = self._strength(diameter, mean.value)
        stresses = self.torques * amplitude.value / self.torques[0] if self.torques[0] else self.torques
        steel = {"yield_strength": self.yield_strength, "tensile_strength": self.tensile_strength}
        curves, pairs = [], []
        for safeties in shaft.plant.criteria.knee_safeties:
            curve, knees = fatigue.sn_curve(**steel, fatigue_strength=strength.value, safeties=safeties, rules=rules)
            damage = fatigue.miner_sum(curve=curve, amplitudes=stresses, cycles=self.cycles, rules=rules)
            corners = np.array([1.0, *fatigue.KNEE_CYCLES, 1e10])
            curves.append(
                FatigueCurve(safeties=safeties, cycles=corners, stresses=curve.strength(corners), damage=damage.value)
            )
            pairs.append((knees, damage))
        pairs.sort(key=lambda pair: pair[1].value)
        record = ShaftFatigue(
            name=shaft.value("name") or shaft.value("spring"),
            spring=shaft.value("spring"),
            torques=self.torques,
            stresses=stresses,
            cycles=self.cycles,
            section_modulus=1 / self.stress(1.0, diameter, "").value,
            curves=tuple(curves),
            damage=pairs[-1][1].value,
        )
        return record, [amplitude, mean, strength, *(working for pair in pairs for working in pair)]

    def _strength(self, diameter: float, mean_stress: float) -> Working:
        shaft = self.shaft
        goodman = fatigue.shaft_mean_stress_factor(mean_stress, self.tensile_strength)
        return fatigue.shaft_fatigue_strength(
            yield_strength=self.yield_strength,
            notch=shaft.number("notch_factor", 1 / shaft.number("stress_concentration"), "Choice: 1/α_t"),
            size=shaft.number("size_factor", fatigue.shaft_size_factor(diameter), "Choice: 0.35 + 0.93·d^−0.2"),
            mean_stress=shaft.number("mean_stress_factor", goodman, "Choice: 1 − √3·τ_m/σ_u"),
            rules=shaft.rules,
        )


def _fatigue(shaft: Part) -> Outcome:
    (outer, bore_ratio), total = shaft_size(shaft), shaft.load("n_shaft")
    proof, tensile = shaft.strength(), tensile_strength(shaft)
    peak, amplitude = shaft.torques(shaft.value("spring"))
    floor = engine_amplitude(shaft)
    shaft.ready()
    if (torsion := shaft.plant.torsion) is None:
        raise IncompleteError
    steady = torsion.bollard_torque / torsion.springs[spring_of(shaft).name].speed_ratio
    mean = max(peak - amplitude, min(steady, peak))
    blocks = load_blocks(total, shaft.at("components").value("spectrum_blocks"))
    torques = floor + max(amplitude - floor, 0.0) * blocks.shares
    section = _Section(shaft, bore_ratio, proof, tensile, mean, torques, blocks.cycles)
    just = just_passing_diameter(shaft, lambda trial, ratio: replace(section, bore_ratio=ratio).assess(trial)[0].damage)
    # Last, so that the defaults on record are those of the real diameter.
    record, workings = section.assess(outer)
    shaft.plant.shafts.append(record)
    shaft.note("Choice: Q_m is Q_peak − Q_Amax, or the bollard torque at this shaft's speed if that is more.")
    if len(record.curves) > 1:
        shaft.note("Choice: the Miner sum is also worked out for 1.5 at each knee, and the worse governs.")
    waivers = [working for working in workings if working.symbol == "τ(10⁸)"]
    if record.stresses[0] < min(map(float, waivers)):
        shaft.note("The rule waives the Miner sum, as the largest amplitude is below the strength at 10⁸ cycles.")
        if record.damage > 1:
            return at_most(workings[0], min(waivers, key=float), *workings[1:3], just=just)
    return Outcome(record.damage, 1.0, "", "D ≤ 1", tuple(workings), just)


def _amplitude(shaft: Part) -> Outcome:
    """No stress of the spectrum may pass yield."""
    (outer, bore_ratio), citation = shaft_size(shaft), cite(shaft.rules, "shaftline")
    allowed = allowed_stress(citation, "σ_0.2", shaft.strength(), 1.0)
    _, torque = shaft.torques(shaft.value("spring"))
    notch, rules = shaft.number("stress_concentration"), shaft.rules

    def stresses(diameter: float, ratio: float) -> tuple[Working, Working]:
        nominal = torsional_stress(torque=torque, diameter=diameter, bore_ratio=ratio, symbol="_Amax", rules=rules)
        return nominal, fatigue.local_amplitude(nominal=nominal.value, stress_concentration=notch, rules=rules)

    nominal, local = stresses(outer, bore_ratio)
    just = just_passing_diameter(shaft, lambda trial, ratio: stresses(trial, ratio)[1].value / allowed.value)
    return at_most(local, allowed, nominal, just=just)
