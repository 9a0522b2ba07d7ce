"""The [propeller] and [rules] tables."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from icemill.cases.schema import si
from icemill.cases.schema.fields import Choice
from icemill.cases.schema.figure_tables import Figures, FigureTable, Tabulated, curve
from icemill.cases.schema.keys import Usual
from icemill.cases.schema.table import Table, key, subtable
from icemill.cases.schema.types import Flag, Fraction, Held, Integer, Maybe, Number, Text
from icemill.cases.tables import Column
from icemill.cases.units import Kind
from icemill.errors import Fault
from icemill.models.constants import DEGREE, RPM
from icemill.rules.materials import find_material

PitchControl = Annotated[
    Held[Literal["fixed", "controllable"]],
    Choice(also={"fixed": ["FP", "FPP", "fixed pitch"], "controllable": ["CP", "CPP", "controllable pitch"]}),
]
Position = Annotated[Held[Literal["centre", "wing", "bow"]], Choice(also={"centre": ["centreline"], "wing": ["side"]})]
_USUAL_SPEED = Usual(30, 1200, "rpm", RPM, "was rev/s written as rpm?", "was rpm written as rad/s or Hz?")
Profile = Annotated[Held[Literal["blunt", "sharp", "section"] | float], Choice(also={"section": ["computed"]})]
OpenWater = Annotated[
    Tabulated,
    FigureTable(
        Column("J", Kind.NUMBER, aliases=("advance ratio", "advance coefficient")),
        Column("KT", Kind.NUMBER, aliases=("K_T", "thrust coefficient")),
        Column("KQ", Kind.NUMBER, aliases=("K_Q", "torque coefficient")),
        increasing="J",
        not_negative=("J",),
    ),
]
FourQuadrant = Annotated[
    Tabulated,
    FigureTable(
        Column("beta", Kind.ANGLE, aliases=("β", "advance angle", "angle")),
        Column("CT", Kind.NUMBER, aliases=("C_T", "CT*", "thrust coefficient")),
        Column("CQ", Kind.NUMBER, aliases=("C_Q", "CQ*", "torque coefficient")),
        increasing="beta",
        min_rows=8,
    ),
]
Combinator = Annotated[Tabulated, curve(Column("power", Kind.POWER), Column("speed", Kind.SHAFT_SPEED))]


class Propeller(Table):
    """The propeller: its shape, where it sits, and how it behaves in water."""

    alternatives = (("entrained_inertia", "entrained_share"),)
    usual: ClassVar = {
        "diameter": Usual.metres(0.4, 12),
        "blade_thickness": Usual.metres(0.004, 0.4),
        "depth": Usual.metres(0.2, 25),
        "area_ratio": Usual(0.25, 1.3, if_low="is it the area of one blade?"),
        "pitch_ratio": Usual(0.35, 2, if_high="is it the pitch, and not pitch over diameter?"),
        "profile": Usual(0.4, 1.5, if_low="blunt is 1 and sharp 0.8", if_high="is it a percentage?"),
        "nominal_speed": _USUAL_SPEED,
        "bollard_speed": _USUAL_SPEED,
        "archer_number": Usual(15, 60, if_low="is it a damping ratio?"),
    }

    diameter: Maybe[si.Length] = key("Propeller diameter, D.", gt=0)
    hub_diameter: Maybe[si.Length] = key("Hub diameter at the propeller plane, d.", gt=0)
    blades: Maybe[Integer] = key("Number of blades, Z.", ge=2, le=12)
    area_ratio: Maybe[Number] = key("Expanded blade area over disc area, EAR.", gt=0, le=2)
    pitch_ratio: Maybe[Number] = key("Pitch at 0.7R over diameter, at bollard.", gt=0, le=3)
    free_running_pitch_ratio: Maybe[Number] = key(
        "A controllable propeller's pitch ratio when running free. If `pitch_ratio` is left out, 0.7 of this is taken.",
        gt=0,
        le=3,
    )
    pitch_control: Maybe[PitchControl] = key("Fixed or controllable pitch.")
    combinator: Combinator = key(
        "A controllable propeller's speed against the power ordered. By default it is nominal."
    )
    pitch_rate: Number = key("The most pitch ratio that the load controller sheds in a second.", 0.05, gt=0, le=1)
    least_angle_of_attack: si.Angle = key(
        "The load controller keeps this angle of attack at 0.8R while the blades mill ice.", 8 * DEGREE, ge=0, le=0.7
    )
    ducted: Flag = key("Whether the propeller turns in a nozzle.", False)
    reversing: Maybe[Flag] = key("Whether the propeller can turn astern. By default, one with fixed pitch can.")

    profile: Profile = key(
        "Shape of the leading edge, or its factor k_profile: 1 blunt, 0.8 sharp. `section` computes it from [blade].",
        "blunt",
    )
    blade_thickness: Maybe[si.Length] = key("Greatest thickness of the blade section at 0.8R.", gt=0)
    chord_07: Maybe[si.Length] = key("Chord of the blade at 0.7R, for the spindle torque.", gt=0)
    mean_chord_ratio: Number = key("Mean chord over propeller radius, c_mean, for the backward blade force.", 1.0, gt=0)
    chord_095: Maybe[si.Length] = key("Chord of the blade at 0.95R, for the forward blade force.", gt=0)
    forward_force_factor: Maybe[Number] = key("K_f. A transit records the forward blade force only with it.", gt=0)

    nominal_speed: Maybe[si.ShaftSpeed] = key("Propeller speed at rated power when running free.", gt=0)
    bollard_speed: Maybe[si.ShaftSpeed] = key(
        "Propeller speed at rated power at bollard. K_Q is scaled to match.", gt=0
    )
    bollard_thrust: Maybe[si.Force] = key("Thrust of this one propeller at bollard. K_T is scaled to match.", gt=0)
    nominal_thrust: Maybe[si.Force] = key(
        "Thrust when running free, from which the rules estimate bollard thrust.", gt=0
    )
    open_water: OpenWater = key(
        "Open-water curves, with K_Q itself and not 10 K_Q. By default, the B-series or Ka 4-70 in nozzle 19A."
    )
    four_quadrant: FourQuadrant = key(
        "C_T and C_Q against the advance angle β, round the whole circle. By default, from the B-series."
    )
    thrust_factor: Number = key(
        "Factor on K_T, applied after any match to `bollard_thrust`. A sharp profile gains about 4 %.", 1.0, gt=0, le=2
    )

    depth: Maybe[si.Length] = key(
        "Depth of the shaft below the lower ice waterline. By default, half the diameter.", gt=0
    )
    setback: si.Length = key("Distance from the waterline's leading end to the propeller.", 0.0, ge=0)
    position: Maybe[Position] = key("Where the propeller sits on the ship.")
    pulling: Flag = key("Whether the propeller leads its pod.", False)
    azimuthing: Flag = key("Whether the unit turns about a vertical axis.", False)

    entrained_inertia: Maybe[si.Inertia] = key("Inertia of entrained water, added to the propeller's mass.", ge=0)
    entrained_share: Maybe[Fraction] = key("Entrained water as a share of the propeller's dry inertia.", ge=0, le=2)
    archer_number: Maybe[Number] = key(
        "Propeller damping as an Archer number, usually 25 to 35. The water torque's own slope is 19.1 of it.", gt=0
    )
    add_water_damping: Flag = key(
        "Whether the water torque's slope, 2Q/ω, is added to a damping that the propeller's mass has of its own.", False
    )

    def faults(self) -> Iterator[Fault]:
        if self.diameter and self.hub_diameter and self.hub_diameter >= self.diameter:
            yield Fault(
                "hub_diameter",
                f"found {self.hub_diameter:g} m; it must be less than propeller.diameter, which is {self.diameter:g} m",
            )
        if self.has("forward_force_factor") and not self.has("chord_095"):
            yield Fault.missing("chord_095", "the forward blade force needs it beside forward_force_factor")
        if self.has("free_running_pitch_ratio") and self.pitch_control == "fixed":
            yield Fault("free_running_pitch_ratio", "a fixed propeller has only one pitch; give it as pitch_ratio")


_POLAR = {f"PC{number}": [f"Polar Class {number}"] for number in range(1, 8)}
_BALTIC = {"IA Super": ["1A Super", "IAS", "1AS"], "IA": ["1A"], "IB": ["1B"], "IC": ["1C"]}
IceClass = Annotated[Held[str], Choice(*_POLAR, *_BALTIC, also=_POLAR | _BALTIC)]
Sections = Annotated[
    Tabulated,
    FigureTable(
        Column("radius_ratio", Kind.NUMBER, aliases=("r/R",)),
        Column("chord", Kind.LENGTH),
        Column("thickness", Kind.LENGTH, required=False),
        Column("leading_part", Kind.LENGTH, required=False),
        increasing="radius_ratio",
        not_negative=("radius_ratio", "chord", "thickness"),
        min_rows=1,
    ),
]


class RuleBlade(Table):
    """The blade's material and shape, as the rules' loads and checks need them."""

    material: Maybe[Text] = key("A standard material by name, such as CU3 or 13Cr4Ni.")
    yield_strength: Maybe[si.Pressure] = key(
        "Least proof stress σ_0.2 on the drawing. By default, the material's.", gt=0
    )
    tensile_strength: Maybe[si.Pressure] = key(
        "Least tensile strength σ_u on the drawing. By default, the material's.", gt=0
    )
    sections: Sections = key(
        "Cylindrical sections from the root, just outside its fillet, to the tip. `thickness` is needed up to 0.5R. "
        "`leading_part` runs from the leading edge to the spindle axis, and gives the spindle torques."
    )

    def faults(self) -> Iterator[Fault]:
        if self.material is not None:
            try:
                find_material(self.material)
            except ValueError as error:
                yield Fault("material", str(error))
        if self.sections is not None:
            yield from (Fault("sections", message) for message in _section_faults(self.sections))


def _section_faults(sections: Figures) -> Iterator[str]:
    stations = sections["radius_ratio"]
    if stations[-1] > 1:
        yield f"radius_ratio reaches {stations[-1]:g}; it is r/R, so at most 1"
        return
    thicknesses = sections.get("thickness", (None,) * len(stations))
    for row, (station, chord, thickness) in enumerate(zip(stations, sections["chord"], thicknesses, strict=True), 1):
        if station < 1 and 0 in (chord, thickness):
            yield f"row {row} has a chord or thickness of zero; only the tip may"
        elif station < 1 and thickness is not None and thickness >= chord:
            yield f"row {row} is {thickness:g} m thick, with a chord of {chord:g} m; check the units and column order"
    if None in sections.get("leading_part", ()):
        yield "leading_part is missing in some rows; give it in all of them, or in none"


class Rules(Table):
    """The ice class, and how the ship is run."""

    ice_class: Maybe[IceClass] = key("A polar class or a Finnish-Swedish ice class.")
    icebreaker: Flag = key("Whether the ship has an icebreaker notation.", False)
    stern_first: Flag = key("Whether the ship is run stern first in ice.", False)
    blade: RuleBlade = subtable(RuleBlade)
