"""The tabulated keel resistance against the integrals summed directly, point by point along the hull."""

import math

import numpy as np
import pytest

from icemill.models.ice import IceTrack, Ridge
from icemill.models.ship import Hull, pressure_keel, rubble_keel

SPACING = 0.025
TRACKS = [
    IceTrack(0.4, 2.0, (Ridge(40.0, 5.0, math.radians(25)),)),
    IceTrack(1.0, 0.5, (Ridge(30.0, 14.0, math.radians(30), 12.0), Ridge(55.0, 7.0, math.radians(15)))),
    IceTrack(0.0, 1.5, profile=((-30.0, 0.0), (10.0, 6.0), (25.0, 1.0), (60.0, 11.0), (90.0, 0.0))),
]


def by_hand(hull, track, position, model):
    step = 0.002
    xi = np.arange(hull.length - step / 2, 0, -step)
    depth = track.keel_depth(position - xi)
    solid = np.maximum(track.level_thickness, np.minimum(track.consolidated_thickness, depth))
    b, t, slope = hull.breadth, hull.draught, math.tan(hull.entrance_angle)
    if model is pressure_keel:
        z, p, tau = np.minimum(xi * slope, t), 0.0149 * depth + 0.0394, 0.0017 * depth + 0.0044
        face = (xi * slope < t) & (solid < z) & (z < depth)
        return 1e6 * step * np.sum(face * b * (p * slope + tau) + 2 * tau * np.maximum(np.minimum(depth, z) - solid, 0))
    r, alpha = np.maximum(depth - solid, 0), hull.waterline_angle
    psi = math.atan(slope / math.sin(alpha))
    bow = (
        7500 * t * r * (b / 2 + r * np.tan(psi) * np.cos(alpha)) * (0.15 * np.cos(alpha) + np.sin(psi) * np.sin(alpha))
    )
    body = (xi > hull.entrance_length) & (xi < hull.entrance_length + hull.parallel_length)
    return bow[xi < hull.entrance_length].mean() + 172 * t * step * np.sum(
        (0.27 * r + np.maximum(r / t - 0.5, 0) * b)[body]
    )


@pytest.mark.parametrize("model", [pressure_keel, rubble_keel])
@pytest.mark.parametrize("entrance_angle", [3.0, 22.0, 75.0])
@pytest.mark.parametrize("track", TRACKS)
def test_the_table_is_the_integral(track, entrance_angle, model):
    hull = Hull(130.0, 25.0, 8.5, math.radians(entrance_angle), 30.0, 60.0, math.radians(35))
    positions = np.arange(-131.0, 260.0, SPACING)
    depths = track.keel_depth(positions)
    table = model(hull, depths, track.solid_thicknesses(depths), SPACING)
    places = np.linspace(0.0, 250.0, 61)
    expected = np.array([by_hand(hull, track, place, model) for place in places])
    assert np.interp(places, positions, table) == pytest.approx(expected, abs=4e-3 * expected.max())
    assert table[-1] == 0.0


def test_ridges_are_trapezoids_and_the_deeper_counts():
    track = IceTrack(0.0, 2.0, (Ridge(0.0, 4.0, math.radians(45), 2.0), Ridge(5.0, 3.0, math.radians(45))))
    assert track.keel_depth(np.array([-6.0, -3.0, 1.0, 3.0, 5.0, 9.0])) == pytest.approx([0, 2, 4, 2, 3, 0])
    assert track.far_toe == pytest.approx(8.0)
    assert TRACKS[2].far_toe == 90.0
