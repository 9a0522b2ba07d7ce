"""The rows of a maker's mass-elastic table: its masses, and which two masses each joint lies between."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from icemill.cases.importers.maker_columns import FLEXIBILITY, INERTIA, STIFFNESS
from icemill.cases.tables import FileTable
from icemill.cases.tables.headings import is_unit, split_brackets
from icemill.cases.text import Warn
from icemill.cases.units import Kind
from icemill.errors import InputError

MAX_MAKER_ROWS = 5000
_AGREEMENT = 0.02  # between two columns that were each rounded for print
_MASS_COLUMNS, _SPRING_COLUMNS = {"inertia", "gd2"}, {"stiffness", "flexibility", "length"}
_DECISIVE_KINDS = (Kind.INERTIA, Kind.GD2, Kind.STIFFNESS, Kind.FLEXIBILITY, Kind.DAMPING, Kind.SHAFT_SPEED)
_DECISIVE_WORDS = re.compile(r"inertia|stiff|flexib|damp|ratio|speed|gear|teeth|rpm", re.IGNORECASE)


@dataclass(frozen=True)
class MakerRow:
    """One row's filled cells by column name. A stiffness of infinity stands for a rigid joint."""

    table: FileTable
    index: int
    cells: dict[str, Any]

    @property
    def place(self) -> str:
        return f"{self.table.source}, row {self.table.row_numbers[self.index]}"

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
        return InputError(f"{self.place}: {message}")


def completes(main: set[str], other: set[str]) -> bool:
    """Whether a table with the `other` columns has the masses or the joints that the main one leaves out."""
    if other & _MASS_COLUMNS:
        return not main & _MASS_COLUMNS
    if {"from", "to"} <= other:
        return bool(other & {*_SPRING_COLUMNS, "gear ratio"})
    return bool(other & _SPRING_COLUMNS) and not main & _SPRING_COLUMNS


def maker_rows(tables: Sequence[FileTable], warn: Warn) -> list[MakerRow]:
    """The rows of a table, or those of a table of masses together with its tables of joints."""
    source, columns = tables[0].source, {name for table in tables for name in table.columns}
    for table in tables:
        _check_unread(table, warn)
    for needed, other, enough in ((INERTIA, "gd2", _MASS_COLUMNS), (STIFFNESS, FLEXIBILITY.name, _SPRING_COLUMNS)):
        if not columns & enough:
            raise InputError(
                f'{source} needs a column "{needed.example_heading}", or one of {other}. '
                f"If it has another heading, say so in [shaftline]: {needed.choice()}."
            )
    if sum(len(table.rows) for table in tables) > MAX_MAKER_ROWS:
        raise InputError(f"{source} has more than the limit of {MAX_MAKER_ROWS:,} rows for a shaftline.")
    first, *others = sorted(tables, key=lambda table: not _MASS_COLUMNS & table.columns.keys())
    rows = list(_rows(first))
    for table in others:
        joints = list(_rows(table))
        rows = rows + joints if {"from", "to"} <= table.columns.keys() else _in_turn(rows, joints, warn)
    return rows


def _check_unread(table: FileTable, warn: Warn) -> None:
    for heading in table.unread:
        remarks = split_brackets(heading)[1]
        if _DECISIVE_WORDS.search(heading) or any(is_unit(unit, kind) for unit in remarks for kind in _DECISIVE_KINDS):
            raise InputError(
                f'{table.source}: column "{heading}" is not a known column, yet looks as if it bears on the result. '
                "Say in [shaftline] whether it is the inertia, gd2, stiffness, flexibility, mass_damping, "
                f"spring_damping, gear_ratio or speed_ratio, as in {STIFFNESS.choice(heading)}, "
                f'or leave it out with columns = {{ ignore = "{heading}" }}.'
            )
        warn(table.unread_warning(heading))


def _in_turn(masses: list[MakerRow], joints: list[MakerRow], warn: Warn) -> list[MakerRow]:
    """Joints that do not name their ends, each between two masses in the order of both tables."""
    if len(joints) != len(masses) - 1:
        raise joints[0].fault(
            f'{len(joints)} joints do not fit between {len(masses)} masses. Name their ends, under "from" and "to".'
        )
    warn(f'{joints[0].place}: with no "from" and "to", these joints are taken to lie between the masses in turn.')
    return [masses[0], *(row for pair in zip(joints, masses[1:], strict=True) for row in pair)]


def _own_cells(table: FileTable) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each row's filled cells. Where one mass is merged over two rows, with its springs staggered, none is repeated."""
    was_same_mass = False
    for index, row in enumerate(table.rows):
        cells = {name: values[index] for name, values in table.columns.items() if values[index] is not None}
        merged = {name for name in cells if table.places[name] in row.merged}
        titles = cells.keys() & {"name", "label", "number"}
        is_same_mass = bool(merged & _MASS_COLUMNS and titles and titles <= merged)
        if is_same_mass or was_same_mass:
            cells = {name: value for name, value in cells.items() if name not in merged}
        was_same_mass = is_same_mass
        if cells or not merged:
            yield index, cells


def _rows(table: FileTable) -> Iterator[MakerRow]:
    for index, cells in _own_cells(table):
        row = MakerRow(table, index, cells)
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


@dataclass(frozen=True)
class Joint:
    """Two masses, and the row that says what lies between them."""

    source: str
    target: str
    row: MakerRow


class Masses:
    """The rows that give an inertia, each with a name of its own."""

    def __init__(self, rows: Sequence[MakerRow]) -> None:
        indices = [index for index, row in enumerate(rows) if row.is_mass]
        has_targets = any(row["to"] for row in rows)
        titles = [_title(rows[index], count, has_targets) for count, index in enumerate(indices, 1)]
        repeats = Counter(titles)
        self.name_at: dict[int, str] = {}
        self.rows: dict[str, MakerRow] = {}
        self._called: dict[str, set[str]] = defaultdict(set)
        for count, (index, title) in enumerate(zip(indices, titles, strict=True), 1):
            row = rows[index]
            name = f"{title} ({row['number'] or count})" if repeats[title] > 1 else title
            if name in self.rows or (repeats[title] > 1 and not row["number"] and (row["to"] or row["from"])):
                raise row.fault(f'"{title}" has an inertia in another row too. Give it once, or use another name.')
            self.name_at[index], self.rows[name] = name, row
            for called in (name, title, *row.titles):
                self._called[called.casefold()].add(name)

    def find(self, reference: str) -> str | None:
        matches = {reference} if reference in self.rows else self._called.get(reference.casefold(), set())
        return next(iter(matches)) if len(matches) == 1 else None

    def not_found(self, reference: str) -> str:
        names = ", ".join(f'"{name}"' for name in list(self.rows)[:20])
        return f'"{reference}" is not the name or number of exactly one mass. The masses are {names}.'


def find_joints(rows: Sequence[MakerRow], masses: Masses) -> list[Joint]:
    named = any(row["to"] or row["from"] for row in rows)
    return list(_named_joints(rows, masses) if named else _chain(rows, masses))


def _title(row: MakerRow, count: int, has_targets: bool) -> str:
    """A table with no names but "from" and "to" gives each mass in the row that leaves it."""
    return next(iter(row.titles), None) or (has_targets and row["from"]) or f"mass {count}"


def _joins(row: MakerRow) -> bool:
    """Whether the row holds anything that can only describe a joint."""
    return row.is_elastic or row["gear ratio"] not in (None, 0, 1)


def _chain(rows: Sequence[MakerRow], masses: Masses) -> Iterator[Joint]:
    """Each mass is joined to the next: by its own row, by a row between them, or by the next one's row."""
    for row in rows:
        if not row.is_mass and not (_joins(row) or row["stiffness"] == math.inf):
            raise _empty(row)
    indices = list(masses.name_at)
    backwards = _joins(rows[indices[-1]]) and not _joins(rows[indices[0]])
    for row in (*rows[: indices[0]], *rows[indices[-1] + backwards :]):
        if _joins(row) and (not row.is_mass or row["stiffness"] != 0):
            remedy = "Add the missing mass, or empty the cell." if row.is_mass else "Is this row's inertia missing?"
            raise row.fault(f"its spring or gear has a mass at one end only. {remedy}")
    for start, end in pairwise(indices):
        own = rows[end if backwards else start]
        candidates = [own] * _joins(own) + list(rows[start + 1 : end])
        if len(candidates) > 1:
            raise candidates[1].fault("the inertia is missing. Write 0 if there is no mass between the two joints.")
        yield Joint(masses.name_at[start], masses.name_at[end], candidates[0] if candidates else own)


def _named_joints(rows: Sequence[MakerRow], masses: Masses) -> Iterator[Joint]:
    """A row's joint runs from `from`, or else its own mass, to `to`, or else the next row's mass."""
    for index, row in enumerate(rows):
        source, target = (row[end] and _end(row, end, masses) for end in ("from", "to"))
        own = masses.name_at.get(index)
        if own is None and row.titles and not (source and target):
            own = masses.find(row.titles[0])
        if source == own and not target:
            source = None
        if source or target:
            ends = source or own, target or own
        elif _joins(row) or (row["stiffness"] == math.inf and row["flexibility"] is None and not row["to"]):
            ends = own, masses.name_at.get(index + 1)
        elif row.is_mass:
            continue
        else:
            raise _empty(row)
        if ends[0] is None or ends[1] is None:
            raise row.fault('its spring or gear has a mass at one end only. Name both, under "from" and "to".')
        yield Joint(ends[0], ends[1], row)


def _end(row: MakerRow, end: str, masses: Masses) -> str | None:
    """Makers write 0 for the neighbour that the end of a branch lacks."""
    name = masses.find(row[end])
    if name is None and (row[end] != "0" or _joins(row)):
        raise row.fault(masses.not_found(row[end]))
    return name


def _empty(row: MakerRow) -> Exception:
    return row.fault("it has no inertia, stiffness or gear ratio. Fill it in, or remove the row.")
