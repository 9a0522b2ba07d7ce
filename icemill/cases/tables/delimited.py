"""Splits a text file into cells."""

import csv
import re
from collections.abc import Iterator

from icemill.cases.tables.grid import MAX_ROWS, Cell, past_limit
from icemill.errors import InputError

MAX_LINE_LENGTH = 100_000

# In order of preference, as a comma may also be a decimal mark. The last two are for tables aligned with spaces.
SEPARATORS = (";", "\t", ",", "|", "  ", " ")

_WORD = re.compile(r"\S+(?: [\[(][^\])]{0,60}[\])])?")
_WORDS = re.compile(r"\S+(?: \S+)*")


def trimmed(text: str, source: str) -> str:
    """The text without the empty rows that spreadsheets leave at the end. Refuses at once what is far too large."""
    text = text.rstrip(" \t\n;,")
    if text.count("\n") > 2 * MAX_ROWS:  # leaves room for an empty line after each row
        raise past_limit(source, MAX_ROWS, "rows")
    if max(map(len, text.split("\n"))) > MAX_LINE_LENGTH:
        raise past_limit(source, MAX_LINE_LENGTH, "characters in a line")
    return text


def split_rows(text: str, separator: str, source: str) -> Iterator[tuple[int, list[Cell]]]:
    """Each row's line number and cells."""
    lines = (line[0] for line in re.finditer(r".*\n", text + "\n\n"))
    if separator.strip(" "):
        return _split_quoted(lines, separator, source)
    cell = _WORD if separator == " " else _WORDS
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
