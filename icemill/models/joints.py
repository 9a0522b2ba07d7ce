"""Joints that are not linear: a progressive coupling, and teeth with backlash."""

from icemill.models.numeric import Numbers, clip, interpolate, where


def twist_in_contact(twist: float, backlash: float) -> float:
    """The twist left once the free angle, half of it each way, is taken up.

    >>> twist_in_contact(0.25, 1.0), twist_in_contact(-0.75, 1.0)
    (0.0, -0.25)
    """
    return twist - clip(twist, -0.5 * backlash, 0.5 * backlash)


def curve_torque(twist: float, twists: Numbers, torques: Numbers, last_slope: float) -> float:
    """The torque on a curve that is the same both ways, and goes on at its last slope.

    >>> curve_torque(-3.0, [0.0, 1.0, 2.0], [0.0, 10.0, 40.0], 30.0)
    -70.0
    """
    size = abs(twist)
    torque = interpolate(size, twists, torques) + last_slope * max(size - twists[len(twists) - 1], 0.0)
    return where(twist < 0.0, -torque, torque)


def contact_damping_torque(elastic_torque: float, dashpot_torque: float) -> float:
    """The damping torque between teeth. Held within the elastic torque, it never pulls and never jumps.

    >>> contact_damping_torque(5.0, -8.0), contact_damping_torque(0.0, 8.0)
    (-5.0, 0.0)
    """
    return clip(dashpot_torque, -abs(elastic_torque), abs(elastic_torque))
