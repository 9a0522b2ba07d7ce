"""A line at rest, struck once at the propeller: a linear problem for the solvers, with no water and no drive."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from icemill.dynamics.envelope import refer_envelopes
from icemill.dynamics.machinery import Machinery, run_machinery
from icemill.dynamics.plant import assemble
from icemill.dynamics.stepping.problem import INTEGRAL, Problem, steady_start
from icemill.dynamics.stepping.work import PROPELLER_ANGLE, PROPELLER_PORT, PROPELLER_SPEED, Work
from icemill.dynamics.structure.referral import refer
from icemill.models.drive import Drive
from icemill.models.impacts import half_sine
from icemill.models.shaftline import Shaftline

ANGLE_SIGNAL, SPEED_SIGNAL = SIGNALS = range(2)


class Pulse(NamedTuple):
    """A half-sine in time. The slow state `clock` counts the time."""

    machinery: Machinery
    height: float
    duration: float
    end: float
    clock: int


def pulse_equations(pulse: Pulse, work: Work) -> None:
    time = work.states[pulse.clock]
    run_machinery(pulse.machinery, work)
    work.loads[PROPELLER_PORT] = pulse.height * half_sine(time, pulse.duration)
    work.forcing[pulse.clock] = 1.0
    work.margins[0] = pulse.end - time
    work.signals[ANGLE_SIGNAL] = work.sensors[PROPELLER_ANGLE]
    work.signals[SPEED_SIGNAL] = work.sensors[PROPELLER_SPEED]


def pulse_problem(shaftline: Shaftline, height: float, duration: float, end: float) -> Problem:
    """The response, up to the time `end`, to a braking half-sine torque on the propeller."""
    line, drives = refer(shaftline), [Drive(shaftline.drive, 1.0, control="torque")]
    plant = assemble(line, drives, refer_envelopes(drives, line.speed_ratios, 1.0))
    zero = np.zeros(1)
    start = steady_start(plant, zero, zero[None], zero[None], zero, zero)
    start = replace(start, states=np.vstack([start.states, zero]))
    pulse = Pulse(plant.machinery, float(height), float(duration), float(end), len(plant.lags))
    return Problem(plant, pulse_equations, pulse, len(SIGNALS), 1, np.append(plant.lags, INTEGRAL), start, 2.0 * end)
