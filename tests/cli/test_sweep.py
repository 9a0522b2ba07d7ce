import csv

import h5py
import pytest

from icemill import draw_figures, load_result
from icemill.cli.app import JOURNAL
from icemill.plots.style import figure_bytes

GRID = [
    *("sweep", "icebreaker", "--set", "transit.shaftline=rigid", "--set", "transit.method=paper"),
    *("--workers", 1, "--set"),
    'sweep.grid=[{key="name", values=["=A/1 $x^$", "_b"]}, {key="ice.ridge.0.keel_depth", values=["4 m", "12 m"]}]',
]


def test_a_grid_gives_a_table_and_one_row_to_a_run_in_both_files(cli, tmp_path):
    done, folder = cli(*GRID), tmp_path / "icebreaker-sweep"
    assert done.code == 0 and "4 transits: 2 passed, 2 beset, 0 stalled, 0 failed." in done.stdout
    assert "Runs: 4 of 4" in done.stderr
    with (folder / "rows.csv").open(encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert [(row["name"], row["ice.ridge.0.keel_depth [m]"], row["outcome"]) for row in rows[:2]] == [
        ("'=A/1 $x^$", "4.0", "passed"),
        ("'=A/1 $x^$", "12.0", "beset"),
    ]
    with h5py.File(folder / "results.h5") as file:
        assert file["rows/mean_speed"][:].tolist() == [float(row["mean_speed [m/s]"]) for row in rows]
        assert file["rows/mean_speed"].attrs["unit"] == "m/s"
    assert {path.stem for path in folder.glob("*.png")} == {"outcomes", "exceedance", "influence", "grid", "runs"}
    assert not (folder / JOURNAL).exists()
    overlaid = draw_figures([load_result(folder / "results.h5")] * 2, ["_one", "$two^$"])
    assert [text.get_text() for text in overlaid["exceedance"].axes[0].get_legend().texts] == ["_one", "$two^$"]
    assert figure_bytes(overlaid["outcomes"]).startswith(b"\x89PNG")


def test_the_kara_sea_example_gives_intervals_and_a_motor_limit(cli, tmp_path, no_figures):
    small = ("sweep", "kara-sea", "--set", "sweep.samples=3", "--set", "sweep.ridges.length=100 m", "--workers", 1)
    found = cli(*small, "--json").json
    assert not list(tmp_path.iterdir())
    assert found["runs"] == 3 and found["stalled"] == 0 and found["stall_overtorque"]["high"] is None
    assert found["stall_chance"]["high"] == pytest.approx(1 - 0.025 ** (1 / 3))
    text = cli(*small).stdout
    assert "0.0 to 70.8 %" in text and "Motor limit for a 2 % chance of a stall" in text


def test_a_row_is_run_alone_beside_its_sweep_and_only_from_the_same_case(cli, tmp_path, no_figures):
    cli(*GRID, "--out", "out")
    assert "Beset: the ship stopped" in cli(*GRID, "--out", "out", "--row", 1).stdout
    alone, swept = load_result(tmp_path / "out/row-1/results.h5"), load_result(tmp_path / "out/results.h5")
    assert alone.histories.time[-1] == swept.rows.duration[1]
    refused = cli(*GRID, "--out", "out", "--row", 1, "--set", "ship.breadth=26 m")
    assert refused.code == 2 and "was made from another case" in refused.stderr


def test_ctrl_c_says_how_to_resume_and_the_same_command_does(cli, monkeypatch, no_figures):
    def ctrl_c(description):
        def advance(done, total):
            raise KeyboardInterrupt

        return advance

    with monkeypatch.context() as patch:
        patch.setattr("icemill.cli.console._progress_lines", ctrl_c)
        stopped = cli(*GRID)
    assert stopped.code == 130 and "Run the same command again to resume" in stopped.stderr
    assert cli(*GRID, "--set", "ship.breadth=26 m").code == 2
    resumed = cli(*GRID)
    assert resumed.code == 0 and "Resuming: 1 of 4 runs are done" in resumed.stderr


def test_a_sweep_of_nothing_but_failures_keeps_its_rows_and_exits_with_3(cli, tmp_path):
    done = cli(*GRID, "--set", "transit.max_duration=1 s")
    assert done.code == 3 and "Every run failed" in done.stderr
    assert load_result(tmp_path / "icebreaker-sweep/results.h5").statistics.failed == 4


@pytest.mark.parametrize(
    ("option", "message"), [("--workers=0", "Found 0 workers"), ("--scheduler=", "give only one of them")]
)
def test_bad_options_are_refused(cli, option, message):
    done = cli(*GRID, option)
    assert done.code == 2 and message in done.stderr
