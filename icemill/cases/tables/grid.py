"""The cells of a text file or an Excel workbook, before anything is known of their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from icemill.cases.units import Kind, UnitError, unit_factor
from icemill.cases.units.numbers import MAX_LENGTH, NUMBER, decimal_mark, finite, quoted, tidy, value_of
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

_WORD = re.compile(r"\S+(?: [\[(][^\])]{0,60}[\])])?")
_WORDS = re.compile(r"\S+(?: \S+)*")
_LAST_EXCEL_ROW = 2**20
_FILLED_ROW = re.compile(rb"</(?:v|is)>.*?(?:</row>|\Z)", re.DOTALL)
_BLANK = re.compile(r"[-–—−]{0,3}")


class Row(NamedTuple):
    """A row that is not empty, numbered as an editor or a spreadsheet shows it."""

    number: int
    cells: tuple[Cell, ...]

    def at(self, index: int) -> Cell:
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


def is_workbook(data: bytes, source: str) -> bool:
    """Whether a file is a workbook, judged by its contents, as names often mislead."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old .xls workbook, or has a password. Save it as plain .xlsx or as CSV.")
    return data.startswith(b"PK\x03\x04")


class Workbook:
    """The sheets of an .xlsx or .xlsm file, read row by row."""

    def __init__(self, data: bytes, source: str) -> None:
        import openpyxl

        self._source = source
        with self._guarded():
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                _check_size(archive, source)
            self._values, self._formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
                for values in (True, False)
            )

    def sheet_names(self, wanted: str | None) -> list[str]:
        """The sheet called `wanted`, in any letter case, or else all that are visible."""
        sheets = self._values.worksheets
        if wanted is None:
            return [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        found = [sheet.title for sheet in sheets if sheet.title.strip().casefold() == wanted.strip().casefold()]
        if not found:
            names = ", ".join(f'"{sheet.title}"' for sheet in sheets)
            raise InputError(f'{self._source} has no sheet "{wanted}". Its sheets are {names}.')
        return found

    def rows(self, name: str) -> Iterator[tuple[int, list[Cell]]]:
        sheets: list[Any] = [self._values[name], self._formulas[name]]
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs store a wrong size, which would cut the table short
        values, formulas = (enumerate(sheet.iter_rows(), 1) for sheet in sheets)
        for _ in range(_LAST_EXCEL_ROW):
            with self._guarded():
                number, row = next(values, (0, ()))
                cells = [_content(cell) for cell in row]
                # A formula with no saved value looks empty. Only then is the sheet's second reading needed.
                if any(cell.value is None and cell.data_type == "n" and hasattr(cell, "row") for cell in row):
                    written = next(cells for at, cells in formulas if at == number)
                    for index, (cell, formula) in enumerate(zip(row, written, strict=True)):
                        if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                            cells[index] = UNCALCULATED
            if not number:
                return
            yield number, cells

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """A damaged workbook fails in openpyxl, zipfile, zlib or the XML parser, with almost any exception."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"{self._source} is damaged or is not an Excel workbook. Save it again as .xlsx or as CSV."
            ) from error


def _check_size(archive: zipfile.ZipFile, source: str) -> None:
    """Count the marks that end rows and values. That is far quicker than reading the cells."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. "
            "Copy the table to a workbook of its own."
        )
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            sheet = archive.read(name)
            if sum(1 for _ in _FILLED_ROW.finditer(sheet)) > MAX_ROWS:
                raise past_limit(f"A sheet of {source}", MAX_ROWS, "rows")
            if sheet.count(b"</v>") + sheet.count(b"</is>") > MAX_CELLS:
                raise past_limit(f"A sheet of {source}", MAX_CELLS, "cells")


def _content(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return f"the date {value}" if cell.is_date else str(value).strip()
    # A cell shown as 5 % holds 0.05, and must not be divided again under a heading in per cent.
    number_format = cell.number_format
    if "%" in number_format and not any(literal in number_format for literal in ("\\%", '%"')):
        return f"{value * 100:.14e} %"
    return float(value)


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or has the dash that makers print in an empty one."""
    return isinstance(cell, str) and bool(_BLANK.fullmatch(cell))


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    numbers = (NUMBER.match(tidy(cell[:MAX_LENGTH])) for cell in cells if isinstance(cell, str))
    return {mark for number in numbers if number and (mark := decimal_mark(number))}


def read_figure(cell: Cell, kind: Kind, factor: float | None, decimal: str | None, table_mark: str = "") -> float:
    """The SI value of a cell, which may carry its own unit. Raises UnitError.

    `decimal` is as for `value_of`. Where it is silent, `table_mark`, the other columns' decimal mark, is enough to read
    that same mark as a decimal, but not to read the other as a thousands separator.
    """
    unit = ""
    if cell == UNCALCULATED:
        raise UnitError("The formula has no saved value. Open the workbook in a spreadsheet program and save it.")
    if isinstance(cell, str):
        plain = tidy(cell) if len(cell) <= MAX_LENGTH else ""
        number = NUMBER.match(plain)
        if number is None:
            raise UnitError(f"{quoted(cell)} is not a number. Write it like 1250.5 or 1.2e6.")
        if table_mark and not decimal:
            decimal = table_mark if table_mark in number["digits"] else ""
        value, unit = value_of(number, decimal), plain[number.end() :].strip()
    else:
        value = cell
    if unit:
        try:
            factor = unit_factor(unit, kind)
        except UnitError:
            raise UnitError(f"{quoted(text_of(cell))} is not {kind.noun}. Leave only the number in the cell.") from None
    if factor is None:
        raise UnitError(f'{text_of(cell)} has no unit. Put it in the heading, as in "[{kind.example_unit}]".')
    return finite(value * factor, text_of(cell))
