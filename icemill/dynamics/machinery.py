"""The equations of everything on the line but the propeller: drives, cylinders, take-offs and nonlinear joints.

All values are referred to propeller speed. The same code runs compiled, on numbers or on SIMD lanes, and interpreted.
"""

from collections.abc import Sequence
from typing import NamedTuple

from icemill.dynamics.stepping.work import MEAN_SPEED, PROPELLER_SPEED, Work, follow
from icemill.models.damping import archer_remainder
from icemill.models.drive import available_torque, between_loads, governor_demand, place_in_cycle
from icemill.models.joints import contact_damping_torque, curve_torque, twist_in_contact
from icemill.models.numeric import Array, interpolate, sample, where

POWER_CONTROL, TORQUE_CONTROL, SPEED_CONTROL = range(3)
# Each drive's slow states and settings, counted from its first.
TORQUE, RESET, AIR = range(3)
SET_SPEED, SET_POWER, SET_TORQUE, CRANK_PHASE = range(4)


class DriveRow(NamedTuple):
    """One drive. An engine's crank angle is the sensor after its speed, and its cylinders the ports after its own."""

    control: int
    power: float
    full_power: float
    gain: float
    load_step: float
    sensor: int
    port: int
    state: int
    setting: int
    speed_ratio: float
    cylinders: int
    cycle: float
    angle_steps: int
    load_rows: int
    rows_per_torque: float


class JointRow(NamedTuple):
    """A nonlinear segment. It has two sensors (twist, rate) and two ports (elastic, damping)."""

    stiffness: float
    damping: float
    backlash: float
    last_slope: float
    sensor: int
    port: int


class Machinery(NamedTuple):
    """The tables have one row to a drive or a joint, padded by repeating the last entry."""

    drives: Sequence[DriveRow]
    limit_speeds: Array
    limit_torques: Array
    firing_angles: Array
    gas_torques: Array
    reciprocating_torques: Array
    joints: Sequence[JointRow]
    joint_twists: Array
    joint_torques: Array
    take_off_port: int
    take_off_torque: float
    archer_number: float


def run_machinery(machinery: Machinery, work: Work) -> tuple[float, float, float]:
    """Set the machinery's loads. Returns the drives' torque and power, and 1 if one is at its torque limit."""
    total_torque, total_power, limited = 0.0, 0.0, 0.0
    for index in range(len(machinery.drives)):
        drive = machinery.drives[index]
        demand, at_limit = _demand(machinery, index, work)
        torque = follow(work, drive.state + TORQUE, demand)
        work.forcing[drive.state + RESET] = demand
        work.forcing[drive.state + AIR] = torque
        work.loads[drive.port] = torque
        if drive.cylinders > 0:
            _fire(machinery, index, torque, work)
        total_torque += torque
        total_power += torque * work.sensors[drive.sensor]
        limited = max(limited, at_limit)
    for index in range(len(machinery.joints)):
        _correct_joint(machinery, index, work)
    if machinery.take_off_port > 0:
        work.loads[machinery.take_off_port] = machinery.take_off_torque
    return total_torque, total_power, limited


def propeller_damping_torque(machinery: Machinery, hydrodynamic_torque: float, work: Work) -> float:
    """The damping that an Archer number adds, which follows the operating point."""
    if machinery.archer_number == 0.0:
        return 0.0
    speed = work.sensors[PROPELLER_SPEED]
    return archer_remainder(machinery.archer_number, hydrodynamic_torque, speed) * (speed - work.sensors[MEAN_SPEED])


def _demand(machinery: Machinery, index: int, work: Work) -> tuple[float, float]:
    drive = machinery.drives[index]
    speed = work.sensors[drive.sensor]
    limit = interpolate(speed, machinery.limit_speeds[index], machinery.limit_torques[index])
    limit = min(limit, work.states[drive.state + AIR] + drive.load_step)
    if drive.control == POWER_CONTROL:
        demand = available_torque(speed, min(work.settings[drive.setting + SET_POWER], drive.power), limit)
    elif drive.control == TORQUE_CONTROL:
        demand = work.settings[drive.setting + SET_TORQUE]
    else:
        error = work.settings[drive.setting + SET_SPEED] - speed
        available = available_torque(speed, drive.power, limit)
        demand = governor_demand(error, drive.gain, work.states[drive.state + RESET], available)
    return demand, where(demand >= limit, where(limit * speed < drive.full_power, 1.0, 0.0), 0.0)


def _fire(machinery: Machinery, index: int, mean_torque: float, work: Work) -> None:
    drive = machinery.drives[index]
    speed = work.sensors[drive.sensor]
    crank_angle = drive.speed_ratio * work.sensors[drive.sensor + 1] + work.settings[drive.setting + CRANK_PHASE]
    load = mean_torque * drive.rows_per_torque
    for cylinder in range(drive.cylinders):
        place = place_in_cycle(crank_angle - machinery.firing_angles[index][cylinder], drive.cycle, drive.angle_steps)
        gas = between_loads(machinery.gas_torques[index], place, load, drive.load_rows, drive.angle_steps + 1)
        work.loads[drive.port + 1 + cylinder] = gas + speed * speed * sample(
            machinery.reciprocating_torques[index], place
        )


def _correct_joint(machinery: Machinery, index: int, work: Work) -> None:
    """Load the joint's ends with what its true torques differ by from the linear spring's."""
    joint = machinery.joints[index]
    twist, dashpot = work.sensors[joint.sensor], joint.damping * work.sensors[joint.sensor + 1]
    strained = twist_in_contact(twist, joint.backlash)
    elastic = curve_torque(strained, machinery.joint_twists[index], machinery.joint_torques[index], joint.last_slope)
    work.loads[joint.port] = elastic - joint.stiffness * twist
    work.loads[joint.port + 1] = contact_damping_torque(elastic, dashpot) - dashpot if joint.backlash > 0.0 else 0.0
