"""A blade's fatigue limit and its width against cavitation (Andryushin et al. 2022, eq. 30, 31; 2013, eq. 3.1)."""

from dataclasses import dataclass

from icemill.models.constants import ATMOSPHERE, GRAVITY, WATER_DENSITY

BLUNT_WIDTH_FACTOR = 0.95
# A sharp profile allows 10 to 15 % less blade area; this is the safe end.
SHARP_AREA_SAVING = 0.10
# Of water at its freezing point.
VAPOUR_PRESSURE = 611.0


@dataclass(frozen=True)
class FatigueFactors:
    """The factors of the Russian Register's procedure, all of them the user's.

    In the source's symbols: T_ice, k, m, ψ, ε, K_mean, k_var, k_surf and σ_d (Pa, in sea water at 5·10⁷ cycles).
    """

    time_in_ice: float
    position_factor: float
    slope: float
    spectrum_factor: float
    thickness_factor: float
    mean_stress_factor: float
    scatter_factor: float
    surface_factor: float
    strength: float


def stress_amplitude(backward: float, forward: float) -> float:
    """|σ_backward − σ_forward|/2, of signed stresses at one point.

    >>> stress_amplitude(300e6, -100e6)
    200000000.0
    """
    return abs(backward - forward) / 2.0


def fatigue_limit(factors: FatigueFactors, revolutions_per_second: float) -> float:
    """(T_ice n/k)^(±1/m) ψ ε K_mean k_var k_surf σ_d, the stress amplitude allowed, with n the bollard speed.

    Choice: the exponent is printed as +1/m, by which more time in ice would raise the limit. The lower result of
    the two signs is taken. Choice: n is in rev/s.

    >>> fatigue_limit(FatigueFactors(0.5, 1.0, 2.0, 1.0, 1.0, 1.0, 1.0, 1.0, 100e6), 8.0)
    50000000.0
    """
    exposure = factors.time_in_ice * revolutions_per_second / factors.position_factor
    life: float = min(exposure, 1.0 / exposure) ** (1.0 / factors.slope)
    material = factors.thickness_factor * factors.mean_stress_factor * factors.scatter_factor * factors.surface_factor
    return life * factors.spectrum_factor * material * factors.strength


def cavitation_number(tip_depth: float, revolutions_per_second: float, diameter: float) -> float:
    """σ_cav = (p_atm + ρ g h − p_v)/(ρ n² D²/2), at the depth h of the upper blade tip.

    Choice: the reference speed is nD, as a propeller at bollard has no speed of advance.

    >>> round(cavitation_number(3.0, 2.0, 5.0), 3)
    2.554
    """
    pressure = ATMOSPHERE + WATER_DENSITY * GRAVITY * tip_depth - VAPOUR_PRESSURE
    return pressure / (0.5 * WATER_DENSITY * (revolutions_per_second * diameter) ** 2)


def least_relative_chord(width_factor: float, loading: float, cavitation_number: float) -> float:
    """k_C F(K_T)/σ_cav: the relative chord at 0.8R that keeps the bollard thrust. `loading` is the user's F(K_T).

    >>> least_relative_chord(0.95, 0.8, 2.0)
    0.38
    """
    return width_factor * loading / cavitation_number
