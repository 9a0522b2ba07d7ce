"""The lifetime load spectrum, cut into blocks for Miner's rule."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

FEWEST_BLOCKS = 10


@dataclass(frozen=True)
class Blocks:
    """Each block's load as a share of the largest, falling, and its number of cycles."""

    shares: Floats
    cycles: Floats


def load_blocks(total: float, blocks: int = FEWEST_BLOCKS, shape: float = 1.0) -> Blocks:
    """A spectrum of ``total`` loads with Weibull shape k, in m ≥ 10 blocks. Each block takes its highest load.

        share of block i = 1 − (i − 1)/m        cycles = Nᵢ − Nᵢ₋₁        Nᵢ = total^(1 − (1 − i/m)^k),  N₀ = 0

    Shafting and thrust always take k = 1. Source: NR584 Sec 3, 3.6; IACS UR I3 eq. 61.
    Misprint: NR584 shows the exponent of Nᵢ as a factor.

    >>> load_blocks(1e10).cycles[:3].round().tolist()
    [10.0, 90.0, 900.0]
    """
    if blocks < FEWEST_BLOCKS or total <= 1:
        raise ValueError(f"a spectrum needs at least 10 blocks and more than one load, not {blocks} and {total:g}")
    edges = np.linspace(1.0, 0.0, blocks + 1)
    exceeded = total ** (1 - edges[1:] ** shape)
    return Blocks(shares=edges[:-1], cycles=np.diff(exceeded, prepend=0.0))


def share_at(cycles: float, total: float) -> float:
    """w(N) = 1 − log N/log(total), the share of the largest load that is reached N times. It is 0 past the total.

    >>> round(share_at(1e6, 1e8), 6)
    0.25
    """
    return max(0.0, float(1 - np.log(cycles) / np.log(total)))
