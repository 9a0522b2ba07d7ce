"""``--set`` and `Case.with_values`."""

import pytest

from icemill.cases.load import load_case
from icemill.cases.schema import SI
from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import key_at
from icemill.cases.units import Kind
from icemill.errors import CaseError


@pytest.mark.parametrize(
    ("setting", "key", "held"),
    [
        ("propeller.profile=sharp", "propeller.profile", "sharp"),
        ('propeller.profile = "sharp"', "propeller.profile", "sharp"),
        ("propeller.ducted=true", "propeller.ducted", True),
        ("propeller.ducted=True", "propeller.ducted", True),
        ("drive.overtorque=1.1", "drive.overtorque", 1.1),
        ("ice.ridge.0.keel_depth=8 m", "ice.ridge.0.keel_depth", 8.0),
        ("shaftline.mass.flange.inertia=7 kgm2", "shaftline.mass.1.inertia", 7.0),
        ("project.revision=1.10", "project.revision", "1.10"),
        ("project.notes=a=b", "project.notes", "a=b"),
        ('ice.ridge.1={position="1 km", keel_depth="4 m", keel_angle="20 deg"}', "ice.ridge.1.position", 1000.0),
    ],
)
def test_a_value_is_read_as_toml_else_as_text(setting, key, held):
    assert load_case("icebreaker", [setting]).resolved()[key] == held


def test_an_entry_is_added_key_by_key():
    case = load_case(
        "icebreaker", ["ice.ridge.1.position=1 km", "ice.ridge.1.keel_depth=4 m", "ice.ridge.1.keel_angle=1 rad"]
    )
    assert [(ridge.position, ridge.keel_depth) for ridge in case.ice.ridge] == [(40, 5), (1000, 4)]


def test_an_empty_value_takes_a_key_or_an_entry_out():
    case = load_case("icebreaker", ["propeller.depth=", "ice.ridge.0=", "ship="])
    assert (case.propeller.depth, case.ice.ridge, case.ship.length) == (None, (), None)


def test_an_override_replaces_another_way_to_say_the_same_but_not_another_override():
    drive = load_case("icebreaker", ["drive.torque_limit=900 kNm"]).drive
    assert (drive.torque_limit, drive.overtorque) == (900e3, None)
    with pytest.raises(CaseError, match="give only one"):
        load_case("icebreaker", ["drive.torque_limit=900 kNm", "drive.overtorque=2"])


def test_an_override_mends_a_faulty_file():
    assert Case.from_data({"propeller": {"diameter": 4}}, ["propeller.diameter=4 m"]).propeller.diameter == 4


@pytest.mark.parametrize(
    ("setting", "told"),
    [
        ("sharp", 'found "sharp"; write KEY=VALUE'),
        ("propeller.diamter=4 m", 'propeller.diamter: unknown key; did you mean "diameter"?'),
        ("propellor.diameter=4 m", '"propellor" is an unknown key; did you mean "propeller"?'),
        ("ice.ridge.5.position=4 m", 'ice.ridge has no entry "5"; write 0 to change an entry, or 1 to add one'),
        ("ice.ridge.-1.position=4 m", 'ice.ridge has no entry "-1"'),
        ("propeller.diameter.x=4 m", "propeller.diameter is a single value"),
        ("ice.profile.depth=4 m", "ice.profile is a table of figures; set it whole"),
    ],
)
def test_a_faulty_override_says_how_to_write_it(setting, told):
    with pytest.raises(CaseError) as error:
        load_case("icebreaker", [setting])
    assert told in str(error.value)


def test_with_values_changes_a_copy_and_nothing_else():
    case = load_case("icebreaker")
    before = case.resolved()
    changed = case.with_values({"ice.ridge.0.keel_depth": SI(8.0), "drive.power": "9 MW"})
    assert changed.resolved() == before | {"ice.ridge.0.keel_depth": 8.0, "drive.power": 9e6}
    assert case.resolved() == before


def test_a_value_in_si_is_still_checked():
    with pytest.raises(CaseError, match=r"keel_depth: found -1 m; it must be at least 0"):
        load_case("icebreaker").with_values({"ice.ridge.0.keel_depth": SI(-1.0)})


def test_a_key_s_kind_of_unit_can_be_looked_up():
    def kind_of(dotted):
        return key_at(Case, dotted).kind

    assert kind_of("ice.ridge.7.keel_depth") is Kind.LENGTH
    assert kind_of("shaftline.mass.rotor.inertia") is Kind.INERTIA
    assert kind_of("drive.overtorque") is Kind.NUMBER
    assert kind_of("drive.control") is None
    with pytest.raises(KeyError, match='did you mean "keel_depth"'):
        kind_of("ice.ridge.7.keel_dept")


@pytest.mark.parametrize(
    ("key", "bare", "meant"),
    [
        (
            "ice.ridge.1",
            "{position=200 m, keel_depth = 4 m, keel_angle='25 deg'}",
            {"position": "200 m", "keel_depth": "4 m", "keel_angle": "25 deg"},
        ),
        (
            "sweep.grid",
            '[{key=ice.strength, from=1 MPa, to=2.5 MPa, count=4}, {key=name, values=[a b, "c, d=e"]}]',
            [
                {"key": "ice.strength", "from": "1 MPa", "to": "2.5 MPa", "count": 4},
                {"key": "name", "values": ["a b", "c, d=e"]},
            ],
        ),
        ("components.approved_elsewhere", "[propeller shaft, hub]", ["propeller shaft", "hub"]),
        ("ice.profile", r"{file=surveys\keel.csv}", "surveys/keel.csv"),
        ("name", "[draft]", "[draft]"),
    ],
)
def test_text_inside_a_list_or_a_table_needs_no_quotes(key, bare, meant, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "surveys").mkdir()
    (tmp_path / "surveys" / "keel.csv").write_text("position [m],depth [m]\n0,0\n20,6\n45,0\n")
    others = ["ice.ridge="] * (key == "ice.profile")
    found = load_case("icebreaker", [*others, f"{key}={bare}"])
    assert found.resolved() == load_case("icebreaker", others).with_values({key: meant}).resolved()
