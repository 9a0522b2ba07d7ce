"""The transit's figures show the result's own numbers."""

from dataclasses import replace

import numpy as np
import pytest

from icemill.cases.load import load_case
from icemill.errors import InputError
from icemill.plots.catalogue import draw_figures
from icemill.plots.style import COLOURS, figure_bytes
from icemill.results.base import Result
from icemill.studies.transit import simulate_transit
from tests.plots.reading import KNOT, RPM

NAME = r"_$\bad{$"


def transit(values, **options):
    return simulate_transit(load_case("icebreaker", values), other_keel_model=False, **options)


@pytest.fixture(scope="module")
def passed():
    return transit({"shaftline.spring.1.name": NAME, "name": NAME})


@pytest.fixture(scope="module")
def drawn(passed):
    return draw_figures([passed])


def panel(figure, label):
    return next(axes for axes in figure.axes if axes.get_ylabel().startswith(label))


def highest(axes):
    return max(max(line.get_ydata(), default=0) for line in axes.lines)


def test_histories_keep_their_peaks_limits_ridges_and_names(passed):
    figure = draw_figures([passed])["histories"]
    shafts = panel(figure, "Shaft torque [kN·m]")
    assert max(len(line.get_xdata()) for line in shafts.lines) < 2500 < len(passed.histories.time)
    assert highest(shafts) == pytest.approx(passed.q_peak / 1e3, rel=5e-3)
    assert NAME in legend_texts(shafts)
    assert highest(panel(figure, "Overtorque")) == pytest.approx(1.8)
    shaded = shafts.collections[0].get_paths()[0].vertices[:, 0]
    assert [shaded.min(), shaded.max()] == pytest.approx(passed.scene.ridge_times[0])


@pytest.mark.parametrize(
    ("figure", "quantity", "size", "histories"),
    [
        ("histories", "Ship speed [kn]", KNOT, {"": "ship_speed"}),
        ("histories", "Resistance [kN]", 1e3, {"Keel": "keel_resistance", "Solid layer": "layer_resistance"}),
        ("histories", "Propeller speed [rpm]", RPM, {"Mean of the shaftline": "mean_speed"}),
        ("histories", "Thrust [kN]", 1e3, {"Of one propeller": "thrust"}),
        ("histories", "Torque [kN·m]", 1e3, {"Motor": "motor_torque", "Ice, before impacts": "ice_torque"}),
        ("histories", "Power [MW]", 1e6, {"": "power"}),
        ("blade", "Blade force [kN]", 1e3, {"Backward": "backward_blade_force"}),
    ],
)
def test_each_curve_spans_the_history_that_its_legend_names(passed, drawn, figure, quantity, size, histories):
    axes = panel(drawn[figure], quantity)
    curves = {line.get_color(): line.get_ydata() * size for line in axes.lines if len(line.get_xdata()) > 2}
    colours = {line.get_label(): line.get_color() for line in axes.lines} | {"": COLOURS[0]}
    for label, name in histories.items():
        shown, history = curves[colours[label]], getattr(passed.histories, name)
        assert [shown.min(), shown.max()] == pytest.approx([history.min(), history.max()])


def legend_texts(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_the_extremes_are_labelled_with_the_results_figures(passed):
    figure = draw_figures([passed])["histories"]
    assert f"Lowest {passed.min_ship_speed * 3600 / 1852:.2f} kn" in legend_texts(panel(figure, "Ship speed"))
    assert f"Peak {passed.overtorque:.2f}" in legend_texts(panel(figure, "Overtorque"))


def test_the_close_up_gives_each_shaft_a_panel_and_shows_its_peak_unthinned(passed):
    _, first, second = draw_figures([passed])["shafts"].axes
    assert legend_texts(first) == [NAME, f"Q_peak {passed.q_peak / 1e3:.0f} kN·m"]
    assert legend_texts(second)[0] == "rotor shaft"
    time, torque = max(first.lines, key=lambda line: len(line.get_xdata())).get_data()
    assert time[-1] - time[0] < 3
    assert np.diff(time).max() == pytest.approx(np.diff(passed.histories.time).max())
    assert torque.max() == pytest.approx(passed.q_peak / 1e3)


def test_a_rigid_run_has_no_close_up_but_can_lie_over_an_elastic_one(passed):
    rigid = transit({"drive.overtorque": 1.05, "transit.shaftline": "rigid"})
    assert "shafts" not in draw_figures([rigid])
    assert len(draw_figures([rigid, passed])["shafts"].axes) == 3


def test_a_run_that_ends_at_its_start_can_be_drawn_alone_and_beside_another(passed):
    at_once = transit({"drive.overtorque": 1.0, "ice.level_thickness": "2 m", "transit.shaftline": "rigid"})
    assert at_once.duration == 0
    assert panel(draw_figures([at_once])["histories"], "Ship speed").lines[0].get_marker() == "o"
    overlay = draw_figures([passed, at_once], [NAME, "b"])["envelope"]
    assert [text.get_text() for text in overlay.legends[0].get_texts()] == [f"{NAME} (passed)", "b (stalled)"]
    assert figure_bytes(overlay).startswith(b"\x89PNG")


def test_a_result_without_histories_has_no_figures(passed):
    assert draw_figures([replace(passed, histories=None, scene=None)]) == {}


def test_kinds_are_not_mixed(passed):
    class Other(Result):
        kind = "other"

    with pytest.raises(InputError, match="one kind can be overlaid, and these are: transit, other"):
        draw_figures([passed, Other(basis=passed.basis)])
