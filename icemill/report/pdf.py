"""A document as PDF. The Typst template is fixed, and reads every word of the document from JSON, as data."""

import json
import math
import tempfile
from collections.abc import Sequence
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

import typst

from icemill.errors import ComputationError
from icemill.report.document import Block, Document, History, Picture, Table, legible
from icemill.report.fonts import OWN_FONTS

# In characters: the width of a table, what a cell's margins take, and the longest word that is kept in one piece.
_LINE, _MARGINS, _LONGEST_WORD = 122, 3, 24
# A table of up to this many lines stays on one page.
_MOST_LINES_UNBROKEN = 14


def render_pdf(document: Document) -> bytes:
    """The contents of the PDF file. Its fonts come with Typst and Matplotlib; the system's serve for other scripts."""
    with tempfile.TemporaryDirectory(prefix="icemill-") as name:
        folder = Path(name)
        sections = [
            {
                "title": section.title,
                "blocks": [
                    _data(block, folder / f"{place}-{index}.svg")
                    for index, block in enumerate(section.blocks)
                    if not isinstance(block, History)
                ],
            }
            for place, section in enumerate(document.sections)
        ]
        content = _legible(vars(document) | {"sections": sections})
        (folder / "document.json").write_text(json.dumps(content), encoding="ascii")
        main = folder / "report.typ"
        main.write_bytes((files("icemill.report") / "templates" / main.name).read_bytes())
        try:
            return typst.compile(str(main), root=name, font_paths=[str(OWN_FONTS)])
        except RuntimeError as error:
            raise ComputationError(f"The PDF could not be typeset: {error}") from error


def _data(block: Block, figure_file: Path) -> dict[str, Any]:
    if isinstance(block, Picture):
        figure_file.write_bytes(block.svg)
        return {"kind": block.kind, "caption": block.caption, "file": figure_file.name}
    return {"kind": block.kind, **asdict(block), **(_layout(block) if isinstance(block, Table) else {})}


def _legible(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _legible(item) for key, item in content.items()}
    if isinstance(content, tuple | list):
        return [_legible(item) for item in content]
    return legible(content) if isinstance(content, str) else content


def _layout(table: Table) -> dict[str, Any]:
    widths = table.widths or _widths(table)
    scale = _LINE / sum(widths)
    lines = [
        max(
            sum(math.ceil(len(line) / max(scale * width - _MARGINS, 1)) or 1 for line in cell.split("\n"))
            for cell, width in zip(row.cells, widths, strict=False)
        )
        for row in table.rows
    ]
    return {"widths": widths, "lines": lines, "breakable": sum(lines) > _MOST_LINES_UNBROKEN}


def _widths(table: Table) -> Sequence[float]:
    """Each column has room for its longest word. What is left goes, a character at a time, where most lines wrap."""
    if not table.headings:
        return [1.0, 2.4][: len(table.numeric)]
    columns = list(zip(table.headings, *(row.cells for row in table.rows), strict=True))
    widths = [_longest_word(column) for column in columns]
    lengths = [[len(line) for cell in column for line in cell.split("\n")] for column in columns]
    for _ in range(int(_LINE - sum(widths)) - _MARGINS * len(widths)):
        gains = [sum(n for n in ns if n > width) / width**2 for ns, width in zip(lengths, widths, strict=True)]
        if not any(gains):
            break
        widths[gains.index(max(gains))] += 1
    return [width + _MARGINS for width in widths]


def _longest_word(cells: Sequence[str]) -> float:
    """Headings are bold, and so wider."""
    heading, *rest = (max(map(len, cell.split()), default=0) for cell in cells)
    return min(max(1.2 * heading, 1, *rest), _LONGEST_WORD)
