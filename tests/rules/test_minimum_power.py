"""Expected values are published, or the rules' formulas worked apart from the code: in awk, or written out here."""

from math import radians

import pytest
from pytest import approx

from icemill.rules.classes import ICE_CLASSES
from icemill.rules.minimum_power import Waterline, channel_resistance, minimum_power, sample_ships


def test_the_nine_sample_ships_get_their_published_power():
    ships = sample_ships()
    assert [ship.number for ship in ships] == list(range(1, 10))
    for ship in ships:
        assert ship.computed_power() == approx(ship.published_power, abs=3e3 if ship.number == 7 else 0.5e3)


@pytest.mark.parametrize(
    ("name", "alpha", "rake", "length", "draught", "parallel", "area", "newtons"),
    [
        ("IA", 20, 15, 100, 5, 40, 300, 431383.7),
        ("IB", 36, 50, 200, 10, 90, 600, 604537.2),
        ("IC", 24, 30, 150, 9, 70, 500, 313481.6),
    ],
    ids=["every lower limit", "upper limit", "no limit"],
)
def test_channel_resistance(name, alpha, rake, length, draught, parallel, area, newtons):
    angles = {"bow_rake": radians(rake), "waterline_angle": radians(alpha)}
    waterline = Waterline(draught=draught, parallel_length=parallel, bow_waterplane_area=area, **angles)
    assert channel_resistance(ICE_CLASSES[name], waterline, length=length, breadth=25).value == approx(newtons)


@pytest.mark.parametrize(
    ("name", "resistances", "propellers", "flexible", "kw"),
    [
        ("IA", [100e3, 400e3], 2, True, 1.44 * 2000),
        ("IA", [400e3, 100e3], 2, False, 1.60 * 2000),
        ("IA", [400e3], 3, True, 1.18 * 2000),
        ("IA", [400e3], 3, False, 1.31 * 2000),
        ("IC", [100e3], 1, True, 1000),
        ("IA Super", [400e3], 3, True, 2800),
    ],
)
def test_minimum_power(name, resistances, propellers, flexible, kw):
    power = minimum_power(ICE_CLASSES[name], resistances, diameter=4, propellers=propellers, flexible_drive=flexible)
    assert power.value == approx(kw * 1e3)
