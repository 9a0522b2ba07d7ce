"""Keeps the last row's propulsion line and ship, which the next row shares if only its ice or its passage differs."""

from typing import NamedTuple

from icemill.cases.assembly.propulsion import read_propulsion
from icemill.cases.assembly.ship import read_ship
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import keys_of
from icemill.dynamics.propulsion import Propulsion
from icemill.models.ship import Ship

_TABLES = [name for name, key in keys_of(Case).items() if key.table and name not in ("ice", "transit", "sweep")]


class _Kept(NamedTuple):
    inputs: Inputs
    vessel: tuple[Propulsion, Ship]


_last: _Kept | None = None


def read_vessel(inputs: Inputs) -> tuple[Propulsion, Ship]:
    """The line and the ship, with the warnings of reading them whether or not they are read again."""
    global _last
    kept = _last
    if kept is None or not _same_vessel(kept.inputs.case, inputs.case):
        own = Inputs(inputs.case)
        kept = _last = _Kept(own, (read_propulsion(own), read_ship(own)))
    for warning in kept.inputs.told:
        inputs.warn(warning)
    return kept.vessel


def _same_vessel(one: Case, other: Case) -> bool:
    # `Case.with_values` hands on the very tables that it leaves alone.
    same_tables = all(getattr(one, name) is getattr(other, name) for name in _TABLES)
    return same_tables and one.transit.inertia == other.transit.inertia
