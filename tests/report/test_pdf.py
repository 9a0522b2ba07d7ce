"""Typesetting: how tables and formulas break, and letters that no font has."""

import io
import re

from pypdf import PdfReader

from icemill.report import fonts
from icemill.report.document import Calculation, Document, Paragraph, Section, facts, row, table
from icemill.report.pdf import render_pdf
from icemill.results.base import Basis


def pages_of(*blocks):
    sections = (Section("First", ()), Section("Second", blocks))
    content = render_pdf(Document(title="Title", subject="Subject", footer="Footer", sections=sections))
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages[1:]]


def test_a_long_table_repeats_its_headings_and_leaves_no_stray_row():
    def lines(count):
        pages = pages_of(*table("Long", ("Name", "Value"), (row(f"line {at}", at) for at in range(count))))
        assert all("Name Value" in page for page in pages)
        return [page.count("line ") for page in pages]

    full = lines(100)[0]
    assert lines(full + 1) == [full - 2, 3]


def test_a_formula_never_breaks_within_a_number():
    formula = "Q = " + "·".join(["H^1.125"] * 40)
    (page,) = pages_of(Calculation("Sheet", "Clause", (row(formula, "1 kN", ""),)))
    assert len(re.findall(r"H\^1\.125", page)) == 40


def test_notes_longer_than_a_page_and_control_characters_are_kept():
    notes = "\n".join(f"note {at};" for at in range(150))
    text = "".join(pages_of(*facts([("Notes", notes)]), Paragraph("bell\a " + "x" * 400)))
    assert re.findall(r"note (\d+);", text) == [str(at) for at in range(150)]
    assert "bell\\x07" in text and text.count("x") == 401


def test_letters_that_no_font_has_are_warned_of(monkeypatch):
    told = []
    monkeypatch.setattr(fonts, "findSystemFonts", list)
    monkeypatch.setattr(fonts._LOG, "warning", lambda text, letters: told.append(letters))
    fonts.find_fonts_for(Basis(case_name="Ледокол Ω"))
    fonts.find_fonts_for(Basis(case_name="Ледокол 船"))
    assert told == ["船"]
