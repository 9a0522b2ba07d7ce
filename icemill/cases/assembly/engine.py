"""The diesel engines of a case: their cylinders, firing and gas harmonics."""

from dataclasses import replace
from types import SimpleNamespace
from typing import NamedTuple, cast

import numpy as np

from icemill.cases import schema
from icemill.cases.assembly.shaftline import drive_tables, driven_mass, has_shaftline, rated_torque, read_shaftline
from icemill.cases.inputs import KEY, Inputs, Keys, either, key_of
from icemill.cases.schema.drive import CYCLE_KEYS, FIRING_KEYS, GAS_KEYS
from icemill.cases.schema.fields import nearest
from icemill.models import diesel, diesel_excitation
from icemill.models.constants import ATMOSPHERE
from icemill.models.diesel_excitation import GasHarmonics, IdealCycle, from_ideal_cycle, from_pressure_curves
from icemill.models.drive import Drive
from icemill.models.numeric import Array

_USUAL_PRESSURES = (4e5, 35e5)
_HIGHEST_TABULATED_LOAD = 1.2
# A second engine that gives any of a key's rivals does not take that key from the first.
_RIVALS = dict.fromkeys(FIRING_KEYS, FIRING_KEYS) | dict.fromkeys(GAS_KEYS, (*GAS_KEYS, *CYCLE_KEYS))


class FiringPattern(NamedTuple):
    """An engine's orders, and its cylinders with their firing angles."""

    orders: Array
    cylinders: tuple[diesel.Cylinder, ...]


def is_diesel(inputs: Inputs, drive: schema.Drive) -> bool:
    return (inputs.case.drive if drive is KEY.drive else inputs.case.second_drive).kind == "diesel"


def engine_name(drive: schema.Drive) -> str:
    return "engine" if drive is KEY.drive else "second engine"


def engine_keys(inputs: Inputs) -> Keys:
    needed: list[object] = []
    for drive in drive_tables(inputs):
        if _has_engine(inputs, drive):
            keys = _keys_of_engine(inputs, drive)
            needed += [drive.power, KEY.propeller.nominal_speed, keys.cylinders, *_geometry(keys), _firing(keys)]
    return tuple(needed)


def with_engine(inputs: Inputs, drive: schema.Drive, model: Drive) -> Drive:
    """A diesel drive with its turbocharger and its firing pulses. Any other drive is returned as it is."""
    if model.kind != "diesel":
        return model
    keys, engine = _keys_of_engine(inputs, drive), read_engine(inputs, drive)
    if engine is None and inputs.case.shaftline.spring:
        inputs.warn(f"{drive} is a diesel, but [engine] gives no cylinders, so its firing pulses are left out.")
    return replace(
        model,
        turbocharger_lag=inputs.get(keys.turbocharger_lag),
        load_step=inputs.get(keys.load_step),
        firing=diesel.firing_of(engine, _HIGHEST_TABULATED_LOAD * rated_torque(inputs, drive)) if engine else None,
    )


def read_engine(inputs: Inputs, drive: schema.Drive) -> diesel.Engine | None:
    """The drive's engine, or None unless it is a diesel whose cylinders the case describes."""
    if not _has_engine(inputs, drive):
        return None
    inputs.require(*engine_keys(inputs))
    keys = _keys_of_engine(inputs, drive)
    strokes, bore, stroke = inputs.need(keys.strokes), inputs.need(keys.bore), inputs.need(keys.stroke)
    rod_ratio, cylinders = stroke / 2 / inputs.need(keys.rod_length), _read_cylinders(inputs, drive, keys)
    if rod_ratio >= 1:
        raise inputs.fault(keys.rod_length, f"it is shorter than the crank of {keys.stroke}; give its own rod")
    effective = diesel.mean_effective_pressure(rated_torque(inputs, drive), bore, stroke, strokes, len(cylinders))
    if not _USUAL_PRESSURES[0] <= effective <= _USUAL_PRESSURES[1]:
        inputs.warn(
            f"{_own_table(inputs, drive)}: the rated power needs a mean effective pressure of {effective / 1e5:.3g} "
            "bar, where 4 to 35 is usual. Check the power, speed, gear ratio, bore, stroke and number of cylinders."
        )
    indicated = effective / inputs.get(keys.mechanical_efficiency)
    return diesel.Engine(
        name=engine_name(drive),
        strokes=strokes,
        bore=bore,
        stroke=stroke,
        rod_ratio=rod_ratio,
        reciprocating_mass=inputs.need(keys.reciprocating_mass),
        cylinders=cylinders,
        gas=_read_gas(inputs, keys, strokes, rod_ratio, indicated),
        friction_pressure=indicated - effective,
    )


def read_firing(inputs: Inputs, drive: schema.Drive) -> FiringPattern | None:
    """What a Campbell diagram needs of an engine, or None if the case does not give it."""
    keys = _keys_of_engine(inputs, drive)
    if not _has_engine(inputs, drive) or inputs.missing(keys.strokes, keys.cylinders, _firing(keys)):
        return None
    orders = diesel_excitation.engine_orders(inputs.need(keys.strokes), _highest_order(inputs, keys))
    return FiringPattern(orders, _read_cylinders(inputs, drive, keys))


def _has_engine(inputs: Inputs, drive: schema.Drive) -> bool:
    if not is_diesel(inputs, drive) or not has_shaftline(inputs):
        return False
    first = KEY.engine
    described = (first.cylinders, first.second, *_geometry(first), first.harmonics, first.pressure_curve)
    return any(map(inputs.given, (*described, first.firing_order, first.firing_angles)))


def _geometry(keys: schema.EngineData) -> Keys:
    return keys.strokes, keys.bore, keys.stroke, keys.rod_length, keys.reciprocating_mass


def _firing(keys: schema.EngineData) -> str:
    return either(keys.firing_order, keys.firing_angles)


def _own_table(inputs: Inputs, drive: schema.Drive) -> schema.EngineData:
    is_second = drive is KEY.second_drive and (inputs.given(KEY.engine.second) or is_diesel(inputs, KEY.drive))
    return key_of(KEY.engine.second) if is_second else KEY.engine


def _keys_of_engine(inputs: Inputs, drive: schema.Drive) -> schema.EngineData:
    """Where each key of a drive's engine stands. A second engine takes those that it leaves out from the first."""
    if (own := _own_table(inputs, drive)) is KEY.engine:
        return own
    keys = {}
    for name in schema.EngineData.model_fields:
        is_own = name == "cylinders" or any(inputs.given(getattr(own, one)) for one in _RIVALS.get(name, [name]))
        keys[name] = getattr(own if is_own else KEY.engine, name)
    return cast(schema.EngineData, SimpleNamespace(**keys))


def _read_cylinders(inputs: Inputs, drive: schema.Drive, keys: schema.EngineData) -> tuple[diesel.Cylinder, ...]:
    throws = _read_throws(inputs, drive, keys.cylinders)
    key: object = keys.firing_angles
    if inputs.given(key):
        angles = inputs.get(keys.firing_angles)
    else:
        key, order = keys.firing_order, inputs.need(keys.firing_order).split("-")
        angles = diesel.even_firing_angles([int(number) for number in order], inputs.need(keys.strokes))
    if len(angles) != len(throws):
        found = f"it has {len(angles)} entries, but {keys.cylinders} has {len(throws)}"
        raise inputs.fault(key, f"{found}; give one to each crank throw, and for a V engine a bank_delay")
    delay = inputs.get(keys.bank_delay)
    return diesel.in_line(throws, angles) if delay is None else diesel.in_vee(throws, angles, delay)


def _read_throws(inputs: Inputs, drive: schema.Drive, key: tuple[str, ...]) -> tuple[str, ...]:
    ratios, driven, throws = read_shaftline(inputs).speed_ratios, driven_mass(inputs, drive), inputs.get(key)
    for name in throws:
        if name not in ratios:
            hint = f'did you mean "{match}"?' if (match := nearest(name, list(ratios))) else "name a crank throw"
            raise inputs.fault(key, f'found "{name}", which is not the name of a mass; {hint}')
        if not np.isclose(ratios[name], ratios[driven]):
            remedy = f"set shaftline.{drive} to a mass of the crankshaft"
            raise inputs.fault(key, f'"{name}" does not turn at the speed of the drive\'s mass "{driven}"; {remedy}')
    return throws


def _read_gas(inputs: Inputs, keys: schema.EngineData, strokes: int, rod_ratio: float, rated: float) -> GasHarmonics:
    """From the maker's table, pressure curves, or else an ideal cycle. ``rated`` is the mean indicated pressure."""
    if table := inputs.get(key := keys.harmonics):
        highest = inputs.need(keys.highest_order, max(table["order"]), "the maker's highest")
        with inputs.blaming(key):
            gas = _from_harmonics(table, strokes, highest)
    elif table := inputs.get(key := keys.pressure_curve):
        with inputs.blaming(key):
            gas = from_pressure_curves(strokes, rod_ratio, _curves(table), _highest_order(inputs, keys))
    else:
        with inputs.blaming(keys.peak_pressure):
            return from_ideal_cycle(strokes, rod_ratio, _read_cycle(inputs, keys, rated), _highest_order(inputs, keys))
    if not 0.5 * gas.mean_pressures[-1] <= rated <= 1.1 * gas.mean_pressures[-1]:
        inputs.warn(
            f"{key} reaches a mean indicated pressure of {gas.mean_pressures[-1] / 1e5:.3g} bar, and the rated power "
            f"needs {rated / 1e5:.3g} bar. The harmonics are scaled along a straight line; check the table."
        )
    return gas


def _highest_order(inputs: Inputs, keys: schema.EngineData) -> float:
    """The highest order that is kept where no maker's table sets it."""
    strokes = inputs.need(keys.strokes)
    return inputs.need(keys.highest_order, 16.0 if strokes == 2 else 12.0, f"for a {strokes}-stroke engine")


def _from_harmonics(table: schema.Figures, strokes: int, highest: float) -> GasHarmonics:
    if all(name in table and None not in table[name] for name in ("sine", "cosine")):
        harmonics = np.array(table["cosine"]) - 1j * np.array(table["sine"])
    else:
        harmonics = -1j * np.array(table["amplitude"]) * np.exp(1j * np.array(table["phase"]))
    # Order 0 is the mean torque, which the governor sets.
    orders = np.array(table["order"])
    kept = (orders > 0) & (orders <= highest)
    pressures = np.array(table["mean_pressure"])[kept].tolist()
    return diesel_excitation.from_maker(strokes, pressures, orders[kept].tolist(), harmonics[kept].tolist())


def _curves(table: schema.Figures) -> list[tuple[list[float], list[float]]]:
    curves: dict[str | None, tuple[list[float], list[float]]] = {}
    loads = table.get("load", (None,) * len(table["angle"]))
    for load, angle, pressure in zip(loads, table["angle"], table["pressure"], strict=True):
        angles, pressures = curves.setdefault(load, ([], []))
        angles.append(angle)
        pressures.append(pressure)
    return list(curves.values())


def _read_cycle(inputs: Inputs, keys: schema.EngineData, rated: float) -> IdealCycle:
    ratio, usual_charge = inputs.get(keys.compression_ratio), ATMOSPHERE + 0.14 * rated
    charge = inputs.need(keys.charge_pressure, usual_charge, "1 atm and 0.14 of the mean indicated pressure")
    usual_peak = 1.15 * diesel_excitation.compression_pressure(charge, ratio)
    peak = inputs.need(keys.peak_pressure, usual_peak, "1.15 times the compression pressure")
    inputs.warn(
        "The engine's excitation is an estimate from an ideal cycle, and its high orders are the least certain. "
        "For approval, give the maker's engine.harmonics or an engine.pressure_curve."
    )
    return IdealCycle(rated, ratio, charge, peak)
