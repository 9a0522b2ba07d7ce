"""A case's drives, and its propeller, drives and shaftline as one propulsion line."""

from dataclasses import replace

import numpy as np

from icemill.cases import schema
from icemill.cases.assembly.engine import engine_keys, is_diesel, with_engine
from icemill.cases.assembly.propeller import PITCH_KEYS, propeller_keys, read_pitch_ratio, read_propeller
from icemill.cases.assembly.shaftline import (
    drive_tables,
    driven_mass,
    has_shaftline,
    one_mass,
    points,
    power_keys,
    rated_power,
    rated_torque,
    read_shaftline,
    require_power_beyond_take_offs,
    shaftline_keys,
)
from icemill.cases.inputs import KEY, Inputs, Keys, either
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.structure.line import refer
from icemill.models.drive import Drive
from icemill.models.propeller import OpenWater, Propeller, matched_to_bollard

_TORQUE_ONLY = OpenWater(np.zeros(1), thrust=np.zeros((1, 2)), torque=np.eye(2)[1:], first_known=0, last_known=0)


def propulsion_keys(inputs: Inputs, *, limited: bool = True, steady: bool = False) -> Keys:
    """The keys that `read_propulsion` needs."""
    line = () if steady and not has_shaftline(inputs) else shaftline_keys(inputs)
    return (*propeller_keys(inputs), *drive_keys(inputs, limited=limited), *line)


def read_propulsion(inputs: Inputs, *, limited: bool = True, steady: bool = False) -> Propulsion:
    """The line. A study of `steady` states alone needs no shaftline and no inertia."""
    inputs.require(*propulsion_keys(inputs, limited=limited, steady=steady))
    shaftline = one_mass(1.0) if steady and not has_shaftline(inputs) else read_shaftline(inputs)
    return Propulsion(read_propeller(inputs), read_drives(inputs, limited=limited), refer(shaftline))


def bollard_keys(inputs: Inputs) -> Keys:
    """The keys that `read_at_bollard` needs."""
    if not inputs.given(KEY.propeller.bollard_speed):
        return propulsion_keys(inputs)
    return (KEY.propeller.diameter, KEY.propeller.blades, PITCH_KEYS, *drive_keys(inputs), *shaftline_keys(inputs))


def read_at_bollard(inputs: Inputs) -> Propulsion:
    """The line, for its torque with no inflow, which is all that the rules' torsional methods ask of the propeller.

    A stated bollard speed fixes that torque, so no open-water curves are read.
    """
    if (speed := inputs.read.propeller.bollard_speed) is None:
        return read_propulsion(inputs)
    inputs.require(*bollard_keys(inputs))
    line, diameter = refer(read_shaftline(inputs)), inputs.need(KEY.propeller.diameter)
    require_power_beyond_take_offs(inputs, line.take_off_torque * speed)
    curves = matched_to_bollard(_TORQUE_ONLY, diameter, rated_power(inputs), speed, None, line.take_off_torque)
    propeller = Propeller(diameter, inputs.need(KEY.propeller.blades), read_pitch_ratio(inputs), curves)
    return Propulsion(propeller, read_drives(inputs), line)


def drive_keys(inputs: Inputs, *, limited: bool = True) -> Keys:
    """The keys that `read_drives` needs."""
    lacking = (drive for drive in drive_tables(inputs) if limited and inputs.missing(_limits(drive)))
    limits = (KEY.propeller.nominal_speed if is_diesel(inputs, drive) else _limits(drive) for drive in lacking)
    return (*power_keys(inputs), *limits, *engine_keys(inputs))


def read_drives(inputs: Inputs, *, limited: bool = True) -> tuple[Drive, ...]:
    """The one or two drives. With ``limited=False`` they have no torque limit and need none."""
    inputs.require(*drive_keys(inputs, limited=limited))
    return tuple(with_engine(inputs, drive, _read_drive(inputs, drive, limited)) for drive in drive_tables(inputs))


def _limits(drive: schema.Drive) -> str:
    return either(drive.overtorque, drive.torque_limit, drive.torque_curve)


def _read_drive(inputs: Inputs, keys: schema.Drive, limited: bool) -> Drive:
    table = inputs.get(keys)
    drive = Drive(
        kind=table.kind,
        mass=driven_mass(inputs, keys),
        power=inputs.need(keys.power),
        control=inputs.need(keys.control, "speed", "a diesel runs on its governor")
        if table.kind == "diesel"
        else inputs.need(keys.control, "power"),
        response_time=table.response_time,
        gain=table.governor_gain,
        integral_time=table.integral_time,
        damps_vibration=table.kind != "diesel" and table.damps_vibration,
    )
    if not limited:
        return drive
    if inputs.missing(_limits(keys)):
        rated = inputs.need(keys.torque_limit, rated_torque(inputs, keys), "a diesel's rated torque")
        return replace(drive, torque_limit=rated)
    curve = points(table.torque_curve, "speed", "torque")
    return replace(drive, overtorque=table.overtorque, torque_limit=table.torque_limit, torque_table=curve)
