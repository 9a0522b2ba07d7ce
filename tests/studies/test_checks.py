"""The checks of a whole case. The torsional peaks are replaced by round figures, so that each expected value below is
plain arithmetic on the rules' formulas and the example's inputs."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.cases.schema.fields import SI
from icemill.errors import CaseError, ComputationError, InputError
from icemill.results.storage import load_result
from icemill.studies.checks import check_components
from icemill.studies.loads import design_loads
from icemill.studies.open_water import open_water_response
from icemill.studies.torsion import analyse_torsion
from icemill.studies.transit import simulate_transit

# Q_peak, Q_Amax, and the same with damping torque, in kN·m at each spring's own speed.
PEAKS = {
    "flexible coupling": (130, 70, 140, 80),
    "input shaft": (140, 80, 150, 85),
    "vertical shaft": (190, 110, 200, 115),
    "propeller shaft": (600, 350, 660, 360),
}
F_EX = 300 * 0.96 * 0.146**2 * (0.6 * 260 + 0.4 * 630) / (0.8 * 3.4 - 0.45 * 3.4)
F_EX = min(F_EX, 300 * 0.82 * 0.175**2 * 408 / (0.44 * 3.4), 300 * 1.03 * 0.132**2 * 408 / (0.3 * 3.4))
Z_N_ICE = 4 * 2 * 1.2 * 9e6 * (205 / 60) * (0.8 - 0.4 * ((4.2 - 1.75) / 1.7 - 1))
CONE = {
    "components.propeller_flange": None,
    "components.cone": {"diameter": "380 mm", "length": "0.7 m", "pressure": "70 MPa", "hub_diameter": "0.9 m"},
}


@cache
def example():
    return load_case("polar-thruster", {"torsion.scan": False})


@cache
def round_torsion():
    real = analyse_torsion(example(), histories=False)
    names = ("q_peak", "q_amax", "total_q_peak", "total_q_amax")
    springs = {
        name: replace(real.springs[name], **{key: 1e3 * value for key, value in zip(names, figures, strict=True)})
        for name, figures in PEAKS.items()
    }
    return replace(real, springs=springs)


def checked(changes=(), **torsion_changes):
    case = example().with_values(dict(changes))
    basis = replace(round_torsion().basis, case_hash=case.fingerprint())
    return check_components(case, torsion=replace(round_torsion(), basis=basis, **torsion_changes), rainflow=False)


@cache
def plain():
    return checked()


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
    "propeller flange: bolts": (0.041 * (F_EX * (2.72 / 0.72 + 1) * 1.3 / (900 * 14)) ** 0.5, 0.052),
    "propeller flange: shear pins": (0.066 * (1.3 * 600 / (0.72 * 4 * 630)) ** 0.5, 0.06),
    "propeller flange: thickness": (0.25 * 0.16 * (F_EX * 3.4 / 630 / HOLLOW) ** (1 / 3), 0.11),
    "input flange: thickness": (0.2 * 0.21 * (140 * 1.5 / 320) ** (1 / 3), 0.05),
    "input flange: fillet": (0.08 * 0.22, 0.022),
    "input flange's bolts: hold on the peak torque": (0.066 * (1.9 * 140 / (0.36 * 12 * 640)) ** 0.5, 0.024),
    "vertical shaft's splines: hold on the peak torque": (1.5 * 190e3, 420e3),
    "lower wheel's fit: hold on the peak torque": (2 * 1.8 * 600e3 / (math.pi * 0.19 * 0.38**2 * 0.42), 110e6),
    "clutch: static torque": (1.3 * 140e3, 240e3),
    "clutch: dynamic torque": (160e3, 180e3),
    "flexible coupling: T_Kmax at one load": (140e3 / 0.8, 280e3),
    "flexible coupling: T_Kmax at 5·10⁴ loads": (1.5 * w(5e4) * 140e3, 150e3),
    "flexible coupling: T_KV at 10⁶ loads": (1.5 * w(1e6) * 140e3, 70e3),
    "flexible coupling: ΔT_max at 5·10⁴ loads": (1.5 * w(5e4) * 80e3, 130e3),
    # Each gear takes the worse of its two sides, with damping, at the pinion's speed.
    "upper gear: peak torque": (150e3, 200e3),
    "lower gear: peak torque": (660e3 / 3.2, 260e3),
    "thrust bearing: blade failure": (F_EX * 1e3, 4500e3),
    "aft roller bearing: life": (30000 * 3600, 42000 * 3600),
    "brake: holding torque": (12e3, 20e3),
    "transverse mode: vibration margin": (4 * 205 / 60 / (0.8 * 21), 1),
    "longitudinal mode: vibration margin": (170e6, 355e6 / 1.3),
    "strut: stress under ice load": (215e6, 355e6 / 1.3),
    "strut's toe: stress under ice load": (310e6, 355e6),
    "strut: stress under crash stop load": (120e6, 1.25 * 0.55 * 0.7 * 490e6),
    "well: stress under ice load": (95e6, 1.25 * 65e6 / 0.72),
    "strut plating: thickness": (0.0275, 0.032),
    "steering gear: relief setting": (22.5e6, 24e6),
    "steering gear: relief flow": (math.radians(6), math.radians(8)),
    "steering gear: rate of turn": (math.radians(2.3), math.radians(9)),
    "pyramid of strength: the blade fails first": (F_EX * 1e3, F_EX * 1e3 * 355 / 260),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_value_and_limit(name):
    check, (value, limit) = plain()[name], EXPECTED[name]
    assert (check.value, check.limit, check.utilisation) == approx((value, limit, value / limit))


def test_every_check_can_be_traced_and_the_worst_is_first():
    result = plain()
    assert len({check.name for check in result.checks}) == len(result.checks)
    assert [c.utilisation for c in result.checks] == sorted((c.utilisation for c in result.checks), reverse=True)
    assert all(c.citation.edition and c.citation.clause and c.criterion and c.just_passing for c in result.checks)
    shaft = result["wheel seat: fatigue"]
    assert shaft.inputs["components.shaft.1.stress_concentration"].value == 1.6
    assert {d.key: d.value for d in shaft.defaults}["components.shaft.1.notch_factor"] == 1 / 1.6
    assert "n_shaft" in shaft.loads


def test_shaft_fatigue_is_the_worse_of_two_miner_sums():
    result = checked({"components.shaft.2.outer_diameter": "160 mm"})
    modulus = math.pi * 160**3 / 16e6
    strength = (0.436 * 630 + 77) / 3**0.5 / 1.4 * (0.35 + 0.93 * 160**-0.2) * (1 - 3**0.5 * 80 / modulus / 900)
    sums = []
    for safeties in ((1.25, 1.6, 1.8), (1.5, 1.5, 1.500001)):
        knees = np.log(np.array([630 / 3**0.5, strength, strength]) / safeties)
        logs = np.log([1e4, 3e6, 1e9])
        total = 0.0
        for i in range(1, 11):
            stress = math.log(110 / modulus * (1.1 - i / 10))
            k = 0 if stress > knees[1] else 1
            log_life = logs[k] + (stress - knees[k]) * (logs[k + 1] - logs[k]) / (knees[k + 1] - knees[k])
            total += (Z_N_ICE ** (i / 10) - (i > 1) * Z_N_ICE ** ((i - 1) / 10)) * math.exp(-log_life)
        sums.append(total)
    assert result["vertical shaft: fatigue"].value == approx(max(sums), rel=1e-5)
    assert sums[0] > 0.01


def test_gear_factor_and_spectrum_are_on_the_right_side_of_each_gear():
    result = plain()
    q_max, upper = result.loads["q_max"].value, result.gears[0]
    beyond = (310 + 38 + 9) * 4.32**2
    share = beyond / (beyond + (42 + 14) * 3.2**2 + 520 + 5200)
    assert upper.wheel_cycles.sum() == approx(Z_N_ICE / 4 * 3.2)
    assert upper.pinion_cycles.sum() == approx(Z_N_ICE / 4 * 4.32)
    assert upper.pinion_torques[0] == approx(q_max * share / 4.32)
    q_eq = q_max * (upper.pinion_cycles @ np.linspace(1, 0.1, 10) ** 8.7 / 3e6) ** (1 / 8.7)
    nominal = 3800e3 / (205 * math.tau / 60)
    assert result["upper gear: application factor in ice"].value == approx(1 + q_eq / nominal * share)


def test_safeties_rated_at_too_low_a_factor_do_not_pass():
    result = checked({"components.gear.0.rated_application_factor": 1.1, "components.gear.0.pitting_safety": 1.1})
    statuses = [
        result[f"upper gear: {s}"].status for s in ("application factor in ice", "root safety", "pitting safety")
    ]
    assert statuses == ["fail", "not checked", "fail"]


@pytest.mark.parametrize(
    "name",
    [
        "propeller shaft: diameter for blade failure",
        "wheel seat: diameter for the peak torque",
        "wheel seat: fatigue",
        "wheel seat: stress amplitude",
        "pitch mechanism: actuating pin",
        "wheel seat: open-water stress",
        "blade bolts: diameter",
        "transverse mode: vibration margin",
    ],
)
def test_the_dimension_that_just_passes_does(name):
    just = plain()[name].just_passing
    again = checked({just.key: SI(just.value * (1 + 1e-7)), "components.thruster.mode.0.resonant_stress": None})[name]
    assert (again.status, again.utilisation) == ("pass", approx(1, abs=1e-4))
    assert checked({just.key: SI(just.value * 0.999)})[name].status == "fail"


def test_a_missing_input_is_named_and_never_passes():
    result = checked({"components.blade_bolts.count": None, "components.blade_bolts.material": None})
    bolts = result["blade bolts: diameter"]
    assert (bolts.status, bolts.utilisation, bolts.value) == ("not checked", None, None)
    assert set(bolts.needs) == {
        "components.blade_bolts.count",
        "components.blade_bolts.material|components.blade_bolts.yield_strength",
    }
    assert result["pyramid of strength: the blade fails first"].status == "not checked"
    assert result.verdict == "incomplete"


def test_a_part_is_left_out_only_if_the_case_says_that_there_is_none():
    without = {"components.thruster.stiffener": None, "components.blade_bolts": None}
    assert checked(without)["thruster: stiffeners"].status == "not checked"
    result = checked(without | {"components.absent": ["stiffener", "blade bolts"]})
    assert (result.verdict, result.left_out) == ("pass", ("stiffener: absent", "blade bolts: absent"))


def test_a_part_not_yet_sized_shows_what_it_needs():
    check = checked({"components.clutch.0.static_torque": None})["clutch: static torque"]
    assert (check.status, check.value, check.limit) == ("not checked", approx(182e3), None)


def test_one_weak_part_fails_the_pyramid_whatever_else_is_unknown():
    result = checked({"components.propeller_flange.bolts.diameter": "30 mm", "components.thrust_bearing": None})
    required = EXPECTED["propeller flange: bolts"][0]
    pyramid = result["pyramid of strength: the blade fails first"]
    assert (pyramid.status, pyramid.utilisation) == ("fail", approx((required / 0.03) ** 2))
    assert (result.pyramid[0].name, result.pyramid[-1].reserve) == ("propeller flange: bolts", None)


def test_a_doubtful_simulation_passes_nothing_but_can_still_fail():
    result = checked({"components.clutch.0.static_torque": "100 kN*m"}, doubts=("It did not converge.",))
    assert result["clutch: static torque"].status == "fail"
    shaft = result["input shaft: fatigue"]
    assert (shaft.status, shaft.advice) == ("not checked", ("It did not converge.",))
    assert result["blade: static strength"].status == "pass"


def test_a_failed_simulation_leaves_its_checks_not_checked(monkeypatch, cli):
    def diverge(*args, **kwargs):
        raise ComputationError("The run diverged.")

    monkeypatch.setattr("icemill.studies.torsion.gather_torsion", diverge)
    done = cli("check", "polar-thruster", "--json")
    unchecked = {c["name"]: c for c in done.json["checks"] if c["status"] == "not checked"}
    assert done.code == 3
    assert {"input shaft: fatigue", "lower gear: peak torque", "propeller flange: thickness"} <= set(unchecked)
    assert all("The run diverged." in check["advice"][0] for check in unchecked.values())


def test_fsicr_takes_its_own_factors_and_says_whose_method_it_is():
    result = checked({"rules.ice_class": "IA Super"})
    check = result["vertical shaft: diameter for the peak torque"]
    assert check.value == approx(0.21 * (190 * 1.3 * 1.4 / 630) ** (1 / 3))
    assert str(check.citation) == "FSICR 2021, Ch 6, by the method of NR584 R02 (2026), Sec 3, 3.6"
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


def test_the_exemption_covers_two_slopes_only():
    harsh = {"components.blade.mean_stress_factor": 0.3}
    assert checked(harsh)["blade: fatigue"].criterion == "σ_exempt ≤ fatigue_strength"
    assert checked(harsh | {"components.blade.slope": 8})["blade: fatigue"].status == "fail"
    assert checked(harsh | {"components.blade.fatigue_strength": "90 MPa"})["blade: fatigue"].status == "fail"


def test_a_pin_above_its_waiver_gets_a_miner_sum():
    check = checked({"components.pitch_mechanism.actuating_pin.stress_concentration": 8})
    check = check["pitch mechanism: actuating pin in fatigue"]
    assert check.criterion == "D ≤ 1"
    assert "Q_samax" in [working.symbol for working in check.workings]


def test_stored_results_must_be_of_this_line_but_parts_may_change():
    resized = example().with_values({"components.clutch.0.static_torque": "364 kN*m"})
    result = check_components(resized, loads=design_loads(example()), torsion=round_torsion(), rainflow=False)
    assert result["clutch: static torque"].utilisation == approx(0.5)
    with pytest.raises(InputError, match=r"torsion results are of a different case.*differs in drive\.power\."):
        check_components(example().with_values({"drive.power": "4 MW"}), torsion=round_torsion())
    with pytest.raises(InputError, match="These are torsion results, where loads results are needed"):
        check_components(example(), loads=round_torsion())


def test_rainflow_damage_of_a_known_history_survives_storage(tmp_path):
    transit = simulate_transit(example(), other_keel_model=False)
    shaft = plain().shafts[2]
    knee = shaft.curves[0].stresses[2]
    # 300 whole cycles, exactly at the knee of 3·10⁶ cycles.
    torque = 5e4 + knee * math.pi * 0.24**3 / 16 * (-1.0) ** np.arange(601)
    histories = replace(transit.histories, spring_torques=transit.histories.spring_torques | {shaft.spring: torque})
    result = check_components(example(), torsion=round_torsion(), transit=replace(transit, histories=histories))
    result.save(tmp_path / "checks.h5")
    stored = load_result(tmp_path / "checks.h5")
    assert (stored.ridges, stored.shafts[2].transit.damage_per_ridge) == (1, approx(1e-4))
    assert stored.checks == result.checks


def test_a_direct_two_stroke_rides_on_its_own_vibration():
    shaft = {"spring": "intermediate shaft", "material": "C-Mn 600", "moment_share": 0}
    case = load_case("two-stroke", {"components.shaft": [shaft], "torsion.scan": False})
    case = case.with_values({"components.shaft.0.engine_amplitude": "100 kN*m"})
    peaks = replace(round_torsion().springs["input shaft"], q_peak=1500e3, q_amax=600e3, speed_ratio=1.0)
    basis = replace(round_torsion().basis, case_hash=case.fingerprint())
    torsion = replace(round_torsion(), basis=basis, springs={"intermediate shaft": peaks}, open_water=None)
    assert check_components(case, torsion=torsion).shafts[0].torques == approx(np.linspace(600e3, 150e3, 10))

    # By default it is the largest amplitude outside the barred range: here 150 kN·m, beside a barred 900.
    unknown = case.with_values({"components.shaft.0.engine_amplitude": None})
    real = open_water_response(Inputs(unknown))
    normal, speeds = real.conditions[0], real.speeds
    curve = np.where((speeds > 6) & (speeds < 7), 900e3, 150e3 * speeds / speeds[-1])
    spring = replace(normal.springs["intermediate shaft"], torque=curve)
    normal = replace(normal, springs={"intermediate shaft": spring}, barred_ranges=((6.0, 7.0),))
    response = replace(real, conditions=(normal,))
    torsion = replace(torsion, basis=replace(basis, case_hash=unknown.fingerprint()), open_water=response)
    assert check_components(unknown, torsion=torsion).shafts[0].torques == approx(np.linspace(600e3, 195e3, 10))
    without_firing = replace(torsion, open_water=replace(response, excitation={}))
    needs = check_components(unknown, torsion=without_firing)["intermediate shaft: fatigue"].needs
    assert needs == ("components.shaft.0.engine_amplitude",)


def test_thrust_fatigue_is_a_miner_sum_over_the_shaftlines_spectrum():
    result = checked({"components.thrust_bearing.stress": "300 MPa"})
    forward, backward = 250 * 0.14 * 3.4**2, 23 * (205 / 60 * 3.4) ** 0.7 * 0.14**0.3 * 1.75**1.4 * 3.4
    amplitude = 300 * 0.55 * (forward + backward) / (530 + 2.42 * forward)
    # As von Mises stresses. The curve is flat past 3·10⁶ cycles, as it has one safety factor at every knee.
    top, knee = 260 / 1.5, (0.436 * 260 + 77) / 2 * 0.6 * (1 - (300 - amplitude) / 520) / 1.5
    slope, total = math.log(300) / math.log(top / knee), 0.0
    for i in range(1, 11):
        stress, cycles = amplitude * (1.1 - i / 10), Z_N_ICE ** (i / 10) - (i > 1) * Z_N_ICE ** ((i - 1) / 10)
        total += cycles / (3e6 * (knee / stress) ** slope) if stress > knee else 0
    check = result["thrust bearing: fatigue"]
    assert check.value == approx(total) and total > 0.01
    again = checked({check.just_passing.key: SI(check.just_passing.value)})[check.name]
    assert check.just_passing.at_most and again.status == "pass"
    assert checked({check.just_passing.key: SI(check.just_passing.value * 1.001)})[check.name].status == "fail"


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


def test_a_unit_that_does_not_turn_still_has_its_body_checked():
    result = checked({"propeller.azimuthing": False, "components.thruster": None})
    assert (result["thruster: stress under ice load"].status, result.verdict) == ("not checked", "incomplete")


def test_too_little_power_for_a_finnish_swedish_class_fails():
    case = load_case("rule-loads", {"rules.ice_class": "IA"})
    each = design_loads(case).value("minimum_power") / 2
    weak = check_components(case.with_values({"drive.power": "2 MW"}))["drive: minimum power"]
    assert (weak.status, weak.utilisation) == ("fail", approx(each / 2e6))
    assert check_components(case)["drive: minimum power"].status == "pass"
    assert check_components(case.with_values({"hull.lower": None}))["drive: minimum power"].status == "not checked"


def test_a_stall_is_named_by_the_result_and_by_each_check_that_rests_on_it():
    runs = {key: replace(run, stalled=key == "bollard/2") for key, run in round_torsion().runs.items()}
    result = checked(runs=runs)
    assert result.stalled == ("bollard/2",)
    assert any("stalled in bollard/2" in note for note in result["clutch: static torque"].notes)
    assert not any("stalled" in note for note in result["clutch: dynamic torque"].notes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"components.shaft.3.spring": "imput shaft"}, 'shaft.3.spring: found "imput shaft".*mean "input shaft"'),
        ({"components.gear.0.pinion": "motor"}, 'gear.0.pinion: found "motor", which is not a pinion'),
        ({"components.shaft.0.material": "aloy 900"}, 'shaft.0.material: .*Did you mean "alloy 900"'),
        ({"components.shaft.0.yield_strength": "950 MPa"}, "950 MPa is above the tensile strength of 900"),
        ({"components.shaft.0.outer_diameter": "100 mm"}, "the bore of 110 mm must be less than the outer"),
        ({"components.shaft.1.name": "propeller shaft"}, "names an earlier entry too"),
        ({"components.absent": ["brake"]}, 'it lists "brake", but the case describes one'),
        ({"components.thruster.plate.0.span": "0.3 m"}, "plate.0: thickness cannot be checked: .*shorter side"),
        ({"components.thruster.plate.0.grade": "D"}, 'found "D"; high-tensile steel is AH, DH, EH'),
        ({"components.thruster.stiffener.0.load_case": "T9"}, 'load_case: found "T9"; .*T5a'),
    ],
)
def test_bad_input_names_its_key(changes, message):
    with pytest.raises(CaseError, match=message):
        checked(changes)
