"""Changes to a case by dotted key, as ``--set`` and sweeps make them."""

import json
import re
import tomllib
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from icemill.cases.schema.fields import Headings, Words, from_python, is_quantity, shown
from icemill.cases.schema.figure_tables import FigureTable
from icemill.cases.schema.keys import BaseTable, Key, keys_of, opened, unknown_key
from icemill.cases.schema.table import PlainData
from icemill.errors import Fault

Overrides = Mapping[str, Any] | Iterable[str]

# Within a list or a table: a value in quotes, or whatever stands between the punctuation and is not a key.
_ITEM = re.compile(r"""("(?:[^"\\]|\\.)*+"|'[^']*+')|[^\s\[\]{},=][^\[\]{},=]*+(=)?""")


class _Typed(str):
    """A value as it was typed after ``KEY=``. How it is read depends on its key."""

    __slots__ = ()

    def value_for(self, key: Key) -> Any:
        if not self:
            return None
        wants_text = isinstance(key.reader, Words)
        value = _from_toml(self)
        if value is None and self.startswith(("[", "{")) and (key.is_list or not wants_text):
            value = _from_toml(_ITEM.sub(_quoted, self))
        return str(self) if value is None or (wants_text and not isinstance(value, str | list)) else value


def _from_toml(text: str) -> Any:
    try:
        parsed = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return None
    return parsed["value"] if len(parsed) == 1 else None


def _quoted(item: re.Match[str]) -> str:
    """Text needs no quotes, as bash, cmd and PowerShell have no common way to put them inside an argument."""
    is_bare = not item[1] and not item[2] and _from_toml(item[0]) is None
    return json.dumps(item[0].strip(), ensure_ascii=False) if is_bare else item[0]


def parse_overrides(overrides: Overrides, plain: PlainData) -> tuple[dict[str, Any], list[Fault]]:
    """Overrides by dotted key, and the faults of those that are not of the form ``KEY=VALUE``."""
    if isinstance(overrides, Mapping):
        return {plain.dotted(dotted): _without_arrays(value) for dotted, value in overrides.items()}, []
    values: dict[str, Any] = {}
    faults = []
    for text in [overrides] if isinstance(overrides, str) else overrides:
        dotted, equals, value = (part.strip() for part in text.partition("="))
        if equals and dotted:
            dotted = plain.dotted(dotted)
            values.pop(dotted, None)  # the later one also comes later in order
            values[dotted] = _Typed(value)
        else:
            faults.append(Fault("--set", f'found {shown(text)}; write KEY=VALUE, such as "propeller.profile=sharp"'))
    return values, faults


def _without_arrays(value: Any) -> Any:
    """A Pint or NumPy value as a file would give it. A number with no unit does not become SI."""
    if is_quantity(value):
        return from_python(value)
    return value.tolist() if hasattr(value, "tolist") else value


def apply_overrides(data: dict[str, Any], values: Mapping[str, Any], plain: PlainData) -> list[Fault]:
    """Change ``data``, copying whatever lies inside it before changing that. None takes a key out."""
    faults = []
    for dotted, value in values.items():
        try:
            _Change(dotted, value, values, plain).in_table(data, BaseTable._case, 0)
        except ValueError as error:
            faults.append(Fault(dotted, str(error)))
    return faults


class _Change:
    """One override on its way down to its key."""

    def __init__(self, dotted: str, value: Any, all_changed: Collection[str], plain: PlainData) -> None:
        self.parts = dotted.split(".")
        self.value = value
        self.all_changed = all_changed
        self.plain = plain

    def in_table(self, data: dict[str, Any], table: type[BaseTable], depth: int) -> None:
        name = self.parts[depth]
        key = keys_of(table).get(name)
        if key is None and self.value in (None, "") and name in data:
            del data[name]
            return
        if key is None:
            where = "" if depth == len(self.parts) - 1 else f'"{name}" is an '
            raise ValueError(where + unknown_key(name, table))
        value = self._changed(data.get(name), key, depth + 1, key.is_list)
        if value is None:
            data.pop(name, None)
            return
        data[name] = value
        for group in table.alternatives:
            for other in group if name in group else ():
                if other != name and ".".join([*self.parts[:depth], other]) not in self.all_changed:
                    data.pop(other, None)

    def _changed(self, old: Any, key: Key, depth: int, is_list: bool) -> Any:
        if depth == len(self.parts):
            value = self.value.value_for(key) if isinstance(self.value, _Typed) else self.value
            return self.plain.value(key, value, ".".join(self.parts)) if key.table else value
        if is_list:
            return self._in_list(list(old) if isinstance(old, list | tuple) else [], key, depth)
        if key.table:
            data = opened(old) if isinstance(old, BaseTable) else dict(old) if isinstance(old, Mapping) else {}
            self.in_table(data, key.table, depth)
            return data
        above = ".".join(self.parts[:depth])
        if isinstance(key.reader, Headings) and depth == len(self.parts) - 1:
            others = {
                name: heading
                for name, heading in (old if isinstance(old, Mapping) else {}).items()
                if name != self.parts[depth]
            }
            return others | {self.parts[depth]: str(self.value)} if self.value else others
        if isinstance(key.reader, FigureTable):
            raise ValueError(f"{above} is a table of figures; set it whole, to a file's name or a list of rows")
        raise ValueError(f"{above} is a single value and has no keys inside it")

    def _in_list(self, entries: list[Any], key: Key, depth: int) -> list[Any]:
        index = self._position(entries, depth)
        if index == len(entries):
            entries.append(None)
        entries[index] = self._changed(entries[index], key, depth + 1, False)
        if entries[index] is None:
            del entries[index]
        return entries

    def _position(self, entries: list[Any], depth: int) -> int:
        part, count = self.parts[depth], len(entries)
        if part.isdecimal() and int(part) <= count:
            return int(part)
        names = [entry.get("name") if isinstance(entry, Mapping) else getattr(entry, "name", None) for entry in entries]
        if part in names:
            return names.index(part)
        existing = f"{'0 to ' * (count > 1)}{count - 1} to change an entry, or " if count else ""
        raise ValueError(f'{".".join(self.parts[:depth])} has no entry "{part}"; write {existing}{count} to add one')
