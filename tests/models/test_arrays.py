"""Every formula on arrays, against the same formula called with one set of floats at a time."""

import dataclasses
import importlib
import inspect
import itertools
import math
import pickle
import pkgutil

import numpy as np
import pint
import pytest

import icemill.models
from icemill.models.contact.block import Block, strike_cap
from icemill.models.contact.criteria import FatigueFactors, cantilever_moment
from icemill.models.four_quadrants import quadrants_of
from icemill.models.ice import IceTrack, Ridge, keel_depth, ridge_spacing
from icemill.models.milling import Milling, milling_torque, thickness_factor
from icemill.models.passage import Feed
from icemill.models.propeller import Propeller, b_series, bollard_speed, tabulated
from icemill.models.shaftline import polar_moment
from icemill.models.ship import Hull, pressure_keel, rubble_keel

pytestmark = pytest.mark.filterwarnings("error")

# These take or give a whole series, and so have nothing to broadcast. Neither has a function that builds records.
OF_A_SERIES = {"cantilever_moment", "engine_orders", "even_firing_angles", "pressure_keel", "rubble_keel"}
# Any argument that is not named here is 0.6.
ARGUMENTS = {
    "block": Block(4000.0, 0.8),
    "curves": tabulated([0.1, 0.5, 1.0], [0.4, 0.25, 0.0], [0.06, 0.04, 0.02]),
    "factors": FatigueFactors(0.5, 1.2, 4.0, 1.1, 0.9, 0.8, 0.7, 0.95, 1e8),
    "feed": Feed(0.3, 0.9, 1.0),
    "quadrants": quadrants_of(Propeller(4.0, 4, 1.0, b_series(4, 0.7, 1.0)), 0.15),
    "hull": Hull(150.0, 21.3, 9.5, 0.5, 39.0, 65.0, 0.4),
    "milling": Milling(4.5, 0.94, 0.09, forward_factor=0.1, tip_chord=1.2, hub_diameter=1.5),
    "strengths": [1.0, 0.5, 2.0],
    "table": [0.0, 2.0, 5.0, 10.0, 20.0, 25.0],
    "torques": [0.0, 10.0, 40.0],
    "twists": [0.0, 0.5, 1.0],
    "compression_ratio": 15.0,
    "duration": 0.9,
    "least": 0.2,
    "most": 1.1,
    "overlap": 2,
    "row_length": 3,
    "rows": 2,
}
FACTORS = (-1.0, 0.0, 0.5, 1.0, 1.5, 4.0)

MODULES = [
    importlib.import_module(one.name) for one in pkgutil.walk_packages(icemill.models.__path__, "icemill.models.")
]
PUBLIC = {name: getattr(module, name) for module in MODULES for name in getattr(module, "__all__", ())}
FORMULAS = {
    name: value
    for module in MODULES
    for name, value in vars(module).items()
    if inspect.isfunction(value) and hasattr(value, "__wrapped__") and value.__module__ == module.__name__
}


def arguments_of(function):
    return {name: ARGUMENTS.get(name, 0.6) for name in inspect.signature(function).parameters}


def numbers_in(arguments):
    """Each number by its path: an argument, or a field of one. `overlap` counts a loop."""
    for name, value in arguments.items():
        if isinstance(value, float | int) and name != "overlap":
            yield (name, None), value
        fields = vars(value) if dataclasses.is_dataclass(value) else getattr(value, "_asdict", dict)()
        yield from (((name, field), number) for field, number in fields.items() if isinstance(number, float))


def call(function, changes):
    arguments = arguments_of(function)
    for (name, field), value in changes.items():
        replace = getattr(type(arguments[name]), "_replace", dataclasses.replace)
        arguments[name] = replace(arguments[name], **{field: value}) if field else value
    return function(**arguments)


def in_domain(function, changes):
    try:
        return np.isfinite(np.array(call(function, changes), float)).all()
    except (ArithmeticError, ValueError, TypeError, RuntimeWarning, np.exceptions.ComplexWarning):
        return False


def builds_records(function):
    returned = inspect.signature(function).return_annotation
    return any(
        dataclasses.is_dataclass(kind) or hasattr(kind, "_fields") for kind in getattr(returned, "__args__", [returned])
    )


def test_no_public_formula_is_forgotten():
    functions = {name for name, value in PUBLIC.items() if callable(value) and not inspect.isclass(value)}
    assert {name for name in functions - set(FORMULAS) if not builds_records(PUBLIC[name])} == OF_A_SERIES


@pytest.mark.parametrize("function", FORMULAS.values(), ids=FORMULAS)
def test_floats_give_the_plain_floats_of_the_formula_as_written(function):
    found = call(function, {})
    assert {type(value) for value in (found if isinstance(found, tuple) else [found])} == {float}
    assert found == call(function, {}) == call(function.__wrapped__, {})
    assert pickle.loads(pickle.dumps(function)) is function


@pytest.mark.parametrize("function", FORMULAS.values(), ids=FORMULAS)
@pytest.mark.parametrize("kind", [list, np.array])
def test_each_number_may_be_many(function, kind):
    for path, usual in numbers_in(arguments_of(function)):
        values = [factor * usual for factor in FACTORS if in_domain(function, {path: factor * usual})]
        assert len(values) > 1, path
        expected = np.array([call(function, {path: value}) for value in values]).T
        for part in (slice(None), slice(1), slice(0)):
            found = call(function, {path: kind(values[part])})
            np.testing.assert_allclose(
                found, expected[..., part], rtol=1e-12, atol=1e-15, strict=True, err_msg=str(path)
            )


@pytest.mark.parametrize("function", FORMULAS.values(), ids=FORMULAS)
def test_a_column_and_a_row_give_a_table_and_are_left_as_they_were(function):
    for (first, a), (second, b) in itertools.pairwise(numbers_in(arguments_of(function))):
        column, row = a * np.array([[0.9], [1.1]]), b * np.array([0.8, 1.0, 1.2])
        column.flags.writeable = row.flags.writeable = False
        expected = [[call(function, {first: x, second: y}) for y in row.tolist()] for x in column[:, 0].tolist()]
        found = call(function, {first: column, second: row})
        found = np.stack(found, axis=-1) if isinstance(found, tuple) else found
        np.testing.assert_allclose(found, np.array(expected), rtol=1e-12, atol=1e-15, strict=True)


def test_the_branches_that_the_walk_misses():
    assert keel_depth([0.3, 0.3], [5.0, 4.0], [5.0, 8.0], [5.0, 12.0]) == pytest.approx([5.0, 6.4])  # alike; uniform
    assert ridge_spacing([0.0, 0.5], 200.0) == pytest.approx([0.0, 200.0 * math.log(2.0)])
    slow, fast = bollard_speed(ARGUMENTS["curves"], 4.0, [1e6, 8e6])
    assert fast == pytest.approx(2.0 * slow)  # P ∝ ω³


def test_a_record_with_an_array_is_told_from_the_plain_one_before_it():
    blades = ARGUMENTS["milling"]
    torque = milling_torque(blades, 0.1, 1.0, 1.0)
    stronger = blades._replace(strength=[blades.strength, 2.0 * blades.strength])
    for _ in range(2):
        assert milling_torque(stronger, 0.1, 1.0, 1.0) == pytest.approx([torque, 2.0 * torque])


def test_whole_numbers_do_not_overflow_and_a_quantity_keeps_its_unit():
    assert polar_moment(np.array([100_000]))[0] == pytest.approx(math.pi * 1e20 / 32.0)
    assert polar_moment(pint.Quantity(2.0, "mm"), pint.Quantity(0.0, "mm")).m_as("mm^4") == pytest.approx(math.pi / 2)


def test_arrays_that_do_not_broadcast_are_refused():
    with pytest.raises(ValueError, match="shape mismatch"):
        thickness_factor([1.0, 2.0], [4.0, 5.0, 6.0])


def test_a_series_may_be_a_list():
    track = IceTrack(0.5, 1.0, (Ridge(10.0, 4.0, math.pi / 4),))
    depths = track.keel_depth(range(0, 21, 2))
    assert depths[3:8] == pytest.approx([0.0, 2.0, 4.0, 2.0, 0.0])
    solid = track.solid_thicknesses(depths.tolist())
    for tabulate in (pressure_keel, rubble_keel):
        expected = tabulate(ARGUMENTS["hull"], depths, solid, 2.0)
        assert tabulate(ARGUMENTS["hull"], depths.tolist(), solid.tolist(), 2.0).tolist() == expected.tolist()
    assert cantilever_moment([0, 2], [3, 3]).tolist() == [0.0, 6.0]
    np.testing.assert_equal(strike_cap(4e3, [1, 2], 0.5, 2e6), strike_cap(4e3, np.array([1.0, 2.0]), 0.5, 2e6))
