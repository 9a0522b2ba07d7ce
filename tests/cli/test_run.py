"""``icemill run`` and ``icemill plot``, as a user meets them."""

import math
import re

import pytest

from icemill.plots import style
from icemill.results.storage import load_result

RIGID = ("--set", "transit.shaftline=rigid")
FIGURES = ("histories", "blade", "track", "envelope")


@pytest.fixture
def undrawn(monkeypatch):
    """Skip rendering, which takes most of a run's time. A figure's file holds its texts instead."""

    def texts(figure, file_format):
        return "\n".join(text.get_text() for key in figure.legends for text in key.get_texts()).encode()

    monkeypatch.setattr(style, "figure_bytes", texts)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_summary_answers_in_peoples_units_and_the_files_are_where_it_says(cli, tmp_path):
    done = cli("run", "icebreaker")
    result = load_result(tmp_path / "icebreaker-run")
    assert done.code == 0
    assert "Passed: the ship cleared the ice" in done.stdout
    assert "With the pressure keel model instead: passed" in done.stdout
    assert f"from 9.00 to {result.min_ship_speed * 3600 / 1852:.2f} kn" in done.stdout
    assert f"to {result.min_propeller_speed * 30 / math.pi:.1f} rpm" in done.stdout
    assert f"{result.overtorque:.2f} against a limit of 1.80" in done.stdout
    assert re.search(rf"propeller shaft +{result.springs['propeller shaft'].q_peak / 1e3:.1f} ", done.stdout)
    assert "Files in icebreaker-run: results.h5, histories.csv, springs.csv" in done.stdout
    for name in (*FIGURES, "shafts"):
        assert (tmp_path / "icebreaker-run" / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_json_is_all_that_is_printed_and_no_file_is_written(cli, tmp_path):
    done = cli("run", "icebreaker", *RIGID, "--set", "drive.overtorque=1.05", "--json")
    assert (done.code, done.json["outcome"], done.json["q_peak"]) == (0, "stalled", None)
    assert f"Warning: {done.json['warnings'][0]}" in done.stderr
    assert not list(tmp_path.iterdir())


def test_a_run_ends_with_what_it_rests_on_unless_told_not_to(cli, undrawn):
    entries = cli("run", "icebreaker", "--json").json["rests_on"]
    assert all(entry.keys() >= {"quantity", "key", "low", "high", "at_low", "at_high"} for entry in entries)
    assert ("q_peak", "transit.impact_case") in [(entry["quantity"], entry["key"]) for entry in entries]
    assert re.search(r"What this rests on.*transit\.impact_case", cli("run", "icebreaker").stdout, re.DOTALL)
    assert cli("run", "icebreaker", "--json", "--no-rests-on").json["rests_on"] == []


def test_a_stall_at_the_start_prints_no_peaks(cli, undrawn):
    thick = "--set", "ice.level_thickness=2 m", "--set", "transit.method=paper"
    done = cli("run", "icebreaker", "--set", "drive.overtorque=1.0", *thick, "--no-rests-on")
    assert done.code == 0
    assert "Stalled at the start: the drive cannot turn the propeller" in done.stdout
    assert "Q_peak" not in done.stdout


def test_a_limit_that_falls_with_speed_is_said_to_be_the_top_of_a_curve(cli, undrawn):
    assert "at the top of its torque curve; the drive sat at its limit" in cli("run", "two-stroke", *RIGID).stdout


@pytest.mark.parametrize("setting", ["transit.distance=45 m", "ice.ridge=[]"])
def test_a_run_that_cleared_no_keel_does_not_say_so(cli, undrawn, setting):
    assert (
        "Passed: the ship reached the end of its track after"
        in cli("run", "icebreaker", *RIGID, "--set", setting).stdout
    )


def test_the_solver_flag_sets_the_key(cli):
    short = ("--set", "drive.overtorque=1.05", "--set", "transit.solver=compiled")
    assert cli("run", "icebreaker", *RIGID, *short, "--solver", "scipy", "--json").json["solver"]["name"] == "scipy"


def test_a_failed_run_leaves_the_earlier_one_untouched(cli, tmp_path, undrawn, monkeypatch):
    printed = cli("run", "icebreaker", *RIGID, "--out", "out", "--json").json
    assert load_result(tmp_path / "out").to_json() == printed
    earlier = contents(tmp_path / "out")
    refused = cli("run", "icebreaker", "--set", "propeller.diameter=4.5", "--out", "out")
    assert (refused.code, refused.stdout) == (2, "")
    assert "propeller.diameter" in refused.stderr
    monkeypatch.delenv("ICEMILL_DEBUG")
    monkeypatch.setattr(style, "figure_bytes", lambda *_: 1 / 0)
    assert cli("run", "icebreaker", *RIGID, "--set", "propeller.profile=sharp", "--out", "out").code == 3
    assert contents(tmp_path / "out") == earlier


def test_plot_overlays_runs_under_labels_that_say_what_differs(cli, tmp_path, undrawn):
    for profile in ("blunt", "sharp"):
        cli("run", "icebreaker", *RIGID, "--set", f"propeller.profile={profile}", "--out", profile)
    assert cli("plot", "blunt/results.h5", "sharp", "--format", "svg").code == 0
    key = (tmp_path / "overlay-plot" / "histories.svg").read_text()
    assert key == "propeller.profile = blunt (passed)\npropeller.profile = sharp (passed)"
    miscounted = cli("plot", "blunt", "sharp", "--label", "one")
    assert miscounted.code == 2
    assert "2 results and 1 labels" in miscounted.stderr
    earlier = contents(tmp_path / "sharp").keys()
    cli("plot", "sharp", "--out", "sharp", "--format", "pdf")
    assert contents(tmp_path / "sharp").keys() == earlier | {f"{name}.pdf" for name in FIGURES}


def test_plot_names_a_file_that_is_not_a_result(cli):
    cli("example", "icebreaker")
    done = cli("plot", "icebreaker.toml")
    assert done.code == 2
    assert "icebreaker.toml is not an icemill results file" in done.stderr
