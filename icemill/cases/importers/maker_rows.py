"""The rows of a maker's mass-elastic table: its columns, its masses, and which two masses each joint lies between."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

from icemill.cases.tables import Column, FileTable
from icemill.cases.tables.headings import is_unit, split_brackets
from icemill.cases.text import Warn
from icemill.cases.units import Kind
from icemill.errors import InputError

_REFERRED = "referred, reduced, equivalent"
_SPRING = "spring, shaft"
_ONWARD = "to next, to next mass"

# Columns that are copied to a spring's key of the same name.
SPRING_DETAILS = (
    "outer diameter",
    "inner diameter",
    "tensile strength",
    "damping ratio",
    "log decrement",
    "magnifier",
    "relative damping",
)

MAX_MAKER_ROWS = 5000
_AGREEMENT = 0.02  # between two columns that were each rounded for print
_DECISIVE_KINDS = (Kind.INERTIA, Kind.GD2, Kind.STIFFNESS, Kind.FLEXIBILITY, Kind.DAMPING, Kind.SHAFT_SPEED)
_DECISIVE_WORDS = re.compile(r"inertia|stiff|flexib|damp|ratio|speed|gear|teeth|rpm", re.IGNORECASE)


def _column(name: str, kind: Kind | None, aliases: str, before: str = "", after: str = "") -> Column:
    """An optional column whose name or aliases may have one of the words `before` and one of those `after`."""
    names = product(("", *before.split(", ")), (name, *aliases.split(", ")), ("", *after.split(", ")))
    return Column(name, kind, tuple(dict.fromkeys(" ".join(words).strip() for words in names)), required=False)


INERTIA = _column(
    "inertia",
    Kind.INERTIA,
    "J, I, Ip, theta, θ, MOI, moment of inertia, mass, WR2, WK2, Massenträgheitsmoment, Trägheitsmoment",
    before=f"mass, polar, {_REFERRED}",
)
STIFFNESS = _column(
    "stiffness", Kind.STIFFNESS, "k, kt, c, ct, spring constant, Steifigkeit, Drehsteifigkeit",
    before=f"torsional, dynamic, {_SPRING}, {_REFERRED}", after=_ONWARD,
)  # fmt: skip
FLEXIBILITY = _column(
    "flexibility", Kind.FLEXIBILITY, "compliance, elasticity, e, 1/k, Nachgiebigkeit",
    before=f"torsional, {_SPRING}, {_REFERRED}", after=_ONWARD,
)  # fmt: skip

# Where two share a heading, its unit decides, and otherwise the earlier wins.
COLUMNS = (
    _column("name", None, "description, designation, Bezeichnung", before="mass, part, element, component"),
    _column("label", None, "mass, element, item, part, component"),
    _column("number", None, "no, nr, #, node, station, index, id, pos", before="mass, node, station, item, element"),
    _column("from", None, "from mass, from node, parent"),
    _column("to", None, "to mass, to node, next, next mass, connected to, connects to, joined to"),
    _column("spring name", None, "spring, shaft, shaft name"),
    _column("spring kind", None, "shaft kind"),
    INERTIA,
    STIFFNESS,
    FLEXIBILITY,
    _column("gd2", Kind.GD2, "PD2, flywheel effect, Schwungmoment", before=_REFERRED),
    _column("gear ratio", Kind.NUMBER, "ratio, i, reduction, reduction ratio, Übersetzung"),
    _column("speed ratio", Kind.NUMBER, "relative speed, speed factor, rpm ratio"),
    _column("speed", Kind.SHAFT_SPEED, "n, Drehzahl", before="shaft, nominal, rated"),
    _column("mass damping", Kind.DAMPING, "absolute damping, abs damping, external damping, damping to ground"),
    _column("spring damping", Kind.DAMPING, "shaft damping, relative damping, rel damping, internal damping"),
    _column("outer diameter", Kind.LENGTH, "diameter, dia, OD, do, da, d, Ø, outside diameter, outer dia", _SPRING),
    _column("inner diameter", Kind.LENGTH, "bore, ID, di, inside diameter, inner dia, bore diameter", _SPRING),
    _column("damping", Kind.DAMPING, "c, b, d, damping coefficient, Dämpfung"),
    _column("damping ratio", Kind.FRACTION, "zeta, ζ"),
    _column("log decrement", Kind.NUMBER, "logarithmic decrement"),
    _column("magnifier", Kind.NUMBER, "dynamic magnifier"),
    _column("relative damping", Kind.NUMBER, "psi, ψ, rel damping"),
    _column("length", Kind.LENGTH, "L", before=_SPRING),
    _column("tensile strength", Kind.PRESSURE, "UTS, Rm"),
    _column("weight", Kind.MASS, "mass"),  # known only so that it is not taken for the column of names
)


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
        return InputError(f"{self.place}: {message}")


def maker_rows(figures: FileTable, warn: Warn) -> list[MakerRow]:
    for heading in figures.unread:
        remarks = split_brackets(heading)[1]
        if _DECISIVE_WORDS.search(heading) or any(is_unit(unit, kind) for unit in remarks for kind in _DECISIVE_KINDS):
            raise InputError(
                f'{figures.source}: column "{heading}" is not a known column, yet looks as if it bears on the result. '
                "Head it inertia, gd2, stiffness, flexibility, mass damping, spring damping, gear ratio or "
                "speed ratio, with its unit, or remove it."
            )
        warn(figures.unread_warning(heading))
    for needed, other in ((INERTIA, "gd2"), (STIFFNESS, FLEXIBILITY.name)):
        by_size = needed is STIFFNESS and "length" in figures.columns
        if needed.name not in figures.columns and other not in figures.columns and not by_size:
            raise InputError(f'{figures.source} needs a column "{needed.example_heading}", or one of {other}.')
    if len(figures.row_numbers) > MAX_MAKER_ROWS:
        raise InputError(f"{figures.source} has more than the limit of {MAX_MAKER_ROWS:,} rows for a shaftline.")
    return list(_rows(figures))


def _rows(figures: FileTable) -> Iterator[MakerRow]:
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
        elif _joins(row):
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
