"""The SIMD code, and the cache of machine code: as a new process meets it, and with a small function in its place."""

import importlib
import os
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import numba
import numpy as np
import pytest

from icemill.dynamics.stepping import lanes
from icemill.dynamics.stepping.compiler import CodeCache, fingerprint

ROOT = Path(__file__).parents[2]


def test_the_first_run_says_that_it_compiles_and_the_next_uses_the_cache(tmp_path):
    def run():
        command = [sys.executable, "-m", "icemill", "run", "icebreaker", "--json"]
        env = os.environ | {"ICEMILL_CACHE": str(tmp_path)}
        return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, check=True)

    first, second = run(), run()
    assert first.stderr.count("Compiling the solver") == 1
    assert second.stderr == ""
    assert first.stdout == second.stdout
    assert list(tmp_path.rglob("*.nbc"))
    assert not list((ROOT / "icemill").rglob("*.nb[ci]"))


def test_the_sine_in_lanes_is_numpys(lines):
    import math

    from icemill.dynamics.stepping.integrator import aligned

    lines.mill(lines.chain((12e3, 24e3), (8e7,), (0.0,)))

    @numba.njit
    def sines(table):
        rows = lanes.rows_from(table, 0)
        for row in range(len(table)):
            rows[row] = math.sin(rows[row])

    table = aligned(200, lanes.WIDTH)
    table.flat = angles = np.linspace(-20, 20, table.size)
    sines(table)
    assert table.ravel() == pytest.approx(np.sin(angles), abs=2e-11)


@pytest.mark.parametrize(
    ("file", "before", "after", "matters"),
    [
        ("deep/er/formulas.py", "x * RATE", "x / RATE", True),
        ("deep/er/formulas.py", "extra=1.0", "extra=2.0", True),
        ("constants.py", "RATE = 2.0", "RATE = 3.0", True),
        ("constants.py", "OFFSET = 5.0", "OFFSET = 6.0", True),
        ("constants.py", "UNUSED = 1.0", "UNUSED = 2.0", False),
        ("deep/er/formulas.py", "def scaled", "# A remark.\ndef scaled", False),
    ],
)
def test_the_caches_key_follows_what_is_compiled(tmp_path, monkeypatch, file, before, after, matters):
    sources = {
        "constants.py": "RATE = 2.0\nOFFSET = 5.0\nUNUSED = 1.0\n",
        "deep/er/formulas.py": "from made_up.constants import RATE\n"
        "def scaled(x, extra=1.0): return x * RATE + extra\n",
        "top.py": "from made_up import constants\nfrom made_up.deep.er.formulas import scaled\n"
        "def whole(x): return scaled(x) + constants.OFFSET\n",
    }

    def key_of(folder, sources):
        for name, text in sources.items():
            (path := tmp_path / folder / "made_up" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        with monkeypatch.context() as patch:
            patch.syspath_prepend(tmp_path / folder)
            key = fingerprint(importlib.import_module("made_up.top").whole)
        for name in [name for name in sys.modules if name.startswith("made_up")]:
            del sys.modules[name]
        return key

    changed = sources | {file: sources[file].replace(before, after)}
    assert (key_of("first", sources) != key_of("second", changed)) == matters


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
