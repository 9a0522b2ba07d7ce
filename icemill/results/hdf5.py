"""Lay a tree of dicts, lists, arrays and scalars out in HDF5, and read it back.

A node that is more than a plain group, array or scalar names its arrangement in its ``layout`` attribute. Lists of
records are stored by column, so the number of HDF5 objects does not grow with the number of records.
"""

import json
import re
from itertools import chain, islice
from typing import Any
from urllib.parse import quote, unquote

import h5py
import numpy as np

from icemill.results.tree import Record

KEYS = "(name)"
_CHECKSUM_FROM = 100  # values; a checksummed dataset has a few kilobytes of overhead
_NOT_HDF5_TEXT = re.compile("[\0\ud800-\udfff]")
_NOT_IN_A_NAME = re.compile("[%/\0\ud800-\udfff]")


def write_members(group: h5py.Group, members: dict[str, Any], unit: str = "") -> None:
    """Write each member under its own name. A record's fields have their own units; a dict's items share ``unit``."""
    units = members.units if isinstance(members, Record) else {}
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
    if not isinstance(members, Record) and _are_alike(rows, Record) and _fits_json(rows):
        columns = Record({KEYS: list(members)} | _columns(rows), rows[0].units)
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
    return Record(columns, rows[0].units) if isinstance(rows[0], Record) else columns


def _rows(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _escape(key: str) -> str:
    """A user's text as an HDF5 name, which cannot hold a slash, be empty or be a dot."""
    name = _NOT_IN_A_NAME.sub(lambda found: quote(found[0], safe="", errors="surrogatepass"), key)
    return {"": "%", ".": "%2E"}.get(name, name)


def _unescape(name: str) -> str:
    return "" if name == "%" else unquote(name, errors="surrogatepass")
