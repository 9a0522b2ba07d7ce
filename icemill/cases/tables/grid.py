"""The cells of a text file or an Excel workbook, before anything is known of their meaning."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from icemill.errors import InputError

MAX_ROWS = 100_000
MAX_COLUMNS = 256
MAX_CELLS = 1_000_000
MAX_LINE_LENGTH = 100_000
MAX_UNPACKED_BYTES = 50_000_000
HEADER_SEARCH_ROWS = 100

Cell = str | float
"""Trimmed text, or a number that a workbook stores as one. An empty cell is ""."""

UNCALCULATED = "\0uncalculated"
"""Stands for a formula whose value was not saved. No file's text holds a NUL."""

# In order of preference, as a comma may also be a decimal mark. The last two are for tables aligned with spaces.
SEPARATORS = (";", "\t", ",", "|", "  ", " ")

WORD = re.compile(r"\S+(?: [\[(][^\])]{0,60}[\])])?")
WORDS = re.compile(r"\S+(?: \S+)*")


class Row(NamedTuple):
    """A row that is not empty, numbered as an editor or a spreadsheet shows it."""

    number: int
    cells: tuple[Cell, ...]
    merged: frozenset[int] = frozenset()
    """The cells that are part of one in a row above."""

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows of a text file or of one sheet. `source` names it in messages; a sheet has no `separator`."""

    source: str
    rows: tuple[Row, ...]
    separator: str = ""
    lines: Sequence[str] = ()
    """The text, if its columns are aligned with spaces."""
    merged: Mapping[int, Mapping[int, int]] = field(default_factory=dict)
    """The last row of each cell that is merged downward, by its first row and its column."""

    def filled_down(self, rows: Sequence[Row]) -> Sequence[Row]:
        """These rows, with each merged cell repeated in all that it reaches. An empty row stays left out."""
        if not self.merged:
            return rows
        filled, count = [], 0
        reaching: dict[int, tuple[int, Cell]] = {}
        for row in rows:
            reaching = {at: reach for at, reach in reaching.items() if reach[0] >= row.number}
            width = max(len(row.cells), max(reaching, default=0) + 1)
            if (count := count + width) > MAX_CELLS:
                raise past_limit(self.source, MAX_CELLS, "cells")
            cells = tuple(reaching[at][1] if at in reaching else row.at(at) for at in range(width))
            filled.append(Row(row.number, cells, frozenset(reaching)) if reaching else row)
            starting = self.merged.get(row.number, {})
            reaching |= {at: (last, row.at(at)) for at, last in starting.items() if row.at(at) != ""}
        return filled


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
    return InputError(f"{source} has more than the limit of {limit:,} {what}. Keep only what the case needs.")


def text_of(cell: Cell) -> str:
    """A cell as text on one line, so that the number 3 can name a mass."""
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"


def trimmed(text: str, source: str) -> str:
    """The text without the empty rows that spreadsheets leave at the end. Refuses at once what is far too large."""
    text = text.rstrip(" \t\n;,")
    if text.count("\n") > 2 * MAX_ROWS:  # leaves room for an empty line after each row
        raise past_limit(source, MAX_ROWS, "rows")
    if max(map(len, text.split("\n"))) > MAX_LINE_LENGTH:
        raise past_limit(source, MAX_LINE_LENGTH, "characters in a line")
    return text


def split_rows(text: str, separator: str, source: str) -> Iterator[tuple[int, list[Cell]]]:
    lines = (line[0] for line in re.finditer(r".*\n", text + "\n\n"))
    if separator.strip(" "):
        return _split_quoted(lines, separator, source)
    cell = WORD if separator == " " else WORDS
    return ((number, cell.findall(line)) for number, line in enumerate(lines, 1) if line != "\n")


def _split_quoted(lines: Iterator[str], separator: str, source: str) -> Iterator[tuple[int, list[Cell]]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = end = 0
    cells: list[str] = []
    try:
        for cells in reader:
            start, end = end + 1, reader.line_num
            if cells:
                yield start, [cell.strip() for cell in cells]
    except csv.Error:
        raise InputError(f"{source}, row {end + 1}: a cell is too long. Is a closing quotation mark missing?") from None
    # The text was given an empty last line, which only an open quotation can have swallowed.
    if cells:
        raise InputError(f"{source}, row {start}: a quotation mark is never closed. Close it or remove it.")
