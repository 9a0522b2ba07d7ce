"""A program written against a release keeps working. `released.json` is what the releases have offered."""

import json
import sys
import types

import pytest

import icemill.models
from tests.promises import surface

RELEASED = json.loads(surface.RELEASED.read_text(encoding="utf-8"))


@pytest.mark.parametrize("part", surface.PARTS)
def test_nothing_released_is_lost(part, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert RELEASED[part]
    assert surface.broken(part, RELEASED[part], surface.present(part, RELEASED[part])) == {}


@pytest.mark.parametrize(
    ("now", "breaks"),
    [
        ("a b= *c=", False),
        ("a= b= d= *c= *e=", False),
        ("a b= c=", False),
        ("a b *c=", True),
        ("b= a= *c=", True),
        ("a *b= *c=", True),
        ("a b= *d=", True),
        ("a b= *c= *d", True),
    ],
)
def test_which_changes_break_a_call(now, breaks):
    assert bool(surface.broken("calls", {"f": ["a", "b=", "*c="]}, {"f": now.split()})) == breaks


def test_a_lost_name_or_key_is_a_break_and_a_new_one_is_not():
    released = {"run": ["--out"], "size": ["--out"], "plot": ["--out"]}
    assert list(surface.broken("flags", released, {"run": ["--out", "--new"], "size": []})) == ["size", "plot"]


PROMISED = {
    "calls": {"icemill.models.old.thrust": ["speed", "*wake="], "icemill.models.old.Hull.drag": ["self", "speed"]},
    "classes": {"icemill.models.old.Hull": ["beam", "drag"]},
}
# The released module's names, defined elsewhere, with the method moved to a base class.
MOVED = """
def thrust(speed, *, wake=0): ...
def helper(): ...
class Body:
    def drag(self, speed): ...
class Hull(Body):
    beam: float
"""


@pytest.fixture
def reexport(monkeypatch):
    """Define this source in a new module, and give its names out from the released one."""

    def define(source):
        names = {"__name__": "icemill.models.new"}
        exec(source, names)
        old = types.ModuleType("icemill.models.old")
        vars(old).update({name: value for name, value in names.items() if not name.startswith("__")})
        monkeypatch.setitem(sys.modules, old.__name__, old)
        return old

    return define


def lost():
    broken = [surface.broken(part, names, surface.present(part, names)) for part, names in PROMISED.items()]
    return {name.removeprefix("icemill.models.old.") for names in broken for name in names}


@pytest.mark.parametrize(
    ("before", "after", "names"),
    [
        ("", "", set()),
        ("def thrust", "def push", {"thrust"}),
        (", *, wake=0", "", {"thrust"}),
        ("beam:", "breadth:", {"Hull"}),
        ("Hull(Body)", "Hull", {"Hull", "Hull.drag"}),
        ("self, speed", "self, velocity", {"Hull.drag"}),
    ],
)
def test_a_reexport_keeps_a_promise_unless_it_loses_a_name_an_argument_or_a_member(reexport, before, after, names):
    reexport(MOVED.replace(before, after))
    assert lost() == names


def test_a_module_that_is_only_an_attribute_is_lost(reexport, monkeypatch):
    monkeypatch.setattr(icemill.models, "old", reexport(MOVED), raising=False)
    monkeypatch.delitem(sys.modules, "icemill.models.old")
    assert lost() == {"thrust", "Hull", "Hull.drag"}


def test_recording_keeps_what_is_released_and_adds_only_what_all_names(reexport, monkeypatch, tmp_path):
    old, path = reexport(MOVED), tmp_path / "released.json"
    for name in ("thrust", "helper"):
        monkeypatch.setattr(icemill.models, name, getattr(old, name), raising=False)
    monkeypatch.setattr(icemill.models, "__all__", ["thrust"], raising=False)
    monkeypatch.setattr(surface, "PARTS", {part: surface.PARTS[part] for part in PROMISED})
    path.write_text(json.dumps(PROMISED))
    surface.record(path)
    calls = json.loads(path.read_text(encoding="utf-8"))["calls"]
    assert PROMISED["calls"].items() <= calls.items()
    assert calls["icemill.models.thrust"] == ["speed", "*wake="]
    assert "icemill.models.helper" not in calls

    del old.thrust
    with pytest.raises(SystemExit, match=r"icemill\.models\.old\.thrust"):
        surface.record(path)
