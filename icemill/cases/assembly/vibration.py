"""A case as a plant in steady vibration, and the limits that its shafts are held to."""

from typing import NamedTuple

from icemill.cases.assembly.engine import read_engine
from icemill.cases.assembly.power import drive_tables
from icemill.cases.assembly.propulsion import drive_keys, read_drives
from icemill.cases.assembly.shaftline import read_shaftline, shaftline_keys
from icemill.cases.inputs import Inputs
from icemill.dynamics.frequency.harmonic_plant import HarmonicPlant
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.referral import refer
from icemill.rules.vibration_limits import (
    FORM_FACTORS,
    HIGHEST_SPEED_RATIO,
    PROPELLER_SHAFT_FEATURES,
    counted_strength,
)

LOWEST_SPEED = "torsion.vibration.lowest_speed"
_USUAL_FEATURES = {"propeller shaft": "propeller end", "thrust shaft": "thrust collar"}


class ShaftSteel(NamedTuple):
    """The tensile strength that the rule counts, and the factor c_K."""

    strength: float
    form_factor: float


def vibration_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_harmonic_plant` needs."""
    return (*shaftline_keys(inputs), *drive_keys(inputs, limited=False), "propeller.nominal_speed", "propeller.blades")


def read_harmonic_plant(inputs: Inputs) -> HarmonicPlant:
    """The line, its drives and engines, and the propeller's excitation."""
    inputs.require(*vibration_keys(inputs))
    plant = HarmonicPlant(
        line=refer(read_shaftline(inputs)),
        drives=read_drives(inputs, limited=False),
        engines=tuple(read_engine(inputs, table) for table in drive_tables(inputs)),
        nominal_speed=inputs.number("propeller.nominal_speed"),
        blades=inputs.integer("propeller.blades"),
        blade_excitation=tuple(
            inputs.number(f"torsion.vibration.{name}") for name in ("blade_excitation", "second_blade_excitation")
        ),
        drive_damping=inputs.flag("torsion.vibration.drive_damping"),
    )
    if not plant.line.segments:
        raise inputs.fault("shaftline.spring", "missing; a line with no spring is rigid, and does not vibrate")
    if plant.nominal_torque <= 0:
        drawn = plant.line.take_off_torque * plant.nominal_speed
        raise inputs.fault("drive.power", f"it must be more than the {drawn / 1e3:.6g} kW of the power take-offs")
    return plant


def read_speed_range(inputs: Inputs) -> tuple[float, float]:
    """The propeller speeds to examine: from the lowest of the operating range to 105 % of nominal."""
    nominal = inputs.number("propeller.nominal_speed")
    lowest = inputs.number(LOWEST_SPEED, nominal / 5, "a fifth of the nominal speed")
    if lowest > nominal:
        raise inputs.fault(LOWEST_SPEED, "it is above propeller.nominal_speed; give it at the propeller's speed")
    return lowest, HIGHEST_SPEED_RATIO * nominal


def behind_coupling(inputs: Inputs, line: Line, mass: str) -> bool:
    """Whether a flexible coupling carries this mass's torque to the propeller. One on another branch does not."""
    carries = zip(line.segments, line.transmission[:, line.nodes[mass]], strict=True)
    on_the_way = {segment.spring for segment, share in carries if share}
    springs = read_shaftline(inputs).springs
    return any(spring.role == "coupling" or spring.curve for spring in springs if spring.name in on_the_way)


def has_stress_limits(inputs: Inputs, index: int) -> bool:
    """Whether τ_C and τ_T cover this kind of spring. A crankshaft's limits are its maker's."""
    return inputs.text(f"shaftline.spring.{index}.kind") not in ("crankshaft", "coupling", "damper")


def read_shaft_steel(inputs: Inputs, index: int, *, at_propeller: bool) -> ShaftSteel | None:
    """What the stress limits of a spring rest on. None without a tensile strength, or if they do not cover it."""
    part = f"shaftline.spring.{index}"
    if not has_stress_limits(inputs, index) or not inputs.given(f"{part}.tensile_strength"):
        return None
    return shaft_steel(
        inputs,
        part,
        tensile_strength=inputs.number(f"{part}.tensile_strength"),
        alloy_steel=inputs.flag(f"{part}.alloy_steel"),
        at_propeller=at_propeller,
        feature_key=f"{part}.design_feature",
    )


def shaft_steel(
    inputs: Inputs, spring: str, *, tensile_strength: float, alloy_steel: bool, at_propeller: bool, feature_key: str
) -> ShaftSteel:
    """The same for a given steel, in the spring whose table is ``spring``."""
    kind = inputs.text(f"{spring}.kind")
    if kind == "shaft" and at_propeller:
        kind = "propeller shaft"
    feature = inputs.value(feature_key, _USUAL_FEATURES.get(kind, "flange"), f"usual in this {kind}")
    propeller_shaft = kind == "propeller shaft" or feature in PROPELLER_SHAFT_FEATURES
    strength = counted_strength(tensile_strength, alloy_steel=alloy_steel, propeller_shaft=propeller_shaft)
    if not isinstance(feature, str) and feature > 1:
        raise inputs.fault(feature_key, f"found {feature:g}; the factor c_K is at most 1")
    return ShaftSteel(strength, FORM_FACTORS[feature] if isinstance(feature, str) else feature)
