"""Tables of figures, in the case and beside it."""

import openpyxl
import pytest

from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.errors import CaseError

KEEL = {"position": (0.0, 20.0), "depth": (0.0, 6.0)}


@pytest.fixture
def load(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "keel.csv").write_text("Position [m];Depth [cm]\n0;0\n20;600\n")
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Ridge 4")
    for row in (["position [m]", "depth [m]"], [0, 0], [20, 6]):
        sheet.append(row)
    book.save(tmp_path / "survey.xlsx")

    def load(profile):
        (tmp_path / "case.toml").write_text(f"[ice]\nprofile = {profile}")
        return load_case(tmp_path / "case.toml")

    return load


@pytest.mark.parametrize(
    "profile",
    [
        '[["0 m", "0 m"], ["20 m", "6 m"]]',
        '[{position = "0 m", depth = "0 m"}, {Depth = "6 m", position = "20 m"}]',
        '{position = ["0 m", "20 m"], depth = ["0 m", "6000 mm"]}',
        '"data/keel.csv"',
        r"'data\keel.csv'",
        '{file = "survey.xlsx", sheet = "Ridge 4"}',
    ],
)
def test_every_form_gives_the_same_table(load, profile):
    assert dict(load(profile).ice.profile) == KEEL


def test_a_loaded_case_no_longer_needs_its_files(load, tmp_path):
    case = load('"data/keel.csv"')
    (tmp_path / "data" / "keel.csv").unlink()
    assert dict(case.with_values({"ice.strength": "3 MPa"}).ice.profile) == KEEL
    assert dict(Case.from_resolved(case.resolved()).ice.profile) == KEEL
    assert case.fingerprint() == load('[["0 m", "0 m"], ["20 m", "6 m"]]').fingerprint()


@pytest.mark.parametrize(
    ("profile", "told"),
    [
        ('"nowhere.csv"', "nowhere.csv does not exist"),
        ('[["0 m", "0 m"], ["20 m", 6]]', "row 2 has 6 for depth; it needs a unit"),
        ('[["0 m", "0 m"], ["20 m"]]', "row 2 has no depth"),
        ('[["9 m", "0 m"], ["9 m", "6 m"]]', "position must increase from row to row, and does not at row 2"),
        ('[["0 m", "0 m"], ["9 m", "-6 m"]]', "depth must not be negative, and is at row 2"),
        ('[["0 m", "0 m"]]', "it needs at least 2 rows, and has 1"),
        ('{position = ["0 m", "1 m"]}', "it lacks depth"),
        ('{position = ["0 m", "1 m"], depth = ["0 m"]}', "equally long"),
        ('[{position = "0 m", deep = "1 m"}]', '"deep" is not one of its columns, which are position and depth'),
        ('{file = "survey.xlsx", shet = "x"}', "sheet ="),
        ("3", "found 3; write the name of a CSV or Excel file"),
    ],
)
def test_a_faulty_table_names_its_key_and_row(load, profile, told):
    with pytest.raises(CaseError, match=r"ice\.profile: ") as error:
        load(profile)
    assert told in str(error.value)
