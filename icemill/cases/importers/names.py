"""What a mass's name says of its place in the line."""

import re
from collections.abc import Callable, Sequence

_NOT_ITSELF = r"(?![a-z]|[\W_]*(?:shaft|flange|side|coupling|bearing|end|start))"
_PROPELLER = re.compile(rf"(?<![a-z])(?:propell[eo]r|prop|screw|cpp|fpp|potkuri){_NOT_ITSELF}", re.IGNORECASE)
_DRIVE = re.compile(rf"(?<![a-z])(?:e?motor|engine|diesel|turbine|rotor){_NOT_ITSELF}", re.IGNORECASE)
_CONSUMER = re.compile(r"generator|alternator|pump|(?<![a-z])pto(?![a-z])", re.IGNORECASE)


def is_propeller(name: str) -> bool:
    return bool(_PROPELLER.search(name))


def is_drive(name: str) -> bool:
    return bool(_DRIVE.search(name)) and not _CONSUMER.search(name) and not is_propeller(name)


def _named(is_such: Callable[[str], bool], names: Sequence[str]) -> list[str]:
    """In "Component.Element", the element's own name says more than the component's."""
    return [name for name in names if is_such(name.rpartition(".")[2])] or list(filter(is_such, names))


def misplaced_ends(names: Sequence[str]) -> dict[str, str]:
    """The drive and the propeller, where the names say that they are not the first mass and the last."""
    propellers, drives = _named(is_propeller, names), _named(is_drive, names)
    first, last, ends = names[0], names[-1], {}
    if propellers and last not in propellers:
        ends["propeller"] = propellers[0] if first in propellers else propellers[-1]
    elif last in drives and first not in drives:
        ends["propeller"] = first
    if ends.get("propeller") == first:
        ends["drive"] = drives[-1] if drives else last
    elif drives and _CONSUMER.search(first):
        ends["drive"] = drives[0]
    return ends
