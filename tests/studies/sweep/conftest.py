import numpy as np
import pytest

from icemill import load_case

RIDGES = [
    {"key": "ice.ridge.0.keel_depth", "distribution": "uniform", "min": "3 m", "max": "9 m"},
    {"key": "ice.strength", "distribution": "uniform", "min": "2 MPa", "max": "4 MPa"},
]


@pytest.fixture(scope="session")
def rigid():
    """The rigid icebreaker with these keys of [sweep], and any other dotted keys."""
    base = load_case("icebreaker", {"transit.shaftline": "rigid"})
    return lambda others=None, **sweep: base.with_values({"sweep": sweep, **(others or {})})


@pytest.fixture(scope="session")
def random_ridges(rigid):
    return lambda samples, **more: rigid(samples=samples, random=RIDGES, **more)


@pytest.fixture(scope="session")
def assert_same():
    """Two sweeps agree to the last bit, in their rows and in all that they say of them."""

    def check(one, other):
        ours, theirs = one.rows.columns(), other.rows.columns()
        assert list(ours) == list(theirs)
        for name in ours:
            np.testing.assert_array_equal(ours[name].value, theirs[name].value, err_msg=name)
        assert one.to_json() == other.to_json()

    return check
