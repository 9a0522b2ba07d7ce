import csv
import json

import numpy as np
import pytest

from icemill.cases.assembly.section import _solved, computed_profile_factor
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.plots.blade import figures
from icemill.results.storage import load_result
from icemill.studies.blade import analyse_blade

X = (np.linspace(0, 1, 25) ** 2).round(6)
# NACA 0006, from its defining polynomial.
HALF = (0.3 * (0.2969 * X**0.5 - 0.126 * X - 0.3516 * X**2 + 0.2843 * X**3 - 0.1015 * X**4)).round(7)
BARE = 'format = 1\n[blade]\nchord = "1.5 m"\n'


def rows(*columns, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def selig(x=X, upper=HALF, lower=-HALF):
    return "NACA 0006\n" + rows(np.r_[x[::-1], x[1:]], np.r_[upper[::-1], lower[1:]], separator="  ")


def run(cli, tmp_path, name, text, *settings, key="section"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "case.toml").write_text(f'{BARE}{key} = "{name}"\n')
    return cli("blade", "case.toml", "--json", *(word for setting in settings for word in ("--set", setting)))


def blade(**settings):
    return analyse_blade(load_case("sharp-blade", {key.replace("__", "."): value for key, value in settings.items()}))


def test_the_command_writes_its_tables_and_figures_and_the_result_reads_back(cli, tmp_path):
    done = cli("blade", "sharp-blade", "--out", "out")
    result = load_result(tmp_path / "out/results.h5")
    assert (done.code, done.stderr) == (0, "")
    assert f"k_profile = {result.k_profile:.3f}" in done.stdout
    assert result.to_json() == blade().to_json()
    assert {path.stem for path in (tmp_path / "out").glob("*.png")} == {"pressure", "edge", "impact"}
    with (tmp_path / "out/pressure-suction.csv").open(encoding="utf-8-sig") as file:
        first = next(csv.DictReader(file))
    assert float(first["pressure [Pa]"]) == pytest.approx(15e6 * 2.6**0.6 * (0.7853 * np.exp(-0.9 / 1.99) + 0.2146))


@pytest.mark.parametrize(
    ("name", "key", "text"),
    [
        ("a.csv", "section", "x/c,y/c\n" + rows(np.r_[X[::-1], X[1:]], np.r_[HALF[::-1], -HALF[1:]])),
        ("a.csv", "section", "x [%],upper [%],lower [%]\n" + rows(100 * X, 100 * HALF, -100 * HALF)),
        ("a.csv", "section", "x/c,t/c\n" + rows(X, 2 * HALF)),
        ("a.csv", "offsets", "x [m],back [mm],face [mm]\n" + rows(1.5 * X, 1500 * HALF, -1500 * HALF)),
        ("A.DAT", "section", selig(x=1 - X)),
    ],
    ids=["contour", "per cent", "thickness", "lengths", "back to front"],
)
def test_every_layout_gives_the_k_profile_of_the_selig_file(cli, tmp_path, name, key, text):
    expected = run(cli, tmp_path, "plain.dat", selig()).json
    found = run(cli, tmp_path, name, text, key=key).json
    assert found["k_profile"] == pytest.approx(expected["k_profile"], rel=1e-6)
    assert found["thickness"] == pytest.approx(0.06 * 1.5, rel=2e-3)
    assert any("turned round" in warning for warning in found["warnings"]) == (name == "A.DAT")


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("a.dat", selig(upper=np.where(X > 0.6, -HALF, HALF), lower=np.where(X > 0.6, HALF, -HALF)), "crosses itself"),
        ("a.dat", selig(X[::8], HALF[::8], -HALF[::8]), "too few points"),
        (
            "a.dat",
            selig(upper=HALF + 0.16 * X * (1 - X), lower=0.16 * X * (1 - X) - HALF),
            "pressure side stops rising",
        ),
        ("a.dat", selig(upper=HALF / 0.06, lower=-HALF / 0.06), "give blade.chord and blade.thickness"),
        ("a.csv", "x,upper\n" + rows(X, HALF), "it has the columns x, suction"),
        ("sharp", "", 'write blade.shape = "sharp"'),
    ],
    ids=["crossed", "sparse", "hollow", "over thickness", "one side", "packaged"],
)
def test_a_section_that_cannot_be_used_is_refused_with_the_reason(cli, tmp_path, name, text, reason):
    done = run(cli, tmp_path, name, text)
    assert done.code == 2
    assert "blade.section" in done.stderr
    assert reason in done.stderr


def test_a_redrawn_edge_changes_the_torque_of_a_transit_by_its_k_profile(cli):
    def transit(*settings):
        words = (word for setting in ("transit.shaftline=rigid", *settings) for word in ("--set", setting))
        return cli("run", "icebreaker", "--json", *words).json["max_ice_torque"]

    k_profile = cli("blade", "icebreaker", "--set", "blade.shape=sharp", "--json").json["k_profile"]
    computed = transit("propeller.profile=section", "blade.shape=sharp")
    assert computed == pytest.approx(transit(f"propeller.profile={k_profile!r}"), rel=1e-6)
    assert computed < 0.85 * transit("propeller.profile=blunt")


def test_a_sweep_over_other_keys_solves_the_section_once():
    case = load_case("sharp-blade", ["blade.friction=0.123"])
    before = _solved.cache_info().misses
    factors = {computed_profile_factor(Inputs(case.with_values({"ice.strength": f"{s} MPa"}))) for s in (1, 2, 3)}
    assert (len(factors), _solved.cache_info().misses - before) == (1, 1)


def test_a_profile_by_section_needs_a_section(cli):
    done = cli("run", "icebreaker", "--json", "--set", "propeller.profile=section")
    assert done.code == 2
    assert "blade.shape: missing, and propeller.profile = section names no shape" in done.stderr


def test_an_edge_just_under_the_thinnest_fails_with_exit_code_1(cli):
    thinnest = blade().edge.thinnest
    over, under = (
        cli("blade", "sharp-blade", "--json", "--set", f"blade.thickness={factor * thinnest} m")
        for factor in (1.001, 0.999)
    )
    assert (over.code, under.code) == (0, 1)
    assert (under.json["checks"][0]["status"], under.json["checks"][0]["limit"]) == ("fail", 0.8 * 600e6)


def test_fatigue_and_cavitation_match_a_separate_calculation():
    result = blade(propeller__bollard_speed="120 rpm", propeller__bollard_thrust="600 kN")
    _, fatigue, width = result.checks
    assert fatigue.value == pytest.approx(180e6)
    assert fatigue.limit == pytest.approx(0.8**0.1 * 2.6 * 0.9 * 0.85 * 0.85 * 0.9 * 150e6)
    loading = 0.52 + 1.4 * (600e3 / (1025 * 2**2 * 4.5**4) - 0.3)
    sigma = (101325 + 1025 * 9.80665 * 3.25 - 611) / (0.5 * 1025 * 9.0**2)
    assert (width.value, width.limit) == pytest.approx((1.6, 4.5 * 0.95 * loading / sigma))


def test_each_printed_working_gives_its_result_when_redone():
    workings = [working for check in blade().checks for working in check.workings]
    assert len(workings) == 5
    for working in workings:
        formula = working.formula.partition(" = ")[2].translate(str.maketrans({"·": "*", "−": "-", "^": "**"}))
        numbers = {term.symbol.replace("σ_0.2", "proof"): term.number for term in working.terms}
        assert eval(formula.replace("σ_0.2", "proof"), numbers) == pytest.approx(working.number)


def test_a_check_without_its_factors_is_not_checked_and_says_what_it_lacks():
    result = analyse_blade(load_case("sharp-blade").with_values({"blade.fatigue.slope": None}))
    assert (result.checks[1].status, result.checks[1].needs) == ("not checked", ("blade.fatigue.slope",))
    assert "[blade.fatigue] is not checked, as the case lacks blade.fatigue.slope." in result.warnings


def test_the_rule_force_is_for_the_same_block_and_the_side_force_is_the_mean():
    impacts = blade(blade__impact__block_mass="20 t", blade__impact__top_speed="4 m/s").impacts
    assert impacts["hub"].rule_force[-1] == pytest.approx(34.5e3 * 1.3 * 0.75**0.5 * (20e3 * 16) ** 0.333)
    side = impacts["pod side"]
    assert side.sharp_force[-1] < side.blunt_force[-1] == pytest.approx(2 * side.force[-1] - side.sharp_force[-1])


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"rules.blade.yield_strength": "450 MPa"}, "below the 550 to 600 MPa"),
        ({"rules.blade.yield_strength": "230 MPa"}, "but not under the published curve"),
        ({"rules.blade.material": "CU3"}, "published for steel"),
        ({"blade.thickness": "70 mm"}, "but propeller.blade_thickness is 90 mm"),
        ({"blade.fatigue.forward_stress": "150 MPa"}, "have the same sign"),
        ({"blade.contact_fraction": 0.1}, "calibrated at 0.2"),
        ({"blade.fracture_toughness": "120 kPa*m^0.5", "blade.tensile_strength": "0.4 MPa"}, "15.3 mm is outside"),
        ({"blade.section": {"x": list(X), "thickness": list(0.225 * X * (1 - X))}}, "far from the published"),
        ({"blade.section": {"x": list(X), "t": list(2 * HALF), "f": list(0.025 * X * (1 - X))}}, "nearly flat"),
        ({"blade.impact.top_speed": "30 m/s"}, "deeper than the block's width"),
    ],
)
def test_doubtful_input_is_warned_of(settings, warning):
    assert warning in " ".join(analyse_blade(load_case("sharp-blade", settings)).warnings)


def test_overlaid_results_keep_their_labels_as_text():
    drawn = figures([blade(), blade(blade__shape="blunt")], ["_a $x$", "b"])
    labels = [text.get_text() for text in drawn["pressure"].axes[0].get_legend().get_texts()]
    assert labels[0].startswith("_a $x$: k_profile 0.7")
    assert "b: k_profile 1.000" in labels


def test_a_cambered_section_is_refused_with_a_remedy_that_gives_its_thickness_forms_k_profile(cli, tmp_path):
    camber = 0.12 * X * (1 - X)
    cambered = selig(upper=camber + HALF, lower=camber - HALF)
    refused = run(cli, tmp_path, "a.dat", cambered)
    assert refused.code == 2 and "blade.remove_camber = true" in " ".join(refused.stderr.split())
    straightened = json.loads(run(cli, tmp_path, "a.dat", cambered, "blade.remove_camber=true").stdout)
    symmetric = json.loads(run(cli, tmp_path, "b.dat", selig()).stdout)
    assert straightened["k_profile"] == pytest.approx(symmetric["k_profile"], rel=1e-3)
    assert straightened["edge_stress"] == pytest.approx(symmetric["edge_stress"], rel=1e-3)


def test_six_points_are_refused_as_too_few_and_not_as_back_to_front(cli, tmp_path):
    done = run(cli, tmp_path, "a.dat", "few\n1 0\n0.65 0.02\n0.1 0.023\n0.1 -0.023\n0.65 -0.02\n1 0\n")
    assert done.code == 2 and "too few points" in " ".join(done.stderr.split())
