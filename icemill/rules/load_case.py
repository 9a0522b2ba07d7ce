"""A load case for a finite-element model: a force, where and which way it acts, and the area that carries it."""

from dataclasses import dataclass, field

from icemill.rules.working import Sheet, Working


@dataclass(frozen=True, kw_only=True)
class LoadCase:
    """A force in N, spread evenly over ``area`` in m². Area and pressure are None where the geometry is not known."""

    name: str
    place: str
    direction: str
    force: float = field(metadata={"unit": "N"})
    area: float | None = field(metadata={"unit": "m^2"})
    pressure: float | None = field(metadata={"unit": "Pa"})
    working: Working


def load_case(name: str, working: Working, area: float | None, *, place: str, direction: str) -> LoadCase:
    """The load case whose force is the result of ``working``."""
    return LoadCase(
        name=name,
        place=place,
        direction=direction,
        force=working.value,
        area=None if area is None else float(area),
        pressure=None if area is None else working.value / area,
        working=working,
    )


def half_case(name: str, whole: LoadCase) -> LoadCase:
    """The unsymmetric form of a thruster's load case: half the force, on one half of the area."""
    sheet = Sheet(f"{whole.working.name}, unsymmetric", whole.working.citation)
    working = sheet.result(f"F = 0.5·{whole.working.symbol}", 0.5 * sheet.include(whole.working), whole.working.unit)
    area = None if whole.area is None else whole.area / 2
    return load_case(name, working, area, place=f"one half of the {whole.place}", direction=whole.direction)
