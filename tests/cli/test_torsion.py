"""``icemill torsion`` as a user meets it."""

import csv

import pytest

from icemill import load_case, load_result
from icemill.plots.catalogue import draw_figures
from icemill.plots.style import figure_bytes
from icemill.studies.torsion import analyse_torsion

AWKWARD = "=_$\\frac [bold]вал/1$"


def test_json_has_the_matrix_the_envelope_and_the_other_methods(cli, tmp_path):
    answer = cli("torsion", "geared-thruster", "--json").json
    matrix = {f"{start}/{case}" for start in ("nominal", "bollard", "resonance1", "scan") for case in "1234"}
    assert set(answer["runs"]) == matrix | {"resonance2/3"}  # Case 3 has a resonance of its own, at half the speed.
    run = answer["runs"]["nominal/1"]
    assert run["stalled"] is False
    assert 0 < run["speed_drop"] < 1
    assert run["springs"]["input shaft"]["q_peak"] < answer["springs"]["input shaft"]["q_peak"]
    assert answer["frequency_domain"]["simplified_allowed"] is False
    assert "normal" in answer["open_water"]["conditions"]
    assert not list(tmp_path.iterdir())


def test_summary_files_and_tables_agree_and_keep_a_name_as_text(cli, tmp_path):
    done = cli("torsion", "geared-thruster", "--set", f"shaftline.spring.1.name='{AWKWARD}'")
    folder = tmp_path / "geared-thruster-torsion"
    result = load_result(folder / "results.h5")
    peak = result.springs[AWKWARD].q_peak
    assert done.code == 0
    assert f"The governing Q_peak is {peak / 1e3:.1f} kN·m" in done.stdout
    assert f'in "{AWKWARD}": run scan/1' in done.stdout
    assert "The rules' own starts give" in done.stdout
    assert "do not allow the simplified formula" in done.stdout
    assert "may hammer" in done.stderr
    with (folder / "envelope.csv").open(encoding="utf-8-sig") as file:
        row = list(csv.DictReader(file))[1]
    assert (row["spring"], float(row["Q_peak [kN·m]"])) == (f"'{AWKWARD}", pytest.approx(peak / 1e3))
    names = {path.name for path in folder.iterdir()}
    assert {"excitation.png", "histories.png", "peak-torque.png", "scan.png", "ice-frequency-domain.png"} <= names
    assert {"runs.csv", "run-springs.csv", "scan.csv", "history-scan-1.csv", "open-water-normal.csv"} <= names


def test_an_allowed_simplified_formula_is_shown_to_fall_short():
    result = analyse_torsion(load_case("icebreaker", {"torsion.scan": False}), histories=False)
    # Q_emax + Q_max I/I_t = 1093 + 1357 × 12 600/36 600 = 1560 kN·m, against 3042 kN·m in nominal/3.
    assert 'In "propeller shaft" it gives 49 % less than the time domain.' in str(result).splitlines()


def test_a_cross_check_is_asked_for_by_its_run(cli):
    done = cli("torsion", "icebreaker", "--json", "--set", "torsion.scan=false", "--cross-check", "nominal/4")
    assert [check["run"] for check in done.json["cross_checks"]] == ["nominal/4"]


def test_seven_blades_are_bad_input(cli):
    done = cli("torsion", "icebreaker", "--set", "propeller.blades=7")
    assert (done.code, done.stdout) == (2, "")
    assert "for 3 to 6 blades" in done.stderr


def test_unlike_plants_can_be_overlaid():
    results = [analyse_torsion(load_case(name), vibration=False) for name in ("icebreaker", "geared-thruster")]
    figures = draw_figures(results, ["_one", "two"])
    assert list(figures) == ["excitation", "histories", "peak-torque", "scan"]
    bars = figures["peak-torque"].axes[0].containers[1]
    assert max(bar.get_width() for bar in bars[1:]) == pytest.approx(results[1].governing.q_peak * 4.32 / 1e3)
    assert "_one" in [text.get_text() for text in figures["scan"].legends[0].get_texts()]
    assert figure_bytes(figures["histories"], "svg").startswith(b"<?xml")
