"""Which requirement holds for which plant, and the clause that is cited. Each is read from the rule's own text."""

import pytest
from pytest import approx

from icemill.cases.load import load_case
from icemill.studies.checks import check_components
from tests.studies.checks.round_peaks import F_F, checked, plain

BALTIC = {"rules.ice_class": "IA Super"}
SHAFTLINE = {"propeller.azimuthing": False, "thruster": None, "components.thruster": None, "components.steering": None}


def failed(result):
    return [check.name for check in result.checks if check.status == "fail"]


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"components.bearing.0.life": "39000 h"}, "aft roller bearing: life"),
        ({"components.shaft.2.design_feature": "tapered keyway"}, "vertical shaft: keyway"),
        ({"shaftline.spring.1.design_feature": "cylindrical keyway"}, "input shaft: keyway"),
        ({"components.steering.relief_pressure": "29 MPa"}, "steering gear: relief setting within the design pressure"),
        ({"propeller.depth": "1.69 m"}, "propeller: immersion"),
    ],
)
def test_what_a_polar_class_forbids_fails_its_own_check_alone(changes, name):
    assert failed(checked(changes)) == [name]


def test_the_fsicr_allows_a_keyway_and_keeps_its_factor_on_thrust():
    result = checked(BALTIC | {"components.shaft.2.design_feature": "tapered keyway"})
    assert not failed(result)
    assert result["thrust bearing: design thrust"].value == approx(1.3e3 * (530 + 2.2 * 1.1 * F_F))


def test_immersion_does_not_pass_on_the_default_depth():
    assert checked({"propeller.depth": None})["propeller: immersion"].needs == ("propeller.depth",)
    assert checked({"propeller.depth": "1.7 m"})["propeller: immersion"].status == "pass"


def test_a_motors_bearing_needs_the_shorter_life():
    check = checked({"components.bearing.0.in_motor": True})["aft roller bearing: life"]
    assert (check.value, check.citation.clause) == (30_000 * 3600, "Sec 4, 2.5.6")


def test_a_pulling_units_thrust_bearing_takes_the_impact_on_its_hub():
    name = "thrust bearing: ice impact on the hub"
    pulling = {"propeller.pulling": True, "components.thruster.stiffener.0.load_case": "T5b"}
    # NR584 Sec 6, 2.2.2 in PC6: a block of 8670 kg at 6 m/s on a hub of 0.55 m radius.
    assert checked(pulling)[name].value == approx(1e3 * 1.3 * 34.5 * 0.55**0.5 * (8670 * 6**2) ** 0.333)
    assert checked(pulling | {"propeller.hub_diameter": None})[name].needs == ("propeller.hub_diameter",)
    assert name not in [check.name for check in plain().checks]


def test_a_brake_is_asked_of_thrusters_only():
    without = {"components.brake": None}
    assert checked(without)["brake: holding torque"].status == "not checked"
    assert checked(without | SHAFTLINE).verdict == "pass"


@pytest.mark.parametrize(
    ("given", "product"),
    [({}, 0.67), ({"scatter_factor": 0.9, "size_factor": 0.6}, 0.54), ({"size_factor": 0.9}, 0.765)],
)
def test_the_fsicrs_figure_for_scatter_and_size_yields_to_the_users(given, product):
    check = checked(BALTIC | {"components.blade": given | {"slope": 10}})["blade: fatigue"]
    assert check.limit == approx(product * 0.75 * 0.75 * 120e6 / 1.5)


def test_a_fine_meshs_allowance_in_ice_is_marked_as_a_choice():
    name = "well: stress under ice load"
    fine = checked({"components.thruster.stress.4.mesh": "fine"})[name]
    assert (fine.limit, fine.notes[0][:7]) == (approx(1.53 * 1.25 * 65e6 / 0.72), "Choice:")
    assert not plain()[name].notes


@pytest.mark.parametrize(
    ("example", "section", "changes", "millimetres"),
    [
        ("two-stroke", {}, {}, 100 * (9000 / 120 * 560 / 760) ** (1 / 3)),
        (
            "two-stroke",
            {"design_feature": "slot", "tensile_strength": "900 MPa"},
            {},
            120 * (75 * 560 / 920) ** (1 / 3),
        ),
        ("two-stroke", {"design_feature": 0.7}, {}, 110 * (75 * 560 / 760) ** (1 / 3)),
        ("two-stroke", {"inner_diameter": "215 mm"}, {}, 100 * (75 * 560 / 760 / (1 - 0.5**4)) ** (1 / 3)),
        (
            "two-stroke",
            {"spring": "propeller shaft"},
            {"components.cone.keyed": True},
            126 * (75 * 560 / 760) ** (1 / 3),
        ),
        ("four-stroke", {}, {}, 100 * (6000 / 150 * 560 / 760) ** (1 / 3)),
        ("four-stroke", {"spring": "stbd input shaft"}, {}, 100 * (3000 / 750 * 560 / 960) ** (1 / 3)),
    ],
)
def test_the_diameter_in_open_water(example, section, changes, millimetres):
    """KR Pt 5, Ch 3, 203 to 205. Without a hub there is no ice torque, so nothing is simulated."""
    shaft = {"name": "shaft", "spring": "intermediate shaft", **section}
    case = load_case(example, {"components.shaft": [shaft], "propeller.hub_diameter": None, **changes})
    assert check_components(case)["shaft: diameter in open water"].value == approx(millimetres / 1e3)


@pytest.mark.parametrize(
    ("name", "nr584", "i3"),
    [
        ("blade: static strength", "Sec 3, 3.3.2", "6.3.2"),
        ("blade bolts: diameter", "Sec 3, 3.4.2", "6.4.2"),
        ("pitch mechanism: servo pressure", "Sec 3, 3.4.4", "6.4.4"),
        ("propeller flange: shear pins", "Sec 3, 3.5.3", "6.5.1.3"),
        ("propeller shaft: diameter for blade failure", "Sec 3, 3.6.3 a)", "6.5.2.1"),
        ("vertical shaft's splines: hold on the peak torque", "Sec 3, 3.6.5 d)", "6.5.4.4"),
        ("clutch: static torque", "Sec 3, 3.6.6", "6.5.6"),
    ],
)
def test_a_thruster_cites_nr584_and_a_shaftline_ur_i3(name, nr584, i3):
    assert str(plain()[name].citation) == f"NR584 R02 (2026), {nr584}"
    assert str(checked(SHAFTLINE)[name].citation) == f"IACS UR I3 Rev.2, {i3}"


def test_a_steel_grade_cites_the_table_that_has_it():
    assert plain()["strut plating: steel grade"].citation.clause == "Sec 1, 2.1.3"
