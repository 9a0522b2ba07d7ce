"""Keys that several components share: a metal, a ring of bolts or pins, and a shrink fit."""

from collections.abc import Iterator
from typing import Annotated, Literal

from icemill.cases.schema.fields import Fault, Flag, Integer, Length, Number, Pressure, Table, Text, choice, key
from icemill.rules.materials import find_material

Tightening = Annotated[
    Literal["torque", "elongation", "angle", "stretching"], choice("torque", "elongation", "angle", "stretching")
]


class Metal(Table):
    """A part's material: a standard grade, its strengths, or both."""

    material: Text | None = key('A standard grade, such as "CU3", "C-Mn 600", "alloy 900", "10.9" or "hull 355".')
    yield_strength: Pressure | None = key("Yield or 0.2 % proof strength. By default, the grade's.", gt=0)
    tensile_strength: Pressure | None = key("Tensile strength. By default, the grade's.", gt=0)

    def faults(self) -> Iterator[Fault]:
        try:
            grade = find_material(self.material) if self.material is not None else None
        except ValueError as error:
            yield Fault("material", str(error))
            return
        proof = self.yield_strength or (grade and grade.yield_strength)
        tensile = self.tensile_strength or (grade and grade.tensile_strength)
        if proof and tensile and proof > tensile:
            yield Fault(
                "yield_strength" if self.yield_strength else "tensile_strength",
                f"a yield strength of {proof / 1e6:g} MPa is above the tensile strength of {tensile / 1e6:g} MPa; "
                "correct one, or give both",
            )

    def doubts(self) -> Iterator[Fault]:
        for name in ("yield_strength", "tensile_strength"):
            if (strength := getattr(self, name)) and not 50e6 <= strength <= 2000e6:
                yield Fault(name, f"{strength / 1e6:g} MPa is unusual for a metal; check its unit")


class Pins(Metal):
    """A ring of pins or fitted bolts that carry a torque in shear."""

    count: Integer | None = key("How many there are, z.", ge=1)
    diameter: Length | None = key("Diameter of each; of a bolt in tension, its shank or thread core if less.", gt=0)
    pitch_circle: Length | None = key("Pitch circle diameter, PCD.", gt=0)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.diameter and self.pitch_circle and self.diameter >= self.pitch_circle:
            yield Fault("diameter", f"found {self.diameter:g} m; it must be less than the pitch_circle; check its unit")


class Bolts(Pins):
    """A ring of bolts in tension."""

    tightening: Tightening = key("How they are tightened. `stretching` means stretching with other means.", "torque")


class Fit(Metal):
    """A cone or shrink fit. The material is the hub's."""

    diameter: Length | None = key("Mean diameter of the fit, D_s.", gt=0)
    length: Length | None = key("Length in contact.", gt=0)
    pressure: Pressure | None = key("Least contact pressure, at 0 °C.", gt=0)
    largest_pressure: Pressure | None = key("Largest contact pressure, for the hub. By default, `pressure`.", gt=0)
    hub_diameter: Length | None = key("Outer diameter of the hub over the fit.", gt=0)
    glycerine: Flag = key("Whether it is mounted with glycerine, which adds 0.04 to the friction.", False)
    friction: Number | None = key("Coefficient of friction. By default, the rules' for the hub's metal.", gt=0, le=0.5)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.diameter and self.hub_diameter and self.hub_diameter <= self.diameter:
            yield Fault("hub_diameter", f"found {self.hub_diameter:g} m; it must be more than the fit's diameter")
        if self.pressure and self.largest_pressure and self.largest_pressure < self.pressure:
            yield Fault("largest_pressure", f"found {self.largest_pressure / 1e6:g} MPa; it cannot be below `pressure`")


def repeated(part: str, names: list[str | None]) -> Iterator[Fault]:
    """A fault for each entry of a list that has the name of an earlier one."""
    for index, name in enumerate(names):
        if name and name in names[:index]:
            yield Fault(f"{part}.{index}", f'"{name}" names an earlier entry too; give each its own name')
