"""A program written against a release keeps working. `released.json` is what the releases have offered."""

import json

import pytest

from tests.promises import surface

RELEASED = json.loads(surface.RELEASED.read_text(encoding="utf-8"))


@pytest.mark.parametrize("part", surface.PARTS)
def test_nothing_released_is_lost(part, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert RELEASED[part]
    assert surface.broken(part, RELEASED[part], surface.PARTS[part]()) == {}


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
