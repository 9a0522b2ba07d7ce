"""What every result has: the case that it rests on, its warnings, a file and a JSON summary."""

import dataclasses
import os
from dataclasses import dataclass, field
from typing import Any, ClassVar

from icemill.version import __version__

PASS, FAIL, NOT_CHECKED = "pass", "fail", "not checked"

INCOMPLETE = "incomplete"
"""The verdict where nothing fails, but not everything was checked."""


def measured(unit: str, **options: Any) -> Any:
    """A dataclass field whose numbers are in this SI unit. The unit is stored beside them.

    ``options`` go to `dataclasses.field`, as in ``measured("N*m", default=None)``.
    """
    return field(metadata={"unit": unit}, **options)


def unit_of(item: dataclasses.Field[Any]) -> str:
    """The unit that `measured` gave a field, or "" if it has none."""
    return str(item.metadata.get("unit", ""))


@dataclass(frozen=True)
class Setting:
    """The value of one key of a case, in SI: a number, a flag, text, or a tuple of these such as a table's column."""

    value: Any
    unit: str = ""


@dataclass(frozen=True)
class Default:
    """A key that the case left out, the value taken for it in SI, and the reason if it was derived."""

    key: str
    value: Any
    unit: str = ""
    why: str = ""


@dataclass(frozen=True, kw_only=True)
class Basis:
    """What a result rests on. ``case`` is the resolved case by dotted key, such as ``ice.ridge.0.keel_depth``."""

    case_name: str
    case: dict[str, Setting] = field(default_factory=dict)
    case_hash: str = ""
    defaults: tuple[Default, ...] = ()
    version: str = __version__


@dataclass(frozen=True, kw_only=True)
class Result:
    """The answer of one study, in SI units.

    A subclass is a frozen keyword-only dataclass in ``icemill/results/<kind>.py``. Its fields may nest dataclasses,
    dicts, tuples, NumPy arrays, enums, numbers, text and None. They are stored and read back by their type hints,
    so the names in those hints must be imported at run time.
    """

    kind: ClassVar[str]

    basis: Basis
    warnings: tuple[str, ...] = ()

    def summary(self) -> dict[str, Any]:
        """The keys that this kind of result adds to `to_json`. Records, tuples and NumPy values may stand in it."""
        return {}

    def to_json(self) -> dict[str, Any]:
        """The object that ``--json`` prints: plain Python values in SI, with None for a number that is not finite."""
        from icemill.results.plain import plain

        shared = {
            "warnings": self.warnings,
            "defaults": self.basis.defaults,
            "case": self.basis.case_name,
            "case_hash": self.basis.case_hash,
            "version": self.basis.version,
        }
        return {key: plain(value) for key, value in (self.summary() | shared).items()}

    def tables(self) -> dict[str, dict[str, Any]]:
        """The tables that the command line writes as CSV: file stem, then heading (with its unit), then column."""
        return {}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an HDF5 file that `icemill.load_result` reads back. It appears whole or not at all."""
        from icemill.results.storage import save_result

        save_result(self, path)
