"""The loads study. Expected values are the rules' formulas worked apart from the code, or written out here."""

import math
import re

import pytest
from pytest import approx

from icemill import CaseError, load_case, load_result
from icemill.cases.schema.case import Case
from icemill.models.propeller import coefficients_at
from icemill.models.series import b_series
from icemill.studies.loads import design_loads

POD = load_case("rule-loads")
NOZZLE = {
    "propeller.ducted": True,
    "propeller.pulling": False,
    "thruster.nozzle_diameter": "7 m",
    "thruster.nozzle_length": "3 m",
    "thruster.nozzle_thickness": "0.5 m",
}
BALTIC = {"rules.ice_class": "IA Super"}


def loads(*changes, **options):
    return design_loads(POD.with_values({key: value for change in changes for key, value in change.items()}), **options)


def by_name(cases):
    return {case.name: case for case in cases}


def number_put(working, symbol):
    return next(term for term in working.terms if term.symbol == symbol)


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


def _redo(formula, known):
    """Evaluate a printed formula as a surveyor would, with angles in degrees."""
    names = {symbol: f"v{index}" for index, symbol in enumerate(known)}
    text = re.sub(r"[^\W\d](?:\w|\.\d)*", lambda word: names.get(word[0], word[0]), formula.partition(" = ")[2])
    for printed, python in {"·": "*", "−": "-", "^": "**", "√": "sqrt"}.items():
        text = text.replace(printed, python)
    scope = {f.__name__: lambda angle, f=f: f(math.radians(angle)) for f in (math.sin, math.cos, math.tan)}
    scope |= {"sqrt": math.sqrt, "π": math.pi, "atan": lambda ratio: math.degrees(math.atan(ratio))}
    return eval(text, scope | {names[symbol]: number for symbol, number in known.items()})


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {
            "rules.ice_class": "PC1",
            "rules.icebreaker": True,
            "propeller.bollard_thrust": None,
            "ship.open_water_speed": "15 kn",
        },
        {
            "rules.ice_class": "PC6",
            "hull.bulb": True,
            "propeller.pitch_control": "controllable",
            "propeller.depth": "8 m",
        },
        NOZZLE | {"thruster.pushes_and_pulls": True, "thruster.side_area": "60 m^2", "propeller.depth": "4 m"},
        NOZZLE | {"rules.ice_class": "IC", "propeller.depth": "12 m"},
        BALTIC,
    ],
)
def test_every_printed_line_gives_the_number_printed_beside_it(changes):
    workings = [working for _, working in loads(changes).workings()]
    assert len(workings) > 30
    for working in workings:
        known = {term.symbol: term.number for term in working.terms}
        assert len(known) == len(working.terms), f"a symbol stands twice in {working}"
        for line in (*working.steps, working):
            assert _redo(line.formula, known) == approx(line.number, rel=1e-12), str(working)
            known[line.symbol] = line.number


@pytest.mark.parametrize("changes", [{}, NOZZLE, BALTIC], ids=["polar", "ducted", "baltic"])
def test_without_any_one_key_a_load_is_computed_or_names_that_key(changes):
    whole = POD.with_values(changes)
    complete = design_loads(whole)
    expected = len(list(complete.workings()))
    keys = {re.sub(r"(sections|bow_parts|equipment)\..*", r"\1", key) for key in whole.resolved()}
    for key in sorted(keys - {"rules.ice_class", "hull.equipment", "propeller.azimuthing", "propeller.ducted"}):
        result = design_loads(whole.with_values({key: None}))
        assert all(key in load.why for load in result.not_computed.values()), key
        assert len(list(result.workings())) >= expected or result.not_computed, key


def test_defaults_are_marked_in_the_working_and_listed():
    result = loads({"drive.kind": "diesel"})
    speed = number_put(result.loads["q_max"], "n")
    assert (speed.number, speed.key, speed.default) == (approx(0.85 * 2.25), "propeller.bollard_speed", True)
    assert not number_put(result.loads["q_max"], "D").default
    assert "0.85 of the nominal speed" in {d.key: d.why for d in result.basis.defaults}["propeller.bollard_speed"]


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


def test_bollard_thrust_from_the_nominal_thrust():
    result = loads({"propeller.bollard_thrust": None, "propeller.nominal_thrust": "1200 kN", "drive.kind": "diesel"})
    assert result.value("t_r") == approx(0.85 * 1200e3 + 2.42 * 1609960, rel=1e-5)


def test_bollard_thrust_from_the_curves_at_rated_power():
    # The power and ship speed are worked backwards from J = 0.5 at 2 rev/s.
    k_t, k_q = coefficients_at(b_series(4, 0.74, 0.8), 0.5)
    power = math.tau * 1025 * 2**3 * 5.9**5 * k_q
    result = loads({"propeller.bollard_thrust": None, "drive.power": f"{power} W", "ship.open_water_speed": "5.9 m/s"})
    assert result.value("bollard_thrust") == approx(1025 * 2**2 * 5.9**4 * k_t)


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


def test_abs_t1_needs_no_nozzle_where_pod_and_strut_alone_reach_the_largest_area():
    ducted = load_case("rule-loads", {"propeller.ducted": True})
    forces = {case.name: case.force for case in design_loads(ducted).abs_cases}
    assert forces["T1"] == approx(1.2 * 0.65 * 3.2e6 * 18**0.5)
    small = ducted.with_values({"thruster.pod_length": "3 m", "thruster.strut_length": "2 m"})
    assert design_loads(small).not_computed["abs.T1"].needs == ("thruster.nozzle_diameter", "thruster.nozzle_length")
