"""Torques that are given and not computed: those of the take-offs, and a user's own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from icemill.dynamics.stepping.component import Component, Instant, Port, spread, steady_spread
from icemill.dynamics.structure.line import Line
from icemill.models.numeric import Array


class TakeOffs(NamedTuple):
    torques: Array


class AppliedTorques(NamedTuple):
    speed_ratios: Array


def _draw(take_offs: TakeOffs, now: Instant) -> None:
    for k in range(len(take_offs.torques)):
        now.load.take_off[k] = take_offs.torques[k] * now.signal.rotation


def _apply(applied: AppliedTorques, now: Instant) -> None:
    for k in range(len(applied.speed_ratios)):
        now.load.applied[k] = applied.speed_ratios[k] * now.order.applied_torque[k]


def take_offs(line: Line) -> Component:
    """The line's take-offs, which brake it with a constant torque. They share one port, as each costs time."""
    total = line.take_off_torque
    drawn = [steady_spread(line, [node], "a take-off") * torque for node, torque in line.take_offs.items() if total]
    ports = [Port(-np.sum(drawn, axis=0) / total, total)] if total else []
    return Component(_draw, TakeOffs(np.full(len(ports), float(total))), ports={"take_off": ports})


def applied_torques(line: Line, masses: Sequence[str]) -> Component:
    """The order `applied_torque` on each of these masses: at its own shaft, and positive the way that it turns."""
    return Component(
        _apply,
        AppliedTorques(np.array([line.speed_ratios[name] for name in masses], dtype=float)),
        ports={"applied": [Port(spread(line, [line.nodes[name]], "given a torque of your own")) for name in masses]},
        orders={"applied_torque": [0.0] * len(masses)},
    )
