"""The search on made-up surfaces, whose highest points are found by trying every one."""

import numpy as np
import pytest

from icemill.studies.torsion.search import GridSearch, fewest_covering


def search(surfaces, stride, usable=None):
    grid = GridSearch(usable or [True] * surfaces.shape[1], surfaces.shape[2], stride)
    while points := grid.wanted(len(surfaces)):
        grid.add(points, surfaces[(slice(None), *np.array(points).T)])
    assert len(set(grid.points)) == len(grid.points) < 0.3 * surfaces[0].size
    return grid


def test_the_highest_tooth_of_a_saw_is_found():
    x = np.linspace(0, 1, 2817)
    saw = (1 + 0.1 * np.sin(3 * x)) * (2 - (x * 23.3 + 0.4) % 1)
    assert search(saw[None, :, None], 32).heights.max() == pytest.approx(saw.max(), rel=1e-3)


def test_hills_across_the_wrap_and_ridges_between_the_first_rows_are_found():
    rows, phases = np.meshgrid(np.arange(177), np.arange(200) * 2 * np.pi / 200, indexing="ij")
    hill = 3 + np.cos(phases + 0.07) - ((rows - 61) / 90) ** 2
    ridge = hill + 0.8 * np.exp(-(((rows - 124) / 1.5) ** 2)) + 0.3 * np.cos(6 * phases - 2)
    surfaces = np.array([hill, ridge])
    assert search(surfaces, 8).heights.max(axis=1) == pytest.approx(surfaces.max(axis=(1, 2)), rel=1e-3)


def test_rows_that_cannot_start_are_never_tried():
    falling = np.linspace(2, 1, 321)[None, :, None]
    assert min(search(falling, 32, [row >= 64 for row in range(321)]).points) == (64, 0)


def test_one_run_stands_for_all_that_it_nearly_governs():
    heights = np.array([[1.0, 0.9995, 0.5], [0.2, 1.0, 0.1], [0.0, 0.0, 1.0], [0.0, 0.0, 0.0]])
    assert fewest_covering(heights, 0.001) == [1, 2]
    assert fewest_covering(heights, 0.0001) == [0, 1, 2]
