"""The thrust bearing: its capacity, and the fatigue of its collar or housing."""

import math
from collections.abc import Iterator
from dataclasses import replace

from icemill.rules.criteria import cite
from icemill.rules.margins import factored
from icemill.rules.shaft_fatigue import shaft_mean_stress_factor
from icemill.rules.thrust import thrust_stress_amplitude
from icemill.studies.checks.part import Part
from icemill.studies.checks.plant import Plant
from icemill.studies.checks.stressed_part import spectrum_damage
from icemill.studies.checks.verdicts import Item, Outcome, at_least, just_passing

_BEARING = "components.thrust_bearing"


def thrust_checks(plant: Plant) -> Iterator[Item]:
    yield Item("thrust bearing", "design thrust", "shaftline", _BEARING, _design_thrust)
    yield Item("thrust bearing", "blade failure", "shaftline", _BEARING, _failure_thrust, in_pyramid=True)
    yield Item("thrust bearing", "fatigue", "shaftline", _BEARING, _fatigue)


def _capacity(bearing: Part, safety: float, symbol: str, load: str) -> Outcome:
    bearing.note("Choice: the rule gives no formula for a thrust bearing, so the safety factors on yield are used.")
    required = factored("Axial capacity", cite(bearing.rules, "shaftline"), safety, symbol, bearing.load(load), "kN")
    return at_least(bearing.number("capacity"), required)


def _design_thrust(bearing: Part) -> Outcome:
    return _capacity(bearing, bearing.plant.criteria.yield_safety, "T_r", "t_r")


def _failure_thrust(bearing: Part) -> Outcome:
    return _capacity(bearing, 1.0, "F_ex", "f_ex").with_reserve()


def _fatigue(bearing: Part) -> Outcome:
    thrusts = {"design": bearing.load("t_r"), "forward": bearing.load("t_f"), "backward": bearing.load("t_b")}
    stress, loads, size = bearing.number("stress"), bearing.load("n_shaft"), bearing.number("size_factor")
    tensile = bearing.strength("tensile_strength")
    # Read here, so that a check that lacks them names them with the rest.
    bearing.strength(), bearing.number("stress_concentration")
    bearing.ready()

    def outcome(stress: float) -> Outcome:
        amplitude = thrust_stress_amplitude(stress=stress, rules=bearing.rules, **thrusts)
        goodman = shaft_mean_stress_factor((stress - amplitude.value) / math.sqrt(3), tensile)
        workings = spectrum_damage(
            bearing, amplitude=amplitude.value, loads=loads, shape=1.0, size=size, mean_stress=goodman
        )
        return Outcome(workings[-1].value, 1.0, "", "D ≤ 1", (amplitude, *workings))

    bearing.note("Choice: the shafts' S-N curve, with the von Mises stress over √3. The mean is the stress less σ_A.")
    just = just_passing(stress, lambda trial: outcome(trial).value, unit="MPa", at_most=True)
    return replace(outcome(stress), just_passing=just)
