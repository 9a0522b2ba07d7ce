"""The ice at the propeller: that of a ship's track, or the rules' milling sequence."""

import math
from typing import NamedTuple

import numpy as np

from icemill.dynamics.stepping.component import Component, Instant, Profile, State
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
from icemill.models.numeric import Array, clip, sample
from icemill.models.passage import Feed, milling_share

REVOLUTIONS_AFTER = 2.0
"""A milling sequence goes on for so long after its last impact."""


class Track(NamedTuple):
    """At `per_metre` points to the metre from `origin`: the keel's depth, its tabulated resistance, and the deepest
    rubble along a hull whose leading end is there. The keels lie between the two toes.
    """

    origin: float
    per_metre: float
    depths: Array
    keel: Array
    rubble: Array
    near_toe: float
    far_toe: float
    keel_exponent: float
    level_thickness: float
    consolidated_thickness: float


class BladesInIce(NamedTuple):
    track: Track
    milling: Milling
    feed: Feed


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


def ice_profiles(track: Track, setback: float) -> list[Profile]:
    """What `ice_at` gives along the ship's position, at a station so far behind the leading end."""
    solid = np.maximum(np.minimum(track.depths, track.consolidated_thickness), track.level_thickness)
    tables = solid, np.where(track.depths > track.level_thickness, 1.0, 0.0)
    return [Profile("position", track.origin + setback, 1.0 / track.per_metre, table) for table in tables]


def _mill(ice: BladesInIce, now: Instant) -> None:
    blades, ship_speed, speed = ice.milling, now.state.ship_speed, now.sensor.mean_speed
    thickness, in_keel = ice_at(ice.track, now.state.position - blades.setback)
    share = milling_share(ice.feed, 1.0 * in_keel, ship_speed) if thickness > 0.0 else 0.0
    share *= 1.0 - now.signal.in_channel
    attack = _attack(blades, TORQUE_RADIUS, now.signal.pitch_ratio, ship_speed, speed)
    torque, backward, forward = 0.0, 0.0, 0.0
    if share > 0.0:
        contact = share * (blades.keel_factor if in_keel else blades.sheet_factor)
        force_attack = _attack(blades, FORCE_RADIUS, now.signal.pitch_ratio, ship_speed, speed)
        torque = milling_torque(blades, attack, thickness, contact)
        backward = backward_blade_force(blades, force_attack, thickness, contact)
        forward = forward_blade_force(blades, thickness, contact)
    now.target.ice_torque = torque
    now.signal.ice_torque = now.lagged.ice_torque * now.signal.rotation

    now.signal.backward_blade_force, now.signal.forward_blade_force = backward, forward
    now.signal.milling, now.signal.angle_of_attack = share, attack
    now.signal.attack_in_ice = attack if share > 0.0 else 2.0
    now.signal.off_design = 1.0 if share > 0.0 and (attack < 0.0 or speed <= 0.0) else 0.0
    now.signal.in_keel = 1.0 if in_keel else 0.0
    now.signal.thrust_in_keel = now.signal.thrust if in_keel else 0.0
    now.signal.torque_in_thin_ice = now.signal.ice_torque if thickness < THINNEST_PUBLISHED * blades.diameter else 0.0


def _attack(blades: Milling, radius: float, pitch_ratio: float, ship_speed: float, speed: float) -> float:
    """The angle of attack at the present pitch. It is taken as 0 once the shaft has stopped."""
    attack = angle_of_attack(blades, radius, ship_speed, speed)
    if pitch_ratio != blades.pitch_ratio:
        attack += math.atan(pitch_ratio / (math.pi * radius)) - math.atan(blades.pitch_ratio / (math.pi * radius))
    return attack if speed > 0.0 else 0.0


def _strike(train: ImpactTrain, now: Instant) -> None:
    """Before the run the impacts grow out of the smooth torque, over the first half of the angle `lead_in`."""
    angle, torque = now.sensor.propeller_angle, now.signal.ice_torque
    if train.overlap > 0 and torque != 0.0:
        shape = train.scale * endless_train(angle, train.duration, train.spacing, train.overlap, train.strengths)
        grown = 1.0 if now.under_way > 0.0 else clip(2.0 + 2.0 * angle / now.setting.lead_in, 0.0, 1.0)
        torque *= 1.0 + grown * (shape - 1.0)
    now.signal.impact_torque = torque
    now.load.propeller += torque


def _follow_rules(sequence: MillingSequence, now: Instant) -> None:
    angle, duration, spacing = now.sensor.propeller_angle, now.setting.impact_duration, now.setting.impact_spacing
    shape = milling_sequence(angle, duration, spacing, sequence.overlap, sequence.revolutions)
    now.signal.ice_torque = now.setting.impact_height * shape
    now.load.propeller += now.signal.ice_torque
    now.margin.completed = math.tau * (sequence.revolutions + REVOLUTIONS_AFTER) - angle


def track_milling(track: Track, milling: Milling, feed: Feed, first_torque: float) -> Component:
    """The smooth torque and the blade forces of milling the track's solid layer. `blade_impacts` applies the torque."""
    loads = "ice_torque", "backward_blade_force", "forward_blade_force", "angle_of_attack"
    conditions = "milling", "attack_in_ice", "off_design", "in_keel", "thrust_in_keel", "torque_in_thin_ice"
    return Component(
        _mill,
        BladesInIce(track, Milling(*map(float, milling)), Feed(*map(float, feed))),
        states={"ice_torque": State(milling.build_up_time, first_torque)},
        signals=(*loads, *conditions),
        profiles=lambda: ice_profiles(track, milling.setback),
    )


def blade_impacts(impacts: Impacts | None, scatter: float, seed: int) -> Component:
    """The ice torque as the propeller feels it: in impacts whose strengths scatter so, or smooth if there are none."""
    train = ImpactTrain(1.0, 1.0, 0, 1.0, np.ones(1))
    if impacts:
        strengths = random_strengths(scatter, seed)
        train = ImpactTrain(impacts.duration, impacts.spacing, impacts.overlap, 1.0 / impacts.mean, strengths)
    return Component(_strike, train, settings={"lead_in": 1.0}, signals=("impact_torque",))


def rule_sequence(revolutions: float, overlap: int) -> Component:
    """The rules' impacts over so many revolutions, with at most `overlap` at once. Each run sets their shape."""
    return Component(
        _follow_rules,
        MillingSequence(float(revolutions), overlap),
        settings=dict.fromkeys(("impact_height", "impact_duration", "impact_spacing"), 0.0),
        signals=("ice_torque",),
        endings=("completed",),
    )
