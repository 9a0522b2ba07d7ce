"""What every result has: the case that it rests on, its warnings, a file and a JSON summary."""

import dataclasses
import importlib
import importlib.util
import math
import os
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, ClassVar, dataclass_transform

from icemill.version import __version__

PASS, FAIL, NOT_CHECKED = "pass", "fail", "not checked"

INCOMPLETE = "incomplete"
"""The verdict where nothing fails, but not everything was checked."""

_REPR_WIDTH = 120
_LONGEST_VALUE = 60
_MOST_ITEMS = 6


def measured(unit: str, **options: Any) -> Any:
    """A dataclass field whose numbers are in this SI unit. The unit is stored beside them.

    ``options`` go to `dataclasses.field`, as in ``measured("N*m", default=None)``.
    """
    return field(metadata={"unit": unit}, **options)


def unit_of(item: dataclasses.Field[Any]) -> str:
    """The unit that `measured` gave a field, or "" if it has none."""
    return str(item.metadata.get("unit", ""))


def pick(record: object, *names: str) -> dict[str, Any]:
    """These attributes of a record, by name."""
    return {name: getattr(record, name) for name in names}


def all_but(record: Any, *names: str) -> dict[str, Any]:
    """A record's other fields by name, without the basis and the warnings that every result has."""
    left_out = ("basis", "warnings", *names)
    return {item.name: getattr(record, item.name) for item in dataclasses.fields(record) if item.name not in left_out}


def view_module(name: str) -> Any:
    """A module of `icemill.views`, or None. Views rest on results, so a result finds its own only when it is shown."""
    module = f"icemill.views.{name}"
    return importlib.import_module(module) if importlib.util.find_spec(module) else None


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Record:
    """Each subclass is a frozen dataclass. Its ``repr`` gives every field, but only the size of a long one."""

    def __init_subclass__(cls, *, kw_only: bool = True, eq: bool = True) -> None:
        dataclass(frozen=True, kw_only=kw_only, eq=eq, repr=False)(cls)

    def __repr__(self: object) -> str:
        values = (f"{name}={_in_brief(value)}" for name, value in vars(self).items())
        # Spaces within a value are masked, so that lines break only between fields.
        text = f"{type(self).__name__}({', '.join(value.replace(' ', chr(0)) for value in values)})"
        lines = textwrap.fill(text, _REPR_WIDTH, subsequent_indent="    ", break_on_hyphens=False)
        return lines.replace(chr(0), " ")


def _in_brief(value: Any) -> str:
    if getattr(value, "shape", None) == ():
        value = value.item()
    if hasattr(value, "dtype"):
        return f"<array of {' × '.join(map(str, value.shape))}>"
    is_collection = isinstance(value, tuple | list | dict)
    text = "" if is_collection and len(value) > _MOST_ITEMS else repr(value)
    if 0 < len(text) <= _LONGEST_VALUE:
        return text
    if is_collection:
        return f"<{type(value).__name__} of {len(value)}>"
    return f"{text[:_LONGEST_VALUE]}…{text[0]}" if isinstance(value, str) else f"{type(value).__name__}(…)"


class Setting(Record, kw_only=False):
    """The value of one key of a case, in SI: a number, a flag, text, or a tuple of these such as a table's column."""

    value: Any
    unit: str = ""


class Default(Record, kw_only=False):
    """A key that the case left out, the value taken for it in SI, and the reason if it was derived."""

    key: str
    value: Any
    unit: str = ""
    why: str = ""


class Basis(Record):
    """What a result rests on. ``case`` is the resolved case by dotted key, such as ``ice.ridge.0.keel_depth``."""

    case_name: str
    case: dict[str, Setting] = field(default_factory=dict)
    case_hash: str = ""
    defaults: tuple[Default, ...] = ()
    version: str = __version__


@dataclass(frozen=True, kw_only=True)
class Result:
    """The answer of one study, in SI units.

    A subclass is a frozen keyword-only dataclass in ``icemill/results/<kind>.py``. Its fields may nest dataclasses,
    dicts, tuples, NumPy arrays, enums, numbers, text and None. They are stored and read back by their type hints,
    so the names in those hints must be imported at run time.
    """

    kind: ClassVar[str]

    basis: Basis
    warnings: tuple[str, ...] = ()

    __repr__ = Record.__repr__

    def __init_subclass__(cls) -> None:
        # `dataclass` writes its own unless the class itself has one.
        cls.__repr__ = vars(cls).get("__repr__", Result.__repr__)  # type: ignore[method-assign]

    def summary(self) -> dict[str, Any]:
        """What this kind adds to `to_json`: values in SI by key, which may be records, tuples and NumPy values."""
        return {}

    def to_json(self) -> dict[str, Any]:
        """The object that ``--json`` prints: plain Python values in SI, with None for a number that is not finite."""
        shared = {
            "warnings": self.warnings,
            "defaults": self.basis.defaults,
            "case": self.basis.case_name,
            "case_hash": self.basis.case_hash,
            "version": self.basis.version,
        }
        return {key: plain(value) for key, value in (self.summary() | shared).items()}

    def tables(self) -> dict[str, dict[str, Any]]:
        """The CSV tables by file stem and then by heading, each column in the unit that its heading names."""
        render = view_module("render")
        return dict(render.as_tables(render.view_of(self)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an HDF5 file that `icemill.load_result` reads back. It appears whole or not at all.

        Args:
            path: Of the file. Its folder is made if need be.
        """
        from icemill.files import write_file
        from icemill.results.hdf5 import result_bytes

        write_file(path, result_bytes(self))

    def __str__(self) -> str:
        """The summary that the command line prints, and the warnings."""
        render = view_module("render")
        return str(render.as_text(render.with_warnings(self)))

    def _repr_html_(self) -> str:
        """The same for a notebook."""
        render = view_module("render")
        return str(render.as_html(render.with_warnings(self)))


def plain(value: Any) -> Any:
    """The value as dicts, lists, text, numbers and None. NaN and infinity, which JSON lacks, become None."""
    if isinstance(value, Enum):
        return plain(value.value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, complex):
        return {"real": plain(value.real), "imag": plain(value.imag)}
    if isinstance(value, Mapping):
        return {str(plain(key)): plain(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value):
        return {item.name: plain(getattr(value, item.name)) for item in dataclasses.fields(value)}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return [plain(item) for item in value]
