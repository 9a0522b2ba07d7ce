"""The compiled solver against SciPy, openTorsion, the frequency domain and its own finer steps."""

import math
from dataclasses import replace

import numpy as np
import opentorsion
import pytest

from icemill.dynamics import sequence
from icemill.dynamics.frequency.response import Water, unit_response
from icemill.dynamics.stepping.integrator import integrate
from icemill.dynamics.stepping.problem import DivergedError, OutOfTimeError
from icemill.dynamics.stepping.recording import Recorder
from icemill.dynamics.stepping.reference import integrate_with_scipy
from icemill.dynamics.stepping.solver import solve
from icemill.errors import CaseError, ComputationError
from icemill.models.drive import Drive
from icemill.models.milling import rule_impacts
from icemill.models.shaftline import Mass
from icemill.rules.propeller_loads import half_sine_harmonics
from icemill.studies.verification import pulse_problem

INERTIAS, STIFFNESSES, DAMPINGS = (12e3, 600.0, 24e3), (210e6, 130e6), (60e3, 40e3)
OUTPUTS = slice(len(sequence.SIGNALS), None)


@pytest.mark.parametrize("seed", range(100, 130))
def test_default_peaks_are_within_half_a_percent_of_converged(lines, seed):
    solved = lines.mill(lines.random_tree(seed), cases=(1, 2, 3, 4))
    converged = integrate(solved.problem, solved.solution.step / 8)
    floor = 5e-5 * converged.peak[OUTPUTS].max()
    assert solved.solution.peak[OUTPUTS] == pytest.approx(converged.peak[OUTPUTS], rel=5e-3, abs=floor)
    assert solved.solution.amplitude[OUTPUTS] == pytest.approx(converged.amplitude[OUTPUTS], rel=5e-3, abs=floor)


def awkward_lines(lines):
    plain = lines.chain(INERTIAS, STIFFNESSES, DAMPINGS)
    ring = lines.spring("damper", "ring", "m0", 0.0, 2e5, role="damper")
    return {
        "undamped": lines.chain((12e3, 24e3), (80e6,), (0.0,)),
        "critically damped": lines.chain((12e3, 24e3), (80e6,), (1.6e6,)),
        "very stiff": lines.chain(INERTIAS, (1e13, 130e6), (1e6, 40e3)),
        "massless and undamped": lines.chain((12e3, 0.0, 0.0, 24e3), (210e6, 4e8, 130e6), (0.0, 0.0, 40e3)),
        "massless and damped": lines.chain((12e3, 0.0, 24e3), (20e6, 130e6), (3e5, 0.0)),
        "viscous damper": replace(plain, masses=(*plain.masses, Mass("ring", 2e3)), springs=(*plain.springs, ring)),
        "modal and propeller damping": replace(plain, modal_damping=0.02, archer_number=35.0),
    }


@pytest.mark.parametrize("index", range(7))
def test_awkward_lines_agree_with_scipy(lines, index):
    name, line = list(awkward_lines(lines).items())[index]
    solved = lines.mill(line, cases=(1,), revolutions=2.0)
    reference = integrate_with_scipy(solved.problem, 1e-3, 1e-7)
    for figure in ("peak", "amplitude"):
        expected = getattr(reference, figure)
        assert getattr(solved.solution, figure) == pytest.approx(expected, rel=4e-3, abs=1e-3), name


@pytest.mark.parametrize("damping", [(0.0, 0.0), (3e5, 0.0)])
def test_a_massless_node_is_the_limit_of_a_light_one(lines, damping):
    massless, light = (lines.mill(lines.chain((12e3, j, 24e3), (60e6, 130e6), damping)).solution for j in (0.0, 0.5))
    assert massless.peak == pytest.approx(light.peak, rel=3e-3)


def test_a_linear_transient_agrees_with_opentorsion(lines):
    height, duration, end = 1e6, 0.05, 0.3
    disks = [opentorsion.Disk(node, I=inertia) for node, inertia in enumerate(INERTIAS)]
    shafts = [opentorsion.Shaft(n, n + 1, k=STIFFNESSES[n], c=DAMPINGS[n], I=0) for n in range(2)]
    times = np.arange(0.0, end, 2e-5)
    excitation = opentorsion.TransientExcitation(len(INERTIAS), times)
    excitation.add_transient(2, -height * np.sin(np.pi * np.minimum(times / duration, 1.0)))
    torques, speeds, _ = opentorsion.Assembly(shafts, disk_elements=disks).dsim(excitation)

    problem = pulse_problem(lines.chain(INERTIAS, STIFFNESSES, DAMPINGS), height, duration, end)
    history = solve(problem, 5e-4, ["propeller_speed"]).history(["propeller_speed", 4, 5])
    # openTorsion's shaft torque includes the damping torque, as our last two channels do.
    for ours, theirs in zip(history.values.T, (speeds[2], *torques), strict=True):
        assert ours == pytest.approx(np.interp(history.time, times, theirs), abs=3e-3 * np.abs(theirs).max())


def test_the_propeller_angle_is_the_integral_of_its_speed(lines):
    problem = pulse_problem(lines.random_tree(5), 1e6, 0.05, 0.08)
    run = integrate(problem, 1e-4).figures()
    assert run.final["propeller_angle"] == pytest.approx(run.integral["propeller_speed"], rel=1e-5)


@pytest.mark.parametrize(("case", "archer_number"), [(1, 0.0), (3, 35.0), (4, 0.0)])
def test_a_long_run_at_constant_speed_settles_on_the_frequency_domain(lines, case, archer_number):
    """Light impacts barely move the speed, so the exact Fourier series of their train gives the steady swing."""
    line = lines.chain(INERTIAS, STIFFNESSES, DAMPINGS, archer_number=archer_number)
    q_max, impacts = 200.0, rule_impacts(case, 4)
    drives = [Drive("m0", lines.speed * lines.torque, control="torque")]
    solved = lines.mill(line, drives, cases=(case,), q_max=q_max, revolutions=40.0, tolerance=2e-4)
    history = solve(solved.problem, 2e-4, ["mean_speed"]).history(["mean_speed", OUTPUTS.start + 1])
    speed, torque = history.values[(history.time > 12.0) & (history.time < 15.0)].T

    series = half_sine_harmonics(impacts.factor * q_max, impacts.duration, round(math.tau / impacts.spacing), terms=60)
    referred = solved.system.line
    response = unit_response(referred, series.orders * speed.mean(), [2], Water(lines.speed, lines.torque))
    harmonics = -STIFFNESSES[1] * response.twists[1, 0] * series.harmonics
    wave = (np.exp(1j * np.outer(np.linspace(0, impacts.spacing, 2000), series.orders)) @ harmonics).real
    assert np.ptp(torque) == pytest.approx(np.ptp(wave), rel=2e-3)


def test_a_start_without_ice_stays_steady(lines):
    solution = lines.mill(lines.random_tree(7), q_max=0.0).solution
    assert solution.amplitude[OUTPUTS].max() < 1e-8 * lines.torque
    assert solution.peak[OUTPUTS].max() == pytest.approx(lines.torque)
    assert solution.duration == pytest.approx(5 * math.tau / lines.speed)


def test_a_stall_is_located_within_the_step(lines):
    solution = lines.mill(lines.chain(INERTIAS, STIFFNESSES, DAMPINGS), cases=(2, 4), q_max=2.5e6).solution
    assert solution.ending.tolist() == ["stalled", "completed"]
    assert solution.figures().lowest["mean_speed"] == pytest.approx(0.05 * lines.speed, rel=1e-9)


def test_a_run_that_diverges_is_an_error(lines):
    problem = lines.mill(lines.chain(INERTIAS, STIFFNESSES, DAMPINGS)).problem
    broken = replace(problem, start=replace(problem.start, orders=problem.start.orders * np.nan))
    with pytest.raises(DivergedError, match="diverged, so there is no result"):
        solve(broken, 1e-3, ["mean_speed"])


@pytest.mark.parametrize("solver", ["compiled", "scipy"])
def test_a_run_that_does_not_end_is_an_error(lines, solver):
    problem = replace(lines.mill(lines.chain(INERTIAS, STIFFNESSES, DAMPINGS)).problem, longest_time=0.2)
    with pytest.raises(OutOfTimeError, match=r"not ended after 0\.2 s"):
        solve(problem, 1e-3, ["mean_speed"], solver=solver)


def test_a_weightless_propeller_is_refused_with_the_cause(lines):
    with pytest.raises(CaseError, match="'m2' is the propeller, so it needs an inertia"):
        lines.mill(lines.chain((12e3, 600.0, 0.0), STIFFNESSES, DAMPINGS))
    with pytest.raises(ComputationError, match="very small inertia at the propeller"):
        lines.mill(lines.chain((12e3, 600.0, 1e-3), STIFFNESSES, DAMPINGS))


def test_a_long_history_is_thinned_in_bounded_memory_and_keeps_every_spike():
    time = np.arange(200_000) * 1e-3
    values = np.random.default_rng(1).normal(size=(len(time), 2))
    spikes = np.arange(1234, len(time), 20_000)
    values[spikes, 0], values[spikes + 7, 1] = 50.0, -60.0
    recorder = Recorder([0, 1], most_values=6000)
    for part in np.array_split(np.arange(len(time)), 37):
        recorder.add(time[part], values[part])
    history = recorder.finish(200.0, np.zeros(2))
    assert history.thinned
    assert len(history.time) <= 2001
    assert np.all(np.diff(history.time) > 0)
    assert history.time[history.values[:, 0] == 50.0] == pytest.approx(time[spikes])
    assert history.time[history.values[:, 1] == -60.0] == pytest.approx(time[spikes + 7])
