"""A study's view of a case, which records every key that is read and every default that is relied on."""

from dataclasses import dataclass
from typing import Any

from icemill.cases.plausibility import doubts_about
from icemill.cases.schema.case import Case
from icemill.cases.schema.fields import Figures
from icemill.cases.schema.keys import Key, key_at, steps_to
from icemill.cases.schema.messages import missing_key
from icemill.errors import CaseError, Fault


@dataclass(frozen=True)
class Assumed:
    """A value taken for a key that the case left out: in SI, with the reason if it was derived."""

    value: Any
    unit: str
    why: str


class Inputs:
    """Reads a case by dotted key, such as ``ice.ridge.0.keel_depth``. Numbers are in SI.

    A key that the case leaves out takes ``default`` if the caller gives one (with ``why``, the reason in a few words),
    else the schema's default. With neither, reading it raises CaseError. A key that the schema lacks raises KeyError.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.used: dict[str, Any] = {}
        self.defaults: dict[str, Assumed] = {}
        self.told: list[str] = []

    def _look_up(self, key: str) -> tuple[Any, bool]:
        """A key's value or constant default, and whether the case gives it."""
        node: Any = self.case
        given = True
        for step in steps_to(Case, key):
            if not isinstance(step, Key):
                node = node[step] if node is not None and step < len(node) else None
            elif node is None:
                node, given = (None if step.table or step.field.is_required() else step.field.default), False
            else:
                node, given = node.__dict__[step.attribute], step.attribute in node.__pydantic_fields_set__
        return node, given and node is not None

    def given(self, key: str) -> bool:
        """Whether the case itself gives this key, table or list."""
        return self._look_up(key)[1]

    def missing(self, *keys: str) -> tuple[str, ...]:
        """Those of these keys that have neither a value nor a default. ``"a|b"`` is missing only if both are."""
        return tuple(
            key for key in dict.fromkeys(keys) if all(self._look_up(one)[0] in (None, ()) for one in key.split("|"))
        )

    def require(self, *keys: str) -> None:
        """Raise one CaseError that names all of these keys that are `missing`."""
        if absent := self.missing(*keys):
            raise CaseError(map(_missing_fault, absent), self.case.source)

    def optional(self, key: str) -> Any:
        """The value of any key, its constant default, or None."""
        value, given = self._look_up(key)
        if value is not None:
            self.used[key] = value
            if not given and value != () and not (known := key_at(Case, key)).table:
                self.defaults[key] = Assumed(value, known.unit, "")
        return value

    def value(self, key: str, default: Any = None, why: str = "") -> Any:
        """The value of any key, such as a list or one that is either a word or a number."""
        if default is not None and not self.given(key):
            self.used[key] = default
            self.defaults[key] = Assumed(default, key_at(Case, key).unit, why)
            return default
        value = self.optional(key)
        if value is None:
            raise CaseError([_missing_fault(key)], self.case.source)
        return value

    def number(self, key: str, default: float | None = None, why: str = "") -> float:
        """A number or a quantity, in SI."""
        return float(self.value(key, default, why))

    def integer(self, key: str) -> int:
        """A whole number."""
        return int(self.value(key))

    def flag(self, key: str, default: bool | None = None, why: str = "") -> bool:
        """True or false."""
        return bool(self.value(key, default, why))

    def text(self, key: str, default: str | None = None, why: str = "") -> str:
        """Text, or a choice as the schema spells it."""
        return str(self.value(key, default, why))

    def table(self, key: str) -> Figures:
        """A table of figures: its columns by name."""
        table: Figures = self.value(key)
        return table

    def optional_number(self, key: str) -> float | None:
        """A number or a quantity, or None if it is left out and has no default."""
        value = self.optional(key)
        return None if value is None else float(value)

    def optional_text(self, key: str) -> str | None:
        """Text or a choice, or None if it is left out and has no default."""
        value = self.optional(key)
        return None if value is None else str(value)

    def optional_table(self, key: str) -> Figures | None:
        """A table of figures, or None if it is left out."""
        table: Figures | None = self.optional(key)
        return table

    def count(self, key: str) -> int:
        """The number of entries in a list."""
        return len(self._look_up(key)[0] or ())

    def warn(self, text: str) -> None:
        """Add a warning to the result."""
        self.told.append(text)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Warnings about the case's files and implausible values, then what `warn` was told, each once."""
        return tuple(dict.fromkeys([*self.case.notes, *map(str, doubts_about(self.case)), *self.told]))

    def fault(self, key: str, message: str) -> CaseError:
        """An error to raise about this key. The message gives the value found and the remedy."""
        return CaseError([Fault(key, message)], self.case.source)


def _missing_fault(keys: str) -> Fault:
    first, *others = keys.split("|")
    return Fault(first, missing_key(key_at(Case, first)) + "".join(f", or give {other}" for other in others))
