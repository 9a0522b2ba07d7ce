"""The utilisations figure, of made-up checks."""

from icemill.plots.checks import figures
from icemill.plots.style import figure_bytes
from icemill.results.base import Basis
from icemill.results.checks import Check, ChecksResult
from icemill.rules.working import Citation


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
