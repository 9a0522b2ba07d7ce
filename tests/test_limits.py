"""The stated limits: the page agrees with the code, and a case past one is refused by name."""

import math
import re
import zipfile
from pathlib import Path

import pytest

from icemill.cases import limits, text
from icemill.cases.importers import maker_rows, tors
from icemill.cases.schema import drive, sweep
from icemill.cases.tables import grid, opening, workbook
from icemill.dynamics.stepping import problem, recording, solver
from icemill.dynamics.structure import line
from icemill.studies.sweep import design

PAGE = Path(__file__).parents[1] / "docs" / "limits.md"
STATED = {
    "Case file": f"{limits.MAX_CASE_BYTES / 1e6:g} MB",
    "Any other input file": f"{text.MAX_FILE_BYTES / 1e6:g} MB",
    "Workbook, unpacked": f"{grid.MAX_UNPACKED_BYTES / 1e6:g} MB",
    "Rows of a table, in the case, in a file or on any sheet of a workbook": f"{grid.MAX_ROWS:,}",
    "Tables in one file or sheet": f"{opening.MAX_TABLES:,}",
    "Cells merged downward in a sheet": f"{workbook.MAX_MERGED_CELLS:,}",
    "Columns of a table": f"{grid.MAX_COLUMNS:,}",
    "Cells of a table": f"{grid.MAX_CELLS:,}",
    "Characters in a line of a table": f"{grid.MAX_LINE_LENGTH:,}",
    "Rows of a mass-elastic table": f"{maker_rows.MAX_MAKER_ROWS:,}",
    "Elements of a TORS file": f"{tors.MAX_ELEMENTS:,}",
    "Masses, springs or gears, of each": f"{limits.MAX_MASSES:,}",
    "Masses once shafts are subdivided": f"{line.MAX_NODES:,}",
    "Steps of one stepped shaft": f"{limits.MAX_SECTIONS:,}",
    "Highest natural frequency over the lowest": f"{line.MAX_FREQUENCY_SPAN:g}",
    "Cylinders": f"{drive.MAX_THROWS:,}",
    "Ridges": f"{limits.MAX_RIDGES:,}",
    "Orders": f"{limits.MAX_ORDERS:,}",
    "Length of the track": f"{limits.MAX_TRACK_LENGTH / 1e3:g} km",
    "Simulated time": f"{limits.MAX_SIMULATED_TIME:,.0f} s",
    "Shortest time step that a plant may need": f"{solver.SHORTEST_STEP:g} s",
    "Time steps in one run": f"{problem.MAX_STEPS:,}",
    "Stored samples of one run, over all its histories": f"{recording.MAX_STORED_VALUES:,}",
    "Runs of a sweep": f"{sweep.MAX_RUNS:,}",
    "Keys on a sweep's grid, or drawn at random": f"{sweep.MAX_VARIED_KEYS:,}",
    "Combinations of a sweep's values that are not plain numbers": f"{design.MAX_VARIANTS:,}",
    "Size of any value but zero, in SI": f"{limits.SMALLEST_VALUE:g} to {limits.LARGEST_VALUE:g}",
}
MASS = "shaftline.mass.1.inertia"
LONG = ["transit.distance=200 km", "transit.max_duration=100 h"]


def test_the_page_states_the_codes_limits():
    section = PAGE.read_text(encoding="utf-8").partition("## Size")[2].partition("\n## ")[0]
    assert dict(re.findall(r"^\| (.+) \| (.+) \|$", section, re.MULTILINE)[1:]) == STATED


@pytest.mark.parametrize(
    ("command", "settings", "code", "told"),
    [
        ("modes icebreaker", [f"shaftline.mass=[{'{},' * 501}]"], 2, "the limit is 500"),
        ("run icebreaker", [f"ice.ridge=[{'{},' * 10_001}]"], 2, "the limit is 10,000"),
        ("run icebreaker", [f"ice.profile=[{'[],' * 100_001}]"], 2, "the limit is 100,000 rows"),
        ("run icebreaker", ["transit.distance=201 km"], 2, "at most 200,000 m"),
        ("run icebreaker", ["transit.max_duration=1 year"], 2, "at most 1,000,000 s"),
        ("run icebreaker", ["shaftline.mass.2.inertia=4 kgm2", *LONG], 3, "limit of 1,000,000,000 steps"),
        ("modes icebreaker", [f"{MASS}=1e-25 kgm2"], 2, "more than the limit of 1e+10 times"),
        ("sweep kara-sea", ["sweep.samples=1000001"], 2, "the limit is 1,000,000"),
    ],
    ids=["masses", "ridges", "rows", "track", "time", "steps", "frequencies", "sweep"],
)
def test_a_case_past_a_limit_is_refused_by_name(cli, command, settings, code, told):
    done = cli(*command.split(), *(word for setting in settings for word in ("--set", setting)))
    assert (done.code, done.stdout) == (code, "")
    assert told in done.stderr


def test_a_run_that_lasts_longer_than_foreseen_stops_at_the_limit_of_steps(cli, monkeypatch):
    monkeypatch.setattr(problem, "MAX_STEPS", 100)
    monkeypatch.setattr("icemill.dynamics.transit.check_steps", lambda *_: None)
    monkeypatch.setattr("icemill.dynamics.stepping.integrator._SPELL", 10_000)
    assert "past the limit of 100 steps" in cli("run", "icebreaker", "--json").stderr


def test_a_selig_file_has_the_limit_of_a_table(cli):
    Path("section.dat").write_text("0.5 0.1\n" * 300_000)
    assert "limit of 100,000 rows" in cli("blade", "sharp-blade", "--set", "blade.section=section.dat").stderr


@pytest.mark.parametrize(("rows", "columns", "told"), [(100_001, 2, "100,000 rows"), (50_001, 20, "1,000,000 cells")])
def test_an_oversized_sheet_is_refused_before_the_workbook_is_opened(cli, rows, columns, told):
    with zipfile.ZipFile("keel.xlsx", "w") as archive:  # with nothing but the sheet, it could not be opened
        archive.writestr("xl/worksheets/sheet1.xml", f"<row>{'<c><v>1</v></c>' * columns}</row>" * rows)
    assert f"more than the limit of {told}" in cli("run", "icebreaker", "--set", "ice.profile=keel.xlsx").stderr


@pytest.mark.parametrize(
    ("setting", "stiffness", "rotor"),
    [
        (f"{MASS}=1e-12 kgm2", 1 / (1 / 210e6 + 1 / 130e6), 12000),
        ("shaftline.spring.0.stiffness=1e22 Nm/rad", 130e6, 12600),
    ],
)
def test_a_stand_in_for_weightless_or_rigid_gives_the_closed_form_of_two_masses(cli, setting, stiffness, rotor):
    lowest = cli("modes", "icebreaker", "--json", "--set", setting).json["frequencies"][0]
    assert lowest == pytest.approx(math.sqrt(stiffness * (1 / rotor + 1 / 24000)) / math.tau, rel=1e-6)


def test_a_sweeps_row_is_refused_beforehand_as_a_single_run_is(cli):
    grid = 'sweep.grid=[{key = "shaftline.mass.2.inertia", values = ["4 kgm2"]}]'
    settings = (word for setting in (grid, *LONG) for word in ("--set", setting))
    done = cli("sweep", "icebreaker", "--json", "--workers", "1", *settings)
    # 200 km at 17 kn. A row that ran up to the limit would report the time that it had reached.
    assert "A run of at least 2.29e+04 s" in done.json["failures"][0]["reason"]
