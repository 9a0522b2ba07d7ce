"""The [ice] table."""

import math
from collections.abc import Iterator
from typing import Annotated

from icemill.cases.limits import MAX_RIDGES, MAX_TRACK_LENGTH
from icemill.cases.schema.fields import (
    REQUIRED,
    Angle,
    Column,
    Fault,
    Figures,
    Flag,
    Kind,
    Length,
    Number,
    Pressure,
    Table,
    Time,
    figures,
    key,
)

KeelProfile = Annotated[
    Figures | None,
    figures(
        Column("position", Kind.LENGTH, aliases=("distance", "x")),
        Column("depth", Kind.LENGTH, aliases=("keel depth", "draught", "draft")),
        increasing="position",
        not_negative=("depth",),
    ),
]


def _past_the_track(name: str, end: float) -> Iterator[Fault]:
    if end > MAX_TRACK_LENGTH:
        yield Fault(name, f"it ends at {end / 1e3:g} km; the limit of the track is {MAX_TRACK_LENGTH / 1e3:g} km")


class Ridge(Table):
    """One ridge, whose keel is a trapezoid. Where ridges overlap, the deeper counts."""

    position: Length = key("Distance along the track from the start to the keel's middle.", REQUIRED)
    keel_depth: Length = key("Depth of the keel below the waterline.", REQUIRED, ge=0)
    keel_angle: Angle = key("Slope of the keel's sides to the horizontal.", REQUIRED, gt=0, lt=math.pi / 2)
    bottom_width: Length = key("Width of the keel's flat bottom.", 0.0, ge=0)

    def half_width(self) -> float:
        """Distance from the keel's middle to either toe, in m."""
        return self.bottom_width / 2 + self.keel_depth / math.tan(self.keel_angle)

    def faults(self) -> Iterator[Fault]:
        return _past_the_track("", self.position + self.half_width())


class Ice(Table):
    """The ice along the track, and how it loads the propeller."""

    alternatives = (("ridge", "profile"),)

    strength: Pressure = key("Strength of sea ice in the milling formulas, σ.", 2.1e6, gt=0)
    fresh_water: Flag = key("Whether it is fresh-water ice, which is 1.25 times as strong as `strength`.", False)
    level_thickness: Length = key("Thickness of the level ice around the ridges.", 0.0, ge=0)
    consolidated_thickness: Length | None = key("Thickness of a ridge's solid layer.", ge=0)
    build_up_time: Time = key("Time constant with which the milling torque builds up.", 0.5, ge=0)
    keel_contact_factor: Number = key("K_S in a keel, published as 1.0 to 1.1.", 1.05, gt=0)
    sheet_contact_factor: Number = key("K_S in sheet ice, published as 1.25 to 1.4.", 1.3, gt=0)
    ridge: tuple[Ridge, ...] = key("The ridges along the track.", (), max_length=MAX_RIDGES)
    profile: KeelProfile = key("Measured depth of the keel along the track, in place of ridges.")

    def faults(self) -> Iterator[Fault]:
        return _past_the_track("profile", self.profile["position"][-1] if self.profile else 0.0)
