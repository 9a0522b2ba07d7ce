"""Slips that leave a case valid."""

import pytest

from icemill.cases.load import load_case
from icemill.cases.plausibility import implausible_values
from icemill.cases.schema.case import Case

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


def two_masses(inertia, stiffness, **more):
    masses = [{"name": name, "inertia": inertia} for name in ("motor", "disc")]
    line = {"mass": masses, "spring": [{"from": "motor", "to": "disc", "stiffness": stiffness}]}
    return [fault.key for fault in implausible_values(Case().with_values({"shaftline": line} | more))]


def test_a_test_rig_is_judged_by_its_own_size():
    rig = {"drive.power": "2.2 kW", "propeller.diameter": "250 mm", "propeller.nominal_speed": "1500 rpm"}
    assert two_masses("0.01 kgm2", "45 Nm/rad", **rig) == []
    assert two_masses("0.01 kgm2", "45 MNm/rad") == ["shaftline.spring.0.stiffness"]
    assert two_masses("0.01 kgm2", "0.045 Nm/rad") == ["shaftline.spring.0.stiffness"]
    assert "drive.power" in two_masses("0.01 kgm2", "45 Nm/rad", **rig | {"drive.power": "2.2 MW"})
    assert two_masses("900 kgm2", "45 Nm/rad") == ["shaftline.spring.0.stiffness"]


@pytest.mark.parametrize("key", ["torque_limit", "peak_torque"])
@pytest.mark.parametrize("ratio", [2, 6])
def test_a_torque_on_the_wrong_side_of_a_gear_draws_a_warning(key, ratio):
    """1000 kW at 10 rad/s is 100 kN·m at the propeller, and the limit is to be 1.3 times that."""
    masses = [{"name": name, "inertia": "500 kgm2"} for name in ("motor", "propeller")]
    line = {"mass": masses, "gear": [{"from": "motor", "to": "propeller", "ratio": f"{ratio} : 1"}]}
    case = Case().with_values({"shaftline": line, "drive.power": "1 MW", "propeller.nominal_speed": "10 rad/s"})
    (warning,) = implausible_values(case.with_values({f"drive.{key}": "130 kNm"}))
    assert (warning.key, f"{130 / ratio:.4g} kN*m before the gear" in warning.message) == (f"drive.{key}", True)
    assert not list(implausible_values(case.with_values({f"drive.{key}": f"{130 / ratio:.2f} kNm"})))
    assert list(implausible_values(case.with_values({f"drive.{key}": "20 kNm", "shaftline.gear.0.ratio": 1})))
