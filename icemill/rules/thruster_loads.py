"""Ice loads on a thruster: the impact of a block, pushing through a ridge, and the torque on its steering gear."""

import math

from icemill.rules.classes import NR584, IceClass, put_ice_thickness
from icemill.rules.working import Citation, Sheet, Working

__all__ = [
    "end_impact_speed",
    "impact_force",
    "ridge_force",
    "ridge_speed",
    "side_impact_speed",
    "steering_torque",
    "transit_steering_torque",
]


def impact_force(
    ice_class: IceClass, *, speed: float, radius: float | None = None, area: float | None = None, end_cap: bool = False
) -> Working:
    """The impact of the class's design block, in N: F_ti = 34.5 C_DMI √R_c (m_ice v²)^0.333.
    Source: NR584 Sec 6, 2.2.2; FSICR 6.6.5.2.

    Args:
        ice_class: One of `ICE_CLASSES`.
        speed: v, in m/s.
        radius: R_c of a spherical part, in m. Give this or the area.
        area: A of any other contact, in m². Then R_c = √(A/π), and only this radius is limited to H/3.
        end_cap: Whether that area is of the end cap or the hub, for which the FSICR sets no such limit.

    >>> round(impact_force(ICE_CLASSES["PC3"], speed=9.6, radius=0.95).value / 1e3)
    6919
    """
    sheet = Sheet("Ice block impact", ice_class.rules.cite("thruster_impact"))
    C_DMI = sheet.put("C_DMI", ice_class.impact_magnification, "", "dynamic magnification")
    m_ice = sheet.put("m_ice", ice_class.block_mass, "kg", f"ice block of {ice_class.name}")
    v = sheet.put("v", speed, "m/s", "impact speed")
    if radius is not None and area is None:
        R_c = sheet.put("R_c", radius, "m", "radius of the part struck")
    elif area is not None and radius is None:
        A = sheet.put("A", area, "m²", "contact area")
        if end_cap and not ice_class.rules.end_cap_radius_limited:
            R_c = sheet.step("R_c = √(A/π)", math.sqrt(A / math.pi), "m")
        else:
            H = put_ice_thickness(sheet, ice_class)
            R_c = sheet.step("R_c = min(√(A/π), H/3)", min(math.sqrt(A / math.pi), H / 3), "m")
    else:
        raise ValueError("give either the radius of the part struck or the contact area")
    if ice_class.name == "PC6":
        sheet.note("Misprint: NR584 gives 8760 kg. The block's geometry gives 8670 kg, as the FSICR does.")
    force = 34.5 * C_DMI * math.sqrt(R_c) * (m_ice * v**2) ** 0.333
    return sheet.result("F_ti = 34.5·C_DMI·√(R_c)·(m_ice·v^2)^0.333", force, "kN")


def end_impact_speed(ice_class: IceClass, *, leading: bool) -> float:
    """The speed at which a block strikes an end of the unit, in m/s.

    *Choice:* the leading end takes the main-direction speed and the other end the reversing speed, as in the FSICR's
    tables. The text of both rules gives the other end the transverse speed, which is never higher, and NR584's tables
    swap the ends. Source: NR584 Sec 6, Tab 3 and 4; FSICR Tables 6-18 and 6-19.

    Args:
        ice_class: One of `ICE_CLASSES`.
        leading: Whether it is the leading end: a pulling unit's hub or a pushing unit's end cap.

    >>> end_impact_speed(ICE_CLASSES["PC3"], leading=False)
    6.25
    """
    return ice_class.impact_speed_main if leading else ice_class.impact_speed_reversing


def side_impact_speed(ice_class: IceClass, *, position: str, stern_first: bool) -> float:
    """The speed at which a block strikes the side, in m/s: lower for an aft centre unit of a ship run bow first.
    Source: NR584 Sec 6, Tab 3 and 4; FSICR Tables 6-18 and 6-19.

    Args:
        ice_class: One of `ICE_CLASSES`.
        position: "centre", "wing" or "bow".
        stern_first: Whether the ship runs stern first in ice.

    >>> side_impact_speed(ICE_CLASSES["PC3"], position="centre", stern_first=False)
    3.25
    """
    sheltered = position == "centre" and not stern_first
    return ice_class.impact_speed_sheltered_side if sheltered else ice_class.impact_speed_side


def ridge_speed(ice_class: IceClass, *, thruster_first: bool, lateral: bool) -> float:
    """The speed at which the unit enters a ridge, in m/s. Source: NR584 Sec 6, Tab 5 and 6; FSICR Tables 6-21 and 6-22.

    Args:
        ice_class: One of `ICE_CLASSES`.
        thruster_first: Whether the unit leads: it is at the bow, or the ship runs stern first.
        lateral: Whether the load is on its side.

    >>> ridge_speed(ICE_CLASSES["PC3"], thruster_first=True, lateral=False)
    6.75
    """
    if thruster_first:
        return ice_class.ridge_side_speed_stern_first if lateral else ice_class.ridge_speed_stern_first
    return ice_class.ridge_side_speed_bow_first if lateral else ice_class.ridge_speed_bow_first


def ridge_force(ice_class: IceClass, *, speed: float, area: float) -> Working:
    """The force of pushing through a ridge, in N: F_tr = 32 v^0.66 H_r^0.9 A^0.74.
    Source: NR584 Sec 6, 2.3.2; FSICR 6.6.5.3.

    Args:
        ice_class: One of `ICE_CLASSES`.
        speed: v, in m/s.
        area: A, projected and no taller than the ridge, in m².

    >>> round(ridge_force(ICE_CLASSES["PC3"], speed=6.75, area=15).value / 1e3)
    9001
    """
    sheet = Sheet("Ridge penetration", ice_class.rules.cite("thruster_ridge"))
    v = sheet.put("v", speed, "m/s", "speed into the ridge")
    H_r = sheet.put("H_r", ice_class.ridge_thickness, "m", f"ridge thickness of {ice_class.name}")
    A = sheet.put("A", area, "m²", "projected area")
    return sheet.result("F_tr = 32·v^0.66·H_r^0.9·A^0.74", 32 * v**0.66 * H_r**0.9 * A**0.74, "kN")


def steering_torque(*, ice_torque: float, arm: float, diameter: float) -> Working:
    """The ice torque on a polar class's steering gear, in N·m: Q_steer = 0.6 Q_max L/(0.8 R).
    Source: NR584 Sec 5, 2.5.1.

    Args:
        ice_torque: Q_max, in N·m.
        arm, diameter: L from the propeller's plane to the steering axis, and the propeller's diameter, in m.

    >>> steering_torque(ice_torque=1e6, arm=4.0, diameter=5.0).value
    1200000.0
    """
    sheet = Sheet("Steering torque in ice", NR584.cite("steering_torque"))
    Q_max = sheet.put("Q_max", ice_torque, "kN·m", "design ice torque")
    L, R = _arms(sheet, arm, diameter)
    return sheet.result("Q_steer = 0.6·Q_max·L/(0.8·R)", 0.6 * Q_max * L / (0.8 * R), "kN·m")


def transit_steering_torque(*, ice_torque: float, ice_force: float, arm: float, diameter: float) -> Working:
    """The steering gear's torque from the peaks of a transit, in N·m: Q_steer = max(Q_ice L/(0.8 R), 0.8 R F_ice).
    Source: Andryushin, Hänninen and Heideman, POAC 2013, eq. 7.1.

    Args:
        ice_torque: Q_ice with the blade impacts, in N·m.
        ice_force: The axial F_ice, in N.
        arm, diameter: L from the propeller's plane to the steering axis, and the propeller's diameter, in m.

    >>> transit_steering_torque(ice_torque=1e6, ice_force=1.5e6, arm=3.0, diameter=5.0).value
    3000000.0
    """
    sheet = Sheet("Steering torque in a transit", Citation("Andryushin et al.", "POAC 2013", "eq. 7.1"))
    Q_ice = sheet.put("Q_ice", ice_torque, "kN·m", "peak ice torque, with blade impacts")
    F_ice = sheet.put("F_ice", ice_force, "kN", "peak axial ice force")
    L, R = _arms(sheet, arm, diameter)
    torque = max(Q_ice * L / (0.8 * R), 0.8 * R * F_ice)
    return sheet.result("Q_steer = max(Q_ice·L/(0.8·R), 0.8·R·F_ice)", torque, "kN·m")


def _arms(sheet: Sheet, arm: float, diameter: float) -> tuple[float, float]:
    L = sheet.put("L", arm, "m", "from the propeller's plane to the steering axis")
    return L, sheet.step("R = D/2", sheet.put("D", diameter, "m", "propeller diameter") / 2, "m")


def first_order_share(blades: int) -> float:
    """C_q1, the first blade order's amplitude over the blade load: 0.375 for three blades, else 0.36.
    Source: Winter Navigation Research Board report 96 (VTT, 2017), 3.2.4.

    >>> first_order_share(3), first_order_share(4)
    (0.375, 0.36)
    """
    return 0.375 if blades == 3 else 0.36
