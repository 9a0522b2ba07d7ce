"""A study's view of a case."""

import pytest

from icemill.cases.inputs import Assumed, Inputs
from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.errors import CaseError


@pytest.fixture
def inputs():
    return Inputs(Case.from_data({"propeller": {"diameter": "4 m", "setback": "0 m"}}))


def test_only_defaults_that_were_relied_on_are_recorded(inputs):
    assert inputs.number("propeller.diameter", 9.0, "unused") == 4
    assert inputs.number("propeller.setback") == 0
    assert inputs.number("ice.strength") == 2.1e6
    assert inputs.number("propeller.depth", 2.0, "half the diameter") == 2
    assert inputs.optional_number("propeller.bollard_speed") is None
    assert inputs.defaults == {
        "ice.strength": Assumed(2.1e6, "Pa", ""),
        "propeller.depth": Assumed(2.0, "m", "half the diameter"),
    }
    assert list(inputs.used) == ["propeller.diameter", "propeller.setback", "ice.strength", "propeller.depth"]


def test_given_tells_a_stated_value_from_a_default(inputs):
    keys = ("propeller", "propeller.setback", "propeller.ducted", "ship", "ice.ridge.0", "ice.ridge.0.bottom_width")
    assert [inputs.given(key) for key in keys] == [True, True, False, False, False, False]


def test_all_missing_keys_are_named_at_once(inputs):
    with pytest.raises(CaseError) as error:
        inputs.require(
            "propeller.diameter|ship.length",
            "ice.strength",
            "ice.ridge",
            "drive.overtorque|drive.torque_limit",
            "ice.ridge",
        )
    assert [fault.key for fault in error.value.faults] == ["ice.ridge", "drive.overtorque"]
    assert "or give drive.torque_limit" in str(error.value)


def test_reading_a_missing_key_says_what_to_give(inputs):
    with pytest.raises(CaseError, match=r"drive\.power: missing; give a power in kW or another unit"):
        inputs.number("drive.power")


def test_a_key_that_the_schema_lacks_is_a_bug_and_not_the_user_s_fault(inputs):
    with pytest.raises(KeyError):
        inputs.given("propeller.colour")


def test_warnings_are_the_case_s_own_and_then_the_study_s_each_once():
    inputs = Inputs(load_case("icebreaker", ["ice.build_up_time=500 s"]))
    inputs.warn("Careful.")
    inputs.warn("Careful.")
    assert [warning.partition(":")[0] for warning in inputs.warnings] == ["ice.build_up_time", "Careful."]
