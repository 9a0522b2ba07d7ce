"""The diesel engines of a case: their cylinders, firing and gas harmonics."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from icemill.cases.assembly.power import drive_tables
from icemill.cases.assembly.shaftline import driven_mass, has_shaftline, read_shaftline
from icemill.cases.inputs import Inputs
from icemill.cases.schema.engine import CYCLE_KEYS, FIRING_KEYS, GAS_KEYS
from icemill.cases.schema.fields import Figures
from icemill.cases.schema.messages import nearest
from icemill.models.constants import ATMOSPHERE
from icemill.models.diesel import (
    Cylinder,
    Engine,
    even_firing_angles,
    firing_of,
    in_line,
    in_vee,
    mean_effective_pressure,
)
from icemill.models.diesel_cycle import IdealCycle, compression_pressure, from_ideal_cycle
from icemill.models.diesel_gas import GasHarmonics, engine_orders, from_maker, from_pressure_curves
from icemill.models.drive import Drive
from icemill.models.numeric import Array


@dataclass(frozen=True)
class EngineKeys:
    """Finds one engine's keys. A second engine takes those that it leaves out from the first."""

    inputs: Inputs
    table: str

    @property
    def own(self) -> str:
        second = self.table == "second_drive" and (
            self.inputs.given("engine.second") or is_diesel(self.inputs, "drive")
        )
        return "engine.second" if second else "engine"

    def __call__(self, name: str, *rivals: str) -> str:
        """The key for a name, in the table that gives it or any of its ``rivals``."""
        overridden = name == "cylinders" or any(self.inputs.given(f"{self.own}.{one}") for one in (name, *rivals))
        return f"{self.own if overridden else 'engine'}.{name}"


def is_diesel(inputs: Inputs, table: str) -> bool:
    """Whether this drive is of the diesel kind."""
    return bool(getattr(inputs.case, table).kind == "diesel")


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


def read_gas(keys: EngineKeys, strokes: int, rod_ratio: float, rated: float) -> GasHarmonics:
    """``rated`` is the mean indicated pressure at rated power."""
    inputs, sources = keys.inputs, (*GAS_KEYS, *CYCLE_KEYS)
    if table := inputs.optional_table(key := keys("harmonics", *sources)):
        highest = inputs.number(keys("highest_order"), max(table["order"]), "the maker's highest")
        with _blaming(inputs, key):
            gas = _from_harmonics(table, strokes, highest)
    elif table := inputs.optional_table(key := keys("pressure_curve", *sources)):
        highest = highest_order(keys, strokes)
        with _blaming(inputs, key):
            gas = from_pressure_curves(strokes, rod_ratio, _curves(table), highest)
    else:
        return _from_cycle(keys, strokes, rod_ratio, rated)
    if not 0.5 * gas.mean_pressures[-1] <= rated <= 1.1 * gas.mean_pressures[-1]:
        inputs.warn(
            f"{key} reaches a mean indicated pressure of {gas.mean_pressures[-1] / 1e5:.3g} bar, and the rated power "
            f"needs {rated / 1e5:.3g} bar. The harmonics are scaled along a straight line; check the table."
        )
    return gas


def highest_order(keys: EngineKeys, strokes: int) -> float:
    """The highest order that is kept where no maker's table sets it."""
    return keys.inputs.number(keys("highest_order"), 16.0 if strokes == 2 else 12.0, f"for a {strokes}-stroke engine")


def _from_harmonics(table: Figures, strokes: int, highest: float) -> GasHarmonics:
    if all(name in table and None not in table[name] for name in ("sine", "cosine")):
        harmonics = np.array(table["cosine"]) - 1j * np.array(table["sine"])
    else:
        harmonics = -1j * np.array(table["amplitude"]) * np.exp(1j * np.array(table["phase"]))
    # Order 0 is the mean torque, which the governor sets.
    orders = np.array(table["order"])
    kept = (orders > 0) & (orders <= highest)
    return from_maker(
        strokes, *(np.array(column)[kept].tolist() for column in (table["mean_pressure"], orders, harmonics))
    )


def _curves(table: Figures) -> list[tuple[list[float], list[float]]]:
    curves: dict[str | None, tuple[list[float], list[float]]] = {}
    loads = table.get("load", (None,) * len(table["angle"]))
    for load, angle, pressure in zip(loads, table["angle"], table["pressure"], strict=True):
        angles, pressures = curves.setdefault(load, ([], []))
        angles.append(angle)
        pressures.append(pressure)
    return list(curves.values())


def _from_cycle(keys: EngineKeys, strokes: int, rod_ratio: float, rated: float) -> GasHarmonics:
    inputs, ratio = keys.inputs, keys.inputs.number(keys("compression_ratio"))
    usual_charge = ATMOSPHERE + 0.14 * rated
    charge = inputs.number(keys("charge_pressure"), usual_charge, "1 atm and 0.14 of the mean indicated pressure")
    usual_peak = 1.15 * compression_pressure(charge, ratio)
    peak = inputs.number(keys("peak_pressure"), usual_peak, "1.15 times the compression pressure")
    inputs.warn(
        "The engine's excitation is an estimate from an ideal cycle, and its high orders are the least certain. "
        "For approval, give the maker's engine.harmonics or an engine.pressure_curve."
    )
    highest = highest_order(keys, strokes)
    with _blaming(inputs, keys("peak_pressure")):
        return from_ideal_cycle(strokes, rod_ratio, IdealCycle(rated, ratio, charge, peak), highest)


@contextmanager
def _blaming(inputs: Inputs, key: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise inputs.fault(key, str(error)) from None
