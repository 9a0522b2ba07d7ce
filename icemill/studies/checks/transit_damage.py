"""The fatigue damage of a simulated transit, by rainflow counting. No rule asks for it."""

from dataclasses import replace

from icemill.cases.assembly.transit import transit_keys
from icemill.errors import ComputationError
from icemill.models.outcomes import PASSED
from icemill.results.checks import ShaftFatigue, TransitDamage
from icemill.results.transit import TransitResult
from icemill.results.words import keys_in_words
from icemill.rules.rainflow_count import Cycles, count_cycles
from icemill.rules.shaft_fatigue import SNCurve
from icemill.studies.checks.plant import Plant


def run_transit(plant: Plant) -> TransitResult | None:
    """The case's own transit, if it has one and there is a shaft whose cycles can be counted."""
    from icemill.studies.transit import simulate_transit

    inputs = plant.inputs
    if not plant.shafts or not inputs.given("transit") or inputs.case.transit.shaftline == "rigid":
        return None
    if absent := inputs.missing(*transit_keys(inputs)):
        inputs.warn(f"No transit's cycles were counted, as it needs {keys_in_words(absent)}.")
        return None
    try:
        return simulate_transit(inputs.case, other_keel_model=False)
    except ComputationError as error:
        inputs.warn(f"No transit's cycles were counted, as it failed. {error}")
        return None


def with_transit_damage(plant: Plant, transit: TransitResult, ridges: int) -> list[ShaftFatigue]:
    """The plant's shaft spectra, each with the damage that the transit does on the same S-N curves."""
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
    damage = max(SNCurve((first, second, third)).damage(stresses, cycles.counts) for first, second, third in knees)
    per_ridge = damage / ridges if ridges else None
    return TransitDamage(stresses=stresses, cycles=cycles.counts, damage=damage, damage_per_ridge=per_ridge)
