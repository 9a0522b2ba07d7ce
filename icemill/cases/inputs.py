"""A study's view of a case, which records every key that is read and every default that is relied on.

::

    ice = inputs.read.ice
    ice.strength                                     # a float; its default is recorded if the case leaves it out
    ice.consolidated_thickness                       # a float or None
    inputs.need(KEY.propeller.diameter)              # a float, or else a CaseError that says what to give
    inputs.need(KEY.transit.power, rated, "the rated power")
    for ridge in ice.ridge:
        raise inputs.fault(key_of(ridge).position, "...")
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar, cast

from icemill.cases.plausibility import implausible_values
from icemill.cases.schema import Case
from icemill.cases.schema.keys import BaseTable, Key, key_at, spellings_of
from icemill.cases.schema.validation import missing_key
from icemill.errors import CaseError, Fault

T = TypeVar("T")
Keys = tuple[object, ...]
"""Keys from `KEY`, `key_of` and `either`, or as `Inputs.missing` returns them."""


class _DottedKey:
    """The place of a key in any case. Its attributes are the keys inside it, and ``str`` gives its dotted name."""

    def __init__(self, dotted: str, table: type[BaseTable] | None, unit: str = "", *, is_list: bool = False) -> None:
        self._dotted, self._table, self._unit, self._is_list = dotted, table, unit, is_list
        self._entries: dict[int, _DottedKey] = {}

    def __getattr__(self, attribute: str) -> "_DottedKey":
        is_table = attribute[0] != "_" and self._table and not self._is_list
        if not is_table or (key := spellings_of(self._table, in_python=True).get(attribute)) is None:
            raise AttributeError(f"there is no key {attribute!r} here")
        inner = _DottedKey(f"{self._dotted}.{key.name}".lstrip("."), key.table, key.unit, is_list=key.is_list)
        return cast(_DottedKey, self.__dict__.setdefault(key.attribute, inner))

    def __getitem__(self, index: int) -> "_DottedKey":
        if index not in self._entries:
            self._entries[index] = _DottedKey(f"{self._dotted}.{index}", self._table, self._unit)
        return self._entries[index]

    def __repr__(self) -> str:
        return self._dotted

    def __bool__(self) -> bool:
        raise TypeError(f"{self} is a key and not its value; read it through Inputs")

    __str__, __iter__ = __repr__, __bool__


KEY = cast(Case, _DottedKey("", Case))
"""The keys of a case, such as ``KEY.ice.ridge[0].position``. Each is typed as its value, so that mypy checks both."""


class _Reading:
    """One table of a case. Reading an attribute records it in the `Inputs`."""

    __slots__ = ("_place",)

    def __init__(self, inputs: "Inputs", key: object, table: BaseTable) -> None:
        self._place = inputs, key, table

    def __getattribute__(self, attribute: str) -> Any:  # __getattr__ would first build an AttributeError, which is slow
        inputs, key, table = object.__getattribute__(self, "_place")
        if attribute in (values := table.__dict__):
            return inputs._record(getattr(key, attribute), values[attribute], table.has(attribute))
        if other := spellings_of(table.__class__).get(attribute):
            return getattr(self, other.attribute)
        return getattr(table, attribute)


def key_of(table: T | None) -> T:
    """The keys of a table from `Inputs.read`: ``key_of(ridge).position``. It also opens an optional table's key."""
    return cast(T, object.__getattribute__(table, "_place")[1] if isinstance(table, _Reading) else table)


def either(*keys: object) -> str:
    """Keys of which any one will do, for `Inputs.missing` and `Inputs.require`."""
    return "|".join(map(str, keys))


@dataclass(frozen=True)
class Assumed:
    """A value taken for a key that the case left out: in SI, with the reason if it was derived."""

    value: Any
    unit: str
    why: str


class Inputs:
    """Reads a case for a study, in SI. ``case`` is the case itself, to look at without recording anything."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.used: dict[str, Any] = {}
        self.defaults: dict[str, Assumed] = {}
        self.told: list[str] = []

    @property
    def read(self) -> Case:
        """The case, such that each attribute that is read is recorded."""
        return cast(Case, _Reading(self, KEY, self.case))

    def get(self, key: T) -> T:
        """What `read` gives for this key: its value, its constant default, or None."""
        return cast(T, self._record(cast(_DottedKey, key), *self._look_up(str(key))))

    def need(self, key: T | None, default: T | None = None, why: str = "") -> T:
        """The value of a key that must have one.

        If the case leaves it out, that is ``default`` (``why`` gives the reason in a few words), or else the schema's
        default. With neither, it raises CaseError.
        """
        if default is not None and not self.given(key):
            self.used[str(key)] = default
            self.defaults[str(key)] = Assumed(default, cast(_DottedKey, key)._unit, why)
            return default
        if (value := self.get(key)) is None:
            raise CaseError([_missing_fault(str(key))], self.case.source)
        return value

    def _record(self, key: _DottedKey, value: Any, is_given: bool) -> Any:
        if value is None:
            return None
        if key._table and not key._is_list:
            return _Reading(self, key, value)
        if key._table:
            return tuple(_Reading(self, key[index], entry) for index, entry in enumerate(value))
        self.used[key._dotted] = value
        if not is_given and value != ():
            self.defaults[key._dotted] = Assumed(value, key._unit, "")
        return value

    def _look_up(self, key: str) -> tuple[Any, bool]:
        """A key's value or constant default, and whether the case gives it."""
        node: Any = self.case
        given = True
        for step in _steps_to(key):
            if isinstance(step, int):
                node = node[step] if node and step < len(node) else None
            elif node is None:
                node, given = (None if step.table or step.field.is_required() else step.field.default), False
            else:
                node, given = node.__dict__[step.attribute], step.attribute in node.__pydantic_fields_set__
        return node, given and node is not None

    def given(self, key: object) -> bool:
        """Whether the case itself gives this key, table or list."""
        return self._look_up(str(key))[1]

    def missing(self, *keys: object) -> tuple[str, ...]:
        """Those of these keys that have neither a value nor a default. `either` joins them with a "|"."""
        names = dict.fromkeys(map(str, keys))
        return tuple(key for key in names if all(self._look_up(one)[0] in (None, ()) for one in key.split("|")))

    def require(self, *keys: object) -> None:
        """Raise one CaseError that names all of these keys that are `missing`."""
        if absent := self.missing(*keys):
            raise CaseError(map(_missing_fault, absent), self.case.source)

    def warn(self, *texts: str) -> None:
        """Add warnings to the result."""
        self.told += texts

    def include(self, other: "Inputs") -> None:
        """Count what another has read, and the defaults that it relied on, as read here."""
        self.used |= other.used
        self.defaults |= other.defaults

    @property
    def warnings(self) -> tuple[str, ...]:
        """Warnings about the case's files and implausible values, then what `warn` was told, each once."""
        return tuple(dict.fromkeys([*self.case.notes, *map(str, implausible_values(self.case)), *self.told]))

    def absent(self, key: object, remedy: str) -> CaseError:
        """An error to raise about a key that is missing, where `require` would not say enough."""
        return CaseError([Fault.missing(str(key), remedy)], self.case.source)

    def fault(self, key: object, message: str) -> CaseError:
        """An error to raise about this key. The message gives the value found and the remedy."""
        return CaseError([Fault(str(key), message)], self.case.source)

    @contextmanager
    def blaming(self, key: object) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise self.fault(key, str(error)) from None


@lru_cache(maxsize=4096)
def _steps_to(dotted: str) -> tuple[Key | int, ...]:
    above, _, last = dotted.rpartition(".")
    return (*(_steps_to(above) if above else ()), int(last) if last.isdecimal() else key_at(Case, dotted))


def _missing_fault(keys: str) -> Fault:
    first, *others = keys.split("|")
    return missing_key(first, key_at(Case, first), *others)
