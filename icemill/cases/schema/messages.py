"""Turns pydantic's errors into faults that give the key, the value found and what is allowed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from pydantic_core import ErrorDetails

from icemill.cases.schema.fields import Table
from icemill.cases.schema.keys import Key, keys_of
from icemill.cases.schema.values import SI, listed, shown, spelling
from icemill.cases.units import Kind
from icemill.errors import Fault

BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


def bound_text(name: str, limit: float, key: Key) -> str:
    """One bound of a key in words, such as "more than 0" or "less than 90 deg"."""
    if key.kind is Kind.ANGLE and limit:
        return f"{BOUNDS[name]} {math.degrees(limit):g} deg"
    return f"{BOUNDS[name]} {limit:,.10g} {key.unit if limit else ''}".rstrip()


def nearest(word: str, known: Sequence[str], cutoff: float = 0.6) -> str | None:
    """The known word that this one was most likely meant to be."""
    by_spelling = {spelling(name): name for name in known}
    matches = get_close_matches(spelling(word), by_spelling, 1, cutoff)
    return by_spelling[matches[0]] if matches else None


def _all_keys(table: type[Table], prefix: str = "") -> Iterator[str]:
    for key in keys_of(table).values():
        yield prefix + key.name
        if key.table and prefix.count(".") < 4:
            yield from _all_keys(key.table, prefix + key.name + (".0." if key.is_list else "."))


def unknown_key(name: str, table: type[Table], root: type[Table]) -> str:
    """What to say about a key that a table does not have."""
    known = list(keys_of(table))
    elsewhere = [dotted for dotted in _all_keys(root) if dotted.rpartition(".")[2] == name][:3]
    containing = [other for other in known if name and name.casefold() in other.split("_")]
    match = nearest(name, known, 0.8) or next(iter(containing), None) or (None if elsewhere else nearest(name, known))
    if match:
        return f'unknown key; did you mean "{match}"?'
    if elsewhere:
        return f"unknown key here; did you mean {listed(elsewhere, 'or')}?"
    return f"unknown key; the keys here are {listed(known)}" if known else "unknown key; this table has no keys"


def _follow(table: type[Table], raw: Any, location: Sequence[int | str]) -> tuple[list[str], type[Table], Any, Any]:
    """The part of an error's location that is a key of the case: its path, its table, the key and the value."""
    path: list[str] = []
    key: Key | None = None
    for part in location:
        if isinstance(part, int):
            raw = raw[part] if isinstance(raw, list | tuple) and part < len(raw) else None
        elif key is None or key.table:
            table = key.table if key and key.table else table
            key = keys_of(table).get(part)
            raw = raw.get(part) if isinstance(raw, Mapping) else None
        else:
            break  # pydantic's name for one branch of a union
        path.append(str(part))
    return path, table, key, raw


def _remedy(error: ErrorDetails, key: Key | None, dotted: str) -> str:
    context = error.get("ctx", {})
    if "error" in context:
        return str(context["error"])
    if key is None:
        return "write a table of keys"
    for name in BOUNDS:
        if name in context:
            return f"it must be {bound_text(name, context[name], key)}"
    if error["type"] == "too_long":
        return f"the limit is {context['max_length']:,} entries"
    if error["type"] in ("too_short", "string_too_short"):
        return "it must not be empty" if context["min_length"] == 1 else f"it needs {context['min_length']} entries"
    if key.table and error["type"] in ("tuple_type", "list_type"):
        return f"write a list of tables, each headed [[{dotted}]]"
    if key.table:
        return "write a table of keys"
    return f"write {key.allowed()}" if key.reader else error["msg"]


def explain(error: ErrorDetails, table: type[Table], raw: Any, prefix: str, root: type[Table]) -> Fault:
    """The fault for one error that pydantic found in ``raw``, which stands at ``prefix`` in the case."""
    path, owner, key, value = _follow(table, raw, error["loc"])
    dotted = (prefix + ".".join(path)).rstrip(".")
    if error["type"] == "extra_forbidden":
        return Fault(dotted, unknown_key(path[-1], owner, root))
    if error["type"] == "missing":
        return Fault(dotted, missing_key(key))
    remedy = _remedy(error, key, dotted)
    if isinstance(value, Mapping | list | tuple) and error.get("ctx"):
        return Fault(dotted, remedy)
    found = f"{value:.6g} {key.unit}".rstrip() if key and isinstance(value, SI) else shown(value)
    return Fault(dotted, f"found {found}; {remedy.removeprefix(f'{shown(value)}: ')}")


def missing_key(key: Key) -> str:
    """What to say about a key that is needed and was left out."""
    description = (key.field.description or "").split(". ")[0].rstrip(".")
    # An example value would suit few keys of its kind, and might be copied.
    has_unit = key.kind and key.kind.si_unit and not key.is_list
    wanted = f"{key.kind.noun} in {key.kind.example_unit} or another unit" if key.kind and has_unit else key.allowed()
    return f"missing; give {wanted}" + (f" ({description})" if description else "")
