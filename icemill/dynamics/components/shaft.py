"""The shaft's speeds as signals, and its stall."""

from typing import NamedTuple

from icemill.dynamics.stepping.component import Component, Instant
from icemill.models.constants import STALLED


class Shaft(NamedTuple):
    """It has no constants, as the bridge may change the stall speed."""


def _equations(shaft: Shaft, now: Instant) -> None:
    now.signal.propeller_speed, now.signal.mean_speed = now.sensor.propeller_speed, now.sensor.mean_speed
    now.margin.stalled = now.sensor.mean_speed - now.order.stall_speed


def shaft(stall_speed: float) -> Component:
    """Ends a run whose mean speed falls to the order `stall_speed`."""
    signals = "propeller_speed", "mean_speed"
    return Component(_equations, Shaft(), orders={"stall_speed": stall_speed}, signals=signals, endings=(STALLED,))
