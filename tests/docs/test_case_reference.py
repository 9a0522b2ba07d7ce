"""The generated case-file reference."""

from pathlib import Path

from docs.site.case_reference import COMMAND, PAGE, reference_text
from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import keys_of


def every_key(table, prefix=""):
    for key in keys_of(table).values():
        yield from every_key(key.table, f"{prefix}{key.name}.") if key.table else [(prefix + key.name, key)]


def test_the_page_is_that_of_today_s_schema():
    is_current = (Path(__file__).parents[2] / PAGE).read_text("utf-8") == reference_text()
    assert is_current, f"{PAGE} is out of date. Run `{COMMAND}` in the repository's root."


def test_every_key_is_described_and_read_by_one_of_our_readers():
    assert [name for name, key in every_key(Case) if not key.field.description or not key.reader] == []


def test_defaults_and_bounds_are_in_the_units_that_people_use():
    page = reference_text()
    assert "| `strength` | a pressure or stress, more than 0 | 2.1 MPa |" in page
    assert "| `keel_angle` | an angle, more than 0, less than 90 deg | *required* |" in page
