"""Which column is meant, where several of a file's bear one name, or a bare name may be another quantity's."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from icemill.cases.tables.columns import Column, letters
from icemill.cases.tables.grid import Row, text_of
from icemill.cases.tables.headings import Heading, is_everyday_unit, recognise, split_brackets
from icemill.cases.text import Warn
from icemill.cases.units.numbers import quoted
from icemill.errors import InputError

_AGREEMENT = 0.01  # between two columns of one quantity, each rounded for print
_LEVEL = 0.1  # a column that varies by less than this share is an instrument's setting, not its reading


class FileColumn(NamedTuple):
    """One of the file's columns."""

    place: int
    heading: Heading
    values: tuple[Any, ...]


def settled(found: list[FileColumn], unread: Sequence[str], rows: Sequence[Row], place: str, warn: Warn) -> FileColumn:
    """The one to use of the file's columns that bear one name. Raises InputError if that would be a guess."""
    column = found[0].heading.column
    if not all(_agree(found[0].values, other.values, column) for other in found[1:]):
        precise = [one for one in found if not _is_vague(one.heading)]
        if len(precise) != 1 or _is_level(precise[0].values):
            first, second = (one.heading.text for one in found[:2])
            raise InputError(
                f"{place}: both {quoted(first)} and {quoted(second)} give the {column.name}. Remove or rename one of "
                f"the two columns, or say which it is beside the file's name, as in {column.choice(second)}."
            )
        aside = next(one for one in found if one is not precise[0]).heading.text
        warn(f"{place}: the {column.name} is taken from {quoted(precise[0].heading.text)}, not from {quoted(aside)}.")
        return precise[0]
    best = max(found, key=lambda one: _digits(rows, one.place)) if found[1:] else found[0]
    for other in unread if _is_vague(best.heading) and column.kind else ():
        is_alike = any(is_everyday_unit(unit, column.kind) for unit in split_brackets(other)[1] if column.kind)
        if re.search(column.rivals, other, re.IGNORECASE) or (is_alike and _is_level(best.values)):
            raise InputError(
                f"{place}: the {column.name} may be {quoted(best.heading.text)} or {quoted(other)}. "
                f"Say which it is beside the file's name, as in {column.choice(other)}."
            )
    return best


def _is_vague(heading: Heading) -> bool:
    column = heading.column
    bare = Column(column.name, column.kind)
    return bool(column.rivals) and not heading.is_chosen and recognise(heading.text, [bare]) is not None


def _is_level(values: Sequence[float | None]) -> bool:
    known = [value for value in values if isinstance(value, float)] or [0.0]
    return max(known) - min(known) <= _LEVEL * abs(max(known))


def _agree(first: Sequence[Any], second: Sequence[Any], column: Column) -> bool:
    """Whether two columns differ only by rounding. Along a curve, that is measured against its largest value."""
    largest = max((abs(value) for value in first if isinstance(value, float)), default=0.0)
    slack = _AGREEMENT * largest if column.required and not column.has_gaps else 0.0
    return all(
        math.isclose(one, other, rel_tol=_AGREEMENT, abs_tol=slack)
        if isinstance(one, float) and isinstance(other, float)
        else one == other
        for one, other in zip(first, second, strict=True)
    )


def _digits(rows: Sequence[Row], index: int) -> int:
    return sum(len(letters(text_of(row.at(index))).strip("0")) for row in rows[:100])
