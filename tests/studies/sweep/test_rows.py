"""A sweep's rows against the same cases run by themselves."""

import math

import numpy as np
import pytest

from icemill import load_case, load_result, simulate_transit
from icemill.cases.assembly.transit import read_governed_line, read_ship
from icemill.cases.inputs import Inputs
from icemill.studies.basis import case_of
from icemill.studies.sweep import case_of_row, rerun_row, run_sweep
from icemill.studies.sweep.rows import _transit_row
from icemill.studies.torsion import analyse_torsion


def transit(case, **drive):
    values = {f"drive.{name}": value for name, value in drive.items()}
    return simulate_transit(case.with_values(values), histories=False, other_keel_model=False)


@pytest.fixture(scope="module")
def weak(random_ridges):
    case = random_ridges(20, stall_chance=0.2).with_values({"drive.overtorque": 1.5})
    return case, run_sweep(case, workers=1)


def test_a_row_run_alone_has_the_same_figures_and_its_histories(weak):
    case, result = weak
    alone = rerun_row(case, 7)
    assert alone.basis.case["ice.strength"].value == result.rows.inputs["ice.strength"].value[7]
    assert alone.outcome == result.rows.outcome[7]
    for name in ("duration", "distance", "min_ship_speed", "propeller_speed_drop", "overtorque", "max_ice_torque"):
        assert getattr(alone, name) == getattr(result.rows, name)[7], name
    assert alone.histories.position[-1] / alone.histories.time[-1] == pytest.approx(result.rows.mean_speed[7])


def test_a_clipped_or_stalled_run_does_not_pass_for_the_torque_that_it_needed(weak):
    case, result = weak
    rows, stalled = result.rows, result.rows.outcome == "stalled"
    assert stalled.any() and (rows.time_at_limit[~stalled] > 0).any() and (rows.time_at_limit == 0).any()
    strong = [transit(case_of_row(case, row), overtorque=30).overtorque for row in range(20)]
    assert rows.needed_overtorque == pytest.approx(strong, rel=1e-6)
    assert rows.overtorque.max() <= 1.5 + 1e-6 < 1.7 < result.exceedance["needed_overtorque"].levels[-1]


def test_the_motor_limit_stalls_as_often_as_stated_and_a_weaker_one_more_often(weak):
    case, result = weak
    limit = result.statistics.stall_overtorque.value
    cases = [case_of_row(case, row) for row in range(20)]
    at, below = (sum(transit(one, overtorque=q).outcome == "stalled" for one in cases) for q in (limit, 0.99 * limit))
    assert at <= 4 < below
    assert result.statistics.stall_torque.value == pytest.approx(limit * transit(cases[0]).bollard_torque)
    assert result.statistics.stall_chance.value == np.mean(result.rows.stall_overtorque > 1.5)


def test_too_few_samples_for_the_stated_chance_are_told(random_ridges):
    result = run_sweep(random_ridges(2, stall_chance=0.01), workers=1)
    assert result.statistics.stall_overtorque.high == math.inf
    assert "Raise sweep.samples to at least 368" in " ".join(result.warnings)


def test_a_drive_that_stalls_under_any_limit_needs_infinite_torque(rigid):
    case = rigid({"ice.strength": "6 MPa"}, grid=[{"key": "drive.control", "values": ["torque"]}], stall_chance=0.1)
    result = run_sweep(case)
    assert result.rows.needed_overtorque.tolist() == result.rows.stall_overtorque.tolist() == [math.inf]
    assert list(result.tables()["rows"]["needed_overtorque"]) == ["inf"]
    assert "1 of 1 runs stall even with no torque limit" in " ".join(result.warnings)


def test_each_row_has_its_own_ship_and_line(rigid):
    keys = {"drive.power": ["8 MW", "9 MW"], "ship.breadth": ["24 m", "26 m"], "ice.strength": ["2 MPa", "3 MPa"]}
    case = rigid(grid=[{"key": key, "values": values} for key, values in keys.items()])
    assert run_sweep(case).rows.duration.tolist() == [transit(case_of_row(case, row)).duration for row in range(8)]


def test_each_row_has_its_own_inertia_where_that_stands_in_for_the_line(rigid):
    case = rigid({"shaftline": None}, grid=[{"key": "transit.inertia", "values": ["3e4 kgm2", "3e5 kgm2"]}])
    light, heavy = (transit(case_of_row(case, row)).propeller_speed_drop for row in range(2))
    assert run_sweep(case, workers=1).rows.propeller_speed_drop.tolist() == [light, heavy]
    assert light > heavy


def test_the_line_and_ship_that_rows_share_read_no_key_of_the_passage_but_the_inertia():
    """Rows that differ only in these tables share them, so any other such key would go stale."""
    for name in ("icebreaker", "polaris", "controllable-pitch", "ramming", "four-stroke"):
        inputs = Inputs(load_case(name))
        read_governed_line(inputs), read_ship(inputs)
        assert {key for key in inputs.used if key.startswith(("ice.", "transit.", "sweep."))} <= {"transit.inertia"}


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("polaris", {"transit.direction": ["astern", "ahead"], "transit.method": ["fleet", "paper"]}),
        ("polaris", {"ship.ice_capability.speed": ["3 kn", "5 kn"], "drive.max_speed": ["140 rpm", "300 rpm"]}),
        ("controllable-pitch", {"propeller.pitch_control": ["fixed", "controllable"], "transit.flushing": [0, 1]}),
        ("crash-stop", {"transit.order.0.power": [-1, -0.5], "drive.reversal_time": ["10 s", "30 s"]}),
        ("ramming", {"transit.ramming.run_up": ["100 m", "200 m"]}),
    ],
)
def test_rows_of_passages_have_the_figures_of_their_own_transits(name, keys):
    case = load_case(name, {"sweep": {"grid": [{"key": key, "values": values} for key, values in keys.items()]}})
    rows = run_sweep(case, workers=1).rows
    alone = [transit(case_of_row(case, row)) for row in range(len(rows.outcome))]
    assert rows.outcome.tolist() == [one.outcome for one in alone]
    figures = "duration", "min_ship_speed", "propeller_speed_drop", "overtorque", "ridge_speed", "time_in_keel", "rams"
    for figure in (*figures, "min_pitch_ratio"):
        expected = np.array([getattr(one, figure) for one in alone], dtype=float)
        found = getattr(rows, figure)
        assert np.isnan(expected).all() if found is None else found == pytest.approx(expected, nan_ok=True), figure


def test_a_run_that_ended_is_not_counted_as_passed_or_stopped_and_its_reversal_is_no_need(rigid):
    orders = {"transit.order": [{"time": "15 s", "power": -1}], "drive.overtorque": 4}
    result = run_sweep(rigid(orders, grid=[{"key": "transit.duration", "values": ["3 s", "30 s"]}]), workers=1)
    found, rows = result.statistics, result.rows
    assert (found.ended, found.passed, found.beset) == (2, 0, 0)
    assert found.overall_mean_speed.value == pytest.approx(np.mean(rows.distance / [3, 30]))
    assert rows.needed_overtorque[1] == pytest.approx(transit(rigid()).overtorque, rel=2e-3)
    assert rows.overtorque[1] > 2.0
    assert "2 ended at transit.duration" in str(result)


def test_a_geared_row_s_q_peak_is_referred_to_the_propeller(rigid):
    masses = [
        {"name": name, "inertia": f"{j} kgm2"} for name, j in (("motor", 700), ("pinion", 10), ("propeller", 3e4))
    ]
    spring = {"name": "fast shaft", "from": "motor", "to": "pinion", "stiffness": "4 MNm/rad", "damping_ratio": 0.05}
    line = {"mass": masses, "spring": [spring], "gear": [{"from": "pinion", "to": "propeller", "ratio": 4}]}
    case = rigid({"shaftline": line, "components": None}, grid=[{"key": "transit.shaftline", "values": ["elastic"]}])
    rows = run_sweep(case, workers=1).rows
    assert rows.q_peak == pytest.approx(4 * rows.springs["fast shaft"])


def test_elastic_rows_have_shaft_torques_and_rigid_ones_none(rigid):
    result = run_sweep(rigid(grid=[{"key": "transit.shaftline", "values": ["rigid", "elastic"]}]), workers=1)
    alone = transit(load_case("icebreaker"))
    assert np.isnan(result.rows.q_peak[0]) and result.rows.q_peak[1] == alone.q_peak
    assert result.rows.springs["rotor shaft"][1] == alone.springs["rotor shaft"].q_peak


def test_milling_sequences_are_swept_alike(rigid):
    grid = [{"key": "rules.ice_class", "values": ["PC7", "PC1"]}]
    case = rigid({"torsion.scan": False, "drive.overtorque": 1.05}, study="torsion", grid=grid)
    rows = run_sweep(case, workers=1).rows
    for row, ice_class in enumerate(("PC7", "PC1")):
        alone = analyse_torsion(case.with_values({"rules.ice_class": ice_class}), histories=False, vibration=False)
        assert rows.q_peak[row] == max(spring.q_peak for spring in alone.springs.values())
        assert (rows.outcome[row] == "stalled") == any(
            run.stalled for run in alone.runs.values() if run.start in ("nominal", "bollard")
        )
    assert rows.outcome.tolist() == ["completed", "stalled"]
    assert rows.needed_overtorque[1] > 1.5 > rows.overtorque[1]


def test_a_sequence_that_stalls_from_part_power_is_told_once_but_does_not_judge_the_motor():
    grid = [{"key": "shaftline.spring.0.stiffness", "values": ["0.6 MN*m/rad", "1.2 MN*m/rad"]}]
    values = {"rules.ice_class": "IA Super", "torsion.scan": False, "sweep": {"study": "torsion", "grid": grid}}
    case = load_case("geared-thruster", values)
    stalled = {run.start for run in rerun_row(case, 0).runs.values() if run.stalled}
    assert stalled == {"resonance1"}
    result = run_sweep(case, workers=1)
    assert result.rows.outcome.tolist() == ["completed"] * 2 and np.isfinite(result.rows.needed_overtorque).all()
    assert [warning[:14] for warning in result.warnings if "propeller stalled" in warning] == ["In 2 of 2 runs"]


def test_failed_runs_are_recorded_and_counted_and_stop_nothing(rigid, monkeypatch):
    def faulty(number, inputs):
        return 1 / 0 if inputs.case.ice.fresh_water else _transit_row(number, inputs)

    monkeypatch.setattr("icemill.studies.sweep.rows._transit_row", faulty)
    keys = {"ice.fresh_water": [False, True], "transit.max_duration": ["1 s", "1 h"], "transit.power": ["8 MW", "9 MW"]}
    result = run_sweep(rigid(grid=[{"key": key, "values": values} for key, values in keys.items()]), workers=1)
    assert result.rows.outcome.tolist() == ["failed", "failed", "passed"] + ["failed"] * 5
    reasons = {failure.row: failure.reason for failure in result.failures}
    assert "1 s" in reasons[0] and "transit.power: found 9000 kW" in reasons[1] and "ZeroDivision" in reasons[4]
    assert (result.statistics.failed, result.statistics.stall_chance.high) == (7, 7 / 8)
    assert "7 of 8 runs failed" in " ".join(result.warnings)


def test_the_rows_warnings_are_counted_and_a_key_that_changes_nothing_is_told(rigid, weak):
    limited = weak[1].rows.time_at_limit > 0
    told = f"In {limited.sum()} of 20 runs, such as row {limited.argmax()}: The drive sat at its torque limit"
    assert any(warning.startswith(told) for warning in weak[1].warnings)
    assert "With no torque limit the blade is off-design" in " ".join(weak[1].warnings)
    assert "never read" not in " ".join(weak[1].warnings)
    result = run_sweep(rigid(grid=[{"key": "rules.ice_class", "values": ["PC1", "PC2"]}]))
    assert "rules.ice_class is varied, but the transit runs that were checked never read it." in result.warnings


def test_a_stored_sweep_is_read_back_and_gives_its_rows_again(weak, tmp_path, assert_same):
    weak[1].save(tmp_path / "sweep.h5")
    stored = load_result(tmp_path / "sweep.h5")
    assert_same(stored, weak[1])
    assert rerun_row(case_of(stored.basis), 3).duration == stored.rows.duration[3]
