"""The forced response of a 100-mass branched line, against one dense solve for each frequency.

Run it as `python -m benchmarks.forced_response`.
"""

import numpy as np

from benchmarks.peers import best_time, use_one_core
from icemill.dynamics.harmonic import unit_response
from icemill.dynamics.referral import refer
from icemill.models.numeric import Array
from icemill.models.shaftline import Mass, Section, Shaftline, Spring

MASSES, SPEEDS, ORDERS = 100, 300, 24


def main() -> None:
    use_one_core()
    random = np.random.default_rng(0)
    masses = tuple(Mass(str(index), random.uniform(10, 1000), 200.0) for index in range(MASSES))
    springs = tuple(
        Spring(str(index), str(index), str(random.integers(max(index - 3, 0), index)), (Section(1e8),), damping=2e3)
        for index in range(1, MASSES)
    )
    line = refer(Shaftline(masses, springs, (), "99", "0"))
    frequencies = np.outer(np.linspace(3, 15, SPEEDS), np.arange(1, ORDERS + 1)).ravel()
    stiffness, damping, inertia = line.stiffness_matrix, line.damping_matrix(), np.diag(line.inertia)
    load = np.eye(MASSES)[0]

    def dense() -> Array:
        angles = [np.linalg.solve(stiffness + 1j * w * damping - w**2 * inertia, load) for w in frequencies]
        return np.abs(line.incidence @ np.transpose(angles))

    def folded() -> Array:
        return np.abs(unit_response(line, frequencies, [0]).twists[:, 0])

    expected = dense()
    difference = (np.abs(folded() - expected).max(axis=0) / expected.max(axis=0)).max()
    ours, theirs = best_time(folded, 3), best_time(dense, 1)
    print(f"{MASSES} masses, {SPEEDS} speeds, {ORDERS} orders: {ours:.2f} s, against {theirs:.2f} s for dense solves")
    print(f"  {theirs / ours:.0f} times as fast; largest difference {difference:.0e} of the largest twist")


if __name__ == "__main__":
    main()
