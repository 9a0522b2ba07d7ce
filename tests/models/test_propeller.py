"""Open-water curves. The series' check values are published; the rest is worked out separately."""

import math

import numpy as np
import pytest

from icemill.models.propeller import (
    b_series,
    bollard_speed,
    coefficients_at,
    ducted_series,
    matched_to_bollard,
    tabulated,
    thrust_and_torque,
)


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
