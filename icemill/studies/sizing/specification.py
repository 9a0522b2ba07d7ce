"""The one answer: the torque limit to specify, and whether the passage keeps within the motor's timed rating."""

import numpy as np

from icemill.cases.assembly.shaftline import drive_tables
from icemill.cases.inputs import KEY, Inputs
from icemill.dynamics.propulsion import Propulsion
from icemill.dynamics.stepping.solver import Solved
from icemill.dynamics.transit import Transit
from icemill.models.constants import BESET, STALLED
from icemill.models.passage import PitchControl
from icemill.results.sizing import PITCH_CONTROLLED, STEADY, Duty, Need, Specification
from icemill.studies.sizing.steady import Motor, SteadyMilling

# A torque counts as above the rated one from this share up, so that a drive held at it does not.
_ABOVE = 1.001


def steady_conditions(steady: SteadyMilling, design_speed: float, pitch: PitchControl | None) -> dict[str, Need]:
    """The need grows with speed for as long as the formula holds, so its last speed stands in for one beyond it."""
    need = steady.need(design_speed)
    if need.off_design and steady.off_design_speed is not None:
        need = steady.need(steady.off_design_speed)
    return {STEADY: need} | ({PITCH_CONTROLLED: steady.need_with_pitch(need.ship_speed, pitch)} if pitch else {})


def specify(motor: Motor, conditions: dict[str, Need], cut_short: bool) -> Specification:
    """`cut_short` says that a condition covers less than the case asked for."""
    governing, need = max(conditions.items(), key=lambda item: round(item[1].overtorque, 6))
    margins = [motor.margin(one.torque, one.propeller_speed) for one in conditions.values()]
    return Specification(
        overtorque=need.overtorque,
        torque=need.torque,
        motor_torques=need.motor_torques,
        governing=governing,
        margin=min((margin for margin in margins if margin is not None), default=None),
        at_least=cut_short or any(one.off_design for one in conditions.values()),
        conditions=conditions,
    )


def duty_of(inputs: Inputs, transit: Transit, solved: Solved) -> Duty | None:
    """None for a run that ended as it began. A reversal's torque heats a motor like any other, so it counts here.

    Choice: the motor does not cool between spells, so their times add up. A passage longer than the overload time must
    also keep its rms torque within the rated one.
    """
    run, propulsion = solved.solution.figures(), transit.propulsion
    rated, history = _rated_torque(inputs, propulsion), solved.history(["motor_torque"])
    if run.duration == 0.0:
        return None
    torque, spans = np.abs(history.values[:, 0]), np.diff(history.time)
    rms = float(np.sqrt(np.average((torque[1:] ** 2 + torque[:-1] ** 2) / 2.0, weights=spans)))
    above = float(spans[torque[1:] + torque[:-1] > 2.0 * _ABOVE * rated].sum())
    times = [inputs.get(drive.overload_time) for drive in drive_tables(inputs)]
    allowed, within = min(filter(None, times), default=None), None
    if allowed is not None:
        exceeded = above > allowed or (run.duration > allowed and rms > _ABOVE * rated)
        within = False if exceeded else None if run.ending in (BESET, STALLED) else True
    return Duty(
        outcome=run.ending,
        duration=run.duration,
        overtorque_limit=(Motor(propulsion).limit or np.inf) / propulsion.bollard_torque,
        rated_torque=rated,
        rms_torque=rms,
        time_above_rated=above,
        overload_time=allowed,
        within_rating=within,
    )


def _rated_torque(inputs: Inputs, propulsion: Propulsion) -> float:
    """The drives' sum, at the propeller."""
    nominal, total = inputs.get(KEY.propeller.nominal_speed), 0.0
    speed, why = nominal or propulsion.bollard_speed, f"rated power at {'nominal speed' if nominal else 'bollard'}"
    for keys, drive in zip(drive_tables(inputs), propulsion.drives, strict=True):
        ratio = propulsion.line.speed_ratios[drive.mass]
        total += ratio * inputs.need(keys.continuous_torque, drive.power / (speed * ratio), why)
    return total
