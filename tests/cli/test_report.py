"""``icemill report``: its files, its summary and its exit codes."""

import pytest
from pypdf import PdfReader

from icemill.errors import ComputationError
from icemill.report import writing
from icemill.studies import approval

# Few inputs, so that the studies that take time are left out.
WEAK_BEARING = ("thruster-1", "--set", "propeller.bollard_thrust=700 kN", "--set", "propeller.pitch_ratio=1.0")
WEAK_BEARING += ("--set", "components.thrust_bearing.capacity=100 kN")


@pytest.fixture(autouse=True)
def quick_verification(gather, monkeypatch):
    monkeypatch.setattr(approval, "gather_approval", gather)


def test_a_report_set_again_from_its_results_is_the_same_to_the_byte(cli, tmp_path):
    done = cli("report", "steam-turbine")
    assert done.code == 0 and "INCOMPLETE" in done.stdout and "report.pdf" in done.stdout
    assert cli("report", "steam-turbine-report/results.h5", "--out", "again").code == 0
    for name in ("report.pdf", "report.html", "findings.csv", "inputs.csv"):
        assert (tmp_path / "again" / name).read_bytes() == (tmp_path / "steam-turbine-report" / name).read_bytes()


def test_a_failed_check_exits_with_1_and_json_writes_nothing(cli, tmp_path):
    done = cli("report", *WEAK_BEARING, "--json")
    assert (done.code, done.json["verdict"]) == (1, "fail")
    assert "thrust bearing: design thrust" in [
        one["subject"] for one in done.json["findings"] if one["status"] == "failed"
    ]
    assert not list(tmp_path.iterdir())


def test_the_summary_names_what_failed_and_what_was_not_checked(cli):
    summary = cli("report", *WEAK_BEARING).stdout
    assert "Failed:\n  thrust bearing: design thrust" in summary
    assert "Not checked: blade: static strength;" in summary


def test_a_study_that_refuses_its_inputs_exits_with_2(cli):
    done = cli("report", *WEAK_BEARING, "--set", 'components.approved_elsewhere=["no such shaft"]', "--json")
    assert (done.code, done.json["verdict"]) == (2, "incomplete")
    assert "Error: Component checks:" in done.stderr and "no such shaft" in done.stderr


def test_a_study_that_fails_exits_with_3_and_heads_the_report(cli, tmp_path, monkeypatch):
    def diverge(*_, **__):
        raise ComputationError("The run diverged.")

    monkeypatch.setattr(approval, "simulate_transit", diverge)
    done = cli("report", "steam-turbine", "--out", "out")
    assert done.code == 3 and "Error: Ridge transit: The run diverged." in done.stderr
    first_page = " ".join(PdfReader(tmp_path / "out" / "report.pdf").pages[0].extract_text().split())
    assert "This is not a pass" in first_page and "Ridge transit: computation failed." in first_page
    assert "The run diverged." in first_page


def test_a_failure_to_typeset_leaves_the_earlier_report(cli, tmp_path, monkeypatch):
    def refuse(_):
        raise ComputationError("The PDF could not be typeset.")

    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "report.pdf").write_text("earlier")
    monkeypatch.setattr(writing, "render_pdf", refuse)
    assert cli("report", "steam-turbine", "--out", "out").code == 3
    assert [file.read_text() for file in (tmp_path / "out").iterdir()] == ["earlier"]


def test_results_of_another_kind_or_with_settings_are_refused(cli, approved):
    approved.modes.save("modes.h5")
    other, changed = cli("report", "modes.h5"), cli("report", "modes.h5", "--set", "name=x")
    assert other.code == 2 and "holds modes results" in other.stderr
    assert changed.code == 2 and "--set cannot change" in changed.stderr
