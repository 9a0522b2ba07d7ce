"""Literal figures were worked out from the rules' formulas with a calculator (awk), apart from the code."""

import math

import pytest
from pytest import approx

from icemill.rules import thruster_strength as body

PANEL = {"pressure": 1200e3, "spacing": 0.6}


@pytest.mark.parametrize(("span", "exact", "rounded"), [(1.2, 33.78149, 34), (1.5, 34.49523, 34.5), (1.8, 34.18, 34)])
def test_flat_plating_either_side_of_the_aspect_ratio(span, exact, rounded):
    plate = body.flat_plate_thickness(**PANEL, span=span, draught=8.0, yield_strength=355e6)
    assert plate.steps[-1].number == approx(exact)
    assert plate.value == approx(rounded / 1000)


def test_curved_plating_and_webs():
    plate = body.curved_plate_thickness(**PANEL, radius=1.9)
    assert (plate.steps[-1].number, plate.number) == approx((16.17483, 16))
    assert [body.web_plate_thickness(t).number for t in (0.010, 0.034)] == [8, 24]


def test_material_factor():
    assert [body.material_factor(s * 1e6) for s in (235, 275, 355, 390, 460)] == approx([1, 0.89, 0.72, 0.68, 0.68])
    with pytest.raises(ValueError, match="starts at 235 MPa"):
        body.material_factor(200e6)


@pytest.mark.parametrize(("ends", "modulus"), [("fixed", 324.507e-6), ("simply supported", 486.7606e-6)])
def test_stiffener_modulus(ends, modulus):
    assert body.stiffener_modulus(**PANEL, span=1.2, yield_strength=355e6, ends=ends).value == approx(modulus)


@pytest.mark.parametrize(
    ("pressure", "ends", "expected"),
    [(100, "fixed", 6.5), (400, "fixed", 7.464498), (500, "simply supported", 6.879016), (1200, "fixed", 9.5)],
)
def test_stiffener_web(pressure, ends, expected):
    stiffener = {"spacing": 0.6, "span": 1.2, "web_height": 0.2, "yield_strength": 355e6, "ends": ends}
    assert body.stiffener_web_thickness(pressure=pressure * 1e3, **stiffener).number == approx(expected)


def test_grades():
    plates = [t / 1000 for t in (20, 20.5, 25, 25.5, 40, 40.5, 50, 50.5)]
    assert [body.least_grade(t, high_tensile=False) for t in plates] == [*"ABBDDEE", None]
    assert [body.least_grade(t, high_tensile=True) for t in plates] == [*(f"{g}H" for g in "AAADDEE"), None]


@pytest.mark.parametrize(("proof", "tensile", "expected"), [(315, 500, 173.25), (355, 490, 188.65), (690, 770, 247.5)])
def test_primary_member_limit(proof, tensile, expected):
    steel = {"yield_strength": proof * 1e6, "tensile_strength": tensile * 1e6}
    assert body.primary_member_limit(**steel).number == approx(expected)
    assert body.primary_member_limit(**steel, crash_stop=True, mesh="fine").number == approx(expected * 1.9125)


def test_hull_support_limit():
    assert body.hull_support_limit(yield_strength=235e6).number == approx(65)
    assert body.hull_support_limit(yield_strength=315e6, crash_stop_or_ice=True).number == approx(104.16667)
    assert body.hull_support_limit(yield_strength=235e6, mesh="fine beside a weld").number == approx(87.1)


@pytest.mark.parametrize(("frequency", "clear"), [(6.6, True), (6.7, False), (10, False), (14.9, False), (15.1, True)])
def test_resonance_margin_either_side_of_a_blade_order_from_8_to_12_hz(frequency, clear):
    nearness = body.resonance_nearness(
        frequency=frequency, blades=4, lowest_speed=2 * math.tau, highest_speed=3 * math.tau
    )
    assert (nearness.value < 1) == clear
