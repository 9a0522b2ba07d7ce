"""An ice block against the hub cap and the pod's side, by the energy balance and by the rules."""

import math
from dataclasses import replace

import numpy as np

from icemill.cases.assembly.ice import read_ice_strength
from icemill.cases.assembly.rules import ice_class_keys, read_ice_class
from icemill.cases.inputs import Inputs
from icemill.models.contact.block import Block, Impact, PressureArea, strike_cap, strike_side
from icemill.models.numeric import Array
from icemill.results.blade import BlockStrike
from icemill.rules.classes import IceClass
from icemill.rules.thruster_loads import impact_force

_SPEEDS = np.linspace(0.0, 1.0, 101)
_THICKNESS_SHARE = 2 / 3
_BLOCK_KEYS = tuple(f"blade.impact.{name}" for name in ("block_mass", "block_thickness", "top_speed"))
_LAW_KEYS = ("blade.impact.crushing_pressure", "blade.impact.area_exponent")


def impact_needs(inputs: Inputs) -> dict[str, tuple[str, ...]]:
    """For each part that a block may strike, the keys that the case lacks."""
    own_block = inputs.given(_BLOCK_KEYS[0]) and not inputs.given("rules.ice_class")
    block = _BLOCK_KEYS if own_block else ice_class_keys(inputs)
    return {
        "hub": inputs.missing(*block, "propeller.hub_diameter|blade.impact.cap_radius"),
        "pod side": inputs.missing(*block, "thruster.pod_diameter", *_LAW_KEYS),
    }


def block_impacts(inputs: Inputs) -> dict[str, BlockStrike]:
    """The force against speed on each part for which the case has the keys."""
    parts = [part for part, missing in impact_needs(inputs).items() if not missing]
    if not parts:
        return {}
    ice_class = read_ice_class(inputs) if inputs.given("rules.ice_class") else None
    mass, thickness, top_speed = (
        inputs.number(key, default, "the ice class's")
        for key, default in zip(_BLOCK_KEYS, _class_block(ice_class), strict=True)
    )
    # F_ti is then for the same block.
    rules = replace(ice_class, block_mass=mass) if ice_class else None
    strike = {"hub": _hub, "pod side": _side}
    return {part: strike[part](inputs, Block(mass, thickness), top_speed * _SPEEDS, rules) for part in parts}


def _class_block(ice_class: IceClass | None) -> tuple[float | None, ...]:
    if ice_class is None:
        return None, None, None
    return ice_class.block_mass, _THICKNESS_SHARE * ice_class.ice_thickness, ice_class.impact_speed_main


def _hub(inputs: Inputs, block: Block, speeds: Array, rules: IceClass | None) -> BlockStrike:
    key = "blade.impact.cap_radius"
    radius = inputs.number(key, None if inputs.given(key) else inputs.number("propeller.hub_diameter") / 2, "the hub's")
    impact = strike_cap(block.mass, speeds, radius, read_ice_strength(inputs))
    _warn_if_crushed_through(inputs, "hub", block, speeds, impact)
    return BlockStrike(
        block_mass=block.mass,
        radius=radius,
        speeds=speeds,
        force=impact.force,
        penetration=impact.penetration,
        rule_force=_rule_forces(rules, speeds, radius=radius),
    )


def _side(inputs: Inputs, block: Block, speeds: Array, rules: IceClass | None) -> BlockStrike:
    radius = inputs.number("thruster.pod_diameter") / 2
    pressure, exponent = map(inputs.number, _LAW_KEYS)
    law = PressureArea(pressure, exponent, inputs.optional_number("blade.impact.highest_pressure") or math.inf)
    sharp, blunt = strike_side(block, speeds, radius, law)
    _warn_if_crushed_through(inputs, "pod side", block, speeds, sharp)
    return BlockStrike(
        block_mass=block.mass,
        radius=radius,
        speeds=speeds,
        force=(sharp.force + blunt.force) / 2,
        penetration=(sharp.penetration + blunt.penetration) / 2,
        rule_force=_rule_forces(rules, speeds, radius=radius),
        sharp_force=sharp.force,
        blunt_force=blunt.force,
    )


def _rule_forces(rules: IceClass | None, speeds: Array, **contact: float) -> Array | None:
    return None if rules is None else np.array([impact_force(rules, speed=v, **contact).value for v in speeds])


def _warn_if_crushed_through(inputs: Inputs, part: str, block: Block, speeds: Array, impact: Impact) -> None:
    through = speeds[impact.penetration > block.width]
    if through.size:
        inputs.warn(
            f"From {through[0]:.2f} m/s the {part} goes deeper than the block's width of {block.width:.2f} m. "
            "The block would split first, so the penetration there has no meaning."
        )
