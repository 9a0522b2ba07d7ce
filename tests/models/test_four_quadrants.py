"""Against the published Fourier series, figures from a separate evaluation of the rule, and the rule's symmetries."""

import numpy as np
import pytest

from icemill.models import four_quadrants as quadrants
from icemill.models.propeller import Propeller, b_series, tabulated, thrust_and_torque

POD = Propeller(4.5, 4, 0.944, b_series(4, 0.714, 0.944), 0.714)
ANGLES = np.radians([-170, -135, -90, -45, -5, 0, 10, 30, 45, 90, 135, 170])


def coefficients(propeller, angles, pitch_ratio=None):
    table = quadrants.quadrants_of(propeller, None if pitch_ratio is None else 0.15)
    share = 1.0 if pitch_ratio is None else pitch_ratio / propeller.pitch_ratio
    return np.array(quadrants.quadrant_coefficients(table, angles, share))


def test_the_series_gives_the_published_b4_70():
    thrust = np.interp(np.radians([0, 90, 180, -90]), quadrants.ANGLES, quadrants.tested_series(1.0, 0.7)[0])
    assert thrust == pytest.approx([0.23691, -0.77190, -0.17919, 0.69510], abs=1e-5)


def test_another_propeller_has_the_separately_evaluated_coefficients():
    thrust, torque = coefficients(POD, np.radians([0, 10, 30, 45, 90, 135, 180, -135, -90, -45, -5]))
    assert 1e5 * thrust == pytest.approx(
        [22622, 14902, -6290, -31478, -81236, -56547, -17010, 37482, 73690, 69258, 22499], abs=8
    )
    assert 1e5 * torque == pytest.approx([3195, 2230, -617, -4291, -11443, -7966, -3037, 5171, 9671, 8724, 3196], abs=2)


def test_up_to_zero_thrust_it_is_the_propellers_own_curve():
    inflows = np.linspace(0.0, POD.curves.last_known * 4.5 * 15.0 / (2 * np.pi), 30)
    found = quadrants.four_quadrant_loads(quadrants.quadrants_of(POD), 4.5, 15.0, inflows)
    for ours, own in zip(found, thrust_and_torque(POD.curves, 4.5, 15.0, inflows), strict=True):
        assert ours == pytest.approx(own, abs=1e-4 * own[0])


def test_a_table_that_ends_early_follows_its_tangent_to_zero_thrust():
    short = Propeller(4.0, 4, 1.0, tabulated([0.0, 0.5], [0.4, 0.2], [0.06, 0.035]))
    thrust, torque = quadrants.four_quadrant_loads(quadrants.quadrants_of(short), 4.0, 2 * np.pi, [3.0, 4.0])
    assert thrust / (1025 * 4.0**4) == pytest.approx([0.1, 0.0], abs=1e-4)
    assert torque / (1025 * 4.0**5) == pytest.approx([0.0225, 0.01], abs=1e-5)


def test_a_controllable_pitch_follows_the_series_down_to_half():
    pitch = 0.944 * 30 / 40
    fixed = Propeller(4.5, 4, pitch, b_series(4, 0.714, pitch), 0.714)
    assert coefficients(POD, ANGLES, pitch) == pytest.approx(coefficients(fixed, ANGLES), abs=1e-9)
    assert coefficients(POD, ANGLES, 0.944) == pytest.approx(coefficients(POD, ANGLES), abs=1e-9)


def test_a_pitch_astern_mirrors_one_ahead_with_less_thrust():
    thrust, torque = coefficients(POD, -ANGLES, 0.8)
    expected = -thrust * (1 - 0.2 * np.cos(ANGLES) ** 2), torque
    assert coefficients(POD, ANGLES, -0.8) == pytest.approx(np.array(expected), abs=1e-5)


def test_about_zero_pitch_the_thrust_is_linear_and_the_torque_a_parabola():
    half = Propeller(4.5, 4, 0.5, b_series(4, 0.714, 0.5), 0.714)
    (thrust, torque), (thrust_back, torque_back) = coefficients(half, ANGLES), coefficients(half, -ANGLES)
    idle = (thrust - thrust_back) / 2, 0.15 * 0.03195 * np.cos(ANGLES) ** 2
    assert coefficients(POD, ANGLES, 0.0) == pytest.approx(np.array(idle), abs=1e-5)
    parabola = [
        np.polyval(np.polyfit([-0.5, 0, 0.5], y, 2), 0.236) for y in zip(torque_back, idle[1], torque, strict=True)
    ]
    between = idle[0] + (thrust - idle[0]) * 0.236 / 0.5, parabola
    assert coefficients(POD, ANGLES, 0.236) == pytest.approx(np.array(between), abs=1e-5)
