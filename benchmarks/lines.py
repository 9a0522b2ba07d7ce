"""A made-up diesel-electric line of any number of masses, and a batch of rule milling sequences for it."""

import math

import numpy as np

from icemill.dynamics.plant import Plant, assemble
from icemill.dynamics.propulsion import refer_envelopes
from icemill.dynamics.sequence import Run, Sequencer
from icemill.dynamics.stepping.problem import Problem
from icemill.dynamics.structure.line import refer
from icemill.models.drive import Control, Drive
from icemill.models.milling import RULE_CASES, rule_impacts
from icemill.models.shaftline import Mass, Section, Shaftline, Spring

POWER, NOMINAL_SPEED, Q_MAX, REVOLUTIONS = 9e6, 150 * math.pi / 30, 1.1e6, 6.0
STALL_SPEED = 0.05 * NOMINAL_SPEED


def shaftline(masses: int, shaft_inertia: float = 4e3) -> Shaftline:
    """A motor and a propeller, with a shaft of the same total stiffness and inertia in uneven pieces between them."""
    uneven = np.random.default_rng(12).uniform(0.6, 1.4, (2, masses - 1))
    inertias = [11e3, *(shaft_inertia * uneven[0, 1:] / uneven[0, 1:].sum()), 26e3]
    stiffnesses = 26e6 * uneven[1].sum() / uneven[1]
    springs = [Spring(f"s{k}", f"m{k}", f"m{k + 1}", (Section(c),), 2e-4 * c) for k, c in enumerate(stiffnesses)]
    named = [Mass(f"m{k}", inertia) for k, inertia in enumerate(inertias)]
    return Shaftline(tuple(named), tuple(springs), (), "m0", named[-1].name)


def plant(line: Shaftline, control: Control = "power", damping_torques: bool = False) -> Plant:
    referred, drives = refer(line), [Drive("m0", POWER, control=control, overtorque=1.8)]
    envelopes = refer_envelopes(drives, referred.speed_ratios, POWER / NOMINAL_SPEED)
    return assemble(referred, drives, envelopes, damping_torques)


def runs(speeds: int) -> list[Run]:
    """The four rule cases, each from so many starts between 80 and 105 % of nominal speed."""
    starts = NOMINAL_SPEED * np.linspace(0.8, 1.05, speeds)
    return [Run(speed, POWER / speed, rule_impacts(case, 4), Q_MAX) for case in RULE_CASES for speed in starts.tolist()]


def sequence_problem(plant: Plant, runs: list[Run]) -> Problem:
    return Sequencer(plant, runs, REVOLUTIONS, STALL_SPEED).problem(runs)


def problem(line: Shaftline, speeds: int) -> Problem:
    return sequence_problem(plant(line), runs(speeds))
