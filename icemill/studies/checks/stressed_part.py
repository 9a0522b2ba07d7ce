"""The fatigue of a part for which the rules give a load spectrum, but no S-N curve of its own."""

import math

from icemill.rules.load_blocks import load_blocks
from icemill.rules.shaft_fatigue import miner_sum, shaft_fatigue_strength, sn_curve
from icemill.rules.working import Working
from icemill.studies.checks.part import Part


def spectrum_damage(
    part: Part, *, amplitude: float, loads: float, shape: float, size: float, mean_stress: float = 1.0
) -> tuple[Working, Working, Working]:
    """The fatigue strength, the S-N curve and the Miner sum, for a nominal von Mises ``amplitude``."""
    steel, rules = {name: part.strength(name) for name in ("yield_strength", "tensile_strength")}, part.rules
    factors = {"notch": 1 / part.number("stress_concentration"), "size": size, "mean_stress": mean_stress}
    strength = shaft_fatigue_strength(yield_strength=steel["yield_strength"], rules=rules, **factors)
    safety = part.plant.criteria.fatigue_safety
    curve, knees = sn_curve(**steel, fatigue_strength=strength.value, safeties=(safety, safety, safety), rules=rules)
    blocks = load_blocks(loads, part.at("components").value("spectrum_blocks"), shape)
    stresses = blocks.shares * amplitude / math.sqrt(3)
    return strength, knees, miner_sum(curve=curve, amplitudes=stresses, cycles=blocks.cycles, rules=rules)
