"""Names, lists and case keys, as warnings, summaries, figures and reports all put them."""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from icemill.results.open_water import Condition, ShaftStress

_CONTROL_CHARACTERS = re.compile("[\0-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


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


def shaft_label(shaft: "ShaftStress", condition: "Condition") -> str:
    """The spring's name, with the diameter if it has several."""
    stepped = sum(other.spring == shaft.spring for other in condition.stresses) > 1
    return f"{shaft.spring}, Ø{shaft.diameter * 1e3:g} mm" if stepped else shaft.spring


def legible(text: str) -> str:
    """The text with its control characters spelled out, so that a name cannot steer a terminal. Line breaks stay."""
    spaced = text.replace("\r\n", "\n").replace("\t", " ")
    return _CONTROL_CHARACTERS.sub(lambda found: ascii(found[0])[1:-1], spaced)
