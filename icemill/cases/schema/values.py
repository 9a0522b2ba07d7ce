"""The markers that say how one value of a case file is read: with a unit, as a number, or as one of some choices."""

import datetime
import math
import numbers
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from pydantic_core import CoreSchema, core_schema

from icemill.cases.limits import LARGEST_VALUE, SMALLEST_VALUE
from icemill.cases.units import Kind, parse_quantity


class SI(float):
    """A number that is already in SI units, for a key that otherwise wants text with a unit: ``SI(8.0)``."""

    __slots__ = ()


class Reader:
    """Metadata for ``Annotated`` that turns what the user wrote into the value that the case holds."""

    def read(self, value: Any) -> Any:
        """The resolved value. Raises ValueError with what is allowed."""
        raise NotImplementedError

    def allowed(self) -> str:
        """What may be written, in a few words."""
        raise NotImplementedError

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.read_one, handler(source))

    def read_one(self, value: Any) -> Any:
        """As `read`, but None stays None."""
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
    """A quantity of this kind, held in SI: ``Annotated[float, Unit(Kind.LENGTH)]``."""

    def __init__(self, kind: Kind) -> None:
        self.kind = kind

    def read(self, value: Any) -> float:
        if isinstance(value, SI) or (not self.kind.si_unit and is_number(value)):
            return _usable(value)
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
        raise ValueError(f"write {self.allowed()}")

    def allowed(self) -> str:
        if self.kind.si_unit:
            return f'{self.kind.noun} such as "{self.kind.example}"'
        return "a number" if self.kind is Kind.NUMBER else 'a number, or a percentage such as "5 %"'


class WholeNumber(Reader):
    """A count. ``4.0`` and ``1e6`` are whole numbers too."""

    def read(self, value: Any) -> int:
        if is_number(value) and _usable(value).is_integer():
            return int(value)
        raise ValueError("write a whole number with no quotes, such as 4")

    def allowed(self) -> str:
        return "a whole number"


class TrueOrFalse(Reader):
    """A flag. The words are taken in any letter case, as ``--set key=True`` gives text."""

    def read(self, value: Any) -> bool:
        if isinstance(value, bool):
            return value
        if isinstance(value, str) and value.casefold() in ("true", "false"):
            return value.casefold() == "true"
        raise ValueError("write true or false")

    def allowed(self) -> str:
        return "true or false"


class Words(Reader):
    """Text. Whole numbers and dates count too, as masses and revisions are often numbered."""

    def read(self, value: Any) -> str:
        if isinstance(value, str | int | datetime.date) and not isinstance(value, bool):
            return unicodedata.normalize("NFC", str(value)).strip()  # so that names which look alike are alike
        raise ValueError("write text in quotes")

    def allowed(self) -> str:
        return "text"


def spelling(word: str) -> str:
    """A word without its letter case, spaces, hyphens and underscores, and spelt the British way."""
    plain = unicodedata.normalize("NFKC", word).casefold()
    return re.sub(r"[\s_–-]+", "", plain).replace("center", "centre").replace("draft", "draught")


class Choice(Reader):
    """One of some words, held as it is spelt here. See `choice`."""

    def __init__(self, options: tuple[str, ...], aliases: Mapping[str, str], or_number: bool) -> None:
        self.options = options
        self.or_number = or_number
        self._meanings = {spelling(word): meant for word, meant in ({o: o for o in options} | dict(aliases)).items()}

    def read(self, value: Any) -> str | float:
        if is_number(value) and self.or_number and _usable(value) > 0:
            return float(value)
        if isinstance(value, str | int) and spelling(str(value)) in self._meanings:
            return self._meanings[spelling(str(value))]
        raise ValueError(f"write {self.allowed()}")

    def allowed(self) -> str:
        options = [f'"{option}"' for option in self.options] + ["a positive number"] * self.or_number
        return listed(options, "or")


def choice(*options: str, aliases: Mapping[str, str] | None = None, or_number: bool = False) -> Choice:
    """One of these words: ``Annotated[str, choice("fixed", "controllable", aliases={"FP": "fixed"})]``.

    Letter case, spaces, hyphens and underscores are ignored, in the aliases too.
    """
    return Choice(options, aliases or {}, or_number)


def listed(words: Any, conjunction: str = "and") -> str:
    """Words as a sentence lists them: "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else str(last)


def shown(value: Any) -> str:
    """A value as the case file would have it, cut short if it is long."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, int) and abs(value) > LARGEST_VALUE:
        return "a huge number"
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."
