"""Steady milling, against the published formulas written out again here and solved on a fine grid."""

import math

import numpy as np
import pytest

from icemill.cases.load import load_case
from icemill.errors import CaseError
from icemill.studies.sizing import size_motor

KNOT = 1852 / 3600
POWER, DIAMETER = 10e6, 5.0
BOLLARD_SPEED = math.tau * (POWER / (math.tau * 1025 * DIAMETER**5 * 0.06)) ** (1 / 3)
SPEEDS = np.linspace(0.5, 20.0, 200_001)


def attack(ship_speed, speed):
    return np.degrees(np.arctan(1 / (0.8 * np.pi)) - np.arctan(ship_speed / (0.4 * DIAMETER * speed)))


def load(ship_speed, speed, strength=2.5, contact=1.05, wake=0.0):
    n = speed / math.tau
    water = 1025 * n**2 * DIAMETER**5 * (0.06 - 0.05 * ship_speed * (1 - wake) / (n * DIAMETER))
    shape = 0.22515 + 30 * np.exp(-0.07 * np.maximum(attack(ship_speed, speed), 0))
    return water + 1e3 * shape * contact * DIAMETER**2.6 * math.sqrt(0.1) * strength


def overtorque(ship_speed, **conditions):
    return BOLLARD_SPEED / SPEEDS[SPEEDS * load(ship_speed, SPEEDS, **conditions) <= POWER].max()


@pytest.mark.parametrize(
    ("overrides", "conditions"),
    [
        ((), {}),
        (("sizing.contact=sheet",), {"contact": 1.3}),
        (("ice.fresh_water=true",), {"strength": 3.125}),
        (("propeller.profile=sharp",), {"strength": 2.0}),
        (("ship.wake_fraction=0.3",), {"wake": 0.3}),
    ],
)
def test_steady_overtorque_is_the_highest_balance(pod, overrides, conditions):
    result = size_motor(pod(*overrides))
    assert result.steady_overtorque == pytest.approx(overtorque(3.0, **conditions), rel=1e-4)
    assert sum(curve.is_case for curve in result.curves) == 1


def test_a_case_with_no_limit_or_ship_gets_the_steady_need_and_how_it_grows(pod):
    result = size_motor(pod())
    assert result.steady.design.torque == pytest.approx(overtorque(3.0) * POWER / BOLLARD_SPEED, rel=1e-4)
    assert result.steady.stronger_ice.overtorque == pytest.approx(overtorque(3.0, strength=2.75), rel=1e-4)
    assert result.steady.faster.overtorque == pytest.approx(overtorque(3.3), rel=1e-4)
    assert (result.permissible_speed, result.steady.design.margin, result.required_overtorque) == (None, None, None)


def test_the_motor_reaches_its_limit_at_the_permissible_speed_and_the_limiting_strength(pod):
    result = size_motor(pod("drive.overtorque=1.5"))
    assert overtorque(result.permissible_speed) == pytest.approx(1.5, rel=1e-4)
    assert overtorque(3.0, strength=result.steady.limiting_strength / 1e6) == pytest.approx(1.5, rel=1e-3)
    assert result.steady.design.margin == pytest.approx(1.5 / overtorque(3.0) - 1, rel=1e-3)
    assert not result.speed_limit.at_fold


def test_a_motor_at_its_limit_at_rest_permits_no_speed(pod):
    assert size_motor(pod(f"drive.overtorque={0.99 * overtorque(0.0)}")).permissible_speed == 0.0


def test_a_limit_inside_the_jump_is_reached_at_the_fold(pod):
    result = size_motor(pod("ice.strength=3 MPa", "drive.overtorque=2.3"))
    speed = result.permissible_speed
    assert result.speed_limit.at_fold
    assert overtorque(speed - 1e-3, strength=3.0) < 2.2 < 2.4 < overtorque(speed + 1e-3, strength=3.0)


def test_off_design_is_never_permissible_though_the_overtorque_is_below_the_limit(pod):
    result = size_motor(pod("drive.overtorque=3", "sizing.speed=8 m/s"))
    start = result.speed_limit.off_design_speed
    angles = [attack(speed, BOLLARD_SPEED / overtorque(speed)) for speed in (start - 1e-3, start + 1e-3)]
    assert angles[0] > 0 > angles[1]
    assert result.steady_overtorque < 3
    assert result.steady.design.off_design
    assert (result.permissible_speed, result.steady.design.margin) == (None, None)
    assert any("no basis for a motor" in warning for warning in result.warnings)


def test_a_torque_curve_that_sags_sets_the_speed_where_it_leaves_constant_power(pod):
    # 10 MW from 10 rad/s up, in chords. Below that it falls away, though it is far higher at standstill.
    points = [(0, 3e6), (9.99, 0.5e6), *((speed, POWER / speed) for speed in (10, 11, 12, 13, 14, 16))]
    curve = ", ".join(f'["{speed} rad/s", "{torque} N*m"]' for speed, torque in points)
    result = size_motor(pod(f"drive.torque_curve=[{curve}]"))
    assert BOLLARD_SPEED / overtorque(result.permissible_speed) == pytest.approx(10.0, rel=1e-3)


def test_a_geared_motor_with_a_take_off_gets_the_torque_at_its_own_shaft(pod):
    masses = '{name="motor", inertia="100 kg*m^2", power_take_off="500 kW"}, {name="propeller", inertia="40000 kg*m^2"}'
    result = size_motor(
        pod(
            f"shaftline.mass=[{masses}]",
            'shaftline.gear=[{from="motor", to="propeller", ratio=5}]',
            "propeller.nominal_speed=12.5 rad/s",
            "drive.torque_limit=250 kN*m",
        )
    )
    take_off = 500e3 / 12.5
    torque = POWER / SPEEDS[SPEEDS * (load(3.0, SPEEDS) + take_off) <= POWER].max()
    assert result.steady.design.motor_torques == {"drive": pytest.approx(torque / 5, rel=1e-4)}
    assert result.steady.design.margin == pytest.approx(5 * 250e3 / torque - 1, rel=1e-3)


def test_two_motors_share_the_torque_as_they_share_the_power(pod):
    result = size_motor(pod("drive.power=7.5 MW", "second_drive.power=2.5 MW"))
    torque = overtorque(3.0) * POWER / BOLLARD_SPEED
    shares = {"drive": 0.75 * torque, "second_drive": 0.25 * torque}
    assert result.steady.design.motor_torques == pytest.approx(shares, rel=1e-4)


@pytest.mark.parametrize("own_ice", ["ice.fresh_water=false", "ice.fresh_water=true"])
def test_design_curves_follow_the_formula_for_each_profile_and_ice(pod, own_ice):
    curves = {(curve.profile, curve.ice): curve for curve in size_motor(pod("propeller.profile=0.9", own_ice)).curves}
    assert len(curves) == 6
    for name, factor in {("blunt", "fresh"): 1.25, ("sharp", "sea"): 0.8, ("given", "sea"): 0.9}.items():
        curve = curves[name]
        assert curve.overtorque[2] == pytest.approx(overtorque(curve.ship_speed[2], strength=2.5 * factor), rel=1e-4)
        # The curve ends at J = P/D, where the angle of attack is zero.
        assert curve.torque_coefficient[-1] == pytest.approx(1e-3 * factor * 30.22515 * 1.05 * math.sqrt(0.1))


def test_the_published_pod_study():
    """Andryushin, Hänninen and Heideman (2013): 1.7 to 1.8 at 9 kn, which is fitted, and about 4 kn in fresh ice."""
    steady_only = ("ice.ridge=[]",)
    assert 1.7 < size_motor(load_case("tanker", steady_only)).steady_overtorque < 1.8
    fresh = load_case("tanker", (*steady_only, "ice.fresh_water=true", "sizing.contact=sheet"))
    assert size_motor(fresh).permissible_speed / KNOT == pytest.approx(4.0, abs=0.75)


def test_every_missing_key_is_named(tmp_path):
    path = tmp_path / "bare.toml"
    path.write_text('format = 1\n[drive]\npower = "5 MW"\n')
    with pytest.raises(CaseError) as raised:
        size_motor(load_case(path))
    for key in ("propeller.blade_thickness", "ice.consolidated_thickness", "sizing.speed", "ship.open_water_speed"):
        assert key in str(raised.value)


def test_an_off_design_default_speed_is_kept_and_the_warning_gives_the_last_need_that_holds(icebreaker_without):
    """The overtorque of 2.046 at 0.6 of 17 kn was worked out separately."""
    result = size_motor(icebreaker_without("speed =", overrides=["ice.ridge=[]"]))
    assert result.steady_overtorque == pytest.approx(2.04623, rel=1e-4)
    last = f"sizing.speed={result.speed_limit.off_design_speed} m/s"
    at_last = size_motor(icebreaker_without(overrides=["ice.ridge=[]", last]))
    assert not at_last.steady.design.off_design
    (warning,) = result.warnings
    assert f"which needs an overtorque of {at_last.steady_overtorque:.3f}" in warning
