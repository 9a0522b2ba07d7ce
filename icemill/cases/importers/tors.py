"""Reads a model in openTorsion's TORS format."""

import json
import sys
import warnings
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path
from typing import Any

from icemill.cases.importers.parts import LineKeys, Parts
from icemill.cases.text import Warn, read_text
from icemill.errors import InputError

# The steel that openTorsion assumes.
SHEAR_MODULUS = 80e9
DENSITY = 8000.0

Ends = dict[str, tuple[int, int]]
"""The nodes at which each element starts and ends. Only a shaft's differ."""

MAX_ELEMENTS = 5000

# For each type, the figures that it must have and those that it may have.
_FIGURES = {
    "Disk": (("inertia",), ("damping",)),
    "ShaftDiscrete": (("stiffness",), ("damping",)),
    "ShaftContinuous": (("length", "outerDiameter"), ("innerDiameter", "density", "G", "damping")),
    "GearElement": (("inertia",), ("diameter", "radius", "teeth", "damping")),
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

    @property
    def diameter(self) -> float:
        """A gear's, or 0 if it has none."""
        return self.figures.get("diameter") or 2 * self.figures.get("radius", 0.0)


def read_tors(path: str | Path, *, warn: Warn = warnings.warn) -> LineKeys:
    """The masses, springs and gears of a TORS file. Raises InputError."""
    text, source = read_text(path, warn=warn), Path(path).name

    def tell(message: str) -> None:
        warn(f"{source}: {message}")

    try:
        document = _parse_document(text)
        components = _read_components(document, tell)
        elements = {element.name: element for elements in components for element in elements}
        pairs = _one_way(_structure(document.get("structure") or [], elements), components)
        elements = _with_meshes(elements, components, pairs, tell)
        components = [[elements[element.name] for element in component] for component in components]
        on_one_shaft = [(a, b) for a, b in pairs if elements[a].parent != b and elements[b].parent != a]
        ends = _join(_number_nodes(_in_flow_order(components, pairs)), on_one_shaft)
        return _parts(elements, ends).as_keys()
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _structure(pairs: Any, elements: dict[str, Element]) -> list[tuple[str, str]]:
    if not isinstance(pairs, list) or not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise InputError('"structure" must be a list of pairs, such as [["Motor.rotor", "Line.shaft"]].')
    named = [(str(source).strip(), str(target).strip()) for source, target in pairs]
    for name in (name for pair in named for name in pair if name not in elements):
        raise InputError(f'"structure" names "{name}", which is no element. Write it as "Component.Element".')
    return named


def _one_way(pairs: list[tuple[str, str]], components: list[list[Element]]) -> list[tuple[str, str]]:
    """The pairs, with one turned round where both would meet the same end of a lone shaft and leave the other bare."""
    pairs = list(dict.fromkeys(pairs))
    mentions: dict[str, list[int]] = defaultdict(list)
    for index, pair in enumerate(pairs):
        for name in pair:
            mentions[name].append(index)
    for shaft, *others in components:
        if shaft.is_shaft and not others and len(found := mentions[shaft.name]) == 2:
            sides = [pairs[index].index(shaft.name) for index in found]
            if sides[0] == sides[1]:
                source, target = pairs[turned := found[sides[0]]]
                pairs[turned] = target, source
    return pairs


def _with_meshes(
    elements: dict[str, Element], components: list[list[Element]], pairs: list[tuple[str, str]], warn: Warn
) -> dict[str, Element]:
    """The elements with each parent's full name. Older files name no parent: their neighbouring gears are in mesh."""
    gears = {name: element for name, element in elements.items() if element.type == "GearElement"}
    called: dict[str, list[str]] = defaultdict(list)
    for name in gears:
        called[name.partition(".")[2]].append(name)
    parents = {}
    for name, gear in gears.items():
        if gear.parent is not None:
            stated = gear.parent.partition(".")[2]
            found = [one for one in (gear.parent, stated) if one in gears] or called[stated]
            parents[name] = found[0] if len(found) == 1 else gear.parent
    loose = gears.keys() - parents.keys() - set(parents.values())
    neighbours = [(a.name, b.name) for component in components for a, b in pairwise(component)] + pairs
    meshes = [pair for pair in dict.fromkeys(neighbours) if loose.issuperset(pair)]
    for name, count in Counter(name for pair in meshes for name in pair).items():
        if count > 1:
            raise InputError(
                f'"{name}" stands between two gears, and may mesh with both or share a shaft with one. '
                'Give each driven gear its "parent".'
            )
    for first, second in meshes:
        if any(gears[name].diameter or gears[name].figures.get("teeth") for name in (first, second)):
            parents[second] = first
            ratio = _ratio(gears[first], gears[second])
            warn(f'"{first}" and "{second}" name no parent, and are taken to be in mesh at {ratio:.6g} to 1.')
    return elements | {name: replace(gears[name], parent=parent) for name, parent in parents.items()}


def _in_flow_order(components: list[list[Element]], pairs: list[tuple[str, str]]) -> list[list[Element]]:
    """Components in the direction of the pairs, so that the first mass is the drive and the last the propeller."""
    owner = {element.name: index for index, elements in enumerate(components) for element in elements}
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(components)), ()))
    for source, target in pairs:
        if owner[target] != owner[source]:
            order.add(owner[target], owner[source])
    try:
        return [components[index] for index in order.static_order()]
    except CycleError:
        raise InputError('"structure" joins components in a loop. A shaftline must be a tree.') from None


def _number_nodes(components: list[list[Element]]) -> Ends:
    """A new node begins with each component, after each shaft, and at the later of two gears in mesh."""
    ends: Ends = {}
    node = 0
    for elements in components:
        node += 1
        earlier: set[str] = set()
        awaited: set[str | None] = set()
        for element in elements:
            node += element.parent in earlier or element.name in awaited
            earlier.add(element.name)
            awaited.add(element.parent)
            ends[element.name] = (node, node + element.is_shaft)
            node += element.is_shaft
    return ends


def _join(ends: Ends, pairs: list[tuple[str, str]]) -> Ends:
    """Make one node of the end of each pair's first element and the start of its second."""
    merged: dict[int, int] = {}

    def root(node: int) -> int:
        while node in merged:
            node = merged[node]
        return node

    for source, target in pairs:
        first, second = sorted((root(ends[source][1]), root(ends[target][0])))
        if first != second:
            merged[second] = first
    return {name: (root(start), root(end)) for name, (start, end) in ends.items()}


def _parts(elements: dict[str, Element], ends: Ends) -> Parts:
    ordered = [elements[name] for name in ends]
    masses = _masses(ordered, ends)
    parts = Parts([masses[node] for node in sorted(masses)])
    for element in ordered:
        start, end = (masses[node]["name"] for node in ends[element.name])
        if element.is_shaft:
            parts.springs.append({"name": element.name, "from": start, "to": end} | _shaft(element))
        elif element.parent is not None:
            parent = elements.get(element.parent)
            if parent is None or parent.type != "GearElement" or parent is element:
                raise InputError(f'"{element.name}" has the parent "{element.parent}". Name another GearElement.')
            driver = masses[ends[parent.name][0]]["name"]
            parts.gears.append({"from": driver, "to": start, "ratio": _ratio(parent, element)})
    return parts


def _masses(elements: list[Element], ends: Ends) -> dict[int, dict[str, Any]]:
    """One mass for the disks and gears on each node, and one of no inertia at a bare shaft end."""
    bodies: dict[int, list[Element]] = defaultdict(list)
    for element in elements:
        if not element.is_shaft:
            bodies[ends[element.name][0]].append(element)
    masses: dict[int, dict[str, Any]] = {
        node: {
            "name": " + ".join(body.name for body in group),
            "inertia": sum(body.figures["inertia"] for body in group),
            "damping": sum(body.figures.get("damping", 0.0) for body in group) or None,
        }
        for node, group in bodies.items()
    }
    for element in elements:
        for node, side in zip(ends[element.name], ("start", "end"), strict=True):
            masses.setdefault(node, {"name": f"{element.name} {side}", "inertia": 0.0})
    return masses


def _shaft(element: Element) -> dict[str, Any]:
    figures = element.figures
    damping = figures.get("damping") or None
    if element.type == "ShaftDiscrete":
        is_viscous = figures["stiffness"] == 0 and damping is not None
        return {"kind": "damper" if is_viscous else None, "stiffness": figures["stiffness"], "damping": damping}
    if figures.get("G", SHEAR_MODULUS) < 1e6:
        raise InputError(f'"{element.name}" has {figures["G"]:g} for "G". Give it in pascals, such as 80e9.')
    return {
        "length": figures["length"] / 1000,
        "outer_diameter": figures["outerDiameter"] / 1000,
        "inner_diameter": figures.get("innerDiameter", 0.0) / 1000,
        "shear_modulus": figures.get("G", SHEAR_MODULUS),
        "density": figures.get("density", DENSITY),
        "damping": damping,
    }


def _ratio(parent: Element, child: Element) -> float:
    """The parent's speed over the child's. Teeth are exact, so they come before diameters."""
    if parent.figures.get("teeth") and child.figures.get("teeth"):
        return child.figures["teeth"] / parent.figures["teeth"]
    if parent.diameter and child.diameter:
        return child.diameter / parent.diameter
    raise InputError(
        f'"{parent.name}" and "{child.name}" are in mesh. Give both "teeth", or both a "diameter" or "radius", above 0.'
    )


def _parse_document(text: str) -> dict[str, Any]:
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}.") from None
    if not isinstance(document, dict) or not isinstance(document.get("components"), list):
        raise InputError('it is not a TORS model, which is an object with a list of "components".')
    return document


def _read_components(document: dict[str, Any], warn: Warn) -> list[list[Element]]:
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
