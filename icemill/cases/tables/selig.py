"""Section coordinates from a plain list: a title, then one x y pair to a line, in Selig's or Lednicer's order."""

import re
from pathlib import Path

from icemill.cases.tables.grid import MAX_ROWS, past_limit, trimmed
from icemill.cases.text import Warn, read_text
from icemill.cases.units.numbers import UnitError, parse_number, quoted, tidy
from icemill.errors import InputError

Point = tuple[float, float]

_COMMENT = re.compile(r"[#!].*")
# Fortran writes 1.0D-03, and lets a minus sign touch the number before it.
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]?\d)")
_TOUCHING_MINUS = re.compile(r"(?<=\d)-(?=\d*\.\d)")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?![\d.])")
_WORDY = re.compile(r"(?!nan|inf)\b[^\W\d]{3}", re.IGNORECASE)
_STARTS_AS_NUMBER = re.compile(r"[-+]?[.,]?\d")


def read_selig(path: str | Path, encoding: str | None = None, *, warn: Warn | None = None) -> tuple[Point, ...]:
    """The points of a section, in order round it. Raises InputError.

    Selig's order runs from the trailing edge round the nose and back. Lednicer's gives the two sides' counts, and then
    each side from the nose. A third column is allowed if it is constant, as in a CAD curve.
    """
    rows = _rows(trimmed(read_text(path, encoding, warn=warn), str(path)), str(path))
    if len(rows) > MAX_ROWS:
        raise past_limit(str(path), MAX_ROWS, "rows")
    if not rows:
        raise InputError(f"{path} has no coordinates. Give one point to a line, as x and y with a space between.")
    counts, points = rows[0], rows[1:]
    if _are_counts(counts, points):
        upper, lower = round(counts[0]), round(counts[1])
        if upper + lower != len(points):
            raise InputError(
                f"{path} announces {upper} and {lower} points on its two sides, but has {len(points)}. "
                "Correct the counts, or restore the missing lines."
            )
        return (*reversed(points[:upper]), *points[upper:])
    restarts = [i for i in range(1, len(rows)) if rows[i][0] < rows[i - 1][0]]
    if len(restarts) == 1 and rows[restarts[0]][0] == rows[0][0]:
        return (*reversed(rows[: restarts[0]]), *rows[restarts[0] :])
    return tuple(rows)


def _are_counts(first: Point, rest: list[Point]) -> bool:
    """Two whole numbers that cannot be a point of the section, which would lie next to the one after it."""
    if not rest or not all(value >= 2 and value.is_integer() for value in first):
        return False
    low, high = min(x for x, _ in rest), max(x for x, _ in rest)
    return first[0] > 2 * high or (sum(first) == len(rest) and rest[0][0] - low < 0.01 * (high - low))


def _rows(text: str, source: str) -> list[Point]:
    rows: list[Point] = []
    third_column: set[tuple[float, ...]] = set()
    footer = ""
    for number, line in enumerate(text.split("\n"), start=1):
        fields = _fields(line)
        if not fields:
            continue
        place = f"{source}, line {number}: {quoted(line.strip())}"
        fault = f"{place} is not a point. Give two numbers, x and y, or start a remark with #."
        values = _numbers(fields)
        if len(values) not in (2, 3):
            # A title may say anything, and so may closing remarks; neither stands among the points.
            if rows and _STARTS_AS_NUMBER.match(fields[0]) and not _is_remark(fields):
                raise InputError(fault)
            footer = footer or (fault if rows else "")
            continue
        if footer:
            raise InputError(footer)
        third_column.add(values[2:])
        if len(third_column - {()}) > 1:
            raise InputError(f"{place} has a third column that varies. Give x and y only, or use a CSV table.")
        rows.append((values[0], values[1]))
    return rows


def _is_remark(fields: list[str]) -> bool:
    """Whether a line that starts with a digit is a date, or a number and words, and so is no damaged point."""
    return bool(_DATE.match(fields[0])) or (
        not (fields[1:] and _numbers(fields[:2])) and bool(_WORDY.search(" ".join(fields)))
    )


def _fields(line: str) -> list[str]:
    """A comma separates the numbers unless a space or a semicolon does."""
    line = tidy(_COMMENT.sub("", line).replace('"', " "))
    line = _TOUCHING_MINUS.sub(" -", _FORTRAN_EXPONENT.sub("e", line))
    fields = [field for field in re.split(r"\s*;\s*|\s*,\s+|\s+", line) if field.strip(",")]
    if len(fields) == 1:
        fields = fields[0].split(",")
    return [field.rstrip(",") for field in fields if field]


def _numbers(fields: list[str]) -> tuple[float, ...]:
    try:
        # No coordinate has grouped thousands, so either mark is decimal.
        return tuple(parse_number(field.replace(",", "."), ".") for field in fields)
    except UnitError:
        return ()
