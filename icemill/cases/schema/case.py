"""The case: one propulsion line, resolved to SI and independent of the files that it came from."""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import PrivateAttr

from icemill.cases.schema.blade import Blade
from icemill.cases.schema.components import Components
from icemill.cases.schema.drive import Drive
from icemill.cases.schema.engine import Engine
from icemill.cases.schema.fields import Integer, Table, Text, key, subtable
from icemill.cases.schema.hull import Hull
from icemill.cases.schema.ice import Ice
from icemill.cases.schema.imported import override_and_import
from icemill.cases.schema.keys import Key, flat_values, given_values, keys_of
from icemill.cases.schema.messages import unknown_key
from icemill.cases.schema.origin import Origin
from icemill.cases.schema.overrides import Overrides, as_si, opened, parse_overrides
from icemill.cases.schema.project import Project
from icemill.cases.schema.propeller import Propeller
from icemill.cases.schema.rules import Rules
from icemill.cases.schema.shaftline import Shaftline
from icemill.cases.schema.ship import Ship
from icemill.cases.schema.sizing import Sizing
from icemill.cases.schema.spectrum import Spectrum
from icemill.cases.schema.sweep import Sweep
from icemill.cases.schema.thruster import Thruster
from icemill.cases.schema.torsion import Torsion
from icemill.cases.schema.transit import Transit
from icemill.cases.schema.validation import new_faults, validate
from icemill.cases.schema.values import is_number, shown
from icemill.errors import CaseError, Fault

FORMAT = 1


class _Heading(Table):
    """The keys that stand before the first table."""

    format: Integer = key("Version of the case format.", FORMAT, ge=1)
    name: Text | None = key("Name of the case, shown in results and reports. By default, the file's name.")


class Case(_Heading):
    """One propulsion line. A command needs only the tables and keys that it uses."""

    project: Project = subtable(Project)
    rules: Rules = subtable(Rules)
    propeller: Propeller = subtable(Propeller)
    drive: Drive = subtable(Drive)
    second_drive: Drive = subtable(Drive, "The other drive of a twin-input plant.")
    engine: Engine = subtable(Engine)
    shaftline: Shaftline = subtable(Shaftline)
    ship: Ship = subtable(Ship)
    ice: Ice = subtable(Ice)
    transit: Transit = subtable(Transit)
    thruster: Thruster = subtable(Thruster)
    hull: Hull = subtable(Hull)
    sizing: Sizing = subtable(Sizing)
    sweep: Sweep = subtable(Sweep)
    torsion: Torsion = subtable(Torsion)
    components: Components = subtable(Components)
    blade: Blade = subtable(Blade)
    spectrum: Spectrum = subtable(Spectrum)

    _origin: Origin = PrivateAttr(default_factory=Origin)

    @property
    def source(self) -> str:
        """The file or example that the case came from, for messages."""
        return self._origin.source

    @property
    def notes(self) -> tuple[str, ...]:
        """Warnings from reading the case's files."""
        return tuple(self._origin.notes)

    @property
    def title(self) -> str:
        """The case's name, or else its file's."""
        return self.name or Path(self.source).stem or "case"

    def faults(self) -> Iterator[Fault]:
        if self.has("engine") and not self.drive.has("kind") and self.drive.has("power"):
            yield Fault("drive.kind", 'missing; as the case has an [engine], say whether the drive is "diesel"')
        if self.transit.has("inertia") and self.shaftline.mass:
            yield Fault("transit.inertia", "it has no effect, as the shaftline gives the inertia; take one of them out")
        if self.has("second_drive") and self.shaftline.mass and not self.shaftline.has("second_drive"):
            yield Fault("shaftline.second_drive", "missing; name the mass that [second_drive] turns")

    def with_values(self, overrides: Overrides) -> "Case":
        """A copy with these keys changed or added, checked like a file: ``{"ice.ridge.0.keel_depth": "8 m"}``.

        Wrap a number in `SI` to give it without a unit. None takes a key out.
        """
        return _assemble(opened(self), overrides, self._origin.copy(), self)

    @classmethod
    def from_data(cls, data: Mapping[str, Any], overrides: Overrides = (), origin: Origin | None = None) -> "Case":
        """A case from nested data as a TOML file gives it."""
        return _assemble(dict(data), overrides, origin or Origin(), None)

    def resolved(self) -> dict[str, Any]:
        """Every value that the case gives, in SI, by dotted key. A table of figures has one key to a column."""
        return {dotted: value for dotted, value, _, _ in flat_values(self)}

    @classmethod
    def from_resolved(cls, values: Mapping[str, Any]) -> "Case":
        """The case that `resolved` describes."""
        nested: dict[str, Any] = {}
        for dotted, value in values.items():
            *path, name = dotted.split(".")
            node = nested
            for part in path:
                node = node.setdefault(part, {})
            node[name] = as_si(value)
        return cls.from_data(_with_lists(nested))

    def fingerprint(self) -> str:
        """A hash of the resolved values. Units, order, comments, file names and stated defaults do not change it."""
        values = sorted(
            (dotted, text)
            for dotted, value, _, key in flat_values(self)
            if (text := _canonical(value)) != _canonical(key.field.default)
        )
        return hashlib.sha256(repr(values).encode()).hexdigest()


def key_named(parts: list[str], table: type[Table], dotted: str) -> Key:
    """The key that these parts end in, whether they give a list's entry by its number or its name."""
    known = keys_of(table).get(parts[0])
    if known is None:
        raise CaseError([Fault(dotted, unknown_key(parts[0], table, Case))])
    rest = parts[2:] if known.is_list else parts[1:]
    if rest and not known.table:
        raise CaseError([Fault(dotted, f"unknown key; {known.name} has no keys inside it")])
    return key_named(rest, known.table, dotted) if rest and known.table else known


def _canonical(value: Any) -> str:
    # Twelve digits, so that "4500 mm" and "4.5 m" agree whatever the last bit of the conversion.
    if isinstance(value, tuple):
        return f"({','.join(map(_canonical, value))})"
    return f"{value + 0.0:.12g}" if isinstance(value, float) else repr(value)


def _with_lists(node: Any) -> Any:
    if not isinstance(node, dict):
        return node
    if node and all(name.isdecimal() for name in node):
        return [_with_lists(node.get(str(index), {})) for index in range(max(map(int, node)) + 1)]
    return {name: _with_lists(value) for name, value in node.items()}


def _refuse_newer_format(data: Mapping[str, Any], origin: Origin) -> None:
    """Alone, as a newer format's keys would otherwise bury the cause under faults that are not the user's."""
    if is_number(data.get("format")) and data["format"] > FORMAT:
        message = f"found {shown(data['format'])}, but this icemill reads format {FORMAT}; install a newer icemill"
        raise CaseError([Fault("format", message)], origin.source)


def _assemble(data: dict[str, Any], overrides: Overrides, origin: Origin, base: Case | None) -> Case:
    """Read each table on its own: only those in use cost time, and one's faults do not hide another's."""
    changes, faults = parse_overrides(overrides)
    faults += override_and_import(data, changes, Case, origin)
    _refuse_newer_format(data, origin)
    heading = {name: data[name] for name in keys_of(_Heading) if name in data}
    head, found = validate(_Heading, heading, "", Case, origin)
    faults += found
    values = {key.name: value for key, value in given_values(head)}
    for name, raw in data.items():
        if (known := keys_of(Case).get(name)) is None:
            faults.append(Fault(name, unknown_key(name, Case, Case)))
        elif base is not None and raw is getattr(base, name):
            values[name] = raw
        elif known.table:
            values[name], found = validate(known.table, raw, f"{name}.", Case, origin)
            faults += found
    case = Case.model_construct(set(values), **(_BLANK | values))
    faults += new_faults(faults, case, "", inner=False)
    if faults:
        raise CaseError(faults, origin.source)
    case._origin = origin
    return case


_BLANK: dict[str, Any] = {name: key.table.model_construct() for name, key in keys_of(Case).items() if key.table}
