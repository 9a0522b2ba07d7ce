"""The matrix's figures against a separate integration, and against brute force."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from icemill import load_case, load_result
from icemill.cases.inputs import Inputs
from icemill.dynamics.frequency.resonances import torque_before_ice
from icemill.dynamics.plant import assemble
from icemill.dynamics.sequence import Run, Sequencer
from icemill.errors import CaseError
from icemill.results.torsion import warnings_if_outdated
from icemill.studies.springs import spring_peaks
from icemill.studies.torsion import analyse_torsion, read_matrix

RPM = math.tau / 60
TWO_MASSES = {
    "shaftline.mass": [{"name": "motor", "inertia": "6000 kg*m^2"}, {"name": "screw", "inertia": "5000 kg*m^2"}],
    "shaftline.spring": [
        {"name": "shaft", "from": "motor", "to": "screw", "stiffness": "9 MN*m/rad", "damping": "20 kN*m*s/rad"}
        | {"outer_diameter": "300 mm"}
    ],
}


def analyse(name, settings=(), **options):
    return analyse_torsion(load_case(name, settings), **{"vibration": False, "histories": False} | options)


def brute_force(name, settings, key, speeds, phases):
    """Each spring's figures in a plain list of runs."""
    matrix = read_matrix(Inputs(load_case(name, settings)))
    propulsion, entry = matrix.propulsion, next(entry for entry in matrix.entries if entry.key == key)
    runs = [Run(s, torque_before_ice(propulsion, s), entry.impacts, entry.q_max, p) for s in speeds for p in phases]
    plant = assemble(propulsion.line, propulsion.drives, propulsion.envelopes)
    solved = Sequencer(plant, runs, matrix.revolutions, propulsion.stall_speed).solve(runs)
    return [spring_peaks(solved, index) for index in range(len(runs))]


@pytest.fixture(scope="module")
def geared():
    return analyse("geared-thruster", histories=True)


def test_a_run_agrees_with_its_equations_written_out_here(tmp_path):
    path = tmp_path / "two.toml"
    path.write_text(
        'format = 1\nrules = { ice_class = "IA" }\ndrive = { power = "3800 kW", overtorque = 1.5 }\n'
        '[propeller]\ndiameter = "3.4 m"\nhub_diameter = "1.05 m"\nblades = 4\narea_ratio = 0.62\n'
        'pitch_ratio = 0.95\nnominal_speed = "205 rpm"\nbollard_speed = "172 rpm"\n'
    )
    result = analyse(path, TWO_MASSES | {"torsion.scan": False})
    q_max = 20.7e3 * (1 - 1.05 / 3.4) * 0.95**0.16 * (172 / 60 * 3.4) ** 0.17 * 1.5**1.1 * 3.4**1.9
    speed, power = 172 * RPM, 3.8e6
    torque = power / speed

    def rates(_, y):
        angle, twist, motor, screw, drive = y
        turns = angle / math.tau
        ice = 0.75 * q_max * abs(math.sin(2 * angle)) * max(min(turns, 3 - turns, 1), 0)
        shaft = 9e6 * twist + 2e4 * (motor - screw)
        water, demand = torque * (screw / speed) ** 2, min(power * 11 / (6 * motor + 5 * screw), 1.5 * torque)
        return [screw, motor - screw, (drive - shaft) / 6000, (shaft - water - ice) / 5000, (demand - drive) / 0.1]

    y = solve_ivp(rates, (0, 2.5), [0, torque / 9e6, speed, speed, torque], rtol=1e-7, atol=1e-9, max_step=2e-3).y
    assert y[0, -1] > 5 * math.tau
    _, twist, motor, screw, drive = y[:, y[0] <= 5 * math.tau]
    run, total = result.runs["bollard/1"], 9e6 * twist + 2e4 * (motor - screw)
    shaft = run.springs["shaft"]
    assert result.q_max == pytest.approx(q_max)
    assert (shaft.q_peak, shaft.q_amax) == pytest.approx((9e6 * twist.max(), 9e6 * np.ptp(twist) / 2), rel=3e-3)
    assert (shaft.total_q_peak, shaft.total_q_amax) == pytest.approx((total.max(), np.ptp(total) / 2), rel=3e-3)
    assert shaft.shear_stress == pytest.approx(shaft.q_peak * 16 / (math.pi * 0.3**3))
    assert run.speed_drop == pytest.approx(1 - ((6 * motor + 5 * screw) / 11).min() / speed, rel=3e-3)
    assert run.max_drive_torque == pytest.approx(drive.max(), rel=3e-3)

    natural = math.sqrt(9e6 * (1 / 6000 + 1 / 5000))
    starts = [result.runs[f"resonance1/{case}"].start_speed for case in (1, 2, 3, 4)]
    assert starts == pytest.approx([1.02 * natural / order for order in (4, 4, 8, 4)])
    assert "resonance2/1" not in result.runs
    assert result.runs["resonance2/3"].start_speed == pytest.approx(1.02 * natural / 4)
    assert result.springs == result.rule_springs


def test_the_scan_finds_the_worst_of_a_dense_grid(geared):
    grid = brute_force("geared-thruster", (), "scan/1", np.linspace(0.5, 1.05, 301) * 205 * RPM, [0.0])
    for name, found in geared.runs["scan/1"].springs.items():
        assert found.q_peak == pytest.approx(max(run[name].q_peak for run in grid), rel=2e-3)
        assert found.q_amax == pytest.approx(max(run[name].q_amax for run in grid), rel=2e-3)
        assert found.q_peak > 1.02 * geared.rule_springs[name].q_peak


def test_the_scans_curve_is_at_each_springs_own_speed(geared):
    curve = geared.scan[0]
    (fastest,) = brute_force("geared-thruster", (), "scan/1", [1.05 * 205 * RPM], [0.0])
    assert (curve.case, curve.speeds[-1]) == (1, pytest.approx(1.05 * 205 * RPM))
    assert curve.q_peak[:, -1] == pytest.approx([fastest[name].q_peak for name in geared.springs], rel=0.01)


def test_of_twin_branches_and_of_starts_that_coincide_the_first_governs():
    # The ferry's bollard speed is its nominal speed, and its two engines are alike.
    result = analyse("four-stroke", {"torsion.scan": False, "engine.highest_order": 3}, histories=True)
    twins = [name for history in result.histories for name in history.spring_torques if "crank" in name]
    assert twins[:2] == ["port crank 4-5", "stbd crank 4-5"]
    named = {run.partition("/")[0] for one in result.springs.values() for run in (one.q_peak_run, one.q_amax_run)}
    assert "nominal" in named
    assert "bollard" not in named


def test_the_envelopes_are_the_worst_of_their_runs_and_name_them(geared):
    ruled = {key: run for key, run in geared.runs.items() if run.start != "scan"}
    for envelope, runs in ((geared.springs, geared.runs), (geared.rule_springs, ruled)):
        for name, spring in envelope.items():
            for figure in ("q_peak", "q_amax", "total_q_peak", "total_q_amax"):
                assert getattr(spring, figure) == max(getattr(run.springs[name], figure) for run in runs.values())
            assert runs[spring.q_peak_run].springs[name].q_peak == spring.q_peak
            assert runs[spring.q_amax_run].springs[name].q_amax == spring.q_amax
    referred = {name: spring.q_peak * spring.speed_ratio for name, spring in geared.springs.items()}
    assert geared.governing.spring == max(referred, key=referred.get) != "propeller shaft"


def test_the_governing_run_has_its_history_and_converges(geared):
    worst, history, convergence = geared.governing, geared.histories[0], geared.convergence
    assert history.run == worst.run
    assert np.abs(history.spring_torques[worst.spring]).max() == pytest.approx(worst.q_peak, rel=1e-6)
    assert history.ice_torque.max() == pytest.approx(0.75 * geared.q_max, rel=5e-3)
    assert convergence.steps == pytest.approx([factor * geared.solver.step for factor in (2, 1, 0.5, 0.25)])
    assert convergence.q_peaks[1] == pytest.approx(worst.q_peak)
    assert 0 < abs(convergence.differences[0]) < 2e-3
    assert not geared.doubts


def test_stalls_and_gear_hammer_are_told_with_their_runs(geared):
    stalled = geared.runs["resonance1/2"]
    assert stalled.stalled
    assert stalled.speed_drop == pytest.approx(1 - 0.05 * 172 * RPM / stalled.start_speed)
    assert not geared.runs["nominal/3"].hammering
    assert len(geared.runs["bollard/1"].hammering) == 2
    assert any("stalled" in text and "resonance1/2" in text and "too weak" in text for text in geared.warnings)
    assert any("lower pinion" in text and "bollard/1" in text and "hammer" in text for text in geared.warnings)


def test_each_spring_has_its_own_worst_firing_phase():
    settings = {"torsion.scan": False}
    result = analyse("two-stroke", settings)
    run = result.runs["bollard/1"]
    grid = brute_force("two-stroke", settings, "bollard/1", [run.start_speed], np.linspace(0, math.tau, 181))
    for name, found in run.springs.items():
        assert found.q_peak == pytest.approx(max(one[name].q_peak for one in grid), rel=5e-3)
        assert found.q_amax == pytest.approx(max(one[name].q_amax for one in grid), rel=5e-3)
    assert max(found.q_peak / grid[0][name].q_peak for name, found in run.springs.items()) > 1.05
    phases = [found.q_peak_phase for found in run.springs.values()]
    assert len(set(phases)) > 2
    repeated = brute_force("two-stroke", settings, "bollard/1", [run.start_speed], phases)
    for (name, found), again in zip(run.springs.items(), repeated, strict=True):
        assert found.q_peak == pytest.approx(again[name].q_peak, rel=2e-3)


def test_an_engine_that_cannot_hold_its_start_is_reported():
    # Under torque control nothing makes up for the heat of the damper in resonance.
    settings = {"torsion.scan": False, "torsion.phase_search": False, "drive.control": "torque"}
    warnings = analyse("two-stroke", settings | {"shaftline.spring.0.damping": "250 kN*m*s/rad"}).warnings
    assert any("Before any ice" in text and "too little torque in reserve" in text for text in warnings)


def test_a_peak_on_a_lightly_damped_mode_is_also_given_at_half_a_percent():
    """Two masses have one mode, in which a shaft's ratio is the mode's. The propeller's tiny dashpot is the water's."""

    def with_ratio(ratio):
        shaft = {key: value for key, value in TWO_MASSES["shaftline.spring"][0].items() if key != "damping"}
        motor, screw = TWO_MASSES["shaftline.mass"]
        masses = [motor, screw | {"damping": "1 N*m*s/rad"}]
        line = {"mass": masses, "spring": [shaft | {"damping_ratio": ratio}]}
        result = analyse("geared-thruster", {"shaftline": line, "components": None, "torsion.scan": False})
        return result, [text for text in result.warnings if "rests on the mode" in text]

    (light, (warning,)), (damped, none) = with_ratio(0.001), with_ratio(0.005)
    hertz = math.sqrt(9e6 * (1 / 6000 + 1 / 5000)) / math.tau
    figures = [float(one) for one in re.findall(r"([\d.]+) (?:kN·m|Hz|% of)", warning)]
    assert figures == pytest.approx([light.governing.q_peak / 1e3, hertz, 0.1, damped.governing.q_peak / 1e3], rel=3e-3)
    assert not none
    assert not with_ratio(0.0021)[1]


def test_the_waters_damping_counts_toward_a_modes():
    # 2Q/ω is about 20 kN·m·s/rad, or 2 % of critical.
    spring = {key: value for key, value in TWO_MASSES["shaftline.spring"][0].items() if key != "damping"}
    line = {"mass": TWO_MASSES["shaftline.mass"], "spring": [spring]}
    result = analyse("geared-thruster", {"shaftline": line, "components": None, "torsion.scan": False})
    assert not any("rests on the mode" in text for text in result.warnings)


def test_a_file_of_the_first_release_is_told_from_todays(geared, tmp_path):
    (warning,) = warnings_if_outdated(load_result(Path(__file__).parents[2] / "promises" / "format-1" / "torsion.h5"))
    assert "icemill torsion" in warning
    geared.save(tmp_path / "today.h5")
    assert not warnings_if_outdated(load_result(tmp_path / "today.h5"))


def test_scipy_repeats_a_chosen_run():
    result = analyse("icebreaker", {"torsion.scan": False, "torsion.cross_check": ["Bollard/4"]})
    (check,) = result.cross_checks
    assert (check.run, check.q_peak) == ("bollard/4", result.runs["bollard/4"].springs[check.spring].q_peak)
    assert "solve_ivp" in check.method
    assert 0 < abs(check.q_peak / check.scipy_q_peak - 1) <= check.difference < 2e-3


@pytest.mark.parametrize(
    ("settings", "doubt"),
    [
        ({"drive.kind": "diesel"}, "lack a diesel's firing pulses"),
        ({"shaftline.spring.0.torque_curve": [["2 deg", "38 kN*m"], ["4 deg", "80 kN*m"]]}, "curve's last point, 80"),
    ],
)
def test_a_result_says_when_it_cannot_be_relied_on(settings, doubt):
    result = analyse("geared-thruster", settings | {"torsion.scan": False})
    assert any(doubt in text for text in result.doubts)
    assert set(result.doubts) <= set(result.warnings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"propeller.blades": 7}, "propeller.blades: found 7, but the rules give .* for 3 to 6 blades"),
        ({"propeller.blades": 2}, "propeller.blades: found 2, but the rules give .* for 3 to 6 blades"),
        ({"drive.overtorque": 0.001}, "drive: its torque limit lies below the bollard curve"),
        ({"propeller.nominal_speed": "2 rpm"}, "nominal_speed: found 2.0 rpm, far below the bollard speed"),
        ({"torsion.cross_check": ["bolard/1"]}, 'found "bolard/1", .* Did you mean "bollard/1"'),
    ],
)
def test_bad_input_names_the_key(settings, message):
    with pytest.raises(CaseError, match=message):
        analyse("geared-thruster", settings)


@pytest.mark.parametrize(("lowest", "warned"), [(54, False), (100, True)])
def test_only_a_peak_that_itself_comes_below_the_engines_range_is_reported(lowest, warned):
    # The peak comes as the firing passes its resonance, near 60 rpm, and the run then slows further.
    settings = {"torsion.scan": False, "torsion.phase_search": False, "torsion.vibration.lowest_speed": f"{lowest} rpm"}
    result = analyse("two-stroke", settings)
    assert result.governing.start_speed * (1 - result.runs[result.governing.run].speed_drop) < 54 * math.tau / 60
    assert any("below the operating range" in text for text in result.warnings) is warned
