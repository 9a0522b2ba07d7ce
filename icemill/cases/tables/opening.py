"""Opens a file at whichever separator or sheet shows the wanted headings, and parts the tables in it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path
from statistics import median_low

from icemill.cases.tables.aligned import by_position
from icemill.cases.tables.cells import is_figure
from icemill.cases.tables.columns import Column
from icemill.cases.tables.grid import (
    HEADER_SEARCH_ROWS,
    MAX_COLUMNS,
    SEPARATORS,
    Cell,
    Grid,
    Row,
    collect,
    past_limit,
    split_rows,
    text_of,
    trimmed,
)
from icemill.cases.tables.layout import HEADING_ROWS, Header, find_header, has_figures, table_starts
from icemill.cases.tables.workbook import Workbook, is_workbook
from icemill.cases.text import Warn, decode, read_bytes
from icemill.cases.units.numbers import quoted
from icemill.errors import InputError

MAX_TABLES = 50
_COMMENT_MARKS = ("#", "##", "%", "%%", "//", "!", ";", "*")

Table = tuple[Grid, Header | None]
"""One table's rows, and its header if it has any known heading."""


def open_tables(
    path: Path, columns: Sequence[Column], sheet: str | None, encoding: str | None, warn: Warn
) -> tuple[tuple[Grid, Header], list[Table]]:
    """The table in a file that has most of the columns, and the others above and below it."""
    grid, header = _open_grid(path, columns, sheet, encoding, warn)
    starts = list(islice(table_starts(grid.rows, columns, header), MAX_TABLES + 1))
    if len(starts) > MAX_TABLES:
        raise past_limit(grid.source, MAX_TABLES, "tables")
    others: list[Table] = []
    for start, end in pairwise(sorted({0, *starts, len(grid.rows)})):
        part = replace(grid, rows=grid.rows[start:end])
        if start == header.first_index:
            # What stands above it is its title, and may hold upper headings that a ragged row hid.
            main = _lined_up(replace(grid, rows=grid.rows[:end]), header, columns)
        elif found := find_header(part.rows[: 4 * HEADING_ROWS], columns, ragged=bool(grid.lines)):
            others.append(_lined_up(part, found, columns))
        else:
            others.append((part, None))
    return main, others


def _lined_up(grid: Grid, header: Header, columns: Sequence[Column]) -> tuple[Grid, Header]:
    """A table in aligned columns, as one whose cells are separated."""
    if grid.lines and (rows := by_position(grid, header)):
        start = max(header.first_index - HEADING_ROWS + 1, 0)
        if found := find_header(rows[start : header.last_index + HEADING_ROWS], columns):
            found = replace(found, first_index=start + found.first_index, last_index=start + found.last_index)
            return Grid(grid.source, rows), found
    return grid, header


def _open_grid(
    path: Path, columns: Sequence[Column], sheet: str | None, encoding: str | None, warn: Warn
) -> tuple[Grid, Header]:
    data = read_bytes(path)
    if is_workbook(data, path.name):
        return _from_workbook(Workbook(data, path.name), path.name, columns, sheet)
    if sheet is not None:
        raise InputError(f'{path.name} is a text file and has no sheet "{sheet}". Leave the sheet out.')
    return _from_text(trimmed(decode(data, path.name, encoding, warn=warn), path.name), path.name, columns)


def _from_text(text: str, source: str, columns: Sequence[Column]) -> tuple[Grid, Header]:
    used = [separator for separator in SEPARATORS if separator in text or separator == SEPARATORS[0]]
    tops = {separator: _top(_until_fault(split_rows(text, separator, source))) for separator in used}
    found = {}
    for separator, rows in tops.items():
        header = find_header(rows, columns, ragged=" " in separator)
        for mend in _MENDS.get(separator, ()):
            if header and (mended := mend(rows, header)):
                rows, header = mended, find_header(mended, columns, ragged=" " in separator)
        if header:
            found[separator] = rows, header
    if not found:
        raise _no_headings(source, tops[SEPARATORS[0]], columns)
    merits = {separator: _merit(separator, *found[separator]) for separator in found}
    # Where wide gaps part the same headings, a single space is one inside a name, however well the counts fit.
    if " " in found and "  " in found and merits["  "][0] and found[" "][1].row == found["  "][1].row:
        del merits[" "]
    separator = max(merits, key=merits.__getitem__)
    top, header = found[separator]
    rows = top + collect(split_rows(text, separator, source), source)[len(top) :]
    return Grid(source, rows, separator, text.split("\n") if " " in separator else ()), header


def _uncommented(rows: Sequence[Row], header: Header) -> tuple[Row, ...]:
    """The rows without the mark that makes a comment of the headings, if there is one. A # may also head numbers."""
    mark = rows[header.first_index].cells[0]
    figures = [row for row in rows[header.last_index + 1 :] if row.cells[0] != mark and has_figures(row)]
    if mark not in _COMMENT_MARKS or not figures:
        return ()
    named = [heading.column for heading in header.headings.values()]
    heads_nothing = 0 in header.headings and named.count(header.headings[0].column) > 1
    numbered = 0 in header.headings and all(text_of(row.cells[0]).isdecimal() for row in figures)
    if not heads_nothing and (numbered or len(figures[0].cells) >= len(header.row.cells)):
        return ()
    marked = {row.number for row in rows[header.first_index :] if row.number < figures[0].number and row.cells[1:]}
    return tuple(
        Row(row.number, row.cells[1:]) if row.number in marked and row.cells[0] == mark else row for row in rows
    )


def _regrouped(rows: Sequence[Row], header: Header) -> tuple[Row, ...]:
    """The rows with the words of each heading together again, if their units then end one heading to a column."""
    row = rows[header.first_index]
    headings = tuple(re.split(r"(?<=[\])]) ", " ".join(map(text_of, row.cells))))
    widths = {len(one.cells) for one in rows[header.last_index + 1 :] if all(map(is_figure, one.cells))}
    if widths != {len(headings)} or len(headings) == len(row.cells):
        return ()
    return tuple(Row(row.number, headings) if one is row else one for one in rows)


_MENDS = {"\t": (_uncommented,), "  ": (_uncommented,), " ": (_uncommented, _regrouped)}


def _merit(separator: str, rows: Sequence[Row], header: Header) -> tuple[int, tuple[int, int], bool, bool]:
    """A separator should part the figures too. Spaces also stand within headings, so they must find more to win."""
    width = len(header.row.cells)
    widths = [len(row.cells) for row in rows[header.last_index + 1 :] if has_figures(row)]
    usual = median_low(widths or [0]) if " " in separator else max(widths, default=0)
    fit = 0 if min(width, usual) < 2 else 1 if " " in separator and usual != width else 2
    return fit, header.score, " " not in separator, width > 1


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
    return Grid(source, collect(book.rows(best), source), merged=book.merged(best)), headers[best]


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
    remedy = f" If its headings are others, say which is which in the case: {wanted[0].choice()}." if rows else ""
    return InputError(
        f"{source} {found}. It needs a row of headings such as {headings}, with the figures below.{remedy}"
    )
