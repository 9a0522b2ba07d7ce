"""The types of keys that hold a quantity. Each reads any unit of its kind, and holds SI."""

from typing import Annotated

from icemill.cases.schema.fields import Unit
from icemill.cases.schema.types import Held
from icemill.cases.units import Kind

Angle = Annotated[Held[float], Unit(Kind.ANGLE)]
AngularRate = Annotated[Held[float], Unit(Kind.ANGULAR_RATE)]
Area = Annotated[Held[float], Unit(Kind.AREA)]
Damping = Annotated[Held[float], Unit(Kind.DAMPING)]
Density = Annotated[Held[float], Unit(Kind.DENSITY)]
Flexibility = Annotated[Held[float], Unit(Kind.FLEXIBILITY)]
Force = Annotated[Held[float], Unit(Kind.FORCE)]
FractureToughness = Annotated[Held[float], Unit(Kind.FRACTURE_TOUGHNESS)]
Frequency = Annotated[Held[float], Unit(Kind.FREQUENCY)]
Gd2 = Annotated[Held[float], Unit(Kind.GD2)]
Inertia = Annotated[Held[float], Unit(Kind.INERTIA)]
Length = Annotated[Held[float], Unit(Kind.LENGTH)]
Mass = Annotated[Held[float], Unit(Kind.MASS)]
Power = Annotated[Held[float], Unit(Kind.POWER)]
Pressure = Annotated[Held[float], Unit(Kind.PRESSURE)]
AbsolutePressure = Annotated[Held[float], Unit(Kind.ABSOLUTE_PRESSURE)]
SectionModulus = Annotated[Held[float], Unit(Kind.SECTION_MODULUS)]
ShaftSpeed = Annotated[Held[float], Unit(Kind.SHAFT_SPEED)]
Speed = Annotated[Held[float], Unit(Kind.SPEED)]
Stiffness = Annotated[Held[float], Unit(Kind.STIFFNESS)]
Time = Annotated[Held[float], Unit(Kind.TIME)]
Torque = Annotated[Held[float], Unit(Kind.TORQUE)]
