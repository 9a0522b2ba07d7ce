"""The files of one whole report, read back as their readers would."""

import csv
import os
import re
import shutil

import numpy as np
import pytest
from matplotlib.text import Text
from pypdf import PdfReader
from pytest import approx

from icemill.plots.catalogue import draw_figures

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
QUIET_BROWSER = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET_BROWSER += ["--disable-component-update", "--disable-sync"]


def squeezed(text):
    """Without white space, as a line may break anywhere."""
    return "".join(text.split())


@pytest.fixture(scope="module")
def pdf(built):
    return PdfReader(built.folder / "report.pdf")


@pytest.fixture(scope="module")
def pages(pdf):
    """The text of the first pages. Reading the later ones, which are full of curves, is slow."""
    return [page.extract_text() for page in pdf.pages[:7]]


def test_the_pdf_opens_on_the_q_peak_of_the_torsion_command(built, pages, cli):
    torsion = cli("torsion", built.case, "--json").json
    first = " ".join(pages[0].split())
    assert float(re.search(r"Governing Q_peak ([\d.]+) kN·m", first)[1]) * 1e3 == approx(
        torsion["governing"]["q_peak"], rel=5e-4
    )
    for name, spring in torsion["springs"].items():
        printed = re.search(rf"{re.escape(name)} [\d.]+ ([\d.]+) \w+/\d ([\d.]+) ", first)
        assert [float(text) * 1e3 for text in printed.groups()] == approx(
            [spring["q_peak"], spring["q_amax"]], rel=5e-4
        )
    assert torsion["case_hash"] in squeezed("".join(pages))


def test_the_pdf_has_page_numbers_contents_and_no_bitmap(built, pdf, pages):
    assert all(f"Page {place} of {len(pdf.pages)}" in text for place, text in enumerate(pages, 1))
    contents = next(text for text in pages if "Contents" in text)
    sections = [entry for entry in pdf.outline if not isinstance(entry, list)]
    assert len(sections) == 12
    for section in sections:
        title = section.title.lstrip("0123456789 ")
        assert re.search(rf"{re.escape(title)}[ .\u2060]*{pdf.get_destination_page_number(section) + 1}\n", contents)
    assert not re.search(rb"/Subtype\s*/Image", (built.folder / "report.pdf").read_bytes())


def test_users_text_is_printed_as_typed(built, pages):
    printed = squeezed("".join(pages))
    for text in built.texts.values():
        assert squeezed(text.replace("破冰船", "")) in printed


def test_users_text_labels_figures_as_typed(built):
    labels = draw_figures([built.result.modes])["mass-elastic"].findobj(Text)
    for key in ("name", "mass", "spring"):
        holders = [label for label in labels if built.texts[key] in label.get_text()]
        assert holders and not any(label.get_parse_math() for label in holders)


def test_no_csv_cell_is_a_formula(built):
    cells = set()
    for path in built.folder.glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells.update(*csv.reader(file))
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]
    assert {text.removeprefix("'") for text in cells} >= set(built.texts.values())


def test_the_real_suite_is_appended(built):
    html = (built.folder / "report.html").read_text("utf-8")
    assert len(built.result.verification.comparisons) > 20
    assert "comparisons agree." in html and "Convergence of the governing run" in html


@pytest.fixture(scope="module")
def browser():
    executable = os.environ.get("ICEMILL_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        pytest.skip("The HTML report was NOT tested in a browser: no Chromium or Chrome on PATH or in ICEMILL_BROWSER.")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET_BROWSER)


def test_in_a_browser_a_history_zooms_and_gives_its_peak_with_no_error_and_no_network(built, browser):
    page, requests, complaints = browser.new_page(viewport={"width": 1300, "height": 900}), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    address = (built.folder / "report.html").as_uri()
    page.goto(address)

    torsion = built.result.torsion
    run, spring = torsion.histories[0], torsion.governing.spring
    assert spring == built.texts["spring"]
    peak_time = run.time[np.abs(run.spring_torques[spring]).argmax()]
    history = page.locator("figure.history").first
    canvas = history.locator("canvas").first
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()

    def view():
        return [float(text) for text in history.locator(".range").inner_text().removesuffix(" s").split(" to ")]

    def point_at(time):
        start, end = view()
        left, right = box["x"] + 64, box["x"] + box["width"] - 12
        page.mouse.move(left + (right - left) * (time - start) / (end - start), box["y"] + box["height"] / 2)

    whole, picture = view(), canvas.evaluate("canvas => canvas.toDataURL()")
    assert whole == approx(run.time[[0, -1]], rel=1e-5)
    point_at(peak_time - 0.1)
    page.mouse.down()
    point_at(peak_time + 0.1)
    page.mouse.up()
    assert view() == approx([peak_time - 0.1, peak_time + 0.1], abs=0.005)
    page.mouse.move(0, 0)
    assert canvas.evaluate("canvas => canvas.toDataURL()") != picture

    point_at(peak_time)
    value, unit, _, time, _ = history.locator("label", has_text=spring).locator("output").inner_text().split()
    assert (float(value) * 1e3, unit) == (approx(torsion.governing.q_peak, rel=2e-3), "kN·m")
    assert float(time) == approx(peak_time, abs=0.002)
    history.get_by_role("button", name="Show all").click()
    assert view() == whole

    shown = page.locator("main").inner_text()
    assert all(text in shown for text in built.texts.values())
    assert page.title().endswith(built.texts["name"]) and page.evaluate("window.hacked") is None
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth > 0).length") == shown.count(
        "\nFigure "
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 1300
    assert ([url for url in requests if not url.startswith("data:")], complaints) == ([address], [])
