"""What the tables of a case are made of.

::

    class Hub(Table):
        '''The first paragraph of a docstring goes into the reference.'''

        diameter: Length | None = key("Outer diameter.", gt=0)
        bolts: Integer = key("Number of bolts.", 8, ge=3)
        fit: Annotated[str, choice("keyless", "keyed")] = key("How it is fixed.", "keyless")
        pin: tuple[Pin, ...] = key("The fitted pins.", ())
        seal: Seal = subtable(Seal, "The blade seal.")
"""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field

from icemill.cases.schema.figure_tables import Figures, figures
from icemill.cases.schema.values import SI, TrueOrFalse, Unit, WholeNumber, Words, choice
from icemill.cases.tables import Column
from icemill.cases.units import Kind
from icemill.errors import Fault

__all__ = [
    "REQUIRED",
    "SI",
    "Acceleration",
    "Angle",
    "AngularRate",
    "Area",
    "Column",
    "Damping",
    "Density",
    "Fault",
    "Figures",
    "Flag",
    "Flexibility",
    "Force",
    "ForcePerLength",
    "Fraction",
    "FractureToughness",
    "Frequency",
    "Gd2",
    "Inertia",
    "Integer",
    "Kind",
    "Length",
    "Mass",
    "Number",
    "Power",
    "Pressure",
    "SectionModulus",
    "ShaftSpeed",
    "Speed",
    "Stiffness",
    "Table",
    "Text",
    "Time",
    "Torque",
    "Unit",
    "Volume",
    "choice",
    "figures",
    "key",
    "subtable",
]  # fmt: skip

Number = Annotated[float, Unit(Kind.NUMBER)]
Fraction = Annotated[float, Unit(Kind.FRACTION)]
Integer = Annotated[int, WholeNumber()]
Flag = Annotated[bool, TrueOrFalse()]
Text = Annotated[str, Words()]

Acceleration = Annotated[float, Unit(Kind.ACCELERATION)]
Angle = Annotated[float, Unit(Kind.ANGLE)]
AngularRate = Annotated[float, Unit(Kind.ANGULAR_RATE)]
Area = Annotated[float, Unit(Kind.AREA)]
Damping = Annotated[float, Unit(Kind.DAMPING)]
Density = Annotated[float, Unit(Kind.DENSITY)]
Flexibility = Annotated[float, Unit(Kind.FLEXIBILITY)]
Force = Annotated[float, Unit(Kind.FORCE)]
ForcePerLength = Annotated[float, Unit(Kind.FORCE_PER_LENGTH)]
FractureToughness = Annotated[float, Unit(Kind.FRACTURE_TOUGHNESS)]
Frequency = Annotated[float, Unit(Kind.FREQUENCY)]
Gd2 = Annotated[float, Unit(Kind.GD2)]
Inertia = Annotated[float, Unit(Kind.INERTIA)]
Length = Annotated[float, Unit(Kind.LENGTH)]
Mass = Annotated[float, Unit(Kind.MASS)]
Power = Annotated[float, Unit(Kind.POWER)]
Pressure = Annotated[float, Unit(Kind.PRESSURE)]
SectionModulus = Annotated[float, Unit(Kind.SECTION_MODULUS)]
ShaftSpeed = Annotated[float, Unit(Kind.SHAFT_SPEED)]
Speed = Annotated[float, Unit(Kind.SPEED)]
Stiffness = Annotated[float, Unit(Kind.STIFFNESS)]
Time = Annotated[float, Unit(Kind.TIME)]
Torque = Annotated[float, Unit(Kind.TORQUE)]
Volume = Annotated[float, Unit(Kind.VOLUME)]

REQUIRED: Any = ...


class Table(BaseModel):
    """One table of the case file, with its values in SI."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys that say one thing in different ways. A file may give one of each; an override replaces it."""

    def has(self, name: str) -> bool:
        """Whether the user gave this field."""
        return name in self.__pydantic_fields_set__

    def faults(self) -> Iterator[Fault]:
        """Faults that lie between keys, named relative to this table.

        This also runs on a table with faulty values, so that all faults are reported together. Such a value is None.
        """
        return iter(())

    def doubts(self) -> Iterator[Fault]:
        """Values that are valid but implausible, named relative to this table. Each becomes a warning."""
        return iter(())


def key(description: str, default: Any = None, **limits: Any) -> Any:
    """A key with its description and its default in SI: None if it has no constant one, or `REQUIRED`.

    ``limits`` are those of `pydantic.Field`, in SI: ``gt``, ``ge``, ``lt``, ``le``, ``max_length``; also ``alias``.
    """
    return Field(default, description=description, **limits)


def subtable(table: type[Table], description: str = "") -> Any:
    """A table that is always there, with all its keys left out if the file does not mention it."""
    return Field(default_factory=lambda: table.model_construct(), description=description or None)
