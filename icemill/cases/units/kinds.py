"""The kinds of quantity that a key or a column can hold."""

from enum import Enum


class Kind(Enum):
    """A kind of quantity: its name in a message, its SI unit, and a value as a user would write it."""

    NUMBER = ("a plain number", "", "0.5")
    FRACTION = ("a fraction", "", "5 %")
    LENGTH = ("a length", "m", "4.5 m")
    AREA = ("an area", "m^2", "12 m^2")
    VOLUME = ("a volume", "m^3", "2 m^3")
    SECTION_MODULUS = ("a section modulus", "m^3", "5000 cm^3")
    SECOND_MOMENT = ("a second moment of area", "m^4", "80000 cm^4")
    MASS = ("a mass", "kg", "24000 t")
    DENSITY = ("a density", "kg/m^3", "900 kg/m^3")
    TIME = ("a time", "s", "2 s")
    ANGLE = ("an angle", "rad", "30 deg")
    SPEED = ("a speed", "m/s", "9 kn")
    ACCELERATION = ("an acceleration", "m/s^2", "9.81 m/s^2")
    SHAFT_SPEED = ("a shaft speed", "rad/s", "140 rpm")
    FREQUENCY = ("a frequency", "Hz", "12 Hz")
    ANGULAR_RATE = ("a rate of turn", "rad/s", "5 deg/s")
    ANGULAR_ACCELERATION = ("an angular acceleration", "rad/s^2", "10 rpm/s")
    RATE = ("a rate", "1/s", "0.5 1/s")
    FORCE = ("a force", "N", "800 kN")
    FORCE_PER_LENGTH = ("a force per length", "N/m", "50 kN/m")
    FORCE_PER_SPEED = ("a force per speed", "N*s/m", "20 kN/kn")
    FORCE_PER_SPEED_SQUARED = ("a force per speed squared", "N*s^2/m^2", "8 kN/(m/s)^2")
    FORCE_PER_VOLUME = ("a force per volume", "N/m^3", "1.2 kN/m^3")
    PRESSURE = ("a pressure or stress", "Pa", "500 MPa")
    FRACTURE_TOUGHNESS = ("a fracture toughness", "Pa*m^0.5", "150 kPa*m^0.5")
    TORQUE = ("a torque", "N*m", "600 kN*m")
    TORQUE_RATE = ("a torque per time", "N*m/s", "500 kN*m/s")
    ENERGY = ("an energy", "J", "50 kJ")
    POWER = ("a power", "W", "8775 kW")
    INERTIA = ("a moment of inertia", "kg*m^2", "12000 kg*m^2")
    GD2 = ("a GD²", "kg*m^2", "48000 kgf*m^2")
    STIFFNESS = ("a torsional stiffness", "N*m/rad", "130 MN*m/rad")
    FLEXIBILITY = ("a torsional flexibility", "rad/(N*m)", "7.7 nrad/(N*m)")
    DAMPING = ("a torsional damping", "N*m*s/rad", "20 kN*m*s/rad")

    def __init__(self, noun: str, si_unit: str, example: str) -> None:
        self.noun = noun
        self.si_unit = si_unit
        self.example = example

    @property
    def example_unit(self) -> str:
        """The unit of `example`."""
        return self.example.partition(" ")[2]
