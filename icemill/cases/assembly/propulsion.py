"""A case's drives, and its propeller, drives and shaftline as one propulsion line."""

from typing import Any

from icemill.cases.assembly.engine import engine_keys, with_engine
from icemill.cases.assembly.power import drive_tables, power_keys
from icemill.cases.assembly.propeller import propeller_keys, read_propeller
from icemill.cases.assembly.shaftline import ONLY_MASS, driven_mass, has_shaftline, read_shaftline, shaftline_keys
from icemill.cases.inputs import Inputs
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.structure.referral import refer
from icemill.models.drive import Drive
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


_LIMITS = ("overtorque", "torque_limit", "torque_curve")


def drive_keys(inputs: Inputs, *, limited: bool = True) -> tuple[str, ...]:
    """The keys that `read_drives` needs."""
    keys = list(power_keys(inputs))
    for table in drive_tables(inputs) if limited else ():
        if not _has_limit(inputs, table):
            is_diesel = getattr(inputs.case, table).kind == "diesel"
            keys.append("propeller.nominal_speed" if is_diesel else "|".join(f"{table}.{name}" for name in _LIMITS))
    return (*keys, *engine_keys(inputs))


def read_drives(inputs: Inputs, *, limited: bool = True) -> tuple[Drive, ...]:
    """The one or two drives. With ``limited=False`` they have no torque limit and need none."""
    inputs.require(*drive_keys(inputs, limited=limited))
    return tuple(with_engine(inputs, table, _read_drive(inputs, table, limited)) for table in drive_tables(inputs))


def _has_limit(inputs: Inputs, table: str) -> bool:
    return any(inputs.given(f"{table}.{name}") for name in _LIMITS)


def _read_drive(inputs: Inputs, table: str, limited: bool) -> Drive:
    kind = inputs.value(f"{table}.kind")
    mass = driven_mass(inputs, table)
    usual_control = ("speed", "a diesel runs on its governor") if kind == "diesel" else ("power", "")
    return Drive(
        mass=mass,
        power=inputs.number(f"{table}.power"),
        kind=kind,
        control=inputs.value(f"{table}.control", *usual_control),
        response_time=inputs.number(f"{table}.response_time"),
        gain=inputs.optional_number(f"{table}.governor_gain"),
        integral_time=inputs.optional_number(f"{table}.integral_time"),
        **(_read_limit(inputs, table, mass) if limited else {}),
    )


def _read_limit(inputs: Inputs, table: str, mass: str) -> dict[str, Any]:
    if curve := inputs.optional_table(f"{table}.torque_curve"):
        return {"torque_table": tuple(zip(curve["speed"], curve["torque"], strict=True))}
    if _has_limit(inputs, table):
        return {name: inputs.optional_number(f"{table}.{name}") for name in ("overtorque", "torque_limit")}
    gearing = read_shaftline(inputs).speed_ratios[mass] if has_shaftline(inputs) else 1.0
    rated = inputs.number(f"{table}.power") / (inputs.number("propeller.nominal_speed") * gearing)
    return {"torque_limit": inputs.number(f"{table}.torque_limit", rated, "a diesel's rated torque")}
