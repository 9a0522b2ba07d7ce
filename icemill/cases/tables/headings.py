"""What a heading says: the column that it names, and its unit and scale."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from icemill.cases.tables.cells import PLAIN_MARK, RAISED_MARK
from icemill.cases.tables.columns import Column, letters
from icemill.cases.units import Kind, UnitError, unit_factor
from icemill.cases.units.numbers import MAX_LENGTH, quoted, tidy
from icemill.cases.units.qualifiers import unqualified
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
_BEFORE_UNIT = re.compile(r"^[ _,.:/-]*(?:in[ _](?=.))?")
_FOOTNOTE = re.compile(rf"(?:(?<![\d⁻⁰¹²³⁴⁵⁶⁷⁸⁹]){RAISED_MARK}|{PLAIN_MARK})(?=\s*(?:$|[\[(,]))(?![^\[]*\])")


@dataclass(frozen=True)
class Heading:
    """A heading taken apart: "10 KQ" holds a `multiple` of its quantity, and `remarks` may hold its unit."""

    text: str
    column: Column
    remarks: tuple[str, ...]
    multiple: float = 1.0
    is_chosen: bool = False


def recognise(text: str, columns: Sequence[Column], remarks_below: Sequence[str] = ()) -> Heading | None:
    """The column that a heading names.

    The longest name wins, so "mass damping" is not "mass". Where columns share a name, as stiffness and damping share
    "c", the unit decides.
    """
    if len(text) > MAX_LENGTH:
        return None
    for column in columns:
        if column.heading and (chosen := _chosen(text, column)):
            return chosen
    heading = _by_name(text, columns, remarks_below)
    if heading is None and (plain := _FOOTNOTE.sub("", text)) != text:
        heading = _by_name(plain, columns, remarks_below)
    return heading and replace(heading, text=text)


def _taken_apart(text: str) -> tuple[float, str, tuple[str, ...]]:
    """A leading multiple, the rest outside brackets, and what stands inside them."""
    outside, remarks = split_brackets(text)
    leading = _MULTIPLE_FIRST.match(outside)
    return (_scale(leading[1]), outside[leading.end() :], remarks) if leading else (1.0, outside, remarks)


def _chosen(text: str, column: Column) -> Heading | None:
    """The heading, if the case gives it for this column, with its unit or without."""
    multiple, name, remarks = _taken_apart(text)
    forms = [text, split_brackets(text)[0]]
    heading = Heading(text, column, remarks, multiple)
    for word in list(_WORD.finditer(name))[:-1][:_MAX_WORDS]:
        if with_unit := _heading(text, column, _BEFORE_UNIT.sub("", name[word.end() :]), remarks, multiple):
            if with_unit.multiple != multiple or _is_scale(with_unit.remarks[0]) or not remarks:
                heading, forms = with_unit, [*forms, name[: word.end()]]
            break
    wanted, *found = ("".join(tidy(form).casefold().split()).lstrip("#") for form in (column.heading, *forms))
    is_meant = wanted in found or (not remarks and wanted.partition("[")[0] == found[0])  # its unit may stand below
    return replace(heading, is_chosen=True) if is_meant else None


def _by_name(text: str, columns: Sequence[Column], remarks_below: Sequence[str]) -> Heading | None:
    multiple, outside, remarks = _taken_apart(text)
    is_percent = "%" in text or any("%" in remark for remark in remarks_below)
    for end in reversed([word.end() for word in _WORD.finditer(outside)][:_MAX_WORDS]):
        name, rest = outside[:end], _BEFORE_UNIT.sub("", outside[end:])
        called = [column for column in columns if column.is_called(name)]
        if is_percent:
            called += [column for column in columns if letters(name) in map(letters, column.in_percent)]
        named = (_heading(text, column, rest, remarks, multiple) for column in called)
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
    if _is_scale(rest) or is_everyday_unit(rest, column.kind):
        return Heading(text, column, (rest, *remarks), multiple)
    return None


def is_everyday_unit(text: str, kind: Kind) -> bool:
    """As `is_unit`, for text that is more likely prose, and so is not put to Pint."""
    try:
        words = set(re.findall(r"[^\W\d_]+", unqualified(text, kind)[0])) - {"x", "X", "e", "E", "per"}
    except UnitError:
        return False
    return all(map(is_everyday, words)) and is_unit(text, kind)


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
