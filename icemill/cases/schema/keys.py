"""What the schema says about each key, and the walk over the values of a case by dotted key."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from icemill.cases.schema.fields import Table
from icemill.cases.schema.figure_tables import Figures, FigureTable
from icemill.cases.schema.values import Reader, Unit
from icemill.cases.units import Kind


@dataclass(frozen=True)
class Key:
    """One key of a table. ``name`` is how the file spells it, and ``attribute`` how Python does."""

    name: str
    attribute: str
    field: FieldInfo
    reader: Reader | FigureTable | None
    table: type[Table] | None
    is_list: bool

    @property
    def kind(self) -> Kind | None:
        """The kind of unit of a number, or None for anything else."""
        return self.reader.kind if isinstance(self.reader, Unit) else None

    @property
    def unit(self) -> str:
        """The SI unit that its value is held in, or "" if it has none."""
        return unit_of(self.kind)

    def allowed(self) -> str:
        """What may be written, in a few words."""
        if self.table:
            return "a list of tables" if self.is_list else "a table"
        one = self.reader.allowed() if self.reader else "a value"
        return f"a list, each {one}" if self.is_list else one


def unit_of(kind: Kind | None) -> str:
    """The SI unit of a kind, or "" for a plain number and for text."""
    return kind.si_unit if kind else ""


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _key(attribute: str, field: FieldInfo) -> Key:
    parts = [*field.metadata, *_parts(field.annotation)]
    reader = next((part for part in parts if isinstance(part, Reader | FigureTable)), None)
    table = next((part for part in parts if isinstance(part, type) and issubclass(part, Table)), None)
    is_list = any(get_origin(part) in (tuple, list) for part in parts)
    return Key(field.alias or attribute, attribute, field, reader, table, is_list)


@cache
def keys_of(table: type[Table]) -> Mapping[str, Key]:
    """The keys of a table by their names in the file, in the order of the schema."""
    return {key.name: key for key in (_key(*item) for item in table.model_fields.items())}


@cache
def _inner_tables(table: type[Table]) -> tuple[Key, ...]:
    return tuple(key for key in keys_of(table).values() if key.table)


@lru_cache(maxsize=4096)
def steps_to(table: type[Table], dotted: str) -> tuple[Key | int, ...]:
    """The keys and list positions that lead to a dotted key. Raises KeyError if the schema has no such key."""
    steps: list[Key | int] = []
    inside: type[Table] | None = table
    for part in dotted.split("."):
        if steps and isinstance(steps[-1], Key) and steps[-1].is_list:
            if not part.isdecimal():
                raise KeyError(dotted)
            steps.append(int(part))
        elif inside and (key := keys_of(inside).get(part)):
            steps.append(key)
            inside = key.table
        else:
            raise KeyError(dotted)
    return tuple(steps)


def key_at(table: type[Table], dotted: str) -> Key:
    """The key that a dotted name ends in. Raises KeyError if the schema has no such key."""
    return next(step for step in reversed(steps_to(table, dotted)) if isinstance(step, Key))


def given_values(table: Table) -> Iterator[tuple[Key, Any]]:
    """The keys of this one table that the user gave, with their values."""
    given, values = table.__pydantic_fields_set__, table.__dict__
    return ((key, values[key.attribute]) for key in keys_of(type(table)).values() if key.attribute in given)


def tables_in(table: Table, prefix: str = "") -> Iterator[tuple[str, Table]]:
    """This table and every one that the user gave inside it, each with the prefix of its keys."""
    yield prefix, table
    for key in _inner_tables(type(table)):
        if table.has(key.attribute):
            for name, inner in _entries(key, getattr(table, key.attribute)):
                yield from tables_in(inner, f"{prefix}{name}.")


def _entries(key: Key, value: Any) -> Iterator[tuple[str, Table]]:
    if isinstance(value, Table):
        yield key.name, value
    elif isinstance(value, tuple | list):
        yield from ((f"{key.name}.{index}", entry) for index, entry in enumerate(value) if entry is not None)


def flat_values(table: Table) -> Iterator[tuple[str, Any, str, Key]]:
    """Every value that the user gave: dotted key, value, SI unit and key. A table of figures gives its columns."""
    for prefix, inner in tables_in(table):
        for key, value in given_values(inner):
            if isinstance(value, Figures) and isinstance(key.reader, FigureTable):
                for column in key.reader.columns:
                    if column.name in value:
                        yield f"{prefix}{key.name}.{column.name}", value[column.name], unit_of(column.kind), key
            elif value is not None and not (key.table and value):
                yield prefix + key.name, value, key.unit, key
