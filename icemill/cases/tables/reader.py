"""Reads the wanted columns of a table into SI values, from whichever separator or sheet shows their headings."""

import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from icemill.cases.tables.grid import (
    HEADER_SEARCH_ROWS,
    MAX_COLUMNS,
    SEPARATORS,
    UNCALCULATED,
    Cell,
    Grid,
    Row,
    Workbook,
    collect,
    decimal_marks,
    is_blank,
    is_workbook,
    read_figure,
    split_rows,
    text_of,
    trimmed,
)
from icemill.cases.tables.headings import (
    Column,
    Header,
    Heading,
    count_unit_rows,
    find_header,
    heading_factor,
    is_figure,
    recognise,
    remarks_in,
    split_body,
    split_brackets,
)
from icemill.cases.text import Warn, decode, read_bytes
from icemill.cases.units import Kind, UnitError
from icemill.cases.units.numbers import quoted
from icemill.errors import InputError

_MAX_FAULTS = 8


@dataclass(frozen=True)
class FileTable:
    """A table as it was read."""

    source: str
    columns: dict[str, tuple[Any, ...]]
    """SI floats or text by column name, with None in an empty cell."""
    row_numbers: tuple[int, ...]
    unread: tuple[str, ...]
    """The headings of other columns that hold numbers."""
    prose: str
    """The title, the headings and the notes."""

    def unread_warning(self, heading: str) -> str:
        """What to tell the user about a column that was not read."""
        return f"{self.source}: column {quoted(heading)} holds numbers but is not a known column, and was not used."


def read_table(
    path: str | Path,
    columns: Sequence[Column],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    others: Kind | None = None,
    warn: Warn = warnings.warn,
) -> dict[str, tuple[Any, ...]]:
    """Read a CSV or Excel file into SI floats or text by column name. Raises InputError.

    An optional column has None in an empty cell, and is left out if the file lacks it. With `others`, every further
    column is read as that kind, under its own heading without the unit. Otherwise `warn` hears of any with numbers.
    """
    figures = read_figures(path, columns, sheet=sheet, encoding=encoding, others=others, warn=warn)
    for heading in figures.unread:
        warn(figures.unread_warning(heading))
    return figures.columns


def read_figures(
    path: str | Path,
    columns: Sequence[Column],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    others: Kind | None = None,
    warn: Warn = warnings.warn,
) -> FileTable:
    """As `read_table`, with what a caller needs to judge the table and to word its own messages."""
    grid, header = open_grid(Path(path), columns, sheet, encoding, warn)
    further = _other_headings(header, others) if others else {}
    below = grid.rows[header.last_index + 1 :]
    unit_rows = below[: count_unit_rows(below, header.headings | further)]
    headings = {
        index: recognise(heading.text, columns, remarks_in(unit_rows, index)) or heading
        for index, heading in header.headings.items()
    }
    headings = dict(sorted(headings.items(), key=lambda entry: columns.index(entry[1].column))) | further
    _check_headings(grid.source, header.row, headings, columns)
    numeric = [index for index, heading in headings.items() if heading.column.kind]
    body, notes = split_body(below[len(unit_rows) :], header.row, numeric or list(headings))
    if not body:
        raise InputError(f"{grid.source} has headings in row {header.row.number}, but no figures below them.")
    _check_alignment(grid, header.row, body, numeric)
    prose = (*grid.rows[: header.last_index + 1], *unit_rows, *notes)
    return FileTable(
        source=grid.source,
        columns=_read_columns(grid, headings, unit_rows, body, numeric),
        row_numbers=tuple(row.number for row in body),
        unread=_unread(header.row, unit_rows, body, headings),
        prose="\n".join(" ".join(map(text_of, row.cells)) for row in prose),
    )


def _other_headings(header: Header, kind: Kind) -> dict[int, Heading]:
    headings = {}
    for index, text in enumerate(map(text_of, header.row.cells)):
        if text and index not in header.headings:
            name, remarks = split_brackets(text)
            headings[index] = Heading(text, Column(name, kind, required=False), remarks)
    return headings


def _check_headings(source: str, row: Row, headings: dict[int, Heading], columns: Sequence[Column]) -> None:
    seen: dict[str, Heading] = {}
    for heading in headings.values():
        first = seen.setdefault(heading.column.name, heading)
        if first is not heading:
            raise InputError(
                f"{source}, row {row.number}: both {quoted(first.text)} and {quoted(heading.text)} "
                f"give the {heading.column.name}. Remove or rename one of the two columns."
            )
    if missing := [column for column in columns if column.required and column.name not in seen]:
        raise InputError(
            f"{source} has no column {' or '.join(quoted(column.example_heading) for column in missing)}. "
            f"Its headings, in row {row.number}, are {', '.join(quoted(text_of(cell)) for cell in row.cells[:20])}."
        )


def _check_alignment(grid: Grid, header: Row, body: Sequence[Row], numeric: Sequence[int]) -> None:
    """Refuse a row whose figures may stand under the wrong headings."""
    if not grid.separator:
        return
    width = len(header.cells)
    for row in body:
        if not grid.separator.strip(" ") and len(row.cells) != width:
            remedy = "Put a dash in each empty cell, or separate the cells with semicolons."
        elif any(map(is_figure, row.cells[width:])) or (
            grid.separator == "," and any(re.fullmatch(r"0\d\d(\.\d+)?", str(row.at(at))) for at in numeric if at)
        ):
            remedy = "Give every column a heading. If a comma is part of a number or a name, put that cell in quotes."
        else:
            continue
        raise InputError(
            f"{grid.source}, row {row.number}: the cells do not line up with the {width} headings. {remedy}"
        )


def _read_columns(
    grid: Grid, headings: dict[int, Heading], unit_rows: Sequence[Row], body: Sequence[Row], numeric: Sequence[int]
) -> dict[str, tuple[Any, ...]]:
    marks = {index: decimal_marks(row.at(index) for row in body) for index in numeric}
    table_marks = set().union(*marks.values())
    # Where semicolons separate the cells, a point may well separate thousands.
    fallback = "" if grid.separator == ";" or len(table_marks) > 1 else None
    columns: dict[str, tuple[Any, ...]] = {}
    faults: list[str] = []
    for index, heading in headings.items():
        decimal = _only(marks.get(index, set())) or fallback
        try:
            columns[heading.column.name] = _read_column(index, heading, unit_rows, body, decimal, _only(table_marks))
        except UnitError as error:
            faults.append(f"{grid.source}, column {quoted(heading.text)}{error}")
    if faults:
        raise InputError("\n".join(faults[:_MAX_FAULTS]))
    return columns


def _read_column(
    index: int, heading: Heading, unit_rows: Sequence[Row], body: Sequence[Row], decimal: str | None, table_mark: str
) -> tuple[Any, ...]:
    kind, place = heading.column.kind, ""
    values: list[float | str | None] = []
    try:
        factor = heading_factor(heading, kind, remarks_in(unit_rows, index)) if kind else None
        for row in body:
            cell, place = row.at(index), f", row {row.number}"
            if is_blank(cell):
                if heading.column.required:
                    raise UnitError("The cell is empty. Fill it, or remove the row.")
                values.append(None)
            elif kind or cell == UNCALCULATED:
                values.append(read_figure(cell, kind or Kind.NUMBER, factor, decimal, table_mark))
            else:
                values.append(unicodedata.normalize("NFC", text_of(cell)))
    except UnitError as error:
        raise UnitError(f"{place}: {error}") from None
    return tuple(values)


def _unread(
    header: Row, unit_rows: Sequence[Row], body: Sequence[Row], headings: dict[int, Heading]
) -> tuple[str, ...]:
    unread = []
    for index in range(max(len(row.cells) for row in body)):
        if index in headings or not any(is_figure(row.at(index)) for row in body):
            continue
        counts_rows = any(all(text_of(row.at(index)) == str(n) for n, row in enumerate(body, at)) for at in (0, 1))
        if not (counts_rows and index == 0):
            units = "".join(f" [{text_of(row.at(index)).strip('[]')}]" for row in unit_rows if row.at(index))
            unread.append((text_of(header.at(index)) or f"no. {index + 1}") + units)
    return tuple(unread)


def _only(marks: set[str]) -> str:
    return next(iter(marks)) if len(marks) == 1 else ""


def open_grid(
    path: Path, columns: Sequence[Column], sheet: str | None, encoding: str | None, warn: Warn
) -> tuple[Grid, Header]:
    """The cells of the table in a file, and its header."""
    data = read_bytes(path)
    if is_workbook(data, path.name):
        return _from_workbook(Workbook(data, path.name), path.name, columns, sheet)
    if sheet is not None:
        raise InputError(f'{path.name} is a text file and has no sheet "{sheet}". Leave the sheet out.')
    return _from_text(trimmed(decode(data, path.name, encoding, warn=warn), path.name), path.name, columns)


def _from_text(text: str, source: str, columns: Sequence[Column]) -> tuple[Grid, Header]:
    used = [separator for separator in SEPARATORS if separator in text or separator == SEPARATORS[0]]
    tops = {separator: _top(_until_fault(split_rows(text, separator, source))) for separator in used}
    headers = {separator: header for separator, rows in tops.items() if (header := find_header(rows, columns))}
    if not headers:
        raise _no_headings(source, tops[SEPARATORS[0]], columns)
    separator = max(headers, key=lambda separator: _merit(separator, headers[separator]))
    return Grid(source, collect(split_rows(text, separator, source), source), separator), headers[separator]


def _merit(separator: str, header: Header) -> tuple[tuple[int, int], bool, bool]:
    """Spaces also stand within headings, so they must find more columns than any other separator to win."""
    return header.score, " " not in separator, len(header.row.cells) > 1


def _from_workbook(book: Workbook, source: str, columns: Sequence[Column], sheet: str | None) -> tuple[Grid, Header]:
    tops = {name: _top(book.rows(name)) for name in book.sheet_names(sheet)}
    headers = {name: header for name, rows in tops.items() if (header := find_header(rows, columns))}
    if not headers:
        raise _no_headings(source, next(iter(tops.values()), ()), columns)
    best = max(headers, key=lambda name: headers[name].score)
    rivals = [name for name, header in headers.items() if _is_rival(header, headers[best])]
    if len(rivals) > 1:
        names = ", ".join(f'"{name}"' for name in rivals)
        raise InputError(f"{source} has such a table on several sheets: {names}. Name the sheet to read.")
    source = f'{source}, sheet "{best}"'
    return Grid(source, collect(book.rows(best), source)), headers[best]


def _is_rival(header: Header, best: Header) -> bool:
    """A sheet with every required column is a rival, even if another has more optional ones."""
    return header.score[0] == best.score[0] and header.score[1] >= min(2, best.score[1])


def _until_fault(rows: Iterator[tuple[int, list[Cell]]]) -> Iterator[tuple[int, list[Cell]]]:
    """A wrong separator may fail on a text that the right one reads."""
    with suppress(InputError):
        yield from rows


def _top(rows: Iterator[tuple[int, list[Cell]]]) -> tuple[Row, ...]:
    """The rows in which to look for headings."""
    filled = ((number, cells[:MAX_COLUMNS]) for number, cells in rows if any(cell != "" for cell in cells))
    return collect(islice(filled, HEADER_SEARCH_ROWS), "")


def _no_headings(source: str, rows: Sequence[Row], columns: Sequence[Column]) -> InputError:
    wanted = [column for column in columns if column.required] or [column for column in columns if column.kind][:2]
    found = f"begins {quoted(', '.join(map(text_of, rows[0].cells)))}, and has no known heading" if rows else "is empty"
    headings = ", ".join(f'"{column.example_heading}"' for column in wanted)
    return InputError(f"{source} {found}. It needs a row of headings such as {headings}, with the figures below.")
