import math

import numpy as np
import opentorsion
import pytest

from icemill.dynamics.structure.line import refer
from icemill.dynamics.structure.modes import damped_modes, natural_frequencies, undamped_modes
from icemill.models.shaftline import Gear, Mass, Section, Shaftline, Spring, round_section


def spring(source, target, stiffness, **more):
    return Spring(source + target, source, target, (Section(stiffness),), **more)


def line_of(inertias, springs, gears=(), **more):
    masses = tuple(Mass(name, inertia) for name, inertia in inertias.items())
    return refer(Shaftline(masses, tuple(springs), tuple(gears), masses[0].name, masses[-1].name, **more))


def test_two_masses_have_the_closed_form_frequency_shape_and_node():
    (mode,) = undamped_modes(line_of({"a": 100.0, "b": 300.0}, [spring("a", "b", 3e6)]))
    assert mode.frequency == pytest.approx(200 / math.tau)
    assert mode.shape == pytest.approx([1, -1 / 3])
    assert mode.nodes == (("ab", pytest.approx(0.75)),)


def test_a_massless_node_joins_springs_in_series():
    (mode,) = undamped_modes(
        line_of({"a": 100.0, "m": 0.0, "b": 300.0}, [spring("a", "m", 12e6), spring("m", "b", 4e6)])
    )
    assert mode.frequency == pytest.approx(200 / math.tau)
    assert mode.strain_shares == pytest.approx({"am": 0.25, "mb": 0.75})
    assert mode.nodes == (("mb", pytest.approx(2 / 3)),)


def test_a_free_shaft_has_the_nodes_of_a_cosine():
    shaft = Spring("shaft", "a", "b", (round_section(40.0, 0.4, 0.0, 81e9, 7850.0),))
    first, second = undamped_modes(line_of({"a": 0.0, "b": 0.0}, [shaft]), 2)
    assert second.frequency == pytest.approx(math.sqrt(81e9 / 7850) / 40, rel=1e-3)
    assert [node.position for node in first.nodes + second.nodes] == pytest.approx([0.5, 0.25, 0.75], abs=1e-4)


def test_twin_engines_swinging_against_each_other_have_one_node_at_the_wheel():
    springs = [spring("a", "w", 1e4), spring("b", "w", 1e4), spring("w", "c", 9e6), spring("c", "p", 9e6)]
    mode = undamped_modes(line_of({"a": 100.0, "b": 100.0, "w": 5.0, "c": 7.0, "p": 900.0}, springs))[0]
    assert mode.frequency == pytest.approx(10 / math.tau)
    assert mode.nodes == (("aw", 1.0),)


def test_a_branched_geared_line_matches_opentorsion():
    inertias = {"a": 31.0, "b": 4.0, "g": 12.0, "h": 2.0, "w": 400.0, "p": 5000.0}
    springs = [spring("a", "b", 1e6), spring("g", "h", 3e5), spring("w", "p", 6e7)]
    line = line_of(inertias, springs, [Gear("b", "w", 4.0), Gear("h", "w", 8.0)])
    wheel = opentorsion.Gear(4, 400.0, 8.0)
    peer = opentorsion.Assembly(
        [opentorsion.Shaft(*ends, k=k, I=0) for *ends, k in [(0, 1, 1e6), (2, 3, 3e5), (4, 5, 6e7)]],
        disk_elements=[opentorsion.Disk(node, inertia) for node, inertia in [(0, 31.0), (2, 12.0), (5, 5000.0)]],
        gear_elements=[wheel, opentorsion.Gear(1, 4.0, 2.0, parent=wheel), opentorsion.Gear(3, 2.0, 1.0, parent=wheel)],
    )
    squares = np.sort(peer.undamped_modal_analysis()[0].real)[1:]
    assert natural_frequencies(line) == pytest.approx(np.sqrt(squares) / math.tau, rel=1e-9)


def test_a_damping_ratio_on_every_spring_is_that_of_every_mode():
    springs = [spring("a", "b", 1e6, damping_ratio=0.03), spring("b", "c", 7e6, damping_ratio=0.03)]
    line = line_of({"a": 100.0, "b": 20.0, "c": 300.0}, springs, modal_damping=0.01)
    frequencies, ratios = zip(*damped_modes(line), strict=True)
    assert ratios == pytest.approx([0.04, 0.04])
    assert frequencies == pytest.approx(natural_frequencies(line))


def test_a_viscous_damper_adds_no_mode_and_damps_as_its_characteristic_equation_says():
    ring, hub, far, k, c = 20.0, 100.0, 300.0, 3e6, 4000.0
    line = line_of({"r": ring, "a": hub, "b": far}, [spring("r", "a", 0.0, damping=c), spring("a", "b", k)])
    assert natural_frequencies(line) == pytest.approx([200 / math.tau])
    s = np.polynomial.Polynomial([0, 1])
    roots = ((hub * (ring * s + c) + ring * c) * (far * s**2 + k) + far * k * (ring * s + c)).roots()
    root = roots[roots.imag.argmax()]
    assert damped_modes(line)[0] == pytest.approx((abs(root) / math.tau, -root.real / abs(root)))


def test_an_overdamped_mode_has_no_damped_counterpart():
    assert damped_modes(line_of({"a": 100.0, "b": 300.0}, [spring("a", "b", 3e6, damping=1e5)])) == (None,)
