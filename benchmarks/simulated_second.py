"""What a simulated second of the `icebreaker` transit costs, against the first release, which git supplies.

Run it as `python -m benchmarks.simulated_second`. Each version answers from a process of its own, in turn on one core.
"""

import io
import os
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import AbstractContextManager
from functools import partial
from importlib import import_module
from pathlib import Path

FIRST_RELEASE = "92247de"
TARGET = 1.3
ROUNDS = 41
ROOT = Path(__file__).resolve().parent.parent
JOBS = [
    (method, shaftline, part)
    for method in ("fleet", "paper")
    for shaftline in ("elastic", "rigid")
    for part in ("integration", "whole")
]


def serve(released: bool) -> None:
    """Answer each job named on standard input with its processor time for a simulated second."""
    from icemill import load_case
    from icemill.cases.inputs import Inputs
    from icemill.dynamics.transit import solve_transit, transit_problem

    read_transit = import_module(f"icemill.cases.{'build' if released else 'assembly'}.transit").read_transit
    integrate = import_module(f"icemill.dynamics.{'' if released else 'stepping.'}integrator").integrate
    for line in sys.stdin:
        method, shaftline, part = line.split()
        keys = {"transit.shaftline": shaftline} | ({} if released else {"transit.method": method})
        transit = read_transit(Inputs(load_case("icebreaker", keys)))
        problem, step = transit_problem(transit)
        simulated = integrate(problem, step).duration[0]
        job = partial(solve_transit, transit) if part == "whole" else partial(integrate, problem, step)
        job()
        began = time.process_time()
        job()
        print((time.process_time() - began) / simulated, flush=True)


def _server(folder: Path, version: str) -> AbstractContextManager[subprocess.Popen[str]]:
    return subprocess.Popen(
        [sys.executable, "-P", __file__, version],
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _cost(server: subprocess.Popen[str], job: tuple[str, ...]) -> float:
    assert server.stdin and server.stdout
    print(*job, file=server.stdin, flush=True)
    return float(server.stdout.readline())


def main() -> None:
    from benchmarks.peers import one_core

    archive = subprocess.check_output(["git", "archive", "--format=zip", FIRST_RELEASE, "icemill"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, one_core():
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        with _server(Path(folder), "released") as before, _server(ROOT, "current") as now:
            for job in JOBS:
                costs = [(_cost(before, job), _cost(now, job)) for _ in range(ROUNDS)]
                ratio = statistics.median(new / old for old, new in costs)
                least = min(new for _, new in costs)
                print(f"{', '.join(job):28} {least * 1e6:6.1f} µs, {ratio:.2f} times the release's (target {TARGET})")


if __name__ == "__main__":
    if sys.argv[1:]:
        serve(released=sys.argv[1] == "released")
    else:
        main()
