"""Results in which no two fields agree, so that a view that reads the wrong one shows a wrong number."""

import dataclasses
import zlib
from pathlib import Path

import numpy as np
import pytest

from icemill import design_loads, load_result
from icemill.results.sweep import GridPoint
from icemill.results.torsion import CrossCheck

STORED = Path(__file__).parents[1] / "promises" / "format-1"
# Views look other values up by these.
KEPT = {"basis", "speeds", "utilisation_speed", "step", "steps", "time", "frequencies", "resolved_up_to", "rows"}


def scrambled(value, path=""):
    """Each number times a factor of its own field, and a number wherever one may be missing."""
    factor = 0.6 + 0.4 * zlib.crc32(path.encode()) / 2**32
    if dataclasses.is_dataclass(value):
        changes = {}
        for field in dataclasses.fields(value):
            old = getattr(value, field.name)
            filled = 1.0 if old is None and field.type == float | None and field.name != "utilisation" else old
            changes[field.name] = old if field.name in KEPT else scrambled(filled, f"{path}.{field.name}")
        return dataclasses.replace(value, **changes)
    if isinstance(value, dict):
        return {key: scrambled(item, f"{path}.{key}") for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(scrambled(item, path) for item in value)
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return value * factor
    return (value or 1.0) * factor if isinstance(value, float) else value


@pytest.fixture(scope="session")
def stored():
    """A result of each kind, as a release wrote it."""
    return {path.stem: load_result(path) for path in STORED.glob("*.h5")}


@pytest.fixture(scope="session")
def results(approved, approvable, stored):
    """A scrambled result of each kind, with every table that the kind can have."""
    sweep = stored["sweep"]
    repeat = CrossCheck(run="scan/1", method="Radau", spring="shaft", q_peak=4e5, scipy_q_peak=4e5, difference=1e-3)
    approval = dataclasses.replace(
        approved,
        loads=design_loads(approvable, all_classes=True),
        blade=stored["blade"],
        verification=stored["verification"],
        torsion=dataclasses.replace(approved.torsion, cross_checks=(repeat,)),
    )
    gridded = dataclasses.replace(sweep, grid=(GridPoint(values={}, statistics=sweep.statistics),))
    return {"approval": (whole := scrambled(approval)), **whole.done, "sweep": scrambled(gridded)}
