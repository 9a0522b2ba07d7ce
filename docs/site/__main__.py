"""Build the manual as a site, in build/manual: ``python3 dev.py docs``. Any warning is an error.

The pages are plain Markdown, to be read in the repository too. So they are copied to a scratch folder, where they gain
what only Sphinx understands.
"""

import re
import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

from docs.site.reference import reference_pages

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


def toctree(pages, caption=None, hidden=False):
    options = [":maxdepth: 2", ":titlesonly:", *[":hidden:"] * hidden, *[f":caption: {caption}"] * bool(caption)]
    return "\n".join(["", "```{toctree}", *options, "", *pages, "```", ""])


def front_page(readme):
    """The README, whose table of the manual's pages is also the site's navigation."""
    text = readme.replace("](docs/", "](")
    rows = re.findall(r"^\| (.+?) \| (\[.+) \|$", text.partition("## The manual")[2], re.MULTILINE)
    for group, links in rows:
        pages = [f"{title} <{page}>" for title, page in re.findall(r"\[(.+?)\]\((.+?)\.md\)", links)]
        text += toctree(pages, group, hidden=True)
    return text


def with_file_names(text):
    """Show the name of a block that is a file above it."""
    return re.sub(r'^```(\w+) title="(.+)"$', r"```{code-block} \1\n:caption: \2\n", text, flags=re.MULTILINE)


def gather(source):
    """Put the site's sources in this folder."""
    shutil.copytree(ROOT / "docs", source, ignore=shutil.ignore_patterns("site", "__pycache__"))
    shutil.copy(ROOT / "LICENSE", source)
    pages = {path: with_file_names(path.read_text(encoding="utf-8")) for path in source.rglob("*.md")}
    pages[source / "index.md"] = front_page((ROOT / "README.md").read_text(encoding="utf-8"))
    reference = reference_pages()
    pages[source / "api.md"] += toctree(f"api/{name}" for name in reference if "." not in name)
    pages |= {source / "api" / f"{name}.rst": text for name, text in reference.items()}
    for path, text in pages.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")


def build(parent):
    """Build the site afresh inside this folder, and return its own."""
    scratch, site = parent / "manual-sources", parent / "manual"
    for folder in (scratch, site):
        shutil.rmtree(folder, ignore_errors=True)
    gather(scratch / "docs")
    folders = ["--conf-dir", HERE, "--doctree-dir", scratch / "doctrees", scratch / "docs", site]
    if build_main(["--quiet", "--fail-on-warning", *map(str, folders)]):
        sys.exit("The manual has the faults above. Mend them in docs/ or in the docstrings, not in build/.")
    return site


if __name__ == "__main__":
    print("The manual is at", (build(ROOT / "build") / "index.html").as_uri())
