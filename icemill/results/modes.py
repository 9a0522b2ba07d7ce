"""The natural modes of a shaftline, with the mass-elastic system that they rest on."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar

from icemill.models.numeric import Array
from icemill.results.base import Result, measured, unit_of
from icemill.results.words import first_few
from icemill.views.units import convert, number, show


@dataclass(frozen=True, kw_only=True)
class MassRow:
    """A mass at its own speed, which is `speed_ratio` times the propeller's. `role` is empty for a plain mass."""

    name: str
    role: str
    speed_ratio: float
    inertia: float = measured("kg*m^2")
    referred_inertia: float = measured("kg*m^2")
    damping: float = measured("N*m*s/rad")
    damping_ratio: float


@dataclass(frozen=True, kw_only=True)
class SpringRow:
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


@dataclass(frozen=True, kw_only=True)
class GearRow:
    """A mesh. `ratio` is the speed of `source` over that of `target`, and the other values are at `source`."""

    name: str
    source: str
    target: str
    ratio: float
    mesh_stiffness: float | None = measured("N*m/rad")
    backlash: float = measured("rad")


@dataclass(frozen=True, kw_only=True)
class ModeNode:
    """A point that stands still, at a share of the spring's flexibility from its source."""

    spring: str
    position: float


@dataclass(frozen=True, kw_only=True)
class ModeShape:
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
        springs = list(dict.fromkeys(node.spring for node in self.nodes))
        return (
            str(self.number),
            number(self.frequency, "Hz"),
            number(self.frequency, "1/min", decimals=1),
            number(self.damped_frequency, "Hz"),
            number(self.damping_ratio, "%", decimals=2),
            f"{self.most_strained} ({show(self.strain_share, '%', decimals=0)})",
            first_few(springs, most_nodes or len(springs)),
        )


@dataclass(frozen=True, kw_only=True)
class ExcitationOrder:
    """`order` counts cycles to a revolution of the source, and `referred` to one of the propeller.

    `main` marks blade orders, and engine orders in which the cylinders pull together.
    """

    source: str
    order: float
    referred: float
    main: bool


@dataclass(frozen=True, kw_only=True)
class CriticalSpeed:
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


@dataclass(frozen=True, kw_only=True)
class Campbell:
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
        modes = [
            {key: value for key, value in vars(mode).items() if key != "along"}
            | {"amplitudes": dict(zip(names, mode.amplitudes.tolist(), strict=True))}
            for mode in self.modes
        ]
        return {
            "frequencies": self.frequencies,
            "resolved_up_to": self.resolved_up_to,
            "total_inertia": self.total_inertia,
            "modes": modes,
            "critical_speeds": self.campbell.critical_speeds if self.campbell else (),
        }

    def tables(self) -> dict[str, dict[str, Any]]:
        shapes = {f"mode {mode.number}": mode.amplitudes for mode in self.modes}
        tables: dict[str, dict[str, Any]] = {
            "frequencies": {
                "mode": list(range(1, len(self.frequencies) + 1)),
                "frequency [Hz]": self.frequencies,
                "frequency [1/min]": convert(self.frequencies, "1/min"),
            },
            "mode-shapes": {"mass": [mass.name for mass in self.masses]} | shapes,
            "masses": _columns(self.masses, MassRow),
            "springs": _columns(self.springs, SpringRow),
        }
        if self.gears:
            tables["gears"] = _columns(self.gears, GearRow)
        if self.campbell:
            tables["critical-speeds"] = _columns(self.campbell.critical_speeds, CriticalSpeed)
        return tables


def _columns(rows: Sequence[Any], record: Any) -> dict[str, Any]:
    """A column to each field: in SI, but speeds in rpm."""
    columns = {}
    for item in fields(record):
        unit, cells = unit_of(item), [getattr(row, item.name) for row in rows]
        if unit == "rad/s":
            unit, cells = "rpm", [convert(cell, "rpm") for cell in cells]
        columns[item.name.replace("_", " ") + (f" [{unit}]" if unit else "")] = cells
    return columns
