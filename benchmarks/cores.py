"""A large batch of milling sequences on two cores against one. Run it as `python -m benchmarks.cores`.

Two processes that share nothing, with half the batch each, show the most that the machine allows.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache

import numpy as np

from benchmarks import lines
from benchmarks.peers import best_time
from icemill.dynamics.stepping.integrator import available_cores, integrate
from icemill.dynamics.stepping.problem import Problem

SPEEDS, STEP, ROUNDS = 2048, 1e-3, 31


@cache
def batch(speeds: int) -> Problem:
    return lines.problem(lines.shaftline(12), speeds)


def solve(speeds: int, threads: int = 1) -> None:
    integrate(batch(speeds), STEP, threads=threads)


def main() -> None:
    if available_cores() < 2:
        sys.exit("This needs two cores.")
    solve(SPEEDS)
    with ProcessPoolExecutor(2) as pool:
        jobs = lambda: solve(SPEEDS), lambda: solve(SPEEDS, 2), lambda: list(pool.map(solve, [SPEEDS // 2] * 2))
        # In turns, as a shared machine's speed drifts. The first round starts the processes.
        one, *two = np.array([[best_time(job, 1) for job in jobs] for _ in range(1 + ROUNDS)])[1:].T
    print(f"{len(batch(SPEEDS).start)} sequences: {np.median(one):.3f} s on one core")
    for name, seconds in zip(("two threads (target 1.8)", "two separate processes"), two, strict=True):
        low, ratio, high = np.percentile(one / seconds, [25, 50, 75])
        print(f"{name}: {ratio:.2f} times as fast, with quartiles of {low:.2f} and {high:.2f}")


if __name__ == "__main__":
    main()
