"""The ice at the propeller: that of a ship's track, or the rules' milling sequence."""

import math
from typing import NamedTuple

import numpy as np

from icemill.dynamics.stepping.component import Component, Instant, State, under_way
from icemill.models.ice import solid_thickness
from icemill.models.milling import (
    FORCE_RADIUS,
    THINNEST_PUBLISHED,
    TORQUE_RADIUS,
    Impacts,
    Milling,
    angle_of_attack,
    backward_blade_force,
    endless_train,
    forward_blade_force,
    milling_sequence,
    milling_torque,
    random_strengths,
)
from icemill.models.numeric import Array, sample

REVOLUTIONS_AFTER = 2.0
"""A milling sequence goes on for so long after its last impact."""


class Track(NamedTuple):
    """The keel's depth and its tabulated resistance, at `per_metre` points to the metre from `origin`."""

    origin: float
    per_metre: float
    depths: Array
    keel: Array
    keel_exponent: float
    level_thickness: float
    consolidated_thickness: float


class BladesInIce(NamedTuple):
    track: Track
    milling: Milling


class ImpactTrain(NamedTuple):
    """Endless blade impacts, scaled to a mean of 1. With no overlap the ice torque is smooth."""

    duration: float
    spacing: float
    overlap: int
    scale: float
    strengths: Array


class MillingSequence(NamedTuple):
    revolutions: float
    overlap: int


def ice_at(track: Track, position: float) -> tuple[float, bool]:
    """The solid layer's thickness, and whether it belongs to a keel."""
    depth = sample(track.depths, (position - track.origin) * track.per_metre)
    return solid_thickness(depth, track.level_thickness, track.consolidated_thickness), depth > track.level_thickness


def _mill(ice: BladesInIce, now: Instant) -> None:
    blades, ship_speed, speed = ice.milling, now.state.ship_speed, now.sensor.mean_speed
    thickness, in_keel = ice_at(ice.track, now.state.position - blades.setback)
    contact = blades.keel_factor if in_keel else blades.sheet_factor
    attack = angle_of_attack(blades, TORQUE_RADIUS, ship_speed, speed)
    now.target.ice_torque = milling_torque(blades, attack, thickness, contact)
    now.signal.ice_torque = now.lagged.ice_torque

    force_attack = angle_of_attack(blades, FORCE_RADIUS, ship_speed, speed)
    now.signal.backward_blade_force = backward_blade_force(blades, force_attack, thickness, contact)
    now.signal.forward_blade_force = forward_blade_force(blades, thickness, contact)
    now.signal.angle_of_attack = attack
    now.signal.attack_in_ice = attack if thickness > 0.0 else 2.0
    now.signal.off_design = 1.0 if attack < 0.0 and thickness > 0.0 else 0.0
    now.signal.in_keel = 1.0 if in_keel else 0.0
    now.signal.thrust_in_keel = now.signal.thrust if in_keel else 0.0
    now.signal.torque_in_thin_ice = now.signal.ice_torque if thickness < THINNEST_PUBLISHED * blades.diameter else 0.0


def _strike(train: ImpactTrain, now: Instant) -> None:
    """While an engine settles, the ice is smooth."""
    angle, torque = now.sensor.propeller_angle, now.signal.ice_torque
    if train.overlap > 0 and under_way(angle) > 0.0:
        torque *= train.scale * endless_train(angle, train.duration, train.spacing, train.overlap, train.strengths)
    now.signal.impact_torque = torque
    now.load.propeller += torque


def _follow_rules(sequence: MillingSequence, now: Instant) -> None:
    angle, duration, spacing = now.sensor.propeller_angle, now.setting.impact_duration, now.setting.impact_spacing
    shape = milling_sequence(angle, duration, spacing, sequence.overlap, sequence.revolutions)
    now.signal.ice_torque = now.setting.impact_height * shape
    now.load.propeller += now.signal.ice_torque
    now.margin.completed = math.tau * (sequence.revolutions + REVOLUTIONS_AFTER) - angle


def track_milling(track: Track, milling: Milling, first_torque: float) -> Component:
    """The smooth torque and the blade forces of milling the track's solid layer. `blade_impacts` applies the torque."""
    loads = "ice_torque", "backward_blade_force", "forward_blade_force", "angle_of_attack"
    conditions = "attack_in_ice", "off_design", "in_keel", "thrust_in_keel", "torque_in_thin_ice"
    return Component(
        _mill,
        BladesInIce(track, Milling(*map(float, milling))),
        states={"ice_torque": State(milling.build_up_time, first_torque)},
        signals=(*loads, *conditions),
    )


def blade_impacts(impacts: Impacts | None, scatter: float, seed: int) -> Component:
    """The ice torque as the propeller feels it: in impacts whose strengths scatter so, or smooth if there are none."""
    train = ImpactTrain(1.0, 1.0, 0, 1.0, np.ones(1))
    if impacts:
        strengths = random_strengths(scatter, seed)
        train = ImpactTrain(impacts.duration, impacts.spacing, impacts.overlap, 1.0 / impacts.mean, strengths)
    return Component(_strike, train, signals=("impact_torque",))


def rule_sequence(revolutions: float, overlap: int) -> Component:
    """The rules' impacts over so many revolutions, with at most `overlap` at once. Each run sets their shape."""
    return Component(
        _follow_rules,
        MillingSequence(float(revolutions), overlap),
        settings=dict.fromkeys(("impact_height", "impact_duration", "impact_spacing"), 0.0),
        signals=("ice_torque",),
        endings=("completed",),
    )
