"""Expected values are the rules' formulas worked apart from the code: in awk, or as arithmetic written out here."""

import pytest
from pytest import approx

from icemill.rules.classes import ICE_CLASSES
from icemill.rules.load_cases import half_case, load_case
from icemill.rules.thruster_loads import (
    end_impact_speed,
    impact_force,
    ridge_force,
    ridge_speed,
    side_impact_speed,
    steering_torque,
    transit_steering_torque,
)

IA, PC2 = ICE_CLASSES["IA"], ICE_CLASSES["PC2"]


@pytest.mark.parametrize(
    ("contact", "kn"), [({"radius": 1.2}, 2325.895), ({"area": 0.5}, 1341.08), ({"area": 3.0}, 1501.359)]
)
def test_only_an_equivalent_radius_is_limited(contact, kn):
    assert impact_force(IA, speed=5, **contact).value == approx(kn * 1e3, rel=1e-6)


def test_pc6_impact_uses_the_corrected_mass_and_says_so():
    force = impact_force(ICE_CLASSES["PC6"], speed=6, radius=1)
    assert force.number == approx(3029.504, rel=1e-6)
    assert "8760" in force.notes[0]


def test_speeds():
    assert [end_impact_speed(PC2, leading=leading) for leading in (True, False)] == [10.75, 7]
    sides = [("centre", False), ("centre", True), ("wing", False), ("bow", False)]
    assert [side_impact_speed(PC2, position=at, stern_first=astern) for at, astern in sides] == [3.25, 4.25, 4.25, 4.25]
    ways = [(False, False), (False, True), (True, False), (True, True)]
    assert [ridge_speed(PC2, thruster_first=first, lateral=side) for first, side in ways] == [6, 3, 7, 3.5]


def test_ridge_force_and_its_unsymmetric_half():
    whole = load_case("T4a", ridge_force(ICE_CLASSES["IB"], speed=4, area=6), 6, place="front", direction="aft")
    half = half_case("T4b", whole)
    assert whole.force == approx(1621.674e3, rel=1e-6)
    assert (half.force, half.area, half.pressure) == approx((810.837e3, 3, 270.279e3), rel=1e-6)


def test_steering_torques():
    assert steering_torque(ice_torque=2e6, arm=3, diameter=6).value == approx(1.5e6)
    assert transit_steering_torque(ice_torque=2e6, ice_force=1e6, arm=3, diameter=6).value == approx(2.5e6)
    assert transit_steering_torque(ice_torque=2e6, ice_force=2e6, arm=3, diameter=6).value == approx(4.8e6)
