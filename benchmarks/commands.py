"""Whole commands, each in a new process: start-up, a warm run, and the first run after installing.

Run it as `python -m benchmarks.commands`.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ICEMILL = (sys.executable, "-m", "icemill")
BASELINE = (sys.executable, "-c", "import numpy, scipy.linalg")
ROUNDS = 9


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        # An installed package has its bytecode compiled, so let the first round write ours.
        env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
        env |= {"ICEMILL_CACHE": f"{scratch}/cache", "MPLCONFIGDIR": f"{scratch}/matplotlib"}

        def seconds(*command: str) -> float:
            began = time.perf_counter()
            subprocess.run(command, cwd=Path(__file__).parents[1], env=env, capture_output=True, check=True)
            return time.perf_counter() - began

        run = (*ICEMILL, "run", "icebreaker", "--out", f"{scratch}/out")
        print(f"first run, compilation included: {seconds(*run):.1f} s (target: under 30)")
        print(f"warm run, figures included: {min(seconds(*run) for _ in range(3)):.2f} s (target: under 4)")

        commands = [BASELINE, (*ICEMILL, "--help"), (*ICEMILL, "loads", "tanker", "--json")]
        rounds = [[seconds(*command) for command in commands] for _ in range(ROUNDS)]
        baseline, helped, loads = map(min, zip(*rounds, strict=True))
    print(f"import numpy, scipy.linalg: {baseline:.3f} s")
    print(f"--help: {helped:.3f} s, {helped / baseline:.2f} times (target: 1 at most)")
    print(f"loads --json: {loads:.3f} s, {loads / baseline:.2f} times (target: 2.5 at most)")


if __name__ == "__main__":
    main()
