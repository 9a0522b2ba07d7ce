"""A result's view laid out as a document, apart from any format, with its figures drawn."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from icemill.plots.catalogue import draw_figures
from icemill.plots.style import figure_bytes
from icemill.results.approval import ApprovalResult
from icemill.results.base import Record
from icemill.views.parts import Block, Cover, Figure, Section, blocks
from icemill.views.render import view_of
from icemill.views.tables import REPORT

if TYPE_CHECKING:
    import matplotlib.figure

# Matplotlib draws text as outlines and repeats it in comments, where a control character would spoil the XML.
_UNDRAWN = re.compile(rb"<!--.*?-->|<metadata>.*?</metadata>|<!DOCTYPE.*?>", re.DOTALL)
_OUTLINE = re.compile(rb' d="[^"]*"')
_SURPLUS_DIGITS = re.compile(rb"(?<=\.\d\d)\d+")


class Picture(Record, kw_only=False):
    """A vector figure."""

    caption: str
    svg: bytes


class Document(Record, kw_only=False):
    """Each section's blocks by its title. The first section stands under the cover's title, before the contents."""

    cover: Cover
    sections: dict[str, list[Block | Picture]]


def compose(result: ApprovalResult) -> Document:
    """The whole report. It prints what the result holds, and works nothing out."""
    parts = list(blocks(view_of(result), REPORT))
    sections: dict[str, list[Block | Picture]] = {}
    figures: dict[int, dict[str, matplotlib.figure.Figure]] = {}
    for section in (part for part in parts if isinstance(part, Section)):
        # Two sections may share a study, whose figures are drawn once.
        if id(section.study) not in figures:
            figures[id(section.study)] = draw_figures([section.study]) if section.study else {}
        sections[section.title] = list(_with_pictures(section, figures[id(section.study)]))
    return Document(next(part for part in parts if isinstance(part, Cover)), sections)


def _with_pictures(section: Section, figures: dict[str, "matplotlib.figure.Figure"]) -> Iterator[Block | Picture]:
    for block in blocks(section.parts, REPORT):
        if not isinstance(block, Figure):
            yield block
        elif block.name in figures:
            svg = _UNDRAWN.sub(b"", figure_bytes(figures.pop(block.name), "svg"))
            # A hundredth of a point is finer than print, and halves the size of a long history.
            svg = _OUTLINE.sub(lambda found: _SURPLUS_DIGITS.sub(b"", found[0]).replace(b" \n", b""), svg)
            yield Picture(block.caption, svg)
