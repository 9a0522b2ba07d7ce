"""Every link, name and citation in the manual leads somewhere, and every page and picture can be reached."""

import pkgutil
import re

from icemill.moved import HOMES
from tests.docs.pages import PAGES, ROOT, every_page, prose

PACKAGES = "|".join(path.parent.name for path in ROOT.glob("icemill/*/__init__.py"))


def links(page):
    """The file and the heading of each link within the project."""
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@every_page()
def test_links_lead_to_a_file_and_a_heading(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) <= {target for target, _ in links(PAGES[0])}
    assert set((ROOT / "docs").rglob("*.png")) <= {target for page in PAGES for target, _ in links(page)}


def is_in_place(name):
    """Whether a dotted name imports, and not merely because its module was released."""
    try:
        pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return not any(f"{name}.".startswith(f"{former}.") for former in HOMES)


@every_page()
def test_the_modules_and_files_that_a_page_names_exist(page):
    text = page.read_text(encoding="utf-8")
    names = re.findall(r"(?<![\w./])icemill(?:\.\w+)+", text)
    paths = re.findall(r"(?<![\w./])(?:icemill|tests|benchmarks|docs)/[\w/.-]*[\w/]", prose(page))
    paths += [f"icemill/{path}" for path in re.findall(rf"`((?:{PACKAGES})/[\w/.]*)`", prose(page))]
    lost = [name for name in names if not is_in_place(name)] + [path for path in paths if not (ROOT / path).exists()]
    # Capitals stand for any name, as in results/KIND.py.
    assert [name for name in lost if not re.search(r"/[A-Z]{3}", name)] == []


CITATION = re.compile(r"([A-Z][a-zäö]+)(?: et al\.)?,? \(?((?:19|20)\d\d)\b(?![ .]?(?:\d|k[NWg]|mm|MPa|rpm|times))")
STANDARD = re.compile(r"\b(?:UR [A-Z]|ISO |ASTM E|EN |NR)\d+")


def test_the_bibliography_has_every_source_that_is_cited():
    """By the last name before a year, which one entry must hold with that year, or by a standard's number."""
    bibliography = ROOT / "docs/bibliography.md"
    entries = re.split(r"^#+ ", bibliography.read_text(encoding="utf-8"), flags=re.MULTILINE)
    files = {*PAGES, *(ROOT / "icemill").rglob("*.py"), *(ROOT / "icemill").rglob("*.toml")} - {bibliography}
    text = "\n".join(file.read_text(encoding="utf-8") for file in files)
    cited = {*CITATION.findall(text), *((number,) for number in STANDARD.findall(text))}
    assert {("Malmberg", "1983"), ("UR M68",)} <= cited
    assert {words for words in cited if not any(all(word in entry for word in words) for entry in entries)} == set()
