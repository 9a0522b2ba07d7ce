"""How much of a blade's load the thruster's body feels, by the power at which the load comes (report 96)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

# Thirds typed as 33.3 % pass; a missing 1 % does not.
SHARE_TOLERANCE = 0.002


@dataclass(frozen=True)
class Magnification:
    """Bands of power, up to each fraction in `power`, with their shares of forward and backward loads and C_DM."""

    power: tuple[float, ...]
    forward: tuple[float, ...]
    backward: tuple[float, ...]
    factors: tuple[float, ...]

    def __post_init__(self) -> None:
        for direction, shares in (("forward", self.forward), ("backward", self.backward)):
            if min(shares) < 0.0:
                raise ValueError(f"a share of {direction} loads is {100 * min(shares):g} %; none may be negative")
            if not math.isclose(sum(shares), 1.0, abs_tol=SHARE_TOLERANCE):
                raise ValueError(
                    f"the shares of {direction} loads add up to {100 * sum(shares):g} %; make them add up to 100 %"
                )
        if min(self.factors) <= 0.0:
            raise ValueError(f"a magnification is {min(self.factors):g}; each must be above 0, and 1 means none")


_POWER = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_FORWARD = (0.0, 0.02, 0.02, 0.02, 0.02, 0.02, 0.1, 0.2, 0.3, 0.3)
_BACKWARD = (0.0, 0.3, 0.3, 0.2, 0.1, 0.02, 0.02, 0.02, 0.02, 0.02)
_RESONANT_FACTOR = 5.0


def _resonant_at(power: float | None) -> Magnification:
    factors = tuple(_RESONANT_FACTOR if band == power else 1.0 for band in _POWER)
    return Magnification(_POWER, _FORWARD, _BACKWARD, factors)


SCENARIOS: Mapping[str, Magnification] = {
    "none": _resonant_at(None),
    "typical": _resonant_at(0.7),
    "worst": _resonant_at(1.0),
}


def first_order_share(blades: int) -> float:
    """C_q1, the first blade order's amplitude over the blade load: 0.375 for three blades, else 0.36.

    >>> first_order_share(3), first_order_share(4)
    (0.375, 0.36)
    """
    return 0.375 if blades == 3 else 0.36


def blade_load_range(load: float, magnification: float, blades: int) -> float:
    """2 C_DM C_q1 F, the range that the body feels from a blade load F.

    >>> blade_load_range(1000.0, 5.0, 3)
    3750.0
    """
    return 2.0 * magnification * first_order_share(blades) * load
