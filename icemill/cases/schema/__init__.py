"""The case and its tables."""

from icemill.cases.schema.blade import Blade, BladeCavitation, BladeFatigue, BlockImpact
from icemill.cases.schema.case import Case
from icemill.cases.schema.components import Components
from icemill.cases.schema.components.common import Bolts, Fit, Metal, Pins
from icemill.cases.schema.components.propeller import (
    ActuatingPin,
    BladeBolts,
    BladeStrength,
    Cone,
    PitchMechanism,
    PropellerFlange,
)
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
from icemill.cases.schema.components.thruster import (
    GlobalMode,
    Panel,
    Plate,
    SteeringGear,
    Stiffener,
    Stress,
    ThrusterBody,
)
from icemill.cases.schema.drive import Drive
from icemill.cases.schema.engine import Engine, EngineData
from icemill.cases.schema.fields import Figures, Table
from icemill.cases.schema.hull import Bow, Equipment, Hull, LowerWaterline
from icemill.cases.schema.ice import Ice, Ridge
from icemill.cases.schema.project import Project
from icemill.cases.schema.propeller import Propeller
from icemill.cases.schema.rules import RuleBlade, Rules
from icemill.cases.schema.shaftline import Shaftline
from icemill.cases.schema.shaftline_parts import Damped, Gear, Mass, Section, Spring
from icemill.cases.schema.ship import Ship
from icemill.cases.schema.sizing import Sizing
from icemill.cases.schema.spectrum import Spectrum
from icemill.cases.schema.sweep import GridAxis, RandomKey, RandomRidges, Sweep
from icemill.cases.schema.thruster import Thruster
from icemill.cases.schema.torsion import Torsion
from icemill.cases.schema.transit import Transit
from icemill.cases.schema.vibration import Vibration

__all__ = [
    "ActuatingPin",
    "BarredRange",
    "Bearing",
    "Blade",
    "BladeBolts",
    "BladeCavitation",
    "BladeFatigue",
    "BladeStrength",
    "BlockImpact",
    "Bolts",
    "Bow",
    "Brake",
    "Case",
    "Clutch",
    "Components",
    "Cone",
    "Connection",
    "Coupling",
    "Damped",
    "Drive",
    "Engine",
    "EngineData",
    "Equipment",
    "Figures",
    "Fit",
    "Flange",
    "Gear",
    "GearStage",
    "GlobalMode",
    "GridAxis",
    "Hull",
    "Ice",
    "LowerWaterline",
    "Mass",
    "Metal",
    "Panel",
    "Pins",
    "PitchMechanism",
    "Plate",
    "Project",
    "Propeller",
    "PropellerFlange",
    "RandomKey",
    "RandomRidges",
    "Ridge",
    "RuleBlade",
    "Rules",
    "Section",
    "Shaft",
    "Shaftline",
    "Ship",
    "Sizing",
    "Spectrum",
    "Spring",
    "SteeringGear",
    "Stiffener",
    "Stress",
    "Sweep",
    "Table",
    "ThrustBearing",
    "Thruster",
    "ThrusterBody",
    "Torsion",
    "Transit",
    "Vibration",
]
