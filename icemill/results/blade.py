"""The result of `analyse_blade`."""

from dataclasses import dataclass
from typing import Any, ClassVar

from icemill.models.numeric import Array
from icemill.results.base import FAIL, Record, Result, measured, pick
from icemill.rules.working import Working


class Shape(Record):
    """The section and its blunt twin: heights above the chord line, at distances `x` from the leading edge."""

    x: Array = measured("m")
    suction: Array = measured("m")
    pressure: Array = measured("m")
    blunt: Array = measured("m")


class Side(Record):
    """The extrusion model on one side. `place` is ζ, `widening` κ, and `ratio` the resistance over a blunt side's."""

    place: Array = measured("1")
    x: Array = measured("m")
    pressure: Array = measured("Pa")
    shear: Array = measured("Pa")
    published_pressure: Array = measured("Pa")
    widening: float = measured("1")
    pressure_resistance: float = measured("N/m")
    shear_resistance: float = measured("N/m")
    resistance: float = measured("N/m")
    ratio: float = measured("1")


class Edge(Record):
    """The edge as a cantilever. What needs the proof strength is None without it.

    `thinnest` is the least greatest thickness with which this shape passes, and `thinnest_edge` that section's
    thickness along x. `required_thickness` is what each place needs under the present pressure.
    `published_stress` is the stress under the published curve, in place of the section's own pressure.
    """

    x: Array = measured("m")
    thickness: Array = measured("m")
    moment: Array = measured("N*m/m")
    stress: Array = measured("Pa")
    published_stress: Array = measured("Pa")
    peak_stress: float = measured("Pa")
    peak_position: float = measured("m")
    limit: float | None = measured("Pa")
    required_thickness: Array | None = measured("m")
    thinnest: float | None = measured("m")
    thinnest_edge: Array | None = measured("m")


class Criterion(Record):
    """One check, in `si_unit`. `status` is "pass", "fail" or "not checked", and then `needs` names the keys."""

    name: str
    clause: str
    si_unit: str
    status: str
    value: float | None = None
    limit: float | None = None
    utilisation: float | None = None
    needs: tuple[str, ...] = ()
    workings: tuple[Working, ...] = ()


class BlockStrike(Record):
    """A block's peak force against its speed, beside the rules' F_ti if there is an ice class.

    On a pod's side, `force` and `penetration` are the means for a sharp-edged and a blunt-edged block.
    """

    block_mass: float = measured("kg")
    radius: float = measured("m")
    speeds: Array = measured("m/s")
    force: Array = measured("N")
    penetration: Array = measured("m")
    rule_force: Array | None = measured("N")
    sharp_force: Array | None = measured("N", default=None)
    blunt_force: Array | None = measured("N", default=None)


@dataclass(frozen=True, kw_only=True)
class BladeResult(Result):
    """A blade section in ice. `section` is "sharp", "blunt" or "own"; `sides` has "suction", "pressure" and "blunt".

    `impacts` has "hub" and "pod side" where the case allows, and `impacts_missing` the keys that the others need.
    """

    kind: ClassVar[str] = "blade"

    section: str
    chord: float = measured("m")
    thickness: float = measured("m")
    k_profile: float = measured("1")
    peak_pressure: float = measured("Pa")
    viscosity: float = measured("Pa*m")
    published_ratios: dict[str, float]
    shape: Shape
    sides: dict[str, Side]
    edge: Edge
    checks: tuple[Criterion, ...]
    impacts: dict[str, BlockStrike]
    impacts_missing: dict[str, tuple[str, ...]]

    @property
    def failed(self) -> bool:
        """Whether any check fails."""
        return any(check.status == FAIL for check in self.checks)

    def summary(self) -> dict[str, Any]:
        names = ("section", "chord", "thickness", "k_profile", "peak_pressure", "viscosity", "checks", "impacts")
        of_side = ("resistance", "pressure_resistance", "shear_resistance", "ratio", "widening")
        return pick(self, *names) | {
            "sides": {name: pick(side, *of_side) for name, side in self.sides.items()},
            "edge_stress": self.edge.peak_stress,
            "published_edge_stress": self.edge.published_stress.max(),
            "thinnest_thickness": self.edge.thinnest,
        }
