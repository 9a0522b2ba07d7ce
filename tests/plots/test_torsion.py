"""The torsional figures show the result's own numbers."""

from dataclasses import replace

import pytest
from pytest import approx

from icemill import analyse_torsion, draw_figures, load_case
from tests.plots.reading import RPM, assert_curve, bars, curve

SHAFT = "intermediate shaft"


@pytest.fixture(scope="module")
def result():
    return analyse_torsion(load_case("two-stroke"))


@pytest.fixture(scope="module")
def drawn(result):
    return draw_figures([result])


def test_each_springs_bars_are_its_q_peak_and_q_amax(result, drawn):
    peaks, amplitudes = drawn["peak-torque"].axes
    assert (peaks.get_xlabel(), amplitudes.get_xlabel()) == ("Q_peak [kN·m]", "Q_Amax [kN·m]")
    row, spring = list(bars(peaks)).index(SHAFT), result.springs[SHAFT]
    assert [axes.patches[row].get_width() for axes in (peaks, amplitudes)] == approx(
        [spring.q_peak / 1e3, spring.q_amax / 1e3]
    )
    other = result.frequency_domain.springs[SHAFT]
    simplified = "Simplified formula" + " (not allowed)" * (not result.frequency_domain.simplified_allowed)
    assert curve(peaks, "Frequency domain")[:, row] == approx([other.q_peak / 1e3, row])
    assert curve(peaks, simplified)[:, row] == approx([other.simplified / 1e3, row])


def test_each_stress_lies_under_its_own_limits(result, drawn):
    axes, speeds = drawn["open-water-stress"].axes[0], result.open_water.speeds / RPM
    assert axes.get_title() == SHAFT
    for condition in result.open_water.conditions:
        (shaft,) = (one for one in condition.stresses if one.spring == SHAFT)
        assert_curve(axes, condition.name, speeds, shaft.stress / 1e6)
    assert_curve(axes, "τ_C, continuous", speeds, shaft.continuous_limit / 1e6)
    assert_curve(axes, "τ_T, passing", speeds, shaft.transient_limit / 1e6)


def test_a_damper_has_its_torque_beside_its_heat(result, drawn):
    torque, heat = drawn["open-water-couplings"].axes[:2]
    load, speeds = result.open_water.conditions[0].couplings[torque.get_title()], result.open_water.speeds / RPM
    assert_curve(torque, "normal", speeds, load.torque / 1e3)
    assert_curve(heat, "normal", speeds, load.heat / 1e3)


def test_each_milling_case_has_its_curve_in_both_domains(result, drawn):
    response, axes = result.frequency_domain, drawn["ice-frequency-domain"].axes[0]
    assert_curve(axes, "Case 2", response.speeds / RPM, response.springs[axes.get_title()].curves[1] / 1e3)
    scan, axes = result.scan[1], drawn["scan"].axes[0]
    peaks = scan.q_peak[list(result.springs).index(axes.get_title())]
    assert_curve(axes, f"Case {scan.case}", scan.speeds / RPM, peaks / 1e3)


def test_an_overlaid_result_keeps_its_colour_where_another_has_nothing_to_draw(result):
    drawn = draw_figures([replace(result, open_water=None), result, result], ["a", "b", "c"])
    assert sum(name.startswith("open-water") for name in drawn) == 3
    everywhere, in_open_water = (
        {line.get_label(): line.get_color() for line in drawn[name].axes[0].lines}
        for name in ("excitation", "open-water-orders")
    )
    assert in_open_water == {label: everywhere[label] for label in "bc"}
