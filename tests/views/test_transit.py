"""A transit's tables hold the result's own numbers, however they are thinned."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import icemill
from icemill.views.choices import choices
from icemill.views.render import as_text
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


def example(name, values=(), **options):
    return icemill.simulate_transit(icemill.load_case(name, values), other_keel_model=False, **options)


def words(result):
    return " ".join(str(result).split())


@pytest.mark.parametrize("histories", [True, False])
def test_a_crash_stop_is_measured_from_its_order(histories):
    """By hand: the ship holds its 17 kn until the order at 10 s, and a run that ends at the stop ends at rest."""
    result = example("crash-stop", histories=histories)
    stop, entry = result.stop, 17 * 1852 / 3600
    assert (stop.speed, stop.reach) == pytest.approx((entry, result.distance - 10 * entry), rel=1e-3)
    at_rest = example("crash-stop", {"transit.duration": f"{10 + stop.time} s"}, histories=False)
    assert at_rest.final_ship_speed == pytest.approx(0.0, abs=0.015)
    text = words(result)
    assert "Ended: transit.duration ran out at 120.0 s" in text
    assert f"Stop {stop.reach:.1f} m and {stop.time:.1f} s from the order at 17.00 kn" in text
    assert f"Last ship speed {-result.final_ship_speed * 3600 / 1852:.2f} kn, backing" in text
    assert "at propeller speed, in reverse" in text
    assert f"Overtorque under way {result.overtorque_under_way:.2f}; the peak came in stopping or reversing" in text


@pytest.mark.parametrize(
    "values",
    [
        {"transit.duration": "40 s"},
        {"transit.order.0.power": 0.2},
        {"transit.order.1": {"time": "35 s", "power": 1}},
    ],
    ids=["cut short", "slowed", "countermanded"],
)
def test_a_ship_that_did_not_stop_has_no_stop(values):
    assert example("crash-stop", values, histories=False).stop is None


def test_a_simulation_left_before_its_duration_has_not_ended():
    run = icemill.Simulation(icemill.load_case("crash-stop"))
    run.step(1.0)
    assert "Unfinished: the run was left" in str(run.result())


def test_a_passage_says_what_was_run_and_how_little_its_time_rests_on():
    result = example("polaris", {"transit.direction": "ahead"}, histories=False)
    text = words(result)
    assert "Bow first, by the fleet method, with the rubble keel model." in text
    assert f"Ridge speed {50 / result.time_in_keel * 3600 / 1852:.2f} kn from toe to toe" in text  # of a 50 m keel
    assert f"Level-ice resistance {result.resistance_factor:.2f} times" in text
    assert f"Level ice, if fully milled overtorque {result.level_ice_overtorque:.2f}" in text
    assert "No timed passage through a ridge is known" in text


def test_a_ship_that_is_beset_in_ramming_is_told_which_limit_it_met():
    result = example("ramming", {"transit.ramming.most": 1, "transit.ramming.run_up": "20 m"}, histories=False)
    assert "Rams 1, which is all that transit.ramming.most allows" in words(result)
    assert "Ridge speed none, as the ship did not reach" in words(result)


def test_a_result_of_the_first_release_claims_no_direction():
    assert " first, by" not in str(icemill.load_result(Path(__file__).parents[1] / "promises/format-1/transit.h5"))


def test_the_report_lists_the_choices_that_bear_on_its_transit_and_no_others(stored):
    def listed(name, values=()):
        result = example(name, values, histories=False)
        approval = replace(stored["approval"], transit=result, sizing=None, basis=result.basis)
        return " ".join(as_text(choices(approval)).split())

    phrases = "carries rubble away", "ice.feed_speed", "stated capability", "own channel", "load controller"
    found = {
        name: [phrase in listed(name) for phrase in phrases[2:]]
        for name in ("polaris", "ramming", "controllable-pitch")
    }
    assert list(found.values()) == [[True, False, False], [False, True, False], [False, False, True]]
    assert all(phrase in listed("polaris") for phrase in phrases[:2])
    assert not any(phrase in listed("tanker", {"transit.method": "paper"}) for phrase in phrases)
