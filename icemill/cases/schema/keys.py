"""What the schema says about each key, and the walk over the values of a case by dotted key."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, ClassVar, get_origin

from pydantic import BaseModel, ConfigDict
from pydantic.fields import FieldInfo

from icemill.cases.schema.fields import SI, Reader, Unit, listed, nearest, parts_of
from icemill.cases.schema.figure_tables import Figures, FigureTable
from icemill.cases.units import Kind
from icemill.errors import Fault
from icemill.models.constants import DEGREE, KNOT

BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


@dataclass(frozen=True)
class Usual:
    """The range that real ships lie well inside, in the unit that people use, and the slips that lead out of it."""

    low: float
    high: float
    unit: str = ""
    size: float = 1.0
    if_low: str = "check the value and its unit"
    if_high: str = "check the value and its unit"

    @classmethod
    def metres(cls, low: float, high: float) -> "Usual":
        return cls(low, high, "m", 1, "were metres written as mm?", "were millimetres written as m?")

    @classmethod
    def degrees(cls, low: float, high: float) -> "Usual":
        return cls(low, high, "deg", DEGREE, "were radians written as deg?", "is it measured from the vertical?")

    def warning(self, value: object) -> str | None:
        """What to say of a value outside the range. Zero is a decision, not a slip of units."""
        if not isinstance(value, int | float) or not value or self.low <= (amount := value / self.size) <= self.high:
            return None
        unit, slip = f" {self.unit}".rstrip(), self.if_low if amount < self.low else self.if_high
        return f"{amount:.6g}{unit} is outside the usual {self.low:g} to {self.high:g}{unit}; {slip}"


USUAL_POWER = Usual(0.05, 100, "MW", 1e6, "was MW written as kW, or kW as W?", "was kW written as MW?")
USUAL_SHIP_SPEED = Usual(0, 30, "kn", KNOT, if_high="were knots written as m/s?")
USUAL_TIME_CONSTANT = Usual(0, 10, "s", 1, if_high="were milliseconds written as s?")


class BaseTable(BaseModel):
    """A table's keys, with their values in SI and the checks between them. Tables are declared on `Table`."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys that say one thing in different ways. A file may give one of each; an override replaces it."""
    usual: ClassVar[Mapping[str, Usual]] = {}
    """The ranges outside which a key draws a warning."""
    _case: ClassVar[type["BaseTable"]]
    """The table that holds all others. It names itself here, as it is declared last."""

    def __eq__(self, other: object) -> bool:
        """Tables are equal if they give the same keys the same values, wherever they came from."""
        return isinstance(other, BaseTable) and type(other) is type(self) and self._stated() == other._stated()

    def __hash__(self) -> int:
        return hash(tuple(self._stated()))

    def _stated(self) -> list[tuple[str, Any]]:
        return [(key.name, value) for key, value in given_values(self) if value is not None]

    def has(self, name: str) -> bool:
        """Whether the user gave this key.

        Args:
            name: Of its attribute.

        Returns:
            False if it was left to its default.
        """
        return name in self.__pydantic_fields_set__

    def faults(self) -> Iterator[Fault]:
        """Faults that lie between keys, named relative to this table.

        This also runs on a table with faulty values, so that all faults are reported together. Such a value is None.
        """
        return iter(())

    def implausible(self) -> Iterator[Fault]:
        """Values that are valid but implausible, named relative to this table. Each becomes a warning."""
        for name, usual in self.usual.items():
            if self.has(name) and (warning := usual.warning(getattr(self, name))):
                yield Fault(name, warning)

    def doubts(self) -> Iterator[Fault]:
        """Another name for `implausible`."""
        return self.implausible()


class _Spelling(property):
    def __init__(self, meant: str) -> None:
        super().__init__(lambda table: getattr(table, meant))
        self.meant, self.__doc__ = meant, f"Another spelling of `{meant}`."


def spelling_of(name: str) -> Any:
    """Another name for a key of the same table, in files, ``--set``, sweeps and Python. Results keep the first."""
    return _Spelling(name)


@dataclass(frozen=True)
class Key:
    """One key of a table. A file calls it ``name`` and Python ``attribute``; both take its other ``spellings``."""

    name: str
    attribute: str
    spellings: tuple[str, ...]
    field: FieldInfo
    reader: Reader | FigureTable | None
    table: type[BaseTable] | None
    is_list: bool

    @property
    def kind(self) -> Kind | None:
        return self.reader.kind if isinstance(self.reader, Unit) else None

    @property
    def unit(self) -> str:
        """The SI unit that its value is held in, or "" if it has none."""
        return unit_of(self.kind)

    @property
    def bounds(self) -> dict[str, float]:
        """Its limits in SI, by the names in `BOUNDS`."""
        return {name: getattr(item, name) for item in self.field.metadata for name in BOUNDS if hasattr(item, name)}

    def allowed(self) -> str:
        """What may be written, in a few words."""
        if self.table:
            return "a list of tables" if self.is_list else "a table"
        one = self.reader.allowed if self.reader else "a value"
        return f"a list, each {one}" if self.is_list else one


def bound_text(name: str, limit: float, key: Key) -> str:
    """One bound of a key in words, such as "more than 0" or "less than 90 deg"."""
    if key.kind is Kind.ANGLE and limit:
        return f"{BOUNDS[name]} {math.degrees(limit):g} deg"
    return f"{BOUNDS[name]} {limit:,.10g} {key.unit if limit else ''}".rstrip()


def unit_of(kind: Kind | None) -> str:
    """The SI unit of a kind, or "" for a plain number and for text."""
    return kind.si_unit if kind else ""


def _key(attribute: str, field: FieldInfo, spellings: tuple[str, ...]) -> Key:
    parts = [*field.metadata, *parts_of(field.annotation)]
    reader = next((part for part in parts if isinstance(part, Reader | FigureTable)), None)
    reader = reader.of(field.annotation) if isinstance(reader, Reader) else reader
    table = next((part for part in parts if isinstance(part, type) and issubclass(part, BaseTable)), None)
    is_list = any(get_origin(part) is tuple for part in parts)
    return Key(field.alias or attribute, attribute, spellings, field, reader, table, is_list)


@cache
def keys_of(table: type[BaseTable]) -> Mapping[str, Key]:
    """The keys of a table by their names in the file, in the order of the schema."""
    members = (item for base in table.__mro__ if issubclass(base, BaseTable) for item in vars(base).items())
    others = {name: member.meant for name, member in members if isinstance(member, _Spelling)}
    keys = (
        _key(attribute, field, tuple(name for name in others if others[name] == attribute))
        for attribute, field in table.model_fields.items()
    )
    return {key.name: key for key in keys}


@cache
def spellings_of(table: type[BaseTable], *, in_python: bool = False) -> Mapping[str, Key]:
    """The keys of a table by every name that a file, or else Python, may call them."""
    keys = keys_of(table).values()
    return {name: key for key in keys for name in (key.name, *key.spellings, *[key.attribute] * in_python)}


@lru_cache(maxsize=4096)
def first_spelling(dotted: str) -> str:
    """A dotted key as results spell it: ``ship.breadth`` for ``ship.beam``. What is unknown stays as it is."""
    parts, at = dotted.split("."), 0
    table: type[BaseTable] | None = BaseTable._case
    while table and at < len(parts) and (key := spellings_of(table).get(parts[at])):
        parts[at] = key.name
        table, at = key.table, at + 1 + key.is_list
    return ".".join(parts)


def all_keys(table: type[BaseTable], prefix: str = "") -> Iterator[tuple[str, Key]]:
    """Every key of the schema, each with its prefix. A list stands for its first entry."""
    for key in keys_of(table).values():
        yield prefix, key
        if key.table:
            yield from all_keys(key.table, prefix + key.name + (".0." if key.is_list else "."))


@cache
def _inner_tables(table: type[BaseTable]) -> tuple[Key, ...]:
    return tuple(key for key in keys_of(table).values() if key.table)


@lru_cache(maxsize=4096)
def key_at(table: type[BaseTable], dotted: str) -> Key:
    """The key that a dotted name ends in, whatever it calls a list's entry. Raises KeyError with what to say."""
    name, *rest = dotted.split(".")
    if (key := keys_of(table).get(name)) is None:
        raise KeyError(unknown_key(name, table))
    if not (inside := rest[1:] if key.is_list else rest):
        return key
    if not key.table:
        raise KeyError(f"unknown key; {name} has no keys inside it")
    return key_at(key.table, ".".join(inside))


def unknown_key(name: str, table: type[BaseTable]) -> str:
    known = list(keys_of(table))
    elsewhere = [where + name for where, key in all_keys(BaseTable._case) if name in (key.name, *key.spellings)][:3]
    others = [other for key in keys_of(table).values() for other in key.spellings]
    containing = [other for other in known if name and name.casefold() in other.split("_")]
    close = nearest(name, known, 0.8) or next(iter(containing), None) or nearest(name, others, 0.75)
    if match := close or (None if elsewhere else nearest(name, known)):
        return f'unknown key; did you mean "{match}"?'
    if elsewhere:
        return f"unknown key here; did you mean {listed(elsewhere, 'or')}?"
    return f"unknown key; the keys here are {listed(known)}" if known else "unknown key; this table has no keys"


def given_values(table: BaseTable) -> Iterator[tuple[Key, Any]]:
    given, values = table.__pydantic_fields_set__, table.__dict__
    return ((key, values[key.attribute]) for key in keys_of(type(table)).values() if key.attribute in given)


def tables_in(table: BaseTable, prefix: str = "") -> Iterator[tuple[str, BaseTable]]:
    """This table and every one that the user gave inside it, each with the prefix of its keys."""
    yield prefix, table
    for key in _inner_tables(type(table)):
        if table.has(key.attribute):
            for name, inner in _entries(key, getattr(table, key.attribute)):
                yield from tables_in(inner, f"{prefix}{name}.")


def _entries(key: Key, value: Any) -> Iterator[tuple[str, BaseTable]]:
    if isinstance(value, BaseTable):
        yield key.name, value
    elif isinstance(value, tuple | list):
        yield from ((f"{key.name}.{index}", entry) for index, entry in enumerate(value) if entry is not None)


def flat_values(table: BaseTable) -> Iterator[tuple[str, Any, str, Key]]:
    """Every value that the user gave: dotted key, value, SI unit and key. A table of figures gives its columns."""
    for prefix, inner in tables_in(table):
        for key, value in given_values(inner):
            if isinstance(value, Figures) and isinstance(key.reader, FigureTable):
                for column in key.reader.columns:
                    if column.name in value:
                        yield f"{prefix}{key.name}.{column.name}", value[column.name], unit_of(column.kind), key
            elif value is not None and not (key.table and value):
                yield prefix + key.name, value, key.unit, key


def opened(table: BaseTable) -> dict[str, Any]:
    """The keys that a table was given, as data that can be changed. The tables inside it stay as they are."""
    return {key.name: value if key.table else as_si(value) for key, value in given_values(table)}


def as_si(value: Any) -> Any:
    """Resolved data, with each number marked so that it is taken as it is when it is read again."""
    if isinstance(value, float):
        return SI(value)
    if isinstance(value, tuple | list):
        return [as_si(item) for item in value]
    if isinstance(value, dict):
        return {name: as_si(item) for name, item in value.items()}
    return value
