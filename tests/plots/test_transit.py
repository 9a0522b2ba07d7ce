"""The transit's figures show the result's own numbers."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from icemill.cases.load import load_case
from icemill.errors import InputError
from icemill.plots.catalogue import draw_figures
from icemill.plots.style import COLOURS, figure_bytes
from icemill.results.base import Result
from icemill.results.storage import load_result
from icemill.studies.transit import simulate_transit
from tests.plots.reading import KNOT, RPM

NAME = r"_$\bad{$"
RIGID = {"transit.shaftline": "rigid"}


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
    at_once = transit(RIGID | {"drive.overtorque": 1.0, "ice.level_thickness": "2 m", "transit.method": "paper"})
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


def example(name, values=()):
    return simulate_transit(load_case(name, values), other_keel_model=False)


@pytest.fixture(scope="module")
def rammed():
    return example("ramming")


def test_each_ram_is_marked_where_the_last_attempt_stopped_and_the_track_holds_the_run_up(rammed):
    speed = panel(draw_figures([rammed])["track"], "Ship speed")
    strikes = next(line for line in speed.lines if line.get_marker() == "v" and len(line.get_xdata()))
    kept = rammed.histories
    stops = kept.position[np.flatnonzero((kept.ship_speed[:-1] >= 0.0) & (kept.ship_speed[1:] < 0.0))]
    assert list(strikes.get_xdata()) == pytest.approx(np.unique(stops.round()), abs=0.7)
    assert [text.get_text() for text in speed.texts] == [str(count + 1) for count in range(rammed.rams)]
    assert speed.get_xlim()[0] < kept.position.min() < -100


def test_a_keel_that_is_entered_twice_is_shaded_twice_and_counted_once():
    orders = [{"position": "35 m", "power": -1}, {"time": "150 s", "power": 1}]
    result = example("polaris", {"transit.order": orders, "ice.ridge.0.position": "35 m", "transit.keel_factor": 0.2})
    shaded = panel(draw_figures([result])["orders"], "Position").collections[0].get_paths()
    assert (len(shaded), len(result.scene.ridge_times)) == (2, 1)
    # The near toe is at 10 m, the keel leaves the level ice 1.64 m on, and the propeller is 5 m behind the stern.
    ends = np.interp(result.scene.keel_spells.ravel()[:3], result.histories.time, result.histories.position)
    assert ends == pytest.approx([16.64] * 3, abs=0.2)


def test_a_reversal_is_drawn_whole_on_the_envelope_and_in_the_quadrants():
    result = example("crash-stop")
    figures, kept = draw_figures([result]), result.histories
    (envelope,) = figures["envelope"].axes
    assert envelope.get_xlim()[0] * RPM < kept.motor_speed.min() < 0
    assert envelope.get_ylim()[0] * 1e3 < kept.motor_torque.min()
    peak = next(line for line in envelope.lines if line.get_marker() == "^" and len(line.get_xdata()))
    assert peak.get_ydata()[0] * 1e3 == pytest.approx(-result.max_motor_torque)
    ship, shaft = panel(figures["quadrants"], "Propeller speed").lines[0].get_data()
    assert list(dict.fromkeys(zip(ship > 0, shaft > 0, strict=True))) == [(True, True), (True, False), (False, False)]
    time, setting = panel(figures["orders"], "Power setting").lines[1].get_data()
    assert np.interp([10, 20, 30], time, setting) == pytest.approx([100, 0, -100], abs=1)  # a reversal time of 20 s


def test_only_runs_that_have_them_show_orders_quadrants_or_pitch_and_any_can_be_overlaid(passed, drawn, rammed):
    assert not drawn.keys() & {"orders", "quadrants"}
    assert not [axes for axes in drawn["histories"].axes if axes.get_ylabel() == "Pitch ratio"]
    pitched = example("controllable-pitch")
    pitch = panel(draw_figures([pitched])["histories"], "Pitch ratio").lines[0].get_ydata()
    assert pitch.min() == pytest.approx(pitched.min_pitch_ratio)
    released = load_result(Path(__file__).parents[1] / "promises/format-1/transit.h5")
    overlay = draw_figures([released, passed, pitched, rammed])
    assert overlay.keys() == {"histories", "shafts", "blade", "track", "envelope", "orders", "quadrants"}
    assert figure_bytes(overlay["quadrants"]).startswith(b"\x89PNG")
