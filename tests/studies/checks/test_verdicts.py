"""What passes, what is left not checked, and what is refused."""

from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from icemill import load_result
from icemill.cases.schema import SI
from icemill.errors import CaseError, ComputationError, InputError
from icemill.studies.basis import case_of
from icemill.studies.checks import check_components
from icemill.studies.loads import design_loads
from tests.studies.checks.round_peaks import checked, example, plain, round_torsion


def test_every_check_can_be_traced_and_the_worst_is_first():
    result = plain()
    assert len({check.name for check in result.checks}) == len(result.checks)
    assert [c.utilisation for c in result.checks] == sorted((c.utilisation for c in result.checks), reverse=True)
    assert all(c.citation.edition and c.citation.clause and c.criterion and c.just_passing for c in result.checks)
    shaft = result["wheel seat: fatigue"]
    assert shaft.inputs["components.shaft.1.stress_concentration"].value == 1.6
    assert {d.key: d.value for d in shaft.defaults}["components.shaft.1.notch_factor"] == 1 / 1.6
    assert "n_shaft" in shaft.loads


def test_safeties_rated_at_too_low_a_factor_do_not_pass():
    result = checked({"components.gear.0.rated_application_factor": 1.1, "components.gear.0.pitting_safety": 1.1})
    statuses = [
        result[f"upper gear: {s}"].status for s in ("application factor in ice", "root safety", "pitting safety")
    ]
    assert statuses == ["fail", "not checked", "fail"]


@pytest.mark.parametrize(
    "name",
    [
        "propeller shaft: diameter for blade failure",
        "wheel seat: diameter for the peak torque",
        "wheel seat: fatigue",
        "wheel seat: stress amplitude",
        "pitch mechanism: actuating pin",
        "wheel seat: open-water stress",
        "blade bolts: diameter",
        "transverse mode: vibration margin",
    ],
)
def test_the_dimension_that_just_passes_does(name):
    just = plain()[name].just_passing
    again = checked({just.key: SI(just.value * (1 + 1e-7)), "components.thruster.mode.0.resonant_stress": None})[name]
    assert (again.status, again.utilisation) == ("pass", approx(1, abs=1e-4))
    assert checked({just.key: SI(just.value * 0.999)})[name].status == "fail"


def test_a_missing_input_is_named_and_never_passes():
    result = checked({"components.blade_bolts.count": None, "components.blade_bolts.material": None})
    bolts = result["blade bolts: diameter"]
    assert (bolts.status, bolts.utilisation, bolts.value) == ("not checked", None, None)
    assert set(bolts.needs) == {
        "components.blade_bolts.count",
        "components.blade_bolts.material|components.blade_bolts.yield_strength",
    }
    assert result["pyramid of strength: the blade fails first"].status == "not checked"
    assert result.verdict == "incomplete"


def test_a_part_is_left_out_only_if_the_case_says_that_there_is_none():
    without = {"components.thruster.stiffener": None, "components.blade_bolts": None}
    assert checked(without)["thruster: stiffeners"].status == "not checked"
    result = checked(without | {"components.absent": ["stiffener", "blade bolts"]})
    assert (result.verdict, result.left_out) == ("pass", ("stiffener: absent", "blade bolts: absent"))


def test_a_part_not_yet_sized_shows_what_it_needs():
    check = checked({"components.clutch.0.static_torque": None})["clutch: static torque"]
    assert (check.status, check.value, check.limit) == ("not checked", approx(182e3), None)


def test_a_doubtful_simulation_passes_nothing_but_can_still_fail():
    result = checked({"components.clutch.0.static_torque": "100 kN*m"}, doubts=("It did not converge.",))
    assert result["clutch: static torque"].status == "fail"
    shaft = result["input shaft: fatigue"]
    assert (shaft.status, shaft.advice) == ("not checked", ("It did not converge.",))
    assert result["blade: static strength"].status == "pass"


def test_a_failed_simulation_leaves_its_checks_not_checked(monkeypatch, cli):
    def diverge(*args, **kwargs):
        raise ComputationError("The run diverged.")

    monkeypatch.setattr("icemill.studies.torsion.gather_torsion", diverge)
    done = cli("check", "polar-thruster", "--json")
    unchecked = {c["name"]: c for c in done.json["checks"] if c["status"] == "not checked"}
    assert done.code == 3
    assert {"input shaft: fatigue", "lower gear: peak torque", "propeller flange: thickness"} <= set(unchecked)
    assert all("The run diverged." in check["advice"][0] for check in unchecked.values())


def test_stored_results_must_be_of_this_line_but_parts_may_change():
    resized = example().with_values({"components.clutch.0.static_torque": "364 kN*m"})
    result = check_components(resized, loads=design_loads(example()), torsion=round_torsion(), rainflow=False)
    assert result["clutch: static torque"].utilisation == approx(0.5)
    turned = example().with_values({"transit.direction": "ahead", "propeller.setback": "4 m"})
    assert check_components(turned, torsion=round_torsion(), rainflow=False).verdict == "pass"
    with pytest.raises(InputError, match=r"torsion results are of a different case.*differs in drive\.power\."):
        check_components(example().with_values({"drive.power": "4 MW"}), torsion=round_torsion())
    with pytest.raises(InputError, match="These are torsion results, where loads results are needed"):
        check_components(example(), loads=round_torsion())


def test_torsion_results_of_the_first_release_are_taken_with_a_warning():
    old = load_result(Path(__file__).parents[2] / "promises/format-1/torsion.h5")
    result = check_components(case_of(old.basis), torsion=old, rainflow=False)
    assert sum("before the corrections" in warning for warning in result.warnings) == 1
    assert not any("before the corrections" in warning for warning in plain().warnings)


def test_a_unit_that_does_not_turn_still_has_its_body_checked():
    result = checked({"propeller.azimuthing": False, "components.thruster": None})
    assert (result["thruster: stress under ice load"].status, result.verdict) == ("not checked", "incomplete")


def test_a_stall_is_named_by_the_result_and_by_each_check_that_rests_on_it():
    runs = {key: replace(run, stalled=key == "bollard/2") for key, run in round_torsion().runs.items()}
    result = checked(runs=runs)
    assert result.stalled == ("bollard/2",)
    assert any("stalled in bollard/2" in note for note in result["clutch: static torque"].notes)
    assert not any("stalled" in note for note in result["clutch: dynamic torque"].notes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"components.shaft.3.spring": "imput shaft"}, 'shaft.3.spring: found "imput shaft".*mean "input shaft"'),
        ({"components.gear.0.pinion": "motor"}, 'gear.0.pinion: found "motor", which is not a pinion'),
        ({"components.shaft.0.material": "aloy 900"}, 'shaft.0.material: .*Did you mean "alloy 900"'),
        ({"components.shaft.0.yield_strength": "950 MPa"}, "950 MPa is above the tensile strength of 900"),
        ({"components.shaft.0.outer_diameter": "100 mm"}, "the bore of 110 mm must be less than the outer"),
        ({"components.shaft.1.name": "propeller shaft"}, "names an earlier entry too"),
        ({"components.absent": ["brake"]}, 'it lists "brake", but the case describes one'),
        ({"components.thruster.plate.0.span": "0.3 m"}, "plate.0: thickness cannot be checked: .*shorter side"),
        ({"components.thruster.plate.0.grade": "D"}, 'found "D"; high-tensile steel is AH, DH, EH'),
        ({"components.thruster.stiffener.0.load_case": "T9"}, 'load_case: found "T9"; .*T5a'),
    ],
)
def test_bad_input_names_its_key(changes, message):
    with pytest.raises(CaseError, match=message):
        checked(changes)
