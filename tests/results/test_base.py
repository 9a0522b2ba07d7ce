"""The ``repr`` of a result, and of every record inside it, fits on a screen."""

import dataclasses
from pathlib import Path

import numpy as np

from icemill import load_result
from icemill.results.base import Basis, Setting
from icemill.results.sweep import Estimate

STORED = Path(__file__).parents[1] / "promises" / "format-1"


def records_in(value):
    if dataclasses.is_dataclass(value):
        yield value
        value = vars(value)
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else ():
        yield from records_in(item)


def test_every_record_fits_in_40_lines_of_120(approved):
    records = list(records_in((approved, *map(load_result, STORED.glob("*.h5")))))
    assert len(records) > 1000
    for record in records:
        assert sum(1 + (len(line) - 1) // 120 for line in repr(record).splitlines()) <= 40, type(record)


def test_short_values_are_shown_and_long_ones_by_their_size():
    assert repr(Estimate(0.5, np.float64(0.25), 1.0)) == "Estimate(value=0.5, low=0.25, high=1.0)"
    assert repr(Setting((1.0, 2.0), "m")) == "Setting(value=(1.0, 2.0), unit='m')"
    assert repr(Setting((1.0,) * 10_000)) == "Setting(value=<tuple of 10000>, unit='')"
    assert repr(Setting(np.zeros((3, 500)))) == "Setting(value=<array of 3 × 500>, unit='')"
    assert len(repr(Basis(case_name="long " * 10_000))) < 200
