"""Finds a table among a file's rows: its headings with their units and scales, its figures, and its notes."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from icemill.cases.tables.grid import UNCALCULATED, Cell, Row, is_blank, text_of
from icemill.cases.units import Kind, UnitError, unit_factor
from icemill.cases.units.numbers import MAX_LENGTH, NUMBER, quoted, tidy
from icemill.cases.units.quantities import is_everyday

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|(?<![/*^])\(((?:[^()]|\([^()]*\))*)\)(?![/^])")
_POWER_OF_TEN = r"(?:10 ?(?:\^|\*\*) ?\(?[-+]?\d\d?\)?|1[eE][-+]?\d\d?|10{1,9}(?!\d)|thousands?|millions?)"
_SCALE_FIRST = re.compile(rf"(?:[*xX] ?)?(?P<scale>{_POWER_OF_TEN})(?: of | ?[*xX] ?| ?)(?P<unit>.*)", re.IGNORECASE)
_SCALE_LAST = re.compile(rf"(?P<unit>.*?)(?: ?\*| [xX]) ?(?P<scale>{_POWER_OF_TEN})", re.IGNORECASE)
_MULTIPLE_FIRST = re.compile(r"(10+|10\^\d) ?[*xX]? ?(?=[^\W\d])")
_MULTIPLE_LAST = re.compile(r"[*xX] ?(10{1,3})")
_WORD = re.compile(r"[^\W_]+?(?=[xX] ?10)|[^\W_]+|[#Ø⌀]")
_MAX_WORDS = 8
_NO_UNIT = frozenset({"", "-", "--", "1", "none", "dimensionless"})

_FIGURE = re.compile(r"[-+]? ?[.,]?\d(?![\d.]*\))|[-+]?(?:nan|inf)$|#[A-Z/0]+[!?]?$|the date ", re.IGNORECASE)
_NOTE = re.compile(r"[#*%(]|//|\d\)|(?:note|source|remark|comment|end)s?\b|.*:|\S+ \S+ \S|[-=_]{3}", re.IGNORECASE)
_LABELLED_NOTE = re.compile(r"# |(?:note|source|remark|comment)s? ?\d*:", re.IGNORECASE)
_TOTAL = re.compile(r"(?:(?:grand |sub)?totals?|sum|summe|σ)(?: of)?(?: inertias?| j| gd\^?2)? ?[:=]?", re.IGNORECASE)
_SENTENCE = re.compile(r"\S+ \S+ \S+ \S")


@dataclass(frozen=True)
class Column:
    """A column to look for, by its name or any alias. It holds text if it has no `kind`."""

    name: str
    kind: Kind | None
    aliases: Sequence[str] = ()
    required: bool = True

    @cached_property
    def _names(self) -> re.Pattern[str]:
        """One name, or two in a row as in "Inertia J"."""
        names = "|".join(re.escape(_letters(name)) for name in (self.name, *self.aliases))
        return re.compile(f"(?:{names})" if self.kind is None else f"({names})(?!\\1$)(?:{names})?")

    def is_called(self, text: str) -> bool:
        """Whether `text` is this column's name, whatever its letter case, spacing and punctuation."""
        return bool(self._names.fullmatch(_letters(text)))

    @property
    def example_heading(self) -> str:
        unit = self.kind.example_unit if self.kind else ""
        return f"{self.name} [{unit}]" if unit else self.name


@dataclass(frozen=True)
class Heading:
    """A heading taken apart: "10 KQ" holds a `multiple` of its quantity, and `remarks` may hold its unit."""

    text: str
    column: Column
    remarks: tuple[str, ...]
    multiple: float = 1.0


def recognise(text: str, columns: Sequence[Column], remarks_below: Sequence[str] = ()) -> Heading | None:
    """The column that a heading names.

    The longest name wins, so "mass damping" is not "mass". Where columns share a name, as stiffness and damping share
    "c", the unit decides.
    """
    if len(text) > MAX_LENGTH:
        return None
    outside, remarks = split_brackets(text)
    multiple = 1.0
    if leading := _MULTIPLE_FIRST.match(outside):
        multiple, outside = _scale(leading[1]), outside[leading.end() :]
    for end in reversed([word.end() for word in _WORD.finditer(outside)][:_MAX_WORDS]):
        name, rest = outside[:end], re.sub(r"^[ _,.:/-]*(?:in[ _](?=.))?", "", outside[end:])
        named = (_heading(text, column, rest, remarks, multiple) for column in columns if column.is_called(name))
        if headings := [heading for heading in named if heading]:
            return (
                max(headings, key=lambda heading: _unit_fits(heading, remarks_below)) if headings[1:] else headings[0]
            )
    return None


def _heading(text: str, column: Column, rest: str, remarks: tuple[str, ...], multiple: float) -> Heading | None:
    """The heading, if what follows the column's name is nothing, a unit or a power of ten."""
    if not rest:
        return Heading(text, column, remarks, multiple)
    if column.kind is None:
        return None
    if not column.kind.si_unit and (trailing := _MULTIPLE_LAST.fullmatch(rest)):
        return Heading(text, column, remarks, multiple * float(trailing[1]))
    words = set(re.findall(r"[^\W\d_]+", rest)) - {"x", "X", "e", "E", "per"}
    if _is_scale(rest) or (all(map(is_everyday, words)) and is_unit(rest, column.kind)):
        return Heading(text, column, (rest, *remarks), multiple)
    return None


def _unit_fits(heading: Heading, remarks_below: Sequence[str]) -> bool:
    kind = heading.column.kind
    remarks = _telling((*heading.remarks, *remarks_below))
    if not remarks:
        return kind is None or not kind.si_unit
    return kind is not None and any(is_unit(remark, kind) for remark in remarks)


def _telling(remarks: Sequence[str]) -> list[str]:
    return [remark for remark in remarks if remark.casefold() not in _NO_UNIT]


def split_brackets(text: str) -> tuple[str, tuple[str, ...]]:
    """What stands outside brackets, and what stands in each pair."""
    plain = tidy(text)
    inside = tuple("".join(groups).strip() for groups in _BRACKETS.findall(plain))
    return " ".join(_BRACKETS.sub(" ", plain).split()), inside


def is_unit(text: str, kind: Kind) -> bool:
    """Whether `text` is a unit of `kind`, perhaps with a power of ten."""
    try:
        _scaled_unit(text, kind)
    except UnitError:
        return False
    return True


def heading_factor(heading: Heading, kind: Kind, remarks_below: Sequence[str] = ()) -> float | None:
    """What the column's figures are multiplied by to give SI, or None if no unit is given. Raises UnitError."""
    remarks = _telling((*heading.remarks, *remarks_below))
    units = {remark: _scaled_unit(remark, kind) for remark in remarks if is_unit(remark, kind)}
    others = [remark for remark in remarks if remark not in units and not heading.column.is_called(remark)]
    for remark in others:
        if _is_scale(remark) or _SCALE_FIRST.fullmatch(remark):
            raise _either_way(remark, kind)
    if len({f"{factor:.12e}" for factor in units.values()}) > 1:
        raise UnitError(f"It has two units, {' and '.join(units)}. Keep one.")
    if others and not units:
        _scaled_unit(others[-1], kind)
    factor = next(iter(units.values()), None if kind.si_unit else 1.0)
    return None if factor is None else factor / heading.multiple


def _scaled_unit(text: str, kind: Kind) -> float:
    text = re.sub(r"^in (?=\d|thousand|million)", "", text)
    scale = 1.0
    if scaled := _SCALE_FIRST.fullmatch(text) or _SCALE_LAST.fullmatch(text):
        scale = _scale(scaled["scale"])
        # Old tables head a stiffness with "× 10⁻⁶" to say what was done to it, not what to do.
        reversed_sense = (kind is Kind.STIFFNESS and scale < 1) or (kind is Kind.FLEXIBILITY and scale > 1)
        if reversed_sense or (not scaled["unit"] and (kind.si_unit or scale > 1)):
            raise _either_way(text, kind)
        text = scaled["unit"]
    if "_" not in text or "_ton" in text:
        return scale * unit_factor(text, kind)
    # In a heading such as speed_m_s, the last underscore may stand for a slash.
    try:
        return scale * unit_factor(text.replace("_", " "), kind)
    except UnitError:
        return scale * unit_factor("/".join(text.rsplit("_", 1)).replace("_", " "), kind)


def _is_scale(text: str) -> bool:
    return bool(re.fullmatch(rf"(?:[*xX/] ?|in )?{_POWER_OF_TEN}", text, re.IGNORECASE))


def _scale(text: str) -> float:
    if text[0].isalpha():
        return 1e3 if text[0] in "tT" else 1e6
    return float(re.sub(r"^10(?:\^|\*\*)", "1e", re.sub(r"[ ()]", "", text)))


def _either_way(text: str, kind: Kind) -> UnitError:
    remedy = f'Give the unit that the figures are in, such as "[{kind.example_unit}]" or "[10^3 {kind.example_unit}]"'
    return UnitError(
        f"{quoted(text)} may mean that the figures were multiplied by that power of ten, or are still to be. "
        + (f"{remedy}." if kind.si_unit else 'Put a multiple before the name, as in "10 KQ".')
    )


@lru_cache(maxsize=1024)
def _letters(text: str) -> str:
    """Letters and digits in lower case, without accents."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text)).casefold() or text.strip()


@dataclass(frozen=True)
class Header:
    """The row of headings, the last row it takes up, and the column that each recognised heading names."""

    row: Row
    last_index: int
    headings: dict[int, Heading]

    @property
    def score(self) -> tuple[int, int]:
        """How many required columns, and how many columns of figures, were recognised."""
        columns = {heading.column.name: heading.column for heading in self.headings.values()}.values()
        return sum(column.required for column in columns), sum(column.kind is not None for column in columns)


def find_header(rows: Sequence[Row], columns: Sequence[Column]) -> Header | None:
    """The first of the rows that name most columns. A heading may be broken over two rows."""
    candidates = []
    wordy = [sum(map(is_figure, row.cells)) < len(row.cells) for row in rows]
    for height in (1, 2):
        for index in range(height - 1, len(rows)):
            if not wordy[index] or (height == 2 and any(map(is_figure, rows[index].cells))):
                continue
            row = rows[index] if height == 1 else _stacked(rows[index - 1], rows[index])
            found = {
                at: recognise(cell, columns) for at, cell in enumerate(row.cells) if isinstance(cell, str) and cell
            }
            if headings := {at: heading for at, heading in found.items() if heading}:
                candidates.append(Header(row, index, headings))
    return max(candidates, key=lambda header: header.score, default=None)


def count_unit_rows(rows: Sequence[Row], headings: dict[int, Heading]) -> int:
    count = 0
    while count < min(2, len(rows) - 1) and _is_unit_row(rows[count], rows[count + 1], headings):
        count += 1
    return count


def remarks_in(unit_rows: Sequence[Row], index: int) -> list[str]:
    """What the rows of units say of one column, inside and outside brackets."""
    parts = (split_brackets(text_of(row.at(index))[:1000]) for row in unit_rows)
    return [remark for outside, inside in parts for remark in (outside, *inside) if remark]


def split_body(rows: Sequence[Row], header: Row, numeric: Sequence[int]) -> tuple[list[Row], list[Row]]:
    """Part the rows of figures from notes, totals and repeated headings.

    A row that could be either counts as figures, so that it is refused and not lost.
    """
    has_figures = [any(is_figure(row.at(index)) for index in numeric) for row in rows]
    last = max((index for index, figures in enumerate(has_figures) if figures), default=-1)
    body: list[Row] = []
    notes: list[Row] = []
    apart = False
    for index, row in enumerate(rows):
        first = text_of(next(cell for cell in row.cells if cell != ""))
        apart = index > last and (apart or (index > 0 and row.number > rows[index - 1].number + 1))
        if all(map(is_blank, row.cells)) or first.startswith("```"):
            continue
        if has_figures[index]:
            is_note = bool(_LABELLED_NOTE.match(first)) or bool(_TOTAL.fullmatch(first))
        else:
            alone = index > last or sum(cell != "" for cell in row.cells) == 1 or first[0] in "#-="
            is_note = apart or row.cells == header.cells or (alone and bool(_NOTE.match(first)))
        (notes if is_note else body).append(row)
    return body, notes


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number, or a failed attempt at one."""
    if not isinstance(cell, str) or cell == UNCALCULATED:
        return True
    text = tidy(cell[:200])
    if not _FIGURE.match(text):
        return False
    number = NUMBER.match(text)
    return not (number and _SENTENCE.match(text[number.end() :].strip()))


def _is_unit_row(row: Row, following: Row, headings: dict[int, Heading]) -> bool:
    evidence = False
    for index, heading in headings.items():
        cell, kind = row.at(index), heading.column.kind
        if kind is None or cell == "":
            continue
        known = any(is_unit(remark, kind) or heading.column.is_called(remark) for remark in remarks_in([row], index))
        # "1000 kg*m^2" is a scaled unit above bare numbers, and a value among others that have their units.
        if is_figure(cell) and not (known and kind.si_unit and _is_bare(following.at(index))):
            return False
        text = tidy(text_of(cell))
        evidence = evidence or known or text[:1] in ("[", "(") or (text == "-" and not kind.si_unit)
    return evidence


def _is_bare(cell: Cell) -> bool:
    return not isinstance(cell, str) or not cell or bool(NUMBER.fullmatch(tidy(cell[:200])))


def _stacked(upper: Row, lower: Row) -> Row:
    width = max(len(upper.cells), len(lower.cells))
    return Row(upper.number, tuple(f"{text_of(upper.at(at))} {text_of(lower.at(at))}".strip() for at in range(width)))
