"""How a table of the case is declared, and how it is built in Python.

::

    class Hub(Table):
        '''The first paragraph of a docstring goes into the reference.'''

        usual = {"diameter": Usual.metres(0.1, 4)}

        diameter: Maybe[si.Length] = key("Outer diameter.", gt=0)
        boss: Also[Maybe[si.Length]] = spelling_of("diameter")
        bolts: Integer = key("Number of bolts.", 8, ge=3)
        fit: OneOf[Literal["keyless", "keyed"]] = key("How it is fixed.", "keyless")
        pin: Entries[Pin] = key("The fitted pins.", ())
        seal: Seal = subtable(Seal, "The blade seal.")
"""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any, Self, dataclass_transform

from pydantic import BaseModel, Field

from icemill.cases.schema.fields import from_python, is_list, shown
from icemill.cases.schema.figure_tables import Origin
from icemill.cases.schema.keys import BaseTable, Key, all_keys, first_spelling, keys_of, opened, spellings_of
from icemill.cases.schema.validation import validate
from icemill.cases.schema.writing import brief, described
from icemill.errors import CaseError, Fault

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)

REQUIRED: Any = ...


def key(description: str, default: Any = None, **limits: Any) -> Any:
    """A key with its description and its default in SI: None if it has no constant one, or `REQUIRED`.

    ``limits`` are those of `pydantic.Field`, in SI: ``gt``, ``ge``, ``lt``, ``le``, ``max_length``; also ``alias``.
    """
    return Field(default, description=description, **limits)


def subtable(table: type["Table"], description: str = "") -> Any:
    """A table that is always there, with all its keys left out if the file does not mention it."""
    return Field(default_factory=lambda: left_out(table), description=description or None)


@cache
def left_out(table: type["Table"]) -> "Table":
    """What stands for a table that the case does not mention."""
    return table.model_construct()._read_from(None)


@dataclass_transform(kw_only_default=True)
class _Constructor(ModelMetaclass):
    """Makes calling a table's class read its arguments as a file's table is read, and documents them."""

    if not TYPE_CHECKING:

        def __call__(cls, /, *unnamed, **values):
            if unnamed:
                raise TypeError(f"{cls.__name__} takes its keys by name; help(icemill.{cls.__name__}) lists them")
            return cls._from_python(values)

        @property
        def __doc__(cls):
            arguments = (f"    {key.attribute}: {described(key)}" for key in keys_of(cls).values())
            own = inspect.cleandoc(vars(cls)["__doc__"] or "")
            return "\n".join([own, "", "Args:", *arguments]) if keys_of(cls) else own

        @property
        def __signature__(cls):
            return inspect.Signature(list(map(_parameter, keys_of(cls).values())))

        @__signature__.setter
        def __signature__(cls, _):
            """Pydantic offers its own, which has ``from`` for ``from_``."""


def _parameter(key: Key) -> inspect.Parameter:
    default = None if key.table and not key.is_list else key.field.default
    default = inspect.Parameter.empty if key.field.is_required() else default
    return inspect.Parameter(key.attribute, inspect.Parameter.KEYWORD_ONLY, default=default)


class Table(BaseTable, metaclass=_Constructor):
    """One table of a case. It holds SI, and cannot be changed.

    In its constructor a plain number is SI, a string or a Pint quantity carries its unit, and None leaves a key out.
    """

    @classmethod
    def _from_python(cls, values: dict[str, Any]) -> Self:
        name = values.get("name")
        origin = Origin(cls.__name__ + f" {shown(name)}" * isinstance(name, str))
        plain, prefix = PlainData(origin, in_python=True), _prefix(cls)
        table, faults = cls._read(plain.table(cls, values, prefix), prefix, origin)
        plain.refuse(faults)
        return table._read_from(origin)

    @classmethod
    def _read(cls, data: dict[str, Any], prefix: str, origin: Origin) -> tuple[Self, list[Fault]]:
        return validate(cls, data, prefix, origin)

    @classmethod
    def _with_units(cls, data: dict[str, Any]) -> dict[str, Any]:
        """Data from Python, with a unit on each number whose key cannot know it."""
        return data

    def _read_from(self, origin: Origin | None) -> Self:
        # A declared private attribute would slow down the reading of every mass and ridge.
        object.__setattr__(self, "__pydantic_private__", {"_origin": origin})
        return self

    @property
    def _origin(self) -> Origin:
        return (self.__pydantic_private__ or {}).get("_origin") or Origin()

    def _is_left_out(self) -> bool:
        return self.__pydantic_private__ == {"_origin": None} and not self.__pydantic_fields_set__

    def __repr__(self) -> str:
        return brief(self)

    __str__ = __repr__


@cache
def _prefix(table: type[Table]) -> str:
    """Where a table stands in a case, so that a fault names its key as a file's would. Empty if that is not known."""
    places = [f"{prefix}{key.name}.".replace(".0.", ".") for prefix, key in all_keys(Table._case) if key.table is table]
    return places[0] if len(places) == 1 or (places and places[0].count(".") == 1) else ""


class PlainData:
    """Brings what the user wrote to the one form that is validated: each key in its first spelling, and no arrays."""

    def __init__(self, origin: Origin, *, in_python: bool = False) -> None:
        self.origin, self.in_python = origin, in_python
        self._faults: list[Fault] = []
        self._spelt: dict[str, str] = {}

    def dotted(self, written: str) -> str:
        if (dotted := first_spelling(written)) != written:
            parts = dotted.split(".")
            self._spelt |= {".".join(parts[: at + 1]): part for at, part in enumerate(written.split("."))}
        return dotted

    def table(self, table: Any, raw: Any, prefix: str) -> Any:
        """One table's data. What is not a table at all is left for validation to refuse."""
        if isinstance(raw, Table):
            return self._built(table, raw, prefix)
        if not isinstance(raw, Mapping):
            return raw
        keys, data = spellings_of(table, in_python=self.in_python), {}
        written: dict[str, str] = {}
        for name, value in raw.items():
            if (key := keys.get(name)) is None:
                data[name] = value
            elif self.in_python and (value is None or (isinstance(value, Table) and value._is_left_out())):
                continue
            elif key.name in data:
                found = f"found {written[key.name]} and {name} together, which are the same key"
                self._faults.append(Fault(prefix + key.name, f"{found}; give only one of them"))
            else:
                data[key.name], written[key.name] = self.value(key, value, prefix + key.name), name
                if name in key.spellings:
                    self._spelt[prefix + key.name] = name
        return table._with_units(data) if self.in_python else data

    def value(self, key: Key, raw: Any, dotted: str) -> Any:
        """The value of a key, or of one entry if the key is a list."""
        if self.in_python:
            raw = from_python(raw) if not key.table or hasattr(raw, "tolist") else raw
            if key.is_list and not is_list(raw):
                wanted = f"of {key.table.__name__}" if key.table else key.allowed().removeprefix("a list")
                self._faults.append(Fault(dotted, f"found {shown(raw)}; give a list {wanted}".replace(" ,", ",")))
        if key.table and key.is_list and is_list(raw):
            return [self.table(key.table, entry, f"{dotted}.{index}.") for index, entry in enumerate(raw)]
        return self.table(key.table, raw, f"{dotted}.") if key.table else raw

    def _built(self, table: type[Table], built: Table, prefix: str) -> Any:
        if not isinstance(built, table):
            self._faults.append(Fault(prefix[:-1], f"found {shown(built)}; give {table.__name__}(...)"))
        self.origin.notes.extend(built._origin.notes)
        self.origin.files.update(built._origin.files)
        # One that extends the table may have keys that do not belong here.
        return built if type(built) is table else opened(built)

    def refuse(self, faults: Iterable[Fault]) -> None:
        """Raise CaseError if there are faults, these or its own, with each key as the user spelt it."""
        own = list({fault.key: fault for fault in reversed(self._faults)}.values())[::-1]
        covered = tuple(f"{fault.key}." for fault in own)
        if found := own + [fault for fault in faults if not f"{fault.key}.".startswith(covered)]:
            raise CaseError((replace(fault, key=self._as_spelt(fault.key)) for fault in found), self.origin.source)

    def _as_spelt(self, dotted: str) -> str:
        parts = dotted.split(".")
        return ".".join(self._spelt.get(".".join(parts[: at + 1]), part) for at, part in enumerate(parts))
