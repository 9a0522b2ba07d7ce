"""Writes a table's values as an engineer would: in a case file, on the screen, and in the help on a key."""

import json
from collections.abc import Iterator
from typing import Any

from icemill.cases.schema.fields import listed, shown
from icemill.cases.schema.figure_tables import Figures, FigureTable
from icemill.cases.schema.keys import BaseTable, Key, bound_text, given_values
from icemill.cases.units import Kind, unit_factor

_WIDTH = 100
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


def written(value: Any, kind: Kind | None) -> Any:
    """A value as a file gives it. A quantity takes the handiest unit in which a short number reads back exactly."""
    if not kind or not kind.si_unit:
        return value
    exact = []
    for unit in (kind.example_unit, *_OTHER_UNITS.get(kind, ()), kind.si_unit):
        factor = unit_factor(unit, kind)
        if (number := float(f"{value / factor:.12g}")) * factor == value:
            exact.append((not 1 <= abs(number) < 1e4, f"{number:.12g} {unit}"))
    return min(exact, key=lambda one: one[0])[1] if exact else f"{value!r} {kind.si_unit}"


def toml_text(table: BaseTable) -> str:
    """The keys that a table was given, as a TOML file."""
    import tomlkit

    return tomlkit.dumps(_filled(tomlkit.document(), table))


def _filled(section: Any, table: BaseTable) -> Any:
    import tomlkit

    given = [(key, value) for key, value in given_values(table) if value is not None]
    for key, value in sorted(given, key=lambda item: isinstance(item[1], BaseTable)):
        if isinstance(value, BaseTable):
            section.add(key.name, _filled(tomlkit.table(False), value))
        else:
            section.add(key.name, _item(plain_value(key, value)))
    return section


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


def _item(value: Any, *, outermost: bool = True) -> Any:
    """Plain data as a TOML value. An outermost list of tables has one to a line."""
    from tomlkit import inline_table, items

    if isinstance(value, str):
        return items.String(items.StringType.SLB, value, _escaped(value), items.Trivia())
    if isinstance(value, dict):
        entry = inline_table()
        entry.update({name: _item(item, outermost=False) for name, item in value.items()})
        return entry
    if isinstance(value, list):
        entries = items.Array([], items.Trivia(), multiline=outermost and any(isinstance(item, dict) for item in value))
        entries.extend(_item(item, outermost=False) for item in value)
        return entries
    return items.item(value)


def _escaped(text: str) -> str:
    """All that is not printable is escaped, as loading a case mends odd spaces and refuses control characters."""
    quoted = json.dumps(text, ensure_ascii=False)[1:-1]
    return "".join(letter if letter.isprintable() else f"\\U{ord(letter):08X}" for letter in quoted)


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
    """A key's description, with its other spellings."""
    also = f" Also spelt {listed([f'`{name}`' for name in key.spellings], 'or')}." if key.spellings else ""
    return f"{key.field.description or ''}{also}".strip()


def described(key: Key) -> str:
    """A key as an argument of its table's constructor: what it means, and what it takes in which unit."""
    if key.table:
        return f"{meaning(key)} {'A list of' if key.is_list else 'The table'} `{key.table.__name__}`.".strip()
    unit = f" (in {key.unit})" if key.unit else " (in SI)" * isinstance(key.reader, FigureTable)
    default = f" By default, {default_text(key)}." if default_text(key) else ""
    return f"{meaning(key)} Takes {value_text(key)}{unit}.{default}"
