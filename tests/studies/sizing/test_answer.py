"""The one answer, and passages in sizing. Each figure is tried out as an ordinary transit, or has a closed form."""

import math

import numpy as np
import pytest

from icemill import load_case, simulate_transit, size_motor

KNOT = 1852 / 3600
NO_LIMIT = "drive.overtorque=20"


def sized(*overrides, name="icebreaker", chart=False, **options):
    return size_motor(load_case(name, ("transit.shaftline=rigid", *overrides)), chart=chart, **options)


def run(*overrides, name="icebreaker"):
    return simulate_transit(load_case(name, ("transit.shaftline=rigid", *overrides)), other_keel_model=False)


def test_the_greater_need_governs_and_gives_the_margin():
    steady, ridges = sized(), sized("sizing.speed=2 kn")
    assert (steady.specification.governing, ridges.specification.governing) == ("steady milling", "ridges")
    assert steady.specification.overtorque == steady.steady_overtorque > steady.required_overtorque
    assert ridges.specification.overtorque == pytest.approx(run(NO_LIMIT).overtorque)
    for answer in (steady.to_json(), ridges.to_json()):
        assert answer["margin"] == pytest.approx(1.8 / answer["specified_overtorque"] - 1)


def test_an_off_design_speed_gives_way_to_the_last_that_holds():
    result = sized("ice.ridge=[]", "sizing.speed=14 kn")
    last = sized("ice.ridge=[]", f"sizing.speed={result.speed_limit.off_design_speed} m/s")
    assert result.specification.overtorque == pytest.approx(last.steady_overtorque)
    assert result.steady.design.off_design
    assert (result.specification.at_least, last.specification.at_least) == (True, False)


def test_the_peak_is_where_the_transit_has_it():
    peak, histories = sized().ridges.needs.design.peak, run(NO_LIMIT).histories
    at = histories.motor_torque.argmax()
    assert (peak.time, peak.position) == pytest.approx((histories.time[at], histories.position[at]))
    assert peak.ice == "keel"


def test_a_peak_from_the_level_ice_at_the_start_is_called_so():
    thick = ("ice.sheet_milling=1", "ice.level_thickness=2 m", "ice.ridge.0.position=60 m", "sizing.speed=1 kn")
    result = sized(*thick, "transit.entry_speed=7 kn")
    peak = result.ridges.needs.design.peak
    assert (peak.time, peak.ice) == (0.0, "level ice")
    assert peak.keel_overtorque < result.required_overtorque
    assert "its peak at the start, with the propeller in level ice" in str(result)


def test_profiles_are_not_compared_on_a_run_that_ended_at_once():
    result = sized("ice.sheet_milling=1", "ice.level_thickness=2 m", "drive.overtorque=1.3")
    assert (result.profiles["blunt"].duration, result.to_json()["profiles"]["blunt"]["met_ice"]) == (0.0, False)
    assert "sharp against blunt" not in str(result)
    assert "the blunt one ends stalled" in str(result)
    assert result.duty is None


def test_the_duty_is_that_of_the_transit_s_torque():
    duty, histories = sized("drive.continuous_torque=650 kN*m").duty, run().histories
    time = np.linspace(0.0, histories.time[-1], 100_001)
    torque = np.interp(time, histories.time, histories.motor_torque)
    assert duty.rms_torque == pytest.approx(np.sqrt(np.mean(torque**2)), rel=1e-4)
    assert duty.time_above_rated == pytest.approx(np.mean(torque > 650e3) * time[-1], abs=0.06)
    assert 0.0 < duty.time_above_rated < duty.duration / 2
    assert duty.within_rating is None


@pytest.mark.parametrize(("rated", "time", "within"), [(650, 2, False), (650, 30, True), (300, 3600, True)])
def test_the_duty_is_judged_against_the_overload_time(rated, time, within):
    result = sized(f"drive.continuous_torque={rated} kN*m", f"drive.overload_time={time} s")
    assert result.duty.within_rating is within
    assert ("The passage is beyond drive.overload_time" in str(result)) is not within


def test_an_rms_torque_above_the_rated_one_fails_a_passage_longer_than_the_overload_time():
    rated = 0.999 * sized().duty.rms_torque / 1.001
    duty = sized(f"drive.continuous_torque={rated} N*m", "drive.overload_time=30 s").duty
    assert duty.time_above_rated < 30.0 < duty.duration
    assert duty.within_rating is False


def test_the_rated_torque_is_by_default_that_of_rated_power_at_nominal_speed():
    assert sized().duty.rated_torque == pytest.approx(8775e3 / (165 * math.tau / 60))


def test_the_pressure_model_governs_only_if_the_case_chose_it(monkeypatch):
    monkeypatch.setattr("icemill.studies.sizing.chart._CHART_DEPTHS", 1)
    deep = ("ice.ridge.0.keel_depth=9 m", "transit.flushing=0", "sizing.max_keel_depth=9 m")
    usual, chosen = sized(*deep, chart=True), sized(*deep, "transit.keel_model=pressure", chart=True)
    assert usual.to_json()["ridges"]["keel_models"]["pressure"]["outcome"] == "beset"
    assert "pressure" not in str(usual)
    assert (usual.specification.at_least, chosen.specification.at_least) == (False, True)
    assert [[row.keel_model for row in one.chart.rows] for one in (usual, chosen)] == [
        ["rubble"],
        ["pressure", "rubble"],
    ]


def test_the_chart_has_the_time_in_the_keel(monkeypatch):
    monkeypatch.setattr("icemill.studies.sizing.chart._CHART_DEPTHS", 1)
    band = next(
        one for one in sized("sizing.max_keel_depth=5 m", chart=True).chart.rows[0].bands if one.outcome == "passed"
    )
    times = [run(f"transit.entry_speed={speed} m/s").time_in_keel for speed in (band.lowest, band.highest)]
    assert [band.longest_time_in_keel, band.shortest_time_in_keel] == pytest.approx(times, rel=0.01)


def test_level_ice_goes_through_each_end_s_stated_capability_and_a_transit_keeps_its_speed(monkeypatch):
    monkeypatch.setattr("icemill.studies.sizing.level_ice._POINTS", 31)
    astern = 'ship.ice_capability={thickness="1.6 m", speed="3 kn"}'
    ahead = 'ship.bow.ice_capability={thickness="1.2 m", speed="4 kn"}'
    ship = ("ice.ridge=[]", astern, ahead, "ship.bow.entrance_angle=30 deg")
    for curve, (thickness, speed) in zip(sized(*ship).level_ice_curves, [(1.6, 3.0), (1.2, 4.0)], strict=True):
        assert np.interp(thickness, curve.thickness, curve.ship_speed) / KNOT == pytest.approx(speed, rel=5e-3)
        ice, entry = f"ice.level_thickness={curve.thickness[15]} m", f"transit.entry_speed={curve.ship_speed[15]} m/s"
        transit = run(*ship, f"transit.direction={curve.direction}", ice, entry)
        assert transit.final_ship_speed == pytest.approx(curve.ship_speed[15], rel=1e-4)


def test_in_thin_ice_the_highest_shaft_speed_holds_the_ship_back():
    level = sized("ice.ridge=[]").level_ice
    assert (level.state[0], level.propeller_speed[0]) == ("speed-limited", pytest.approx(1.05 * 165 * math.tau / 60))


def test_the_end_of_the_search_is_not_called_a_stall_limit():
    text = str(sized("ice.keel_milling=0"))
    assert "No limit down to 0.1 stalls the propeller." in text
    assert "avoids a stall" not in text


def test_the_torque_of_an_ordered_reversal_is_no_need_of_the_ice():
    orders = ('transit.order=[{time="15 s", power=-1}]', "transit.duration=40 s")
    result, reversing = sized(*orders), run(*orders, "drive.overtorque=6")
    assert reversing.overtorque > 1.5 * result.required_overtorque
    assert result.required_overtorque == pytest.approx(run(NO_LIMIT).overtorque, rel=2e-3)
    assert result.ridges.needs.design.margin == pytest.approx(1.8 / result.required_overtorque - 1)
    assert not any("With no torque limit" in one and "sat at" in one for one in result.warnings)


@pytest.mark.slow
def test_ramming_is_sized_and_its_reversals_mark_no_band():
    result, transit = sized(name="ramming"), run(name="ramming")
    assert (result.ridges.rams, result.ridges.ridge_speed) == (transit.rams, transit.ridge_speed)
    assert transit.rams > 0
    assert result.ridges.entry_speeds[-1].bands[0].outcome == "passed"


def test_a_controllable_pitch_that_can_shed_its_load_needs_the_load_controller_s_share():
    thin = ("ice.ridge=[]", "ice.consolidated_thickness=0.3 m", "sizing.speed=1 kn")
    need = sized(*thin, name="controllable-pitch").specification.conditions["steady milling under pitch control"]
    case = load_case("controllable-pitch")
    assert need.torque == pytest.approx(0.95 * case.drive.power / case.propeller.nominal_speed)


def test_each_end_of_what_the_answers_rest_on_is_the_answer_of_that_case():
    found = sized(name="tanker", rests_on=True).rests_on
    for quantity in ("specified_overtorque", "stall_overtorque", "ridge_speed"):
        one = next(one for one in found if one.quantity == quantity)
        answer = sized(f"{one.key}={one.low} {one.key_unit}".removesuffix(" 1"), name="tanker").to_json()
        assert one.at_low == pytest.approx(answer.get(quantity) or answer["ridges"][quantity], rel=5e-3)
    assert ("stall_overtorque", "ice.build_up_time") in {(one.quantity, one.key) for one in found}
