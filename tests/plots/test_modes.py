from pytest import approx

from icemill import draw_figures, find_modes, load_case
from tests.plots.reading import curve


def test_each_main_resonance_of_a_geared_line_lies_on_an_order_and_on_a_mode():
    axes = draw_figures([find_modes(load_case("four-stroke"))])["campbell"].axes[-1]
    orders = [line for line in axes.lines if line.get_label() in ("blade orders", "main engine orders")]
    slopes = [line.get_ydata()[1] / line.get_xdata()[1] for line in orders]
    modes = [line.get_ydata()[0] for line in axes.lines if line.get_label() == "natural frequency"]
    marks = [mark for mark in curve(axes, "resonance of a main order").T if mark[1] < axes.get_ylim()[1]]
    assert marks
    for speed, frequency in marks:
        assert approx(frequency) in modes
        assert approx(frequency / speed) in slopes
