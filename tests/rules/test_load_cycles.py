"""Literal figures were worked out from the rules' formulas with a calculator (awk), apart from the code."""

import math

import numpy as np
import pytest
from pytest import approx

from icemill.rules.classes import ICE_CLASSES
from icemill.rules.load_cycles import (
    count_cycles,
    exceedance_probability,
    load_blocks,
    load_count,
    spectrum_shape,
)

SPEED = 2 * math.tau
IA, PC5 = ICE_CLASSES["IA"], ICE_CLASSES["PC5"]


@pytest.mark.parametrize("shape", [1.0, 0.75])
def test_blocks_follow_the_weibull_exceedances(shape):
    blocks = load_blocks(6e7, 20, shape)
    lower_edges = blocks.shares - 0.05
    assert blocks.shares[[0, 1, -1]] == approx([1, 0.95, 0.05])
    assert blocks.cycles.cumsum() == approx(6e7 * np.exp(-(lower_edges.clip(0) ** shape) * math.log(6e7)))
    with pytest.raises(ValueError, match="at least 10 blocks"):
        load_blocks(6e7, 9)


def test_rainflow_of_the_astm_e1049_example():
    cycles = count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    counts = {r: cycles.counts[2 * cycles.amplitudes == r].sum() for r in set(2 * cycles.amplitudes)}
    assert counts == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}


@pytest.mark.parametrize("history", [[], [3], [3, 3], [0, 5], [1, 1, 2, 2, 5, 5, 0, 0], "random"])
def test_no_half_cycle_is_lost(history):
    if history == "random":
        history = np.random.default_rng(1).normal(size=2000).round(1)
    cycles = count_cycles(history)
    # A whole cycle travels four amplitudes, so the cycles must add up to the path of the history.
    assert 4 * cycles.amplitudes @ cycles.counts == approx(np.abs(np.diff(history)).sum())


def test_rainflow_refuses_a_broken_history():
    with pytest.raises(ValueError, match="not finite"):
        count_cycles([0, math.nan, 1])


@pytest.mark.parametrize(
    ("depth", "k_2"), [(2, 1.8), (3.8, 0.9), (5, 0.6), (5.8, 0.44), (6.2, 0.38), (8.8, 0.12), (9.2, 0.1)]
)
def test_load_count_falls_with_depth(depth, k_2):
    # PC5 with D = 4 m has f = (depth − 4)/2.
    count = load_count(PC5, diameter=4, nominal_speed=SPEED, depth=depth, position="centre")
    assert count.value == approx(k_2 * 11e6 * 2)


@pytest.mark.parametrize(
    ("options", "polar", "baltic"),
    [
        ({}, 1, 1),
        ({"position": "wing"}, 2, 2),
        ({"position": "bow"}, 3, 3),
        ({"pulling": True}, 3, 3),
        ({"stern_first": True}, 1, 3),
        ({"azimuthing": True}, 1.2, 1.2),
        ({"icebreaker": True}, 3, 1),
    ],
)
def test_load_count_factors(options, polar, baltic):
    line = {"diameter": 4, "nominal_speed": SPEED, "depth": 3.5, "position": "centre"} | options
    assert load_count(ICE_CLASSES["PC7"], **line).value == approx(polar * 0.8 * 6e6 * 2)
    assert load_count(IA, **line).value == approx(baltic * 0.8 * 6e6 * 2)


def test_spectrum():
    assert exceedance_probability(0.5, count=1e7, shape=spectrum_shape(ducted=False)) == approx(6.882958e-05)
    assert exceedance_probability(0.5, count=1e8, shape=spectrum_shape(ducted=True)) == approx(1e-4)
    assert exceedance_probability(1.0, count=1e7, shape=0.75) * 1e7 == approx(1)
