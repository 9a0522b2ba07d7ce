"""Expected values are the rules' formulas worked apart from the code: in awk, or as arithmetic written out here."""

import math

import pytest
from pytest import approx

from icemill.rules.blade_strength import RootSection, design_stress, failure_load, failure_spindle_torque
from icemill.rules.classes import ICE_CLASSES, design_class
from icemill.rules.load_cycles import exceedance_probability, load_count, spectrum_shape
from icemill.rules.propeller_loads import (
    assumed_bollard_speed,
    assumed_bollard_thrust,
    assumed_engine_torque,
    backward_force,
    design_thrust,
    forward_force,
    max_ice_torque,
    resonance_band,
    response_torque,
    spindle_torque,
)

SPEED = 2 * math.tau
AREA = {"area_ratio": 0.6, "blades": 4}
IA, PC5 = ICE_CLASSES["IA"], ICE_CLASSES["PC5"]


@pytest.mark.parametrize("ice_class", ICE_CLASSES.values(), ids=ICE_CLASSES)
def test_block_mass_goes_with_the_cube_of_the_ice_thickness(ice_class):
    # NR584's 8760 kg for PC6 would miss by 1 %. The FSICR rounds IC's to the nearest 100 kg.
    tolerance = 0.012 if ice_class.name == "IC" else 0.002
    assert ice_class.block_mass == approx(43680 * (ice_class.ice_thickness / 3) ** 3, rel=tolerance)


def test_pc6_block_corrects_the_misprint():
    assert ICE_CLASSES["PC6"].block_mass == ICE_CLASSES["IA Super"].block_mass == 8670


@pytest.mark.parametrize(
    ("name", "depth", "expected"),
    [("IB", 2.29, "IA"), ("IB", 2.3, "IB"), ("IC", 2.09, "IA"), ("IC", 2.1, "IC"), ("IA Super", 1.7, "IA Super")],
)
def test_a_shallow_propeller_of_ib_or_ic_is_designed_as_ia(name, depth, expected):
    assert design_class(ICE_CLASSES[name], diameter=3.4, depth=depth).name == expected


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


@pytest.mark.parametrize(
    ("depth", "k_2"), [(2, 1.8), (3.8, 0.9), (5, 0.6), (5.8, 0.44), (6.2, 0.38), (8.8, 0.12), (9.2, 0.1)]
)
def test_load_count_falls_with_depth(depth, k_2):
    # PC5 with D = 4 m has f = (depth − 4)/2.
    count = load_count(PC5, diameter=4, nominal_speed=SPEED, depth=depth, position="centre")
    assert count.value == approx(k_2 * 11e6 * 2)


@pytest.mark.parametrize(
    ("options", "polar", "baltic"),
    [
        ({}, 1, 1),
        ({"position": "wing"}, 2, 2),
        ({"position": "bow"}, 3, 3),
        ({"pulling": True}, 3, 3),
        ({"stern_first": True}, 1, 3),
        ({"azimuthing": True}, 1.2, 1.2),
        ({"icebreaker": True}, 3, 1),
    ],
)
def test_load_count_factors(options, polar, baltic):
    line = {"diameter": 4, "nominal_speed": SPEED, "depth": 3.5, "position": "centre"} | options
    assert load_count(ICE_CLASSES["PC7"], **line).value == approx(polar * 0.8 * 6e6 * 2)
    assert load_count(IA, **line).value == approx(baltic * 0.8 * 6e6 * 2)


def test_spectrum():
    assert exceedance_probability(0.5, count=1e7, shape=spectrum_shape(ducted=False)) == approx(6.882958e-05)
    assert exceedance_probability(0.5, count=1e8, shape=spectrum_shape(ducted=True)) == approx(1e-4)
    assert exceedance_probability(1.0, count=1e7, shape=0.75) * 1e7 == approx(1)


@pytest.mark.parametrize(("proof", "tensile", "expected"), [(245, 590, 147 + 236), (550, 750, 525)])
def test_design_stress(proof, tensile, expected):
    assert design_stress(IA, yield_strength=proof * 1e6, tensile_strength=tensile * 1e6).number == approx(expected)


def test_nr584_seeks_the_weakest_section_to_half_radius_and_the_fsicr_takes_the_root():
    sections = [RootSection(1.25, 1.5, 0.15), RootSection(1.5, 1.5, 0.05), RootSection(1.0, 1.5, 0.2)]
    assert failure_load(PC5, sections, diameter=5, stress=400e6).number == approx(300 * 1.5 * 0.0225 * 400 / 1.5)
    assert failure_load(IA, sections, diameter=5, stress=400e6).number == approx(300 * 1.5 * 0.04 * 400 / 2)


@pytest.mark.parametrize(
    ("leading", "trailing", "area_ratio", "expected"), [(1.0, 1.2, 0.6, 1.0 * 0.7 * 0.784), (0.5, 1.5, 0.9, 1.2 * 0.3)]
)
def test_failure_spindle_torque(leading, trailing, area_ratio, expected):
    blade = {"leading_chord": leading, "trailing_chord": trailing, "area_ratio": area_ratio, "blades": 4}
    assert failure_spindle_torque(IA, force=1e6, **blade).value == approx(expected * 1e6)
