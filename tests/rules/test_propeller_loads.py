"""Expected values are the rules' formulas worked apart from the code: in awk, or as arithmetic written out here."""

import math

import numpy as np
import pytest
from pytest import approx

from icemill.rules.classes import ICE_CLASSES
from icemill.rules.propeller_loads import (
    assumed_bollard_speed,
    assumed_bollard_thrust,
    assumed_engine_torque,
    backward_force,
    design_thrust,
    forward_force,
    half_sine_harmonics,
    max_ice_torque,
    resonance_band,
    response_torque,
    rule_harmonics,
    spindle_torque,
)

SPEED = 2 * math.tau
AREA = {"area_ratio": 0.6, "blades": 4}
IA, PC5 = ICE_CLASSES["IA"], ICE_CLASSES["PC5"]


@pytest.mark.parametrize(
    ("name", "diameter", "options", "kn"),
    [
        ("PC3", 3, {}, 530.3129),
        ("PC3", 5, {}, 1670.658),
        ("PC3", 5, {"controllable_pitch": False}, 1491.011),
        ("PC3", 5, {"icebreaker": True}, 1.1 * 1670.658),
        ("PC1", 5, {"ducted": True}, 808.4855),
        ("PC7", 7, {"ducted": True}, 1343.53),
        ("IA", 7, {"ducted": True, "icebreaker": True}, 1343.53),
        ("PC7", 6, {"ducted": True}, 1099.554),  # At the limit: NR584's large formula, the FSICR's small one.
        ("IA", 6, {"ducted": True}, 1102.251),
    ],
)
def test_backward_force(name, diameter, options, kn):
    options = {"controllable_pitch": True} | options
    force = backward_force(ICE_CLASSES[name], diameter=diameter, nominal_speed=SPEED, **AREA, **options)
    assert force.value == approx(kn * 1e3, rel=1e-6)


@pytest.mark.parametrize(("diameter", "kn"), [(3.6, 250 * 0.15 * 12.96), (6, 500 * 1.5 * 0.15 * 6 / 0.75)])
def test_forward_force(diameter, kn):
    assert forward_force(IA, diameter=diameter, hub_diameter=diameter / 4, **AREA).value == approx(kn * 1e3)


def test_a_hub_as_large_as_the_propeller_is_refused():
    with pytest.raises(ValueError, match="must be less than the propeller's, 4 m"):
        forward_force(IA, diameter=4, hub_diameter=4, **AREA)


@pytest.mark.parametrize(
    ("name", "diameter", "ducted", "knm"),
    [
        ("PC3", 4, False, 922.1455),
        ("PC3", 6, False, 2955.489),
        ("PC3", 4, True, 652.4023),
        ("PC3", 6, True, 2090.958),
        ("PC7", 4, False, 441.6687),
        ("IA", 4, False, 441.4554),  # The FSICR rounds 1.9 k.
        ("IA", 4, True, 311.3647),
        ("IA", 2, True, 53.66705),
        ("PC7", 2.7, False, 195.7742),  # At the limit.
        ("IA", 2.7, False, 196.6987),
    ],
)
def test_max_ice_torque(name, diameter, ducted, knm):
    shape = {"diameter": diameter, "hub_diameter": 0.3 * diameter, "pitch_ratio": 0.9}
    assert max_ice_torque(ICE_CLASSES[name], speed=SPEED, ducted=ducted, **shape).value == approx(knm * 1e3, rel=1e-6)


@pytest.mark.parametrize(
    ("controllable", "diesel", "speed", "torque"),
    [(True, True, 1, 1), (True, False, 1, 1), (False, False, 1, 1), (False, True, 0.85, 0.75)],
)
def test_only_a_diesel_with_a_fixed_pitch_falls_short_at_bollard(controllable, diesel, speed, torque):
    assert assumed_bollard_speed(1.0, controllable_pitch=controllable, diesel=diesel) == speed
    assert assumed_engine_torque(1.0, controllable_pitch=controllable, diesel=diesel) == torque


@pytest.mark.parametrize(("vibration", "expected"), [(None, 300e3 + 100e3), (50e3, 450e3)])
def test_response_torque(vibration, expected):
    line = {"engine_torque": 300e3, "ice_torque": 400e3, "engine_side_inertia": 1e3, "total_inertia": 4e3}
    assert response_torque(IA, vibratory_torque=vibration, **line).value == approx(expected)


def test_the_fsicr_bars_a_resonance_in_the_whole_operating_range():
    speeds = {"nominal_speed": 10.0, "bollard_speed": 7.0, "lowest_speed": 3.0}
    assert resonance_band(PC5, **speeds) == (5, 9)
    assert resonance_band(IA, **speeds) == (3, 10)


@pytest.mark.parametrize(("cases", "expected"), [(None, 450e3), (449e3, 450e3), (700e3, 700e3)])
def test_spindle_torque_has_a_lower_limit(cases, expected):
    assert spindle_torque(IA, backward=600e3, forward=900e3, chord=2, from_load_cases=cases).value == approx(expected)


@pytest.mark.parametrize(
    ("controllable", "ducted", "diesel", "factor"),
    [
        (True, False, True, 1.25),
        (True, True, False, 1.1),
        (False, False, False, 1),
        (False, True, False, 1),
        (False, False, True, 0.85),
        (False, True, True, 0.75),
    ],
)
def test_assumed_bollard_thrust(controllable, ducted, diesel, factor):
    thrust = assumed_bollard_thrust(IA, 1e5, controllable_pitch=controllable, ducted=ducted, diesel=diesel)
    assert thrust.value == approx(factor * 1e5)


@pytest.mark.parametrize(("backward", "expected"), [(400e3, 100e3 + 660e3), (600e3, 900e3)])
def test_design_thrust(backward, expected):
    assert design_thrust(IA, bollard_thrust=100e3, forward=300e3, backward=backward).value == approx(expected)


def impact_train(angles, height, width, impacts):
    """The rules' sum of half sines, written out."""
    since = angles[:, None] - 2 * np.pi / impacts * np.arange(-impacts, impacts)
    return height * np.where((since >= 0) & (since < width), np.sin(np.pi * since / width), 0).sum(axis=1)


@pytest.mark.parametrize(("height", "degrees", "impacts"), [(0.75, 90, 3), (1, 135, 5), (0.5, 45, 8), (0.5, 45, 4)])
def test_exact_series_is_the_transform_of_the_sampled_impacts(height, degrees, impacts):
    angles = np.linspace(0, 2 * np.pi, 14400, endpoint=False)
    spectrum = np.fft.rfft(impact_train(angles, height, np.radians(degrees), impacts)) / len(angles)
    ice = half_sine_harmonics(height, np.radians(degrees), impacts, terms=6)
    assert ice.mean == pytest.approx(spectrum[0].real, abs=1e-6)
    assert ice.harmonics == pytest.approx(2 * spectrum[ice.orders.astype(int)], abs=1e-6)


@pytest.mark.parametrize(
    ("blades", "case", "formula"),
    [
        (4, 1, lambda a: 0.45 - 0.36 * np.cos(4 * a) - 0.06 * np.cos(8 * a)),
        (3, 2, lambda a: 0.7 - 0.33 * np.cos(3 * a) + 0.05 * np.sin(6 * a - np.pi / 4)),
        (5, 3, lambda a: 0.3 - 0.25 * np.cos(10 * a) - 0.048 * np.cos(20 * a)),
        (6, 4, lambda a: 0.2 + 0.25 * np.sin(6 * a) - 0.05 * np.cos(12 * a)),
    ],
)
def test_rule_series_is_the_printed_formula(blades, case, formula):
    angles = np.linspace(0, 2, 50)
    assert rule_harmonics(blades, case, finnish_swedish=False).at(angles) == pytest.approx(formula(angles))


def test_the_rule_sets_differ_in_three_printed_figures():
    differences = {}
    for blades in range(3, 7):
        for case in range(1, 5):
            polar, baltic = (abs(rule_harmonics(blades, case, finnish_swedish=f).harmonics) for f in (False, True))
            if (polar != baltic).any():
                differences[blades, case] = round(polar[0], 3), round(baltic[0], 3)
    assert differences == {(3, 1): (0.375, 0.36), (4, 3): (0.251, 0.25), (6, 1): (0.375, 0.36)}


def test_other_blade_counts_are_refused():
    with pytest.raises(ValueError, match="cover 3 to 6 blades, not 7"):
        rule_harmonics(7, 1, finnish_swedish=True)
