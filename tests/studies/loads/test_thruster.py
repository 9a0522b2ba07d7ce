"""The thruster's load cases. Expected values are the rules' tables and formulas, written out here."""

import pytest
from pytest import approx

from icemill import load_case
from icemill.studies.loads import design_loads
from tests.studies.loads.pod import BALTIC, NOZZLE, by_name, loads, number_put


@pytest.mark.parametrize(
    ("changes", "thruster", "by_abs"),
    [
        ({}, "T1a T1b T2a T2b T3a T3b T4a T4b T5b", "L2 T1 T2 T2_limited T3"),
        ({"propeller.azimuthing": False}, "T1a T1b T2a T2b T3a T3b T4a T4b", "L2 T1 T2 T3"),
        ({"propeller.pulling": False}, "T1a T1b T2a T2b T3a T3b T4a T4b T5a T5b", "L1 L2 L3 T1 T2 T2_limited T3"),
        (
            {"thruster.pushes_and_pulls": True},
            "T1a T1b T2a T2b T3a T3b T4a T4b T5b",
            "L1 L2 L2_reverse L3 T1 T2 T2_limited T3",
        ),
        (
            NOZZLE | {"propeller.pulling": True},
            "T1a T1b T1c T2a T2b T3a T3b T3b_pod T4a T4b T5a T5b",
            "L1 L2 L2_nozzle T1 T2 T2_limited T2_nozzle T3",
        ),
        (BALTIC, "T1a T1b T2a T2b T3a T3b T4a T4b T5b", ""),
        ({"propeller.azimuthing": False, "thruster": None}, "", ""),
    ],
)
def test_which_thruster_cases_apply(changes, thruster, by_abs):
    result = loads(changes)
    for cases, expected in ((result.thruster_cases, thruster), (result.abs_cases, by_abs)):
        assert " ".join(case.name.replace(" ", "_") for case in cases) == expected


@pytest.mark.parametrize(
    ("changes", "speeds"),
    [
        ({}, {"T1a": 6.25, "T2a": 9.6, "T3a": 4, "T4a": 6.75, "T5b": 3.4}),
        (
            NOZZLE | {"rules.stern_first": False, "propeller.position": "centre"},
            {"T1a": 9.6, "T1c": 9.6, "T2a": 6.25, "T3a": 3.25, "T3b": 3.25, "T4a": 5.5, "T5a": 2.75},
        ),
        ({"thruster.ice_speed": "3 m/s"}, {"T1a": 3, "T2a": 3, "T3a": 3, "T4a": 3, "T5b": 3}),
    ],
)
def test_each_thruster_case_takes_its_own_speed(changes, speeds):
    cases = by_name(loads(changes).thruster_cases)
    assert {name: number_put(cases[name].working, "v").number for name in speeds} == speeds


def test_a_nozzles_contact_and_the_ridges_height():
    polar, baltic = (by_name(loads(NOZZLE, {"rules.ice_class": name}).thruster_cases) for name in ("PC7", "IB"))
    assert (polar["T1c"].area, baltic["T1c"].area) == approx((0.5 * 1.5, 0.5 * 0.8))
    assert number_put(polar["T3b"].working, "R_c").number == 1.5
    # PC7's ridge of 8 m leaves 1 m of strut above the 7 m nozzle, and IB's of 6.5 m none.
    assert (polar["T5a"].area, baltic["T5a"].area) == approx((45.6 + 21 + 6, 45.6 + 21))


def test_abs_t1_needs_no_nozzle_where_pod_and_strut_alone_reach_the_largest_area():
    ducted = load_case("rule-loads", {"propeller.ducted": True})
    forces = {case.name: case.force for case in design_loads(ducted).abs_cases}
    assert forces["T1"] == approx(1.2 * 0.65 * 3.2e6 * 18**0.5)
    small = ducted.with_values({"thruster.pod_length": "3 m", "thruster.strut_length": "2 m"})
    assert design_loads(small).not_computed["abs.T1"].needs == ("thruster.nozzle_diameter", "thruster.nozzle_length")
