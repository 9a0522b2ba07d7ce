"""Each check's value and limit. Expected values are the rules' formulas, written out here for round peak torques."""

import math

import pytest
from pytest import approx

from icemill.cases.load import load_case
from icemill.studies.checks import check_components
from icemill.studies.loads import design_loads
from tests.studies.checks.round_peaks import F_B, F_EX, F_F, Z_N_ICE, checked, plain

CONE = {
    "components.propeller_flange": None,
    "components.cone": {"diameter": "380 mm", "length": "0.7 m", "pressure": "70 MPa", "hub_diameter": "0.9 m"},
}


def w(cycles):
    return 1 - math.log(cycles) / math.log(Z_N_ICE)


HOLLOW = 1 - (110 / 400) ** 4
EXPECTED = {
    "propeller shaft: diameter for blade failure": (160e-3 * (F_EX * 3.4 / 630 / HOLLOW) ** (1 / 3), 0.4),
    "wheel seat: diameter for blade failure": (
        0.16 * (0.55 * F_EX * 3.4 / 630 / (1 - (11 / 38) ** 4)) ** (1 / 3),
        0.38,
    ),
    "propeller shaft: diameter for the peak torque": (0.21 * (600 * 1.5 / 630 / HOLLOW) ** (1 / 3), 0.4),
    "input shaft: diameter for the peak torque": (0.21 * (140 * 1.5 / 320) ** (1 / 3), 0.22),
    "vertical shaft: stress amplitude": (3**0.5 * 1.4 * 16 * 110e3 / (math.pi * 0.24**3), 630e6),
    "blade bolts: diameter": (0.041 * (F_EX * (2.72 - 1.1) * 1.3 / (600 * 8 * 0.52)) ** 0.5, 0.072),
    "blade bolts: pre-tension": (4e3 * max(F_B, F_F) * (0.4 * 3.4 - 0.55) / (8 * 0.52), 1400e3),
    "propeller flange: bolts": (0.041 * (F_EX * (2.72 / 0.72 + 1) * 1.3 / (900 * 14)) ** 0.5, 0.052),
    "propeller flange: shear pins": (0.066 * (1.3 * 600 / (0.72 * 4 * 630)) ** 0.5, 0.06),
    "propeller flange: thickness": (0.25 * 0.16 * (F_EX * 3.4 / 630 / HOLLOW) ** (1 / 3), 0.11),
    "propeller flange: fillet": (0.10 * 0.16 * (F_EX * 3.4 / 630 / HOLLOW) ** (1 / 3), 0.05),
    "input flange: thickness": (0.2 * 0.21 * (140 * 1.5 / 320) ** (1 / 3), 0.05),
    "input flange: fillet": (0.08 * 0.22, 0.022),
    "input flange's bolts: hold on the peak torque": (0.066 * (1.9 * 140 / (0.36 * 12 * 640)) ** 0.5, 0.024),
    "vertical shaft's splines: hold on the peak torque": (1.5 * 190e3, 420e3),
    "lower wheel's fit: hold on the peak torque": (2 * 1.8 * 600e3 / (math.pi * 0.19 * 0.38**2 * 0.42), 110e6),
    "lower wheel's fit: hub stress": (125e6 * (3 * (64 / 38) ** 4 + 1) ** 0.5 / ((64 / 38) ** 2 - 1), 0.8 * 480e6),
    "clutch: static torque": (1.3 * 140e3, 240e3),
    "clutch: dynamic torque": (160e3, 180e3),
    "flexible coupling: T_Kmax at one load": (140e3 / 0.8, 280e3),
    "flexible coupling: T_Kmax at 5·10⁴ loads": (1.5 * w(5e4) * 140e3, 150e3),
    "flexible coupling: T_KV at 10⁶ loads": (1.5 * w(1e6) * 140e3, 70e3),
    "flexible coupling: ΔT_max at 5·10⁴ loads": (1.5 * w(5e4) * 80e3, 130e3),
    # Each gear takes the worse of its two sides, with damping, at the pinion's speed.
    "upper gear: peak torque": (150e3, 200e3),
    "lower gear: peak torque": (660e3 / 3.2, 260e3),
    "upper gear: root safety": (1.5, 1.8),
    "upper gear: pitting safety": (1.2, 1.4),
    "upper gear: scuffing safety": (1.2, 1.6),
    "thrust bearing: design thrust": (1e3 * (530 + 2.2 * 1.1 * F_F), 4500e3),
    "thrust bearing: blade failure": (F_EX * 1e3, 4500e3),
    "aft roller bearing: life": (40000 * 3600, 42000 * 3600),
    "brake: holding torque": (12e3, 20e3),
    "transverse mode: vibration margin": (4 * 205 / 60 / (0.8 * 21), 1),
    "longitudinal mode: vibration margin": (170e6, 355e6 / 1.3),
    "strut: stress under ice load": (215e6, 355e6 / 1.3),
    "strut's toe: stress under ice load": (310e6, 355e6),
    "strut: stress under crash stop load": (120e6, 1.25 * 0.55 * 0.7 * 490e6),
    "well: stress under ice load": (95e6, 1.25 * 65e6 / 0.72),
    "strut plating: thickness": (0.0275, 0.032),
    "strut plating: steel grade": (0.032, 0.05),
    "strut plating: internal webs": (0.0195, 0.022),  # 0.7 of 27.5 mm, to the half millimetre
    "steering gear: design pressure": (22.5e6, 28e6),
    "steering gear: rate on the alternative supply": (math.radians(0.5), math.radians(1.5)),
    "steering gear: relief setting": (22.5e6, 24e6),
    "steering gear: relief setting within the design pressure": (24e6, 28e6),
    "propeller: immersion": (1.7, 4.2),
    # KR Pt 5, Ch 3, 203 to 205. The gears are of 1.35 and 3.2, and the propeller shaft's bore is under 0.4 of it.
    "propeller shaft: diameter in open water": (0.1 * 1.22 * (3800 / 205 * 560 / 760) ** (1 / 3), 0.4),
    "vertical shaft: diameter in open water": (0.095 * (3800 / (205 * 3.2) * 560 / 960) ** (1 / 3), 0.24),
    "input shaft: diameter in open water": (0.095 * (3800 / (205 * 3.2 * 1.35) * 560 / 800) ** (1 / 3), 0.22),
    "steering gear: relief flow": (math.radians(6), math.radians(8)),
    "steering gear: rate of turn": (math.radians(2.3), math.radians(9)),
    "pyramid of strength: the blade fails first": (F_EX * 1e3, F_EX * 1e3 * 355 / 260),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_value_and_limit(name):
    check, (value, limit) = plain()[name], EXPECTED[name]
    assert (check.value, check.limit, check.utilisation) == approx((value, limit, value / limit))


def test_the_pitch_mechanism_takes_the_larger_spindle_torque_and_its_reserve_is_against_blade_failure():
    weak_blade = {"rules.ice_class": "PC1", "rules.blade.tensile_strength": "300 MPa"}
    result = checked(weak_blade | {"components.pitch_mechanism.piston_area": "0.1 m^2"})
    failure, torque = result.loads["q_sex"].value, 1.3 * result.loads["q_smax"].value
    assert torque > 1.05 * failure

    def pin_stress(torque):
        force = 0.67 * torque / 0.19
        return math.hypot(force * 0.04 / (math.pi * 0.15**3 / 32), 3**0.5 * force / (math.pi * 0.15**2 / 4))

    assert result["pitch mechanism: actuating pin"].value == approx(pin_stress(torque))
    assert result["pitch mechanism: actuating pin under ice loads"].utilisation == approx(
        pin_stress(torque / 1.3) / (700e6 / 1.5)
    )
    assert result["pitch mechanism: servo pressure"].utilisation == approx(0.67 * torque / 1.3 / (0.19 * 0.1) / 16e6)
    reserves = {step.name: step.reserve for step in result.pyramid}
    assert reserves["pitch mechanism: actuating pin"] == approx(700e6 / pin_stress(failure))
    pins = 0.066 * (0.67 * failure / 1e3 / (0.52 * 2 * 630)) ** 0.5
    assert reserves["pitch mechanism: fitted pins"] == approx((0.07 / pins) ** 2)


def test_the_slewing_bearing_carries_the_largest_load_on_the_body():
    forces = [case.force for case in design_loads(load_case("polar-thruster")).thruster_cases]
    assert plain()["slewing bearing: capacity"].utilisation == approx(1.3 * max(forces) / 6000e3)


def test_a_flanges_bolts_take_the_bending_moment_that_is_left_at_their_shaft():
    bolts = {"material": "10.9", "count": 10, "diameter": "40 mm", "pitch_circle": "0.6 m"}
    result = checked({"components.flange.0.shaft": "wheel seat", "components.flange.0.bolts": bolts})
    assert result["input flange: bolts"].value == approx(0.041 * (F_EX * (0.55 * 2.72 / 0.6 + 1) * 1.6 / 9000) ** 0.5)


def test_a_spring_named_on_a_gears_slow_side_is_referred_to_the_pinion():
    result = checked({"components.gear.0.spring": "vertical shaft"})
    assert result["upper gear: peak torque"].value == approx(200e3 / 1.35)


@pytest.mark.parametrize(("coupling", "factor"), [("slip", 1.0), ("highly elastic", 1.3), ("other", 1.5)])
def test_a_diesels_gear_starts_from_the_application_factor_of_its_coupling(coupling, factor):
    result = checked({"drive.kind": "diesel", "components.gear.0.engine_coupling": coupling})
    name = "upper gear: application factor in ice"
    assert result[name].value - plain()[name].value == approx(factor - 1)


def test_one_weak_part_fails_the_pyramid_whatever_else_is_unknown():
    result = checked({"components.propeller_flange.bolts.diameter": "30 mm", "components.thrust_bearing": None})
    required = EXPECTED["propeller flange: bolts"][0]
    pyramid = result["pyramid of strength: the blade fails first"]
    assert (pyramid.status, pyramid.utilisation) == ("fail", approx((required / 0.03) ** 2))
    assert (result.pyramid[0].name, result.pyramid[-1].reserve) == ("propeller flange: bolts", None)


def test_fsicr_takes_its_own_factors_and_says_whose_method_it_is():
    result = checked({"rules.ice_class": "IA Super"})
    check = result["vertical shaft: diameter for the peak torque"]
    assert check.value == approx(0.21 * (190 * 1.3 * 1.4 / 630) ** (1 / 3))
    assert str(check.citation) == "FSICR 2021, 6.6.4, by the method of IACS UR I3 Rev.2, 6.5.2.2"
    assert [curve.safeties for curve in result.shafts[0].curves] == [(1.5, 1.5, 1.5)]
    assert result["propeller shaft: combined stress at blade failure"].status == "pass"
    # The example's hull is described for a polar class's bow forces, not for the Baltic power formula.
    assert ["power" in check.name for check in result.checks if check.status == "not checked"] == [True]


def test_cone_takes_the_blades_bronze_and_a_key_is_for_the_fsicr_only():
    result = checked(CONE)
    assert result["propeller cone: contact pressure"].value == approx(4 * 600e3 / (math.pi * 0.13 * 0.38**2 * 0.7))
    assert result["propeller cone: hub stress"].limit == approx(0.7 * 260e6)
    iron = checked(CONE | {"components.cone.material": "GJL-250"})
    assert iron["propeller cone: hub stress"].limit == approx(75e6)
    keyed = CONE | {"components.cone.keyed": True, "components.cone.torque_capacity": "800 kN*m"}
    assert (checked(keyed).checks[0].name, checked(keyed).verdict) == ("propeller cone: key", "fail")
    assert checked(keyed | {"rules.ice_class": "IA"})["propeller cone: key"].utilisation == approx(1.3 * 600 / 800)


def test_blade_stress_from_the_formula_or_from_finite_elements():
    force = plain().loads["f_b"].number
    assert plain()["blade: static strength"].value == approx(1.6e6 * 0.39 * 1.7 * force / (100 * 0.82 * 0.175**2))
    stresses = {f"components.blade.stress_{n}": f"{s} MPa" for n, s in ((1, 200), (2, 280), (3, 150), (4, 120))}
    result = checked(stresses | {"components.blade.slope": 8})
    assert result["blade: static strength"].utilisation == approx(280 / (408 / 1.3))
    loads = Z_N_ICE / 4
    rho = (math.gamma(1 + 8 / 0.75) * loads / 1e8) ** (1 / 8) * math.log(loads) ** (-4 / 3)
    allowed = 0.85 * (1 - 0.1 * math.log(7)) * 0.75 * 0.75 * 120 / 1.5
    assert result["blade: fatigue"].utilisation == approx(rho * 200 / allowed)
    partial = checked({"components.blade.stress_1": "200 MPa"})["blade: static strength"]
    assert partial.needs == tuple(f"components.blade.stress_{n}" for n in (2, 3, 4))


def test_every_blade_section_that_fails_is_given_its_thickness():
    result = checked({"rules.ice_class": "PC3"})
    check, force = result["blade: static strength"], result.loads["f_b"].number
    root, outer = (
        (1.6 * (0.75 - station) * 1.7 * force / (100 * chord * 408 / 1.3)) ** 0.5
        for station, chord in ((0.36, 0.82), (0.45, 0.96))
    )
    assert (check.just_passing.key, check.just_passing.value) == (
        "rules.blade.sections (thickness at 0.36R)",
        approx(root),
    )
    assert check.advice == (f"Also rules.blade.sections (thickness at 0.45R) ≥ {math.ceil(outer * 1e4) / 10:g} mm.",)


def test_too_little_power_for_a_finnish_swedish_class_fails():
    case = load_case("rule-loads", {"rules.ice_class": "IA"})
    each = design_loads(case).value("minimum_power") / 2
    weak = check_components(case.with_values({"drive.power": "2 MW"}))["drive: minimum power"]
    assert (weak.status, weak.utilisation) == ("fail", approx(each / 2e6))
    twin = case.with_values({"drive.power": "2 MW", "second_drive.power": "0.5 MW"})
    assert check_components(twin)["drive: minimum power"].value == approx(each - 0.5e6)
    assert check_components(case)["drive: minimum power"].status == "pass"
    assert check_components(case.with_values({"hull.lower": None}))["drive: minimum power"].status == "not checked"
