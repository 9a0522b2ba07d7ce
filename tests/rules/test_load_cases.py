"""Areas and levers are compared with the closed forms of a triangle and a rectangle."""

import pytest
from pytest import approx

from icemill.rules.classes import ICE_CLASSES
from icemill.rules.load_cases import BladeOutline, Patch, blade_cases, blade_load, case_spindle_torque

IA, PC5 = ICE_CLASSES["IA"], ICE_CLASSES["PC5"]
RECTANGLE = BladeOutline(radius=2.5, stations=(0.3, 0.7, 1.0), chords=(2.0,) * 3, leading_parts=(0.8,) * 3)


@pytest.mark.parametrize(
    ("ice_class", "ducted", "controllable", "reversing", "expected"),
    [
        (PC5, False, False, True, "12345"),
        (PC5, False, False, False, "1234"),
        (PC5, True, True, True, "135"),
        (IA, False, False, False, "12345"),
        (IA, True, True, True, "13"),
    ],
)
def test_which_cases_apply(ice_class, ducted, controllable, reversing, expected):
    cases = blade_cases(ice_class, ducted=ducted, controllable_pitch=controllable, reversing=reversing)
    assert "".join(case.name for case in cases) == expected


@pytest.mark.parametrize(
    ("ducted", "forces", "areas"),
    [(False, [800, 400, 1000, 500, 600], [0.4, 0.5, 0.4, 0.5, 0.4]), (True, [800, 1000, 600], [0.4, 1.0, 0.4])],
)
def test_forces_areas_and_pressures(ducted, forces, areas):
    cases = blade_cases(IA, ducted=ducted, controllable_pitch=False, reversing=True)
    loads = [blade_load(IA, case, backward=800e3, forward=1000e3, outline=RECTANGLE) for case in cases]
    assert [load.force / 1e3 for load in loads] == approx(forces)
    assert [load.area for load in loads] == approx(areas)
    assert loads[0].pressure == approx(2e6)
    assert loads[0].direction.startswith("backward") and loads[-1].direction.startswith("forward")


def test_spindle_torques_take_the_worst_case_on_each_side():
    cases = blade_cases(IA, ducted=False, controllable_pitch=False, reversing=True)
    loads = list(zip(cases, [800e3, 400e3, 900e3, 450e3, 600e3], strict=True))
    # The levers are 0.6 m for the leading edge, 0.2 m for the tip and 1.0 m for the trailing edge.
    assert case_spindle_torque(IA, loads, RECTANGLE, backward=True).value == approx(480e3)
    assert case_spindle_torque(IA, loads, RECTANGLE, backward=False).value == approx(600e3)


def test_a_triangle_with_its_straight_edge_on_the_axis_has_its_centroid_at_a_third():
    outline = BladeOutline(radius=2, stations=(0.6, 0.8, 1.0), chords=(1.2, 0.6, 0.0), leading_parts=(0, 0, 0))
    assert outline.area(Patch(0.6, 0, 1)) == approx(1.2 * 0.8 / 2)
    assert outline.lever(Patch(0.6, 0, 1)) == approx(-0.4)


def test_an_outline_that_stops_short_closes_to_a_point():
    outline = BladeOutline(radius=2, stations=(0.3, 0.9), chords=(1.0, 1.0), leading_parts=(0.7, 0.7))
    assert outline.area(Patch(0.9, 0, 1)) == approx(0.1)
    assert outline.lever(Patch(0.9, 0, 1)) == approx(0.2)
    with pytest.raises(ValueError, match="outside the outline"):
        outline.chord(0.2)
