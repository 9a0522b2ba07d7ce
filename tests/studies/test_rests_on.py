"""What a transit rests on. Each expected value is from a whole, separate run of the case with that key set."""

import re

import pytest

import icemill
from icemill.cases.inputs import KEY, Inputs
from icemill.cases.schema.keys import as_si
from icemill.errors import ComputationError
from icemill.studies.rests_on import transit as study
from icemill.studies.rests_on.ranges import UNCERTAIN
from icemill.studies.rests_on.varying import Answer, Budget, vary
from tests.docs.pages import ROOT


def rests_on(name, values=()):
    case = icemill.load_case(name, values)
    return case, icemill.simulate_transit(case, histories=False, other_keel_model=False, rests_on=True)


def keys(result, quantity):
    return [one.key for one in result.rests_on if one.quantity == quantity]


@pytest.mark.parametrize(
    ("name", "values", "quantities"),
    [
        ("icebreaker", {"ice.ridge.0.keel_depth": "12 m"}, {"overtorque", "ridge_speed", "q_peak"}),
        ("polaris", {}, {"overtorque", "ridge_speed"}),
        ("polaris", {"transit.direction": "ahead", "ship.bow_propellers": 0}, {"distance"}),
        ("kara-sea", {}, {"final_ship_speed"}),
        ("crash-stop", {}, {"overtorque", "distance"}),
        ("controllable-pitch", {}, {"overtorque", "ridge_speed"}),
        pytest.param("two-stroke", {}, {"q_peak"}, marks=pytest.mark.slow),
        pytest.param("four-stroke", {}, {"overtorque", "q_peak"}, marks=pytest.mark.slow),
    ],
)
def test_each_figure_is_that_of_a_run_with_the_key_set(name, values, quantities):
    case, result = rests_on(name, values)
    assert {one.quantity for one in result.rests_on} >= quantities
    for one in result.rests_on:
        assert one.low < one.high
        line = {} if one.quantity == "q_peak" else {"transit.shaftline": "rigid"}
        for value, figure, outcome in (one.low, one.at_low, one.outcome_low), (one.high, one.at_high, one.outcome_high):
            changed = case.with_values({one.key: as_si(value)} | line)
            alone = icemill.simulate_transit(changed, histories=False, other_keel_model=False)
            expected = getattr(alone, one.quantity)
            assert (figure, outcome) == (expected and pytest.approx(expected, rel=0.01), alone.outcome), one


def test_the_impact_cases_shown_are_the_two_that_lie_furthest_apart():
    case, result = rests_on("icebreaker")
    runs = (
        icemill.simulate_transit(case.with_values({"transit.impact_case": n}), histories=False) for n in range(1, 5)
    )
    peaks = [run.q_peak for run in runs]
    first = next(one for one in result.rests_on if one.quantity == "q_peak")
    assert first.key == "transit.impact_case"
    assert sorted((first.at_low, first.at_high)) == pytest.approx([min(peaks), max(peaks)], rel=0.005)


def test_a_heavy_keel_rests_on_the_flushing_that_the_case_never_names():
    case, result = rests_on("polaris")
    assert "transit.flushing" not in case.resolved()
    assert keys(result, "ridge_speed")[0] == "transit.flushing"


def test_an_end_at_which_the_propeller_stalls_comes_first_and_says_so():
    _, result = rests_on("tanker", {"transit.shaftline": "rigid"})
    first = next(one for one in result.rests_on if one.quantity == "ridge_speed")
    assert (first.key, first.at_high, first.outcome, first.outcome_high) == ("ice.strength", None, "passed", "stalled")
    row = next(line for line in str(result).splitlines() if line.startswith("Ridge speed") and "ice.strength" in line)
    assert row.endswith(" stalled")


def test_asking_changes_nothing_else_and_the_file_keeps_the_table(tmp_path):
    case, result = rests_on("icebreaker")
    plain = icemill.simulate_transit(case, histories=False, other_keel_model=False)
    assert plain.to_json() == result.to_json() | {"rests_on": []}
    result.save(tmp_path / "results.h5")
    stored = icemill.load_result(tmp_path / "results.h5")
    assert (stored.rests_on, str(stored)) == (result.rests_on, str(result))


@pytest.mark.parametrize(("budget", "said"), [(0.05, "to save time: .*ship.wake_fraction"), (0.0, "No input was")])
def test_what_the_budget_leaves_out_is_named(monkeypatch, budget, said):
    monkeypatch.setattr(study, "_BUDGET", budget)
    _, result = rests_on("polaris")
    assert re.search(said, str(result))
    assert bool(result.rests_on) == bool(budget)


def test_a_passage_of_hours_keeps_the_input_that_matters_most():
    _, result = rests_on("polaris", {"ice.ridge.0.bottom_width": "1500 m", "ice.ridge.0.position": "775 m"})
    assert result.duration > 3600
    assert "transit.flushing" in keys(result, "ridge_speed")
    assert "to save time" in result.rests_on_notes[0]


def test_the_ranking_the_ranges_and_the_notes_on_a_formula():
    """The answer is strength × milling share, by hand: ±20 % of 3 MPa, and 0.5 to 1 stretched down to 0.3."""
    inputs = Inputs(icemill.load_case("icebreaker", {"ice.strength": "3 MPa", "ice.keel_milling": 0.3}))
    for key in KEY.ice.strength, KEY.ice.keel_milling, KEY.ice.build_up_time, KEY.ice.keel_contact_factor:
        inputs.get(key)
    inputs.get(KEY.drive.response_time)  # the example states it, so it is a fact
    budget = Budget(100.0)

    def answer(case):
        budget.spend(1.0)
        if case.ice.build_up_time > 1.0:
            raise ComputationError("It diverged.")
        return Answer({"load": case.ice.strength * case.ice.keel_milling * (1.0 + case.drive.response_time) / 1.1})

    found, notes = vary(inputs, answer(inputs.case), answer, {"load": "Pa"}, "the load")
    assert [one.key for one in found] == ["ice.keel_milling", "ice.strength"]
    figures = [figure for one in found for figure in (one.low, one.high, one.at_low, one.at_high)]
    assert figures == pytest.approx([0.3, 1.0, 0.9e6, 3e6, 2.4e6, 3.6e6, 0.72e6, 1.08e6])
    assert notes == ("Not varied for the load, as one end of the range has no answer: ice.build_up_time.",)


def test_the_manual_gives_every_uncertain_input():
    page = (ROOT / "docs" / "transit.md").read_text(encoding="utf-8").partition("## What an answer rests on")[2]
    assert [one.key for one in UNCERTAIN if f"`{one.key}`" not in page] == []
