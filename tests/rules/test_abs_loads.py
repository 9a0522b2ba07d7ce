"""Expected values are the rules' formulas worked apart from the code: in awk, or as arithmetic written out here."""

import math

import pytest
from pytest import approx

from icemill.rules import abs_loads
from icemill.rules.classes import ICE_CLASSES

PC2 = ICE_CLASSES["PC2"]


@pytest.mark.parametrize(
    ("name", "case", "area", "options", "mn"),
    [
        ("PC5", "L1", 4, {}, 0.75 * 1.1 * 2.0 * 2),
        ("PC5", "L1", 9, {}, 0.75 * 1.1 * 2.0 * math.sqrt(8)),
        ("PC5", "L2", 4, {"stern_first": True}, 1.1 * 2 * 2.0 * 2),
        ("PC5", "L3", 4, {"icebreaker": True}, 1.13 * 1.1 * 0.4 * 2.0 * 2),
        ("PC5", "T1", 4, {"depth": 10.0}, 0.75 * 1.1 * 0.65 * 2.0 * 2),
        ("PC5", "T1", 4, {"depth": 10.1}, 0.75 * 1.1 * 0.8 * 0.65 * 2.0 * 2),
        ("PC1", "T2", 4, {"icebreaker": True}, 1.2 * 1.5 * 6.0 * 2),
        ("PC6", "T3", 4, {"icebreaker": True, "stern_first": True}, 1.25 * 1.1 * 0.26 * 1.4 * 2),
    ],
)
def test_abs_force(name, case, area, options, mn):
    force = abs_loads.propulsor_force(ICE_CLASSES[name], case, area, **({"diameter": 4, "depth": 5} | options))
    assert force.value == approx(mn * 1e6)


@pytest.mark.parametrize(
    ("pod", "hub", "area"), [(3, None, 1.75), (0.3, None, 0.25), (7, None, 2.05), (3, 2, 1.75), (3, 1, math.pi / 4)]
)
def test_abs_end_area(pod, hub, area):
    assert abs_loads.end_area(pod_diameter=pod, hub_diameter=hub).value == approx(area)


@pytest.mark.parametrize(("pod", "length", "area"), [(3, 9, 1.75), (3, 2, 1.5), (6, 1, 1.25)])
def test_abs_side_end_area(pod, length, area):
    assert abs_loads.side_end_area(pod_diameter=pod, pod_length=length).value == approx(area)


def test_abs_strut_and_side_areas():
    assert abs_loads.strut_front_area(PC2, pod_diameter=3, strut_width=1).value == approx(7)
    assert abs_loads.strut_side_area(PC2, pod_length=8, strut_length=4).value == approx(21)
    unit = {"pod_diameter": 3, "pod_length": 8, "strut_length": 4, "strut_height": 2}
    assert abs_loads.side_area(**unit, nozzle_area=5).value == approx(37)


@pytest.mark.parametrize(("force", "expected"), [(1e6, 1e6), (2e6, 1.3e6)])
def test_the_steering_gear_limits_an_off_centre_load(force, expected):
    limit = abs_loads.steering_gear_limit(motors=4, tangential_force=500e3, ring_radius=1.5)
    assert abs_loads.limited_force(force, gear_limit=limit.value, arm=3).value == approx(expected)
