"""Typesetting: how tables and formulas break, and letters that no font has."""

import io
import re

from pypdf import PdfReader

from icemill.report import pdf
from icemill.report.document import Document
from icemill.results.base import Basis
from icemill.views.parts import Calculation, Cover, Fact, Paragraph, blocks
from icemill.views.tables import REPORT, Column, Table, TextRow


def pages_of(*parts):
    sections = {"First": [], "Second": list(blocks(parts, REPORT))}
    content = pdf.render_pdf(Document(Cover("Title", "Subject", (), "Footer"), sections))
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages[1:]]


def test_a_long_table_repeats_its_headings_and_leaves_no_stray_row():
    def lines(count):
        pages = pages_of(Table("Long", range(count), (Column("Name", "line {}".format), Column("Value", int))))
        assert all("Name Value" in page for page in pages)
        return [page.count("line ") for page in pages]

    full = lines(100)[0]
    assert lines(full + 1) == [full - 2, 3]


def test_a_formula_never_breaks_within_a_number():
    formula = "Q = " + "·".join(["H^1.125"] * 40)
    (page,) = pages_of(Calculation("Sheet", "Clause", (TextRow((formula, "1 kN", "")),)))
    assert len(re.findall(r"H\^1\.125", page)) == 40


def test_notes_longer_than_a_page_and_control_characters_are_kept():
    notes = "\n".join(f"note {at};" for at in range(150))
    text = "".join(pages_of(Fact("Notes", notes), Paragraph("bell\a " + "x" * 400)))
    assert re.findall(r"note (\d+);", text) == [str(at) for at in range(150)]
    assert "bell\\x07" in text and text.count("x") == 401


def test_letters_that_no_font_has_are_warned_of(monkeypatch):
    told = []
    monkeypatch.setattr(pdf, "findSystemFonts", list)
    monkeypatch.setattr(pdf._LOG, "warning", lambda text, letters: told.append(letters))
    pdf.find_fonts_for(Basis(case_name="Ледокол Ω"))
    pdf.find_fonts_for(Basis(case_name="Ледокол 船"))
    assert told == ["船"]
