"""Literal figures were worked out from the rules' formulas with a calculator (awk), apart from the code."""

import math

import numpy as np
import pytest
from pytest import approx

from icemill.rules import shaft_strength as strength
from icemill.rules.classes import FSICR, NR584

STEEL = {"yield_strength": 300e6, "bore_ratio": 0.3}


def test_blade_failure_diameter():
    blade = {"failure_load": 3100e3, "diameter": 5.0}
    assert strength.blade_failure_diameter(**blade, **STEEL).value == approx(0.5975407)
    assert strength.blade_failure_diameter(**blade, **STEEL, share=0.125).value == approx(0.5975407 / 2)
    assert [strength.moment_share(x, 6, 10) for x in (0, 2, 6, 8, 10, 12)] == approx([1, 0.75, 0.25, 0.125, 0, 0])


def test_combined_stress_from_section_properties():
    area, second_moment = math.pi * (0.3**2 - 0.09**2), math.pi / 4 * (0.3**4 - 0.09**4)
    normal = 3e6 / area + 0.5 * 3e6 * 2.0 * 0.3 / second_moment
    shear = 3e6 * 4.5 / math.hypot(4.5, math.pi * 4.0) * 2.0 * 0.3 / (2 * second_moment)
    stress = strength.combined_failure_stress(
        failure_load=3e6, diameter=5.0, pitch_ratio=0.9, shaft_diameter=0.6, bore_ratio=0.3, share=0.5
    )
    assert stress.value == approx(math.hypot(normal, math.sqrt(3) * shear))


@pytest.mark.parametrize(
    ("rules", "notch", "expected"),
    [
        (NR584, 1, 0.4380034),
        (NR584, 1.4, 0.4380034),
        (NR584, 2, 0.4820851),
        (FSICR, 1, 0.417601),
        (FSICR, 2, 0.5261443),
    ],
)
def test_peak_torque_diameter(rules, notch, expected):
    found = strength.peak_torque_diameter(torque=1800e3, stress_concentration=notch, rules=rules, **STEEL)
    assert found.value == approx(expected)


def test_torsional_stress():
    polar_moment = math.pi / 2 * (0.2**4 - 0.1**4)
    assert strength.torsional_stress(torque=1e6, diameter=0.4, bore_ratio=0.5).value == approx(1e6 * 0.2 / polar_moment)


def test_fatigue_strength_and_its_default_factors():
    reduced = strength.shaft_fatigue_strength(yield_strength=420e6, notch=0.5, size=0.8, mean_stress=0.9)
    assert reduced.value == approx(0.36 * 150.1804e6)
    assert [strength.shaft_size_factor(d) for d in (0.3, 0.004)] == approx([0.6472068, 1])
    half_way = 300e6 / math.sqrt(3)
    assert [strength.shaft_mean_stress_factor(m, 600e6) for m in (0, -half_way, 1e9)] == approx([1, 0.5, 0.01])


@pytest.mark.parametrize(("proof", "first"), [(400e6, 400e6), (700e6, 560e6)])
def test_knees(proof, first):
    steel = {"yield_strength": proof, "tensile_strength": 800e6, "fatigue_strength": 72e6}
    curve, waiver = strength.sn_curve(**steel, safeties=(1.25, 1.6, 1.8))
    assert curve.stresses == approx((first / 2.165064, 45e6, 40e6))
    assert waiver.value == approx(45e6 * (40 / 45) ** 0.6036, rel=1e-5)


def test_a_knee_is_never_above_the_one_before():
    steel = {"yield_strength": 80e6, "tensile_strength": 400e6, "fatigue_strength": 70e6}
    assert strength.sn_curve(**steel, safeties=(1.25, 1.6, 1.8))[0].stresses == approx((36.95e6,) * 3, rel=1e-4)


def test_life_on_each_part_of_the_curve():
    curve = strength.SNCurve((100e6, 50e6, 40e6))
    # The geometric mean of two knees' stresses has the geometric mean of their cycles.
    stresses = np.array([101, 100, math.sqrt(5000), 50, math.sqrt(2000), 40, 32, 0]) * 1e6
    lives = [0.5, 1e4, math.sqrt(3e10), 3e6, math.sqrt(3e15), 1e9, 1e18 / 3e6, math.inf]
    assert curve.life(stresses) == approx(lives)
    assert curve.strength([10, *lives[1:-1]]) == approx([100e6, *stresses[1:-1]])
    assert strength.SNCurve((100e6, 50e6, 50e6)).life([49e6, 100e6]) == approx([math.inf, 1e4])


def test_miner_sum():
    curve = strength.SNCurve((100e6, 50e6, 40e6))
    within = strength.miner_sum(curve=curve, amplitudes=np.array([100e6, 50e6]), cycles=np.array([1e3, 6e5]))
    assert within.value == approx(0.3)
    above = strength.miner_sum(curve=curve, amplitudes=np.array([101e6]), cycles=np.array([1.0]))
    assert above.value > 1
    assert "flat below" in above.notes[0]
