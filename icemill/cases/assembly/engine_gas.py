"""An engine's gas harmonics: from the maker's table, from pressure curves, or else from an ideal cycle."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from icemill.cases.assembly.engine_table import EngineKeys
from icemill.cases.inputs import Inputs
from icemill.cases.schema.engine import CYCLE_KEYS, GAS_KEYS
from icemill.cases.schema.fields import Figures
from icemill.models.constants import ATMOSPHERE
from icemill.models.diesel_cycle import IdealCycle, compression_pressure, from_ideal_cycle
from icemill.models.diesel_gas import GasHarmonics, from_maker, from_pressure_curves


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
