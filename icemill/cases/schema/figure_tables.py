"""Tables of figures, which stand in the case file or in a CSV or Excel file beside it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from pydantic_core import CoreSchema, core_schema

from icemill.cases.schema.fields import Unit, Words, is_number, listed, shown, spelling
from icemill.cases.schema.types import AnyForm
from icemill.cases.tables import Column, FileTable, read_figures
from icemill.cases.tables.columns import with_choices
from icemill.cases.tables.grid import MAX_ROWS
from icemill.cases.tables.readings import refuse_codes, without_gaps, without_noise
from icemill.cases.text import Warn

_TEXT_KEYS = ("file", "sheet", "encoding")


@dataclass(frozen=True)
class Origin:
    """The case's name in messages, the folders that hold the files it names, and the warnings from reading them."""

    source: str = ""
    folders: tuple[Path, ...] = (Path(),)
    notes: list[str] = field(default_factory=list)
    files: set[Path] = field(default_factory=set)
    """Those that were read, so that no output replaces one. Copies share the set."""

    def locate(self, name: str) -> Path:
        """The file with this name, looked for in each folder in turn. Backslashes from Windows are understood."""
        candidates = [folder / spelt for folder in self.folders for spelt in (name, name.replace("\\", "/"))]
        try:
            found = next((path for path in candidates if path.exists()), candidates[0])
        except OSError:  # a name that the system cannot hold; reading it says so
            return candidates[0]
        self.files.add(found.absolute())
        return found

    def copy(self) -> "Origin":
        """The same origin, with notes of its own to add to."""
        return Origin(self.source, self.folders, list(self.notes), self.files)


class Figures(Mapping[str, tuple[Any, ...]]):
    """A resolved table: equally long columns by name, of SI numbers or text. An empty optional cell is None."""

    def __init__(self, columns: Mapping[str, Sequence[Any]]) -> None:
        self._columns = {name: tuple(cells) for name, cells in columns.items()}

    def __getitem__(self, name: str) -> tuple[Any, ...]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __hash__(self) -> int:
        return hash(frozenset(self._columns.items()))

    def __repr__(self) -> str:
        return f"<{max(map(len, self.values()), default=0)} rows of {listed(self)}>"


Tabulated = AnyForm[Figures | None]


class FigureTable:
    """Reads a table of figures: ``Annotated[Tabulated, FigureTable(Column("depth", Kind.LENGTH), ...)]``.

    ``increasing`` names a required column that must rise from row to row.
    """

    def __init__(
        self, *columns: Column, increasing: str = "", not_negative: Sequence[str] = (), min_rows: int = 2
    ) -> None:
        self.columns, self.increasing, self.not_negative, self.min_rows = columns, increasing, not_negative, min_rows
        names = [column.name if column.required else f"{column.name} (optional)" for column in columns]
        self.allowed = f"a table of figures with the columns {listed(names)}"

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda value, info: self.read(value, info.context or Origin())
        )

    def read(self, value: Any, origin: Origin) -> Figures | None:
        """Resolve a file's name, a table with `file` and its options, a list of rows, or a table of columns."""
        if value is None or isinstance(value, Figures):
            return value
        if isinstance(value, str | Path):
            value = {"file": str(value)}
        if isinstance(value, Mapping) and "file" in value:
            _check_file_keys(value)
            return self._from_file(value, origin)
        if isinstance(value, list | tuple):
            _check_rows(len(value))
            value = self._rows_as_columns(value)
        if not isinstance(value, Mapping) or not all(isinstance(cells, list | tuple) for cells in value.values()):
            raise ValueError(f"write the name of a CSV or Excel file, or a list of rows, for {self.allowed}")
        return self._checked(self._from_columns(value))

    def _from_file(self, value: Mapping[str, Any], origin: Origin) -> Figures:
        path, warn = origin.locate(value["file"]), origin.notes.append
        columns = with_choices(self.columns, value.get("columns", {}))
        table = read_figures(path, columns, sheet=value.get("sheet"), encoding=value.get("encoding"), warn=warn)
        for heading in table.unread:
            warn(table.unread_warning(heading))
        required = [column.name for column in self.columns if column.required]
        table = self._screened(without_gaps(table, required, _codes(value), warn), warn)
        return self._checked(table.columns, table)

    def _screened(self, table: FileTable, warn: Warn) -> FileTable:
        for name in table.columns:
            refuse_codes(table, name)
        return table

    def _rows_as_columns(self, rows: Sequence[Any]) -> dict[str, list[Any]]:
        names = [column.name for column in self.columns]
        by_name = []
        for number, row in enumerate(rows, 1):
            if isinstance(row, list | tuple) and len(row) <= len(names):
                row = dict(zip(names, row, strict=False))
            if not isinstance(row, Mapping):
                raise ValueError(f"row {number} must be a table or a list of {listed(names)}")
            by_name.append({self._column(name).name: cell for name, cell in row.items()})
        return {name: [row.get(name) for row in by_name] for name in names if any(name in row for row in by_name)}

    def _column(self, name: str) -> Column:
        for column in self.columns:
            if spelling(name) in map(spelling, (column.name, *column.aliases)):
                return column
        raise ValueError(f'"{name}" is not one of its columns, which are {listed(c.name for c in self.columns)}')

    def _from_columns(self, given: Mapping[str, Sequence[Any]]) -> dict[str, list[Any]]:
        lengths = {len(cells) for cells in given.values()}
        if len(lengths) > 1:
            raise ValueError(f"its columns must be equally long, but have {listed(map(str, sorted(lengths)))} values")
        _check_rows(max(lengths, default=0))
        table = {self._column(name).name: _cells(self._column(name), cells) for name, cells in given.items()}
        if absent := [column.name for column in self.columns if column.required and column.name not in table]:
            raise ValueError(f"it lacks {listed(absent)}; write {self.allowed}")
        return table

    def _checked(self, table: Mapping[str, Sequence[Any]], file: FileTable | None = None) -> Figures:
        def row(name: str, index: int) -> str:
            if file is None:
                return f"row {index + 1}"
            return f"row {file.row_numbers[index]} of {file.source}, which has {file.written(name, index)}"

        if (rows := max(map(len, table.values()), default=0)) < self.min_rows:
            raise ValueError(f"it needs at least {self.min_rows} rows, and has {rows}")
        for index, (before, after) in enumerate(pairwise(table.get(name := self.increasing, ())), 1):
            if after <= before:
                raise ValueError(f"{name} must increase from row to row, and does not at {row(name, index)}")
        for name in self.not_negative:
            for index, cell in enumerate(table.get(name, ())):
                if cell is not None and cell < 0:
                    raise ValueError(f"{name} must not be negative, and is at {row(name, index)}")
        return Figures(table)


class Survey(FigureTable):
    """Readings along a track. None is above `most`, and in a file they may lie up to `noise` below zero."""

    def __init__(self, position: Column, reading: Column, *, noise: float, most: float) -> None:
        columns = (replace(column, has_gaps=True) for column in (position, reading))
        super().__init__(*columns, increasing=position.name, not_negative=(reading.name,))
        self.reading, self.noise, self.most = reading.name, noise, most

    def _screened(self, table: FileTable, warn: Warn) -> FileTable:
        refuse_codes(table, self.increasing)
        refuse_codes(table, self.reading, self.most)
        return without_noise(table, self.reading, self.noise, warn)


def _check_file_keys(value: Mapping[str, Any]) -> None:
    for name, given in value.items():
        if name == "missing" and not all(map(is_number, _codes(value))):
            raise ValueError("give the code for a missing reading as a number, such as missing = -999, or as a list")
        if name not in ("columns", "missing") and not (name in _TEXT_KEYS and isinstance(given, str)):
            raise ValueError(
                'name a file as { file = "data.xlsx", sheet = "Sheet1" }, with encoding, columns or missing if needed'
            )


def _codes(value: Mapping[str, Any]) -> Sequence[float]:
    codes = value.get("missing", ())
    return codes if isinstance(codes, list | tuple) else [codes]


def curve(x: Column, y: Column) -> FigureTable:
    """Reads two columns that are never negative, of which the first rises."""
    return FigureTable(x, y, increasing=x.name, not_negative=(x.name, y.name))


def _check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise ValueError(f"it has {count:,} rows; the limit is {MAX_ROWS:,} rows")


def _cells(column: Column, cells: Sequence[Any]) -> list[Any]:
    reader = Words() if column.kind is None else Unit(column.kind)
    values = []
    for row, cell in enumerate(cells, 1):
        is_empty = cell is None or (isinstance(cell, list) and not cell)  # TOML has no null
        if is_empty and column.required:
            raise ValueError(f"row {row} has no {column.name}")
        try:
            values.append(None if is_empty else reader.read(cell))
        except ValueError as error:
            raise ValueError(f"row {row} has {shown(cell)} for {column.name}; {error}") from None
    return values
