"""`icemill report` of the pod, geared and two-stroke examples, each in a new process, against the target of 30 s.

Run it as `python -m benchmarks.report`. It starts with empty caches, so the first report also compiles the solver.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

CASES = ("icebreaker", "geared-thruster", "two-stroke")
TARGET_SECONDS = 30.0


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def build(case: str, scratch: Path, label: str) -> float:
    """Write one report, print what it took, and return its seconds."""
    env = os.environ | {"ICEMILL_CACHE": str(scratch / "cache"), "MPLCONFIGDIR": str(scratch / "matplotlib")}
    command = (sys.executable, "-m", "icemill", "report", case, "--out", str(scratch / case))
    began, cpu_before = time.perf_counter(), cpu_seconds()
    subprocess.run(command, cwd=Path(__file__).parents[1], env=env, capture_output=True, check=True)
    seconds, cpu = time.perf_counter() - began, cpu_seconds() - cpu_before
    pdf, html = (scratch / case / f"report.{suffix}" for suffix in ("pdf", "html"))
    print(
        f"{case + ', ' + label:<28} {seconds:5.1f} s ({cpu:.1f} s of CPU); {len(PdfReader(pdf).pages)} pages, "
        f"PDF {pdf.stat().st_size / 1e6:.1f} MB, HTML {html.stat().st_size / 1e6:.1f} MB",
        flush=True,
    )
    return seconds


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        for case in CASES:
            build(case, Path(scratch), "first run")
        slowest = max(build(case, Path(scratch), "warm") for case in CASES)
    met = slowest < TARGET_SECONDS
    print(f"Target of {TARGET_SECONDS:g} s for each warm run: {'met' if met else 'MISSED'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
