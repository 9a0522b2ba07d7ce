"""The [ship] table."""

import math
from collections.abc import Iterator
from typing import Annotated

from icemill.cases.schema.fields import (
    Angle,
    Column,
    Fault,
    Figures,
    Fraction,
    Integer,
    Kind,
    Length,
    Mass,
    Speed,
    Table,
    figures,
    key,
)

Resistance = Annotated[
    Figures | None,
    figures(
        Column("speed", Kind.SPEED),
        Column("resistance", Kind.FORCE),
        increasing="speed",
        not_negative=("speed", "resistance"),
    ),
]


class Ship(Table):
    """The ship. Its entrance is the end that leads: the stern, going stern first."""

    displacement: Mass | None = key("Mass of the ship.", gt=0)
    added_mass: Fraction = key("Added mass in surge, as a share of the displacement.", 0.1, ge=0, le=2)
    length: Length | None = key("Length of the waterline, L.", gt=0)
    breadth: Length | None = key("Breadth at the waterline, B.", gt=0)
    draught: Length | None = key("Draught, T.", gt=0)
    entrance_angle: Angle | None = key("Slope of the leading end to the horizontal, φ.", gt=0, lt=math.pi / 2)
    waterline_angle: Angle | None = key("Half angle of the waterline at the leading end.", gt=0, le=math.pi / 2)
    entrance_length: Length | None = key("Length from the leading end to the parallel body.", gt=0)
    parallel_length: Length | None = key("Length of the parallel body.", ge=0)
    propellers: Integer | None = key("Number of propellers, all alike and equally loaded.", ge=1, le=8)
    thrust_deduction: Fraction = key("Share of the thrust that is lost to the hull.", 0.0, ge=0, lt=1)
    wake_fraction: Fraction = key("Share of the ship's speed that the water at the propeller has.", 0.0, ge=0, lt=1)
    open_water_speed: Speed | None = key("Steady speed in open water at rated power.", gt=0)
    resistance: Resistance = key("Open-water resistance. By default it is quadratic, and fixed by `open_water_speed`.")

    def faults(self) -> Iterator[Fault]:
        ends = (self.entrance_length or 0) + (self.parallel_length or 0)
        if self.length and ends > self.length * (1 + 1e-9):
            yield Fault(
                "parallel_length" if self.parallel_length else "entrance_length",
                f"entrance and parallel body add up to {ends:g} m; they must fit in ship.length, {self.length:g} m",
            )
