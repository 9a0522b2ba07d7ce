"""The [components] table."""

from collections.abc import Iterator
from typing import Annotated, Literal

from icemill.cases.schema.components.common import repeated
from icemill.cases.schema.components.propeller import BladeBolts, BladeStrength, Cone, PitchMechanism, PropellerFlange
from icemill.cases.schema.components.shafting import (
    BarredRange,
    Bearing,
    Brake,
    Clutch,
    Connection,
    Coupling,
    Flange,
    GearStage,
    Shaft,
    ThrustBearing,
)
from icemill.cases.schema.components.thruster import SteeringGear, ThrusterBody
from icemill.cases.schema.fields import Fault, Integer, Length, Table, Text, choice, key, subtable

Absent = Annotated[
    Literal["blade_bolts", "bearing", "brake", "stiffener"],
    choice("blade_bolts", "bearing", "brake", "stiffener", aliases={"rolling bearings": "bearing"}),
]


class Components(Table):
    """The parts that `icemill check` compares with the loads. What is left out is reported as not checked."""

    alternatives = (("cone", "propeller_flange"),)

    absent: tuple[Absent, ...] = key("Parts that this plant does not have, such as a solid propeller's bolts.", ())
    approved_elsewhere: tuple[Text, ...] = key("Springs to leave out, such as a crankshaft's or a motor's own.", ())
    spectrum_blocks: Integer = key("Blocks of the load spectrum. More give a lower Miner sum.", 10, ge=10, le=1000)
    second_bearing: Length | None = key("Distance from the aft shaft bearing to the next.", gt=0)
    third_bearing: Length | None = key("Distance from the aft shaft bearing to the third, if there is one.", gt=0)

    blade: BladeStrength = subtable(BladeStrength)
    blade_bolts: BladeBolts = subtable(BladeBolts)
    pitch_mechanism: PitchMechanism = subtable(PitchMechanism)
    cone: Cone = subtable(Cone)
    propeller_flange: PropellerFlange = subtable(PropellerFlange)
    shaft: tuple[Shaft, ...] = key("The shaft sections.", ())
    connection: tuple[Connection, ...] = key("Shrink fits, fitted bolts, pins and splines.", ())
    flange: tuple[Flange, ...] = key("The flanges between shafts.", ())
    clutch: tuple[Clutch, ...] = key("The clutches.", ())
    coupling: tuple[Coupling, ...] = key("The flexible couplings and dampers.", ())
    gear: tuple[GearStage, ...] = key("The gear meshes.", ())
    bearing: tuple[Bearing, ...] = key("The rolling bearings.", ())
    barred_range: tuple[BarredRange, ...] = key("The barred speed ranges.", ())
    thrust_bearing: ThrustBearing = subtable(ThrustBearing)
    brake: Brake = subtable(Brake)
    thruster: ThrusterBody = subtable(ThrusterBody)
    steering: SteeringGear = subtable(SteeringGear)

    def faults(self) -> Iterator[Fault]:
        yield from repeated("shaft", [shaft.label() for shaft in self.shaft or ()])
        yield from repeated("gear", [gear.label() for gear in self.gear or ()])
        yield from repeated("coupling", [coupling.spring for coupling in self.coupling or ()])
        for part in ("connection", "flange", "clutch", "bearing"):
            yield from repeated(part, [entry.name for entry in getattr(self, part) or ()])
        for part in self.absent or ():
            if part and (self.thruster if part == "stiffener" else self).has(part):
                yield Fault("absent", f'it lists "{part}", but the case describes one; take one of them out')
        if self.second_bearing and self.third_bearing and self.third_bearing <= self.second_bearing:
            yield Fault("third_bearing", f"found {self.third_bearing:g} m; it must be more than second_bearing")
