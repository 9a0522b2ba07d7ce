"""A case's ice class, and its propeller and blade as the class rules see them."""

from icemill.cases.assembly.propeller import PITCH_KEYS, read_pitch_ratio
from icemill.cases.inputs import KEY, Inputs, Keys, either
from icemill.rules.blade_strength import OUTERMOST_ROOT_SECTION, RootSection
from icemill.rules.classes import ICE_CLASSES, IceClass, design_class, for_shaftline
from icemill.rules.load_cases import BladeOutline
from icemill.rules.load_cycles import load_count, position_matters
from icemill.rules.materials import Material, find_material
from icemill.rules.propeller_loads import assumed_bollard_speed, backward_force, forward_force, max_ice_torque
from icemill.rules.working import Given, Working

PROPELLER, BLADE = KEY.propeller, KEY.rules.blade
BACKWARD_FORCE_KEYS = (PROPELLER.diameter, PROPELLER.area_ratio, PROPELLER.blades, PROPELLER.nominal_speed)
FORWARD_FORCE_KEYS = (PROPELLER.diameter, PROPELLER.hub_diameter, PROPELLER.area_ratio, PROPELLER.blades)
STRENGTH_KEYS = (either(BLADE.material, BLADE.yield_strength), either(BLADE.material, BLADE.tensile_strength))


def read_term(inputs: Inputs, key: float | None, default: float | None = None, why: str = "") -> Given:
    """`Inputs.need`, as a number that carries its key, and whether it is a default, into a formula's working."""
    return Given(inputs.need(key, default, why), str(key), default=not inputs.given(key))


def read_terms(inputs: Inputs, *keys: float | None) -> dict[str, Given]:
    """Terms by the last names of their keys, for a formula whose arguments have the same names."""
    return {str(key).rpartition(".")[2]: read_term(inputs, key) for key in keys}


def has_thruster(inputs: Inputs) -> bool:
    return inputs.given(KEY.thruster) or inputs.case.propeller.azimuthing


def read_stated_class(inputs: Inputs) -> IceClass:
    """The ship's class, under the rule book that covers this kind of plant."""
    stated = ICE_CLASSES[inputs.need(KEY.rules.ice_class)]
    return stated if has_thruster(inputs) else for_shaftline(stated)


def ice_class_keys(inputs: Inputs) -> Keys:
    stated = ICE_CLASSES.get(inputs.case.rules.ice_class or "")
    return (KEY.rules.ice_class, PROPELLER.diameter) if stated and stated.least_tip_depth else (KEY.rules.ice_class,)


def read_ice_class(inputs: Inputs) -> IceClass:
    """The class that the plant is designed to: the stated one, or IA for a shallow propeller of IB or IC."""
    inputs.require(*ice_class_keys(inputs))
    stated = read_stated_class(inputs)
    if stated.least_tip_depth is None:
        return stated
    diameter, depth = inputs.need(PROPELLER.diameter), read_depth(inputs)
    designed = design_class(stated, diameter=diameter, depth=depth)
    if designed is not stated:
        found = (
            "left out, so the propeller's top is taken to lie at the waterline"
            if depth.default
            else f"the propeller's top is {depth - diameter / 2:.3g} m deep"
        )
        inputs.warn(
            f"{depth.key}: {found}. {stated.name} needs {stated.least_tip_depth:g} m over it, "
            f"so the plant is designed as {designed.name}."
            + (_lower_loads(Inputs(inputs.case), stated, designed) if depth.default else "")
        )
    return designed


def _lower_loads(inputs: Inputs, stated: IceClass, designed: IceClass) -> str:
    """A sentence on what a deep propeller would gain. Its own ``inputs`` keep these defaults out of the result's."""
    readers = (
        (read_backward_force, (*BACKWARD_FORCE_KEYS, PROPELLER.pitch_control)),
        (read_forward_force, FORWARD_FORCE_KEYS),
        (_read_ice_torque, ice_torque_keys(inputs)),
    )
    pairs = [(read(inputs, stated), read(inputs, designed)) for read, keys in readers if not inputs.missing(*keys)]
    lower = [
        f"{own.symbol} = {own.number:.0f} {own.unit} instead of {other.number:.0f}"
        for own, other in pairs
        if own.value < other.value
    ]
    return f" Give the depth: if it is enough, {stated.name} has {', '.join(lower)}." if lower else ""


def read_depth(inputs: Inputs) -> Given:
    """The shaft's depth h₀ below the lower ice waterline."""
    radius = inputs.need(PROPELLER.diameter) / 2
    depth = read_term(inputs, PROPELLER.depth, radius, "half the diameter")
    if depth < radius * (1 - 1e-9):
        inputs.warn(
            f"{depth.key}: {depth:g} m is less than the radius of {radius:g} m. "
            "The rules require the propeller to be fully submerged at the lower ice waterline."
        )
    return depth


def has_controllable_pitch(inputs: Inputs) -> bool:
    return inputs.need(PROPELLER.pitch_control) == "controllable"


def read_backward_force(inputs: Inputs, ice_class: IceClass) -> Working:
    """F_b, which needs `BACKWARD_FORCE_KEYS` and the pitch control."""
    return backward_force(
        ice_class,
        controllable_pitch=has_controllable_pitch(inputs),
        ducted=inputs.read.propeller.ducted,
        icebreaker=inputs.read.rules.icebreaker,
        **read_terms(inputs, *BACKWARD_FORCE_KEYS),
    )


def read_forward_force(inputs: Inputs, ice_class: IceClass) -> Working:
    """F_f, which needs `FORWARD_FORCE_KEYS`."""
    return forward_force(ice_class, ducted=inputs.read.propeller.ducted, **read_terms(inputs, *FORWARD_FORCE_KEYS))


def ice_torque_keys(inputs: Inputs) -> Keys:
    keys: Keys = (KEY.rules.ice_class, PROPELLER.diameter, PROPELLER.hub_diameter, PITCH_KEYS)
    if inputs.given(PROPELLER.bollard_speed):
        return keys
    return (*keys, PROPELLER.nominal_speed, *([PROPELLER.pitch_control] if inputs.case.drive.kind == "diesel" else []))


def read_rule_bollard_speed(inputs: Inputs) -> Given:
    """The speed in Q_max: the stated bollard speed, or the rules' default. It is never estimated from curves."""
    if inputs.given(PROPELLER.bollard_speed):
        return read_term(inputs, PROPELLER.bollard_speed)
    nominal, diesel = inputs.need(PROPELLER.nominal_speed), inputs.read.drive.kind == "diesel"
    speed = assumed_bollard_speed(nominal, controllable_pitch=diesel and has_controllable_pitch(inputs), diesel=diesel)
    share = "" if speed == nominal else f"{speed / nominal:g} of "
    return read_term(inputs, PROPELLER.bollard_speed, speed, f"in Q_max only: {share}the nominal speed")


def read_max_ice_torque(inputs: Inputs, speed: float | None = None) -> Working:
    """Q_max at the rules' bollard speed, or at another propeller ``speed`` in rad/s."""
    inputs.require(*ice_torque_keys(inputs))
    return _read_ice_torque(inputs, read_ice_class(inputs), speed)


def _read_ice_torque(inputs: Inputs, ice_class: IceClass, speed: float | None = None) -> Working:
    pitch = PROPELLER.pitch_ratio
    return max_ice_torque(
        ice_class,
        **read_terms(inputs, PROPELLER.diameter, PROPELLER.hub_diameter),
        pitch_ratio=Given(read_pitch_ratio(inputs), str(pitch), default=not inputs.given(pitch)),
        speed=read_rule_bollard_speed(inputs) if speed is None else speed,
        ducted=inputs.read.propeller.ducted,
    )


def load_count_keys(inputs: Inputs) -> Keys:
    case, keys = inputs.case, (KEY.rules.ice_class, PROPELLER.diameter, PROPELLER.nominal_speed)
    stated = ICE_CLASSES.get(case.rules.ice_class or "")
    if stated and not position_matters(stated, pulling=case.propeller.pulling, stern_first=case.rules.stern_first):
        return keys
    return (*keys, PROPELLER.position)


def read_load_count(inputs: Inputs) -> Working:
    """N_ice, the number of ice loads on one blade in the ship's life."""
    inputs.require(*load_count_keys(inputs))
    propeller, rules = inputs.read.propeller, inputs.read.rules
    return load_count(
        read_ice_class(inputs),
        **read_terms(inputs, PROPELLER.diameter, PROPELLER.nominal_speed),
        depth=read_depth(inputs),
        position=propeller.position,
        pulling=propeller.pulling,
        azimuthing=propeller.azimuthing,
        stern_first=rules.stern_first,
        icebreaker=rules.icebreaker,
    )


def read_material(inputs: Inputs, key: str | None) -> Material | None:
    name = inputs.get(key)
    return None if name is None else find_material(name)


def read_blade_strength(inputs: Inputs) -> tuple[Given, Given]:
    """The blade's proof stress and tensile strength: as stated, or its material's."""
    inputs.require(*STRENGTH_KEYS)
    material = read_material(inputs, BLADE.material)
    why = material.basis if material else ""
    proof = read_term(inputs, BLADE.yield_strength, material.yield_strength if material else None, why)
    tensile = read_term(inputs, BLADE.tensile_strength, material.tensile_strength if material else None, why)
    if proof > tensile:
        raise inputs.fault(
            tensile.key if proof.default else proof.key,
            f"the proof stress of {proof / 1e6:g} MPa is above the tensile strength of {tensile / 1e6:g} MPa; "
            "give both, for the same material",
        )
    return proof, tensile


def root_section_needs(inputs: Inputs) -> tuple[str, ...]:
    """What the case lacks for `read_blade_sections`: keys, with a remark where a table is there but falls short."""
    needs = inputs.missing(PROPELLER.diameter, BLADE.sections)
    if (table := inputs.case.rules.blade.sections) is not None:
        rows = sum(station <= OUTERMOST_ROOT_SECTION for station in table["radius_ratio"])
        if rows == 0 or None in table.get("thickness", (None,))[:rows]:
            needs += (f"{BLADE.sections} (with thicknesses, from the root to 0.5R)",)
    return needs


def read_blade_sections(inputs: Inputs) -> tuple[RootSection, ...]:
    table, radius = inputs.need(BLADE.sections), inputs.need(PROPELLER.diameter) / 2
    root, hub = table["radius_ratio"][0] * radius, inputs.read.propeller.hub_diameter
    if hub is not None and root < hub / 2 * (1 - 1e-3):
        raise inputs.fault(
            BLADE.sections,
            f"the first section, at r/R = {root / radius:g}, lies inside the hub, which reaches "
            f"{hub / 2 / radius:.3g}; start at the root, just outside its fillet",
        )
    rows = zip(table["radius_ratio"], table["chord"], table.get("thickness", ()), strict=False)
    return tuple(
        RootSection(*(Given(length, str(BLADE.sections)) for length in (station * radius, chord, thickness)))
        for station, chord, thickness in rows
        if thickness is not None
    )


def outline_needs(inputs: Inputs, *, spindle_axis: bool = False) -> tuple[str, ...]:
    """What the case lacks for `read_blade_outline`, and for levers about the ``spindle_axis`` if that is wanted."""
    needs = inputs.missing(PROPELLER.diameter, BLADE.sections)
    if (table := inputs.case.rules.blade.sections) is not None:
        if table["radius_ratio"][0] > 0.6 or table["radius_ratio"][-1] < 0.9:
            needs += (f"{BLADE.sections} (from 0.6R to at least 0.9R)",)
        if spindle_axis and "leading_part" not in table:
            needs += (f"{BLADE.sections} (with leading_part)",)
    return needs


def read_blade_outline(inputs: Inputs) -> BladeOutline:
    """The blade's expanded outline."""
    table, radius = inputs.need(BLADE.sections), inputs.need(PROPELLER.diameter) / 2
    return BladeOutline(
        radius=radius, stations=table["radius_ratio"], chords=table["chord"], leading_parts=table.get("leading_part")
    )
