"""The cache of machine code, with a small function in the loop's place."""

from collections import namedtuple

import numba
import pytest

from icemill.dynamics.stepping.code_cache import CodeCache


def doubled(number):
    return 2 * number


@pytest.fixture
def compiles(tmp_path):
    """Whether a process that starts now has to compile."""
    (tmp_path / "source.py").write_text("first")

    def start(folder=tmp_path / "cache", number=21):
        function = numba.njit(_nrt=False)(doubled)
        function._cache = CodeCache(folder, (tmp_path / "source.py").read_bytes())
        assert repr(function(number)) == repr(2 * number)
        return not function._cache_hits

    return start


def test_code_is_reused_for_the_same_types_and_source_only(compiles, tmp_path):
    assert [compiles(), compiles(), compiles(number=0.25), compiles(number=0.25)] == [True, False, True, False]
    (tmp_path / "source.py").write_text("second")
    assert compiles()


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:900] + b"\0\1" + b[902:]])
def test_a_damaged_entry_is_compiled_again_and_mended(compiles, tmp_path, damage):
    compiles()
    (entry,) = (tmp_path / "cache").iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_a_folder_that_cannot_be_written_is_done_without(compiles, tmp_path, caplog):
    with caplog.at_level("INFO", "icemill"):
        assert compiles(tmp_path / "source.py" / "cache")
    assert "Set ICEMILL_CACHE" in caplog.text


def test_a_named_tuple_whose_fields_change_places_is_compiled_again(tmp_path):
    def first_of(pair):
        return pair.first

    for fields in ("first second", "second first"):
        function, pair = numba.njit(_nrt=False)(first_of), namedtuple("Pair", fields)(first=1.0, second=2.0)
        function._cache = CodeCache(tmp_path, b"")
        assert function(pair) == 1.0
