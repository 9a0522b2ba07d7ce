"""The torque that ice on the propeller puts on an azimuthing unit's steering gear."""

from icemill.rules.classes import NR584
from icemill.rules.working import Citation, Sheet, Working


def steering_torque(*, ice_torque: float, arm: float, diameter: float) -> Working:
    """Q_steer = 0.6 Q_max L/(0.8 R) in N·m, for polar classes.

    ``arm`` runs from the propeller's plane to the steering axis. Source: NR584 Sec 5, 2.5.1.

    >>> steering_torque(ice_torque=1e6, arm=4.0, diameter=5.0).value
    1200000.0
    """
    sheet = Sheet("Steering torque in ice", NR584.at("Sec 5, 2.5.1"))
    Q_max = sheet.put("Q_max", ice_torque, "kN·m", "design ice torque")
    L, R = _arms(sheet, arm, diameter)
    return sheet.result("Q_steer = 0.6·Q_max·L/(0.8·R)", 0.6 * Q_max * L / (0.8 * R), "kN·m")


def transit_steering_torque(*, ice_torque: float, ice_force: float, arm: float, diameter: float) -> Working:
    """Q_steer = max(Q_ice L/(0.8 R), 0.8 R F_ice) in N·m, from the peaks of a transit.

    ``ice_torque`` includes the blade impacts, and ``ice_force`` is axial.
    Source: Andryushin, Hänninen and Heideman, POAC 2013, eq. 7.1.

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
