"""A case's ice class, and its propeller as the class rules see it."""

from icemill.cases.assembly.given import given
from icemill.cases.assembly.propeller import PITCH_KEYS, read_pitch_ratio
from icemill.cases.inputs import Inputs
from icemill.rules.classes import ICE_CLASSES, IceClass, design_class
from icemill.rules.ice_torque import assumed_bollard_speed, max_ice_torque
from icemill.rules.load_count import load_count, position_matters
from icemill.rules.working import Given, Working


def read_stated_class(inputs: Inputs) -> IceClass:
    """The ship's ice class, as the case states it."""
    return ICE_CLASSES[inputs.text("rules.ice_class")]


def ice_class_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_ice_class` needs."""
    stated = ICE_CLASSES.get(inputs.case.rules.ice_class or "")
    return ("rules.ice_class", "propeller.diameter") if stated and stated.least_tip_depth else ("rules.ice_class",)


def read_ice_class(inputs: Inputs) -> IceClass:
    """The class that the plant is designed to: the stated one, or IA for a shallow propeller of IB or IC."""
    inputs.require(*ice_class_keys(inputs))
    stated = read_stated_class(inputs)
    if stated.least_tip_depth is None:
        return stated
    diameter, depth = inputs.number("propeller.diameter"), read_depth(inputs)
    designed = design_class(stated, diameter=diameter, depth=depth)
    if designed is not stated:
        found = (
            f"the propeller's top is {depth - diameter / 2:.3g} m deep"
            if inputs.given("propeller.depth")
            else "left out, so the propeller's top is taken to lie at the waterline"
        )
        inputs.warn(
            f"propeller.depth: {found}. {stated.name} needs {stated.least_tip_depth:g} m over it, "
            f"so the plant is designed as {designed.name}."
        )
    return designed


def read_depth(inputs: Inputs) -> Given:
    """The shaft's depth h₀ below the lower ice waterline."""
    radius = inputs.number("propeller.diameter") / 2
    depth = given(inputs, "propeller.depth", radius, "half the diameter")
    if depth < radius * (1 - 1e-9):
        inputs.warn(
            f"propeller.depth: {depth:g} m is less than the radius of {radius:g} m. "
            "The rules require the propeller to be fully submerged at the lower ice waterline."
        )
    return depth


def has_controllable_pitch(inputs: Inputs) -> bool:
    """Whether the propeller's pitch is controllable."""
    return inputs.text("propeller.pitch_control") == "controllable"


def has_diesel(inputs: Inputs) -> bool:
    """Whether a diesel drives the propeller."""
    return inputs.text("drive.kind") == "diesel"


def ice_torque_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_max_ice_torque` needs."""
    keys = ["rules.ice_class", "propeller.diameter", "propeller.hub_diameter", PITCH_KEYS]
    if not inputs.given("propeller.bollard_speed"):
        keys.append("propeller.nominal_speed")
        if inputs.case.drive.kind == "diesel":
            keys.append("propeller.pitch_control")
    return tuple(keys)


def read_rule_bollard_speed(inputs: Inputs) -> Given:
    """The speed in Q_max: the stated bollard speed, or the rules' default. It is never estimated from curves."""
    if inputs.given("propeller.bollard_speed"):
        return given(inputs, "propeller.bollard_speed")
    nominal, diesel = inputs.number("propeller.nominal_speed"), has_diesel(inputs)
    speed = assumed_bollard_speed(nominal, controllable_pitch=diesel and has_controllable_pitch(inputs), diesel=diesel)
    share = "" if speed == nominal else f"{speed / nominal:g} of "
    return given(inputs, "propeller.bollard_speed", speed, f"in Q_max only: {share}the nominal speed")


def read_max_ice_torque(inputs: Inputs, speed: float | None = None) -> Working:
    """Q_max at the rules' bollard speed, or at another propeller ``speed`` in rad/s."""
    inputs.require(*ice_torque_keys(inputs))
    pitch_key = "propeller.pitch_ratio"
    return max_ice_torque(
        read_ice_class(inputs),
        diameter=given(inputs, "propeller.diameter"),
        hub_diameter=given(inputs, "propeller.hub_diameter"),
        pitch_ratio=Given(read_pitch_ratio(inputs), pitch_key, default=not inputs.given(pitch_key)),
        speed=read_rule_bollard_speed(inputs) if speed is None else speed,
        ducted=inputs.flag("propeller.ducted"),
    )


def load_count_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_load_count` needs."""
    keys = ("rules.ice_class", "propeller.diameter", "propeller.nominal_speed")
    case = inputs.case
    stated = ICE_CLASSES.get(case.rules.ice_class or "")
    if stated and not position_matters(stated, pulling=case.propeller.pulling, stern_first=case.rules.stern_first):
        return keys
    return (*keys, "propeller.position")


def read_load_count(inputs: Inputs) -> Working:
    """N_ice, the number of ice loads on one blade in the ship's life."""
    inputs.require(*load_count_keys(inputs))
    return load_count(
        read_ice_class(inputs),
        diameter=given(inputs, "propeller.diameter"),
        nominal_speed=given(inputs, "propeller.nominal_speed"),
        depth=read_depth(inputs),
        position=inputs.optional_text("propeller.position"),
        pulling=inputs.flag("propeller.pulling"),
        azimuthing=inputs.flag("propeller.azimuthing"),
        stern_first=inputs.flag("rules.stern_first"),
        icebreaker=inputs.flag("rules.icebreaker"),
    )
