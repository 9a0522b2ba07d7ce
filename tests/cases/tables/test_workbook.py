import datetime
import zipfile

import openpyxl
import pytest

from icemill.cases.tables import Column, read_table, workbook
from icemill.cases.units import Kind
from icemill.errors import InputError

COLUMNS = [Column("speed", Kind.SHAFT_SPEED), Column("share", Kind.FRACTION)]
HEADINGS = ["Speed\n[rad/s]", "Share [%]"]


@pytest.fixture
def book(tmp_path):
    def save(*, percent_cell=None, **sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if percent_cell:
            sheet[percent_cell].number_format = "0%"
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return save


def rewrite(path, old, new):
    """Edit the sheet's XML, to get what other programs write."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in data for data in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data.replace(old, new))
    return path


def test_the_table_is_found_behind_a_cover_sheet_and_a_title(book):
    rows = [["Limits"], [], [None, *HEADINGS], [None, 1.125, 5], [None, "2,5", 0.07], [], ["Checked"]]
    table = read_table(book(cover=[["Project 7"]], data=rows, percent_cell="C5"), COLUMNS)
    assert table == {"speed": (1.125, 2.5), "share": pytest.approx((0.05, 0.07))}


def test_one_of_several_sheets_must_be_named(book):
    path = book(port=[HEADINGS, [1, 2]], starboard=[HEADINGS, [3, 4]])
    assert read_table(path, COLUMNS, sheet="Starboard")["speed"] == (3,)
    with pytest.raises(InputError, match='several sheets: "port", "starboard"'):
        read_table(path, COLUMNS)
    with pytest.raises(InputError, match=r'no sheet "centre"\. Its sheets are'):
        read_table(path, COLUMNS, sheet="centre")


def test_a_formula_is_read_by_its_saved_value_and_refused_without_one(book):
    path = book(data=[HEADINGS, [1, 2], ["=A2*3", 4]])
    with pytest.raises(InputError, match="row 3: The formula has no saved value"):
        read_table(path, COLUMNS)
    assert read_table(rewrite(path, b"</f><v />", b"</f><v>3</v>"), COLUMNS)["speed"] == (1, 3)


def test_a_wrong_stored_size_does_not_cut_the_table_short(book):
    path = rewrite(book(data=[HEADINGS, [1, 2], [3, 4]]), b'ref="A1:B3"', b'ref="A1:B2"')
    assert read_table(path, COLUMNS)["speed"] == (1, 3)


@pytest.mark.parametrize(("cell", "message"), [(datetime.date(2020, 5, 1), "the date 2020-05-01"), (True, "True")])
def test_a_date_or_a_flag_is_no_number(book, cell, message):
    with pytest.raises(InputError, match=f"{message}.* is not a number"):
        read_table(book(data=[HEADINGS, [cell, 2]]), COLUMNS)


def test_damaged_old_and_swollen_workbooks_are_refused(book, monkeypatch):
    path = book(data=[HEADINGS, [1, 2]])
    whole = path.read_bytes()
    for data, message in [(whole[:900], "is damaged"), (b"\xd0\xcf\x11\xe0", r"old \.xls workbook")]:
        path.write_bytes(data)
        with pytest.raises(InputError, match=message):
            read_table(path, COLUMNS)
    path.write_bytes(whole)
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_table(path, COLUMNS)
