"""Turns plain data into tables. It collects every fault, each with the key, the value found and what is allowed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from icemill.cases.limits import LARGEST_VALUE
from icemill.cases.schema.fields import IN_SI, listed, nearest, shown
from icemill.cases.schema.figure_tables import Origin
from icemill.cases.schema.keys import BOUNDS, BaseTable, Key, bound_text, keys_of, tables_in, unknown_key
from icemill.errors import Fault

T = TypeVar("T", bound=BaseTable)


def validate(table: type[T], raw: Any, prefix: str, origin: Origin) -> tuple[T, list[Fault]]:
    """A table and its faults. If there are any, the table holds only the values that could be read."""
    if too_long := list(_past_limits(table, raw, prefix)):
        return table.model_construct(), too_long
    try:
        valid = table.model_validate(raw, context=origin)
    except ValidationError as failure:
        faults = [_explain(error, table, raw, prefix) for error in failure.errors()]
        partial = _salvage(table, raw, origin)
        return partial, faults + new_faults(faults, partial, prefix)
    return valid, [fault for where, inner in tables_in(valid, prefix) for fault in _faults_of(inner, where)]


def _past_limits(table: type[BaseTable], raw: Any, prefix: str) -> Iterator[Fault]:
    """Lists that are too long. They are refused before any entry is read, so that the refusal is quick."""
    for name, value in raw.items() if isinstance(raw, Mapping) else ():
        if isinstance(value, list | tuple) and (key := keys_of(table).get(name)):
            limit = next((item.max_length for item in key.field.metadata if hasattr(item, "max_length")), len(value))
            if len(value) > limit:
                yield Fault(prefix + name, f"found {len(value):,} entries; the limit is {limit:,}")


def _faults_of(table: BaseTable, prefix: str) -> Iterator[Fault]:
    for group in table.alternatives:
        if len(given := [name for name in group if table.has(name)]) > 1:
            yield Fault(prefix + given[-1], f"found {listed(given)} together; give only one of them")
    for fault in table.faults():
        yield replace(fault, key=(prefix + fault.key).rstrip("."))


def new_faults(known: Sequence[Fault], partial: BaseTable, prefix: str, *, inner: bool = True) -> list[Fault]:
    """The faults between the keys of a table that was read only in part, on keys that have none yet."""
    found = []
    for where, table in tables_in(partial, prefix) if inner else [(prefix, partial)]:
        # A check that meets a value which could not be read has to wait until that one is mended.
        with suppress(TypeError, AttributeError):
            for fault in _faults_of(table, where):
                found.append(fault)
    faulty = {fault.key for fault in known}
    return [fault for fault in found if fault.key not in faulty]


def _salvage(table: type[T], raw: Any, origin: Origin) -> T:
    """The table with None for each value that cannot be read. A misspelt key counts as given."""
    if isinstance(raw, table):
        return raw
    keys = keys_of(table)
    values: dict[str, Any] = {}
    given = set()
    try:
        return table.model_validate(raw, context=origin)
    except ValidationError as failure:
        bad = {error["loc"][0] for error in failure.errors() if error["loc"]}
    for name, value in raw.items() if isinstance(raw, Mapping) else ():
        if key := keys.get(name):
            values[key.attribute] = _salvage_value(key, value, name in bad, origin)
            given.add(key.attribute)
        elif meant := nearest(str(name), list(keys), 0.8):
            given.add(keys[meant].attribute)
    absent = {key.attribute: None for key in keys.values() if key.field.is_required()}
    return table.model_construct(given, **(absent | values))


def _salvage_value(key: Key, value: Any, is_bad: bool, origin: Origin) -> Any:
    if key.table and key.is_list:
        entries = value if isinstance(value, list | tuple) else None
        return None if entries is None else tuple(_salvage(key.table, entry, origin) for entry in entries)
    if key.table:
        return _salvage(key.table, value, origin)
    read = getattr(key.reader, "read_one", None)
    if is_bad or read is None:
        return None
    return tuple(map(read, value)) if key.is_list and value is not None else read(value)


def _follow(
    table: type[BaseTable], raw: Any, location: Sequence[int | str]
) -> tuple[list[str], type[BaseTable], Any, Any]:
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


def _explain(error: ErrorDetails, table: type[BaseTable], raw: Any, prefix: str) -> Fault:
    """The fault for one error that pydantic found in ``raw``, which stands at ``prefix`` in the case."""
    path, owner, key, value = _follow(table, raw, error["loc"])
    dotted = (prefix + ".".join(path)).rstrip(".")
    if error["type"] == "extra_forbidden":
        return Fault(dotted, unknown_key(path[-1], owner))
    if error["type"] == "missing":
        return missing_key(dotted, key)
    remedy = _remedy(error, key, dotted)
    if isinstance(value, Mapping | list | tuple) and error.get("ctx"):
        return Fault(dotted, remedy)
    is_si = isinstance(value, IN_SI) and (isinstance(value, float) or abs(value) <= LARGEST_VALUE)
    found = f"{value:.6g} {key.unit}".rstrip() if key and is_si else shown(value)
    return Fault(dotted, f"found {found}; {remedy.removeprefix(f'{shown(value)}: ')}")


def missing_key(dotted: str, key: Key, *others: str) -> Fault:
    """The fault of a key that was left out, with what to give. Any of ``others`` would do in its place."""
    description = (key.field.description or "").split(". ")[0].rstrip(".")
    # An example value would suit few keys of its kind, and might be copied.
    has_unit = key.kind and key.kind.si_unit and not key.is_list
    wanted = f"{key.kind.noun} in {key.kind.example_unit} or another unit" if key.kind and has_unit else key.allowed()
    remedy = f"give {wanted} ({description})" if description else f"give {wanted}"
    return Fault.missing(dotted, ", or give ".join([remedy, *others]), others)
