"""Expected values are published, or the rules' formulas worked apart from the code: in awk, or written out here."""

from math import radians

import pytest
from pytest import approx

from icemill.rules.classes import ICE_CLASSES
from icemill.rules.hull_loads import (
    HULL_FACTORS,
    BowPart,
    fit_bow_shape,
    icebreaking_bow_force,
    is_icebreaking_bow,
    longitudinal_acceleration,
    ramming_force,
    transverse_acceleration,
    vertical_acceleration,
    vertical_sided_bow_force,
)


def part(position, waterline, frame):
    return BowPart(position, radians(waterline), radians(frame))


@pytest.mark.parametrize(
    ("name", "parts", "tonnes", "brackish", "kn"),
    [
        ("PC3", [part(80, 5, 49), part(95, 25, 49)], 20000, False, 13276.54),
        ("PC7", [part(85, 40, 60)], 100000, False, 5624.371),
        ("PC7", [part(85, 40, 60)], 100000, True, 9267.744),
        ("PC3", [part(85, 40, 16)], 20000, False, 24727.92),
        ("PC3", [part(85, 5, 0)], 20000, False, 24727.92),
        ("PC3", [part(85, 40, 16)], 2000, False, 10182.85),
    ],
    ids=["crushing", "bending", "brackish", "capped", "upright", "light ship"],
)
def test_icebreaking_bow_force(name, parts, tonnes, brackish, kn):
    force = icebreaking_bow_force(ICE_CLASSES[name], parts, displacement=tonnes * 1e3, length=100, brackish=brackish)
    assert force.value == approx(kn * 1e3, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "angle", "tonnes", "bulb", "kn"),
    [
        ("PC6", 40, 20000, True, 18692.46),
        ("PC6", 20, 20000, False, 9346.232),
        ("PC6", 20, 20000, True, 9793.235),
        ("PC7", 40, 2000, False, 7385.461),
    ],
)
def test_vertical_sided_bow_force(name, angle, tonnes, bulb, kn):
    parts = [part(80, 10, 0), part(95, angle, 0)]
    force = vertical_sided_bow_force(ICE_CLASSES[name], parts, displacement=tonnes * 1e3, bulb=bulb)
    assert force.value == approx(kn * 1e3, rel=1e-6)


@pytest.mark.parametrize(("stem", "frame", "expected"), [(79, 11, True), (80, 11, False), (79, 10, False)])
def test_what_counts_as_an_icebreaking_bow(stem, frame, expected):
    assert is_icebreaking_bow(radians(stem), [part(95, 30, frame), part(80, 10, 30)]) is expected


@pytest.mark.parametrize(
    ("name", "tonnes", "brackish", "kn"),
    [
        ("PC1", 20000, False, 62402.69),
        ("PC1", 4000, False, 44125.36),
        ("PC7", 20000, False, 1200 * 4.06),
        ("PC7", 20000, True, 1200 * 6.69),
    ],
)
def test_ramming_force(name, tonnes, brackish, kn):
    bow = {"breadth": 24, "waterplane_area": 2500, "stem_angle": radians(25), "bow_length": 30, "bow_shape": 0.5}
    force = ramming_force(ICE_CLASSES[name], displacement=tonnes * 1e3, brackish=brackish, **bow)
    assert force.value == approx(kn * 1e3, rel=1e-6)


def test_two_points_of_a_wedge_give_the_wedge():
    assert fit_bow_shape((95, 2), (85, 6), length=100, breadth=24) == approx((1, 30))


@pytest.mark.parametrize(
    ("position", "astern", "vertical", "transverse"),
    [
        (0, False, 0.4, 0.5),
        (25, False, 0.3, 0.375),
        (75, False, 0.75, 0.875),
        (100, False, 1.3, 1.5),
        (0, True, 1.3, 1.5),
    ],
)
def test_accelerations_along_the_ship(position, astern, vertical, transverse):
    ship = {"force": 4e6, "displacement": 2e6, "length": 100, "position": position, "astern": astern}
    assert vertical_acceleration(**ship).value == approx(2.5 * vertical * 2)
    assert transverse_acceleration(**ship).value == approx(3 * transverse * 2)


@pytest.mark.parametrize("height", [5, -5])
def test_longitudinal_acceleration_grows_either_side_of_the_waterline(height):
    ship = {"force": 4e6, "displacement": 2e6, "length": 70, "stem_angle": radians(35)}
    assert longitudinal_acceleration(height=height, **ship).value == approx(2 * (1.1 + 0.5))


def test_the_class_factors_are_those_that_nr584_tabulates():
    # From the table of NR584 Sec 3, 2.7, for PC1 to PC7.
    published = {
        "crushing": [17.69, 9.89, 6.06, 4.5, 3.1, 2.4, 1.8],
        "crushing_vertical": [None, None, None, None, None, 3.43, 2.6],
        "flexural_brackish": [76.92, 54.45, 25.64, 17.05, 11.94, 8.7, 6.69],
        "flexural": [68.6, 46.8, 21.17, 13.48, 9.0, 5.49, 4.06],
        "longitudinal": [7.46, 5.46, 4.17, 3.15, 2.5, 2.37, 1.81],
    }
    assert {name: [getattr(HULL_FACTORS[f"PC{k}"], name) for k in range(1, 8)] for name in published} == published
