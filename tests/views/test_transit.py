"""A transit's tables hold the result's own numbers, however they are thinned."""

import numpy as np
import pytest

import icemill
from icemill.views.transit import MOST_ROWS


def transit(*settings, **options):
    return icemill.simulate_transit(icemill.load_case("icebreaker", settings), other_keel_model=False, **options)


def test_a_long_history_is_thinned_to_true_samples_and_keeps_every_peak():
    result = transit()
    whole, tables = result.histories, result.tables()
    columns = tables["histories"]
    time, shaft = columns["time [s]"], columns["torque in propeller shaft [N*m]"]
    assert len(time) < 1.1 * MOST_ROWS < len(whole.time)
    assert (time[0], time[-1]) == (0.0, result.duration)
    assert 0.0 < np.diff(time).min() < np.diff(time).max() < result.duration / 1000
    assert np.array_equal(shaft, whole.spring_torques["propeller shaft"][np.searchsorted(whole.time, time)])
    assert shaft.max() == pytest.approx(result.q_peak)
    assert columns["overtorque"].max() == pytest.approx(result.overtorque)
    assert columns["mean_speed [rad/s]"].min() == pytest.approx(result.min_propeller_speed)
    assert tables["springs"]["spring"] == ["rotor shaft", "propeller shaft"]
    assert tables["springs"]["q_peak [N*m]"][1] == result.q_peak


def test_a_short_rigid_run_keeps_every_row_and_has_no_springs():
    result = transit("transit.shaftline=rigid", "drive.overtorque=1.05")
    assert result.tables().keys() == {"histories"}
    assert np.array_equal(result.tables()["histories"]["ice_torque [N*m]"], result.histories.ice_torque)


def test_a_run_without_histories_has_only_its_springs():
    assert transit(histories=False).tables().keys() == {"springs"}


def test_a_simulation_left_before_its_end_is_unfinished_in_words_and_figures():
    run = icemill.Simulation(icemill.load_case("icebreaker", ["transit.shaftline=rigid"]))
    for seconds in (0.0, 1.0):
        result = run.result()
        assert f"Unfinished: the run was left after {result.distance:.1f} m and {seconds} s." in str(result)
        assert "cannot" not in str(result)
        figures = icemill.draw_figures([result])
        assert {figure.get_suptitle().rpartition(" ")[2] for figure in figures.values()} == {"(unfinished)"}
        assert "Hull at its furthest" in [line.get_label() for line in figures["track"].axes[0].lines]
        run.step(1.0)
