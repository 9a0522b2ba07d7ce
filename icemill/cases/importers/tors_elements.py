"""Reads and checks the elements of a TORS file."""

import json
import sys
from collections import Counter
from dataclasses import dataclass
from typing import Any

from icemill.cases.text import Warn
from icemill.errors import InputError

MAX_ELEMENTS = 5000

# For each type, the figures that it must have and those that it may have.
_FIGURES = {
    "Disk": (("inertia",), ("damping",)),
    "ShaftDiscrete": (("stiffness",), ("damping",)),
    "ShaftContinuous": (("length", "outerDiameter"), ("innerDiameter", "density", "G", "damping")),
    "GearElement": (("inertia",), ("diameter", "teeth", "damping")),
}


@dataclass(frozen=True)
class Element:
    """One element, named "Component.Element", with its figures in the file's units."""

    name: str
    type: str
    figures: dict[str, float]
    parent: str | None

    @property
    def is_shaft(self) -> bool:
        return self.type.startswith("Shaft")


def parse_document(text: str) -> dict[str, Any]:
    """The file's outer object."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}.") from None
    if not isinstance(document, dict) or not isinstance(document.get("components"), list):
        raise InputError('it is not a TORS model, which is an object with a list of "components".')
    return document


def read_components(document: dict[str, Any], warn: Warn) -> list[list[Element]]:
    """Each component's elements, in order."""
    components = []
    for count, component in enumerate(document["components"], 1):
        name = _name(component, f"component {count}")
        entries = component.get("elements")
        if not isinstance(entries, list) or not entries:
            raise InputError(f'component "{name}" needs a list of "elements", with at least one.')
        components.append([_element(entry, name, at, warn) for at, entry in enumerate(entries, 1)])
    names = Counter(element.name for elements in components for element in elements)
    if not 0 < names.total() <= MAX_ELEMENTS:
        raise InputError(f"it has {names.total()} elements. It needs at least one, and the limit is {MAX_ELEMENTS}.")
    if (repeated := names.most_common(1)[0])[1] > 1:
        raise InputError(f'{repeated[1]} elements are called "{repeated[0]}". Give each its own name.')
    return components


def _element(entry: Any, component: str, count: int, warn: Warn) -> Element:
    name = f"{component}.{_name(entry, f'element {count} of {component}')}"
    stated = str(entry.get("type")).strip()
    kind = next((kind for kind in _FIGURES if kind.casefold() == stated.casefold()), None)
    if kind is None:
        raise InputError(f'"{name}" has the type "{stated}", which cannot be represented. Use {", ".join(_FIGURES)}.')
    required, optional = _FIGURES[kind]
    given = [*required, *(key for key in optional if entry.get(key) is not None)]
    for key, value in entry.items():
        if key == "excitation" and value:
            warn(f'the excitation on "{name}" was not used. Loads come from the case\'s ice, propeller and drive.')
        elif key not in (*given, "id") and value and not isinstance(value, str | bool):
            warn(f'"{key}" is not a figure of a {kind}, and was not used for "{name}".')
    parent = entry.get("parent") or None
    if parent is not None and (kind != "GearElement" or not isinstance(parent, str)):
        raise InputError(f'"{name}" has the parent {_shown(parent)}. Only a GearElement has one, given by its name.')
    figures = {key: _figure(entry, key, name) for key in given}
    return Element(name, kind, figures, parent and f"{component}.{parent.strip()}")


def _figure(entry: dict[str, Any], key: str, name: str) -> float:
    if key not in entry:
        raise InputError(f'"{name}" has no "{key}". Add it.')
    value = entry[key]
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= sys.float_info.max:
        raise InputError(
            f'"{name}" has {_shown(value)} for "{key}". It must be a finite number, zero or more, without quotes.'
        )
    return float(value)


def _name(entry: Any, place: str) -> str:
    if not isinstance(entry, dict) or not isinstance(entry.get("name"), str) or not entry["name"].strip():
        raise InputError(f'{place} must be an object with a "name".')
    return str(entry["name"].strip())


def _shown(value: Any) -> str:
    return json.dumps(value)[:60]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise InputError(f'"{key}" stands twice in one object. Keep one.')
    return dict(pairs)
