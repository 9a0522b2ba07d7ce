"""Passages under the fleet method, against closed forms and against their equations integrated separately here."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import icemill
from icemill.models.four_quadrants import ANGLES, four_quadrant_loads, quadrants_of
from icemill.models.propeller import Propeller, b_series

KNOT, RPM = 1852 / 3600, math.tau / 60
POWER, INERTIA, MASS, PITCH = 8775e3, 36_600.0, 26.4e6, 0.944
POD = Propeller(4.5, 4, PITCH, b_series(4, 0.714, PITCH), 0.714)
OPEN = {"ice.ridge": None, "ice.level_thickness": "0 m", "transit.distance": "20 km"}
CONTROLLABLE = {"propeller.pitch_control": "controllable"}
DEEP = {"ice.ridge.0.keel_depth": "12 m", "ice.ridge.0.position": "90 m", "ice.ridge.0.bottom_width": "90 m"}
RAMMING = DEEP | {"transit.direction": "ahead", "transit.entry_speed": "4 kn", "transit.ramming.run_up": "120 m"}


def case_with(values):
    return icemill.load_case("icebreaker", {"transit.shaftline": "rigid"} | values)


def transit(values):
    return icemill.simulate_transit(case_with(values), other_keel_model=False)


def orders(*given):
    return {"transit.order": [{"time" if "s" in when else "position": when, "power": power} for when, power in given]}


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def water(speed, ship_speed, pitch=PITCH):
    return four_quadrant_loads(quadrants_of(POD, 0.15), 4.5, speed, ship_speed, pitch / PITCH)


FREE_SPEED = brentq(lambda speed: water(speed, 17 * KNOT)[1] * speed - POWER, 10, 30)
DRAG = 1.9 * water(FREE_SPEED, 17 * KNOT)[0] / (17 * KNOT) ** 2


@pytest.mark.parametrize(
    ("values", "outcome", "separate"),
    [
        ({"ice.ridge.0.keel_depth": "8 m", "transit.entry_speed": "4 kn"}, "passed", {"duration": 87.4472}),
        (DEEP | {"transit.direction": "ahead", "transit.entry_speed": "4 kn"}, "beset", {"distance": 56.4884}),
        (RAMMING, "passed", {"duration": 1159.02, "ridge_speed": 0.128247, "rams": 4}),
        (
            OPEN | orders(("10 s", -1)) | {"transit.entry_speed": "12 kn", "transit.duration": "200 s"},
            "ended",
            {"distance": 462.719, "final_ship_speed": -3.55398},
        ),
    ],
    ids=["flushed", "ahead", "ramming", "crash stop"],
)
def test_a_passage_agrees_with_an_independent_integration(values, outcome, separate):
    """The figures are from a SciPy program that shared no code with icemill."""
    result = transit(values)
    assert result.outcome == outcome
    assert {name: getattr(result, name) for name in separate} == pytest.approx(separate, rel=5e-3)


def test_in_a_heavy_keel_the_ship_creeps_at_the_flushing_speed():
    seen = transit(DEEP | {"ice.consolidated_thickness": "0.4 m", "transit.keel_factor": 50}).histories
    deep = np.searchsorted(seen.position, 130.0)
    jet = math.sqrt(math.pi * 4.5**2 * seen.thrust[deep] / (8 * 1025))
    assert seen.ship_speed[deep] == pytest.approx(0.25 * 2 * jet / (25 * 11.6), rel=0.01)
    assert seen.ship_speed[deep] < 2 * KNOT
    attack = math.degrees(seen.angle_of_attack[deep])
    full = 1e3 * (0.22515 + 30 * math.exp(-0.07 * attack)) * 1.05 * 0.4 / (0.335 * 4.5) * 4.5**2.6 * 0.3 * 2.6
    assert seen.ice_torque[deep] == pytest.approx(full * seen.ship_speed[deep] / (2 * KNOT), rel=1e-3)


def test_bow_first_only_the_bows_entrance_and_propellers_count():
    ahead = {"transit.direction": "ahead", "transit.entry_speed": "4 kn", "ice.ridge.0.keel_depth": "8 m"}
    with_bow, as_ship = (transit(ahead | {f"{table}.entrance_angle": "30 deg"}) for table in ("ship.bow", "ship"))
    assert with_bow.duration == as_ship.duration != transit(ahead).duration
    assert transit({"ship.bow.entrance_angle": "30 deg"}).duration == transit({}).duration
    assert transit(ahead | {"ship.bow_propellers": 1}).ridge_speed > transit(ahead).ridge_speed
    assert transit({"transit.direction": None, "propeller.setback": "125 m"}).scene.setback == 125.0


@pytest.mark.parametrize(
    "values",
    [{}, {"transit.method": "paper"}, CONTROLLABLE, {"drive.max_speed": "130 rpm"}, {"transit.direction": "ahead"}],
)
def test_a_calibrated_ship_settles_on_its_stated_capability(values):
    stated = {"ship.ice_capability": {"thickness": "1.2 m", "speed": "5 kn"}}
    result = transit(OPEN | stated | values | {"ice.level_thickness": "1.2 m", "transit.distance": "3 km"})
    assert result.final_ship_speed == pytest.approx(5 * KNOT, rel=1e-3)


def test_the_bow_may_have_a_capability_of_its_own_and_an_odd_one_draws_a_warning():
    stated = {"ship.ice_capability": {"thickness": "1.2 m", "speed": "5 kn"}, "transit.direction": "ahead"}
    result = transit(stated | {"ship.bow.ice_capability": {"thickness": "0.2 m", "speed": "2 kn"}})
    assert result.resistance_factor > 2.5
    assert warned(result, "ship.bow.ice_capability: 2 kn in 0.2 m of ice needs")


@pytest.mark.parametrize("values", [{}, {"drive.control": "torque"}, {"transit.shaftline": "elastic"}])
def test_the_drive_holds_its_highest_speed_with_the_torque_that_the_water_takes(values):
    result = transit(OPEN | values | {"propeller.nominal_speed": "150 rpm", "transit.duration": "1500 s"})
    seen, top = result.histories, 157.5 * RPM
    steady = brentq(lambda speed: 1.9 * water(top, speed)[0] - DRAG * speed**2, 1, 10)
    assert (seen.mean_speed.max(), result.final_ship_speed) == pytest.approx((top, steady), rel=1e-3)
    assert seen.motor_torque[-1] == pytest.approx(water(top, steady)[1], rel=1e-3)
    assert warned(result, "highest speed of 157.5 rpm")


def test_a_start_at_the_highest_speed_is_steady_and_the_limit_is_at_the_drives_own_shaft():
    result = icemill.simulate_transit(icemill.load_case("icebreaker", OPEN | {"drive.max_speed": "120 rpm"}))
    assert result.histories.mean_speed == pytest.approx(120 * RPM, rel=1e-3)
    assert result.springs["rotor shaft"].q_peak == pytest.approx(result.histories.motor_torque[0], rel=1e-3)
    line = {
        "mass": [{"name": "motor", "inertia": "1000 kg*m^2"}, {"name": "screw", "inertia": "24000 kg*m^2"}],
        "gear": [{"from": "motor", "to": "screw", "ratio": 3}],
    }
    assert transit({"shaftline": line, "drive.max_speed": "360 rpm"}).start_propeller_speed == pytest.approx(120 * RPM)


def test_torque_control_obeys_the_torque_curve():
    curve = [["0 rpm", "300 kN*m"], ["140 rpm", "560 kN*m"], ["200 rpm", "560 kN*m"]]
    seen = transit({"drive.torque_curve": curve, "drive.control": "torque", "drive.response_time": "0 s"}).histories
    on_curve = np.interp(seen.mean_speed / RPM, [0, 140], [300e3, 560e3])
    assert seen.motor_torque == pytest.approx(np.minimum(on_curve, seen.motor_torque[0]), rel=1e-3)
    assert seen.motor_torque.min() < 0.9 * seen.motor_torque[0]


def test_speed_control_astern_follows_the_propeller_law():
    values = {"drive.control": "speed", "transit.duration": "2500 s", "drive.reversal_time": "40 s"}
    result = transit(OPEN | values | orders(("5 s", "-50 %")))
    seen = result.histories
    astern = -result.start_propeller_speed * 0.5 ** (1 / 3)
    steady = brentq(lambda speed: 1.9 * water(astern, speed)[0] + DRAG * speed**2, -10, 0)
    assert (result.outcome, result.duration) == ("ended", pytest.approx(2500.0))
    assert (seen.mean_speed[-1], result.final_ship_speed) == pytest.approx((astern, steady), rel=1e-3)
    assert seen.power_setting == pytest.approx(np.interp(seen.time, [5, 35], [1, -0.5]), abs=2e-3)
    assert result.ship_speed_drop == 0.0


def controllable_pitch_by_hand(times, first_pitch):
    """Endless sheet ice, which is milled from 1 m on. The ship is too heavy to slow. The governor is 1e5 and 1.6 s."""
    ship_speed, set_speed = 7 * KNOT, 165 * RPM

    def rates(time, y):
        speed, torque, reset, ice, pitch = y
        available = min(POWER / speed, 1.8 * 607_204)
        demand = np.clip(reset + 1e5 * (set_speed - speed), 0, available)
        inflow = math.atan(ship_speed / (0.4 * 4.5 * speed))
        attack = max(math.degrees(math.atan(pitch / (0.8 * math.pi)) - inflow), 0)
        in_ice = ship_speed * time > 1.0
        target = in_ice * 1e3 * (0.22515 + 30 * math.exp(-0.07 * attack)) * 1.05 / (0.335 * 4.5) * 4.5**2.6 * 0.3 * 2.6
        over = np.clip((demand / available - 0.95) / 0.05, -1, 1)
        change = -0.05 * (over if over > 0 else over / 3)
        floor = 0.8 * math.pi * math.tan(math.radians(8) + inflow) if in_ice else 0.0
        change = min(max(change, min((floor - pitch) / 0.25, 0.05)), (PITCH - pitch) / 0.25)
        load = water(speed, ship_speed, pitch)[1] + ice
        return (torque - load) / INERTIA, (demand - torque) / 0.1, (demand - reset) / 1.6, (target - ice) / 0.5, change

    start = [set_speed, 0.95 * POWER / set_speed, 0.95 * POWER / set_speed, 0.0, first_pitch]
    return solve_ivp(rates, times[[0, -1]], start, t_eval=times, rtol=1e-7, max_step=0.05).y


def test_a_controllable_pitch_sheds_down_to_its_floor_as_a_separate_integration_does():
    keel = [["-4 m", "0 m"], ["-3.999 m", "1 m"], ["2000 m", "1 m"]]
    values = {
        "ice.profile": keel,
        "ice.level_thickness": "0 m",
        "ship.displacement": "1e9 t",
        "transit.duration": "30 s",
    }
    values |= {"transit.entry_speed": "7 kn", "drive.governor_gain": "1e5 N*m*s/rad", "drive.integral_time": "1.6 s"}
    seen = transit(CONTROLLABLE | values).histories
    first = brentq(lambda pitch: water(165 * RPM, 7 * KNOT, pitch)[1] - 0.95 * POWER / (165 * RPM), 0.5, PITCH)
    speed, torque, _, _, pitch = controllable_pitch_by_hand(seen.time, first)
    assert seen.mean_speed == pytest.approx(speed, rel=4e-3)
    assert seen.pitch_ratio == pytest.approx(pitch, rel=4e-3)
    assert seen.motor_torque == pytest.approx(torque, rel=0.01)
    assert math.degrees(seen.angle_of_attack[-1]) == pytest.approx(8.0, abs=0.01)


def test_a_controllable_pitch_reverses_the_ship_at_the_combinators_speed():
    combinator = [["0 kW", "100 rpm"], ["8775 kW", "160 rpm"]]
    values = {"propeller.combinator": combinator, "transit.duration": "3000 s"} | orders(("5 s", "-25 %"))
    result = transit(OPEN | CONTROLLABLE | values)
    steady = brentq(lambda speed: 1.9 * water(115 * RPM, speed, -PITCH / 2)[0] + DRAG * speed**2, -10, 0)
    assert (result.histories.mean_speed[-1], result.final_ship_speed) == pytest.approx((115 * RPM, steady), rel=1e-3)
    assert transit(CONTROLLABLE | {"transit.method": "paper"}).duration == transit({"transit.method": "paper"}).duration


def test_ice_holds_a_stopped_ship_and_the_tests_apply_again_under_way():
    stop_and_go = orders(("10 m", 0), ("300 s", 1)) | {"ice.level_thickness": "1 m", "transit.entry_speed": "3 kn"}
    result = transit(stop_and_go | {"ice.ridge.0.position": "300 m"})
    seen = result.histories
    assert seen.power_setting[seen.position < 10.0] == pytest.approx(1.0)
    assert np.abs(seen.ship_speed[(seen.time > 200) & (seen.time < 300)]).max() < 1e-6
    assert result.outcome == "passed"
    weak = {"ice.ridge.0.position": "300 m", "drive.overtorque": 1.0, "ice.strength": "9 MPa", "ice.feed_speed": "0 kn"}
    assert transit(stop_and_go | weak).outcome == "stalled"
    assert transit(stop_and_go | orders(("10 m", 0), ("300 s", "2 %"))).outcome == "beset"


def test_the_channel_has_a_share_of_the_resistance_and_no_milling():
    values = {"transit.method": "paper", "ice.ridge": None, "transit.duration": "260 s", "transit.entry_speed": "3 kn"}
    result = transit(values | orders(("1 s", -1), ("100 s", 1)) | {"transit.channel_factor": 0.2})
    seen = result.histories
    unbroken = seen.position >= np.maximum.accumulate(seen.position)
    line = np.polyfit(seen.ship_speed[unbroken], seen.layer_resistance[unbroken], 1)
    backing, returning = seen.ship_speed < -0.1, ~unbroken & (seen.ship_speed > 0.1)
    for part, sense in ((backing, -1), (returning, 1)):
        expected = sense * 0.2 * np.polyval(line, np.abs(seen.ship_speed[part]))
        assert part.any()
        assert seen.layer_resistance[part] == pytest.approx(expected, rel=5e-3)
    assert np.abs(seen.ice_torque[returning]).max() < 1.0 < seen.ice_torque[-1]
    assert warned(result, "backed in ice")


def test_ramming_keeps_to_its_run_up_its_speed_and_its_count():
    result = transit(RAMMING | {"transit.ramming.speed": "5 kn", "transit.ramming.most": 2})
    seen = result.histories
    behind = np.maximum.accumulate(seen.position) - seen.position
    ordered_ahead = np.flatnonzero((seen.power_setting[:-1] == -1.0) & (seen.power_setting[1:] > -1.0))
    strikes = np.flatnonzero((behind[:-1] > 0.0) & (behind[1:] == 0.0))
    assert (result.outcome, result.rams, result.ridge_speed) == ("beset", 2, None)
    assert behind[ordered_ahead] == pytest.approx([120.0] * 2, abs=0.2)
    assert seen.ship_speed[strikes] == pytest.approx([5 * KNOT] * 2, rel=0.025)
    hopeless = transit(RAMMING | {"transit.keel_factor": 3000, "transit.channel_factor": 0})
    assert hopeless.outcome == "beset"
    assert 1 <= hopeless.rams < 20
    held_fast = transit(RAMMING | {"transit.keel_factor": 3000})
    assert (held_fast.outcome, held_fast.rams) == ("beset", 0)


def test_scipy_agrees_through_a_reversal_in_ice():
    values = orders(("30 m", -1), ("50 s", 1)) | {"transit.duration": "80 s", "transit.entry_speed": "4 kn"}
    ours, theirs = transit(values), transit(values | {"transit.solver": "scipy"})
    for name in ("distance", "final_ship_speed", "max_ice_torque", "min_ship_speed"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=3e-3), name


def test_an_order_by_hand_is_the_same_as_one_in_the_case():
    values = OPEN | {"transit.duration": "100 s", "transit.shaftline": "elastic"}
    run = icemill.Simulation(case_with(values))
    run.step(10.0)
    run.order(power="-100 %")
    run.step(1000.0)
    by_hand, in_case = run.result(), transit(values | orders(("10 s", -1)))
    for name in ("duration", "distance", "final_ship_speed", "min_propeller_speed"):
        assert getattr(by_hand, name) == pytest.approx(getattr(in_case, name), rel=1e-3), name
    assert by_hand.histories.power_setting[-1] == -1.0
    assert warned(by_hand, "Orders were given by hand")
    with pytest.raises(icemill.InputError, match="from −1 to 1"):
        icemill.Simulation(case_with({})).order(power=50)


def test_blade_impacts_are_periodic_from_the_start():
    values = OPEN | {"transit.method": "paper", "ice.level_thickness": "1 m", "ship.displacement": "1e9 t"}
    seen = transit(values | {"transit.shaftline": "elastic", "transit.duration": "12 s"}).histories
    torque = seen.spring_torques["propeller shaft"]
    assert np.ptp(torque[seen.time < 1.0]) == pytest.approx(np.ptp(torque[seen.time > 11.0]), rel=3e-3)


def test_a_users_four_quadrant_table_is_used_all_round():
    table, some = quadrants_of(POD), slice(0, len(ANGLES) - 1, 8)
    rows = [
        [f"{beta} rad", 1.1 * ct, cq]
        for beta, ct, cq in zip(ANGLES[some], table.thrust[some], table.torque[some], strict=True)
    ]
    stop = OPEN | orders(("10 s", -1)) | {"transit.duration": "200 s"}
    own, scaled = transit(stop | {"propeller.four_quadrant": rows}), transit(stop | {"propeller.thrust_factor": 1.1})
    assert (own.distance, own.final_ship_speed) == pytest.approx((scaled.distance, scaled.final_ship_speed), rel=3e-3)
    assert warned(transit(stop | {"propeller.ducted": True}), "curves of an open one stood in")
    with pytest.raises(icemill.CaseError, match=r"propeller\.four_quadrant: .*once round the circle"):
        transit({"propeller.four_quadrant": rows[:60]})


def test_a_diesel_says_that_it_left_its_range_and_ran_in_a_barred_one():
    values = {"transit.shaftline": "rigid", "transit.duration": "60 s"} | OPEN | orders(("1 s", -1))
    values |= {"components.barred_range": [{"lowest_speed": "55 rpm", "highest_speed": "67 rpm"}]}
    result = icemill.simulate_transit(icemill.load_case("two-stroke", values))
    assert warned(result, "left its operating range: the propeller reversed")
    assert warned(result, "barred speed range of 55.0 to 67.0 rpm")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (orders(("20 s", 1), ("10 s", 1)), r"transit\.order\.1\.time: found 10 s.*in the sequence"),
        (orders(("20 m", 1), ("5 s", 0.5), ("10 m", 1)), r"transit\.order\.2\.position: found 10 m.*in the sequence"),
        ({"transit.order": [{"power": 1}]}, r"transit\.order\.0\.time: missing; give the order a time"),
        ({"transit.order": [{"power": 1, "time": "1 s", "position": "1 m"}]}, r"order\.0\.position: .*keep one"),
        (orders(("1 s", "-150 %")), r"transit\.order\.0\.power: "),
        (orders(("1 s", -1)), r"transit\.order\.0\.power: .*never end\. Give transit\.duration"),
        (orders(("1 s", 0), ("500 m", 1)), r"transit\.order\.0\.power: .*never end"),
        (orders(("1 s", -1), ("5 km", 1)), r"transit\.order\.1\.position: .*never"),
        ({"ship.ice_capability": {"thickness": "1 m", "speed": "18 kn"}}, r"ship\.ice_capability: .*cannot make 18 kn"),
        ({"ship.ice_capability": {"thickness": "1 m"}}, r"ship\.ice_capability\.speed: missing"),
        ({"ship.bow_propellers": 3}, r"ship\.bow_propellers: found 3"),
        ({"ship.bow.entrance_length": "100 m"}, r"ship\.bow\.entrance_length: .*must fit"),
        ({"drive.max_speed": "2 rpm"}, r"drive\.max_speed: .*own shaft"),
    ],
)
def test_a_passage_that_cannot_be_names_the_key_and_the_remedy(values, message):
    with pytest.raises(icemill.CaseError, match=message):
        transit(values)


def test_the_spike_of_a_reversal_is_noted_and_is_no_warning():
    result = transit(OPEN | orders(("10 s", -1)) | {"transit.duration": "60 s"})
    assert result.overtorque == pytest.approx(np.abs(result.histories.overtorque).max())
    assert result.time_at_limit > 0.0
    assert result.warnings == ()
    assert "not sized by that peak" in result.notes[0]


def test_a_controllable_pitch_regains_its_set_speed_after_a_start_in_a_keel():
    result = transit(CONTROLLABLE | {"ice.ridge.0.position": "-5 m", "transit.entry_speed": "6 kn"})
    assert result.start_propeller_speed < 140 * RPM
    assert result.histories.mean_speed[-1] == pytest.approx(165 * RPM, rel=5e-3)
    capped = {"propeller.combinator": [["0 kW", "100 rpm"], ["8775 kW", "160 rpm"]], "drive.max_speed": "140 rpm"}
    result = transit(OPEN | CONTROLLABLE | capped | orders(("50 s", 0.5)) | {"transit.duration": "200 s"})
    assert result.histories.mean_speed[[0, -1]] == pytest.approx(np.array([140, 130]) * RPM, rel=5e-3)


def test_a_ship_that_backs_meets_a_keel_far_behind_its_start():
    values = orders(("0 s", -1)) | {
        "transit.duration": "400 s",
        "transit.entry_speed": "0 kn",
        "transit.distance": "1 km",
    }
    seen = transit(values | {"ice.ridge.0.position": "-500 m"}).histories
    in_keel = seen.position[seen.keel_resistance != 0.0]
    assert seen.position[-1] < -800.0
    assert -511.0 < in_keel.min() < in_keel.max() < -390.0


def test_an_empty_ramming_table_is_kept_and_ramming_can_be_turned_off():
    case = case_with(RAMMING | {"transit.ramming.run_up": None}).with_values({"transit.ramming": {}})
    again = icemill.Case.from_resolved(case.resolved())
    assert icemill.simulate_transit(again, other_keel_model=False).rams > 0
    assert case.fingerprint() != case.with_values({"transit.ramming": None}).fingerprint()
    assert transit(RAMMING | {"transit.ramming.allowed": False}).outcome == "beset"


def test_an_order_that_is_overdue_or_never_given_draws_a_warning():
    assert warned(transit(orders(("100 m", -1), ("5 s", 1))), "transit.order.1 was already due")
    assert warned(transit(orders(("5 s", 0.9), ("5 km", 0.5))), "ended before transit.order.1 was due")


def test_a_take_off_does_not_drive_a_stopped_shaft():
    values = {"shaftline.mass.1.power_take_off": "500 kW", "transit.duration": "1500 s", "transit.entry_speed": "1 kn"}
    seen = transit(OPEN | values | orders(("1 s", 0))).histories
    assert 0.0 <= seen.mean_speed[-1] < 0.1
    assert seen.ship_speed.min() > 0.0


def test_easing_for_a_slow_ram_is_no_stall():
    assert transit(RAMMING | {"transit.ramming.speed": "0.5 kn", "transit.ramming.most": 1}).outcome == "beset"


def test_ice_holds_a_reversing_shaft_without_chatter():
    wide = {"ice.ridge.0.bottom_width": "150 m", "ice.ridge.0.position": "110 m", "transit.duration": "30 s"}
    run = icemill.Simulation(case_with(wide))
    run.step(6.5)
    run.order(power=-1)
    run.step(100.0)
    for seen in transit(wide | orders(("6.5 s", -1))).histories, run.result().histories:
        assert np.abs(np.diff(seen.ice_torque[seen.time > 20.0], 2)).max() < 1e-3 * np.abs(seen.ice_torque).max()


def test_level_ice_in_a_survey_is_no_keel():
    rows = [[f"{x} m", f"{depth} m"] for x, depth in ((0, 0.4), (300, 0.4), (320, 5), (340, 0.4), (800, 0.4))]
    result = transit({"ice.profile": rows})
    entered, left = np.interp([300.0, 340.0], result.histories.position, result.histories.time)
    assert result.ridge_speed == pytest.approx(40.0 / (left - entered), rel=5e-3)
