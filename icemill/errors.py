"""The errors that icemill raises on purpose. Anything else is a bug."""

from collections.abc import Iterable
from dataclasses import dataclass, field

_MOST_FAULTS_SHOWN = 100


class IcemillError(Exception):
    """A failure whose message is written for the user."""


class InputError(IcemillError, ValueError):
    """Something that the user supplied cannot be used. The command line exits with code 2."""


class ComputationError(IcemillError, RuntimeError):
    """A calculation gave no trustworthy answer. The command line exits with code 3."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with a case: its dotted key, and what was found and what to do about it."""

    key: str
    message: str
    others: tuple[str, ...] = field(default=(), compare=False)
    """The keys that would do in place of a missing one."""
    is_missing: bool = field(default=False, compare=False)

    @classmethod
    def missing(cls, key: str, remedy: str, others: Iterable[str] = ()) -> "Fault":
        """The fault of a key that is needed and was left out.

        Args:
            key: Its dotted name.
            remedy: What to give.
            others: The keys that would do in its place.

        Returns:
            The fault, with `is_missing` set.
        """
        return cls(key, f"missing; {remedy}", tuple(others), is_missing=True)

    def __str__(self) -> str:
        return f"{self.key}: {self.message}" if self.key else self.message


class CaseError(InputError):
    """All the faults of a case, reported together."""

    def __init__(self, faults: Iterable[Fault], source: str = "") -> None:
        self.faults = tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        count = "a fault" if len(self.faults) == 1 else f"{len(self.faults)} faults"
        lines = [f"  {fault}" for fault in self.faults[:_MOST_FAULTS_SHOWN]]
        if len(self.faults) > _MOST_FAULTS_SHOWN:
            lines.append(f"  and {len(self.faults) - _MOST_FAULTS_SHOWN} more")
        return "\n".join([f"{self.source or 'The case'} has {count}:", *lines])
