"""The propeller, drives, ship and ice that a case describes. Expected values are the case's own, in SI."""

import math

import pytest

from icemill.cases.assembly.ice import milling_keys, read_milling, read_track
from icemill.cases.assembly.propeller import propeller_keys, read_propeller
from icemill.cases.assembly.propulsion import drive_keys, read_drives
from icemill.cases.assembly.transit import read_ship, ship_keys
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.errors import CaseError
from icemill.models.ice import Ridge
from icemill.models.propeller import coefficients_at, thrust_and_torque

CASE = load_case("icebreaker")


def inputs_with(*settings):
    return Inputs(CASE.with_values(settings))


@pytest.mark.parametrize(
    ("read", "keys"),
    [(read_propeller, propeller_keys), (read_drives, drive_keys), (read_ship, ship_keys), (read_milling, milling_keys)],
)
def test_a_builder_needs_exactly_the_keys_that_it_names(read, keys):
    empty = Inputs(Case.from_data({}))
    needed = [str(key).partition("|")[0] for key in keys(empty)]
    with pytest.raises(CaseError) as error:
        read(empty)
    assert [fault.key for fault in error.value.faults] == needed
    assert read(Inputs(Case.from_resolved({key: CASE.resolved()[key] for key in needed})))


def test_the_curves_give_the_stated_bollard_figures_with_two_drives_and_a_take_off():
    inputs = inputs_with(
        "propeller.bollard_speed=15 rad/s",
        "propeller.bollard_thrust=1000 kN",
        "propeller.thrust_factor=1.04",
        "second_drive.power=1225 kW",
        "shaftline.second_drive=flange",
        "shaftline.mass.rotor.torque_take_off=50 kNm",
    )
    at_bollard = thrust_and_torque(read_propeller(inputs).curves, 4.5, 15.0, 0.0)
    assert at_bollard == pytest.approx((1.04e6, 10e6 / 15 - 50e3))


def test_the_user_s_curves_replace_the_series():
    inputs = inputs_with(
        "propeller.open_water=[[0, 0.4, 0.06], [0.5, 0.2, 0.04], [1, 0, 0.01]]", "propeller.area_ratio="
    )
    assert coefficients_at(read_propeller(inputs).curves, 0.5) == pytest.approx((0.2, 0.04))


def test_curves_with_no_thrust_are_refused_by_key():
    with pytest.raises(CaseError, match=r"propeller\.open_water: .*must both be positive"):
        read_propeller(inputs_with("propeller.open_water=[[0, -0.4, 0.06], [0.5, -0.5, 0.04]]"))


def test_a_propeller_outside_its_series_draws_a_warning():
    inputs = inputs_with("propeller.ducted=true", "propeller.blades=5")
    read_propeller(inputs)
    assert inputs.warnings[0].startswith("propeller.blades: 5 is outside the Ka 4-70 series, which was tested at 4.")


def test_the_bollard_pitch_defaults_to_seven_tenths_of_the_free_running_one():
    inputs = inputs_with(
        "propeller.pitch_control=CP", "propeller.pitch_ratio=", "propeller.free_running_pitch_ratio=1.2"
    )
    assert read_propeller(inputs).pitch_ratio == read_milling(inputs).pitch_ratio == pytest.approx(0.84)


def test_a_motor_needs_a_torque_limit_unless_the_study_uses_none():
    with pytest.raises(CaseError, match=r"drive\.overtorque: missing.*or give drive\.torque_limit"):
        read_drives(inputs_with("drive.overtorque="))
    assert read_drives(inputs_with("drive.overtorque="), limited=False)[0].power == 8775e3
    assert read_drives(inputs_with(), limited=False)[0].overtorque is None


def test_two_drives_keep_their_own_masses_and_limits():
    first, second = read_drives(
        inputs_with(
            "second_drive.power=1 MW",
            'second_drive.torque_curve=[["0 rad/s", "9 kNm"], ["20 rad/s", "5 kNm"]]',
            "second_drive.governor_gain=2 kNms/rad",
            "shaftline.second_drive=flange",
        )
    )
    assert (first.mass, first.overtorque, first.control) == ("rotor", 1.8, "power")
    assert (second.mass, second.torque_table, second.gain) == ("flange", ((0, 9e3), (20, 5e3)), 2000)


def test_a_geared_diesel_is_governed_and_limited_to_its_rated_torque():
    gear = 'shaftline.gear.0={from="rotor", to="flange", ratio=4}'
    (diesel,) = read_drives(inputs_with("drive={kind='diesel', power='8 MW'}", "shaftline.spring.0=", gear))
    assert diesel.control == "speed"
    assert diesel.torque_limit == pytest.approx(8e6 / (4 * 165 * math.pi / 30))


def test_the_ship_takes_a_resistance_table_in_place_of_its_speed():
    ship = read_ship(inputs_with("ship.open_water_speed=", 'ship.resistance=[["0 m/s", "0 N"], ["8 m/s", "1 MN"]]'))
    assert ship.resistance == ((0, 0), (8, 1e6))
    assert ship.hull == pytest.approx((130, 25, 8.5, math.radians(22), 30, 60, math.radians(35)))


def test_the_waterline_angle_is_35_degrees_by_default():
    assert read_ship(inputs_with("ship.waterline_angle=")).hull.waterline_angle == pytest.approx(0.6108652)


def test_sharp_blades_in_fresh_ice():
    inputs = inputs_with("propeller.profile=sharp", "ice.fresh_water=true")
    track, milling = read_track(inputs), read_milling(inputs)
    assert track.ridges == (Ridge(40, 5, pytest.approx(math.radians(25))),)
    assert (milling.profile_factor, milling.strength, milling.setback) == pytest.approx((0.8, 1.25 * 2.6e6, 5))


def test_a_measured_profile_replaces_the_ridges():
    track = read_track(inputs_with('ice.profile=[["0 m", "0 m"], ["9 m", "4 m"]]'))
    assert (track.ridges, track.profile) == ((), ((0, 0), (9, 4)))


def test_a_contact_factor_outside_its_published_range_draws_a_warning():
    inputs = inputs_with("ice.keel_contact_factor=1.3")
    assert read_milling(inputs).keel_factor == 1.3
    assert inputs.warnings == ("ice.keel_contact_factor: 1.3 is outside the published range of 1 to 1.1.",)


def test_a_section_that_the_profile_leaves_unused_draws_a_warning(tmp_path):
    rows = (f"{step / 20},{0.2 * step / 20 * (1 - step / 20)}" for step in range(21))
    (tmp_path / "section.csv").write_text("\n".join(["x/c,t/c", *rows]))
    inputs = Inputs(CASE.with_values({"blade.section": str(tmp_path / "section.csv")}))
    assert read_milling(inputs).profile_factor == 1.0
    assert "The section in [blade] is not used, as propeller.profile is blunt" in inputs.warnings[-1]
