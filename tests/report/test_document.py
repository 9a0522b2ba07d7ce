"""What the sections say. Figures are left undrawn, as they take most of a report's time."""

import math
import re
from dataclasses import replace

import pytest
from matplotlib.ft2font import FT2Font
from pytest import approx

from icemill import load_case, load_result
from icemill.report import document
from icemill.report.document import compose
from icemill.report.html import render_html
from icemill.report.pdf import OWN_FONTS
from icemill.views.parts import Calculation
from icemill.views.sizing import margin_in_words
from icemill.views.tables import TextTable


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    monkeypatch.setattr(document, "draw_figures", lambda _: {})


def blocks(result, kind, title=""):
    sections = (section for name, section in compose(result).sections.items() if title in name)
    return [block for section in sections for block in section if isinstance(block, kind)]


def rows(result, title):
    return [row.cells for table in blocks(result, TextTable, title) for row in table.rows]


def redo(formula, known):
    """A printed formula with printed numbers, or None if it is in words or sums over a table."""
    text = formula.rpartition(" = ")[2]
    symbols = "|".join(map(re.escape, sorted(known, key=len, reverse=True)))
    text = re.sub(rf"(?<![\w.])({symbols})(?![^\W²³⁴]|\.\d)", lambda found: f"({known[found[0]]!r})", text)
    text = re.sub("[²³⁴⁶]", lambda found: f"**{'²³⁴ ⁶'.index(found[0]) + 2}", re.sub(r"√(\d+)", r"√(\1)", text))
    for printed, python in {"·": "*", "−": "-", "^": "**", "√": "sqrt", "∛": "cbrt"}.items():
        text = text.replace(printed, python)
    try:
        return eval(text, {"sqrt": math.sqrt, "cbrt": math.cbrt, "π": math.pi})
    except (NameError, SyntaxError, TypeError):
        return None


def test_the_numbers_printed_on_a_sheet_give_its_printed_results(approved):
    redone = formulas = 0
    for sheet in blocks(approved, Calculation):
        known = {}
        for row in sheet.rows:
            if len(row.cells) == 1 or row.cells[2].startswith("Utilisation"):
                continue
            formula, printed = row.cells[0], float(row.cells[1].split()[0].rstrip("°"))
            if " = " in formula and known:
                formulas += 1
                if (found := redo(formula, known)) is not None:
                    redone += 1
                    assert found == approx(printed, rel=1e-3), f"{sheet.title}: {formula}"
            known[formula.partition(" = ")[0]] = printed
    assert redone > 200 and redone > 0.7 * formulas


def test_the_verdict_lists_what_the_rules_require_and_icemill_does_not_do(approved):
    listed = " ".join(cells[0] for cells in rows(approved, "Verdict"))
    assert all(item in listed for item in ("finite-element", "stern tube", "toughness", "gear tooth", "crankshaft"))


def test_every_check_points_to_a_sheet_with_its_clause_and_limit(approved):
    sheets = {sheet.title: sheet for sheet in blocks(approved, Calculation, "Component checks")}
    listed = blocks(approved, TextTable, "Component checks")[0].rows
    assert len(listed) == len(sheets) == len(approved.checks.checks)
    for name, value, limit, unit, share, status, label in (row.cells for row in listed):
        sheet = sheets[f"{label}. {name}"]
        assert sheet.clause == str(approved.checks[name].citation) != ""
        assert sheet.rows[-1].cells[1] == f"{value} ≤ {limit} {unit}".strip()
        assert (float(value) / float(limit), status) == (approx(float(share), abs=2e-3), "pass")


def test_the_page_prints_what_the_result_holds_and_works_nothing_out(approved):
    q_max = replace(approved.loads.loads["q_max"], number=123.456, value=123456.0)
    changed = replace(approved, loads=replace(approved.loads, loads=approved.loads.loads | {"q_max": q_max}))
    assert ("Design ice torque Q_max", "123.5 kN·m") in rows(changed, "Verdict")
    sheet = next(sheet for sheet in blocks(changed, Calculation) if sheet.title == q_max.name)
    assert (q_max.formula, "123.456 kN·m", "") in [row.cells for row in sheet.rows]


def test_stored_results_give_the_same_report(approved, tmp_path):
    approved.save(tmp_path / "results.h5")
    assert render_html(compose(load_result(tmp_path))) == render_html(compose(approved))


def test_inputs_are_in_the_cases_terms_with_each_default_marked(approved):
    listed = rows(approved, "Inputs")
    assert {cells[0] for cells in listed if cells[1] == "default"} == {one.key for one in approved.basis.defaults}
    values = {cells[0]: cells[1:3] for cells in listed}
    assert values["components.steering.rate"] == ("given", "9 °/s")
    assert values["components.bearing.0"] == ("given", "name = aft roller bearing; life = 42000 h")
    assert values["propeller.nominal_speed"] == ("given", "205 rpm")


@pytest.mark.parametrize("example", ["rule-loads", "sharp-blade", "thruster-1"])
def test_the_verdict_names_every_finding_and_missing_study(gather, example):
    result = gather(load_case(example))
    verdict = " ".join(" ".join(cells) for cells in rows(result, "Verdict"))
    assert len(result.findings) > 10
    assert all(finding.subject.removeprefix("load: ") in verdict for finding in result.findings)
    assert all(text in verdict for text in (*result.warnings, *(one.why for one in result.not_done.values())))


def test_a_pass_owns_up_to_its_warnings(approved):
    assert compose(approved).sections["Verdict"][0].title == "Passes, with warnings"


def test_a_margin_that_is_not_the_limit_over_the_need_says_why(approved):
    need = replace(approved.sizing.steady.design, overtorque=1.25, margin=0.2)
    assert margin_in_words(approved.sizing, need).endswith("the limit is 1.500")
    assert "1.500 but less at" in margin_in_words(approved.sizing, replace(need, margin=-0.05))


def test_a_margin_in_a_ridge_that_stops_the_ship_says_so(approved):
    ridges = approved.sizing.ridges
    beset = replace(
        ridges, keel_models={name: replace(run, outcome="beset") for name, run in ridges.keel_models.items()}
    )
    stopped = replace(approved, sizing=replace(approved.sizing, ridges=beset))
    margins = [
        dict(cells[:2] for cells in rows(one, "Verdict"))["Motor's margin in the ridges"] for one in (approved, stopped)
    ]
    assert ["before the ship is beset" in margin for margin in margins] == [False, True]


def test_every_letter_of_ours_is_in_a_font_that_pip_installs(approved):
    font = FT2Font(str(OWN_FONTS / "DejaVuSans.ttf"))
    letters = set(render_html(compose(approved)).decode())
    assert [letter for letter in letters if letter.isprintable() and not font.get_char_index(ord(letter))] == []
