"""The figures of the design loads show the result's own numbers."""

import pytest
from pytest import approx

from icemill import design_loads, draw_figures, load_case
from tests.plots.reading import assert_curve, bars


@pytest.fixture(scope="module")
def result():
    return design_loads(load_case("polar-thruster"))


def test_each_spectrum_falls_from_its_own_load_over_its_own_count(result):
    panels = {axes.get_title(): axes for axes in draw_figures([result])["spectrum"].axes}
    blade, shaft = result.spectrum.blade, result.spectrum.shaft
    for title, load, counts in (
        ("Backward blade force", "f_b", blade),
        ("Forward blade force", "f_f", blade),
        ("Ice torque on the propeller", "q_max", shaft),
        ("Forward ice thrust", "t_f", shaft),
    ):
        levels = [share * result.value(load) / 1e3 for share in result.spectrum.shares]
        assert_curve(panels[title], panels[title].lines[0].get_label(), counts, levels)


def test_each_load_case_has_its_force(result):
    panels = draw_figures([result])["load-cases"].axes
    for axes, cases in zip(panels, (result.blade_cases, result.thruster_cases, result.abs_cases), strict=True):
        assert bars(axes) == approx({case.name: case.force / 1e3 for case in cases})
