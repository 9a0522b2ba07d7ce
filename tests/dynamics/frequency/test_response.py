import numpy as np
import opentorsion
import pytest

from icemill.dynamics.frequency.response import Water, control_feedback, unit_response
from icemill.dynamics.structure.line import refer
from icemill.models.drive import Drive
from icemill.models.shaftline import Gear, Mass, Section, Shaftline, Spring


def spring(source, target, stiffness, **more):
    return Spring(source + target, source, target, (Section(stiffness),), **more)


def two_masses(**damping):
    return refer(Shaftline((Mass("a", 100.0), Mass("p", 300.0)), (spring("a", "p", 3e6, **damping),), (), "a", "p"))


def random_tree(seed, modal_damping):
    random = np.random.default_rng(seed)
    masses = [Mass(f"m{i}", *random.uniform([1, 0, 0], [100, 500, 0.02])) for i in range(9)] + [Mass("ring", 9.0)]
    masses[3] = Mass("m3", 0.0)
    ends = [random.permutation([f"m{i}", f"m{random.integers(i)}"]) for i in range(1, 9)]
    springs = [
        spring(*pair, 10 ** random.uniform(5, 8), damping=random.uniform(0, 300), damping_ratio=random.uniform(0, 0.05))
        for pair in ends[:-1]
    ]
    springs.append(spring("ring", "m1", 0.0, damping=900.0))
    gears = (Gear(*ends[-1], 2.5),)
    return refer(Shaftline(tuple(masses), tuple(springs), gears, "m0", "m5", (), modal_damping, archer_number=30.0))


def test_two_masses_have_the_closed_form_magnifier_with_a_constant_loss_factor():
    ratios = np.array([0.01, 0.5, 1.0, 3.0])
    response = unit_response(two_masses(damping_ratio=0.02), 200 * ratios, [0])
    assert response.elastic_torques[0, 0] == pytest.approx(0.75 / (1 - ratios**2 + 0.04j))
    assert 200 * ratios * response.damping[0] == pytest.approx([0.04 * 3e6] * 4)


def test_an_undamped_branch_in_resonance_absorbs_the_load():
    # A tuned absorber holds its base still and carries the whole torque.
    response = unit_response(two_masses(), np.sqrt(3e6 / 100), [1])
    assert response.elastic_torques.item() == pytest.approx(-1, abs=1e-6)


@pytest.mark.parametrize("modal_damping", [0.0, 0.02])
@pytest.mark.parametrize("seed", range(4))
def test_random_trees_match_the_inverse_of_the_full_matrices(seed, modal_damping):
    line, frequencies, speed, torque = random_tree(seed, modal_damping), [3.0, 70.0, 900.0], 12.0, 4e3
    drive = Drive("m0", 1e5, response_time=0.05)
    feedback = control_feedback(line, drive, 1e5, frequencies, speed, torque)
    response = unit_response(line, frequencies, [0, 4], Water(speed, torque), [feedback])
    for index, omega in enumerate(frequencies):
        damping = line.damping_matrix(omega).astype(complex)
        archer = 30 * torque / (speed * 30 / np.pi)
        damping[line.propeller, line.propeller] += archer
        damping[line.propeller] -= (archer - 2 * torque / speed) * line.inertia / line.inertia.sum()
        damping[0, 0] += torque / speed / (1 + 0.05j * omega)
        angles = np.linalg.inv(line.stiffness_matrix + 1j * omega * damping - omega**2 * np.diag(line.inertia))[
            :, [0, 4]
        ]
        twists = line.incidence @ angles
        assert response.angles[..., index] == pytest.approx(angles, abs=1e-6 * abs(angles).max())
        assert response.twists[..., index] == pytest.approx(twists, abs=1e-6 * abs(twists).max())


def test_a_branched_line_matches_opentorsion():
    inertias, joints = [310.0, 38.0, 90.0, 520.0, 5200.0], [(0, 1, 1e6, 2e3), (1, 2, 5e6, 0.0), (1, 3, 4e6, 150.0)]
    joints.append((3, 4, 6e7, 3e3))
    masses = tuple(Mass(str(node), inertia) for node, inertia in enumerate(inertias))
    springs = tuple(spring(str(a), str(b), k, damping=c) for a, b, k, c in joints)
    frequencies = np.linspace(5, 600, 40)
    response = unit_response(refer(Shaftline(masses, springs, (), "0", "4")), frequencies, [4], Water(20.0, 9e4))
    peer = opentorsion.Assembly(
        [opentorsion.Shaft(a, b, k=k, I=0, c=c) for a, b, k, c in joints],
        disk_elements=[opentorsion.Disk(node, inertia, c=9e3 * (node == 4)) for node, inertia in enumerate(inertias)],
    )
    angles, _ = peer.ss_response(np.outer(np.eye(5)[4], np.ones(40)).astype(complex), frequencies)
    assert response.angles[:, 0] == pytest.approx(angles, rel=1e-6, abs=0)


def test_a_governor_on_a_rigid_line_has_the_closed_loop_response():
    line, rate = two_masses().rigid, 2j
    drive = Drive("a", 1e6, control="speed", response_time=0.1, gain=900.0, integral_time=1.5)
    response = unit_response(line, [2.0], [0], feedbacks=[control_feedback(line, drive, 1e6, [2.0], 10.0, 1e5)])
    speed = 1 / (400 * rate + 900 * (1 + 1 / (1.5 * rate)) / (1 + 0.1 * rate))
    assert rate * response.angles.item() == pytest.approx(speed)


def test_a_governors_gain_behind_a_gear_acts_at_the_motors_own_shaft():
    # Worked at the motor, which turns at 3ω: the propeller's inertia is a ninth there, and its torque a third.
    line = refer(Shaftline((Mass("a", 100.0), Mass("p", 360.0)), (), (Gear("a", "p", 3.0),), "a", "p"))
    drive, rate = Drive("a", 1e6, control="speed", response_time=0.1, gain=900.0, integral_time=1.5), 2j
    response = unit_response(line, [2.0], [0], feedbacks=[control_feedback(line, drive, 1e6, [2.0], 10.0, 1e5)])
    motor_speed = (1 / 3) / (140 * rate + 900 * (1 + 1 / (1.5 * rate)) / (1 + 0.1 * rate))
    assert 3 * rate * response.angles.item() == pytest.approx(motor_speed)


def test_twin_governors_share_the_critically_damped_gain_as_their_rated_power():
    # J s² + K s + K/T has a double root at −1.5 rad/s for K = 2 × 1.5 J and T = 2/1.5 s.
    line, rate = two_masses().rigid, 2j
    drives = [Drive("a", power, control="speed", response_time=0.05) for power in (3e6, 1e6)]
    slopes = [control_feedback(line, drive, 4e6, [2.0], 10.0, 1e5).slope.item() for drive in drives]
    whole = 3 * 400 * (1 + 0.75 / rate) / (1 + 0.05 * rate)
    assert slopes == pytest.approx([0.75 * whole, 0.25 * whole])
