"""Finds the table among a file's rows: its title, headings, units, figures and notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from icemill.cases.tables.cells import is_blank
from icemill.cases.tables.grid import UNCALCULATED, Cell, Row, text_of
from icemill.cases.tables.headings import Column, Heading, is_unit, recognise, split_brackets
from icemill.cases.units.figures import NUMBER, tidy

_FIGURE = re.compile(r"[-+]? ?[.,]?\d(?![\d.]*\))|[-+]?(?:nan|inf)$|#[A-Z/0]+[!?]?$|the date ", re.IGNORECASE)
_NOTE = re.compile(r"[#*%(]|//|\d\)|(?:note|source|remark|comment|end)s?\b|.*:|\S+ \S+ \S|[-=_]{3}", re.IGNORECASE)
_LABELLED_NOTE = re.compile(r"# |(?:note|source|remark|comment)s? ?\d*:", re.IGNORECASE)
_TOTAL = re.compile(r"(?:(?:grand |sub)?totals?|sum|summe|σ)(?: of)?(?: inertias?| j| gd\^?2)? ?[:=]?", re.IGNORECASE)
_SENTENCE = re.compile(r"\S+ \S+ \S+ \S")


@dataclass(frozen=True)
class Header:
    """The row of headings, the last row it takes up, and the column that each recognised heading names."""

    row: Row
    last_index: int
    headings: dict[int, Heading]

    @property
    def score(self) -> tuple[int, int]:
        """How many required columns, and how many columns of figures, were recognised."""
        columns = {heading.column.name: heading.column for heading in self.headings.values()}.values()
        return sum(column.required for column in columns), sum(column.kind is not None for column in columns)


def find_header(rows: Sequence[Row], columns: Sequence[Column]) -> Header | None:
    """The first of the rows that name most columns. A heading may be broken over two rows."""
    candidates = []
    wordy = [sum(map(is_figure, row.cells)) < len(row.cells) for row in rows]
    for height in (1, 2):
        for index in range(height - 1, len(rows)):
            if not wordy[index] or (height == 2 and any(map(is_figure, rows[index].cells))):
                continue
            row = rows[index] if height == 1 else _stacked(rows[index - 1], rows[index])
            found = {
                at: recognise(cell, columns) for at, cell in enumerate(row.cells) if isinstance(cell, str) and cell
            }
            if headings := {at: heading for at, heading in found.items() if heading}:
                candidates.append(Header(row, index, headings))
    return max(candidates, key=lambda header: header.score, default=None)


def count_unit_rows(rows: Sequence[Row], headings: dict[int, Heading]) -> int:
    """How many of the rows under the headings hold units or symbols."""
    count = 0
    while count < min(2, len(rows) - 1) and _is_unit_row(rows[count], rows[count + 1], headings):
        count += 1
    return count


def remarks_in(unit_rows: Sequence[Row], index: int) -> list[str]:
    """What the rows of units say of one column, inside and outside brackets."""
    parts = (split_brackets(text_of(row.at(index))[:1000]) for row in unit_rows)
    return [remark for outside, inside in parts for remark in (outside, *inside) if remark]


def split_body(rows: Sequence[Row], header: Row, numeric: Sequence[int]) -> tuple[list[Row], list[Row]]:
    """Part the rows of figures from notes, totals and repeated headings.

    A row that could be either counts as figures, so that it is refused and not lost.
    """
    has_figures = [any(is_figure(row.at(index)) for index in numeric) for row in rows]
    last = max((index for index, figures in enumerate(has_figures) if figures), default=-1)
    body: list[Row] = []
    notes: list[Row] = []
    apart = False
    for index, row in enumerate(rows):
        first = text_of(next(cell for cell in row.cells if cell != ""))
        apart = index > last and (apart or (index > 0 and row.number > rows[index - 1].number + 1))
        if all(map(is_blank, row.cells)) or first.startswith("```"):
            continue
        if has_figures[index]:
            is_note = bool(_LABELLED_NOTE.match(first)) or bool(_TOTAL.fullmatch(first))
        else:
            alone = index > last or sum(cell != "" for cell in row.cells) == 1 or first[0] in "#-="
            is_note = apart or row.cells == header.cells or (alone and bool(_NOTE.match(first)))
        (notes if is_note else body).append(row)
    return body, notes


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number, or a failed attempt at one."""
    if not isinstance(cell, str) or cell == UNCALCULATED:
        return True
    text = tidy(cell[:200])
    if not _FIGURE.match(text):
        return False
    number = NUMBER.match(text)
    return not (number and _SENTENCE.match(text[number.end() :].strip()))


def _is_unit_row(row: Row, following: Row, headings: dict[int, Heading]) -> bool:
    evidence = False
    for index, heading in headings.items():
        cell, kind = row.at(index), heading.column.kind
        if kind is None or cell == "":
            continue
        remarks = remarks_in([row], index)
        known = any(is_unit(remark, kind) or heading.column.is_called(remark) for remark in remarks)
        # "1000 kg*m^2" is a scaled unit above bare numbers, and a value among others that have their units.
        if is_figure(cell) and not (known and kind.si_unit and _is_bare(following.at(index))):
            return False
        text = tidy(text_of(cell))
        evidence = evidence or known or text[:1] in ("[", "(") or (text == "-" and not kind.si_unit)
    return evidence


def _is_bare(cell: Cell) -> bool:
    return not isinstance(cell, str) or not cell or bool(NUMBER.fullmatch(tidy(cell[:200])))


def _stacked(upper: Row, lower: Row) -> Row:
    width = max(len(upper.cells), len(lower.cells))
    return Row(upper.number, tuple(f"{text_of(upper.at(at))} {text_of(lower.at(at))}".strip() for at in range(width)))
