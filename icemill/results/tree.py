"""Take a record apart into dicts, lists, arrays and scalars, and put it together again by its type hints."""

import dataclasses
import json
from collections.abc import Mapping
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from icemill.results.base import unit_of


class Record(dict[str, Any]):
    """The fields of a dataclass, with the unit of each."""

    def __init__(self, fields: dict[str, Any], units: dict[str, str]) -> None:
        super().__init__(fields)
        self.units = units


def take_apart(value: Any) -> Any:
    """The value as a tree of Records, dicts with text keys, lists, arrays, numbers, text and None."""
    if isinstance(value, Enum):
        return take_apart(value.value if isinstance(value.value, str | int) else value.name)
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float | complex | np.ndarray):
        return value
    if dataclasses.is_dataclass(value):
        units = _units(value.__class__)
        return Record({name: take_apart(getattr(value, name)) for name in units}, units)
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
        return _member(origin, tree)
    if _is_record(origin):
        return origin(**{name: put_together(tree[name], of) for name, of in _hints(origin).items() if name in tree})
    if isinstance(tree, dict):
        key_hint, item_hint = arguments or (str, Any)
        return {_key_value(key, key_hint): put_together(item, item_hint) for key, item in tree.items()}
    if isinstance(tree, list):
        return _sequence(tree, origin, arguments)
    return tree


def _member(choices: type[Enum], stored: Any) -> Enum:
    return {take_apart(member): member for member in choices}[stored]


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
    return {item.name: unit_of(item) for item in dataclasses.fields(record) if item.init}


@cache
def _hints(record: Any) -> dict[str, Any]:
    hints = get_type_hints(record)
    return {name: hints[name] for name in _units(record)}
