"""A study's view of a case."""

import pytest

from icemill.cases.inputs import KEY, Assumed, Inputs, either, key_of
from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.errors import CaseError


@pytest.fixture
def inputs():
    return Inputs(Case.from_data({"propeller": {"diameter": "4 m", "setback": "0 m"}}))


def test_only_defaults_that_were_relied_on_are_recorded(inputs):
    assert inputs.need(KEY.propeller.diameter, 9.0, "unused") == 4
    assert inputs.need(KEY.propeller.setback) == 0
    assert inputs.read.ice.strength == 2.1e6
    assert inputs.need(KEY.propeller.depth, 2.0, "half the diameter") == 2
    assert inputs.read.propeller.bollard_speed is None
    assert inputs.defaults == {
        "ice.strength": Assumed(2.1e6, "Pa", ""),
        "propeller.depth": Assumed(2.0, "m", "half the diameter"),
    }
    assert list(inputs.used) == ["propeller.diameter", "propeller.setback", "ice.strength", "propeller.depth"]


def test_given_tells_a_stated_value_from_a_default(inputs):
    ridge = KEY.ice.ridge[0]
    keys = (KEY.propeller, KEY.propeller.setback, KEY.propeller.ducted, KEY.ship, ridge, ridge.bottom_width)
    assert [inputs.given(key) for key in keys] == [True, True, False, False, False, False]


def test_all_missing_keys_are_named_at_once(inputs):
    with pytest.raises(CaseError) as error:
        inputs.require(
            either(KEY.propeller.diameter, KEY.ship.length),
            KEY.ice.strength,
            KEY.ice.ridge,
            either(KEY.drive.overtorque, KEY.drive.torque_limit),
            KEY.ice.ridge,
        )
    assert [fault.key for fault in error.value.faults] == ["ice.ridge", "drive.overtorque"]
    assert [fault.others for fault in error.value.faults] == [(), ("drive.torque_limit",)]
    assert "or give drive.torque_limit" in str(error.value)


def test_reading_a_missing_key_says_what_to_give(inputs):
    with pytest.raises(CaseError, match=r"drive\.power: missing; give a power in kW or another unit"):
        inputs.need(KEY.drive.power)


def test_a_key_that_the_schema_lacks_is_a_bug_and_not_the_user_s_fault(inputs):
    with pytest.raises(AttributeError):
        inputs.given(KEY.propeller.colour)
    with pytest.raises(TypeError, match="not its value"):
        bool(KEY.propeller.ducted)


def test_an_entry_of_a_list_is_read_and_named_by_its_place():
    inputs = Inputs(load_case("icebreaker"))
    spring = inputs.read.shaftline.spring[1]
    assert (spring.from_, spring.kind, spring.label()) == ("flange", "shaft", "propeller shaft")
    assert list(inputs.used) == ["shaftline.spring.1.from", "shaftline.spring.1.kind"]
    assert list(inputs.defaults) == ["shaftline.spring.1.kind"]
    assert inputs.fault(key_of(spring).to, "no").faults[0].key == "shaftline.spring.1.to"


def test_warnings_are_the_case_s_own_and_then_the_study_s_each_once():
    inputs = Inputs(load_case("icebreaker", ["ice.build_up_time=500 s"]))
    inputs.warn("Careful.")
    inputs.warn("Careful.")
    assert [warning.partition(":")[0] for warning in inputs.warnings] == ["ice.build_up_time", "Careful."]


def test_a_fault_says_whether_its_key_is_missing(inputs):
    with pytest.raises(CaseError) as absent:
        inputs.need(KEY.drive.power)
    with pytest.raises(CaseError) as mixed:
        Case.from_data({"propeller": {"blades": 1, "forward_force_factor": 1}})
    assert [fault.is_missing for fault in (*absent.value.faults, *mixed.value.faults)] == [True, False, True]
    assert inputs.absent(KEY.shaftline.spring, "add one").faults[0].is_missing
