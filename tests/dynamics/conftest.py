"""Made-up lines, and a way to run the rules' milling sequence on them."""

from types import SimpleNamespace

import numpy as np
import pytest

from icemill.dynamics.plant import assemble
from icemill.dynamics.propulsion import refer_envelopes
from icemill.dynamics.sequence import Run, Sequencer
from icemill.dynamics.structure.line import refer
from icemill.models.drive import Drive
from icemill.models.milling import rule_impacts
from icemill.models.shaftline import Gear, Mass, Section, Shaftline, Spring

SPEED, TORQUE, Q_MAX = 15.0, 500e3, 700e3


def spring(name, source, target, stiffness, damping=0.0, **more):
    return Spring(name, source, target, (Section(stiffness),), damping, **more)


def chain(inertias, stiffnesses, dampings, **more):
    """Masses m0 (the drive), m1, … (the propeller), joined by springs s0, s1, …"""
    masses = tuple(Mass(f"m{k}", inertia) for k, inertia in enumerate(inertias))
    springs = tuple(
        spring(f"s{k}", f"m{k}", f"m{k + 1}", *pair) for k, pair in enumerate(zip(stiffnesses, dampings, strict=True))
    )
    return Shaftline(masses, springs, (), "m0", masses[-1].name, **more)


def random_tree(seed):
    """A branched, geared tree of 3 to 8 masses. Referred values are of a size that mills ice without stalling."""
    draw = np.random.default_rng(seed)
    masses, springs, gears, ratios = [Mass("m0", draw.uniform(15e3, 30e3), draw.uniform(0, 5e4))], [], [], {"m0": 1.0}
    for k in range(1, draw.integers(3, 9)):
        parent, name = f"m{draw.integers(k)}", f"m{k}"
        if draw.random() < 0.3:
            gears.append(Gear(f"pinion{k}", parent, draw.uniform(0.5, 4.0)))
            masses.append(Mass(f"pinion{k}", 0.0))
            ratios[f"pinion{k}"], parent = ratios[parent] * gears[-1].ratio, f"pinion{k}"
        ratio = ratios[name] = ratios[parent]
        masses.append(Mass(name, 10 ** draw.uniform(3, 4.3) / ratio**2, draw.uniform(0, 3e3) / ratio**2))
        stiffness = 10 ** draw.uniform(7, 8.5) / ratio**2
        springs.append(spring(f"s{k}", name, parent, stiffness, stiffness * draw.uniform(1e-4, 1e-3)))
    return Shaftline(tuple(masses), tuple(springs), tuple(gears), masses[-1].name, "m0")


def plant_of(shaftline, drives=None):
    line = refer(shaftline)
    drives = drives or [Drive(shaftline.drive, SPEED * TORQUE, overtorque=1.8)]
    return assemble(line, drives, refer_envelopes(drives, line.speed_ratios, TORQUE))


def mill(shaftline, drives=None, cases=(1, 3), q_max=Q_MAX, revolutions=3.0, torque=TORQUE, **options):
    runs = [Run(SPEED, torque, rule_impacts(case, 4), q_max) for case in cases]
    return Sequencer(plant_of(shaftline, drives), runs, revolutions, 0.05 * SPEED, **options).solve(runs)


@pytest.fixture(scope="session")
def lines():
    return SimpleNamespace(
        spring=spring, chain=chain, random_tree=random_tree, plant=plant_of, mill=mill, speed=SPEED, torque=TORQUE
    )
