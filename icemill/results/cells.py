"""Records as the rows and columns of a table, under headings with their SI units."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from icemill.results.base import unit_of

Row = dict[str, Any]


def cells(record: Any, *names: str) -> Row:
    """The named fields of a record, or all, under headings with their units."""
    chosen = [(item.name, unit_of(item)) for item in fields(record) if item.name in names or not names]
    return {name if unit in ("", "1") else f"{name} [{unit}]": getattr(record, name) for name, unit in chosen}


def columns_of(rows: Sequence[Row]) -> dict[str, Any]:
    """One or more rows with the same headings, as columns."""
    return {heading: [row[heading] for row in rows] for heading in rows[0]}
