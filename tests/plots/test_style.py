from concurrent.futures import ThreadPoolExecutor
from threading import Event

import matplotlib
import numpy as np
import pytest

from icemill.plots.drawing import legend, new_figure
from icemill.plots.style import figure_bytes, look, save_figure, shorten, thin

NAMES = ["_shaft", r"$\nocommand{$ 5", "<script>#вал", "轴"]


@look()
def named_figure():
    figure, (axes,) = new_figure(NAMES[1], width=3, height=2, per_row=0)
    for name in NAMES * 2:
        axes.plot([1, 2], [1, 1e6], label=name)
    axes.plot([1, 2], [1, 2])
    axes.set_yscale("log")
    legend(axes)
    return figure


def test_users_text_is_drawn_as_written_and_no_setting_leaks():
    before = matplotlib.rcParams.copy()
    figure = named_figure()
    figure_bytes(figure)
    assert [text.get_text() for text in figure.axes[0].get_legend().get_texts()] == NAMES
    assert all(matplotlib.rcParams[key] == before[key] for key in ("text.parse_math", "font.size", "axes.grid"))


def test_threads_draw_the_same_figure_and_leave_the_users_settings():
    alone, second_is_in, first_is_out = figure_bytes(named_figure()), Event(), Event()

    @look()
    def second():
        second_is_in.set()
        first_is_out.wait()
        return figure_bytes(named_figure())

    # The worst order: the second thread comes in, if it can, while the first is drawing, and outstays it.
    with matplotlib.rc_context({"font.size": 21, "lines.linewidth": 5}), ThreadPoolExecutor() as pool:
        before = dict(matplotlib.rcParams.copy())
        with look():
            drawn = pool.submit(second)
            second_is_in.wait(0.3)
        first_is_out.set()
        assert drawn.result() == alone
        assert dict(matplotlib.rcParams.copy()) == before


def test_a_logarithmic_axis_has_readable_labels_without_mathtext():
    figure = named_figure()
    figure_bytes(figure)
    labels = {label.get_text() for label in figure.axes[0].get_yticklabels()}
    assert labels & {"10⁴", "10⁵", "10⁶"}
    assert not any("$" in label for label in labels)


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_the_suffix_chooses_the_format(tmp_path, suffix, start):
    save_figure(named_figure(), tmp_path / f"figure.{suffix}")
    assert (tmp_path / f"figure.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize("count", [101, 1000, 100_003])
def test_thinning_keeps_the_ends_and_spikes_of_one_sample(count):
    x, y = np.arange(count), np.sin(np.arange(count))
    y[[17, 18, 19, count - 2]] = 9, np.nan, -8, 7
    kept_x, kept_y = thin(x, y, points=100)
    assert len(kept_x) <= 102
    assert {0, 17, 19, count - 2, count - 1} <= set(kept_x)
    assert (np.diff(kept_x) > 0).all()
    np.testing.assert_array_equal(kept_y, y[kept_x])


def test_a_long_name_keeps_both_ends():
    assert shorten("intermediate shaft\nnumber 12", 12) == "interm…er 12"
