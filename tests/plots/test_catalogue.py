import pytest

from icemill.plots.catalogue import run_labels
from icemill.results.base import Basis, Default, Result, Setting


def result(name="ship", defaults=(), **case):
    return Result(basis=Basis(case_name=name, case={k: Setting(*v) for k, v in case.items()}, defaults=defaults))


@pytest.mark.parametrize(
    ("results", "sources", "labels"),
    [
        ([result(speed=(4.63, "m/s"))], ["a"], ["ship"]),
        ([result(speed=(4.63, "m/s")), result(speed=(2.315, "m/s"))], "ab", ["speed = 9 kn", "speed = 4.5 kn"]),
        ([result(defaults=(Default("edge", "blunt"),)), result(edge=("sharp",))], "", ["edge = blunt", "edge = sharp"]),
        ([result("A", x=(1,), y=(1,), z=(1,)), result("B")], "ab", ["A", "B"]),
        ([result(table=((1, 2),)), result(table=((1, 3),))], "ab", ["a", "b"]),
        ([result(), result()], "aa", ["ship (1)", "ship (2)"]),
    ],
)
def test_labels_say_what_differs(results, sources, labels):
    assert run_labels(results, sources) == labels
