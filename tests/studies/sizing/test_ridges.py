"""Each answer about the ridges is tried out: the case is changed to it, and run as an ordinary transit."""

import math

import pytest

from icemill.cases.load import load_case
from icemill.studies.sizing import size_motor
from icemill.studies.sizing.ridges import LEAST_OVERTORQUE, lowest_limit
from icemill.studies.transit import simulate_transit

KNOT = 1852 / 3600


def icebreaker(overrides):
    """Under the paper's method, in which both keel models count, and with no highest speed."""
    return load_case("icebreaker", ("transit.method=paper", "drive.max_speed=300 rpm", *overrides))


def run(*overrides, histories=False):
    case = icebreaker(("transit.shaftline=rigid", *overrides))
    return simulate_transit(case, histories=histories, other_keel_model=False)


def outcome(result):
    return "torque-limited" if result.outcome == "passed" and result.time_at_limit > 0 else result.outcome


@pytest.fixture(scope="module")
def sized():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("icemill.studies.sizing.chart._CHART_DEPTHS", 1)
        return size_motor(icebreaker(("thruster.steering_arm=4 m", "sizing.max_keel_depth=12 m")))


def test_a_motor_at_the_required_limit_holds_its_power_and_one_2_percent_below_does_not(sized):
    def lowest_power(overtorque):
        result = run(f"drive.overtorque={overtorque}", "transit.keel_model=rubble", histories=True)
        return result.histories.power[result.histories.propeller_speed.argmin()] / result.rated_power

    # The power is taken where the propeller is slowest. Elsewhere the drive's lag moves it, whatever the limit.
    assert sized.ridges.keel_model == "rubble"
    assert lowest_power(sized.required_overtorque) > 0.999
    assert lowest_power(0.98 * sized.required_overtorque) < 0.96


def test_the_required_overtorque_is_that_of_the_worse_keel_model(sized):
    def needed(*overrides):
        models = ("pressure", "rubble")
        return max(run("drive.overtorque=20", f"transit.keel_model={model}", *overrides).overtorque for model in models)

    needs = sized.ridges.needs
    assert sized.required_overtorque == pytest.approx(needed())
    assert needs.stronger_ice.overtorque == pytest.approx(needed("ice.strength=2.86 MPa"))
    assert needs.faster.overtorque == pytest.approx(needed("transit.entry_speed=9.9 kn"))
    assert needed(f"ice.strength={needs.limiting_strength} Pa") == pytest.approx(1.8, rel=3e-3)


def test_a_motor_at_the_stall_limit_passes_and_one_just_below_stalls(sized):
    for model, found in sized.ridges.keel_models.items():
        limits = (found.stall_overtorque, 0.995 * found.stall_overtorque)
        outcomes = [run(f"drive.overtorque={limit}", f"transit.keel_model={model}").outcome for limit in limits]
        assert outcomes == ["passed", "stalled"]
        assert found.outcome_at_stall_limit == "passed"
        assert sized.ridges.stall_overtorque >= found.stall_overtorque


def test_the_stall_search_takes_the_upper_edge_when_weaker_motors_are_beset_first():
    assert lowest_limit(lambda limit: 0.6 < limit < 1.2, 2.0) == pytest.approx(1.2, rel=1e-3)
    assert lowest_limit(lambda limit: limit < 3.0, 1.0) == pytest.approx(3.0, rel=1e-3)
    assert lowest_limit(lambda limit: True, 1.0) is None
    assert lowest_limit(lambda limit: False, 1.0) == LEAST_OVERTORQUE


def test_the_least_entry_speed_clears_the_ridge_and_a_lower_one_does_not(sized):
    least = sized.ridges.entry_speeds[0].least_entry_speed
    assert [run(f"transit.entry_speed={speed} m/s").outcome for speed in (least, least - 0.01)] == ["passed", "beset"]


def test_the_chart_has_beset_below_and_stalled_above_a_band_that_passes(sized):
    row = next(row for row in sized.chart.rows if (row.keel_model, row.keel_depth) == ("rubble", 12.0))
    assert [band.outcome for band in row.bands[:4]] == ["beset", "passed", "torque-limited", "stalled"]
    # The keel's toe stays where the case has it.
    middle = 40.0 + (12.0 - 5.0) / math.tan(math.radians(25))
    ridge = ("transit.keel_model=rubble", "ice.ridge.0.keel_depth=12 m", f"ice.ridge.0.position={middle} m")
    for band in row.bands:
        assert outcome(run(*ridge, f"transit.entry_speed={(band.lowest + band.highest) / 2} m/s")) == band.outcome


def test_the_chart_s_keel_has_the_flat_bottom_of_the_deepest_ridge(icebreaker_without, monkeypatch):
    monkeypatch.setattr("icemill.studies.sizing.chart._CHART_DEPTHS", 1)
    flat = ("ice.ridge.0.position=60 m", "ice.ridge.0.bottom_width=20 m", "ice.ridge.0.keel_depth=3 m")
    case = icebreaker_without(overrides=(*flat, "sizing.max_keel_depth=3 m", "transit.shaftline=rigid"))
    beset, passed = size_motor(case).chart.rows[0].bands[:2]
    outcomes = [run(*flat, f"transit.entry_speed={speed} m/s").outcome for speed in (beset.highest, passed.lowest)]
    assert outcomes == ["beset", "passed"]


def test_an_off_design_band_is_marked(sized):
    for band in sized.ridges.entry_speeds[0].bands[1:]:
        result = run(f"transit.entry_speed={(band.lowest + band.highest) / 2} m/s")
        assert (result.time_off_design > 0) == band.off_design
    assert band.off_design


def test_a_transit_in_level_ice_keeps_the_steady_speed(sized):
    level = sized.level_ice
    assert level.ship_speed[0] == pytest.approx(17 * KNOT, rel=1e-5)
    thickness, speed = level.thickness[15], level.ship_speed[15]
    result = run("ice.ridge=[]", f"ice.level_thickness={thickness} m", f"transit.entry_speed={speed} m/s")
    assert result.distance / result.duration == pytest.approx(speed, rel=1e-4)
    assert (level.state[15], level.state[-1]) == ("full power", "beset")


def test_a_weak_motor_is_torque_limited_in_level_ice():
    weak = ("ice.ridge=[]", "drive.overtorque=1.05")
    level = size_motor(icebreaker(weak)).level_ice
    result = run(*weak, f"ice.level_thickness={level.thickness[3]} m", f"transit.entry_speed={level.ship_speed[3]} m/s")
    assert (level.state[3], outcome(result)) == ("torque-limited", "torque-limited")
    assert result.min_propeller_speed == pytest.approx(level.propeller_speed[3], rel=1e-4)


def test_each_profile_has_the_figures_of_its_own_transit(sized):
    for profile, found in sized.profiles.items():
        result = run("transit.shaftline=elastic", f"propeller.profile={profile}")
        expected = (result.max_ice_torque, result.max_motor_torque, result.ridge_thrust, result.duration, result.q_peak)
        assert (found.ice_torque, found.motor_torque, found.ridge_thrust, found.duration, found.q_peak) == expected


def test_the_steering_torque_counts_the_blade_impacts_even_on_a_rigid_line(sized):
    assert sized.steering.torque == pytest.approx(run("transit.shaftline=elastic").max_impact_torque * 4 / (0.8 * 2.25))
    rigid = size_motor(icebreaker(("thruster.steering_arm=4 m", "transit.shaftline=rigid")), chart=False)
    # Four blades strike in touching half sines, whose crest is π/2 times their mean.
    assert rigid.steering.ice_torque == pytest.approx(run().max_ice_torque * math.pi / 2)


def test_a_designer_with_no_limit_or_entry_speed_gets_the_required_torque(icebreaker_without):
    result = size_motor(icebreaker_without("overtorque", "entry_speed", "speed ="), chart=False)
    expected = run("drive.overtorque=20", "transit.keel_model=rubble", "transit.entry_speed=10.2 kn")
    assert result.required_overtorque == pytest.approx(expected.overtorque)
    assert (result.overtorque_limit, result.ridges.needs.design.margin) == (None, None)
    defaults = {default.key: default.value for default in result.basis.defaults}
    assert defaults["sizing.speed"] == defaults["transit.entry_speed"] == pytest.approx(0.6 * 17 * KNOT)
    assert "transit.keel_factor" in defaults


def test_torque_control_is_sized_as_power_control(sized):
    result = size_motor(icebreaker(("drive.control=torque", "transit.shaftline=rigid")), chart=False)
    assert result.required_overtorque == pytest.approx(sized.required_overtorque)
    assert any("for power control" in warning for warning in result.warnings)


def test_a_ship_that_is_not_whole_gets_the_steady_figures_and_the_missing_keys(icebreaker_without, sized):
    result = size_motor(icebreaker_without("breadth"))
    assert (result.steady_overtorque, result.required_overtorque) == (sized.steady_overtorque, None)
    assert any("lacks ship.breadth" in warning for warning in result.warnings)


def test_a_beset_ship_is_said_and_makes_the_answer_a_lower_bound():
    result = size_motor(icebreaker(("ice.ridge.0.keel_depth=9 m", "transit.shaftline=rigid")), chart=False)
    assert result.ridges.keel_models["pressure"].outcome_at_stall_limit == "beset"
    assert any("ends beset" in warning for warning in result.warnings)
    assert result.specification.at_least
    assert "The need may be higher, as the transit ends beset" in str(result)
