"""The case and its tables."""

from icemill.cases.schema.case import Case as Case
from icemill.cases.schema.components import ActuatingPin as ActuatingPin
from icemill.cases.schema.components import Bearing as Bearing
from icemill.cases.schema.components import BladeBolts as BladeBolts
from icemill.cases.schema.components import BladeStrength as BladeStrength
from icemill.cases.schema.components import Bolts as Bolts
from icemill.cases.schema.components import Brake as Brake
from icemill.cases.schema.components import Clutch as Clutch
from icemill.cases.schema.components import Components as Components
from icemill.cases.schema.components import Cone as Cone
from icemill.cases.schema.components import Connection as Connection
from icemill.cases.schema.components import Coupling as Coupling
from icemill.cases.schema.components import Fit as Fit
from icemill.cases.schema.components import Flange as Flange
from icemill.cases.schema.components import GearStage as GearStage
from icemill.cases.schema.components import GlobalMode as GlobalMode
from icemill.cases.schema.components import Metal as Metal
from icemill.cases.schema.components import Panel as Panel
from icemill.cases.schema.components import Pins as Pins
from icemill.cases.schema.components import PitchMechanism as PitchMechanism
from icemill.cases.schema.components import Plate as Plate
from icemill.cases.schema.components import PropellerFlange as PropellerFlange
from icemill.cases.schema.components import Shaft as Shaft
from icemill.cases.schema.components import SteeringGear as SteeringGear
from icemill.cases.schema.components import Stiffener as Stiffener
from icemill.cases.schema.components import Stress as Stress
from icemill.cases.schema.components import ThrustBearing as ThrustBearing
from icemill.cases.schema.components import ThrusterBody as ThrusterBody
from icemill.cases.schema.drive import Drive as Drive
from icemill.cases.schema.drive import EngineData as EngineData
from icemill.cases.schema.fields import SI as SI
from icemill.cases.schema.figure_tables import Figures as Figures
from icemill.cases.schema.propeller import RuleBlade as RuleBlade
from icemill.cases.schema.shaftline import Damped as Damped
from icemill.cases.schema.shaftline import Mass as Mass
from icemill.cases.schema.shaftline import Section as Section
from icemill.cases.schema.shaftline import Shaftline as Shaftline
from icemill.cases.schema.shaftline import Spring as Spring
from icemill.cases.schema.ship import Bow as Bow
from icemill.cases.schema.ship import Ice as Ice
from icemill.cases.schema.ship import IceCapability as IceCapability
from icemill.cases.schema.ship import LowerWaterline as LowerWaterline
from icemill.cases.schema.ship import Ship as Ship
from icemill.cases.schema.sweep import GridAxis as GridAxis
from icemill.cases.schema.sweep import RandomKey as RandomKey
from icemill.moved import moved

# A case that was pickled names the modules of its tables as they were then.
__getattr__ = moved(
    __name__,
    {"engine": "drive", "origin": "figure_tables", "rules": "propeller", "shaftline_parts": "shaftline"}
    | dict.fromkeys(("hull", "ice", "thruster"), "ship")
    | dict.fromkeys(("project", "sizing", "spectrum", "torsion", "vibration"), "settings")
    | {f"components.{part}": "components" for part in ("common", "propeller", "shafting", "thruster")},
)
