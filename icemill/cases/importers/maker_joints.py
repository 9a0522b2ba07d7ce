"""Works out which masses a maker's rows name, and which two masses each spring or gear joins."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from icemill.cases.importers.maker_rows import MakerRow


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
        """The one mass with this name or number."""
        matches = {reference} if reference in self.rows else self._called.get(reference.casefold(), set())
        return next(iter(matches)) if len(matches) == 1 else None

    def not_found(self, reference: str) -> str:
        """Why `find` found nothing."""
        names = ", ".join(f'"{name}"' for name in list(self.rows)[:20])
        return f'"{reference}" is not the name or number of exactly one mass. The masses are {names}.'

    def named_in(self, row: MakerRow, reference: str) -> str:
        """The mass that a row refers to."""
        name = self.find(reference)
        if name is None:
            raise row.fault(self.not_found(reference))
        return name


def find_joints(rows: Sequence[MakerRow], masses: Masses) -> list[Joint]:
    """Every spring and gear, in the order of the rows."""
    if any(row["to"] or row["from"] for row in rows):
        return list(_named_joints(rows, masses))
    return list(_chain(rows, masses))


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
    if row[end] == "0" and masses.find("0") is None and not _joins(row):
        return None
    return masses.named_in(row, row[end])


def _empty(row: MakerRow) -> Exception:
    return row.fault("it has no inertia, stiffness or gear ratio. Fill it in, or remove the row.")
