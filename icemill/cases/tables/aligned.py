"""Columns that are lined up with spaces, as in a printed report, where only its place tells a cell's column."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from icemill.cases.tables.cells import is_figure
from icemill.cases.tables.grid import WORD, WORDS, Grid, Row
from icemill.cases.tables.layout import LABELLED_NOTE, Header, has_figures

Span = tuple[int, int]

_ANY_WORD = re.compile(r"\S+")
_MAX_WIDTH = 1000  # characters; no page is wider


def by_position(grid: Grid, header: Header) -> tuple[Row, ...] | None:
    """The rows with each cell under its heading. None if they do not line up beyond doubt, or need no placing."""
    width, below = len(header.row.cells), grid.rows[header.last_index + 1 :]
    uneven = (row for row in grid.rows[max(header.first_index - 1, 0) :] if len(row.cells) != width)
    if not any(row.cells[1:] or _is_data(row, grid.lines[row.number - 1]) for row in uneven):
        return None
    lines = {row.number: grid.lines[row.number - 1].expandtabs() for row in grid.rows}
    cell = WORD if grid.separator == " " else WORDS
    heads = [found.span() for found in cell.finditer(lines[header.row.number])][-width:]
    figures = {row.number for row in below if _is_data(row, lines[row.number])}
    is_split_so = tuple(lines[header.row.number][slice(*head)] for head in heads) == grid.rows[header.first_index].cells
    if not figures or not is_split_so or max(len(lines[number].rstrip()) for number in figures) > _MAX_WIDTH:
        return None
    numeric = {at for at, heading in header.headings.items() if heading.column.kind}
    blocks = _blocks([lines[number] for number in figures])
    openings = {found.start() for number in figures for found in WORDS.finditer(lines[number])}
    if (owners := _owners(blocks, heads, openings)) is None:
        return None
    starts, extents = [start for start, _ in blocks], list(heads)
    for (start, end), owner in zip(blocks, owners, strict=True):
        extents[owner] = min(start, extents[owner][0]), max(end, extents[owner][1])
    placed = []
    for row in grid.rows:
        line = lines[row.number]
        if row.number not in figures:
            placed.append(row if row.number == header.row.number else _placed_words(row, line, cell, extents))
            continue
        spans: dict[int, Span] = {}
        for word in _ANY_WORD.finditer(line):
            owner = owners[bisect_right(starts, word.start()) - 1]
            if owner in spans and owner in numeric and (word.start() - spans[owner][1] > 1 or grid.separator == " "):
                return None
            spans[owner] = spans.get(owner, word.span())[0], word.end()
        placed.append(Row(row.number, tuple(line[slice(*spans.get(at, (0, 0)))] for at in range(max(spans) + 1))))
    return tuple(placed)


def _is_data(row: Row, line: str) -> bool:
    """A line in one piece is prose, unless it is a lone figure, or has several and ends in one."""
    if LABELLED_NOTE.match(line.lstrip()):
        return False
    if row.cells[1:]:
        return has_figures(row)
    words = line.split()
    return is_figure(words[-1]) and (not words[1:] or any(map(is_figure, words[:-1])))


def _blocks(lines: Sequence[str]) -> list[Span]:
    """The stretches between the gutters that run through all lines."""
    inked = bytearray(max(map(len, lines)))
    for start, end in {word.span() for line in lines for word in _ANY_WORD.finditer(line)}:
        inked[start:end] = b"x" * (end - start)
    return [block.span() for block in re.finditer(b"x+", inked)]


def _under(span: Span, heads: Sequence[Span]) -> list[int]:
    return [at for at, (start, end) in enumerate(heads) if start < span[1] and span[0] < end]


def _owners(blocks: Sequence[Span], heads: Sequence[Span], openings: set[int]) -> list[int] | None:
    """The heading of each block: the one above it, or that of the cell it continues, or else a free one beside it.

    `openings` are the places at which some line has text after a wide gap.
    """
    above = [_under(block, heads) for block in blocks]
    taken = {at for found in above for at in found}
    owners: list[int] = []
    for (start, end), found in zip(blocks, above, strict=True):
        if not found and owners and openings.isdisjoint(range(start, end)):
            found = owners[-1:]
        elif not found:
            right = bisect_right(heads, (start, start))
            found = [at for at in (right - 1, right) if 0 <= at < len(heads) and at not in taken]
            taken.update(found)
        if len(found) != 1:
            return None
        owners += found
    return owners


def _placed_words(row: Row, line: str, cell: re.Pattern[str], extents: Sequence[Span]) -> Row:
    """A row of units or of further headings in its columns. A title or a note, which fits none, stays in one piece."""
    cells: dict[int, str] = {}
    for found in cell.finditer(line):
        under = _under(found.span(), extents)
        if len(under) != 1 or under[0] in cells or LABELLED_NOTE.match(line.lstrip()):
            whole = line.strip()
            return row if any(map(is_figure, row.cells)) else Row(row.number, (whole,))
        cells[under[0]] = found[0]
    return Row(row.number, tuple(cells.get(at, "") for at in range(max(cells) + 1)))
