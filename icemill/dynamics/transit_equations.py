"""The equations of a transit: ship, propeller, ice and machinery as one system."""

from typing import NamedTuple

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.machinery import Machinery, propeller_damping_torque, run_machinery
from icemill.dynamics.stepping.work import MEAN_SPEED, PROPELLER_ANGLE, PROPELLER_PORT, PROPELLER_SPEED, Work, follow
from icemill.models.ice import solid_thickness
from icemill.models.impacts import endless_train
from icemill.models.keel import keel_resistance
from icemill.models.milling import (
    FORCE_RADIUS,
    THINNEST_PUBLISHED,
    TORQUE_RADIUS,
    Milling,
    angle_of_attack,
    backward_blade_force,
    forward_blade_force,
    milling_torque,
)
from icemill.models.numeric import Array, interpolate, sample
from icemill.models.propeller import OpenWater, advance_ratio, thrust_and_torque
from icemill.models.ship import Hull, level_ice_resistance

BESET_SPEED = 0.01
# A ship that starts from rest has this long, in s, to gather way.
GETTING_UNDER_WAY = 30.0
# The transit's slow states, counted from its first.
ICE_TORQUE, SHIP_SPEED, POSITION, TIME = range(4)


class Track(NamedTuple):
    """The keel's depth and its tabulated resistance, at `per_metre` points to the metre from `origin`."""

    origin: float
    per_metre: float
    depths: Array
    keel: Array
    keel_exponent: float
    level_thickness: float
    consolidated_thickness: float
    end: float


class Surge(NamedTuple):
    """The ship. Its open-water resistance over V² is the curve `drag_speeds`, `drag_coefficients`."""

    hull: Hull
    mass: float
    thrust_factor: float
    inflow_factor: float
    drag_speeds: Array
    drag_coefficients: Array


class Striking(NamedTuple):
    """The endless train of blade impacts, scaled to a mean of 1. With no overlap the ice torque is smooth."""

    duration: float
    spacing: float
    overlap: int
    scale: float
    strengths: Array


class TransitConstants(NamedTuple):
    machinery: Machinery
    curves: OpenWater
    milling: Milling
    striking: Striking
    surge: Surge
    track: Track
    stall_speed: float
    state: int


def ice_at(track: Track, position: float) -> tuple[float, bool]:
    """The solid layer's thickness, and whether it belongs to a keel."""
    depth = sample(track.depths, (position - track.origin) * track.per_metre)
    return solid_thickness(depth, track.level_thickness, track.consolidated_thickness), depth > track.level_thickness


def transit_equations(constants: TransitConstants, work: Work) -> None:
    """While an engine settles, before the propeller's angle reaches zero, the ship is held and the ice is smooth."""
    position, speed = work.states[constants.state + POSITION], work.states[constants.state + SHIP_SPEED]
    under_way = 1.0 if work.sensors[PROPELLER_ANGLE] > -1e-9 else 0.0
    thrust, water_torque = _open_water(constants, speed, work)
    impact_torque = _mill(constants, position, speed, thrust, under_way, work)
    damping_torque = propeller_damping_torque(constants.machinery, water_torque, work)
    work.loads[PROPELLER_PORT] = water_torque + impact_torque + damping_torque
    motor_torque, power, at_limit = run_machinery(constants.machinery, work)
    acceleration = _surge(constants, position, speed, thrust, work)

    work.forcing[constants.state + SHIP_SPEED] = under_way * acceleration
    work.forcing[constants.state + POSITION] = under_way * speed
    work.forcing[constants.state + TIME] = under_way
    gathering_way = min(acceleration, GETTING_UNDER_WAY - work.states[constants.state + TIME])
    work.margins[0] = constants.track.end - position
    work.margins[1] = max(speed - BESET_SPEED, gathering_way)
    work.margins[2] = work.sensors[MEAN_SPEED] - constants.stall_speed

    work.signals[signal.POSITION] = position
    work.signals[signal.SHIP_SPEED] = speed
    work.signals[signal.PROPELLER_SPEED] = work.sensors[PROPELLER_SPEED]
    work.signals[signal.MEAN_SPEED] = work.sensors[MEAN_SPEED]
    work.signals[signal.MOTOR_SPEED] = work.sensors[constants.machinery.drives[0].sensor]
    work.signals[signal.MOTOR_TORQUE] = motor_torque
    work.signals[signal.POWER] = power
    work.signals[signal.AT_LIMIT] = at_limit
    work.signals[signal.AT_LIMIT_COME] = at_limit * position
    work.signals[signal.AT_LIMIT_TO_GO] = at_limit * work.margins[0]
    work.signals[signal.OFF_DESIGN_COME] = work.signals[signal.OFF_DESIGN] * position
    work.signals[signal.OFF_DESIGN_TO_GO] = work.signals[signal.OFF_DESIGN] * work.margins[0]


def _open_water(constants: TransitConstants, speed: float, work: Work) -> tuple[float, float]:
    diameter, inflow = constants.milling.diameter, speed * constants.surge.inflow_factor
    thrust, torque = thrust_and_torque(constants.curves, diameter, work.sensors[PROPELLER_SPEED], inflow)
    work.signals[signal.THRUST] = thrust
    work.signals[signal.HYDRODYNAMIC_TORQUE] = torque
    work.signals[signal.ADVANCE_RATIO] = advance_ratio(inflow, work.sensors[PROPELLER_SPEED], diameter)
    return thrust, torque


def _mill(
    constants: TransitConstants, position: float, speed: float, thrust: float, under_way: float, work: Work
) -> float:
    """The ice torque that the propeller feels, blade impacts included."""
    milling, striking = constants.milling, constants.striking
    thickness, in_keel = ice_at(constants.track, position - milling.setback)
    contact = milling.keel_factor if in_keel else milling.sheet_factor
    attack = angle_of_attack(milling, TORQUE_RADIUS, speed, work.sensors[MEAN_SPEED])
    torque = follow(work, constants.state + ICE_TORQUE, milling_torque(milling, attack, thickness, contact))
    felt = torque
    if striking.overlap > 0 and under_way > 0.0:
        angle = work.sensors[PROPELLER_ANGLE]
        felt *= striking.scale * endless_train(
            angle, striking.duration, striking.spacing, striking.overlap, striking.strengths
        )

    force_attack = angle_of_attack(milling, FORCE_RADIUS, speed, work.sensors[MEAN_SPEED])
    work.signals[signal.BACKWARD_BLADE_FORCE] = backward_blade_force(milling, force_attack, thickness, contact)
    work.signals[signal.FORWARD_BLADE_FORCE] = forward_blade_force(milling, thickness, contact)
    work.signals[signal.ICE_TORQUE] = torque
    work.signals[signal.IMPACT_TORQUE] = felt
    work.signals[signal.ANGLE_OF_ATTACK] = attack
    work.signals[signal.ATTACK_IN_ICE] = attack if thickness > 0.0 else 2.0
    work.signals[signal.OFF_DESIGN] = 1.0 if attack < 0.0 and thickness > 0.0 else 0.0
    work.signals[signal.IN_KEEL] = 1.0 if in_keel else 0.0
    work.signals[signal.THRUST_IN_KEEL] = thrust if in_keel else 0.0
    work.signals[signal.TORQUE_IN_THIN_ICE] = torque if thickness < THINNEST_PUBLISHED * milling.diameter else 0.0
    return felt


def _surge(constants: TransitConstants, position: float, speed: float, thrust: float, work: Work) -> float:
    """The ship's acceleration."""
    surge, track = constants.surge, constants.track
    water = interpolate(speed, surge.drag_speeds, surge.drag_coefficients) * speed * speed
    layer = level_ice_resistance(surge.hull, ice_at(track, position)[0], speed)
    keel = keel_resistance(sample(track.keel, (position - track.origin) * track.per_metre), speed, track.keel_exponent)
    work.signals[signal.WATER_RESISTANCE] = water
    work.signals[signal.LAYER_RESISTANCE] = layer
    work.signals[signal.KEEL_RESISTANCE] = keel
    return (surge.thrust_factor * thrust - water - layer - keel) / surge.mass
