"""The largest ice loads on a propeller in the ship's life: blade forces, spindle torque, thrust and ice torque."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from icemill.rules.classes import IceClass, put_ice_thickness
from icemill.rules.working import Sheet, Working

__all__ = [
    "IceHarmonics",
    "assumed_bollard_speed",
    "assumed_bollard_thrust",
    "assumed_engine_torque",
    "backward_force",
    "design_thrust",
    "forward_force",
    "half_sine_harmonics",
    "ice_thrust",
    "max_ice_torque",
    "resonance_band",
    "response_torque",
    "rule_harmonics",
    "spindle_torque",
]


def is_large(sheet: Sheet, ice_class: IceClass, diameter: float, limit: float) -> bool:
    """Whether the large-diameter formula applies. At the limit itself the polar rules say yes and the FSICR no."""
    at_limit = math.isclose(diameter, limit, rel_tol=1e-12)
    large = ice_class.rules.large_at_limit if at_limit else diameter > limit
    relation = "=" if at_limit else ">" if large else "<"
    sheet.note(f"D {relation} D_limit: the formula for a {'large' if large else 'small'} propeller applies.")
    return large


def hub_factor(sheet: Sheet, diameter: float, hub_diameter: float) -> float:
    if hub_diameter >= diameter:
        raise ValueError(f"the hub's diameter, {hub_diameter:g} m, must be less than the propeller's, {diameter:g} m")
    return sheet.step("b = 1 − d/D", 1 - sheet.put("d", hub_diameter, "m", "hub diameter") / diameter)


def area_per_blade(sheet: Sheet, area_ratio: float, blades: float) -> float:
    EAR = sheet.put("EAR", area_ratio, "", "expanded area ratio")
    return sheet.step("e = EAR/Z", EAR / sheet.put("Z", blades, "", "blades"))


def backward_force(
    ice_class: IceClass,
    *,
    diameter: float,
    area_ratio: float,
    blades: float,
    nominal_speed: float,
    controllable_pitch: bool,
    ducted: bool = False,
    icebreaker: bool = False,
) -> Working:
    """The force F_b that bends a blade backwards, in N.

    F_b = k S_ice (nD)^0.7 e^0.3 times D² for a small propeller, or H^1.4 D (ducted: D^0.6) for a large one.
    Source: NR584 Sec 3, 2.3.1 and 2.3.4; UR I3 5.3.1 and 5.3.4; FSICR 6.5.1.1 and 6.5.1.4.

    Args:
        ice_class: One of `ICE_CLASSES`.
        diameter: Of the propeller, in m.
        area_ratio, blades: The expanded area ratio EAR, and the number of blades Z.
        nominal_speed: Of the propeller, in rad/s.
        controllable_pitch, ducted: Whether the pitch is controllable, and the propeller ducted.
        icebreaker: Whether the ship is one. A polar icebreaker's force is 1.1 times larger.

    >>> shape = dict(diameter=5.9, area_ratio=0.74, blades=4, controllable_pitch=False)
    >>> round(backward_force(ICE_CLASSES["PC3"], nominal_speed=14.137, **shape).value / 1e3)
    2285
    """
    rules = ice_class.rules
    sheet = Sheet("Backward blade force", rules.cite("backward_force_ducted" if ducted else "backward_force_open"))
    H = put_ice_thickness(sheet, ice_class)
    S_ice = sheet.put("S_ice", ice_class.strength_index, "", "ice strength index")
    D = sheet.put("D", diameter, "m", "propeller diameter")
    n_n = sheet.put("n_n", nominal_speed, "rev/s", "nominal speed")
    n = sheet.step("n = n_n", n_n, "rev/s") if controllable_pitch else sheet.step("n = 0.85·n_n", 0.85 * n_n, "rev/s")
    e = area_per_blade(sheet, area_ratio, blades)
    limit_text, limit = ("4·H", 4 * H) if ducted else ("0.85·H^1.4", 0.85 * H**1.4)
    k: float
    if is_large(sheet, ice_class, D, sheet.step(f"D_limit = {limit_text}", limit, "m")):
        k, size_text, size = (66, "H^1.4·D^0.6", H**1.4 * D**0.6) if ducted else (23, "H^1.4·D", H**1.4 * D)
    else:
        k, size_text, size = 9.5 if ducted else 27, "D^2", D**2
    text, force = f"{k}·S_ice·(n·D)^0.7·e^0.3·{size_text}", k * S_ice * (n * D) ** 0.7 * e**0.3 * size
    if icebreaker and rules.icebreaker_force_factor != 1:
        text, force = f"k_IB·{text}", force * sheet.put("k_IB", rules.icebreaker_force_factor, "", "icebreaker")
    return sheet.result(f"F_b = {text}", force, "kN")


def forward_force(
    ice_class: IceClass, *, diameter: float, hub_diameter: float, area_ratio: float, blades: float, ducted: bool = False
) -> Working:
    """The force that bends a blade forwards, in N: F_f = 250 e D² up to D = 2H/b, then 500 H e D/b.
    Source: NR584 Sec 3, 2.3.2 and 2.3.5; UR I3 5.3.2 and 5.3.5; FSICR 6.5.1.2 and 6.5.1.5.

    Args:
        ice_class: One of `ICE_CLASSES`.
        diameter, hub_diameter: Of the propeller and its hub, in m.
        area_ratio, blades: The expanded area ratio EAR, and the number of blades Z.
        ducted: Whether the propeller is ducted.

    >>> round(forward_force(ICE_CLASSES["PC3"], diameter=4, hub_diameter=1, area_ratio=0.6, blades=4).value)
    600000
    """
    subject = "forward_force_ducted" if ducted else "forward_force_open"
    sheet = Sheet("Forward blade force", ice_class.rules.cite(subject))
    H = put_ice_thickness(sheet, ice_class)
    D = sheet.put("D", diameter, "m", "propeller diameter")
    b = hub_factor(sheet, D, hub_diameter)
    e = area_per_blade(sheet, area_ratio, blades)
    if is_large(sheet, ice_class, D, sheet.step("D_limit = 2·H/b", 2 * H / b, "m")):
        return sheet.result("F_f = 500·H·e·D/b", 500 * H * e * D / b, "kN")
    return sheet.result("F_f = 250·e·D^2", 250 * e * D**2, "kN")


def spindle_torque(
    ice_class: IceClass, *, backward: float, forward: float, chord: float, from_load_cases: float | None = None
) -> Working:
    """The spindle torque Q_smax, in N·m: the largest of the blade load cases, and at least 0.25 max(F_b, F_f) c_0.7.
    Source: NR584 Sec 3, 2.3.7; UR I3 5.3.7; FSICR 6.5.1.7.

    Args:
        ice_class: One of `ICE_CLASSES`.
        backward, forward: F_b and F_f, in N.
        chord: At 0.7R, in m.
        from_load_cases: Their largest, in N·m. Without it the result is the lower limit.

    >>> spindle_torque(ICE_CLASSES["IA"], backward=800e3, forward=600e3, chord=2.0).value
    400000.0
    """
    name = "Lower limit of the spindle torque" if from_load_cases is None else "Blade spindle torque"
    sheet = Sheet(name, ice_class.rules.cite("spindle_torque"))
    F_b = sheet.put("F_b", backward, "kN", "backward blade force")
    F_f = sheet.put("F_f", forward, "kN", "forward blade force")
    least = 0.25 * max(F_b, F_f) * sheet.put("c_0.7", chord, "m", "chord at 0.7R")
    text = "0.25·max(F_b, F_f)·c_0.7"
    if from_load_cases is None:
        sheet.note("The blade load cases may give more.")
        return sheet.result(f"Q_least = {text}", least, "kN·m")
    sheet.step(f"Q_least = {text}", least, "kN·m")
    Q_cases = sheet.put("Q_cases", from_load_cases, "kN·m", "largest of the blade load cases")
    return sheet.result("Q_smax = max(Q_cases, Q_least)", max(Q_cases, least), "kN·m")


def ice_thrust(ice_class: IceClass, blade_force: float, *, forward: bool) -> Working:
    """The ice thrust, in N: T_f = 1.1 F_f or T_b = 1.1 F_b. Source: NR584 Sec 3, 2.5.1; UR I3 5.5.1; FSICR 6.5.2.1.

    Args:
        ice_class: One of `ICE_CLASSES`.
        blade_force: F_f or F_b, in N.
        forward: Whether it is F_f.

    >>> round(ice_thrust(ICE_CLASSES["IA"], 500e3, forward=True).value)
    550000
    """
    side, index = ("forward", "f") if forward else ("backward", "b")
    sheet = Sheet(f"{side.capitalize()} ice thrust", ice_class.rules.cite("ice_thrust"))
    F = sheet.put(f"F_{index}", blade_force, "kN", f"{side} blade force")
    return sheet.result(f"T_{index} = 1.1·F_{index}", 1.1 * F, "kN")


def assumed_bollard_thrust(
    ice_class: IceClass, nominal_thrust: float, *, controllable_pitch: bool, ducted: bool, diesel: bool
) -> Working:
    """The bollard thrust T where it is not known, in N.

    T/T_n is 1.25 for a controllable pitch (ducted: 1.1). For a fixed pitch it is 1, or with a diesel 0.85 (ducted:
    0.75). Source: NR584 Sec 3, Tab 6; UR I3 Table 7; FSICR Table 6-8.

    Args:
        ice_class: One of `ICE_CLASSES`.
        nominal_thrust: T_n in free running, in N.
        controllable_pitch, ducted, diesel: Whether the propeller has such a pitch, a duct, and a diesel drive.

    >>> assumed_bollard_thrust(ICE_CLASSES["IA"], 400e3, controllable_pitch=True, ducted=False, diesel=True).value
    500000.0
    """
    sheet = Sheet("Bollard thrust", ice_class.rules.cite("thrust"))
    T_n = sheet.put("T_n", nominal_thrust, "kN", "free-running thrust")
    if controllable_pitch:
        factor = 1.1 if ducted else 1.25
    elif diesel:
        factor = 0.75 if ducted else 0.85
    else:
        factor = 1.0
    return sheet.result(f"T = {factor:g}·T_n", factor * T_n, "kN")


def design_thrust(ice_class: IceClass, *, bollard_thrust: float, forward: float, backward: float) -> Working:
    """The design thrust along the shaftline, in N: T_r = max(T + 2.2 T_f, 1.5 T_b).
    Source: NR584 Sec 3, 2.5.2; UR I3 5.5.2; FSICR 6.5.2.2.

    Args:
        ice_class: One of `ICE_CLASSES`.
        bollard_thrust, forward, backward: T, and the ice thrusts T_f and T_b, in N.

    >>> round(design_thrust(ICE_CLASSES["IA"], bollard_thrust=500e3, forward=400e3, backward=600e3).value)
    1380000
    """
    sheet = Sheet("Design thrust along the shaftline", ice_class.rules.cite("thrust"))
    T = sheet.put("T", bollard_thrust, "kN", "bollard thrust")
    T_f = sheet.put("T_f", forward, "kN", "forward ice thrust")
    T_b = sheet.put("T_b", backward, "kN", "backward ice thrust")
    return sheet.result("T_r = max(T + 2.2·T_f, 1.5·T_b)", max(T + 2.2 * T_f, 1.5 * T_b), "kN")


# A resonance within this share of the nominal speed, either side of the bollard speed, bars the simplified torque.
RESONANCE_MARGIN = 0.2


def assumed_bollard_speed(nominal_speed: float, *, controllable_pitch: bool, diesel: bool) -> float:
    """The speed for Q_max where the bollard speed is not known, in rad/s:
    n_n, or 0.85 n_n for a diesel with a fixed pitch. Source: NR584 Sec 3, Tab 7; UR I3 Table 8; FSICR Table 6-9.

    Args:
        nominal_speed: Of the propeller, in rad/s.
        controllable_pitch, diesel: Whether the pitch is controllable, and the drive a diesel.

    >>> assumed_bollard_speed(10.0, controllable_pitch=False, diesel=True)
    8.5
    """
    return nominal_speed * (0.85 if diesel and not controllable_pitch else 1.0)


def max_ice_torque(
    ice_class: IceClass, *, diameter: float, hub_diameter: float, pitch_ratio: float, speed: float, ducted: bool = False
) -> Working:
    """The design ice torque on the propeller, in N·m.

    Q_max = k b (P/D)^0.16 (nD)^0.17 times D³ up to D = 1.8 H, then 1.9 H^1.1 D^1.9. The FSICR rounds 1.9 k.
    Source: NR584 Sec 3, 2.6.1; UR I3 5.6.1 and 5.6.2; FSICR 6.5.3.1 and 6.5.3.2.

    Args:
        ice_class: One of `ICE_CLASSES`.
        diameter, hub_diameter: Of the propeller and its hub, in m.
        pitch_ratio: P/D at 0.7R, at bollard.
        speed: At bollard, in rad/s.
        ducted: Whether the propeller is ducted.

    >>> torque = max_ice_torque(ICE_CLASSES["PC3"], diameter=5.9, hub_diameter=1.9, pitch_ratio=0.8, speed=14.137)
    >>> round(torque.value / 1e3)
    2768
    """
    subject = "ice_torque_ducted" if ducted else "ice_torque"
    sheet = Sheet("Design ice torque on the propeller", ice_class.rules.cite(subject))
    H = put_ice_thickness(sheet, ice_class)
    D = sheet.put("D", diameter, "m", "propeller diameter")
    b = hub_factor(sheet, D, hub_diameter)
    p = sheet.put("p", pitch_ratio, "", "pitch ratio P/D at 0.7R, at bollard")
    n = sheet.put("n", speed, "rev/s", "bollard speed")
    k = ice_class.torque_factor_ducted if ducted else ice_class.torque_factor_open
    text, common = "b·p^0.16·(n·D)^0.17", b * p**0.16 * (n * D) ** 0.17
    if not is_large(sheet, ice_class, D, sheet.step("D_limit = 1.8·H", 1.8 * H, "m")):
        return sheet.result(f"Q_max = {k}·{text}·D^3", k * common * D**3, "kN·m")
    rounded = ice_class.rules.rounded_torque_factors
    factor_text, factor = (f"{rounded[ducted]}", rounded[ducted]) if rounded else (f"1.9·{k}", 1.9 * k)
    return sheet.result(f"Q_max = {factor_text}·{text}·H^1.1·D^1.9", factor * common * H**1.1 * D**1.9, "kN·m")


def assumed_engine_torque(nominal_torque: float, *, controllable_pitch: bool, diesel: bool) -> float:
    """Q_emax of a diesel or turbine where it is not known, in N·m: Q_n, or 0.75 Q_n for a diesel with a fixed pitch.
    An electric motor's is its peak torque. Source: NR584 Sec 3, 2.6.5; UR I3 Table 11; FSICR Table 6-10.

    Args:
        nominal_torque: Q_n, in N·m.
        controllable_pitch, diesel: Whether the pitch is controllable, and the drive a diesel.

    >>> assumed_engine_torque(400e3, controllable_pitch=False, diesel=True)
    300000.0
    """
    return nominal_torque * (0.75 if diesel and not controllable_pitch else 1.0)


def response_torque(
    ice_class: IceClass,
    *,
    engine_torque: float,
    ice_torque: float,
    engine_side_inertia: float,
    total_inertia: float,
    vibratory_torque: float | None = None,
) -> Working:
    """The simplified peak torque in one part, in N·m: Q_r = Q_emax + Q_max I/I_t + Q_vib, all referred to its speed.
    It holds only clear of the first blade order's resonances: see `resonance_band`.
    Source: NR584 Sec 3, 2.6.5; UR I3 5.6.4; FSICR 6.5.3.3.

    Args:
        ice_class: One of `ICE_CLASSES`.
        engine_torque, ice_torque: Q_emax and Q_max, in N·m.
        engine_side_inertia, total_inertia: I and I_t, in kg·m².
        vibratory_torque: Q_vib, in N·m. Only for a two-stroke engine with no flexible coupling.

    >>> torques = dict(engine_torque=300e3, ice_torque=400e3)
    >>> response_torque(ICE_CLASSES["IA"], engine_side_inertia=3e3, total_inertia=4e3, **torques).value
    600000.0
    """
    sheet = Sheet("Simplified response torque", ice_class.rules.cite("response_torque"))
    Q_emax = sheet.put("Q_emax", engine_torque, "kN·m", "largest engine torque")
    Q_max = sheet.put("Q_max", ice_torque, "kN·m", "design ice torque")
    I_e = sheet.put("I", engine_side_inertia, "kg·m²", "inertia on the engine's side")
    I_t = sheet.put("I_t", total_inertia, "kg·m²", "total inertia")
    text, torque = "Q_r = Q_emax + Q_max·I/I_t", Q_emax + Q_max * I_e / I_t
    if vibratory_torque is not None:
        text, torque = f"{text} + Q_vib", torque + sheet.put("Q_vib", vibratory_torque, "kN·m", "vibratory torque")
    return sheet.result(text, torque, "kN·m")


def resonance_band(
    ice_class: IceClass, *, nominal_speed: float, bollard_speed: float, lowest_speed: float = 0.0
) -> tuple[float, float]:
    """The lower and upper shaft speed, in rad/s, between which a first blade-order resonance bars `response_torque`.

    They lie 20 % of the nominal speed either side of the bollard speed. The FSICR adds the operating range.
    *Choice:* it does not say of what the 20 % is, so the polar rules' nominal speed is taken.
    Source: NR584 Sec 3, 2.6.5; UR I3 5.6.4; FSICR 6.5.3.3.

    Args:
        ice_class: One of `ICE_CLASSES`.
        nominal_speed, bollard_speed: Of the propeller, in rad/s.
        lowest_speed: Of the operating range, which ends at the nominal speed, in rad/s.

    >>> resonance_band(ICE_CLASSES["PC4"], nominal_speed=10.0, bollard_speed=9.0)
    (7.0, 11.0)
    """
    margin = RESONANCE_MARGIN * nominal_speed
    low, high = bollard_speed - margin, bollard_speed + margin
    if ice_class.rules.resonance_barred_in_operating_range:
        return min(low, lowest_speed), max(high, nominal_speed)
    return low, high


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
    """A milling case's ice torque for the frequency domain: Q(φ)/Q_max = mean + Re Σ c exp(i ν φ)."""

    mean: float  #: As a share of Q_max.
    orders: NDArray[np.float64]  #: ν, in cycles to a propeller revolution.
    harmonics: NDArray[np.complex128]  #: c, as complex shares of Q_max.

    def at(self, angle: ArrayLike) -> NDArray[np.float64]:
        """The sum of the series at each angle, as a share of Q_max.

        Args:
            angle: The propeller's angles φ, in rad.
        """
        turns = np.exp(1j * np.multiply.outer(np.asarray(angle, float), self.orders))
        return np.asarray(self.mean + (turns @ self.harmonics).real)


def rule_harmonics(blades: int, case: int, *, finnish_swedish: bool) -> IceHarmonics:
    """The rules' own mean and two harmonics, as shares of Q_max: near the Fourier series of their impacts, not equal.

        Q(φ) = Q_max [ C₀ + C₁ sin(Z E φ + a₁) + C₂ sin(2 Z E φ + a₂) ]

    E is 2 in case 3, else 1. a₁ is −90°, but 0 in case 4. a₂ is −90°, but −45° in case 2 of three blades.
    Source: NR584 Sec 3, Tab 9; UR I3 Table 10; FSICR Table 6-12.

    Args:
        blades, case: Z, from 3 to 6, and the milling case, from 1 to 4.
        finnish_swedish: Whether to take the FSICR's figures.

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
    """The exact Fourier series of an endless train of half sines, as shares of Q_max.

        mean = C_q α N/π²
        c_ν = C_q (α N/2π) exp(−i ν α/2) [ sinc((π − ν α)/2) + sinc((π + ν α)/2) ]          ν = N, 2N, …

    The half sines may overlap, and the first starts at φ = 0. Here sinc x = sin x/x.
    Source: the impacts of NR584 Sec 3, 2.6.3.

    Args:
        height: C_q, as a share of Q_max.
        width: α, in rad.
        impacts, terms: N to a revolution, and how many harmonics to give.

    >>> ice = half_sine_harmonics(0.75, np.pi / 2, 4)
    >>> round(ice.mean, 3), abs(ice.harmonics).round(3).tolist()
    (0.477, [0.318, 0.064])
    """
    orders = impacts * np.arange(1.0, terms + 1)
    cycles = orders * width / (2 * np.pi)
    shape = np.exp(-1j * np.pi * cycles) * (np.sinc(0.5 - cycles) + np.sinc(0.5 + cycles))
    area = height * width * impacts
    return IceHarmonics(area / np.pi**2, orders, area / (2 * np.pi) * shape)
