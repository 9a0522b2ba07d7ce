"""Writes a table's values as an engineer would: in a case file, on the screen, and in the help on a key."""

import json
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from icemill.cases.schema.fields import listed, shown
from icemill.cases.schema.figure_tables import Figures, FigureTable
from icemill.cases.schema.keys import BaseTable, Key, bound_text, given_values
from icemill.cases.units import Kind, unit_factor

_WIDTH = 100
_JSON = json.JSONEncoder(ensure_ascii=False)  # TOML writes text, numbers and flags as JSON does
_ODD_SIGNS = re.compile(r"[^\S ]|[\x7f-\x9f\ufeff]")
# The units that suit values too large or too small for a kind's usual one.
_OTHER_UNITS = {
    Kind.LENGTH: ("mm",),
    Kind.TIME: ("h",),
    Kind.FORCE: ("MN",),
    Kind.PRESSURE: ("GPa", "bar", "kPa"),
    Kind.TORQUE: ("MN*m",),
    Kind.POWER: ("MW",),
    Kind.INERTIA: ("t*m^2",),
    Kind.STIFFNESS: ("kN*m/rad",),
}


@cache
def _units(kind: Kind) -> dict[str, float]:
    return {unit: unit_factor(unit, kind) for unit in (kind.example_unit, *_OTHER_UNITS.get(kind, ()), kind.si_unit)}


def written(value: Any, kind: Kind | None) -> Any:
    """A value as a file gives it. A quantity takes the handiest unit in which a short number reads back exactly."""
    if not kind or not kind.si_unit:
        return value
    exact = ""
    for unit, factor in _units(kind).items():
        if (number := float(text := f"{value / factor:.12g}")) * factor == value:
            if 1 <= abs(number) < 1e4:
                return f"{text} {unit}"
            exact = exact or f"{text} {unit}"
    return exact or f"{value!r} {kind.si_unit}"


def toml_text(case: BaseTable) -> str:
    """The keys that a case was given, as a TOML file."""
    return "\n".join(_toml_lines(case, "")).lstrip() or "# A case that gives no keys.\n"


def _toml_lines(table: BaseTable, prefix: str) -> Iterator[str]:
    given = [(key, value) for key, value in given_values(table) if value is not None]
    for key, value in given:
        if isinstance(value, Figures) or (key.table and key.is_list and value):
            yield from (f"{key.name} = [", *(f"    {_toml(row)}," for row in plain_value(key, value)), "]")
        elif not isinstance(value, BaseTable):
            yield f"{key.name} = {_toml(plain_value(key, value))}"
    yield ""
    for key, value in given:
        if isinstance(value, BaseTable):
            yield from (f"[{prefix}{key.name}]", *_toml_lines(value, f"{prefix}{key.name}."))


def _toml(value: Any) -> str:
    """Plain data on one line. Written here, as tomlkit takes ten times as long over a table of figures."""
    if isinstance(value, dict):
        return "{" + ", ".join([f"{name} = {_toml(item)}" for name, item in value.items()]) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    # Loading a case mends odd spaces and refuses control characters, so these are escaped too.
    return _ODD_SIGNS.sub(lambda sign: f"\\u{ord(sign[0]):04X}", _JSON.encode(value))


def plain_value(key: Key, value: Any) -> Any:
    """A key's value as text, numbers, lists and dicts."""
    if isinstance(value, BaseTable):
        return {inner.name: plain_value(inner, item) for inner, item in given_values(value) if item is not None}
    if isinstance(value, Figures) and isinstance(key.reader, FigureTable):
        kinds = {column.name: column.kind for column in key.reader.columns if column.name in value}
        rows = zip(*(value[name] for name in kinds), strict=True)
        return [
            {name: [] if cell is None else written(cell, kinds[name]) for name, cell in zip(kinds, row, strict=True)}
            for row in rows
        ]
    return [plain_value(key, item) for item in value] if isinstance(value, tuple) else written(value, key.kind)


def brief(table: BaseTable) -> str:
    """A table as its constructor would be called, cut down so that even a whole case fits on a screen."""
    name, lines = type(table).__name__, [""]
    arguments = [text if len(text) < _WIDTH - 4 else _cut(text) for text in _arguments(table)]
    if len(line := f"{name}({', '.join(arguments)})") <= _WIDTH:
        return line
    for text in arguments:
        if len(lines[-1]) + len(text) > _WIDTH - 5:
            lines.append("")
        lines[-1] += f"{text}, "
    return "\n".join([f"{name}(", *(f"    {line.rstrip()}" for line in lines), ")"])


def _cut(text: str) -> str:
    start = text[: _WIDTH - 12]
    return f"{start.rpartition(', ')[0]}, ...)" if text.endswith(")") and ", " in start else f"{start}..."


def _arguments(table: BaseTable) -> Iterator[str]:
    for key, value in given_values(table):
        if isinstance(value, BaseTable):
            yield f"{key.attribute}={type(value).__name__}({', '.join(_arguments(value))})"
        elif isinstance(value, tuple) and (key.table or len(value) > 24):
            yield f"{key.attribute}=<{len(value)} {'entry' if len(value) == 1 else 'entries'}>"
        elif value is not None:
            yield f"{key.attribute}={value if isinstance(value, Figures) else plain_value(key, value)!r}"


def value_text(key: Key) -> str:
    """What a key holds and within which bounds, in Markdown."""
    if isinstance(key.reader, FigureTable):
        columns = [
            f"`{column.name}` ({column.kind.noun if column.kind else 'text'}{'' if column.required else ', optional'})"
            for column in key.reader.columns
        ]
        return f"a table of figures: {', '.join(columns)}"
    holds = "a list, each " * key.is_list + key.kind.noun if key.kind and key.unit else key.allowed()
    return ", ".join([holds, *(bound_text(name, limit, key) for name, limit in key.bounds.items())])


def default_text(key: Key) -> str:
    """A key's constant default as a user would write it, or "" if it has none."""
    value = key.field.default
    if key.table or key.field.is_required() or value in (None, ()):
        return ""
    if key.kind and key.unit:
        return f"{value / unit_factor(key.kind.example_unit, key.kind):g} {key.kind.example_unit}"
    return f"{value:g}" if isinstance(value, float) else shown(value)


def meaning(key: Key) -> str:
    also = f" Also spelt {listed([f'`{name}`' for name in key.spellings], 'or')}." if key.spellings else ""
    return f"{key.field.description or ''}{also}".strip()


def described(key: Key) -> str:
    """A key as an argument of its table's constructor: what it means, and what it takes in which unit."""
    if key.table:
        return f"{meaning(key)} {'A list of' if key.is_list else 'The table'} `{key.table.__name__}`.".strip()
    unit = f" (in {key.unit})" if key.unit else " (in SI)" * isinstance(key.reader, FigureTable)
    default = f" By default, {default_text(key)}." if default_text(key) else ""
    return f"{meaning(key)} Takes {value_text(key)}{unit}.{default}"
