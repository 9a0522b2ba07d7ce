"""The masses, springs and gears that an importer finds, and their form as keys of a case."""

from dataclasses import dataclass, field
from typing import Any

from icemill.cases.units import Kind

LineKeys = dict[str, list[dict[str, Any]]]
"""The lists `mass`, `spring` and `gear`, as they would stand in a case's [shaftline] table."""

_KINDS = {
    "inertia": Kind.INERTIA,
    "stiffness": Kind.STIFFNESS,
    "damping": Kind.DAMPING,
    "length": Kind.LENGTH,
    "outer_diameter": Kind.LENGTH,
    "inner_diameter": Kind.LENGTH,
    "shear_modulus": Kind.PRESSURE,
    "tensile_strength": Kind.PRESSURE,
    "density": Kind.DENSITY,
}


@dataclass
class Parts:
    """Each part's keys, with SI floats for values and None for a key that is not given."""

    masses: list[dict[str, Any]] = field(default_factory=list)
    springs: list[dict[str, Any]] = field(default_factory=list)
    gears: list[dict[str, Any]] = field(default_factory=list)

    def speeds(self, reference: str) -> dict[str, float]:
        """The speed of every mass that is joined to `reference`, as a multiple of its speed."""
        neighbours: dict[str, list[tuple[str, float]]] = {mass["name"]: [] for mass in self.masses}
        for joint in self.springs + self.gears:
            ratio = joint.get("ratio", 1.0)
            neighbours[joint["from"]].append((joint["to"], 1 / ratio))
            neighbours[joint["to"]].append((joint["from"], ratio))
        speeds, reached = {reference: 1.0}, [reference]
        for name in reached:
            for other, factor in neighbours[name]:
                if other not in speeds:
                    speeds[other] = speeds[name] * factor
                    reached.append(other)
        return speeds

    def as_keys(self) -> LineKeys:
        lists = {"mass": self.masses, "spring": self.springs, "gear": self.gears}
        return {name: [_with_units(part) for part in parts] for name, parts in lists.items()}


def _with_units(part: dict[str, Any]) -> dict[str, Any]:
    given = {key: value for key, value in part.items() if value is not None}
    return {key: f"{value!r} {_KINDS[key].si_unit}" if key in _KINDS else value for key, value in given.items()}
