"""Blade impacts, against half-sines summed directly and against the stated moments."""

import math

import numpy as np
import pytest

from icemill.models.milling import RULE_BLADE_COUNTS, RULE_CASES, endless_train, random_strengths, rule_impacts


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
