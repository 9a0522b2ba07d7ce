"""The expected values come from a separate calculation: a full matrix solve for each order, summed in time."""

from dataclasses import replace

import numpy as np
import pytest

from icemill.dynamics.frequency.resonances import mean_torques
from icemill.dynamics.frequency.vibration import ExcitedLine, steady_vibration, synthesis
from icemill.dynamics.structure.line import refer
from icemill.models.diesel import Engine, even_firing_angles, firing_of, in_line
from icemill.models.diesel_excitation import IdealCycle, from_ideal_cycle
from icemill.models.drive import Drive
from icemill.models.shaftline import Gear, Mass, Section, Shaftline, Spring, TakeOff

RATIO, SPEED, TORQUE, TAKE_OFF = 4.0, 13.0, 2e4, 500.0
THROWS = ["c1", "c2", "c3"]
GAS = from_ideal_cycle(4, 0.25, IdealCycle(22e5, 15, 4e5, 180e5), 6)
ENGINE = Engine("engine", 4, 0.25, 0.33, 0.25, 60.0, in_line(THROWS, even_firing_angles([1, 3, 2], 4)), GAS, 2e5)


def geared_plant(blade_excitation=(0.0,)):
    masses = [Mass(name, 5.0) for name in THROWS] + [Mass("wheel", 60.0), Mass("pinion", 3.0), Mass("bull", 90.0)]
    springs = [Spring(a, a, b, (Section(9e6),)) for a, b in zip(THROWS, [*THROWS[1:], "wheel"], strict=True)]
    springs += [Spring("coupling", "wheel", "pinion", (Section(1e5),), damping_ratio=0.08)]
    springs += [Spring("shaft", "bull", "screw", (Section(4e6),))]
    parts = (*masses, Mass("screw", 700.0)), tuple(springs), (Gear("pinion", "bull", RATIO),)
    line = refer(Shaftline(*parts, "wheel", "screw", (TakeOff("pinion", TAKE_OFF),)))
    drive = Drive("wheel", 9e5, "diesel", firing=firing_of(ENGINE, 1e4))
    return ExcitedLine(line, (drive,), (ENGINE,), 19.0, 4, blade_excitation)


def summed_in_time(line, dead=None):
    load = ENGINE.mean_indicated_pressure(TORQUE / RATIO + TAKE_OFF) * (1 if dead is None else 1.5)
    crank = np.linspace(0, 4 * np.pi, 4000, endpoint=False)
    elastic, damping, rate = np.zeros((3, len(line.segments), len(crank)))
    for column, order in enumerate(ENGINE.orders):
        omega, torques = order * RATIO * SPEED, np.zeros(len(line.inertia), complex)
        for number, degrees in enumerate([0, 480, 240]):
            own = ENGINE.cylinder_harmonics(load, RATIO * SPEED, misfiring=number == dead)[column]
            torques[line.nodes[THROWS[number]]] = RATIO * own * np.exp(-1j * order * np.radians(degrees))
        dashpots = line.damping_matrix(omega)
        dashpots[line.propeller, line.propeller] += 2 * TORQUE / SPEED
        angles = np.linalg.solve(
            line.stiffness_matrix + 1j * omega * dashpots - omega**2 * np.diag(line.inertia), torques
        )
        twist = np.outer(line.incidence @ angles, np.exp(1j * order * crank))
        elastic += line.stiffness[:, None] * twist.real
        rate += (1j * omega * twist).real
        damping += line.segment_damping(omega)[:, None] * (1j * omega * twist).real
    return np.array([np.ptp(elastic, axis=1) / 2, np.ptp(elastic + damping, axis=1) / 2, (damping * rate).mean(axis=1)])


def at_one_speed(plant, misfiring):
    return steady_vibration(plant, np.array([SPEED]), np.array([TORQUE]), misfiring=misfiring)


def test_normal_firing():
    plant = geared_plant()
    assert np.array(at_one_speed(plant, False)[:3])[..., 0] == pytest.approx(summed_in_time(plant.line), rel=1e-3)


def test_the_worst_cylinder_misfires():
    plant = geared_plant()
    each, found = np.array([summed_in_time(plant.line, dead) for dead in range(3)]), at_one_speed(plant, True)
    assert np.array(found[:3])[..., 0] == pytest.approx(each.max(axis=0), rel=1e-3)
    assert found.cylinder[:3, 0].tolist() == each[:, 1, :3].argmax(axis=0).tolist()


def test_the_propellers_amplitudes_add_to_the_engines():
    both = geared_plant((0.06, 0.02))
    parts = [at_one_speed(plant, False).elastic for plant in (geared_plant(), replace(both, engines=(None,)))]
    assert parts[1].min() > 0
    assert at_one_speed(both, False).elastic == pytest.approx(sum(parts))


def test_mean_torque_grows_along_the_crankshaft_and_the_take_off_leaves_at_the_gear():
    plant, engine = geared_plant(), TORQUE + RATIO * TAKE_OFF
    expected = [engine / 3, engine * 2 / 3, engine, engine, TORQUE]
    assert mean_torques(plant.line, plant.drives, np.array([TORQUE]))[:, 0] == pytest.approx(expected)


def test_twin_drives_carry_the_mean_torque_as_their_rated_power():
    masses = tuple(Mass(name, 1.0) for name in ("large", "small", "screw"))
    springs = tuple(Spring(name, name, "screw", (Section(1e6),)) for name in ("large", "small"))
    line, drives = refer(Shaftline(masses, springs, (), "large", "screw")), [Drive("large", 3e6), Drive("small", 1e6)]
    assert mean_torques(line, drives, np.array([TORQUE]))[:, 0] == pytest.approx([0.75 * TORQUE, 0.25 * TORQUE])


def test_synthesis_is_half_the_range_of_a_finely_sampled_wave():
    random, multiples = np.random.default_rng(1), np.arange(1, 13)
    harmonics = random.normal(size=(3, 20, 12)) + 1j * random.normal(size=(3, 20, 12))
    waves = (harmonics @ np.exp(1j * np.outer(multiples, np.linspace(0, 2 * np.pi, 10_000)))).real
    assert synthesis(harmonics, 4 * multiples) == pytest.approx(np.ptp(waves, axis=-1) / 2, rel=1e-3)
