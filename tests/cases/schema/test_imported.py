"""A shaftline that a case takes from a maker's table or a TORS file."""

import json

import pytest

from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.errors import CaseError

TABLE = "name,inertia [kgm2],spring name,stiffness [MNm/rad]\nmotor,100,shaft,5\npropeller,300,,\n"
ELEMENTS = [
    {"type": "Disk", "name": "motor", "inertia": 100, "damping": 0},
    {"type": "ShaftDiscrete", "name": "shaft", "stiffness": 5e6, "damping": 0},
    {"type": "Disk", "name": "propeller", "inertia": 300, "damping": 0},
]


@pytest.fixture
def load(tmp_path):
    (tmp_path / "line.csv").write_text(TABLE)
    (tmp_path / "line.json").write_text(json.dumps({"components": [{"name": "A", "elements": ELEMENTS}]}))

    def load(text, *settings):
        (tmp_path / "case.toml").write_text(f"[shaftline]\n{text}")
        return load_case(tmp_path / "case.toml", settings)

    return load


@pytest.mark.parametrize("text", ['table = "line.csv"', 'tors = "line.json"'])
def test_the_file_s_parts_become_the_case_s_own(load, tmp_path, text):
    case = load(text)
    for file in tmp_path.glob("line.*"):
        file.unlink()
    line = Case.from_resolved(case.with_values({"shaftline.modal_damping": 0.01}).resolved()).shaftline
    assert ([mass.inertia for mass in line.mass], line.spring[0].stiffness) == ([100, 300], 5e6)


def test_the_case_amends_the_file_s_parts_and_adds_others(load):
    line = load(
        'table = "line.csv"\nmass = [{name = "ring", inertia = "5 kgm2"}]\nspring = ['
        '{name = "shaft", flexibility = "1 µrad/Nm"}, {from = "ring", to = "motor", stiffness = "1 kNm/rad"}]'
    ).shaftline
    assert [(spring.stiffness, spring.flexibility) for spring in line.spring] == [(None, 1e-6), (1000, None)]
    assert (line.mass[-1].name, line.propeller) == ("ring", "propeller")


def test_overrides_choose_the_file_and_change_what_is_in_it(load):
    line = load(
        'mass = [{name = "old", inertia = "1 kgm2"}]', "shaftline.mass.0.inertia=7 kgm2", "shaftline.table=line.csv"
    )
    assert [(mass.name, mass.inertia) for mass in line.shaftline.mass] == [("motor", 7), ("propeller", 300)]


def test_the_reader_s_warnings_stay_with_the_case(load):
    case = load('table = "line.csv"\nreferred_to = "motor"').with_values({"name": "changed"})
    assert "gives no ratios" in case.notes[0]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ('table = "none.csv"', "none.csv does not exist"),
        ("table = 3", "shaftline.table: found 3; write text in quotes"),
        ('table = "line.csv"\ntors = "line.json"', "give only one"),
        ('referred_to = "motor"', "shaftline.referred_to: it applies only to a maker's table"),
    ],
)
def test_a_faulty_import_is_one_fault(load, text, told):
    with pytest.raises(CaseError, match="has a fault") as error:
        load(text, "shaftline.mass.1.inertia=1 kgm2")
    assert told in str(error.value)


def test_the_case_or_an_override_says_which_column_is_which(load, tmp_path):
    twin = load('table = "line.csv"')
    (tmp_path / "line.csv").write_text(TABLE.replace("inertia", "Wet value"))
    assert load('table = "line.csv"\ncolumns = { inertia = "Wet value" }') == twin
    assert load('table = "line.csv"', "shaftline.columns.inertia=Wet value") == twin
