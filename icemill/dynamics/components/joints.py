"""Progressive couplings and teeth with backlash. Each loads its ends with what it differs by from a linear spring."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from icemill.dynamics.stepping.component import Component, Instant, Port, Sensor, padded, records, spread
from icemill.dynamics.structure.line import Line
from icemill.dynamics.structure.state_space import state_space
from icemill.models.numeric import Array
from icemill.models.shaftline import contact_damping_torque, curve_torque, twist_in_contact

_PHASE_PER_STEP = 0.2


class Joint(NamedTuple):
    stiffness: float
    damping: float
    backlash: float
    last_slope: float


class Joints(NamedTuple):
    """One row of torque against twist to a joint."""

    rows: Sequence[Joint]
    twists: Array
    torques: Array


def _equations(joints: Joints, now: Instant) -> None:
    for k in range(len(joints.rows)):
        joint, twist = joints.rows[k], now.sensor.joint_twist[k]
        strained = twist_in_contact(twist, joint.backlash)
        elastic = curve_torque(strained, joints.twists[k], joints.torques[k], joint.last_slope)
        dashpot = joint.damping * now.sensor.joint_twist_rate[k]
        now.load.joint_spring[k] = elastic - joint.stiffness * twist
        now.load.joint_dashpot[k] = contact_damping_torque(elastic, dashpot) - dashpot if joint.backlash > 0.0 else 0.0


def joints(line: Line) -> Component:
    """The line's nonlinear segments."""
    indices = [index for index, segment in enumerate(line.segments) if not segment.is_linear]
    rows, curves, springs, longest_step = [], [], [], math.inf
    for index in indices:
        segment, damping = line.segments[index], line.segment_damping()[index]
        spread(line, [segment.source, segment.target], f"an end of the nonlinear {segment.spring!r}")
        curves.append(np.array(segment.curve or [(0.0, 0.0), (1.0, segment.stiffness)]).T)
        slopes = np.diff(curves[-1][1]) / np.diff(curves[-1][0])
        rows.append(Joint(segment.stiffness, damping, segment.backlash, slopes[-1]))
        steady_twist = partial(_steady_twist, rows[-1], curves[-1])
        springs.append(Port(-line.incidence[index], segment=index, steady_twist=steady_twist))
        mobility = 1.0 / line.inertia[segment.source] + 1.0 / line.inertia[segment.target]
        rate = max(math.sqrt(max(*slopes, segment.stiffness) * mobility), damping * mobility * (segment.backlash > 0.0))
        longest_step = min(longest_step, _PHASE_PER_STEP / rate)
    space = state_space(line)
    return Component(
        _equations,
        Joints(records(Joint, rows), padded([curve[0] for curve in curves]), padded([curve[1] for curve in curves])),
        sensors={
            "joint_twist": [Sensor(space.twists[index]) for index in indices],
            "joint_twist_rate": [Sensor(line.incidence[index] @ space.speeds) for index in indices],
        },
        ports={
            "joint_spring": springs,
            "joint_dashpot": [Port(-line.incidence[index], segment=index, damping=True) for index in indices],
        },
        feedback_step=lambda speed, torque: longest_step,
    )


def _steady_twist(joint: Joint, curve: Array, torque: Array) -> Array:
    (twists, torques), size = curve, np.abs(torque)
    strained = np.interp(size, torques, twists) + np.maximum(size - torques[-1], 0.0) / joint.last_slope
    return np.asarray(np.sign(torque) * (strained + joint.backlash / 2.0))
