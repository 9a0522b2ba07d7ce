"""The figures of made-up checks."""

from dataclasses import replace

import numpy as np
from matplotlib.colors import to_hex

from icemill.plots.checks import figures
from icemill.plots.style import figure_bytes
from icemill.results.base import Basis
from icemill.results.checks import Check, ChecksResult, PyramidStep, ShaftFatigue
from icemill.rules.working import Citation
from tests.plots.reading import assert_curve


def result_of(**utilisations):
    def check(subject, share):
        status = "not checked" if share is None else "pass" if share <= 1 else "fail"
        return Check(part="shaft", subject=subject, citation=Citation("Rule", "1"), status=status, utilisation=share)

    return ChecksResult(
        basis=Basis(case_name="Made up"),
        checks=tuple(check(*pair) for pair in utilisations.items()),
        **{"ice_class": "PC5", "rule": "Rule 1", "loads": {}, "transit_outcome": None, "ridges": 0},
        **dict.fromkeys(("pyramid", "shafts", "gears", "left_out", "failures"), ()),
    )


def rows_and_title(*results):
    figure = figures(results, ["a", "b"][: len(results)])["utilisations"]
    assert figure_bytes(figure).startswith(b"\x89PNG")
    return [label.get_text() for label in figure.axes[0].get_yticklabels()], figure.axes[0].get_title()


def test_what_is_not_checked_is_counted_and_has_no_row():
    rows, title = rows_and_title(result_of(bore=0.5, fatigue=1.2, key=None, flange=None, fillet=None))
    assert (rows, title) == (["shaft: fatigue", "shaft: bore"], "FAIL. 2 checked: 1 failed. 3 not checked")


def test_a_result_with_nothing_checked_says_so():
    assert rows_and_title(result_of(key=None)) == ([], "INCOMPLETE. 0 checked: 0 failed. 1 not checked")


def test_an_overlay_has_a_row_to_what_any_result_checked():
    rows, title = rows_and_title(result_of(bore=0.5, key=None), result_of(bore=None, key=None))
    assert (rows, title) == (["shaft: bore"], "1 checked. Not checked: 1 in result 1, 2 in result 2")


def test_only_a_failing_bar_is_red_and_it_does_not_read_as_one():
    (axes,) = figures([result_of(bore=0.5, fatigue=1.0004)], ["a"])["utilisations"].axes
    assert [text.get_text() for text in axes.texts] == ["1.0004", "0.50"]
    assert [to_hex(bar.get_facecolor()) for bar in axes.patches] == ["#d55e00", "#0072b2"]


def test_a_reserve_just_short_of_one_does_not_read_as_one():
    steps = (PyramidStep(name="bolts", force=1.0, reserve=0.998), PyramidStep(name="shaft", force=2.0, reserve=1.996))
    (axes,) = figures([replace(result_of(bore=0.5), pyramid=steps)], ["a"])["pyramid"].axes
    assert [text.get_text() for text in axes.texts] == ["0.998", "2.00"]


def test_a_spectrums_steps_count_the_cycles_at_or_above_each_stress():
    blocks = {"torques": np.ones(3), "stresses": np.array([30e6, 20e6, 10e6]), "cycles": np.array([10.0, 90.0, 900.0])}
    shaft = ShaftFatigue(
        name="shaft", spring="shaft", section_modulus=1.0, curves=(), damage=0.5, transit=None, **blocks
    )
    (axes,) = figures([replace(result_of(bore=0.5), shafts=(shaft,))], ["a"])["shaft-fatigue"].axes
    assert_curve(axes, "rule spectrum, Miner sum 0.5", [1, 10, 100, 1000, 1000], [30, 30, 20, 10, 0])
