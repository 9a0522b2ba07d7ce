"""The cache and the SIMD code, as a new process meets them."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from icemill.dynamics.stepping import lanes
from icemill.dynamics.stepping.compiler import fingerprint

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
