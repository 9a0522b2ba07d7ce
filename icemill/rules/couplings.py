"""Clutches, flexible couplings, bearings and brakes. Source: NR584 Sec 3, 3.6."""

from icemill.rules.classes import NR584, RuleSet
from icemill.rules.criteria import cite
from icemill.rules.load_blocks import share_at
from icemill.rules.working import Sheet, Working

CLUTCH_SAFETY = 1.3
"""Static friction torque over Q_peak."""
CLUTCH_DYNAMIC_SHARE = 2 / 3
"""Dynamic friction torque over the static."""
BEARING_LIFE = 30_000 * 3600.0
"""The least life of a main propulsor's rolling bearings, in s."""

# The cycles at which a coupling's maker states T_Kmax and ΔT_max, and T_KV.
COUPLING_PEAK_CYCLES = 5e4
COUPLING_VIBRATION_CYCLES = 1e6


def coupling_single_peak(torque: float, rules: RuleSet = NR584) -> Working:
    """The T_Kmax(N = 1) that a flexible coupling needs, from Q_peak < 0.8·T_Kmax.

    >>> round(coupling_single_peak(80e3).number)
    100
    """
    sheet = Sheet("Coupling rating for a single peak", cite(rules, "shaftline"))
    Q = sheet.put("Q_peak", torque, "kN·m", "peak of elastic plus damping torque")
    return sheet.result("T_Kmax(1) = Q_peak/0.8", Q / 0.8, "kN·m")


def coupling_rating(
    *, torque: float, cycles: float, total: float, symbol: str = "Q_peak", rules: RuleSet = NR584
) -> Working:
    """1.5·w(N)·Q, the rating that a flexible coupling needs at N cycles, with w(N) = 1 − log N/log(Z·N_ice).

    T_Kmax takes Q_peak at 5·10⁴ cycles, T_KV takes Q_peak at 10⁶, and ΔT_max takes Q_Amax at 5·10⁴.

    >>> round(coupling_rating(torque=80e3, cycles=1e6, total=1e8).number)
    30
    """
    sheet = Sheet("Coupling rating in fatigue", cite(rules, "shaftline"))
    Q = sheet.put(symbol, torque, "kN·m", "of elastic plus damping torque")
    N = sheet.put("N", cycles, "", "cycles of the maker's rating")
    total = sheet.put("Z·N_ice", total, "", "ice loads on the shaftline")
    w = sheet.step("w = 1 − log N/log(Z·N_ice)", share_at(N, total))
    return sheet.result(f"T = 1.5·w·{symbol}", 1.5 * w * Q, "kN·m")
