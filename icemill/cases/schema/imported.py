"""Puts the masses, springs and gears of a maker's table or a TORS file into [shaftline], before it is checked."""

from collections.abc import Mapping
from typing import Any

from icemill.cases.schema.fields import Table
from icemill.cases.schema.origin import Origin
from icemill.cases.schema.overrides import apply_overrides, lay_over
from icemill.cases.schema.shaftline_parts import Gear, Mass, Spring
from icemill.cases.schema.values import is_number, shown
from icemill.errors import Fault, InputError

_TABLE_OPTIONS = ("sheet", "encoding", "referred_to")
_FILE_KEYS = ("table", "tors", *_TABLE_OPTIONS)
_PARTS: dict[str, type[Table]] = {"mass": Mass, "spring": Spring, "gear": Gear}


def override_and_import(
    data: dict[str, Any], values: Mapping[str, Any], root: type[Table], origin: Origin
) -> list[Fault]:
    """Apply overrides to ``data`` and read any shaftline file. They may choose that file, and change what is in it."""
    first = {"shaftline", *(f"shaftline.{name}" for name in _FILE_KEYS)}
    was_inline = not _names_a_file(data.get("shaftline"))
    faults = apply_overrides(data, {key: value for key, value in values.items() if key in first}, root)
    line = data.get("shaftline")
    if isinstance(line, Mapping) and not line.keys().isdisjoint(_FILE_KEYS):
        if was_inline and _names_a_file(line) and "shaftline" not in values:
            line = {name: value for name, value in line.items() if name not in _PARTS}
        data["shaftline"], found = _imported(line, origin)
        if found:  # changes to the entries that could not be read would only add noise
            values = {key: value for key, value in values.items() if not key.startswith("shaftline.")}
        faults += found
    return faults + apply_overrides(data, {key: value for key, value in values.items() if key not in first}, root)


def _names_a_file(line: Any) -> bool:
    return isinstance(line, Mapping) and ("table" in line or "tors" in line)


def _imported(line: Mapping[str, Any], origin: Origin) -> tuple[dict[str, Any], list[Fault]]:
    if faults := _file_key_faults(line):
        return {}, faults
    from icemill.cases.importers import read_mass_elastic, read_tors

    name = "table" if "table" in line else "tors"
    path, options = origin.locate(line[name]), {key: str(line[key]) for key in _TABLE_OPTIONS if key in line}
    try:
        if name == "table":
            parts = read_mass_elastic(path, **options, warn=origin.notes.append)
        else:
            parts = read_tors(path, warn=origin.notes.append)
    except InputError as error:
        return {}, [Fault(f"shaftline.{name}", str(error))]
    return _merged(parts, {key: value for key, value in line.items() if key not in _FILE_KEYS}), []


def _file_key_faults(line: Mapping[str, Any]) -> list[Fault]:
    faults = []
    for name in _FILE_KEYS:
        value = line.get(name, "")
        if not isinstance(value, str) and not (name in _TABLE_OPTIONS and is_number(value)):
            faults.append(Fault(f"shaftline.{name}", f"found {shown(value)}; write text in quotes"))
        elif name in _TABLE_OPTIONS and name in line and "table" not in line:
            faults.append(Fault(f"shaftline.{name}", "it applies only to a maker's table, named by shaftline.table"))
    if "table" in line and "tors" in line:
        faults.append(Fault("shaftline.tors", "found table and tors together; give only one of them"))
    return faults


def _merged(parts: Mapping[str, Any], inline: Mapping[str, Any]) -> dict[str, Any]:
    """The file's parts with the case's own: an entry that the file has too amends it, and any other is added."""
    merged = dict(parts) | dict(inline)
    for name, table in _PARTS.items():
        if isinstance(own := inline.get(name), list):
            merged[name] = _amended(parts.get(name, []), own, table)
    if isinstance(merged.get("mass"), list) and len(merged["mass"]) > len(parts["mass"]):
        merged.setdefault("propeller", parts["mass"][-1]["name"])  # an added mass must not become the propeller
    return merged


def _amended(entries: list[dict[str, Any]], own: list[Any], table: type[Table]) -> list[Any]:
    entries, added = list(entries), []
    for change in own:
        index = next((index for index, entry in enumerate(entries) if _is_same_part(entry, change)), None)
        if index is None:
            added.append(change)
        else:
            entries[index] = lay_over(entries[index], change, table)
    return entries + added


def _is_same_part(entry: Mapping[str, Any], change: Any) -> bool:
    if not isinstance(change, Mapping):
        return False
    same_name = "name" in change and str(change["name"]) == entry.get("name")
    return same_name or all(end in change and str(change[end]) == entry.get(end) for end in ("from", "to"))
