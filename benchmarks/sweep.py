"""Rigid transits with differing ridges through `icemill sweep`: time and memory, then the same for ten times as many.

Run it as `python -m benchmarks.sweep [RUNS]`. It uses two cores where the system lets it choose, and needs psutil,
which comes with the `cluster` extra. Times are those of the whole command, with start-up, statistics and files.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import psutil

CORES = 2
TARGET_RUNS, TARGET_SECONDS, TARGET_MEGABYTES = 10_000, 30.0, 500.0
RIDGES = """sweep.random=[
  { key = "ice.ridge.0.keel_depth", distribution = "uniform", min = "3 m", max = "12 m" },
  { key = "ice.ridge.0.keel_angle", distribution = "uniform", min = "20 deg", max = "35 deg" },
  { key = "ice.ridge.0.bottom_width", distribution = "uniform", min = "0 m", max = "10 m" },
  { key = "ice.consolidated_thickness", distribution = "uniform", min = "1.2 m", max = "2.4 m" },
]"""


def sweep(runs: int) -> tuple[float, float]:
    """The command's seconds, and the most megabytes that all its processes held together."""
    settings = ["transit.shaftline=rigid", RIDGES, f"sweep.samples={runs}"]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        arguments = ["sweep", "icebreaker", f"--workers={CORES}", "--out", folder, *(f"--set={s}" for s in settings)]
        started, most = time.perf_counter(), 0
        process = subprocess.Popen([sys.executable, "-m", "icemill", *arguments], stdout=output, stderr=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                most = max(most, sum(one.memory_info().rss for one in (parent, *parent.children(recursive=True))))
            time.sleep(0.1)
        seconds = time.perf_counter() - started
        output.seek(0)
        if process.returncode or ", 0 failed" not in output.read():
            output.seek(0)
            sys.exit(output.read())
    return seconds, most / 1e6


def main() -> None:
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else TARGET_RUNS
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    sweep(2)  # compiles the solver, if that is still to do
    seconds, megabytes = sweep(runs)
    print(f"{runs:,} runs: {seconds:.1f} s, {megabytes:.0f} MB (target: {TARGET_RUNS:,} in {TARGET_SECONDS:g} s)")
    longer, megabytes = sweep(10 * runs)
    print(
        f"{10 * runs:,} runs: {longer:.1f} s, {longer / seconds:.1f} times as long, {megabytes:.0f} MB "
        f"(target: about 10 times, under {TARGET_MEGABYTES:g} MB)"
    )


if __name__ == "__main__":
    main()
