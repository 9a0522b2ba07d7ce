"""The columns that a reader looks for, and a case's word on which of a file's columns they are."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

from icemill.cases.units import Kind
from icemill.cases.units.numbers import quoted
from icemill.errors import InputError

IGNORE = "ignore"
"""In a case's `columns`, it names the headings that are not to be read."""
_MAX_IGNORED = 256


@dataclass(frozen=True)
class Column:
    """A column to look for, by its name or any alias. It holds text if it has no `kind`."""

    name: str
    kind: Kind | None
    aliases: Sequence[str] = ()
    required: bool = True
    in_percent: Sequence[str] = ()
    """Aliases that hold only if the unit is per cent."""
    worded: Callable[[str], float | None] | None = None
    """Reads a cell that is no plain number, such as "rigid", or gives None."""
    has_gaps: bool = False
    """Whether a cell may have no reading, as in a survey."""
    carried: bool = False
    """Whether a value stated once holds for the empty cells below it."""
    rivals: str = ""
    """If its bare name may head something else, a pattern for the unknown headings that may then be the one meant."""
    heading: str = ""
    """The heading that the case gives for it."""

    @cached_property
    def _names(self) -> re.Pattern[str]:
        """One name, or two in a row as in "Inertia J"."""
        names = "|".join(re.escape(letters(name)) for name in (self.name, *self.aliases))
        return re.compile(f"(?:{names})" if self.kind is None else f"({names})(?!\\1$)(?:{names})?")

    def is_called(self, text: str) -> bool:
        """Whether `text` is this column's name, whatever its letter case, spacing and punctuation."""
        return bool(self._names.fullmatch(letters(text)))

    @property
    def example_heading(self) -> str:
        unit = self.kind.example_unit if self.kind else ""
        return f"{self.name} [{unit}]" if unit else self.name

    def choice(self, heading: str = "its heading") -> str:
        """What a case writes to say that `heading` is this column."""
        heading = heading.replace('"', "")
        return f"columns = {{ {self.name.replace(' ', '_')} = {quoted(heading)} }}"


def phrases(names: str, before: str = "", after: str = "") -> tuple[str, ...]:
    """Each of the names, alone and with one of the words `before` and one of those `after`. Commas part them."""
    every = product(("", *before.split(", ")), names.split(", "), ("", *after.split(", ")))
    return tuple(dict.fromkeys(" ".join(words).strip() for words in every))


def with_choices(columns: Sequence[Column], choices: Any) -> tuple[Column, ...]:
    """The columns, with the headings that a case's `columns` gives for them. Raises InputError."""
    example = next((column for column in columns if column.kind), columns[0]).choice()
    if not isinstance(choices, Mapping):
        raise InputError(f"Say which heading is which column as in {example}.")
    ignored = choices.get(IGNORE, [])
    ignored = list(ignored) if isinstance(ignored, list | tuple) else [ignored]
    named = {name: heading for name, heading in choices.items() if name != IGNORE}
    headings = [*named.values(), *ignored]
    if len(ignored) > _MAX_IGNORED or not all(isinstance(text, str) and text.strip() for text in headings):
        raise InputError(f"Give each of the columns one heading, in quotes, as in {example}.")
    if len(set(headings)) < len(headings):
        raise InputError("One heading is given for two of the columns. Give each its own.")
    chosen = {_named(name, columns).name: heading for name, heading in named.items()}
    return (
        *(replace(column, heading=chosen[column.name]) if column.name in chosen else column for column in columns),
        *(Column(IGNORE, None, required=False, heading=heading) for heading in ignored),
    )


def _named(name: str, columns: Sequence[Column]) -> Column:
    found = [column for column in columns if letters(column.name) == letters(name)]
    if found := found or [column for column in columns if column.is_called(name)]:
        return found[0]
    known = ", ".join(column.name.replace(" ", "_") for column in columns)
    raise InputError(f"{quoted(name)} is not one of the columns. Before each heading, write one of {known}, {IGNORE}.")


@lru_cache(maxsize=1024)
def letters(text: str) -> str:
    """Letters and digits in lower case, without accents."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text)).casefold() or text.strip()
