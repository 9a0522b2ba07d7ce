"""A document as PDF. The Typst template is fixed, and reads every word of the document from JSON, as data."""

import json
import logging
import math
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
import typst
from matplotlib.font_manager import findSystemFonts, fontManager
from matplotlib.ft2font import FT2Font

from icemill.errors import ComputationError
from icemill.report.document import Document, Picture
from icemill.results.base import Basis
from icemill.views.parts import History
from icemill.views.tables import TextTable
from icemill.views.words import legible

OWN_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"

_LOG = logging.getLogger(__name__)
_MOST_LETTERS_SHOWN = 10
# In characters: the width of a table, what a cell's margins take, and the longest word that is kept in one piece.
_LINE, _MARGINS, _LONGEST_WORD = 122, 3, 24
# A table of up to this many lines stays on one page.
_MOST_LINES_UNBROKEN = 14


def render_pdf(document: Document) -> bytes:
    """The contents of the PDF file. Its fonts come with Typst and Matplotlib; the system's serve for other scripts."""
    with tempfile.TemporaryDirectory(prefix="icemill-") as name:
        folder = Path(name)
        sections = []
        for place, (title, blocks) in enumerate(document.sections.items()):
            printed = (block for block in blocks if not isinstance(block, History))
            data = [_data(block, folder / f"{place}-{index}.svg") for index, block in enumerate(printed)]
            sections.append({"title": title, "blocks": data})
        content = _legible(vars(document.cover) | {"sections": sections})
        (folder / "document.json").write_text(json.dumps(content), encoding="ascii")
        main = folder / "report.typ"
        main.write_bytes((files("icemill.report") / "templates" / main.name).read_bytes())
        try:
            return typst.compile(str(main), root=name, font_paths=[str(OWN_FONTS)])
        except RuntimeError as error:
            raise ComputationError(f"The PDF could not be typeset: {error}") from error


def _data(block: Any, figure_file: Path) -> dict[str, Any]:
    kind = {"kind": type(block).__name__}
    if isinstance(block, Picture):
        figure_file.write_bytes(block.svg)
        return kind | {"caption": block.caption, "file": figure_file.name}
    return kind | asdict(block) | (_layout(block) if isinstance(block, TextTable) else {})


def _legible(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _legible(item) for key, item in content.items()}
    if isinstance(content, tuple | list):
        return [_legible(item) for item in content]
    return legible(content) if isinstance(content, str) else content


def _layout(table: TextTable) -> dict[str, Any]:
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


def _widths(table: TextTable) -> Sequence[float]:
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


def find_fonts_for(basis: Basis) -> None:
    """Show Matplotlib the fonts that the case's names need, as it never notices new ones. Warn if there is none."""
    text = basis.case_name + "".join(str(setting.value) for setting in basis.case.values())
    needed = _lacking({letter for letter in text if letter.isprintable()}, str(OWN_FONTS / "DejaVuSans.ttf"))
    missing, known = set(needed), {font.fname for font in fontManager.ttflist}
    for font in sorted(findSystemFonts()) if needed else ():
        with suppress(OSError, RuntimeError):
            lacking = _lacking(needed, font)
            missing &= lacking
            if lacking != needed and font not in known:
                fontManager.addfont(font)
    if missing:
        _LOG.warning(
            "Warning: no installed font has %s, so the PDF and the figures show boxes for such letters. "
            "Install a font that has them, such as Noto Sans CJK, and write the report again.",
            " ".join(sorted(missing)[:_MOST_LETTERS_SHOWN]),
        )


def _lacking(letters: set[str], font_file: str) -> set[str]:
    font = FT2Font(font_file)
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
