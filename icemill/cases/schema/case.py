"""The case: one propulsion line, resolved to SI and independent of the files that it came from."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from icemill.cases.limits import MAX_CASE_BYTES
from icemill.cases.schema import keys
from icemill.cases.schema.blade import Blade
from icemill.cases.schema.components import Components
from icemill.cases.schema.drive import Drive, Engine
from icemill.cases.schema.fields import is_number, shown
from icemill.cases.schema.figure_tables import Origin
from icemill.cases.schema.overrides import Overrides, apply_overrides, parse_overrides
from icemill.cases.schema.propeller import Propeller, Rules
from icemill.cases.schema.settings import Project, Sizing, Spectrum, Torsion
from icemill.cases.schema.shaftline import FILE_KEYS, PARTS, Shaftline, imported, names_a_file
from icemill.cases.schema.ship import Hull, Ice, Ship, Thruster
from icemill.cases.schema.sweep import Sweep
from icemill.cases.schema.table import PlainData, Table, key, left_out, subtable
from icemill.cases.schema.transit import Transit
from icemill.cases.schema.types import Also, Integer, Maybe, Text
from icemill.cases.schema.validation import new_faults, validate
from icemill.cases.schema.writing import toml_text
from icemill.errors import CaseError, Fault, InputError
from icemill.files import write_file

FORMAT = 1


class _Heading(Table):
    """The keys that stand before the first table."""

    format: Integer = key("Version of the case format.", FORMAT, ge=1)
    name: Maybe[Text] = key("Name of the case, shown in results and reports. By default, the file's name.")


class Case(_Heading):
    """One propulsion line. A command needs only the tables and keys that it uses.

    Build one from its tables, or read one with `load_case`; both meet the same checks, and raise `CaseError`. In a
    table's constructor a plain number is SI, and a string or a Pint quantity carries its unit.
    """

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
    tvc: Also[Torsion] = keys.spelling_of("torsion")
    components: Components = subtable(Components)
    blade: Blade = subtable(Blade)
    spectrum: Spectrum = subtable(Spectrum)

    @property
    def source(self) -> str:
        """The file or example that the case came from, for messages."""
        return self._origin.source

    @property
    def notes(self) -> tuple[str, ...]:
        """Warnings from reading the case's files."""
        return tuple(dict.fromkeys(self._origin.notes))

    @property
    def title(self) -> str:
        """The case's name, or else its file's."""
        return self.name or Path(self.source).stem or "case"

    def faults(self) -> Iterator[Fault]:
        if self.has("engine") and not self.drive.has("kind") and self.drive.has("power"):
            yield Fault.missing("drive.kind", 'as the case has an [engine], say whether the drive is "diesel"')
        if self.transit.has("inertia") and self.shaftline.mass:
            yield Fault("transit.inertia", "it has no effect, as the shaftline gives the inertia; take one of them out")
        if self.has("second_drive") and self.shaftline.mass and not self.shaftline.has("second_drive"):
            yield Fault.missing("shaftline.second_drive", "name the mass that [second_drive] turns")

    def with_values(self, overrides: Overrides) -> "Case":
        """A copy with these keys changed or added, checked like a file: ``{"ice.ridge.0.keel_depth": "8 m"}``.

        Args:
            overrides: Values by dotted key, or ``"KEY=VALUE"`` strings. A quantity needs its unit, as in a file, unless
                it is wrapped in `SI`. None takes a key out.

        Returns:
            The changed case.
        """
        return _assemble(type(self), keys.opened(self), overrides, PlainData(self._origin.copy()), self)

    @classmethod
    def from_data(cls, data: Mapping[str, Any], overrides: Overrides = (), origin: Origin | None = None) -> "Case":
        """A case from nested data as a TOML file gives it.

        Args:
            data: Its tables and keys. Each quantity is text with a unit.
            overrides: As for `with_values`.
            origin: Its name in messages, and the folders of the files that it names. By default, the working folder.

        Returns:
            The case.
        """
        plain = PlainData(origin or Origin())
        return _assemble(cls, plain.table(Case, dict(data), ""), overrides, plain, None)

    @classmethod
    def _from_python(cls, values: dict[str, Any]) -> "Case":
        plain = PlainData(Origin(), in_python=True)
        return _assemble(cls, plain.table(Case, values, ""), (), plain, None)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a case file that `load_case` reads back as an equal case. It holds its figures, and needs no other.

        Args:
            path: Of the file, which is written whole or not at all. An existing one is replaced.
        """
        try:
            Case.from_resolved(self.resolved())
            content = toml_text(self).encode()
        except ValueError as error:  # such as a broken character in a name, or a figure of 1e-40 from a CSV file
            raise InputError(f"Cannot write {path}, as it would not load again. {error}") from None
        if len(content) > MAX_CASE_BYTES:
            found = f"it would have {len(content) / 1e6:.1f} MB"
            limit = f"the limit for a case file is {MAX_CASE_BYTES / 1e6:g} MB"
            raise InputError(f"Cannot write {path}: {found}; {limit}. Take fewer rows in its tables of figures.")
        write_file(path, content)

    def resolved(self) -> dict[str, Any]:
        """Every value that the case gives, in SI, by dotted key. A table of figures has one key to a column."""
        return {dotted: value for dotted, value, _, _ in keys.flat_values(self)}

    @classmethod
    def from_resolved(cls, values: Mapping[str, Any]) -> "Case":
        """The case that `resolved` describes.

        Args:
            values: In SI, by dotted key.

        Returns:
            The case.
        """
        nested: dict[str, Any] = {}
        for dotted, value in values.items():
            *path, name = dotted.split(".")
            node = nested
            for part in path:
                node = node.setdefault(part, {})
            node[name] = keys.as_si(value)
        return cls.from_data(_with_lists(nested))

    def fingerprint(self) -> str:
        """A hash of the resolved values. Units, order, comments, file names and stated defaults do not change it."""
        values = sorted(
            (dotted, text)
            for dotted, value, _, key in keys.flat_values(self)
            if (text := _canonical(value)) != _canonical(key.field.default)
        )
        return hashlib.sha256(repr(values).encode()).hexdigest()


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


def _override_and_import(data: dict[str, Any], values: Mapping[str, Any], plain: PlainData) -> list[Fault]:
    """Apply overrides to ``data`` and read any shaftline file. They may choose that file, and change what is in it."""
    first = {"shaftline", *(f"shaftline.{name}" for name in FILE_KEYS)}
    first |= {key for key in values if key.startswith("shaftline.columns.")}
    was_inline = not names_a_file(data.get("shaftline"))
    faults = apply_overrides(data, {key: value for key, value in values.items() if key in first}, plain)
    line = data.get("shaftline")
    if isinstance(line, Mapping):
        if was_inline and names_a_file(line) and "shaftline" not in values:
            line = {name: value for name, value in line.items() if name not in PARTS}
        data["shaftline"], found = imported(line, plain.origin)
        if found:  # changes to the entries that could not be read would only add noise
            values = {key: value for key, value in values.items() if not key.startswith("shaftline.")}
        faults += found
    return faults + apply_overrides(data, {key: value for key, value in values.items() if key not in first}, plain)


def _assemble(cls: type[Case], data: dict[str, Any], overrides: Overrides, plain: PlainData, base: Case | None) -> Case:
    """Read each table on its own: only those in use cost time, and one's faults do not hide another's."""
    changes, faults = parse_overrides(overrides, plain)
    faults += _override_and_import(data, changes, plain)
    _refuse_newer_format(data, plain.origin)
    head, found = validate(
        _Heading, {name: data[name] for name in keys.keys_of(_Heading) if name in data}, "", plain.origin
    )
    faults += found
    values = {key.name: value for key, value in keys.given_values(head)}
    for name, raw in data.items():
        if (known := keys.keys_of(Case).get(name)) is None:
            faults.append(Fault(name, keys.unknown_key(name, Case)))
        elif base is not None and raw is getattr(base, name):
            values[name] = raw
        elif known.table:
            values[name], found = validate(known.table, raw, f"{name}.", plain.origin)
            faults += found
    case = cls.model_construct(set(values), **(_LEFT_OUT | values))
    plain.refuse(faults + new_faults(faults, case, "", inner=False))
    return case._read_from(plain.origin)


keys.BaseTable._case = Case
_LEFT_OUT: dict[str, Any] = {name: left_out(key.table) for name, key in keys.keys_of(Case).items() if key.table}
