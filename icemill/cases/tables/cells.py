"""Turns a column's cells into SI values."""

import re
from collections.abc import Iterable

from icemill.cases.tables.grid import UNCALCULATED, Cell, text_of
from icemill.cases.units import Kind, UnitError, unit_factor
from icemill.cases.units.figures import MAX_LENGTH, NUMBER, decimal_mark, finite, quoted, tidy, value_of

_BLANK = re.compile(r"[-–—−]{0,3}")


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
