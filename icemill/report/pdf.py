"""A document as PDF. The Typst template is fixed, and reads every word of the document from JSON, as data."""

import json
import tempfile
from collections.abc import Sequence
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
import typst

from icemill.errors import ComputationError
from icemill.report.document import Block, Document, History, Picture, Table, legible

# In characters: the width of a table, what a cell's margins take, and the longest word that is kept in one piece.
_LINE, _MARGINS, _LONGEST_WORD = 122, 3, 24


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
        fonts = [str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")]
        try:
            return typst.compile(str(main), root=name, font_paths=fonts)
        except RuntimeError as error:
            raise ComputationError(f"The PDF could not be typeset: {error}") from error


def _data(block: Block, figure_file: Path) -> dict[str, Any]:
    if isinstance(block, Picture):
        figure_file.write_bytes(block.svg)
        return {"kind": block.kind, "caption": block.caption, "file": figure_file.name}
    return {"kind": block.kind, **asdict(block), **({"widths": _widths(block)} if isinstance(block, Table) else {})}


def _legible(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _legible(item) for key, item in content.items()}
    if isinstance(content, tuple | list):
        return [_legible(item) for item in content]
    return legible(content) if isinstance(content, str) else content


def _widths(table: Table) -> list[float]:
    """Each column's share of the line: room for its longest word, and then for its longest cell as far as that goes."""
    if not table.headings:
        return [1.0, 2.4][: len(table.numeric)]
    columns = list(zip(table.headings, *(row.cells for row in table.rows), strict=True))
    least = [_longest_word(column) + _MARGINS for column in columns]
    most = [max(map(len, column[1:])) + _MARGINS for column in columns]
    wanted = [min(max(high - low, 0), _LINE // 2) for low, high in zip(least, most, strict=True)]
    granted = min(max(_LINE - sum(least), 0) / max(sum(wanted), 1), 1.0)
    return [low + granted * more for low, more in zip(least, wanted, strict=True)]


def _longest_word(cells: Sequence[str]) -> float:
    """Headings are bold, and so wider."""
    heading, *rest = (max(map(len, cell.split()), default=0) for cell in cells)
    return min(max(1.2 * heading, *rest), _LONGEST_WORD)
