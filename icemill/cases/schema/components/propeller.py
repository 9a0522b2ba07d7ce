"""The blade, the hub and the propeller's fitting on its shaft."""

from icemill.cases.schema.components.common import Bolts, Fit, Metal, Pins
from icemill.cases.schema.fields import Area, Flag, Force, Length, Number, Pressure, Table, Text, Torque, key, subtable


class BladeStrength(Table):
    """What the blade's checks need beyond its sections and material, which are in `rules.blade`."""

    alternatives = (("mean_stress", "mean_stress_factor"),)

    stress_factor: Number = key("Actual root stress over that of beam theory, C₁.", 1.6, gt=0)
    stress_1: Pressure | None = key("Finite-element stress in load case 1. Give every case's, or none.", gt=0)
    stress_2: Pressure | None = key("Finite-element stress in load case 2.", gt=0)
    stress_3: Pressure | None = key("Finite-element stress in load case 3.", gt=0)
    stress_4: Pressure | None = key("Finite-element stress in load case 4.", gt=0)
    stress_5: Pressure | None = key("Finite-element stress in load case 5.", gt=0)

    fatigue_strength: Pressure | None = key("σ_exp, at 10⁸ cycles in sea water. By default, the grade's.", gt=0)
    galvanic_protection: Flag = key("Whether the blade has it. Without it, 12Cr1Ni loses 30 MPa of σ_exp.", False)
    slope: Number | None = key("Slope of an S-N curve that has only one. By default it has two.", ge=2, le=30)
    scatter_factor: Number = key("γ_ε1. The FSICR fixes γ_ε1 γ_ε2 at 0.67.", 0.85, gt=0, le=1)
    size_factor: Number | None = key("γ_ε2. By default, from the thickness and the grade.", gt=0, le=1)
    variable_amplitude_factor: Number = key("γ_v.", 0.75, gt=0, le=1)
    mean_stress_factor: Number = key("γ_m.", 0.75, gt=0, le=1)
    mean_stress: Pressure | None = key("The blade's mean stress, from which γ_m follows.", ge=0)


class BladeBolts(Bolts):
    """The bolts that hold one blade to the hub."""

    radius: Length | None = key("Distance of their plane from the shaft's axis. By default, the hub's radius.", gt=0)
    pretension: Force | None = key("Least pre-tension of each bolt.", gt=0)


class ActuatingPin(Metal):
    """The pin that turns a blade."""

    diameter: Length | None = key("Its diameter.", gt=0)
    height: Length | None = key("Its height.", gt=0)
    arm: Length | None = key("Its distance from the spindle axis, ℓ_m.", gt=0)
    stress_concentration: Number | None = key("Local stress at its root over the nominal.", ge=1)


class PitchMechanism(Table):
    """The mechanism of a controllable-pitch propeller."""

    fitted_pins: Pins = subtable(Pins, "The pins between a blade and its carrier.")
    actuating_pin: ActuatingPin = subtable(ActuatingPin)
    piston_area: Area | None = key("Area of the servo's piston, on its smaller side.", gt=0)
    relief_pressure: Pressure | None = key("Setting of the servo's relief valve.", gt=0)
    design_pressure: Pressure | None = key("Pressure that the servo is designed for.", gt=0)


class Cone(Fit):
    """The propeller's fit on a cone. The material is the hub's, and by default the blades'."""

    keyed: Flag = key("Whether a key carries the torque. Polar classes do not allow it.", False)
    torque_capacity: Torque | None = key("Torque at which a keyed fitting yields.", gt=0)


class PropellerFlange(Table):
    """The flange that the propeller is bolted to."""

    shaft: Text | None = key("The `components.shaft` that it is part of. By default, the one at the propeller.")
    thickness: Length | None = key("Its thickness.", gt=0)
    fillet_radius: Length | None = key("Radius of its fillet.", gt=0)
    bolts: Bolts = subtable(Bolts, "The bolts that take the blade failure load.")
    pins: Pins = subtable(Pins, "The shear pins that take the torque.")
