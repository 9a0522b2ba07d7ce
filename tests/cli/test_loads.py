import csv
import subprocess
import sys

from pytest import approx

from icemill import draw_figures, load_case
from icemill.studies.loads import design_loads


def test_the_summary_and_the_csv_for_a_finite_element_model(cli, tmp_path):
    done = cli(
        "loads", "rule-loads", "--working", "--set", "hull.equipment.0.name==[b]x", "--set", "hull.bow_shape=0.5"
    )
    assert done.code == 0
    assert "F_f = 250·e·D^2 = 1609.96 kN" in done.stdout and "=[b]x" in done.stdout
    folder = tmp_path / "rule-loads-loads"
    rows = {row["case"]: row for row in csv.DictReader((folder / "load-cases.csv").read_text("utf-8-sig").splitlines())}
    # T4a's force is from an independent evaluation of the rule.
    figures = [float(rows["T4a"][heading]) for heading in ("force [N]", "area [m^2]", "pressure [Pa]")]
    assert figures == approx([9001470, 15, 9001470 / 15], rel=1e-5)
    assert (rows["T4a"]["direction"], rows["failure"]["area [m^2]"]) == ("along the shaft", "")
    assert "'=[b]x" in (folder / "accelerations.csv").read_text("utf-8-sig")


def test_json_has_null_for_what_is_missing_and_says_what_it_needs(cli, tmp_path):
    (tmp_path / "bare.toml").write_text(
        'rules.ice_class = "IA"\n[propeller]\ndiameter = "4 m"\nhub_diameter = "1 m"\nblades = 4\narea_ratio = 0.6\n'
    )
    answer = cli("loads", "bare.toml", "--json", "--all-classes").json
    assert (answer["f_f"], answer["f_b"], answer["thruster"], answer["abs"]) == (approx(600e3), None, {}, {})
    assert answer["not_computed"]["f_b"]["needs"] == ["propeller.nominal_speed", "propeller.pitch_control"]
    assert len(answer["classes"]) == 11


def test_figures_overlay_results_of_both_rule_sets_and_keep_their_labels():
    results = [design_loads(load_case("rule-loads", {"rules.ice_class": name})) for name in ("PC3", "IA")]
    figures = draw_figures(results, ["_polar", "$baltic"])
    assert list(figures) == ["load-cases", "spectrum"]
    assert [text.get_text() for text in figures["load-cases"].legends[0].get_texts()] == ["_polar", "$baltic"]
    assert figures["spectrum"].axes[0].lines[0].get_ydata()[-1] == approx(2284.61, rel=1e-5)


def test_json_loads_no_heavy_library_even_where_thrust_comes_from_the_curves():
    script = (
        "import sys; from icemill.cli.main import main; assert main(['loads', 'icebreaker', '--json']) == 0; "
        "sys.exit(str({'scipy', 'numba', 'matplotlib', 'h5py', 'sympy'} & set(sys.modules) or '') or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert '"bollard_thrust"' in done.stdout
