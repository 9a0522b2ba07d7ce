"""Literal figures were worked out from the rules' formulas with a calculator (awk), apart from the code."""

import pytest
from pytest import approx

from icemill.rules import transmission
from icemill.rules.load_cycles import load_blocks, share_at


def test_coupling_ratings():
    assert transmission.coupling_single_peak(90e3).value == approx(112.5e3)
    assert transmission.coupling_rating(torque=90e3, cycles=5e4, total=6e7).value == approx(53.44322e3)
    assert transmission.coupling_rating(torque=90e3, cycles=1e6, total=6e7).value == approx(30.86214e3)
    assert share_at(1e6, 9e5) == 0


@pytest.mark.parametrize(("endurance", "counted"), [(1e12, 1e10), (3e6, 3e6)])
def test_equivalent_torque(endurance, counted):
    cycles = [10] + [9 * 10**i for i in range(1, 10)]
    weighted = sum(n * (800 - 80 * i) ** 6.6 for i, n in enumerate(cycles))
    found = transmission.equivalent_torque(ice_torque=800e3, spectrum=load_blocks(1e10), slope=6.6, endurance=endurance)
    assert found.number == approx((weighted / counted) ** (1 / 6.6))
