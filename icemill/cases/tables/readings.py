"""Measured columns: the gaps in them, the codes that stand for a gap, and noise about zero."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from icemill.cases.tables.reader import FileTable
from icemill.cases.text import Warn
from icemill.cases.units import UnitError, parse_number
from icemill.errors import InputError

# Nines, one digit over and over, the ends of 16 bits, and the huge floats of netCDF and its kin.
_CODE = re.compile(r"-?(?:99+(?:\.9+)?|99+[0-8]|([1-8])\1{3,}|3276[78]|65535|[\d.]+e\+\d+)")
_MAY_BE_CODE = re.compile(r"99|9[.,]9|(\d)\1{3}|3276|65535|[eE]\+?\d\d")
_OUT_OF_LINE = 10  # times the largest other figure


def without_gaps(table: FileTable, names: Sequence[str], codes: Collection[float], warn: Warn) -> FileTable:
    """The table without the rows in which one of these columns has no reading, or one of the `codes` for none."""
    gaps = {
        index
        for name in names
        for index, value in enumerate(table.columns[name])
        if value is None or (codes and _as_written(table, name, index) in codes)
    }
    if not gaps:
        return table
    warn(f"{table.source}: no reading in {_rows(table, gaps)}. A straight line joins the readings on either side.")
    kept = [index for index in range(len(table.rows)) if index not in gaps]
    return replace(
        table,
        columns={name: tuple(values[index] for index in kept) for name, values in table.columns.items()},
        row_numbers=tuple(table.row_numbers[index] for index in kept),
        rows=[table.rows[index] for index in kept],
    )


def refuse_codes(table: FileTable, name: str, most: float | None = None) -> None:
    """Raise InputError at a figure that looks like a code for a gap, and is far out of line or above `most`."""
    values = {index: value for index, value in enumerate(table.columns[name]) if isinstance(value, float)}
    written = {
        index: _as_written(table, name, index) for index in values if _MAY_BE_CODE.search(table.written(name, index))
    }
    codes = {index: code for index, code in written.items() if code and _CODE.fullmatch(f"{code:.15g}")}
    others = [abs(value) for index, value in values.items() if index not in codes]
    largest = max(others, default=0.0)
    for index, code in codes.items():
        size = abs(values[index])
        if most is None:
            is_code = len(others) > 2 and size > _OUT_OF_LINE * largest
        else:
            is_code = code < 0 or size > max(most, largest) or (code >= 999 and size > 1.5 * largest)
        if is_code:
            raise InputError(
                f"{table.source}, row {table.row_numbers[index]}: {table.written(name, index)} looks like a code for "
                f"a missing reading, not a {name}. Remove such rows, or write missing = {code:.15g} beside the file's "
                f'name, as in {{ file = "…", missing = {code:.15g} }}.'
            )


def without_noise(table: FileTable, name: str, noise: float, warn: Warn) -> FileTable:
    """The table with zero for each value of a column that lies no more than `noise` below it."""
    values = table.columns[name]
    if not (noisy := {index for index, value in enumerate(values) if -noise <= value < 0}) or max(values) <= 0:
        return table
    warn(f"{table.source}: the {name} is just below zero in {_rows(table, noisy)}. That is taken as noise about zero.")
    cleaned = tuple(0.0 if index in noisy else value for index, value in enumerate(values))
    return replace(table, columns=table.columns | {name: cleaned})


def _as_written(table: FileTable, name: str, index: int) -> float | None:
    with suppress(UnitError):
        text = table.written(name, index)
        return parse_number(text, "," if "," in text and "." not in text else ".")
    return None


def _rows(table: FileTable, indices: Collection[int]) -> str:
    numbers = ", ".join(str(table.row_numbers[index]) for index in sorted(indices)[:5])
    more = f" and {len(indices) - 5:,} more of {len(table.rows):,}" if len(indices) > 5 else ""
    return f"row{'s' * (len(indices) > 1)} {numbers}{more}"
