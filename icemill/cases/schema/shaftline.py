"""The [shaftline] table."""

from collections.abc import Iterator, Sequence

from icemill.cases.limits import MAX_MASSES
from icemill.cases.schema.fields import Fault, Fraction, Table, Text, key
from icemill.cases.schema.messages import nearest
from icemill.cases.schema.shaftline_parts import Gear, Mass, Spring
from icemill.cases.schema.values import listed


class Shaftline(Table):
    """A tree of masses joined by springs and gears. It may branch, but not form a loop."""

    alternatives = (("table", "tors"),)

    drive: Text | None = key("The mass that the drive turns. By default, the first.")
    second_drive: Text | None = key("The mass that `second_drive` turns.")
    propeller: Text | None = key("The mass that is the propeller. By default, the last.")
    modal_damping: Fraction = key("Damping ratio added to every mode of the line.", 0.0, ge=0, le=1)

    # These five are replaced by what their file holds before the table is checked.
    table: Text | None = key("A maker's mass-elastic table, in a CSV or Excel file.")
    sheet: Text | None = key("The sheet of `table`, if several hold such a table.")
    encoding: Text | None = key('The code page of `table`, such as "cp1251", if it is not Unicode or Western.')
    referred_to: Text | None = key('The mass to whose speed `table` is referred. By default, "own speed".')
    tors: Text | None = key("An openTorsion model, in a TORS JSON file.")

    mass: tuple[Mass, ...] = key("The masses.", (), max_length=MAX_MASSES)
    spring: tuple[Spring, ...] = key("The springs.", (), max_length=MAX_MASSES)
    gear: tuple[Gear, ...] = key("The gear meshes.", (), max_length=MAX_MASSES)

    def faults(self) -> Iterator[Fault]:
        names = [mass.name for mass in self.mass]
        yield from _duplicates("mass", names)
        yield from _duplicates("spring", [spring.label() for spring in self.spring])
        if not names and (self.spring or self.gear):
            yield Fault("mass", "missing; list the masses that the springs and gears join")
        elif all(names):
            yield from self._unknown_masses(names)
            if not any(end not in names for _, *ends in self._joints() for end in ends):
                yield from self._tree_faults(names)

    def doubts(self) -> Iterator[Fault]:
        if len(self.mass) < 2:
            return
        names = [mass.name for mass in self.mass]
        taken = self.propeller or names[-1]
        named = next((name for name in names if name.casefold() in ("propeller", "prop")), taken)
        if named != taken and not self.propeller:
            yield Fault(
                "propeller",
                f'the last mass, "{taken}", is taken as the propeller, although another is named "{named}"; '
                "name the masses in shaftline.propeller and shaftline.drive",
            )
        if (self.drive or names[0]) == taken:
            yield Fault("drive", f'the drive turns "{taken}", which is the propeller itself; name the mass it turns')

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
