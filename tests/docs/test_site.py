"""The site has every page and every public name."""

import re

import pytest

import icemill
from docs.site import __main__ as site
from docs.site import formulas, reference
from tests.docs.pages import PAGES, ROOT


def test_every_page_has_a_place_in_the_navigation():
    front = site.front_page(PAGES[0].read_text(encoding="utf-8"))
    listed = re.findall(r"^.+ <(.+)>$", front, re.MULTILINE)
    assert sorted(ROOT / "docs" / f"{page}.md" for page in listed) == PAGES[1:]


def test_the_reference_has_each_public_name_once():
    text = "".join(reference.reference_pages().values())
    entries = re.findall(r"^\.\. auto(?:function|class|data):: icemill\.(.+)$", text, re.MULTILINE)
    assert len(entries) == len(set(entries))
    assert set(icemill.__all__) - set(entries) == {"__version__"}
    assert {"rules.propeller_loads.max_ice_torque", "models.propeller.advance_ratio"} <= set(entries)


@pytest.mark.parametrize(
    ("plain", "typeset"),
    [
        ("0.8 σ_0.2.", "0.8 σ<subscript>0.2</subscript>."),
        ("D^2.6 √t", "D<superscript>2.6</superscript> √t"),
        ("e^(−0.07 α(0.8)))", "e<superscript>−0.07 α(0.8)</superscript>)"),
        ("L^c_eb (1)", "L<superscript>c<subscript>eb</subscript></superscript> (1)"),
    ],
)
def test_a_formula_keeps_its_meaning_when_it_is_typeset(plain, typeset):
    assert "".join(map(str, formulas.typeset(plain))) == typeset


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_the_built_site_gives_units_and_loads_nothing_from_elsewhere(tmp_path):
    built = site.build(tmp_path)
    pages = {page.relative_to(built).as_posix(): page.read_text(encoding="utf-8") for page in built.rglob("*.html")}
    words = {name: " ".join(re.sub(r"<.+?>", "", html).split()) for name, html in pages.items()}
    assert "min_ship_speed float m/s" in words["api/results.html"]
    assert re.search(r"stiffness.{0,200}N·m/rad", words["api/cases.html"])
    assert re.search(r"nominal_speed \(float\) – .{0,80}rad/s", words["api/rules.propeller_loads.html"])
    assert "backward, forward (float) – F_b and F_f, in N." in words["api/rules.propeller_loads.html"]
    assert "inertia (float) – J, in kg·m²." in words["api/models.shaftline.html"]
    assert [name for name, html in pages.items() if re.search(r'<(?:script|link|img)[^>]+="(?:https?:)?//', html)] == []
