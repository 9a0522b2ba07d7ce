"""The design ice torque on the propeller, and the simplified torque that it gives along the shaftline."""

from icemill.rules.blade_forces import hub_factor, is_large
from icemill.rules.classes import IceClass
from icemill.rules.working import Sheet, Working

# A resonance within this share of the nominal speed, either side of the bollard speed, bars the simplified torque.
RESONANCE_MARGIN = 0.2


def assumed_bollard_speed(nominal_speed: float, *, controllable_pitch: bool, diesel: bool) -> float:
    """The speed for Q_max where the bollard speed is not known: n_n, or 0.85 n_n for a diesel with a fixed pitch.

    >>> assumed_bollard_speed(10.0, controllable_pitch=False, diesel=True)
    8.5
    """
    return nominal_speed * (0.85 if diesel and not controllable_pitch else 1.0)


def max_ice_torque(
    ice_class: IceClass, *, diameter: float, hub_diameter: float, pitch_ratio: float, speed: float, ducted: bool = False
) -> Working:
    """Q_max in N·m. ``pitch_ratio`` (at 0.7R) and ``speed`` (rad/s) are those at bollard.

    Q_max = k b (P/D)^0.16 (nD)^0.17 times D³ up to D = 1.8 H, then 1.9 H^1.1 D^1.9.
    The FSICR rounds 1.9 k. Source: NR584 Sec 3, 2.6.1; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> torque = max_ice_torque(ICE_CLASSES["PC3"], diameter=5.9, hub_diameter=1.9, pitch_ratio=0.8, speed=14.137)
    >>> round(torque.value / 1e3)
    2768
    """
    sheet = Sheet("Design ice torque on the propeller", ice_class.rules.cite("ice_torque"))
    H = sheet.put("H", ice_class.ice_thickness, "m", f"ice thickness of {ice_class.name}")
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
    """Q_emax of a diesel or turbine where it is not known: Q_n, or 0.75 Q_n for a diesel with a fixed pitch.

    An electric motor's is its peak torque. Source: NR584 Sec 3, 2.6.5; FSICR.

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
    """Q_r in N·m, the simplified peak torque in one part. Every argument is referred to that part's speed.

    Q_r = Q_emax + Q_max I/I_t, plus Q_vib for a two-stroke engine with no flexible coupling.
    It holds only clear of the first blade order's resonances: see `resonance_band`. Source: NR584 Sec 3, 2.6.5; FSICR.

    >>> from icemill.rules.classes import ICE_CLASSES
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
    """The shaft speeds between which a first blade-order resonance bars `response_torque`.

    They lie 20 % of the nominal speed either side of the bollard speed. The FSICR adds the operating range, from
    ``lowest_speed`` to nominal.

    >>> from icemill.rules.classes import ICE_CLASSES
    >>> resonance_band(ICE_CLASSES["PC4"], nominal_speed=10.0, bollard_speed=9.0)
    (7.0, 11.0)
    """
    margin = RESONANCE_MARGIN * nominal_speed
    low, high = bollard_speed - margin, bollard_speed + margin
    if ice_class.rules.resonance_barred_in_operating_range:
        return min(low, lowest_speed), max(high, nominal_speed)
    return low, high
