"""Spectra and Miner sums. Expected values are the rules' formulas, written out here for round peak torques."""

import math
from dataclasses import replace

import numpy as np
from pytest import approx

from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.cases.schema import SI
from icemill.results.storage import load_result
from icemill.studies.checks import check_components
from icemill.studies.open_water import open_water_response
from icemill.studies.transit import simulate_transit
from tests.studies.checks.round_peaks import F_B, F_F, Z_N_ICE, checked, example, plain, round_torsion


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
    response = replace(real, conditions=(normal, replace(normal, misfiring=True)))
    torsion = replace(torsion, basis=replace(basis, case_hash=unknown.fingerprint()), open_water=response)
    assert check_components(unknown, torsion=torsion).shafts[0].torques == approx(np.linspace(600e3, 195e3, 10))
    without_firing = replace(torsion, open_water=replace(response, excitation={}))
    needs = check_components(unknown, torsion=without_firing)["intermediate shaft: fatigue"].needs
    assert needs == ("components.shaft.0.engine_amplitude",)


def test_thrust_fatigue_is_a_miner_sum_over_the_shaftlines_spectrum():
    result = checked({"components.thrust_bearing.stress": "300 MPa"})
    amplitude = 300 * 0.55 * (F_F + F_B) / (530 + 2.42 * F_F)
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
