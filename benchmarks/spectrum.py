"""Time and memory of a lifetime spectrum of 2.5·10⁹ loads, against the targets of 1 s and 200 MB.

    python benchmarks/spectrum.py [--monte-carlo]

Each measurement is a fresh process, so its peak memory includes Python and every import. Needs Linux or macOS.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time

CASE = "thruster-3"
TARGET_SECONDS, TARGET_MEGABYTES = 1.0, 200.0
REPEATS = 5

STUDY = """
import json, resource, sys, time
from icemill.cases.load import load_case
from icemill.studies.spectrum import lifetime_spectrum

case = load_case(sys.argv[1], sys.argv[2:])
start = time.perf_counter()
result = lifetime_spectrum(case)
seconds = time.perf_counter() - start
usage = resource.getrusage(resource.RUSAGE_SELF)
print(json.dumps({
    "study": seconds,
    "cpu": usage.ru_utime + usage.ru_stime,
    "megabytes": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6,
    "max_range": result.max_range,
    "equivalent_range": result.chosen.equivalent_range,
}))
"""


def measure(*settings, repeats=1):
    """The medians of what the study reports, and of the whole process's time."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-c", STUDY, CASE, *settings], capture_output=True, check=True)
        runs.append(json.loads(done.stdout) | {"process": time.perf_counter() - start})
    return {name: statistics.median(run[name] for run in runs) for name in runs[0]}


def report(label, run):
    print(
        f"{label:<28} study {run['study']:7.3f} s, process {run['process']:6.2f} s ({run['cpu']:.2f} s of CPU), "
        f"{run['megabytes']:4.0f} MB; largest {run['max_range'] / 1e3:.0f} kN, "
        f"equivalent {run['equivalent_range'] / 1e3:.2f} kN"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--monte-carlo", action="store_true", help="also draw all the loads, in a minute or two")
    full_life = parser.parse_args().monte_carlo

    exact = measure(repeats=REPEATS)
    report("integration, 2.5e9 loads", exact)
    report("integration, 2.5e12 loads", measure("spectrum.total_loads=2.5e12"))
    for loads in ("2.5e6", "2.5e7", *(["2.5e9"] if full_life else [])):
        drawn = measure("spectrum.method=monte carlo", f"spectrum.total_loads={loads}")
        report(f"Monte Carlo, {loads} loads", drawn)
    if full_life:
        print(f"Integration is {drawn['study'] / exact['study']:.0f} times as fast as drawing every load.")
    met = exact["process"] < TARGET_SECONDS and exact["megabytes"] < TARGET_MEGABYTES
    print(
        f"Target of {TARGET_SECONDS:g} s and {TARGET_MEGABYTES:g} MB, start-up included: {'met' if met else 'MISSED'}"
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
