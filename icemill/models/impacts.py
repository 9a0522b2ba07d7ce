"""Blade impacts as half-sine pulses in the propeller's own angle.

The four cases are those of Bureau Veritas NR584 (Sec 3, 2.6), IACS UR I3 and the Finnish-Swedish rules (6.5.3).
"""

import math
from typing import NamedTuple

import numpy as np

from icemill.models.numeric import Array, Numbers, clip, element, where, whole_part

RULE_BLADE_COUNTS = (3, 4, 5, 6)
RULE_CASES = (1, 2, 3, 4)
# So many random strengths are drawn, and a longer run repeats them.
_STRENGTHS = 65536
# Each case's C_q, its impacts to a blade, and α_i in degrees for each of the blade counts.
_CASES = {
    1: (0.75, 1, (90, 90, 72, 60)),
    2: (1.0, 1, (135, 135, 135, 135)),
    3: (0.5, 2, (45, 45, 36, 30)),
    4: (0.5, 1, (45, 45, 36, 30)),
}


class Impacts(NamedTuple):
    """Half-sines of height `factor` (C_q) that last `duration` (α_i) and start every `spacing`, both in rad."""

    factor: float
    duration: float
    spacing: float

    @property
    def overlap(self) -> int:
        """The most impacts that act at once."""
        return math.ceil(self.duration / self.spacing - 1e-9)

    @property
    def mean(self) -> float:
        """The mean of an endless train of unit height."""
        return 2.0 / math.pi * self.duration / self.spacing


def rule_impacts(case: int, blades: int) -> Impacts:
    """The impacts of a rule case.

    >>> round(rule_impacts(1, 4).mean * 0.75, 3)
    0.477
    """
    if blades not in RULE_BLADE_COUNTS:
        raise ValueError(f"The rules give blade impacts for 3 to 6 blades, not {blades}.")
    factor, per_blade, durations = _CASES[case]
    return Impacts(factor, math.radians(durations[RULE_BLADE_COUNTS.index(blades)]), math.tau / (blades * per_blade))


def half_sine(angle: float, duration: float) -> float:
    """sin(πφ/α_i) for an angle φ ≥ 0 since the impact began, and 0 once it is over."""
    return math.sin(math.pi * clip(angle * (1.0 / duration), 0.0, 1.0)) * where(angle < duration, 1.0, 0.0)


def endless_train(angle: float, duration: float, spacing: float, overlap: int, strengths: Numbers) -> float:
    """The sum of all impacts under way at an angle. Their heights repeat the list `strengths`.

    >>> round(endless_train(0.5, 3.0, 2.0, 2, [1.0]), 6)
    1.0
    """
    latest = whole_part(angle * (1.0 / spacing))
    total = 0.0
    for earlier in range(overlap):
        impact = latest - earlier
        strength = element(strengths, impact - len(strengths) * whole_part(impact * (1.0 / len(strengths))))
        total += strength * half_sine(angle - impact * spacing, duration)
    return total


def milling_sequence(angle: float, duration: float, spacing: float, overlap: int, revolutions: float) -> float:
    """The rules' sequence at unit height: impacts from angle 0, ramped over the first and the last revolution.

    >>> milling_sequence(math.pi / 4, math.pi / 2, math.pi / 2, 1, 4.0)
    0.125
    """
    latest = whole_part(angle * (1.0 / spacing))
    total = 0.0
    for earlier in range(overlap):
        impact = latest - earlier
        total += where(impact < 0.0, 0.0, half_sine(angle - impact * spacing, duration))
    turns = angle * (1.0 / math.tau)
    return total * clip(min(turns, revolutions - turns), 0.0, 1.0)


def random_strengths(scatter: float, seed: int) -> Array:
    """Impact strengths of mean 1 and standard deviation `scatter`. Choice: log-normal, so that none is negative."""
    if scatter == 0.0:
        return np.ones(1)
    variance = math.log1p(scatter**2)
    return np.random.default_rng(seed).lognormal(-variance / 2.0, math.sqrt(variance), _STRENGTHS)
