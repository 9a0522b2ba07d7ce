"""What a passage through ice adds to the published models: the feed, flushing, orders, ramming and pitch control.

Choice: all of these are our own, and none has been fitted to a timed passage through a ridge.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from icemill.models.arrays import formula
from icemill.models.constants import WATER_DENSITY
from icemill.models.milling import TORQUE_RADIUS
from icemill.models.numeric import TINY, Array, clip, where

__all__ = ["Feed", "Order", "PitchControl", "Ramming", "flushing_speed", "least_pitch_ratio", "milling_share"]

RAMMING_SPEED = 0.1
"""A ship that may ram backs off when it has slowed to this, in m/s."""
LEAST_GAIN = 1.0
"""A ram that adds less than this to the furthest point, in m, leaves the ship beset."""
LOAD_LIMIT = 0.95
"""The load controller sheds pitch above this share of the available torque."""


class Feed(NamedTuple):
    """How much of the greatest milling torque a propeller meets. The defaults give all of it, all the time."""

    sheet_share: float = 1.0  #: The share in level ice.
    keel_share: float = 1.0  #: The share in a keel.
    speed: float = 0.0  #: V_feed, below which the torque falls with the ship's speed, in m/s; 0 for no fall.


class Order(NamedTuple):
    """An order from the bridge, given at a time or at a position."""

    power: float  #: A share of the rated power. A negative one drives the ship back along the track.
    time: float | None = None  #: In s.
    position: float | None = None  #: Of the leading end, in m.


@dataclass(frozen=True)
class Ramming:
    """Backing off and striking again."""

    run_up: float  #: How far behind its furthest point the ship orders full ahead, in m.
    most: int = 20  #: The number of rams after which it is beset.
    speed: float | None = None  #: That which it holds until the strike, in m/s; None for full power.


@dataclass(frozen=True)
class PitchControl:
    """A controllable pitch and its load controller."""

    combinator: tuple[tuple[float, float], ...]  #: Points of (rising share of rated power, shaft speed in rad/s).
    rate: float = 0.05  #: At which it sheds pitch ratio, in 1/s. It restores it at a third of that.
    least_attack: float = math.radians(8.0)  #: The angle of attack at 0.8R that it keeps in ice, in rad.
    zero_pitch_torque: float = 0.15  #: The share of the bollard torque that is left at zero pitch.


@formula
def milling_share(feed: Feed, in_keel: float, ship_speed: float) -> float:
    """The factor on the milling torque and blade forces, share × clip(V/V_feed, 0, 1), which is dimensionless.

    A propeller that does not advance soon clears its own hole.

    Args:
        feed: The shares, and V_feed.
        in_keel: 1 in a keel, and 0 in level ice; dimensionless.
        ship_speed: V, in m/s.

    >>> milling_share(Feed(0.0, 1.0, 2.0), 1.0, 0.5)
    0.25
    """
    fed = where(feed.speed > 0.0, clip(ship_speed / max(feed.speed, TINY), 0.0, 1.0), 1.0)
    return fed * where(in_keel > 0.0, feed.keel_share, feed.sheet_share)


@formula
def flushing_speed(
    flushing: float, propellers: float, diameter: float, thrust: float, breadth: float, rubble_depth: float
) -> float:
    """V_f = c N √(πD²T/(8ρ))/(B r*), in m/s: that at which the propellers' wash carries the rubble away.

    Args:
        flushing: c, the share of the jets' flow that is rubble.
        propellers: N, the number at the leading end.
        diameter: D, in m.
        thrust: T, of each, in N.
        breadth: B, in m.
        rubble_depth: r*, the greatest along the hull, in m.

    >>> round(flushing_speed(0.25, 1, 5.6, 1467e3, 23.1, 7.5), 3)
    0.192
    """
    jet = math.sqrt(math.pi / (8.0 * WATER_DENSITY) * max(thrust, 0.0)) * diameter
    return flushing * propellers * jet / (breadth * max(rubble_depth, TINY))


@formula
def least_pitch_ratio(attack: float, diameter: float, ship_speed: float, shaft_speed: float) -> float:
    """The pitch ratio P/D at which the blade has this angle of attack at 0.8R.

    Args:
        attack: α, in rad.
        diameter: D, in m.
        ship_speed: V, in m/s.
        shaft_speed: 2πn, in rad/s.
    """
    inflow = math.atan(ship_speed / (0.5 * TORQUE_RADIUS * diameter * max(shaft_speed, TINY)))
    return math.pi * TORQUE_RADIUS * math.tan(clip(attack + inflow, 0.0, 1.5))


def deepest_along_hull(rubble: Array, points: int) -> Array:
    """The greatest of each value and of so many before it."""
    deepest, covered = rubble.copy(), 0
    while covered < points:
        shift = min(covered + 1, points - covered)
        deepest[shift:] = np.maximum(deepest[shift:], deepest[:-shift])
        covered += shift
    return deepest
