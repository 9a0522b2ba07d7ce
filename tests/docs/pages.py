"""The manual's pages and their fenced blocks, found by looking, so that a new page is tested too."""

import re
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^(?:<!-- not run: (.+?) -->\n)?```(\w*)(?: title="(.+?)")?\n((?:.*\n)*?)```$', re.MULTILINE)


class Block(NamedTuple):
    why_not_run: str
    language: str
    title: str
    text: str


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def every_page(slow=()):
    pages = [pytest.param(page, marks=[pytest.mark.slow] * (name_of(page) in slow)) for page in PAGES]
    return pytest.mark.parametrize("page", pages, ids=name_of)


def blocks(text):
    found = [Block(*parts) for parts in BLOCK.findall(text)]
    assert len(re.findall(r"^[ >]*(?:```|~~~)", text, re.MULTILINE)) == 2 * len(found), "A fence was not understood."
    return found


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))
