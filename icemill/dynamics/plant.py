"""Wires a line and its drives into one plant: where loads enter, what is sensed, and what is observed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from icemill.dynamics import machinery as parts
from icemill.dynamics.envelope import UNLIMITED, Envelope
from icemill.dynamics.stepping.work import records
from icemill.dynamics.structure.line import Line, Segment
from icemill.dynamics.structure.state_space import StateSpace, state_space
from icemill.errors import CaseError, Fault
from icemill.models.drive import Drive, governor_tuning
from icemill.models.numeric import Array, Numbers

_CONTROLS = {"power": parts.POWER_CONTROL, "torque": parts.TORQUE_CONTROL, "speed": parts.SPEED_CONTROL}
# A maker's table meets the rated power only roughly, so nearly full power still counts as full.
_FULL_POWER_OF_TABLE = 0.98
# The time constant of a lag that this drive does not use.
_FROZEN = 1e15


@dataclass(frozen=True, eq=False)
class Plant:
    """A line and its machinery, ready for either solver.

    Column p of `ports` spreads load p over the nodes. Sensors are `sensing` times the state, plus the propeller's
    angle where `angular` is 1. Outputs are `observing` times the state plus `passing` times the loads: each segment's
    referred elastic torque, and then the elastic plus damping torque of the segments in `damped`. `lags` has the time
    constant of each slow state, and `joints` the indices of the nonlinear segments.
    """

    line: Line
    space: StateSpace
    drives: tuple[Drive, ...]
    envelopes: tuple[Envelope, ...]
    machinery: parts.Machinery
    ports: Array
    sensing: Array
    angular: Array
    observing: Array
    passing: Array
    damped: tuple[int, ...]
    lags: Array
    joints: tuple[int, ...]

    @property
    def smooth(self) -> Array:
        """1 for each output that has no corners, as a nonlinear joint's torque has, and else 0."""
        return np.where(self.passing.any(axis=1), 0.0, 1.0)


def assemble(line: Line, drives: Sequence[Drive], envelopes: Sequence[Envelope], damping_torques: bool = True) -> Plant:
    """The plant. A rigid line feels no firing pulses. Without `damping_torques` only elastic torques are observed."""
    wiring = _Wiring(line)
    total_power = sum(drive.power for drive in drives)
    rows = [wiring.add_drive(*pair, total_power) for pair in zip(drives, envelopes, strict=True)]
    joints = [index for index, segment in enumerate(line.segments) if not segment.is_linear]
    curves = [_curve(line.segments[index]) for index in joints]
    joint_rows = [wiring.add_joint(index, curve) for index, curve in zip(joints, curves, strict=True)]
    take_off_port = wiring.add_take_offs()
    firing = [_firing_tables(drive, row) for drive, row in zip(drives, rows, strict=True)]
    machinery = parts.Machinery(
        drives=records(parts.DriveRow, rows),
        limit_speeds=_padded([envelope.speeds for envelope in envelopes]),
        limit_torques=_padded([envelope.torques for envelope in envelopes]),
        firing_angles=_padded([tables[0] for tables in firing]),
        gas_torques=_padded([tables[1] for tables in firing]),
        reciprocating_torques=_padded([tables[2] for tables in firing]),
        joints=records(parts.JointRow, joint_rows),
        joint_twists=_padded([curve[:, 0] for curve in curves]),
        joint_torques=_padded([curve[:, 1] for curve in curves]),
        take_off_port=take_off_port,
        take_off_torque=float(line.take_off_torque),
        archer_number=float(line.archer_number),
    )

    space = wiring.space
    damped = np.flatnonzero(wiring.damping * damping_torques)
    elastic = line.stiffness[:, None] * space.twists
    total = elastic + wiring.damping[:, None] * (line.incidence @ space.speeds)
    elastic_passing, total_passing = np.zeros((2, len(elastic), len(wiring.ports)))
    for index, joint in zip(joints, joint_rows, strict=True):
        elastic_passing[index, joint.port] = total_passing[index, joint.port : joint.port + 2] = 1.0
    return Plant(
        line=line,
        space=space,
        drives=tuple(drives),
        envelopes=tuple(envelopes),
        machinery=machinery,
        ports=np.array(wiring.ports).T,
        sensing=np.array(wiring.sensing),
        angular=np.array(wiring.angular),
        observing=np.vstack([elastic, total[damped]]),
        passing=np.vstack([elastic_passing, total_passing[damped]]),
        damped=tuple(damped.tolist()),
        lags=np.array(wiring.lags),
        joints=tuple(joints),
    )


class _Wiring:
    """Hands out ports, sensors and slow states."""

    def __init__(self, line: Line) -> None:
        self.line, self.space, self.damping = line, state_space(line), line.segment_damping()
        self.ports: list[Array] = []
        self.sensing: list[Array] = []
        self.angular: list[float] = []
        self.lags: list[float] = []
        self._add_port(-self._spread([line.propeller], "the propeller"))
        self._add_sensor(line.inertia / line.inertia.sum() @ self.space.speeds)
        self._add_sensor(self.space.speeds[line.propeller])
        self._add_sensor(np.zeros(len(self.space.matrix)), angular=1.0)

    def add_drive(self, drive: Drive, envelope: Envelope, total_power: float) -> parts.DriveRow:
        line, firing = self.line, drive.firing if self.line.segments else None
        ratio, node = line.speed_ratios[drive.mass], line.nodes[drive.mass]
        cylinders = [line.nodes[name] for name in firing.masses] if firing else []
        spread = self._spread(cylinders or [node], "a drive")
        port, sensor = self._add_port(spread), self._add_sensor(self.space.speeds[node])
        if firing:
            self._add_sensor(line.transmission @ spread @ self.space.twists, angular=1.0)
        for cylinder in cylinders:
            self._add_port(self._spread([cylinder], "a cylinder"))

        gain, integral_time = governor_tuning(line.inertia.sum(), line.first_frequency, drive.response_time)
        count = len(self.lags) // 3
        reset_time = (drive.integral_time or integral_time) if drive.control == "speed" else _FROZEN
        self.lags += [drive.response_time, reset_time, drive.turbocharger_lag or _FROZEN]
        return parts.DriveRow(
            control=_CONTROLS[drive.control],
            power=envelope.power,
            full_power=drive.power * (_FULL_POWER_OF_TABLE if drive.torque_table else 1.0),
            gain=gain * drive.power / total_power if drive.gain is None else drive.gain * ratio**2,
            load_step=drive.load_step * max(envelope.torques) if drive.turbocharger_lag else UNLIMITED,
            sensor=sensor,
            port=port,
            state=count * (parts.AIR + 1),
            setting=count * (parts.CRANK_PHASE + 1),
            speed_ratio=ratio,
            cylinders=len(cylinders),
            cycle=firing.cycle if firing else 1.0,
            angle_steps=firing.gas.shape[1] if firing else 0,
            load_rows=firing.gas.shape[0] if firing else 0,
            rows_per_torque=(len(firing.gas) - 1) / (firing.highest_torque * ratio) if firing else 0.0,
        )

    def add_joint(self, index: int, curve: Array) -> parts.JointRow:
        segment, across = self.line.segments[index], self.line.incidence[index]
        self._require_inertia([segment.source, segment.target], f"an end of the nonlinear {segment.spring!r}")
        sensor, port = self._add_sensor(self.space.twists[index]), self._add_port(-across)
        self._add_sensor(across @ self.space.speeds)
        self._add_port(-across)
        twist, torque = curve[-1] - curve[-2]
        return parts.JointRow(segment.stiffness, self.damping[index], segment.backlash, torque / twist, sensor, port)

    def add_take_offs(self) -> int:
        """The take-offs' one port, or 0 if there are none."""
        total = self.line.take_off_torque
        if total == 0.0:
            return 0
        shares = [self._spread([node], "a take-off") * torque / total for node, torque in self.line.take_offs.items()]
        return self._add_port(-np.sum(shares, axis=0))

    def _add_port(self, column: Array) -> int:
        self.ports.append(column)
        return len(self.ports) - 1

    def _add_sensor(self, row: Array, angular: float = 0.0) -> int:
        self.sensing.append(row)
        self.angular.append(angular)
        return len(self.sensing) - 1

    def _spread(self, nodes: list[int], role: str) -> Array:
        """A unit load shared equally among nodes."""
        self._require_inertia(nodes, role)
        column = np.bincount(nodes, minlength=len(self.line.inertia)) / len(nodes)
        for index in np.flatnonzero((self.line.transmission @ column != 0.0) & (self.line.stiffness == 0.0)):
            name = self.line.segments[index].spring
            message = f"{name!r} has no stiffness, but must carry the torque of {role}. Give it a stiffness."
            raise CaseError([Fault("shaftline.spring", message)])
        return column

    def _require_inertia(self, nodes: list[int], role: str) -> None:
        for name, node in self.line.nodes.items():
            if node in nodes and self.line.inertia[node] == 0.0:
                raise CaseError([Fault("shaftline.mass", f"{name!r} is {role}, so it needs an inertia above zero.")])


def _curve(segment: Segment) -> Array:
    return np.array(segment.curve or [(0.0, 0.0), (1.0, segment.stiffness)])


def _firing_tables(drive: Drive, row: parts.DriveRow) -> tuple[Numbers, Numbers, Numbers]:
    """Firing angles, gas torque and reciprocating torque, referred, with each cycle closed by its first point."""
    if drive.firing is None:
        return [0.0], [0.0], [0.0]
    gas, reciprocating = drive.firing.gas * row.speed_ratio, drive.firing.reciprocating * row.speed_ratio**3
    return drive.firing.angles, np.hstack([gas, gas[:, :1]]).ravel(), np.append(reciprocating, reciprocating[0])


def _padded(rows: Sequence[Numbers]) -> Array:
    table = np.zeros((len(rows), max(map(len, rows), default=1)))
    for padded, row in zip(table, rows, strict=True):
        padded[: len(row)], padded[len(row) :] = row, row[-1]
    return table
