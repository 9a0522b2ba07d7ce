"""The renderers: CSV that a spreadsheet opens as it was meant, and text that stays text."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from icemill import draw_figures, load_result
from icemill.report import document
from icemill.report.html import render_html
from icemill.report.pdf import render_pdf
from icemill.views import modes, open_water
from icemill.views.parts import Cover, Figure, select
from icemill.views.render import as_text, csv_bytes, csv_files, view_of
from icemill.views.tables import REPORT, Column, Table, decimals
from tests.views.reading import Page, csv_table


def test_formulas_stay_text_and_numbers_stay_exact():
    names = ["=1+1", " @SUM(A1)", "-x", "+x", 'вал, "1"\n2']
    content = csv_bytes({"=name": names, "torque [N*m]": np.array([-0.1 - 0.2, 1e-30, np.nan, np.inf, 2])})
    assert content.startswith(b"\xef\xbb\xbf")
    with io.StringIO(content.decode("utf-8-sig"), newline="") as stream:
        assert list(csv.reader(stream)) == [
            ["'=name", "torque [N*m]"],
            ["'=1+1", "-0.30000000000000004"],
            ["' @SUM(A1)", "1e-30"],
            ["'-x", ""],
            ["'+x", ""],
            ['вал, "1"\n2', "2.0"],
        ]


def test_columns_of_unequal_length_are_not_cut_silently():
    with pytest.raises(ValueError, match="shorter"):
        csv_bytes({"a": [1, 2], "b": [1]})


def test_tables_align_numbers_and_keep_names_as_text():
    names = Column("Shaft", ["[bold]a[/x] :ship:", "b\x1b[2J", "c" * 200])
    lines = as_text(Table("", (), (names, Column("Q", [5e3, 1234.5e3, None], "kN·m", decimals(1))))).splitlines()
    assert [line[:200].rstrip() for line in lines[2:]] == ["[bold]a[/x] :ship:", "b\\x1b[2J", "c" * 200]
    assert [line[-8:] for line in lines] == ["Q [kN·m]", "────────", "     5.0", "  1234.5", "       –"]


def test_one_declaration_puts_a_new_table_in_every_output(stored, monkeypatch):
    released = modes.view

    def view(result):
        yield released(result)
        columns = Column("Mass", "name"), Column("Own inertia", "inertia", "kg·m²", decimals(2))
        yield Table("Own inertias", result.masses, columns, file="inertias")

    monkeypatch.setattr(modes, "view", view)
    monkeypatch.setattr(document, "draw_figures", lambda _: {})
    result = stored["approval"].modes
    rows = [[mass.name, f"{mass.inertia:.2f}"] for mass in result.masses]
    section = document.compose(stored["approval"]).sections["Mass-elastic system and modes"]
    report = document.Document(Cover("Title", "Subject", (), "Footer"), {"Modes": section})
    for html in (result._repr_html_(), render_html(report).decode()):
        table = Page(html).tables[-1]
        assert (table["th"], table["rows"]) == (["Mass", "Own inertia [kg·m²]"], rows)
    for text in (
        str(result),
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(render_pdf(report))).pages),
    ):
        assert " ".join(cell for row in rows for cell in row) in " ".join(text.split())
    inertias = csv_table(csv_files(result)["inertias.csv"])["Own inertia [kg·m²]"]
    assert list(map(float, inertias)) == [mass.inertia for mass in result.masses]


def test_a_notebook_shows_a_users_text_as_text(stored):
    name = "<script>alert(1)</script> & <b>$x$</b>"
    result = stored["transit"]
    springs = {name: next(iter(result.springs.values()))}
    page = Page(
        replace(result, basis=replace(result.basis, case_name=name), springs=springs, warnings=(name,))._repr_html_()
    )
    assert page.text.count(name) == 3
    assert not page.tags & {"script", "b"}


def test_every_kind_of_result_shows_names_as_text_and_has_a_short_repr(stored):
    name = "<b>[red]$x$ &amp; #y</b>"
    for result in stored.values():
        marked = replace(result, basis=replace(result.basis, case_name=name), warnings=(name,))
        page = Page(marked._repr_html_())
        assert page.text.count(name) == str(marked).count(name) > 0, result.kind
        assert "b" not in page.tags, result.kind
        assert len(repr(marked).splitlines()) <= 24, result.kind


def test_printing_a_result_gives_the_commands_summary_and_the_warnings(cli, monkeypatch):
    monkeypatch.setattr("icemill.plots.catalogue.figure_files", lambda results: {})
    printed = cli("modes", "icebreaker").stdout.partition("\n\nFiles in")[0]
    result = load_result("icebreaker-modes")
    assert str(replace(result, warnings=())) == printed
    assert str(replace(result, warnings=("Take care.",))) == f"{printed}\n\nWarnings\n  Take care."


@pytest.mark.parametrize(
    "kind", ["modes", "loads", "torsion", "checks", "blade", "transit", "sizing", "spectrum", "sweep"]
)
def test_every_figure_has_a_caption_in_its_view(stored, kind):
    result = stored[kind]
    view = view_of(result), open_water.view(result.open_water) if kind == "torsion" else ()
    assert (
        set()
        < draw_figures([result]).keys()
        <= {part.name for part in select(view, REPORT) if isinstance(part, Figure)}
    )
