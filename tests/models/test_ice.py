"""The distributions' means and spreads, by the midpoint rule over all chances."""

import numpy as np
import pytest

from icemill.models.ice import IceTrack, Ridge, keel_depth, ridge_spacing

CHANCES = ((np.arange(4000) + 0.5) / 4000).tolist()


@pytest.mark.parametrize("mean", [4.01, 5.0, 8.0, 9.5, 9.5 - 1e-7, 13.0])
def test_keels_have_the_stated_mean_within_their_ends(mean):
    depths = np.array([keel_depth(chance, 4.0, mean, 15.0) for chance in CHANCES])
    assert depths.mean() == pytest.approx(mean, rel=1e-4)
    assert depths[0] > 4.0 and depths[-1] < 15.0 and (np.diff(depths) > 0).all()


@pytest.mark.parametrize(("deviation", "expected"), [(None, 200.0), (80.0, 80.0), (0.0, 0.0)])
def test_spacings_have_the_stated_mean_and_deviation(deviation, expected):
    spacings = np.array([ridge_spacing(chance, 200.0, deviation) for chance in CHANCES])
    assert (spacings.mean(), spacings.std()) == pytest.approx((200.0, expected), rel=3e-3, abs=1e-9)


def test_the_deepest_keel_is_of_ridges_and_profile_alike():
    ridges, profile = (Ridge(0.0, 6.0, 0.5), Ridge(90.0, 8.0, 0.5)), ((0.0, 0.0), (9.0, 11.0), (20.0, 0.0))
    tracks = IceTrack(0.5, 1.0), IceTrack(0.5, 1.0, ridges), IceTrack(0.5, 1.0, ridges, profile)
    assert [track.deepest_keel for track in tracks] == [0.0, 8.0, 11.0]
