"""The [sizing] table."""

import math
from typing import Annotated, Literal

from icemill.cases.schema.fields import Angle, Flag, Length, Speed, Table, choice, key


class Sizing(Table):
    """The condition that the motor is sized for, and the extent of the operating chart."""

    speed: Speed | None = key("Design speed in ice. By default, 0.6 of the open-water speed.", ge=0, le=50)
    contact: Annotated[Literal["keel", "sheet"], choice("keel", "sheet")] = key(
        "The ice that the propeller mills.", "keel"
    )
    chart: Flag = key("Whether to work out the operating chart, the slowest part.", True)
    max_keel_depth: Length | None = key(
        "Deepest keel of the chart. By default, three times the case's deepest, up to 30 m.", gt=0, le=100
    )
    keel_angle: Angle | None = key(
        "Slope of the chart's keel. By default the deepest ridge's, or 25° with a measured profile.",
        ge=math.radians(1),
        lt=math.pi / 2,
    )
    run_up: Length | None = key(
        "Distance in the chart from the entry speed to the keel's toe. By default the case's, up to one ship length.",
        ge=0,
        le=10_000,
    )
