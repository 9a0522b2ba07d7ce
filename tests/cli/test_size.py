"""``icemill size`` as a user meets it."""

import csv

import pytest

from icemill.plots.catalogue import draw_figures
from icemill.results.storage import load_result

STEADY = ("size", "tanker", "--set", "ice.ridge=[]")


@pytest.fixture(autouse=True)
def few_points(monkeypatch):
    for name in ("chart._CHART_DEPTHS", "chart._STEPS", "steady._CURVE_POINTS", "level_ice._POINTS"):
        monkeypatch.setattr(f"icemill.studies.sizing.{name}", 2)


def test_summary_and_files_tell_the_same_as_the_json(cli, tmp_path):
    finished, answer = cli("size", "tanker"), cli("size", "tanker", "--json").json
    assert finished.code == 0
    assert finished.stdout.splitlines()[1].startswith(
        f"Specify a torque limit of {answer['specified_torque'] / 1e3:.0f}"
    )
    assert {one["quantity"] for one in answer["rests_on"]} == {
        "specified_overtorque",
        "stall_overtorque",
        "ridge_speed",
    }
    assert f"needs an overtorque of {answer['required_overtorque']:.3f}" in finished.stdout
    assert f"avoids a stall is {answer['stall_overtorque']:.3f}" in finished.stdout
    assert f"permissible speed in that ice is {answer['permissible_speed'] * 3600 / 1852:.2f} kn" in finished.stdout

    folder = tmp_path / "tanker-size"
    stored = load_result(folder / "results.h5")
    assert stored.steady_overtorque == answer["steady_overtorque"]
    assert {path.stem for path in folder.glob("*.png")} == {"design-curves", "operating-chart", "level-ice"}
    with (folder / "operating-chart.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["highest [m/s]"]) for row in rows] == [b.highest for row in stored.chart.rows for b in row.bands]

    overlay = draw_figures([stored, stored], ["_a $1", "b"])["design-curves"]
    assert overlay.axes[3].get_legend().get_texts()[0].get_text().startswith("_a $1: permissible to")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["drive.overtorque=1.1"], "No speed is permissible"),
        (["drive.overtorque=3"], "no speed there is permissible"),
        (["sizing.speed=12 kn"], "is off-design: the formula gives"),
    ],
)
@pytest.mark.usefixtures("no_figures")
def test_summary_says_where_there_is_no_speed_or_no_limit(cli, settings, words):
    assert words in cli(*STEADY, *(part for setting in settings for part in ("--set", setting))).stdout


@pytest.mark.usefixtures("no_figures")
def test_summary_gives_a_geared_motor_its_own_torque(cli):
    settings = ('propeller.blade_thickness="60 mm"', 'ice.consolidated_thickness="1 m"', 'sizing.speed="4 kn"')
    arguments = ("size", "geared-thruster", *(part for setting in settings for part in ("--set", setting)))
    torque, text = cli(*arguments, "--json").json["steady"]["design"]["torque"], cli(*arguments).stdout
    assert "At drive [kN·m]" in text
    assert f"{torque / (1.35 * 3.2) / 1e3:.2f}" in text


@pytest.mark.usefixtures("no_figures")
def test_a_ship_that_any_motor_leaves_beset_is_not_blamed_on_a_weak_one(cli):
    text = cli("size", "tanker", "--set", "transit.method=paper", "--set", "sizing.chart=false", "--no-rests-on").stdout
    assert "Under the pressure keel model the ship is beset, even with no torque limit." in text
    assert "So weak a motor" not in text
    assert "rests on" not in text


def test_a_caution_that_several_transits_share_is_given_once(cli):
    warnings = cli("size", "tanker", "--set", "ice.consolidated_thickness=0.5 m", "--json").json["warnings"]
    assert sum("The peak ice torque came in ice thinner" in warning for warning in warnings) == 1


def test_json_has_null_for_what_the_case_cannot_give(cli):
    answer = cli(*STEADY, "--set", "drive.overtorque=3", "--json").json
    assert (answer["permissible_speed"], answer["required_overtorque"]) == (None, None)
    assert answer["speed_limit"]["off_design_speed"] > answer["design_speed"]


def test_bad_input_names_the_key(cli):
    finished = cli(*STEADY, "--set", "sizing.contact=floe")
    assert finished.code == 2
    assert all(word in finished.stderr for word in ("sizing.contact", "floe", "keel", "sheet"))
