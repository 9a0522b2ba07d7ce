"""A propulsion line known at bollard alone, which is all that the rules' torsional methods ask of the propeller."""

import numpy as np

from icemill.cases.assembly.drive import drive_keys, read_drives
from icemill.cases.assembly.power import rated_power, require_power_beyond_take_offs
from icemill.cases.assembly.propeller import PITCH_KEYS, read_pitch_ratio
from icemill.cases.assembly.propulsion import propulsion_keys, read_propulsion
from icemill.cases.assembly.shaftline import read_shaftline, shaftline_keys
from icemill.cases.inputs import Inputs
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.structure.referral import refer
from icemill.models.propeller import OpenWater, Propeller, matched_to_bollard

_SPEED = "propeller.bollard_speed"
_TORQUE_ONLY = OpenWater(
    starts=np.zeros(1), thrust=np.zeros((1, 1)), torque=np.ones((1, 1)), first_known=0, last_known=0
)


def bollard_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_at_bollard` needs."""
    if not inputs.given(_SPEED):
        return propulsion_keys(inputs)
    return ("propeller.diameter", "propeller.blades", PITCH_KEYS, *drive_keys(inputs), *shaftline_keys(inputs))


def read_at_bollard(inputs: Inputs) -> Propulsion:
    """The line, for its torque with no inflow. A stated bollard speed fixes that, so no open-water curves are read."""
    if not inputs.given(_SPEED):
        return read_propulsion(inputs)
    inputs.require(*bollard_keys(inputs))
    line, power = refer(read_shaftline(inputs)), rated_power(inputs)
    diameter, speed = inputs.number("propeller.diameter"), inputs.number(_SPEED)
    require_power_beyond_take_offs(inputs, line.take_off_torque * speed)
    curves = matched_to_bollard(_TORQUE_ONLY, diameter, power, speed, None, line.take_off_torque)
    propeller = Propeller(diameter, inputs.integer("propeller.blades"), read_pitch_ratio(inputs), curves)
    return Propulsion(propeller, read_drives(inputs), line)
