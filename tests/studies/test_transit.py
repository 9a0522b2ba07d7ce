"""Whole transits under the paper method.

Figures marked "independent" are from a separate SciPy integration at a tolerance of 1e-9, in which the motor's
control read its own speed.
"""

import math

import numpy as np
import pytest

import icemill
from icemill.errors import CaseError, ComputationError

PAPER = ("transit.method=paper", "drive.damps_vibration=true")
RIGID = "transit.shaftline=rigid"
WEAK = (RIGID, "drive.overtorque=1.1", "ice.strength=3.2 MPa")


def transit(*settings, case="icebreaker", **options):
    return icemill.simulate_transit(icemill.load_case(case, (*PAPER, *settings)), **options)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("settings", "outcome", "independent"),
    [
        ((), "passed", {"duration": 61.1182, "min_propeller_speed": 9.98725, "q_peak": 1261890, "overtorque": 1.41907}),
        (("propeller.profile=sharp",), "passed", {"max_ice_torque": 498153, "q_peak": 1237470}),
        (
            (RIGID, "transit.keel_model=rubble", "ice.ridge.0.keel_depth=10 m"),
            "passed",
            {"duration": 55.9807, "min_ship_speed": 2.85113, "overtorque": 1.44746},
        ),
        ((RIGID, "ice.ridge.0.keel_depth=8 m"), "beset", {"duration": 15.0993, "distance": 48.7947}),
        (WEAK, "stalled", {"duration": 9.6966, "distance": 44.4411, "max_ice_torque": 1305620}),
    ],
)
def test_the_icebreaker_agrees_with_an_independent_integration(settings, outcome, independent):
    result = transit(*settings, histories=False)
    assert result.outcome == outcome
    assert {name: getattr(result, name) for name in independent} == pytest.approx(independent, rel=2e-3)


def test_histories_hold_the_reported_peaks_and_end_at_the_end():
    result = transit("ice.sheet_milling=0")
    seen = result.histories
    assert np.abs(seen.spring_torques["rotor shaft"]).max() == pytest.approx(result.springs["rotor shaft"].q_peak)
    assert seen.overtorque.max() == pytest.approx(result.overtorque)
    assert (seen.time[-1], seen.position[-1]) == pytest.approx((result.duration, 170 + 5 / math.tan(math.radians(25))))
    assert seen.power == pytest.approx(seen.motor_torque * seen.motor_speed)
    assert seen.spring_torques["rotor shaft"][0] == pytest.approx(seen.motor_torque[0])
    assert seen.forward_blade_force is None


def test_the_elastic_runs_mean_follows_the_rigid_run():
    rigid, elastic = transit(RIGID).histories, transit().histories
    turns = np.cumsum(elastic.propeller_speed * np.gradient(elastic.time)) // math.tau
    for turn in np.unique(turns)[1:-1]:
        during = turns == turn
        expected = np.interp(elastic.time[during], rigid.time, rigid.propeller_speed).mean()
        assert elastic.mean_speed[during].mean() == pytest.approx(expected, rel=5e-3)


def test_the_blade_force_is_the_formula_at_the_start():
    seen = transit(RIGID).histories
    attack = math.atan(0.944 / (0.9 * math.pi)) - math.atan(seen.ship_speed[0] / (0.45 * 4.5 * seen.mean_speed[0]))
    expected = (17.6 + 19.2 * math.exp(-0.17 * math.degrees(attack))) * 1.3 * 0.4 / (0.335 * 4.5) * 4.5**1.6 * 2.6
    assert seen.backward_blade_force[0] == pytest.approx(1e3 * expected)


def test_a_stall_says_where_the_drive_was_limited_and_the_blade_off_design():
    result = transit(*WEAK)
    seen = result.histories
    off_design = seen.angle_of_attack < 0
    assert result.min_propeller_speed == pytest.approx(0.05 * result.bollard_speed)
    assert result.time_off_design == pytest.approx(np.ptp(seen.time[off_design]), abs=2 * result.solver.step)
    assert warned(result, f"between {seen.position[off_design][0]:.1f} and 44.4 m")
    assert warned(result, "sat at its torque limit")
    assert result.time_at_limit > 1.0
    assert transit(RIGID).warnings == ()


def test_the_other_keel_model_is_the_run_that_choosing_it_gives():
    deep = "ice.ridge.0.keel_depth=8 m"
    other, chosen = transit(deep).other_keel_model, transit(deep, "transit.keel_model=rubble")
    assert (other.outcome, other.min_ship_speed) == ("passed", chosen.min_ship_speed)
    assert chosen.other_keel_model.outcome == "beset"


def test_a_measured_profile_of_the_same_shape_gives_the_same_run():
    foot = 5 / math.tan(math.radians(25))
    rows = [{"position": f"{40 + x} m", "depth": f"{depth} m"} for x, depth in ((-foot, 0), (0, 5), (foot, 0))]
    case = icemill.load_case("icebreaker", {"ice.ridge": None, "ice.profile": rows}).with_values(PAPER)
    assert icemill.simulate_transit(case).duration == pytest.approx(transit().duration, rel=1e-6)


def test_with_no_ice_the_ship_holds_its_open_water_speed():
    result = transit("ice.ridge=[]", "ice.level_thickness=0 m", "transit.entry_speed=17 kn", "drive.max_speed=300 rpm")
    assert result.duration == pytest.approx(5 * 130 / (17 * 1852 / 3600), rel=1e-6)
    assert (result.max_ice_torque, result.min_angle_of_attack, result.other_keel_model) == (0.0, None, None)


def test_a_ship_at_rest_gets_under_way_if_it_can():
    assert transit(RIGID, "transit.entry_speed=0 kn", "ice.ridge=[]").outcome == "passed"
    stuck = transit("transit.entry_speed=0 kn", "ice.level_thickness=2 m")
    assert (stuck.outcome, stuck.duration, stuck.ship_speed_drop) == ("beset", 0.0, 0.0)


def test_a_drive_too_weak_for_the_ice_at_the_start_is_stalled_there():
    result = transit("ice.level_thickness=2 m", "ice.strength=6 MPa")
    assert (result.outcome, result.duration) == ("stalled", 0.0)


def test_a_peak_in_thin_ice_is_said_to_be_outside_the_formula():
    assert warned(transit(RIGID, "ice.ridge=[]"), "thinner than 0.77 m")


def test_a_propeller_outside_the_ship_draws_a_warning():
    assert warned(transit(RIGID, "propeller.setback=200 m", histories=False), "outside the ship's 130 m")


def test_each_control_holds_what_it_is_named_for():
    gentle = (RIGID, "ice.consolidated_thickness=0.6 m", "transit.power=5 MW", "drive.response_time=0 s")
    power, torque, speed = (
        transit(*gentle, f"drive.control={name}").histories for name in ("power", "torque", "speed")
    )
    assert power.power == pytest.approx(5e6, rel=1e-6)
    assert torque.motor_torque == pytest.approx(power.motor_torque[0])
    assert speed.mean_speed[speed.time > 40].mean() == pytest.approx(power.mean_speed[0], rel=1e-3)
    assert np.ptp(power.mean_speed) > 0.03 * power.mean_speed[0]


def test_scattered_impacts_repeat_with_their_seed():
    peaks = [
        transit("transit.impact_scatter=0.3", f"transit.seed={seed}", histories=False).q_peak for seed in (1, 1, 2)
    ]
    assert peaks[0] == peaks[1] != peaks[2]


def test_scipy_can_be_chosen_and_agrees():
    short = (RIGID, "ice.ridge.0.keel_depth=8 m")
    ours, theirs = transit(*short), transit(*short, "transit.solver=scipy")
    assert "LSODA" in theirs.solver.method
    assert theirs.outcome == ours.outcome
    assert theirs.histories.ship_speed[-1] == pytest.approx(0.01)
    assert (theirs.duration, theirs.overtorque) == pytest.approx((ours.duration, ours.overtorque), rel=1e-3)


def test_a_diesel_fires_before_the_ship_moves():
    result = transit("transit.distance=3 m", case="two-stroke")
    seen = result.histories
    assert seen.position[0] == pytest.approx(0.0, abs=1e-2)
    assert seen.ship_speed[0] == pytest.approx(result.entry_speed, rel=1e-4)
    first_tenth = seen.time < 0.1
    assert all(np.ptp(torque[first_tenth]) > 0 for torque in seen.spring_torques.values())


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("transit.power=9 MW", r"transit\.power: found 9000 kW.*rated 8775 kW"),
        ("propeller.blades=7", r"propeller\.blades: .*3 to 6 blades.*rigid"),
        ("ice.ridge.0.position=-500 m", r"ice\.ridge: .*starts clear"),
        ("ship.open_water_speed=60 kn", r"ship\.open_water_speed: .*no thrust"),
    ],
)
def test_a_transit_that_cannot_be_run_names_the_key(setting, message):
    with pytest.raises(CaseError, match=message):
        transit(setting)


def test_running_out_of_time_is_no_result():
    with pytest.raises(ComputationError, match=r"still under way after transit\.max_duration, 20 s"):
        transit("transit.max_duration=20 s")


def test_a_ship_that_has_not_gathered_way_in_thirty_seconds_is_beset():
    """Its thrust of about 2 MN moves ten million tonnes at 0.2 mm/s², so it needs 50 s to reach 0.01 m/s."""
    result = transit(RIGID, "transit.entry_speed=0 kn", "ship.displacement=1e7 t", "ice.level_thickness=0 m")
    assert (result.outcome, result.duration) == ("beset", pytest.approx(30.0, abs=0.03))


def test_a_geared_shafts_stress_is_that_of_its_own_torque():
    masses = (
        '[{name="motor", inertia="900 kgm2"}, {name="pinion", inertia="1 kgm2"}, {name="screw", inertia="24 t*m^2"}]'
    )
    shaft = '[{name="shaft", from="motor", to="pinion", length="2 m", outer_diameter="200 mm"}]'
    gear = '[{from="pinion", to="screw", ratio=4}]'
    result = transit(f"shaftline={{mass={masses}, spring={shaft}, gear={gear}}}", "transit.distance=50 m")
    peaks = result.springs["shaft"]
    assert peaks.shear_stress == pytest.approx(peaks.q_peak / (math.pi * 0.2**3 / 16))
