"""The bridge: it gives the orders, moves the lever toward them, and decides when to back off and ram again.

The equations only watch. Each of their endings calls the `Master`, who changes the orders for the next phase.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from icemill.dynamics.stepping.component import Component, Instant
from icemill.dynamics.stepping.problem import RunFigures
from icemill.models.constants import BESET
from icemill.models.numeric import Array, clip, interpolate
from icemill.models.passage import LEAST_GAIN, RAMMING_SPEED, Order, PitchControl, Ramming

BESET_SPEED = 0.01
GETTING_UNDER_WAY = 30.0
"""A ship that starts from rest, or is ordered to move, has this long to gather way, in s."""
# The ship has turned once it moves this fast the other way, in m/s.
_TURNED_SPEED = 1e-3
# Power is eased from full to none over this share of the ramming speed, either side of it.
_EASING_BAND = 0.02


class Telegraph(NamedTuple):
    """The lever moves at `rate`. With a `combinator` it sets the pitch, and its square is the share of power."""

    first_lever: float
    rate: float
    end_time: float
    stall_speed: float
    max_speed: float
    ramming_speed: float
    combinator_powers: Array
    combinator_speeds: Array


class Steady(NamedTuple):
    share: float


def _telegraph(telegraph: Telegraph, now: Instant) -> None:
    speed, position = now.state.ship_speed, now.state.position
    reach, to_move = telegraph.rate * (now.time - now.order.ordered_at), now.order.lever - now.order.lever_before
    lever = now.order.lever_before + clip(to_move, -reach, reach)
    easing = now.order.running_up > 0.0 and telegraph.ramming_speed > 0.0
    if easing:
        lever = min(lever, clip(0.5 + (1.0 - speed / telegraph.ramming_speed) / (2.0 * _EASING_BAND), 0.0, 1.0))

    now.signal.power_share, now.signal.speed_share, now.signal.torque_share, now.signal.pitch_order = (
        lever,
        1.0,
        1.0,
        1.0,
    )
    now.signal.power_setting = lever
    if len(telegraph.combinator_powers) > 0:
        now.signal.power_setting, now.signal.power_share, now.signal.pitch_order = lever * abs(lever), 1.0, lever
        set_speed = interpolate(lever * lever, telegraph.combinator_powers, telegraph.combinator_speeds)
        now.signal.speed_share = min(set_speed, telegraph.max_speed) / now.order.speed
    elif lever != telegraph.first_lever:
        # The set speed and torque follow the propeller law.
        now.signal.speed_share = math.copysign(math.pow(abs(lever) / telegraph.first_lever, 1.0 / 3.0), lever)
        now.signal.torque_share = now.signal.speed_share * abs(now.signal.speed_share)
    now.signal.in_channel = 1.0 if speed < 0.0 or position < now.order.furthest else 0.0
    now.signal.rams, now.signal.orders_given = now.order.rams, now.order.orders_given
    now.signal.overdue_order, now.signal.rotation = now.order.overdue_order, 1.0
    if now.order.manoeuvring > 0.0:
        # What opposes the rotation changes sign across the speeds at which a shaft would have stalled.
        now.signal.rotation = clip(now.sensor.mean_speed / telegraph.stall_speed, -1.0, 1.0)

    now.margin.ended = telegraph.end_time - now.time
    now.margin.order_due = min(now.order.due_time - now.time, now.order.due_side * (now.order.due_position - position))
    now.margin.turned = now.order.heading * speed + _TURNED_SPEED
    now.margin.backed = position - now.order.back_to
    now.margin.struck = now.order.furthest - position if now.order.running_up > 0.0 else 1.0
    now.margin.under_way_again = 1.0
    if now.order.manoeuvring > 0.0 and now.order.lever > 0.0 and not easing:
        shaft = 2.0 * telegraph.stall_speed - now.sensor.mean_speed
        now.margin.under_way_again = max(abs(to_move) - reach, max(2.0 * BESET_SPEED - speed, shaft))


def _hold(steady: Steady, now: Instant) -> None:
    now.signal.power_share, now.signal.speed_share, now.signal.torque_share = steady.share, steady.share, steady.share
    now.signal.rotation = steady.share


def steady_orders() -> Component:
    """The drives keep their first orders."""
    return Component(_hold, Steady(1.0), signals=("power_share", "speed_share", "torque_share", "rotation"))


@dataclass(frozen=True)
class Master:
    """Gives the `orders` in turn, and rams if that is allowed. All that it remembers lies in the run's own orders.

    `power_share` is the first setting. The lever takes `reversal_time` from full ahead to full astern.
    """

    power_share: float
    stall_speed: float
    max_speed: float
    reversal_time: float = 20.0
    orders: tuple[Order, ...] = ()
    ramming: Ramming | None = None
    duration: float | None = None
    pitch: PitchControl | None = None

    def lever(self, power: float) -> float:
        """A propeller's torque grows about as the square of its pitch."""
        return math.copysign(math.sqrt(abs(power)), power) if self.pitch else power

    def component(self) -> Component:
        lever, combinator = self.lever(self.power_share), self.pitch.combinator if self.pitch else ()
        powers, speeds = np.array(combinator, dtype=float).reshape(-1, 2).T.copy()
        telegraph = Telegraph(
            first_lever=float(lever),
            rate=2.0 / self.reversal_time,
            end_time=float(self.duration or math.inf),
            stall_speed=self.stall_speed,
            max_speed=float(self.max_speed),
            ramming_speed=float((self.ramming and self.ramming.speed) or 0.0),
            combinator_powers=powers,
            combinator_speeds=speeds,
        )
        at_rest = "ordered_at", "manoeuvring", "has_reversed", "running_up", "rams", "overdue_order"
        orders = dict.fromkeys(at_rest, 0.0) | {"lever": lever, "lever_before": lever, "heading": 1.0}
        orders |= {"furthest": -1.0, "back_to": -math.inf, "held_by": math.inf}
        orders |= {"least_speed": RAMMING_SPEED if self.ramming else BESET_SPEED} | self._awaiting(0, 0.0, True)
        shares = "power_share", "speed_share", "torque_share", "pitch_order"
        return Component(
            _telegraph,
            telegraph,
            orders=orders,
            signals=(*shares, "power_setting", "in_channel", "rotation", "rams", "orders_given", "overdue_order"),
            endings=("ended", "order_due", "turned", "backed", "struck", "under_way_again"),
        )

    def __call__(self, run: RunFigures, orders: Mapping[str, float]) -> Mapping[str, float] | None:
        """The orders with which the run goes on from this ending, or None if it ends there."""
        position, setting = run.final["position"], run.final["power_setting"]
        match run.ending:
            case "order_due":
                given = int(orders["orders_given"])
                power = self.orders[given].power
                going_on = power > 0.0 and run.final["ship_speed"] > 0.0
                changes = self.order(power, run.duration, setting) | self._awaiting(given + 1, position, going_on)
                if (
                    changes["due_time"] <= run.duration
                    or changes["due_side"] * (changes["due_position"] - position) <= 0
                ):
                    changes["overdue_order"] = given + 1.0
                return changes
            case "turned":
                return {"heading": -orders["heading"], "furthest": run.highest["position"]} | (
                    {"back_to": run.highest["position"] - self.ramming.run_up}
                    if self.ramming and orders["back_to"] > -math.inf
                    else {}
                )
            case "backed":
                return self.order(1.0, run.duration, setting) | {"rams": orders["rams"] + 1.0, "running_up": 1.0}
            case "struck":
                return self.order(1.0, run.duration, setting)
            case "under_way_again":
                return {"manoeuvring": 0.0, "stall_speed": self.stall_speed, "held_by": math.inf}
        if run.ending == BESET and self.ramming and orders["lever"] > 0.0 and orders["rams"] < self.ramming.most:
            # The first approach may gain nothing, but a ram must.
            wanted = orders["furthest"] + LEAST_GAIN * (orders["rams"] > 0.0)
            if position >= wanted:
                return self.order(-1.0, run.duration, setting) | {"back_to": position - self.ramming.run_up}
        return None

    def order(self, power: float, time: float, setting: float) -> dict[str, float]:
        """What changes when this share of power is ordered at a time, with the present power setting."""
        changes = {"lever": self.lever(power), "lever_before": self.lever(setting), "ordered_at": time}
        must_move = power > 0.0 or (self.ramming is not None and power < 0.0)
        changes["held_by"] = time + self.reversal_time + GETTING_UNDER_WAY if must_move else math.inf
        changes |= {"running_up": 0.0, "back_to": -math.inf}
        if power <= 0.0:
            # A controllable pitch's shaft is never ordered to stop, so it may still stall.
            stall_speed = self.stall_speed if self.pitch else -math.inf
            changes |= {"manoeuvring": 1.0, "has_reversed": 1.0, "stall_speed": stall_speed}
        return changes

    def _awaiting(self, given: int, position: float, going_ahead: bool) -> dict[str, float]:
        """A position that a ship going ahead has already passed is due at once."""
        due = self.orders[given] if given < len(self.orders) else Order(0.0)
        is_behind = due.position is not None and due.position < position and not going_ahead
        return {
            "orders_given": float(given),
            "due_time": math.inf if due.time is None else due.time,
            "due_position": math.inf if due.position is None else due.position,
            "due_side": -1.0 if is_behind else 1.0,
        }
