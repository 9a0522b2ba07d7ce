"""A transit's result as tables for a spreadsheet, in SI units."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from icemill.models.numeric import Array
from icemill.results.cells import cells, columns_of
from icemill.results.transit import TransitHistories, TransitResult

# A longer history keeps half this many rows for its course, and half for the crests of its shafts' vibration.
MOST_ROWS = 4000


def transit_tables(result: TransitResult) -> dict[str, dict[str, Any]]:
    """The histories and the springs' peaks, as far as the result has them, by file stem."""
    tables = {"histories": _history_columns(result.histories)} if result.histories else {}
    if result.springs:
        tables["springs"] = columns_of([{"spring": name} | cells(peaks) for name, peaks in result.springs.items()])
    return tables


def _history_columns(histories: TransitHistories) -> dict[str, Any]:
    columns = {name: values for name, values in cells(histories).items() if isinstance(values, np.ndarray)}
    columns |= {f"torque in {name} [N*m]": torque for name, torque in histories.spring_torques.items()}
    if len(histories.time) <= MOST_ROWS:
        return columns
    even = np.searchsorted(histories.time, np.linspace(0.0, histories.time[-1], MOST_ROWS // 2))
    shafts = histories.spring_torques.values()
    crests = (_extreme_rows(torque, max(MOST_ROWS // (4 * len(shafts)), 1)) for torque in shafts)
    rows = np.unique(np.concatenate([even, *crests, *(_extreme_rows(values, 1) for values in columns.values())]))
    return {name: values[rows] for name, values in columns.items()}


def _extreme_rows(values: Array, stretches: int) -> NDArray[np.intp]:
    """Where the values are lowest and highest in each of so many stretches."""
    parts = np.array_split(np.arange(len(values)), stretches)
    return np.array([(part[values[part].argmin()], part[values[part].argmax()]) for part in parts]).ravel()
