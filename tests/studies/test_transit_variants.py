"""Variants of the icebreaker under the paper method, against a separate Runge-Kutta integration.

That program shared no code with icemill, took steps of at most 2 ms, and summed the keel integrals every 4 mm.
"""

from unittest.mock import ANY

import pytest

import icemill


def ridges(*shapes):
    units = {"position": "m", "keel_depth": "m", "keel_angle": "deg", "bottom_width": "m"}
    return [{key: f"{value} {units[key]}" for key, value in zip(units, shape, strict=True)} for shape in shapes]


FIGURES = ("duration", "min_propeller_speed", "overtorque", "max_ice_torque", "q_peak")
VARIANTS = {
    "three blades": (
        {"propeller.blades": 3, "propeller.area_ratio": 0.55},
        ("passed", 61.754, 9.8692, 1.4453, 661360, 1386000),
    ),
    "six blades in fresh ice": (
        {"propeller.blades": 6, "ice.fresh_water": True, "ice.strength": "2 MPa"},
        ("passed", 59.956, 10.125, 1.3969, 650300, 1135800),
    ),
    "five blades and two blocks": (
        {"propeller.blades": 5, "transit.impact_case": 3},
        ("passed", 60.602, 9.9884, 1.4988, 681830, 4056900),
    ),
    "torque control": ({"drive.control": "torque"}, ("stalled", 10.268, 0.72257, 0.99581, 1132400, 1092200)),
    "speed control at part power": (
        {
            "transit.shaftline": "rigid",
            "drive.control": "speed",
            "drive.governor_gain": "150 kN*m*s/rad",
            "drive.integral_time": "1 s",
            "transit.power": "5 MW",
            "ice.strength": "1.5 MPa",
        },
        ("passed", 67.423, 11.71, 1.0824, 362150, None),
    ),
    "overlapping ridges out of order": (
        {"ice.ridge": ridges((70, 4, 20, 0), (35, 4.5, 30, 3), (48, 3.5, 18, 0))},
        ("beset", 37.16, 10.049, 1.4109, 663760, 1261800),
    ),
    # That program began the impacts at the start, which rang the line. That moves the extremes of its first second.
    "a start inside a keel": (
        {"ice.ridge": ridges((3, 4.5, 20, 6))},
        ("passed", 92.257, ANY, 1.7084, ANY, ANY),
    ),
    "open water above its free speed": (
        {"transit.entry_speed": "19 kn", "ice.level_thickness": "0 m", "ice.strength": "1.5 MPa"},
        ("passed", 22.295, 12.794, 1.1108, 596240, 1069800),
    ),
    "a wake": (
        {"transit.shaftline": "rigid", "ship.wake_fraction": 0.2},
        ("passed", 60.686, 9.8924, 1.4602, 696490, None),
    ),
}


@pytest.mark.parametrize(("values", "separate"), VARIANTS.values(), ids=VARIANTS)
def test_a_variant_agrees_with_a_separate_integration(values, separate):
    as_integrated = {"transit.method": "paper", "drive.damps_vibration": True, "drive.max_speed": "300 rpm"}
    result = icemill.simulate_transit(
        icemill.load_case("icebreaker", as_integrated | values), histories=False, other_keel_model=False
    )
    assert result.outcome == separate[0]
    expected = [pytest.approx(value, rel=3e-3) if isinstance(value, float | int) else value for value in separate[1:]]
    assert [getattr(result, name) for name in FIGURES] == expected
