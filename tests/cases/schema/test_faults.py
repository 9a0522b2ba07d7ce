"""What a user is told about a faulty case."""

import math
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from icemill.cases.examples import example_path
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.errors import CaseError

CASE = load_case("icebreaker")
RIDGE = {"position": "40 m", "keel_depth": "5 m", "keel_angle": "25 deg"}


def faults(changes):
    with pytest.raises(CaseError) as error:
        CASE.with_values(changes)
    return {fault.key: fault.message for fault in error.value.faults}


@pytest.mark.parametrize(
    ("key", "value", "told"),
    [
        ("propeller.diameter", 4.5, 'found 4.5; it needs a unit: write a length in quotes, such as "4.5 m"'),
        ("propeller.diameter", "4.5 kg", 'found "4.5 kg"; kg measures a mass, not a length'),
        ("propeller.diameter", "0 m", 'found "0 m"; it must be more than 0'),
        ("propeller.diameter", "1e200 m", "within the limits"),
        ("propeller.diameter", True, "found true; write a length"),
        ("propeller.area_ratio", math.nan, "found nan; it must be a finite number"),
        ("propeller.area_ratio", math.inf, "found inf; it must be a finite number"),
        ("propeller.area_ratio", "0.7", 'found "0.7"; write a plain number'),
        ("propeller.area_ratio", True, "found true; write a plain number"),
        ("propeller.blades", 4.5, "found 4.5; write a whole number"),
        ("propeller.ducted", 1, "found 1; write true or false"),
        ("propeller.profile", "dull", 'found "dull"; write "blunt", "sharp"'),
        ("propeller.profile", -1, "or a positive number"),
        ("propeller.hub_diameter", "5 m", "found 5 m; it must be less than propeller.diameter, which is 4.5 m"),
        ("propeller.free_running_pitch_ratio", 1.1, "a fixed propeller has only one pitch"),
        ("ship.parallel_length", "110 m", "add up to 140 m"),
        ("ice.ridge.0.keel_angle", "95 deg", "it must be less than 90 deg"),
        ("ice.ridge", RIDGE, "each headed [[ice.ridge]]"),
        ("ship", 3, "found 3; write a table of keys"),
        ("shaftline.mass.0.inertia", "-3 kgm2", 'found "-3 kgm2"; it must be at least 0'),
        ("shaftline.mass.3", {"name": "brake", "inertia": "1 kgm2"}, '"brake" is joined to nothing'),
        ("shaftline.spring.2", {"from": "rotor", "to": "propeller", "stiffness": "1 MNm/rad"}, "closes a loop"),
        ("shaftline.gear.0", {"from": "rotor", "to": "rotor", "ratio": 2}, 'joins "rotor" to itself'),
        ("shaftline.spring.1.to", "propellor", 'not the name of a mass; did you mean "propeller"?'),
        ("shaftline.drive", "x", 'the masses include "rotor", "flange" and "propeller"'),
        ("shaftline.spring.1.name", "rotor shaft", "also the name of spring 0"),
        ("shaftline.spring.0.stiffness", "0 Nm/rad", 'except in a spring of kind = "damper"'),
        ("shaftline.spring.0.stiffness", None, 'missing; give spring "rotor shaft" a stiffness'),
        ("shaftline.spring.0.damping_frequency", "10 Hz", "it has no effect"),
        ("shaftline.spring.0.torque_curve", [["1 deg", "5 kNm"], ["2 deg", "4 kNm"]], "must rise with the twist"),
        ("ice.ridge", [RIDGE] * 10_001, "found 10,001 entries; the limit is 10,000"),
        ("shaftline.mass", [{}] * 501, "found 501 entries; the limit is 500"),
        ("ice.ridge.0", RIDGE | {"position": "201 km"}, "the limit of the track is 200 km"),
        ("ice.profile", [["0 m", "1 m"], ["201 km", "1 m"]], "the limit of the track is 200 km"),
        ("transit.max_duration", "1000 h", "it must be at most 1,000,000 s"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_gives_its_key_the_value_and_the_remedy(key, value, told):
    found = faults({key: value})
    assert list(found) == [key]
    assert told in found[key]


def test_all_faults_come_together_even_those_between_the_keys_of_a_faulty_table():
    data = tomllib.loads(example_path("icebreaker").read_text("utf-8"))
    data["propeller"] |= {"hub_diameter": "5 m", "blade": 4, "area_ratio": "wide"}
    data["drive"]["torque_limit"] = "900 kNm"
    data["shaftline"]["mass"] += [{"name": "brake", "inertia": "-1 kgm2"}]
    data["shaftline"]["spring"][0]["stifness"] = data["shaftline"]["spring"][0].pop("stiffness")
    data["ship"]["entry_speed"] = "9 kn"
    data["ice"]["ridge"][0].pop("keel_depth")
    data["transt"] = data.pop("transit")
    with pytest.raises(CaseError, match="has 10 faults") as error:
        Case.from_data(data)
    for line in (
        'propeller.blade: unknown key; did you mean "blades"?',
        'propeller.area_ratio: found "wide"',
        "propeller.hub_diameter: found 5 m",
        "drive.torque_limit: found overtorque and torque_limit together; give only one of them",
        'shaftline.mass.3.inertia: found "-1 kgm2"',
        'shaftline.mass.3: "brake" is joined to nothing',
        'shaftline.spring.0.stifness: unknown key; did you mean "stiffness"?',
        "ship.entry_speed: unknown key here; did you mean transit.entry_speed",
        "ice.ridge.0.keel_depth: missing; give a length",
        'transt: unknown key; did you mean "transit"?',
    ):
        assert line in str(error.value)


@pytest.mark.parametrize(
    ("changes", "key", "told"),
    [
        ({"shaftline.mass.1.name": "rotor"}, "shaftline.mass.1.name", "also the name of mass 0"),
        ({"shaftline.spring.0.length": "3 m"}, "shaftline.spring.0.outer_diameter", "missing"),
        ({"second_drive.power": "1 MW"}, "shaftline.second_drive", "name the mass that [second_drive] turns"),
        ({"propeller.forward_force_factor": 0.1}, "propeller.chord_095", "missing"),
        (
            {"shaftline.spring.0.outer_diameter": "0.3 m", "shaftline.spring.0.inner_diameter": "0.3 m"},
            "shaftline.spring.0.inner_diameter",
            "found 300 mm; it must be less than the outer, 300 mm",
        ),
    ],
)
def test_a_fault_between_keys_names_the_one_to_mend(changes, key, told):
    assert told in faults(changes)[key]


@pytest.mark.parametrize(
    ("key", "written", "held"),
    [
        ("rules.ice_class", "1a super", "IA Super"),
        ("rules.ice_class", "1AS", "IA Super"),
        ("rules.ice_class", "Polar Class 3", "PC3"),
        ("propeller.position", "Center", "centre"),
        ("propeller.pitch_control", "CPP", "controllable"),
        ("propeller.profile", 0.9, 0.9),
        ("ship.added_mass", "12 %", 0.12),
    ],
)
def test_choices_ignore_letter_case_and_usual_spelling(key, written, held):
    assert CASE.with_values({key: written}).resolved()[key] == held


PLACES = sorted({".".join(key.split(".")[:depth]) for key in CASE.resolved() for depth in (1, 2, 3, 4)})
SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6) | st.just("3 m")
NAMES = st.sampled_from(["name", "from", "to", "file", "table", "mass", "spring", "ridge", "profile", "x"])
JUNK = st.recursive(SCALARS, lambda inner: st.lists(inner, max_size=2) | st.dictionaries(NAMES, inner, max_size=2))


@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(st.sampled_from(PLACES), JUNK, min_size=1, max_size=3))
def test_a_mutated_case_is_refused_clearly_or_reads_back_the_same(changes):
    try:
        case = CASE.with_values(changes)
    except CaseError as error:
        assert all(fault.key and fault.message for fault in error.faults)
    else:
        again = Case.from_resolved(case.resolved())
        assert (again.fingerprint(), Inputs(again).warnings) == (case.fingerprint(), Inputs(case).warnings)
