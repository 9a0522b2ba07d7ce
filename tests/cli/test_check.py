import csv

from icemill.cases.load import load_case
from icemill.plots.checks import figures
from icemill.plots.style import figure_bytes
from icemill.results.storage import load_result
from icemill.studies.torsion import analyse_torsion

QUICK = ("--set", "torsion.scan=false", "--no-rainflow")


def test_the_example_leaves_no_check_out(cli):
    done = cli("check", "polar-thruster", "--json", "--strict")
    assert (done.code, done.json["verdict"]) == (0, "pass")
    for check in done.json["checks"]:
        assert check["status"] == "pass"
        assert check["name"] and check["clause"].startswith(("NR584", "IACS UR I3", "KR Rules", "The maker"))
        assert check["utilisation"] == check["value"] / check["limit"]
    assert all(0 < shaft["transit"]["damage_per_ridge"] < shaft["damage"] for shaft in done.json["shafts"])


def test_a_failure_comes_first_with_its_remedy_and_exit_code_1(cli, tmp_path):
    name = "=$x$ [red]_brg"
    weak = ("--set", "components.bearing.0.life=10000 h", "--set", f"components.bearing.0.name='{name}'")
    done = cli("check", "polar-thruster", "--set", "torsion.scan=false", *weak, "--out", "out", "--explain", "clutch")
    lines = done.stdout.splitlines()
    assert done.code == 1
    assert lines[1].startswith("FAIL: 1 failed")
    worst = lines[lines.index("") + 3]
    assert worst.split()[:2] == ["4.00", "FAIL"] and f"{name}: life" in worst
    assert "components.bearing.0.life ≥ 40000 h" in done.stdout
    assert "required = f·Q_peak" in done.stdout
    files = {path.name for path in (tmp_path / "out").iterdir()}
    assert {"utilisations.png", "pyramid.png", "shaft-fatigue.png", "rainflow.png", "gear-spectra.csv"} <= files
    with (tmp_path / "out" / "checks.csv").open(encoding="utf-8-sig") as file:
        first = next(csv.DictReader(file))
    assert first["status"] == "fail" and not first["check"].startswith("=")
    stored = load_result(tmp_path / "out" / "results.h5")
    overlay = figures([stored, stored], ["_a", "$b"])["pyramid"]
    assert [text.get_text() for text in overlay.legends[0].get_texts()] == ["1: _a", "2: $b"]
    assert figure_bytes(overlay).startswith(b"\x89PNG")


def test_a_case_with_no_components_is_incomplete_and_says_what_it_needs(cli):
    done = cli("check", "geared-thruster")
    assert done.code == 0
    assert "INCOMPLETE: 0 failed" in done.stdout
    assert 'Add a [[components.shaft]] with spring = "input shaft"' in done.stdout
    strict = cli("check", "geared-thruster", "--json", "--strict")
    assert (strict.code, strict.json["verdict"]) == (1, "incomplete")
    assert all("not a pass" in run.stderr.splitlines()[-1] for run in (done, strict))
    assert all(check["needs"] for check in strict.json["checks"] if "open-water" not in check["name"])


def test_stored_torsion_gives_the_same_checks_and_another_cases_is_refused(cli, tmp_path):
    case = load_case("polar-thruster", ["torsion.scan=false"])
    analyse_torsion(case, histories=False, vibration=False).save(tmp_path / "torsion.h5")
    stored = ("check", "polar-thruster", *QUICK, "--json", "--torsion", "torsion.h5")
    assert cli(*stored).json["checks"] == cli(*stored[:-2]).json["checks"]
    refused = cli(*stored, "--set", "rules.ice_class=PC5")
    assert (refused.code, refused.stdout) == (2, "")
    assert "different case" in refused.stderr and "rules.ice_class" in refused.stderr
