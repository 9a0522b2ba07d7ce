"""A case's propeller, drives and shaftline as one propulsion line."""

from icemill.cases.assembly.drive import drive_keys, read_drives
from icemill.cases.assembly.propeller import propeller_keys, read_propeller
from icemill.cases.assembly.shaftline import ONLY_MASS, has_shaftline, read_shaftline, shaftline_keys
from icemill.cases.inputs import Inputs
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.structure.referral import refer
from icemill.models.shaftline import Mass, Shaftline

_ANY_ONE_MASS = Shaftline((Mass(ONLY_MASS, 1.0),), (), (), ONLY_MASS, ONLY_MASS)


def propulsion_keys(inputs: Inputs, *, limited: bool = True, steady: bool = False) -> tuple[str, ...]:
    """The keys that `read_propulsion` needs."""
    line = () if steady and not has_shaftline(inputs) else shaftline_keys(inputs)
    return (*propeller_keys(inputs), *drive_keys(inputs, limited=limited), *line)


def read_propulsion(inputs: Inputs, *, limited: bool = True, steady: bool = False) -> Propulsion:
    """The line. A study of `steady` states alone needs no shaftline and no inertia."""
    inputs.require(*propulsion_keys(inputs, limited=limited, steady=steady))
    shaftline = _ANY_ONE_MASS if steady and not has_shaftline(inputs) else read_shaftline(inputs)
    return Propulsion(read_propeller(inputs), read_drives(inputs, limited=limited), refer(shaftline))
