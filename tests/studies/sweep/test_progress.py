"""Stopping a sweep, and going on with it."""

import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import icemill
from icemill import InputError
from icemill.studies.sweep import run_sweep, workers
from icemill.studies.sweep.progress import Progress
from icemill.studies.sweep.rows import FinishedRow


def interrupt(case, journal, after):
    """Stop a sweep as Ctrl-C does, and return how many rows it had finished."""
    seen = []

    def progress(done, total):
        seen.append(done)
        if done >= after:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_sweep(case, workers=1, journal=journal, progress=progress)
    return seen[-1]


@pytest.fixture
def rows_run(monkeypatch):
    numbers, run_row = [], workers.row_in_stages
    monkeypatch.setattr(workers, "row_in_stages", lambda plan: numbers.append(plan.row) or run_row(plan))
    return numbers


def test_an_interrupted_sweep_runs_each_row_once(random_ridges, tmp_path, rows_run, assert_same):
    case = random_ridges(40)
    assert interrupt(case, tmp_path / "journal", after=5) == len(rows_run) < 40
    resumed = run_sweep(case, workers=1, journal=tmp_path / "journal")
    assert rows_run == list(range(40))
    assert_same(resumed, run_sweep(case, workers=1))


def test_a_killed_sweep_loses_no_finished_row(tmp_path, rows_run, assert_same):
    settings = ["transit.shaftline=rigid", 'sweep.grid=[{key="ice.strength", from="2 MPa", to="3 MPa", count=30}]']
    (tmp_path / "script.py").write_text(
        f"import sys, time\nsys.path.insert(0, {str(Path(icemill.__file__).parents[1])!r})\n"
        "import icemill\nfrom icemill.studies.sweep import run_sweep\n"
        "def hang(done, total):\n    if done >= 7:\n        print(done, flush=True)\n        time.sleep(600)\n"
        f"run_sweep(icemill.load_case('icebreaker', {settings!r}), workers=1, journal='journal', progress=hang)\n"
    )
    case = icemill.load_case("icebreaker", settings)
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, stdout=subprocess.PIPE) as script:
        try:
            done = int(script.stdout.readline())
            with pytest.raises(InputError, match="Another sweep is using"):
                run_sweep(case, journal=tmp_path / "journal", restart=True)
        finally:
            script.kill()
    resumed = run_sweep(case, workers=1, journal=tmp_path / "journal")
    assert rows_run == list(range(done, 30))
    assert_same(resumed, run_sweep(case, workers=1))


def test_a_changed_case_is_refused_and_loses_nothing_until_told_to_restart(random_ridges, tmp_path, rows_run):
    case, journal = random_ridges(8), tmp_path / "journal"
    changed = case.with_values({"ship.breadth": "26 m"})
    done = interrupt(case, journal, after=3)
    with pytest.raises(InputError, match=f"Cannot resume: .* holds {done} finished runs, but the case.*--restart"):
        run_sweep(changed, journal=journal)
    run_sweep(case.with_values({"ship.breadth": "25000 mm"}), workers=1, journal=journal)
    assert len(rows_run) == 8
    run_sweep(changed, workers=1, journal=journal, restart=True)
    assert len(rows_run) == 16


def test_a_changed_file_that_only_the_grid_names_is_refused_too(rigid, tmp_path):
    keel = tmp_path / "keel.csv"
    keel.write_text("position [m],depth [m]\n20,0\n30,4\n40,0\n")
    case = rigid(grid=[{"key": "ice.profile", "values": [str(keel)]}])
    assert run_sweep(case, journal=tmp_path / "journal").rows.deepest_keel.tolist() == [4.0]
    keel.write_text("position [m],depth [m]\n20,0\n30,5\n40,0\n")
    with pytest.raises(InputError, match="Cannot resume"):
        run_sweep(case, journal=tmp_path / "journal")


def test_a_file_that_is_no_journal_is_refused_and_left_alone(random_ridges, tmp_path):
    (tmp_path / "notes").write_text("my own notes\n" * 50)
    with closing(sqlite3.connect(tmp_path / "theirs")) as database:
        database.execute("CREATE TABLE batches (name TEXT)")
    for path in (tmp_path / "notes", tmp_path / "theirs"):
        before = path.read_bytes()
        with pytest.raises(InputError, match=f"Cannot resume from {re.escape(str(path))}: .* Move or delete it"):
            run_sweep(random_ridges(2), journal=path, restart=True)
        assert path.read_bytes() == before


def test_warnings_that_differ_only_in_their_numbers_or_sequences_are_one():
    lists = ["scan/1", "bollard/4, resonance1/2", "nominal/1, scan/3 and 2 more runs"]
    progress = Progress(3)
    rows = [
        FinishedRow(k, "completed", {}, {}, [f"Reversed in {runs}, by {k}.5 kN.", f"{'ABB'[k]}."])
        for k, runs in enumerate(lists)
    ]
    progress.settle(progress.take(3), rows)
    assert list(progress.commonest_warnings()) == [
        "In 3 of 3 runs, such as row 0: Reversed in scan/1, by 0.5 kN.",
        "In 2 of 3 runs, such as row 1: B.",
        "In 1 of 3 runs, such as row 0: A.",
    ]
