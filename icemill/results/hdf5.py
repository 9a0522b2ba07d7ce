"""Lay a record out in HDF5 by its type hints, and read it back.

It is first taken apart into a tree of dicts, lists, arrays and scalars. A node that is more than a plain group, array
or scalar names its arrangement in its ``layout`` attribute. Lists of records are stored by column, so the number of
HDF5 objects does not grow with the number of records.
"""

import dataclasses
import hashlib
import io
import json
import os
import re
from collections.abc import Mapping
from enum import Enum
from functools import cache
from itertools import chain, islice
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints
from urllib.parse import quote, unquote

import h5py
import numpy as np

from icemill.version import __version__

FORMAT = "icemill results"
FORMAT_VERSION = 1
# A checksum follows the end of the HDF5 data. HDF5 ignores it, and cuts it off when another program edits the file.
SEAL = b"icemill sha256 "

KEYS = "(name)"
_CHECKSUM_FROM = 100  # values; a checksummed dataset has a few kilobytes of overhead
_NOT_HDF5_TEXT = re.compile("[\0\ud800-\udfff]")
_NOT_IN_A_NAME = re.compile("[%/\0\ud800-\udfff]")


def result_bytes(result: Any) -> bytes:
    """The contents of a result's HDF5 file. It is built in memory, as HDF5 cannot recover from a full disk."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", track_order=True) as file:
        file.attrs.update(format=FORMAT, format_version=FORMAT_VERSION, icemill_version=__version__, kind=result.kind)
        write_members(file, take_apart(result))
    buffer.seek(0, os.SEEK_END)
    buffer.write(SEAL + hashlib.sha256(buffer.getvalue()).digest())
    return buffer.getvalue()


class Fields(dict[str, Any]):
    """The fields of a dataclass, with the unit of each."""

    def __init__(self, fields: dict[str, Any], units: dict[str, str]) -> None:
        super().__init__(fields)
        self.units = units


def take_apart(value: Any) -> Any:
    """The value as a tree of Fields, dicts with text keys, lists, arrays, numbers, text and None."""
    if isinstance(value, Enum):
        return take_apart(value.value if isinstance(value.value, str | int) else value.name)
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float | complex | np.ndarray):
        return value
    if dataclasses.is_dataclass(value):
        units = _units(value.__class__)
        return Fields({name: take_apart(getattr(value, name)) for name in units}, units)
    if isinstance(value, Mapping):
        return {_key_text(take_apart(key)): take_apart(item) for key, item in value.items()}
    if isinstance(value, tuple | list | frozenset):
        return [take_apart(item) for item in value]
    raise TypeError(f"a result cannot store a {type(value).__name__}")


def put_together(tree: Any, hint: Any) -> Any:
    """The value of type ``hint`` that `take_apart` turned into ``tree``. Fields that the tree lacks take defaults."""
    origin, arguments = _parts(hint)
    if tree is None:
        return None
    if origin in (Union, UnionType):
        return put_together(tree, max(arguments, key=lambda option: _fit(tree, option)))
    if _is_a(origin, Enum):
        return {take_apart(member): member for member in origin}[tree]
    if _is_record(origin):
        return origin(**{name: put_together(tree[name], of) for name, of in _hints(origin).items() if name in tree})
    if isinstance(tree, dict):
        key_hint, item_hint = arguments or (str, Any)
        return {_key_value(key, key_hint): put_together(item, item_hint) for key, item in tree.items()}
    if isinstance(tree, list):
        return _sequence(tree, origin, arguments)
    return tree


def _sequence(items: list[Any], origin: Any, arguments: tuple[Any, ...]) -> Any:
    if origin is np.ndarray:
        return np.array(items)
    if hasattr(origin, "_fields"):
        return origin(*map(put_together, items, get_type_hints(origin).values()))
    if origin is tuple and arguments and arguments[-1] is not Ellipsis:
        return tuple(put_together(item, of) for item, of in zip(items, arguments, strict=True))
    container = origin if origin in (list, frozenset) else tuple
    return container(put_together(item, arguments[0] if arguments else Any) for item in items)


def _fit(tree: Any, hint: Any) -> float:
    """How well a tree suits one member of a union."""
    origin, _ = _parts(hint)
    if _is_record(origin):
        names = _hints(origin).keys()
        return len(names & tree.keys()) / len(names | tree.keys()) if isinstance(tree, dict) and tree else 0
    if isinstance(tree, dict):
        return 0.9 * _is_a(origin, Mapping)
    if isinstance(tree, list):
        return hasattr(origin, "__iter__") and not _is_a(origin, str | Mapping | np.ndarray | Enum)
    if _is_a(origin, Enum):
        return 2 * (tree in map(take_apart, origin))
    return origin is Literal or _is_a(origin, type(tree)) or 0.5 * (origin is not NoneType)


def _key_text(key: Any) -> str:
    return key if isinstance(key, str) else json.dumps(key)


def _key_value(text: str, hint: Any) -> Any:
    origin, arguments = _parts(hint)
    if _is_a(origin, Enum):
        return next(member for member in origin if _key_text(take_apart(member)) == text)
    if origin is Literal:
        return next(option for option in arguments if _key_text(option) == text)
    return put_together(json.loads(text), hint) if origin in (int, float, bool, tuple) else text


def _is_record(origin: Any) -> bool:
    return dataclasses.is_dataclass(origin)


def _is_a(origin: Any, base: Any) -> bool:
    return isinstance(origin, type) and issubclass(origin, base)


@cache
def _parts(hint: Any) -> tuple[Any, tuple[Any, ...]]:
    return get_origin(hint) or hint, get_args(hint)


@cache
def _units(record: Any) -> dict[str, str]:
    return {item.name: item.metadata.get("unit", "") for item in dataclasses.fields(record) if item.init}


@cache
def _hints(record: Any) -> dict[str, Any]:
    hints = get_type_hints(record)
    return {name: hints[name] for name in _units(record)}


def write_members(group: h5py.Group, members: dict[str, Any], unit: str = "") -> None:
    """Write each member under its own name. A record's fields have their own units; a dict's items share ``unit``."""
    units = members.units if isinstance(members, Fields) else {}
    for key, value in members.items():
        _write(group, _escape(key), value, units.get(key) or unit)


def read_members(group: h5py.Group) -> dict[str, Any]:
    """The members of a group, in the order in which they were written."""
    return {_unescape(name): _read(group[name]) for name in group}


def _write(parent: h5py.Group, name: str, value: Any, unit: str) -> None:
    if isinstance(value, dict):
        _write_dict(parent, name, value, unit)
    elif isinstance(value, list):
        _write_list(parent, name, value, unit)
    elif isinstance(value, np.ndarray):
        _dataset(parent, name, value, unit, "array" if value.ndim == 0 else "")
    elif value is None:
        parent.create_dataset(name, data=h5py.Empty("f8"))
    elif _is_native(value):
        _dataset(parent, name, np.array(value), unit)
    else:
        _dataset(parent, name, np.array(json.dumps(value)), unit, "json")


def _write_dict(parent: h5py.Group, name: str, members: dict[str, Any], unit: str) -> None:
    rows = list(members.values())
    if not isinstance(members, Fields) and _are_alike(rows, Fields) and _fits_json(rows):
        columns = Fields({KEYS: list(members)} | _columns(rows), rows[0].units)
        write_members(_group(parent, name, "table"), columns, unit)
    else:
        write_members(_group(parent, name), members, unit)


def _write_list(parent: h5py.Group, name: str, items: list[Any], unit: str) -> None:
    types = set(map(type, items))
    if len(types) <= 1 and all(map(_is_native, items)):
        _dataset(parent, name, np.array(items, dtype=object if types == {str} else None), unit, "list")
    elif _are_alike(items, dict):
        write_members(_group(parent, name, "columns"), _columns(items), unit)
    elif types == {list}:
        group = _group(parent, name, "ragged")
        _write(group, "lengths", [len(item) for item in items], "")
        _write(group, "values", list(chain.from_iterable(items)), unit)
    elif types == {np.ndarray} and len({(item.shape, item.dtype) for item in items}) == 1:
        _dataset(parent, name, np.stack(items), unit, "stack")
    elif _fits_json(items):
        _dataset(parent, name, np.array([json.dumps(item) for item in items], dtype=object), unit, "json")
    else:
        write_members(_group(parent, name, "items"), {str(index): item for index, item in enumerate(items)}, unit)


def _read(node: h5py.Group | h5py.Dataset) -> Any:
    layout = node.attrs.get("layout", "")
    if isinstance(node, h5py.Dataset):
        return _read_dataset(node, layout)
    members = read_members(node)
    if layout == "table":
        return dict(zip(members.pop(KEYS), _rows(members), strict=True))
    if layout == "columns":
        return _rows(members)
    if layout == "ragged":
        values = iter(members["values"])
        return [list(islice(values, length)) for length in members["lengths"]]
    if layout == "items":
        return [members[str(index)] for index in range(len(members))]
    return members


def _read_dataset(dataset: h5py.Dataset, layout: str) -> Any:
    if dataset.shape is None:
        return None
    is_text = dataset.dtype.kind == "O"
    data = np.asarray(dataset.asstr()[()], dtype=object) if is_text else np.asarray(dataset[()])
    if layout == "json":
        return [json.loads(row) for row in data] if data.ndim else json.loads(data.item())
    if layout == "list" or (data.ndim == 0 and layout != "array"):
        return data.tolist()
    array = data.astype(str) if is_text else data
    return list(array) if layout == "stack" else array


def _group(parent: h5py.Group, name: str, layout: str = "") -> h5py.Group:
    group = parent.create_group(name, track_order=True)
    if layout:
        group.attrs["layout"] = layout
    return group


def _dataset(parent: h5py.Group, name: str, data: np.ndarray[Any, Any], unit: str, layout: str = "") -> None:
    if data.dtype.kind in "UO":
        dataset = parent.create_dataset(name, data=data.astype(object), dtype=h5py.string_dtype())
    else:
        dataset = parent.create_dataset(name, data=data, fletcher32=data.size >= _CHECKSUM_FROM)
    if unit:
        dataset.attrs["unit"] = unit
    if layout:
        dataset.attrs["layout"] = layout


def _is_native(value: Any) -> bool:
    """Whether HDF5 has a scalar type that holds this value exactly."""
    if isinstance(value, str):
        return not _NOT_HDF5_TEXT.search(value)
    return isinstance(value, float | complex) or (isinstance(value, int) and abs(value) < 2**63)


def _fits_json(value: Any) -> bool:
    if isinstance(value, dict | list):
        return all(map(_fits_json, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, np.ndarray | complex)


def _are_alike(rows: list[Any], kind: type[dict[str, Any]]) -> bool:
    """Whether these are all of one kind and have the same keys, so that they can be stored by column."""
    if not rows or not all(isinstance(row, kind) for row in rows):
        return False
    keys = list(rows[0])
    return bool(keys) and all(list(row) == keys for row in rows)


def _columns(rows: list[dict[str, Any]]) -> dict[str, Any]:
    columns = {key: [row[key] for row in rows] for key in rows[0]}
    return Fields(columns, rows[0].units) if isinstance(rows[0], Fields) else columns


def _rows(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _escape(key: str) -> str:
    """A user's text as an HDF5 name, which cannot hold a slash, be empty or be a dot."""
    name = _NOT_IN_A_NAME.sub(lambda found: quote(found[0], safe="", errors="surrogatepass"), key)
    return {"": "%", ".": "%2E"}.get(name, name)


def _unescape(name: str) -> str:
    return "" if name == "%" else unquote(name, errors="surrogatepass")
