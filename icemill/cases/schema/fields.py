"""How each kind of key reads what the user wrote, and how a message quotes that."""

import datetime
import math
import numbers
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence, ValuesView
from difflib import get_close_matches
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import CoreSchema, core_schema

from icemill.cases.limits import LARGEST_VALUE, SMALLEST_VALUE
from icemill.cases.units import Kind, parse_quantity, pint_unit
from icemill.cases.units.numbers import parse_ratio


class SI(float):
    """A number that is already in SI units, for a key that otherwise wants text with a unit: ``SI(8.0)``."""

    __slots__ = ()


class _WholeSI(int):
    """As `SI`, for a number that may also be a count, a seed or a name."""

    __slots__ = ()


IN_SI = (SI, _WholeSI)


def from_python(value: Any) -> Any:
    """A value from Python in the forms that a file gives: text, lists and dicts, with plain numbers marked as SI."""
    if is_quantity(value):
        factor, unit = pint_unit(value)
        return with_unit(from_python(value.magnitude * factor), unit)
    if names := getattr(getattr(value, "dtype", None), "names", None):  # a structured array
        value = {name: value[name] for name in names}
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if is_number(value):
        return _WholeSI(value) if isinstance(value, int) else SI(value)
    if isinstance(value, Mapping):
        return {str(name): from_python(item) for name, item in value.items()}
    if is_list(value):
        return [from_python(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def with_unit(value: Any, unit: str) -> Any:
    """A number from `from_python`, or each in a list, as text in this unit. With no unit, it is a bare number."""
    if isinstance(value, list):
        return [with_unit(item, unit) for item in value]
    if not isinstance(value, IN_SI):
        return value
    return f"{value!r} {unit}" if unit else value.real


def is_list(value: Any) -> bool:
    """Whether this holds entries in an order. Text does not."""
    return isinstance(value, Sequence | Iterator | ValuesView) and not isinstance(value, str | bytes)


def is_quantity(value: Any) -> bool:
    """Whether this is a Pint quantity, told without importing Pint, which is slow to load."""
    return hasattr(value, "to_root_units")


class Reader:
    """Metadata for ``Annotated`` that turns what the user wrote into the value that the case holds."""

    allowed: str
    """What may be written, in a few words."""

    def read(self, value: Any) -> Any:
        """The resolved value. Raises ValueError with what is allowed."""
        raise NotImplementedError

    def of(self, annotation: Any) -> "Reader":
        """The reader for a key of this type."""
        return self

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.of(source).read_one, handler(source))

    def read_one(self, value: Any) -> Any:
        return None if value is None else self.read(value)


def is_number(value: Any) -> bool:
    """Whether this is a real number. Python counts true and false as numbers; a case does not."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _usable(value: Any) -> float:
    if value != value or abs(value) == math.inf:
        raise ValueError("it must be a finite number")
    if value and not SMALLEST_VALUE <= abs(value) <= LARGEST_VALUE:
        raise ValueError(f"its size must lie within the limits of {SMALLEST_VALUE:g} and {LARGEST_VALUE:g} in SI units")
    return float(value)


class Unit(Reader):
    """A quantity of this kind, held in SI."""

    def __init__(self, kind: Kind) -> None:
        self.kind = kind
        plain = "a number" if kind is Kind.NUMBER else 'a number, or a percentage such as "5 %"'
        self.allowed = f'{kind.noun} such as "{kind.example}"' if kind.si_unit else plain

    def read(self, value: Any) -> float:
        if isinstance(value, IN_SI) or (not self.kind.si_unit and is_number(value)):
            return _usable(value)
        if is_quantity(value):
            return self.read(from_python(value))
        if self.kind is Kind.FRACTION and "%" not in str(value):
            raise ValueError('write a plain number with no quotes, such as 0.05, or a percentage, such as "5 %"')
        if self.kind is Kind.NUMBER:
            raise ValueError("write a plain number with no quotes and no unit, such as 0.8")
        if isinstance(value, str):
            return _usable(parse_quantity(value, self.kind))
        if is_number(value) and abs(value) < LARGEST_VALUE:
            raise ValueError(
                f'it needs a unit: write {self.kind.noun} in quotes, such as "{value} {self.kind.example_unit}"'
            )
        raise ValueError(f"write {self.allowed}")


class Ratio(Unit):
    """A plain number, or a ratio as makers print it."""

    def __init__(self) -> None:
        super().__init__(Kind.NUMBER)
        self.allowed = 'a number, or a ratio such as "5.04:1"'

    def read(self, value: Any) -> float:
        ratio = parse_ratio(value) if isinstance(value, str) else None
        return super().read(value if ratio is None else ratio)


class Headings(Reader):
    """A file's headings by the columns that they are. The file's reader checks them."""

    allowed = 'a table such as { inertia = "Mass moment" }'

    def read(self, value: Any) -> Any:
        return value


class WholeNumber(Reader):
    """A count. ``4.0`` and ``1e6`` are whole numbers too."""

    allowed = "a whole number"

    def read(self, value: Any) -> int:
        if is_number(value) and _usable(value).is_integer():
            return int(value)
        raise ValueError("write a whole number with no quotes, such as 4")


class TrueOrFalse(Reader):
    """A flag. The words are taken in any letter case, as ``--set key=True`` gives text."""

    allowed = "true or false"

    def read(self, value: Any) -> bool:
        if isinstance(value, bool):
            return value
        if isinstance(value, str) and value.casefold() in ("true", "false"):
            return value.casefold() == "true"
        raise ValueError("write true or false")


class Words(Reader):
    """Text. Whole numbers and dates count too, as masses and revisions are often numbered."""

    allowed = "text"

    def read(self, value: Any) -> str:
        if isinstance(value, str | int | datetime.date) and not isinstance(value, bool):
            return unicodedata.normalize("NFC", str(value)).strip()  # so that names which look alike are alike
        raise ValueError("write text in quotes")


def spelling(word: str) -> str:
    """A word without its letter case, spaces, hyphens and underscores, and spelt the British way."""
    plain = unicodedata.normalize("NFKC", word).casefold()
    return re.sub(r"[\s_–-]+", "", plain).replace("center", "centre").replace("draft", "draught")


class Choice(Reader):
    """One of these words, or of those in the key's ``Literal``; and a positive number too, if its type has ``float``.

    Letter case, spaces, hyphens and underscores are ignored. ``also`` gives further ways to write a word.
    """

    def __init__(self, *options: str, also: Mapping[str, Sequence[str]] | None = None, or_number: bool = False) -> None:
        self.options, self.also, self.or_number = options, also or {}, or_number
        self._meanings = {spelling(word): meant for meant in options for word in (meant, *self.also.get(meant, ()))}
        self.allowed = listed([f'"{option}"' for option in options] + ["a positive number"] * or_number, "or")

    def of(self, annotation: Any) -> "Choice":
        parts = list(parts_of(annotation))
        words = next((get_args(part) for part in parts if get_origin(part) is Literal), self.options)
        return Choice(*words, also=self.also, or_number=float in parts)

    def read(self, value: Any) -> str | float:
        if is_number(value) and self.or_number and _usable(value) > 0:
            return float(value)
        if isinstance(value, str | int) and spelling(str(value)) in self._meanings:
            return self._meanings[spelling(str(value))]
        raise ValueError(f"write {self.allowed}")


def parts_of(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def listed(words: Any, conjunction: str = "and") -> str:
    """Words as a sentence lists them: "a, b and c"."""
    *others, last = list(words) or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else str(last)


def shown(value: Any) -> str:
    """A value as the case file would have it, cut short if it is long."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, BaseModel):
        return f"{type(value).__name__}(...)"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, int) and abs(value) > LARGEST_VALUE:
        return "a huge number"
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def nearest(word: str, known: Sequence[str], cutoff: float = 0.6) -> str | None:
    """The known word that this one was most likely meant to be."""
    by_spelling = {spelling(name): name for name in known}
    matches = get_close_matches(spelling(word), by_spelling, 1, cutoff)
    return by_spelling[matches[0]] if matches else None
