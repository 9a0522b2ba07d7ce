"""What gears, clutches, flexible couplings and bearings must stand in ice, for their makers to rate them with."""

from icemill.rules.classes import NR584, RuleSet, cite
from icemill.rules.load_cycles import Blocks, share_at
from icemill.rules.working import Sheet, Working

__all__ = ["coupling_rating", "coupling_single_peak", "equivalent_torque", "ice_application_factor", "tooth_cycles"]

DIESEL_APPLICATION_FACTORS = {"slip": 1.0, "highly elastic": 1.3, "other": 1.5}
"""K_A by the coupling between a diesel and its gear (IACS UR M56)."""
SMOOTH_APPLICATION_FACTOR = 1.0
"""*Choice:* K_A for a motor or a turbine."""
REQUIRED_SAFETIES = {"root": 1.5, "pitting": 1.2, "scuffing": 1.2}
ENDURANCE_CYCLES = 3e6


def tooth_cycles(
    *, loads: float, blades: float, pinions: int = 1, speed_ratio: float = 1.0, rules: RuleSet = NR584
) -> Working:
    """The number of ice loads on a tooth: Z·N_ice times pinions/Z, times the speed ratio.
    Source: NR584 Sec 3, 3.6.5 e) 2); UR I3 6.5.5.2.

    Args:
        loads, blades: The number of ice loads on all blades, Z·N_ice, and the number of blades Z.
        pinions: How many mesh with its wheel.
        speed_ratio: Its wheel's speed over the propeller's.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> tooth_cycles(loads=4e7, blades=4, pinions=2, speed_ratio=3.0).value
    60000000.0
    """
    sheet = Sheet("Load cycles of a tooth", cite(rules, "gear"))
    total = sheet.put("Z·N_ice", loads, "", "ice loads on the shaftline")
    Z = sheet.put("Z", blades, "", "blades")
    p = sheet.put("n_p", pinions, "", "pinions on the wheel")
    i = sheet.put("i", speed_ratio, "", "speed over the propeller's")
    return sheet.result("N_tooth = Z·N_ice·(n_p/Z)·i", total * p / Z * i)


def equivalent_torque(
    *, ice_torque: float, spectrum: Blocks, slope: float, endurance: float = ENDURANCE_CYCLES, rules: RuleSet = NR584
) -> Working:
    """The equivalent ice torque, in N·m: Q_eq = (Σ nᵢ·Qᵢ^p/n_eq)^(1/p), after ISO 6336-6 Annex A.

    *Choice:* n_eq is Σ nᵢ, but no more than the cycles at the knee of the Wöhler line. Teeth are rated at that knee,
    so a mean over many more cycles, nearly all of them harmless, would understate the damage.
    Source: NR584 Sec 3, 3.6.5 e) 2).

    Args:
        ice_torque: Q_max, the spectrum's largest load, in N·m.
        spectrum: Of one tooth.
        slope, endurance: p of the Wöhler line, and the cycles at its knee.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> import numpy as np
    >>> spectrum = Blocks(shares=np.array([1.0, 0.5]), cycles=np.array([1.0, 4.0]))
    >>> round(equivalent_torque(ice_torque=100e3, spectrum=spectrum, slope=2).number, 2)
    63.25
    """
    sheet = Sheet("Equivalent ice torque", cite(rules, "gear_application_factor"))
    Q = sheet.put("Q_max", ice_torque, "kN·m", "largest ice torque on the propeller")
    p = sheet.put("p", slope, "", "slope of the Wöhler line")
    knee = sheet.put("N_ref", endurance, "", "cycles at the knee of the Wöhler line")
    total = sheet.put("Σnᵢ", float(spectrum.cycles.sum()), "", f"cycles of a tooth, in {spectrum.cycles.size} blocks")
    weighted = sheet.step("n_w = Σ nᵢ·(Qᵢ/Q_max)^p", float(spectrum.cycles @ spectrum.shares**p))
    counted = sheet.step("n_eq = min(Σnᵢ, N_ref)", min(total, knee))
    if knee < total:
        sheet.note("Choice: Q_eq does the spectrum's damage in the cycles of the Wöhler line's knee.")
    return sheet.result("Q_eq = Q_max·(n_w/n_eq)^(1/p)", Q * (weighted / counted) ** (1 / p), "kN·m")


def ice_application_factor(
    *,
    application_factor: float,
    equivalent: float,
    nominal_torque: float,
    drive_side_inertia: float,
    total_inertia: float,
    rules: RuleSet = NR584,
) -> Working:
    """The application factor in ice: K_A,ice = K_A + (Q_eq/Q_n)·(I/I_t).

    Torques and inertias are all referred to the propeller's speed.
    *Choice:* NR584 prints the last factor as an undefined 1/i_t.
    Source: NR584 Sec 3, 3.6.5 e) 2).

    Args:
        application_factor: K_A in open water.
        equivalent, nominal_torque: Q_eq, and Q_n through the gear, in N·m.
        drive_side_inertia, total_inertia: I beyond the mesh, and I_t, in kg·m².
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> inertias = dict(drive_side_inertia=600, total_inertia=1000)
    >>> ice_application_factor(application_factor=1.3, equivalent=50e3, nominal_torque=150e3, **inertias).value
    1.5
    """
    sheet = Sheet("Application factor in ice", cite(rules, "gear_application_factor"))
    K_A = sheet.put("K_A", application_factor, "", "application factor in open water")
    Q_eq = sheet.put("Q_eq", equivalent, "kN·m", "equivalent ice torque")
    Q_n = sheet.put("Q_n", nominal_torque, "kN·m", "nominal torque through the gear, at the propeller's speed")
    inertia = sheet.put("I", drive_side_inertia, "kg·m²", "inertia beyond the mesh, at the propeller's speed")
    total = sheet.put("I_t", total_inertia, "kg·m²", "inertia of the whole line, at the propeller's speed")
    sheet.note("Choice: the last factor, printed as an undefined 1/i_t, is read as I/I_t.")
    return sheet.result("K_A,ice = K_A + (Q_eq/Q_n)·(I/I_t)", K_A + Q_eq / Q_n * inertia / total)


CLUTCH_SAFETY = 1.3
"""Static friction torque over Q_peak."""
CLUTCH_DYNAMIC_SHARE = 2 / 3
"""Dynamic friction torque over the static."""
POLAR_BEARING_LIFE = 40_000 * 3600.0
"""The least L10a of a polar shaftline's rolling bearings, in s (UR I3 6.5.9)."""
BEARING_LIFE = 30_000 * 3600.0
"""The least life of a propulsion motor's rolling bearings, in s (NR584 Sec 4, 2.5.6)."""

# The cycles at which a coupling's maker states T_Kmax and ΔT_max, and T_KV.
COUPLING_PEAK_CYCLES = 5e4
COUPLING_VIBRATION_CYCLES = 1e6


def coupling_single_peak(torque: float, rules: RuleSet = NR584) -> Working:
    """The T_Kmax(N = 1) that a flexible coupling needs, in N·m, from Q_peak < 0.8·T_Kmax.
    Source: NR584 Sec 3, 3.6.7; UR I3 6.5.7.

    Args:
        torque: Q_peak, elastic plus damping, in N·m.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(coupling_single_peak(80e3).number)
    100
    """
    sheet = Sheet("Coupling rating for a single peak", cite(rules, "coupling"))
    Q = sheet.put("Q_peak", torque, "kN·m", "peak of elastic plus damping torque")
    return sheet.result("T_Kmax(1) = Q_peak/0.8", Q / 0.8, "kN·m")


def coupling_rating(
    *, torque: float, cycles: float, total: float, symbol: str = "Q_peak", rules: RuleSet = NR584
) -> Working:
    """The rating that a flexible coupling needs at N cycles, in N·m: 1.5·w(N)·Q, with w(N) = 1 − log N/log(Z·N_ice).

    T_Kmax takes Q_peak at 5·10⁴ cycles, T_KV takes Q_peak at 10⁶, and ΔT_max takes Q_Amax at 5·10⁴.
    Source: NR584 Sec 3, 3.6.7; UR I3 6.5.7.

    Args:
        torque: Q, elastic plus damping, in N·m.
        cycles, total: N, and the number of ice loads on all blades, Z·N_ice.
        symbol: Q's name in the working.
        rules: `NR584`, `UR_I3` or `FSICR`.

    >>> round(coupling_rating(torque=80e3, cycles=1e6, total=1e8).number)
    30
    """
    sheet = Sheet("Coupling rating in fatigue", cite(rules, "coupling"))
    Q = sheet.put(symbol, torque, "kN·m", "of elastic plus damping torque")
    N = sheet.put("N", cycles, "", "cycles of the maker's rating")
    total = sheet.put("Z·N_ice", total, "", "ice loads on the shaftline")
    w = sheet.step("w = 1 − log N/log(Z·N_ice)", share_at(N, total))
    return sheet.result(f"T = 1.5·w·{symbol}", 1.5 * w * Q, "kN·m")
