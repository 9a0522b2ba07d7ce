"""The thruster's load cases. Expected values are the rules' tables and formulas, written out here."""

import math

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


@pytest.mark.parametrize(("ice_class", "ridge", "ahead", "abeam"), [("IA Super", 8, 6, 3), ("PC3", 14, 6.75, 3.4)])
def test_a_bow_unit_meets_a_ridge_thruster_first_on_a_ship_run_bow_first(ice_class, ridge, ahead, abeam):
    # FSICR 6.6.5.3 with Table 6-22, and NR584 Sec 6, 2.3.1 with Tab 6.
    bow = {"rules.stern_first": False, "propeller.position": "bow", "thruster.frontal_area": "10 m^2"}
    result = loads(bow, {"rules.ice_class": ice_class})
    cases = by_name(result.thruster_cases)
    assert cases["T4a"].force == approx(32e3 * ahead**0.66 * ridge**0.9 * 10**0.74)
    assert number_put(cases["T5b"].working, "v").number == abeam
    assert any("K_M = 0.75" in warning for warning in result.warnings) == (ice_class == "PC3")


def test_a_ridge_load_says_when_it_takes_the_unit_to_be_aft():
    for position, notes in ((None, 1), ("wing", 0)):
        case = by_name(loads({"rules.stern_first": False, "propeller.position": position}).thruster_cases)["T4a"]
        assert (number_put(case.working, "v").number, len(case.working.notes)) == (5.5, notes)


@pytest.mark.parametrize(("ice_class", "cap"), [("IA", (3 / math.pi) ** 0.5), ("PC7", 0.5)])
def test_only_the_fsicr_lets_an_end_caps_equivalent_radius_exceed_half_the_block(ice_class, cap):
    # FSICR 6.6.5.2 and NR584 Sec 6, 2.2.2. Both classes have a block 1 m thick, of 5460 kg, at 5 m/s.
    flat = {"thruster.end_cap_area": "3 m^2", "thruster.nozzle_thickness": "1 m", "rules.ice_class": ice_class}
    cases, per_root_radius = by_name(loads(NOZZLE, flat).thruster_cases), 1.2 * 34.5e3 * (5460 * 5**2) ** 0.333
    assert (cases["T1a"].force, cases["T1c"].force) == approx((per_root_radius * cap**0.5, per_root_radius * 0.5**0.5))


def test_abs_holds_a_nozzles_load_to_a_quarter_of_its_ring_in_l2_alone():
    # Sec 2, 3, Tables 5 and 8. The pod is 3.8 m across, so both cases have an area of 3.61 − 1.444 − 0.2 m².
    thin = {"thruster.nozzle_thickness": "0.2 m", "thruster.nozzle_length": "0.3 m"}
    cases = by_name(loads(NOZZLE, thin).abs_cases)
    assert (cases["L2 nozzle"].area, cases["T2 nozzle"].area) == approx((math.pi * 7 * 0.2 / 4, 1.966))
