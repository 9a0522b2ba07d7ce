"""The [sizing] table."""

from typing import Annotated

from icemill.cases.schema.fields import Speed, Table, choice, key


class Sizing(Table):
    """The condition that the motor is sized for."""

    speed: Speed | None = key("Design speed in ice. By default, 0.6 of the open-water speed.", ge=0)
    contact: Annotated[str, choice("keel", "sheet")] = key("The ice that the propeller mills.", "keel")
