"""The rows of a maker's table, each with one inertia and one stiffness however they were stated."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from icemill.cases.importers.maker_columns import FLEXIBILITY, INERTIA, STIFFNESS
from icemill.cases.tables import Figures
from icemill.cases.tables.headings import is_unit, split_brackets
from icemill.cases.text import Warn
from icemill.cases.units import Kind
from icemill.errors import InputError

MAX_MAKER_ROWS = 5000
_AGREEMENT = 0.02  # between two columns that were each rounded for print
_DECISIVE_KINDS = (Kind.INERTIA, Kind.GD2, Kind.STIFFNESS, Kind.FLEXIBILITY, Kind.DAMPING, Kind.SHAFT_SPEED)
_DECISIVE_WORDS = re.compile(r"inertia|stiff|flexib|damp|ratio|speed|gear|teeth|rpm", re.IGNORECASE)


@dataclass(frozen=True)
class MakerRow:
    """One row's filled cells by column name. A stiffness of infinity stands for a flexibility of zero."""

    place: str
    cells: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        return self.cells.get(column)

    @property
    def is_mass(self) -> bool:
        return self["inertia"] is not None

    @property
    def is_elastic(self) -> bool:
        """Whether it gives a spring, by its stiffness or its size, or a viscous damper."""
        if self["stiffness"] is None:
            return bool(self["length"] and self["outer diameter"])
        return bool(0 < self["stiffness"] < math.inf or (self["stiffness"] == 0 and self["spring damping"]))

    @property
    def titles(self) -> list[str]:
        """What the row is called, best first."""
        return [self[column] for column in ("name", "label", "number") if self[column]]

    def fault(self, message: str) -> InputError:
        """An error that names the file and the row."""
        return InputError(f"{self.place}: {message}")


def maker_rows(figures: Figures, warn: Warn) -> list[MakerRow]:
    """Check the table's columns, and give its rows."""
    _check_unread(figures, warn)
    for needed, other in ((INERTIA, "gd2"), (STIFFNESS, FLEXIBILITY.name)):
        by_size = needed is STIFFNESS and "length" in figures.columns
        if needed.name not in figures.columns and other not in figures.columns and not by_size:
            raise InputError(f'{figures.source} needs a column "{needed.example_heading}", or one of {other}.')
    if len(figures.row_numbers) > MAX_MAKER_ROWS:
        raise InputError(f"{figures.source} has more than the limit of {MAX_MAKER_ROWS:,} rows for a shaftline.")
    return list(_rows(figures))


def _check_unread(figures: Figures, warn: Warn) -> None:
    for heading in figures.unread:
        remarks = split_brackets(heading)[1]
        if _DECISIVE_WORDS.search(heading) or any(is_unit(unit, kind) for unit in remarks for kind in _DECISIVE_KINDS):
            raise InputError(
                f'{figures.source}: column "{heading}" is not a known column, yet looks as if it bears on the result. '
                "Head it inertia, gd2, stiffness, flexibility, mass damping, spring damping, gear ratio or "
                "speed ratio, with its unit, or remove it."
            )
        warn(figures.unread_warning(heading))


def _rows(figures: Figures) -> Iterator[MakerRow]:
    for index, number in enumerate(figures.row_numbers):
        cells = {name: values[index] for name, values in figures.columns.items() if values[index] is not None}
        row = MakerRow(f"{figures.source}, row {number}", cells)
        for name, value in cells.items():
            if isinstance(value, float) and value < 0:
                raise row.fault(f"the {name} is negative, {value:g} in SI units. It must be zero or more.")
        if "gd2" in cells:
            _restate(row, "inertia", cells["gd2"] / 4, "a quarter of the GD²")
        if "flexibility" in cells and not (cells["flexibility"] == 0 and "stiffness" in cells):
            stiffness = 1 / cells["flexibility"] if cells["flexibility"] else math.inf
            _restate(row, "stiffness", stiffness, "one over the flexibility")
        yield row


def _restate(row: MakerRow, name: str, value: float, origin: str) -> None:
    stated = row.cells.setdefault(name, value)
    if not math.isclose(stated, value, rel_tol=_AGREEMENT):
        raise row.fault(f"the {name} is {stated:g} in SI units, but {origin} is {value:g}. Correct one, or remove it.")
