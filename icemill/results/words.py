"""Lists of names and of case keys, as messages, summaries and reports put them."""

from collections.abc import Iterable, Sequence


def first_few(names: Sequence[str], most: int, separator: str = ", ", last: str = " ") -> str:
    """The names, or "a, b and 3 more" if there are too many. ``last`` stands before the "and"."""
    rest = len(names) - most
    return separator.join(names[:most]) + (f"{last}and {rest} more" if rest > 0 else "")


def keys_in_words(keys: Iterable[str], separator: str = ", ") -> str:
    """Case keys, where "a|b" means either."""
    return separator.join(keys).replace("|", " or ")


def needs_in_words(keys: Iterable[str]) -> str:
    """A sentence that asks for these keys. It is empty if there are none."""
    listed = keys_in_words(keys, "; ")
    return listed and f"Needs {listed}."
