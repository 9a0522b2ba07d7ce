"""A propeller's steady running in even ice, at a given ship speed: a transit's start, and its calibration."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from icemill.dynamics.propulsion import Propulsion, highest_balance
from icemill.models.milling import TORQUE_RADIUS, Milling, angle_of_attack, milling_torque
from icemill.models.passage import LOAD_LIMIT, Feed, PitchControl, least_pitch_ratio, milling_share


class Running(NamedTuple):
    """How a line is run. `power_share` is the power setting over the rated power."""

    propulsion: Propulsion
    milling: Milling
    feed: Feed
    wake_fraction: float = 0.0
    power_share: float = 1.0
    pitch: PitchControl | None = None


class SteadyState(NamedTuple):
    """`torque` is the drives'. A drive that cannot turn in the ice is `stalled`, just below its stall speed."""

    speed: float
    pitch_ratio: float
    thrust: float
    torque: float
    ice_torque: float
    stalled: bool


@lru_cache(maxsize=4)
def steady_state(running: Running, ship_speed: float, thickness: float, in_keel: bool = False) -> SteadyState:
    """Kept, as the rows of a sweep often differ only in the ridges ahead."""
    propulsion, milling, control = running.propulsion, running.milling, running.pitch
    inflow, design = ship_speed * (1.0 - running.wake_fraction), propulsion.propeller.pitch_ratio
    share = milling_share(running.feed, float(in_keel), ship_speed) if thickness > 0.0 else 0.0
    contact = milling.keel_factor if in_keel else milling.sheet_factor

    def ice_torque(speed: float, pitch: float = design) -> float:
        if not share:
            return 0.0
        blades = milling if pitch == design else milling._replace(pitch_ratio=pitch)
        attack = angle_of_attack(blades, TORQUE_RADIUS, ship_speed, speed)
        return share * milling_torque(milling, attack, thickness, contact)

    def in_water(speed: float, pitch: float) -> tuple[float, float]:
        return propulsion.open_water(speed, inflow, control, pitch / design)

    def load(speed: float, pitch: float) -> float:
        return in_water(speed, pitch)[1] + ice_torque(speed, pitch) + propulsion.line.take_off_torque

    pitch = design
    if control is None:
        found = propulsion.steady_speed(
            inflow, lambda one: propulsion.drive_torque(one, running.power_share), ice_torque
        )
        if found and found > propulsion.max_speed:
            # The drive gives up torque, but does not brake a propeller that the water turns.
            found = max(propulsion.max_speed, propulsion.steady_speed(inflow, lambda speed: 0.0, ice_torque) or 0.0)
    else:
        ordered = design * running.power_share**0.5

        def least_pitch(speed: float) -> float:
            floor = least_pitch_ratio(control.least_attack, milling.diameter, ship_speed, speed) if share else 0.0
            return min(floor, ordered)

        found = min(float(np.interp(running.power_share, *np.array(control.combinator).T)), propulsion.max_speed)
        allowed, least, pitch = LOAD_LIMIT * propulsion.drive_torque(found), least_pitch(found), ordered
        if load(found, ordered) > allowed:
            above = highest_balance(lambda more: allowed - load(found or 0.0, least + more), ordered - least)
            pitch = least + (above or 0.0)
        if load(found, pitch) > propulsion.drive_torque(found):
            found = highest_balance(lambda one: propulsion.drive_torque(one) - load(one, least_pitch(one)), found)
            pitch = least_pitch(found or propulsion.stall_speed)
    speed = max(found or 0.0, propulsion.stall_speed * (1.0 - 1e-9))
    stalled = speed < propulsion.stall_speed
    torque = propulsion.drive_torque(speed, running.power_share) if stalled else load(speed, pitch)
    return SteadyState(speed, pitch, in_water(speed, pitch)[0], torque, ice_torque(speed, pitch), stalled)
