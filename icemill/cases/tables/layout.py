"""Finds a table among a file's rows: its headings, its rows of units, its figures, its notes, and where it ends."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from icemill.cases.tables.cells import is_blank, is_figure, is_gap, unmarked
from icemill.cases.tables.columns import Column
from icemill.cases.tables.grid import Cell, Row, text_of
from icemill.cases.tables.headings import Heading, is_unit, recognise, split_brackets
from icemill.cases.units.numbers import MAX_LENGTH, NUMBER, UnitError, parse_number, tidy

HEADING_ROWS = 3
_NOTE = re.compile(r"[#*%(]|//|\d\)|(?:note|source|remark|comment|end)s?\b|.*:|\S+ \S+ \S|[-=_]{3}", re.IGNORECASE)
_FOOTNOTE = re.compile(r"⁽?[¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠ†‡§]|[a-f]\)|\[\d\]")
LABELLED_NOTE = re.compile(r"# |(?:note|source|remark|comment)s? ?\d*:", re.IGNORECASE)
_NUMBERED_REMARK = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?![\d.,])|\d{1,4}(?:st|nd|rd|th|\.)? [^\W\d]{4}")
_TOTAL = re.compile(r"(?:(?:grand |sub)?totals?|sum|summe|σ)(?: of)?(?: inertias?| j| gd\^?2)? ?[:=]?", re.IGNORECASE)
_COMMENT_MARK = re.compile(r"^(?:#+|//|!|% (?=\w)) ?")

Recogniser = Callable[[str], Heading | None]


@dataclass(frozen=True)
class Header:
    """The row of headings, the rows it takes up, and the column that each recognised heading names."""

    row: Row
    first_index: int
    last_index: int
    headings: dict[int, Heading]
    compounds: int = 0
    """How many columns of figures only its rows together name, as "Mass" over "damping" do."""

    @property
    def score(self) -> tuple[int, int]:
        """How many required columns, and how many columns of figures, were recognised."""
        columns = {heading.column.name: heading.column for heading in self.headings.values()}.values()
        return sum(column.required for column in columns), sum(column.kind is not None for column in columns)


def find_header(rows: Sequence[Row], columns: Sequence[Column], *, ragged: bool = False) -> Header | None:
    """The first of the rows that name most columns. Headings may take up several rows.

    In `ragged` rows an empty cell leaves no trace, so only equally long ones stand above each other.
    """
    read: Recogniser = cache(lambda text: recognise(text, columns) if text else None)
    figures = [sum(map(is_figure, row.cells)) for row in rows]
    candidates = []
    for index, row in enumerate(rows):
        if figures[index] < len(row.cells):
            found = {at: read(cell) for at, cell in enumerate(row.cells) if isinstance(cell, str)}
            if headings := {at: heading for at, heading in found.items() if heading}:
                candidates.append(Header(row, index, index, headings))
    likely = [header.last_index for header in sorted(candidates, key=lambda header: header.score, reverse=True)[:3]]
    for height in range(2, HEADING_ROWS + 1 if likely else 3):
        for first in range(len(rows) - height + 1):
            last = first + height - 1
            if any(figures[first + 1 : last + 1]) or (likely and not any(first <= at <= last for at in likely)):
                continue
            if not ragged or len({len(row.cells) for row in rows[first : last + 1]}) == 1:
                candidates.append(_stacked(rows[first : last + 1], first, read))
    return max((one for one in candidates if one.headings), key=_merit, default=None)


def _merit(header: Header) -> tuple[int, tuple[int, int], int]:
    return sum(heading.is_chosen for heading in header.headings.values()), header.score, header.compounds


def _stacked(rows: Sequence[Row], first: int, read: Recogniser) -> Header:
    """Read each column downward. A heading also stands over the sub-headings to its right that have none."""
    texts, headings, compounds = [], {}, 0
    top, left = rows[0], min(_first_filled(row) for row in rows[1:])
    is_title = _filled(top) == 1 and _first_filled(top) <= left
    spanning = ""
    for at in range(max(len(row.cells) for row in rows)):
        own, below = text_of(top.at(at)), [text for row in rows[1:] if (text := text_of(row.at(at)))]
        spanning = (own or spanning) if rows[1].at(at) != "" and not is_title else ""
        forms = [[own, *below]]
        if (upper := own or spanning) and below:
            forms = [[upper, *below], [below[0], upper, *below[1:]], below][: 2 if is_title and read(upper) else 3]
        heading = next(filter(None, (read(" ".join(form).strip()) for form in forms)), None)
        texts.append(heading.text if heading else " ".join(forms[0]).strip())
        if heading:
            headings[at] = heading
            alone = [found.column for part in (upper, *below) if (found := read(part))]
            compounds += heading.column.kind is not None and heading.column not in alone
    return Header(Row(top.number, tuple(texts)), first, first + len(rows) - 1, headings, compounds)


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _first_filled(row: Row) -> int:
    return next(at for at, cell in enumerate(row.cells) if cell != "")


def _first_text(row: Row) -> str:
    return text_of(row.cells[_first_filled(row)])


def has_figures(row: Row) -> bool:
    return any(map(is_figure, row.cells))


def table_starts(rows: Sequence[Row], columns: Sequence[Column], header: Header) -> Iterator[int]:
    """Where a table begins below the figures of another. Headings that are repeated on a new page begin none."""
    own = range(header.first_index, header.last_index + 1)
    repeated = {row.cells for row in rows[own.start : own.stop + 2]}
    spacing = min((below.number - above.number for above, below in pairwise(rows)), default=1)
    last_figures = None
    for index, row in enumerate(rows):
        if index not in own and has_figures(row):
            last_figures = index
        elif index == own.start:
            last_figures = None
            yield index
        elif last_figures is not None and row.cells not in repeated and _may_be_headings(row, columns):
            before, after = rows[last_figures], next(filter(has_figures, rows[index + 1 : index + 5]), None)
            if after and (
                (row.number - before.number > spacing and not _goes_on(before, after))
                or sum(recognise(text_of(cell), columns) is not None for cell in row.cells[:20]) > 1
            ):
                last_figures = None
                yield index


def _goes_on(before: Row, after: Row) -> bool:
    """Whether two rows look like steps of one rising column, so that what stands between them is no new heading."""
    with suppress(UnitError):
        first, second = (parse_number(_first_text(row).replace(",", "."), ".") for row in (before, after))
        return len(before.cells) == len(after.cells) and second > first
    return False


def _may_be_headings(row: Row, columns: Sequence[Column]) -> bool:
    words = {text_of(cell) for cell in row.cells if not is_gap(cell)}
    readers = [column.worded for column in columns if column.worded]
    if len(words) < 2 or LABELLED_NOTE.match(_first_text(row)) or _FOOTNOTE.match(_first_text(row)):
        return False
    return not any(read(word) is not None for read in readers for word in words)


def count_unit_rows(rows: Sequence[Row], headings: dict[int, Heading]) -> int:
    count = 0
    while count < min(2, len(rows) - 1) and _is_unit_row(rows[count], rows[count + 1], headings):
        count += 1
    return count


def remarks_in(unit_rows: Sequence[Row], index: int) -> list[str]:
    """What the rows of units say of one column, inside and outside brackets."""
    parts = (split_brackets(_COMMENT_MARK.sub("", unmarked(text_of(row.at(index))[:1000]))) for row in unit_rows)
    return [remark for outside, inside in parts for remark in (outside, *inside) if remark]


def _is_unit_row(row: Row, following: Row, headings: dict[int, Heading]) -> bool:
    evidence = False
    for index, heading in headings.items():
        cell, column = row.at(index), heading.column
        if column.kind is None or cell == "":
            continue
        name = split_brackets(heading.text)[0]
        known = any(
            is_unit(remark, column.kind) or column.is_called(remark) or column.is_called(f"{remark} {name}")
            for remark in remarks_in([row], index)
        )
        # "1000 kg*m^2" is a scaled unit above bare numbers, and a value among others that have their units.
        if is_figure(cell) and not (known and column.kind.si_unit and _is_bare(following.at(index))):
            return False
        text = tidy(text_of(cell))
        evidence = evidence or known or text[:1] in ("[", "(") or (text == "-" and not column.kind.si_unit)
    return evidence


def _is_bare(cell: Cell) -> bool:
    return not isinstance(cell, str) or not cell or bool(NUMBER.fullmatch(tidy(cell[:MAX_LENGTH])))


@dataclass(frozen=True)
class Body:
    """The rows below the headings. The `doubtful` notes are taken for titles, but may be rows left unfilled."""

    figures: list[Row]
    notes: list[Row]
    doubtful: list[Row]


def split_body(rows: Sequence[Row], top: Sequence[Row], numeric: Sequence[int]) -> Body:
    """Part the rows of figures from notes, group titles, totals, and repeats of the `top` rows.

    A row that could be either counts as figures, so that it is refused and not lost.
    """
    with_figures = [_gives_figures(row, numeric) for row in rows]
    last = max((index for index, figures in enumerate(with_figures) if figures), default=-1)
    repeated = {row.cells for row in top}
    body, titles = Body([], [], []), []
    apart = False
    for index, row in enumerate(rows):
        first = _first_text(row)
        apart = index > last and (apart or (index > 0 and row.number > rows[index - 1].number + 1))
        if all(map(is_blank, row.cells)) or first.startswith("```"):
            continue
        if with_figures[index]:
            is_note = bool(LABELLED_NOTE.match(first)) or bool(_TOTAL.fullmatch(first))
        else:
            alone = index > last or _filled(row) == 1 or first[0] in "#-="
            is_remark = _NOTE.match(first) or _FOOTNOTE.match(first) or _NUMBERED_REMARK.match(first)
            is_note = apart or row.cells in repeated or (alone and bool(is_remark))
            if not is_note and index < last and _filled(row) == 1:
                is_note = True
                titles.append(row)
        (body.notes if is_note else body.figures).append(row)
    body.doubtful.extend(_like_figures(titles, body.figures))
    return body


def _gives_figures(row: Row, numeric: Sequence[int]) -> bool:
    if len(numeric) > 1 and _filled(row) == 1 and _NUMBERED_REMARK.match(_first_text(row)):
        return False
    return any(is_figure(row.at(index)) for index in numeric)


def _like_figures(titles: Sequence[Row], figures: Sequence[Row]) -> Iterator[Row]:
    """The titles that stand among names, with no capitals to set them off."""

    @cache
    def names(at: int) -> list[str]:
        return [text for row in figures if (text := text_of(row.at(at))) and not is_figure(text)]

    all_capitals = cache(lambda at: all(map(str.isupper, names(at))))
    for title in titles:
        at = _first_filled(title)
        if names(at) and (all_capitals(at) or not _first_text(title).isupper()):
            yield title
