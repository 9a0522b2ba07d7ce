"""The examples behave as their ships are known to, or as their first lines say."""

import pytest

from icemill import load_case, simulate_transit
from icemill.cases.examples import example_names
from icemill.models.constants import KNOT


def run(name, values=()):
    case = load_case(name, {"transit.shaftline": "rigid"}).with_values(values)
    return simulate_transit(case, histories=False, other_keel_model=False)


@pytest.mark.parametrize("name", [name for name in example_names() if load_case(name).has("transit")])
def test_an_example_states_its_direction_and_keeps_the_default_ice_model(name):
    transit = load_case(name).transit
    assert transit.has("direction")
    assert not any(map(transit.has, ("method", "keel_model", "flushing")))


@pytest.mark.parametrize("speed", ["2 kn", "9 kn"])
def test_the_tanker_passes_the_mean_ridge_that_it_was_designed_for(speed):
    assert load_case("tanker").ice.ridge[0].keel_depth == 8.0
    assert run("tanker", {"transit.entry_speed": speed}).outcome == "passed"


def test_polaris_passes_her_ridge_and_sooner_stern_first():
    astern, ahead = run("polaris"), run("polaris", {"transit.direction": "ahead"})
    assert astern.outcome == ahead.outcome == "passed"
    assert astern.ridge_speed > ahead.ridge_speed
    assert astern.warnings == ()


def test_the_ramming_example_needs_its_rams():
    result = run("ramming")
    assert result.outcome == "passed"
    assert result.rams > 1


def test_the_crash_stop_ends_going_astern():
    assert run("crash-stop").final_ship_speed < -KNOT


def test_a_controllable_pitch_keeps_more_of_its_speed_than_a_fixed_one():
    controlled, fixed = run("controllable-pitch"), run("controllable-pitch", {"propeller.pitch_control": "fixed"})
    assert controlled.outcome == fixed.outcome == "passed"
    assert controlled.propeller_speed_drop < fixed.propeller_speed_drop
