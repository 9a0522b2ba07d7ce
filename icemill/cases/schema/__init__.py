"""The case and its tables."""

from icemill.cases.schema.case import Case as Case
from icemill.cases.schema.components import *  # noqa: F403 (every table under [components])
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
    | dict.fromkeys(("project", "sizing", "spectrum", "torsion", "transit", "vibration"), "settings")
    | {f"components.{part}": "components" for part in ("common", "propeller", "shafting", "thruster")},
)
