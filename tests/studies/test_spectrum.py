import csv

import numpy as np
import pytest

from icemill.cases.load import load_case
from icemill.plots.spectrum import figures
from icemill.results.storage import load_result
from icemill.studies.spectrum import lifetime_spectrum

# Ship 3, worked out separately in N: F_f = 250 e D², F_ti on the hub at 6 m/s, and F_tr at 4 m/s on 7 m².
FORWARD = 250e3 * 0.15 * 4.2**2
IMPACT = 34.5e3 * 1.3 * 0.75**0.5 * (8670 * 6**2) ** 0.333
RIDGE = 32e3 * 4**0.66 * 8**0.9 * 7**0.74


def spectrum(name="thruster-3", **settings):
    return lifetime_spectrum(load_case(name).with_values({k.replace("__", "."): v for k, v in settings.items()}))


@pytest.mark.parametrize(("ship", "total"), [(1, 2.0e9), (2, 1.8e9), (3, 2.5e9), (4, 3.7e7)])
def test_each_of_the_reports_ships_runs_from_all_its_loads_down_to_one(cli, ship, total):
    found = cli("spectrum", f"thruster-{ship}", "--json").json
    assert found["warnings"] == []
    assert found["total_loads"] == pytest.approx(total)
    assert (found["levels"][0], found["levels"][-1]) == (0, found["max_range"])
    assert found["exceedances"][0] == pytest.approx(total)
    assert 0.999999 < found["exceedances"][-1] < 1.1  # above 1 where it ends on a blade load's cut-off
    assert (np.diff(found["exceedances"]) < 0).all()
    largest = [found["scenarios"][name]["max_range"] for name in ("none", "typical", "worst")]
    assert largest == sorted(largest)


def test_the_command_writes_blocks_that_hold_every_load_and_the_result_reads_back(cli, tmp_path):
    done = cli("spectrum", "thruster-4", "--out", "out", "--set", "spectrum.blocks=20")
    result = load_result(tmp_path / "out/results.h5")
    assert result.to_json() == spectrum("thruster-4", spectrum__blocks=20).to_json()
    assert f"Raise its maximum to {result.scenarios['worst'].blade_max_range / 1e3:.0f} kN" in done.stdout
    with (tmp_path / "out/blocks-worst.csv").open(encoding="utf-8-sig") as file:
        cycles = [float(row["cycles"]) for row in csv.DictReader(file)]
    assert (len(cycles), sum(cycles)) == pytest.approx((20, 3.7e7))
    assert (tmp_path / "out/exceedance.png").exists()


def test_forces_and_the_guideline_match_a_separate_calculation():
    result = spectrum()
    assert result.scenarios["none"].blade_max_range == pytest.approx(2 * 0.36 * FORWARD)
    assert (result.guideline.impact_force, result.guideline.ridge_force) == pytest.approx((IMPACT, RIDGE))
    assert result.guideline.maximum == pytest.approx(max(IMPACT, RIDGE))
    assert result.chosen.guideline == pytest.approx(2.5e9 ** (1 - result.levels / max(IMPACT, RIDGE)))


def test_the_guideline_is_called_too_low_exactly_where_it_counts_fewer():
    scenario = spectrum().chosen
    ((low, high),) = scenario.guideline_too_low
    inside = (low <= scenario.levels) & (scenario.levels <= high)
    assert (inside[1:] == (scenario.exceedances > scenario.guideline)[1:]).all()
    assert spectrum(thruster__frontal_area="30 m^2").chosen.guideline_too_low == ()


def test_the_count_follows_the_rules_where_it_is_not_given():
    """k₁ = 3 pulling, k₂ = 0.8 − f, k₃ = 1.2, and A₁/A₂ is the hub over the rest of the disc."""
    shaft_loads = 4 * 3 * (0.8 + 1.75 / 2.1) * 1.2 * 9e6 * 170 / 60
    assert spectrum(spectrum__total_loads=None).total_loads == pytest.approx(1.2 * shaft_loads)
    by_geometry = spectrum(spectrum__total_loads=None, spectrum__hits_per_block=2)
    assert by_geometry.total_loads == pytest.approx((1 + 1.5**2 / (4.2**2 - 1.5**2) / 2) * shaft_loads)
    assert by_geometry.guideline.total_loads == pytest.approx(1.2 * shaft_loads)


def test_blocks_strike_the_pod_of_a_pushing_unit():
    pushing = spectrum(propeller__pulling=False, thruster__pod_diameter="3 m")
    assert pushing.body_max_range == pytest.approx(2**0.5 * spectrum().body_max_range)


@pytest.mark.parametrize(
    "table",
    [
        [["90 %", 1], ["100 %", 5]],
        [[0.9, 1, "70 %", "98 %"], [1, 5, "30 %", "2 %"]],
    ],
)
def test_a_users_table_that_restates_the_worst_scenario_gives_it(table):
    result = spectrum("thruster-2", spectrum__table=table)
    assert result.magnification == "table"
    assert result.exceedances == pytest.approx(result.scenarios["worst"].exceedances)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('spectrum.table=[[0.5, 1, "40 %", "50 %"], [1, 5, "50 %", "50 %"]]', "forward loads add up to 90 %"),
        ("spectrum.table=[[0.5, 1, 50, 50], [1, 5, 50, 50]]", "add up to 10000 %"),
        ("spectrum.table=[[0.5, 1], [0.8, 5]]", "last band reaches 80 % power"),
        ("spectrum.table=[[0.55, 1], [1, 5]]", "a band ends at 55 % power"),
        ("spectrum.table=[[1, 5, 1]]", "the forward and the backward share in every row"),
        ("spectrum.magnification=table", "spectrum.table: missing"),
        ("spectrum.count_factor=1.00000001", "too few for a lifetime spectrum"),
    ],
)
def test_bad_input_is_refused_with_the_reason(cli, setting, message):
    done = cli("spectrum", "thruster-3", "--json", "--set", setting)
    assert (done.code, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_guideline_that_lacks_its_ridge_load_says_so():
    result = spectrum(thruster__frontal_area=None)
    assert result.guideline.ridge_force is None
    assert "leaves out load case T4a, and may be higher. Give thruster.frontal_area." in result.warnings[0]


def test_monte_carlo_agrees_with_integration_and_reports_its_progress(cli):
    settings = ["spectrum.total_loads=2.4e6", "spectrum.method=Monte-Carlo", "spectrum.seed=3"]
    done = cli("spectrum", "thruster-3", "--json", *(word for setting in settings for word in ("--set", setting)))
    exact = spectrum(spectrum__total_loads=2.4e6)
    assert done.stderr.splitlines()[-1] == "Loads drawn: 2400000 of 2400000"
    assert (done.json["seed"], done.json["exceedances"][0]) == (3, 2.4e6)
    assert done.json["equivalent_range"] == pytest.approx(exact.chosen.equivalent_range, rel=0.005)


def test_overlaid_results_show_the_leading_scenario_of_each():
    results = [spectrum(), spectrum("thruster-4", spectrum__magnification="worst")]
    axes = figures(results, ["_a", "$b$"])["exceedance"].axes[0]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["_a (typical)", "$b$ (worst)"]
    assert axes.lines[2].get_xdata()[-1] == pytest.approx(results[1].scenarios["worst"].max_range / 1e3)


def test_rounding_neither_adds_loads_nor_finds_the_guideline_too_low_at_no_range():
    # 0.8, 0.2 and 0.2 times 10000/1.2 round to 10001 loads together.
    drawn = spectrum(spectrum__method="monte carlo", spectrum__total_loads=10000)
    assert drawn.exceedances[0] <= drawn.total_loads
    assert all(high > low for low, high in drawn.chosen.guideline_too_low)
