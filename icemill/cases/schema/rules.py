"""The [rules] table."""

from collections.abc import Iterator
from typing import Annotated

from icemill.cases.schema.fields import (
    Column,
    Fault,
    Figures,
    Flag,
    Kind,
    Pressure,
    Table,
    Text,
    choice,
    figures,
    key,
    subtable,
)
from icemill.rules.materials import find_material

_POLAR = tuple(f"PC{number}" for number in range(1, 8))
_BALTIC = ("IA Super", "IA", "IB", "IC")
_SPELLINGS = (
    {f"Polar Class {name[2:]}": name for name in _POLAR}
    | {"1" + name[1:]: name for name in _BALTIC}
    | {"IAS": "IA Super", "1AS": "IA Super"}
)
IceClass = Annotated[str, choice(*_POLAR, *_BALTIC, aliases=_SPELLINGS)]

Sections = Annotated[
    Figures | None,
    figures(
        Column("radius_ratio", Kind.NUMBER, aliases=("r/R",)),
        Column("chord", Kind.LENGTH),
        Column("thickness", Kind.LENGTH, required=False),
        Column("leading_part", Kind.LENGTH, required=False),
        increasing="radius_ratio",
        not_negative=("radius_ratio", "chord", "thickness"),
        min_rows=1,
    ),
]


class RuleBlade(Table):
    """The blade's material and shape, as the rules' loads and checks need them."""

    material: Text | None = key("A standard material by name, such as CU3 or 13Cr4Ni.")
    yield_strength: Pressure | None = key("Proof stress σ_0.2. By default, the material's.", gt=0)
    tensile_strength: Pressure | None = key("Tensile strength σ_u. By default, the material's.", gt=0)
    sections: Sections = key(
        "Cylindrical sections from the root, just outside its fillet, to the tip. `thickness` is needed up to 0.5R. "
        "`leading_part` runs from the leading edge to the spindle axis, and gives the spindle torques."
    )

    def faults(self) -> Iterator[Fault]:
        if self.material is not None:
            try:
                find_material(self.material)
            except ValueError as error:
                yield Fault("material", str(error))
        if self.sections is not None:
            yield from (Fault("sections", message) for message in _section_faults(self.sections))


def _section_faults(sections: Figures) -> Iterator[str]:
    stations = sections["radius_ratio"]
    if stations[-1] > 1:
        yield f"radius_ratio reaches {stations[-1]:g}; it is r/R, so at most 1"
        return
    thicknesses = sections.get("thickness", (None,) * len(stations))
    for row, (station, chord, thickness) in enumerate(zip(stations, sections["chord"], thicknesses, strict=True), 1):
        if station < 1 and 0 in (chord, thickness):
            yield f"row {row} has a chord or thickness of zero; only the tip may"
        elif station < 1 and thickness is not None and thickness >= chord:
            yield f"row {row} is {thickness:g} m thick, with a chord of {chord:g} m; check the units and column order"
    if None in sections.get("leading_part", ()):
        yield "leading_part is missing in some rows; give it in all of them, or in none"


class Rules(Table):
    """The ice class, and how the ship is run."""

    ice_class: IceClass | None = key("A polar class or a Finnish-Swedish ice class.")
    icebreaker: Flag = key("Whether the ship has an icebreaker notation.", False)
    stern_first: Flag = key("Whether the ship is run stern first in ice.", False)
    blade: RuleBlade = subtable(RuleBlade)
