"""The [rules] table."""

from typing import Annotated

from icemill.cases.schema.fields import Flag, Table, choice, key

_POLAR = tuple(f"PC{number}" for number in range(1, 8))
_BALTIC = ("IA Super", "IA", "IB", "IC")
_SPELLINGS = (
    {f"Polar Class {name[2:]}": name for name in _POLAR}
    | {"1" + name[1:]: name for name in _BALTIC}
    | {"IAS": "IA Super", "1AS": "IA Super"}
)
IceClass = Annotated[str, choice(*_POLAR, *_BALTIC, aliases=_SPELLINGS)]


class Rules(Table):
    """The ice class, and how the ship is run."""

    ice_class: IceClass | None = key("A polar class or a Finnish-Swedish ice class.")
    icebreaker: Flag = key("Whether the ship has an icebreaker notation.", False)
    stern_first: Flag = key("Whether the ship is run stern first in ice.", False)
