"""`python -m benchmarks [NAME ...]` runs every benchmark, or the named ones, each in a process of its own."""

import platform
import subprocess
import sys

NAMES = (
    "transit",
    "simulated_second",
    "sequences",
    "cores",
    "vectors",
    "commands",
    "torsion",
    "torsion_search",
    "sweep",
    "spectrum",
    "report",
    "scaling",
)

if __name__ == "__main__":
    print(f"{platform.platform()}, Python {platform.python_version()}")
    failed = False
    for name in sys.argv[1:] or NAMES:
        print(f"\n=== {name} ===", flush=True)
        failed |= subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode != 0
    sys.exit(failed)
