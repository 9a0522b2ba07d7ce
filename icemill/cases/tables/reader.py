"""Reads the wanted columns of a table into SI values."""

import re
import unicodedata
import warnings
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from icemill.cases.tables.cells import (
    RAISED_MARK,
    Scale,
    decimal_marks,
    is_blank,
    is_figure,
    is_gap,
    read_figure,
    unmarked,
)
from icemill.cases.tables.columns import IGNORE, Column
from icemill.cases.tables.grid import UNCALCULATED, Cell, Grid, Row, text_of
from icemill.cases.tables.headings import Heading, heading_factor, is_unit, recognise, split_brackets
from icemill.cases.tables.layout import Header, count_unit_rows, has_figures, remarks_in, split_body
from icemill.cases.tables.opening import open_tables
from icemill.cases.tables.rivals import FileColumn, settled
from icemill.cases.text import Warn
from icemill.cases.units import Kind, UnitError
from icemill.cases.units.numbers import MAX_LENGTH, quoted
from icemill.cases.units.qualifiers import datum_shift
from icemill.errors import InputError

_MAX_FAULTS = 8
_MARK_AFTER_NAME = re.compile(rf"(?<=.)\s*{RAISED_MARK}$")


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
    rows: Sequence[Row] = ()
    places: dict[str, int] = field(default_factory=dict)
    """Where each column stands in the rows."""

    def written(self, name: str, index: int) -> str:
        """A cell as the file has it."""
        return text_of(self.rows[index].at(self.places[name]))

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
    return read_tables(path, columns, sheet=sheet, encoding=encoding, others=others, warn=warn)[0]


def read_tables(
    path: str | Path,
    columns: Sequence[Column],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    others: Kind | None = None,
    completes: Callable[[set[str], set[str]], bool] = lambda main, other: False,
    warn: Warn = warnings.warn,
) -> list[FileTable]:
    """The main table of a file, and then each other that `completes` it, going by the names of their columns."""
    main, further = open_tables(Path(path), columns, sheet, encoding, warn)
    wanted, known = [main], _names(main[1])
    for grid, header in further:
        is_below = grid.rows[0].number > main[1].row.number
        if header and completes(known, _names(header)):
            wanted.append((grid, header))
        elif is_below or (header and header.score[1] > 1 and any(map(has_figures, grid.rows[header.last_index + 1 :]))):
            warn(
                f"{grid.source}: rows {grid.rows[0].number} to {grid.rows[-1].number} are another table, which was not "
                f"used. The one with its headings in row {main[1].row.number} was."
            )
    found = {
        heading.column.heading for _, header in wanted for heading in header.headings.values() if heading.is_chosen
    }
    for column in columns:
        if column.heading and column.heading not in found:
            raise InputError(
                f"{main[0].source} has no heading {quoted(column.heading)}, which the case names under columns. "
                + _listed_headings(main[1].row)
            )
    return [_read(grid, header, columns, others, warn) for grid, header in wanted]


def _names(header: Header) -> set[str]:
    return {heading.column.name for heading in header.headings.values()}


def _read(grid: Grid, header: Header, columns: Sequence[Column], others: Kind | None, warn: Warn) -> FileTable:
    further = _other_headings(header, others) if others else {}
    below = grid.rows[header.last_index + 1 :]
    unit_rows = below[: count_unit_rows(below, header.headings | further)]
    below = below[len(unit_rows) :]
    headings = {
        index: recognise(heading.text, columns, remarks_in(unit_rows, index) or _percent(below, index)) or heading
        for index, heading in header.headings.items()
    }
    headings = dict(sorted(headings.items(), key=lambda entry: columns.index(entry[1].column))) | further
    used = _in_use(headings)
    _check_required(grid.source, header, used, columns)
    numeric = [index for index, heading in used.items() if heading.column.kind]
    top = (*grid.rows[header.first_index : header.last_index + 1], *unit_rows)
    body = split_body(grid.filled_down(below), top, numeric or list(used))
    if not body.figures:
        raise InputError(f"{grid.source} has headings in row {header.row.number}, but no figures below them.")
    for row in body.doubtful[:_MAX_FAULTS]:
        title = quoted(" ".join(map(text_of, row.cells)).strip())
        warn(f"{grid.source}, row {row.number}: {title} has no figures, and was passed over as a title.")
    if body.figures[0].number == below[0].number and body.figures[1:]:
        _check_sub_headings(grid.source, below[0], used)
    _check_alignment(grid, header.row, body.figures, numeric)
    unread = _unread(header.row, unit_rows, body.figures, headings)
    place = f"{grid.source}, row {header.row.number}"
    candidates = _read_columns(grid, used, unit_rows, body.figures, numeric)
    read = {name: settled(found, unread, body.figures, place, warn) for name, found in candidates.items()}
    prose = (*grid.rows[: header.last_index + 1], *unit_rows, *body.notes)
    return FileTable(
        source=grid.source,
        columns={name: column.values for name, column in read.items()},
        row_numbers=tuple(row.number for row in body.figures),
        unread=unread,
        prose="\n".join(" ".join(map(text_of, row.cells)) for row in prose),
        rows=body.figures,
        places={name: column.place for name, column in read.items()},
    )


def _percent(rows: Sequence[Row], index: int) -> list[str]:
    """The unit of a column whose cells say that they are per cent."""
    return ["%"] if any(str(row.at(index)).endswith("%") for row in rows[:100]) else []


def _other_headings(header: Header, kind: Kind) -> dict[int, Heading]:
    headings = {}
    for index, text in enumerate(map(text_of, header.row.cells)):
        if text and index not in header.headings:
            name, remarks = split_brackets(text)
            headings[index] = Heading(text, Column(name, kind, required=False), remarks)
    return headings


def _in_use(headings: dict[int, Heading]) -> dict[int, Heading]:
    """Without those that the case ignores, or has chosen another in place of."""
    chosen = {heading.column.name for heading in headings.values() if heading.is_chosen}
    return {
        index: heading
        for index, heading in headings.items()
        if heading.column.name != IGNORE and (heading.is_chosen or heading.column.name not in chosen)
    }


def _check_required(source: str, header: Header, headings: dict[int, Heading], columns: Sequence[Column]) -> None:
    seen = {heading.column.name for heading in headings.values()}
    if missing := [column for column in columns if column.required and column.name not in seen]:
        unknown = [text_of(cell) for at, cell in enumerate(header.row.cells) if cell != "" and at not in headings]
        raise InputError(
            f"{source} has no column {' or '.join(quoted(column.example_heading) for column in missing)}. "
            f"{_listed_headings(header.row)} If it is one of these, say so beside the file's name: "
            f"{missing[0].choice(*unknown if len(unknown) == 1 else ())}."
        )


def _check_sub_headings(source: str, row: Row, headings: dict[int, Heading]) -> None:
    """Refuse a row of words right below the headings, as the part of them that it is."""
    for index, heading in () if has_figures(row) else headings.items():
        cell, column = row.at(index), heading.column
        if column.kind and not is_gap(cell) and _worded(cell, column) is None and not is_unit(str(cell), column.kind):
            raise InputError(
                f"{source}, row {row.number}: {quoted(str(cell))} under {quoted(heading.text)} is not a number, a unit "
                f"or a known sub-heading. If it is part of the heading, name the whole in the case, as in "
                f"{column.choice(f'{heading.text} {cell}')}."
            )


def _listed_headings(row: Row) -> str:
    return f"Its headings, in row {row.number}, are {', '.join(quoted(text_of(cell)) for cell in row.cells[:20])}."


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
) -> dict[str, list[FileColumn]]:
    marks = {index: decimal_marks(row.at(index) for row in body) for index in numeric}
    table_marks = set().union(*marks.values())
    # Where semicolons separate the cells, a point may well separate thousands.
    fallback = "" if grid.separator == ";" or len(table_marks) > 1 else None
    columns: dict[str, list[FileColumn]] = {}
    faults: list[str] = []
    for index, heading in headings.items():
        decimal = _only(marks.get(index, set())) or fallback
        try:
            values = _read_column(index, heading, unit_rows, body, decimal, _only(table_marks))
            columns.setdefault(heading.column.name, []).append(FileColumn(index, heading, values))
        except UnitError as error:
            faults.append(f"{grid.source}, column {quoted(heading.text)}{error}")
    if faults:
        raise InputError("\n".join(faults[:_MAX_FAULTS]))
    return columns


def _read_column(
    index: int, heading: Heading, unit_rows: Sequence[Row], body: Sequence[Row], decimal: str | None, table_mark: str
) -> tuple[Any, ...]:
    column, kind, place = heading.column, heading.column.kind, ""
    values: list[float | str | None] = []
    try:
        scale, remarks = Scale(None), remarks_in(unit_rows, index)
        if kind:
            scale = Scale(heading_factor(heading, kind, remarks), datum_shift(" ".join([heading.text, *remarks]), kind))
        for row in body:
            cell, place = row.at(index), f", row {row.number}"
            if column.carried and values and (is_blank(cell) or cell in ('"', "〃")):
                values.append(values[-1])
            elif is_gap(cell) if column.has_gaps else is_blank(cell):
                if column.required and not column.has_gaps:
                    raise UnitError("The cell is empty. Fill it, or remove the row.")
                values.append(None)
            elif (value := _worded(cell, column)) is not None:
                values.append(value)
            elif kind or cell == UNCALCULATED:
                values.append(read_figure(cell, kind or Kind.NUMBER, scale, decimal, table_mark))
            else:
                name = text_of(cell)
                values.append(unicodedata.normalize("NFC", _MARK_AFTER_NAME.sub("", name)))
    except UnitError as error:
        raise UnitError(f"{place}: {error}") from None
    return tuple(values)


def _worded(cell: Cell, column: Column) -> float | None:
    return column.worded(unmarked(cell[:MAX_LENGTH])) if column.worded and isinstance(cell, str) else None


def _unread(header: Row, unit_rows: Sequence[Row], body: Sequence[Row], known: Collection[int]) -> tuple[str, ...]:
    unread = []
    for index in range(max(len(row.cells) for row in body)):
        if index in known or not any(is_figure(row.at(index)) for row in body):
            continue
        counts_rows = any(all(text_of(row.at(index)) == str(n) for n, row in enumerate(body, at)) for at in (0, 1))
        if not (counts_rows and index == 0):
            units = "".join(f" [{text_of(row.at(index)).strip('[]')}]" for row in unit_rows if row.at(index))
            unread.append((text_of(header.at(index)) or f"no. {index + 1}") + units)
    return tuple(unread)


def _only(marks: set[str]) -> str:
    return next(iter(marks)) if len(marks) == 1 else ""
