"""The [shaftline] table: its masses, springs and gears, listed in the case or read from a maker's file."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from icemill.cases.importers import read_mass_elastic, read_tors
from icemill.cases.importers.names import misplaced_ends
from icemill.cases.limits import MAX_MASSES, MAX_SECTIONS
from icemill.cases.schema import si
from icemill.cases.schema.fields import Choice, Headings, Ratio, Words, is_number, listed, nearest, shown
from icemill.cases.schema.figure_tables import Origin, Tabulated, curve
from icemill.cases.schema.keys import Usual, opened, spelling_of
from icemill.cases.schema.table import REQUIRED, Table, key
from icemill.cases.schema.types import Also, AnyForm, Entries, Flag, Fraction, Held, Maybe, Number, Text
from icemill.cases.tables import Column
from icemill.cases.units import Kind
from icemill.errors import Fault, InputError

SpringKind = Annotated[
    Held[Literal["shaft", "intermediate shaft", "thrust shaft", "propeller shaft", "crankshaft", "coupling", "damper"]],
    Choice(also={"coupling": ["flexible coupling", "elastic coupling"], "propeller shaft": ["tail shaft"]}),
]
# Those of the rule's `FORM_FACTORS`. Importing that would make reading a case wait for NumPy.
_FEATURES = ("flange", "shrink fit", "tapered keyway", "cylindrical keyway", "radial hole", "slot", "thrust collar")
DesignFeature = Annotated[Held[str | float], Choice(*_FEATURES, "propeller end", "stern tube")]
TwistCurve = Annotated[Tabulated, curve(Column("twist", Kind.ANGLE, aliases=("angle",)), Column("torque", Kind.TORQUE))]
FileName = Annotated[AnyForm[str | None], Words()]
_TABLE_OPTIONS = ("sheet", "encoding", "referred_to")
FILE_KEYS = ("table", "tors", *_TABLE_OPTIONS, "columns")
STIFFNESS_KEYS = ("stiffness", "flexibility", "length", "section", "torque_curve")
RATIO_KEYS = ("damping_ratio", "log_decrement", "magnifier", "relative_damping")


def _bore_faults(outer: float | None, inner: float | None) -> Iterator[Fault]:
    if outer and inner and inner >= outer:
        yield Fault("inner_diameter", f"found {inner * 1e3:g} mm; it must be less than the outer, {outer * 1e3:g} mm")


class Damped(Table):
    """The ways to state the damping of a mass or a spring."""

    damping: Maybe[si.Damping] = key(
        "Damping: of a spring's twisting, or of a mass's swing about the mean speed.", ge=0
    )
    damping_ratio: Maybe[Fraction] = key("Damping as a share of critical, ζ.", ge=0, le=1)
    log_decrement: Maybe[Number] = key("Damping as a logarithmic decrement, about 2πζ.", ge=0)
    magnifier: Maybe[Number] = key("Damping as a dynamic magnifier, M = 1/(2ζ).", ge=0.5)
    relative_damping: Maybe[Number] = key("A coupling's relative damping, ψ = 4πζ.", ge=0)
    damping_frequency: Maybe[si.Frequency] = key(
        "The one frequency at which a ratio holds in a time-domain run. By default a mass's or shaft's holds in every "
        "mode, and a coupling's or damper's in the lowest that works it.",
        gt=0,
    )

    def faults(self) -> Iterator[Fault]:
        if self.has("damping_frequency") and not any(map(self.has, RATIO_KEYS)):
            yield Fault("damping_frequency", f"it has no effect; take it out, or give one of {', '.join(RATIO_KEYS)}")


class Mass(Damped):
    """One mass of the shaftline, with its values at its own speed."""

    alternatives = (("inertia", "gd2"), ("damping", *RATIO_KEYS), ("power_take_off", "torque_take_off"))

    name: Text = key("Name by which springs and gears refer to it.", REQUIRED, min_length=1)
    inertia: Maybe[si.Inertia] = key("Mass moment of inertia. That of a pinion may be zero.", ge=0)
    gd2: Maybe[si.Gd2] = key("GD², which is four times the inertia.", ge=0)
    power_take_off: Maybe[si.Power] = key("Power that a generator or pump draws here at nominal speed.", ge=0)
    torque_take_off: Maybe[si.Torque] = key("Steady torque that a generator or pump draws here.", ge=0)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if not self.has("inertia") and not self.has("gd2"):
            yield Fault.missing("inertia", f'give mass "{self.name}" an inertia such as "600 kg*m^2", or a gd2')


LineMass = Mass  # its name in pickles from the first release


class Section(Table):
    """One step of a stepped shaft, in order from the spring's `from` end."""

    usual: ClassVar = {"length": Usual.metres(0.001, 150), "outer_diameter": Usual.metres(0.01, 2)}

    length: si.Length = key("Length of the step.", REQUIRED, gt=0)
    outer_diameter: si.Length = key("Outer diameter.", REQUIRED, gt=0)
    inner_diameter: si.Length = key("Diameter of the bore.", 0.0, ge=0)

    def faults(self) -> Iterator[Fault]:
        return _bore_faults(self.outer_diameter, self.inner_diameter)


class Spring(Damped):
    """A shaft, flexible coupling or damper between two masses, with its values at its own speed."""

    alternatives = (
        STIFFNESS_KEYS[:4],
        ("length", "torque_curve"),
        ("section", "torque_curve"),
        ("damping", *RATIO_KEYS),
    )
    usual: ClassVar = {
        "stiffness": Usual(1e-3, 1e6, "MN*m/rad", 1e6, "was MN*m written as N*m?", "was N*m written as MN*m?"),
        "length": Usual.metres(0.01, 150),
        "outer_diameter": Usual.metres(0.01, 2),
        "shear_modulus": Usual(3, 100, "GPa", 1e9, "was GPa written as MPa?", "is it Young's modulus?"),
        "density": Usual(1000, 10000, "kg/m^3", 1, "was t/m^3 written as kg/m^3?"),
        "damping_ratio": Usual(0, 0.3, if_high="is it a percentage, a logarithmic decrement or a coupling's ψ?"),
        "tensile_strength": Usual(200, 2000, "MPa", 1e6),
    }

    name: Maybe[Text] = key("Name in the results. By default, the names of its ends.", min_length=1)
    from_: Text = key("The mass at one end. Torque is positive when this end leads.", REQUIRED, alias="from")
    to: Text = key("The mass at the other end.", REQUIRED)
    kind: SpringKind = key("What it is. Stress limits depend on the kind of shaft.", "shaft")

    stiffness: Maybe[si.Stiffness] = key("Torsional stiffness. It may be zero for a viscous damper.", ge=0)
    flexibility: Maybe[si.Flexibility] = key("Flexibility, which is one over the stiffness.", gt=0)
    length: Maybe[si.Length] = key(
        "Length of a plain shaft, whose stiffness and inertia follow from its geometry.", gt=0
    )
    section: Entries[Section] = key("The steps of a stepped shaft.", (), min_length=1, max_length=MAX_SECTIONS)
    torque_curve: TwistCurve = key(
        "A progressive coupling's torque against its twist, the same both ways. Modes use `stiffness` if it is given "
        "too, else the curve's slope at rated torque."
    )
    outer_diameter: Maybe[si.Length] = key("Outer diameter, for the stress and, with `length`, the stiffness.", gt=0)
    inner_diameter: si.Length = key("Diameter of the bore.", 0.0, ge=0)
    shear_modulus: si.Pressure = key("Shear modulus of a shaft given by its geometry.", 81e9, gt=0)
    density: si.Density = key("Density of a shaft given by its geometry. Zero leaves its inertia out.", 7850.0, ge=0)

    tensile_strength: Maybe[si.Pressure] = key("Tensile strength of the shaft, for its vibratory stress limits.", gt=0)
    alloy_steel: Flag = key("Whether it is alloy steel, whose strength counts up to 800 MPa.", False)
    design_feature: Maybe[DesignFeature] = key("The shaft's worst design feature, or its factor c_K (IACS UR M68).")
    permissible_vibratory_torque: Maybe[si.Torque] = key("The maker's limit for a coupling or damper, T_KW.", gt=0)
    permissible_heat_loss: Maybe[si.Power] = key("The maker's limit on the power that it turns into heat, P_KV.", gt=0)

    def label(self) -> str:
        return self.name or f"{self.from_} - {self.to}"

    def faults(self) -> Iterator[Fault]:
        if not any(map(self.has, STIFFNESS_KEYS)) and self.kind != "damper":
            yield Fault.missing(
                "stiffness",
                f'give spring "{self.label()}" a stiffness such as "130 MN*m/rad", a flexibility, '
                "a length with an outer_diameter, sections, or a torque_curve",
            )
        elif self.stiffness == 0 and self.kind != "damper":
            yield Fault("stiffness", 'found 0; it must be more than 0, except in a spring of kind = "damper"')
        elif self.kind == "damper" and not self._is_elastic() and not self.damping:
            yield Fault("damping", 'a damper with no stiffness needs a damping such as "20 kN*m*s/rad"')
        for name in ("length", "inner_diameter"):
            if self.has(name) and not self.has("outer_diameter"):
                yield Fault.missing("outer_diameter", f"a spring with a value for {name} needs it too")
                break
        if self.has("section") and self.has("outer_diameter"):
            yield Fault("outer_diameter", "a stepped shaft has its diameters in its sections; take this one out")
        yield from super().faults()
        yield from _bore_faults(self.outer_diameter, self.inner_diameter)
        yield from self._curve_faults()

    def _is_elastic(self) -> bool:
        return self.stiffness != 0 and any(map(self.has, STIFFNESS_KEYS))

    def _curve_faults(self) -> Iterator[Fault]:
        if self.torque_curve is None:
            return
        twists, torques = self.torque_curve["twist"], self.torque_curve["torque"]
        rising = all(before < after for before, after in pairwise(torques))
        if not rising or (twists[0] == 0) != (torques[0] == 0):
            yield Fault("torque_curve", "the torque must rise with the twist, from zero torque at zero twist")


class Gear(Table):
    """Two masses in mesh."""

    from_: Text = key("The mass on one side.", REQUIRED, alias="from")
    to: Text = key("The mass on the other side.", REQUIRED)
    ratio: Annotated[Held[float], Ratio()] = key("Speed of `from` over the speed of `to`.", REQUIRED, ge=1e-3, le=1e3)
    backlash: si.Angle = key("The whole free angle of `from` while `to` is held.", 0.0, ge=0)
    mesh_stiffness: Maybe[si.Stiffness] = key(
        "Stiffness of the teeth, at the speed of `from`. By default, rigid.", gt=0
    )


class Shaftline(Table):
    """A tree of masses joined by springs and gears. It may branch, but not form a loop."""

    alternatives = (("table", "tors"),)
    usual: ClassVar = {"modal_damping": Usual(0, 0.2, if_high="is it a percentage or a logarithmic decrement?")}

    drive: Maybe[Text] = key("The mass that the drive turns. By default, the first.")
    second_drive: Maybe[Text] = key("The mass that `second_drive` turns.")
    propeller: Maybe[Text] = key("The mass that is the propeller. By default, the last.")
    modal_damping: Fraction = key("Damping ratio added to every mode of the line.", 0.0, ge=0, le=1)

    # These six are replaced by what their file holds before the table is checked.
    table: FileName = key("A maker's mass-elastic table, in a CSV or Excel file.")
    sheet: Maybe[Text] = key("The sheet of `table`, if several hold such a table.")
    encoding: Maybe[Text] = key('The code page of `table`, such as "cp1251", if it is not Unicode or Western.')
    referred_to: Maybe[Text] = key('The mass to whose speed `table` is referred. By default, "own speed".')
    columns: Annotated[AnyForm[Any], Headings()] = key(
        "The heading in `table` of any column that is not recognised, and under `ignore` those to leave out."
    )
    tors: FileName = key("An openTorsion model, in a TORS JSON file.")

    mass: Entries[Mass] = key("The masses.", (), max_length=MAX_MASSES)
    spring: Entries[Spring] = key("The springs.", (), max_length=MAX_MASSES)
    shaft: Also[Entries[Spring]] = spelling_of("spring")
    gear: Entries[Gear] = key("The gear meshes.", (), max_length=MAX_MASSES)

    def faults(self) -> Iterator[Fault]:
        names = [mass.name for mass in self.mass]
        yield from _duplicates("mass", names)
        yield from _duplicates("spring", [spring.label() for spring in self.spring])
        if not names and (self.spring or self.gear):
            yield Fault.missing("mass", "list the masses that the springs and gears join")
        elif all(names):
            yield from self._unknown_masses(names)
            if not any(end not in names for _, *ends in self._joints() for end in ends):
                yield from self._tree_faults(names)

    def implausible(self) -> Iterator[Fault]:
        yield from super().implausible()
        if len(self.mass) < 2:
            return
        names = [mass.name for mass in self.mass]
        taken = self.propeller or names[-1]
        named = misplaced_ends(names).get("propeller")
        if named and not self.propeller:
            yield Fault(
                "propeller",
                f'the last mass, "{taken}", is taken as the propeller, although the names point to "{named}"; '
                "name the masses in shaftline.propeller and shaftline.drive",
            )
        if (self.drive or names[0]) == taken:
            yield Fault("drive", f'the drive turns "{taken}", which is the propeller itself; name the mass it turns')

    @classmethod
    def _read(cls, data: dict[str, Any], prefix: str, origin: Origin) -> tuple[Self, list[Fault]]:
        data, faults = imported(data, origin)
        line, more = super()._read(data, prefix, origin)
        return line, faults + more

    def _joints(self) -> list[tuple[str, str, str]]:
        springs = [(f"spring.{index}", spring.from_, spring.to) for index, spring in enumerate(self.spring)]
        return springs + [(f"gear.{index}", gear.from_, gear.to) for index, gear in enumerate(self.gear)]

    def _unknown_masses(self, names: list[str]) -> Iterator[Fault]:
        mentions = {role: getattr(self, role) for role in ("drive", "second_drive", "propeller")}
        for where, start, end in self._joints():
            mentions |= {f"{where}.from": start, f"{where}.to": end}
        for where, name in mentions.items():
            if name is not None and name not in names:
                match = nearest(name, names)
                known = listed([f'"{other}"' for other in names[:20]] or ["none"])
                hint = f'did you mean "{match}"?' if match else f"the masses include {known}"
                yield Fault(where, f'found "{name}", which is not the name of a mass; {hint}')

    def _tree_faults(self, names: list[str]) -> Iterator[Fault]:
        groups = {name: [name] for name in names}
        for where, start, end in self._joints():
            if start == end:
                yield Fault(where, f'it joins "{start}" to itself; name two different masses')
            elif groups[start] is groups[end]:
                yield Fault(where, f'it closes a loop, as "{start}" and "{end}" are joined already; take one joint out')
            else:
                smaller, larger = sorted((groups[start], groups[end]), key=len)
                larger += smaller
                groups |= dict.fromkeys(smaller, larger)
        main = max(groups.values(), key=len, default=[])
        for name, group in groups.items():
            if group is not main and name == group[0]:
                problem = "is joined to nothing" if len(group) == 1 else f'is not joined to the part with "{main[0]}"'
                yield Fault(f"mass.{names.index(name)}", f'"{name}" {problem}; add a spring or a gear, or take it out')


def _duplicates(part: str, names: Sequence[str]) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for index, name in enumerate(names):
        if name and first.setdefault(name, index) != index:
            message = f'found "{name}", which is also the name of {part} {first[name]}; give each its own name'
            yield Fault(f"{part}.{index}.name", message)


PARTS: dict[str, type[Table]] = {"mass": Mass, "spring": Spring, "gear": Gear}


def names_a_file(line: Any) -> bool:
    return isinstance(line, Mapping) and ("table" in line or "tors" in line)


def imported(line: Mapping[str, Any], origin: Origin) -> tuple[dict[str, Any], list[Fault]]:
    """The data of [shaftline], with the parts in any file that it names in place of that name."""
    if line.keys().isdisjoint(FILE_KEYS):
        return dict(line), []
    if faults := _file_key_faults(line):
        return {}, faults
    name = "table" if "table" in line else "tors"
    path, options = origin.locate(line[name]), {key: str(line[key]) for key in _TABLE_OPTIONS if key in line}
    try:
        if name == "table":
            parts = read_mass_elastic(path, **options, columns=line.get("columns"), warn=origin.notes.append)
        else:
            parts = read_tors(path, warn=origin.notes.append)
    except InputError as error:
        return {}, [Fault(f"shaftline.{name}", str(error))]
    own = {key: value for key, value in line.items() if key not in FILE_KEYS}
    if name == "tors":  # its order is that in which the model was drawn, which may start anywhere
        ends = {
            role: mass for role, mass in misplaced_ends([m["name"] for m in parts["mass"]]).items() if role not in own
        }
        if ends and not any(mass in own.values() for mass in ends.values()):
            taken = listed(f'"{mass}" is taken as the {role}' for role, mass in ends.items())
            origin.notes.append(
                f"{path.name}: going by the names, {taken}. If not, set shaftline.drive and shaftline.propeller."
            )
            own |= ends
    return _merged(parts, own), []


def _file_key_faults(line: Mapping[str, Any]) -> list[Fault]:
    faults = []
    for name in FILE_KEYS:
        value = line.get(name, "")
        if name != "columns" and not isinstance(value, str) and not (name in _TABLE_OPTIONS and is_number(value)):
            faults.append(Fault(f"shaftline.{name}", f"found {shown(value)}; write text in quotes"))
        elif name not in ("table", "tors") and name in line and "table" not in line:
            faults.append(Fault(f"shaftline.{name}", "it applies only to a maker's table, named by shaftline.table"))
    if "table" in line and "tors" in line:
        faults.append(Fault("shaftline.tors", "found table and tors together; give only one of them"))
    return faults


def _merged(parts: Mapping[str, Any], inline: Mapping[str, Any]) -> dict[str, Any]:
    """The file's parts with the case's own: an entry that the file has too amends it, and any other is added."""
    merged = dict(parts) | dict(inline)
    for name, table in PARTS.items():
        if isinstance(own := inline.get(name), list):
            merged[name] = _amended(parts.get(name, []), own, table)
    if isinstance(merged.get("mass"), list) and len(merged["mass"]) > len(parts["mass"]):
        merged.setdefault("propeller", parts["mass"][-1]["name"])  # an added mass must not become the propeller
    return merged


def _amended(entries: list[dict[str, Any]], own: list[Any], table: type[Table]) -> list[Any]:
    entries, added = list(entries), []
    for part in own:
        change: Any = opened(part) if isinstance(part, table) else part
        index = next((index for index, entry in enumerate(entries) if _is_same_part(entry, change)), None)
        if index is None:
            added.append(change)
        else:
            # The case's keys also replace those that say the same thing in another way.
            replaced = {name for group in table.alternatives if not change.keys().isdisjoint(group) for name in group}
            entries[index] = {name: value for name, value in entries[index].items() if name not in replaced} | change
    return entries + added


def _is_same_part(entry: Mapping[str, Any], change: Any) -> bool:
    if not isinstance(change, Mapping):
        return False
    same_name = "name" in change and str(change["name"]) == entry.get("name")
    return same_name or all(end in change and str(change[end]) == entry.get(end) for end in ("from", "to"))
