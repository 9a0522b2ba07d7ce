"""Literal figures were worked out from the rules' formulas with a calculator (awk), apart from the code."""

import pytest
from pytest import approx

from icemill.rules import pitch_mechanism as pitch


@pytest.mark.parametrize(("ice", "expected"), [(500e3, 700e3), (600e3, 780e3)])
def test_design_spindle_torque(ice, expected):
    assert pitch.design_spindle_torque(ice_torque=ice, failure_torque=700e3).value == approx(expected)


def test_actuating_pin():
    force = pitch.actuating_force(spindle_torque=700e3, arm=0.25).value
    assert force == approx(1876e3)
    assert pitch.actuating_pin_stress(force=force, height=0.09, diameter=0.14).value == approx(377.8325e6)
    assert pitch.spindle_amplitude(backward=-300e3, forward=200e3).value == approx(250e3)


@pytest.mark.parametrize(("relief", "expected"), [(7e6, 8e6), (9e6, 9e6)])
def test_servo_pressure(relief, expected):
    assert pitch.servo_pressure(force=2e6, piston_area=0.25, relief_pressure=relief).value == approx(expected)


@pytest.mark.parametrize(("proof", "expected"), [(400e6, 400e6), (600e6, 560e6)])
def test_fatigue_waiver(proof, expected):
    assert pitch.fatigue_waiver_stress(yield_strength=proof, tensile_strength=800e6).value == approx(expected)
