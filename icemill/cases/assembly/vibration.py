"""A case as a plant in steady vibration, and the limits that its shafts are held to."""

from typing import NamedTuple

from icemill.cases import schema
from icemill.cases.assembly import shaftline
from icemill.cases.assembly.engine import read_engine
from icemill.cases.assembly.propulsion import drive_keys, read_drives
from icemill.cases.inputs import KEY, Inputs, Keys
from icemill.dynamics.frequency.vibration import ExcitedLine
from icemill.dynamics.structure.line import Line, refer
from icemill.rules.vibration_limits import FORM_FACTORS, HIGHEST_SPEED_RATIO, PROPELLER_SHAFT_FEATURES, counted_strength

_USUAL_FEATURES = {"propeller shaft": "propeller end", "thrust shaft": "thrust collar"}


class ShaftSteel(NamedTuple):
    """The tensile strength that the rule counts, and the factor c_K."""

    strength: float
    form_factor: float


def vibration_keys(inputs: Inputs) -> Keys:
    propeller = KEY.propeller.nominal_speed, KEY.propeller.blades
    return (*shaftline.shaftline_keys(inputs), *drive_keys(inputs, limited=False), *propeller)


def read_excited_line(inputs: Inputs) -> ExcitedLine:
    inputs.require(*vibration_keys(inputs))
    vibration = inputs.read.torsion.vibration
    excited = ExcitedLine(
        line=refer(shaftline.read_shaftline(inputs)),
        drives=read_drives(inputs, limited=False),
        engines=tuple(read_engine(inputs, drive) for drive in shaftline.drive_tables(inputs)),
        nominal_speed=inputs.need(KEY.propeller.nominal_speed),
        blades=inputs.need(KEY.propeller.blades),
        blade_excitation=(vibration.blade_excitation, vibration.second_blade_excitation),
        drive_damping=vibration.drive_damping,
    )
    if not excited.line.segments:
        raise inputs.absent(KEY.shaftline.spring, "a line with no spring is rigid, and does not vibrate")
    shaftline.require_power_beyond_take_offs(inputs, excited.line.take_off_torque * excited.nominal_speed)
    return excited


def read_speed_range(inputs: Inputs) -> tuple[float, float]:
    """The propeller speeds to examine: from the lowest of the operating range to 105 % of nominal."""
    nominal, key = inputs.need(KEY.propeller.nominal_speed), KEY.torsion.vibration.lowest_speed
    lowest = inputs.need(key, nominal / 5, "a fifth of the nominal speed")
    if lowest > nominal:
        raise inputs.fault(key, "it is above propeller.nominal_speed; give it at the propeller's speed")
    return lowest, HIGHEST_SPEED_RATIO * nominal


def behind_coupling(inputs: Inputs, line: Line, mass: str) -> bool:
    """Whether a flexible coupling carries this mass's torque to the propeller. One on another branch does not."""
    carries = zip(line.segments, line.transmission[:, line.nodes[mass]], strict=True)
    on_the_way = {segment.spring for segment, share in carries if share}
    springs = shaftline.read_shaftline(inputs).springs
    return any(spring.role == "coupling" or spring.curve for spring in springs if spring.name in on_the_way)


def has_stress_limits(inputs: Inputs, spring: schema.Spring) -> bool:
    """Whether τ_C and τ_T cover the kind of spring that has these keys. A crankshaft's limits are its maker's."""
    return inputs.get(spring.kind) not in ("crankshaft", "coupling", "damper")


def read_shaft_steel(inputs: Inputs, spring: schema.Spring, *, at_propeller: bool) -> ShaftSteel | None:
    """What the stress limits of a spring rest on. None without a tensile strength, or if they do not cover it."""
    if not has_stress_limits(inputs, spring) or (strength := inputs.get(spring.tensile_strength)) is None:
        return None
    alloy, feature = inputs.get(spring.alloy_steel), spring.design_feature
    return shaft_steel(
        inputs, spring, tensile_strength=strength, alloy_steel=alloy, at_propeller=at_propeller, feature_key=feature
    )


def shaft_steel(
    inputs: Inputs,
    spring: schema.Spring,
    *,
    tensile_strength: float,
    alloy_steel: bool,
    at_propeller: bool,
    feature_key: str | float | None,
) -> ShaftSteel:
    feature, kind = read_feature(inputs, spring, feature_key, at_propeller=at_propeller)
    strength = counted_strength(tensile_strength, alloy_steel=alloy_steel, propeller_shaft=kind == "propeller shaft")
    return ShaftSteel(strength, FORM_FACTORS[feature] if isinstance(feature, str) else feature)


def read_feature(
    inputs: Inputs, spring: schema.Spring, key: str | float | None, *, at_propeller: bool
) -> tuple[str | float, str]:
    """The design feature or c_K at ``key``, and the kind of shaft that the rule takes it for."""
    kind: str = inputs.get(spring.kind)
    if kind == "shaft" and at_propeller:
        kind = "propeller shaft"
    feature = inputs.need(key, _USUAL_FEATURES.get(kind, "flange"), f"usual in this {kind}")
    if not isinstance(feature, str) and feature > 1:
        raise inputs.fault(key, f"found {feature:g}; the factor c_K is at most 1")
    return feature, "propeller shaft" if feature in PROPELLER_SHAFT_FEATURES else kind
