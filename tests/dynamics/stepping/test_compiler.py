"""The cache and the SIMD code, as a new process meets them."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from icemill.dynamics.stepping import lanes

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

    from icemill.dynamics.stepping.integrator import _aligned

    lines.mill(lines.chain((12e3, 24e3), (8e7,), (0.0,)))

    @numba.njit
    def sines(table):
        rows = lanes.rows_from(table, 0)
        for row in range(len(table)):
            rows[row] = math.sin(rows[row])

    table = _aligned(200, lanes.WIDTH)
    table.flat = angles = np.linspace(-20, 20, table.size)
    sines(table)
    assert table.ravel() == pytest.approx(np.sin(angles), abs=2e-11)
