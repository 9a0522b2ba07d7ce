"""Literal figures were worked out from the rules' formulas with a calculator (awk), apart from the code."""

import math

import numpy as np
import pytest
from pytest import approx

from icemill.rules import fittings

BLADE = {"failure_load": 3100e3, "diameter": 5.0}


def test_blade_bolts():
    ring = {"yield_strength": 600e6, "count": 7, "pitch_circle": 0.62}
    alpha = fittings.TIGHTENING_FACTORS["elongation"]
    assert fittings.blade_bolt_diameter(**BLADE, hub_diameter=1.5, tightening=alpha, **ring).value == approx(0.08064657)
    assert fittings.blade_bolt_moment(**BLADE, bolt_radius=0.7).value == approx(4030e3)


def test_pretension_is_the_worst_bolt_of_a_ring_in_bending():
    arms = 0.31 * np.cos(np.arange(8) * math.tau / 8)
    worst = 1200e3 * (2.0 - 0.7) * arms.max() / (arms @ arms)
    needed = fittings.closing_pretension(force=1200e3, diameter=5.0, bolt_radius=0.7, count=8, pitch_circle=0.62)
    assert needed.value == approx(worst)


@pytest.mark.parametrize(("share", "expected"), [(1.0, 0.06658118), (0.25, 0.04146009)])
def test_flange_bolts(share, expected):
    ring = {
        "tightening": fittings.TIGHTENING_FACTORS["angle"],
        "yield_strength": 640e6,
        "count": 12,
        "pitch_circle": 0.9,
    }
    assert fittings.flange_bolt_diameter(**BLADE, **ring, moment_share=share).value == approx(expected)


def test_shear_pins_are_at_yield():
    d = fittings.shear_pin_diameter(torque=700e3, factor=0.67, yield_strength=630e6, count=2, pitch_circle=0.62).value
    assert d == approx(0.05113865)
    shear = 0.67 * 700e3 / 0.31 / (2 * math.pi * d**2 / 4)
    assert math.sqrt(3) * shear == approx(630e6, rel=0.015)


def test_friction():
    found = [fittings.fit_friction(bronze=b, glycerine=g) for b in (False, True) for g in (False, True)]
    assert found == approx([0.15, 0.19, 0.13, 0.17])


def test_cone_pressure():
    cone = {"friction": 0.17, "diameter": 0.55, "length": 1.1}
    assert fittings.fit_pressure(torque=1800e3, safety=fittings.CONE_SAFETY, **cone).value == approx(40.51498e6)


def test_hub_stress_is_von_mises_of_lames_stresses():
    hoop, radial = 70e6 * (0.9**2 + 0.5**2) / (0.9**2 - 0.5**2), -70e6
    stress = fittings.hub_stress(pressure=70e6, diameter=0.5, outer_diameter=0.9)
    assert stress.value == approx(math.sqrt(hoop**2 - hoop * radial + radial**2))
    assert fittings.allowed_hub_stress(share=fittings.CAST_IRON_HUB_SHARE, strength=250e6).value == approx(75e6)
    assert fittings.allowed_hub_stress(share=fittings.GEAR_HUB_SHARE, strength=500e6).value == approx(400e6)
    with pytest.raises(ValueError, match="wider than its bore"):
        fittings.hub_stress(pressure=70e6, diameter=0.5, outer_diameter=0.5)


def test_the_tightening_factors_are_those_that_nr584_gives_for_blade_bolts():
    assert fittings.TIGHTENING_FACTORS == {"torque": 1.6, "elongation": 1.3, "angle": 1.2, "stretching": 1.1}
