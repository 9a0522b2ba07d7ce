"""Recognises a column by its heading, and reads the unit and the scale that the heading gives."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from icemill.cases.units import Kind, UnitError, unit_factor
from icemill.cases.units.figures import MAX_LENGTH, quoted, tidy
from icemill.cases.units.symbols import is_everyday

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|(?<![/*^])\(((?:[^()]|\([^()]*\))*)\)(?![/^])")
_POWER_OF_TEN = r"(?:10 ?(?:\^|\*\*) ?\(?[-+]?\d\d?\)?|1[eE][-+]?\d\d?|10{1,9}(?!\d)|thousands?|millions?)"
_SCALE_FIRST = re.compile(rf"(?:[*xX] ?)?(?P<scale>{_POWER_OF_TEN})(?: of | ?[*xX] ?| ?)(?P<unit>.*)", re.IGNORECASE)
_SCALE_LAST = re.compile(rf"(?P<unit>.*?)(?: ?\*| [xX]) ?(?P<scale>{_POWER_OF_TEN})", re.IGNORECASE)
_MULTIPLE_FIRST = re.compile(r"(10+|10\^\d) ?[*xX]? ?(?=[^\W\d])")
_MULTIPLE_LAST = re.compile(r"[*xX] ?(10{1,3})")
_WORD = re.compile(r"[^\W_]+?(?=[xX] ?10)|[^\W_]+|[#Ø⌀]")
_MAX_WORDS = 8
_NO_UNIT = frozenset({"", "-", "--", "1", "none", "dimensionless"})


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
        """A heading to show in a message."""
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
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text)).casefold()
    return letters or text.strip()
