"""Drives, engines and nonlinear joints, against statics and against equations written out separately here."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from icemill.dynamics import sequence
from icemill.dynamics.stepping.reference import integrate_with_scipy
from icemill.models.drive import Drive, Firing
from icemill.models.shaftline import Gear, Mass, Shaftline, TakeOff
from icemill.studies.springs import hammering_gears, line_warnings, spring_peaks

FIRST = len(sequence.SIGNALS)
MOTOR, PROPELLER, STIFFNESS, DAMPING = 12e3, 24e3, 16e6, 30e3


def two_masses_by_hand(lines, joint, twist, q_max):
    """Case 1 over three revolutions, on a motor that holds its torque. `joint` gives (elastic, total) torque."""

    def rates(_, y):
        angle, twist, motor, propeller = y
        ramp = np.clip(min(angle, 6 * np.pi - angle) / (2 * np.pi), 0, 1)
        load = lines.torque * (propeller / lines.speed) ** 2 + 0.75 * q_max * ramp * abs(math.sin(2 * angle))
        torque = joint(twist, motor - propeller)[1]
        return propeller, motor - propeller, (lines.torque - torque) / MOTOR, (torque - load) / PROPELLER

    def finished(_, y):
        return y[0] - 10 * np.pi

    finished.terminal = True
    start, times = [0, twist, lines.speed, lines.speed], np.arange(0, 9, 2e-4)
    y = solve_ivp(rates, (0, 9), start, t_eval=times, events=finished, rtol=1e-8, atol=1e-10).y
    elastic = np.array([joint(twist, 0.0)[0] for twist in y[1]])
    return elastic.max(), np.ptp(elastic) / 2


def geared(lines, **gear):
    """The two masses with the motor three times as fast."""
    masses = Mass("motor", MOTOR / 9), Mass("pinion", 0.0), Mass("propeller", PROPELLER)
    shaft = lines.spring("shaft", "motor", "pinion", STIFFNESS / 9, DAMPING / 9)
    return Shaftline(masses, (shaft,), (Gear("pinion", "propeller", 3.0, **gear),), "motor", "propeller")


def holding(lines, mass):
    return [Drive(mass, lines.speed * lines.torque, control="torque")]


def test_a_progressive_coupling_follows_its_curve(lines):
    twists, torques = [0.0, 0.02, 0.035, 0.036], [0.0, 4e5, 9e5, 9.6e5]

    def coupling(twist, rate):
        elastic = np.sign(twist) * (np.interp(abs(twist), twists, torques) + 6e7 * max(abs(twist) - 0.036, 0))
        return elastic, elastic + DAMPING * rate

    line = geared(lines)
    curve = tuple((3 * twist, torque / 3) for twist, torque in zip(twists, torques, strict=True))
    line = replace(line, springs=(replace(line.springs[0], curve=curve),))
    solved = lines.mill(line, holding(lines, "motor"), cases=(1,), q_max=1.3e6)
    found = spring_peaks(solved)["shaft"]
    assert (3 * found.q_peak, 3 * found.q_amax) == pytest.approx(
        two_masses_by_hand(lines, coupling, 0.023, 1.3e6), rel=4e-3
    )
    assert any("passes its curve's last point" in warning for warning in line_warnings(solved))


def test_teeth_with_backlash_part_and_never_pull(lines):
    gap = 0.01

    def teeth(twist, rate):
        elastic = STIFFNESS * np.sign(twist) * max(abs(twist) - gap / 2, 0.0)
        return elastic, elastic + np.clip(DAMPING * rate, -abs(elastic), abs(elastic))

    solved = lines.mill(
        geared(lines, backlash=3 * gap), holding(lines, "motor"), cases=(1,), q_max=1.3e6, tolerance=5e-4
    )
    found = spring_peaks(solved)["shaft"]
    expected = two_masses_by_hand(lines, teeth, lines.torque / STIFFNESS + gap / 2, 1.3e6)
    assert (3 * found.q_peak, 3 * found.q_amax) == pytest.approx(expected, rel=4e-3)
    elastic, total = solved.history([FIRST, FIRST + 1]).values.T
    assert np.mean(np.abs(elastic) < 1e-4 * elastic.max()) > 0.01
    # A plain dashpot would pull with several percent of the peak as the teeth part.
    assert (np.sign(elastic) * total).min() > -5e-3 * elastic.max()
    assert hammering_gears(solved) == ["mesh pinion – propeller"]


def test_backlash_changes_nothing_while_the_teeth_stay_together(lines):
    tight, loose = (lines.mill(geared(lines, backlash=gap), q_max=1e5) for gap in (0.0, 0.03))
    assert loose.solution.peak == pytest.approx(tight.solution.peak, rel=1e-3)
    assert hammering_gears(loose) == []


def test_an_elastic_mesh_is_a_spring_in_series(lines):
    line = geared(lines, mesh_stiffness=STIFFNESS / 9)
    line = replace(line, springs=(replace(line.springs[0], damping=0.0),))
    meshed, plain = lines.mill(line), lines.mill(lines.chain((MOTOR, PROPELLER), (STIFFNESS / 2,), (0.0,)))
    assert 3 * spring_peaks(meshed)["shaft"].q_peak == pytest.approx(spring_peaks(plain)["s0"].q_peak, rel=1e-3)


def test_twin_drives_and_a_take_off_share_the_torque_as_statics_says(lines):
    masses = [Mass(name, 2e3) for name in ("a", "b", "generator", "wheel")] + [Mass("propeller", 24e3)]
    masses += [Mass(f"{name} pinion", 0.0) for name in ("a", "b", "generator")]
    springs = [lines.spring(name, name, f"{name} pinion", 5e6, 1e4) for name in ("a", "b", "generator")]
    gears = [Gear(f"{name} pinion", "wheel", ratio) for name, ratio in (("a", 2.0), ("b", 4.0), ("generator", 5.0))]
    springs.append(lines.spring("shaft", "wheel", "propeller", 1e8))
    line = Shaftline(tuple(masses), tuple(springs), tuple(gears), "a", "propeller", (TakeOff("generator", 2e4),))
    drives = [Drive("a", 8e6, control="speed", overtorque=2.0), Drive("b", 4e6, control="speed", overtorque=2.0)]
    peaks = {name: one.q_peak for name, one in spring_peaks(lines.mill(line, drives, q_max=0.0)).items()}
    assert peaks == pytest.approx({"a": 400e3 / 2, "b": 200e3 / 4, "generator": 2e4, "shaft": 500e3})


@pytest.mark.parametrize(
    "limit", [{"torque_limit": 600e3 / 3}, {"overtorque": 1.2}, {"torque_table": ((0, 2e5), (38, 2e5), (60, 1.7e5))}]
)
@pytest.mark.parametrize("response_time", [0.0, 0.1])
def test_a_limit_is_at_the_motors_own_shaft(lines, limit, response_time):
    drive = Drive("motor", lines.speed * lines.torque, response_time=response_time, **limit)
    solution = lines.mill(geared(lines), [drive], cases=(2,), revolutions=6.0, q_max=4.5e5).solution
    assert solution.figures().highest["motor_torque"] == pytest.approx(600e3, rel=1e-4)


def test_a_governor_held_at_its_limit_does_not_wind_up(lines):
    """Wound up, it would overshoot the more, the longer that it was held."""
    line, drive = lines.chain((MOTOR, PROPELLER), (2e8,), (1e5,)), Drive("m0", 2e7, control="speed", torque_limit=6e5)
    short, long = (lines.mill(line, [drive], cases=(2,), q_max=4e5, revolutions=turns).solution for turns in (12, 60))
    assert long.figures().lowest["mean_speed"] < 0.7 * lines.speed
    assert long.figures().final["mean_speed"] == pytest.approx(short.figures().final["mean_speed"], rel=2e-3)
    assert long.figures().highest["motor_torque"] == pytest.approx(6e5, rel=1e-4)


def test_a_governor_wins_the_speed_back_under_a_steady_load(lines):
    drive = Drive("m0", 2e7, control="speed", overtorque=3.0)
    solved = lines.mill(lines.chain((MOTOR, PROPELLER), (2e8,), (1e5,)), [drive], cases=(2,), q_max=2e5, revolutions=60)
    history = solved.history(["mean_speed"])
    assert history.values.min() < 0.95 * lines.speed
    assert history.values[(history.time > 20) & (history.time < 23)].mean() == pytest.approx(lines.speed, rel=1e-3)


def test_a_governors_gain_is_that_at_its_own_shaft(lines):
    """With no integral action, the speed settles where gain × ratio² × droop carries the mean ice and the water."""
    gain, q_max = 5e4, 5e4
    drive = Drive("motor", 2e7, control="speed", overtorque=3.0, gain=gain, integral_time=1e9)
    history = lines.mill(geared(lines), [drive], cases=(1,), q_max=q_max, revolutions=30).history(["mean_speed"])
    droop = lines.speed - history.values[(history.time > 6) & (history.time < 11)].mean()
    mean_ice, water_slope = 0.75 * q_max * 2 / math.pi, 2 * lines.torque / lines.speed
    assert droop == pytest.approx(mean_ice / (gain * 3**2 + water_slope), rel=5e-3)


def test_a_turbocharger_lets_the_torque_rise_at_its_step_over_its_lag(lines):
    drive = Drive("m0", 1e8, "diesel", "speed", 0.0, torque_limit=2e6, gain=1e7, turbocharger_lag=2.0, load_step=0.05)
    solved = lines.mill(lines.chain((MOTOR, PROPELLER), (2e8,), (1e6,)), [drive], cases=(2,), q_max=5e5, revolutions=12)
    history = solved.history(["motor_torque"])
    at = np.interp([1.0, 3.0], history.time, history.values[:, 0])
    assert at[1] - at[0] == pytest.approx(2.0 * 0.05 * 2e6 / 2.0, rel=1e-3)


def engine(lines, cycle=2 * math.tau):
    """Two cylinders on the geared motor, with a gas torque of order 1.5 and a reciprocating one of order 1."""
    angles = np.arange(720) * cycle / 720
    gas, reciprocating = np.outer([0.0, 2e4], np.sin(1.5 * angles)), 3.0 * np.sin(angles)
    firing = Firing(("motor", "motor"), (0.0, 1.0), cycle, 2 * lines.torque / 3, gas, reciprocating)
    return [Drive("motor", lines.speed * lines.torque, "diesel", "torque", firing=firing)]


def test_an_engine_is_periodic_before_the_ice_with_the_closed_form_swing(lines):
    solved = lines.mill(geared(lines), engine(lines), cases=(1,), q_max=0.0)
    crank = np.linspace(0, 2 * math.tau, 4000)
    swing = np.zeros_like(crank)
    for order, size in ((1.5, 1e4), (1.0, 3.0 * (3 * lines.speed) ** 2)):
        w = order * 3 * lines.speed
        link, water = STIFFNESS + 1j * w * DAMPING, 2j * w * lines.torque / lines.speed
        matrix = [[link - MOTOR * w**2, -link], [-link, link - PROPELLER * w**2 + water]]
        angles = np.linalg.solve(matrix, [3 * size * (1 + np.exp(-1j * order)), 0])
        swing += (STIFFNESS / 3 * (angles[0] - angles[1]) * np.exp(1j * order * crank)).imag
    found = spring_peaks(solved)["shaft"]
    assert found.q_amax == pytest.approx(np.ptp(swing) / 2, rel=0.01)
    assert solved.solution.duration[0] == pytest.approx(5 * math.tau / lines.speed, rel=2e-3)


def test_an_engine_in_ice_agrees_with_scipy(lines):
    solved = lines.mill(geared(lines), engine(lines), cases=(1,))
    reference = integrate_with_scipy(solved.problem, 1e-3, 1e-7)
    assert solved.solution.peak == pytest.approx(reference.peak, rel=3e-3)
    history = solved.history([FIRST])
    assert history.time[0] == 0.0
    assert np.all(np.diff(history.time) > 0)
    assert history.values.max() == pytest.approx(solved.solution.highest[FIRST, 0])


def test_two_halves_of_a_drive_share_the_default_governor(lines):
    whole = Drive("motor", 2e7, control="speed", overtorque=3.0)
    one, two = (lines.mill(geared(lines), drives) for drives in ([whole], [replace(whole, power=1e7)] * 2))
    assert two.solution.figures().lowest == pytest.approx(one.solution.figures().lowest, rel=1e-4)


def test_each_of_two_engines_fires_by_its_own_tables(lines):
    """One whose cylinders add nothing is a motor, whichever of the two comes first."""
    firing = replace(engine(lines)[0], power=lines.speed * lines.torque / 2)
    tables = {"gas": 0 * firing.firing.gas + 1e-9 * np.sin(np.arange(720)), "reciprocating": np.zeros(720)}
    silent = replace(firing, firing=replace(firing.firing, **tables))
    expected, found = (
        spring_peaks(lines.mill(geared(lines), [first, firing], cases=(1,), q_max=0.0))["shaft"].q_amax
        for first in (replace(firing, firing=None), silent)
    )
    assert found == pytest.approx(expected, rel=5e-3)
