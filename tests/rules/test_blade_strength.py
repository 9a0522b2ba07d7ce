"""Literal figures were worked out from the rules' formulas with a calculator (awk), apart from the code."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from icemill.rules import blade_strength as strength
from icemill.rules.blade_strength import (
    RootSection,
    allowed_blade_stress,
    design_stress,
    failure_load,
    failure_spindle_torque,
    root_stress,
)
from icemill.rules.classes import FSICR, ICE_CLASSES

IA, PC5 = ICE_CLASSES["IA"], ICE_CLASSES["PC5"]


def test_root_stress():
    section = {"force": 1500e3, "diameter": 5.0, "chord": 1.3, "thickness": 0.24}
    assert root_stress(radius=0.9, **section).value == approx(312.5e6)
    assert root_stress(radius=0.9, stress_factor=1.2, **section).value == approx(234.375e6)
    with pytest.raises(ValueError, match=r"inside 0\.5R, not at 0\.5R"):
        root_stress(radius=1.25, **section)
    assert allowed_blade_stress(383e6).value == approx(294.6154e6)


@pytest.mark.parametrize(("ducted", "exempt", "rho"), [(False, 85.63967, 0.07016645), (True, 121.1341, 0.1014397)])
def test_two_slope_fits(ducted, exempt, rho):
    assert strength.exempting_strength(reference_stress=383e6, loads=2e7, ducted=ducted).value == approx(exempt * 1e6)
    assert strength.two_slope_factor(amplitude=220e6, strength=48e6, loads=2e7, ducted=ducted).value == approx(rho)


def test_one_slope_takes_the_true_gamma_where_the_table_is_misprinted():
    misprinted = strength.one_slope_factor(slope=7.5, shape=0.75, loads=2e7)
    assert misprinted.steps[0].number == approx(math.factorial(10))
    assert misprinted.value == approx(0.1403802)
    assert "Misprint" in misprinted.notes[0]
    assert strength.one_slope_factor(slope=8, shape=1, loads=2e7).value == approx(0.1831129)


def test_reduction_factors():
    assert strength.blade_size_factor(thickness=0.2, sensitivity=0.05).value == approx(0.8960279)
    assert strength.blade_size_factor(thickness=0.02, sensitivity=0.1).value == 1
    assert strength.blade_mean_stress_factor(mean_stress=40e6, tensile_strength=750e6).value == approx(0.8571616)
    with pytest.raises(ValueError, match="mean stress of 600 MPa"):
        strength.blade_mean_stress_factor(mean_stress=600e6, tensile_strength=750e6)


def test_fatigue_strength_under_each_rule_set():
    assert strength.blade_fatigue_strength(tested_strength=160e6, size=0.9).value == approx(68.85e6)
    assert strength.blade_fatigue_strength(tested_strength=160e6, rules=FSICR).value == approx(60.3e6)
    known = strength.blade_fatigue_strength(tested_strength=160e6, size=0.9, scatter=0.8, rules=FSICR)
    assert known.value == approx(64.8e6)


def direct_rho(loads, shape, slopes):
    """Miner's rule as an integral over the Weibull density, with the largest load once, solved for a damage of 1."""

    def damage(rho):
        def harm(x):
            return (x / rho) ** (slopes[0] if x >= rho else slopes[1]) / 1e8

        def density(x):
            return loads * math.log(loads) * shape * x ** (shape - 1) * loads ** -(x**shape)

        return harm(1.0) + quad(lambda x: harm(x) * density(x), 0, 1, points=[rho])[0]

    return brentq(lambda rho: math.log(damage(rho)), 0.005, 0.9)


@pytest.mark.parametrize("loads", [5e6, 2e7, 1e8])
@pytest.mark.parametrize(("ducted", "shape"), [(False, 0.75), (True, 1.0)])
def test_two_slope_factor_against_a_direct_miner_sum(loads, ducted, shape):
    direct = direct_rho(loads, shape, (4.5, 10))
    # The fit is compared where it decides a check: the blade is just at its limit, ρ·σ_A = σ_fl/1.5.
    fit = strength.two_slope_factor(amplitude=30e6 / direct, strength=45e6, loads=loads, ducted=ducted).value
    assert 0.99 < fit / direct < 1.07


@pytest.mark.parametrize("loads", [1e6, 5e8])
@pytest.mark.parametrize("slopes", [(4.5, 10), (8, 8)])
def test_block_sum_is_just_above_the_integral(loads, slopes):
    ratio = strength.miner_factor(slopes=slopes, shape=0.75, loads=loads).value / direct_rho(loads, 0.75, slopes)
    assert 1 < ratio < 1.005


def test_one_slope_formula_against_the_integral():
    formula = strength.one_slope_factor(slope=4.5, shape=1, loads=3e7).value
    assert np.isclose(formula, direct_rho(3e7, 1, (4.5, 4.5)), rtol=1e-3)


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
