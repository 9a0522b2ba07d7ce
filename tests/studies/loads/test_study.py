"""The loads study. Expected values are the rules' formulas worked apart from the code, or written out here."""

import math
import re

import pytest
from pytest import approx

from icemill import CaseError, load_result
from icemill.cases.schema.case import Case
from icemill.models.propeller import b_series, coefficients_at
from icemill.studies.loads import design_loads
from tests.studies.loads.pod import BALTIC, NOZZLE, by_name, loads, number_put


def test_the_pod_agrees_with_an_independent_evaluation():
    result = loads().to_json()
    expected = {"f_b": 2284610, "f_f": 1609960, "q_max": 2767840, "n_ice": 91433900, "t_r": 5586110}
    expected["steering_torque"] = 3659180
    assert {key: result[key] for key in expected} == approx(expected, rel=1e-5)
    assert [result["thruster"][name] for name in ("T2a", "T4a")] == approx([6918800, 9001470], rel=1e-5)
    expected = {"L2": 10768400, "T1": 10589600, "T2": 8076330, "T2 limited": 1.3 * 6 * 900e3 * 2.4 / 5, "T3": 4235850}
    assert result["abs"] == approx(expected, rel=1e-5)
    assert result["not_computed"] == {} and result["warnings"] == []


def test_blade_failure_and_areas_come_from_the_sections():
    result = loads()
    # σ_ref1 is 696 MPa. The section at 0.5R is weaker than the root.
    assert result.value("f_ex") == approx(300e3 * 2.6 * 0.255**2 * 696 / (0.3 * 5.9))
    assert loads(BALTIC).value("f_ex") == approx(300e3 * 2.3 * 0.33**2 * 696 / (0.42 * 5.9))
    assert result.value("q_sex") == approx(1.25 * 0.7 * (1 - 0.74**3) * result.value("f_ex"))
    assert result.blade_cases[1].area == approx(2.95 * 0.05 * (2.28 / 2 + 1.75 + 0.5 / 2))
    assert result.value("q_smax") == approx(max(result.value(f"q_spindle_{way}") for way in ("backward", "forward")))


def test_q_max_takes_the_stated_bollard_speed_and_part_of_a_free_running_pitch():
    pitch = {"propeller.pitch_ratio": None, "propeller.free_running_pitch_ratio": 1.2, "propeller.pitch_control": "CP"}
    torque = loads(pitch, {"propeller.bollard_speed": "120 rpm"}).value("q_max")
    assert torque == approx(2767840 * (0.84 / 0.8) ** 0.16 * (120 / 135) ** 0.17, rel=1e-5)


@pytest.mark.parametrize(("depth", "words"), [("3.5 m", "top is 0.55 m deep"), (None, "left out")])
def test_a_shallow_ib_plant_is_designed_as_ia_but_keeps_its_own_minimum_power(depth, words):
    shallow, ia = (loads({"rules.ice_class": name, "propeller.depth": depth}) for name in ("IB", "IA"))
    assert (shallow.ice_class, shallow.designed_as, shallow.value("f_b")) == ("IB", "IA", ia.value("f_b"))
    assert shallow.value("minimum_power") == loads({"rules.ice_class": "IB"}).value("minimum_power")
    assert words in shallow.warnings[0] and "designed as IA" in shallow.warnings[0]


def test_with_no_depth_the_warning_gives_the_lower_loads_too():
    # FSICR eq. 6.2, 6.5 and 6.22, with H = 1.2 m for IB and 1.5 m for IA.
    b, e, nD = 1 - 1.9 / 5.9, 0.74 / 4, 2.25 * 5.9
    f_b, q_max = 23 * (0.85 * nD) ** 0.7 * e**0.3 * 5.9, 20.7 * b * 0.8**0.16 * nD**0.17 * 5.9**1.9
    expected = [
        load * H**power for load, power in ((f_b, 1.4), (500 * e * 5.9 / b, 1), (q_max, 1.1)) for H in (1.2, 1.5)
    ]
    words = "IB has F_b = {} kN instead of {}, F_f = {} kN instead of {}, Q_max = {} kN·m instead of {}."
    words = words.format(*map(round, expected))
    assert loads({"rules.ice_class": "IB", "propeller.depth": None}).warnings[0].endswith(words)
    assert loads({"rules.ice_class": "IB", "propeller.depth": "3.5 m"}).warnings[0].endswith("designed as IA.")


SHAFTLINE = {"propeller.azimuthing": False, "thruster": None}
CITED = ("f_b", "f_f", "t_f", "t_r", "q_max", "n_ice", "q_smax", "f_ex")


@pytest.mark.parametrize(
    ("changes", "rule", "clauses"),
    [
        ({}, "NR584 R02 (2026)", "2.3.1 2.3.2 2.5.1 2.5.2 2.6.1 2.3.9 2.3.7 2.4.1 2.3.3"),
        (SHAFTLINE, "IACS UR I3 Rev.2", "5.3.1 5.3.2 5.5.1 5.5.2 5.6.1 5.3.9 5.3.7 5.4.1 5.3.3"),
        (NOZZLE | SHAFTLINE, "IACS UR I3 Rev.2", "5.3.4 5.3.5 5.5.1 5.5.2 5.6.2 5.3.9 5.3.7 5.4.1 5.3.6"),
        (BALTIC, "FSICR 2021", "6.5.1.1 6.5.1.2 6.5.2.1 6.5.2.2 6.5.3.1 6.5.1.9 6.5.1.7 6.5.4.1 6.5.1.3"),
        (BALTIC | NOZZLE, "FSICR 2021", "6.5.1.4 6.5.1.5 6.5.2.1 6.5.2.2 6.5.3.2 6.5.1.9 6.5.1.7 6.5.4.1 6.5.1.6"),
    ],
)
def test_each_load_cites_its_own_clause_of_the_rule_that_covers_the_plant(changes, rule, clauses):
    # The clause numbers are those of the rules' headings.
    result = loads(changes)
    workings = [*(result.loads[load] for load in CITED), result.blade_cases[0].working]
    assert " ".join(working.citation.clause.removeprefix("Sec 3, ") for working in workings) == clauses
    assert result.rule == rule and all(str(working.citation).startswith(rule) for working in workings)


def test_a_polar_shaftline_has_a_pods_propeller_loads_and_never_cites_nr584():
    line, pod = loads(SHAFTLINE), loads()
    assert [line.value(load) for load in ("f_b", "q_max", "f_vb")] == [
        pod.value(load) for load in ("f_b", "q_max", "f_vb")
    ]
    assert {working.citation.rule for _, working in line.workings()} == {"IACS UR I3"}


def test_bollard_thrust_from_the_nominal_thrust():
    result = loads({"propeller.bollard_thrust": None, "propeller.nominal_thrust": "1200 kN", "drive.kind": "diesel"})
    assert result.value("t_r") == approx(0.85 * 1200e3 + 2.42 * 1609960, rel=1e-5)


def test_bollard_thrust_from_the_curves_at_rated_power():
    # The power and ship speed are worked backwards from J = 0.5 at 2 rev/s.
    k_t, k_q = coefficients_at(b_series(4, 0.74, 0.8), 0.5)
    power = math.tau * 1025 * 2**3 * 5.9**5 * k_q
    result = loads({"propeller.bollard_thrust": None, "drive.power": f"{power} W", "ship.open_water_speed": "5.9 m/s"})
    assert result.value("bollard_thrust") == approx(1025 * 2**2 * 5.9**4 * k_t)


def test_the_lower_limit_of_the_spindle_torque_is_never_taken_for_the_load():
    result = loads({"rules.blade.sections": None, "propeller.chord_07": "2 m"})
    assert result.value("q_smax_least") == approx(0.5 * 2284610, rel=1e-5)
    assert result.not_computed["q_smax"].needs == ("rules.blade.sections",)


def test_sections_that_stop_at_the_root_give_the_failure_load_alone():
    result = loads({"rules.blade.sections": [[0.38, "2.3 m", "330 mm"]]})
    assert "f_ex" in result.loads and result.blade_cases[0].pressure is None
    assert "from 0.6R to at least 0.9R" in result.not_computed["q_sex"].why


def test_accelerations_at_equipment_and_a_bow_fitted_to_two_points():
    result = loads()
    generator, rate = result.fastenings[3], result.value("f_vb") / 52e6
    assert generator.vertical.value == approx(2.5 * (0.2 + 1.1 * 0.6) * rate)
    assert generator.longitudinal.value == approx((1.1 * math.tan(math.radians(35)) + 7 * 4 / 190) * rate)
    points = [[f"{190 - aft} m", f"{16 * (aft / 45) ** 0.6} m"] for aft in (10, 30)]
    fitted = loads({"hull.bow_points": points, "hull.bow_length": None}).loads["f_vb"]
    assert [number_put(fitted, symbol).number for symbol in ("c_eb", "L_B")] == approx([0.6, 45])


def test_a_bow_that_the_rule_does_not_cover_gets_no_number():
    result = loads({"hull.stem_angle": "85 deg"})
    assert "only in PC6 and PC7" in result.not_computed["f_nb"].why
    assert "under 80°" in result.not_computed["f_vb"].why
    assert result.fastenings == ()


def test_the_first_sample_ship_as_a_case_gets_its_published_power():
    ship = {"length": "150 m", "breadth": "25 m", "draught": "9 m", "parallel_length": "70 m", "propellers": 1}
    hull = {"bulb": True, "bow_length": "45 m", "bow_rake": "30 deg", "waterline_angle": "24 deg"}
    data = {
        "rules": {"ice_class": "1AS"},
        "ship": ship,
        "hull": hull | {"bow_waterplane_area": "500 m^2"},
        "propeller": {"diameter": "5 m", "pitch_control": "CP"},
        "drive": {"kind": "diesel", "power": "7000 kW"},
    }
    result = design_loads(Case.from_data(data))
    assert result.value("minimum_power") == approx(7840e3, abs=500)
    assert "upper ice waterline alone" in result.warnings[0]
    assert "7000 kW is less than the 7840 kW that IA Super requires" in result.warnings[1]


def test_the_worse_waterline_decides_the_power():
    result = loads(BALTIC, {"hull.lower.parallel_length": "140 m"})
    assert result.value("r_ch_lower") > result.value("r_ch_upper")
    assert result.value("minimum_power") == approx(1.44e3 * (result.value("r_ch_lower") / 1000) ** 1.5 / 5.9)


def test_all_classes_match_single_runs_and_survive_storage(tmp_path):
    result = loads({"propeller.depth": "3.4 m"}, all_classes=True)
    rows = {row.label: row for row in result.classes}
    assert list(rows)[-3:] == ["IA", "IB as IA", "IC"] and result.warnings == ()
    single = loads({"propeller.depth": "3.4 m", "rules.ice_class": "PC6"})
    assert (rows["PC6"].f_b, rows["PC6"].ridge) == (single.value("f_b"), by_name(single.thruster_cases)["T4a"].force)
    assert rows["IC"].abs is None and rows["IC"].minimum_power > 0
    result.save(tmp_path / "loads.h5")
    assert load_result(tmp_path / "loads.h5") == result


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rules.ice_class": None}, "rules.ice_class: missing"),
        ({"rules.blade.material": "CU33"}, 'Did you mean "CU3"'),
        ({"rules.blade.yield_strength": "900 MPa"}, "900 MPa is above the tensile strength of 810 MPa"),
        ({"rules.blade.sections": [[0.2, "2 m", "0.3 m"]]}, "lies inside the hub, which reaches 0.322"),
        ({"rules.blade.sections": [[0.4, "0.3 m", "2 m"]]}, "check the units and column order"),
        ({"rules.blade.sections": [[1.2, "2 m", "0.3 m"]]}, "it is r/R, so at most 1"),
        ({"rules.blade.sections": [[0.4, "2 m", "0 m"]]}, "only the tip may"),
        ({"hull.bow_parts": [["5 m", "20 deg", "40 deg"]] * 4}, "measure from aft, so 95 to 190 m"),
        ({"hull.bow_points": [["180 m", "9 m"], ["170 m", "8 m"]]}, "half-breadths that narrow towards it"),
        ({"hull.bow_points": [["180 m", "1 m"], ["170 m", "8 m"]]}, "they give c_eb = 3"),
        ({"hull.equipment.0.position": "200 m"}, "must be within ship.length, 190 m"),
    ],
)
def test_bad_input_is_explained(changes, words):
    with pytest.raises(CaseError, match=re.escape(words)):
        loads(changes)


def test_a_case_with_nothing_to_compute_is_refused():
    with pytest.raises(CaseError, match=r"propeller\.diameter: missing"):
        design_loads(Case.from_data({"rules": {"ice_class": "PC5"}}))
