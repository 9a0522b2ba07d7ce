"""A file's cells before anything is known of their meaning, and the limits on their number."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from icemill.errors import InputError

MAX_ROWS = 100_000
MAX_COLUMNS = 256
MAX_CELLS = 1_000_000
HEADER_SEARCH_ROWS = 100

Cell = str | float
"""Trimmed text, or a number that a workbook stores as one. An empty cell is ""."""

UNCALCULATED = "\0uncalculated"
"""Stands for a formula whose value was not saved. No file's text holds a NUL."""


class Row(NamedTuple):
    """A row that is not empty, numbered as an editor or a spreadsheet shows it."""

    number: int
    cells: tuple[Cell, ...]

    def at(self, index: int) -> Cell:
        """The cell in one column."""
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows of a text file or of one sheet. `source` names it in messages; a sheet has no `separator`."""

    source: str
    rows: tuple[Row, ...]
    separator: str = ""


def collect(rows: Iterable[tuple[int, Sequence[Cell]]], source: str) -> tuple[Row, ...]:
    """Keep the rows that hold something, and stop as soon as a limit is passed."""
    kept: list[Row] = []
    count = 0
    for number, cells in rows:
        width = len(cells)
        while width and cells[width - 1] == "":
            width -= 1
        if not width:
            continue
        count += width
        kept.append(Row(number, tuple(cells[:width])))
        for size, limit, what in (
            (len(kept), MAX_ROWS, "rows"),
            (width, MAX_COLUMNS, "columns"),
            (count, MAX_CELLS, "cells"),
        ):
            if size > limit:
                raise past_limit(source, limit, what)
    return tuple(kept)


def past_limit(source: str, limit: int, what: str) -> InputError:
    """The refusal of a table that is too large."""
    return InputError(f"{source} has more than the limit of {limit:,} {what}. Keep only what the case needs.")


def text_of(cell: Cell) -> str:
    """A cell as text on one line, so that the number 3 can name a mass."""
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"
