"""The [propeller] table."""

from collections.abc import Iterator
from typing import Annotated, Literal

from icemill.cases.schema.fields import (
    Column,
    Fault,
    Figures,
    Flag,
    Force,
    Fraction,
    Inertia,
    Integer,
    Kind,
    Length,
    Number,
    ShaftSpeed,
    Table,
    choice,
    figures,
    key,
)

PitchControl = Annotated[
    Literal["fixed", "controllable"],
    choice(
        "fixed",
        "controllable",
        aliases=dict.fromkeys(("FP", "FPP", "fixed pitch"), "fixed")
        | dict.fromkeys(("CP", "CPP", "controllable pitch"), "controllable"),
    ),
]
Position = Annotated[
    Literal["centre", "wing", "bow"], choice("centre", "wing", "bow", aliases={"centreline": "centre", "side": "wing"})
]
Profile = Annotated[
    Literal["blunt", "sharp", "section"] | float,
    choice("blunt", "sharp", "section", aliases={"computed": "section"}, or_number=True),
]
OpenWater = Annotated[
    Figures | None,
    figures(
        Column("J", Kind.NUMBER, aliases=("advance ratio", "advance coefficient")),
        Column("KT", Kind.NUMBER, aliases=("K_T", "thrust coefficient")),
        Column("KQ", Kind.NUMBER, aliases=("K_Q", "torque coefficient")),
        increasing="J",
        not_negative=("J",),
    ),
]


class Propeller(Table):
    """The propeller: its shape, where it sits, and how it behaves in water."""

    alternatives = (("entrained_inertia", "entrained_share"),)

    diameter: Length | None = key("Propeller diameter, D.", gt=0)
    hub_diameter: Length | None = key("Hub diameter at the propeller plane, d.", gt=0)
    blades: Integer | None = key("Number of blades, Z.", ge=2, le=12)
    area_ratio: Number | None = key("Expanded blade area over disc area, EAR.", gt=0, le=2)
    pitch_ratio: Number | None = key("Pitch at 0.7R over diameter, at bollard.", gt=0, le=3)
    free_running_pitch_ratio: Number | None = key(
        "A controllable propeller's pitch ratio when running free. If `pitch_ratio` is left out, 0.7 of this is taken.",
        gt=0,
        le=3,
    )
    pitch_control: PitchControl | None = key("Fixed or controllable pitch.")
    ducted: Flag = key("Whether the propeller turns in a nozzle.", False)
    reversing: Flag | None = key("Whether the propeller can turn astern. By default, one with fixed pitch can.")

    profile: Profile = key(
        "Shape of the leading edge, or its factor k_profile: 1 blunt, 0.8 sharp. `section` computes it from [blade].",
        "blunt",
    )
    blade_thickness: Length | None = key("Greatest thickness of the blade section at 0.8R.", gt=0)
    chord_07: Length | None = key("Chord of the blade at 0.7R, for the spindle torque.", gt=0)
    mean_chord_ratio: Number = key("Mean chord over propeller radius, c_mean, for the backward blade force.", 1.0, gt=0)
    chord_095: Length | None = key("Chord of the blade at 0.95R, for the forward blade force.", gt=0)
    forward_force_factor: Number | None = key("K_f. A transit records the forward blade force only with it.", gt=0)

    nominal_speed: ShaftSpeed | None = key("Propeller speed at rated power when running free.", gt=0)
    bollard_speed: ShaftSpeed | None = key("Propeller speed at rated power at bollard. K_Q is scaled to match.", gt=0)
    bollard_thrust: Force | None = key("Thrust of this one propeller at bollard. K_T is scaled to match.", gt=0)
    nominal_thrust: Force | None = key("Thrust when running free, from which the rules estimate bollard thrust.", gt=0)
    open_water: OpenWater = key(
        "Open-water curves, with K_Q itself and not 10 K_Q. By default, the B-series or Ka 4-70 in nozzle 19A."
    )
    thrust_factor: Number = key(
        "Factor on K_T, applied after any match to `bollard_thrust`. A sharp profile gains about 4 %.", 1.0, gt=0, le=2
    )

    depth: Length | None = key("Depth of the shaft below the lower ice waterline. By default, half the diameter.", gt=0)
    setback: Length = key("Distance from the waterline's leading end to the propeller.", 0.0, ge=0)
    position: Position | None = key("Where the propeller sits on the ship.")
    pulling: Flag = key("Whether the propeller leads its pod.", False)
    azimuthing: Flag = key("Whether the unit turns about a vertical axis.", False)

    entrained_inertia: Inertia | None = key("Inertia of entrained water, added to the propeller's mass.", ge=0)
    entrained_share: Fraction | None = key("Entrained water as a share of the propeller's dry inertia.", ge=0, le=2)
    archer_number: Number | None = key(
        "Propeller damping as an Archer number, usually 25 to 35. The water torque's own slope is 19.1 of it.", gt=0
    )

    def faults(self) -> Iterator[Fault]:
        if self.diameter and self.hub_diameter and self.hub_diameter >= self.diameter:
            yield Fault(
                "hub_diameter",
                f"found {self.hub_diameter:g} m; it must be less than propeller.diameter, which is {self.diameter:g} m",
            )
        if self.has("forward_force_factor") and not self.has("chord_095"):
            yield Fault("chord_095", "missing; the forward blade force needs it beside forward_force_factor")
        if self.has("free_running_pitch_ratio") and self.pitch_control == "fixed":
            yield Fault("free_running_pitch_ratio", "a fixed propeller has only one pitch; give it as pitch_ratio")
