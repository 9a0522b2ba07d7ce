"""Expected values are ships' published speeds, transits run to their end, and sums done by hand."""

import pytest

from icemill import simulate_transit
from icemill.cases.assembly.transit import read_transit
from icemill.cases.inputs import Inputs
from icemill.models.constants import KNOT
from icemill.results.verification import FleetError, FleetPoint
from icemill.studies import fleet


def row_of(ship):
    return next(row for row in fleet.published() if row["ship"] == ship)


def test_with_no_calibration_the_default_is_near_the_published_speeds():
    error = FleetError.of(fleet.compare_with_fleet(), "fleet", "all")
    assert error.points == 39
    assert abs(error.mean) < 0.5 * KNOT
    assert error.rms < 2.2 * KNOT


def test_no_ship_is_calibrated_to_the_speed_that_it_is_compared_with():
    row = row_of("Oden")
    speeds = [
        fleet.steady_speed(read_transit(Inputs(fleet.case_of(row | {"speed_kn": published}, "fleet"))))
        for published in ("1", "6")
    ]
    assert speeds[0] == speeds[1] > 0.0


@pytest.mark.parametrize("method", ["fleet", "paper"])
@pytest.mark.parametrize("ship", ["Nordica", "Mackinaw", "Oden", "Tempera"])
def test_a_long_transit_settles_at_the_steady_speed(ship, method):
    """A ducted propeller, fresh ice, a ship that only `paper` stops, and one that both do."""
    case = fleet.case_of(row_of(ship), method)
    steady = fleet.steady_speed(read_transit(Inputs(case)))
    run = simulate_transit(case.with_values({"transit.distance": "2 km"}))
    assert run.outcome == ("passed" if steady else "beset")
    assert run.final_ship_speed == pytest.approx(steady, rel=1e-3, abs=0.0 if steady else 0.011)


def test_errors_are_summed_over_their_own_group():
    def point(standing, direction, published, speed):
        words = dict.fromkeys(("ship", "assumed", "source", "note"), "")
        numbers = {"thickness": 1.0, "published": published, "speeds": {"fleet": speed}}
        return FleetPoint(standing=standing, direction=direction, **numbers, **words)

    points = point("trial", "ahead", 4.0, 5.0), point("trial", "astern", 7.0, 0.0), point("stated", "ahead", 1.0, 3.0)
    trials, stated, astern = (FleetError.of(points, "fleet", group) for group in ("trial", "stated", "astern"))
    assert (trials.points, trials.mean, trials.rms, trials.stopped) == (2, -3.0, pytest.approx(5.0), 1)
    assert (stated.points, stated.mean, stated.stopped) == (1, 2.0, 0)
    assert (astern.points, astern.mean) == (1, -7.0)
