"""The ice torque of the rules' milling cases as harmonics of the propeller's angle, for the frequency domain.

Sources: Bureau Veritas NR584, Sec 3, 2.6.4, which follows IACS UR I3; the Finnish-Swedish Ice Class Rules, 2021.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

# C₀, C₁, C₂ of cases 1 to 4, by the number of blades.
_COEFFICIENTS = {
    3: ((0.375, 0.375, 0.0), (0.7, 0.33, 0.05), (0.25, 0.25, 0.0), (0.2, 0.25, 0.05)),
    4: ((0.45, 0.36, 0.06), (0.9375, 0.0, 0.0625), (0.25, 0.251, 0.0), (0.2, 0.25, 0.05)),
    5: ((0.45, 0.36, 0.06), (1.19, 0.17, 0.02), (0.3, 0.25, 0.048), (0.2, 0.25, 0.05)),
    6: ((0.45, 0.375, 0.05), (1.435, 0.1, 0.0), (0.3, 0.25, 0.048), (0.2, 0.25, 0.05)),
}
_FINNISH_SWEDISH_FIRST = {(3, 1): 0.36, (4, 3): 0.25, (6, 1): 0.36}


@dataclass(frozen=True, eq=False)
class IceHarmonics:
    """Q(φ)/Q_max = mean + Re Σ c exp(i ν φ), with the orders ν in cycles to a propeller revolution."""

    mean: float
    orders: NDArray[np.float64]
    harmonics: NDArray[np.complex128]

    def at(self, angle: ArrayLike) -> NDArray[np.float64]:
        """Q/Q_max at propeller angles in rad."""
        turns = np.exp(1j * np.multiply.outer(np.asarray(angle, float), self.orders))
        return np.asarray(self.mean + (turns @ self.harmonics).real)


def rule_harmonics(blades: int, case: int, *, finnish_swedish: bool) -> IceHarmonics:
    """The rules' own figures, which are near the Fourier series of their impacts but not equal to it.

        Q(φ) = Q_max [ C₀ + C₁ sin(Z E φ + a₁) + C₂ sin(2 Z E φ + a₂) ]

    For Z = 3 to 6 blades and cases 1 to 4. E is 2 in case 3, else 1. a₁ is −90°, but 0 in case 4.
    a₂ is −90°, but −45° in case 2 of three blades.

    >>> ice = rule_harmonics(4, 1, finnish_swedish=False)
    >>> ice.mean, ice.orders.tolist(), abs(ice.harmonics).round(3).tolist()
    (0.45, [4.0, 8.0], [0.36, 0.06])
    """
    if blades not in _COEFFICIENTS:
        raise ValueError(f"the rules' ice torque tables cover 3 to 6 blades, not {blades}")
    if case not in (1, 2, 3, 4):
        raise ValueError(f"the rules have milling cases 1 to 4, not {case}")
    mean, first, second = _COEFFICIENTS[blades][case - 1]
    if finnish_swedish:
        first = _FINNISH_SWEDISH_FIRST.get((blades, case), first)
    phases = np.radians([0 if case == 4 else -90, -45 if (blades, case) == (3, 2) else -90])
    impacts = blades * (2 if case == 3 else 1)
    return IceHarmonics(mean, impacts * np.array([1.0, 2.0]), -1j * np.array([first, second]) * np.exp(1j * phases))


def half_sine_harmonics(height: float, width: float, impacts: int, terms: int = 2) -> IceHarmonics:
    """The exact Fourier series of an endless train of half sines, which may overlap; the first starts at φ = 0.

        mean = C_q α N/π²
        c_ν = C_q (α N/2π) exp(−i ν α/2) [ sinc((π − ν α)/2) + sinc((π + ν α)/2) ]          ν = N, 2N, …

    C_q is the `height`, α the `width` in rad, N the `impacts` to a revolution, and sinc x = sin x/x.

    >>> ice = half_sine_harmonics(0.75, np.pi / 2, 4)
    >>> round(ice.mean, 3), abs(ice.harmonics).round(3).tolist()
    (0.477, [0.318, 0.064])
    """
    orders = impacts * np.arange(1.0, terms + 1)
    cycles = orders * width / (2 * np.pi)
    shape = np.exp(-1j * np.pi * cycles) * (np.sinc(0.5 - cycles) + np.sinc(0.5 + cycles))
    area = height * width * impacts
    return IceHarmonics(area / np.pi**2, orders, area / (2 * np.pi) * shape)
