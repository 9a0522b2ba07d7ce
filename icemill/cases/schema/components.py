"""The [components] table: the parts that are checked against the loads. Torques are at each part's own speed."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from icemill.cases.schema import si
from icemill.cases.schema.fields import Choice
from icemill.cases.schema.keys import spelling_of
from icemill.cases.schema.shaftline import DesignFeature
from icemill.cases.schema.table import REQUIRED, Table, key, subtable
from icemill.cases.schema.types import Also, Entries, Flag, Fraction, Held, Integer, Many, Maybe, Number, OneOf, Text
from icemill.errors import Fault
from icemill.moved import moved
from icemill.rules.materials import find_material

__getattr__ = moved(__name__, {})  # pickles name the modules that it had as a package

Tightening = OneOf[Literal["torque", "elongation", "angle", "stretching"]]


class Metal(Table):
    """A part's material: a standard grade, its strengths, or both."""

    material: Maybe[Text] = key('A standard grade, such as "CU3", "C-Mn 600", "alloy 900", "10.9" or "hull 355".')
    yield_strength: Maybe[si.Pressure] = key(
        "Least yield or 0.2 % proof strength on the drawing. By default, the grade's.", gt=0
    )
    tensile_strength: Maybe[si.Pressure] = key("Least tensile strength on the drawing. By default, the grade's.", gt=0)

    def faults(self) -> Iterator[Fault]:
        try:
            grade = find_material(self.material) if self.material is not None else None
        except ValueError as error:
            yield Fault("material", str(error))
            return
        proof = self.yield_strength or (grade and grade.yield_strength)
        tensile = self.tensile_strength or (grade and grade.tensile_strength)
        if proof and tensile and proof > tensile:
            yield Fault(
                "yield_strength" if self.yield_strength else "tensile_strength",
                f"a yield strength of {proof / 1e6:g} MPa is above the tensile strength of {tensile / 1e6:g} MPa; "
                "correct one, or give both",
            )

    def implausible(self) -> Iterator[Fault]:
        for name in ("yield_strength", "tensile_strength"):
            if (strength := getattr(self, name)) and not 50e6 <= strength <= 2000e6:
                yield Fault(name, f"{strength / 1e6:g} MPa is unusual for a metal; check its unit")


class Pins(Metal):
    """A ring of pins or fitted bolts that carry a torque in shear."""

    count: Maybe[Integer] = key("How many there are, z.", ge=1)
    diameter: Maybe[si.Length] = key("Diameter of each; of a bolt in tension, its shank or thread core if less.", gt=0)
    pitch_circle: Maybe[si.Length] = key("Pitch circle diameter, PCD.", gt=0)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.diameter and self.pitch_circle and self.diameter >= self.pitch_circle:
            yield Fault("diameter", f"found {self.diameter:g} m; it must be less than the pitch_circle; check its unit")


class Bolts(Pins):
    """A ring of bolts in tension."""

    tightening: Tightening = key("How they are tightened. `stretching` means stretching with other means.", "torque")


class Fit(Metal):
    """A cone or shrink fit. The material is the hub's."""

    diameter: Maybe[si.Length] = key("Mean diameter of the fit, D_s.", gt=0)
    length: Maybe[si.Length] = key("Length in contact.", gt=0)
    pressure: Maybe[si.Pressure] = key("Least contact pressure, at 0 °C.", gt=0)
    largest_pressure: Maybe[si.Pressure] = key("Largest contact pressure, for the hub. By default, `pressure`.", gt=0)
    hub_diameter: Maybe[si.Length] = key("Outer diameter of the hub over the fit.", gt=0)
    glycerine: Flag = key("Whether it is mounted with glycerine, which adds 0.04 to the friction.", False)
    friction: Maybe[Number] = key("Coefficient of friction. By default, the rules' for the hub's metal.", gt=0, le=0.5)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.diameter and self.hub_diameter and self.hub_diameter <= self.diameter:
            yield Fault("hub_diameter", f"found {self.hub_diameter:g} m; it must be more than the fit's diameter")
        if self.pressure and self.largest_pressure and self.largest_pressure < self.pressure:
            yield Fault("largest_pressure", f"found {self.largest_pressure / 1e6:g} MPa; it cannot be below `pressure`")


def _repeated(part: str, names: list[str | None]) -> Iterator[Fault]:
    """A fault for each entry of a list that has the name of an earlier one."""
    for index, name in enumerate(names):
        if name and name in names[:index]:
            yield Fault(f"{part}.{index}", f'"{name}" names an earlier entry too; give each its own name')


class BladeStrength(Table):
    """What the blade's checks need beyond its sections and material, which are in `rules.blade`."""

    alternatives = (("mean_stress", "mean_stress_factor"),)

    stress_factor: Number = key("Actual root stress over that of beam theory, C₁.", 1.6, gt=0)
    stress_1: Maybe[si.Pressure] = key("Finite-element stress in load case 1. Give every case's, or none.", gt=0)
    stress_2: Maybe[si.Pressure] = key("Finite-element stress in load case 2.", gt=0)
    stress_3: Maybe[si.Pressure] = key("Finite-element stress in load case 3.", gt=0)
    stress_4: Maybe[si.Pressure] = key("Finite-element stress in load case 4.", gt=0)
    stress_5: Maybe[si.Pressure] = key("Finite-element stress in load case 5.", gt=0)

    fatigue_strength: Maybe[si.Pressure] = key("σ_exp, at 10⁸ cycles in sea water. By default, the grade's.", gt=0)
    galvanic_protection: Flag = key("Whether the blade has it. Without it, 12Cr1Ni loses 30 MPa of σ_exp.", False)
    slope: Maybe[Number] = key("Slope of an S-N curve that has only one. By default it has two.", ge=2, le=30)
    scatter_factor: Number = key(
        "γ_ε1. With neither it nor `size_factor`, the FSICR takes 0.67 for both together.", 0.85, gt=0, le=1
    )
    size_factor: Maybe[Number] = key("γ_ε2. By default, from the thickness and the grade.", gt=0, le=1)
    variable_amplitude_factor: Number = key("γ_v.", 0.75, gt=0, le=1)
    mean_stress_factor: Number = key("γ_m.", 0.75, gt=0, le=1)
    mean_stress: Maybe[si.Pressure] = key("The blade's mean stress, from which γ_m follows.", ge=0)


class BladeBolts(Bolts):
    """The bolts that hold one blade to the hub."""

    radius: Maybe[si.Length] = key("Distance of their plane from the shaft's axis. By default, the hub's radius.", gt=0)
    pretension: Maybe[si.Force] = key("Least pre-tension of each bolt.", gt=0)


class ActuatingPin(Metal):
    """The pin that turns a blade."""

    diameter: Maybe[si.Length] = key("Its diameter.", gt=0)
    height: Maybe[si.Length] = key("Its height.", gt=0)
    arm: Maybe[si.Length] = key("Its distance from the spindle axis, ℓ_m.", gt=0)
    stress_concentration: Maybe[Number] = key("Local stress at its root over the nominal.", ge=1)


class PitchMechanism(Table):
    """The mechanism of a controllable-pitch propeller."""

    fitted_pins: Pins = subtable(Pins, "The pins between a blade and its carrier.")
    actuating_pin: ActuatingPin = subtable(ActuatingPin)
    piston_area: Maybe[si.Area] = key("Area of the servo's piston, on its smaller side.", gt=0)
    relief_pressure: Maybe[si.Pressure] = key("Setting of the servo's relief valve.", gt=0)
    design_pressure: Maybe[si.Pressure] = key("Pressure that the servo is designed for.", gt=0)


class Cone(Fit):
    """The propeller's fit on a cone. The material is the hub's, and by default the blades'."""

    keyed: Flag = key("Whether a key carries the torque. Polar classes do not allow it.", False)
    torque_capacity: Maybe[si.Torque] = key("Torque at which a keyed fitting yields.", gt=0)


class PropellerFlange(Table):
    """The flange that the propeller is bolted to."""

    shaft: Maybe[Text] = key("The `components.shaft` that it is part of. By default, the one at the propeller.")
    thickness: Maybe[si.Length] = key("Its thickness.", gt=0)
    fillet_radius: Maybe[si.Length] = key("Radius of its fillet.", gt=0)
    bolts: Bolts = subtable(Bolts, "The bolts that take the blade failure load.")
    pins: Pins = subtable(Pins, "The shear pins that take the torque.")


ConnectionKind = OneOf[Literal["shrink fit", "fitted bolts", "pins", "splines", "gear wheel"]]
EngineCoupling = OneOf[Literal["slip", "highly elastic", "other"]]


class Shaft(Metal):
    """One section of a shaft to check. A spring may have several: its plain length, and each notch."""

    alternatives = (("position", "moment_share"),)

    spring: Text = key("The spring of the shaftline whose torque it carries.", REQUIRED)
    name: Maybe[Text] = key("Name in the results. By default, the spring's.", min_length=1)
    outer_diameter: Maybe[si.Length] = key("Outer diameter. By default, the spring's at its weakest.", gt=0)
    inner_diameter: Maybe[si.Length] = key("Diameter of the bore. By default, the spring's.", ge=0)
    stress_concentration: Number = key("α_t in torsion; 1 for a plain shaft.", 1.0, ge=1)
    position: Maybe[si.Length] = key("Distance forward of the aft bearing. 0 by default next to the propeller.", ge=0)
    moment_share: Maybe[Fraction] = key("Share of the blade failure moment here, in place of `position`.", ge=0, le=1)
    notch_factor: Maybe[Number] = key("Reduces the fatigue strength. By default, 1/α_t.", gt=0, le=1)
    size_factor: Maybe[Number] = key("Reduces the fatigue strength. By default, c_D of IACS UR M68.", gt=0, le=1)
    mean_stress_factor: Maybe[Number] = key("Reduces the fatigue strength. By default, Goodman's.", gt=0, le=1)
    design_feature: Maybe[DesignFeature] = key("Its design feature, or c_K, in open water. By default, the spring's.")
    engine_amplitude: Maybe[si.Torque] = key(
        "Engine-excited torque amplitude under the ice loads. By default, a direct two-stroke's in open water.", ge=0
    )
    engine_vibratory_torque: Also[Maybe[si.Torque]] = spelling_of("engine_amplitude")

    def label(self) -> str:
        return self.name or self.spring


class Connection(Table):
    """A joint that carries a shaft's torque: give its capacity, or its fit or pins."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    spring: Text = key("The spring whose torque it carries.", REQUIRED)
    kind: ConnectionKind = key("What it is. `gear wheel` is a wheel's fit on its shaft.", REQUIRED)
    torque_capacity: Maybe[si.Torque] = key("Torque at which it slips or yields, with no safety factor.", gt=0)
    fit: Fit = subtable(Fit, "The fit of a shrink fit or gear wheel.")
    pins: Pins = subtable(Pins, "The pins or fitted bolts.")

    def faults(self) -> Iterator[Fault]:
        for table, kinds in (("fit", ("shrink fit", "gear wheel")), ("pins", ("fitted bolts", "pins"))):
            if self.has(table) and self.kind and self.kind not in kinds:
                yield Fault(table, f'it has no effect on a connection of kind "{self.kind}"; take it out')


class Flange(Table):
    """A flange between two shafts. Its hold on the torque is a `connection`."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    shaft: Text = key("The `components.shaft` that it is part of.", REQUIRED)
    thickness: Maybe[si.Length] = key("Its thickness.", gt=0)
    fillet_radius: Maybe[si.Length] = key("Radius of its fillet.", gt=0)
    carries_thrust: Maybe[Flag] = key("False forward of the thrust bearing. By default, true up to a gear or coupling.")
    bolts: Bolts = subtable(Bolts, "The bolts that take a backward blade failure load.")


class Clutch(Table):
    """A friction clutch."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    spring: Text = key("The spring whose torque it carries.", REQUIRED)
    static_torque: Maybe[si.Torque] = key("Static friction torque.", gt=0)
    dynamic_torque: Maybe[si.Torque] = key("Dynamic friction torque.", gt=0)


class Coupling(Table):
    """The maker's ratings of a flexible coupling or damper."""

    spring: Text = key("The spring that it is.", REQUIRED)
    single_peak_torque: Maybe[si.Torque] = key("T_Kmax for one load.", gt=0)
    peak_torque: Maybe[si.Torque] = key("T_Kmax for 5·10⁴ loads.", gt=0)
    vibratory_torque: Maybe[si.Torque] = key("T_KV for 10⁶ loads.", gt=0)
    torque_range: Maybe[si.Torque] = key("ΔT_max for 5·10⁴ loads.", gt=0)


class GearStage(Table):
    """One gear mesh, and the maker's ratings of it."""

    pinion: Text = key("The mass that is the faster wheel of the mesh.", REQUIRED)
    name: Maybe[Text] = key("Name in the results. By default, the pinion's.", min_length=1)
    spring: Maybe[Text] = key("The spring that carries the mesh's torque. By default, the worse beside it.")
    slope: Maybe[Number] = key("Slope p of the teeth's Wöhler line.", ge=1, le=100)
    endurance_cycles: Number = key("Cycles at the knee of that line.", 3e6, ge=1e3)
    application_factor: Maybe[Number] = key("K_A in open water. By default, from the drive.", ge=1)
    engine_coupling: EngineCoupling = key("The coupling between a diesel and the gear, for K_A.", "other")
    nominal_torque: Maybe[si.Torque] = key("Nominal torque on the pinion. By default, its drive's rated torque.", gt=0)
    rated_application_factor: Maybe[Number] = key("The application factor at which the maker rated the teeth.", gt=0)
    root_safety: Maybe[Number] = key("The maker's safety against tooth root fracture, at that factor.", gt=0)
    pitting_safety: Maybe[Number] = key("The maker's safety against pitting, at that factor.", gt=0)
    scuffing_safety: Maybe[Number] = key("The maker's safety against scuffing.", gt=0)
    peak_torque: Maybe[si.Torque] = key("The peak torque that the maker allows on the pinion.", gt=0)

    def label(self) -> str:
        """Its name in the results."""
        return self.name or self.pinion


class Bearing(Table):
    """A rolling bearing of a main propulsor."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    life: Maybe[si.Time] = key("Its life L10a under the ice and open-water loads, from the maker.", gt=0)
    in_motor: Flag = key("Whether it carries only an electric motor's rotor, and so needs 30 000 h.", False)


class ThrustBearing(Metal):
    """The thrust bearing. The material is that of the most stressed place in its collar or housing."""

    capacity: Maybe[si.Force] = key("Axial force, ahead or astern, at which it yields.", gt=0)
    stress: Maybe[si.Pressure] = key("Nominal von Mises stress at that place under the design thrust T_r.", gt=0)
    stress_concentration: Maybe[Number] = key("Stress concentration there.", ge=1)
    size_factor: Number = key("Reduces the fatigue strength. The default is c_D of a 700 mm shaft.", 0.6, gt=0, le=1)


class Brake(Table):
    """The brake that holds a thruster's shaft when its drive has failed."""

    holding_torque: Maybe[si.Torque] = key("Torque that it holds.", gt=0)
    trailing_torque: Maybe[si.Torque] = key("Torque of the locked propeller at 7 kn, on the brake's own shaft.", gt=0)


class BarredRange(Table):
    """Propeller speeds that are barred from continuous running, for their torsional vibration."""

    lowest_speed: si.ShaftSpeed = key("Where the range begins.", REQUIRED, gt=0)
    highest_speed: si.ShaftSpeed = key("Where it ends.", REQUIRED, gt=0)
    misfiring: Flag = key("Whether it is barred only while a cylinder misfires.", False)

    def faults(self) -> Iterator[Fault]:
        if self.lowest_speed and self.highest_speed and self.highest_speed <= self.lowest_speed:
            yield Fault("highest_speed", "it must be above lowest_speed")


Load = OneOf[Literal["ice", "blade failure", "normal", "crash stop"]]
Member = Annotated[Held[Literal["body", "hull support"]], Choice(also={"body": ["primary"]})]
Mesh = OneOf[Literal["coarse", "fine", "fine beside a weld"]]
Grade = OneOf[Literal["A", "B", "D", "E", "AH", "DH", "EH"]]
Ends = OneOf[Literal["fixed", "simply supported"]]
SteeringKind = OneOf[Literal["hydraulic", "electric"]]


class GlobalMode(Table):
    """A global natural frequency of the unit in water."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    frequency: Maybe[si.Frequency] = key("The natural frequency.", gt=0)
    magnification: Number = key("C_DM, for the resonant load.", 5.0, ge=1)
    resonant_stress: Maybe[si.Pressure] = key(
        "Nominal stress under the resonant load, if the margin is not kept.", gt=0
    )


class Stress(Metal):
    """A von Mises stress from your finite-element model. The material is by default the body's."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    stress: Maybe[si.Pressure] = key("The stress.", gt=0)
    load: Load = key("The load that causes it.", REQUIRED)
    member: Member = key("Where it is.", "body")
    concentration: Flag = key("Whether the body's stress under ice is a local peak, rather than nominal.", False)
    mesh: Mesh = key("The mesh, for a hull support or for a load that is not ice.", "coarse")


class Panel(Metal):
    """What plates and stiffeners share. The material is by default the body's."""

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (("pressure", "load_case"),)

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    pressure: Maybe[si.Pressure] = key("Design pressure, P.", gt=0)
    load_case: Maybe[Text] = key('The load case whose pressure it takes, such as "T5a", in place of `pressure`.')
    spacing: Maybe[si.Length] = key("Spacing of the stiffeners, s, which is a panel's shorter side.", gt=0)
    span: Maybe[si.Length] = key("Span of the stiffeners, ℓ, which is a flat panel's longer side.", gt=0)


class Plate(Panel):
    """A panel of the shell."""

    alternatives = (*Panel.alternatives, ("span", "radius"))

    thickness: Maybe[si.Length] = key("Its thickness.", gt=0)
    radius: Maybe[si.Length] = key("Radius of a curved plate, in place of `span`.", gt=0)
    grade: Maybe[Grade] = key("Its steel grade.")
    web_thickness: Maybe[si.Length] = key("Thickness of the internal webs behind it, if it has any.", gt=0)


class Stiffener(Panel):
    """A stiffener of the shell."""

    ends: Ends = key("How its ends are held.", "simply supported")
    modulus: Maybe[si.SectionModulus] = key("Its section modulus, with the attached plating.", gt=0)
    web_height: Maybe[si.Length] = key("Height of its web.", gt=0)
    web_thickness: Maybe[si.Length] = key("Thickness of its web.", gt=0)


class ThrusterBody(Metal):
    """The strength of a pod or geared thruster. Its shape is in `thruster`."""

    half_power_speed: Maybe[si.ShaftSpeed] = key(
        "Lowest propeller speed at half power. By default, from bollard.", gt=0
    )
    draught: Maybe[si.Length] = key("Draught, for flat plating. By default, the ship's.", gt=0)
    draft: Also[Maybe[si.Length]] = spelling_of("draught")
    slewing_capacity: Maybe[si.Force] = key("Ice force on the unit that the slewing bearing and its bolts carry.", gt=0)
    mode: Entries[GlobalMode] = key("The global natural frequencies.", ())
    stress: Entries[Stress] = key("Your finite-element stresses.", ())
    plate: Entries[Plate] = key("The shell plating.", ())
    stiffener: Entries[Stiffener] = key("The stiffeners.", ())

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        for part in ("mode", "plate", "stiffener"):
            yield from _repeated(part, [entry.name for entry in getattr(self, part) or ()])
        yield from _repeated("stress", [entry.name and f"{entry.name}, {entry.load}" for entry in self.stress or ()])


class SteeringGear(Table):
    """A thruster's steering gear."""

    kind: Maybe[SteeringKind] = key("What drives it.")
    rate: Maybe[si.AngularRate] = key("Its rate of turn.", gt=0)
    alternative_rate: Maybe[si.AngularRate] = key("Its rate of turn on the alternative power supply.", gt=0)
    brake_torque: Maybe[si.Torque] = key("Torque about the steering axis that its brakes hold.", gt=0)
    working_pressure: Maybe[si.Pressure] = key("Largest working pressure, if hydraulic.", gt=0)
    design_pressure: Maybe[si.Pressure] = key("Design pressure, if hydraulic.", gt=0)
    relief_pressure: Maybe[si.Pressure] = key("Setting of the relief valves, if hydraulic.", gt=0)
    relief_rate: Maybe[si.AngularRate] = key("Rate of a forced turn whose flow the relief valves pass.", gt=0)
    overload: Maybe[Fraction] = key("Short-time torque over rated torque, if electric.", gt=0, le=10)
    overload_time: Maybe[si.Time] = key("How long it gives that torque.", gt=0)


Absent = Annotated[
    Held[Literal["blade_bolts", "bearing", "brake", "stiffener"]], Choice(also={"bearing": ["rolling bearings"]})
]


class Components(Table):
    """The parts that `icemill check` compares with the loads. What is left out is reported as not checked."""

    alternatives = (("cone", "propeller_flange"),)

    absent: Many[Absent] = key("Parts that this plant does not have, such as a solid propeller's bolts.", ())
    approved_elsewhere: Many[Text] = key("Springs to leave out, such as a crankshaft's or a motor's own.", ())
    spectrum_blocks: Integer = key("Blocks of the load spectrum. More give a lower Miner sum.", 10, ge=10, le=1000)
    second_bearing: Maybe[si.Length] = key("Distance from the aft shaft bearing to the next.", gt=0)
    third_bearing: Maybe[si.Length] = key("Distance from the aft shaft bearing to the third, if there is one.", gt=0)
    safe_navigation_speed: Maybe[si.ShaftSpeed] = key(
        "Least propeller speed that the barred ranges must leave while misfiring. By default, half the nominal.", gt=0
    )

    blade: BladeStrength = subtable(BladeStrength)
    blade_bolts: BladeBolts = subtable(BladeBolts)
    pitch_mechanism: PitchMechanism = subtable(PitchMechanism)
    cone: Cone = subtable(Cone)
    propeller_flange: PropellerFlange = subtable(PropellerFlange)
    shaft: Entries[Shaft] = key("The shaft sections.", ())
    connection: Entries[Connection] = key("Shrink fits, fitted bolts, pins and splines.", ())
    flange: Entries[Flange] = key("The flanges between shafts.", ())
    clutch: Entries[Clutch] = key("The clutches.", ())
    coupling: Entries[Coupling] = key("The flexible couplings and dampers.", ())
    gear: Entries[GearStage] = key("The gear meshes.", ())
    bearing: Entries[Bearing] = key("The rolling bearings.", ())
    barred_range: Entries[BarredRange] = key("The barred speed ranges.", ())
    barred_speed_range: Also[Entries[BarredRange]] = spelling_of("barred_range")
    thrust_bearing: ThrustBearing = subtable(ThrustBearing)
    brake: Brake = subtable(Brake)
    thruster: ThrusterBody = subtable(ThrusterBody)
    steering: SteeringGear = subtable(SteeringGear)

    def faults(self) -> Iterator[Fault]:
        yield from _repeated("shaft", [shaft.label() for shaft in self.shaft or ()])
        yield from _repeated("gear", [gear.label() for gear in self.gear or ()])
        yield from _repeated("coupling", [coupling.spring for coupling in self.coupling or ()])
        for part in ("connection", "flange", "clutch", "bearing"):
            yield from _repeated(part, [entry.name for entry in getattr(self, part) or ()])
        for part in self.absent or ():
            if part and (self.thruster if part == "stiffener" else self).has(part):
                yield Fault("absent", f'it lists "{part}", but the case describes one; take one of them out')
        if self.second_bearing and self.third_bearing and self.third_bearing <= self.second_bearing:
            yield Fault("third_bearing", f"found {self.third_bearing:g} m; it must be more than second_bearing")
