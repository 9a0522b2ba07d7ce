"""The case's transit as `simulate_transit` runs it: with each blade profile, and for the steering torque."""

import numpy as np

from icemill.dynamics import transit_signals as signal
from icemill.dynamics.stepping.problem import Solution
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit, outcome_of
from icemill.models.impacts import Impacts, endless_train
from icemill.results.sizing import ProfileRun, Steering
from icemill.rules.steering import transit_steering_torque
from icemill.studies.sizing.ridges import Ridges
from icemill.studies.springs import spring_peaks

_ANGLES_TO_AN_IMPACT = 720


def profile_run(ridges: Ridges, solved: Solved) -> ProfileRun:
    """The figures of one profile, from the solution of its `ridges.transit`."""
    solution, duration = solved.solution, float(solved.solution.duration[0])
    highest, integral = solution.highest[:, 0].tolist(), solution.integral[:, 0].tolist()
    in_keel = integral[signal.IN_KEEL]
    return ProfileRun(
        profile_factor=ridges.transit.milling.profile_factor,
        outcome=outcome_of(solution),
        ice_torque=highest[signal.ICE_TORQUE],
        motor_torque=highest[signal.MOTOR_TORQUE],
        mean_thrust=integral[signal.THRUST] / duration if duration else highest[signal.THRUST],
        ridge_thrust=integral[signal.THRUST_IN_KEEL] / in_keel if in_keel else None,
        duration=duration,
        q_peak=max((spring.referred_q_peak for spring in spring_peaks(solved).values()), default=None),
        required_overtorque=ridges.need().overtorque,
    )


def steering(transit: Transit, solution: Solution, arm: float, impacts: Impacts) -> Steering:
    """A rigid run has no blade impacts, so its smooth ice torque is raised by the crest of `impacts`."""
    highest = solution.highest[:, 0].tolist()
    ice_torque = highest[signal.IMPACT_TORQUE] * (1.0 if transit.impacts else _crest(impacts))
    ice_force = max(highest[signal.BACKWARD_BLADE_FORCE], highest[signal.FORWARD_BLADE_FORCE])
    diameter = transit.milling.diameter
    working = transit_steering_torque(ice_torque=ice_torque, ice_force=ice_force, arm=arm, diameter=diameter)
    return Steering(torque=working.value, ice_torque=ice_torque, ice_force=ice_force)


def _crest(impacts: Impacts) -> float:
    """The largest value of the endless train over its mean."""
    angles, even = np.linspace(0.0, impacts.spacing, _ANGLES_TO_AN_IMPACT + 1).tolist(), np.ones(1)
    train = (endless_train(angle, impacts.duration, impacts.spacing, impacts.overlap, even) for angle in angles)
    return float(max(train)) / impacts.mean
