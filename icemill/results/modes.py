"""The natural modes of a shaftline, with the mass-elastic system that they rest on."""

from dataclasses import dataclass
from typing import Any, ClassVar

from icemill.models.numeric import Array
from icemill.results.base import Record, Result, all_but, measured, pick, view_module


class MassRow(Record):
    """A mass at its own speed, which is `speed_ratio` times the propeller's. `role` is empty for a plain mass."""

    name: str
    role: str
    speed_ratio: float
    inertia: float = measured("kg*m^2")
    referred_inertia: float = measured("kg*m^2")
    damping: float = measured("N*m*s/rad")
    damping_ratio: float


class SpringRow(Record):
    """A spring at its own speed. `inertia` is its own, and the diameters are those of its weakest section."""

    name: str
    source: str
    target: str
    role: str
    speed_ratio: float
    stiffness: float = measured("N*m/rad")
    referred_stiffness: float = measured("N*m/rad")
    inertia: float = measured("kg*m^2")
    damping: float = measured("N*m*s/rad")
    damping_ratio: float
    outer_diameter: float | None = measured("m")
    inner_diameter: float | None = measured("m")


class GearRow(Record):
    """A mesh. `ratio` is the speed of `source` over that of `target`, and the other values are at `source`."""

    name: str
    source: str
    target: str
    ratio: float
    mesh_stiffness: float | None = measured("N*m/rad")
    backlash: float = measured("rad")


class ModeNode(Record):
    """A point that stands still, at a share of the spring's flexibility from its source."""

    spring: str
    position: float


class ModeShape(Record):
    """An undamped mode. Amplitudes are referred to propeller speed, and the largest is 1 in size.

    `amplitudes` follows the result's masses. `along` has positions and amplitudes, as two rows, for each subdivided
    shaft. The damped figures are None where damping leaves no such mode, and above mode 3 of a very large line.
    """

    number: int
    frequency: float = measured("Hz")
    damped_frequency: float | None = measured("Hz")
    damping_ratio: float | None
    amplitudes: Array
    along: dict[str, Array]
    nodes: tuple[ModeNode, ...]
    most_strained: str
    strain_share: float

    def cells(self, most_nodes: int | None = None) -> tuple[str, ...]:
        """For a table: number, Hz, 1/min, damped Hz, ζ in %, the most strained spring, and those with a node."""
        columns, summary = view_module("modes").mode_columns(most_nodes), view_module("tables").SUMMARY
        return tuple(column.cells([self], summary)[0] for column in columns)


class ExcitationOrder(Record):
    """`order` counts cycles to a revolution of the source, and `referred` to one of the propeller.

    `main` marks blade orders, and engine orders in which the cylinders pull together.
    """

    source: str
    order: float
    referred: float
    main: bool


class CriticalSpeed(Record):
    """The propeller speed at which an order meets a mode. `vector_sum` adds the cylinders' amplitudes by phase."""

    mode: int
    source: str
    order: float
    main: bool
    speed: float = measured("rad/s")
    vector_sum: float | None
    in_operating_range: bool
    in_band: bool

    @property
    def lies_in(self) -> str:
        """The ranges that hold this speed, in words."""
        return ", ".join(["operating range"] * self.in_operating_range + ["±20 % band"] * self.in_band)


class Campbell(Record):
    """Orders and resonances up to `highest_speed`. `band` is 20 % of nominal speed either side of the bollard speed.

    `frequencies` are those at which the modes resonate: the undamped ones, unless the line has a viscous damper.
    """

    operating_range: tuple[float, float] = measured("rad/s")
    band: tuple[float, float] = measured("rad/s")
    highest_speed: float = measured("rad/s")
    frequencies: Array = measured("Hz")
    orders: tuple[ExcitationOrder, ...]
    critical_speeds: tuple[CriticalSpeed, ...]


@dataclass(frozen=True, kw_only=True)
class ModesResult(Result):
    """`frequencies` has every undamped one, ascending, without rigid-body motions; `modes` the lowest in full.

    Above `resolved_up_to`, if it is set, frequencies depend on how shafts given by their geometry were subdivided.
    `campbell` is None if the case gives no speed or no excitation.
    """

    kind: ClassVar[str] = "modes"

    frequencies: Array = measured("Hz")
    resolved_up_to: float | None = measured("Hz")
    modes: tuple[ModeShape, ...]
    masses: tuple[MassRow, ...]
    springs: tuple[SpringRow, ...]
    gears: tuple[GearRow, ...]
    propeller: str
    total_inertia: float = measured("kg*m^2")
    campbell: Campbell | None

    def summary(self) -> dict[str, Any]:
        names = [mass.name for mass in self.masses]
        shapes = [{"amplitudes": dict(zip(names, mode.amplitudes.tolist(), strict=True))} for mode in self.modes]
        return {
            **pick(self, "frequencies", "resolved_up_to", "total_inertia"),
            "modes": [all_but(mode, "along") | shape for mode, shape in zip(self.modes, shapes, strict=True)],
            "critical_speeds": self.campbell.critical_speeds if self.campbell else (),
        }
