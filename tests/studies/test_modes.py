import csv
import math

import numpy as np
import pytest

from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.plots.modes import figures, lay_out
from icemill.plots.style import figure_bytes
from icemill.results.storage import load_result
from icemill.studies.modes import find_modes

RPM = math.tau / 60


def two_masses(**tables):
    """Its one mode is at √(k (1/J₁ + 1/J₂)) = 40 rad/s."""
    masses = [{"name": "_motor $x$", "inertia": "1000 kg*m^2"}, {"name": "=screw", "inertia": "3000 kg*m^2"}]
    spring = {"name": "[b]shaft/1", "from": "_motor $x$", "to": "=screw", "stiffness": "1.2 MN*m/rad"}
    return Case.from_data({"shaftline": {"mass": masses, "spring": [spring]}} | tables)


def test_the_steam_turbine_has_its_published_frequencies(cli):
    # Gunter and Chen (2001), Example 8.1.
    frequencies = cli("modes", "steam-turbine", "--json").json["frequencies"]
    assert 60 * np.array(frequencies[:3]) == pytest.approx([177.7, 220.2, 1282.6], abs=0.05)


def test_the_agulhas_first_mode_lies_in_the_measured_range():
    result = find_modes(load_case("agulhas"))
    assert 10.6 < result.frequencies[0] < 11.6
    assert result.resolved_up_to == 100


def test_critical_speeds_are_placed_in_the_range_and_the_band():
    propeller = {"blades": 4, "nominal_speed": "120 rpm", "bollard_speed": "100 rpm"}
    campbell = find_modes(two_masses(propeller=propeller)).campbell
    assert campbell.band == pytest.approx((76 * RPM, 124 * RPM))
    found = [(one.order, one.speed, one.in_operating_range, one.in_band) for one in campbell.critical_speeds]
    assert found == [
        (16, pytest.approx(2.5), False, False),
        (8, pytest.approx(5), True, False),
        (4, pytest.approx(10), True, True),
    ]


def test_engine_orders_are_referred_through_the_gear():
    orders = [one for one in find_modes(load_case("four-stroke")).campbell.orders if one.source == "second engine"]
    assert [(one.order, one.referred) for one in orders if one.main] == [(3, 15), (6, 30), (9, 45), (12, 60)]
    assert orders[0].order == 0.5


def test_a_main_orders_vector_sum_is_the_sum_of_the_cylinders_amplitudes():
    result = find_modes(load_case("two-stroke"))
    sums = {one.order: one.vector_sum for one in result.campbell.critical_speeds if one.mode == 2}
    assert sums[6] == pytest.approx(abs(result.modes[1].amplitudes[2:8].sum()))
    assert sums[5] < 0.05 * sums[6]


def test_the_command_writes_its_files_and_the_result_reads_back(cli, tmp_path):
    done = cli("modes", "geared-thruster")
    assert done.code == 0
    assert "propeller 4" in done.stdout
    folder = tmp_path / "geared-thruster-modes"
    assert {path.stem for path in folder.glob("*.png")} == {"mass-elastic", "mode-shapes", "campbell"}
    with (folder / "masses.csv").open(encoding="utf-8-sig") as file:
        motor = next(csv.DictReader(file))
    assert float(motor["referred inertia [kg*m^2]"]) == pytest.approx(310 * (1.35 * 3.2) ** 2)
    assert load_result(folder / "results.h5").to_json() == find_modes(load_case("geared-thruster")).to_json()


def test_each_branch_has_a_lane_and_no_two_masses_share_a_place():
    result = find_modes(load_case("four-stroke"))
    layout = lay_out(result)
    assert layout.ends == ("port ring", "stbd ring", "generator")
    assert len({(layout.place[mass.name], layout.lane[mass.name]) for mass in result.masses}) == len(result.masses)


def test_unlike_lines_are_overlaid_and_names_stay_text():
    drawn = figures([find_modes(two_masses()), find_modes(load_case("agulhas"))], ["_a $b$", "ship"])
    assert list(drawn) == ["mass-elastic-1", "mass-elastic-2", "mode-shapes"]
    assert [text.get_text() for text in drawn["mode-shapes"].legends[0].get_texts()] == ["_a $b$", "node", "ship"]
    assert b"_motor $x$" in figure_bytes(drawn["mass-elastic-1"], "svg")


def test_a_line_without_a_mode_is_bad_input(cli, tmp_path):
    (tmp_path / "one.toml").write_text('[shaftline]\nmass = [{ name = "all", inertia = "5 kg*m^2" }]')
    done = cli("modes", "one.toml")
    assert done.code == 2
    assert "shaftline.spring: the line has no mode" in done.stderr
