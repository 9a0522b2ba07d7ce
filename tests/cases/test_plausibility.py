"""Slips that leave a case valid."""

import pytest

from icemill.cases.load import load_case
from icemill.cases.plausibility import implausible_values

CASE = load_case("icebreaker")


@pytest.mark.parametrize(
    ("key", "value", "slip"),
    [
        ("propeller.diameter", "4500 m", "4500 m is outside the usual 0.4 to 12 m; were millimetres written as m?"),
        ("propeller.blade_thickness", "0.09 mm", "were metres written as mm?"),
        ("propeller.hub_diameter", "3 m", "is one of the two a radius"),
        ("propeller.nominal_speed", "165 rad/s", "was rpm written as rad/s"),
        ("propeller.nominal_speed", "750 rpm", "is it the motor's speed"),
        ("propeller.bollard_speed", "180 rpm", "180 rpm is above the nominal speed of 165 rpm"),
        ("propeller.bollard_thrust", "2000 kN", "the whole ship's pull"),
        ("propeller.open_water", [[0, 0.45, 0.62], [0.5, 0.25, 0.4]], "is it 10 K_Q?"),
        ("drive.power", "8775 MW", "was kW written as MW?"),
        ("drive.overtorque", 0.8, "50 % over is 1.5"),
        ("shaftline.mass.2.inertia", "24 kg*m^2", "too small for a propeller of 4.5 m"),
        ("shaftline.mass.2.gd2", "96000 t*m^2", "too large for a propeller of 4.5 m"),
        ("shaftline.spring.0.stiffness", "210 N*m/rad", "was MN*m written as N*m?"),
        ("ship.displacement", "24000 kg", "tonnes and kg"),
        ("ship.added_mass", 1.1, "10 % is 0.1"),
        ("ice.strength", "500 kPa", "flexural strength"),
        ("ice.ridge.0.keel_angle", "0.44 deg", "were radians written as deg?"),
        ("transit.entry_speed", "9 m/s", "were knots written as m/s?"),
    ],
)
def test_a_warning_names_the_key_and_the_likely_slip(key, value, slip):
    doubts = implausible_values(CASE.with_values({key: value}))
    assert any(doubt.key == key and slip in doubt.message for doubt in doubts)


def test_a_line_listed_from_the_propeller_end_draws_a_warning_until_its_ends_are_named():
    backward = CASE.with_values({"shaftline.mass": CASE.shaftline.mass[::-1], "propeller": None})
    assert 'the last mass, "rotor", is taken as the propeller' in str(*implausible_values(backward))
    half_named = backward.with_values({"shaftline.propeller": "propeller"})
    assert "which is the propeller itself" in str(*implausible_values(half_named))
    assert list(implausible_values(half_named.with_values({"shaftline.drive": "rotor"}))) == []


def test_deliberate_zeros_draw_no_warning():
    zeros = {"transit.entry_speed": "0 kn", "ice.level_thickness": "0 m", "shaftline.mass.1.inertia": "0 kgm2"}
    assert list(implausible_values(CASE.with_values(zeros))) == []


def test_a_study_that_fails_on_an_implausible_value_still_names_the_slip(cli):
    done = cli("run", "icebreaker", "--set", "propeller.diameter=4500 m")
    assert done.code == 2
    assert "were millimetres written as m?" in done.stderr
