"""Open-water curves. The series' check values are published; the rest is worked out separately."""

import math

import numpy as np
import pytest

from icemill.models.impacts import RULE_BLADE_COUNTS, RULE_CASES, endless_train, random_strengths, rule_impacts
from icemill.models.propeller import bollard_speed, coefficients_at, matched_to_bollard, thrust_and_torque
from icemill.models.series import b_series, ducted_series, tabulated


def test_the_b_series_has_its_published_bollard_values():
    assert coefficients_at(b_series(4, 0.7, 1.0), 0.0) == pytest.approx((0.454739, 0.0675384), abs=1e-6)


@pytest.mark.parametrize("curves", [b_series(4, 0.7, 1.0), b_series(6, 1.0, 0.6), ducted_series(1.2)])
def test_past_zero_thrust_both_curves_follow_their_tangents(curves):
    zero = curves.last_known
    before, at, after = (np.array(coefficients_at(curves, zero + offset)) for offset in (-1e-6, 0.0, 2.0))
    assert at[0] == pytest.approx(0.0, abs=1e-12)
    assert after == pytest.approx(at + 2.0 * (at - before) / 1e-6, rel=1e-4)


def test_a_table_is_met_at_its_points_and_continued_both_ways():
    curves = tabulated([0.2, 0.5, 0.8], [0.4, 0.25, 0.1], [0.06, 0.045, 0.03])
    for advance in (0.0, 0.2, 0.35, 0.8, 1.5):
        assert coefficients_at(curves, advance) == pytest.approx((0.5 - 0.5 * advance, 0.07 - 0.05 * advance))
    assert tabulated([0.0, 1.0], [0.4, -0.1], [0.06, 0.01]).last_known == pytest.approx(0.8)


def test_loads_count_revolutions_and_are_finite_at_standstill():
    curves = tabulated([0.0, 1.0], [0.4, 0.0], [0.06, 0.02])
    assert thrust_and_torque(curves, 2.0, 3 * math.tau, 3.0) == pytest.approx(
        (1025 * 9 * 16 * 0.2, 1025 * 9 * 32 * 0.04)
    )
    assert thrust_and_torque(curves, 2.0, 0.0, 3.0) == (0.0, 0.0)


@pytest.mark.parametrize("take_off", [0.0, 5e4])
def test_stated_bollard_figures_are_met(take_off):
    curves = matched_to_bollard(b_series(4, 0.7, 1.0), 4.0, 6e6, 16.0, 7e5, take_off)
    assert bollard_speed(curves, 4.0, 6e6, take_off) == pytest.approx(16.0)
    assert thrust_and_torque(curves, 4.0, 16.0, 0.0) == pytest.approx((7e5, 6e6 / 16.0 - take_off))


@pytest.mark.parametrize("blades", RULE_BLADE_COUNTS)
@pytest.mark.parametrize("case", RULE_CASES)
def test_an_endless_train_is_the_plain_sum_of_its_half_sines(case, blades):
    impacts, angles = rule_impacts(case, blades), (np.arange(720) + 0.5) * math.tau / 720
    since = angles[:, None] - impacts.spacing * np.arange(-12, 13)
    expected = np.sum(np.sin(np.pi * since / impacts.duration) * ((since >= 0) & (since < impacts.duration)), axis=1)
    train = [endless_train(angle, impacts.duration, impacts.spacing, impacts.overlap, [1.0]) for angle in angles]
    assert train == pytest.approx(expected, abs=1e-12)
    assert impacts.mean == pytest.approx(expected.mean(), rel=1e-3)


def test_random_impact_strengths_have_the_stated_mean_and_scatter():
    strengths = random_strengths(0.4, seed=3)
    assert (strengths.mean(), strengths.std()) == pytest.approx((1.0, 0.4), rel=0.015)
