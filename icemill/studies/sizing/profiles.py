"""The case's own transit with a sharp and a blunt blade, and the steering torque that its peaks give."""

import numpy as np

from icemill.cases.inputs import Inputs
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit, solve_transit
from icemill.models.milling import Impacts, endless_train, rule_impacts
from icemill.results import sizing as records
from icemill.rules.thruster_loads import transit_steering_torque
from icemill.studies.sizing.ridges import RidgeTransits, peak_of
from icemill.studies.sizing.steady import profile_factors
from icemill.studies.springs import line_warnings, spring_peaks
from icemill.studies.transit import transit_warnings

_ANGLES_TO_AN_IMPACT = 720


def run_each_profile(
    inputs: Inputs, ridges: RidgeTransits
) -> tuple[dict[str, records.ProfileRun], records.Steering | None]:
    """The case's transit as `simulate_transit` runs it with each blade profile, and its own steering torque."""
    own_factor, runs, steering = ridges.transit.milling.profile_factor, {}, None
    for name, factor in profile_factors(own_factor).items():
        variant = ridges.with_milling(profile_factor=factor)
        solved = solve_transit(variant.transit, ridges.tolerance)
        runs[name] = _profile_run(variant, solved)
        if factor == own_factor:
            steering = _steering(inputs, variant.transit, solved.solution.figures().highest)
            for warning in (*transit_warnings(variant.transit, solved), *line_warnings(solved)):
                inputs.warn(f"In the case's own transit: {warning}")
    return runs, steering


def _profile_run(ridges: RidgeTransits, solved: Solved) -> records.ProfileRun:
    run = solved.solution.figures()
    highest, integral, duration = run.highest, run.integral, run.duration
    return records.ProfileRun(
        profile_factor=ridges.transit.milling.profile_factor,
        outcome=run.ending,
        ice_torque=highest["ice_torque"],
        motor_torque=highest["torque_under_way"],
        mean_thrust=integral["thrust"] / duration if duration else highest["thrust"],
        ridge_thrust=integral["thrust_in_keel"] / integral["in_keel"] if integral["in_keel"] else None,
        duration=duration,
        q_peak=max((spring.referred_q_peak for spring in spring_peaks(solved).values()), default=None),
        required_overtorque=ridges.need().overtorque,
        peak=peak_of(ridges.transit, solved),
    )


def _steering(inputs: Inputs, transit: Transit, highest: dict[str, float]) -> records.Steering | None:
    """A rigid run has no blade impacts, so its smooth ice torque is raised by the crest of the rules' impacts."""
    if (arm := inputs.read.thruster.steering_arm) is None:
        return None
    try:
        impacts = rule_impacts(inputs.read.transit.impact_case, transit.propulsion.propeller.blades)
    except ValueError as error:
        inputs.warn(f"There is no steering torque, as it needs the blade impacts. {error}")
        return None
    ice_torque = highest["impact_torque"] * (1.0 if transit.impacts else _crest(impacts))
    ice_force = max(highest["backward_blade_force"], highest["forward_blade_force"])
    diameter = transit.milling.diameter
    working = transit_steering_torque(ice_torque=ice_torque, ice_force=ice_force, arm=arm, diameter=diameter)
    return records.Steering(torque=working.value, ice_torque=ice_torque, ice_force=ice_force)


def _crest(impacts: Impacts) -> float:
    """The largest value of the endless train over its mean."""
    angles, even = np.linspace(0.0, impacts.spacing, _ANGLES_TO_AN_IMPACT + 1).tolist(), np.ones(1)
    train = (endless_train(angle, impacts.duration, impacts.spacing, impacts.overlap, even) for angle in angles)
    return float(max(train)) / impacts.mean
