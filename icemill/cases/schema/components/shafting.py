"""Shafts, connections, couplings, gears, bearings and the brake. Torques are at each part's own speed."""

from collections.abc import Iterator
from typing import Annotated, Literal

from icemill.cases.schema.components.common import Bolts, Fit, Metal, Pins
from icemill.cases.schema.fields import (
    REQUIRED,
    Fault,
    Flag,
    Force,
    Fraction,
    Length,
    Number,
    Pressure,
    ShaftSpeed,
    Table,
    Text,
    Time,
    Torque,
    choice,
    key,
    subtable,
)
from icemill.cases.schema.shaftline_parts import DesignFeature

ConnectionKind = Annotated[
    Literal["shrink fit", "fitted bolts", "pins", "splines", "gear wheel"],
    choice("shrink fit", "fitted bolts", "pins", "splines", "gear wheel"),
]
EngineCoupling = Annotated[Literal["slip", "highly elastic", "other"], choice("slip", "highly elastic", "other")]


class Shaft(Metal):
    """One section of a shaft to check. A spring may have several: its plain length, and each notch."""

    alternatives = (("position", "moment_share"),)

    spring: Text = key("The spring of the shaftline whose torque it carries.", REQUIRED)
    name: Text | None = key("Name in the results. By default, the spring's.", min_length=1)
    outer_diameter: Length | None = key("Outer diameter. By default, the spring's at its weakest.", gt=0)
    inner_diameter: Length | None = key("Diameter of the bore. By default, the spring's.", ge=0)
    stress_concentration: Number = key("α_t in torsion; 1 for a plain shaft.", 1.0, ge=1)
    position: Length | None = key("Distance forward of the aft bearing. 0 by default next to the propeller.", ge=0)
    moment_share: Fraction | None = key("Share of the blade failure moment here, in place of `position`.", ge=0, le=1)
    notch_factor: Number | None = key("Reduces the fatigue strength. By default, 1/α_t.", gt=0, le=1)
    size_factor: Number | None = key("Reduces the fatigue strength. By default, c_D of IACS UR M68.", gt=0, le=1)
    mean_stress_factor: Number | None = key("Reduces the fatigue strength. By default, Goodman's.", gt=0, le=1)
    design_feature: DesignFeature | None = key("Its design feature, or c_K, in open water. By default, the spring's.")
    engine_amplitude: Torque | None = key(
        "Engine-excited torque amplitude under the ice loads. By default, a direct two-stroke's in open water.", ge=0
    )

    def label(self) -> str:
        """Its name in the results."""
        return self.name or self.spring


class Connection(Table):
    """A joint that carries a shaft's torque: give its capacity, or its fit or pins."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    spring: Text = key("The spring whose torque it carries.", REQUIRED)
    kind: ConnectionKind = key("What it is. `gear wheel` is a wheel's fit on its shaft.", REQUIRED)
    torque_capacity: Torque | None = key("Torque at which it slips or yields, with no safety factor.", gt=0)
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
    thickness: Length | None = key("Its thickness.", gt=0)
    fillet_radius: Length | None = key("Radius of its fillet.", gt=0)
    carries_thrust: Flag | None = key("False forward of the thrust bearing. By default, true up to a gear or coupling.")
    bolts: Bolts = subtable(Bolts, "The bolts that take a backward blade failure load.")


class Clutch(Table):
    """A friction clutch."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    spring: Text = key("The spring whose torque it carries.", REQUIRED)
    static_torque: Torque | None = key("Static friction torque.", gt=0)
    dynamic_torque: Torque | None = key("Dynamic friction torque.", gt=0)


class Coupling(Table):
    """The maker's ratings of a flexible coupling or damper."""

    spring: Text = key("The spring that it is.", REQUIRED)
    single_peak_torque: Torque | None = key("T_Kmax for one load.", gt=0)
    peak_torque: Torque | None = key("T_Kmax for 5·10⁴ loads.", gt=0)
    vibratory_torque: Torque | None = key("T_KV for 10⁶ loads.", gt=0)
    torque_range: Torque | None = key("ΔT_max for 5·10⁴ loads.", gt=0)


class GearStage(Table):
    """One gear mesh, and the maker's ratings of it."""

    pinion: Text = key("The mass that is the faster wheel of the mesh.", REQUIRED)
    name: Text | None = key("Name in the results. By default, the pinion's.", min_length=1)
    spring: Text | None = key("The spring that carries the mesh's torque. By default, the worse beside it.")
    slope: Number | None = key("Slope p of the teeth's Wöhler line.", ge=1, le=100)
    endurance_cycles: Number = key("Cycles at the knee of that line.", 3e6, ge=1e3)
    application_factor: Number | None = key("K_A in open water. By default, from the drive.", ge=1)
    engine_coupling: EngineCoupling = key("The coupling between a diesel and the gear, for K_A.", "other")
    nominal_torque: Torque | None = key("Nominal torque on the pinion. By default, its drive's rated torque.", gt=0)
    rated_application_factor: Number | None = key("The application factor at which the maker rated the teeth.", gt=0)
    root_safety: Number | None = key("The maker's safety against tooth root fracture, at that factor.", gt=0)
    pitting_safety: Number | None = key("The maker's safety against pitting, at that factor.", gt=0)
    scuffing_safety: Number | None = key("The maker's safety against scuffing.", gt=0)
    peak_torque: Torque | None = key("The peak torque that the maker allows on the pinion.", gt=0)

    def label(self) -> str:
        """Its name in the results."""
        return self.name or self.pinion


class Bearing(Table):
    """A rolling bearing of a main propulsor."""

    name: Text = key("Name in the results.", REQUIRED, min_length=1)
    life: Time | None = key("Its life under the ice and open-water loads, from the maker.", gt=0)


class ThrustBearing(Metal):
    """The thrust bearing. The material is that of the most stressed place in its collar or housing."""

    capacity: Force | None = key("Axial force, ahead or astern, at which it yields.", gt=0)
    stress: Pressure | None = key("Nominal von Mises stress at that place under the design thrust T_r.", gt=0)
    stress_concentration: Number | None = key("Stress concentration there.", ge=1)
    size_factor: Number = key("Reduces the fatigue strength. The default is c_D of a 700 mm shaft.", 0.6, gt=0, le=1)


class Brake(Table):
    """The brake that holds the shaft of a failed drive."""

    holding_torque: Torque | None = key("Torque that it holds.", gt=0)
    trailing_torque: Torque | None = key("Torque of the locked propeller at 7 kn, on the brake's own shaft.", gt=0)


class BarredRange(Table):
    """Propeller speeds that are barred from continuous running, for their torsional vibration."""

    lowest_speed: ShaftSpeed = key("Where the range begins.", REQUIRED, gt=0)
    highest_speed: ShaftSpeed = key("Where it ends.", REQUIRED, gt=0)
    misfiring: Flag = key("Whether it is barred only while a cylinder misfires.", False)

    def faults(self) -> Iterator[Fault]:
        if self.lowest_speed and self.highest_speed and self.highest_speed <= self.lowest_speed:
            yield Fault("highest_speed", "it must be above lowest_speed")
