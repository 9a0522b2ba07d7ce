"""Opens a table's file, and picks the separator or the sheet in which the wanted headings appear."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from icemill.cases.tables.delimited import SEPARATORS, split_rows, trimmed
from icemill.cases.tables.grid import HEADER_SEARCH_ROWS, MAX_COLUMNS, Cell, Grid, Row, collect, text_of
from icemill.cases.tables.headings import Column
from icemill.cases.tables.layout import Header, find_header
from icemill.cases.tables.workbook import Workbook, is_workbook
from icemill.cases.text import Warn, decode, read_bytes
from icemill.cases.units.figures import quoted
from icemill.errors import InputError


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
