"""A thruster's body and steering gear."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from icemill.cases.schema.components.common import Metal, repeated
from icemill.cases.schema.fields import (
    REQUIRED,
    AngularRate,
    Fault,
    Flag,
    Force,
    Fraction,
    Frequency,
    Length,
    Number,
    Pressure,
    SectionModulus,
    ShaftSpeed,
    Table,
    Text,
    Time,
    Torque,
    choice,
    key,
)

Load = Annotated[
    Literal["ice", "blade failure", "normal", "crash stop"], choice("ice", "blade failure", "normal", "crash stop")
]
Member = Annotated[Literal["body", "hull support"], choice("body", "hull support", aliases={"primary": "body"})]
Mesh = Annotated[Literal["coarse", "fine", "fine beside a weld"], choice("coarse", "fine", "fine beside a weld")]
Grade = Annotated[Literal["A", "B", "D", "E", "AH", "DH", "EH"], choice("A", "B", "D", "E", "AH", "DH", "EH")]
Ends = Annotated[Literal["fixed", "simply supported"], choice("fixed", "simply supported")]
SteeringKind = Annotated[Literal["hydraulic", "electric"], choice("hydraulic", "electric")]


class GlobalMode(Table):
    """A global natural frequency of the unit in water."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    frequency: Frequency | None = key("The natural frequency.", gt=0)
    magnification: Number = key("C_DM, for the resonant load.", 5.0, ge=1)
    resonant_stress: Pressure | None = key("Nominal stress under the resonant load, if the margin is not kept.", gt=0)


class Stress(Metal):
    """A von Mises stress from your finite-element model. The material is by default the body's."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    stress: Pressure | None = key("The stress.", gt=0)
    load: Load = key("The load that causes it.", REQUIRED)
    member: Member = key("Where it is.", "body")
    concentration: Flag = key("Whether the body's stress under ice is a local peak, rather than nominal.", False)
    mesh: Mesh = key("The mesh, for a hull support or for a load that is not ice.", "coarse")


class Panel(Metal):
    """What plates and stiffeners share. The material is by default the body's."""

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (("pressure", "load_case"),)

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    pressure: Pressure | None = key("Design pressure, P.", gt=0)
    load_case: Text | None = key('The load case whose pressure it takes, such as "T5a", in place of `pressure`.')
    spacing: Length | None = key("Spacing of the stiffeners, s, which is a panel's shorter side.", gt=0)
    span: Length | None = key("Span of the stiffeners, ℓ, which is a flat panel's longer side.", gt=0)


class Plate(Panel):
    """A panel of the shell."""

    alternatives = (*Panel.alternatives, ("span", "radius"))

    thickness: Length | None = key("Its thickness.", gt=0)
    radius: Length | None = key("Radius of a curved plate, in place of `span`.", gt=0)
    grade: Grade | None = key("Its steel grade.")
    web_thickness: Length | None = key("Thickness of the internal webs behind it, if it has any.", gt=0)


class Stiffener(Panel):
    """A stiffener of the shell."""

    ends: Ends = key("How its ends are held.", "simply supported")
    modulus: SectionModulus | None = key("Its section modulus, with the attached plating.", gt=0)
    web_height: Length | None = key("Height of its web.", gt=0)
    web_thickness: Length | None = key("Thickness of its web.", gt=0)


class ThrusterBody(Metal):
    """The strength of a pod or geared thruster. Its shape is in `thruster`."""

    half_power_speed: ShaftSpeed | None = key("Lowest propeller speed at half power. By default, from bollard.", gt=0)
    draught: Length | None = key("Draught, for flat plating. By default, the ship's.", gt=0)
    slewing_capacity: Force | None = key("Ice force on the unit that the slewing bearing and its bolts carry.", gt=0)
    mode: tuple[GlobalMode, ...] = key("The global natural frequencies.", ())
    stress: tuple[Stress, ...] = key("Your finite-element stresses.", ())
    plate: tuple[Plate, ...] = key("The shell plating.", ())
    stiffener: tuple[Stiffener, ...] = key("The stiffeners.", ())

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        for part in ("mode", "plate", "stiffener"):
            yield from repeated(part, [entry.name for entry in getattr(self, part) or ()])
        yield from repeated("stress", [entry.name and f"{entry.name}, {entry.load}" for entry in self.stress or ()])


class SteeringGear(Table):
    """A thruster's steering gear."""

    kind: SteeringKind | None = key("What drives it.")
    rate: AngularRate | None = key("Its rate of turn.", gt=0)
    alternative_rate: AngularRate | None = key("Its rate of turn on the alternative power supply.", gt=0)
    brake_torque: Torque | None = key("Torque about the steering axis that its brakes hold.", gt=0)
    working_pressure: Pressure | None = key("Largest working pressure, if hydraulic.", gt=0)
    design_pressure: Pressure | None = key("Design pressure, if hydraulic.", gt=0)
    relief_pressure: Pressure | None = key("Setting of the relief valves, if hydraulic.", gt=0)
    relief_rate: AngularRate | None = key("Rate of a forced turn whose flow the relief valves pass.", gt=0)
    overload: Fraction | None = key("Short-time torque over rated torque, if electric.", gt=0, le=10)
    overload_time: Time | None = key("How long it gives that torque.", gt=0)
