"""Records as the rows and columns of a table, under headings with their SI units."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

from icemill.results.base import unit_of

Row = dict[str, Any]


def cells(record: Any, *names: str) -> Row:
    """The named fields of a record, or all, under headings with their units."""
    chosen = [(item.name, unit_of(item)) for item in fields(record) if item.name in names or not names]
    return {name if unit in ("", "1") else f"{name} [{unit}]": getattr(record, name) for name, unit in chosen}


def columns_of(rows: Iterable[Row]) -> dict[str, Any]:
    """Rows with the same headings, as columns. No rows give no columns."""
    listed = list(rows)
    return {heading: [row[heading] for row in listed] for heading in (listed[0] if listed else ())}


def filled_tables(tables: Mapping[str, Iterable[Row]]) -> dict[str, dict[str, Any]]:
    """Each table that has rows, as columns."""
    return {stem: columns for stem, rows in tables.items() if (columns := columns_of(rows))}
