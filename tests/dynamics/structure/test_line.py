"""Referral, subdivision and damping, against closed forms for two masses."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from icemill.dynamics.propulsion import highest_balance
from icemill.dynamics.structure.line import refer
from icemill.dynamics.structure.state_space import state_space
from icemill.errors import CaseError
from icemill.models.shaftline import Gear, Mass, Shaftline, Spring, ratio_from_decrement, round_section


def swinging_mode(line):
    values = state_space(refer(line)).modes[0]
    return values[values.imag > 0][0]


def test_a_stated_decrement_is_the_decay_over_one_period(lines):
    line = lines.chain((1e3, 3e3), (1e7,), (0.0,))
    value = swinging_mode(replace(line, springs=(replace(line.springs[0], damping_ratio=ratio_from_decrement(0.9)),)))
    assert -value.real * math.tau / value.imag == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("stated", "dashpot"), [({"role": "coupling"}, 600.0), ({"damping_frequency": 50 / math.pi}, 1200.0), ({}, 0.0)]
)
def test_a_couplings_ratio_or_one_with_a_frequency_becomes_a_dashpot(lines, stated, dashpot):
    # c = 2ζk/Ω, with Ω = √(k (1/J₁ + 1/J₂)) = 200 rad/s unless it is stated.
    line = lines.chain((100.0, 300.0), (3e6,), (0.0,))
    referred = refer(replace(line, springs=(replace(line.springs[0], damping_ratio=0.02, **stated),)))
    assert referred.segment_damping() == pytest.approx([dashpot])
    assert referred.segment_damping(100.0) == pytest.approx([1200.0])
    assert referred.damping_torques[0] == pytest.approx([dashpot or 600.0, -(dashpot or 600.0)])


def mode_ratios(line):
    values = state_space(refer(line)).modes[0]
    return (-values.real / np.maximum(np.abs(values), 1e-9))[values.imag > 0]


@pytest.mark.parametrize("parts", ["masses", "springs"])
@pytest.mark.parametrize("seed", range(4))
def test_one_ratio_on_every_mass_or_every_shaft_is_that_of_every_mode(lines, parts, seed):
    """Σ 2ζJΩφ² and Σ 2ζkΔφ²/Ω both come to 2ζΩ for a unit of modal inertia. The trees have massless pinions."""
    tree = lines.random_tree(seed)
    bare = {name: tuple(replace(one, damping=0.0) for one in getattr(tree, name)) for name in ("masses", "springs")}
    ratios = mode_ratios(
        replace(tree, **bare | {parts: tuple(replace(one, damping_ratio=0.01) for one in bare[parts])})
    )
    assert ratios == pytest.approx([0.01] * len(refer(tree).natural_modes[0]))


@pytest.mark.parametrize(("frequency", "second"), [(None, 0.002 / 6), (50 / math.pi, 0.002 / 6 / math.sqrt(3))])
def test_a_masss_ratio_counts_by_its_share_of_each_modes_energy(lines, frequency, second):
    """Three equal masses swing as (1, 0, −1) at 100 rad/s and as (1, −2, 1) at √3 times that."""
    line = lines.chain((1e3,) * 3, (1e7,) * 2, (0.0,) * 2)
    end = replace(line.masses[0], damping_ratio=0.002, damping_frequency=frequency)
    assert mode_ratios(replace(line, masses=(end, *line.masses[1:]))) == pytest.approx([0.001, second], rel=1e-4)


def test_a_ratio_on_a_viscous_dampers_ring_is_a_dashpot(lines):
    # The ring stands still in the undamped mode, at 200 rad/s, so c = 2ζJΩ = 40, less the ring's share of the mean.
    line = lines.chain((10.0, 100.0, 300.0), (0.0, 3e6), (500.0, 0.0))
    ring = replace(line.masses[0], damping_ratio=0.01)
    matrix = refer(replace(line, masses=(ring, *line.masses[1:]))).damping_matrix()
    assert matrix[0, 0] == pytest.approx(500 + 40 * 400 / 410)


def test_modal_damping_gives_every_mode_its_ratio(lines):
    line = lines.chain((1e3, 200.0, 0.0, 3e3), (1e7, 5e7, 2e7), (0.0,) * 3, modal_damping=0.03)
    values = state_space(refer(line)).modes[0][1:]
    assert -values.real / np.abs(values) == pytest.approx([0.03] * 4)


def test_a_masss_damping_adds_no_steady_drag(lines):
    line = lines.chain((1e3, 3e3), (1e7,), (0.0,))
    matrix = refer(replace(line, masses=(Mass("m0", 1e3), Mass("m1", 3e3, damping=800.0)))).damping_matrix()
    assert matrix == pytest.approx(np.array([[0.0, 0.0], [-200.0, 200.0]]))


def test_what_turns_three_times_as_fast_as_the_propeller_counts_nine_times():
    # Referral keeps each part's energy. The shaft has k = G π d⁴/(32 L) and J = ρ L π d⁴/32.
    polar = math.pi * 0.2**4 / 32
    shaft = Spring("shaft", "motor", "pinion", (round_section(0.5, 0.2, 0.0, 80e9, 8000.0),), damping=70.0)
    masses = (Mass("motor", 50.0, damping=20.0), Mass("pinion", 2.0), Mass("screw", 900.0))
    line = refer(Shaftline(masses, (shaft,), (Gear("pinion", "screw", 3.0, mesh_stiffness=4e7),), "motor", "screw"))
    half = 8000 * 0.5 * polar / 2
    assert line.inertia == pytest.approx([9 * (50 + half), 9 * (2 + half), 900])
    assert line.stiffness == pytest.approx([9 * 80e9 * polar / 0.5, 9 * 4e7])
    assert [line.segment_damping()[0], line.dashpots[0].damping] == pytest.approx([9 * 70, 9 * 20])


def test_a_subdivided_shaft_meets_the_continuous_one_below_100_hz():
    """The frequency equation of a uniform shaft between two discs: tan β = β (a + b)/(a b β² − 1)."""
    section = round_section(60.0, 0.5, 0.1, 81e9, 7850.0)
    a, b = 4e3 / section.inertia, 15e3 / section.inertia
    line = Shaftline((Mass("a", 4e3), Mass("b", 15e3)), (Spring("s", "a", "b", (section,)),), (), "a", "b")

    def residual(beta):
        return math.sin(beta) * (a * b * beta**2 - 1) - beta * (a + b) * math.cos(beta)

    roots = np.array([brentq(residual, n * math.pi + 1e-6, (n + 1) * math.pi) for n in range(4)])
    exact = roots * math.sqrt(section.stiffness / section.inertia)
    assert exact[-1] / math.tau == pytest.approx(80, abs=10)
    assert refer(line).natural_modes[0][:4] == pytest.approx(exact, rel=1e-3)
    assert refer(line).inertia.sum() == pytest.approx(19e3 + section.inertia)


def test_lines_that_cannot_be_solved_name_the_remedy(lines):
    long = Spring("s", "a", "b", (round_section(5e3, 0.5, 0.0, 81e9, 7850.0),))
    with pytest.raises(CaseError, match=r"limit is 1000\. Check each shaft's length"):
        refer(Shaftline((Mass("a", 1.0), Mass("b", 1.0)), (long,), (), "a", "b"))
    with pytest.raises(CaseError, match=r"gear\.0\.backlash.*mesh_stiffness"):
        refer(Shaftline((Mass("a", 1.0), Mass("b", 1.0)), (), (Gear("a", "b", 2.0, backlash=0.01),), "a", "b"))
    with pytest.raises(CaseError, match="'s0' has no stiffness, but must carry the torque of a drive"):
        lines.plant(lines.chain((1e3, 3e3), (0.0,), (1e4,)))


def test_the_highest_balance_is_found_even_on_a_narrow_hump():
    def surplus(speed):
        return max(1e-6 - (speed - 7.07) ** 2, 3 * (1.0 - speed))

    assert highest_balance(surplus, 10.0) == pytest.approx(7.071)
    assert highest_balance(lambda speed: -1.0 - speed, 10.0) is None
