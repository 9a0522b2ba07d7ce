"""The shaftline that a case describes. Expected values are the textbook formulas, worked in each test."""

import math

import pytest

from icemill.cases.assembly.shaftline import read_shaftline
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.errors import CaseError

GEARED = {
    "propeller": {"nominal_speed": "10 rad/s"},
    "drive": {"power": "400 kW"},
    "shaftline": {
        "mass": [
            {"name": "motor", "inertia": "10 kgm2"},
            {"name": "pinion", "inertia": "0 kgm2"},
            {"name": "propeller", "gd2": "4000 kgm2"},
        ],
        "spring": [{"from": "motor", "to": "pinion", "stiffness": "2 MNm/rad"}],
        "gear": [{"from": "pinion", "to": "propeller", "ratio": 4}],
    },
}
CURVE = [["0.01 rad", "4 kNm"], ["0.02 rad", "12 kNm"], ["0.03 rad", "30 kNm"]]


def line_with(changes=()):
    return read_shaftline(Inputs(Case.from_data(GEARED, changes)))


def spring_with(**keys):
    return line_with({f"shaftline.spring.0.{name}": value for name, value in keys.items()}).springs[0]


def test_a_shaftline_alone_is_enough_and_its_ends_are_listed_as_defaults():
    inputs = Inputs(Case.from_data({"shaftline": GEARED["shaftline"]}))
    line = read_shaftline(inputs)
    assert (line.drive, line.propeller, line.springs[0].name) == ("motor", "propeller", "motor - pinion")
    assert line.total_inertia == pytest.approx(10 * 4**2 + 4000 / 4)
    assert inputs.defaults["shaftline.propeller"].why == "the last mass"


def test_flexibility_is_one_over_stiffness():
    assert spring_with(flexibility="0.25 µrad/Nm").stiffness == pytest.approx(4e6)


def test_a_hollow_shaft_has_the_stiffness_and_inertia_of_its_geometry():
    spring = spring_with(length="5 m", outer_diameter="0.4 m", inner_diameter="0.2 m", shear_modulus="80 GPa")
    polar = math.pi / 32 * (0.4**4 - 0.2**4)
    assert (spring.stiffness, spring.inertia) == pytest.approx((80e9 * polar / 5, 7850 * polar * 5))


def test_the_steps_of_a_shaft_are_in_series():
    steps = [{"length": "1 m", "outer_diameter": "0.2 m"}, {"length": "2 m", "outer_diameter": "0.1 m"}]
    assert spring_with(section=steps).stiffness == pytest.approx(81e9 * math.pi / 32 / (1 / 0.2**4 + 2 / 0.1**4))


def test_a_diameter_beside_a_stiffness_gives_stress_but_no_inertia():
    spring = spring_with(outer_diameter="0.2 m")
    assert (spring.stiffness, spring.inertia) == (2e6, 0)
    assert spring.sections[0].section_modulus == pytest.approx(math.pi * 0.2**3 / 16)


@pytest.mark.parametrize(
    "stated",
    [
        {"damping_ratio": "5 %"},
        {"log_decrement": 2 * math.pi * 0.05 / math.sqrt(1 - 0.05**2)},
        {"magnifier": 10},
        {"relative_damping": 4 * math.pi * 0.05},
    ],
)
def test_every_way_to_state_damping_gives_the_same_ratio(stated):
    spring = spring_with(**stated, damping_frequency="12 Hz")
    assert (spring.damping, spring.damping_ratio, spring.damping_frequency) == pytest.approx((0, 0.05, 12))


def test_a_viscous_damper_has_no_stiffness():
    spring = spring_with(kind="damper", stiffness=None, damping="3 kNms/rad")
    assert (spring.role, spring.stiffness, spring.damping) == ("damper", 0, 3000)


@pytest.mark.parametrize("water", [{"propeller.entrained_share": 0.25}, {"propeller.entrained_inertia": "250 kgm2"}])
def test_entrained_water_is_added_to_the_propeller(water):
    assert [mass.inertia for mass in line_with(water).masses] == [10, 0, 1250]


def test_a_take_off_draws_its_power_at_its_own_speed():
    line = line_with({"shaftline.mass.motor.power_take_off": "100 kW"})
    assert (line.take_offs[0].torque, line.take_off_torque) == pytest.approx((100e3 / 40, 100e3 / 10))


def test_backlash_reaches_the_gear():
    gear = line_with({"shaftline.gear.0.backlash": "2 mrad", "shaftline.gear.0.mesh_stiffness": "9 MNm/rad"}).gears[0]
    assert (gear.ratio, gear.backlash, gear.mesh_stiffness) == pytest.approx((4, 0.002, 9e6))


@pytest.mark.parametrize(
    ("changes", "slope"),
    [
        ({}, 8e5),  # 400 kW at 40 rad/s is 10 kN·m, on the second piece
        ({"shaftline.mass.motor.power_take_off": "300 kW"}, 4e5),  # 2.5 kN·m is left
        ({"shaftline.mass.pinion.power_take_off": "300 kW"}, 8e5),  # drawn after the coupling
        ({"second_drive.power": "400 kW", "shaftline.second_drive": "pinion"}, 8e5),  # fed in after it
        ({"shaftline.spring.0.stiffness": "2 MNm/rad"}, 2e6),
    ],
)
def test_a_progressive_coupling_takes_the_slope_at_its_own_rated_torque(changes, slope):
    line = line_with({"shaftline.spring.0.stiffness": None, "shaftline.spring.0.torque_curve": CURVE} | changes)
    assert line.springs[0].stiffness == pytest.approx(slope)
    assert line.springs[0].curve[:2] == ((0, 0), (0.01, 4000))


def test_a_progressive_coupling_with_no_working_point_is_refused():
    with pytest.raises(CaseError, match=r"at its working point, or drive\.power"):
        line_with({"shaftline.spring.0.stiffness": None, "shaftline.spring.0.torque_curve": CURVE, "drive": None})


def test_a_total_inertia_stands_in_for_a_shaftline_but_not_beside_one():
    line = line_with({"shaftline": None, "transit.inertia": "900 kgm2"})
    assert (len(line.masses), line.total_inertia, line.drive) == (1, 900, line.propeller)
    with pytest.raises(CaseError, match=r"transit\.inertia: missing"):
        line_with({"shaftline": None, "transit.shaftline": "rigid"})
    with pytest.raises(CaseError, match=r"transit\.inertia: it has no effect"):
        line_with({"transit.inertia": "900 kgm2"})


def test_a_line_with_no_inertia_is_refused():
    with pytest.raises(CaseError, match="every inertia is zero"):
        line_with({"shaftline.mass.0.inertia": "0 kgm2", "shaftline.mass.2.inertia": "0 kgm2"})
