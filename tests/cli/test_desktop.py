"""The program as users meet it: in a process of its own, among their files. CI runs these on Windows Python too."""

import json
import os
import re
import string
import subprocess
import sys
from pathlib import Path

import pytest

import icemill
from icemill.cases.examples import example_path
from icemill.cli.app import COMMANDS

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="Windows only")
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(icemill.__file__).parents[1])}
LINE = "name,J [kgm2],k [MNm/rad]\nmotor,12000,80\npropeller,24000,\n"
KEEL = "position [m],depth [m]\n0,0\n20,3\n45,0\n"
# Each command's arguments, and a file that it writes.
USES = {
    "example": (["icebreaker"], "icebreaker.toml"),
    "run": (["icebreaker", "--set", "transit.entry_speed=4 kn"], "histories.png"),
    "modes": (["agulhas"], "frequencies.csv"),
    "torsion": (["geared-thruster"], "envelope.csv"),
    "size": (["icebreaker", "--set", "sizing.chart=false"], "results.h5"),
    "sweep": (["kara-sea", "--set", "sweep.samples=64", "--workers", "2"], "rows.csv"),
    "loads": (["rule-loads"], "loads.csv"),
    "check": (["polar-thruster", "--no-rainflow"], "checks.csv"),
    "blade": (["sharp-blade"], "edge.csv"),
    "spectrum": (["thruster-1"], "scenarios.csv"),
    "report": (["steam-turbine"], "report.pdf"),
    "plot": (["stored.h5", "--format", "svg"], "*.svg"),
    "verify": ([], "verification.csv"),
}


def program(*arguments, **options):
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, "-m", "icemill", *arguments], env=ENVIRONMENT, **options)


def contents(folder="."):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def store_modes(name):
    icemill.find_modes(icemill.load_case("agulhas")).save(name)


@pytest.fixture(autouse=True)
def _in_a_folder_as_people_name_them(cli, tmp_path, monkeypatch):
    (folder := tmp_path / "Työt & судно 512").mkdir()
    monkeypatch.chdir(folder)


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_writes_its_files(command):
    arguments, written = USES[command]
    if command == "plot":
        store_modes("stored.h5")
    done = program(command, *arguments, "--out", "ulos ä")
    assert done.returncode == 0 and b"Traceback" not in done.stderr, done.stderr.decode(errors="replace")
    assert done.stdout and next(Path("ulos ä").glob(written)).stat().st_size


@pytest.mark.parametrize(
    ("arguments", "name", "text"),
    [
        (["modes", "springs.csv"], "springs.csv", example_path("agulhas").read_text("utf-8")),
        (["modes", "icebreaker", "--set", "shaftline={table=springs.csv}"], "springs.csv", LINE),
        (["run", "icebreaker", "--set", "ice.ridge=", "--set", "ice.profile=histories.csv"], "histories.csv", KEEL),
        (["report", "icebreaker", "--set", "shaftline={table=inputs.csv}"], "inputs.csv", LINE),
    ],
    ids=["case", "line", "table", "report"],
)
def test_an_input_that_is_named_like_an_output_is_left_alone(cli, no_figures, arguments, name, text):
    Path(name).write_text(text, encoding="utf-8")
    before, done = contents(), cli(*arguments, "--out", ".")
    assert done.code == 2 and f"{name}, which is an input of this run" in done.stderr
    assert contents() == before


def test_a_file_that_only_a_sweeps_rows_read_is_left_alone(cli, no_figures):
    Path("rows.csv").write_text(KEEL)
    grid = "sweep.grid=[{key=ice.profile, values=[rows.csv]}]"
    done = cli("sweep", "icebreaker", "--set", "ice.ridge=", "--set", grid, "--workers", 1, "--out", ".")
    assert done.code == 2 and "which is an input of this run" in done.stderr
    assert Path("rows.csv").read_text() == KEEL


def test_write_report_leaves_the_input_of_a_case_made_in_python(monkeypatch):
    Path("findings.csv").write_text(LINE)
    case = icemill.Case(shaftline=icemill.Shaftline(table="findings.csv")).with_values({"name": "Copy"})
    monkeypatch.setattr("icemill.report.writing.approval_of", lambda _: pytest.fail("refused too late"))
    with pytest.raises(icemill.InputError, match="which is an input of this run"):
        icemill.write_report(case, ".")


@pytest.mark.parametrize("given", ["stored", "stored/results.h5"])
def test_check_does_not_replace_the_results_that_it_is_given(cli, given):
    store_modes("stored/results.h5")
    done = cli("check", "polar-thruster", "--torsion", given, "--out", "stored")
    assert done.code == 2 and "which is an input of this run" in done.stderr


def test_plot_does_not_replace_the_results_that_it_is_given(cli):
    store_modes("stored.h5")
    assert cli("plot", "stored.h5", "--format", "svg", "--out", ".").code == 0
    figure = Path("stored.h5").replace(next(Path().glob("*.svg")))
    before = contents()
    assert cli("plot", figure, "--format", "svg", "--out", ".").code == 2
    assert contents() == before


def test_a_report_is_set_again_beside_its_results_without_touching_them(cli, gather):
    gather(icemill.load_case("steam-turbine")).save("results.h5")
    os.utime("results.h5", (1e9, 1e9))
    assert cli("report", "results.h5", "--out", ".").code == 0
    assert Path("report.pdf").exists() and Path("results.h5").stat().st_mtime == 1e9


@on_windows
def test_a_table_that_is_open_is_named_before_the_work_is_done(cli, no_figures, monkeypatch):
    import _winapi

    cli("modes", "agulhas", "--out", "out")
    before = contents("out")
    monkeypatch.setattr(icemill, "find_modes", lambda _: pytest.fail("refused too late"))
    # Excel lets others only read.
    handle = _winapi.CreateFile("out/masses.csv", _winapi.GENERIC_READ, 1, 0, _winapi.OPEN_EXISTING, 0, 0)
    done = cli("modes", "two-stroke", "--out", "out")
    _winapi.CloseHandle(handle)
    assert done.code == 2 and "masses.csv: it is open in another program" in done.stderr
    assert contents("out") == before


@on_windows
@pytest.mark.parametrize("arguments", ["modes agulhas --out {}", "example tanker --out {}", "run {}", "plot {}"])
def test_a_drive_that_does_not_exist_is_bad_input(cli, arguments):
    drive = next(f"{letter}:" for letter in string.ascii_uppercase[9:] if not Path(f"{letter}:/").exists())
    done = cli(*arguments.format(f"{drive}\\ships").split())
    assert done.code == 2 and drive in done.stderr
    assert "--out" not in arguments or f"there is no drive {drive}" in done.stderr


@pytest.mark.parametrize(
    ("stream", "arguments", "code"),
    [("stdout", ["example"], 141), ("stdout", ["--help"], 141), ("stderr", ["run", "?"], 2)],
)
def test_a_closed_pipe_gives_an_exit_code_and_no_traceback(stream, arguments, code):
    reading, writing = os.pipe()
    os.close(reading)
    done = program(*arguments, **{stream: writing})
    os.close(writing)
    said = (done.stdout or done.stderr or b"").decode().splitlines()
    assert (done.returncode, [line for line in said if not re.search(r" \.\.\. .*\d s$", line)]) == (code, [])


@on_windows
def test_cmd_takes_the_manuals_way_of_quoting_and_is_told_about_the_other():
    def cmd(settings):
        line = f'"{sys.executable}" -m icemill modes agulhas --json --set {settings}'
        return subprocess.run(line, shell=True, env=ENVIRONMENT, input="", capture_output=True, text=True)

    assert json.loads(cmd('"name=Yard no. 512"  # a comment').stdout)["case"] == "Yard no. 512"
    assert "does not take single quotes" in cmd("'name=Yard no. 512'").stderr
