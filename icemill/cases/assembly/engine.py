"""The diesel engines of a case. ``table`` is "drive" or "second_drive"."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from icemill.cases.assembly.engine_gas import highest_order, read_gas
from icemill.cases.assembly.engine_table import EngineKeys, is_diesel
from icemill.cases.assembly.power import drive_tables
from icemill.cases.assembly.shaftline import driven_mass, has_shaftline, read_shaftline
from icemill.cases.inputs import Inputs
from icemill.cases.schema.engine import FIRING_KEYS, GAS_KEYS
from icemill.cases.schema.messages import nearest
from icemill.models.diesel import (
    Cylinder,
    Engine,
    even_firing_angles,
    firing_of,
    in_line,
    in_vee,
    mean_effective_pressure,
)
from icemill.models.diesel_gas import engine_orders
from icemill.models.drive import Drive
from icemill.models.numeric import Array

_GEOMETRY = ("strokes", "bore", "stroke", "rod_length", "reciprocating_mass")
_USUAL_PRESSURES = (4e5, 35e5)
_HIGHEST_TABULATED_LOAD = 1.2


class FiringPattern(NamedTuple):
    """An engine's orders, and its cylinders with their firing angles."""

    orders: Array
    cylinders: tuple[Cylinder, ...]


def has_engine(inputs: Inputs, table: str) -> bool:
    """Whether this drive is a diesel whose cylinders the case describes."""
    engine = inputs.case.engine
    described = any(engine.has(name) for name in ("cylinders", "second", *_GEOMETRY, *FIRING_KEYS, *GAS_KEYS))
    return described and is_diesel(inputs, table) and has_shaftline(inputs)


def engine_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_engine` needs, for every drive."""
    needed = []
    for keys in (EngineKeys(inputs, table) for table in drive_tables(inputs) if has_engine(inputs, table)):
        needed += [f"{keys.table}.power", "propeller.nominal_speed", *map(keys, ("cylinders", *_GEOMETRY))]
        needed.append("|".join(keys(name, *FIRING_KEYS) for name in FIRING_KEYS))
    return tuple(needed)


def with_engine(inputs: Inputs, table: str, drive: Drive) -> Drive:
    """A diesel drive with its turbocharger and its firing pulses. Any other drive is returned as it is."""
    if drive.kind != "diesel":
        return drive
    keys, engine = EngineKeys(inputs, table), read_engine(inputs, table)
    if engine is None and inputs.count("shaftline.spring"):
        inputs.warn(f"{table} is a diesel, but [engine] gives no cylinders, so its firing pulses are left out.")
    return replace(
        drive,
        turbocharger_lag=inputs.number(keys("turbocharger_lag")),
        load_step=inputs.number(keys("load_step")),
        firing=firing_of(engine, _HIGHEST_TABULATED_LOAD * _rated_torque(inputs, table)) if engine else None,
    )


def read_engine(inputs: Inputs, table: str) -> Engine | None:
    """The drive's engine, or None unless it `has_engine`."""
    if not has_engine(inputs, table):
        return None
    inputs.require(*engine_keys(inputs))
    keys = EngineKeys(inputs, table)
    strokes, bore, stroke = inputs.integer(keys("strokes")), inputs.number(keys("bore")), inputs.number(keys("stroke"))
    rod_ratio, cylinders = stroke / 2 / inputs.number(keys("rod_length")), _read_cylinders(keys, strokes)
    if rod_ratio >= 1:
        raise inputs.fault(keys("rod_length"), f"it is shorter than the crank of {keys('stroke')}; give its own rod")
    effective = float(mean_effective_pressure(_rated_torque(inputs, table), bore, stroke, strokes, len(cylinders)))
    if not _USUAL_PRESSURES[0] <= effective <= _USUAL_PRESSURES[1]:
        inputs.warn(
            f"{keys.own}: the rated power needs a mean effective pressure of {effective / 1e5:.3g} bar, where 4 to 35 "
            "is usual. Check the power, speed, gear ratio, bore, stroke and number of cylinders."
        )
    indicated = effective / inputs.number(keys("mechanical_efficiency"))
    return Engine(
        name=engine_name(table),
        strokes=strokes,
        bore=bore,
        stroke=stroke,
        rod_ratio=rod_ratio,
        reciprocating_mass=inputs.number(keys("reciprocating_mass")),
        cylinders=cylinders,
        gas=read_gas(keys, strokes, rod_ratio, indicated),
        friction_pressure=indicated - effective,
    )


def engine_name(table: str) -> str:
    """What results call a drive's engine."""
    return "engine" if table == "drive" else "second engine"


def read_firing(inputs: Inputs, table: str) -> FiringPattern | None:
    """What a Campbell diagram needs of an engine, or None if the case does not give it."""
    keys = EngineKeys(inputs, table)
    firing = "|".join(keys(name, *FIRING_KEYS) for name in FIRING_KEYS)
    if not has_engine(inputs, table) or inputs.missing(keys("strokes"), keys("cylinders"), firing):
        return None
    strokes = inputs.integer(keys("strokes"))
    return FiringPattern(engine_orders(strokes, highest_order(keys, strokes)), _read_cylinders(keys, strokes))


def _rated_torque(inputs: Inputs, table: str) -> float:
    ratio = read_shaftline(inputs).speed_ratios[driven_mass(inputs, table)]
    return inputs.number(f"{table}.power") / (inputs.number("propeller.nominal_speed") * ratio)


def _read_cylinders(keys: EngineKeys, strokes: int) -> tuple[Cylinder, ...]:
    inputs, throws = keys.inputs, _read_throws(keys)
    if inputs.given(key := keys("firing_angles", *FIRING_KEYS)):
        angles = inputs.value(key)
    else:
        key = keys("firing_order", *FIRING_KEYS)
        angles = even_firing_angles([int(number) for number in inputs.text(key).split("-")], strokes)
    if len(angles) != len(throws):
        found = f"it has {len(angles)} entries, but {keys('cylinders')} has {len(throws)}"
        raise inputs.fault(key, f"{found}; give one to each crank throw, and for a V engine a bank_delay")
    delay = inputs.optional_number(keys("bank_delay"))
    return in_line(throws, angles) if delay is None else in_vee(throws, angles, delay)


def _read_throws(keys: EngineKeys) -> tuple[str, ...]:
    inputs, key = keys.inputs, keys("cylinders")
    ratios, driven = read_shaftline(inputs).speed_ratios, driven_mass(inputs, keys.table)
    throws: tuple[str, ...] = inputs.value(key)
    for name in throws:
        if name not in ratios:
            hint = f'did you mean "{match}"?' if (match := nearest(name, list(ratios))) else "name a crank throw"
            raise inputs.fault(key, f'found "{name}", which is not the name of a mass; {hint}')
        if not np.isclose(ratios[name], ratios[driven]):
            remedy = f"set shaftline.{keys.table} to a mass of the crankshaft"
            raise inputs.fault(key, f'"{name}" does not turn at the speed of the drive\'s mass "{driven}"; {remedy}')
    return throws
