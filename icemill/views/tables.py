"""A table, declared once: its rows, and for each column a label, where its values come from, and their unit."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from enum import Flag, StrEnum, auto
from functools import partial
from itertools import zip_longest
from typing import Any

from icemill.results.base import unit_of
from icemill.views.units import MISSING, convert, is_scaled, number


class Output(Flag):
    """Where a part of a view appears. The summary is what a terminal, ``print`` and a notebook show."""

    SUMMARY = auto()
    REPORT = auto()
    CSV = auto()


class Tone(StrEnum):
    """Of a banner, a paragraph or a row. Words always say the same, so that colour is never the only sign."""

    GOOD = auto()
    BAD = auto()
    DOUBTFUL = auto()
    STRONG = auto()
    QUIET = auto()
    MARKED = auto()


SUMMARY, REPORT, CSV = Output.SUMMARY, Output.REPORT, Output.CSV
ON_PAGE, EVERYWHERE = SUMMARY | REPORT, SUMMARY | REPORT | CSV

Form = Callable[[Any, str], str]
"""Turns an SI value and a display unit into the text of a cell."""

_NUMBER = re.compile(r"[-+−]?(\d+\.?\d*(e[-+]?\d+)?|∞)(°| \S+)?")
_UNIT_IN_HEADING = re.compile(r"\[(.*)\]$")


def plainly(value: Any, unit: str) -> str:
    """Text and counts as they are, and other numbers with the unit's usual rounding."""
    return number(value, unit) if value is None or isinstance(value, float) or unit else str(value)


def decimals(count: int) -> Form:
    """A number with so many decimals."""
    return partial(number, decimals=count)


def digits(count: int) -> Form:
    """A number with so many significant digits."""
    return partial(number, digits=count)


@dataclass(frozen=True, eq=False)
class Column:
    """One quantity of a table.

    Args:
        label: The heading, without the unit.
        source: A row's attribute by its dotted name, a function of the row, or all the values. None leaves it out.
        unit: What the SI values are shown in. If it is a function of the row, CSV has them in SI.
        form, brief: How a value is written on a page, and how in the summary if that differs.
        csv: The whole CSV heading, if it is not the label and the unit. The values are in the unit that it names.
        outputs: Where the column appears, if not wherever its table does.
    """

    label: str
    source: str | Callable[[Any], Any] | Iterable[Any] | None
    unit: str | Callable[[Any], str] = ""
    form: Form = plainly
    _: KW_ONLY
    brief: Form | None = None
    csv: str = ""
    outputs: Output = EVERYWHERE

    def heading(self, shared_unit: str = "") -> str:
        """The label with its unit, unless the table's caption states that."""
        if callable(self.unit) or self.unit in ("", "1", shared_unit):
            return self.label
        return f"{self.label} [{self.unit}]" if self.label else self.unit

    def values(self, rows: Sequence[Any]) -> Any:
        """In SI. A dotted name gives None where a link of it is None."""
        if isinstance(self.source, str):
            values = list(rows)
            for name in self.source.split("."):
                values = [None if value is None else getattr(value, name) for value in values]
            return values
        return [self.source(row) for row in rows] if callable(self.source) else self.source

    def cells(self, rows: Sequence[Any], output: Output) -> list[str]:
        """As text."""
        form = self.brief if self.brief and output is SUMMARY else self.form
        if callable(self.unit):
            return [form(value, self.unit(row)) for value, row in zip(self.values(rows), rows, strict=True)]
        return [form(value, self.unit) for value in self.values(rows)]

    def numbers(self, rows: Sequence[Any]) -> Any:
        """Unrounded, in the unit of the CSV heading."""
        named = _UNIT_IN_HEADING.search(self.csv)
        unit, values = named[1] if named else "" if self.csv else self.unit, self.values(rows)
        if callable(unit) or not is_scaled(unit):
            return values
        if isinstance(values, list):
            return [None if value is None else convert(value, unit) for value in values]
        return convert(values, unit)


@dataclass(frozen=True)
class TextRow:
    """With too few cells for its table, the last one spans the rest."""

    cells: tuple[str, ...]
    tone: str = ""


@dataclass(frozen=True)
class TextTable:
    """A table as one output shows it: rows under headings, or with none a list of facts.

    ``numeric`` says which columns are set to the right. ``widths`` are the columns' shares of a report's line, for
    tables that should look alike. Without them the contents decide.
    """

    caption: str
    headings: tuple[str, ...]
    rows: tuple[TextRow, ...]
    numeric: tuple[bool, ...]
    widths: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Table:
    """A table for every output. One with no rows is left out, and on a page so is a column with nothing in it.

    Args:
        caption: What the report says that it is.
        rows: The records that the columns read. None are needed by columns that hold their own values.
        columns: From left to right.
        file: The stem of its CSV file. Without one it has no CSV.
        outputs: Where it appears.
        titled: Whether the summary prints the caption too.
        shared_unit: A unit that the caption states, and the summary's headings then leave out.
        tone: A row's tone.
        group: The line that the report sets above each run of rows for which it is the same.
        summary_rows, summary_note: The places of the rows that the summary shows, if not all, and its word on the rest.
        widths: The columns' shares of a report's line, if the contents are not to decide.
        even_empty: Whether its CSV file is written when it has no rows.
    """

    caption: str
    rows: Sequence[Any]
    columns: Sequence[Column]
    _: KW_ONLY
    file: str = ""
    outputs: Output = EVERYWHERE
    titled: bool = False
    shared_unit: str = ""
    tone: Callable[[Any], str] | None = None
    group: Callable[[Any], str] | None = None
    summary_rows: Sequence[int] | None = None
    summary_note: str = ""
    widths: tuple[float, ...] = ()
    even_empty: bool = False

    def as_numbers(self) -> dict[str, Any]:
        """Each CSV heading with its column, or nothing if there is no file to write."""
        columns = {one.csv or one.heading(): one.numbers(self.rows) for one in self._columns(CSV)} if self.file else {}
        return columns if self.even_empty or any(map(len, columns.values())) else {}

    def as_text(self, output: Output) -> TextTable | None:
        """What the summary or the report prints, or None if that has no rows."""
        columns, in_report = self._columns(output), output is REPORT
        lines = list(zip_longest(*(column.cells(self.rows, output) for column in columns), fillvalue=""))
        places = range(len(lines)) if in_report or self.summary_rows is None else self.summary_rows
        if not places:
            return None
        cells = [{lines[place][at] for place in places} - {"", MISSING} for at in range(len(columns))]
        kept = [at for at, texts in enumerate(cells) if texts or at == 0 or self.widths]
        rows, group = [], ""
        for place in places:
            if in_report and self.group and group != (group := self.group(self.rows[place])):
                rows.append(TextRow((group,), Tone.STRONG))
            tone = self.tone(self.rows[place]) if self.tone else ""
            rows.append(TextRow(tuple(lines[place][at] for at in kept), tone))
        headings = tuple(columns[at].heading("" if in_report else self.shared_unit) for at in kept)
        numeric = [all(map(_NUMBER.fullmatch, cells[at])) for at in kept]
        # The report stretches a table across the page, where a first column set to the right would float.
        numeric[0] &= not in_report or headings.count(headings[0]) > 1
        caption = self.caption.removesuffix(":") if in_report else self.caption if self.titled else ""
        return TextTable(caption, headings if any(headings) else (), tuple(rows), tuple(numeric), self.widths)

    def _columns(self, output: Output) -> list[Column]:
        return [column for column in self.columns if output in column.outputs and column.source is not None]


def csv_table(file: str, rows: Sequence[Any], columns: Sequence[Column], *, even_empty: bool = False) -> Table:
    """A table that is only a CSV file."""
    return Table("", rows, columns, file=file, outputs=CSV, even_empty=even_empty)


def field_columns(record: Any, *names: str) -> list[Column]:
    """A column in SI to each field of a record, or to those named, under the field's own name."""
    return [Column(item.name, item.name, unit_of(item)) for item in fields(record) if item.name in names or not names]


def array_columns(record: Any, *names: str, **labels: str) -> list[Column]:
    """A column in SI to each of these arrays of a record, under its name in words unless ``labels`` has another."""
    units = {item.name: unit_of(item) for item in fields(record)}
    return [Column(labels.get(name, name.replace("_", " ")), getattr(record, name), units[name]) for name in names]


class Row:
    """A record with more attributes, such as its name in a dict, for columns to read."""

    def __init__(self, record: Any, /, **more: Any) -> None:
        vars(self).update(more, _record=record)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._record, name)


def named(records: Mapping[str, Any], **more: Any) -> list[Row]:
    """A row to each record of a dict, with its key as ``name``."""
    return [Row(record, name=name, **more) for name, record in records.items()]


def points(record: Any, *arrays: str) -> list[Row]:
    """A row to each place in these arrays of a record, in which each is one value. ``number`` counts from 1."""
    values = zip(*(getattr(record, name) for name in arrays), strict=True)
    return [Row(record, number=at, **dict(zip(arrays, point, strict=True))) for at, point in enumerate(values, 1)]
