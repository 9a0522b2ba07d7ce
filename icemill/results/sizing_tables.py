"""A sizing result as tables for a spreadsheet, in SI units."""

from collections.abc import Iterable, Iterator
from typing import Any

from icemill.results.cells import Row, cells, filled_tables
from icemill.results.sizing import DesignCurve, EntrySpeeds, LevelIce, SizingResult

_STEADY = ("ship_speed", "overtorque", "propeller_speed", "ice_torque", "angle_of_attack")


def sizing_tables(result: SizingResult) -> dict[str, dict[str, Any]]:
    """Each table that the result has rows for, by file stem."""
    tables: dict[str, Iterable[Row]] = {
        "design-curves": (row for curve in result.curves for row in _steady_rows(curve)),
        "torque-coefficient": (row for curve in result.curves for row in _coefficient_rows(curve)),
        "entry-speeds": _band_rows(result.ridges.entry_speeds if result.ridges else ()),
        "operating-chart": _band_rows(result.chart.rows if result.chart else ()),
        "level-ice": _level_rows(result.level_ice) if result.level_ice else (),
        "profiles": ({"profile": name} | cells(run) for name, run in (result.profiles or {}).items()),
    }
    return filled_tables(tables)


def _points(record: Any, *names: str) -> Iterator[Row]:
    columns = cells(record, *names)
    return (dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True))


def _steady_rows(curve: DesignCurve) -> Iterator[Row]:
    for point, attack in zip(_points(curve, *_STEADY), curve.angle_of_attack, strict=True):
        yield cells(curve, "profile", "ice") | point | {"off_design": attack < 0.0}


def _coefficient_rows(curve: DesignCurve) -> Iterator[Row]:
    return (cells(curve, "profile", "ice") | point for point in _points(curve, "advance_ratio", "torque_coefficient"))


def _band_rows(rows: Iterable[EntrySpeeds]) -> Iterator[Row]:
    for row in rows:
        yield from (cells(row, "keel_model", "keel_depth", "least_entry_speed") | cells(band) for band in row.bands)


def _level_rows(level: LevelIce) -> Iterator[Row]:
    return _points(level, "thickness", "ship_speed", "propeller_speed", "state", "off_design")
