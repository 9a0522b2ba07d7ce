"""What one cell holds: a figure, perhaps with a unit or a footnote's mark, or a sign that there is none."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from icemill.cases.tables.grid import UNCALCULATED, Cell, text_of
from icemill.cases.units import Kind, UnitError, unit_factor
from icemill.cases.units.numbers import MAX_LENGTH, NUMBER, decimal_mark, finite, quoted, tidy, value_of
from icemill.cases.units.qualifiers import datum_shift

_BLANK = re.compile(r"[-–—−]{0,3}|n/a|n\.a\.?", re.IGNORECASE)
_NO_READING = re.compile(
    r"[-+]?nan|#?n/?[av]|n\.?d\.?|null|none|nil|missing|no ?data|gap|#[A-Z/0]+[!?]|[-–—−?*./]+", re.IGNORECASE
)
_FIGURE = re.compile(r"[-+]? ?[.,]?\d(?![\d.]*\))|[-+]?(?:nan|inf)$|#[A-Z/0]+[!?]?$|the date ", re.IGNORECASE)
_SENTENCE = re.compile(r"\S+ \S+ \S+ \S")

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠ"
RAISED_MARK = rf"⁽?[{_RAISED}]{{1,2}}(?:,[{_RAISED}]){{0,3}}[⁾)]?"
PLAIN_MARK = r"[*†‡§]{1,3}\)?|[(\[][1-9a-f*][)\]]|(?<=\s)[1-9a-f]\)"
# Raised after a letter, or after a ten that stands alone, it is a power.
_FOOTNOTE = re.compile(
    rf"^{RAISED_MARK}|(?:{PLAIN_MARK}|(?<=[\d\s%])(?<!^10)(?<![^\d.,]10){RAISED_MARK}|[¹ᵃᵇᶜᵈᵉᶠ]⁾?(?<!⁻¹)|[{_RAISED}]⁾)$"
)


class Scale(NamedTuple):
    """How a column's bare numbers become SI. The factor is None if it has no unit."""

    factor: float | None
    shift: float = 0.0


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or has what makers print in an empty one."""
    return isinstance(cell, str) and bool(_BLANK.fullmatch(cell))


def is_gap(cell: Cell) -> bool:
    """Whether a cell has no reading, in any of the ways in which loggers and spreadsheets say so."""
    return is_blank(cell) or (isinstance(cell, str) and bool(_NO_READING.fullmatch(cell)))


def unmarked(cell: str) -> str:
    """A figure or a word without the mark of a footnote.

    >>> unmarked("5200¹"), unmarked("5200 2)"), unmarked("5.2×10³"), unmarked("52 kgm²")
    ('5200', '5200', '5.2×10³', '52 kgm²')
    """
    is_plain = cell.isascii() and not cell.endswith(("*", ")", "]"))
    return cell if is_plain or len(cell) > MAX_LENGTH else _FOOTNOTE.sub("", cell).strip()


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number, or a failed attempt at one."""
    if not isinstance(cell, str) or cell == UNCALCULATED:
        return True
    text = tidy(unmarked(cell[:MAX_LENGTH]))
    if not _FIGURE.match(text):
        return False
    number = NUMBER.match(text)
    return not (number and _SENTENCE.match(text[number.end() :].strip()))


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    numbers = (NUMBER.match(tidy(cell[:MAX_LENGTH])) for cell in cells if isinstance(cell, str))
    return {mark for number in numbers if number and (mark := decimal_mark(number))}


def read_figure(cell: Cell, kind: Kind, scale: Scale, decimal: str | None, table_mark: str = "") -> float:
    """The SI value of a cell, which may carry its own unit. Raises UnitError.

    `decimal` is as for `value_of`. Where it is silent, `table_mark`, the other columns' decimal mark, is enough to read
    that same mark as a decimal, but not to read the other as a thousands separator.
    """
    unit = ""
    if cell == UNCALCULATED:
        raise UnitError("The formula has no saved value. Open the workbook in a spreadsheet program and save it.")
    if isinstance(cell, str):
        plain = tidy(unmarked(cell)) if len(cell) <= MAX_LENGTH else ""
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
            scale = Scale(unit_factor(unit, kind), datum_shift(unit, kind) or scale.shift)
        except UnitError:
            raise UnitError(f"{quoted(text_of(cell))} is not {kind.noun}. Leave only the number in the cell.") from None
    if scale.factor is None:
        raise UnitError(f'{text_of(cell)} has no unit. Put it in the heading, as in "[{kind.example_unit}]".')
    return finite(value * scale.factor + scale.shift, text_of(cell))
