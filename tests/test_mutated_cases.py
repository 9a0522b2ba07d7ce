"""Examples with one value changed, through every study: a finite result or a clear error, and never a hang.

``ICEMILL_SEEDS=100-600 pytest tests/test_mutated_cases.py`` tries other seeds.
"""

import math
import os
import random
import signal
from contextlib import contextmanager
from functools import cache

import numpy as np
import pytest

import icemill
from icemill.cases.schema.fields import SI
from icemill.cases.schema.keys import key_at
from icemill.results.hdf5 import result_bytes, take_apart

_FIRST, _LAST = map(int, os.environ.get("ICEMILL_SEEDS", "0-4").split("-"))
_PATIENCE = 60  # s of processor time, where the examples take about one
_PLANT = ("rules", "propeller", "drive", "engine", "shaftline", "torsion")
_SHIP = ("propeller", "drive", "engine", "shaftline", "ship", "ice", "transit", "sizing", "sweep")
_RULES = ("rules", "propeller", "drive", "thruster", "hull", "ship", "components", "shaftline", "spectrum")
# A sweep of few samples has open confidence intervals, and some ice stalls any motor.
_UNBOUNDED = ("/low", "/high", "/max_needed_overtorque")
_QUICK = ("torsion.scan=false", "torsion.phase_search=false", "sizing.chart=false")

# The study, the example, the tables that the study reads, and settings that make it quick.
STUDIES = {
    "run": (icemill.simulate_transit, "icebreaker", _SHIP, ()),
    "run diesel": (icemill.simulate_transit, "two-stroke", _SHIP, ("transit.distance=20 m",)),
    "torsion diesel": (icemill.analyse_torsion, "four-stroke", _PLANT, _QUICK),
    "modes": (icemill.find_modes, "four-stroke", _PLANT, ()),
    "torsion": (icemill.analyse_torsion, "geared-thruster", _PLANT, _QUICK),
    "size": (icemill.size_motor, "tanker", _SHIP, _QUICK),
    "sweep": (icemill.run_sweep, "kara-sea", _SHIP, ("sweep.samples=2", "sweep.stall_chance=")),
    "loads": (icemill.design_loads, "rule-loads", _RULES, ()),
    "check": (icemill.check_components, "polar-thruster", _RULES, _QUICK),
    "blade": (icemill.analyse_blade, "sharp-blade", ("rules", "propeller", "drive", "ice", "thruster", "blade"), ()),
    "spectrum": (icemill.lifetime_spectrum, "thruster-1", _RULES, ("spectrum.total_loads=1e6",)),
}
MUTATIONS = {
    "missing": lambda value: None,
    "nan": lambda value: math.nan,
    "zero": lambda value: 0 * value,
    "negative": lambda value: -(value or type(value)(1)),
    "huge": lambda value: type(value)(1e29),
    "tiny": lambda value: 1e-29,
    "a million times": lambda value: 10**6 * (value or type(value)(1)),
    "a thousand times": lambda value: 1000 * (value or type(value)(1)),
    "ten times": lambda value: 10 * (value or type(value)(1)),
    "a tenth": lambda value: value / 10,
    "a thousandth": lambda value: value / 1000,
    "a millionth": lambda value: value / 10**6,
}


@cache
def unchanged(name):
    """The example, and the value of each key that the study may read, its defaults included."""
    study, example, tables, settings = STUDIES[name]
    case = icemill.load_case(example, settings)
    defaults = {one.key: one.value for one in study(case).basis.defaults if "*" not in one.key}
    values = {key: value for key, value in (defaults | case.resolved()).items() if key.split(".")[0] in tables}
    values.pop("transit.solver", None)  # SciPy is slow by design
    return case, {key: value for key, value in values.items() if type(value) in (int, float, bool, str)}


def replacements(key, value):
    """Absurd numbers for a number; for a flag or a choice, its other values."""
    if type(value) in (int, float):
        return [mutate(value) for mutate in MUTATIONS.values()]
    if type(value) is bool:
        return [None, not value]
    return [None, *getattr(key_at(icemill.Case, key).reader, "options", ["?"])]


def mutation(name, seed):
    chance, (_, values) = random.Random(f"{name} {seed}"), unchanged(name)
    key = chance.choice(sorted(values))
    return key, chance.choice(replacements(key, values[key]))


@contextmanager
def patience():
    if not hasattr(signal, "setitimer"):
        yield
        return
    usual = signal.signal(signal.SIGVTALRM, lambda *_: pytest.fail(f"still running after {_PATIENCE} s"))
    signal.setitimer(signal.ITIMER_VIRTUAL, _PATIENCE)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, usual)


def not_finite(tree, path=""):
    """The places in a result's tree that hold NaN or infinity."""
    if isinstance(tree, dict | list):
        for name, item in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from not_finite(item, f"{path}/{name}")
    elif np.asarray(tree).dtype.kind in "fc" and not np.isfinite(tree).all():
        yield path


def answer_or_refusal(name, key, value):
    """The study's result, checked to be finite and storable, or None if it was refused in words."""
    case, _ = unchanged(name)
    try:
        with patience():
            result = STUDIES[name][0](case.with_values({key: SI(value) if isinstance(value, float) else value}))
    except icemill.IcemillError as error:
        assert len(str(error).split()) > 5
        return None
    places = [place for place in not_finite(take_apart(result.summary())) if not place.endswith(_UNBOUNDED)]
    assert not places, f"{places} with {key} = {value}"
    assert result_bytes(result)
    return result


@pytest.mark.parametrize("seed", range(_FIRST, _LAST))
@pytest.mark.parametrize("name", STUDIES)
def test_a_mutated_example_gives_a_finite_result_or_a_clear_error(name, seed):
    answer_or_refusal(name, *mutation(name, seed))


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("modes", "shaftline.mass.6.inertia", 1e-29),
        ("modes", "shaftline.spring.4.stiffness", 1e-29),
        ("run diesel", "shaftline.mass.4.inertia", 1e-29),
        ("blade", "blade.impact.block_mass", 1e-29),
        ("blade", "thruster.pod_diameter", 1e29),
    ],
)
def test_a_value_that_rounding_would_swamp_is_refused(name, key, value):
    assert answer_or_refusal(name, key, value) is None
