"""Turns plain data into tables, collecting every fault on the way."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar, cast

from pydantic import ValidationError

from icemill.cases.schema.fields import Table
from icemill.cases.schema.keys import Key, keys_of, tables_in
from icemill.cases.schema.messages import explain, nearest
from icemill.cases.schema.origin import Origin
from icemill.cases.schema.values import listed
from icemill.errors import Fault

T = TypeVar("T", bound=Table)


def validate(table: type[T], raw: Any, prefix: str, root: type[Table], origin: Origin) -> tuple[T, list[Fault]]:
    """A table and its faults. If there are any, the table holds only the values that could be read."""
    if too_long := list(_past_limits(table, raw, prefix)):
        return cast(T, table.model_construct()), too_long
    try:
        valid = table.model_validate(raw, context=origin)
    except ValidationError as failure:
        faults = [explain(error, table, raw, prefix, root) for error in failure.errors()]
        partial = _salvage(table, raw, origin)
        return partial, faults + new_faults(faults, partial, prefix)
    return valid, [fault for where, inner in tables_in(valid, prefix) for fault in faults_of(inner, where)]


def _past_limits(table: type[Table], raw: Any, prefix: str) -> Iterator[Fault]:
    """Lists that are too long. They are refused before any entry is read, so that the refusal is quick."""
    for name, value in raw.items() if isinstance(raw, Mapping) else ():
        if isinstance(value, list | tuple) and (key := keys_of(table).get(name)):
            limit = next((item.max_length for item in key.field.metadata if hasattr(item, "max_length")), len(value))
            if len(value) > limit:
                yield Fault(prefix + name, f"found {len(value):,} entries; the limit is {limit:,}")


def faults_of(table: Table, prefix: str) -> Iterator[Fault]:
    """The faults between the keys of this one table."""
    for group in table.alternatives:
        if len(given := [name for name in group if table.has(name)]) > 1:
            yield Fault(prefix + given[-1], f"found {listed(given)} together; give only one of them")
    for fault in table.faults():
        yield Fault((prefix + fault.key).rstrip("."), fault.message)


def new_faults(known: Sequence[Fault], partial: Table, prefix: str, *, inner: bool = True) -> list[Fault]:
    """The faults between the keys of a table that was read only in part, on keys that have none yet."""
    found = []
    for where, table in tables_in(partial, prefix) if inner else [(prefix, partial)]:
        # A check that meets a value which could not be read has to wait until that one is mended.
        with suppress(TypeError, AttributeError):
            for fault in faults_of(table, where):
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
    return cast(T, table.model_construct(given, **(absent | values)))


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
