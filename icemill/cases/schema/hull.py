"""The [hull] table."""

import math
from collections.abc import Iterator
from typing import Annotated

from icemill.cases.schema.fields import (
    REQUIRED,
    Angle,
    Area,
    Column,
    Fault,
    Figures,
    Flag,
    Kind,
    Length,
    Number,
    Table,
    Text,
    figures,
    key,
    subtable,
)

_RIGHT_ANGLE = math.pi / 2 + 1e-12
BowParts = Annotated[
    Figures | None,
    figures(
        Column("position", Kind.LENGTH),
        Column("waterline_angle", Kind.ANGLE),
        Column("frame_angle", Kind.ANGLE),
        not_negative=("position", "waterline_angle", "frame_angle"),
        min_rows=4,
    ),
]
BowPoints = Annotated[
    Figures | None,
    figures(
        Column("position", Kind.LENGTH), Column("half_breadth", Kind.LENGTH), not_negative=("position", "half_breadth")
    ),
]


class Bow(Table):
    """The bow at one ice waterline."""

    stem_angle: Angle | None = key("Rake of the stem to the horizontal, γ or φ₁.", gt=0, le=_RIGHT_ANGLE)
    bow_length: Length | None = key("Length of the bow.", gt=0)
    bow_rake: Angle | None = key("Rake of the bow at a quarter of the breadth, φ₂.", gt=0, le=_RIGHT_ANGLE)
    waterline_angle: Angle | None = key("Angle of the waterline at a quarter of the breadth, α.", gt=0, le=_RIGHT_ANGLE)
    bow_waterplane_area: Area | None = key("Waterplane area of the bow, A_wf.", gt=0)


class LowerWaterline(Bow):
    """The hull at the lower ice waterline, for the minimum power."""

    draught: Length | None = key("Draught.", gt=0)
    parallel_length: Length | None = key("Length of the parallel body.", ge=0)


class Equipment(Table):
    """A piece of equipment whose fastening accelerations are wanted."""

    name: Text = key("What it is.", REQUIRED)
    position: Length = key("Its distance from the waterline's aft end.", REQUIRED, ge=0)
    height: Length = key("Its height above the waterline; negative below.", REQUIRED)


class Hull(Bow):
    """The bow at the upper ice waterline, as the class rules describe it. The main dimensions are in `ship`."""

    alternatives = (("bow_shape", "bow_points"),)

    bulb: Flag = key("Whether the bow has a bulb. The minimum power then takes 90° for the stem's rake.", False)
    waterplane_area: Area | None = key("Waterplane area of the whole ship, A_wp.", gt=0)
    bow_shape: Number | None = key("Exponent c_eb of the bow's waterline: 0 is flat, and 1 a wedge.", ge=0, le=1)
    bow_points: BowPoints = key(
        "Two points of the bow's waterline, with positions from aft. They give a polar bow's shape and length."
    )
    bow_parts: BowParts = key("The middles of the bow's four equal parts, from aft. The frame angle is the normal one.")
    brackish: Flag = key("Whether the polar class's flexural factor is that of brackish water.", False)
    breaks_ice_astern: Flag | None = key("By default, true for an icebreaker and for a ship run stern first.")
    lower: LowerWaterline = subtable(LowerWaterline)
    equipment: tuple[Equipment, ...] = key("Equipment to fasten.", ())

    def faults(self) -> Iterator[Fault]:
        if self.bow_points is not None and (rows := len(self.bow_points["position"])) != 2:
            yield Fault("bow_points", f"found {rows} rows; give two points")
        if (parts := self.bow_parts) is None:
            return
        if (rows := len(parts["position"])) != 4:
            yield Fault("bow_parts", f"found {rows} rows; give one for each of the bow's four parts")
        if (steepest := max(*parts["waterline_angle"], *parts["frame_angle"])) > _RIGHT_ANGLE:
            yield Fault("bow_parts", f"found an angle of {math.degrees(steepest):g} deg; none may pass 90 deg")
