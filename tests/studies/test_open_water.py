"""Expected values come from the closed form of two masses, with the propeller's dashpot 2Q/ω."""

import math

import numpy as np
import pytest

from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.cases.schema.case import Case
from icemill.errors import CaseError
from icemill.studies.open_water import open_water_response

NOMINAL, TORQUE, MOTOR, SCREW, STIFFNESS, RATIO = 4 * math.pi, 1e5, 9000.0, 12000.0, 4e6, 0.005
MODULUS = math.pi * 0.243**3 / 16


def case(excitation=0.06, gearing=1, **spring):
    """The shaft turns `gearing` times as fast as the propeller, and the line is the same once referred."""
    masses = [("motor", MOTOR / gearing**2), ("pinion", 0), ("propeller", SCREW)]
    shaft = {"name": "shaft", "from": "motor", "to": "pinion", "stiffness": f"{STIFFNESS / gearing**2} N*m/rad"}
    return Case.from_data(
        {
            "propeller": {"blades": 4, "nominal_speed": "120 rpm"},
            "drive": {"power": f"{TORQUE * NOMINAL} W"},
            "shaftline": {
                "mass": [{"name": name, "inertia": f"{inertia} kg*m^2"} for name, inertia in masses],
                "spring": [shaft | {"damping_ratio": RATIO, "outer_diameter": "243 mm"} | spring],
                "gear": [{"from": "pinion", "to": "propeller", "ratio": gearing}],
            },
            "torsion": {"vibration": {"blade_excitation": excitation, "second_blade_excitation": 0}},
        }
    )


def shaft_torque(speeds, excitation=0.06, share=1.0, drive_slope=0.0):
    mean, omega, spring = share * TORQUE * (speeds / NOMINAL) ** 2, 4 * speeds, STIFFNESS * (1 + 2j * RATIO)
    motor, screw = -MOTOR * omega**2 + 1j * omega * drive_slope, -SCREW * omega**2 + 2j * omega * mean / speeds
    return abs(excitation * mean * STIFFNESS * motor / (motor * screw + spring * (motor + screw)))


FINE = np.linspace(0.2 * NOMINAL, 1.05 * NOMINAL, 40_001)


@pytest.mark.parametrize("gearing", [1, 3])
def test_torque_stress_and_heat_are_at_the_springs_own_speed(gearing):
    response = open_water_response(Inputs(case(gearing=gearing, permissible_heat_loss="1 kW")))
    (normal,), expected = response.conditions, shaft_torque(response.speeds)
    assert normal.springs["shaft"].torque == pytest.approx(expected / gearing, rel=1e-6)
    assert normal.springs["shaft"].peak == pytest.approx(shaft_torque(FINE).max() / gearing, rel=1e-3)
    assert normal.stresses[0].stress == pytest.approx(expected / gearing / MODULUS, rel=1e-6)
    # A spring loses ψ = 4πζ of its stored energy in each cycle.
    heat = 4 * math.pi * RATIO * expected**2 / (2 * STIFFNESS) * 4 * response.speeds / math.tau
    assert normal.couplings["shaft"].heat == pytest.approx(heat, rel=1e-6)
    assert response.unchecked == ("shaft",)


@pytest.mark.parametrize(("excitation", "status"), [(0.06, "within τ_C"), (0.3, "barred range"), (1, "above τ_T")])
def test_the_stress_is_judged_against_both_limits(excitation, status):
    inputs = Inputs(case(excitation, tensile_strength="560 MPa", design_feature="tapered keyway"))
    (shaft,) = open_water_response(inputs).conditions[0].stresses
    limit = 40e6 * 0.6 * 0.66 * np.maximum(3 - 2 * (FINE / NOMINAL) ** 2, 1.38)
    assert shaft.utilisation == pytest.approx((shaft_torque(FINE, excitation) / MODULUS / limit).max(), rel=2e-3)
    assert shaft.status == status
    if status != "within τ_C":
        critical = FINE[shaft_torque(FINE).argmax()]
        widening = (18 - critical / NOMINAL) / 16
        assert shaft.barred_ranges == (pytest.approx((critical / widening, critical * widening), rel=1e-3),)
        assert any("Open water, normal: bar 61." in warning for warning in inputs.warnings)


def test_a_resonance_at_service_speed_cannot_be_barred():
    inputs = Inputs(case(0.6, stiffness="11 MN*m/rad", tensile_strength="560 MPa", design_feature="slot"))
    assert open_water_response(inputs).conditions[0].stresses[0].status == "above τ_C at service speed"
    assert any("No range may be barred above 80 %" in warning for warning in inputs.warnings)


def test_teeth_hammer_where_the_amplitude_passes_the_mean_torque():
    (ranges,) = open_water_response(Inputs(case(0.2))).conditions[0].gear_hammer.values()
    reversing = FINE[shaft_torque(FINE, 0.2) > TORQUE * (FINE / NOMINAL) ** 2]
    assert ranges == (pytest.approx(reversing[[0, -1]], rel=2e-3),)


def test_a_controllable_propeller_is_also_run_at_zero_pitch():
    response = open_water_response(Inputs(case().with_values({"propeller.pitch_control": "controllable"})))
    assert response.conditions[1].springs["shaft"].torque == pytest.approx(shaft_torque(response.speeds, share=0.15))


@pytest.mark.parametrize(
    ("in_both", "in_frequency", "damps"),
    [(None, None, False), (None, True, True), (True, None, True), (True, False, False)],
)
def test_power_control_damps_the_motor_where_the_case_asks_for_it(in_both, in_frequency, damps):
    # A constant power has the slope Q/ω, which comes through the drive's lag.
    changes = {"drive.damps_vibration": in_both, "torsion.vibration.drive_damping": in_frequency}
    response = open_water_response(Inputs(case().with_values(changes | {"drive.response_time": "0.02 s"})))
    speeds, shaft = response.speeds, response.conditions[0].springs["shaft"]
    slope = TORQUE * speeds / NOMINAL**2 / (1 + 4j * speeds * 0.02)
    assert shaft.torque == pytest.approx(shaft_torque(speeds, drive_slope=damps * slope), rel=1e-6)
    assert bool(shaft.peak < 0.9 * shaft_torque(FINE).max()) is damps


NATURAL = math.sqrt(STIFFNESS * (1 / MOTOR + 1 / SCREW))
DASHPOT = 0.1 * SCREW * NATURAL


def resonant_torque(line, changes=()):
    """At the speed at which the blade order meets the mode."""
    response = open_water_response(Inputs(line.with_values(dict(changes))))
    return np.interp(NATURAL / 4, response.speeds, response.conditions[0].springs["shaft"].torque)


def torque_with_dashpot(water_slope):
    """In resonance the excitation's work is all lost. The propeller swings MOTOR/(MOTOR + SCREW) of the twist."""
    mean, share = TORQUE * (NATURAL / 4 / NOMINAL) ** 2, MOTOR / (MOTOR + SCREW)
    dashpot = DASHPOT + water_slope * mean / (NATURAL / 4)
    return 0.06 * mean * share * STIFFNESS / (dashpot * NATURAL * share**2 + 2 * RATIO * STIFFNESS)


@pytest.mark.parametrize(
    "stated",
    [
        {"damping": f"{DASHPOT} N*m*s/rad"},
        {"damping_ratio": 0.05},
        {"magnifier": 10},
        {"log_decrement": 0.1 * math.pi / math.sqrt(1 - 0.05**2)},
        {"relative_damping": 0.2 * math.pi},
    ],
    ids=lambda stated: next(iter(stated)),
)
def test_a_propellers_own_damping_is_the_waters_in_any_form(stated):
    damped = case().with_values({f"shaftline.mass.2.{key}": value for key, value in stated.items()})
    assert resonant_torque(damped) == pytest.approx(torque_with_dashpot(0), rel=1e-3)
    added = resonant_torque(damped, {"propeller.add_water_damping": True})
    assert added == pytest.approx(torque_with_dashpot(2), rel=5e-3)


def test_so_is_that_of_a_makers_table_and_of_a_mass_joined_rigidly_to_the_propeller(tmp_path):
    table = tmp_path / "line.csv"
    table.write_text(
        "name,inertia [kg*m^2],mass damping [N*m*s/rad],stiffness [N*m/rad],spring name,gear ratio\n"
        f"motor,{MOTOR},,{STIFFNESS},shaft,\nhub,{SCREW - 1},{DASHPOT},,,1\npropeller,1,,,,\n"
    )
    line = {"table": str(table), "spring": [{"name": "shaft", "damping_ratio": RATIO}]}
    assert resonant_torque(case(), {"shaftline": line}) == pytest.approx(torque_with_dashpot(0), rel=1e-3)


def test_an_archer_number_beside_the_propellers_own_damping_draws_a_warning():
    inputs = Inputs(case().with_values({"shaftline.mass.2.damping_ratio": 0.05, "propeller.archer_number": 30}))
    open_water_response(inputs)
    assert any("archer_number" in text and '"propeller" is added' in text for text in inputs.warnings)


def test_each_diameter_of_a_stepped_shaft_has_its_own_stress():
    steps = [{"length": "2 m", "outer_diameter": f"{size} mm"} for size in (200, 250, 200)]
    changes = {"stiffness": None, "outer_diameter": None, "section": steps, "density": "0 kg/m^3"}
    stepped = case().with_values({f"shaftline.spring.0.{name}": value for name, value in changes.items()})
    response = open_water_response(Inputs(stepped))
    thin, thick = response.conditions[0].stresses
    assert thin.peak / thick.peak == pytest.approx(1.25**3)
    assert "shaft, Ø250 mm: stress [MPa]" in response.tables()["open-water-normal"]


def test_the_two_stroke_is_barred_at_its_sixth_order_and_tells_the_worst_cylinder():
    response = open_water_response(Inputs(load_case("two-stroke")))
    normal, misfiring = response.conditions
    ((low, high),) = normal.barred_ranges
    assert response.orders["intermediate shaft"].names[0] == "engine order 6"
    assert low < normal.springs["intermediate shaft"].peak_speed < high
    assert misfiring.springs["intermediate shaft"].misfiring_cylinder in list("123456")
    assert "estimate" in response.summary()["excitation"]["engine"]
    assert [one.spring for one in normal.stresses if one.utilisation] == ["intermediate shaft", "propeller shaft"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"torsion.vibration.lowest_speed": "400 rpm"}, "lowest_speed: it is above propeller.nominal_speed"),
        ({"shaftline.mass.0.power_take_off": "2 MW"}, "drive.power: .*must be more than the 2000 kW"),
        ({"shaftline.spring.0.design_feature": 1.4}, "found 1.4; the factor c_K is at most 1"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(CaseError, match=message):
        open_water_response(Inputs(case(tensile_strength="560 MPa").with_values(changes)))
